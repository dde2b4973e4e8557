"""The improvements of the Library's modelled projections, from the parameters of their models."""

from statistics import NormalDist

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.library.convergence_assumptions import LAST_AGE_OF_A_COHORT_PART, Convergence, at_every_age
from xlmort.core.library.series_92 import yearly_falls
from xlmort.core.mortality.conversions import q_from_force
from xlmort.core.mortality.mortality import LIMITING_AGE
from xlmort.core.mortality.projection import AGES, HORIZON, Projection, from_improvements

# The CMI's Model starts from the improvements of this many years before its data ends.
YEARS_BEFORE_DATA_ENDS = 2
# It uses its own fit up to this age, and runs the rates down above it.
_OLDEST_FITTED_AGE = 100


def lee_carter_log_rates(alpha: FloatArray, beta: FloatArray, kappa: FloatArray) -> FloatArray:
    """log m(x,t) = alpha(x) + beta(x) kappa(t)."""
    return alpha[:, None] + np.outer(beta, kappa)


def at_percentile(log_rates: FloatArray, standard_errors: FloatArray, percentile: float) -> FloatArray:
    return log_rates + NormalDist().inv_cdf(percentile / 100) * standard_errors


def falls_in_q(log_rates: FloatArray, by_nearest_age: bool = False) -> FloatArray:
    """The yearly improvements in q, from the log of the force of mortality by age and year."""
    force = np.exp(log_rates)
    if by_nearest_age:
        # The force in the middle of a year of age then lies between those of two labels.
        force[:-1] = (force[:-1] + force[1:]) / 2
    return yearly_falls(q_from_force(force))


def from_nearest_age(improvements: FloatArray, ages: IntArray) -> FloatArray:
    """Ages outside the fit take the improvements of the nearest age in it."""
    return improvements[np.clip(AGES - ages[0], 0, len(ages) - 1)]


def fitted_then_converging(
    fitted: FloatArray,
    ages: IntArray,
    last_year: int,
    age_period_part: FloatArray,
    cohort_part: FloatArray,
    convergence: Convergence,
) -> FloatArray:
    """The CMI's Model: the fitted improvements up to its base year, whose two parts then converge."""
    is_used = ages <= _OLDEST_FITTED_AGE

    def extended(by_age: FloatArray, last_age: int) -> FloatArray:
        return at_every_age(by_age[is_used], ages[is_used], last_age)

    past = [extended(year, LIMITING_AGE) for year in fitted[:, :-YEARS_BEFORE_DATA_ENDS].T]
    future = convergence.improvements(
        last_year - YEARS_BEFORE_DATA_ENDS,
        extended(age_period_part, LIMITING_AGE),
        extended(cohort_part, LAST_AGE_OF_A_COHORT_PART),
    )
    return np.column_stack([*past, future])


def carried_on(first_year: int, improvements: FloatArray) -> Projection:
    """The Library's sheets stop at 2130. The last improvement carries on from there."""
    later_years = HORIZON - first_year - improvements.shape[1]
    extended = np.pad(improvements, ((0, 0), (0, later_years)), mode="edge")
    return from_improvements(first_year, extended, first_year, LIMITING_AGE, natural_month=1)
