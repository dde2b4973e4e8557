"""A table with a heading over each column and a row for each person, such as a scheme's members."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, unrepeated
from xlmort.core.errors import XlmortError, listed, wrong_kind
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.names import squeeze
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_text import Cell, Grid, age_in, is_open_age, shown
from xlmort.sources.grids.headings import Headings
from xlmort.sources.grids.labelled_rows import (
    HEADING_ROWS,
    heading_rows,
    is_blank,
    not_a_number,
    reading,
    text_of,
)
from xlmort.sources.grids.quantities import SUMMARY
from xlmort.sources.grids.record_headings import IDENTIFIERS, Column, Form, check_units, columns_of
from xlmort.sources.grids.words import words_in

# Numbers, with NaN for a blank; or any cells.
Cells = FloatArray | list[Cell]

_SAMPLED_ROWS = 1000
_NO_ROWS = "the table has headings and no rows: give at least one"


class CodedCells(list[Cell]):
    """A column whose different cells are known already, with each row's place among them."""

    def __init__(self, cells: list[Cell], codes: IntArray) -> None:
        super().__init__(
            cells * len(codes) if len(cells) == 1 else np.array(cells, dtype=object)[codes].tolist()
        )
        places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
        self.coded = list(places), np.array([places[cell] for cell in cells], dtype=np.int64)[codes]


