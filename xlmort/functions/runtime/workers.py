"""Another Python process that takes pieces of a long run. It lasts for that run, and writes nothing.

It is started afresh and not by multiprocessing, which on Windows would run the user's script again in it.
Pickles pass only through the pipes between the two.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from xlmort.core.runs import SECONDS_TO_WAIT, Piece, Result, stop_if_cancelled

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")


class _Lost(Exception):
    """The process has ended, whatever the cause."""


@contextlib.contextmanager
def worker(work: Callable[[Piece], Result]) -> Iterator[Callable[[Piece], Result] | None]:
    """None if no process can be started, as where a policy forbids it."""
    try:
        child = _Child()
    except OSError:
        yield None
        return

    def elsewhere(piece: Piece) -> Result:
        try:
            return child.ask(piece)
        except _Lost:
            # If it was the piece that failed, this raises its error.
            return work(piece)

    try:
        yield elsewhere if child.accepts(work) else None
    finally:
        child.stop()


class _Child:
    def __init__(self) -> None:
        # Where Python is embedded, this is the program that holds it.
        if not Path(sys.executable or "").name.lower().startswith("python"):
            raise FileNotFoundError
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def accepts(self, work: Callable[[Any], Any]) -> bool:
        try:
            self._answer()  # It has started, so sending will not wait.
            self.ask(work)
        except _Lost:
            return False
        return True

    def ask(self, message: Any) -> Any:
        assert self._process.stdin
        try:
            _send(self._process.stdin, message)
        except OSError:
            raise _Lost from None
        return self._answer()

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self._listener.join()
        self._process.stdout.close()

    def _answer(self) -> Any:
        while True:
            stop_if_cancelled()
            with contextlib.suppress(queue.Empty):
                answer = self._answers.get(timeout=SECONDS_TO_WAIT)
                if answer is _Lost:
                    self._answers.put(_Lost)
                    raise _Lost
                return answer

    def _listen(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(Exception):  # A pipe that is cut short can raise almost anything.
            while True:
                self._answers.put(pickle.load(self._process.stdout))
        self._answers.put(_Lost)


def _send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def _serve(source: IO[bytes], sink: IO[bytes]) -> None:
    """Any error ends it, and so does the end of the process that started it, which closes the pipes."""
    _send(sink, "started")
    work = pickle.load(source)
    _send(sink, "ready")
    while True:
        _send(sink, work(pickle.load(source)))


if __name__ == "__main__":
    # Anything that a library prints must not get into the conversation.
    answers = sys.stdout.buffer
    sys.stdout = sys.stderr
    _serve(sys.stdin.buffer, answers)
