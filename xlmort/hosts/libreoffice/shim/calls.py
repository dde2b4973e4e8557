"""The add-in's functions, each of which is answered from memory or by the child process."""

from __future__ import annotations

import json
import os
import subprocess
import threading
import time
from pathlib import Path
from typing import Any, Callable

import uno
import unohelper
from org.xlmort import XFunctions

from .command_line import has_windows, own_command_line
from .errors import error_value, plain
from .questions import QUESTIONS
from .status_bar import Warnings

SERVICE = "org.xlmort.Functions"

_SAME_CALCULATION = 0.2  # seconds between calls
_ROWS_REMEMBERED = 200
_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
_HAS_WINDOWS = has_windows(own_command_line())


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
                _warnings.note(document, reply.get("warnings", []))
                return reply
            try:
                message = {"answer": QUESTIONS[reply["question"]](document, *reply["about"])}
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
_warnings = Warnings(_memory.is_calculating)


def _calculated(
    name: str, document: Any, arguments: tuple[Any, ...], calculation: int | None = None
) -> tuple[Any, list[Any]]:
    """The result and, if the calculation is named, any answers to the calls that should come next."""
    try:
        if name == "MORT_WHY":
            at = arguments[0].RangeAddress
            size = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
            arguments = (arguments[0].Spreadsheet.Name, at.StartRow + 1, at.StartColumn + 1, *size)
        request: dict[str, Any] = {"function": name, "arguments": [plain(each) for each in arguments]}
        request.update(_memory.about(document), calculation=calculation, has_windows=_HAS_WINDOWS)
        reply = _child.ask(request, document)
    except Exception as error:
        failure = f"xlmort could not run Python ({error}): run xlmort doctor"
        return ((failure if name == "MORT_WHY" else error_value("#VALUE!"),),), []
    rows = tuple(
        tuple(error_value(cell["error"]) if isinstance(cell, dict) else cell for cell in row)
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
