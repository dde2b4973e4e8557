"""The rates along whole cohorts, kept so that lives at exact ages need not each look up their own.

Between anniversaries of the base date, rates move geometrically. So a life whose birthday falls a fraction s
of the way through the year meets q0 x (q1 / q0)^s, where q0 and q1 are the rates for birthdays at the year's
start and end.
"""

from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.core.mortality.mortality import MAX_AGE, Mortality

_COHORTS_REMEMBERED = 2000
_AGREE_WITHIN = 1e-14


class Cohort(NamedTuple):
    """Lives who reach one age within one year."""

    age: int
    year: int
    is_period: bool  # whether every later rate is taken at that same time


class CohortRates(NamedTuple):
    """For each year of age from the cohort's own."""

    at_start: FloatArray  # q0
    log_ratio: FloatArray | None  # log(q1 / q0), or None if the formula above does not hold

    def at(self, fractions: FloatArray | float, years: int) -> FloatArray | None:
        """Life x year of age, for birthdays at these fractions of the year: one, or a column of them."""
        if not (fractions if isinstance(fractions, float) else fractions.any()):
            return self.at_start[None, :years]
        if self.log_ratio is None:
            return None
        rates = fractions * self.log_ratio[None, :years]
        np.exp(rates, out=rates)
        rates *= self.at_start[:years]
        return rates


def cohort_rates(mortality: Mortality, cohort: Cohort) -> CohortRates:
    remembered = mortality.remembered
    # It is looked up only once, as another thread of a long run may clear it.
    if (rates := remembered.get(cohort)) is None:
        if len(remembered) >= _COHORTS_REMEMBERED:
            remembered.clear()
        rates = remembered[cohort] = _looked_up(mortality, cohort)
    return rates


def _looked_up(mortality: Mortality, cohort: Cohort) -> CohortRates:
    # Two points inside the year test the formula, which fails where the cap on q bites, for one.
    fractions = np.array([[0.0], [1.0], [0.25], [0.75]])
    steps = np.tile(np.arange(max(mortality.last_age, MAX_AGE) + 3), (len(fractions), 1))
    times = cohort.year + fractions + (0 * steps if cohort.is_period else steps)
    rates = read_only(mortality.rates(cohort.age + steps, times))
    start, end = rates[:2]
    with np.errstate(all="ignore"):
        log_ratio = np.where(start == end, 0.0, np.log(end / start))
        holds = np.allclose(start * np.exp(fractions[1:] * log_ratio), rates[1:], _AGREE_WITHIN, 0, True)
    is_complete = np.isfinite(log_ratio[~np.isnan(start) | ~np.isnan(end)]).all()
    return CohortRates(start, log_ratio if holds and is_complete else None)
