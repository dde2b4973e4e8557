"""A basis: a table or a fitted model, with its adjustments and a projection."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, split_year
from xlmort.core.mortality.combined import Blend, Combined
from xlmort.core.mortality.dates import times_of
from xlmort.core.mortality.law_table import LawTable
from xlmort.core.mortality.laws import Force
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.mortality.multiplier_by_age import MultiplierByAge
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.scenarios.scenario_scaled import ScenarioScaledBasis
from xlmort.core.mortality.table_endings import TAPER_FROM, TableEnding, tapered


@dataclass(frozen=True, eq=False)
class Basis(Mortality):
    """q(x,t) = multiplier(x,t) x qbase(x + age_rating) x RF(x,t) / RF(x,B) + extra.

    B is the base date's year. The rating moves the base rate only: multipliers and improvements follow the
    life's true age, and so its true cohort. Under a projection, a fitted model lends only its rates at the
    base date.
    """

    base: Mortality
    base_date: dt.date | None
    projection: Projection | None = None
    multiplier: float = 1.0
    age_rating: float = 0.0
    ending: TableEnding | None = None
    # Whether the factors apply on the projection's own date each year, not on the base date's anniversary.
    natural_timing: bool = False
    multiplier_by_age: MultiplierByAge | None = None
    extra: float = 0.0
    multiplier_by_year: MultiplierByYear | None = None

    @cached_property
    def first_age(self) -> int:  # type: ignore[override]
        return self._rated_base.first_age

    @cached_property
    def last_age(self) -> int:
        usual = self._rated_base.last_age
        if self.projection and self.projection.limiting_age:
            usual = min(usual, self.projection.limiting_age)
        return self.ending.last_age(usual) if self.ending else usual

    @property
    def first_time(self) -> float:
        return self.projection.first_year - self._timing_gap if self.projection else self.base.first_time

    @property
    def one_off(self) -> MultiplierByYear | None:
        return self.multiplier_by_year or (None if self.projection else self.base.one_off)

    @property
    def select_years(self) -> int:
        return self.base.select_years

    @property
    def within_year(self) -> str:
        return self.base.within_year

    @cached_property
    def law(self) -> Force | None:
        return self._rated_base.law

    @property
    def driver(self) -> Mortality | None:
        return self.projection.driver if self.projection else self.base.driver

    @property
    def is_partly_fixed(self) -> bool:
        return self.projection is None and self.base.is_partly_fixed

    @property
    def is_simulated(self) -> bool:
        return self.base.is_simulated

    def following(self, outcome: Mortality) -> Mortality:
        if self.projection is None:
            return replace(self, base=self.base.following(outcome))
        assert self.projection.driver is not None
        return ScenarioScaledBasis(self, self.projection.driver, outcome, self._timing_gap)

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        base = self._base_rates(ages, times, durations)
        closing_age = self._rated_base.last_age
        # A base with an open ending closes at different ages for different lives.
        is_closing = (base == 1) & (ages >= min(closing_age, MAX_AGE))
        rates = base * self._multipliers(ages)
        if self.ending:
            last_ages = np.minimum(ages, closing_age - 1)
            last_rates = self._base_rates(last_ages, times, durations) * self._multipliers(last_ages)
            beyond = self.ending.beyond_the_table(
                ages - closing_age, np.minimum(last_rates, 1), self.last_age - closing_age
            )
            rates = np.where(is_closing, beyond, rates)
            is_closing = (ages >= self.last_age) | self.ending.has_run_off(ages, times)
        if self.projection:
            rates *= self._factors(self.projection, ages, times)
            if self.projection.limiting_age and not self.ending:
                rates[..., ages >= self.projection.limiting_age] = 1.0
        if self.multiplier_by_year:
            rates = rates * self.multiplier_by_year.mean(times, self.base_date)
        if self.extra:
            rates += self.extra
        return np.where(is_closing, 1.0, np.minimum(rates, 1.0))

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        if self.projection is None:
            return self._rated_base.why_missing(age, time, duration)
        durations = None if duration is None else np.array([duration])
        if np.isnan(self._base_rates(np.array([age]), np.array([time]), durations)).any():
            return self._rated_base.why_missing(age, self._base_time, duration)
        from_year = self._base_year - (self._timing_gap < 0)
        return self.projection.why_missing(age, time + self._timing_gap, from_year)

    def _multipliers(self, ages: IntArray) -> FloatArray | float:
        if self.multiplier_by_age is None:
            return self.multiplier
        return self.multiplier * self.multiplier_by_age.at(ages)

    def _factors(self, projection: Projection, ages: IntArray, times: FloatArray) -> FloatArray:
        def since_base_date(at_ages: IntArray) -> FloatArray:
            factors = projection.ratio(at_ages, times + self._timing_gap, self._base_year)
            if self._timing_gap:
                base_times = np.full(times.shape, self._base_year + self._timing_gap)
                factors /= projection.ratio(at_ages, base_times, self._base_year)
            return factors

        if self.ending is None:
            return since_base_date(ages)
        if self.ending.tapers_improvements:
            factors = since_base_date(np.minimum(ages, TAPER_FROM))
            return np.where(ages > TAPER_FROM, tapered(ages, factors), factors)
        return since_base_date(np.minimum(ages, projection.oldest_age))

    @cached_property
    def _timing_gap(self) -> float:
        """The years from the projection's own date to the base date's anniversary."""
        if not (self.natural_timing and self.projection and self.projection.natural_month and self.base_date):
            return 0.0
        return (self.base_date - dt.date(self.base_date.year, self.projection.natural_month, 1)).days / 365

    @cached_property
    def _rated_base(self) -> Mortality:
        return _older_by(self.base, self.age_rating)

    def _base_rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None) -> FloatArray:
        if self.projection:
            times = np.full(times.shape, self._base_time)
        return self._rated_base.rates(ages, times, durations)

    @property
    def _base_year(self) -> int:
        assert self.base_date is not None, "a projected basis has a base date"
        return self.base_date.year

    @cached_property
    def _base_time(self) -> float:
        assert self.base_date is not None, "a projected basis has a base date"
        return float(times_of(np.array([float(self.base_date.toordinal())]), self.base.base_date)[0])


def rated(mortality: Mortality, years: float) -> Mortality:
    """For lives treated as that many years older."""
    if not years:
        return mortality
    if isinstance(mortality, Basis):
        return replace(mortality, age_rating=mortality.age_rating + years)
    if isinstance(mortality, ScenarioScaledBasis):
        return replace(mortality, best_estimate=rated(mortality.best_estimate, years))
    return Basis(mortality, mortality.base_date, age_rating=years)


def _older_by(base: Mortality, years: float) -> Mortality:
    """The base's rates at age x + years, in a straight line between whole ages."""
    if not years:
        return base
    if isinstance(base, LawTable):
        return base.older_by(years)
    pivot = base.pivot if isinstance(base, Blend) else None
    if isinstance(base, Combined) and pivot is None:
        # Each part is rated for itself, so that improvements and the age of a switch stay with the true age.
        return base.with_each_part(lambda part: rated(part, years))
    whole, part = split_year(years)
    if part:
        return _BetweenAges((_older_by(base, whole), _older_by(base, whole + 1)), (1 - part, part))
    if isinstance(base, Blend) and pivot is not None:
        return replace(base.with_each_part(lambda part: rated(part, whole)), pivot=max(pivot - whole, 0))
    return _WholeYearsOlder(base, whole)


class _BetweenAges(Blend):
    """The user wrote one table, so a reason must not speak of parts."""

    def _why_part_is_missing(self, place: int, age: int, time: float, duration: int | None) -> str:
        return self.parts[place].why_missing(age, time, duration)


@dataclass(frozen=True, eq=False)
class _WholeYearsOlder(Mortality):
    base: Mortality
    years: int

    @property
    def first_age(self) -> int:  # type: ignore[override]
        return max(self.base.first_age - self.years, 0)

    @property
    def last_age(self) -> int:
        return self.base.last_age - self.years

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        return self.base.rates(ages + self.years, times, durations)

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        return self.base.why_missing(age + self.years, time, duration)

    @property
    def base_date(self) -> dt.date | None:  # type: ignore[override]
        return self.base.base_date

    @property
    def first_time(self) -> float:
        return self.base.first_time
