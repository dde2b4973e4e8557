"""How the value of each group in a book changes with mortality, and the plain way to find that out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, split_years
from xlmort.core.capital.revaluing.book import Batch, Book, Outcome
from xlmort.core.errors import out_of_range
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.runs import stop_if_cancelled
from xlmort.core.valuation.batches import check_work
from xlmort.core.valuation.statuses import Survival, SurvivalCurve
from xlmort.core.valuation.survival import Lives
from xlmort.core.valuation.valuer import ExpectedPayments, expected


class Method(ABC):
    """A way to revalue some of a book's rows. Every figure is a present value."""

    # If not, every one of its rows is known to have a value.
    may_lack_rates: bool = True

    @abstractmethod
    def changes(self, outcome: Outcome) -> FloatArray:
        """Scenario x group: the value in each, less the central one."""

    def summed_changes(self, outcome: Outcome) -> FloatArray:
        """For each group, over all the scenarios."""
        return self.changes(outcome).sum(axis=0)

    @abstractmethod
    def paid_by_year(self, outcome: Outcome, years: int) -> FloatArray:
        """Scenario x year, for all the groups together."""

    @abstractmethod
    def check_work(self, scenarios: int) -> None:
        """Refuses a run that would take hours."""


@dataclass(frozen=True, eq=False)
class Revaluation:
    """A whole book's: the sum of its methods' figures. A group that holds a life with no value is NaN."""

    book: Book
    methods: list[Method]
    valuation: Callable[[], FloatArray]  # gives `central`, which capital alone does not need

    @cached_property
    def central(self) -> FloatArray:
        """For each group, on the lives' own mortality."""
        return self.valuation()

    @cached_property
    def has_a_value(self) -> BoolArray:
        """For each group."""
        if any(each.may_lack_rates for each in self.methods):
            return np.isfinite(self.central)
        return np.ones(self.book.group_count, dtype=bool)

    def changes(self, outcome: Outcome) -> FloatArray:
        return np.where(self.has_a_value, sum(each.changes(outcome) for each in self.methods), np.nan)

    def summed_changes(self, outcome: Outcome) -> FloatArray:
        return np.where(self.has_a_value, sum(each.summed_changes(outcome) for each in self.methods), np.nan)

    def checked(self, changes: FloatArray) -> FloatArray:
        """Refuses scenarios that leave a group with no value, where it has a central one."""
        if (~np.isfinite(changes) & self.has_a_value).any():
            raise out_of_range("some scenarios have no rates for some of the lives' years: use another model")
        return changes

    def paid_by_year(self, outcome: Outcome, years: int) -> FloatArray:
        return np.sum([each.paid_by_year(outcome, years) for each in self.methods], axis=0)

    def check_work(self, scenarios: int) -> None:
        for each in self.methods:
            each.check_work(scenarios)


@dataclass(frozen=True, eq=False)
class LifeByLife(Method):
    """Each row goes through the valuer in each scenario."""

    book: Book
    is_asked_for: bool = False  # by a user, who then knows that it may be slow

    def changes(self, outcome: Outcome) -> FloatArray:
        totals = None
        for batch in self._batches():
            # The ICA needs small differences, so they are taken before anything is added up.
            changes = _in_money(batch, _unit_values(batch, outcome) - _unit_values(batch, None)[:, None])
            if totals is None:
                totals = np.zeros((self.book.group_count, len(changes)))
            np.add.at(totals, batch.groups, changes.T)
        assert totals is not None
        return totals.T

    def paid_by_year(self, outcome: Outcome, years: int) -> FloatArray:
        return np.sum([paid_in_each_year(batch, outcome, years) for batch in self._batches()], axis=0)

    def check_work(self, scenarios: int) -> None:
        if not self.is_asked_for:
            check_work(sum(len(part.lives) for part in self.book.parts), scenarios)

    def _batches(self) -> Iterator[Batch]:
        for part in self.book.parts:
            for batch in part.batches(scenarios=CHUNK):
                stop_if_cancelled()
                yield batch


def paid_in_each_year(batch: Batch, outcome: Outcome | None, years: int) -> FloatArray:
    """[Scenario x] year."""
    paid = np.zeros(years)
    for each in _expected(batch, outcome):
        values = each.cash_flows * each.discount * batch.amounts[:, each.payments.tranche, None]
        year = np.broadcast_to(split_years(each.payments.times)[0], values.shape[-2:])
        paid = paid + values.reshape(*values.shape[:-2], -1) @ (year.reshape(-1, 1) == np.arange(years))
    return paid


def _unit_values(batch: Batch, outcome: Outcome | None) -> FloatArray:
    """Benefit x [scenario x] row."""
    return np.array([each.value() for each in _expected(batch, outcome)])


def _in_money(batch: Batch, unit_values: FloatArray) -> FloatArray:
    """[Scenario x] row."""
    amounts = batch.amounts.T[[each.tranche for each in batch.payments]]
    return np.einsum("b...r,br->...r", unit_values, amounts)


def _expected(batch: Batch, outcome: Outcome | None) -> Iterator[ExpectedPayments]:
    def when_needed(lives: Lives) -> SurvivalCurve:
        """A member with no spouse still has a second life, whose basis need have no scenarios."""
        assert outcome is not None
        curve = cache(lambda: outcome(lives))
        return lambda terms: curve()(terms)

    curves = [when_needed(lives) for lives in batch.people.members] if outcome else None
    return expected(Survival(batch.people, curves), batch.payments, batch.interest)
