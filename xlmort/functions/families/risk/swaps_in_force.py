"""Longevity swaps in force"""

from typing import Annotated

import numpy as np

from xlmort.core.arrays import ROUNDING, BoolArray, FloatArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.hedges.in_force import SwapInForce, years_in_force
from xlmort.core.pensions.change import Valuation
from xlmort.functions.arguments.common import money, share
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.arguments.schemes.scheme_arguments import COVER, rate_option
from xlmort.functions.arguments.schemes.valuations import check_comparable, matched, read_valuation
from xlmort.functions.runtime.cells import Labelled, Rows
from xlmort.functions.runtime.kinds import Each, WholeArgument
from xlmort.functions.runtime.options import Settings, accepting, choice
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.warning import warn

_LONGEST_IN_FORCE = 100
_TABLE = "{60,0.5;61,1}"
_STRUCK = f'PENSION_VALUATION({{"id","sex","age","pension";1,"M",60,1000}},{_TABLE},{_TABLE},25%,2026)'
_TODAY = _STRUCK.replace('"M",60', '"M",61').replace("2026", "2027")


@worksheet_function(
    # The member has survived an even chance, so half of the last 1000 is a gain.
    f"=INDEX(LONGEVITY_SWAP_IN_FORCE({_STRUCK},{_TODAY}),5,2)",
    500.0,
    returns="table",
    mode=SINGLE,
)
def longevity_swap_in_force(
    struck: Annotated[
        Membership,
        Each(
            "The members and basis on which it was struck: a handle from PENSION_VALUATION.", read_valuation
        ),
    ],
    today: Annotated[
        Membership, Each("The survivors on today's basis, likewise. They are matched by id.", read_valuation)
    ],
    paid: Annotated[
        list[float],
        WholeArgument(
            "The benefits really paid since to those covered, before any share: a total, or a range with "
            "each year's. Default: not known.",
            money("An amount.").read_list,
            default=[],
            hint="_Numbers",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            choice("show", "The values, or the legs by year, past and future.", ("value", "legs"), "value"),
            share("fee", "As a share of the fixed leg, such as 4%. Default: none.", default=0.0),
            choice(
                "fixed_leg",
                "indexed (the default) follows inflation as the pensions do; nominal keeps the amounts "
                "expected when it was struck.",
                ("indexed", "nominal"),
                "indexed",
            ),
            choice(
                "new_dependants",
                "Whether dependants with new ids are covered. Default: yes, if every member was and none "
                "has joined.",
                ("yes", "no"),
            ),
            rate_option(
                "market_interest", "The rate or curve for fair value. Default: today's, without margin."
            ).only_with("show=value"),
            *COVER,
        ),
    ],
) -> Labelled:
    """A longevity swap that was struck earlier: its fair value today, why that moved, and what it has paid.

    The fixed leg is the benefits that the first valuation expected. The floating leg is those now expected
    for the survivors among them, and their dependants. Values are to the scheme, and are of payments to come.
    """
    years = _years_in_force(struck, today)
    then, now = matched(struck, today)
    _warn_of_other_people(then, now, years)
    was_covered = struck.rows_covered(options["cover"])
    is_covered = _covered_today(then, now, was_covered, options["new_dependants"])
    part = options["share"]
    is_indexed = options["fixed_leg"] == "indexed"
    swap = SwapInForce(then, now, years, part * was_covered, part * is_covered, options["fee"], is_indexed)
    if swap.lacks_evidence_of_increases:
        warn(
            "No survivor shows the increases on some inflation-linked pensions, so the fixed leg takes them "
            "to have been as now expected: check that statuses and rules of increase are written alike"
        )
    fixed = swap.fixed_to_date()
    if len(paid) not in (0, 1, len(fixed)):
        raise out_of_range(
            f"paid holds {len(paid)} amounts: give one total, or one for each of the {len(fixed)} years "
            "that show=legs has in the past"
        )
    floating = part * np.array(paid or [np.nan])
    if options["show"] == "legs":
        return _legs(swap, fixed, floating)
    market = options["market_interest"] or today.interest.plus(-(today.options["margin"] or 0.0))
    values = swap.to_come.values(market)
    from_experience = swap.on_the_struck_basis().values(market).experience_collateral
    figures = {
        "Fixed leg": values.fixed,
        "Fee": values.fee,
        "Floating leg": values.floating,
        "Fair value": values.net,
        "Experience collateral": values.experience_collateral,
        "Fee collateral": values.fee_collateral,
        "Gain from the members' experience": from_experience,
        "Gain from the change of basis": values.experience_collateral - from_experience,
        "Fixed leg to date": fixed.sum(),
        "Fee to date": swap.fee * fixed.sum(),
        "Floating leg to date": floating.sum(),
        "Net received to date": floating.sum() - (1 + swap.fee) * fixed.sum(),
        "Lives covered when struck": len(np.unique(then.lives[was_covered])),
        "Lives covered today": len(np.unique(now.lives[is_covered])),
        "Lives not covered today": len(np.unique(now.lives[~is_covered])),
    }
    return Labelled(("Item", "Value"), [(label, float(value)) for label, value in figures.items()])


