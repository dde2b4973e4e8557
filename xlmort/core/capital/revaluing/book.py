"""A book: contracts on many lives, in groups, to be valued again and again as mortality changes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, arrays_in, distinct_rows
from xlmort.core.pensions.scheme import Scheme
from xlmort.core.valuation.batches import batches
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Contract, Payments
from xlmort.core.valuation.statuses import People, SurvivalCurve
from xlmort.core.valuation.survival import Lives

# How mortality might turn out: for any lives, their survival in each of some scenarios.
Outcome = Callable[[Lives], SurvivalCurve]


class Batch(NamedTuple):
    """A few rows of a book. Their payments are fixed on the central basis, and only survival varies."""

    people: People
    payments: list[Payments]
    interest: Interest
    amounts: FloatArray  # row x tranche
    groups: IntArray


@dataclass(frozen=True, eq=False)
class Part:
    """The rows that share their bases and their kind of contract. Equal lives in one group are one row."""

    people: People
    contract: Contract
    interest: Interest  # for each life, or one for them all
    lives: IntArray  # each row's place among the people, from the youngest
    amounts: FloatArray  # row x tranche
    groups: IntArray

    @classmethod
    def of(
        cls, people: People, contract: Contract, interest: Interest, amounts: FloatArray, groups: IntArray
    ) -> "Part":
        own_interest = arrays_in(interest) if len(interest.rates) > 1 else []
        first, rows = distinct_rows([*arrays_in(people, contract), *own_interest, groups])
        totals = np.column_stack([np.bincount(rows, each) for each in amounts.T]).astype(float)
        return cls(people, contract, interest, first, totals, groups[first])

    @cached_property
    def cost(self) -> int:
        """About how many payments each row has in a year."""
        return self.contract.cost(self.people, self.interest)

    @property
    def horizons(self) -> FloatArray:
        """For each row, the years from now until no death can matter."""
        longest = np.max([lives.lifetimes for lives in self.people.members], axis=0)
        return np.minimum(longest, self.contract.at_risk.end)[self.lives]

    def batches(self, rows: slice = slice(None), scenarios: int = 1) -> Iterator[Batch]:
        """Small enough to be valued in so many scenarios at once."""
        numbers = np.arange(len(self.lives))[rows]
        for some in batches(len(numbers), self.cost * scenarios):
            chosen = numbers[some]
            lives = self.lives[chosen]
            people = self.people[lives]
            interest = self.interest[lives] if len(self.interest.rates) > 1 else self.interest
            payments = self.contract[lives].fewest_payments(people, interest)
            yield Batch(people, payments, interest, self.amounts[chosen], self.groups[chosen])


@dataclass(frozen=True, eq=False)
class Book:
    parts: list[Part]
    group_count: int

    @classmethod
    def of(cls, scheme: Scheme, groups: IntArray) -> "Book":
        """`groups` gives each of the scheme's rows its own."""
        parts = [
            Part.of(
                section.members.couples,
                section.members.benefits,
                scheme.interest,
                scheme.pensions[section.rows],
                groups[section.rows],
            )
            for section in scheme.sections
        ]
        return cls(parts, int(groups.max()) + 1)

    def only(self, is_wanted: BoolArray) -> "Book":
        """Some of its rows, which are counted through the parts in turn. The groups keep their numbers."""
        starts = np.cumsum([len(part.lives) for part in self.parts])[:-1]
        parts = [
            replace(part, lives=part.lives[own], amounts=part.amounts[own], groups=part.groups[own])
            for part, own in zip(self.parts, np.split(is_wanted, starts), strict=True)
            if own.any()
        ]
        return replace(self, parts=parts)

    @cached_property
    def lives(self) -> list[Lives]:
        return [lives for part in self.parts for lives in part.people[part.lives].members]

    @property
    def size(self) -> int:
        """The work of valuing it life by life, in level yearly pensions."""
        return sum(part.amounts.size * part.cost for part in self.parts)
