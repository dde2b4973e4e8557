"""What Calc's status bar shows: progress during a calculation, and warnings after it."""

from __future__ import annotations

import contextlib
import threading
from typing import Any, Callable

import uno
import unohelper
from com.sun.star.awt import XCallback

_LOOK_AGAIN_AFTER = 0.5  # seconds
_MOST_LOOKS = 240
_WARNING_SHOWN_FOR = 20  # seconds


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


class Warnings:
    """Shows a calculation's warnings once it is over, as Calc uses the bar itself until then.

    The text covers the bar's sum and zoom, so it is taken away after a while.
    """

    def __init__(self, is_calculating: Callable[[], bool]) -> None:
        self._is_calculating = is_calculating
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
        if looks_left and (controller is None or self._is_calculating()):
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


class ProgressBar:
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
