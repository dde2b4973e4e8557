"""A workbook that compares up to five bases."""

import datetime as dt
from typing import Any, NamedTuple

from xlmort.templates.book import (
    BLUE,
    DATE,
    GREEN,
    GREY,
    NAVY,
    ORANGE,
    PERCENT,
    RATE,
    TEXT,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    built,
    signed,
)
from xlmort.templates.guide_sheet import fill_guide, start_guide

_SHEETS = (
    ("Bases", "Up to five bases, each in a sentence for a report, with their values at one age"),
    ("Charts", "Death rates, improvements, expectations of life and annuities, by age"),
    ("Figures", "The figures behind the charts"),
    ("Build", "A law, a unisex blend and an adjusted table, ready to compare"),
)
_NOTES = (
    "Type each basis as it stands in a report, or point its cell at a handle. Clear a cell to leave that "
    "basis out: its figures then show a faint #N/A, which keeps them off the charts.",
    "The first basis uses a RECONSTRUCTION of the CMI's projection, and not the CMI's own factors. Each "
    "basis's sentence gives its status. The bases are examples, and none is a recommendation.",
    "Expectations and annuities follow each life through future years. Annuities pay 1 a year in advance.",
)
_BASES = (
    ("Last valuation", "PCMA00 + Medium Cohort_1% minimum"),
    ("Two projections", "S1PMA + 92 Series until 2010 then 1.5% p.a."),
    ("Adjusted", Formula("=AdjustedBasis")),
    ("Unisex", Formula("=BlendedBasis")),
    ("Law", Formula("=LawBasis")),
)
_FIRST_BASIS_ROW = 11
_COLOURS = (NAVY, BLUE, ORANGE, GREEN, GREY)
_AGES = range(55, 101, 3)
_COLUMNS = "BCDEF"
_CHART_SIZE = (520, 330)


class _Measure(NamedTuple):
    title: str
    axis: str
    formula: str  # of {basis} and {age}
    number: str
    scale: dict[str, Any]


_DEATH_RATE = _Measure(
    "Death rate at the date",
    "q, on a log scale",
    "MORT_QX({basis},{age},ValuationDate)",
    RATE,
    {"num_format": TEXT, "log_base": 10, "crossing": "min"},
)
_IMPROVEMENT = _Measure(
    "Improvement in the next year",
    "Fall in q",
    "1-MORT_QX({basis},{age},YEAR(ValuationDate)+1)/MORT_QX({basis},{age},YEAR(ValuationDate))",
    YEARLY_RATE,
    {"num_format": "0.0%"},
)
_EXPECTATION = _Measure(
    "Expectation of life", "Years", "MORT_EX({basis},{age},ValuationDate)", VALUE, {"num_format": "0"}
)
_ANNUITY = _Measure(
    "Annuity due",
    "Value of 1 a year",
    "ANNUITY_DUE({basis},{age},Interest,ValuationDate,,,Frequency)",
    VALUE,
    {"num_format": "0"},
)
_MEASURES = (_DEATH_RATE, _IMPROVEMENT, _EXPECTATION, _ANNUITY)


def build() -> bytes:
    return built("Bases compared", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "Up to five mortality bases, side by side")
    _add_bases(book)
    charts = Page(book, "Charts", "Charts", "By age at the valuation date", (80, 80))
    _add_figures(book, charts)
    _add_building(book)
    fill_guide(guide, _SHEETS, _NOTES)


def _add_bases(book: Book) -> None:
    page = Page(book, "Bases", "Bases", "Type a basis, or point at a handle", (22, *[21] * 5, 1))
    page.inputs(
        4,
        (
            ("Valuation date", dt.date(2027, 1, 1), "ValuationDate", DATE),
            ("Interest", 0.04, "Interest", YEARLY_RATE),
            ("Payments a year", 12, "Frequency", WHOLE),
            ("Age", 65, "HeadlineAge", TEXT),
        ),
    )
    page.section(9, "The bases", to="F")
    page.headings("A10", ("Your label", "Basis", "", "", "", ""), left=2)
    page.section(17, "At that age", to="F")
    page.headings("A18", ("Basis", *(each.title for each in _MEASURES), "Annuity over the first's"), lines=2)
    page.section(25, "For a report", to="F")
    for place, (label, basis) in enumerate(_BASES):
        name = _basis_name(place)
        row = _FIRST_BASIS_ROW + place
        page.put(f"A{row}", label, "input")
        page.put(f"B{row}:F{row}", basis, "input", align="left")
        page.define(name, f"B{row}")

        values_row = 19 + place
        page.put(f"A{values_row}", Formula(f'=A{row}&""'))
        for column, measure in zip(_COLUMNS, _MEASURES, strict=False):
            value = measure.formula.format(basis=name, age="HeadlineAge")
            page.put(f"{column}{values_row}", Formula(f'=IF({name}="","",{value})'), "xlmort", measure.number)
        ratio = Formula(f'=IF(OR({name}="",{_basis_name(0)}=""),"",E{values_row}/$E$19-1)')
        page.put(f"F{values_row}", ratio, number=signed(PERCENT))

        words_row = 26 + place
        value = _ANNUITY.formula.format(basis=name, age="HeadlineAge")
        words = f'=IF({name}="","",IF(ISERROR(E{values_row}),MORT_WHY({value}),MORT_INFO({name},"Summary")))'
        page.put(f"A{words_row}", Formula(f'=A{row}&""'))
        page.wrapped(f"B{words_row}:F{words_row}", words, f"G{words_row}", "xlmort", align="left")
        page.sheet.set_row(words_row - 1, 42)


