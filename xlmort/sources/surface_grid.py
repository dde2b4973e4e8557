"""Figures by age and year, read from a grid laid out wide (either way round) or long."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import wrong_kind
from xlmort.sources.cell_text import Cell, Grid, age_in, is_open_age, shown, year_in
from xlmort.sources.labelled_rows import (
    Body,
    check_consecutive,
    find_body,
    is_age_heading,
    is_year_heading,
    transposed,
)

_ROWS_ABOVE_A_HEADING = 60


@dataclass(frozen=True, eq=False)
class Surface:
    first_age: int
    first_year: int
    values: FloatArray  # age x year, with NaN where none was given
    ends_open: bool  # whether the last age is a group such as 110+
    heading: str = ""


@dataclass(frozen=True)
class LongTable:
    """A row for each age and year."""

    body: Body
    age_column: int
    year_column: int

    @property
    def value_columns(self) -> list[int]:
        others = (
            index
            for index in range(len(self.body.headings))
            if index not in (self.age_column, self.year_column)
        )
        return [index for index in others if self.body.holds_numbers(index) and not self._counts_rows(index)]

    def surface(self, column: int, allow_gaps: bool) -> Surface:
        labels = self.body.column(self.age_column)
        years = [year_in(cell) for cell in self.body.column(self.year_column)]
        if None in years:
            row = years.index(None)
            raise wrong_kind(
                f"row {self.body.row_numbers[row]} has the year "
                f'"{shown(self.body.rows[row][self.year_column])}": give single years, such as 2005'
            )
        cells = np.array([[age_in(cell) for cell in labels], years]).T
        distinct, counts = np.unique(cells, axis=0, return_counts=True)
        if (counts > 1).any():
            age, year = distinct[counts > 1][0]
            raise wrong_kind(f"age {age} in {year} appears more than once: give it once, or choose one sex")
        for name, held in zip(("age", "year"), cells.T, strict=True):
            check_consecutive(name, np.unique(held), allow_gaps)
        return _surface(
            cells[:, 0], cells[:, 1], self.body.numbers(column), labels, self.body.headings[column]
        )

    def _counts_rows(self, index: int) -> bool:
        cells = self.body.column(index)
        counts = len(cells) > 2 and any(cells == list(range(start, len(cells) + start)) for start in (0, 1))
        return counts and index == 0


def find_long_table(grid: Grid) -> LongTable | None:
    for number, row in enumerate(grid[:_ROWS_ABOVE_A_HEADING]):
        ages = [index for index, cell in enumerate(row) if is_age_heading(cell)]
        years = [index for index, cell in enumerate(row) if is_year_heading(cell)]
        # A wide grid may have "Year" written above its row of years.
        if (
            ages
            and years
            and any(
                year_in(below[years[0]]) for below in grid[number + 1 :] if age_in(below[ages[0]]) is not None
            )
        ):
            return LongTable(find_body(grid, ages[0], age_in, number), ages[0], years[0])
    if _year_row(grid) is not None or _year_row(transposed(grid)) is not None or len(grid[0]) < 3:
        return None
    for age_column, year_column in ((0, 1), (1, 0)):
        if any(age_in(row[age_column]) is not None and year_in(row[year_column]) for row in grid):
            return LongTable(find_body(grid, age_column, age_in, None), age_column, year_column)
    return None


def read_wide(grid: Grid, allow_gaps: bool) -> Surface:
    for layout in (grid, transposed(grid)):
        if found := _year_row(layout):
            number, age_column = found
            break
    else:
        raise wrong_kind(
            "no ages and years were found: give a grid with ages down the side and years along the top, or "
            "columns headed age and year"
        )
    body = find_body(layout, age_column, age_in, number)
    columns = {index: year for index, cell in enumerate(layout[number]) if (year := year_in(cell))}
    for index in range(min(columns), len(body.headings)):
        heading = body.headings[index]
        is_stray = index not in columns and index != age_column and body.holds_numbers(index)
        if is_stray and (heading[:1].isdigit() or not heading):
            raise wrong_kind(
                f'figures stand under the heading "{heading}": give each column one year, such as 2005'
            )
    labels = body.column(age_column)
    ages = [age_in(cell) or 0 for cell in labels]
    check_consecutive("age", ages, allow_gaps)
    check_consecutive("year", columns.values(), allow_gaps)
    values = np.column_stack([body.numbers(index) for index in columns])
    return _surface(np.array(ages)[:, None], np.array(list(columns.values())), values, labels)


def has_years(grid: Grid) -> bool:
    """Whether it is laid out by age and year, as a projection is and a table is not."""
    for layout in (grid, transposed(grid)):
        if found := _year_row(layout):
            return sum(year_in(cell) is not None for cell in layout[found[0]]) > 1
    return any(
        any(map(is_age_heading, row)) and any(map(is_year_heading, row))
        for row in grid[:_ROWS_ABOVE_A_HEADING]
    )


def first_grid(grid: Grid) -> Grid:
    """Without any further grids below or beside it, such as a P-spline's standard errors."""
    found = None if find_long_table(grid) else _year_row(grid)
    if found is None:
        return grid
    top, age_column = found
    years = {index: year for index, cell in enumerate(grid[top]) if (year := year_in(cell))}
    # Another grid starts after a gap. Within one, a repeated label is a mistake, and is left to be refused.
    width = next(
        (index for index in range(min(years), max(years)) if grid[top][index] is None), len(grid[top])
    )
    if next((year for index, year in years.items() if index > width), 0) > years.get(width - 1, 0):
        width = len(grid[top])
    first = next(
        number for number in range(top + 1, len(grid)) if age_in(grid[number][age_column]) is not None
    )
    headings = (
        number
        for number in range(first, len(grid))
        if sum(year_in(cell) is not None for cell in grid[number][:width]) > 1
    )
    return [row[:width] for row in grid[: next(headings, len(grid))]]


def _year_row(grid: Grid) -> tuple[int, int] | None:
    """The row that holds only different years, and the column of ages that goes with it."""
    for number, row in enumerate(grid[:_ROWS_ABOVE_A_HEADING]):
        columns = [index for index, cell in enumerate(row) if isinstance(cell, float)]
        if len(columns) > 3 and row[columns[0]] == 0:
            columns = columns[1:]  # a blank corner that a formula has turned into 0
        years = {year_in(row[index]) for index in columns}
        if not years or None in years or len(years) < min(len(columns), 2):
            continue
        headed = [index for index, cell in enumerate(row) if is_age_heading(cell)]
        for age_column in headed or reversed(range(columns[0])):
            body = [below for below in grid[number + 1 :] if age_in(below[age_column]) is not None]
            widest = max((sum(isinstance(cell, float) for cell in below) for below in body), default=0)
            # One year beside a title is not the heading of a wider grid.
            if widest > 1 and (len(years) > 1 or widest == 2 or headed):
                return number, age_column
    return None


def _surface(
    ages: IntArray, years: IntArray, values: FloatArray, labels: list[Cell], heading: str = ""
) -> Surface:
    first_age, first_year = int(ages.min()), int(years.min())
    grid = np.full((ages.max() - first_age + 1, years.max() - first_year + 1), np.nan)
    grid[ages - first_age, years - first_year] = values
    open_ages = {age_in(label) for label in labels if is_open_age(label)}
    if open_ages - {int(ages.max())}:
        raise wrong_kind(
            "an open age group such as 90+ stands below the last age: give single ages up to it only"
        )
    return Surface(first_age, first_year, grid, bool(open_ages), heading)
