"""Chooses each sheet's print set-up from its size, so that none prints too small or splits badly."""

import math
from typing import Any, NamedTuple

from xlsxwriter.worksheet import Worksheet, convert_column_args, convert_range_args

from xlmort.hosts.headless.xlsx.addresses import Box

# Text of 10 points prints at 7 or more.
SMALLEST_SCALE = 0.7

# Sizes are in pixels, at 96 to the inch.
_DEFAULT_WIDTH = 64
_DEFAULT_HEIGHT = 20
_A4 = 9
# Programs and printers differ a little in how much goes on a page.
_SURE_TO_FIT = 0.97
# A page that is less full than this is worth a smaller scale to be rid of.
_NEARLY_EMPTY = 0.35
_TITLE_ROWS = 5
_FEW_ROWS = 10
_SIDE_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN = 0.5, 0.6, 0.7


class _Paper(NamedTuple):
    is_portrait: bool
    width: float
    height: float


_PAPERS = [
    _Paper(across < down, 96 * (across - 2 * _SIDE_MARGIN), 96 * (down - _TOP_MARGIN - _BOTTOM_MARGIN))
    for across, down in ((8.27, 11.69), (11.69, 8.27))
]
_LANDSCAPE = _PAPERS[1]


class MeasuredSheet(Worksheet):  # type: ignore[misc]
    """A worksheet that remembers its sizes and its rules. Its own methods count rows and columns from 1."""

    def __init__(self) -> None:
        super().__init__()
        self.printed: Box | None = None
        self.validated: list[Box] = []
        # The first row of each section, and the rows of each chart or block that a page must not split.
        self.sections: set[int] = set()
        self.kept_together: list[range] = []
        # The headings that are printed again on each page.
        self.repeated_row: int | None = None
        self.grows_down = False
        self.grows_across = False
        self._pixels_wide: dict[int, float] = {}
        self._pixels_high: dict[int, float] = {}

    @convert_column_args  # type: ignore[untyped-decorator]
    def set_column(self, first: int, last: int, width: float | None = None, *others: Any) -> None:
        super().set_column(first, last, width, *others)
        self._pixels_wide |= dict.fromkeys(range(first + 1, last + 2), 7 * width + 5 if width else 0)

    def set_row(self, row: int, height: float) -> None:
        super().set_row(row, height)
        self._pixels_high[row + 1] = height * 4 / 3

    @convert_range_args  # type: ignore[untyped-decorator]
    def print_area(self, top: int, left: int, bottom: int, right: int) -> None:
        super().print_area(top, left, bottom, right)
        self.printed = Box(top + 1, left + 1, bottom - top + 1, right - left + 1)

    @convert_range_args  # type: ignore[untyped-decorator]
    def data_validation(self, top: int, left: int, bottom: int, right: int, rule: dict[str, Any]) -> None:
        super().data_validation(top, left, bottom, right, rule)
        self.validated.append(Box(top + 1, left + 1, bottom - top + 1, right - left + 1))

    def width_to(self, last_column: int) -> float:
        return sum(self._pixels_wide.get(each, _DEFAULT_WIDTH) for each in range(1, last_column + 1))

    def height_of(self, rows: range) -> float:
        return sum(self._pixels_high.get(each, _DEFAULT_HEIGHT) for each in rows)

    def rows_under(self, first: int, pixels: float) -> range:
        """Those that something of this height covers."""
        rows = range(first, first + 1)
        while self.height_of(rows) < pixels:
            rows = range(first, rows.stop + 1)
        return rows


class _Layout(NamedTuple):
    paper: _Paper
    scale: float
    pages: list[range]  # of rows


