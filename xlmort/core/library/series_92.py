"""The projections published with the "92" and "80" Series (CMI Reports 17 and 10), and level ones."""

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.mortality.dates import FIRST_YEAR
from xlmort.core.mortality.mortality import LIMITING_AGE
from xlmort.core.mortality.projection import AGES, HORIZON, Projection, from_improvements

START_YEAR = 1992

_START_YEAR_80 = 1980
# Both formulas are level below age 60 and above 110.
_FORMULA_AGES = np.clip(AGES, 60, 110)[:, None]


def improvements_92() -> FloatArray:
    """r(x,t) at every age, from 1993."""
    limit = 1 + 0.87 * (_FORMULA_AGES - 110) / 50
    first_fall = (0.55 * (110 - _FORMULA_AGES) + 0.29 * (_FORMULA_AGES - 60)) / 50
    return _decaying_improvements(START_YEAR, limit, first_fall)


def projection_80() -> Projection:
    limit = (_FORMULA_AGES - 10) / 100
    improvements = _decaying_improvements(_START_YEAR_80, limit, first_fall=0.6)
    return from_improvements(_START_YEAR_80, improvements, _START_YEAR_80, LIMITING_AGE, natural_month=7)


def _decaying_improvements(start_year: int, limit: FloatArray, first_fall: FloatArray | float) -> FloatArray:
    """From RF(x,t) = alpha + (1 - alpha)(1 - f)^(t/20).

    `limit` is alpha, the share of the rate that never goes. `first_fall` is f, the share of the whole fall
    that comes in the first 20 years.
    """
    years = np.arange(HORIZON - start_year + 1)
    return yearly_falls(limit + (1 - limit) * (1 - first_fall) ** (years / 20))


def yearly_falls(by_age_and_year: FloatArray) -> FloatArray:
    """The improvement into each year after the first, of death rates or of reduction factors."""
    return 1 - by_age_and_year[:, 1:] / by_age_and_year[:, :-1]


def library_projection(improvements: FloatArray) -> Projection:
    """A projection on the Library's conventions: factors of 1 in 1992, and life ending at 120."""
    return from_improvements(START_YEAR, improvements, START_YEAR, LIMITING_AGE, natural_month=7)


def level_projection(rate: float) -> Projection:
    """The same improvement at every age and in every year. RF is 1 in 1992, as in the Library."""
    first_year = FIRST_YEAR - 2
    return from_improvements(
        first_year, np.full((len(AGES), HORIZON - first_year), rate), START_YEAR, natural_month=7
    )
