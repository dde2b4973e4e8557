"""A long table stacks several tables, told apart by columns of labels. This picks one, before any reader.

The rows that are not wanted are made blank and not removed, so that messages still give the user's own row
numbers.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress, pairwise

from xlmort.core.errors import XlmortError, listed, quoted, wrong_kind
from xlmort.core.mortality.periods import Period
from xlmort.core.names import squeeze
from xlmort.sources.formats.cell_text import (
    Cell,
    Grid,
    band_in,
    is_figure,
    period_in,
    shown,
    with_numbers,
    year_in,
)
from xlmort.sources.grids.labelled_rows import HEADING_ROWS, Body, is_blank
from xlmort.sources.grids.quantities import heads_years
from xlmort.sources.grids.words import without_accents

# A comma divides conditions only where another follows it, so that a value may hold one.
_BETWEEN_CONDITIONS = re.compile(r",(?=[^,:]+:)")
# In a life table's symbols, such as lx and Lx, the case matters.
_SYMBOL = re.compile(r"n?[a-z]\W?[xy]\W?", re.IGNORECASE)
_VALUES_LISTED = 8


@dataclass(frozen=True)
class Condition:
    """A row meets it if the column holds any of the values."""

    column: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.column} is {' or '.join(value or 'blank' for value in self.values)}"

    def cells_among(self, cells: Sequence[Cell]) -> set[Cell]:
        """Those of the column's cells that meet it. A value that is in no row is refused."""
        held = list(dict.fromkeys(cells))
        matched: set[Cell] = set()
        for value in self.values:
            matching = _matching(value, held)
            if not matching:
                values = listed((shown(cell)[:50] for cell in held if cell is not None), _VALUES_LISTED)
                fix = f"give the option where one of {values}" if values else "that column is empty"
                raise wrong_kind(f"no row has {quoted(value)} under {self.column}: {fix}")
            matched.update(matching)
        return matched

    def is_about(self, heading: Cell) -> bool:
        """The word "year" stands for any heading of years, such as "Period"."""
        return self.names(heading) or (_key(self.column) == "year" and heads_years(heading))

    def names(self, heading: Cell) -> bool:
        return heading is not None and _key(shown(heading)) == _key(self.column)


def conditions_in(text: str) -> tuple[Condition, ...]:
    """From text such as "Region:South, Measure:qx". A column that is named twice may hold either value."""
    conditions: dict[str, Condition] = {}
    for part in _BETWEEN_CONDITIONS.split(text):
        column, colon, value = (each.strip().strip('"') for each in part.partition(":"))
        if not (column and colon):
            raise wrong_kind(
                f'option where holds {quoted(part)}: write it like "where=Region:South, Measure:qx"'
            )
        earlier = conditions.get(_key(column), Condition(column, ()))
        conditions[_key(column)] = Condition(earlier.column, (*earlier.values, value))
    return tuple(conditions.values())


def rows_where(grid: Grid, conditions: Sequence[Condition]) -> Grid:
    """Only the rows, or the columns of years, that meet every condition, with the headings and notes."""
    for condition in conditions:
        if (row := _row_of_years(grid, condition)) is not None:
            others = [each for each in conditions if each is not condition]
            return _columns_where(rows_where(grid, others), grid[row], condition)
    if not conditions:
        return grid
    places = [_place_of(grid, condition) for condition in conditions]
    first_row = _first_row_of_figures(grid, max(place.row for place in places) + 1, places[0].column)
    # A note has a row to itself.
    numbers = [n for n in range(first_row, len(grid)) if grid[n].count(None) < len(grid[n]) - 1]
    kept = numbers
    for condition, place in zip(conditions, places, strict=True):
        labels = [grid[number][place.column] for number in numbers]
        _check_filled_down(labels, condition.column)
        wanted = condition.cells_among([grid[number][place.column] for number in kept])
        kept = [number for number in kept if grid[number][place.column] in wanted]
    narrowed = list(grid)
    blank: list[Cell] = [None] * len(grid[0])
    for number in set(numbers).difference(kept):
        narrowed[number] = blank
    return narrowed


def mask_where(columns: Mapping[str, Sequence[Cell]], conditions: Sequence[Condition]) -> list[bool]:
    """Whether each row meets every condition, for columns that are already apart, as a DataFrame's are."""
    titles = list(columns)
    kept = [True] * len(columns[titles[0]])
    for condition in conditions:
        cells = columns[titles[_place_of([list(titles)], condition).column]]
        wanted = condition.cells_among(list(compress(cells, kept)))
        kept = [is_kept and cell in wanted for is_kept, cell in zip(kept, cells, strict=True)]
    return kept


