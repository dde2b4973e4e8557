"""Pension schemes"""

from typing import Annotated

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, distinct_rows
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.names import as_percent
from xlmort.core.pensions.scheme import Values
from xlmort.core.pensions.sensitivities import Sensitivities
from xlmort.core.pensions.service_cost import service_costs
from xlmort.functions.arguments.common import Date, InterestArgument
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.arguments.schemes.scheme_arguments import (
    ASSUMPTIONS,
    CONFIDENCE_OPTION,
    COVER,
    MEMBER,
    ONE_MEMBER,
    SIMULATION,
    FemaleBasis,
    MaleBasis,
    MemberRows,
)
from xlmort.functions.arguments.working import WORKING, showing
from xlmort.functions.runtime.calling import MAX_RESULT_CELLS
from xlmort.functions.runtime.cells import Labelled, Rows, Value
from xlmort.functions.runtime.options import Settings, accepting, choice
from xlmort.functions.runtime.registry import SINGLE, worksheet_function

_GROUPINGS = ("group", "status", "sex")
_OF_A_SCHEME = ("duration", "pv01", "ie01")
_SHOW = showing("that member's value")


@worksheet_function(f"=PENSION_VALUE({ONE_MEMBER},25%)", 1400.0, returns="any", mode=SINGLE)
def pension_value(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "by",
                "A table with durations, in place of the one figure. All but member end in the total.",
                ("total", *_GROUPINGS, "member", "tranche"),
            ).only_with("show=value"),
            choice(
                "measure",
                "In place of the value: the coming year's service cost, or for the whole scheme its "
                "duration, PV01 or IE01.",
                ("value", "service cost", *_OF_A_SCHEME),
                "value",
            ).only_with("show=value"),
            *ASSUMPTIONS,
            _SHOW,
            MEMBER,
        ),
    ],
) -> float | Labelled:
    """The value of a scheme's benefits: one figure, or a table by member or by group with durations.

    Pensions are the amounts a year at the date, paid yearly in advance unless the options say otherwise. A
    bad row makes any total an error that names it; by=member shows the error on each such row.
    """
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    if options["show"] == WORKING:
        return membership.working_table(membership.working())
    if options["measure"] != "value":
        return _measure(membership, options["measure"], options["by"])
    if options["by"] == "member":
        return _by_member(membership)
    if options["by"] == "tranche":
        return _by_tranche(membership)
    pensions = membership.whole().pensions.sum(axis=1)
    if options["by"] is None:
        return float(membership.values.value.sum())
    labels, codes = membership.groups(options["by"])
    totals = Values(*(_summed(labels, codes, each) for each in membership.values))
    columns = {
        "Members": _head_counts(membership.lives, labels, codes),
        "Pensions": _summed(labels, codes, pensions),
        "Value": totals.value,
        "Duration": totals.duration,
    }
    return _table(labels, columns)


@worksheet_function(f"=INDEX(PENSION_CASHFLOWS({ONE_MEMBER},25%),3,8)", 400.0, returns="table", mode=SINGLE)
def pension_cashflows(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice("by", "A row for each year (the default), or each month.", ("year", "month"), "year"),
            choice(
                "split",
                "Columns by kind of benefit (the default), or into fixed and inflation-linked.",
                ("benefit", "indexation"),
                "benefit",
            ),
            *ASSUMPTIONS,
            *COVER,
            _SHOW,
            MEMBER,
        ),
    ],
) -> Labelled:
    """A scheme's expected payments, with a row for each year or month: by kind, in total, and discounted.

    Year 0 holds those due from the date until just before its first anniversary. Each payment is discounted
    from its own date, so the present values add up to PENSION_VALUE. All of a tranche is inflation-linked if
    its increases or revaluation follow an index, and so are all the benefits of active members.
    """
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    scheme = membership.covered()
    if options["show"] == WORKING:
        return membership.working_table(scheme.working(membership.chosen_rows()))
    flows = scheme.cash_flows(by_indexation=options["split"] == "indexation")
    a_year = 12 if options["by"] == "month" else 1
    periods = flows.years * a_year
    columns = {
        options["by"].capitalize(): np.arange(periods),
        **dict(zip(flows.benefits, flows.by_period(a_year=a_year), strict=True)),
        "Total": flows.totals(a_year=a_year),
        "Mean time": flows.mean_times(a_year),
        "Present value": scheme.funding_flows(flows).totals(scheme.interest, a_year),
    }
    return Labelled(list(columns), np.column_stack([each[:periods] for each in columns.values()]).tolist())