def _years_in_force(struck: Membership, today: Membership) -> float:
    """A valuation counts its instalments and increases from its own date, so the two must keep step."""
    check_comparable(struck, today, ("struck", "today"), _LONGEST_IN_FORCE)
    old = struck.assumptions
    new = today.assumptions
    for name in ("frequency", "timing", "increase_date"):
        if struck.options[name] != today.options[name]:
            raise wrong_kind(f"the valuations differ in the option {name}: give both the same")
    if old.rules.woolhouse or new.rules.woolhouse:
        raise wrong_kind(
            "instalments=woolhouse gives payments no true dates: leave it out of both valuations"
        )
    years = years_in_force(old, new)
    if not years:
        raise out_of_range(
            "today is not a whole number of instalments after struck, so the legs would pay on different "
            "dates: value it on an anniversary, or with frequency=12 on the same day of a month"
        )
    tranches = (tranche for each in struck.scheme.sections for tranche in each.members.benefits.tranches)
    if years % 1 and not old.increase_date and any(not each.increases.is_level for each in tranches):
        raise wrong_kind(
            "between anniversaries, the legs would increase on different dates: give both valuations the "
            "option increase_date"
        )
    return years


def _covered_today(
    then: Valuation, now: Valuation, was_covered: BoolArray, dependants: str | None
) -> BoolArray:
    if (then.table.is_active & was_covered).any():
        raise wrong_kind(
            "a swap cannot cover active members, whose benefits still grow: give the option cover, such as "
            "pensioners"
        )
    if np.isin(then.lives[~was_covered], then.lives[was_covered]).any():
        raise wrong_kind(
            "option cover picks only some of a member's rows: give those rows an id of their own"
        )
    is_new = ~np.isin(now.lives, then.lives)
    has_joiners = (is_new & ~now.table.is_dependant).any()
    if has_joiners and is_new.all():
        raise wrong_kind("no id is in both valuations, so every member would count as dead: check the ids")
    is_new_dependant = is_new & now.table.is_dependant
    if dependants is None and is_new_dependant.any() and (has_joiners or not was_covered.all()):
        raise wrong_kind(
            "some dependants have new ids, which do not say whether their members were covered: give them "
            "their members' ids, or give the option new_dependants"
        )
    is_covered = np.isin(now.lives, then.lives[was_covered]) | (is_new_dependant & (dependants != "no"))
    if (now.table.is_active & is_covered).any():
        raise wrong_kind("a member who was covered is now active: give the new service an id of its own")
    return is_covered


def _legs(swap: SwapInForce, fixed: FloatArray, floating: FloatArray) -> Labelled:
    if len(floating) != len(fixed):
        if not np.isnan(floating).all():
            warn("paid is one total, which show=legs cannot place in years: give a range with each year's")
        floating = np.full(len(fixed), np.nan)
    fee = swap.fee * fixed
    past = np.column_stack([np.arange(len(fixed)), fixed, fee, floating, floating - fixed - fee])
    legs = swap.to_come.by_year()
    starts = swap.years + np.arange(len(legs.net))
    future = np.column_stack([starts, legs.fixed, legs.fee, legs.floating, legs.net])
    rows: Rows = [[*row, "Paid"] for row in past.tolist()] + [[*row, "To come"] for row in future.tolist()]
    return Labelled(("Year", "Fixed leg", "Fee", "Floating leg", "Net to the scheme", "Status"), rows)


def _warn_of_other_people(then: Valuation, now: Valuation, years: float) -> None:
    """A dependant may take over a member's id, so only those who are members in both are compared."""
    lives, earlier, later = np.intersect1d(then.lives, now.lives, return_indices=True)
    is_a_year_out = abs(now.table.ages[later] - then.table.ages[earlier] - years) > 1 + ROUNDING
    differs = is_a_year_out | (now.table.is_female[later] != then.table.is_female[earlier])
    if count := np.count_nonzero(
        differs & (now.table.is_dependant[later] == then.table.is_dependant[earlier])
    ):
        warn(
            f"Of the {len(lives):,} ids in both valuations, {count:,} have another sex today, or an age that "
            "has not moved on with the date: check that ids are the same people, and give dates of birth"
        )