@dataclass(eq=False)
class Records:
    """Reading a column never raises. It notes each row's first fault in `faults`, so all can be shown."""

    columns: dict[str, Cells]
    headings: dict[str, Column]
    row_numbers: IntArray
    reading: Facts
    faults: dict[int, str] = field(default_factory=dict)
    _codes: dict[str, tuple[list[Cell], IntArray]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def titles(self) -> dict[str, str]:
        return {name: column.title for name, column in self.headings.items()}

    @cached_property
    def blanks(self) -> FloatArray:
        return np.broadcast_to(np.nan, len(self))

    def refuse(self, wrong: BoolArray, reason: str | Callable[[int], str]) -> None:
        for row in np.flatnonzero(wrong).tolist():
            if row not in self.faults:
                self.faults[row] = reason if isinstance(reason, str) else reason(row)

    def coded(self, name: str) -> tuple[list[Cell], IntArray]:
        """The column's different cells, and each row's place among them."""
        if name not in self._codes:
            self._codes[name] = self._coded(name)
        return self._codes[name]

    def _coded(self, name: str) -> tuple[list[Cell], IntArray]:
        column = self.columns.get(name)
        if column is None:
            return [None], np.zeros(len(self), dtype=np.int64)
        if isinstance(column, CodedCells):
            return column.coded
        if isinstance(column, np.ndarray):
            values, codes = np.unique(column, return_inverse=True)
            return [None if value != value else value for value in values.tolist()], codes
        places = {cell: place for place, cell in enumerate(dict.fromkeys(column))}
        if len(places) == 1:
            return list(places), np.zeros(len(self), dtype=np.int64)
        return list(places), np.fromiter(map(places.__getitem__, column), np.int64, len(self))

    def converted(self, name: str, convert: Callable[[Cell], float | str | XlmortError]) -> FloatArray:
        """NaN for a blank. `convert` gives a number, or what is wrong with the cell."""
        if name not in self.columns:
            return self.blanks
        cells, codes = self.coded(name)
        results = [np.nan if cell is None else convert(cell) for cell in cells]
        reasons = [each.reason if isinstance(each, XlmortError) else each for each in results]
        self.refuse(
            np.array([isinstance(each, str) for each in reasons])[codes],
            lambda row: f"{name} {reasons[codes[row]]}",
        )
        return np.array([each if isinstance(each, float) else np.nan for each in results])[codes]

    def numbers(self, name: str, low: float, high: float, fix: str = "") -> FloatArray:
        """NaN for a blank."""
        column = self.columns.get(name)
        if column is None:
            return self.blanks
        if isinstance(column, np.ndarray) or not any(isinstance(cell, str) for cell in column):
            values = np.array(column, dtype=float)
        else:
            values = self.converted(
                name, lambda cell: cell if isinstance(cell, float) else f"is {not_a_number(str(cell))}"
            )
        return self.within(name, values, low, high, fix)

    def ages(self, name: str) -> FloatArray:
        """As numbers, or as labels such as "65 years" and Y65. NaN for a blank."""
        column = self.columns.get(name)
        if isinstance(column, list):
            texts = (cell for cell in set(column) if isinstance(cell, str) and not is_open_age(cell))
            whole: dict[Cell, Cell] = {
                text: float(age) for text in texts if (age := age_in(text)) is not None
            }
            if whole:
                self.columns[name] = list(map(whole.get, column, column))
                self._codes.pop(name, None)
        return self.numbers(name, 0, MAX_AGE)

    def within(self, name: str, values: FloatArray, low: float, high: float, fix: str = "") -> FloatArray:
        wrong = (values < low) | (values > high)
        self.refuse(
            wrong,
            lambda row: f"{name} is {values[row]:g}: give {fix or f'a number from {low:g} to {high:g}'}",
        )
        return np.where(wrong, np.nan, values) if wrong.any() else values

    def required(
        self, name: str, values: NDArray[Any], needed: BoolArray | bool = True, fix: str = "fill it in"
    ) -> None:
        if np.any(needed) and np.isnan(unrepeated(values)).any():
            self.refuse(np.isnan(values) & needed, f"{name} is blank: {fix}")

    @property
    def labelled_by(self) -> str | None:
        """The first column that says who a row is about."""
        return next((name for name in self.columns if name in IDENTIFIERS), None)

    def label(self, row: int) -> Cell:
        cell = self.columns[self.labelled_by][row] if self.labelled_by else None
        return None if cell != cell else cell

    def rows_called(self, text: str) -> IntArray:
        """By an id, or else a name, or else a row's number, which may be written "row 5"."""
        wanted = squeeze(text)
        for name in IDENTIFIERS:
            cells, codes = self.coded(name)
            matches = np.array([cell is not None and squeeze(shown(cell)) == wanted for cell in cells])
            if matches.any():
                return np.flatnonzero(matches[codes])
        # Among numbered members, a bare number that is nobody's id must not quietly pick a row.
        number = wanted.removeprefix("row") if wanted.startswith("row") or not self.labelled_by else ""
        return np.flatnonzero(self.row_numbers == (int(number) if number.isdecimal() else 0))

    def fault(self, row: int) -> XlmortError:
        label = self.label(row)
        return wrong_kind(
            f"row {self.row_numbers[row]}{f' ({shown(label)[:30]})' if label is not None else ''}: "
            f"{self.faults[row]}"
        )

    def raise_any_fault(self, hint: str = "") -> None:
        if self.faults:
            rows = sorted(self.faults)
            others = listed((self.row_numbers[row] for row in rows[1:]), 4)
            raise wrong_kind(
                self.fault(rows[0]).reason + (f". Also bad: row {others}{hint}" if others else "")
            )


def records_in_columns(columns: Mapping[str, Cells], form: Form) -> Records:
    """From columns that are already apart, as a DataFrame's are. The headings count as row 1."""
    titles = list(columns)
    cells = list(columns.values())
    headings = Headings(titles, titles)
    firsts = (column[:_SAMPLED_ROWS] for column in cells)
    samples = [set(each if isinstance(each, list) else each.tolist()) for each in firsts]
    found = columns_of(headings, form, samples.__getitem__)
    if not len(cells[0]):
        raise wrong_kind(_NO_ROWS)
    used = [column.index for column in found.values()]
    unused = [index for index in range(len(titles)) if index not in used]
    return Records(
        columns={name: cells[column.index] for name, column in found.items()},
        headings=found,
        row_numbers=np.arange(2, len(cells[0]) + 2),
        reading=reading(headings, heading_rows=[1], rows=[], skipped=[], used=used, unused=unused),
    )


def records_in(grid: Grid, form: Form) -> Records:
    main_row = _main_heading_row(grid, form)
    has_row_of_units = main_row + 1 < len(grid) and _continues_headings(grid[main_row + 1])
    heads = heading_rows(grid, main_row, main_row + 1 + has_row_of_units)
    headings = Headings.of([grid[number] for number in heads], len(grid[0]))
    first = heads[-1] + 1
    # A note has a row to itself.
    full_rows = (row for row in islice(grid, first, None) if row.count(None) < len(row) - 1)
    sampled = list(islice(full_rows, _SAMPLED_ROWS))
    found = columns_of(
        headings, form, lambda index: {row[index] for row in sampled}, list(map(shown, grid[main_row]))
    )

    filled = [number for number in range(first, len(grid)) if not is_blank(grid[number])]
    repeated_headings = {number for number in filled if grid[number] == grid[main_row]}
    dropped = _totals_and_notes(grid, filled, form, found) | repeated_headings
    numbers = [number for number in filled if number not in dropped] if dropped else filled
    if not numbers:
        raise wrong_kind(_NO_ROWS)
    skipped = [number for number in sorted({*range(heads[0]), *dropped}) if not is_blank(grid[number])]
    check_units(text_of(grid[number]) for number in skipped)

    rows = [grid[number] for number in numbers]
    row_numbers = np.array(numbers) + 1
    used = sorted(column.index for column in found.values())
    return Records(
        columns={name: list(map(itemgetter(column.index), rows)) for name, column in found.items()},
        headings=found,
        row_numbers=row_numbers,
        reading=reading(
            headings,
            heading_rows=[number + 1 for number in heads],
            rows=row_numbers,
            skipped=[number + 1 for number in skipped],
            used=used,
            unused=[index for index, title in enumerate(headings.titles) if title and index not in used],
        ),
    )


def _main_heading_row(grid: Grid, form: Form) -> int:
    """The first that names the most fields. Below one with all that are needed come people."""
    best = most_named = 0
    for number, row in enumerate(grid[:HEADING_ROWS]):
        named = len(form.fields_named_in(row[:HEADING_ROWS]))
        if named > most_named:
            best = number
            most_named = named
        elif number > best and form.is_headed_by(grid[best][:HEADING_ROWS]):
            break
    return best


def _continues_headings(row: list[Cell]) -> bool:
    """A second row of headings holds only remarks in brackets, or units. Anything else may be a person."""
    cells = [cell for cell in row if cell is not None]
    return bool(cells) and all(
        isinstance(cell, str) and re.fullmatch(r"[(\[].*[)\]]|[£€$%].{0,8}|years|p\.?a\.?", cell)
        for cell in cells
    )


@lru_cache(maxsize=1024)
def _is_total(cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and len(cell) > 2
        and bool(SUMMARY.of_heading(cell) or words_in(cell)[:1] == ["total"])
    )


def _totals_and_notes(grid: Grid, numbers: list[int], form: Form, found: Mapping[str, Column]) -> set[int]:
    """Among the rows that lack what identifies a person: totals anywhere, and notes after the last person."""
    money = next((names for names in form.needed if form.summed in names), (form.summed,))
    key, *others = (
        found[name].index for names in form.needed for name in names if name in found and name not in money
    )
    sparse = [
        number
        for number in numbers
        if (row := grid[number])[key] is None
        or (others and all(row[index] is None for index in others))
        or _is_total(row[key])
    ]
    doubtful = set(sparse)
    last = next((number for number in reversed(numbers) if number not in doubtful), -1)
    # With no column to total, only a row that says so is one.
    summed = next((found[name].index for name in money if name in found), key)
    amounts = (grid[number][summed] for number in numbers if number not in doubtful)
    total = sum(amount for amount in amounts if isinstance(amount, float)) if sparse else 0.0

    def is_total_or_note(number: int) -> bool:
        cells = [cell for cell in grid[number] if cell is not None]
        if any(map(_is_total, cells)):
            return True
        if number < last or last < 0:
            return False
        if all(isinstance(cell, float) for cell in cells):
            return isinstance(amount := grid[number][summed], float) and abs(amount - total) <= 1e-6 * total
        return all(isinstance(cell, str) for cell in cells) and (
            any(map(is_blank, grid[last : min(number, last + HEADING_ROWS)]))
            or ":" in shown(cells[0])
            or len(words_in(cells[0])) > 3
        )

    return set(filter(is_total_or_note, sparse))
