"""Capital on a whole book, beside one valuation of it."""

import os
import time
from functools import partial
from unittest.mock import patch

import numpy as np

import xlmort

from benchmarks import fits
from benchmarks.processes import in_tranches
from benchmarks.timing import Timed, row

MEMBERS = 100_000
TURNS = 3


def once(function, count=MEMBERS, **options):
    work = in_tranches(count, function=function, **options)
    start = time.perf_counter()
    answer = work()
    return Timed(time.perf_counter() - start, answer)


def rows():
    np.savetxt(fits.CELLS, fits.experience(), "%d", ",", header="age,year,deaths,exposure", comments="")
    model = xlmort.mort_fit("LC", xlmort.mort_data(fits.CELLS))

    for measure, options in (("ica", {}), ("var", {"confidence": 0.9})):
        work = f"`measure={measure}` on 1,000 members and 40 scenarios"
        given = options | {"measure": measure, "model": model, "scenarios": 40}
        quick, slow = (
            once(xlmort.pension_capital, 1000, revalue=way, **given) for way in ("cohorts", "lives")
        )
        gap = abs(np.divide(quick.answer, slow.answer) - 1)
        yield row(f"{work} ({gap:.3%} apart)", "Life by life", quick, slow, tolerance=0.005)

    for frequency, paid in ((12, "monthly"), (1, "yearly")):
        yield from on_a_whole_book(model, frequency, f"100,000 members, paid {paid}")


def on_a_whole_book(model, frequency, book):
    run = partial(once, frequency=frequency)
    valuing = partial(run, xlmort.pension_value)
    value = Timed(valuing().seconds)
    ica = run(xlmort.pension_capital, measure="ica", model=model)
    yield row(f"The ICA on {book}", "Their value", ica, value, within=5)
    risk = run(xlmort.pension_risk, model=model)
    yield row("`PENSION_RISK` on them", "Their value", risk, value, within=10)
    at_risk = partial(run, xlmort.pension_capital, measure="var", model=model)
    for cores, label in (("1", "one core"), (str(os.cpu_count()), "every core")):
        # The allowance is small beside the noise in a valuation's time, so the three take turns.
        with patch.dict(os.environ, XLMORT_CORES=cores):
            turns = [(at_risk(), valuing(), fits.with_gnm()) for _ in range(TURNS)]
        ours, valued, gnm = (
            each[0] and np.median([own.seconds for own in each]) for each in zip(*turns, strict=True)
        )
        work = f"Their value-at-risk, 1,000 refits, on {label}"
        yield row(work, "Their value and 20 gnm fits", Timed(ours), gnm and Timed(valued + 20 * gnm), 1)
    yield row("Their risk margin", "Their value", run(xlmort.pension_capital, measure="risk margin"), value)
