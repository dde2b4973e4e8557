"""A whole scheme: its values member by member, and its cash flows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, arrays_in, distinct_rows
from xlmort.core.life.batches import batches
from xlmort.core.life.interest import Interest
from xlmort.core.life.survival import Lives
from xlmort.core.risk.cash_flows import CashFlows
from xlmort.core.risk.scheme import PARTS, Benefits, Members, Rules


@dataclass(frozen=True, eq=False)
class Section:
    """The members who share a sex, a rating and indices. Each different one is held once."""

    members: Members
    rows: IntArray  # in the whole scheme
    codes: IntArray  # for each of those rows, its place in `members`

    @classmethod
    def of(cls, members: Members, rows: IntArray) -> "Section":
        first, codes = distinct_rows(arrays_in(members))
        return cls(members[first], rows, codes)


@dataclass(frozen=True, eq=False)
class Scheme:
    sections: list[Section]
    pensions: FloatArray  # a year, for every row
    rules: Rules
    interest: Interest

    def benefits(self, section: Section, cost: int = 1) -> Iterator[tuple[slice, Benefits]]:
        for rows in batches(len(section.members.start), 2 * cost * self.rules.frequency):
            yield rows, Benefits(section.members[rows], self.rules, self.interest)

    def values(self) -> FloatArray:
        """For each row: the value, and the value weighted by time. NaN for a row that is in no section."""
        values = np.full((len(self.pensions), 2), np.nan)
        for section in self.sections:
            values[section.rows] = np.vstack([each.values() for _, each in self.benefits(section)])[
                section.codes
            ]
        return values * self.pensions[:, None]

    def cash_flows(self) -> CashFlows:
        flows = CashFlows.none(len(PARTS))
        for section in self.sections:
            totals = np.bincount(section.codes, self.pensions[section.rows])
            for rows, benefits in self.benefits(section):
                for part, times, payments in benefits.expected():
                    flows.add(part, times, payments * totals[rows, None])
        return flows

    def with_mortality_times(self, factor: float) -> "Scheme":
        def scaled(lives: Lives) -> Lives:
            own = np.ones(len(lives.ages)) if lives.multipliers is None else lives.multipliers
            return replace(lives, multipliers=factor * own)

        sections = [
            replace(
                each,
                members=replace(
                    each.members, lives=scaled(each.members.lives), spouses=scaled(each.members.spouses)
                ),
            )
            for each in self.sections
        ]
        return replace(self, sections=sections)
