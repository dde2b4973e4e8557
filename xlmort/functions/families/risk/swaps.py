"""Longevity swaps and bulk annuities"""

from typing import Annotated

import numpy as np

from xlmort.core.errors import wrong_kind
from xlmort.core.hedges.bulk_annuities import Funding, Pricing, Yields
from xlmort.core.hedges.swaps import Swap, SwapFunding, swap_working
from xlmort.core.names import as_percent
from xlmort.core.valuation.finance.interest import Interest
from xlmort.functions.arguments.common import Date, InterestArgument, as_a_rate, share
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.arguments.schemes.scheme_arguments import (
    ASSUMPTIONS,
    COVER,
    MEMBER,
    ONE_MEMBER,
    FemaleBasis,
    MaleBasis,
    MemberRows,
    basis_option,
    rate_option,
)
from xlmort.functions.arguments.working import WORKING
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Numbers
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.warning import warn

_ASSETS = number("assets", "The scheme's assets, for show=funding.", 0, 1e18).only_with("show=funding")
_CHANGE = Numbers(
    "A change in every q, such as -10%.",
    lambda change: -1 < change < 1,
    as_a_rate("give a change within 100%"),
)
_USUAL_CHANGE = 0.1
# No real quotation is this many times the provisions, or this many times less.
_FAR_OUT = 2
_VALUE_ROWS = (
    ("Fixed leg", "fixed"),
    ("Fee", "fee"),
    ("Floating leg", "floating"),
    ("Fair value", "net"),
    ("Experience collateral", "experience_collateral"),
    ("Fee collateral", "fee_collateral"),
)
_BUY_IN_ROWS = (
    ("Technical provisions", "provisions"),
    ("Invested assets", "invested"),
    ("Value of the policy", "policy"),
    ("Deficit", "deficit"),
    ("Funding level", "level"),
)
_FUNDING_ROWS = (
    ("Technical provisions before", "provisions"),
    ("Assets before", "assets"),
    ("Deficit before", "deficit_before"),
    ("Adjustment for the swap's fair value", "adjustment"),
    ("Technical provisions after", "provisions_after"),
    ("Fair value of the swap", "fair_value"),
    ("Assets after", "assets_after"),
    ("Deficit after", "deficit_after"),
)


@worksheet_function(
    f'=INDEX(LONGEVITY_SWAP({ONE_MEMBER},25%,,"change=-10%"),5,2)', 40.0, returns="table", mode=SINGLE
)
def longevity_swap(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "show",
                "The values, the legs by year, the funding before and after, or the working of one member's "
                "part of the fair value.",
                ("value", "legs", "funding", WORKING),
                "value",
            ),
            share("fee", "As a share of the fixed leg, such as 4%. Default: none.", default=0.0),
            Option(
                "change", f"{_CHANGE.help} Default: none, or for show=funding 10% each way.", _CHANGE.convert
            ),
            basis_option("new_male_basis", "The basis for men, as it is now thought to be."),
            basis_option("new_female_basis", "The basis for women, likewise."),
            rate_option(
                "market_interest", "The rate or curve for fair value. Default: interest, without margin."
            ).only_with("show=value", "show=funding", "show=working"),
            _ASSETS,
            *COVER,
            *ASSUMPTIONS,
            MEMBER,
        ),
    ],
) -> Labelled:
    """A scheme's longevity swap: its legs, fee, fair value and collateral, or its effect on funding.

    The fixed leg is the benefits expected on the two bases. The floating leg is those expected after the
    change, or on the new bases. Values are to the scheme, and collateral is positive when it is held by it.
    """
    struck = Membership.read(members, male_basis, female_basis, interest, date, options)
    now = struck.on(options["new_male_basis"], options["new_female_basis"])
    market: Interest = options["market_interest"] or interest
    change = options["change"] or 0.0
    if options["show"] == WORKING:
        schemes = struck.covered(), now.covered().with_mortality_times(1 + change)
        return struck.working_table(swap_working(*schemes, options["fee"], market, struck.chosen_rows()))
    fixed = struck.covered().cash_flows()

    def swap_after(change: float) -> Swap:
        return Swap(fixed, now.covered().with_mortality_times(1 + change).cash_flows(), options["fee"])

    def funding_after(change: float) -> SwapFunding:
        swap = swap_after(change)
        floating = now.covered().with_mortality_times(1 + change)
        for_funding = Swap(
            struck.covered().funding_flows(fixed), floating.funding_flows(swap.floating), swap.fee
        )
        provisions = now.whole().with_mortality_times(1 + change).total()
        return swap.funding(provisions, _assets(options), market, float(for_funding.values(now.interest).net))

    if options["show"] == "funding":
        size = abs(change or _USUAL_CHANGE)
        columns = [funding_after(each) for each in (size, 0.0, -size)]
        return Labelled(
            ("Funding", f"Mortality +{as_percent(size)}", "As expected", f"Mortality -{as_percent(size)}"),
            [(label, *(getattr(column, name) for column in columns)) for label, name in _FUNDING_ROWS],
        )
    if options["show"] == "legs":
        legs = swap_after(change).by_year()
        return Labelled(
            ("Year", "Fixed leg", "Fee", "Floating leg", "Net to the scheme"),
            np.column_stack(
                [np.arange(len(legs.net)), legs.fixed, legs.fee, legs.floating, legs.net]
            ).tolist(),
        )
    values = swap_after(change).values(market)
    return Labelled(("Item", "Value"), [(label, float(getattr(values, name))) for label, name in _VALUE_ROWS])


