"""Reporting on a scheme: data checks, sensitivities and the analysis of change"""

from typing import Annotated

import numpy as np

from xlmort.core.errors import wrong_kind
from xlmort.core.pensions.change import analysis_of_change
from xlmort.core.pensions.data_checks import doubts
from xlmort.core.pensions.sensitivities import Sensitivities
from xlmort.functions.arguments.common import Date, InterestArgument
from xlmort.functions.arguments.schemes.membership import Membership, members_in
from xlmort.functions.arguments.schemes.scheme_arguments import (
    ASSUMPTIONS,
    ONE_MEMBER,
    READING,
    FemaleBasis,
    MaleBasis,
    MemberRows,
)
from xlmort.functions.arguments.schemes.valuations import check_comparable, matched, read_valuation, remember
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Each
from xlmort.functions.runtime.options import Settings, accepting, number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.readers.member_table import lives_among

_LONGEST_PERIOD = 10


def _valuation(age: int, year: int) -> str:
    member = f'{{"id","sex","age","pension";1,"M",{age},1000}}'
    return f"PENSION_VALUATION({member},{{60,0.5;61,1}},{{60,0.5;61,1}},25%,{year})"


_CHANGE = f"PENSION_CHANGE({_valuation(60, 2026)},{_valuation(61, 2027)})"


@worksheet_function(
    '=INDEX(PENSION_CHECK({"sex","age","pension";"M",70,1000;"F",108,1000}),2,1)',
    3,
    returns="table",
    mode=SINGLE,
)
def pension_check(
    members: MemberRows, date: Date, options: Annotated[Settings, accepting(*READING)]
) -> Labelled:
    """Lists every member whose data is wrong or doubtful, with the reason.

    An error stops a valuation, and a doubt does not. Doubts are duplicates, unlikely ages and dates, and
    pensions or salaries far from the others. A row shows its first error, and all its doubts.
    """
    records, table = members_in(members, date, options)
    found = [(row, "Error", reason) for row, reason in records.faults.items()]
    ids, codes = records.coded("id")
    own_ids = np.where(
        np.array([each is None for each in ids])[codes], len(ids) + np.arange(len(codes)), codes
    )
    for rows, reason in doubts(
        table,
        lives_among(records, table),
        own_ids if "id" in records.columns else None,
        records.coded("tranche")[1],
    ):
        found += [
            (row, "Doubt", reason)
            for row in np.flatnonzero(rows).tolist()
            if row not in records.faults or "its id" in reason
        ]
    lines = [
        (float(records.row_numbers[row]), records.label(row), *rest)
        for row, *rest in sorted(found, key=lambda each: each[0])
    ]
    return Labelled(
        ("Row", "Member", "Finding", "Reason"), lines or [(None, None, "None", "Nothing doubtful was found")]
    )


@worksheet_function(
    f"=INDEX(PENSION_SENSITIVITIES({ONE_MEMBER},25%),7,3)",
    -40.0,
    within=1e-9,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def pension_sensitivities(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[Settings, accepting(*ASSUMPTIONS)],
) -> Labelled:
    """A scheme's value, and its change under each standard move of interest, inflation, pay and mortality.

    A move in inflation prices caps and floors again and moves pay, but leaves past inflation alone. A move in
    mortality leaves a column of deaths in the decrements alone. The last two rows are PV01 and IE01: the
    change for a fall of 0.01% in interest, and for a rise of 0.01% in inflation.
    """
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    membership.whole()
    base = float(membership.values.value.sum())
    sensitivities = Sensitivities(membership.table, membership.assumptions)
    values = {"As valued": base} | {label: scheme.total() for label, scheme in sensitivities.standard_moves()}
    values |= {"PV01": base + sensitivities.pv01(), "IE01": base + sensitivities.ie01()}
    return Labelled(
        ("Sensitivity", "Value", "Change", "Change %"),
        [(label, value, value - base, value / base - 1 if base else None) for label, value in values.items()],
    )


@worksheet_function(f"=INDEX({_CHANGE},2,2)", 1400.0, within=1e-9, returns="handle", mode=SINGLE)
def pension_valuation(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[Settings, accepting(*ASSUMPTIONS)],
) -> str:
    """A handle for a whole valuation, with its members and assumptions, to compare with another.

    It takes what PENSION_VALUE does, and serves PENSION_CHANGE and LONGEVITY_SWAP_IN_FORCE. As it holds
    members, it is kept only in memory, and is made again when the workbook is next calculated.
    """
    if np.isnan(date[0]):
        raise wrong_kind("date is blank: give the date of the valuation")
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    membership.whole()
    return remember(membership)


@worksheet_function(f"=INDEX({_CHANGE},4,2)", 100.0, within=1e-9, returns="table", mode=SINGLE)
def pension_change(
    opening: Annotated[
        Membership, Each("The earlier valuation: a handle from PENSION_VALUATION.", read_valuation)
    ],
    closing: Annotated[Membership, Each("The later one. Members are matched by their id.", read_valuation)],
    options: Annotated[
        Settings,
        accepting(
            number("benefits_paid", "What was really paid in the period. Default: as expected.", 0, 1e18)
        ),
    ],
) -> Labelled:
    """Explains the change in a scheme's value between two valuations, step by step.

    Experience is measured on the opening assumptions. Then the benefits, the demographic assumptions and the
    financial ones change, in that order. The residual is what no step explains.
    """
    check_comparable(opening, closing, ("opening", "closing"), _LONGEST_PERIOD)
    if closing.assumptions.employment and not opening.assumptions.employment:
        raise wrong_kind("only the closing valuation has active members: value them apart, as new members")
    steps = analysis_of_change(*matched(opening, closing), options["benefits_paid"])
    return Labelled(("Step", "Value"), list(steps.items()))
