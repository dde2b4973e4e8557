"""A sheet of members whose name grows with them, and gives way to a file if one is named."""

from collections.abc import Mapping, Sequence

from xlmort.functions.runtime.cells import Value
from xlmort.hosts.headless.xlsx.addresses import address
from xlmort.templates.book import WHOLE, Book, Formula, Page

_HEADINGS_ROW = 7
_SPARE_ROWS = 100
_LAST_ROW = 1_048_576
_WIDEST = "AZ"


def add_members(
    book: Book,
    sheet: str,
    name: str,
    formats: Mapping[str, str],
    members: Sequence[Mapping[str, Value]],
    title: str = "SYNTHETIC members",
) -> Page:
    """`formats` has each column's, by its heading. `name` is what formulas call the members."""
    width = len(formats)
    page = Page(
        book,
        sheet,
        title,
        "Nobody here is real. Paste any number of your own over them, with their headings, or name a file",
        (19, *[12.5] * (width - 1)),
    )
    page.labelled_input(3, "Or a file's name", None, f"{name}File", to="F")

    def down_to(row: str) -> str:
        first = page.ref(f"A{_HEADINGS_ROW}")
        return f"{first}:INDEX({page.ref(f'{_WIDEST}1:{_WIDEST}{_LAST_ROW}')},{row})"

    # Passing a whole sheet to a function is slow, so the range ends a little below the last member. Any
    # member beyond it makes every result an error, and so is never left out unseen.
    last = f"MIN({_HEADINGS_ROW + _SPARE_ROWS}+COUNTA(A{_HEADINGS_ROW}:A{_LAST_ROW}),{_LAST_ROW})"
    everything = f"COUNTA(A{_HEADINGS_ROW}:{_WIDEST}{_LAST_ROW})"
    page.put("A4", "Read as far as row")
    page.put("B4", Formula(f"={last}"), number=WHOLE)
    is_narrow_enough = f'{_WIDEST}{_HEADINGS_ROW}=""'
    page.check(5, "Nothing is left out", f"AND({is_narrow_enough},{everything}=COUNTA({down_to('B4')}))")
    in_sheet = f'IF({page.ref("B5")}="OK",{down_to(page.ref("B4"))},NA())'
    book.workbook.define_name(name, f'=IF({name}File="",{in_sheet},{name}File)')

    page.headings(f"A{_HEADINGS_ROW}", tuple(formats), left=width, lines=2)
    for row, member in enumerate(members, _HEADINGS_ROW + 1):
        for column, (heading, number) in enumerate(formats.items(), 1):
            page.put(address(row, column), member.get(heading), "input", number, align="left")
    page.sheet.freeze_panes(_HEADINGS_ROW, 1)
    page.sheet.repeat_rows(_HEADINGS_ROW - 1)
    return page
