"""The object that the add-in's VBA calls, in the Python that xlwings starts and hosts.

A call through xlwings' CallUDF costs a second trip to look up that name, and then its converters. So VBA
makes only one, to `connect`, and sends everything else to the default member of the object that it gets.

This module loads nothing heavy, so that Excel need not wait while xlmort does.
"""

import importlib
from concurrent.futures import Future, ThreadPoolExecutor, wait
from types import ModuleType
from typing import Any

import xlwings

# No result is a positive int: numbers are floats, and errors are negative.
STILL_RUNNING = 1
SECONDS_BETWEEN_ANSWERS = 1.0

# One thread, as xlmort's caches are not made for two calculations at once.
_worker = ThreadPoolExecutor(max_workers=1)


def _bridge() -> ModuleType:
    return importlib.import_module("xlmort.hosts.excel.bridge")


def _answer(procedure: str, request: tuple[Any, ...]) -> Any:
    return _bridge().PROCEDURES[procedure](*request)


class Channel:
    _public_methods_ = ()  # pywin32 requires the list, and takes `_value_` for the default member

    def __init__(self) -> None:
        self._job: Future[Any] = _worker.submit(_answer, "load", ())
        self._loading = self._job

    def _value_(self, procedure: str, request: tuple[Any, ...]) -> Any:
        """The answer, or STILL_RUNNING. VBA then asks to wait, and in between can notice Esc."""
        if procedure == "progress":
            return _bridge().status_bar.text if self._loading.done() else ""
        if procedure == "calculate" and self._job.done() and _bridge().is_quick(*request):
            return _answer(procedure, request)
        if procedure != "wait":
            self._job = _worker.submit(_answer, procedure, request)
        finished = wait([self._job], SECONDS_BETWEEN_ANSWERS).done
        return self._job.result() if finished else STILL_RUNNING


@xlwings.ret("raw")
def connect() -> list[list[Any]]:
    from win32com.server.util import wrap

    return [[wrap(Channel())]]
