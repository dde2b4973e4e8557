"""Times the work that users wait for: python tests/benchmarks/speed.py"""

import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import xlmort
from xlmort.hosts.headless.recalc import recalculate

from support import simulated_experience
from support.workbooks import workbook

BASIS = "PCMA00 + 1.5% p.a."


def scalar_formulas(ages):
    formulas = {f"B{row}": f'=ANNUITY_DUE("{BASIS}",A{row},4%,2027)' for row in range(1, len(ages) + 1)}
    content = workbook({"A1": [[age] for age in ages], **formulas})
    return lambda: recalculate(content)


def cases():
    exact = np.random.default_rng(1).uniform(55, 95, 100_000)
    whole = np.floor(exact)
    array = workbook(
        {"A1": [[age] for age in whole]}, {"B1:B100000": f'=ANNUITY_DUE("{BASIS}",A1:A100000,4%,2027)'}
    )
    yield "Recalculate 10,000 annuity formulas, whole ages", scalar_formulas(whole[:10_000])
    yield "The same, with every age different", scalar_formulas(exact[:10_000])
    yield "Recalculate one annuity formula over 100,000 rows", lambda: recalculate(array)
    yield "100,000 annuities in Python, whole ages", lambda: xlmort.annuity_due(BASIS, whole, 0.04, 2027)
    yield (
        "The same, monthly at exact ages",
        lambda: xlmort.annuity_due(BASIS, exact, 0.04, 2027, frequency=12),
    )
    yield "ICA capital at one age", lambda: xlmort.ica_capital("Lockwood CMI", 65, 0.045)
    # Loading scipy happens once, so it is left out of the fits' times.
    xlmort.mort_fit("M7", "Simulated females")
    data = xlmort.mort_data(*simulated_experience(ages=range(55, 90), years=range(1961, 2012)))
    for model in ("LC", "CBD", "APC", "M7", "Plat", "RH", "P-spline AP", "P-spline AC"):
        yield f"Fit {model} to 35 ages by 51 years", partial(xlmort.mort_fit, model, data)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["XLMORT_HOME"] = home
        print("| Work | Seconds |\n|---|---|")
        for label, work in cases():
            start = time.perf_counter()
            work()
            print(f"| {label} | {time.perf_counter() - start:.2g} |")
