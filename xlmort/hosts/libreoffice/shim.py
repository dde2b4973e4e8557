"""Runs inside LibreOffice's own Python, so it uses only the standard library and UNO.

It sends each call as a line of JSON to a child process in xlmort's environment. Before it answers, the
child may ask about the document, and reading a cell may start another call: so both ends are re-entrant.
"""

from __future__ import annotations

import contextlib
import json
import os
import struct
import subprocess
import threading
import time
from pathlib import Path
from typing import Any, Callable

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.sheet.CellFlags import FORMULA
from org.xlmort import XFunctions

SERVICE = "org.xlmort.Functions"

# Calc's numbers for its errors. It takes one as the payload of a NaN.
_ERRORS = {
    "#NULL!": 521,
    "#DIV/0!": 532,
    "#VALUE!": 519,
    "#REF!": 524,
    "#NAME?": 525,
    "#NUM!": 503,
    "#N/A": 0x7FFF,
}
_SAME_CALCULATION = 0.2  # seconds between calls
_ROWS_REMEMBERED = 200
_LOOK_AGAIN_AFTER = 0.5  # seconds
_MOST_LOOKS = 240
_WARNING_SHOWN_FOR = 20  # seconds
_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))


def _error(code: str) -> float:
    return struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_0000 | _ERRORS.get(code, 519)))[0]


def _plain(value: Any) -> Any:
    """An argument as JSON can carry it. An error inside a nested call's result arrives as a NaN."""
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    if value != value:
        number = struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF
        return {"error": next((code for code in _ERRORS if _ERRORS[code] == number), "#VALUE!")}
    return value


class _Later(unohelper.Base, XCallback):  # type: ignore[misc]
    """Runs an action on LibreOffice's main thread, after a delay."""

    def __init__(self, seconds: float, action: Callable[[], None]) -> None:
        self._action = action
        self._timer = threading.Timer(seconds, self._post)
        self._timer.daemon = True
        self._timer.start()

    def cancel(self) -> None:
        self._timer.cancel()

    def _post(self) -> None:
        services = uno.getComponentContext().ServiceManager
        services.createInstance("com.sun.star.awt.AsyncCallback").addCallback(self, None)

    def notify(self, unused: Any) -> None:
        with contextlib.suppress(Exception):  # the document may have been closed
            self._action()


class _StatusBar:
    """Shows a calculation's warnings once it is over, as Calc uses the bar itself until then.

    The text covers the bar's sum and zoom, so it is taken away after a while.
    """

    def __init__(self) -> None:
        self._waiting: dict[str, None] = {}
        self._document: Any = None
        self._indicator: Any = None
        self._next_step: _Later | None = None

    def note(self, document: Any, warnings: list[str]) -> None:
        if not warnings:
            return
        if not self._waiting or document != self._document:
            self._waiting = {}
            self._document = document
            self._then(_LOOK_AGAIN_AFTER, lambda: self._show(_MOST_LOOKS))
        self._waiting.update(dict.fromkeys(warnings))

    def _then(self, seconds: float, action: Callable[[], None]) -> None:
        if self._next_step:
            self._next_step.cancel()
        self._next_step = _Later(seconds, action)

    def _show(self, looks_left: int) -> None:
        warnings = list(self._waiting)
        self._waiting = {}
        # A document that is still loading has no window.
        controller = self._document.CurrentController
        if looks_left and (controller is None or _memory.is_calculating()):
            self._waiting = dict.fromkeys(warnings)
            self._then(_LOOK_AGAIN_AFTER, lambda: self._show(looks_left - (controller is None)))
            return
        self._clear()
        count = f" (1 of {len(warnings)})" if len(warnings) > 1 else ""
        self._indicator = controller.Frame.createStatusIndicator()
        self._indicator.start(f"xlmort warning{count}: {warnings[0]}.", 0)
        self._then(_WARNING_SHOWN_FOR, self._clear)

    def _clear(self) -> None:
        indicator = self._indicator
        self._indicator = None
        if indicator:
            with contextlib.suppress(Exception):  # its window may have been closed
                indicator.end()


_status_bar = _StatusBar()


class _ProgressBar:
    """For a long run. The frame's own indicator would let in keys and clicks in the middle of a formula."""

    def __init__(self) -> None:
        self._factory: Any = None
        self._indicator: Any = None

    def show(self, document: Any, text: str, percent: int) -> None:
        """Empty text takes it away."""
        indicator = self._indicator
        if not text:
            self._indicator = None
            if indicator:
                indicator.end()
            return
        # A document that is still loading has no window.
        if not indicator and document.CurrentController:
            without_events = (document.CurrentController.Frame, True, False)
            factory = uno.getComponentContext().ServiceManager.createInstanceWithArguments(
                "com.sun.star.task.StatusIndicatorFactory", without_events
            )
            self._factory = factory  # The indicator does not keep it alive.
            indicator = self._indicator = factory.createStatusIndicator()
            indicator.start(text, 100)
        if indicator:
            indicator.setValue(percent)


