"""A long run's progress, for Calc's status bar."""

import time
from collections.abc import Callable
from typing import Any

from xlmort.core.runs import Progress
from xlmort.functions.runtime.supervision import OnThisComputer

SECONDS_BETWEEN_NEWS = 0.5


class StatusBar(OnThisComputer):
    """It is put as a question, which the shim of an earlier release passes over."""

    remark = ""

    def __init__(self, ask: Callable[..., Any]) -> None:
        self._ask = ask
        self._news_at: float | None = None
        self._is_shown = False

    def show(self, progress: Progress | None) -> None:
        now = time.monotonic()
        if progress is None:
            if self._is_shown:
                self._ask("progress", "", 0)
            self._news_at = None
            self._is_shown = False
        elif self._news_at is None:
            self._news_at = now
        elif now - self._news_at >= SECONDS_BETWEEN_NEWS:
            self._news_at = now
            self._is_shown = True
            self._ask("progress", f"xlmort: {progress.what}{self.remark}", progress.percent)
