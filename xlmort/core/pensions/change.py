"""The analysis of change: how one valuation's liability became the next one's."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import ROUNDING, BoolArray, FloatArray, IntArray, as_column
from xlmort.core.mortality.dates import LAST_YEAR, exact_ages
from xlmort.core.pensions.benefits import Benefits
from xlmort.core.pensions.members import Assumptions, MemberTable
from xlmort.core.pensions.scheme import Scheme
from xlmort.core.pensions.sections import scheme_of
from xlmort.core.pensions.service_cost import service_costs
from xlmort.core.valuation.contracts.annuity import PaymentDates, Timing
from xlmort.core.valuation.payments import Fails, Payments
from xlmort.core.valuation.statuses import Couples, Survival
from xlmort.core.valuation.valuer import expected

_DEMOGRAPHIC = (
    "bases",
    "spouse_bases",
    "pre_retirement_bases",
    "conventions",
    "age_gap",
    "proportion_married",
    "retire_at",
)


@dataclass(frozen=True, eq=False)
class Valuation:
    """With no faults."""

    table: MemberTable
    assumptions: Assumptions
    lives: IntArray  # for each row, a number that is the same for the same life in both valuations

    def scheme(self, assumptions: Assumptions | None = None) -> Scheme:
        return scheme_of(self.table, assumptions or self.assumptions, np.arange(len(self.lives)))


class _Outlook(NamedTuple):
    """What the opening valuation expected of each row and tranche. Values are at the closing date."""

    paid: FloatArray  # in the period, without interest
    remaining: FloatArray  # the value of all later payments
    if_alive: FloatArray  # the same, once the member and spouse are known to be alive
    pension: FloatArray  # by then, with its increases or revaluation


class _Split(NamedTuple):
    paid: FloatArray
    remaining: FloatArray


def years_between(opening: Assumptions, closing: Assumptions) -> float:
    """Both dates are days, or both are years."""
    start = opening.date
    end = closing.date
    if start[0] <= LAST_YEAR or end[0] < start[0]:
        return float(end[0] - start[0])
    return float(exact_ages(start.astype(np.int64), end.astype(np.int64))[0])


def analysis_of_change(
    opening: Valuation, closing: Valuation, benefits_paid: float | None
) -> dict[str, float]:
    """Each step, in the order taken.

    The residual is what no step explains: it is not a balancing of the others.
    """
    years = years_between(opening.assumptions, closing.assumptions)
    growth = 1 / opening.assumptions.interest.discount(np.array([years])).item()
    scheme = opening.scheme()
    values = scheme.values().value.sum(axis=1)
    costs = np.zeros(len(values))
    if opening.assumptions.employment:
        costs = years * service_costs(scheme, opening.table.history.salary, opening.assumptions.employment)
    outlook = _outlook(scheme, years, growth)
    paid = outlook.paid.sum()
    # The unwinding of the discount on each payment, until it is made or the period ends.
    interest = outlook.remaining.sum() + paid - values.sum() + costs.sum() * (growth - 1)
    steps = {
        "Opening value": values.sum(),
        "Service cost": costs.sum(),
        "Interest": interest,
        "Benefits paid": -paid if benefits_paid is None else -benefits_paid,
    }
    if benefits_paid is not None:
        steps["Benefits paid, more than expected"] = benefits_paid - paid

    rolled = _rolled_forward(opening.assumptions, closing.assumptions.date, years)
    revalued = closing.scheme(rolled)
    actual = revalued.values().value
    steps |= _experience(opening, closing, outlook, costs * growth, revalued.pensions, actual, years)
    before = float(actual.sum())
    for label, assumptions in _in_stages(rolled, closing.assumptions):
        after = closing.scheme(assumptions).total()
        steps[label] = after - before
        before = after
    steps["Residual"] = before - sum(steps.values())
    return {label: float(value) for label, value in (steps | {"Closing value": before}).items()}


def _outlook(scheme: Scheme, years: float, growth: float) -> _Outlook:
    closing = np.array([[years]])

    def split(survival: Survival, benefits: Benefits, payments: list[Payments]) -> _Split:
        totals = _Split(*np.zeros((len(_Split._fields), len(benefits.is_deferred), len(benefits.tranches))))
        for each in expected(survival, payments, scheme.interest):
            tranche = each.payments.tranche
            # A valuation includes a payment in advance that is due on its own date, but not one in arrears.
            in_arrears = (
                isinstance(each.payments.contingency, Fails) or benefits.rules.timing is Timing.ARREARS
            )
            is_later = each.payments.times > years + (ROUNDING if in_arrears else -ROUNDING)
            unwound = growth * _at_the_earlier_rate(benefits, tranche, closing, scheme)
            totals.paid[:, tranche] += (each.cash_flows * ~is_later).sum(axis=1)
            totals.remaining[:, tranche] += each.value(np.where(is_later, unwound, 0.0))
        return totals

    def valuation(couples: Couples, benefits: Benefits) -> FloatArray:
        survival = Survival(couples)
        known = survival.given_alive_at(closing, spouse_too=benefits.rules.married_at == "today")
        paid, remaining = split(survival, benefits, benefits.payments(couples, scheme.interest))
        if_alive = split(known, benefits, benefits.payments_given(known, scheme.interest)).remaining
        pensions = np.zeros_like(paid)
        for number, tranche in enumerate(benefits.tranches):
            dates = PaymentDates(closing, closing - as_column(tranche.start) + ROUNDING, 1.0)
            pensions[:, number] = tranche.pension(benefits.rules).amounts_on(dates)[:, 0]
        return np.stack(_Outlook(paid, remaining, if_alive, pensions), axis=1)

    return _Outlook(*scheme.for_each_row(valuation).swapaxes(0, 1))


def _at_the_earlier_rate(
    benefits: Benefits, tranche: int, closing: FloatArray, scheme: Scheme
) -> FloatArray | float:
    """The extra growth of a value that unwinds at the rate for before retirement."""
    if (before := benefits.rules.pre_retirement_interest) is None:
        return 1.0
    in_deferment = np.minimum(closing, as_column(benefits.tranches[tranche].start))
    return scheme.interest.discount(in_deferment) / before.discount(in_deferment)


def _experience(
    opening: Valuation,
    closing: Valuation,
    outlook: _Outlook,
    costs: FloatArray,
    pensions: FloatArray,
    values: FloatArray,
    years: float,
) -> dict[str, float]:
    """`pensions` and `values` are the closing members', on the opening assumptions."""
    count = max(opening.lives.max(), closing.lives.max()) + 1

    def by_life(valuation: Valuation, figures: FloatArray | BoolArray) -> FloatArray:
        columns = np.reshape(figures, (len(valuation.lives), -1)).T
        return np.column_stack([np.bincount(valuation.lives, each, count) for each in columns])

    def flag(valuation: Valuation, rows: BoolArray) -> BoolArray:
        return by_life(valuation, rows)[:, 0] > 0

    was_there, is_there = (flag(each, np.ones(len(each.lives), dtype=bool)) for each in (opening, closing))
    was_active = flag(opening, opening.table.is_active)
    is_active = flag(closing, closing.table.is_active)
    has_same_status = flag(opening, opening.table.is_deferred) == flag(closing, closing.table.is_deferred)
    stays = was_there & is_there & ~was_active
    is_unchanged = stays & has_same_status & ~is_active

    value = by_life(closing, values)
    pension = by_life(closing, pensions)
    if_alive = by_life(opening, outlook.if_alive)
    remaining = by_life(opening, outlook.remaining).sum(axis=1) + by_life(opening, costs)[:, 0]
    as_expected = np.where(
        pension > 0, value * by_life(opening, outlook.pension) / np.where(pension > 0, pension, 1), if_alive
    )
    pay = _value_of_extra_pay(opening, closing, years, count) * value.sum(axis=1) * (was_active & is_active)
    new_dependants = ~was_there & flag(closing, closing.table.is_dependant)
    return {
        "Increases and revaluation": (value - as_expected)[is_unchanged].sum(),
        "Pay": pay.sum(),
        "Deaths and other exits": if_alive[stays].sum()
        + value[new_dependants].sum()
        - remaining[~was_active].sum(),
        "Retirements": (value - if_alive)[stays & ~is_unchanged].sum(),
        "Active members' service and exits": value[was_active].sum()
        - remaining[was_active].sum()
        - pay.sum(),
        "New members": value[~was_there & ~new_dependants].sum(),
    }


