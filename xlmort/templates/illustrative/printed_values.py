"""All of Appendix D, live beside the printed values, and Appendix A's list of projections."""

from xlmort.sources.described import NEEDS_IMPORT
from xlmort.sources.published.improvement_scales import SCALES
from xlmort.sources.published.library_names import entries
from xlmort.sources.published.reconstructions import needs_import
from xlmort.templates.book import TEXT, WHOLE, Book, Formula, Page, signed
from xlmort.templates.cmi import comparisons
from xlmort.templates.cmi.comparisons import BLOCK_HEIGHT, FIRST_BLOCK, Block
from xlmort.validation import cmi_guide
from xlmort.validation.cmi_guide import MEASURES, IllustrativeRow


def add_printed_values(book: Book) -> None:
    for sex, label in (("M", "Males"), ("F", "Females")):
        subtitle = f"On {cmi_guide.ILLUSTRATION_TABLES[sex]} as at 1 July 2012, at 5%"
        page = Page(book, label, f"Appendix D: {label.lower()}", subtitle, comparisons.widths_for(MEASURES))
        comparisons.add_measures(page, MEASURES)
        row = FIRST_BLOCK
        for values in cmi_guide.appendix_d():
            if values.sex == sex:
                comparisons.add_block(page, row, _block(row, values))
                row += BLOCK_HEIGHT
        comparisons.mark_blocks(page, MEASURES, FIRST_BLOCK, row - 1)


def _block(row: int, values: IllustrativeRow) -> Block:
    is_absent = bool(needs_import(values.projection))
    name = f"A{row}"
    role = comparisons.status_if_imported(name) if is_absent else comparisons.role_and_status(values, name)
    live = []
    for column, measure in zip(comparisons.columns_of(MEASURES), MEASURES, strict=True):
        basis = f'"{cmi_guide.table_for(values.sex, measure)} at {cmi_guide.ILLUSTRATION_DATE} + "&$A{row}'
        formula = comparisons.value_formula(basis, measure, column, "5%")
        live.append(f'IF($A{row + 1}="{NEEDS_IMPORT}","",{formula})' if is_absent else formula)
    return Block(
        values.projection,
        Formula(f"={role}"),
        live,
        values.values,
        [values.tolerance(measure) for measure in MEASURES],
        comparisons.tolerance_words(values.family, MEASURES),
        is_known_miss=values.projection in cmi_guide.KNOWN_MISSES,
        misprints=[place for place, measure in enumerate(MEASURES) if measure.name in values.misprints],
        may_be_blank=is_absent,
    )


def add_library(book: Book) -> None:
    page = Page(
        book,
        "Library",
        "Library",
        "Appendix A. Errors are the largest against Appendix D, which is calibration for most projections. "
        "Seven printed base years contradict their names, and xlmort follows the name",
        (52, 14, 9, 9, 10, 14, 13, 16, 10, 10),
    )
    last = 4 + len(entries()) + len(SCALES)
    page.spill(f"A4:H{last}", "=LIBRARY_LIST()", (TEXT, TEXT, WHOLE, WHOLE, "0_)", TEXT, "0.0000"), True, 100)
    page.headings("I4", ("Base year printed", "Difference"), left=0, lines=2)
    for row, entry in enumerate(entries().values(), 5):
        page.put(
            f"I{row}", cmi_guide.MISPRINTED_BASE_YEARS.get(entry.name, entry.base_year), "printed", WHOLE
        )
        page.put(f"J{row}", Formula(f"=E{row}-I{row}"), number=signed(WHOLE))
    comparisons.mark_outside(page, "J5", f"J{row}", 0)
    page.sheet.freeze_panes(4, 1)
