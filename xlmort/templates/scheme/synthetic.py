"""The made-up members of pension-scheme.xlsx, at this valuation and the one a year before."""

import datetime as dt
from typing import Any

import numpy as np

from xlmort.templates.book import DATE, MONEY, TEXT
from xlmort.templates.scheme.benefits import TRANCHES

VALUED = dt.date(2026, 1, 1)
LAST_VALUED = dt.date(2025, 1, 1)
NAMES = tuple(tranche.name for tranche in TRANCHES)
FORMATS = {
    "ID": TEXT,
    "Sex": TEXT,
    "Date of birth": DATE,
    "Status": TEXT,
    "Date of leaving": DATE,
    "Retirement date": DATE,
    "Service": "0.0",
    "Salary": MONEY,
    **dict.fromkeys(NAMES, MONEY),
}

_PENSIONERS = 15
_DEFERREDS = 9
_ACTIVES = (dt.date(1963, 1, 1), 12, 46_000), (dt.date(1964, 1, 1), 15, 38_000)
_PAY_RISE = 0.05
_INFLATION = 0.035
# Last year's increase on each tranche in payment.
_INCREASES = 0, 0.03, 0.03, _INFLATION, 0.025, 0.025
_WHO_DIES = 2
_LATER_BY_DAYS = 1000

Member = dict[str, Any]


def last_year() -> list[Member]:
    random = np.random.RandomState(7)
    members = []
    for number in range(_PENSIONERS + _DEFERREDS):
        born = dt.date(1939, 1, 1) + dt.timedelta(number * 495 + int(random.randint(300)))
        if number >= _PENSIONERS:
            # So that none is due to retire between the two valuations.
            born += dt.timedelta(_LATER_BY_DAYS)
        joined = born.year + int(random.randint(21, 30))
        left = min(joined + int(random.randint(15, 36)), 2020)
        member: Member = {"Sex": "MF"[random.randint(2)], "Date of birth": born, "Status": "Deferred"}
        if number < _PENSIONERS:
            member |= {"Status": "Pensioner", "Retirement date": dt.date(born.year + 65, born.month, 1)}
        else:
            member["Date of leaving"] = dt.date(left, 6, 30)
        members.append(member | _tranches(joined, left, random.lognormal(5.8, 0.4)))
    for born, service, salary in _ACTIVES:
        active = {"Sex": "M", "Date of birth": born, "Status": "Active", "Service": service, "Salary": salary}
        members.append(active)
    return [{"ID": f"Synthetic {number:02}", **each} for number, each in enumerate(members, 1)]


def this_year() -> list[Member]:
    """One pensioner has died, and inflation and pay have run ahead of the assumptions."""
    return [_a_year_on(each) for number, each in enumerate(last_year()) if number != _WHO_DIES]


def paid_to_pensioners() -> int:
    """Between the two valuations: a quarter of a year before the increase, and half a year for the death."""
    paid = 0.0
    for number, before in enumerate(last_year()[:_PENSIONERS]):
        after = _a_year_on(before)
        months_increased = 3 if number == _WHO_DIES else 9
        paid += (
            sum(3 * before[name] + months_increased * after[name] for name in NAMES if name in before) / 12
        )
    return round(paid)


def _tranches(joined: int, left: int, for_each_year: float) -> Member:
    def earned(start: int, end: int) -> float:
        return for_each_year * max(min(left, end) - max(joined, start), 0)

    gmps = 0.25 * earned(1978, 1988), 0.2 * earned(1988, 1997)
    others = earned(1900, 1997) - sum(gmps), earned(1997, 2005), earned(2005, 2009), earned(2009, 2100)
    return {name: round(amount) for name, amount in zip(NAMES, (*gmps, *others), strict=True) if amount}


def _a_year_on(member: Member) -> Member:
    if member["Status"] == "Active":
        return member | {
            "Service": member["Service"] + 1,
            "Salary": round(member["Salary"] * (1 + _PAY_RISE)),
        }
    rises = _INCREASES if member["Status"] == "Pensioner" else [_INFLATION] * len(NAMES)
    return member | {
        name: round(member[name] * (1 + rise))
        for name, rise in zip(NAMES, rises, strict=True)
        if name in member
    }
