"""The options of the pension functions, checked against the members and made into the core's assumptions."""

import math
from collections.abc import Iterator

import numpy as np

from xlmort.core.arrays import ROUNDING, BoolArray, FloatArray
from xlmort.core.errors import quoted, wrong_kind
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.pensions.actives import Employment
from xlmort.core.pensions.decrements import Cause, Decrements
from xlmort.core.pensions.members import (
    Assumptions,
    Bases,
    MemberTable,
    chance_of_a_spouse,
    retirement_ages,
    spouse_fractions,
)
from xlmort.core.pensions.rules import Adjustment, Rules, TrancheTerms
from xlmort.core.pensions.tranches import (
    AppliedTranche,
    applied_tranches,
    years_in_payment,
    years_to_retirement,
)
from xlmort.core.valuation.contracts.annuity import Timing
from xlmort.core.valuation.contracts.pension import DeathTerms, GuaranteePaid
from xlmort.core.valuation.finance.increase_rules import Rule
from xlmort.core.valuation.finance.indexation import FirstIncrease, Index
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.survival import Conventions
from xlmort.functions.arguments.couples import check_one_date
from xlmort.functions.arguments.increases import inflation_for, valuation_day
from xlmort.functions.arguments.schemes.scheme_arguments import EMPLOYMENT, USUAL_AGE_GAP
from xlmort.functions.runtime.options import Settings, choices_in
from xlmort.sources.grids.records import Records
from xlmort.sources.warning import NO_EFFECT, warn


def death_terms(options: Settings) -> DeathTerms:
    """By default a spouse waits for guaranteed instalments to end, but not after a lump sum."""
    paid = GuaranteePaid(options["guarantee_paid"] or GuaranteePaid.INSTALMENTS)
    overlap = options["overlap"] == "yes" if options["overlap"] else paid is not GuaranteePaid.INSTALMENTS
    return DeathTerms(paid, overlap, spouse_waits=options.get("spouse_from") == "retirement")


def assumptions_of(
    records: Records,
    table: MemberTable,
    male: Mortality,
    female: Mortality,
    interest: Interest,
    date: FloatArray,
    options: Settings,
) -> Assumptions:
    usual = choices_in(options, TrancheTerms, name="Pension", retirement_age=None)
    tranches = options["benefits"] or (TrancheTerms(),)
    salary_growth = options["salary_growth"] or Rule()
    followed = [salary_growth, *_rules_followed(records, table, tranches, usual, options)]
    before = options["pre_retirement_interest"]
    return Assumptions(
        bases=Bases(male, female),
        spouse_bases=Bases(options["male_spouse_basis"], options["female_spouse_basis"]),
        pre_retirement_bases=Bases(
            options["pre_retirement_male_basis"], options["pre_retirement_female_basis"]
        ),
        interest=interest.plus(options["margin"] or 0.0),
        date=date,
        conventions=Conventions(options["view"], fractional=options["fractional"]),
        rules=choices_in(
            options,
            Rules,
            frequency=int(options["frequency"]),
            timing=Timing(options["timing"]),
            woolhouse=options["instalments"] == "woolhouse",
            death=death_terms(options),
            pre_retirement_interest=before and before.plus(options["margin"] or 0.0),
        ),
        tranches=tranches,
        usual=usual,
        inflation=inflation_for(followed, options),
        past_inflation=options["past_inflation"],
        increase_date=options["increase_date"],
        first_increase=FirstIncrease(options["first_increase"] or FirstIncrease.FULL),
        retire_at=options["retire_at"],
        age_gap=options["age_gap"],
        proportion_married=options["proportion_married"],
        employment=_employment(records, table, options),
        salary_growth=salary_growth,
    )


def _rules_followed(
    records: Records,
    table: MemberTable,
    tranches: tuple[TrancheTerms, ...],
    usual: TrancheTerms,
    options: Settings,
) -> list[Rule]:
    """A member's own rule whose index is not given fails that row alone."""
    rules = [each.increases_before for each in tranches]
    for name in ("increases", "revaluation"):
        of_tranches = [getattr(each, name) for each in tranches]
        rules += of_tranches
        if all(of_tranches):
            if getattr(usual, name) or name in records.columns:
                warn(f"The option or column {name} has no effect, as every tranche has its own: leave it out")
            continue
        rules.append(getattr(usual, name))
        own = getattr(table, name)
        for place, rule in enumerate(own.rules):
            if options[option := rule.index.lower()] is None:
                records.refuse(
                    own.places == place, f"{name} follows {rule.index}: give the option {option}, such as 3%"
                )
            else:
                rules.append(rule)
    return [rule for rule in rules if rule]


