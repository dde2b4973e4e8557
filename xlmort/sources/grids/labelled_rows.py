"""Finds the body of a table in a grid: the labelled rows, between its titles and its footers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse, islice

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_text import Cell, Grid, Percent, is_figure, shown
from xlmort.sources.grids.eurostat import in_words
from xlmort.sources.grids.headings import Headings
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.quantities import SUMMARY, meaning_of
from xlmort.sources.grids.words import words_in

# How far down a heading is looked for.
HEADING_ROWS = 200

# Further than this from the main row of headings, a row must head several columns to count.
_NEAR_HEADING_ROWS = 2
_MOST_HEADING_ROWS = 6
_LONGEST_HEADING = 50
_INDICATOR_HEADING = Phrases({"indicator": r"indic\w*|measures?|elements?|variables?|functions?|units?"})


def transposed(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def is_blank(row: Sequence[Cell]) -> bool:
    return row.count(None) == len(row)


def first_filled(rows: Iterable[list[Cell]], count: int) -> Grid:
    """A sample of rows. Those that the user's options pass over are blank, and may be many."""
    return list(islice(filterfalse(is_blank, rows), count))


@dataclass(frozen=True)
class Body:
    headings: Headings
    rows: Grid
    row_numbers: list[int]  # counted from 1 in the grid, for messages
    heading_rows: list[int]
    skipped: list[int]  # every other row that is not blank
    notes: str  # their text: the titles and footers
    runs_across: bool = False  # whether these rows are the input's columns

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]

    def holds_numbers(self, index: int) -> bool:
        return any(is_figure(row[index]) for row in self.rows)

    def holds_percentages(self, index: int) -> bool:
        return any(isinstance(row[index], Percent) for row in self.rows)

    def counts_rows(self, index: int) -> bool:
        cells = self.column(index)
        return len(cells) > 2 and any(cells == list(range(start, len(cells) + start)) for start in (0, 1))

    def numbers(self, index: int) -> FloatArray:
        """A column, with NaN for blanks."""
        cells = self.column(index)
        for number, cell in zip(self.row_numbers, cells, strict=True):
            if isinstance(cell, str):
                position = self.headings.position(index)
                row, column = (position, number) if self.runs_across else (number, position)
                raise wrong_kind(f"row {row}, column {column} holds {not_a_number(cell)}")
        return np.array(cells, dtype=float)

    def keeping(self, kept: Sequence[bool]) -> "Body":
        places = [place for place, keep in enumerate(kept) if keep]
        return replace(
            self,
            rows=[self.rows[place] for place in places],
            row_numbers=[self.row_numbers[place] for place in places],
        )

    def with_indicator(self, label_columns: Sequence[int]) -> "Body":
        """Text that is the same in every row, such as "nMx - central rate", is read with each heading."""
        indicators = []
        for index, label in enumerate(self.rows[0]):
            if index in label_columns or not isinstance(label, str) or is_figure(label):
                continue
            meaning = meaning_of(in_words(label))
            # MX and TX are more likely places than symbols.
            may_be_a_code = label.isupper() and len(label) <= 3
            if may_be_a_code and not _INDICATOR_HEADING.of_heading(self.headings.own[index]):
                continue
            if (meaning.quantity or meaning.per) and all(row[index] == label for row in self.rows):
                indicators.append(in_words(label))
        return replace(self, headings=replace(self.headings, indicator=" ".join(indicators)))

    def reading(self, used: Sequence[int], scale: str | None = None) -> Facts:
        """For MORT_INFO."""
        filled = [index for index in range(self.width) if any(row[index] is not None for row in self.rows)]
        return reading(
            self.headings,
            heading_rows=self.heading_rows,
            rows=self.row_numbers,
            skipped=self.skipped,
            used=used,
            unused=[index for index in filled if index not in used],
            scale=scale,
            runs_across=self.runs_across,
        )


def reading(
    headings: Headings,
    *,
    heading_rows: list[int],
    rows: Sequence[int] | IntArray,
    skipped: list[int],
    used: Sequence[int],
    unused: Sequence[int],
    scale: str | None = None,
    runs_across: bool = False,
) -> Facts:
    """What MORT_INFO says of the rows and columns that were read, and of those that were not."""
    row, column = ("column", "row") if runs_across else ("row", "column")
    left_out = []
    if skipped:
        left_out.append(f"{row}s {_runs(skipped)}")
    if unused:
        left_out.append(f"{column}s {listed(map(headings.title, unused), 8)}")
    all_left_out = "; ".join(left_out) or "nothing"
    columns_read = listed(map(headings.title, used), 12)
    return (
        ("Header row", f"{row.capitalize()} {_runs(heading_rows)}" if heading_rows else "None"),
        ("Rows read", f"{row.capitalize()}s {_runs(rows)}"),
        ("Columns read", f"Rows {columns_read}" if runs_across else columns_read),
        ("Scale", scale or "As given"),
        ("Skipped", all_left_out[0].upper() + all_left_out[1:]),
    )


def not_a_number(text: str) -> str:
    fix = "give the option decimal=point or decimal=comma" if is_figure(text) else "write it like 1234.5"
    return f"{quoted(text)}, which is not clearly a number: {fix}"


