"""The child process behind the add-in: a line of JSON in, a line of JSON out."""

import json
import os
import sys
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

from xlmort.core.errors import XlmortError, wrong_kind
from xlmort.core.runs import Cancelled, stop_if_cancelled, supervised
from xlmort.functions.runtime import journal
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller, Rows
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.xlsx.addresses import Box
from xlmort.hosts.libreoffice.blanks import Blanks
from xlmort.hosts.libreoffice.document import Document
from xlmort.hosts.libreoffice.read_ahead import ReadAhead
from xlmort.hosts.libreoffice.reasons import Reasons
from xlmort.hosts.libreoffice.stopping import STOPPED, Stoppable
from xlmort.sources.storage import user_library
from xlmort.sources.storage.atomic import write_whole
from xlmort.sources.warning import collecting, warn

# Set by `xlmort recalc --libreoffice`: where to report what was used, and the folder of the real workbook.
REPORT_FILE = "XLMORT_REPORT_FILE"
WORKBOOK_FOLDER = "XLMORT_WORKBOOK_FOLDER"

_DATE_SYSTEMS = {(1899, 12, 30): False, (1904, 1, 1): True}


class Server:
    def __init__(self, source: BinaryIO, sink: BinaryIO) -> None:
        self.source = source
        self.sink = sink
        self.blanks = Blanks()
        self._supervisor = Stoppable(self._ask)
        self._reading_ahead: dict[int, ReadAhead] = {}
        # For each document, the functions whose latest call was stopped.
        self._stopped: dict[str, set[str]] = defaultdict(set)
        self._reported = 0

    def serve(self) -> None:
        with journal.recording() as self.used, supervised(self._supervisor):
            self._until_answered()

    def _until_answered(self) -> Any:
        """Serves calls until the shim answers a question, or closes the pipe."""
        for line in iter(self.source.readline, b""):
            message = json.loads(line)
            if "answer" in message:
                return message["answer"]
            with collecting() as warnings:
                reply = self._reply_unless_stopped(message, warnings)
            for text in warnings:
                warn(text)  # for the report
            self._report()
            # A conversion has no status bar, and the shim's timer for it could crash Calc as it closes.
            if warnings and REPORT_FILE not in os.environ:
                reply["warnings"] = warnings
            self._send(reply)
            self.blanks.call_ended()
        return None

    def _ask(self, question: str, *about: Any) -> Any:
        self._send({"question": question, "about": about})
        return self._until_answered()

    def _send(self, message: dict[str, Any]) -> None:
        self.sink.write(json.dumps(message).encode() + b"\n")
        self.sink.flush()

    def _reply_unless_stopped(self, request: dict[str, Any], warnings: list[str]) -> dict[str, Any]:
        name = request["function"]
        stopped = self._stopped[request["path"]]
        # The shim of an earlier release does not say whether it has windows, and so gets no Stop button.
        with self._supervisor.calling(name, request.get("has_windows", False)), suppress(Cancelled):
            if name != "MORT_WHY":
                stop_if_cancelled()
            reply = self._reply(request, warnings)
            # A reason that was cut short would be wrong, and the formula engine hides that it was.
            stop_if_cancelled()
            stopped.discard(name)
            return reply
        stopped.add(name)
        warnings[:] = [STOPPED.reason]
        return {"rows": _for_calc([[STOPPED.reason if name == "MORT_WHY" else STOPPED]])}

    def _reply(self, request: dict[str, Any], warnings: list[str]) -> dict[str, Any]:
        origin = tuple(request["origin"])
        path = request["path"]
        arguments = request["arguments"]
        function = functions().get(request["function"])
        if function is None or origin not in _DATE_SYSTEMS:
            reason = "the add-in is out of date, or dates count from 1900-01-01: see xlmort doctor"
            return {"rows": _for_calc([[wrong_kind(reason)]])}
        folder = os.environ.get(WORKBOOK_FOLDER) or (path and Path(path).parent)
        caller = Caller(Path(folder) if folder else None, _DATE_SYSTEMS[origin])
        document = Document(self._ask)
        if function.name == "MORT_WHY":
            reasons = Reasons(document, caller, self._stopped[path])
            return {"rows": _for_calc(reasons.why(arguments[0], Box(*arguments[1:])))}

        def calculate(arguments: list[Any]) -> Rows:
            try:
                arguments = self.blanks.restore(function, arguments, document, path)
            except XlmortError as error:
                return [[error]]
            return evaluate(function, [_from_calc(each) for each in arguments], caller)

        def calculate_ahead(arguments: list[Any]) -> float | None:
            """An error or a new warning waits until Calc really makes the call."""
            self.blanks.call_ended()
            with collecting() as warned:
                rows = calculate(arguments)
            return _number_in(rows) if set(warned) <= set(warnings) else None

        rows = calculate(arguments)
        # The shim names the calculation if it will remember answers. That of an earlier release never does.
        calculation = request.get("calculation")
        if calculation is None or _number_in(rows) is None:
            return {"rows": _for_calc(rows)}
        if calculation not in self._reading_ahead:
            self._reading_ahead = {calculation: ReadAhead(document, caller)}
        ahead = self._reading_ahead[calculation].after(function, arguments, calculate_ahead)
        return {"rows": rows, "ahead": ahead}

    def _report(self) -> None:
        size = sum(map(len, (self.used.used, self.used.fitted, self.used.loaded, self.used.warnings)))
        if size != self._reported and (path := os.environ.get(REPORT_FILE)):
            self._reported = size
            write_whole(Path(path), json.dumps(asdict(self.used) | {"facts": {}, "files": {}}).encode())


def _from_calc(value: Any) -> Any:
    if isinstance(value, list):
        rows = [[_from_calc(cell) for cell in row] for row in value]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
    return XlmortError(value["error"], "") if isinstance(value, dict) else value


def _number_in(rows: Rows) -> float | None:
    return rows[0][0] if len(rows) == len(rows[0]) == 1 and type(rows[0][0]) is float else None


def _for_calc(rows: Rows) -> Rows:
    return [[_cell_for_calc(cell) for cell in row] for row in rows]


def _cell_for_calc(cell: Any) -> Any:
    if isinstance(cell, XlmortError):
        return {"error": cell.code}
    # Calc has no type for truth values.
    return float(cell) if isinstance(cell, bool) else cell


if __name__ == "__main__":
    # Anything that a library prints must not get into the conversation.
    pipe = sys.stdout.buffer
    sys.stdout = sys.stderr
    # Looking at the library's folder for every cell would cost a tenth of the cell's time.
    user_library.look_at_most_every(0.25)
    Server(sys.stdin.buffer, pipe).serve()
