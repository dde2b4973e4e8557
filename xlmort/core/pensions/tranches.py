"""Applies a tranche's terms to every member: its dates, growth, guarantee and spouse's pension."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, is_all_nan, unrepeated
from xlmort.core.mortality.dates import exact_ages, next_day_of_year, years_until
from xlmort.core.pensions.benefits import Tranche
from xlmort.core.pensions.members import Assumptions, Growth, MemberTable, first_given, retirement_ages
from xlmort.core.pensions.rules import TrancheTerms
from xlmort.core.valuation.finance.increase_rules import INDICES, Rule
from xlmort.core.valuation.finance.indexation import Index, Inflation, Revaluation, Reviews, TaxYears
from xlmort.core.valuation.finance.interest import Interest

TAX_YEAR_START = 4, 6
Rows = IntArray | slice


class RowIndices(NamedTuple):
    """Each row's growth. Rows of one kind can be valued together, as only their rates differ."""

    rates: FloatArray
    kinds: IntArray  # each row's place in `examples`
    examples: list[Index]
    is_linked: BoolArray

    @classmethod
    def of(
        cls, of_tranche: Rule | None, own: Growth, usual: Rule | None, inflation: Inflation
    ) -> "RowIndices":
        usual = of_tranche or usual or Rule()
        plain = [Rule(name) if name in inflation.indices else usual for name in INDICES]
        # A rule whose index has not been given is in rows that are refused.
        known = [rule if rule.index in (None, *inflation.indices) else usual for rule in own.rules]
        rules = [*plain, usual, Rule(), *known]
        indices = [inflation.index_for(rule) for rule in rules]
        shapes = [(index.rates.curve, index.rule) for index in indices]
        kinds = np.array([shapes.index(shape) for shape in shapes])
        rates = np.array([index.rates.rates[0] for index in indices])
        is_linked = np.array([rule.index is not None for rule in rules])
        if of_tranche is not None or (is_all_nan(own.rates) and is_all_nan(own.places)):
            usual_rate, kind, linked = (
                np.broadcast_to(each[len(plain)], len(own.rates)) for each in (rates, kinds, is_linked)
            )
            return cls(usual_rate, kind, indices, linked)
        has_rate = ~np.isnan(own.rates)
        has_rule = ~np.isnan(own.places)
        chosen = np.where(has_rule, own.places + len(plain) + 2, len(plain) + has_rate).astype(np.int64)
        return cls(
            rates[chosen] + np.where(has_rate, own.rates, 0.0), kinds[chosen], indices, is_linked[chosen]
        )

    def for_section(self, rows: Rows, example: int) -> Index:
        index = self.examples[self.kinds[example]]
        rates = self.rates[rows]
        origins = None if index.rates.origins is None else np.broadcast_to(index.rates.origins, len(rates))
        return replace(index, rates=Interest(rates, index.rates.curve, origins))


