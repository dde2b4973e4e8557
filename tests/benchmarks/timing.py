"""Timing, and a row of the report."""

import importlib
import time
from typing import Any, NamedTuple

import numpy as np

from xlmort.functions.handles.basis_builder import remembered_basis
from xlmort.functions.handles.projection_builder import remembered_projection
from xlmort.functions.handles.stored.recipe import _array_text
from xlmort.functions.handles.stored.store import store


class Timed(NamedTuple):
    seconds: float
    answer: Any = None


def timed(work, repeats=9, before=lambda: None):
    """The median of some runs, after one more that loads whatever is needed."""
    seconds = []
    for _ in range(repeats + 1):
        before()
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return Timed(float(np.median(seconds[1:])), answer)


def forget():
    """Empties the memory of handles and bases, as a new process would find it."""
    store.cache_clear()
    remembered_basis.cache_clear()
    remembered_projection.cache_clear()


def with_an_empty_cache():
    for entry in store().disk.entries():
        store().disk.remove(entry)
    forget()
    _array_text.cache_clear()


def installed(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def shown(seconds):
    if seconds < 1e-3:
        return f"{seconds * 1e6:.0f} us"
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def row(work, against, ours, theirs, faster=None, within=None, tolerance=1e-9):
    """The target is to be so many times `faster`, or else `within` so many times the peer's time."""
    target = "None"
    if faster:
        target = "Faster" if faster == 1 else f"{faster:,g}x faster"
    elif within:
        target = f"Within {within:g}x"
    if theirs is None:
        return work, against, shown(ours.seconds), "Not installed", "", target, ""
    if theirs.answer is not None:
        np.testing.assert_allclose(ours.answer, theirs.answer, rtol=tolerance, err_msg=f"{work}: {against}")
    ratio = theirs.seconds / ours.seconds
    is_met = ratio >= (faster or 1 / (within or 1))
    found = f"{ratio:,.{int(ratio < 10)}f}x faster" if ratio >= 1 else f"{1 / ratio:.1f}x the time"
    verdict = "" if target == "None" else "Yes" if is_met else "**No**"
    return work, against, shown(ours.seconds), shown(theirs.seconds), found, target, verdict
