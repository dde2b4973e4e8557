"""A scheme's run-off, simulated in three steps that each add one kind of longevity risk."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.mis_estimation import MisEstimation
from xlmort.core.capital.revaluing.methods import COHORTS, revaluation_of_scheme
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.sampling import above_the_mean
from xlmort.core.capital.simulation.lifetimes import PaidOnLifetimes, dates_survived, scales_for_a_sample
from xlmort.core.capital.simulation.moved_rates import SPACING, MovedRates
from xlmort.core.capital.simulation.yearly_payments import YearlyPayments
from xlmort.core.errors import out_of_range
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.mortality.scenarios.shocks import CHUNK, Shocks
from xlmort.core.pensions.scheme import Scheme, Section
from xlmort.core.runs import in_parallel, stop_if_cancelled
from xlmort.core.valuation.batches import check_work, innovations_of
from xlmort.core.valuation.statuses import Survival

# Members times scenarios: some minutes of work.
MAX_LIFETIMES = 1_000_000_000
USUAL_SAMPLE = 1000

_BASIS_STREAM = 102
_LIFETIME_STREAM = 103
_SHARED_LIFETIME_STREAM = 104
_MEMBERS_AT_ONCE = 2000
_DIFFERENT_AT_ONCE = 25


class Outcomes(NamedTuple):
    """Scenario x group: the value of the benefits."""

    given_trend: FloatArray
    given_basis: FloatArray  # and the trend
    given_lifetimes: FloatArray  # and both of those

    def with_total(self, groups: int) -> "Outcomes":
        """That many groups, and then their total."""
        return Outcomes(*(np.column_stack([each[:, :groups], each.sum(axis=1)]) for each in self))

    def deviations(self) -> dict[str, FloatArray]:
        """For each group, the standard deviation from each kind of risk."""
        parts = {
            "Trend": self.given_trend,
            "Idiosyncratic": self.given_lifetimes - self.given_basis,
            "Basis": self.given_basis - self.given_trend,
            "Total": self.given_lifetimes,
        }
        return {name: values.std(axis=0, ddof=1) for name, values in parts.items()}

    def capital(self, confidence: float) -> FloatArray:
        return above_the_mean(self.given_lifetimes, confidence)


class _Batch(NamedTuple):
    """A few different members, and all the rows that are like one of them."""

    payments: YearlyPayments
    paid: PaidOnLifetimes
    rows: IntArray  # in the whole scheme
    likenesses: IntArray  # for each row, its place among the members


@dataclass(frozen=True, eq=False)
class Simulation:
    scheme: Scheme
    models: Mapping[Mortality, Mortality]  # for each basis in the scheme, the model whose trend it follows
    scenarios: int
    seed: int
    basis_risk: float  # the standard deviation of the scheme's true level of mortality, as a share
    year: int  # the last in which the scheme is valued, or anything else is wanted from the scenarios
    lives: IntArray  # for each row, the first that is about the same life
    method: str | None = None  # of revaluing it: see `revaluation_of`
    estimated: MisEstimation | None = None  # a further source of basis risk
    sample: int = USUAL_SAMPLE  # in a scheme of more rows, about this many lives have their lifetimes drawn

    def shocks(self) -> Iterator[dict[Mortality, Shocks]]:
        return map(self._shocks_from, range(0, self.scenarios, CHUNK))

    def run(self, groups: IntArray) -> Outcomes:
        """`groups` gives each row's."""
        book = cache(lambda: revaluation_of_scheme(self.scheme, groups, self.method, SPACING))
        if len(groups) <= min(self.sample, USUAL_SAMPLE) and self.method != COHORTS:
            outcomes = self._member_by_member(groups)
        else:
            outcomes = self._with_a_sample(book(), groups)
        if not self.estimated:
            return outcomes
        errors = self.estimated.changes(book, groups, self.estimated.variates(self.scenarios, self.seed))
        return Outcomes(
            outcomes.given_trend, outcomes.given_basis + errors, outcomes.given_lifetimes + errors
        )

    def _with_a_sample(self, book: Revaluation, groups: IntArray) -> Outcomes:
        """Expected costs are every member's. The luck in their lifetimes is that of a sample, scaled up."""
        book.check_work(self.scenarios)

        def expected_costs(first: int) -> FloatArray:
            trend, levels = self._scenarios_from(first)
            given_trend = book.changes(trend.outcome())
            given_basis = book.changes(trend.outcome(levels)) if self.basis_risk else given_trend
            return book.central + np.array([given_trend, given_basis])

        costs = in_parallel(expected_costs, range(0, self.scenarios, CHUNK), "Valuing scenarios")
        given_trend, given_basis = np.concatenate(costs, axis=1)
        scheme = self.scheme
        scales = scales_for_a_sample(scheme.pensions.sum(axis=1), self.lives, groups, self.sample)
        sections = [
            Section(each.members[drawn], each.rows[drawn])
            for each in scheme.sections
            if len(drawn := np.flatnonzero(scales[each.rows]))
        ]
        sample = replace(self, scheme=Scheme(sections, scheme.pensions * scales[:, None], scheme.interest))
        found = sample._member_by_member(groups, wants_trend=False)
        return Outcomes(given_trend, given_basis, given_basis + found.given_lifetimes - found.given_basis)

    def _member_by_member(self, groups: IntArray, wants_trend: bool = True) -> Outcomes:
        sections = self.scheme.sections
        check_work(sum(len(each.distinct.members.benefits.is_deferred) for each in sections), self.scenarios)
        if sum(len(each.rows) for each in sections) * self.scenarios > MAX_LIFETIMES:
            raise out_of_range(
                f"members times scenarios is over the limit of {MAX_LIFETIMES:,}: use fewer scenarios"
            )
        # The payments are worked out once, as they are the same in every scenario.
        batches = [list(self._batches(section)) for section in sections]

        def outcomes_from(first: int) -> FloatArray:
            trend, levels = self._scenarios_from(first)
            totals = np.zeros((len(Outcomes._fields), len(levels), groups.max() + 1))
            given_trend, given_basis, given_lifetimes = totals
            for number, own in enumerate(batches):
                random = self._stream(first, _LIFETIME_STREAM, number)
                for batch in own:
                    stop_if_cancelled()
                    people = batch.payments.people
                    pensions = self._pensions_by_group(batch, groups, totals.shape[-1])
                    if wants_trend:
                        survival = Survival(people, list(map(trend.outcome(), people.members)))
                        given_trend += batch.payments.expected_value(survival, pensions)
                    survival = Survival(people, list(map(trend.outcome(levels), people.members)))
                    given_basis += batch.payments.expected_value(survival, pensions)
                    for rows, paid in self._paid(batch, survival, first, random):
                        np.add.at(given_lifetimes.T, groups[rows], paid)
            return totals

        found = in_parallel(outcomes_from, range(0, self.scenarios, CHUNK), "Drawing lifetimes")
        return Outcomes(*np.concatenate(found, axis=1))

    def _batches(self, section: Section) -> Iterator[_Batch]:
        members, codes = section.distinct
        order = np.argsort(codes, kind="stable")
        codes = codes[order]
        for first in range(0, codes[-1] + 1, _DIFFERENT_AT_ONCE):
            stop_if_cancelled()
            some = slice(first, first + _DIFFERENT_AT_ONCE)
            alike = slice(*np.searchsorted(codes, [some.start, some.stop]))
            couples = members.couples[some]
            benefits = members.benefits[some].payments(couples, self.scheme.interest)
            payments = YearlyPayments.of(couples, benefits, self.scheme.interest)
            paid = PaidOnLifetimes.of(payments.benefits)
            yield _Batch(payments, paid, section.rows[order[alike]], codes[alike] - first)

    def _pensions_by_group(self, batch: _Batch, groups: IntArray, group_count: int) -> FloatArray:
        """Tranche x different member x group."""
        pensions = np.zeros((len(batch.payments.dates), group_count, self.scheme.pensions.shape[1]))
        np.add.at(pensions, (batch.likenesses, groups[batch.rows]), self.scheme.pensions[batch.rows])
        return np.moveaxis(pensions, -1, 0)

    def _paid(
        self, batch: _Batch, survival: Survival, first_scenario: int, random: np.random.Generator
    ) -> Iterator[tuple[IntArray, FloatArray]]:
        """Some rows at a time, with what is paid on their drawn lifetimes: row x scenario."""
        people = range(len(batch.payments.people.members))
        alive = [survival.of_person(person, batch.payments.dates) for person in people]
        for start in range(0, len(batch.rows), _MEMBERS_AT_ONCE):
            rows = batch.rows[start : start + _MEMBERS_AT_ONCE]
            lives = batch.likenesses[start : start + _MEMBERS_AT_ONCE]
            variates = random.random((len(alive), len(alive[0]), len(rows)))
            self._share_lifetimes(variates, rows, first_scenario)
            lifetimes = [
                dates_survived(own, lives, drawn).T for own, drawn in zip(alive, variates, strict=True)
            ]
            yield rows, batch.paid.drawn(lives, self.scheme.pensions[rows], lifetimes)

    def _shocks_from(self, first: int) -> dict[Mortality, Shocks]:
        """Every model has the same normal variates, so the sexes' trends move together."""
        last_year = self.year + MAX_AGE + 2
        return {
            model: innovations_of(model).chunk(first, self.scenarios, self.seed, last_year, last_year)
            for model in dict.fromkeys(self.models.values())
        }

    def _scenarios_from(self, first: int) -> tuple[MovedRates, FloatArray]:
        """A chunk's trends, and its levels of mortality."""
        return MovedRates(self.models, self._shocks_from(first)), self._levels(first)[
            : self.scenarios - first
        ]

    def _share_lifetimes(self, variates: FloatArray, rows: IntArray, first_scenario: int) -> None:
        """Gives the rows about one life the same variates (person x scenario x row), and so one lifetime."""
        people, scenarios, _ = variates.shape
        for column in np.flatnonzero(self._rows_of_each_life[self.lives[rows]] > 1):
            own = self._stream(first_scenario, _SHARED_LIFETIME_STREAM, self.lives[rows[column]])
            variates[..., column] = own.random((2, CHUNK))[:people, :scenarios]

    @cached_property
    def _rows_of_each_life(self) -> IntArray:
        return np.bincount(self.lives)

    def _stream(self, *key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def _levels(self, first_scenario: int) -> FloatArray:
        """Lognormal, with a mean of 1."""
        variance = np.log1p(self.basis_risk**2)
        return self._stream(first_scenario, _BASIS_STREAM).lognormal(-variance / 2, np.sqrt(variance), CHUNK)