def find_body(
    grid: Grid,
    column: int,
    label: Callable[[Cell], float | None],
    heading_row: int | None,
    what: str = "whole age from 0 to 150",
) -> Body:
    """The rows below `heading_row` whose `column` holds a label. No row of figures is dropped unnoticed."""
    start = 0 if heading_row is None else heading_row + 1
    labelled = [number for number in range(start, len(grid)) if label(grid[number][column]) is not None]
    if not labelled:
        raise wrong_kind(f"column {column + 1} holds no labels: give each row a {what}")
    labelled = _without_numbered_notes(grid, labelled, column)
    if heading_row is None:
        above = next((number for number in reversed(range(labelled[0])) if not is_blank(grid[number])), None)
        if above is not None and not _has_fractions(grid[above]):
            filled = [index for index, cell in enumerate(grid[above]) if cell is not None]
            # A title stands alone, over the labels or before them.
            heading_row = above if filled[-1] > column or len(filled) > 1 else None
            start = above + 1
    kept = set(labelled)
    others = [number for number, row in enumerate(grid) if number not in kept and not is_blank(row)]
    for number in others:
        if number >= start and _has_lost_its_label(grid[number], column, number, labelled):
            raise wrong_kind(
                f"row {number + 1} holds figures but its label is {quoted(shown(grid[number][column]))}: "
                f"give each row a {what}"
            )
    heads = [] if heading_row is None else heading_rows(grid, heading_row, labelled[0])
    return Body(
        headings=Headings.of([grid[number] for number in heads], len(grid[0])),
        rows=[grid[number] for number in labelled],
        row_numbers=[number + 1 for number in labelled],
        heading_rows=[number + 1 for number in heads],
        skipped=[number + 1 for number in others if number not in heads],
        notes="\n".join(text_of(grid[number]) for number in others[:HEADING_ROWS] if number not in heads),
    )


def _without_numbered_notes(grid: Grid, labelled: list[int], column: int) -> list[int]:
    """Below the table, a number with nothing but a sentence beside it is a footnote's."""

    def is_note(number: int) -> bool:
        beside = [cell for index, cell in enumerate(grid[number]) if index != column and cell is not None]
        is_apart = number - 1 not in labelled[-HEADING_ROWS:] or grid[number][column] == 1
        return is_apart and len(beside) == 1 and len(words_in(beside[0])) > 1 and not is_figure(beside[0])

    for place in range(max(len(labelled) - HEADING_ROWS, 1), len(labelled)):
        if is_note(labelled[place]) and not any(
            is_figure(cell) for number in labelled[place:] for cell in grid[number][column + 1 :]
        ):
            return labelled[:place]
    return labelled


def _has_lost_its_label(row: list[Cell], column: int, number: int, labelled: list[int]) -> bool:
    """Whether a row with no label holds the table's figures, and is not a total, a heading or a note."""
    figures = sum(isinstance(cell, float) for cell in row)
    if not figures or any(map(SUMMARY.of_heading, row)) or _numbers_the_columns(row):
        return False
    if number < labelled[0] and row[column] is None and not _has_fractions(row):
        return False
    is_well_below = number > labelled[-1] + 1
    return not is_well_below or (isinstance(row[column], float) and figures > 1)


def heading_rows(grid: Grid, known: int, first_figures: int) -> list[int]:
    """A known row of headings, with those just above it and those between it and the figures."""

    def heads_columns(number: int) -> bool:
        row = grid[number]
        fewest = 1 if abs(number - known) <= _NEAR_HEADING_ROWS else 2
        return (
            sum(cell is not None for cell in row[1:]) >= fewest
            and all(len(shown(cell)) < _LONGEST_HEADING for cell in row)
            and not _has_fractions(row)
        )

    top = known
    while top > max(known - _MOST_HEADING_ROWS, 0) and heads_columns(top - 1):
        top -= 1
    below = range(known + 1, min(first_figures, known + 1 + _MOST_HEADING_ROWS))
    return [
        *range(top, known + 1),
        *(number for number in below if heads_columns(number) and not _numbers_the_columns(grid[number])),
    ]


def text_of(row: Sequence[Cell]) -> str:
    return " ".join(shown(cell) for cell in row if cell is not None)[:1000]


def check_consecutive(name: str, labels: Iterable[int], allow_gaps: bool = False) -> None:
    ordered = np.sort(np.fromiter(labels, dtype=int))
    steps = np.diff(ordered)
    if (steps == 0).any():
        raise wrong_kind(
            f"{name} {ordered[1:][steps == 0][0]} appears more than once: give each {name} once, and only "
            "one table"
        )
    if not allow_gaps and (steps > 1).any():
        raise wrong_kind(
            f"{name} {ordered[:-1][steps > 1][0] + 1} is missing: give every {name}, with no gaps"
        )


def _has_fractions(row: list[Cell]) -> bool:
    return any(isinstance(cell, float) and not cell.is_integer() for cell in row)


def _numbers_the_columns(row: list[Cell]) -> bool:
    """As (1), (2), (3) do under printed headings."""
    return [shown(cell) for cell in row if cell is not None][:2] in (["(1)", "(2)"], ["-1", "-2"])


def _runs(numbers: Sequence[int] | IntArray) -> str:
    """As in "1-3, 7"."""
    ordered = np.asarray(numbers, dtype=int)
    breaks = np.flatnonzero(np.diff(ordered) != 1) + 1
    firsts = [*ordered[:1], *ordered[breaks]]
    lasts = [*ordered[breaks - 1], *ordered[-1:]]
    runs = zip(firsts, lasts, strict=True)
    return listed((f"{first}-{last}" if last > first else f"{first}" for first, last in runs), 6)
