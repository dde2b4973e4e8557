"""Permanent changes in mortality, such as the Solvency II standard formula's."""

from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.revaluing.book import Outcome
from xlmort.core.valuation.batches import over_lives
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Contract
from xlmort.core.valuation.statuses import Couples, People, SurvivalCurve
from xlmort.core.valuation.survival import Lives
from xlmort.core.valuation.valuer import present_value
from xlmort.core.valuation.working import Working, combined, working_of

# Articles 138, 137 and 136 of Regulation (EU) 2015/35.
STANDARD_FALL = 0.2
STANDARD_RISE = 0.15
CORRELATION = -0.25


@dataclass(frozen=True, eq=False)
class Stress:
    """Where a life's fall and trend are both NaN, it takes the usual fall."""

    people: People
    contract: Contract
    interest: Interest
    amounts: FloatArray
    falls: FloatArray  # in every q
    trends: FloatArray  # extra improvement a year
    usual_fall: float = STANDARD_FALL

    @property
    def stressed_people(self) -> People:
        falls = np.where(np.isnan(self.falls), self.usual_fall * np.isnan(self.trends), self.falls)
        first, *second = (
            replace(lives.scaled(1 - falls), trends=np.nan_to_num(self.trends))
            for lives in self.people.members
        )
        return Couples(first, *second) if second else first

    def cost(self) -> FloatArray:
        """For each life, the rise in value."""
        terms = [self.contract, self.interest]
        cost = self.contract.cost(self.people, self.interest)
        after = over_lives(present_value, self.stressed_people, terms, cost)
        return self.amounts * (after - over_lives(present_value, self.people, terms, cost))

    def working(self) -> Working:
        """For one life."""
        payments = self.contract.payments(self.people, self.interest)
        after = working_of(self.stressed_people, payments, self.interest)
        before = working_of(self.people, payments, self.interest)
        return rise_in(before, after, self.amounts.item())


def rise_in(before: Working, after: Working, amount: float = 1.0) -> Working:
    return combined([after.scaled(amount, "Stressed: "), before.scaled(-amount, "Less unstressed: ")])


def standard_formula(longevity: FloatArray, mortality: FloatArray) -> FloatArray:
    """sqrt(L² + M² + 2 x correlation x L M), allocated by Euler's rule to the groups along the last axis."""
    total_longevity = longevity.sum(axis=-1, keepdims=True)
    total_mortality = mortality.sum(axis=-1, keepdims=True)
    parts = longevity * (total_longevity + CORRELATION * total_mortality)
    parts += mortality * (total_mortality + CORRELATION * total_longevity)
    capital = np.sqrt(np.maximum(parts.sum(axis=-1, keepdims=True), 0))
    return parts / np.where(capital > 0, capital, 1.0)


def stressed_from(years: FloatArray, factor: float) -> Outcome:
    """A scenario for each of the years: every q is as expected until then, and multiplied from then on."""

    def survival(lives: Lives) -> SurvivalCurve:
        stressed = lives.scaled(factor)
        stressed_until_then = stressed.survival(years[None])
        ratios = lives.survival(years[None]) / np.where(stressed_until_then > 0, stressed_until_then, np.inf)
        return lambda terms: np.where(
            terms <= years[:, None, None],
            lives.survival(terms),
            stressed.survival(terms) * ratios.T[..., None],
        )

    return survival
