"""What a valuation starts from: a table of members, and a set of assumptions."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, is_all_nan, unrepeated
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.pensions.actives import Employment
from xlmort.core.pensions.rules import Rules, TrancheTerms
from xlmort.core.valuation.finance.increase_rules import Rule
from xlmort.core.valuation.finance.indexation import FirstIncrease, Inflation
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.survival import Conventions


@dataclass(frozen=True, eq=False)
class Growth:
    """Members' own rates of increase or revaluation."""

    rates: FloatArray  # NaN where the member has none, or follows a rule
    rules: tuple[Rule, ...]
    places: FloatArray  # among the rules, or NaN


@dataclass(frozen=True, eq=False)
class History:
    """For each row, NaN where it is not given. Each is in years, but for the salary."""

    in_payment: FloatArray
    since_leaving: FloatArray
    guarantee: FloatArray  # as it was at retirement
    unexpired_guarantee: FloatArray
    expected_retirement_age: FloatArray
    service: FloatArray
    salary: FloatArray  # for the coming year; a life's rows, one for each tranche, share it


@dataclass(frozen=True, eq=False)
class MemberTable:
    """A value for each row. NaN leaves it to the scheme's assumption."""

    is_female: BoolArray
    ages: FloatArray
    pensions: FloatArray  # row x tranche; NaN for an active member's, if it follows from service and salary
    is_deferred: BoolArray
    is_active: BoolArray
    is_dependant: BoolArray
    retirement_ages: FloatArray
    multipliers: FloatArray
    ratings: FloatArray
    increases: Growth
    revaluation: Growth
    married: FloatArray
    spouse_fractions: FloatArray
    spouse_ages: FloatArray
    spouse_is_female: BoolArray
    history: History

    @cached_property
    def is_in_payment(self) -> BoolArray:
        return ~(self.is_deferred | self.is_active)


class Bases(NamedTuple):
    male: Mortality | None
    female: Mortality | None

    def for_sex(self, is_female: bool, otherwise: "Bases | None" = None) -> Mortality:
        basis = (self.female if is_female else self.male) or (otherwise and otherwise.for_sex(is_female))
        assert basis is not None
        return basis


@dataclass(frozen=True, eq=False)
class Assumptions:
    bases: Bases
    spouse_bases: Bases  # by the spouse's sex; they serve for dependants too
    pre_retirement_bases: Bases
    interest: Interest
    date: FloatArray  # one moment: see `mortality.dates`
    conventions: Conventions
    rules: Rules
    tranches: tuple[TrancheTerms, ...]
    # The terms that hold where neither the tranche nor the member has its own.
    usual: TrancheTerms
    inflation: Inflation
    past_inflation: float | None  # a year, since deferred members left
    increase_date: tuple[int, int] | None  # month and day
    first_increase: FirstIncrease
    retire_at: float | None
    age_gap: float  # the years by which a husband is older than his wife
    proportion_married: float | None
    employment: Employment | None
    salary_growth: Rule

    @property
    def every_basis(self) -> list[Mortality]:
        return [basis for basis in (*self.bases, *self.spouse_bases, *self.pre_retirement_bases) if basis]


def chance_of_a_spouse(table: MemberTable, assumptions: Assumptions) -> FloatArray:
    """NaN where nothing says."""
    married = first_given(table.married, assumptions.proportion_married)
    if is_all_nan(table.spouse_fractions):
        return married
    # A fraction of the member's own, with nothing said of marriage, means that there is a spouse.
    return np.where(np.isnan(married) & ~np.isnan(table.spouse_fractions), 1.0, married)


def spouse_fractions(table: MemberTable, assumptions: Assumptions, tranche: TrancheTerms) -> FloatArray:
    return first_given(tranche.spouse_fraction, table.spouse_fractions, assumptions.usual.spouse_fraction)


def retirement_ages(table: MemberTable, tranche: TrancheTerms) -> FloatArray:
    usual = first_given(tranche.retirement_age, table.retirement_ages)
    if tranche.female_retirement_age is None:
        return usual
    return np.where(table.is_female, first_given(tranche.female_retirement_age, usual), usual)


def first_given(*choices: FloatArray | float | None) -> FloatArray:
    """For each row, the first that is neither None nor NaN. One of them must be an array."""
    columns = [np.atleast_1d(choice) for choice in choices if choice is not None]
    result = np.array([np.nan])
    for column in map(unrepeated, reversed(columns)):
        is_missing = np.isnan(column)
        if not is_missing.all():
            result = np.where(is_missing, result, column) if is_missing.any() else column
    return np.broadcast_to(result, max(map(len, columns)))
