"""The first sheet of every template: what it is, its check total, its sheets and its colours."""

from collections.abc import Sequence

from xlmort.templates.book import RED, WHOLE, Book, Formula, Page, verdict

_NEEDS_XLMORT = (
    "The figures shown were saved by xlmort. To recalculate, Excel needs xlmort's functions (see its "
    "README). Without Excel, run: xlmort recalc followed by this file's name. For the reason behind any "
    "error, point MORT_WHY at the cell."
)
_NOT_LOADED = (
    "xlmort is not loaded, so its cells show #NAME?. Install it, or ask for a copy made by xlmort freeze."
)
_COLOURS = (
    ("input", "Input", "Yours to change. A sheet that has any has a yellow tab."),
    ("xlmort", "xlmort formula", "Live. Select the cell to see how it is called."),
    ("printed", "Printed figure", "Typed in from the publication."),
    ("cell", "Plain cell", "A label, or ordinary spreadsheet arithmetic."),
)


def start_guide(book: Book, subtitle: str) -> Page:
    """Made first so that it is the first sheet, and filled last, when the checks are known."""
    return Page(book, "Guide", book.title, subtitle, (22, 84, *[8] * 4))


def fill_guide(page: Page, sheets: Sequence[tuple[str, str]], notes: Sequence[str]) -> None:
    page.section(4, "Sheets and checks")
    headings = ("Sheet", "What it shows", "Checks", "Passed", "Cells in error", "Entries left out")
    page.headings("A5", headings, left=2, lines=2)
    counts = {name: _counts(page.book.pages[name]) for name, _ in sheets}
    for row, (name, purpose) in enumerate(sheets, 6):
        link = page.book.format("cell", font_color="#0563C1", underline=1)
        page.sheet.write_url(f"A{row}", f"internal:'{name}'!A1", link, name)
        page.put(f"B{row}", purpose)
        for column, count in zip("CDEF", counts[name], strict=True):
            page.put(f"{column}{row}", Formula(f"={count}") if count else None, number=WHOLE)
    row = 6 + len(sheets)
    page.put(f"A{row}", "Check total", "total")
    page.put(f"B{row}", verdict(f"AND(C{row}=D{row},E{row}=0,F{row}=0)"), "total")
    for column in "CDEF":
        page.put(f"{column}{row}", Formula(f"=SUM({column}6:{column}{row - 1})"), "total", WHOLE)
    page.mark_failures(f"D6:D{row}", "D6<C6")
    page.mark_failures(f"E6:F{row}", "E6>0")
    page.define("CheckTotal", f"B{row}")
    page.mark_checks(f"B{row}", counted=False)
    page.put(f"A{row + 1}", "Calculated by xlmort")
    page.put(f"B{row + 1}", Formula("=MORT_VERSION()"), "xlmort")
    not_loaded = Formula(f'=IF(ISERROR(B{row + 1}),"{_NOT_LOADED}","")')
    page.put(f"B{row + 2}", not_loaded, "plain", font_color=RED)

    row += 3
    page.section(row, "Before you rely on it")
    for offset, note in enumerate((*notes, _NEEDS_XLMORT), 1):
        page.note(row + offset, note)
    row += len(notes) + 3
    page.section(row, "Colours")
    for offset, (style, label, meaning) in enumerate(_COLOURS, 1):
        page.put(f"A{row + offset}", label, style)
        page.put(f"B{row + offset}", meaning, "plain", indent=1)


def _counts(page: Page) -> tuple[str | None, ...]:
    """Of a sheet's checks, those that pass, its errors and its entries that are left out."""
    ranges = [cells for sheet, cells in page.book.checks if sheet == page.name]
    checks = "+".join(f"COUNTA({cells})" for cells in ranges)
    passed = "+".join(f'COUNTIF({cells},"OK")' for cells in ranges)
    return checks, passed, page.errors, page.left_out