def _employment(records: Records, table: MemberTable, options: Settings) -> Employment | None:
    if not table.is_active.any():
        if idle := [option.name for option in EMPLOYMENT if options[option.name] is not None]:
            warn(
                f"option {idle[0]} has no effect, as no member's status is active: give statuses, or leave "
                "it out"
            )
        return None
    for name, example in (("accrual", "1/60"), ("salary_growth", "3.5%, or 0")):
        if options[name] is None:
            records.refuse(
                table.is_active, f"an active member needs the option {name}: give it, such as {example}"
            )
            return None
    return choices_in(
        options,
        Employment,
        decrements=options["decrements"] or Decrements.only_death(),
        salary_growth=Index.fixed(np.zeros(1)),
        pay_projected_for=0.0 if options["funding_method"] == "traditional unit" else math.inf,
    )


def check_assumptions(
    records: Records, table: MemberTable, assumptions: Assumptions, options: Settings
) -> list[AppliedTranche]:
    """Refuses what the assumptions leave undecided, row by row if it can. Gives the tranches as checked."""
    check_one_date(assumptions.every_basis, assumptions.date)
    if bool(options["commutation"]) and options["commutation_factor"] is None:
        raise wrong_kind("option commutation needs a price: give commutation_factor too, such as 18")
    if assumptions.increase_date:
        valuation_day(assumptions.date, "option increase_date")
    for terms in assumptions.tranches:
        if terms.is_gmp or terms.is_at_leaving or terms.fixed_rates:
            valuation_day(assumptions.date, f"the revaluation of tranche {quoted(terms.name)}")
    tranches = applied_tranches(table, assumptions)
    retirement = years_to_retirement(tranches)
    for applied, pensions in zip(tranches, table.pensions.T, strict=True):
        is_held = pensions != 0
        records.required(
            "retirement age",
            retirement_ages(table, applied.terms),
            is_held & ~table.is_in_payment | table.is_active & (applied.start is retirement),
            "give it for a deferred or active member, or give the option retirement_age",
        )
        _check_spouses(records, table, assumptions, applied.terms, options)
        _check_retirement(records, applied, is_held, retirement)
        _check_revaluation(records, applied, is_held)
        _check_guarantee(applied)
    has_guarantee = any(applied.guarantee.any() for applied in tranches)
    if assumptions.rules.woolhouse and (has_guarantee or assumptions.increase_date):
        raise wrong_kind(
            "instalments=woolhouse takes no guarantee or increase_date: leave it out, to sum each payment"
        )
    if decrements := options["decrements"]:
        is_beyond = table.ages + retirement > decrements.last_age + 1 + ROUNDING
        records.refuse(
            table.is_active & ((table.ages < decrements.first_age) | is_beyond),
            f"the decrements cover ages {decrements.first_age}-{decrements.last_age}: extend them from this "
            "age to retirement",
        )
    for names, reason in _idle_options(records, table, assumptions, options, has_guarantee):
        for name in names:
            if options[name] is not None:
                warn(f"option {name} {NO_EFFECT} {reason}, or leave it out")
    return tranches


def _idle_options(
    records: Records, table: MemberTable, assumptions: Assumptions, options: Settings, has_guarantee: bool
) -> Iterator[tuple[tuple[str, ...], str]]:
    """Options that would have no effect if they were given, with the reason and the fix."""
    tranches = assumptions.tranches
    if not has_guarantee and options["guarantee"] is None:
        yield ("guarantee_paid", "overlap"), "without a guarantee: give one"
    for name in ("spouse_fraction", "guarantee", "early_retirement", "late_retirement"):
        if all(getattr(each, name) is not None for each in tranches):
            yield (name,), "as every tranche has its own: blank a tranche's"
    if "date of leaving" not in records.columns:
        yield ("past_inflation",), "without a column headed date of leaving: add one"
    if not any(_could_increase(records, each, assumptions.usual) for each in tranches):
        yield ("increase_date",), "as no pension increases: give increases"
    if assumptions.employment and not assumptions.employment.decrements.has(Cause.ILL_HEALTH):
        yield ("ill_health_service", "ill_health_multiplier"), "without rates of ill health: give decrements"


def _could_increase(records: Records, terms: TrancheTerms, usual: TrancheTerms) -> bool:
    return (
        bool(terms.increases or terms.increases_before or usual.increases) or "increases" in records.columns
    )


