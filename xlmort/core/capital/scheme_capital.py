"""The measures of a scheme's capital, each allocated to groups of members so that the parts add up."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.revaluing.methods import revaluation_of_scheme
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.stress import STANDARD_FALL, STANDARD_RISE, rise_in, standard_formula, stressed_from
from xlmort.core.pensions.scheme import Members, Scheme, Values
from xlmort.core.valuation.contracts.annuity import Timing
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.working import Working

_SMALL_MOVE = 1e-6


@dataclass(frozen=True, eq=False)
class SchemeCapital:
    scheme: Scheme
    groups: IntArray  # each row's
    method: str | None = None  # of revaluing it: see `revaluation_of`

    def at(self, interest: Interest) -> "SchemeCapital":
        return replace(self, scheme=replace(self.scheme, interest=interest))

    @cached_property
    def book(self) -> Revaluation:
        return revaluation_of_scheme(self.scheme, self.groups, self.method)

    @property
    def best_estimate(self) -> FloatArray:
        return self._by_group(self._values.value)

    @property
    def stress(self) -> FloatArray:
        """The standard formula's capital. Each stress applies only to the rows whose value it raises."""
        longevity, mortality = (
            self._by_group(np.maximum(each, 0)) for each in (self._longevity, self._mortality)
        )
        return standard_formula(longevity, mortality)

    def stress_working(self, rows: IntArray) -> Working:
        """Of one life, under whichever stress raises its value."""
        factor = 1 - STANDARD_FALL if self._longevity[rows].sum() >= 0 else 1 + STANDARD_RISE
        return rise_in(self.scheme.working(rows), self.scheme.with_mortality_times(factor).working(rows))

    @cached_property
    def best_estimates_by_year(self) -> FloatArray:
        """At the start of each year, for the expected survivors, valued then on the forward rates."""
        scheme = _with_each_instalment(self.scheme)
        flows = scheme.funding_flows(scheme.cash_flows())
        years = np.arange(flows.years if flows.amounts.any() else 1, dtype=float)
        is_in_arrears = self.scheme.sections[0].members.benefits.rules.timing is Timing.ARREARS
        to_come = flows.values_to_come(self.scheme.interest, is_in_arrears)[: len(years)]
        to_come *= self.best_estimate.sum() / (to_come[0] or 1.0) if scheme is not self.scheme else 1.0
        return to_come / self.scheme.interest.discount(years)[0]

    @cached_property
    def capital_by_year(self) -> FloatArray:
        """Year x group, likewise. Each year's capital stresses the expected survivors from then on."""
        longest = max(
            lives.lifetimes.max() for each in self.scheme.sections for lives in each.members.people_paid
        )
        years = np.arange(max(math.ceil(longest), 1), dtype=float)
        return self._capital_discounted(years) / self.scheme.interest.discount(years).T

    @property
    def modified_duration(self) -> float:
        interest = self.scheme.interest
        flows = self.scheme.funding_flows(self.scheme.cash_flows())
        lower, higher = (flows.value(interest.plus(move)) for move in (-_SMALL_MOVE, _SMALL_MOVE))
        return math.log(lower / higher) / (2 * _SMALL_MOVE) if higher > 0 else 0.0

    def _capital_discounted(self, years: FloatArray) -> FloatArray:
        """Year x group. The rows that lose by living longer today are kept apart from the rest throughout."""
        count = self._group_count
        loses = self._longevity < 0
        sets = self.groups + count * loses
        book = revaluation_of_scheme(self.scheme, sets, self.method) if loses.any() else self.book
        to_come = self._share_before_retirement(years)[:, None]

        def rises(factor: float, today: FloatArray) -> FloatArray:
            changes = book.changes(stressed_from(years, factor))
            # Scenarios hold exits from service and transfer values as they are, but today's stress does not.
            missed = np.bincount(sets, today) - changes[0]
            by_set = np.zeros((len(years), 2 * count))
            by_set[:, : len(missed)] = np.maximum(changes + missed * to_come, 0)
            return by_set[:, :count] + by_set[:, count:]

        longevity = rises(1 - STANDARD_FALL, self._longevity)
        mortality = rises(1 + STANDARD_RISE, self._mortality) if loses.any() else np.zeros_like(longevity)
        return standard_formula(longevity, mortality)

    def _share_before_retirement(self, years: FloatArray) -> FloatArray:
        """Of the years until members retire, the share that is still to come. It starts at 1."""
        waits = np.zeros(len(self.groups))
        for section in self.scheme.sections:
            waits[section.rows] = np.max([each.start for each in section.members.benefits.tranches], axis=0)
        weights = np.bincount(np.ceil(waits).astype(np.int64), abs(self._longevity))
        left = np.maximum(np.arange(len(weights)) - years[:, None], 0) @ weights
        return left / left[0] if left[0] else 1.0 * (years == 0)

    @cached_property
    def _values(self) -> Values:
        return self.scheme.values().of_all_tranches

    @cached_property
    def _longevity(self) -> FloatArray:
        return self._rise_if_mortality_is(1 - STANDARD_FALL)

    @cached_property
    def _mortality(self) -> FloatArray:
        if (self._longevity >= 0).all():
            return np.zeros(len(self.groups))
        return self._rise_if_mortality_is(1 + STANDARD_RISE)

    def _rise_if_mortality_is(self, factor: float) -> FloatArray:
        """For each row."""
        return self.scheme.with_mortality_times(factor).values().of_all_tranches.value - self._values.value

    @property
    def _group_count(self) -> int:
        return int(self.groups.max()) + 1

    def _by_group(self, values: FloatArray) -> FloatArray:
        return np.bincount(self.groups, values).astype(float)


def _with_each_instalment(scheme: Scheme) -> Scheme:
    """Woolhouse's formula pays on each anniversary for the year before too, which is not still to come."""
    if not scheme.sections[0].members.benefits.rules.woolhouse:
        return scheme

    def changed(members: Members) -> Members:
        benefits = members.benefits
        return replace(members, benefits=replace(benefits, rules=replace(benefits.rules, woolhouse=False)))

    return replace(
        scheme, sections=[replace(each, members=changed(each.members)) for each in scheme.sections]
    )
