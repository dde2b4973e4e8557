"""Simulated pensioners, whose true mortality is known."""

import datetime as dt

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.experience.records.anniversaries import Clock
from xlmort.core.mortality.conversions import force_from_q
from xlmort.functions.runtime.cells import Value
from xlmort.functions.runtime.python_api import public_functions
from xlmort.templates.book import DATE, MONEY, TEXT, Book
from xlmort.templates.scheme.members import add_members

START = dt.date(2015, 1, 1)
END = dt.date(2024, 12, 31)
MALE_BASIS = "S1PMA + 1.5% p.a."
FEMALE_BASIS = "S1PFA + 1.5% p.a."
AMOUNT_EDGES = (5000, 12000)
# On q, in the order of MORT_FACTORS' rows.
OVERALL = 1.3
BY_SEX = {"F": 1.0, "M": 1.0}
BY_AMOUNT = (1.0, 0.8, 0.6)
BY_REGION = {"North": 1.0, "South": 0.85}

_LIVES = 3000
_OLDEST = 110
_COLUMNS = {
    "Id": TEXT,
    "Sex": TEXT,
    "Date of birth": DATE,
    "Entry date": DATE,
    "Exit date": DATE,
    "Status": TEXT,
    "Pension": MONEY,
    "Region": TEXT,
}


def add_records(book: Book) -> None:
    records = [dict(zip(_COLUMNS, each, strict=True)) for each in _simulated()]
    page = add_members(book, "Records", "Records", _COLUMNS, records, "SIMULATED pensioners")
    page.sheet.print_area("A1:H50")


def _simulated() -> list[tuple[Value, ...]]:
    # The legacy generator, as numpy promises never to change its stream.
    random = np.random.RandomState(1)
    is_new = random.rand(_LIVES) < 0.2
    entries = START.toordinal() + is_new * random.randint((END - START).days, size=_LIVES)
    ages = np.where(is_new, random.uniform(60.1, 66, _LIVES), random.triangular(60.1, 70, 93, _LIVES))
    births = entries - np.round(ages * 365.25)
    sexes = np.where(random.rand(_LIVES) < 0.35, "F", "M")
    regions = random.choice(list(BY_REGION), _LIVES)
    pensions = np.round(random.lognormal(8.8, 0.8, _LIVES), -1)
    multipliers = (
        OVERALL
        * np.array([BY_SEX[sex] * BY_REGION[region] for sex, region in zip(sexes, regions, strict=True)])
        * np.array(BY_AMOUNT)[np.digitize(pensions, AMOUNT_EDGES)]
    )
    deaths = _days_of_death(births, entries, sexes == "F", multipliers, random.exponential(size=_LIVES))
    transfers = entries + np.floor(random.exponential(200 * 365, _LIVES))
    exits = np.minimum(deaths, transfers)
    has_left = exits <= END.toordinal()
    statuses = np.where(has_left, np.where(deaths < transfers, "Dead", "Transferred"), "Alive")
    return [
        (
            f"Simulated {row + 1:04}",
            str(sexes[row]),
            dt.date.fromordinal(int(births[row])),
            dt.date.fromordinal(int(entries[row])),
            dt.date.fromordinal(int(exits[row])) if has_left[row] else None,
            str(statuses[row]),
            float(pensions[row]),
            str(regions[row]),
        )
        for row in range(_LIVES)
    ]


def _days_of_death(
    births: FloatArray,
    entries: IntArray,
    is_female: BoolArray,
    multipliers: FloatArray,
    thresholds: FloatArray,
) -> FloatArray:
    """Each life dies when the force that it has met since entry adds up to its threshold."""
    clock = Clock.since(births)
    bases = np.where(is_female, FEMALE_BASIS, MALE_BASIS).tolist()
    entry_ages = clock.count(entries.astype(float))
    deaths = np.full(len(births), np.inf)
    for years_on in range(END.year - START.year + 2):
        ages = np.minimum(entry_ages + years_on, _OLDEST)
        birthdays = clock.start_of(ages)
        next_birthdays = clock.start_of(ages + 1)
        dates = [dt.date.fromordinal(int(day)) for day in birthdays]
        rates = public_functions()["mort_qx"](bases, ages, dates) * multipliers
        daily = force_from_q(rates) / (next_birthdays - birthdays)
        starts = np.maximum(birthdays, entries)
        days = starts + np.floor(thresholds / daily)
        deaths = np.where(np.isinf(deaths) & (days < next_birthdays), days, deaths)
        thresholds = thresholds - daily * (next_birthdays - starts)
    return deaths
