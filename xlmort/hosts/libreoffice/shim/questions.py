"""What the child may ask in the middle of a call."""

from __future__ import annotations

from typing import Any, Callable

from com.sun.star.sheet.CellFlags import FORMULA

from .errors import STOPPED
from .status_bar import ProgressBar


def _used_area(sheet: Any) -> Any:
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    return sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)


def _entries(document: Any) -> dict[str, Any]:
    """What is typed in every cell. Reading it calculates nothing."""
    return {sheet.Name: _used_area(sheet).getFormulaArray() for sheet in document.Sheets}


def _size(document: Any) -> int:
    """How many cells `_entries` would give."""
    ends = [_used_area(sheet).RangeAddress for sheet in document.Sheets]
    return sum((end.EndRow + 1) * (end.EndColumn + 1) for end in ends)


def _names(document: Any) -> list[tuple[str | None, str, str]]:
    scopes = [(None, document.NamedRanges), *((sheet.Name, sheet.NamedRanges) for sheet in document.Sheets)]
    return [
        (scope, name, names.getByName(name).Content) for scope, names in scopes for name in names.ElementNames
    ]


def _block(document: Any, sheet: str, row: int, column: int, height: int, width: int) -> Any:
    return document.Sheets.getByName(sheet).getCellRangeByPosition(
        column - 1, row - 1, column + width - 2, row + height - 2
    )


def _values(document: Any, *place: Any) -> Any:
    """A block's values: "" for a blank, and None for an error."""
    return _block(document, *place).getDataArray()


def _constants(document: Any, *place: Any) -> Any:
    """The same, but None if the block holds a formula, so that reading it never calculates one."""
    block = _block(document, *place)
    return None if block.queryContentCells(FORMULA).Count else block.getDataArray()


def _formula(document: Any, sheet: str, row: int, column: int) -> tuple[str, int, int]:
    """The formula that fills a cell, and how far down and across its result the cell lies."""
    page = document.Sheets.getByName(sheet)
    cell = page.getCellByPosition(column - 1, row - 1)
    if not cell.Formula.startswith("{"):
        return cell.Formula, 0, 0
    cursor = page.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    top = cursor.RangeAddress.StartRow
    left = cursor.RangeAddress.StartColumn
    return page.getCellByPosition(left, top).Formula, row - 1 - top, column - 1 - left


def _was_stopped(document: Any, sheet: str, row: int, column: int) -> bool:
    return document.Sheets.getByName(sheet).getCellByPosition(column - 1, row - 1).getError() == STOPPED


QUESTIONS: dict[str, Callable[..., Any]] = {
    "entries": _entries,
    "size": _size,
    "names": _names,
    "values": _values,
    "constants": _constants,
    "formula": _formula,
    "was_stopped": _was_stopped,
    "progress": ProgressBar().show,
}
