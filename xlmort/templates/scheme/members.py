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
        "Nobody here is real. Clear them and paste any number of your own, with headings, or name a file",
        (21, *[13.5] * (width - 1)),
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
    _check_for_examples(page, name, str(members[0].get(next(iter(formats)))))
    in_sheet = f'IF({page.ref("B5")}="OK",{down_to(page.ref("B4"))},NA())'
    book.workbook.define_name(name, f'=IF({name}File="",{in_sheet},{name}File)')

    page.headings(f"A{_HEADINGS_ROW}", tuple(formats), left=width, lines=2)
    for row, member in enumerate(members, _HEADINGS_ROW + 1):
        for column, (heading, number) in enumerate(formats.items(), 1):
            page.put(address(row, column), member.get(heading), "input", number, align="left")
    page.expect_inputs(f"A{_HEADINGS_ROW + 1}:{address(_LAST_ROW, width)}")
    labels = f"A{_HEADINGS_ROW + 1}:A{_HEADINGS_ROW + len(members)}"
    page.sheet.data_validation(labels, {"validate": "any", "input_message": "Any label or number"})
    page.sheet.freeze_panes(_HEADINGS_ROW, 1)
    page.sheet.repeated_row = _HEADINGS_ROW
    return page


def _check_for_examples(page: Page, name: str, first_label: str) -> None:
    """A shorter list that is pasted over the examples leaves the rest of them below it."""
    word = first_label.split()[0]
    if word in ("Synthetic", "Simulated"):
        labels = f"A{_HEADINGS_ROW + 1}:A{_LAST_ROW}"
        examples = f'COUNTIF({labels},"{word} *")'
        is_one_kind = f'OR({name}File<>"",{examples}=0,{examples}=COUNTA({labels}))'
        page.check(6, "No example is mixed in", is_one_kind)
