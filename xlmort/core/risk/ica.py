"""One-year longevity capital, linearised as in section 5.6 of Lockwood (2009).

C(x), the expected liability in a year's time, is linear in that year's innovations. Its coefficients are
the derivatives of the mean annuity value, taken here on common random numbers and so for any model.
"""

from dataclasses import replace
from statistics import NormalDist

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.life.annuity import Annuity, annuity_value
from xlmort.core.life.batches import over_lives, scenarios_for
from xlmort.core.life.shocks import CHUNK
from xlmort.core.life.survival import Lives

_NUDGE = 1e-3


def liability_coefficients(
    lives: Lives, interest: FloatArray, pension_age: FloatArray, scenarios: int, seed: int
) -> FloatArray:
    """Life x innovation: the change in C(x), for a pension of 1 a year, per unit innovation."""
    totals: FloatArray = np.zeros(())
    for drawn in scenarios_for(lives, scenarios, seed):
        # Lockwood holds the cohort factors at their central projection.
        shocks = replace(drawn, cohort=np.zeros_like(drawn.cohort))
        columns = []
        for series in range(shocks.period.shape[-1]):
            up, down = (
                over_lives(
                    _total_value,
                    replace(lives, mortality=lives.mortality.under(shocks.nudged(series, size))),
                    [interest, pension_age],
                    CHUNK,
                )
                for size in (_NUDGE, -_NUDGE)
            )
            columns.append((up - down) / (2 * _NUDGE))
        totals = totals + np.stack(columns, axis=-1)
    return totals / scenarios * (1 + interest[:, None])


def capital(present_coefficients: FloatArray, correlation: FloatArray, confidence: FloatArray) -> FloatArray:
    """z(confidence) x sqrt(c' R c) for each row c of coefficients, already discounted for the year."""
    variance = np.einsum("ni,ij,nj->n", present_coefficients, correlation, present_coefficients)
    levels, codes = np.unique(confidence, return_inverse=True)
    quantiles = np.array([NormalDist().inv_cdf(level) for level in levels])
    return quantiles[codes] * np.sqrt(np.maximum(variance, 0))


def _total_value(lives: Lives, interest: FloatArray, pension_age: FloatArray) -> FloatArray:
    pension = Annuity.level("advance", np.maximum(pension_age - lives.ages, 0))
    return annuity_value(lives, pension, interest).sum(axis=0)
