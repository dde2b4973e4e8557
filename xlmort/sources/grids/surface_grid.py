"""Figures by age and year, read from a grid laid out wide or long, either way round."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import quoted, wrong_kind
from xlmort.core.mortality.periods import Period, check_no_overlap, picked
from xlmort.sources.formats.cell_text import Cell, Grid, band_in, first_age_in, is_open_age, period_in, shown
from xlmort.sources.grids.age_rows import check_ages_are_years
from xlmort.sources.grids.heading_meaning import Meaning
from xlmort.sources.grids.labelled_rows import (
    Body,
    check_consecutive,
    find_body,
    first_filled,
    text_of,
    transposed,
)
from xlmort.sources.grids.long_tables import check_one_table, no_such_year
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.quantities import ISSUE_AGE, heads, heads_ages, heads_years

_ROWS_ABOVE_A_HEADING = 60
_SAMPLED_ROWS = 1000
# R writes X1961, the SOA's scales end in 2034+, and the HMD gives 1959- and 1959+ where borders changed.
_MARKED_YEAR = re.compile(r"[XYxy]?(\d{4})\s*([-+*]|and (?:later|after|beyond)|onwards?)?")


@dataclass(frozen=True, eq=False)
class Surface:
    first_age: int
    periods: list[Period]  # of the columns, in order. Most often each is a single year
    values: FloatArray  # age x period, with NaN where none was given; a band's figure is at each of its ages
    ends_open: bool  # whether the last age is a group such as 110+

    @property
    def is_pooled(self) -> bool:
        return any(period.width > 1 for period in self.periods)


@dataclass(frozen=True, eq=False)
class Layout:
    """A surface, and where in its grid it was found."""

    surface: Surface
    body: Body
    labels: list[int]  # the column of ages, and then any column of years
    columns: list[int]  # of figures
    bands: dict[int, int]  # the width of each row, by its first age
    runs_on: bool = False  # whether the last year is one such as 2034+

    def __post_init__(self) -> None:
        heading = self.body.headings.own[self.labels[0]]
        check_ages_are_years(heading)
        if heads(heading, ISSUE_AGE):
            raise wrong_kind(f"{quoted(heading)} is not the age in each year: give attained ages, headed age")

    @property
    def heading(self) -> Meaning:
        """What is said over the figures."""
        return self.body.headings.meaning(self.columns[0])


@dataclass(frozen=True)
class LongTable:
    """A row for each age and year."""

    body: Body
    age_column: int
    year_column: int

    @property
    def value_columns(self) -> list[int]:
        body = self.body
        return [
            index
            for index in range(body.width)
            if index not in (self.age_column, self.year_column)
            and body.holds_numbers(index)
            and not (index == 0 and body.counts_rows(index))
        ]

    def layout(self, column: int, allow_gaps: bool, year: Period | None) -> Layout:
        # The population just before a change of borders gives way to the one just after it.
        body = self.body.keeping(
            [not shown(cell).endswith("-") for cell in self.body.column(self.year_column)]
        )
        years = [_year(cell) for cell in body.column(self.year_column)]
        if None in years:
            row = years.index(None)
            raise wrong_kind(
                f'row {body.row_numbers[row]} has the year "{shown(body.rows[row][self.year_column])}": give '
                "years or periods, such as 2005 or 2005-2009"
            )
        wanted = _wanted(filter(None, years), year)
        body = body.keeping([each in wanted for each in years])
        check_one_table(body, {"age": self.age_column, "in": self.year_column})
        labels = body.column(self.age_column)
        ages = np.array([first_age_in(cell) for cell in labels])
        periods = sorted(wanted)
        place_of = {period: place for place, period in enumerate(periods)}
        places = np.array([place_of[each] for each in years if each in place_of])
        distinct, counts = np.unique(places * 1000 + ages, return_counts=True)
        if (counts > 1).any():
            place, age = divmod(int(distinct[counts > 1][0]), 1000)
            raise wrong_kind(
                f"age {age} in {periods[place]} appears more than once: give it once, or choose one sex"
            )
        surface, bands = surface_of(
            ages, periods, places, body.numbers(column), list(set(labels)), allow_gaps
        )
        return Layout(surface, body, [self.age_column, self.year_column], [column], bands)


class _YearRow(NamedTuple):
    """Where a wide grid has its years, and its ages."""

    number: int
    age_column: int


def find_long_table(grid: Grid) -> LongTable | None:
    if found := _headed_long_table(grid):
        return found
    if len(grid) < _ROWS_ABOVE_A_HEADING and (found := _headed_long_table(transposed(grid))):
        return replace(found, body=replace(found.body, runs_across=True))
    if is_wide(grid):
        return None
    filled = [index for index in range(min(len(grid[0]), 20)) if any(row[index] is not None for row in grid)]
    for age_column, year_column in (filled[:2], filled[1::-1]) if len(filled) > 2 else ():
        if any(first_age_in(row[age_column]) is not None and period_in(row[year_column]) for row in grid):
            body = find_body(grid, age_column, first_age_in, None)
            if says(heading := body.headings.own[year_column], Mark.BIRTH):
                raise wrong_kind(
                    f"the years under {quoted(heading)} are years of birth: give calendar years, headed year"
                )
            return LongTable(body, age_column, year_column)
    return None


def read_wide(grid: Grid, allow_gaps: bool, year: Period | None) -> Layout:
    layout = grid if _year_row(grid) else transposed(grid)
    found = _year_row(layout)
    if found is None:
        raise wrong_kind(
            "no ages and years were found: give a grid with ages down the side and years along the top, or "
            "columns headed age and year"
        )
    number, age_column = found
    body = replace(find_body(layout, age_column, first_age_in, number), runs_across=layout is not grid)
    body = body.with_indicator([age_column])
    if layout is not grid:
        # The titles run along the top whichever way the figures do.
        body = replace(body, notes="\n".join([body.notes, *map(text_of, grid[:age_column])]))
    columns = _years_by_column(layout[number])
    for index in range(min(columns), body.width):
        heading = shown(layout[number][index])
        is_stray = index not in columns and index != age_column and body.holds_numbers(index)
        if is_stray and (heading[:1].isdigit() or not heading):
            raise wrong_kind(
                f'figures stand under the heading "{heading}": give each column a year or a period, such as '
                "2005 or 2005-2009"
            )
    check_one_table(body, {"age": age_column})
    labels = body.column(age_column)
    ages = [first_age_in(cell) or 0 for cell in labels]
    check_consecutive("age", ages, allow_gaps=True)
    wanted = _wanted(columns.values(), year)
    columns = {index: period for index, period in columns.items() if period in wanted}
    [(commonest, repeats)] = Counter(columns.values()).most_common(1)
    if repeats > 1:
        raise wrong_kind(f"year {commonest} appears more than once: give each year once, and only one table")
    values = np.column_stack([body.numbers(index) for index in columns])
    periods = sorted(wanted)
    places = np.array([periods.index(period) for period in columns.values()])
    surface, bands = surface_of(np.array(ages)[:, None], periods, places, values, labels, allow_gaps)
    last = layout[number][max(columns, key=columns.__getitem__)]
    runs_on = isinstance(last, str) and not last[-1].isdigit() and last[-1] not in "-*"
    return Layout(surface, body, [age_column], list(columns), bands, runs_on)


def is_wide(grid: Grid) -> bool:
    return bool(_year_row(grid) or _year_row(transposed(grid)))


def has_years(grid: Grid) -> bool:
    """Whether it is laid out by age and year, as a projection is and a table is not."""
    for layout in (grid, transposed(grid)):
        if found := _year_row(layout):
            return sum(_year(cell) is not None for cell in layout[found.number]) > 1
    table = _headed_long_table(grid)
    return table is not None and len(set(table.body.column(table.age_column))) < len(table.body.rows)


def first_grid(grid: Grid) -> Grid:
    """Without any further grids below or beside it, such as a P-spline's standard errors."""
    found = None if find_long_table(grid) else _year_row(grid)
    if found is None:
        return grid
    top, age_column = found
    years = {index: period.first_year for index, period in _years_by_column(grid[top]).items()}
    # Another grid starts after a gap. Within one, a repeated label is a mistake, and is left to be refused.
    gaps = (index for index in range(min(years), max(years)) if grid[top][index] is None)
    width = next(gaps, len(grid[top]))
    year_after_the_gap = next((year for index, year in years.items() if index > width), 0)
    if year_after_the_gap > years.get(width - 1, 0):
        width = len(grid[top])
    first = next(
        number for number in range(top + 1, len(grid)) if first_age_in(grid[number][age_column]) is not None
    )
    headings = (
        number
        for number in range(first, len(grid))
        if sum(_year(cell) is not None for cell in grid[number][:width]) > 1
    )
    return [row[:width] for row in grid[: next(headings, len(grid))]]


