"""How a long run uses this computer, and the progress bar that it shows on a terminal."""

import importlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from xlmort.core.errors import quoted, wrong_kind
from xlmort.core.runs import Piece, Progress, Result, Supervisor
from xlmort.sources.storage.settings import setting

# Each core holds a piece in memory, so more are used only if they are asked for.
_MOST_CORES_UNASKED = 8
_MOST_CORES = 256
_SECONDS_BEFORE_A_BAR = 0.5


class OnThisComputer(Supervisor):
    """Each host adds its own way to show progress."""

    def cores(self) -> int:
        if not (asked := setting("XLMORT_CORES")):
            here = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
            return min(here or 1, _MOST_CORES_UNASKED)
        if not (asked.isascii() and asked.isdigit() and len(asked) < 4 and 1 <= int(asked) <= _MOST_CORES):
            raise wrong_kind(
                f"the setting XLMORT_CORES is {quoted(asked)}: give a whole number from 1 to {_MOST_CORES}"
            )
        return int(asked)

    def one_core_a_piece(self) -> AbstractContextManager[object]:
        return _libraries().limit(limits=1)

    def another_process(
        self, work: Callable[[Piece], Result]
    ) -> AbstractContextManager[Callable[[Piece], Result] | None]:
        from xlmort.functions.runtime.workers import worker

        return worker(work)


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    # scipy has linear algebra of its own, which is found only once it is loaded.
    importlib.import_module("scipy.linalg")
    return ThreadpoolController()


class ProgressBar(OnThisComputer):
    """On a terminal only, and only once the work has lasted a moment. It leaves nothing on the screen."""

    def __init__(self, title: str = "") -> None:
        self._title = title
        self._progress: Progress | None = None
        self._delay: threading.Timer | None = None
        self._bar: Any = None
        self._lock = threading.Lock()

    def show(self, progress: Progress | None) -> None:
        """With a title, the bar stays between runs, until it is closed."""
        self._progress = progress
        if not (progress or self._title):
            self.close()
        elif self._delay:
            self._draw()
        elif _is_a_terminal():
            self._delay = threading.Timer(_SECONDS_BEFORE_A_BAR, self._open)
            self._delay.daemon = True
            self._delay.start()

    def close(self) -> None:
        if self._delay:
            self._delay.cancel()
            self._delay.join()
        if self._bar:
            self._bar.stop()
        self._delay = self._bar = None

    def _open(self) -> None:
        from rich import progress
        from rich.console import Console

        text = progress.TextColumn("{task.description}", markup=False)
        columns = text, progress.BarColumn(), progress.TimeElapsedColumn()
        self._bar = progress.Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._draw()
        self._bar.start()

    def _draw(self) -> None:
        with self._lock:
            if not self._bar:
                return
            progress = self._progress
            text = ": ".join(str(part) for part in (self._title, progress) if part)
            if not self._bar.tasks:
                self._bar.add_task(text)
            [task] = self._bar.tasks
            # With no total the bar pulses, and `update` cannot take a total away.
            task.total = progress.total if progress else None
            task.completed = progress.done if progress else 0
            task.description = text


def _is_a_terminal() -> bool:
    """Under pythonw there is no stream at all."""
    return sys.stderr is not None and sys.stderr.isatty()
