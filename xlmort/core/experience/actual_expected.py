"""Actual against expected deaths."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, PerLife, bisected, distinct_rows
from xlmort.core.experience.records.exposure import Sums
from xlmort.core.mortality.conversions import force_from_q, m_from_q, q_from_force
from xlmort.core.mortality.mortality import scaled

_HALVINGS = 60
_LARGEST_MULTIPLIER = 1000.0


class Comparison(NamedTuple):
    """For each group."""

    actual: FloatArray
    expected: FloatArray
    ratio: FloatArray
    lower: FloatArray
    upper: FloatArray
    multiplier: FloatArray  # on q, to make expected equal actual


@dataclass(frozen=True, eq=False)
class Investigation(PerLife):
    """A row for each life, or each group of like lives. Deaths and exposures are by lives or by amounts."""

    deaths: FloatArray
    exposures: FloatArray
    rates: FloatArray  # the basis's q
    # "initial"; or for central exposure, how the basis spreads deaths over the year: its `within_year`.
    spread: str
    extra: FloatArray | float = 0.0  # the part of each rate that a multiplier leaves as it is
    # The variance of each row's deaths over their mean: 1 by lives, and by amounts a typical death's size.
    sizes: FloatArray | float = 1.0

    @classmethod
    def of_sums(cls, sums: Sums, is_initial: bool, extra: FloatArray) -> "Investigation":
        """Each cell takes the one q that gives its expected deaths."""
        assert sums.expected is not None
        rates = _ratios(sums.expected, sums.exposures)
        return cls(
            sums.deaths,
            sums.exposures,
            rates if is_initial else q_from_force(rates),
            "initial" if is_initial else "constant",
            extra,
            1.0 if sums.squared_expected is None else _ratios(sums.squared_expected, sums.expected),
        )

    def by_amounts(self, amounts: FloatArray) -> "Investigation":
        """With the amount of each life in each row."""
        return replace(self, deaths=self.deaths * amounts, exposures=self.exposures * amounts, sizes=amounts)

    def expected(self, multipliers: FloatArray | float = 1.0) -> FloatArray:
        factors = multipliers + (1 - multipliers) * _ratios(self.extra, self.rates)
        rates = scaled(self.rates, factors)
        if self.spread == "udd":
            rates = m_from_q(rates)
        elif self.spread != "initial":
            rates = force_from_q(np.minimum(rates, 1 - 1e-16))
        return self.exposures * rates

    def variances(self) -> FloatArray:
        """Of the deaths, if the basis is right: binomial on initial exposure, and otherwise Poisson."""
        return self.expected() * self.sizes * (1 - self.rates if self.spread == "initial" else 1)

    def units(self, groups: IntArray) -> FloatArray:
        """Each group's deaths, counted in these, have a Poisson variance. Large pensions make them large."""
        expected = self.expected()
        due = np.bincount(groups, expected)
        return np.bincount(groups, expected * self.sizes) / np.where(due > 0, due, np.nan)

    def compared(self, groups: IntArray, confidence: float) -> Comparison:
        """The interval is the exact Poisson one, in each group's `units`."""
        from scipy.special import gammaincinv

        actual = np.bincount(groups, self.deaths).astype(float)
        expected = np.bincount(groups, self.expected()).astype(float)
        due = np.where(expected > 0, expected, np.nan)
        unit = self.units(groups)
        tail = (1 - confidence) / 2
        lower = np.where(actual > 0, gammaincinv(np.maximum(actual / unit, 1e-300), tail), 0.0)
        upper = gammaincinv(actual / unit + 1, 1 - tail)
        multipliers = self.multipliers_giving(actual, groups)
        return Comparison(actual, expected, actual / due, lower * unit / due, upper * unit / due, multipliers)

    def multipliers_giving(self, deaths: FloatArray, groups: IntArray) -> FloatArray:
        """For each group, the multiplier on q that expects so many deaths."""
        # Exposure at one rate may be pooled, which leaves few rows to search over.
        first, codes = distinct_rows([groups, self.rates, np.broadcast_to(self.extra, groups.shape)])
        pooled = replace(self[first], exposures=np.bincount(codes, self.exposures).astype(float))

        def expects_too_many(multipliers: FloatArray) -> BoolArray:
            return np.bincount(groups[first], pooled.expected(multipliers[groups[first]])) > deaths

        largest = np.full_like(deaths, _LARGEST_MULTIPLIER)
        low, high = bisected(expects_too_many, np.zeros_like(deaths), largest, _HALVINGS)
        return np.where(high < _LARGEST_MULTIPLIER, low, np.nan)


def _ratios(parts: FloatArray | float, wholes: FloatArray) -> FloatArray:
    """Nothing, where the whole is nothing."""
    return np.divide(parts, wholes, out=np.zeros(len(wholes)), where=wholes > 0)
