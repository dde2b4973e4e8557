"""Section 5's tables of the ONS's assumed falls in m."""

from xlmort.templates.book import WHOLE, Book, Formula, Page, signed, verdict
from xlmort.templates.cmi.comparisons import mark_outside
from xlmort.validation.cmi_guide import (
    FALL_TOLERANCE,
    SECTION_5_AGES,
    TOTAL_FALL_TOLERANCE,
    OnsTable,
    section_5,
)

_LIVE, _PRINTED, _DIFFERENCE = "BCDEF", "GHIJK", "LMNOP"
_FORMATS = (*["0.00%"] * 4, "0.0%")
_FIRST_TABLE = 6


def add_section_5(book: Book) -> None:
    page = Page(
        book,
        "Section 5",
        "Section 5: the ONS's principal projections",
        "The fall in m into each year, and over the 25 years to the last",
        (6, *[9] * 15, 8),
    )
    page.note(
        4,
        "Every figure here is CALIBRATION: the reconstructions are fitted to these tables, so agreement is "
        "not evidence. A projection holds falls in q, so each is put on the population's rates in its base "
        f"year to give m. The tolerance is {FALL_TOLERANCE:.2%} on a year's fall, and "
        f"{TOTAL_FALL_TOLERANCE:.2%} on a total.",
    )
    row = _FIRST_TABLE
    for table in section_5():
        row = _add_table(page, row, table) + 1
    page.sheet.freeze_panes(2, 1)


def _add_table(page: Page, top: int, table: OnsTable) -> int:
    """Gives the row after its last."""
    page.section(top, f"{table.projection} (calibration)")
    page.put(f"A{top + 1}", "Basis", "plain")
    page.put(f"B{top + 1}:P{top + 1}", Formula(f'=MORT_BASIS("{table.basis}")'), "xlmort")
    groups = ((_LIVE, "xlmort"), (_PRINTED, "Printed"), (_DIFFERENCE, "Difference"))
    years_row = top + 3
    for column, label in (("A", "Age"), ("Q", "Check")):
        page.put(f"{column}{top + 2}", None, "heading")
        page.put(f"{column}{years_row}", label, "heading")
    for columns, label in groups:
        page.put(f"{columns[0]}{top + 2}:{columns[-1]}{top + 2}", label, "heading", align="center")
        for column, year in zip(columns, (*table.years, "25 years"), strict=True):
            page.put(f"{column}{years_row}", year, "heading")
    first = years_row + 1
    for row, age in enumerate(SECTION_5_AGES, first):
        central = f'MORT_MX($B${top + 1},$A{row},{{}},"fractional=udd")'.format
        spans = [(f"{column}${years_row}", 1) for column in _LIVE[:-1]] + [(f"{_LIVE[-2]}${years_row}", 25)]
        values = (*table.falls[row - first], table.totals[row - first])
        page.put(f"A{row}", age, "printed", WHOLE)
        for live, printed, difference, (year, years), value, number in zip(
            _LIVE, _PRINTED, _DIFFERENCE, spans, values, _FORMATS, strict=True
        ):
            page.put(
                f"{live}{row}", Formula(f"=1-{central(year)}/{central(f'{year}-{years}')}"), "xlmort", number
            )
            page.put(f"{printed}{row}", value, "printed", number)
            page.put(
                f"{difference}{row}",
                Formula(f"=ROUND({live}{row}-{printed}{row},5)"),
                number=signed("0.000%"),
            )
        yearly = f"MAX(MAX(L{row}:O{row}),-MIN(L{row}:O{row}))<={FALL_TOLERANCE}"
        page.put(f"Q{row}", verdict(f"AND({yearly},ABS(P{row})<={TOTAL_FALL_TOLERANCE})"), "check")
    mark_outside(page, f"L{first}", f"O{row}", FALL_TOLERANCE)
    mark_outside(page, f"P{first}", f"P{row}", TOTAL_FALL_TOLERANCE)
    page.mark_checks(f"Q{first}:Q{row}")
    return row + 1
