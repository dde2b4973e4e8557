"""A sheet of an xlsx, xlsb, xls or ods file, as a grid.

calamine reads the cells. It is trusted with neither of two things, which a module for each format supplies.
The file is measured first, as one stray cell far from the rest would fill the memory. And error cells are
found apart, as calamine gives them as blanks, which would pass for values left to their defaults.
"""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Protocol

from xlmort.core.errors import XlmortError, listed, quoted, wrong_kind
from xlmort.core.names import squeeze
from xlmort.sources.formats.cell_text import Cell, Grid, error_text, with_numbers
from xlmort.sources.formats.limits import MAX_UNPACKED_BYTES, check_bytes, check_extent
from xlmort.sources.formats.workbooks.ods import OdsSurvey
from xlmort.sources.formats.workbooks.parts import CHUNK_BYTES, ErrorCell, SheetName
from xlmort.sources.formats.workbooks.xls import XlsSurvey
from xlmort.sources.formats.workbooks.xlsb import XlsbSurvey
from xlmort.sources.formats.workbooks.xlsx import XlsxSurvey

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _COMPOUND_FILE)

_NOTES = re.compile(
    r"notes?|readme.*|contents|cover(sheet)?|info(rmation)?|termsandconditions|methodology|notation"
)


class _Survey(Protocol):
    """Making one refuses a file that is too large."""

    def error_cells(self, sheet: SheetName) -> Iterable[ErrorCell]: ...


class Spreadsheet:
    def __init__(self, content: bytes, name: str) -> None:
        from python_calamine import CalamineWorkbook

        self._name = name
        with self._reading():
            self._survey = _survey(content, name)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @cached_property
    def tables(self) -> list[str]:
        """The sheets that could hold a table: not notes, and not those with no numbers."""
        names = self._book.sheet_names
        names = [each for each in names if not _NOTES.fullmatch(squeeze(each))] or names
        if len(names) == 1:
            return names
        return list(filter(self._holds_numbers, names)) or names[:1]

    def _holds_numbers(self, sheet: str) -> bool:
        return any(isinstance(cell, float) for row in self.grid(sheet, None) for cell in row)

    def chosen(self, sheet: str | None, likely: Callable[[str], bool] | None) -> str:
        """The sheet named; or else the only table, or the only one whose name fits `likely`."""
        if sheet is not None:
            names = [each for each in self._book.sheet_names if each == sheet]
            names = names or [each for each in self._book.sheet_names if squeeze(each) == squeeze(sheet)]
        else:
            names = [each for each in self.tables if likely and likely(each)]
            names = names or self.tables
        if len(names) != 1:
            problem = "has several sheets" if sheet is None else f"has no sheet {quoted(sheet)}"
            raise wrong_kind(f"{self._name} {problem}: give the option sheet as one of {listed(self.tables)}")
        return names[0]

    def grid(self, sheet: str, mark: str | None) -> Grid:
        with self._reading():
            rows = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
            errors = list(self._survey.error_cells(SheetName(sheet, self._book.sheet_names.index(sheet))))
        grid: Grid = rows  # type: ignore[assignment]
        _mark_errors(grid, errors)
        for row in grid:
            row[:] = map(as_cell, row)
        return with_numbers(grid, mark)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (XlmortError, KeyboardInterrupt, MemoryError):
            raise
        except BaseException:
            # Damage can raise almost anything, and a panic in calamine is not even an Exception.
            raise wrong_kind(f"{self._name} is damaged or has a password: save an unprotected copy") from None


def _survey(content: bytes, name: str) -> _Survey:
    if not content.startswith(_ZIP):
        return XlsSurvey(content, name)
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked_size = sum(part.file_size for part in archive.infolist())
    check_bytes(f"{name}, unpacked,", unpacked_size, MAX_UNPACKED_BYTES)
    if "xl/workbook.xml" in archive.namelist():
        survey: _Survey = XlsxSurvey(archive, name)
    elif "xl/workbook.bin" in archive.namelist():
        survey = XlsbSurvey(archive, name)
    else:
        survey = OdsSurvey(archive, name)
    for part in archive.infolist():
        # Reading to the end proves that a part is no larger than it claims.
        with archive.open(part) as stream:
            while stream.read(CHUNK_BYTES):
                pass
    return survey


def _mark_errors(grid: Grid, errors: list[ErrorCell]) -> None:
    """The grid grows to hold any that lie beyond its last value."""
    if not errors:
        return
    height = max(len(grid), *(error.row + 1 for error in errors))
    width = max(len(grid[0]) if grid else 0, *(error.column + 1 for error in errors))
    check_extent("the sheet", height, width)
    grid += [[] for _ in range(height - len(grid))]
    for row in grid:
        row += [None] * (width - len(row))
    for error in errors:
        grid[error.row][error.column] = error_text(error.code)


def as_cell(value: object) -> Cell:
    """A date becomes ISO text."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else str(value)
    return str(value.date() if isinstance(value, dt.datetime) else value)
