"""Expected payments through time, and what they are worth."""

import math
from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range
from xlmort.core.mortality.mortality import MAX_AGE, MAX_RATING
from xlmort.core.valuation.finance.interest import Interest

# A payment between two steps is shared between them.
# At 5%, that moves its value by under 1e-9 of itself.
_STEPS_A_YEAR = 1440
_STEPS = (MAX_AGE + MAX_RATING + 4) * _STEPS_A_YEAR
_TIMES = np.arange(_STEPS) / _STEPS_A_YEAR
_LOWEST_YIELD = -0.4
_HIGHEST_YIELD = 0.9


@dataclass(frozen=True, eq=False)
class CashFlows:
    benefits: tuple[str, ...]
    amounts: FloatArray  # benefit x step

    @classmethod
    def none(cls, benefits: tuple[str, ...]) -> "CashFlows":
        return cls(benefits, np.zeros((len(benefits), _STEPS)))

    def add(self, benefit: str, times: FloatArray, payments: FloatArray) -> None:
        """Both are life x payment, and `times` may have one row for all."""
        times = np.broadcast_to(times, (len(times), payments.shape[1]))
        if len(times) == 1:
            payments = payments.sum(axis=0)
        position = np.round(times.ravel() * _STEPS_A_YEAR, 7)
        steps = position.astype(np.int64)
        # A year's last step is not shared with the next year, which may have another segment rate. The
        # same straight line is carried on from the step before it.
        steps -= (steps % _STEPS_A_YEAR == _STEPS_A_YEAR - 1) & (position > steps)
        later = payments.ravel() * (position - steps)
        row = self.amounts[self.benefits.index(benefit)]
        row += np.bincount(steps, payments.ravel() - later, _STEPS)
        row += np.bincount(steps + 1, later, _STEPS)

    @property
    def years(self) -> int:
        """Until what is left to pay is too small to change the total."""
        totals = self.totals()
        return int(np.flatnonzero(totals >= 1e-14 * totals.max())[-1]) + 1 if totals.any() else 1

    def value(self, interest: Interest) -> float:
        return float(self.by_period(interest).sum())

    def by_period(self, interest: Interest | None = None, a_year: int = 1) -> FloatArray:
        """Benefit x period, discounted if interest is given.

        A period holds its first moment, not its last.
        """
        steps = np.flatnonzero(self.amounts.any(axis=0))
        weights = interest.discount(_TIMES[steps])[0] if interest else 1.0
        length = _STEPS_A_YEAR // a_year
        return np.array(
            [np.bincount(steps // length, row[steps] * weights, _STEPS // length) for row in self.amounts]
        )

    def totals(self, interest: Interest | None = None, a_year: int = 1) -> FloatArray:
        return self.by_period(interest, a_year).sum(axis=0)

    @property
    def times(self) -> FloatArray:
        """Of each step."""
        return _TIMES

    def before(self, years: float, in_advance: bool) -> "CashFlows":
        """A payment at that very time is left out if it is in advance, as `after` has it."""
        return CashFlows(self.benefits, self.amounts * (np.arange(_STEPS) < _first_step(years, in_advance)))

    def after(self, years: float, in_advance: bool) -> "CashFlows":
        """The rest, with time running from then."""
        rest = self.amounts - self.before(years, in_advance).amounts
        return CashFlows(self.benefits, np.roll(rest, -_first_step(years, True), axis=1))

    def values_to_come(self, interest: Interest, is_in_arrears: bool) -> FloatArray:
        """The present value of what is left at each anniversary. In arrears, that day's payment has gone."""
        from_each_step = np.cumsum(self.totals(interest, _STEPS_A_YEAR)[::-1])[::-1]
        return from_each_step[int(is_in_arrears) :: _STEPS_A_YEAR]

    def mean_times(self, a_year: int = 1) -> FloatArray:
        """Of each period's payments; NaN where there are none."""
        totals = self.totals(a_year=a_year)
        timed = CashFlows(self.benefits, self.amounts * _TIMES).totals(a_year=a_year)
        return timed / np.where(totals > 0, totals, np.nan)

    def yield_at(self, price: float) -> float:
        """The flat rate at which the payments are worth the price."""
        from scipy.optimize import brentq

        def excess(rate: float) -> float:
            return self.value(Interest.flat(rate)) - price

        if not excess(_LOWEST_YIELD) > 0 > excess(_HIGHEST_YIELD):
            raise out_of_range(
                f"no yield makes the payments worth {price:,.0f}: check the premium and its units"
            )
        return float(brentq(excess, _LOWEST_YIELD, _HIGHEST_YIELD, xtol=1e-14))


def _first_step(years: float, in_advance: bool) -> int:
    """Of those that hold the payments still to come at that time."""
    position = round(years * _STEPS_A_YEAR, 7)
    return math.floor(position) if in_advance else math.ceil(position) + 1
