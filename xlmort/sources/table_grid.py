"""A user's mortality table, read from a grid."""

import datetime as dt
import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import wrong_kind
from xlmort.core.life.table import Table, by_attained_age, make_table, rates_from_survivors
from xlmort.sources.cell_text import Cell, Grid, age_in
from xlmort.sources.labelled_rows import (
    Body,
    check_consecutive,
    find_body,
    heading_key,
    is_age_heading,
    transposed,
)

KINDS = {"q": "death rates", "l": "numbers of survivors", "m": "central death rates"}

_LIFE_TABLE_COLUMN = re.compile(r"([qlmpdeat])\(?x\)?|([qlm])")
_ATTAINED_AGE_COLUMN = re.compile(r"x\+\d+|attainedage")


@dataclass(frozen=True, eq=False)
class TableInput:
    """The figures as given, before any arithmetic."""

    first_age: int
    values: FloatArray  # age x column
    kind: str
    heading: str


def read_table(
    grid: Grid, column: str | None, first_age: int | None, kind: str | None, select: str | None
) -> TableInput:
    if _runs_across(grid):
        grid = transposed(grid)
    if first_age is not None:
        grid = _with_ages(grid, first_age)
    body, age_column = _find_ages(grid)
    ages = [age_in(cell) or 0 for cell in body.column(age_column)]
    check_consecutive("age", ages)
    columns = _value_columns(body, age_column)
    if select is None:
        columns = [_one_column(body, columns, column)]
    elif len(columns) < 2 or column is not None:
        raise wrong_kind(
            "a select table has a column for each select year and then the ultimate: give them all"
        )
    values = np.column_stack([body.numbers(index) for index in columns])[np.argsort(ages)]
    heading = "" if select else body.headings[columns[0]]
    return TableInput(
        min(ages), values, kind or ("q" if select else _kind_of(heading, values[:, 0])), heading
    )


def build_table(
    given: TableInput, per: float, select: str | None, base_date: dt.date | None, close: str | None
) -> Table:
    values = by_attained_age(given.values) if select == "issue" else given.values
    known = np.flatnonzero(~np.isnan(values[:, -1]))
    if not len(known):
        raise wrong_kind("the table's column of ultimate rates is blank: point at the column of death rates")
    ultimate = values[known[0] : known[-1] + 1, -1]
    ends = np.flatnonzero(ultimate == (0 if given.kind == "l" else per))
    gaps = np.flatnonzero(np.isnan(ultimate[: ends[0] if len(ends) else None]))
    if len(gaps):
        raise wrong_kind(
            f"the rate at age {given.first_age + known[0] + gaps[0]} is blank: give every age a rate"
        )
    if given.kind != "q" and select:
        raise wrong_kind("a select table must hold q: convert it, or leave out the option kind")
    if given.kind == "l":
        first_age = given.first_age + int(known[0])
        return make_table(first_age, rates_from_survivors(first_age, ultimate), base_date, close)
    rates = values / per
    if given.kind == "m":
        rates = rates / (1 + abs(rates) / 2)
    return make_table(given.first_age, rates, base_date, close)


def _runs_across(grid: Grid) -> bool:
    """Whether the ages are a row: there are no fractions in it, and it counts up further than any column."""

    def longest_count(lines: Grid) -> int:
        return max(sum(_follows(a, b) for a, b in pairwise(line)) for line in lines)

    if len(grid) == 1:
        return len(grid[0]) > 2
    return len(grid[0]) > max(len(grid), 2) and longest_count(grid) > max(longest_count(transposed(grid)), 1)


def _follows(before: Cell, after: Cell) -> bool:
    age = age_in(before)
    return age is not None and age_in(after) == age + 1


def _with_ages(grid: Grid, first_age: int) -> Grid:
    if any(is_age_heading(cell) for row in grid for cell in row):
        raise wrong_kind("the table has its own column of ages: leave out the option first_age")
    holding = [number for number, row in enumerate(grid) if any(isinstance(cell, float) for cell in row)]
    if not holding:
        raise wrong_kind("the table holds no numbers: point at the column of death rates")
    # A blank first row is a missing rate, not a margin: skipping it would shift every age.
    titles = [number for number in range(holding[0]) if any(cell is not None for cell in grid[number])]
    start = titles[-1] + 1 if titles else 0
    return [
        [float(first_age + number - start) if start <= number <= holding[-1] else None, *row]
        for number, row in enumerate(grid)
    ]


def _find_ages(grid: Grid) -> tuple[Body, int]:
    headed = [
        (number, index)
        for number, row in enumerate(grid)
        for index, cell in enumerate(row)
        if is_age_heading(cell)
    ]
    for number, index in headed:
        if any(age_in(row[index]) is not None for row in grid[number + 1 :]):
            # A heading may stand on two rows, with "age" above "x".
            number = max(row for row, column in headed if column == index and row <= number + 1)
            return find_body(grid, index, age_in, number), index
    for index, cells in enumerate(transposed(grid)):
        numbers = [cell for cell in cells if isinstance(cell, float)]
        if numbers and 2 * sum(age_in(cell) is not None for cell in numbers) > len(numbers):
            return find_body(grid, index, age_in, None), index
    raise wrong_kind(
        "no column holds whole ages: put the ages beside the rates, or give the option first_age"
    )


def _value_columns(body: Body, age_column: int) -> list[int]:
    columns = []
    for index in range(age_column + 1, len(body.headings)):
        if _ATTAINED_AGE_COLUMN.fullmatch(heading_key(body.headings[index])):
            continue
        if is_age_heading(body.headings[index]):
            if body.column(index) != body.column(age_column):
                raise wrong_kind(
                    "two tables with different ages stand side by side: give the range of just one"
                )
        elif body.holds_numbers(index):
            columns.append(index)
    # Rates may also stand to the left of the ages, where whole numbers would only be row numbers or years.
    left = [
        index
        for index in range(age_column)
        if any(isinstance(c, float) and c % 1 for c in body.column(index))
    ]
    if not left + columns and age_column + 1 < len(body.headings):
        body.numbers(age_column + 1)  # says which cell is not a number
    return left + columns


def _one_column(body: Body, columns: list[int], wanted: str | None) -> int:
    symbols = [_symbol(body.headings[index]) for index in columns]
    if wanted is None and all(symbols) and symbols.count("q") == 1:
        return columns[symbols.index("q")]
    return body.choose(columns, wanted, "column (or select, for a select table)")


def _symbol(heading: str) -> str | None:
    match = _LIFE_TABLE_COLUMN.fullmatch(heading_key(heading))
    return (match[1] or match[2]) if match else None


def _kind_of(heading: str, values: FloatArray) -> str:
    symbol = _symbol(heading)
    if symbol in KINDS:
        return symbol
    if symbol:
        raise wrong_kind(
            f"the column is headed {heading}, not q, l or m: give one of those, or the option kind"
        )
    known = values[~np.isnan(values)]
    if len(known) > 2 and (np.diff(known) <= 0).all() and known[0] > known[-1]:
        if known[0] >= 100 or known[0] == 1:
            return "l"
        if known[0] > 0.9:
            raise wrong_kind(
                "the values fall with age, unlike death rates: give q, or the option kind=l for l(x)"
            )
    return "q"