def _basis_name(place: int) -> str:
    return f"Basis_{place + 1}"


def _add_figures(book: Book, charts: Page) -> None:
    page = Page(book, "Figures", "Figures", "The ages are yours to change", (10, *[17] * 5))
    page.has_gaps = True
    faint = book.workbook.add_format({"font_color": "#BFBFBF"})
    first_ages_row = 6
    for number, measure in enumerate(_MEASURES):
        top = 4 + number * (len(_AGES) + 3)
        rows = (top + 2, top + 1 + len(_AGES))
        page.section(top, measure.title)
        page.put(f"A{top + 1}", "Age", "heading", align="left")
        for step, age in enumerate(_AGES):
            cell = f"A{top + 2 + step}"
            if number:
                page.put(cell, Formula(f"=A{first_ages_row + step}"), align="left")
            else:
                page.put(cell, age, "input", align="left")
        ages = f"$A${rows[0]}:$A${rows[1]}"
        series = []
        for place, column in enumerate(_COLUMNS):
            name = _basis_name(place)
            heading = f"{column}{top + 1}"
            page.put(heading, Formula(f'=IF({name}="","",Bases!A{_FIRST_BASIS_ROW + place}&"")'), "heading")
            values = measure.formula.format(basis=name, age=ages)
            cells = f"{column}{rows[0]}:{column}{rows[1]}"
            page.spill(cells, f'=IF({name}="",{ages}*NA(),{values})', (measure.number,))
            series.append((f"={page.ref(heading)}", page.down("A", rows), page.down(column, rows)))
        # A basis that is left out has no heading. Any other error is real, and is shown in full.
        is_left_out = {"type": "formula", "criteria": f'=B${top + 1}=""', "format": faint}
        page.sheet.conditional_format(f"B{rows[0]}:F{rows[1]}", is_left_out)
        charts.chart(
            f"{'AB'[number % 2]}{4 + 17 * (number // 2)}",
            "scatter",
            (measure.title, "Age", measure.axis),
            series,
            _CHART_SIZE,
            WHOLE_AXIS,
            measure.scale,
            _COLOURS,
        )


def _add_building(book: Book) -> None:
    page = Page(book, "Build", "Build a basis", "Each result is one of the bases compared", (26, 34, 14, 40))

    page.section(4, "An adjusted table")
    page.inputs(
        5,
        (
            ("Table", "AMC00 until age 65 then PCMA00", "AdjustedTable", TEXT),
            ("Projection", "1.25% p.a.", "AdjustedProjection", TEXT),
            ("Age rating", -0.5, "AgeRating", TEXT),
            ("Options", "multiplier_by_age=60:0.8, 90:1; extra=0.0005", "Adjustments", TEXT),
        ),
        to="D",
    )
    adjusted = "=MORT_BASIS(AdjustedTable,AdjustedProjection,,,AgeRating,Adjustments)"
    page.result(9, "Basis", adjusted, TEXT, "AdjustedBasis", to="D")
    page.reason("A10", "B9")

    page.section(11, "A unisex blend")
    for row, (sex, basis) in enumerate((("Male", "S1PMA + 1.5% p.a."), ("Female", "S1PFA + 1.25% p.a.")), 12):
        page.put(f"A{row}", f"{sex} basis and weight")
        page.put(f"B{row}", basis, "input")
    page.put("C12", 0.6, "input", "0%")
    page.put("C13", Formula("=1-C12"), number="0%")
    page.labelled_input(14, "Age of those weights", 65, "PivotAge")
    page.result(15, "Basis", '=MORT_BLEND(B12:B13,C12:C13,"pivot="&PivotAge)', TEXT, "BlendedBasis", to="D")
    page.reason("A16", "B15")

    page.section(17, "A law")
    page.labelled_input(18, "Law", "Makeham", "LawName")
    for row, (letter, value) in enumerate((("A", 0.00022), ("B", 2.7e-6), ("c", 1.124)), 19):
        page.put(f"A{row}", letter, "input")
        page.put(f"B{row}", value, "input", align="left")
    for row in range(22, 27):
        page.put(f"A{row}", None, "input")
        page.put(f"B{row}", None, "input", align="left")
    page.result(28, "Basis", "=MORT_LAW(LawName,A19:B26)", TEXT, "LawBasis", to="D")
    page.result(29, "Formula", '=MORT_INFO(LawBasis,"Law")', TEXT, to="D")
    page.reason("A30", "B28")
    page.check(31, "All three are built", "LEN(AdjustedBasis&BlendedBasis&LawBasis)>0")
    page.check(32, "SULT annuity is 13.5498", 'ABS(ANNUITY_DUE("SULT",65,5%)-13.5498)<0.00005')
