"""Long runs: work in pieces that share the machine's cores, report their progress and can be cancelled."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar, copy_context
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

# On Windows, Ctrl+C cannot break into a wait, so each wait is short.
SECONDS_TO_WAIT = 0.05
# A process takes nearly half of this to start and to load its libraries.
_SECONDS_WORTH_A_PROCESS = 2.0


class Cancelled(BaseException):
    """Like KeyboardInterrupt it is no Exception, so that nothing can take it for a result and keep it."""


class Progress(NamedTuple):
    what: str
    done: int
    total: int

    @property
    def percent(self) -> int:
        return 100 * self.done // self.total

    def __str__(self) -> str:
        return f"{self.what}, {self.percent}%"


class Supervisor:
    """What the layers above decide about a run. This one uses one core, shows nothing and never cancels."""

    is_cancelled = False

    def cores(self) -> int:
        return 1

    def show(self, progress: Progress | None) -> None:
        """Called on the thread that started the run. None ends the run, however it ended."""

    def one_core_a_piece(self) -> AbstractContextManager[object]:
        """Keeps libraries from starting threads of their own, whose number could change the rounding."""
        return nullcontext()

    def another_process(
        self, work: Callable[[Piece], Result]
    ) -> AbstractContextManager[Callable[[Piece], Result] | None]:
        """The same work, done in a process of its own. None if there is none to be had."""
        return nullcontext()


_supervisor: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)
_enclosing_run: ContextVar["_Run[Any, Any] | None"] = ContextVar("enclosing_run", default=None)


@contextmanager
def supervised(supervisor: Supervisor) -> Iterator[None]:
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


def is_supervised() -> bool:
    return _supervisor.get() is not None


def stop_if_cancelled() -> None:
    """For a loop that may take seconds, and is not itself `in_parallel`."""
    supervisor = _supervisor.get()
    run = _enclosing_run.get()
    if (supervisor and supervisor.is_cancelled) or (run and run.is_over.is_set()):
        raise Cancelled


def in_parallel(
    work: Callable[[Piece], Result], pieces: Iterable[Piece], what: str, in_processes: bool = False
) -> list[Result]:
    """`[work(piece) for piece in pieces]`, with the same results or the same error on any number of cores.

    `work` runs on several threads, so it must change nothing that is shared, and take its random numbers from
    the piece. The pieces must not depend on the number of cores. `what` is for the progress text, such as
    "Valuing scenarios".

    Threads gain only on large arrays. Work on small ones, such as a fit, needs `in_processes`. Then it, its
    pieces and its results must be things that can be pickled, and it has no context variables.
    """
    held = list(pieces)
    return list(in_rounds(work, held, what, len(held), len(held), in_processes))


def in_rounds(
    work: Callable[[Piece], Result],
    pieces: Iterable[Piece],
    what: str,
    total: int,
    at_once: int,
    in_processes: bool = False,
) -> Iterator[Result]:
    """`in_parallel` for `total` pieces or results that are too large to hold together."""
    if _enclosing_run.get():  # The cores are already busy, and the progress is the outer run's.
        for piece in pieces:
            stop_if_cancelled()
            yield work(piece)
        return
    supervisor = _supervisor.get() or Supervisor()
    waiting = iter(pieces)
    done = 0
    try:
        while some := list(islice(waiting, at_once)):
            yield from _Run(work, some, Progress(what, done, total), supervisor, in_processes).results()
            done += len(some)
    finally:
        supervisor.show(None)


class _Run(Generic[Piece, Result]):
    """The calling thread takes pieces like any other, so a run ends even if no help arrives."""

    def __init__(
        self,
        work: Callable[[Piece], Result],
        pieces: list[Piece],
        before: Progress,
        supervisor: Supervisor,
        in_processes: bool,
    ) -> None:
        self.is_over = threading.Event()
        self._work = work
        self._pieces = pieces
        self._before = before
        self._supervisor = supervisor
        self._in_processes = in_processes
        self._changed = threading.Condition()
        self._taken = 0
        self._results: dict[int, Result] = {}
        self._errors: dict[int, Exception] = {}

    def results(self) -> list[Result]:
        token = _enclosing_run.set(self)
        try:
            with self._supervisor.one_core_a_piece() if self._before.total > 1 else nullcontext():
                self._share_out()
        finally:
            _enclosing_run.reset(token)
        if self._errors:
            # Pieces are taken in order, so every one before this has been tried.
            raise self._errors[min(self._errors)]
        return [self._results[number] for number in range(len(self._pieces))]

    def _share_out(self) -> None:
        helpers: list[threading.Thread] = []
        try:
            self._show()
            for place in range(1, min(self._supervisor.cores(), len(self._pieces))):
                helper = threading.Thread(target=copy_context().run, args=(self._help, place), daemon=True)
                helper.start()
                helpers.append(helper)
            while self._did_a_piece(self._work):
                self._show()
            while not self._are_all_back():
                stop_if_cancelled()
                self._show()
        finally:
            self.is_over.set()
            for helper in helpers:
                while helper.is_alive():
                    helper.join(SECONDS_TO_WAIT)

    def _help(self, place: int) -> None:
        with suppress(Cancelled), self._way_to_help(place) as work:
            while work and self._did_a_piece(work):
                pass

    def _way_to_help(self, place: int) -> AbstractContextManager[Callable[[Piece], Result] | None]:
        if not self._in_processes:
            return nullcontext(self._work)
        started = time.monotonic()
        while not self.is_over.wait(SECONDS_TO_WAIT):
            seconds_a_piece = (time.monotonic() - started) / (len(self._results) + 1)
            if seconds_a_piece * (len(self._pieces) - self._taken) / place > _SECONDS_WORTH_A_PROCESS:
                return self._supervisor.another_process(self._work)
        return nullcontext()

    def _did_a_piece(self, work: Callable[[Piece], Result]) -> bool:
        stop_if_cancelled()
        with self._changed:
            number = self._taken
            if self._errors or number == len(self._pieces):
                return False
            self._taken += 1
        try:
            self._results[number] = work(self._pieces[number])
        except Exception as error:
            self._errors[number] = error
        with self._changed:
            self._changed.notify_all()
        return True

    def _are_all_back(self) -> bool:
        with self._changed:
            return self._changed.wait_for(
                lambda: len(self._results) + len(self._errors) == self._taken, SECONDS_TO_WAIT
            )

    def _show(self) -> None:
        self._supervisor.show(self._before._replace(done=self._before.done + len(self._results)))
