"""Calendar years that are taken together, as in 2020-2024."""

import datetime as dt
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import wrong_kind


class Period(NamedTuple):
    """Both ends are inside it. A single year is its own first and last."""

    first_year: int
    last_year: int

    def __str__(self) -> str:
        return f"{self.first_year}-{self.last_year}" if self.width > 1 else str(self.first_year)

    @property
    def width(self) -> int:
        return self.last_year - self.first_year + 1

    @property
    def middle(self) -> float:
        """The mean of its years."""
        return (self.first_year + self.last_year) / 2

    def holds(self, other: "Period") -> bool:
        return self.first_year <= other.first_year and other.last_year <= self.last_year

    def overlaps(self, other: "Period") -> bool:
        return self.first_year <= other.last_year and other.first_year <= self.last_year


def picked(held: Iterable[Period], wanted: Period) -> set[Period]:
    """The period that is wanted, or else those that lie inside it. None may be cut in two."""
    periods = set(held)
    if wanted in periods:
        return {wanted}
    inside = set(filter(wanted.holds, periods))
    for cut in sorted(filter(wanted.overlaps, periods - inside)):
        if not any(map(cut.overlaps, inside)):
            raise wrong_kind(f"the years {cut} come as one period, which {wanted} would split: give it whole")
    return inside


def check_no_overlap(periods: Iterable[Period]) -> None:
    for earlier, later in pairwise(sorted(set(periods))):
        if earlier.overlaps(later):
            raise wrong_kind(
                f"the periods {earlier} and {later} overlap, so a year would count twice: leave some out, or "
                f'pick one with the option year, as in "year={later}"'
            )


def first_days(years: FloatArray) -> FloatArray:
    """As ordinals: 1 January of a whole year, and half a year later for a middle such as 2020.5."""
    distinct, codes = np.unique(years, return_inverse=True)
    days = [np.nan if np.isnan(year) else dt.date(int(year), 1, 1).toordinal() for year in distinct]
    return (np.array(days, dtype=float) + np.floor(distinct % 1 * 365))[codes]


def through_each_year(periods: Sequence[Period], yearly: FloatArray) -> tuple[int, FloatArray]:
    """The first year, and a column for each year, from a column of yearly changes for each period.

    In 2020-2025, 2025-2030... each period starts from the last one's end, so its first change is into the
    next year.
    """
    if len(periods) > 1 and all(
        later.width > 1 and earlier.last_year == later.first_year for earlier, later in pairwise(periods)
    ):
        later_periods = [Period(first + 1, last) for first, last in periods[1:]]
        first, last = periods[0]
        periods = [Period(min(first + 1, last), last), *later_periods]
    check_no_overlap(periods)
    first_year = periods[0].first_year
    values = np.full((len(yearly), periods[-1].last_year - first_year + 1), np.nan)
    for period, column in zip(periods, yearly.T, strict=True):
        values[:, period.first_year - first_year :][:, : period.width] = column[:, None]
    return first_year, values


def between_middles(periods: Sequence[Period], rates: FloatArray) -> tuple[int, FloatArray]:
    """The first year, and a column for each year, from a column of death rates for each period.

    Each rate belongs to its period's middle, and mortality changes at a steady rate from one to the next.
    """
    order = np.argsort([period.middle for period in periods])
    middles = np.array([periods[place].middle for place in order])
    years = np.arange(np.ceil(middles[0]), np.floor(middles[-1]) + 1)
    if len(years) < 2 or not np.diff(middles).all():
        raise wrong_kind(
            "a period's rates belong to its middle, so a projection needs periods whose middles all differ "
            "and span two years: give those, or read one period with MORT_TABLE"
        )
    places = np.interp(years, middles, np.arange(len(middles)))
    before = rates[:, order[np.floor(places).astype(int)]]
    after = rates[:, order[np.ceil(places).astype(int)]]
    share = places % 1
    # A rate of 0 or less has no logarithm. It is passed on, to be judged as any other such rate is.
    lower = np.minimum(before, after)
    steady = abs(before) ** (1 - share) * abs(after) ** share
    return int(years[0]), np.where(lower > 0, steady, lower)
