"""An argument that is a table of people: a range, a file, or in Python a DataFrame or a dict of columns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import IntArray
from xlmort.core.errors import wrong_kind
from xlmort.functions.arguments.ranges import Source, decimal_mark, read_source
from xlmort.functions.runtime.cells import Caller, as_value
from xlmort.functions.runtime.options import Settings
from xlmort.sources.formats.cell_dates import SERIAL_ORIGIN
from xlmort.sources.formats.cell_text import Cell, Grid, with_numbers
from xlmort.sources.formats.spreadsheets import as_cell
from xlmort.sources.grids.labelled_rows import HEADING_ROWS
from xlmort.sources.grids.long_tables import mask_where
from xlmort.sources.grids.record_headings import Form
from xlmort.sources.grids.records import Cells, CodedCells, Records, records_in, records_in_columns


@dataclass(frozen=True, eq=False)
class RecordSource:
    source: Source | None = None
    columns: Mapping[str, Any] | None = None

    @property
    def serial_origin(self) -> int:
        return self.source.serial_origin if self.source else SERIAL_ORIGIN

    def opened(self, options: Settings) -> tuple[Grid, Callable[[Form], Records]]:
        """The rows that may hold headings, and a way to try any form without reading a file again."""
        if self.source:
            grid = self.source.grid(options)
            return grid[:HEADING_ROWS], partial(records_in, grid)
        return [list(self.columns or {})], partial(self._records_in_columns, options)

    def records(self, options: Settings, form: Form) -> Records:
        _, read_as = self.opened(options)
        return read_as(_knowing_of_where(form, options))

    def _records_in_columns(self, options: Settings, form: Form) -> Records:
        columns = {title: _cells(column, options) for title, column in (self.columns or {}).items()}
        if len({len(column) for column in columns.values()}) != 1:
            raise wrong_kind("the table's columns differ in length: give each a value for every row")
        if not options.get("where"):
            return records_in_columns(columns, form)
        cells = {title: _as_list(column) for title, column in columns.items()}
        kept = mask_where(cells, options["where"])
        records = records_in_columns({title: list(compress(cells[title], kept)) for title in cells}, form)
        return replace(records, row_numbers=np.flatnonzero(kept) + records.row_numbers[0])


def _knowing_of_where(form: Form, options: Settings) -> Form:
    """A column that the rows were chosen by has been used."""
    conditions = options.get("where") or ()
    return replace(
        form, is_used=lambda title: form.is_used(title) or any(each.is_about(title) for each in conditions)
    )


def _as_list(column: Cells) -> list[Cell]:
    return column if isinstance(column, list) else [None if math.isnan(n) else n for n in column.tolist()]


def read_records(name: str, value: Any, caller: Caller) -> RecordSource:
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        columns = {str(title): column for title, column in value.items()}
        if len(columns) < len(list(value)):
            raise wrong_kind(f"{name} has two columns with one heading: rename one")
        return RecordSource(columns=columns)
    return RecordSource(read_source(name, value, caller, keeps_errors=True))


def _cells(column: Any, options: Settings) -> Cells:
    """Each different value is read once."""
    values = np.atleast_1d(np.asarray(column, dtype=None if hasattr(column, "dtype") else object))
    if values.dtype.kind in "fiu":
        return values.astype(float)
    codes, distinct = _factorised(values)
    items = (distinct.astype("datetime64[D]") if values.dtype.kind == "M" else distinct).tolist()
    cells = with_numbers([[as_cell(as_value(item)) for item in items]], decimal_mark(options))[0]
    # A blank has the code -1.
    return CodedCells([*cells, None] if (codes < 0).any() else cells, codes)


def _factorised(values: NDArray[Any]) -> tuple[IntArray, NDArray[Any]]:
    """Each row's place among the different values, and those values in order of appearance."""
    import pandas

    if values.dtype != object:
        return pandas.factorize(values)
    # Repeated text is usually one object, and addresses are many times quicker to tell apart than text.
    objects, addresses = pandas.factorize(np.frombuffer(values.tobytes(), dtype=np.intp), size_hint=16)
    rows = np.empty(len(addresses), dtype=np.int64)
    rows[objects] = np.arange(len(values))
    codes, distinct = pandas.factorize(values[rows])
    return codes[objects], distinct
