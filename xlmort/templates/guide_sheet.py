"""The first sheet of every template: what it is, its check total, its sheets and its colours."""

from collections.abc import Sequence

from xlmort.templates.book import WHOLE, Book, Formula, Page, verdict

_NEEDS_XLMORT = (
    "The figures shown were saved by xlmort. To recalculate, Excel needs xlmort's functions (see its "
    "README); without them the blue cells turn to #NAME?. Without Excel, run: xlmort recalc followed by "
    "this file's name. For the reason behind any error, point MORT_WHY at the cell."
)
_COLOURS = (
    ("input", "Input", "Yours to change."),
    ("xlmort", "xlmort formula", "Live. Select the cell to see how it is called."),
    ("printed", "Printed figure", "Typed in from the publication."),
    ("cell", "Plain cell", "A label, or ordinary spreadsheet arithmetic."),
)


def start_guide(book: Book, subtitle: str) -> Page:
    """Made first so that it is the first sheet, and filled last, when the checks are known."""
    return Page(book, "Guide", book.title, subtitle, (22, 84, 10, 10))


def fill_guide(page: Page, sheets: Sequence[tuple[str, str]], notes: Sequence[str]) -> None:
    page.section(4, "Sheets and checks")
    page.headings("A5", ("Sheet", "What it shows", "Checks", "Passed"), left=2)
    for row, (name, purpose) in enumerate(sheets, 6):
        link = page.book.format("cell", font_color="#0563C1", underline=1)
        page.sheet.write_url(f"A{row}", f"internal:'{name}'!A1", link, name)
        page.put(f"B{row}", purpose)
        ranges = [cells for sheet, cells in page.book.checks if sheet == name]
        for column, count in (("C", "COUNTA({})"), ("D", 'COUNTIF({},"OK")')):
            total = Formula("=" + "+".join(map(count.format, ranges)))
            page.put(f"{column}{row}", total if ranges else None, number=WHOLE)
    row = 6 + len(sheets)
    page.put(f"A{row}", "Check total", "total")
    page.put(f"B{row}", verdict(f"C{row}=D{row}"), "total")
    for column in "CD":
        page.put(f"{column}{row}", Formula(f"=SUM({column}6:{column}{row - 1})"), "total", WHOLE)
    page.define("CheckTotal", f"B{row}")
    page.mark_checks(f"B{row}", counted=False)
    page.put(f"A{row + 1}", "Calculated by xlmort")
    page.put(f"B{row + 1}", Formula("=MORT_VERSION()"), "xlmort")

    row += 3
    page.section(row, "Before you rely on it")
    for offset, note in enumerate((*notes, _NEEDS_XLMORT), 1):
        page.note(row + offset, note)
    row += len(notes) + 3
    page.section(row, "Colours")
    for offset, (style, label, meaning) in enumerate(_COLOURS, 1):
        page.put(f"A{row + offset}", label, style)
        page.put(f"B{row + offset}", meaning, "plain", indent=1)
    page.sheet.fit_to_pages(1, 1)
