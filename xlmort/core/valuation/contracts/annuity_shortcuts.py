"""Two ways to value a year's instalments as one or two payments: one exact, and Woolhouse's."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import (
    ROUNDING,
    BoolArray,
    FloatArray,
    IntArray,
    any_of,
    arrays_in,
    as_column,
    distinct_rows,
    split_years,
)
from xlmort.core.valuation.contracts.annuity import Annuity, PaymentDates, Timing, share_at_end
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.part_years import UNIFORM
from xlmort.core.valuation.payments import Contract, Holds, Payments, RiskPeriod
from xlmort.core.valuation.statuses import People, Status


@dataclass(frozen=True, eq=False)
class Gathered(Contract):
    """An annuity whose instalments are valued as one payment for each year of age, where that is exact.

    With uniform deaths, survival is a straight line between birthdays. So the instalments between two
    birthdays are worth their total present value, times survival to their discounted mean time.
    """

    annuity: Annuity

    @property
    def at_risk(self) -> RiskPeriod:
        return self.annuity.at_risk

    def payments(self, people: People, interest: Interest) -> list[Payments]:
        return self.annuity.payments(people, interest)

    def fewest_payments(self, people: People, interest: Interest) -> list[Payments]:
        if not self._is_worth_gathering(people):
            return self.payments(people, interest)
        annuity = self.annuity
        offsets = _instalment_offsets(annuity)
        _, since_birthday = split_years(people.members[0].ages + annuity.deferred)
        before_birthday = np.searchsorted(offsets, 1 + ROUNDING - since_birthday, side="right")
        # Ages matter no further, so most lives of a portfolio have the same payments as some other.
        first, codes = distinct_rows([before_birthday, *arrays_in(annuity, interest)])
        years = annuity.years_to_cover(people)
        gathered = _gathered(annuity[first], interest[first], before_birthday[first], years)
        # One year of age that is past both the table's end and the guarantee shows whether the table is
        # closed.
        needed = math.ceil(max(people.members[0].lifetimes.max(), annuity.guarantee.max() + 1)) + 1
        return [_for_each_life(payments, codes, needed) for payments in gathered]

    def cost(self, people: People, interest: Interest) -> int:
        if not self._is_worth_gathering(people):
            return self.annuity.cost(people, interest)
        shares_discounts = len(as_column(self.annuity.deferred)) == len(as_column(interest.rates)) == 1
        return 1 if interest.curve is None or shares_discounts else self.annuity.frequency

    def _is_worth_gathering(self, people: People) -> bool:
        annuity = self.annuity
        lives = people.members[0]
        return (
            annuity.frequency > 2
            and (len(lives.ages) > 1 or lives.mortality.is_simulated)
            and annuity.status is Status.SINGLE
            and annuity.reviews is None
            and lives.part_years == UNIFORM
            and lives.conventions.since_selection is None
            and not any_of(has_part_years(annuity))
        )


@dataclass(frozen=True, eq=False)
class Woolhouse(Contract):
    """Woolhouse's two-term formula, a year at a time: each year's 1 is split between its start and its end.

    The term and guarantee must be whole years. Guaranteed years are certain, so they are valued exactly.
    """

    annuity: Annuity

    def payments(self, people: People, interest: Interest) -> list[Payments]:
        annuity = self.annuity
        starts, paid, is_guaranteed = _by_year(annuity, annuity.years_to_cover(people))
        at_end = share_at_end(annuity.frequency, annuity.timing)
        contingent = paid * ~is_guaranteed
        # On US segment rates, both ends of a year take that year's rate: 26 CFR 1.430(d)-1(f), Example 7.
        ends = interest.just_before(starts + 1) if at_end < 1 else starts + 1
        payments = [
            Payments("Start of year", starts, contingent * (1 - at_end), Holds(annuity.status, starts)),
            Payments("End of year", ends, contingent * at_end, Holds(annuity.status, starts + 1)),
        ]
        if any_of(annuity.guarantee):
            certain = replace(annuity, term=np.minimum(annuity.term, annuity.guarantee), benefit="Guaranteed")
            payments += certain.payments(people, interest)
        return payments

    def cost(self, people: People, interest: Interest) -> int:
        return self.annuity.cost(people, interest) if any_of(self.annuity.guarantee) else 2


def has_part_years(annuity: Annuity) -> BoolArray:
    return (annuity.term != np.floor(annuity.term)) | (annuity.guarantee != np.floor(annuity.guarantee))


class _Years(NamedTuple):
    """Life x year of the annuity."""

    starts: FloatArray
    paid: FloatArray
    is_guaranteed: BoolArray


def _by_year(annuity: Annuity, years: int) -> _Years:
    year = np.arange(years, dtype=float)[None]
    starts = as_column(annuity.deferred) + year
    paid = annuity.amounts_on(PaymentDates(starts, year + ROUNDING, 1.0))
    return _Years(starts, paid, year < as_column(annuity.guarantee))


def _instalment_offsets(annuity: Annuity) -> FloatArray:
    """From the start of a year of the annuity."""
    return (np.arange(annuity.frequency) + (annuity.timing is Timing.ARREARS)) / annuity.frequency


def _discounts_within_year(interest: Interest, starts: FloatArray, offsets: FloatArray) -> FloatArray:
    """Life x year x offset: back to the start of the year. At a flat rate, one year stands for all."""
    if interest.curve is None:
        return interest.discount(offsets)[:, None]
    discounts = interest.discount((starts[..., None] + offsets).reshape(len(starts), -1))
    at_starts = np.maximum(interest.discount(starts), 1e-300)
    return discounts.reshape(len(discounts), -1, len(offsets)) / at_starts[..., None]


def _gathered(annuity: Annuity, interest: Interest, before_birthday: IntArray, years: int) -> list[Payments]:
    """`before_birthday` is the number of each year's instalments that are."""
    starts, paid, is_guaranteed = _by_year(annuity, years)
    offsets = _instalment_offsets(annuity)
    discounts = _discounts_within_year(interest, starts, offsets)
    instalment = paid * interest.discount(starts) / annuity.frequency
    is_early = (np.arange(annuity.frequency) < before_birthday[:, None])[..., None]

    def by_year_of_age(weights: FloatArray, factors: FloatArray | float = 1.0) -> FloatArray:
        """One year's late instalments and the next year's early ones lie between the same birthdays."""
        contingent = instalment * ~is_guaranteed * factors
        early = contingent * (weights @ is_early)[..., 0]
        late = contingent * (weights @ ~is_early)[..., 0]
        totals = np.zeros((len(early), years + 1))
        totals[:, :-1] = early
        totals[:, 1:] += late
        return totals

    values = by_year_of_age(discounts)
    timed_values = by_year_of_age(discounts * offsets) + by_year_of_age(discounts, starts)
    times = timed_values / np.where(values > 0, values, 1.0)
    gathered = [Payments(annuity.benefit, times, values, Holds(annuity.status, times), is_discounted=True)]
    if any_of(annuity.guarantee):
        start = starts[:, :1]
        certain = (instalment * is_guaranteed * discounts.sum(axis=-1)).sum(axis=1, keepdims=True)
        gathered.append(
            Payments(annuity.benefit, start, certain, Holds(annuity.status, start), is_discounted=True)
        )
    return gathered


def _for_each_life(payments: Payments, codes: IntArray, years: int) -> Payments:
    times = payments.times[:, :years]
    amounts = payments.amounts[:, :years]
    times, amounts = (each if len(each) == 1 else each[codes] for each in (times, amounts))
    return payments._replace(
        times=times, amounts=amounts, contingency=Holds(payments.contingency.status, times)
    )