def of_year(body: Body, key_column: int, columns: list[int], year: Period | None) -> tuple[Body, list[int]]:
    """The rows and columns of one year or period, which a column of years or the headings may give."""
    headings = body.headings
    others = (
        index for index in range(body.width) if index != key_column and heads_years(headings.own[index])
    )
    year_column = next((index for index in others if any(map(period_in, body.column(index)))), None)
    if year_column is None:
        held = [headings.meaning(index).years for index in columns] if year else []
        if year is None or year in held:
            return body, list(compress(columns, [each == year for each in held])) or columns
        if year in map(period_in, body.rows[0]):
            return body, columns
    else:
        held = list(map(period_in, body.column(year_column)))
        if year is not None and year in held:
            return body.keeping([each == year for each in held]), columns
        keys_repeat = len(set(body.column(key_column))) < len(body.rows)
        if year is None and not (keys_repeat and len(set(held) - {None}) > 1):
            return body, columns
    raise no_such_year(year, filter(None, held))


def no_such_year(year: Period | None, held: Iterable[Period]) -> XlmortError:
    periods = sorted(set(held))
    if not periods:
        return wrong_kind(f"no column or row is for the year {year}: leave out the option year")
    are_many_years = len(periods) > 1 and all(period.width == 1 for period in periods)
    years = f"{periods[0]} to {periods[-1]}" if are_many_years else listed(periods, _VALUES_LISTED)
    problem = f"no column or row is for the year {year}, as the table" if year else "the table"
    return wrong_kind(f"{problem} holds the years {years}: give the option year as one of them")


def check_one_table(body: Body, keys: Mapping[str, int]) -> None:
    """Refuses rows that repeat in the `keys` columns, if other columns of labels tell them apart.

    Each key is the word that goes before that column's cell in the message, such as "age".
    """
    row_keys = list(zip(*map(body.column, keys.values()), strict=True))
    if not row_keys:
        return
    [(repeated, repeats)] = Counter(row_keys).most_common(1)
    if repeats == 1:
        return
    differences = []
    example = []
    for column in _columns_of_labels(body, list(keys.values()), repeats):
        finer_keys = list(zip(row_keys, body.column(column), strict=True))
        if len(set(finer_keys)) > len(set(row_keys)):
            row_keys = finer_keys
            name = " ".join(body.headings.own[column].split()) or str(column + 1)
            values = [shown(cell)[:50] or "blank" for cell in dict.fromkeys(body.column(column))]
            differences.append(f"{name} ({listed(values, 4)})")
            example.append(f"{name}:{shown(body.rows[0][column])}")
    if differences and not body.runs_across:
        row = " ".join(f"{word} {shown(cell)}" for word, cell in zip(keys, repeated, strict=True))
        raise wrong_kind(
            f"{row} appears more than once, in rows that differ in "
            f'{" and ".join(differences)}: give the option where, as in "where={", ".join(example)}"'
        )


@dataclass(frozen=True)
class _Place:
    row: int
    column: int


def _key(text: str) -> str:
    """A stray full stop after a label must not quietly leave its row out."""
    return squeeze(without_accents(text)).removesuffix(".")


def _matching(value: str, cells: list[Cell]) -> list[Cell]:
    if value in cells and _SYMBOL.fullmatch(value):
        return [value]
    # A code such as 007 has been read as a number, and a blank is asked for by giving no value.
    [[as_read]] = with_numbers([[value]])
    key = _key(value)
    whole = [cell for cell in cells if cell == as_read or (isinstance(cell, str) and _key(cell) == key)]
    if not whole and (period := period_in(as_read)):
        return [cell for cell in cells if period_in(cell) == period]
    # A long label may carry a short code, as in "Number of survivors (lx)" and "nqx - probability of dying".
    coded: list[float | str | None] = [
        cell
        for cell in cells
        if isinstance(cell, str) and (cell.endswith(f"({value})") or cell.startswith(f"{value} - "))
    ]
    return whole or (coded if len(coded) == 1 else [])