@worksheet_function(
    f'=ROUND(INDEX(PENSION_RISK({ONE_MEMBER},25%,2006,"model=Lockwood CMI; scenarios=500"),2,5),-2)',
    400.0,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def pension_risk(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice("by", "A row for each of these, before the total.", ("total", *_GROUPINGS), "total"),
            *SIMULATION,
            CONFIDENCE_OPTION,
            *ASSUMPTIONS,
            _SHOW,
            MEMBER,
        ),
    ],
) -> Labelled:
    """Splits the standard deviation of a scheme's run-off cost into trend, idiosyncratic and basis risk.

    Each scenario draws a trend from a model, then a level of mortality for the whole scheme, then every
    member's and spouse's lifetime. The last column is the total's percentile less its mean.
    """
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    if options["show"] == WORKING:
        return membership.working_table(membership.working())
    simulation = membership.simulation()
    labels, codes = membership.few_groups(options["by"])
    outcomes = simulation.run(codes).with_total(len(labels))
    if not np.isfinite(outcomes.given_lifetimes).all():
        raise out_of_range("the model has no rates for some of the members' years: use another model")
    columns = {
        "Members": _head_counts(membership.lives, labels, codes),
        "Value": _summed(labels, codes, membership.values.value),
        **outcomes.deviations(),
        f"At {as_percent(options['confidence'])}": outcomes.capital(options["confidence"]),
    }
    return _table(labels, columns)


def _measure(membership: Membership, measure: str, by: str | None) -> float | Labelled:
    scheme = membership.whole()
    if measure in _OF_A_SCHEME:
        if by:
            raise wrong_kind(
                f"measure={measure} is for the whole scheme: leave out by, or pick members with where"
            )
        if measure == "duration":
            return float(Values(*(each.sum(keepdims=True) for each in membership.values)).duration[0])
        sensitivities = Sensitivities(membership.table, membership.assumptions)
        return sensitivities.pv01() if measure == "pv01" else sensitivities.ie01()
    employment = membership.assumptions.employment
    if employment is None or by == "tranche":
        raise wrong_kind(
            "a service cost needs members whose status is active, and is not split by tranche: check both"
        )
    salaries = np.nan_to_num(membership.table.history.salary)
    costs = service_costs(scheme, salaries, employment)
    if by is None:
        return float(costs.sum())
    if by == "member":
        records = membership.records
        labels = [records.label(row) or float(number) for row, number in enumerate(records.row_numbers)]
        return Labelled(("Member", "Salary", "Service cost"), list(zip(labels, salaries, costs, strict=True)))
    labels, codes = membership.groups(by)
    return _table(
        labels, {"Salaries": _summed(labels, codes, salaries), "Service cost": _summed(labels, codes, costs)}
    )


def _by_tranche(membership: Membership) -> Labelled:
    """Without the option benefits, the tranches are the labels in the members' column of them."""
    pensions = membership.whole().pensions
    values = membership.values_by_tranche
    labels: list[Value] = [each.name for each in membership.assumptions.tranches]
    codes = np.tile(np.arange(len(labels)), len(pensions))
    if membership.options["benefits"] is None and "tranche" in membership.records.columns:
        cells, codes = membership.records.coded("tranche")
        labels = ["(blank)" if cell is None else cell for cell in cells]
    totals = Values(*(_summed(labels, codes, each.ravel()) for each in values))
    is_held = pensions.ravel() > 0
    lives = np.repeat(membership.lives, pensions.shape[1])
    columns = {
        "Members": _head_counts(lives[is_held], labels, codes[is_held]),
        "Pensions": _summed(labels, codes, pensions.ravel()),
        "Value": totals.value,
        "Duration": totals.duration,
    }
    return _table(labels, columns)


def _by_member(membership: Membership) -> Labelled:
    values = membership.values
    records = membership.records
    if 3 * len(records) > MAX_RESULT_CELLS:
        raise out_of_range(f"by=member gives over {MAX_RESULT_CELLS:,} cells: value the scheme in parts")
    headings = ("Member" if records.labelled_by else "Row", "Value", "Duration")
    figures = np.column_stack([records.row_numbers, values.value, values.duration])
    if not records.labelled_by and not records.faults:
        return Labelled(headings, figures)
    rows: Rows = figures.tolist()
    if records.labelled_by:
        rows = [[records.label(number), value, duration] for number, (_, value, duration) in enumerate(rows)]
    for number in records.faults:
        rows[number][1:] = [records.fault(number)] * 2
    return Labelled(headings, rows)


def _summed(labels: list[Value], codes: IntArray, values: FloatArray) -> FloatArray:
    return np.append(np.bincount(codes, values)[: len(labels)], values.sum())


def _head_counts(lives: IntArray, labels: list[Value], codes: IntArray) -> FloatArray:
    """A life on several rows counts once in each group, and once in the total."""
    first = distinct_rows([codes, lives])[0] if len(lives) else lives
    return np.append(
        np.bincount(codes[first], minlength=len(labels))[: len(labels)], np.count_nonzero(np.bincount(lives))
    ).astype(float)


def _table(labels: list[Value], columns: dict[str, FloatArray]) -> Labelled:
    rows = zip([*labels, "Total"], np.column_stack(list(columns.values())).tolist(), strict=True)
    return Labelled(("Group", *columns), [(label, *row) for label, row in rows])
