"""A user's projection, from factors, improvements or death rates by age and year."""

import re

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.life.projection import AGES, HORIZON, Projection, from_improvements
from xlmort.sources.cell_text import Grid
from xlmort.sources.surface_grid import Surface, find_long_table, read_wide

KINDS = ("factors", "improvements", "rates")
EXTENSIONS = ("none", "ages", "years", "both")

_OPEN_ENDED = re.compile(r"(?:\u2264|<=)\s*(\d{1,2})|(\d{4})\+")
# No real factor is this large, so a grid of them is in per cent.
_LARGEST_FACTOR = 5
_LARGEST_IMPROVEMENT = 0.5


def read_projection(grid: Grid, column: str | None) -> Surface:
    # The SOA's scales label their first row "up to 20", and their last column "2034+".
    grid = [
        [float(match[1] or match[2]) if (match := _OPEN_ENDED.fullmatch(str(cell))) else cell for cell in row]
        for row in grid
    ]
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
    earliest = np.array([row[~np.isnan(row)][0] for row in values if not np.isnan(row).all()])
    if (earliest > 0.25).all() and (earliest <= 1).all() and np.nanmin(values) < earliest.max():
        return "factors"
    raise wrong_kind(
        "the figures are not clearly reduction factors: give the option kind=factors, kind=improvements "
        "or kind=rates"
    )


def evident_scale(surface: Surface) -> float:
    return 100.0 if np.nanmedian(surface.values) > _LARGEST_FACTOR else 1.0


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
    first = given[:, 0][~np.isnan(given[:, 0])]
    has_base = kind == "rates" or (len(first) > 0 and (first == 1).all())
    return Projection(
        surface.first_year, read_only(values), surface.first_year if has_base else None, kind == "factors"
    )


def _check_values(surface: Surface, values: FloatArray, kind: str) -> None:
    if kind == "improvements":
        wrong, fix = abs(values) > _LARGEST_IMPROVEMENT, "write 1.5% as 0.015, or give the option per=100"
    else:
        largest = 1 if kind == "rates" else _LARGEST_FACTOR * 20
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
