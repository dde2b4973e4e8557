"""Arguments that hold a whole table: a range, or the path of a file."""

from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from xlmort.core.errors import XlmortError, wrong_kind
from xlmort.core.life.dates import day_of
from xlmort.functions.cells import Caller, as_rows
from xlmort.functions.handles.makers import PROJECTION, TABLE
from xlmort.functions.handles.recipe import Recipe, recipe_for
from xlmort.functions.kinds import passed_on
from xlmort.functions.options import Settings
from xlmort.sources import projection_grid
from xlmort.sources.cell_text import Grid, plain_number, with_numbers
from xlmort.sources.files import locate, looks_like_path, read_file
from xlmort.sources.table_grid import read_table


@dataclass(frozen=True)
class Source:
    """Exactly one of these is set."""

    name: str | None = None
    path: Path | None = None
    cells: Grid | None = None

    def grid(self, sheet: str | None) -> Grid:
        if self.path is not None:
            return read_file(self.path, sheet)
        if self.cells is None:
            raise wrong_kind(
                f'"{self.name}" is not a range or a file: give cells, or a path with its extension'
            )
        if sheet is not None:
            raise wrong_kind("option sheet applies only to a file: leave it out for a range")
        return self.cells


def read_source(name: str, value: Any, caller: Caller) -> Source:
    rows = as_rows(value)
    for row in rows:
        for cell in row:
            if isinstance(cell, XlmortError):
                raise passed_on(name, cell)
    if len(rows) == len(rows[0]) == 1 and rows[0][0] is not None:
        only = rows[0][0]
        if isinstance(only, PurePath) or (isinstance(only, str) and looks_like_path(only)):
            return Source(path=locate(str(only), caller.folder))
        return Source(name=f"{only:.15g}" if type(only) is float else str(only))
    cells: Grid = [
        [cell if cell is None or type(cell) is float else str(cell) for cell in row] for row in rows
    ]
    if any(type(cell) is float and not np.isfinite(cell) for row in cells for cell in row):
        raise wrong_kind(f"{name} holds an infinite value: correct it, or leave it blank")
    return Source(cells=with_numbers(cells))


def holds_a_table(value: Any) -> bool:
    """Whether a basis argument is ages and rates, as opposed to a range of names."""
    if isinstance(value, str | float | int) or not hasattr(value, "__len__"):
        return False
    rows = as_rows(value)
    numbers = sum(
        type(c) is float or (isinstance(c, str) and plain_number(c) is not None) for row in rows for c in row
    )
    return len(rows[0]) > 1 and numbers > 1


def table_recipe(grid: Grid, options: Settings) -> Recipe:
    given = read_table(
        grid, options.get("column"), options.get("first_age"), options.get("kind"), options.get("select")
    )
    base_date = options.get("base_date")
    settings = {
        "first_age": given.first_age,
        "kind": given.kind,
        "per": options.get("per") or 1.0,
        "select": options.get("select"),
        "close": options.get("close"),
        "base_date": None if base_date is None else day_of(base_date, None).isoformat(),
    }
    ages = given.first_age + np.flatnonzero(~np.isnan(given.values).all(axis=1))
    title = options.get("name") or ("Select table" if settings["select"] else "Table")
    return recipe_for(TABLE, f"{title} {ages[0]}-{ages[-1]}", settings, values=given.values)


def projection_recipe(grid: Grid, options: Settings) -> Recipe:
    surface = projection_grid.read_projection(grid, options["column"])
    kind = options["kind"] or projection_grid.evident_kind(surface)
    settings = {
        "first_age": surface.first_age,
        "first_year": surface.first_year,
        "ends_open": surface.ends_open,
        "kind": kind,
        "per": options["per"] or (projection_grid.evident_scale(surface) if kind == "factors" else 1.0),
        "extend": options["extend"] or "none",
        "limiting_age": options["limiting_age"],
        "natural_timing": options["natural_timing"],
    }
    ages, years = surface.values.shape
    label = (
        f"{options['name'] or kind.capitalize()} {surface.first_age}-{surface.first_age + ages - 1} "
        f"{surface.first_year}-{surface.first_year + years - 1}"
    )
    return recipe_for(PROJECTION, label, settings, values=surface.values)
