"""Tables of results whose size depends on the inputs: their look as they grow, and the charts of them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from xlmort.hosts.headless.xlsx.addresses import MAX_ROWS, Box, Position, column_letters
from xlmort.templates.style import STYLES

# No table of results comes near these sizes.
_LONGEST = 20_000
_WIDEST = 300
_HEADING = {key: STYLES["heading"][key] for key in ("bold", "font_color", "bg_color")}


@dataclass(frozen=True)
class GrowingTable:
    saved: Box  # with its headings
    formula: str
    numbers: Sequence[str]  # each column's format; the last serves for any further columns
    spare_columns: int

    def number_in(self, column: int) -> str:
        return self.numbers[min(column - self.saved.column, len(self.numbers) - 1)]

    @property
    def is_cut_short(self) -> str:
        """A formula: whether any of the cells that the result needs, down or across, is blank."""
        corner = Box(self.saved.row, self.saved.column)
        result = self.formula.removeprefix("=")
        down = Box(corner.row, corner.column, _LONGEST, 1)
        tests = [f"(MATCH(TRUE,ISBLANK({down}),0)<=ROWS({result}))"]
        if self.spare_columns:
            across = Box(corner.row, corner.column, 1, _WIDEST)
            tests.append(f"(MATCH(TRUE,ISBLANK({across}),0)<=COLUMNS({result}))")
        return f"IF(ISERROR({corner}),0,{'+'.join(tests)})"

    def looks(self, filled: Collection[Position]) -> Iterator[tuple[Box, str, dict[str, Any]]]:
        """Conditional formats for the cells that it may grow into: the cells, a condition and a look."""
        top = self.saved.row
        below = top + self.saved.height
        beside = self.saved.column + self.saved.width
        end = self._end(filled)
        labels = column_letters(self.saved.column)
        columns = range(self.saved.column, beside)
        if end > below:
            for number, run in groupby(columns, self.number_in):
                first, *others = run
                cells = Box(below, first, end - below, 1 + len(others))
                yield cells, f"NOT(ISBLANK(${labels}{below}))", {**STYLES["xlmort"], "num_format": number}
        if self.spare_columns:
            has_heading = f"NOT(ISBLANK({column_letters(beside)}${top}))"
            yield Box(top, beside, 1, self.spare_columns), has_heading, _HEADING
            yield (
                Box(top + 1, beside, end - top - 1, self.spare_columns),
                f"AND({has_heading},NOT(ISBLANK(${labels}{top + 1})))",
                {**STYLES["xlmort"], "num_format": self.number_in(beside)},
            )

    def next_after(self, charted: Box, filled: Collection[Position]) -> Position | None:
        """The first cell that a chart would miss, if it takes in the whole of a column or row as saved."""
        if not charted.overlaps(self.saved):
            return None
        if charted.height == 1:
            after = charted.row, charted.column + charted.width
            return None if self.saved.holds(*after) or after in filled else after
        row = charted.row + charted.height
        return (
            (row, charted.column) if self.saved.row + self.saved.height <= row < self._end(filled) else None
        )

    def _end(self, filled: Collection[Position]) -> int:
        """The first row below it that holds something else."""
        below = self.saved.row + self.saved.height
        columns = range(self.saved.column, self.saved.column + self.saved.width)
        return min(
            (row for row, column in filled if row >= below and column in columns), default=MAX_ROWS + 1
        )


def count_of_cut_short(tables: Sequence[GrowingTable]) -> str:
    """Only LibreOffice keeps a table's size, and only there is TRUE a number.

    Elsewhere, no call is repeated.
    """
    return f"IF(ISNUMBER(TRUE),{'+'.join(table.is_cut_short for table in tables)},0)"
