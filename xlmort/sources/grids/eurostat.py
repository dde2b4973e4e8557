"""Eurostat's packed keys, flags and codes for ages and terms, turned into what any other table would hold."""

import re

from xlmort.sources.formats.cell_text import (
    Cell,
    Grid,
    age_in,
    is_figure,
    period_in,
    shown,
    with_numbers,
    year_in,
)
from xlmort.sources.grids.quantities import heads_ages
from xlmort.sources.warning import warn

# In "sex,age,geo\time", the keys of each row come before the backslash, and what runs across comes after.
_PACKED_HEADING = re.compile(r"(?P<keys>\w+(?:,\w+)*)\\\w+")
# The flags are letters such as p for provisional. A colon stands for a missing figure.
_FLAGGED = re.compile(r"(?P<figure>[-+\d.,]*\d(?:[eE][-+]?\d+)?) [bcdefinprsuz]{1,4}|: ?@?[a-zA-Z]{1,4}")
_AGE_CODE = re.compile(r"Y\d+|Y_LT\d+")
_AND_OVER = "Y_GE"
_OPEN_GROUP = "Y_OPEN"
_UNKNOWN_AGE = "UNK"
_ALL_AGES = "TOTAL"
_TOP_ROWS = 20
_CURVE_KEYS = {"yld_curv", "maturity"}
_TERM_CODE = re.compile(r"(?P<unit>[YM])(?P<count>\d+)")
# DEATHRATE is the central rate, which "death rate" in a heading need not be. The curves are the European
# Central Bank's, which it compounds continuously.
_INDICATORS = {"DEATHRATE": "mx", "SPOT_RT": "spot, continuous", "INS_FWD": "instantaneous forward"}


def in_words(label: str) -> str:
    """What an indicator's code stands for. Any other label comes back as it is."""
    return _INDICATORS.get(label, label)


def with_keys_unpacked(grid: Grid, mark: str | None) -> Grid:
    """With a column for each key, and no flags. Any other grid comes back as it is."""
    for top, row in enumerate(grid[:_TOP_ROWS]):
        packed = _PACKED_HEADING.fullmatch(row[0]) if isinstance(row[0], str) else None
        if packed and "," in packed["keys"]:
            keys = packed["keys"].split(",")
            flagged = list(range(len(keys), len(keys) + len(row) - 1))
            return _without_flags(_unpacked(grid, top, keys), top, flagged, mark or ".")
        years = [index for index, cell in enumerate(row) if period_in(cell)]
        if years and (packed or any(map(heads_ages, row))):
            return _without_flags(grid, top, years, mark)
    return grid


def with_plain_ages(grid: Grid) -> Grid:
    """Each country's ages end in their own way, so this is for rows that have been narrowed to one."""
    for top, row in enumerate(grid[:_TOP_ROWS]):
        for column in (index for index, cell in enumerate(row) if heads_ages(cell)):
            labels = (below[column] for below in grid[top + 1 :] if below[column] is not None)
            first_label = next(labels, None)
            # Ages that are numbers are no codes, and need not all be looked at.
            texts = map(shown, {first_label, *labels}) if isinstance(first_label, str) else ()
            if any(map(_AGE_CODE.fullmatch, texts)):
                return _with_plain_ages(grid, top, column)
    return grid


def with_plain_terms(grid: Grid) -> Grid:
    """For the euro area's yield curves. Any other grid comes back as it is."""
    if not any(set(row) >= _CURVE_KEYS for row in grid[:_TOP_ROWS]):
        return grid

    def plain(cell: Cell) -> Cell:
        term = _TERM_CODE.fullmatch(cell) if isinstance(cell, str) else None
        return f"{term['count']}{term['unit']}" if term else cell

    return [list(map(plain, row)) for row in grid]


def _unpacked(grid: Grid, top: int, keys: list[str]) -> Grid:
    def cells_of(packed: Cell) -> list[Cell]:
        parts = shown(packed).split(",")
        return list(parts) if len(parts) == len(keys) else [packed, *[None] * (len(keys) - 1)]

    rows = [[*cells_of(row[0]), *row[1:]] for row in grid]
    rows[top][: len(keys)] = keys
    return rows


def _without_flags(grid: Grid, top: int, columns: list[int], mark: str | None) -> Grid:
    texts = {cell for row in grid[top + 1 :] for index in columns if isinstance(cell := row[index], str)}
    flagged = list(filter(None, map(_FLAGGED.fullmatch, texts)))
    if not flagged:
        return grid
    [figures] = with_numbers([[match["figure"] for match in flagged]], mark, usual_mark=None)
    plain: dict[Cell, Cell] = {match.string: figure for match, figure in zip(flagged, figures, strict=True)}
    return [[plain.get(cell, cell) for cell in row] for row in grid]


def _with_plain_ages(grid: Grid, top: int, column: int) -> Grid:
    rows = [row for row in grid[top + 1 :] if row[column] is not None]
    # A column of years holds figures even on a row whose value is missing.
    measures = [
        index
        for index in range(len(grid[top]))
        if index != column
        and any(is_figure(row[index]) for row in rows)
        and not all(year_in(row[index]) for row in rows)
    ]
    filled = [row for row in rows if any(row[index] is not None for index in measures)]
    single_ages = [age_in(row[column]) for row in filled if _AGE_CODE.fullmatch(shown(row[column]))]
    last_age = max(filter(None, single_ages), default=0)
    open_age = f"{_AND_OVER}{last_age + 1}"
    # Where a year's single ages stop sooner, its open group is a wider one.
    stop_sooner = {
        index
        for index in measures
        if sum(row[column] == _OPEN_GROUP and row[index] is not None for row in filled)
        > sum(row[column] == f"Y{last_age}" and row[index] is not None for row in filled)
    }
    blank: list[Cell] = [None] * len(grid[top])

    def plain(row: list[Cell]) -> list[Cell]:
        label = shown(row[column])
        age = age_in(row[column])
        figures = [row[index] for index in measures if row[index] is not None]
        if label == _OPEN_GROUP and figures:
            kept = [None if index in stop_sooner else cell for index, cell in enumerate(row)]
            return [*kept[:column], open_age, *kept[column + 1 :]]
        if label == _UNKNOWN_AGE and any(figures):
            warn("The figures for unknown ages (UNK) are left out: share them among the ages if they matter")
        is_subtotal = label.startswith(_AND_OVER) and age is not None and age <= last_age
        is_past_the_end = age is not None and age > last_age and not figures
        return (
            blank
            if label in (_ALL_AGES, _UNKNOWN_AGE, _OPEN_GROUP) or is_subtotal or is_past_the_end
            else row
        )

    return grid[: top + 1] + [plain(row) for row in grid[top + 1 :]]
