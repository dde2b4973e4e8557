"""What the add-in's VBA asks for, through channel.py. Values are raw both ways.

Add-ins that are already installed call the decorated functions by name through xlwings' CallUDF, so those
keep their names and arguments.
"""

from collections.abc import Callable
from typing import Any

import xlwings

from xlmort.core.errors import XlmortError, unknown
from xlmort.core.runs import Progress, supervised
from xlmort.functions.runtime import journal
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller, Rows
from xlmort.functions.runtime.registry import BROADCAST, functions
from xlmort.functions.runtime.supervision import OnThisComputer
from xlmort.hosts import manual
from xlmort.hosts.excel import self_testing
from xlmort.hosts.excel.file_watch import FileWatch
from xlmort.hosts.excel.markers import marker_for
from xlmort.hosts.excel.values import ERROR_NUMBERS, caller_for, from_com
from xlmort.hosts.status import Status
from xlmort.sources.storage import user_library
from xlmort.sources.storage.settings import shipped_folder

_SMALL_RANGE = 200  # rows or columns


class _StatusBar(OnThisComputer):
    """VBA asks for the text each second. Esc needs nothing here, as VBA then ends Python."""

    text = ""

    def show(self, progress: Progress | None) -> None:
        self.text = str(progress or "")


status_bar = _StatusBar()
_status = Status()
_files = FileWatch()


@xlwings.arg("*request", "raw")
@xlwings.ret("raw")
def calculate(*request: Any) -> Rows:
    name, folder, date_1904, *arguments = request
    if name in functions():
        with journal.recording() as used, supervised(status_bar):
            given = [from_com(each) for each in arguments]
            rows = evaluate(functions()[name], given, caller_for(folder, date_1904))
        _status.note(used.warnings, used.reconstructions)
        _files.note(used.files.values())
    else:
        rows = [[unknown(f"{name} is not in the xlmort that is installed: run xlmort install again")]]
    return [
        [
            marker_for(ERROR_NUMBERS[cell.code], cell.reason) if isinstance(cell, XlmortError) else cell
            for cell in row
        ]
        for row in rows
    ]


def is_quick(name: str, *request: Any) -> bool:
    """Whether it is like a formula that is filled down, which is not worth handing to another thread."""
    function = functions().get(name)
    if function is None or function.slow or function.mode != BROADCAST:
        return False
    return not (function.simulates([]) or any(map(_may_be_much_work, request)))


def _may_be_much_work(argument: Any) -> bool:
    if type(argument) is tuple:
        return len(argument) > _SMALL_RANGE or any(map(_may_be_much_work, argument))
    return type(argument) is str and "scenarios" in argument.lower()


@xlwings.func
def take_status() -> str:
    """For the status bar: what there is to say of the calls since this was last asked."""
    text = _status.text()
    _status.clear()
    return text


@xlwings.func
def template_path(name: str) -> str:
    return str(shipped_folder("workbook-templates") / f"{name}.xlsx")


@xlwings.func
def help_rows() -> list[list[str]]:
    explain = functions()["MORT_HELP"]
    return [row for name in functions() for row in (*evaluate(explain, [name], Caller()), ["", ""])]


def _open_manual() -> str:
    """What to tell the user, if anything. VBA would take an exception to mean that Python had failed."""
    try:
        page = manual.first_page()
    except XlmortError as error:
        return f"Error: {error.reason}"
    return "" if manual.open_in_browser(page) else f"No browser would start. Open this file: {page}"


def _load() -> None:
    # Every family is loaded now, so that no cell waits for one later.
    list(functions().values())
    # Looking at the library's folder for every cell would cost about as much as the trip from Excel.
    user_library.look_at_most_every(0.25)


def _calculate_for_a_cell(*request: Any) -> Any:
    """A single value, or a single row, goes without the dimensions that it does not need."""
    rows = calculate(*request)
    if len(rows) > 1:
        return rows
    return rows[0] if len(rows[0]) > 1 else rows[0][0]


PROCEDURES: dict[str, Callable[..., Any]] = {
    "load": _load,
    "calculate": _calculate_for_a_cell,
    "take_status": take_status,
    "template_path": template_path,
    "help_rows": help_rows,
    "open_manual": _open_manual,
    "changed_files": _files.take_changed,
    "files_newer_than": _files.newer_than,
    "copy_self_test": self_testing.copy_self_test,
    "forget_handle": self_testing.forget_handle,
    "is_cached": self_testing.is_cached,
    "versions": self_testing.versions,
}