def _year(cell: Cell) -> Period | None:
    match = _MARKED_YEAR.fullmatch(cell) if isinstance(cell, str) else None
    return period_in(float(match[1]) if match else cell)


def _years_by_column(row: list[Cell]) -> dict[int, Period]:
    return {index: period for index, cell in enumerate(row) if (period := _year(cell))}


def _wanted(held: Iterable[Period], year: Period | None) -> set[Period]:
    periods = set(held)
    wanted = periods if year is None else picked(periods, year)
    if not wanted:
        raise no_such_year(year, periods)
    return wanted


def _headed_long_table(grid: Grid) -> LongTable | None:
    for number, row in enumerate(grid[:_ROWS_ABOVE_A_HEADING]):
        if str not in set(map(type, row)):
            continue
        age = next((index for index, cell in enumerate(row) if heads_ages(cell)), None)
        if age is None:
            continue
        # A wide grid may have "Year" written above its row of years, so years must stand below the heading.
        for year in (index for index, cell in enumerate(row) if heads_years(cell)):
            if any(
                _year(below[year]) for below in grid[number + 1 :] if first_age_in(below[age]) is not None
            ):
                return LongTable(
                    find_body(grid, age, first_age_in, number).with_indicator([age, year]), age, year
                )
    return None


def _year_row(grid: Grid) -> _YearRow | None:
    """The row that holds only different years, and the column of ages that goes with it."""
    for number, row in enumerate(grid[:_ROWS_ABOVE_A_HEADING]):
        columns = [index for index, cell in enumerate(row) if isinstance(cell, float) or _year(cell)]
        if len(columns) > 3 and row[columns[0]] == 0:
            columns = columns[1:]  # a blank corner that a formula has turned into 0
        years = {_year(row[index]) for index in columns}
        if not years or None in years or len(years) < min(len(columns), 2):
            continue
        headed = [index for index, cell in enumerate(row) if heads_ages(cell)]
        for age_column in (headed or range(columns[0])[::-1])[:_ROWS_ABOVE_A_HEADING]:
            sampled = first_filled(grid[number + 1 :], _SAMPLED_ROWS)
            body = [below for below in sampled if first_age_in(below[age_column]) is not None]
            widest = max((len(below) - below.count(None) for below in body), default=0)
            # One year beside a title is not the heading of a wider grid.
            if widest > 1 and (len(years) > 1 or widest == 2 or headed):
                return _YearRow(number, age_column)
    return None


