"""Whole processes: how soon one starts, and how time and memory grow with the work."""

import compileall
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import xlmort

from benchmarks.studies import policies
from benchmarks.timing import Timed, row, timed

BASIS, FOLDER = "S1PMA + 1.5% p.a.", Path(os.environ["XLMORT_HOME"])
WOMEN = "S1PFA + 1.5% p.a."
TRANCHES = (
    ("Before 1997", "3%", "CPI(0%,5%)"),
    ("To 2005", "CPI(0%,5%)", "CPI(0%,5%)"),
    ("To 2009", "CPI(0%,2.5%)", "CPI(0%,5%)"),
    ("Later", "CPI(0%,2.5%)", "CPI(0%,2.5%)"),
)


def members(count):
    random = np.random.default_rng(1)
    births = np.datetime64("1935-01-01") + random.integers(0, 365 * 50, count)
    return pd.DataFrame(
        {
            "id": [f"M{number}" for number in range(count)],
            "sex": random.choice(["M", "F"], count),
            "date of birth": births,
            "pension": random.lognormal(8, 1, count).round(2),
            "retirement age": 65,
            "multiplier": random.uniform(0.8, 1.2, count).round(2),
        }
    )


def lives(count):
    ages = np.random.default_rng(1).uniform(55, 95, count)
    return lambda: xlmort.annuity_due(BASIS, ages, 0.04, 2027)


def scenarios(count):
    return lambda: xlmort.annuity_distribution(
        "Lockwood CMI", [45, 65, 75], 0.04, options={"scenarios": count}
    )


def member_file(count):
    options = "revaluation=2%; increases=3%; proportion_married=80%; spouse_fraction=50%"
    return lambda: xlmort.pension_value(FOLDER / f"{count}.csv", BASIS, BASIS, 0.04, "2026-12-31", options)


def record_file(count):
    return lambda: xlmort.mort_exposure(FOLDER / f"records {count}.csv", 2005, 2019, "age, year")


def in_tranches(count, tranches=TRANCHES, function=None, **others):
    """With spouses, paid monthly, on curves of interest and inflation."""
    table = members(count)
    pensions = table.pop("pension")
    for name, *_ in tranches:
        table[name] = pensions / len(tranches)
    options = {
        "benefits": xlmort.pension_benefits([["tranche", "increases", "revaluation"], *tranches]),
        "cpi": xlmort.yield_curve([[1, 0.024], [10, 0.027], [30, 0.028]]),
        "volatility": 0.015,
        "frequency": 12,
        "proportion_married": 0.8,
        "spouse_fraction": 0.5,
    }
    interest = xlmort.yield_curve([[1, 0.038], [10, 0.044], [30, 0.049]])
    return lambda: (function or xlmort.pension_value)(
        table, BASIS, WOMEN, interest, "2026-12-31", options | others
    )


def in_one_tranche(count):
    return in_tranches(count, TRANCHES[-1:])


def capital(count):
    model = xlmort.mort_fit("LC", "Simulated males", "55-89")
    return in_tranches(count, function=xlmort.pension_capital, measure="ica", model=model)


def data_file(count):
    cells = [
        (age, year, 100.5, 10_000.25 + age) for year in range(1800, 1800 + count // 110) for age in range(110)
    ]
    pd.DataFrame(cells, columns=["age", "year", "deaths", "exposure"]).to_csv(
        FOLDER / "data.csv", index=False
    )
    return lambda: xlmort.mort_data(FOLDER / "data.csv")


GROWING = {
    "lives": ("1,000,000 lives at exact ages", 100_000),
    "scenarios": ("100,000 scenarios", 10_000),
    "member_file": ("1,000,000 members from a CSV file, with spouses", 100_000),
    "record_file": ("1,000,000 records from a CSV file, by age and year", 100_000),
    "data_file": ("60,000 rows of deaths and exposures", 6_000),
}


def alone(name, count):
    """Seconds, and the most memory in MB, in a process of its own. The memory is as Linux reports it."""
    printed = subprocess.check_output(
        [sys.executable, "-m", "benchmarks.processes", name, str(count)], cwd=Path(__file__).parents[1]
    )
    return map(float, printed.split())


def rows():
    def process(*arguments):
        return Timed(timed(lambda: subprocess.check_output([sys.executable, *arguments]), 15).seconds)

    # pip compiles what it installs, as it did numpy, but a checkout may have no compiled files.
    compileall.compile_dir(Path(xlmort.__file__).parent, quiet=1)
    ours = process("-m", "xlmort", "eval", '=MORT_QX("PCMA00",65)')
    yield row("`xlmort eval` of one rate", "Importing numpy", ours, process("-c", "import numpy"), within=4)
    for count in (100_000, 1_000_000):
        members(count).to_csv(FOLDER / f"{count}.csv", index=False)
        policies(count).rename(columns={"pol_num": "id"}).to_csv(FOLDER / f"records {count}.csv", index=False)
    for name, (work, count) in GROWING.items():
        (small, _), (large, memory) = alone(name, count), alone(name, 10 * count)
        *cells, verdict = row(
            f"{work} ({memory:,.0f} MB)", "A tenth as many", Timed(large), Timed(small), within=12
        )
        yield *cells[:-1], "Within 12x, and 1 GB", "**No**" if memory >= 1000 else verdict
    (one, _), (four, _) = alone("in_one_tranche", 100_000), alone("in_tranches", 100_000)
    work = "100,000 members with four tranches and spouses, monthly on curves"
    yield row(work, "One tranche", Timed(four), Timed(one), within=3)
    million, memory = alone("in_tranches", 1_000_000)
    *cells, _, _ = row(
        f"1,000,000 of those ({memory:,.0f} MB)", "A tenth as many", Timed(million), Timed(four)
    )
    yield *cells, "Within 2 GB", "Yes" if memory < 2000 else "**No**"
    seconds, memory = alone("capital", 1_000_000)
    *cells, _, _ = row(
        f"The ICA on those million ({memory:,.0f} MB)", "Their value", Timed(seconds), Timed(million)
    )
    yield *cells, "Within 2 GB", "Yes" if memory < 2000 else "**No**"


if __name__ == "__main__":
    seconds = timed(globals()[sys.argv[1]](int(sys.argv[2])), 1).seconds
    status = Path("/proc/self/status")
    print(
        seconds,
        int(status.read_text(encoding="utf-8").split("VmHWM:")[1].split()[0]) / 1000
        if status.exists()
        else "nan",
    )
