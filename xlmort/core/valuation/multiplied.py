"""Lives that each have their own multiplier on one basis."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.mortality.mortality import Mortality

NODES = 26
# Relative to the value: the size of the last terms of a series that has converged to rounding error.
_NEGLIGIBLE = 5e-14
_LAST_TERMS = 4


class Multiplied(NamedTuple):
    basis: Mortality
    multipliers: FloatArray


def interpolated(
    valuation: Callable[[IntArray, FloatArray], FloatArray], groups: IntArray, multipliers: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """Values for lives that, within a group, differ only in their multiplier; and which of them are sound.

    A value is a polynomial in the multiplier, with terms that fall fast, so a few points fix it to rounding
    error. Where they do not, as when the cap on q bites, the series shows it by failing to converge.
    """
    count = int(groups.max()) + 1
    low = multipliers.min()
    high = multipliers.max()
    nodes = chebyshev.chebpts2(NODES)
    at_nodes = low + (nodes + 1) * (high - low) / 2
    values = valuation(np.repeat(np.arange(count), NODES), np.tile(at_nodes, count))
    # Both are group x node (or term) x column of the valuation.
    by_group = values.reshape(count, NODES, -1)
    series = np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1)) @ by_group
    negligible = _NEGLIGIBLE * abs(by_group).min(axis=1, keepdims=True)
    is_sound = (abs(series[:, -_LAST_TERMS:]) <= negligible).all(axis=(1, 2))

    # The series is cut where all the terms that follow come to a tenth of what is negligible.
    tails = np.cumsum(abs(series[:, ::-1]), axis=1)
    terms_needed = np.maximum((tails > negligible / 10).any(axis=2).sum(axis=1), 2)

    # Sorting is quickest on the smallest type of whole number.
    order = np.argsort(groups.astype(np.min_scalar_type(count)), kind="stable")
    places = (multipliers.take(order) - (low + high) / 2) * (2 / (high - low))
    results = np.empty((len(groups), series.shape[-1]))
    ends = np.cumsum(np.bincount(groups))
    for group, (start, stop) in enumerate(zip([0, *ends], ends, strict=False)):
        terms = int(terms_needed[group])
        results[start:stop] = _polynomials(places[start:stop], terms).T @ series[group, :terms]
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return results.take(rank, axis=0).reshape(-1, *values.shape[1:]), is_sound.take(groups)


def _polynomials(places: FloatArray, terms: int) -> FloatArray:
    """Degree x place, by T(n+1) = 2x T(n) - T(n-1). numpy's own makes two new arrays for each degree."""
    table = np.empty((terms, len(places)))
    table[0] = 1.0
    table[1] = places
    twice = 2 * places
    for before, last, following in zip(table, table[1:], table[2:], strict=False):
        np.multiply(twice, last, out=following)
        following -= before
    return table
