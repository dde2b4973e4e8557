"""Several outcomes of one mortality, such as a model's refits, as the scenarios of one."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.mortality.mortality import Mortality, between_years

_SPARE_YEARS = 8


class Stacked(Mortality):
    """For mortality with no select rates. Each outcome is asked once, for a grid of whole ages and years."""

    def __init__(self, central: Mortality, outcomes: Sequence[Mortality]) -> None:
        self._central = central
        self._outcomes = outcomes
        self.first_age = central.first_age
        self.base_date: dt.date | None = central.base_date
        self._ages = range(0)
        self._years = range(0)
        self._grid = np.empty(0)

    @property
    def last_age(self) -> int:
        return self._central.last_age

    @property
    def first_time(self) -> float:
        return self._central.first_time

    @property
    def within_year(self) -> str:
        return self._central.within_year

    @property
    def is_simulated(self) -> bool:
        return True

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        ages = np.minimum(ages, self.last_age)
        if not self.changes_with_time:
            times = np.zeros(times.shape)
        self._cover(_span(ages, self._ages), _span(np.append(np.floor(times), np.ceil(times)), self._years))
        rows = (ages - self._ages.start) * len(self._years) - self._years.start
        return between_years(lambda years: self._grid.take(rows + years, axis=1, mode="clip"), times)

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        return self._central.why_missing(age, time, duration)

    def _cover(self, ages: range, years: range) -> None:
        if (ages, years) == (self._ages, self._years):
            return
        # Lives that come later may need a little more, which is not worth a new grid each time.
        youngest = min(ages.start, max(ages.start - _SPARE_YEARS, self.first_age))
        ages = range(youngest, min(ages.stop + _SPARE_YEARS, self.last_age + 1))
        if self.changes_with_time:
            years = range(years.start - 1, years.stop + _SPARE_YEARS)
        axes = np.array(ages), np.array(years, dtype=float)
        self._grid = np.empty((len(self._outcomes), len(ages) * len(years)))
        for row, outcome in enumerate(self._outcomes):
            self._grid[row] = outcome.rates_on_grid(*axes).ravel()
        self._ages = ages
        self._years = years


def _span(values: IntArray | FloatArray, so_far: range) -> range:
    ends = [int(values.min()), int(values.max()), *so_far[:1], *so_far[-1:]]
    return range(min(ends), max(ends) + 1)
