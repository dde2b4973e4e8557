"""Chooses each sheet's print set-up from its size, so that none prints too small to read."""

import math
from itertools import pairwise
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
_SURE_TO_FIT = 0.93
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
        # The first row of each section, where a new page may start.
        self.sections: set[int] = set()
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

    def height_to(self, last_row: int) -> float:
        return sum(self._pixels_high.get(each, _DEFAULT_HEIGHT) for each in range(1, last_row + 1))


def set_up_printing(sheet: MeasuredSheet, title: str, size: tuple[float, float], may_grow: bool) -> None:
    """On one page if that is legible; otherwise on as many as it takes. `size` is the width and height.

    A sheet that may grow is never fitted to a number of pages down, as it would shrink without limit.
    """
    if sheet.printed:
        size = sheet.width_to(sheet.printed.width), sheet.height_to(sheet.printed.height)
    width, height = size

    def scale_across(paper: _Paper) -> float:
        return min(1, paper.width / width)

    def scale_on_one_page(paper: _Paper) -> float:
        return min(scale_across(paper), paper.height / height)

    def pages_down(paper: _Paper) -> int:
        return math.ceil(height * scale_across(paper) / paper.height)

    paper = max(_PAPERS, key=scale_on_one_page)
    wide_enough = [each for each in _PAPERS if scale_across(each) >= SMALLEST_SCALE]
    if scale_on_one_page(paper) >= SMALLEST_SCALE and (sheet.printed or not may_grow):
        sheet.fit_to_pages(1, 1)
    elif wide_enough:
        paper = min(wide_enough, key=lambda each: (pages_down(each), -scale_across(each)))
        sheet.fit_to_pages(1, 0)
        if not sheet.hbreaks:
            sheet.set_h_pagebreaks(_breaks(sheet, height, _SURE_TO_FIT * paper.height / scale_across(paper)))
    else:
        paper = _LANDSCAPE
        # The first column is printed again on each page across.
        repeated = sheet.width_to(1)
        sheet.fit_to_pages(math.ceil((width - repeated) / (paper.width / SMALLEST_SCALE - repeated)), 0)
        sheet.repeat_columns(0)
    sheet.set_portrait() if paper.is_portrait else sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(_SIDE_MARGIN, _SIDE_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN)
    only = f"&C&9Only {sheet.printed} is printed" if sheet.printed else ""
    sheet.set_footer(f"&L&9{title}: &A{only}&R&9Page &P of &N")


def _breaks(sheet: MeasuredSheet, height: float, page: float) -> list[int]:
    """The last row before each section that would start low on a page and run over its end."""
    rows = [row for row in sorted(sheet.sections) if sheet.height_to(row - 1) < height]
    edges = [*(sheet.height_to(row - 1) for row in rows), height]
    breaks = []
    last_break = 0.0
    for row, (start, end) in zip(rows, pairwise(edges), strict=True):
        used = (start - last_break) % page
        if used > page / 2 and used + end - start > page:
            breaks.append(row - 1)
            last_break = start
    return breaks
