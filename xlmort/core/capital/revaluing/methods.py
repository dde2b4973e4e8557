"""Which way each row of a book is revalued: life by life, or by cohorts in long or short steps of time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray
from xlmort.core.capital.revaluing.book import Book, Outcome, Part
from xlmort.core.capital.revaluing.by_cohorts import ByCohorts
from xlmort.core.capital.revaluing.nodes import BY_WHOLE_AGES, Spacing
from xlmort.core.capital.revaluing.revaluation import LifeByLife, Revaluation
from xlmort.core.valuation.contracts.assurance import Assurance

LIVES = "lives"
COHORTS = "cohorts"
# Up to this size, a book is valued life by life in some seconds.
SMALL_BOOK = 500
# At this q, steps of a year are 0.3% out on instalments, and the error grows faster than q does.
_QUARTERLY_FROM = 0.08
# Above this q, the cap of 1 is so near that nodes can be a tenth out.
_FRAIL_FROM = 0.45
# A tenth of this share of a group's amounts does not matter.
_FEW = 0.01


def revaluation_of(book: Book, method: str | None = None, spacing: Spacing = BY_WHOLE_AGES) -> Revaluation:
    """By `LIVES` or by `COHORTS`; by default, whichever suits the book's size."""
    if method == LIVES or (method is None and book.size <= SMALL_BOOK):
        return LifeByLife(book, is_asked_for=method == LIVES)
    rates = np.concatenate([_rates_at_the_start(part) for part in book.parts])
    is_frail = _where_they_matter(book, rates >= _FRAIL_FROM)
    # The risk in an assurance turns on just when its cover ends.
    has_assurances = any(isinstance(part.contract, Assurance) for part in book.parts)
    steps_a_year = np.where((rates >= _QUARTERLY_FROM) | has_assurances, 4, 1)
    shares: list[Revaluation] = [
        ByCohorts(book.only(~is_frail & (steps_a_year == steps)), spacing, steps)
        for steps in np.unique(steps_a_year[~is_frail]).tolist()
    ]
    if is_frail.any():
        shares.append(LifeByLife(book.only(is_frail)))
    return InShares(book, shares)


@dataclass(frozen=True, eq=False)
class InShares(Revaluation):
    """The sum of some revaluations, each of which has some of the book's rows."""

    book: Book
    shares: list[Revaluation]

    @cached_property
    def central(self) -> FloatArray:
        return np.sum([each.central for each in self.shares], axis=0)

    def changes(self, outcome: Outcome) -> FloatArray:
        return np.sum([each.changes(outcome) for each in self.shares], axis=0)

    def summed_changes(self, outcome: Outcome) -> FloatArray:
        return np.sum([each.summed_changes(outcome) for each in self.shares], axis=0)

    def paid_by_year(self, outcome: Outcome, years: int) -> FloatArray:
        return np.sum([each.paid_by_year(outcome, years) for each in self.shares], axis=0)

    def check_work(self, scenarios: int) -> None:
        for each in self.shares:
            each.check_work(scenarios)


def _rates_at_the_start(part: Part) -> FloatArray:
    """For each row, today's q at the age when its payments start: the higher one, for two lives."""
    waits = part.contract.years_to_start
    highest = np.zeros(len(part.people.members[0].ages))
    for lives in part.people.members:
        np.fmax(highest, replace(lives, ages=lives.ages + waits).rates(0)[:, 0], out=highest)
    return highest[part.lives]


def _where_they_matter(book: Book, rows: BoolArray) -> BoolArray:
    """Those of the rows that, together, have more than a few of their group's amounts."""
    groups = np.concatenate([part.groups for part in book.parts])
    amounts = np.concatenate([abs(part.amounts).sum(axis=1) for part in book.parts])
    return rows & (np.bincount(groups, amounts * rows) > _FEW * np.bincount(groups, amounts))[groups]
