"""From members and assumptions to a scheme, in sections that can each be valued at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, distinct_rows, unrepeated
from xlmort.core.mortality.basis import rated
from xlmort.core.mortality.combined import Switched
from xlmort.core.mortality.dates import times_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.pensions.actives import ActiveBenefits
from xlmort.core.pensions.benefits import Benefits
from xlmort.core.pensions.members import (
    Assumptions,
    MemberTable,
    chance_of_a_spouse,
    first_given,
    spouse_fractions,
)
from xlmort.core.pensions.scheme import Members, Scheme, Section
from xlmort.core.pensions.tranches import (
    AppliedTranche,
    Rows,
    applied_tranches,
    years_in_payment,
    years_to_retirement,
)
from xlmort.core.valuation.batches import over_lives
from xlmort.core.valuation.statuses import Couples
from xlmort.core.valuation.survival import Lives


def scheme_of(
    table: MemberTable, assumptions: Assumptions, rows: IntArray, tranches: list[AppliedTranche] | None = None
) -> Scheme:
    """Only the given rows are valued. A caller that has already applied the tranches may pass them."""
    builder = _Builder(table, assumptions, tranches or applied_tranches(table, assumptions))
    keys = builder.section_keys()
    if len(rows) < len(table.ages):
        keys = [key[rows] for key in keys]
    first, codes = distinct_rows(keys) if len(rows) else (rows, rows)
    sections = [builder.section(rows[codes == code]) for code in range(len(first))]
    return Scheme(sections, builder.pensions, assumptions.interest)


@dataclass(frozen=True, eq=False)
class _Builder:
    table: MemberTable
    assumptions: Assumptions
    tranches: list[AppliedTranche]

    @cached_property
    def pensions(self) -> FloatArray:
        """An active member's, unless it is given, accrues in the last tranche."""
        table = self.table
        if not (self.assumptions.employment and table.is_active.any()):
            return table.pensions
        pensions = np.nan_to_num(table.pensions)
        accrued = self.assumptions.employment.accrual * table.history.service * table.history.salary
        pensions[:, -1] = np.where(np.isnan(table.pensions).all(axis=1), accrued, pensions[:, -1])
        return pensions

    def section_keys(self) -> list[np.ndarray]:
        table = self.table
        growth = [
            each.kinds for tranche in self.tranches for each in (tranche.revaluation, tranche.increases)
        ]
        is_gmp_linked = [each.revaluation.is_linked for each in self.tranches if each.terms.is_gmp]
        on_spouse_basis = table.is_dependant & any(self.assumptions.spouse_bases)
        sexes = [table.is_female, table.spouse_is_female]
        return [
            *sexes,
            self._ratings,
            *growth,
            *is_gmp_linked,
            table.is_active,
            on_spouse_basis,
            self._switch_ages,
        ]

    def section(self, places: IntArray) -> Section:
        table = self.table
        assumptions = self.assumptions
        example = places[0]
        rows = slice(None) if len(places) == len(table.ages) else places  # a slice takes no copies
        is_female = table.is_female[example]
        own_bases = assumptions.spouse_bases if table.is_dependant[example] else assumptions.bases
        rating = float(self._ratings[example])
        retired = basis = self._rated(own_bases.for_sex(is_female, assumptions.bases), rating)
        if switch_age := int(self._switch_ages[example]):
            before = self._rated(
                assumptions.pre_retirement_bases.for_sex(is_female, assumptions.bases), rating
            )
            basis = self._switched((before, retired), (switch_age,))
        members = self._lives(basis, table.ages[rows])
        if ((multipliers := first_given(table.multipliers[rows], 1.0)) != 1).any():
            members = replace(members, multipliers=multipliers)
        spouse_basis = assumptions.spouse_bases.for_sex(table.spouse_is_female[example], assumptions.bases)
        spouses = self._lives(spouse_basis, self._spouse_ages[rows])
        alive_today = self._spouses_alive_today(spouses, rows)
        tranches = tuple(
            tranche.for_section(rows, example, shares[rows] * alive_today)
            for tranche, shares in zip(self.tranches, self._spouse_shares, strict=True)
        )
        benefits = Benefits(~table.is_in_payment[rows], tranches, assumptions.rules)
        if table.is_active[example]:
            benefits = self._in_service(benefits, retired if switch_age else None, rows)
        return Section(Members(Couples(members, spouses), benefits), places)

    # Sections on the same rates get the very same basis, and so share their scenarios.
    @cached_property
    def _rated(self) -> Callable[[Mortality, float], Mortality]:
        return cache(rated)

    @cached_property
    def _switched(self) -> Callable[..., Mortality]:
        return cache(Switched)

    @cached_property
    def _ratings(self) -> FloatArray:
        return first_given(self.table.ratings, 0.0)

    @cached_property
    def _retirement(self) -> FloatArray:
        return years_to_retirement(self.tranches)

    @cached_property
    def _switch_ages(self) -> FloatArray:
        """The birthday nearest to retirement, where the basis changes then; otherwise 0."""
        if not any(self.assumptions.pre_retirement_bases):
            return np.broadcast_to(0.0, len(self.table.ages))
        return np.round(self.table.ages + self._retirement) * (self._retirement > 0)

    @cached_property
    def _spouse_shares(self) -> list[FloatArray]:
        married = chance_of_a_spouse(self.table, self.assumptions)
        fractions = (
            spouse_fractions(self.table, self.assumptions, each) for each in self.assumptions.tranches
        )
        return [first_given(married * each, 0.0) for each in fractions]

    @cached_property
    def _spouse_ages(self) -> FloatArray:
        """A spouse of the same sex is taken to be of the same age, and so is one who does not exist."""
        table = self.table
        if not any(unrepeated(shares).any() for shares in self._spouse_shares):
            return table.ages
        spouse_is_husband = table.is_female.astype(float) - table.spouse_is_female
        ages = first_given(table.spouse_ages, table.ages + spouse_is_husband * self.assumptions.age_gap)
        return np.where(np.any(self._spouse_shares, axis=0), ages, table.ages)

    def _lives(self, basis: Mortality, ages: FloatArray) -> Lives:
        times = np.broadcast_to(times_of(self.assumptions.date, basis.base_date), len(ages))
        return Lives(basis, ages, times, self.assumptions.conventions)

    def _spouses_alive_today(self, spouses: Lives, rows: Rows) -> FloatArray | float:
        """For each one who is alive at the member's retirement, where that is when the proportion applies."""
        if self.assumptions.rules.married_at != "retirement":
            return 1.0

        def survival(lives: Lives, terms: FloatArray) -> FloatArray:
            return over_lives(lambda some, years: some.survival(years[:, None])[:, 0], lives, [terms])

        # Rates for years gone by may not be known, so today's stand for them.
        past = np.nan_to_num(years_in_payment(self.table, self.assumptions.tranches[-1])[rows])
        then = replace(
            spouses, ages=spouses.ages - past, conventions=spouses.conventions._replace(view="period")
        )
        factors = survival(then, past) / survival(spouses, self._retirement[rows])
        is_assumed = np.isnan(self.table.married[rows]) & np.any(self._spouse_shares, axis=0)[rows]
        return np.where(is_assumed, factors, 1.0)

    def _in_service(self, benefits: Benefits, retired_basis: Mortality | None, rows: Rows) -> ActiveBenefits:
        employment = self.assumptions.employment
        assert employment is not None
        accrued = self.pensions[rows].sum(axis=1)
        return ActiveBenefits(
            benefits.is_deferred,
            benefits.tranches,
            replace(benefits.rules, transfers=0.0),
            retired_basis,
            self._retirement[rows],
            self.table.history.service[rows],
            self.table.history.salary[rows] / np.where(accrued > 0, accrued, np.inf),
            replace(
                employment, salary_growth=self.assumptions.inflation.index_for(self.assumptions.salary_growth)
            ),
        )