def _row_of_years(grid: Grid, condition: Condition) -> int | None:
    """Where a condition is about years, and they run along the top and not down a column."""
    if not heads_years(condition.column):
        return None
    for number, row in enumerate(grid[:HEADING_ROWS]):
        columns = [index for index, cell in enumerate(row) if condition.is_about(cell)]
        if any(period_in(below[index]) for index in columns for below in grid[number + 1 :]):
            return None
    for number, row in enumerate(grid[:HEADING_ROWS]):
        is_a_title = row.count(None) >= len(row) - 1
        if (
            any(map(period_in, row))
            and not is_a_title
            and not any(isinstance(cell, float) and not year_in(cell) for cell in row)
        ):
            return number
    return None


def _columns_where(grid: Grid, headings: list[Cell], condition: Condition) -> Grid:
    wanted = condition.cells_among(list(filter(period_in, headings)))
    is_dropped = [period_in(cell) is not None and cell not in wanted for cell in headings]
    return [
        [None if dropped else cell for cell, dropped in zip(row, is_dropped, strict=True)] for row in grid
    ]


def _place_of(grid: Grid, condition: Condition) -> _Place:
    """The heading of the condition's column. A title may use the same word, but it is on an emptier row."""
    top = grid[:HEADING_ROWS]
    filled = [len(row) - row.count(None) for row in top]
    is_named = any(map(condition.names, chain.from_iterable(top)))
    is_its_heading = condition.names if is_named else condition.is_about
    rows = [number for number, row in enumerate(top) if any(map(is_its_heading, row))]
    if condition.column.isdecimal() and 1 <= int(condition.column) <= len(grid[0]):
        return _above_the_labels(grid, int(condition.column) - 1)
    if not rows:
        texts = [sum(isinstance(cell, str) for cell in row) for row in top]
        headings = [cell for cell in top[texts.index(max(texts))] if isinstance(cell, str)]
        raise wrong_kind(
            f"no column is headed {quoted(condition.column)}: give the option where a column's position, or "
            f"one of the headings {listed(headings, _VALUES_LISTED) or '(there are none)'}"
        )
    row = max(rows, key=filled.__getitem__)
    column, *others = (index for index, cell in enumerate(grid[row]) if is_its_heading(cell))
    if others:
        raise wrong_kind(
            f"several columns are headed {quoted(condition.column)}: give the option where a position, such "
            f"as {column + 1}, in place of that heading"
        )
    return _Place(row, column)


def _above_the_labels(grid: Grid, column: int) -> _Place:
    """For a column given by its position. Its labels start with the first row that holds figures."""
    rows = (number for number, row in enumerate(grid) if row[column] is not None and _holds_figures(row))
    return _Place(next(rows, 0) - 1, column)


def _holds_figures(row: list[Cell]) -> bool:
    """Years alone, beside headings, are headings too."""
    figures = [cell for cell in row if is_figure(cell) or band_in(cell)]
    return bool(figures) and (len(figures) == 1 or not all(map(year_in, figures)))


def _first_row_of_figures(grid: Grid, start: int, column: int) -> int:
    """Further headings, or units, may stand below the heading of a column of labels."""
    for number in range(start, min(start + HEADING_ROWS, len(grid))):
        row = grid[number]
        is_remark = row[column] is None or shown(row[column]).startswith(("(", "["))
        if not is_blank(row) and (_holds_figures(row) or not is_remark):
            return number
    return start


def _check_filled_down(labels: list[Cell], column: str) -> None:
    """A label that is written once, over its group of rows, would pick only the first of them."""
    if not labels or labels[0] is None or labels[-1] is not None:
        return
    are_apart = all(above is None or below is None for above, below in pairwise(labels))
    if are_apart and len(set(labels) - {None}) > 1:
        raise wrong_kind(
            f"{column} seems to be given only on the first row of each group: fill it down, so that the "
            "option where can pick rows by it"
        )


def _columns_of_labels(body: Body, keys: Sequence[int], most_codes: int) -> list[int]:
    """Columns of text, and then those of a few whole numbers, which may be codes."""
    texts = []
    codes = []
    for column in range(body.width):
        cells = set(body.column(column))
        if column in keys or len(cells) == len(body.rows) > most_codes:
            continue
        if any(isinstance(cell, str) and not is_figure(cell) for cell in cells):
            texts.append(column)
        elif len(cells) <= most_codes and all(isinstance(cell, float) and cell % 1 == 0 for cell in cells):
            codes.append(column)
    return texts + codes