class _Child:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.RLock()

    def ask(self, request: dict[str, Any], document: Any) -> Any:
        """A child that has died is started again, once."""
        with self._lock:
            try:
                return self._converse(request, document)
            except (OSError, ValueError):
                self._stop()
                return self._converse(request, document)

    def _converse(self, message: dict[str, Any], document: Any) -> Any:
        process = self._process = self._process or self._start()
        assert process.stdin and process.stdout
        while True:
            process.stdin.write(json.dumps(message).encode() + b"\n")
            process.stdin.flush()
            reply = json.loads(process.stdout.readline())
            if "rows" in reply:
                _status_bar.note(document, reply.get("warnings", []))
                return reply
            try:
                message = {"answer": _QUESTIONS[reply["question"]](document, *reply["about"])}
            except Exception:  # the child must have an answer, whatever Calc refuses
                message = {"answer": None}

    def _start(self) -> subprocess.Popen[bytes]:
        # LibreOffice points these at its own Python.
        own = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")
        return subprocess.Popen(
            [_SETTINGS["python"], "-E", "-P", "-m", "xlmort.hosts.libreoffice.server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=Path.home(),
            env={name: value for name, value in os.environ.items() if name not in own},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._process = None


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


_QUESTIONS: dict[str, Callable[..., Any]] = {
    "entries": _entries,
    "size": _size,
    "names": _names,
    "values": _values,
    "constants": _constants,
    "formula": _formula,
    "progress": _ProgressBar().show,
}
_child = _Child()


class _Memory:
    """Results within one calculation, during which nothing is typed and no file changes.

    A remembered call loses no warning, as the status bar already has it from this calculation.
    """

    def __init__(self) -> None:
        self._results: dict[Any, Any] = {}
        self._document: Any = None
        self._about_document: dict[str, Any] = {}
        self._calculation = 0
        self._last_call = 0.0

    def is_calculating(self) -> bool:
        return time.monotonic() - self._last_call <= _SAME_CALCULATION

    def result(self, name: str, document: Any, arguments: tuple[Any, ...]) -> Any:
        if not self.is_calculating() or document != self._document:
            self._results = {}
            self._document = document
            self._about_document = {}
            self._calculation += 1
        if name == "MORT_WHY" or any(
            type(each) is tuple and len(each) > _ROWS_REMEMBERED for each in arguments
        ):
            rows, _ = _calculated(name, document, arguments)
        elif (rows := self._results.get((name, arguments))) is None:
            rows, ahead = _calculated(name, document, arguments, self._calculation)
            for positions, values, result in ahead:
                later = list(arguments)
                for index, position in enumerate(positions):
                    later[position] = values[index]
                self._results[name, tuple(later)] = ((result,),)
            # An unknown handle may be made later in this same calculation, so errors are not remembered.
            if len(rows) == 1 and all(cell == cell for cell in rows[0]):
                self._results[name, arguments] = rows
        self._last_call = time.monotonic()
        return rows

    def about(self, document: Any) -> dict[str, Any]:
        """Its path and the origin of its dates. Asking Calc for them in every cell would be slow."""
        if not self._about_document:
            origin = document.NullDate
            url = getattr(document, "URL", "")
            self._about_document = {
                "path": uno.fileUrlToSystemPath(url) if url.startswith("file:") else "",
                "origin": [origin.Year, origin.Month, origin.Day],
            }
        return self._about_document


_memory = _Memory()


def _calculated(
    name: str, document: Any, arguments: tuple[Any, ...], calculation: int | None = None
) -> tuple[Any, list[Any]]:
    """The result and, if the calculation is named, any answers to the calls that should come next."""
    try:
        if name == "MORT_WHY":
            at = arguments[0].RangeAddress
            size = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
            arguments = (arguments[0].Spreadsheet.Name, at.StartRow + 1, at.StartColumn + 1, *size)
        request: dict[str, Any] = {"function": name, "arguments": [_plain(each) for each in arguments]}
        request.update(_memory.about(document), calculation=calculation)
        reply = _child.ask(request, document)
    except Exception as error:
        failure = f"xlmort could not run Python ({error}): run xlmort doctor"
        return ((failure if name == "MORT_WHY" else _error("#VALUE!"),),), []
    rows = tuple(
        tuple(_error(cell["error"]) if isinstance(cell, dict) else cell for cell in row)
        for row in reply["rows"]
    )
    return rows, reply.get("ahead", [])


def _method(name: str) -> Callable[..., Any]:
    return lambda self, document, *arguments: _memory.result(name, document, arguments)


class Functions(unohelper.Base, XFunctions):  # type: ignore[misc]
    def __init__(self, context: Any) -> None:
        self.context = context


for _name, _method_name in _SETTINGS["methods"].items():
    setattr(Functions, _method_name, _method(_name))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, (SERVICE, "com.sun.star.sheet.AddIn"))
