"""What the commands print."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby
from typing import TYPE_CHECKING, Any

from xlmort.core.errors import XlmortError, listed

if TYPE_CHECKING:
    from xlmort.hosts.headless.diagnosis import Failure
    from xlmort.hosts.headless.recalc import Outcome

_BASES_SHOWN = 100
_CHECKS_SHOWN = 10
_INTERRUPTED = 130  # the usual exit code after Ctrl+C
NO_REASON = "from the formula itself, or from a cell that it uses"


def write_utf8() -> None:
    """A pipe or a file on Windows has the system's code page, which turns Łódź into ?ód?."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_settled = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=stream.encoding if is_settled else "utf-8", errors="replace")


def cell_text(value: Any) -> str:
    """Numbers at full precision."""
    if isinstance(value, XlmortError):
        return value.code
    if isinstance(value, bool):
        return str(value).upper()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def complain(message: object) -> None:
    print(message, file=sys.stderr)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """Plain aligned columns, which never wrap or cut a figure. The first `left` are aligned left."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    for row in (headings, ["-" * width for width in widths], *rows):
        cells = (
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


@contextmanager
def working(description: str) -> Iterator[None]:
    """A progress bar, on a terminal only. Ctrl+C ends the work, so that nothing is then saved or printed."""
    from xlmort.core.runs import Cancelled, supervised
    from xlmort.functions.runtime.supervision import ProgressBar

    bar = ProgressBar(description)

    def interrupt(*unused: object) -> None:
        # The formula engine takes an interruption for an error in one cell, and goes on to the next.
        bar.is_cancelled = True
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, interrupt) if is_main else None
    try:
        with supervised(bar), suppress(Cancelled):
            bar.show(None)
            yield
    finally:
        if usual is not None:
            signal.signal(signal.SIGINT, usual)
        bar.close()
        if bar.is_cancelled:
            complain("Stopped.")
            sys.exit(_INTERRUPTED)


def print_report(outcome: "Outcome") -> None:
    used = outcome.journal
    print(f"Formulas calculated: {outcome.formulas:,}")
    print(f"Bases and projections used: {len(used.used):,}")
    # Reconstructions first, so that a long list cannot hide them.
    for name in list(dict.fromkeys([*used.reconstructions, *used.used]))[:_BASES_SHOWN]:
        print(f"  {name}")
    if len(used.used) > _BASES_SHOWN:
        print(f"  and {len(used.used) - _BASES_SHOWN:,} more")
    print(f"Models: {len(used.fitted)} fitted, {len(used.reused)} reused")
    for verb, handles in (("fitted", used.fitted), ("reused", used.reused)):
        for handle in handles:
            print(f"  {verb} {handle}")
    for warning in outcome.warnings:
        print(f"Warning: {warning}")
    print(f"Error cells: {len(outcome.errors):,}")
    _print_failures(outcome.failures)
    if outcome.failed_checks:
        print(f"Checks that fail: {len(outcome.failed_checks):,}")
        for check in outcome.failed_checks[:_CHECKS_SHOWN]:
            print(f"  {check}")
        if len(outcome.failed_checks) > _CHECKS_SHOWN:
            print(f"  and {len(outcome.failed_checks) - _CHECKS_SHOWN:,} more")


def _print_failures(failures: Sequence["Failure"]) -> None:
    for is_knock_on, group in groupby(failures, lambda failure: failure.is_knock_on):
        if is_knock_on:
            print("Errors in formulas that use a cell in error:")
        for failure in group:
            first, *others = failure.places
            print(f"  {first} {failure.code} {failure.reason or NO_REASON}")
            if others:
                print(f"    also {listed(others)}")
