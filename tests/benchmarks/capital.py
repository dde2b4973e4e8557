"""Capital on a whole book, beside one valuation of it."""

import time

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

    value = Timed(once(xlmort.pension_value).seconds)
    ica = once(xlmort.pension_capital, measure="ica", model=model)
    yield row("The ICA on 100,000 members", "Their value", ica, value, within=5)
    yield row(
        "`PENSION_RISK` on them", "Their value", once(xlmort.pension_risk, model=model), value, within=10
    )
    allowed = gnm and Timed(value.seconds + 20 * gnm.seconds)
    at_risk = once(xlmort.pension_capital, measure="var", model=model)
    yield row("Their value-at-risk, 1,000 refits", "Their value and 20 gnm fits", at_risk, allowed, 1)
    yield row("Their risk margin", "Their value", once(xlmort.pension_capital, measure="risk margin"), value)
