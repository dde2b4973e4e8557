"""A whole scheme: its values member by member, its cash flows, and one member's working."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, PerLife, arrays_in, distinct_rows, read_only
from xlmort.core.pensions.benefits import BENEFITS, Benefits
from xlmort.core.valuation.batches import batches, over_lives
from xlmort.core.valuation.cash_flows import CashFlows
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.statuses import Couples, Survival
from xlmort.core.valuation.survival import Lives
from xlmort.core.valuation.valuer import cash_flows, expected
from xlmort.core.valuation.working import Working, combined, working_of

FIXED = "Fixed"
LINKED = "Inflation-linked"


@dataclass(frozen=True, eq=False)
class Members(PerLife):
    couples: Couples  # each member, and the spouse that there may be
    benefits: Benefits

    @property
    def people_paid(self) -> tuple[Lives, ...]:
        return self.couples.members if self.benefits.has_spouses else (self.couples.first,)


class DistinctMembers(NamedTuple):
    members: Members
    codes: IntArray  # each row's place among them


@dataclass(frozen=True, eq=False)
class Section:
    """The members who share their bases and kinds of increase."""

    members: Members
    rows: IntArray  # in the whole scheme

    @cached_property
    def distinct(self) -> DistinctMembers:
        first, codes = distinct_rows(arrays_in(self.members))
        return DistinctMembers(self.members[first], codes)


class Values(NamedTuple):
    """For each row or group of rows, and perhaps each tranche."""

    value: FloatArray
    timed_value: FloatArray  # with each payment weighted by its time

    @property
    def duration(self) -> FloatArray:
        """Macaulay's."""
        return self.timed_value / np.where(self.value > 0, self.value, np.nan)

    @property
    def of_all_tranches(self) -> "Values":
        return Values(self.value.sum(axis=1), self.timed_value.sum(axis=1))


@dataclass(frozen=True, eq=False)
class Scheme:
    sections: list[Section]
    pensions: FloatArray  # a year: row x tranche
    interest: Interest

    def values(self) -> Values:
        """Row x tranche. NaN for a row that is in no section, or cannot be valued."""
        return self._values

    @cached_property
    def _values(self) -> Values:
        def valuation(couples: Couples, benefits: Benefits) -> FloatArray:
            values = np.zeros((len(benefits.is_deferred), len(Values._fields), len(benefits.tranches)))
            for each in cash_flows(couples, benefits, self.interest):
                values[..., each.payments.tranche] += each.value_and_timed_value()
            return values

        return Values(*read_only(self.for_each_row(valuation)).swapaxes(0, 1))

    def total(self) -> float:
        return float(self.values().value.sum())

    def for_each_row(self, valuation: Callable[[Couples, Benefits], FloatArray]) -> FloatArray:
        """Row x figure x tranche, from a valuation that gives those figures for pensions of 1."""
        results = None
        for section in self.sections:
            benefits = section.members.benefits
            figures = over_lives(valuation, section.members.couples, [benefits], benefits.rules.frequency)
            if len(section.rows) == len(self.pensions):
                return figures * self.pensions[:, None]
            if results is None:
                results = np.full((len(self.pensions), *figures.shape[1:]), np.nan)
            results[section.rows] = figures
        if results is None:
            results = np.full((len(self.pensions), len(Values._fields), self.pensions.shape[1]), np.nan)
        return np.multiply(results, self.pensions[:, None], out=results)

    def cash_flows(self, by_indexation: bool = False, for_funding: bool = False) -> CashFlows:
        """By kind of benefit, or by whether they follow inflation.

        `for_funding` scales each payment so that the scheme's interest values it as the dual rates do.
        """
        flows = CashFlows.none((FIXED, LINKED) if by_indexation else BENEFITS)
        for section in self.sections:
            members, codes = section.distinct
            totals = np.column_stack([np.bincount(codes, each) for each in self.pensions[section.rows].T])
            for rows in batches(len(totals), members.benefits.rules.frequency):
                couples = members.couples[rows]
                benefits = members.benefits[rows]
                payable = (
                    each._replace(is_discounted=True) for each in benefits.payments(couples, self.interest)
                )
                for each in expected(Survival(couples), payable, self.interest):
                    payments = each.payments
                    paid = each.cash_flows * totals[rows, payments.tranche, None]
                    if for_funding and payments.rediscount is not None:
                        paid = paid * payments.rediscount
                    if by_indexation:
                        is_linked = benefits.tranches[payments.tranche].is_linked[:, None]
                        flows.add(FIXED, payments.times, paid * ~is_linked)
                        flows.add(LINKED, payments.times, paid * is_linked)
                    else:
                        flows.add(payments.benefit, payments.times, paid)
        return flows

    def funding_flows(self, flows: CashFlows) -> CashFlows:
        """Those to discount at the scheme's own interest: `flows` themselves, unless there are dual rates."""
        has_dual_rates = any(each.members.benefits.rules.pre_retirement_interest for each in self.sections)
        return self.cash_flows(for_funding=True) if has_dual_rates else flows

    def working(self, rows: IntArray, interest: Interest | None = None) -> Working:
        """Of one life, who may have several rows. The payments may be discounted at other interest."""
        parts = []
        for section in self.sections:
            for place in np.flatnonzero(np.isin(section.rows, rows)):
                member = section.members[[place]]
                names = [tranche.terms.name for tranche in member.benefits.tranches]
                pensions = self.pensions[section.rows[place]]
                payments = [
                    each.scaled(
                        pensions[each.tranche],
                        f"{names[each.tranche]}: {each.benefit}" if len(names) > 1 else None,
                    )
                    for each in member.benefits.payments(member.couples, self.interest)
                ]
                if interest:
                    payments = [each._replace(rediscount=None) for each in payments]
                parts.append(working_of(member.couples, payments, interest or self.interest))
        return combined(parts)

    def with_lives(self, change: Callable[[Lives], Lives]) -> "Scheme":
        """With a change in the mortality of members and spouses alike."""

        def changed(members: Members) -> Members:
            return replace(members, couples=Couples(*map(change, members.couples.members)))

        return replace(
            self, sections=[replace(each, members=changed(each.members)) for each in self.sections]
        )

    def with_mortality_times(self, factor: float) -> "Scheme":
        return self.with_lives(lambda lives: lives.scaled(factor))
