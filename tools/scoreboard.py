"""The generated record of how closely each Library projection matches Appendix D."""

import math
from collections.abc import Sequence
from functools import cache

from xlmort.sources.published.library_names import entries
from xlmort.sources.published.reconstructions import needs_import
from xlmort.validation.reconciliation import Figure, illustrative_values, largest_errors, scoreboard

_INTRODUCTION = """\
# Scoreboard

Every built-in projection against the illustrative values in Appendix D of the CMI Library user guide: six
annuities and six expectations of life, with q not rounded. `xlmort check` prints the same, with your
imports in place of reconstructions, and `LIBRARY_LIST` gives each projection's own errors. Errors are on an
annuity / on an expectation of life. [Projections](projections.md) gives the methods.
"""
_NOTES = """\
**Calibration** cells shaped a reconstruction or chose among several, so matching them is not evidence. They
are the annuity deferred from 45, which rests on extrapolated rates for ages 45-49; the cohort projections
without a minimum; the ONS projections, whose rates above age 92 and base rates were chosen with these figures
in view; and the P-splines. On population data their two lambdas were fitted to these very cells, and Appendix
D decided which fits are close enough to be built in.

**Tolerances** were set with the errors in view. They guard against a change for the worse; the largest error
is the measure of accuracy.

**Left out** are 64 cells that appear misprinted: four each that repeat another row, in the three
PSAC_Male_Ass projections to 2005 and LC_Male_ONS_EW_2007, and eight in each CMI_2009 row that seem to be on
an earlier table.
"""


def scoreboard_page() -> str:
    headings, rows = scoreboard(_figures())
    misses = [
        (each.label, f"{each.difference:+.3f}", f"{each.tolerance:g}")
        for each in _figures()
        if not each.agrees
    ]
    absent = [(name, needs_import(name).capitalize()) for name in entries() if needs_import(name)]
    parts = (
        _INTRODUCTION,
        _table(headings, rows),
        _NOTES,
        _table(("Miss", "Error", "Tolerance"), misses),
        _table(("Needs import", "Why"), absent),
    )
    return "\n".join(parts)


def library_errors() -> str:
    """Rounded up, so that none is understated."""
    errors = largest_errors(_figures())
    lines = [
        ",".join([name, *(f"{math.ceil(each * 1e4) / 1e4:.4f}" for each in errors[name])])
        for name in entries()
        if name in errors
    ]
    return "\n".join(["name,annuity,expectation", *lines, ""])


@cache
def _figures() -> list[Figure]:
    return list(illustrative_values())


def _table(headings: tuple[str, ...], rows: Sequence[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, ["---"] * len(headings), *rows))
