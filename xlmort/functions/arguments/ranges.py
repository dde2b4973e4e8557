"""Arguments that hold a whole table: a range, or the path of a file.

Each reader is imported where it is used, as a call on a published table needs none.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from xlmort.core.errors import XlmortError, quoted, wrong_kind
from xlmort.core.mortality.dates import day_of
from xlmort.functions.handles.stored.makers import PROJECTION, TABLE
from xlmort.functions.handles.stored.recipe import Recipe, recipe_for
from xlmort.functions.runtime import journal
from xlmort.functions.runtime.cells import Caller, as_rows
from xlmort.functions.runtime.kinds import passed_on
from xlmort.functions.runtime.options import Settings, choices_in
from xlmort.sources.described import Facts, warning_facts
from xlmort.sources.formats.cell_dates import SERIAL_ORIGIN
from xlmort.sources.formats.cell_text import Grid, error_text, plain_number, with_numbers
from xlmort.sources.formats.files import FileVersion, locate, looks_like_path, read_file
from xlmort.sources.formats.soa_export_layout import check_scaling, is_export
from xlmort.sources.warning import collecting, warn


@dataclass(frozen=True)
class Source:
    """Exactly one of the first three is set."""

    name: str | None = None
    path: Path | None = None
    cells: Grid | None = None
    serial_origin: int = SERIAL_ORIGIN
    _notes: list[tuple[str, str | float]] = field(default_factory=list)

    @property
    def facts(self) -> Facts:
        """The file's name, time and hash, and what `grid` has noted. They are no part of a handle's key."""
        return (*(self._version.facts if self.path else ()), *self._notes)

    @cached_property
    def _version(self) -> FileVersion:
        assert self.path is not None
        return FileVersion.of(self.path)

    def grid(
        self,
        options: Settings | None = None,
        likely_sheet: Callable[[str], bool] | None = None,
        sheet_option: str = "sheet",
    ) -> Grid:
        """Its cells, narrowed to the rows that the option where picks."""
        options = options or {}
        with collecting() as warned:
            grid = chosen_rows(self._whole_grid(options, likely_sheet, sheet_option), options)
        self._notes.extend(("Rows chosen", str(condition)) for condition in options.get("where") or ())
        if options.get("year"):
            self._notes.append(("Years chosen", str(options["year"])))
        self._notes.extend(warning_facts(warned))
        for text in warned:
            warn(text)
        return grid

    def _whole_grid(
        self, options: Settings, likely_sheet: Callable[[str], bool] | None, sheet_option: str
    ) -> Grid:
        if self.path is not None:
            journal.note_file(self._version)
            try:
                return read_file(self.path, options.get(sheet_option), decimal_mark(options), likely_sheet)
            except XlmortError as error:
                # The reader of files knows of one option for a sheet only.
                reason = error.reason.replace("the option sheet ", f"the option {sheet_option} ")
                raise XlmortError(error.code, reason) from None
        if self.cells is None:
            raise wrong_kind(
                f"{quoted(self.name)} is not a range or a file: give cells, or a path with its extension"
            )
        if options.get(sheet_option) is not None:
            raise wrong_kind(f"option {sheet_option} applies only to a file: leave it out for a range")
        return with_numbers(self.cells, decimal_mark(options))


def chosen_rows(grid: Grid, options: Settings) -> Grid:
    """Every reader's grid passes through here first."""
    from xlmort.sources.grids.eurostat import with_keys_unpacked, with_plain_ages
    from xlmort.sources.grids.long_tables import rows_where

    unpacked = with_keys_unpacked(grid, decimal_mark(options))
    return with_plain_ages(rows_where(unpacked, options.get("where") or ()))


def decimal_mark(options: Settings) -> str | None:
    return {"point": ".", "comma": ","}.get(options.get("decimal") or "")


