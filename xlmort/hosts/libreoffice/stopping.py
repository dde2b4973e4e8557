"""When a calculation in Calc has a Stop button, and how long a stop lasts."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from xlmort.core.errors import XlmortError
from xlmort.core.runs import Progress
from xlmort.hosts.libreoffice.document import Ask
from xlmort.hosts.libreoffice.status_bar import StatusBar
from xlmort.hosts.libreoffice.stop_window import StopWindow

# The shim gives this code an error number of its own.
STOPPED = XlmortError(
    "stopped", "the calculation was stopped, so some results are missing: press Ctrl+Shift+F9 to run it again"
)

SECONDS_BEFORE_A_WINDOW = 2.0
# Calc does not say when a calculation is over, so a pause this long between calls is taken for that.
SECONDS_BETWEEN_CALCULATIONS = 1.0
_SECONDS_BETWEEN_LOOKS = 0.1


class Stoppable(StatusBar):
    """A thread watches each calculation, which may be one long call or many short ones."""

    def __init__(self, ask: Ask) -> None:
        super().__init__(ask)
        self._lock = threading.Lock()
        self._is_watched = False
        self._open_calls = 0
        self._last_call_ended = 0.0
        self._function = ""
        self._progress: Progress | None = None

    @contextmanager
    def calling(self, function: str, has_windows: bool) -> Iterator[None]:
        with self._lock:
            self._open_calls += 1
            self._function = function
            if has_windows and not self._is_watched:
                self._is_watched = True
                threading.Thread(target=self._watch, daemon=True).start()
        try:
            yield
        finally:
            with self._lock:
                self._open_calls -= 1
                self._last_call_ended = time.monotonic()

    def show(self, progress: Progress | None) -> None:
        self._progress = progress
        super().show(progress)

    def _watch(self) -> None:
        window: StopWindow | None = None
        seconds_busy = 0.0
        while not self._ended_after_a_pause():
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            if self._open_calls:
                seconds_busy += _SECONDS_BETWEEN_LOOKS
            if seconds_busy >= SECONDS_BEFORE_A_WINDOW:
                window = window or StopWindow()
                window.show(self._function, self._progress)
                self.is_cancelled = window.was_pressed
                self.remark = " (no Stop button: run xlmort doctor --libreoffice)" if window.failed else ""
        if window:
            window.close()

    def _ended_after_a_pause(self) -> bool:
        """A stop ends with its calculation, so that the next one runs."""
        with self._lock:
            if self._open_calls or time.monotonic() - self._last_call_ended < SECONDS_BETWEEN_CALCULATIONS:
                return False
            self._is_watched = False
            self.is_cancelled = False
            return True
