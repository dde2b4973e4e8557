"""llma-index.xlsx: the index for one year, over the years, and as a basis."""

import numpy as np

from xlmort.core.experience.llma import COUNTRIES, POPULATIONS
from xlmort.templates.book import (
    ORANGE,
    RATE,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    built,
    dots,
    unless_absent,
)
from xlmort.templates.data_grids import add_recent_population
from xlmort.templates.guide_sheet import fill_guide, start_guide

_SHEETS = (
    ("Index", "One year's crude rates, graduated rates and expectations of life, and an annuity on them"),
    ("By year", "The index at a chosen age, for every year"),
    ("Simulated data", "SIMULATED deaths and populations, to be replaced by your own"),
)
_NOTES = (
    "The data is simulated, so these are no country's figures. On real data they follow the LLMA's "
    "technical document of 2012, but are not its official values.",
    "The document leaves two details open. Here the knots start from the lowest age, and the blend into the "
    "line at the ten oldest ages is linear.",
)
_YEARS = np.arange(2016, 2026)
_MOST_YEARS = 200
_INDEX = 'LLMA_INDEX(Data,Country,"{}",{},{},"population="&Population)'.format


def build() -> bytes:
    return built("The LLMA longevity index", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(
        book, "Crude rates, graduation, the oldest ages and life expectancy, from deaths and populations"
    )
    _one_year(book)
    _by_year(book)
    add_recent_population(book, np.arange(20, 99), _YEARS)
    fill_guide(guide, _SHEETS, _NOTES)


def _one_year(book: Book) -> None:
    page = Page(
        book,
        "Index",
        "The index for one year",
        "On SIMULATED data, until you replace it",
        (30, 12, 36, 3, 6, 10, 10, 8),
    )
    inputs = (
        ("Country's method", "England & Wales", "Country", TEXT),
        ("Populations counted at", "mid-year", "Population", TEXT),
        ("Year", int(_YEARS[-1]), "IndexYear", WHOLE),
        ("Interest", 0.04, "Interest", YEARLY_RATE),
        ("Name of the data", "Simulated", "DataName", TEXT),
    )
    page.inputs(4, inputs, to="C")
    page.offer("B4", list(COUNTRIES), only=True)
    page.offer("B5", POPULATIONS, only=True)
    page.result(9, "Data", '=MORT_DATA(Deaths,Exposures,"name="&DataName)', TEXT, "Data", to="C")
    page.result(
        10, "The index as a basis", f"={_INDEX('basis', '', 'IndexYear')}", TEXT, "IndexBasis", to="C"
    )
    page.result(11, "Annuity due at 65", "=ANNUITY_DUE(IndexBasis,65,Interest)")
    page.result(
        12, "With improvements of 1.5% a year", '=ANNUITY_DUE(MORT_BASIS(IndexBasis,"1.5% p.a."),65,Interest)'
    )
    page.check(
        13,
        "The basis gives the index's e65",
        f"ABS(MORT_EX(IndexBasis,65)-{_INDEX('ex', 65, 'IndexYear')})<=0.005",
    )
    page.reason("A14", "B10")
    page.headings("E4", ("Age", "Crude mx", "qx", "ex"))
    for row, age in enumerate(range(20, 121, 2), 5):
        page.put(f"E{row}", age, align="left")
        crude, rate, expectation = (_INDEX(measure, f"E{row}", "IndexYear") for measure in ("mx", "qx", "ex"))
        # Crude rates stop at the country's top age.
        page.put(f"F{row}", Formula("=" + unless_absent(crude, "", rate)), "xlmort", RATE)
        page.put(f"G{row}", Formula(f"={rate}"), "xlmort", RATE)
        page.put(f"H{row}", Formula(f"={expectation}"), "xlmort", "0.00")
    series = [
        ("Graduated qx", page.down("E", (5, row)), page.down("G", (5, row))),
        ("Crude mx", page.down("E", (5, row)), page.down("F", (5, row))),
    ]
    page.chart(
        "A16",
        "scatter",
        ("The rates", "Age", "Rate"),
        series,
        (550, 380),
        WHOLE_AXIS,
        {"log_base": 10, "num_format": TEXT},
        looks=[{}, dots(ORANGE)],
    )


def _by_year(book: Book) -> None:
    page = Page(
        book,
        "By year",
        "The index over the years",
        "On SIMULATED data, until you replace it",
        (12, *[10] * len(_YEARS)),
    )
    page.labelled_input(4, "Age", 65, "IndexAge", WHOLE)
    page.reason("A5", "A7")
    for top, measure, title, number in (
        (6, "qx", "Graduated rate", RATE),
        (10, "ex", "Complete period expectation of life", "0.00"),
    ):
        page.section(top, title)
        by_year = f"={_INDEX(measure, 'IndexAge', '')}"
        page.spill(f"A{top + 1}:K{top + 2}", by_year, (WHOLE, number), True, spare_columns=_MOST_YEARS)
    series = [("ex", page.ref("B11:GS11"), page.ref("B12:GS12"))]
    page.chart(
        "A14",
        "scatter",
        ("Expectation of life", "Year", "Years"),
        series,
        (640, 280),
        WHOLE_AXIS,
        {"num_format": "0.0"},
    )
