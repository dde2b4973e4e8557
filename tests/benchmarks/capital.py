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


def once(function, count=MEMBERS, **options):
    work = in_tranches(count, function=function, **options)
    start = time.perf_counter()
    answer = work()
    return Timed(time.perf_counter() - start, answer)


def rows():
    np.savetxt(fits.CELLS, fits.experience(), "%d", ",", header="age,year,deaths,exposure", comments="")
    model = xlmort.mort_fit("LC", xlmort.mort_data(fits.CELLS))
    gnm = fits.with_gnm()

    for measure, options in (("ica", {}), ("var", {"confidence": 0.9})):
        work = f"`measure={measure}` on 1,000 members and 40 scenarios"
        given = options | {"measure": measure, "model": model, "scenarios": 40}
        quick, slow = (
            once(xlmort.pension_capital, 1000, revalue=way, **given) for way in ("cohorts", "lives")
        )
        gap = abs(np.divide(quick.answer, slow.answer) - 1)
        yield row(f"{work} ({gap:.3%} apart)", "Life by life", quick, slow, tolerance=0.005)

    valuing = partial(once, xlmort.pension_value)
    value = Timed(valuing().seconds)
    ica = once(xlmort.pension_capital, measure="ica", model=model)
    yield row("The ICA on 100,000 members", "Their value", ica, value, within=5)
    yield row(
        "`PENSION_RISK` on them", "Their value", once(xlmort.pension_risk, model=model), value, within=10
    )
    at_risk = partial(once, xlmort.pension_capital, measure="var", model=model)
    # The allowance is small beside the valuation, so the valuation is timed again on each side.
    for cores, label in (("1", "one core"), (str(os.cpu_count()), "every core")):
        with patch.dict(os.environ, XLMORT_CORES=cores):
            before, ours, after = (work().seconds for work in (valuing, at_risk, valuing))
        allowed = gnm and Timed((before + after) / 2 + 20 * gnm.seconds)
        work = f"Their value-at-risk, 1,000 refits, on {label}"
        yield row(work, "Their value and 20 gnm fits", Timed(ours), allowed, 1)
    yield row("Their risk margin", "Their value", once(xlmort.pension_capital, measure="risk margin"), value)
