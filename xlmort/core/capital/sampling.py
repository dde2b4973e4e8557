"""A statistic of some scenarios, with its sampling error."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray

_RESAMPLES = 200


class Estimate(NamedTuple):
    value: FloatArray
    error: FloatArray


def estimate(
    statistic: Callable[[FloatArray], FloatArray], values: FloatArray, refits: int | None = None
) -> Estimate:
    """`values` has a row for each scenario. The standard error is the bootstrap's.

    Scenarios that are not independent are resampled together: an antithetic pair, and all the pairs that
    share one of the `refits`.
    """
    groups = np.arange(len(values)) // 2 % (refits or len(values))
    count = int(groups.max()) + 1
    random = np.random.default_rng(0)

    def resample() -> FloatArray:
        times_drawn = np.bincount(random.integers(count, size=count), minlength=count)
        return np.repeat(values, times_drawn[groups], axis=0)

    resampled = [statistic(resample()) for _ in range(_RESAMPLES)]
    return Estimate(statistic(values), np.std(resampled, axis=0, ddof=1))


def above_the_mean(values: FloatArray, level: float) -> FloatArray:
    return np.quantile(values, level, axis=0) - values.mean(axis=0)


def share_below(values: FloatArray, limits: FloatArray) -> FloatArray:
    return np.where(np.isnan(limits), np.nan, (values <= limits).mean(axis=0))


def shares_by_covariance(values: FloatArray) -> FloatArray:
    """Each column's covariance with the sum of them all, over that sum's variance. They add up to 1."""
    centred = values - values.mean(axis=0)
    total = centred.sum(axis=1)
    return total @ centred / (total @ total) if total.any() else np.zeros(values.shape[1])


def root_of(covariance: FloatArray) -> FloatArray:
    """Standard normal rows, times this, have that covariance. It is unique, and admits singular cases."""
    deviations = np.sqrt(np.diag(covariance))
    scales = np.where(deviations > 0, deviations, 1.0)
    values, vectors = np.linalg.eigh(covariance / np.outer(scales, scales))
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T * deviations
