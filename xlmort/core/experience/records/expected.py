"""The deaths that a basis expects of observed lives."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import out_of_range
from xlmort.core.experience.records.anniversaries import Clock
from xlmort.core.experience.records.exposure import Pieces, Scale
from xlmort.core.experience.records.spells import Spells
from xlmort.core.experience.shocked_years import rates_in_own_years
from xlmort.core.mortality.conversions import force_from_q
from xlmort.core.mortality.dates import calendar_parts, times_of
from xlmort.core.mortality.mortality import Mortality

_LEAVE_OUT = "or leave that time out of the study with its dates or the option ages"


@dataclass(frozen=True)
class Expectation:
    """As in a valuation, a year of age takes the q of the birthday that starts it.

    Initial exposure expects q, and central exposure the constant force that gives q.
    """

    male: Mortality
    female: Mortality
    is_initial: bool
    uses_select_rates: bool

    @property
    def scales(self) -> tuple[Scale, ...]:
        """Those along which the rates change."""
        is_select = self.uses_select_rates and (self.male.select_years or self.female.select_years)
        return (Scale.AGE, Scale.YEAR, Scale.DURATION) if is_select else (Scale.AGE, Scale.YEAR)

    def __call__(self, spells: Spells, pieces: Pieces) -> FloatArray:
        rates = np.empty(len(pieces.spells))
        is_female = spells.is_female[pieces.spells]
        for basis, chosen in ((self.male, ~is_female), (self.female, is_female)):
            if chosen.any():
                rates[chosen] = self._rates(basis, spells, pieces.spells[chosen], pieces.starts[chosen])
        return rates if self.is_initial else force_from_q(rates)

    def _rates(self, basis: Mortality, spells: Spells, rows: IntArray, days: FloatArray) -> FloatArray:
        if basis.one_off is None:
            return self._rates_from_birthday(basis, spells, rows, days)
        years, _, _ = calendar_parts(days.astype(np.int64))
        return rates_in_own_years(
            basis,
            years.astype(float),
            lambda level, chosen: self._rates_from_birthday(level, spells, rows[chosen], days[chosen]),
        )

    def _rates_from_birthday(
        self, basis: Mortality, spells: Spells, rows: IntArray, days: FloatArray
    ) -> FloatArray:
        births = Clock.since(spells.births)[rows]
        ages = births.count(days)
        # A last birthday just before the projection starts takes the projection's first rates.
        times = np.maximum(
            _times(births.start_of(ages), basis), np.minimum(_times(days, basis), basis.first_time)
        )
        is_select = self.uses_select_rates and basis.select_years
        durations = Clock.since(spells.origins)[rows].count(days) if is_select else None
        rates = basis.rates(ages, times, durations)
        for row in np.flatnonzero(np.isnan(rates) | (ages < basis.first_age))[:1]:
            age = int(ages[row])
            why = (
                f"the records have age {age}, below the basis's first age of {basis.first_age}: use one that "
                "starts younger"
                if age < basis.first_age
                else basis.why_missing(age, float(times[row]), None if durations is None else durations[row])
            )
            raise out_of_range(f"{why}, {_LEAVE_OUT}".replace("since_selection", "select"))
        if (rates == 1).any():
            raise out_of_range(
                f"the records have lives aged {ages[rates == 1].min()}, where the basis's q is 1: check "
                f"their dates, {_LEAVE_OUT}"
            )
        return rates


def _times(days: FloatArray, basis: Mortality) -> FloatArray:
    """Each different day is worked out once."""
    whole = days.astype(np.int64)
    first = whole.min()
    return times_of(np.arange(first, whole.max() + 1, dtype=float), basis.base_date)[whole - first]
