"""Annuities. A scheme's pensions, a policy's premiums and the expectation of life are all annuities too."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import ROUNDING, FloatArray, any_of, as_column, read_only, split_years
from xlmort.core.valuation.finance import indexation
from xlmort.core.valuation.finance.indexation import Index, Revaluation, Reviews, increased
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.integration import CONTINUOUS_COST, quadrature_for, smooth_periods
from xlmort.core.valuation.payments import Contract, Holds, Payments, RiskPeriod
from xlmort.core.valuation.statuses import People, Status, longest_duration


class Timing(StrEnum):
    ADVANCE = "advance"
    ARREARS = "arrears"
    CONTINUOUS = "continuous"


class PaymentDates(NamedTuple):
    times: FloatArray  # years from now
    # The time that each payment is for, in years from the annuity's start. For an instalment it is a moment
    # after its date if in advance, and a moment before if in arrears. So it says without ties which year of
    # the annuity the payment belongs to, and whether it is within the term and the guarantee.
    paid_for: FloatArray
    shares: FloatArray | float  # of a year's payment


@dataclass(frozen=True, eq=False)
class Annuity(Contract):
    """1 a year while the status holds. The term, guarantee and increases run from the end of deferment."""

    timing: Timing
    deferred: FloatArray
    term: FloatArray
    increases: Index  # on each anniversary of the start, unless there are `reviews`
    guarantee: FloatArray
    frequency: int = 1
    status: Status = Status.SINGLE
    rises_by_one: bool = False  # 1 in the first year, 2 in the second, and so on
    revaluation: Revaluation | None = None  # from now until the start
    reviews: Reviews | None = None
    benefit: str = "Annuity"

    @classmethod
    def level(cls, timing: Timing, deferred: FloatArray, term: FloatArray | float = math.inf) -> "Annuity":
        zeros = np.zeros(len(deferred))
        return cls(timing, deferred, zeros + term, indexation.level(len(deferred)), zeros)

    @property
    def at_risk(self) -> RiskPeriod:
        is_yearly = self.frequency == 1 and self.timing is not Timing.CONTINUOUS
        return RiskPeriod(self.deferred + self.guarantee, self.deferred + self.term, is_yearly)

    def payments(self, people: People, interest: Interest) -> list[Payments]:
        years = self.years_to_cover(people)
        if self.timing is not Timing.CONTINUOUS:
            dates = _instalment_dates(years, self.frequency, self.timing)
            if any_of(self.deferred):
                dates = dates._replace(times=as_column(self.deferred) + dates.times)
            return [self.payments_on(dates)]
        edges = smooth_periods(
            people,
            interest,
            self.deferred,
            years,
            self.term,
            self.guarantee,
            self.reviews.next_review if self.reviews else None,
        )
        rule = quadrature_for(people)
        since_start = rule.times(edges)
        dates = PaymentDates(as_column(self.deferred) + since_start, since_start, rule.lengths(edges))
        return [self.payments_on(dates)._replace(points=len(rule.nodes))]

    def payments_on(self, dates: PaymentDates) -> Payments:
        alive_at = dates.times
        if any_of(self.guarantee):
            # A guaranteed payment needs only survival to the start.
            is_guaranteed = (dates.paid_for > 0) & (dates.paid_for <= as_column(self.guarantee))
            alive_at = np.where(is_guaranteed, as_column(self.deferred), dates.times)
        return Payments(self.benefit, dates.times, self.amounts_on(dates), Holds(self.status, alive_at))

    def amounts_on(self, dates: PaymentDates) -> FloatArray:
        """On a date within deferment, it is the amount as revalued so far."""
        amounts: FloatArray = np.multiply(dates.paid_for < as_column(self.term), dates.shares)
        if not self.increases.is_level:
            amounts = amounts * increased(self.increases, self.reviews, self.deferred, dates.paid_for)
        if self.rises_by_one:
            amounts = amounts * (np.floor(dates.paid_for) + 1)
        if self.revaluation and not self.revaluation.is_level:
            amounts = amounts * self._revalued(self.revaluation, dates.times)
        return amounts

    def _revalued(self, revaluation: Revaluation, times: FloatArray) -> FloatArray:
        """Worked out only for the dates in deferment, as it does not change after them."""
        start = as_column(self.deferred)
        in_deferment = int((times < start).any(axis=0).sum())
        factors = revaluation.factor(np.minimum(times[:, : in_deferment + 1], start))
        if not in_deferment:
            return factors
        return np.pad(factors, ((0, 0), (0, times.shape[1] - factors.shape[1])), mode="edge")

    def years_to_cover(self, people: People) -> int:
        """From the start, until no payment to any of the lives can be due."""
        # The extra year reaches past the end of a table that is not closed, and so shows it to be too short.
        duration = longest_duration(people, self.status)
        if len(duration) == 1:  # most cells, for which plain numbers are several times quicker
            longest = max(duration.item() + 1 - self.deferred.item(), self.guarantee.item())
            return max(math.ceil(min(self.term.item(), longest)), 1)
        longest_each = np.maximum(duration + 1 - self.deferred, self.guarantee)
        return max(math.ceil(np.minimum(self.term, longest_each).max()), 1)

    def cost(self, people: People, interest: Interest) -> int:
        return (CONTINUOUS_COST if self.timing is Timing.CONTINUOUS else self.frequency) * len(people.members)


def dates_through_deferment(start: FloatArray, years: int, frequency: int, timing: Timing) -> PaymentDates:
    """From now for so many years, on the start's anniversaries and the instalment dates between them."""
    periods_before, offset = split_years(start * frequency)
    periods = np.arange(years * frequency, dtype=float)
    since_start = (periods - as_column(periods_before)) / frequency
    return PaymentDates(
        (periods + as_column(offset)) / frequency, since_start + _nudge(timing), 1 / frequency
    )


def woolhouse_dates(start: FloatArray, years: int, frequency: int, timing: Timing) -> PaymentDates:
    """The same, for Woolhouse's two-term formula: each anniversary ends one year and starts the next."""
    yearly = dates_through_deferment(start, years, 1, Timing.ADVANCE)
    at_end = share_at_end(frequency, timing)
    paid_for = np.repeat(yearly.paid_for, 2, axis=1) - np.tile([2 * ROUNDING, 0], years)
    return PaymentDates(np.repeat(yearly.times, 2, axis=1), paid_for, np.tile([at_end, 1 - at_end], years))


def share_at_end(frequency: int, timing: Timing) -> float:
    """In Woolhouse's formula, the payments' mean time within their year: 11/24 if monthly in advance."""
    if timing is Timing.CONTINUOUS:
        return 0.5
    return (frequency + (1 if timing is Timing.ARREARS else -1)) / (2 * frequency)


@lru_cache(maxsize=256)
def _instalment_dates(years: int, frequency: int, timing: Timing) -> PaymentDates:
    """For an annuity that starts now."""
    times = (np.arange(years * frequency, dtype=float)[None] + (timing is Timing.ARREARS)) / frequency
    return PaymentDates(read_only(times), read_only(times + _nudge(timing)), 1 / frequency)


def _nudge(timing: Timing) -> float:
    return -ROUNDING if timing is Timing.ARREARS else ROUNDING
