"""A best estimate that departs from itself as a model does from its own central forecast."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.mortality.conversions import force_from_q, q_from_force
from xlmort.core.mortality.laws import Force
from xlmort.core.mortality.mortality import Mortality, scaled
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear


def departures(
    central: Mortality,
    outcome: Mortality,
    ages: IntArray,
    times: FloatArray,
    scale: Callable[[FloatArray], FloatArray] = lambda q: q,
) -> FloatArray:
    """The outcome's q over the central forecast's. Ages outside the model follow the nearest within it."""
    ages = np.clip(ages, central.first_age, central.last_age - 1)
    times = np.maximum(times, central.first_time)
    return scale(outcome.rates(ages, times)) / scale(central.rates(ages, times))


@dataclass(frozen=True, eq=False)
class ScenarioScaledBasis(Mortality):
    best_estimate: Mortality
    central: Mortality
    outcome: Mortality
    shift: float = 0.0  # from the best estimate's calendar to the model's

    @property
    def first_age(self) -> int:  # type: ignore[override]
        return self.best_estimate.first_age

    @property
    def base_date(self) -> dt.date | None:  # type: ignore[override]
        return self.best_estimate.base_date

    @property
    def last_age(self) -> int:
        return self.best_estimate.last_age

    @property
    def first_time(self) -> float:
        return self.best_estimate.first_time

    @property
    def select_years(self) -> int:
        return self.best_estimate.select_years

    @property
    def extra(self) -> float:  # type: ignore[override]
        return self.best_estimate.extra

    @property
    def law(self) -> Force | None:
        return self.best_estimate.law

    @property
    def within_year(self) -> str:
        return self.best_estimate.within_year

    @property
    def one_off(self) -> MultiplierByYear | None:
        return self.best_estimate.one_off

    @property
    def driver(self) -> Mortality | None:
        return self.outcome.driver

    @property
    def is_simulated(self) -> bool:
        return self.outcome.is_simulated

    def following(self, outcome: Mortality) -> Mortality:
        return replace(self, outcome=outcome)

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        factors = departures(self.central, self.outcome, ages, times + self.shift)
        rates = self.best_estimate.rates(ages, times, durations)
        return np.where(rates == 1, 1.0, scaled(rates, factors, self.extra))

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        return self.best_estimate.why_missing(age, time, duration)


class Postponed(ScenarioScaledBasis):
    """A model, as `best_estimate`, whose outcome comes some years later than its data would have it.

    It is the force that keeps its proportion, as most models move the force's logarithm.
    """

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        factors = departures(self.central, self.outcome, ages, times + self.shift, _finite_force)
        rates = self.best_estimate.rates(ages, times)
        return np.where(rates == 1, 1.0, q_from_force(_finite_force(rates) * factors))


def _finite_force(rates: FloatArray) -> FloatArray:
    return force_from_q(np.minimum(rates, 1 - 1e-12))
