"""Assurances: a sum paid when a status fails, when it outlasts a term, or both."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from xlmort.core.arrays import ROUNDING, FloatArray, as_column
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.integration import CONTINUOUS_COST, quadrature_for, smooth_periods
from xlmort.core.valuation.payments import Contract, Fails, Holds, Payments, RiskPeriod
from xlmort.core.valuation.statuses import People, Status, longest_duration


class Cover(StrEnum):
    DEATH = "death"
    ENDOWMENT = "endowment"
    PURE_ENDOWMENT = "pure endowment"
    INCREASING = "increasing"  # 1 in the first year, 2 in the second, and so on
    DECREASING = "decreasing"  # down to 1 in the last year

    @property
    def pays_at_maturity(self) -> bool:
        return self in (Cover.ENDOWMENT, Cover.PURE_ENDOWMENT)

    @property
    def needs_a_term(self) -> bool:
        return self.pays_at_maturity or self is Cover.DECREASING


@dataclass(frozen=True, eq=False)
class Assurance(Contract):
    """A sum of 1. The term, and the years in which a sum increases or decreases, follow deferment."""

    cover: Cover
    deferred: FloatArray
    term: FloatArray
    # Only deaths from this many years after deferment are counted, as a reserve needs.
    counted_from: FloatArray
    frequency: int | None = 1  # a claim is paid at the end of the 1/frequency year of death; None, at once
    status: Status = Status.SINGLE

    @property
    def at_risk(self) -> RiskPeriod:
        return RiskPeriod(self.deferred, self.deferred + self.term)

    def payments(self, people: People, interest: Interest) -> list[Payments]:
        payments = [] if self.cover is Cover.PURE_ENDOWMENT else [self._claims(people, interest)]
        if self.cover.pays_at_maturity:
            end = as_column(self.deferred + self.term)
            payments.append(Payments("Maturity", end, np.ones((1, 1)), Holds(self.status, end)))
        return payments

    def cost(self, people: People, interest: Interest) -> int:
        return (self.frequency or CONTINUOUS_COST) * len(people.members)

    def _claims(self, people: People, interest: Interest) -> Payments:
        # The extra year reaches past the end of a table that is not closed, and so shows it to be too short.
        longest = longest_duration(people, self.status) + 1 - self.deferred
        years = max(math.ceil(np.minimum(self.term, longest).max()), 1)
        if self.frequency:
            rule = None
            periods = np.arange(years * self.frequency + 1.0)[None]
            edges = periods / self.frequency
            due = edges[:, 1:]
            year = periods[:, :-1] // self.frequency
        else:
            rule = quadrature_for(people)
            edges = smooth_periods(people, interest, self.deferred, years, self.term, self.counted_from)
            due = rule.times(edges)
            year = np.floor(due)
        start = as_column(self.deferred)
        covered = start + np.minimum(np.maximum(edges, as_column(self.counted_from)), as_column(self.term))
        points = len(rule.nodes) if rule else 1
        return Payments("Claim", start + due, self._sums(year), Fails(self.status, covered, rule), points)

    def _sums(self, year: FloatArray) -> FloatArray:
        if self.cover is Cover.DECREASING:
            return np.ceil(as_column(self.term) - ROUNDING) - year
        return year + 1 if self.cover is Cover.INCREASING else np.ones_like(year)