@worksheet_function(
    f'=INDEX(PENSION_BUY_IN({ONE_MEMBER},25%,,"premium=1500"),5,2)', 0.0, returns="table", mode=SINGLE
)
def pension_buy_in(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "show",
                "The premium and its yield, the funding before and after, or the working of one member's "
                "part of the premium (of the provisions, if premium is given).",
                ("premium", "funding", WORKING),
                "premium",
            ),
            number("premium", "An insurer's quotation. Default: as the pricing options give it.", 0, 1e18),
            rate_option("pricing_interest", "The insurer's rate or curve. Default: gilts."),
            basis_option("pricing_male_basis", "The insurer's basis for men. Default: the scheme's."),
            basis_option("pricing_female_basis", "The insurer's basis for women, likewise."),
            share("loading", "Added to the insurer's value, such as 3%. Default: none."),
            rate_option("gilts", "The rate or curve of gilts. Default: interest, without margin."),
            number(
                "expenses", "The cost of a buy-out, beyond the premium. Default: none.", 0, 1e18, 0.0
            ).only_with("show=funding"),
            _ASSETS,
            *COVER,
            *ASSUMPTIONS,
            MEMBER,
        ),
    ],
) -> Labelled:
    """The premium to insure all or part of a scheme and its yield against gilts, or its effect on funding.

    The implied yield is the flat rate at which the scheme's own expected payments are worth the premium. A
    buy-in is an asset worth the provisions that it covers; a buy-out removes those provisions.
    """
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    gilts = options["gilts"] or interest
    pricing = _pricing(membership, gilts, options)
    if options["show"] == WORKING:
        pricing = pricing or Pricing(membership.covered(), 0.0, membership.interest)
        return membership.working_table(pricing.working(membership.chosen_rows()))
    flows = membership.covered().cash_flows()
    premium = pricing.premium() if pricing else float(options["premium"])
    covered = membership.covered().funding_flows(flows).value(membership.interest)
    if not pricing and not covered / _FAR_OUT <= premium <= covered * _FAR_OUT:
        warn(
            f"the premium of {premium:,.0f} is far from the {covered:,.0f} of provisions that it covers: "
            "check its units, and the options cover and share"
        )
    if options["show"] == "premium":
        yields = Yields.of(flows, premium, gilts)
        return Labelled(
            ("Item", "Value"),
            [
                ("Premium", premium),
                ("Technical provisions covered", covered),
                ("Value on gilts", flows.value(gilts)),
                ("Implied yield", yields.implied),
                ("Gilt yield", yields.on_gilts),
                ("Yield over gilts", yields.over_gilts),
            ],
        )
    before = Funding(float(membership.values.value.sum()), _assets(options))
    columns = [
        before,
        before.after_buy_in(premium, covered),
        before.after_buy_out(premium + options["expenses"], covered),
    ]
    return Labelled(
        ("Funding", "Before", "After a buy-in", "After a buy-out"),
        [(label, *(getattr(column, name) for column in columns)) for label, name in _BUY_IN_ROWS],
    )


def _pricing(membership: Membership, gilts: Interest, options: Settings) -> Pricing | None:
    """None where the premium is a quotation."""
    if options["premium"] is None:
        insured = membership.on(options["pricing_male_basis"], options["pricing_female_basis"])
        return Pricing(insured.covered(), options["loading"] or 0.0, options["pricing_interest"] or gilts)
    if any(value is not None for name, value in options.items() if name.startswith(("pricing", "loading"))):
        raise wrong_kind(
            "option premium is a quotation, so the pricing options and loading have no effect: give one or "
            "the other"
        )
    return None


def _assets(options: Settings) -> float:
    if options["assets"] is None:
        raise wrong_kind("show=funding needs the scheme's assets: give the option assets too")
    return float(options["assets"])
