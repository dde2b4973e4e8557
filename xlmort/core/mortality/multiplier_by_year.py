"""A multiplier for some calendar years only: a one-off shock, such as a pandemic."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.mortality.dates import anniversary_gap

_NEW_YEAR = dt.date(2000, 1, 1)


class ShockYears(NamedTuple):
    first: int
    last: int
    multiplier: float


class MultiplierByYear(NamedTuple):
    """1 in every year that is not named."""

    spans: tuple[ShockYears, ...]

    @classmethod
    def level(cls, multiplier: float) -> "MultiplierByYear":
        """The same in every year."""
        return cls((ShockYears(dt.MINYEAR, dt.MAXYEAR, multiplier),))

    def in_years(self, years: FloatArray) -> FloatArray:
        """In the calendar year that holds each."""
        return self.mean(np.floor(years), _NEW_YEAR)

    def mean(
        self, times: FloatArray, base_date: dt.date | None, years: FloatArray | float = 1.0
    ) -> FloatArray:
        """Over the `years` from each time, which is on the calendar of that base date."""
        starts = times + anniversary_gap(_NEW_YEAR, base_date)
        mean = np.ones(np.shape(starts))
        for span in self.spans:
            within = np.minimum(starts + years, span.last + 1) - np.maximum(starts, span.first)
            mean = mean + (span.multiplier - 1) * np.maximum(within, 0) / years
        return mean