def _check_spouses(
    records: Records, table: MemberTable, assumptions: Assumptions, terms: TrancheTerms, options: Settings
) -> None:
    """A spouse's pension that is only half described is refused, as no default for the rest is safe."""
    married = chance_of_a_spouse(table, assumptions)
    fractions = spouse_fractions(table, assumptions, terms)
    records.required(
        "spouse fraction", fractions, married > 0, "give it, or the option spouse_fraction, such as 50%"
    )
    is_unsaid = np.isnan(married[~table.is_dependant]).all() and not table.is_dependant.all()
    if "spouse fraction" not in records.columns and (fractions > 0).any() and is_unsaid:
        raise wrong_kind(
            "a spouse_fraction needs to know who is married: give proportion_married too, such as 85%"
        )
    records.required("married", married, fractions > 0, "give it, or the option proportion_married")
    given = [name for name in ("spouse_from", "married_at") if options[name]]
    given += ["overlap"] if options["overlap"] and options["guarantee"] else []
    given += ["age_gap"] if options["age_gap"] != USUAL_AGE_GAP else []
    if not table.is_dependant.any():
        given += [name for name in ("male_spouse_basis", "female_spouse_basis") if options[name]]
    if (
        given
        and is_unsaid
        and not any(_has_a_fraction(table, assumptions, each) for each in assumptions.tranches)
    ):
        warn(f"option {given[0]} has no effect without spouses: give proportion_married and spouse_fraction")
    if assumptions.rules.married_at == "retirement":
        records.required(
            "retirement age",
            years_in_payment(table, terms),
            np.isnan(table.married) & (married * fractions > 0),
            "with married_at=retirement, give a pensioner's, or the date of retirement",
        )


def _has_a_fraction(table: MemberTable, assumptions: Assumptions, terms: TrancheTerms) -> bool:
    return not np.isnan(spouse_fractions(table, assumptions, terms)).all()


def _check_retirement(
    records: Records, applied: AppliedTranche, is_held: BoolArray, retirement: FloatArray
) -> None:
    """A pension that is assumed to start early or late needs its factor. `retirement` is the member's."""
    table = applied.table
    terms = applied.terms
    employment = applied.assumptions.employment
    decrements = employment.decrements if employment else Decrements.only_death()
    is_to_come = is_held & ~table.is_in_payment
    if not is_to_come.any():
        return

    def check(name: str, adjustment: Adjustment | None, years: FloatArray, applies: BoolArray) -> None:
        years = np.where(applies & (years > ROUNDING), years, 0.0)
        if adjustment is None:
            fix = f"give {name}_retirement, such as 4%, or 0 for no change"
            records.refuse(years > 0, f"it retires {name}: {fix}")
        else:
            is_beyond = np.isnan(adjustment.after(years))
            records.refuse(is_beyond, f"it retires beyond the {name} retirement factors: extend them")

    if not terms.is_gmp:
        start = np.where(table.is_active, np.minimum(applied.start, retirement), applied.start)
        check("early", terms.early_retirement, applied.due - start, is_to_come)
        if terms.early_retirement:
            # Retirements by the decrements are reduced only if there are factors.
            years_early = applied.due - decrements.earliest_retirement(table.ages)
            check("early", terms.early_retirement, years_early, is_to_come & table.is_active)
    # A member who stays in service earns no increase for lateness, but one who has withdrawn does.
    may_be_deferred = table.is_deferred | decrements.has(Cause.WITHDRAWAL)
    due = np.where(table.is_active, np.maximum(applied.due, 0), applied.due)
    check("late", terms.late_retirement, applied.start - due, is_to_come & may_be_deferred)


def _check_revaluation(records: Records, applied: AppliedTranche, is_held: BoolArray) -> None:
    table = applied.table
    terms = applied.terms
    is_deferred = is_held & table.is_deferred
    if terms.is_at_leaving or terms.fixed_rates:
        fix = f"tranche {quoted(terms.name, 30)} is revalued from it, so give it"
        is_yet_to_step_up = is_held & table.is_in_payment & (applied.due > 0) & bool(terms.fixed_rates)
        records.required("date of leaving", table.history.since_leaving, is_deferred | is_yet_to_step_up, fix)
    has_limits = np.array([index.rule.has_limits for index in applied.revaluation.examples])[
        applied.revaluation.kinds
    ]
    needs_the_past = applied.revaluation.is_linked & (has_limits | terms.is_at_leaving)
    if (
        applied.assumptions.past_inflation is None
        and (is_deferred & needs_the_past & (table.history.since_leaving > 0)).any()
    ):
        warn(
            "Inflation since members left is taken to be the same as next year's: give the option "
            "past_inflation"
        )


def _check_guarantee(applied: AppliedTranche) -> None:
    table = applied.table
    if not applied.guarantee.any():
        return
    is_unknown = np.isnan(years_in_payment(table, applied.terms)) & np.isnan(
        table.history.unexpired_guarantee
    )
    if (is_unknown & (applied.guarantee > 0)).any():
        warn(
            "A pensioner's guarantee is taken as wholly still to run, as nothing says when it began: give a "
            'retirement date or age, or head the column "unexpired guarantee"'
        )
