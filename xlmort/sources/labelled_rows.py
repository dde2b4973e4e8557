"""Finds the body of a table in a grid: the rows labelled by an age, between titles and footers."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.names import squeeze
from xlmort.sources.cell_text import Cell, Grid, is_figure, shown

_AGE_HEADING = re.compile(
    r"x|(attained|exact|issue|entry)?ages?(\(?x\)?|\[x\]|\(?years\)?|last|nearest)?(birthday)?"
    r"|alter|âge|edad|et[aà]|leeftijd|idade"
)
_YEAR_HEADING = re.compile(r"t|(calendar)?years?(\(?t\)?)?|jahr|ann[ée]e|a[ñn]o|anno|jaar")
_SUMMARY = re.compile(
    r"(grand|sub)?totals?|sum|all(ages)?|mean|average|insgesamt|summe|totale", re.IGNORECASE
)


def heading_key(cell: Cell) -> str:
    return squeeze(shown(cell)).strip("#:*")


def is_age_heading(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_AGE_HEADING.fullmatch(heading_key(cell)))


def is_year_heading(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_YEAR_HEADING.fullmatch(heading_key(cell)))


def transposed(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


@dataclass(frozen=True)
class Body:
    headings: list[str]  # one for every column, empty where there is none
    rows: Grid
    row_numbers: list[int]  # counted from 1 in the grid, for messages

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]

    def holds_numbers(self, index: int) -> bool:
        return any(is_figure(row[index]) for row in self.rows)

    def numbers(self, index: int) -> FloatArray:
        """A column, with NaN for blanks."""
        cells = self.column(index)
        for number, cell in zip(self.row_numbers, cells, strict=True):
            if isinstance(cell, str):
                raise wrong_kind(
                    f"row {number}, column {index + 1} holds {quoted(cell)}, which is not clearly a number: "
                    "write it like 1234.5, or leave it blank"
                )
        return np.array(cells, dtype=float)

    def title(self, index: int) -> str:
        return self.headings[index] or f"column {index + 1}"

    def choose(self, columns: list[int], wanted: str | None, option: str) -> int:
        """The one column meant: by heading, by position, or because there is no other."""
        matches = columns
        if wanted is not None:
            matches = [index for index in columns if heading_key(self.headings[index]) == heading_key(wanted)]
            matches = matches or [index for index in columns if str(index + 1) == wanted]
        if len(matches) == 1:
            return matches[0]
        if not columns:
            raise wrong_kind("no column of numbers stands beside the ages: include it in the range")
        problem = f"no column is headed {quoted(wanted)}" if not matches else "several columns could be meant"
        choices = listed((f"{self.headings[index]} ({index + 1})".strip() for index in matches or columns), 8)
        raise wrong_kind(f"{problem}: give the option {option} as a heading or position from {choices}")


def find_body(grid: Grid, column: int, label: Callable[[Cell], int | None], heading_row: int | None) -> Body:
    """The rows below `heading_row` whose `column` holds a label. No row of figures is dropped unnoticed."""
    start = 0 if heading_row is None else heading_row + 1
    labelled = [number for number in range(start, len(grid)) if label(grid[number][column]) is not None]
    if not labelled:
        raise wrong_kind(f"column {column + 1} holds no ages: give whole ages, one a row")
    if heading_row is None:
        above = [number for number in range(labelled[0]) if any(cell is not None for cell in grid[number])]
        heading_row = above[-1] if above and not _has_fractions(grid[above[-1]]) else None
        start = 0 if heading_row is None else heading_row + 1
    kept = set(labelled)
    for number in range(start, len(grid)):
        cell, figures = grid[number][column], sum(isinstance(each, float) for each in grid[number])
        if (
            number in kept
            or not figures
            or any(_SUMMARY.fullmatch(heading_key(each)) for each in grid[number])
        ):
            continue
        # Unlabelled figures well below the table are totals or notes; next to it, they have lost their age.
        if number <= labelled[-1] + 1 or (isinstance(cell, float) and figures > 1):
            raise wrong_kind(
                f"row {number + 1} holds figures but its label is {quoted(shown(cell))}: give each row a "
                "whole age from 0 to 150"
            )
    headings = [""] * len(grid[0]) if heading_row is None else [shown(cell) for cell in grid[heading_row]]
    return Body(headings, [grid[number] for number in labelled], [number + 1 for number in labelled])


def check_consecutive(name: str, labels: Iterable[int], allow_gaps: bool = False) -> None:
    ordered = np.sort(np.fromiter(labels, dtype=int))
    steps = np.diff(ordered)
    if (steps == 0).any():
        raise wrong_kind(f"{name} {ordered[1:][steps == 0][0]} appears more than once: give each {name} once")
    if not allow_gaps and (steps > 1).any():
        raise wrong_kind(
            f"{name} {ordered[:-1][steps > 1][0] + 1} is missing: give every {name}, with no gaps"
        )


def _has_fractions(row: list[Cell]) -> bool:
    return any(isinstance(cell, float) and not cell.is_integer() for cell in row)
