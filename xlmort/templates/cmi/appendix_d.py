"""Appendix D's illustrative values, and the bases behind them."""

import re

from xlmort.templates.book import DATE, VALUE, YEARLY_RATE, Book, Formula, Page
from xlmort.templates.cmi import comparisons
from xlmort.templates.cmi.comparisons import BLOCK_HEIGHT, FIRST_BLOCK, Block
from xlmort.validation import cmi_guide
from xlmort.validation.cmi_guide import MEASURES, IllustrativeRow

_SEXES = {"M": "Males", "F": "Females"}
_BASES = "Appendix D bases"
_BASIS_ROW = 10


def add_appendix_d(book: Book) -> None:
    rows = {
        sex: [
            row
            for row in cmi_guide.appendix_d()
            if row.sex == sex and not re.match("ONS|PSA|LC|CMI", row.projection)
        ]
        for sex in _SEXES
    }
    pages = {sex: _values_sheet(book, sex, rows[sex]) for sex in _SEXES}
    _bases_sheet(book, rows["M"], pages)


def _values_sheet(book: Book, sex: str, rows: list[IllustrativeRow]) -> Page:
    label = _SEXES[sex].lower()
    page = Page(
        book,
        f"Appendix D {label}",
        f"Appendix D: {label}, on {cmi_guide.ILLUSTRATION_TABLES[sex]}",
        "Annuities due and complete expectations of life, with the table taken to apply on 1 July 2012",
        comparisons.widths_for(MEASURES),
    )
    comparisons.add_measures(page, MEASURES)
    for number, values in enumerate(rows):
        row = FIRST_BLOCK + BLOCK_HEIGHT * number
        basis_row = _BASIS_ROW + number
        published = f"'{_BASES}'!${'B' if sex == 'M' else 'C'}${basis_row}"
        extended = f"MORT_BASIS({_SEXES[sex]}Extended,$A{row},ValuationDate)"
        block = Block(
            Formula(f"='{_BASES}'!A{basis_row}"),
            Formula(f"={comparisons.role_and_status(values, f'A{row}')}"),
            [
                comparisons.value_formula(
                    extended if each.needs_extension else published, each, column, "Interest"
                )
                for column, each in zip(comparisons.columns_of(MEASURES), MEASURES, strict=True)
            ],
            values.values,
            [values.tolerance(each) for each in MEASURES],
            comparisons.tolerance_words(values.family, MEASURES),
        )
        comparisons.add_block(page, row, block)
    comparisons.mark_blocks(page, MEASURES, FIRST_BLOCK, row + BLOCK_HEIGHT - 1)
    return page


def _bases_sheet(book: Book, rows: list[IllustrativeRow], values: dict[str, Page]) -> None:
    page = Page(
        book,
        _BASES,
        "Appendix D: inputs and bases",
        "Changing an input moves the figures away from the printed ones",
        (31, 80, 78, 8, 8),
    )
    page.section(4, "Inputs")
    page.labelled_input(
        5, "Date of the table and of valuation", cmi_guide.ILLUSTRATION_DATE, "ValuationDate", DATE
    )
    page.labelled_input(6, "Interest", cmi_guide.ILLUSTRATION_INTEREST, "Interest", YEARLY_RATE)
    page.put("A7", "Tables for the annuity from 45")
    for sex, cell in (("M", "B7"), ("F", "C7")):
        page.put(cell, Formula(f'=MORT_TABLE("{cmi_guide.extended_table(sex)}")'), "input")
        page.define(f"{_SEXES[sex]}Extended", cell)
    page.section(8, "Bases, and the annuity at 65 on each")
    page.headings(
        f"A{_BASIS_ROW - 1}", ("Projection", "Males' basis", "Females' basis", "Males", "Females"), left=3
    )
    for number, each in enumerate(rows):
        row = _BASIS_ROW + number
        page.put(f"A{row}", each.projection, "input")
        for sex, basis, annuity in (("M", "B", "D"), ("F", "C", "E")):
            formula = f'=MORT_BASIS("{cmi_guide.ILLUSTRATION_TABLES[sex]}",$A{row},ValuationDate)'
            page.put(f"{basis}{row}", Formula(formula), "xlmort")
            page.put(
                f"{annuity}{row}",
                Formula(f"={values[sex].ref(f'F{FIRST_BLOCK + BLOCK_HEIGHT * number}')}"),
                number=VALUE,
            )
    names = page.ref(f"A{_BASIS_ROW}:A{row}")
    page.chart(
        f"A{row + 2}",
        "bar",
        (
            "Annuity due at 65, by projection (cohort projections are reconstructed)",
            "Projection",
            "Value of 1 a year",
        ),
        [
            (label, names, page.ref(f"{column}{_BASIS_ROW}:{column}{row}"))
            for label, column in (("Males", "D"), ("Females", "E"))
        ],
        (1100, 380),
        x_axis={"reverse": True, "interval_unit": 1},
        y_axis={"num_format": "0", "min": 0, "label_position": "high"},
    )