def read_source(name: str, value: Any, caller: Caller, keeps_errors: bool = False) -> Source:
    """With `keeps_errors`, an error cell becomes its text, so that only its own row fails."""
    from xlmort.sources.formats.spreadsheets import as_cell

    rows = as_rows(value)
    if len(rows) == len(rows[0]) == 1:
        only = rows[0][0]
        if isinstance(only, XlmortError):
            raise passed_on(name, only)
        if only is None:
            raise wrong_kind(f"{name} is empty: point at the table's cells")
        if isinstance(only, PurePath) or (isinstance(only, str) and looks_like_path(only)):
            return Source(path=locate(str(only), caller.folder))
        return Source(name=f"{only:.15g}" if type(only) is float else str(only))
    for row in rows:
        if not set(map(type, row)) <= {float, str, type(None)} or math.inf in row or -math.inf in row:
            for error in (cell for cell in row if isinstance(cell, XlmortError) and not keeps_errors):
                raise passed_on(name, error)
            row[:] = (
                error_text(cell.code) if isinstance(cell, XlmortError) else as_cell(cell) for cell in row
            )
    return Source(cells=rows, serial_origin=caller.serial_origin)


def holds_a_table(value: Any) -> bool:
    """Whether a basis argument is ages and rates, as opposed to a range of names."""
    if isinstance(value, str | float | int) or not hasattr(value, "__len__"):
        return False
    if isinstance(value, np.ndarray | list) and len(value) and isinstance(value[0], str):
        return False  # a list of names
    rows = as_rows(value)
    numbers = len(rows[0]) > 1 and sum(
        type(c) is float or (isinstance(c, str) and plain_number(c) is not None) for row in rows for c in row
    )
    return numbers > 1


def table_recipe(grid: Grid, options: Settings, file_facts: Facts = ()) -> Recipe:
    from xlmort.sources.published.soa_exports import read_export
    from xlmort.sources.readers.table_grid import TableChoices, read_table

    check_scaling(grid, options.get("per"))
    with collecting() as warned:
        read = read_export if is_export(grid) else read_table
        given = read(grid, choices_in(options, TableChoices))
    base_date = options.get("base_date")
    settings = {
        "first_age": given.first_age,
        "kind": given.kind,
        "per": given.per,
        "select": given.select,
        "close": options.get("close"),
        "open_age": given.open_group and given.open_group.age,
        "open_rate": given.open_group and given.open_group.central_rate,
        "base_date": None if base_date is None else day_of(base_date, None).isoformat(),
    }
    ages = given.first_age + np.flatnonzero(~np.isnan(given.values).all(axis=1))
    if not len(ages):
        raise wrong_kind("the table's column of rates is blank: point at the column of death rates")
    title = options.get("name") or ("Select table" if given.select else "Table")
    spans = {} if given.spans is None else {"spans": given.spans}
    return recipe_for(
        TABLE,
        f"{title} {ages[0]}-{ages[-1]}",
        settings,
        given.reading + file_facts + warning_facts(warned),
        values=given.values,
        **spans,
    )


def projection_recipe(grid: Grid, options: Settings, file_facts: Facts = ()) -> Recipe:
    from xlmort.sources.readers.projection_grid import read_projection

    check_scaling(grid, options["per"])
    with collecting() as warned:
        given = read_projection(
            grid, options["column"], options["sex"], options["kind"], options["per"], options["year"]
        )
    settings = {
        "first_age": given.first_age,
        "first_year": given.first_year,
        "ends_open": given.ends_open,
        "kind": given.kind,
        "per": given.per,
        "central": given.is_central or None,
        "runs_on": given.runs_on or None,
        "by_age_alone": given.by_age_alone or None,
        "extend": options["extend"] or "none",
        "limiting_age": options["limiting_age"],
        "natural_timing": options["natural_timing"],
    }
    ages, years = given.values.shape
    period = "" if given.by_age_alone else f"{given.first_year}-{given.first_year + years - 1}"
    title = options["name"] or given.kind.capitalize()
    label = f"{title} {given.first_age}-{given.first_age + ages - 1} {period}"
    return recipe_for(
        PROJECTION, label, settings, given.reading + file_facts + warning_facts(warned), values=given.values
    )
