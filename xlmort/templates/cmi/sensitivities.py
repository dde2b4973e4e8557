"""Section 6's percentiles and section 10's scenarios for the oldest ages."""

from xlmort.templates.book import Book, Page
from xlmort.templates.cmi import comparisons
from xlmort.templates.cmi.comparisons import BLOCK_HEIGHT, FIRST_BLOCK, ROLES, Block
from xlmort.validation import cmi_guide
from xlmort.validation.cmi_guide import Sensitivities, Variant
from xlmort.validation.printed import CALIBRATION


def add_section_6(book: Book) -> None:
    table = cmi_guide.SECTION_6
    page = _page(book, table, "percentiles of a P-spline")
    row = _add_values_and_changes(page, table)
    page.note(
        row + 1,
        "The projection is a reconstruction. Its lambdas were chosen against the median's values in Appendix "
        "D, so only the changes from the median are evidence. They miss: its percentiles are too far apart.",
    )


def add_section_10(book: Book) -> None:
    table = cmi_guide.SECTION_10
    page = _page(book, table, "other assumptions at the oldest ages")
    row = _add_values_and_changes(page, table)
    page.section(row + 1, "Rates in 2130 that the text quotes")
    row = comparisons.add_quoted_rates(page, row + 2, cmi_guide.OLDEST_RATES)
    page.note(
        row + 1,
        "The projections are reconstructions. The P-spline's lambdas were chosen against its values for 2012 "
        "in Appendix D, which those for 2007 nearly repeat. Scenarios 1 and 2 follow lives to 2130, a year "
        "that was chosen with these figures in view, and Scenario 3 was read from the printed q at 118.",
    )


def _page(book: Book, table: Sensitivities, subject: str) -> Page:
    name = f"Section {table.section}"
    projection = table.base.projection.removesuffix("_50")
    subtitle = f"Males, on PCMA00 as at 1 July {table.date.year} with {projection}, at 5%"
    page = Page(book, name, f"{name}: {subject}", subtitle, comparisons.widths_for(table.measures))
    comparisons.add_measures(page, table.measures, "Case")
    return page


def _add_values_and_changes(page: Page, table: Sensitivities) -> int:
    """Gives the row after the last."""
    row = FIRST_BLOCK
    rows = {}
    for case in (table.base, *table.variants):
        rows[case] = row
        comparisons.add_block(page, row, _values(table, case))
        row += BLOCK_HEIGHT
    row += 1
    page.section(row, f"Less the {table.base.label}")
    row += 1
    for case in table.variants:
        changes = table.changes(case)
        block = Block(
            case.label,
            ROLES[case.role_of_change],
            [f"{each}{rows[case]}-{each}{FIRST_BLOCK}" for each in comparisons.columns_of(table.measures)],
            changes,
            [cmi_guide.tolerance_of_change(each) for each in changes],
            "Tolerance 5% of the printed change",
            case.misses_its_changes,
        )
        comparisons.add_block(page, row, block)
        row += BLOCK_HEIGHT
    comparisons.mark_blocks(page, table.measures, FIRST_BLOCK, row - 1)
    return row


def _values(table: Sensitivities, case: Variant) -> Block:
    options = f',,,"{case.options}"' if case.options else ""
    live = []
    for column, measure in zip(comparisons.columns_of(table.measures), table.measures, strict=True):
        base = cmi_guide.table_for("M", measure)
        basis = f'MORT_BASIS("{base}","{case.projection}",DATE({table.date.year},7,1){options})'
        live.append(comparisons.value_formula(basis, measure, column, "5%"))
    return Block(
        case.label,
        ROLES[CALIBRATION],
        live,
        case.values,
        [table.tolerance(each) for each in table.measures],
        comparisons.tolerance_words(cmi_guide.family_of(case.projection), table.measures),
        bool(case.known_misses),
    )