def surface_of(
    ages: IntArray,
    periods: list[Period],
    places: IntArray,
    values: FloatArray,
    labels: Sequence[Cell],
    allow_gaps: bool,
) -> tuple[Surface, dict[int, int]]:
    """`places` gives each value's place among the `periods`. With `allow_gaps`, they may overlap too."""
    if not allow_gaps:
        check_no_overlap(periods)
        check_consecutive("year", (year for first, last in periods for year in range(first, last + 1)))
    bands = sorted({band for label in labels if (band := band_in(label))})
    covered = [age for start, width in bands for age in range(start, start + width)]
    if len(set(covered)) < len(covered):
        overlap = next(age for age in covered if covered.count(age) > 1)
        raise wrong_kind(
            f"the age bands overlap at {overlap}: give each age once, and leave out totals such as 55-89"
        )
    check_consecutive("age", covered, allow_gaps)
    first_age = covered[0]
    grid = np.full((covered[-1] - first_age + 1, len(periods)), np.nan)
    grid[ages - first_age, places] = values
    for start, width in bands:
        grid[start - first_age :][:width] = grid[start - first_age]
    open_ages = {first_age_in(label) for label in labels if is_open_age(label)}
    if open_ages - {covered[-1]}:
        raise wrong_kind(
            "an open age group such as 90+ stands below the last age: give single ages up to it only"
        )
    return Surface(first_age, periods, grid, bool(open_ages)), dict(bands)
