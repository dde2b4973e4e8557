"""Two small tables that describe a scheme: its tranches' terms, and its rates of leaving service."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import listed, out_of_range, quoted, wrong_kind
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.names import NUMBER, as_percent, from_percent, squeeze
from xlmort.core.pensions.decrements import Cause
from xlmort.core.pensions.rules import Adjustment, TrancheTerms
from xlmort.core.valuation.finance.increase_rules import Rule, parse_rule
from xlmort.sources.formats.cell_text import Cell, Grid, shown
from xlmort.sources.grids.long_tables import Condition
from xlmort.sources.grids.phrases import Phrases, run_together
from xlmort.sources.grids.record_headings import is_left_out

ON_BIRTHDAY = "retirement on birthday"
SALARY_SCALE = "salary scale"
DECREMENT_COLUMNS = ("age", *(cause.value for cause in Cause), ON_BIRTHDAY, SALARY_SCALE)
TRANCHE_COLUMNS = (
    "tranche",
    "increases",
    "revaluation",
    "retirement age",
    "female retirement age",
    "spouse fraction",
    "guarantee",
    "early retirement",
    "late retirement",
    "kind",
    "amount at",
    "increases before",
)
_OTHER_SPELLINGS = {
    "retirement age": "nra|normalretirementage",
    "increases": "increase",
    "spouse fraction": "spousesfraction",
}
_FIXED = "fixed"
_MOST_TRANCHES = 30


def rows_under_headings(
    grid: Grid, known: Sequence[str], conditions: Sequence[Condition]
) -> list[dict[str, Cell]]:
    """Without blank cells.

    The first of `known` is required. Any other heading is refused, unless it starts with # or is one that the
    rows were chosen by.
    """
    names = Phrases({name: f"{run_together(name)}|{_OTHER_SPELLINGS.get(name, '(?!)')}" for name in known})
    rows = [row for row in grid if any(cell is not None for cell in row)]
    headings: list[str | None] = []
    for column, cell in enumerate(rows[0] if rows else ()):
        # A per cent sign would change what the figures mean.
        name = None if "%" in shown(cell) else names.of_label(cell)
        only_chose_the_rows = name is None and any(each.is_about(cell) for each in conditions)
        is_unused = (
            only_chose_the_rows or is_left_out(shown(cell)) or all(row[column] is None for row in rows)
        )
        if not is_unused and (name not in known or name in headings):
            problem = "is there twice" if name in known else "is not something that xlmort models"
            raise wrong_kind(f"the heading {quoted(shown(cell), 30)} {problem}: use {listed(known)}")
        headings.append(None if is_unused else name)
    if known[0] not in headings or len(rows) < 2:
        raise wrong_kind(f"the table needs a row of headings, with one headed {known[0]}, and a row beneath")
    table: list[dict[str, Cell]] = [
        {name: cell for name, cell in zip(headings, row, strict=True) if name and cell is not None}
        for row in rows[1:]
    ]
    if any(known[0] not in row for row in table):
        raise wrong_kind(f"a row has no {known[0]}: fill it in, or remove the row")
    return table


def tranche_terms(
    rows: Sequence[Mapping[str, Any]], fixed_rates: Sequence[Sequence[float]]
) -> tuple[TrancheTerms, ...]:
    tranches = tuple(_terms(row, tuple((int(year), rate) for year, rate in fixed_rates)) for row in rows)
    if len({squeeze(each.name) for each in tranches}) < len(tranches) or len(tranches) > _MOST_TRANCHES:
        raise wrong_kind(
            f"give each tranche one row and a name of its own, and no more than {_MOST_TRANCHES}"
        )
    return tranches


def _terms(row: Mapping[str, Any], fixed_rates: tuple[tuple[int, float], ...]) -> TrancheTerms:
    name = shown(row["tranche"])

    def label(column: str) -> str:
        return f"{column} of tranche {quoted(name, 30)}"

    def rule(column: str) -> Rule | None:
        cell = row.get(column)
        return (
            None
            if cell is None
            else parse_rule(label(column), cell if isinstance(cell, str) else as_percent(cell))
        )

    def number(column: str, low: float, high: float) -> float | None:
        cell = row.get(column)
        if cell is not None and not (isinstance(cell, float | int) and low <= cell <= high):
            raise out_of_range(
                f"{label(column)} is {quoted(shown(cell))}: give a number from {low:g} to {high:g}"
            )
        return None if cell is None else float(cell)

    def is_second(column: str, usual: str, other: str) -> bool:
        word = squeeze(shown(row.get(column, usual)))
        if word not in (usual, other.lower()):
            raise wrong_kind(
                f"{label(column)} is {quoted(word)}, which xlmort does not model: give {usual} or {other}"
            )
        return word != usual

    is_fixed = squeeze(shown(row.get("revaluation"))) == _FIXED
    if is_fixed and not fixed_rates:
        raise wrong_kind(
            f"{label('revaluation')} is fixed: give the option fixed_rates, or the one rate itself"
        )
    early, late = (row.get(column) for column in ("early retirement", "late retirement"))
    return TrancheTerms(
        name,
        increases=rule("increases"),
        revaluation=Rule(margin=fixed_rates[-1][1]) if is_fixed else rule("revaluation"),
        retirement_age=number("retirement age", 16, MAX_AGE),
        female_retirement_age=number("female retirement age", 16, MAX_AGE),
        spouse_fraction=number("spouse fraction", 0, 1),
        guarantee=number("guarantee", 0, 50),
        early_retirement=None
        if early is None
        else read_adjustment(label("early retirement"), early, is_early=True),
        late_retirement=None
        if late is None
        else read_adjustment(label("late retirement"), late, is_early=False),
        is_gmp=is_second("kind", "pension", "GMP"),
        fixed_rates=fixed_rates if is_fixed else (),
        is_at_leaving=is_second("amount at", "today", "leaving"),
        increases_before=rule("increases before"),
    )


def pairs_in(name: str, text: str, example: str) -> list[tuple[float, float]]:
    """From text such as "1:0.96, 5:80%", in order."""
    found = [re.fullmatch(rf"\s*({NUMBER})\s*:\s*({NUMBER})\s*(%?)\s*", item) for item in text.split(",")]
    pairs = [(float(each[1]), from_percent(each[2]) if each[3] else float(each[2])) for each in found if each]
    if len(pairs) < len(found) or (np.diff([key for key, _ in pairs]) <= 0).any():
        raise wrong_kind(f'{name} is {quoted(text)}: write it like "{example}", in order')
    return pairs


def read_adjustment(name: str, cell: Cell, is_early: bool) -> Adjustment:
    """A rate a year, or factors by the years early or late."""
    example = "1:0.96, 5:0.8" if is_early else "1:1.06, 5:1.35"
    if isinstance(cell, str) and re.fullmatch(rf"{NUMBER}\s*%", cell.strip()):
        cell = from_percent(cell.strip().rstrip("% "))
    if isinstance(cell, str) and ":" not in cell and re.fullmatch(NUMBER, cell.strip()):
        cell = float(cell)
    if isinstance(cell, float | int):
        if not 0 <= cell <= 0.25:
            raise out_of_range(
                f'{name} is {cell:g}: give the change a year, such as 4%, or factors such as "{example}"'
            )
        return Adjustment(1 - cell if is_early else 1 + cell)
    points = {0.0: 1.0} | dict(pairs_in(name, shown(cell), example))
    low, high = (0, 1) if is_early else (1, 10)
    if points[0.0] != 1 or not all(
        0 <= years <= 50 and low <= factor <= high for years, factor in points.items()
    ):
        raise out_of_range(f'{name} is {quoted(cell)}: give years and their factors, such as "{example}"')
    return Adjustment(years=tuple(points), factors=tuple(points.values()))


def decrement_columns(grid: Grid, conditions: Sequence[Condition], are_forces: bool) -> dict[str, FloatArray]:
    """A value for each age. A blank rate is nil."""
    rows = rows_under_headings(grid, DECREMENT_COLUMNS, conditions)
    columns = {}
    for name in (name for name in DECREMENT_COLUMNS if any(name in row for row in rows)):
        cells = [row.get(name, None if name == SALARY_SCALE else 0.0) for row in rows]
        high = {"age": MAX_AGE, SALARY_SCALE: 1e9}.get(name, 10 if are_forces and name != ON_BIRTHDAY else 1)
        low = 1e-9 if name == SALARY_SCALE else 0
        for row, cell in zip(rows, cells, strict=True):
            if not (isinstance(cell, float) and low <= cell <= high):
                wanted = (
                    "a figure above 0 at every age" if name == SALARY_SCALE else f"a number from 0 to {high}"
                )
                raise out_of_range(
                    f"{name} at age {shown(row['age'])} is {quoted(shown(cell))}: give {wanted}"
                )
        columns[name] = np.array(cells, dtype=float)
    ages = columns["age"]
    if ages[0] % 1 or (np.diff(ages) != 1).any():
        raise wrong_kind("the ages must be whole and rise by one: give a row for every age")
    return columns
