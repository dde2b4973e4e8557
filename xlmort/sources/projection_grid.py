"""A user's projection, from factors, improvements or death rates by age and year."""

import re

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.life.projection import AGES, HORIZON, Projection, from_improvements
from xlmort.sources.cell_text import Grid, age_in
from xlmort.sources.labelled_rows import check_consecutive, find_body
from xlmort.sources.surface_grid import Surface, find_long_table, read_wide

KINDS = ("factors", "improvements", "rates")
EXTENSIONS = ("none", "ages", "years", "both")

_OPEN_ENDED = re.compile(r"(?:\u2264|<=)\s*(\d{1,2})|(\d{4})\+")
# No real factor is this large, so a grid of them is in per cent.
_LARGEST_FACTOR = 5
_LARGEST_IMPROVEMENT = 0.5
_LARGEST_INITIAL_RATE = 0.2
_BY_YEAR_OF_BIRTH = re.compile("cohort (mortality rates|qx)|years? of birth", re.IGNORECASE)


def read_projection(grid: Grid, column: str | None) -> Surface:
    # The SOA's scales label their first row "up to 20", and their last column "2034+".
    grid = [
        [float(match[1] or match[2]) if (match := _OPEN_ENDED.fullmatch(str(cell))) else cell for cell in row]
        for row in grid
    ]
    if any(isinstance(cell, str) and _BY_YEAR_OF_BIRTH.match(cell) for row in grid[:10] for cell in row):
        raise wrong_kind("the figures are by year of birth, not calendar year: use the sheet of period rates")
    table = find_long_table(grid)
    if table is None:
        surface = read_wide(grid, allow_gaps=True)
    else:
        surface = table.surface(table.body.choose(table.value_columns, column, "column"), allow_gaps=True)
    if np.isnan(surface.values).all():
        raise wrong_kind("the projection holds no figures: include them in the range")
    return surface


def evident_kind(surface: Surface) -> str:
    """Only factors are recognised: other figures, misread as factors, would still give numbers."""
    values = surface.values / evident_scale(surface)
    earliest = _earliest(values)
    if _base_column(values) is not None or (
        (earliest > 0.25).all() and (earliest <= 1).all() and np.nanmin(values) < earliest.max()
    ):
        return "factors"
    raise wrong_kind(
        "the figures are not clearly reduction factors: give the option kind=factors, kind=improvements "
        "or kind=rates"
    )


def evident_scale(surface: Surface) -> float:
    for scale in (1.0, 100.0):
        if _base_column(surface.values / scale) is not None:
            return scale
    return 100.0 if np.median(_earliest(surface.values)) > _LARGEST_FACTOR else 1.0


def _base_column(values: FloatArray) -> int | None:
    """The first in which every factor is 1."""
    is_base = ((values == 1) | np.isnan(values)).all(axis=0) & (values == 1).any(axis=0)
    return int(np.argmax(is_base)) if is_base.any() else None


def _earliest(values: FloatArray) -> FloatArray:
    return np.array([row[~np.isnan(row)][0] for row in values if not np.isnan(row).all()])


def read_initial_rates(grid: Grid) -> FloatArray:
    """Rows of age, age-period rate and cohort rate, in order of age."""
    body = find_body(grid, 0, age_in, None)
    columns = [body.numbers(index) for index in range(1, len(grid[0])) if body.holds_numbers(index)]
    ages = [age_in(cell) or 0 for cell in body.column(0)]
    check_consecutive("age", ages, allow_gaps=True)
    if len(columns) not in (1, 2) or not (abs(np.array(columns)) <= _LARGEST_INITIAL_RATE).all():
        raise wrong_kind(
            "initial needs ages, then one or two full columns of rates such as 0.015: check the range"
        )
    return np.column_stack([ages, *columns, np.zeros(len(ages))])[np.argsort(ages), :3]


def build_projection(surface: Surface, kind: str, per: float, extend: str) -> Projection:
    given = surface.values / per
    _check_values(surface, given, kind)
    rows = AGES - surface.first_age
    values = given[np.clip(rows, 0, len(given) - 1)]
    if extend not in ("ages", "both"):
        values[(rows < 0) | ((rows >= len(given)) & (not surface.ends_open))] = np.nan
    later = HORIZON + 1 - surface.first_year - values.shape[1] if extend in ("years", "both") else 0
    if kind == "improvements":
        base_year = surface.first_year - 1
        return from_improvements(base_year, np.pad(values, ((0, 0), (0, later)), mode="edge"), base_year)
    if later and values.shape[1] > 1:
        yearly = np.clip(
            values[:, -1:] / values[:, -2:-1], 1 - _LARGEST_IMPROVEMENT, 1 + _LARGEST_IMPROVEMENT
        )
        values = np.hstack([values, values[:, -1:] * yearly ** np.arange(1, later + 1)])
    base = 0 if kind == "rates" else _base_column(given)
    return Projection(
        surface.first_year,
        read_only(values),
        None if base is None else surface.first_year + base,
        kind == "factors",
    )


def _check_values(surface: Surface, values: FloatArray, kind: str) -> None:
    if kind == "improvements":
        wrong, fix = abs(values) > _LARGEST_IMPROVEMENT, "write 1.5% as 0.015, or give the option per=100"
    else:
        # Before its base year, or where mortality worsens for centuries, a factor can be large.
        largest = 1 if kind == "rates" else _LARGEST_FACTOR * 20 if _base_column(values) is None else 10**9
        wrong, fix = (
            (values < 1e-30) | (values > largest),
            f"{kind} lie above 0 and up to {largest}; see the option per",
        )
    rows, columns = np.nonzero(wrong)
    if len(rows):
        raise out_of_range(
            f"the projection holds {surface.values[rows[0], columns[0]]:g} at age "
            f"{surface.first_age + rows[0]} in {surface.first_year + columns[0]}: {fix}"
        )