def _value_of_extra_pay(opening: Valuation, closing: Valuation, years: float, count: int) -> FloatArray:
    """For each life, as a share of the closing value."""
    employment = opening.assumptions.employment
    if employment is None:
        return np.zeros(count)
    employment = replace(
        employment, salary_growth=opening.assumptions.inflation.index_for(opening.assumptions.salary_growth)
    )
    next_year = np.full((len(opening.lives), 1), years + 1e-6)
    rise = employment.pay(opening.table.ages, next_year, 0)[:, 0]
    expected_pay = np.bincount(opening.lives, opening.table.history.salary * rise, count)
    actual_pay = np.bincount(closing.lives, closing.table.history.salary, count)
    return np.nan_to_num(1 - expected_pay / np.where(actual_pay > 0, actual_pay, np.nan))


def _rolled_forward(assumptions: Assumptions, date: FloatArray, years: float) -> Assumptions:
    """The same assumptions at a later date: each curve gives way to its own forward rates."""
    inflation = assumptions.inflation
    before = assumptions.rules.pre_retirement_interest
    return replace(
        assumptions,
        date=date,
        interest=assumptions.interest.after(years),
        inflation=replace(
            inflation, indices={name: each.after(years) for name, each in inflation.indices.items()}
        ),
        rules=replace(assumptions.rules, pre_retirement_interest=before and before.after(years)),
    )


def _in_stages(old: Assumptions, new: Assumptions) -> list[tuple[str, Assumptions]]:
    """A fixed rate of increase or revaluation counts as a benefit, and an index's rate as financial."""
    indices = {**new.inflation.indices, **old.inflation.indices}
    on_old_markets = replace(
        new,
        interest=old.interest,
        inflation=replace(old.inflation, indices=indices),
        past_inflation=old.past_inflation,
        salary_growth=old.salary_growth,
        rules=replace(new.rules, pre_retirement_interest=old.rules.pre_retirement_interest),
    )
    new_benefits_only = with_demography_of(old, on_old_markets)
    return [
        ("Changes in benefits", new_benefits_only),
        ("Demographic assumptions", on_old_markets),
        ("Financial assumptions", new),
    ]


def with_demography_of(old: Assumptions, new: Assumptions) -> Assumptions:
    """The new assumptions, but with the old ones about who lives, marries, retires and takes up options."""
    take_up = {name: getattr(old.rules, name) for name in ("married_at", "commutation", "transfers")}
    employment = (
        new.employment
        and old.employment
        and replace(
            new.employment,
            decrements=old.employment.decrements,
            ill_health_multiplier=old.employment.ill_health_multiplier,
        )
    )
    return replace(
        new,
        **{name: getattr(old, name) for name in _DEMOGRAPHIC},
        rules=replace(new.rules, **take_up),
        employment=employment or new.employment,
    )