def set_up_printing(sheet: MeasuredSheet, title: str, width: float, last_row: int) -> None:
    """On one page if that is legible; otherwise on as many as it takes. `width` is in pixels.

    A sheet is never fitted to a number of pages in a direction in which it grows, as it would shrink
    without limit.
    """
    if sheet.printed:
        width = sheet.width_to(sheet.printed.width)
        last_row = sheet.printed.height
    height = sheet.height_of(range(1, last_row + 1))
    right_margin = _SIDE_MARGIN

    def scale_on_one_page(paper: _Paper) -> float:
        return min(1, paper.width / width, paper.height / height)

    paper = max(_PAPERS, key=scale_on_one_page)
    # LibreOffice does not shrink a page to fit one wide column.
    wide_enough = [each for each in _PAPERS if each.width >= max(SMALLEST_SCALE * width, sheet.width_to(1))]
    if sheet.grows_across or not wide_enough:
        paper = _LANDSCAPE
        _print_across_pages(sheet, width, last_row)
    elif scale_on_one_page(paper) >= SMALLEST_SCALE and (sheet.printed or not sheet.grows_down):
        sheet.fit_to_pages(1, 1)
    else:
        layouts = [_best_layout(sheet, each, each.width / width, last_row) for each in wide_enough]
        paper, scale, pages = min(layouts, key=lambda each: (len(each.pages), -each.scale))
        sheet.fit_to_pages(1, 0)
        _break_between(sheet, pages)
        if scale < 1:
            # A wider margin sets the scale. A fixed one would split the columns where the font is wider.
            right_margin = round(_SIDE_MARGIN + (paper.width - scale * width) / 96 - 0.005, 2)
    if sheet.repeated_row:
        sheet.repeat_rows(sheet.repeated_row - 1)
    sheet.set_portrait() if paper.is_portrait else sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(_SIDE_MARGIN, right_margin, _TOP_MARGIN, _BOTTOM_MARGIN)
    only = f"&C&9Only {sheet.printed} is printed" if sheet.printed else ""
    sheet.set_footer(f"&L&9{title}: &A{only}&R&9Page &P of &N")


def _print_across_pages(sheet: MeasuredSheet, width: float, last_row: int) -> None:
    """At a fixed scale, with the first column on every page."""
    room = _SURE_TO_FIT * _LANDSCAPE.width
    repeated = sheet.width_to(1)
    pages_across = math.ceil((width - repeated) / (room / SMALLEST_SCALE - repeated))
    largest = room / (repeated + (width - repeated) / pages_across)
    layout = _best_layout(sheet, _LANDSCAPE, largest, last_row)
    sheet.set_print_scale(math.floor(round(100 * layout.scale, 6)))
    sheet.repeat_columns(0)
    _break_between(sheet, layout.pages)


def _best_layout(sheet: MeasuredSheet, paper: _Paper, largest: float, last_row: int) -> _Layout:
    """The largest scale that takes one page, or else leaves no page nearly empty and no rows stranded."""
    largest = min(1, largest)
    smaller = range(math.ceil(100 * largest) - 1, round(100 * SMALLEST_SCALE) - 1, -1)
    layouts = [
        _Layout(paper, scale, _pages(sheet, last_row, _SURE_TO_FIT * paper.height / scale))
        for scale in (largest, *(percent / 100 for percent in smaller))
    ]

    def faults(layout: _Layout) -> tuple[bool, int]:
        if len(layout.pages) == 1:
            return False, 0
        least = _NEARLY_EMPTY * paper.height / layout.scale
        nearly_empty = sum(sheet.height_of(rows) < least for rows in layout.pages)
        # One empty row comes before each section.
        stranded = sum(
            1 < row - rows.start <= _FEW_ROWS for rows in layout.pages[1:] for row in sheet.sections
        )
        return True, nearly_empty + stranded

    return min(layouts, key=faults)


def _pages(sheet: MeasuredSheet, last_row: int, room: float) -> list[range]:
    """Each page is filled, but ends early rather than split what would fit whole on the next."""
    starts = sorted(row for row in sheet.sections if _TITLE_ROWS < row <= last_row)
    sections = list(map(range, starts, [*starts[1:], last_row + 1]))
    wholes = sorted([*sections, *sheet.kept_together], key=lambda rows: -rows.start)
    pages = []
    first = 1
    while first <= last_row:
        left = room
        if sheet.repeated_row and sheet.repeated_row < first:
            left -= sheet.height_of(range(sheet.repeated_row, sheet.repeated_row + 1))
        end = sheet.rows_under(first, left + 1).stop - 1
        for rows in wholes:
            if first < rows.start < end < rows.stop:
                starts_low = sheet.height_of(range(first, rows.start)) > (1 - _NEARLY_EMPTY) * left
                if starts_low or sheet.height_of(rows) <= room:
                    end = rows.start
        pages.append(range(first, min(end, last_row + 1)))
        first = end
    return pages


def _break_between(sheet: MeasuredSheet, pages: list[range]) -> None:
    """A table that runs on to the end is left to break where it will, as its length may change."""
    blocks = [*sheet.sections, *(rows.start for rows in sheet.kept_together)]
    sheet.set_h_pagebreaks([rows.start - 1 for rows in pages[1:] if rows.start <= max(blocks, default=0)])