@dataclass(frozen=True, eq=False)
class AppliedTranche:
    """For every row. Times are years from now."""

    terms: TrancheTerms
    start: FloatArray
    due: FloatArray
    guarantee: FloatArray
    revaluation: RowIndices
    increases: RowIndices
    table: MemberTable
    assumptions: Assumptions

    @classmethod
    def of(cls, terms: TrancheTerms, table: MemberTable, assumptions: Assumptions) -> "AppliedTranche":
        usual = assumptions.usual
        terms = replace(
            terms,
            early_retirement=terms.early_retirement or usual.early_retirement,
            late_retirement=terms.late_retirement or usual.late_retirement,
        )
        own_age = first_given(retirement_ages(table, terms), table.ages)
        starting_age = first_given(
            table.history.expected_retirement_age,
            assumptions.retire_at,
            table.retirement_ages if terms.increases_before else None,
            own_age,
        )
        if terms.is_gmp and terms.increases_before is None:
            starting_age = np.maximum(starting_age, own_age)
        start = np.where(table.is_in_payment, 0.0, np.maximum(starting_age - table.ages, 0))
        due = own_age - table.ages
        if terms.late_retirement is None:
            due = np.maximum(due, 0)
        # Of those being paid, only a member whose pension has yet to step up has a date to wait for.
        wait = 0.0 if terms.increases_before is None else np.maximum(due, 0) * ~table.is_dependant
        due = np.where(table.is_in_payment, wait, due)
        revaluation = RowIndices.of(
            terms.revaluation, table.revaluation, usual.revaluation, assumptions.inflation
        )
        if terms.fixed_rates:
            revaluation = revaluation._replace(rates=_fixed_rates(terms, table, assumptions))
        increases = RowIndices.of(terms.increases, table.increases, usual.increases, assumptions.inflation)
        return cls(
            terms,
            start,
            due,
            _guarantee_left(terms, table, usual),
            revaluation,
            increases,
            table,
            assumptions,
        )

    def for_section(self, rows: Rows, example: int, spouse_share: FloatArray) -> Tranche:
        assumptions = self.assumptions
        start = self.start[rows]
        before = self.terms.increases_before
        is_linked = self.increases.is_linked[rows] | (self.revaluation.is_linked[rows] & (start > 0))
        return Tranche(
            start,
            spouse_share,
            self._revaluation(rows, example),
            self.increases.for_section(rows, example),
            self.guarantee[rows],
            self.due[rows],
            assumptions.inflation.index_for(before, len(start)) if before else None,
            self._reviews(rows),
            is_linked | self.table.is_active[rows] | bool(before and before.index),
            self.terms,
        )

    def _revaluation(self, rows: Rows, example: int) -> Revaluation:
        index = self.revaluation.for_section(rows, example)
        until = self.due[rows]
        is_linked = self.revaluation.is_linked[rows]
        by_tax_years = self.terms.is_gmp and not is_linked.any() and not index.is_level
        if not (index.rule.has_limits or self.terms.is_at_leaving or by_tax_years):
            return replace(Revaluation.from_now(index), until=until)
        # With no date of leaving, a cap has no headroom from the past, and a GMP earns the current tax year.
        since_leaving = np.nan_to_num(self.table.history.since_leaving[rows], nan=float(by_tax_years))
        return Revaluation(
            index,
            left=-since_leaving,
            past_growth=self._past_growth(index, is_linked),
            until=until,
            is_from_leaving=self.table.is_deferred[rows] & self.terms.is_at_leaving,
            tax_years=TaxYears(self._years_to_next(*TAX_YEAR_START)) if by_tax_years else None,
        )

    def _past_growth(self, index: Index, is_linked: BoolArray) -> FloatArray:
        """A year, before any cap or floor. Unless past inflation is given, it is taken to be next year's."""
        rates = index.rates.plus(np.where(is_linked, -self.assumptions.inflation.move, 0.0))
        growth = Index(rates).yearly(np.zeros((len(is_linked), 1)))[:, 0]
        if self.assumptions.past_inflation is not None:
            growth = np.where(is_linked, 1 + self.assumptions.past_inflation, growth)
        return index.rule.without_limits.expected_growth(growth, 0.0)

    def _years_to_next(self, month: int, day: int) -> float:
        """Counted from that day, as ages and years since leaving are from theirs, so that ties are exact."""
        long_ago = np.array([dt.date(1904, month, day).toordinal()])
        return 1 - float(exact_ages(long_ago, self.assumptions.date.astype(np.int64))[0]) % 1

    def _reviews(self, rows: Rows) -> Reviews | None:
        if self.assumptions.increase_date is None:
            return None
        today = dt.date.fromordinal(int(self.assumptions.date[0]))
        # Only a first year matters, and a pensioner is taken to be past it unless the table says otherwise.
        so_far = np.minimum(first_given(self.table.history.in_payment[rows], 1.0), 1)
        wait = years_until(today, next_day_of_year(today, *self.assumptions.increase_date))
        by_days = self._years_to_next(*self.assumptions.increase_date)
        return Reviews(
            wait, self.assumptions.first_increase, so_far * self.table.is_in_payment[rows], by_days
        )


def applied_tranches(table: MemberTable, assumptions: Assumptions) -> list[AppliedTranche]:
    return [AppliedTranche.of(terms, table, assumptions) for terms in assumptions.tranches]


def years_to_retirement(tranches: list[AppliedTranche]) -> FloatArray:
    """A member retires when the tranche listed last starts. A GMP counts only if there is no other."""
    ordinary = [each for each in tranches if not each.terms.is_gmp]
    return (ordinary or tranches)[-1].start


def years_in_payment(table: MemberTable, terms: TrancheTerms) -> FloatArray:
    """Without a date of retirement, a pensioner is taken to have retired at the retirement age."""
    by_age = np.maximum(table.ages - first_given(table.retirement_ages, retirement_ages(table, terms)), 0)
    return np.where(table.is_in_payment, first_given(table.history.in_payment, by_age), 0.0)


def _guarantee_left(terms: TrancheTerms, table: MemberTable, usual: TrancheTerms) -> FloatArray:
    whole = first_given(terms.guarantee, table.history.guarantee, usual.guarantee, 0.0)
    stated = table.history.unexpired_guarantee if terms.guarantee != 0 else None
    if not unrepeated(whole).any() and (stated is None or is_all_nan(stated)):
        return whole
    left = np.maximum(whole - np.nan_to_num(years_in_payment(table, terms)), 0) * ~table.is_dependant
    return first_given(stated, left)


def _fixed_rates(terms: TrancheTerms, table: MemberTable, assumptions: Assumptions) -> FloatArray:
    """By the date of leaving. Anybody who has not left takes the last, and an earlier leaver the first."""
    years, rates = zip(*terms.fixed_rates, strict=True)
    today = np.full(len(years), int(assumptions.date[0]))
    starts = np.array([dt.date(year, *TAX_YEAR_START).toordinal() for year in years])
    years_ago = exact_ages(starts, today)
    periods_begun = (np.nan_to_num(table.history.since_leaving)[:, None] <= years_ago + 1e-9).sum(axis=1)
    return np.array(rates)[np.maximum(periods_begun - 1, 0)]
