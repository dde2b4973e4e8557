"""Lifetimes drawn at random, and what is paid on them."""

from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.revaluing.whole_years import WholeYears
from xlmort.core.valuation.payments import Holds, Payments

_FEWEST_IN_A_GROUP = 200


class _OnOwnDates(NamedTuple):
    """A benefit that needs both lives, each on dates of its own."""

    tranche: int
    so_far: FloatArray  # life x the number of payments made
    reached: list[IntArray]  # for each person: life x dates survived, the payments that those allow


class PaidOnLifetimes(NamedTuple):
    """A lifetime is the number of yearly dates that a person survives.

    Tables are life x tranche x lifetime.
    """

    first: FloatArray
    second: FloatArray
    both: FloatArray  # by the shorter lifetime
    others: list[_OnOwnDates]

    @classmethod
    def of(cls, benefits: list[Payments]) -> "PaidOnLifetimes":
        """From present values, one a year."""
        lives, years = benefits[0].amounts.shape
        tables = np.zeros((3, lives, max(each.tranche for each in benefits) + 1, years + 1))
        others = []

        def so_far(at: FloatArray, amounts: FloatArray) -> FloatArray:
            return np.pad(WholeYears(at).totals(amounts, years).cumsum(axis=1), ((0, 0), (1, 0)))

        for payments in benefits:
            assert isinstance(payments.contingency, Holds)
            status, at, second_life_at = payments.contingency
            second_at = at if second_life_at is None else second_life_at
            signs = status.combine(*np.eye(3))
            if signs[2] and second_at is not at:
                reached = [so_far(each, np.ones((lives, years))).astype(np.int64) for each in (at, second_at)]
                others.append(
                    _OnOwnDates(
                        payments.tranche, so_far(payments.times, signs[2] * payments.amounts), reached
                    )
                )
                signs[2] = 0
            for table, sign, dates in zip(tables, signs, (at, second_at, at), strict=True):
                if sign:
                    table[:, payments.tranche] += so_far(dates, sign * payments.amounts)
        first, second, both = tables
        return cls(first, second, both, others)

    def drawn(self, lives: IntArray, pensions: FloatArray, lifetimes: list[IntArray]) -> FloatArray:
        """Row x scenario, as each person's lifetimes are.

        `lives` gives each row's, and `pensions` its tranches.
        """
        starts = np.arange(len(lives))[:, None] * self.first.shape[-1]

        def looked_up(table: FloatArray, lifetime: IntArray) -> FloatArray:
            return (pensions[:, None] @ table[lives]).take(starts + lifetime)

        paid = looked_up(self.first, lifetimes[0])
        if len(lifetimes) == 1:
            return paid
        paid += looked_up(self.second, lifetimes[1]) + looked_up(self.both, np.minimum(*lifetimes))
        for other in self.others:
            first, second = (
                each[lives].take(starts + own) for each, own in zip(other.reached, lifetimes, strict=True)
            )
            paid += (other.so_far[lives] * pensions[:, other.tranche, None]).take(
                starts + np.minimum(first, second)
            )
        return paid


def dates_survived(survival: FloatArray, lives: IntArray, variates: FloatArray) -> IntArray:
    """Inverts survival (scenario x life x date) at uniform variates (scenario x row), by bisection."""
    scenarios, count, dates = survival.shape
    flat = survival.ravel()
    first_date = (np.arange(scenarios)[:, None] * count + lives) * dates
    place = first_date.copy()
    left = dates
    while left > 1:
        half = left // 2
        place += half * (flat[half:].take(place) > variates)
        left -= half
    return place - first_date + (flat.take(place) > variates)


def scales_for_a_sample(pensions: FloatArray, lives: IntArray, groups: IntArray, size: int) -> FloatArray:
    """For each row, 0; or for one in the sample, the scale at which its luck stands for that of others too.

    A life's chance of being in the sample is in proportion to its pension squared, as its variance roughly
    is, so the largest are all there. Scaling by 1 / sqrt(chance) keeps the variance.
    """
    squares = np.bincount(lives, pensions).astype(float) ** 2
    chances = _chances(squares, size)
    for group in np.unique(groups):
        own = np.unique(lives[groups == group])
        chances[own] = np.maximum(chances[own], _chances(squares[own], min(size, _FEWEST_IN_A_GROUP)))
    random = np.random.default_rng(0)
    order = random.permutation(len(chances))
    # Every time the chances add up to another whole life, one is taken.
    is_taken = np.zeros(len(chances), dtype=bool)
    is_taken[order] = np.diff(np.floor(np.cumsum(chances[order]) + 0.5), prepend=0) > 0
    is_taken |= chances == 1
    return (is_taken / np.sqrt(np.where(chances > 0, chances, 1.0)))[lives]


def _chances(sizes: FloatArray, total: int) -> FloatArray:
    """In proportion to the sizes, but at most 1, and adding up to the total if there are that many."""
    if np.count_nonzero(sizes) <= total:
        return (sizes > 0).astype(float)
    largest_first = np.sort(sizes)[::-1]
    rest = np.cumsum(largest_first[::-1])[::-1][:total]
    # If the k largest are certain, the others share what is left. The right k gives the highest rate.
    return np.minimum(sizes * ((total - np.arange(total)) / rest).max(), 1.0)
