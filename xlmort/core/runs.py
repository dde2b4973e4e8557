"""Long runs: work in pieces that share the machine's cores, report their progress and can be cancelled."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Generic, NamedTuple, TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

# On Windows, Ctrl+C cannot break into a wait, so each wait is short.
_SECONDS_TO_WAIT = 0.05


class Cancelled(BaseException):
    """Like KeyboardInterrupt it is no Exception, so that nothing can take it for a result and keep it."""


class Progress(NamedTuple):
    what: str
    done: int
    total: int

    def __str__(self) -> str:
        return f"{self.what}, {100 * self.done // self.total}%"


class Supervisor:
    """What the layers above decide about a run. This one uses one core, shows nothing and never cancels."""

    is_cancelled = False

    def cores(self) -> int:
        return 1

    def show(self, progress: Progress | None) -> None:
        """Called from any thread, one at a time. None ends the run, however it ended."""


_supervisor: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)
_enclosing_run: ContextVar["_Run | None"] = ContextVar("enclosing_run", default=None)


@contextmanager
def supervised(supervisor: Supervisor) -> Iterator[None]:
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


def stop_if_cancelled() -> None:
    """For a loop that may take seconds, and is not itself `in_parallel`."""
    supervisor = _supervisor.get()
    run = _enclosing_run.get()
    if (supervisor and supervisor.is_cancelled) or (run and run.is_abandoned):
        raise Cancelled


def in_parallel(work: Callable[[Piece], Result], pieces: Iterable[Piece], what: str) -> list[Result]:
    """`[work(piece) for piece in pieces]`, with the same results or the same error on any number of cores.

    `work` runs on several threads, so it must change nothing that is shared, and take its random numbers from
    the piece. The pieces must not depend on the number of cores. They are all held at once, so they should be
    small, such as slices. `what` is for the progress text, such as "Valuing scenarios".
    """
    if _enclosing_run.get():  # The cores are already busy, and the progress is the outer run's.
        results = []
        for piece in pieces:
            stop_if_cancelled()
            results.append(work(piece))
        return results
    return _Run(work, list(pieces), what, _supervisor.get() or Supervisor()).results()


class _Run(Generic[Piece, Result]):
    def __init__(
        self, work: Callable[[Piece], Result], pieces: list[Piece], what: str, supervisor: Supervisor
    ) -> None:
        self.is_abandoned = False
        self._work = work
        self._pieces = pieces
        self._what = what
        self._supervisor = supervisor
        self._lock = threading.Lock()
        self._waiting = iter(range(len(pieces)))
        self._results: dict[int, Result] = {}
        self._errors: dict[int, Exception] = {}

    def results(self) -> list[Result]:
        if not self._pieces:
            return []
        cores = self._supervisor.cores() if len(self._pieces) > 1 else 1
        helpers: list[threading.Thread] = []
        token = _enclosing_run.set(self)
        try:
            self._show()
            for _ in range(min(cores, len(self._pieces)) - 1):
                helper = threading.Thread(target=copy_context().run, args=(self._help,), daemon=True)
                helper.start()
                helpers.append(helper)
            self._take_pieces()
            _wait_for(helpers)
            stop_if_cancelled()
        finally:
            self.is_abandoned = True
            _enclosing_run.reset(token)
            _wait_for(helpers)
            self._supervisor.show(None)
        if self._errors:
            # Pieces are taken in order, so every one before this has been tried.
            raise self._errors[min(self._errors)]
        return [self._results[number] for number in range(len(self._pieces))]

    def _help(self) -> None:
        try:
            self._take_pieces()
        except Cancelled:
            self.is_abandoned = True

    def _take_pieces(self) -> None:
        while (number := self._next()) is not None:
            stop_if_cancelled()
            try:
                self._results[number] = self._work(self._pieces[number])
            except Exception as error:
                self._errors[number] = error
            self._show()

    def _next(self) -> int | None:
        with self._lock:
            return None if self._errors else next(self._waiting, None)

    def _show(self) -> None:
        with self._lock:
            self._supervisor.show(Progress(self._what, len(self._results), len(self._pieces)))


def _wait_for(threads: list[threading.Thread]) -> None:
    for thread in threads:
        while thread.is_alive():
            thread.join(_SECONDS_TO_WAIT)
