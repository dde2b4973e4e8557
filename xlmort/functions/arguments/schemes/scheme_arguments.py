"""The arguments and assumptions that the pension functions share."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from xlmort.core.capital.simulation.scheme_risk import USUAL_SAMPLE
from xlmort.core.errors import quoted, wrong_kind
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.names import squeeze
from xlmort.core.pensions.decrements import Cause, Decrements
from xlmort.core.pensions.rules import Adjustment
from xlmort.core.valuation.contracts.pension import GuaranteePaid
from xlmort.functions.arguments.common import (
    BASIS_HELP,
    CONFIDENCE,
    DATE_ORDER,
    DECIMAL,
    FRACTIONAL,
    INTEREST,
    SEED,
    SHEET,
    VIEW,
    WHERE,
    read_basis,
    share,
    small_rate,
    yearly_rate,
)
from xlmort.functions.arguments.experience.rating import RATING
from xlmort.functions.arguments.increases import INFLATION, REVIEWS, RULE_HELP, read_rule
from xlmort.functions.arguments.ranges import holds_a_table
from xlmort.functions.arguments.record_tables import RecordSource, read_records
from xlmort.functions.arguments.simulations import REVALUE
from xlmort.functions.arguments.terms import OF_AN_ANNUITY, TIMING
from xlmort.functions.arguments.working import WORKING
from xlmort.functions.handles.lookup import stored
from xlmort.functions.handles.resolve import admit
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import Each, Numbers, WholeArgument, text
from xlmort.functions.runtime.options import Option, choice, number, whole_number
from xlmort.sources.readers.scheme_tables import read_adjustment

USUAL_AGE_GAP = 3.0
ESTIMATED = "estimated"

# For examples: a pension of 1,000 now, and as likely as not once more, with a basis for each sex.
ONE_MEMBER = '{"sex","age","pension";"M",60,1000},{60,0.5;61,1},{60,0.5;61,1}'

MemberRows = Annotated[
    RecordSource,
    WholeArgument(
        "A range or file with a row for each member, and headings: sex, age or date of birth, pension, and "
        "if wanted status, retirement age and more.",
        read_records,
        hint="_Source",
    ),
]
MaleBasis = Annotated[
    Mortality, Each(f"The basis for men. {BASIS_HELP}", read_basis, holds_a_table, hint="_Basis")
]
FemaleBasis = Annotated[
    Mortality, Each("The basis for women, which may be the same.", read_basis, holds_a_table, hint="_Basis")
]


def rate_option(name: str, help: str) -> Option:
    return Option(name, help, INTEREST.read_one)


def basis_option(name: str, help: str) -> Option:
    return Option(name, help, read_basis)


def _handle_of(kind: type, maker: str) -> Callable[[str, Value, Caller], Any]:
    def read(name: str, value: Value, caller: Caller) -> Any:
        found = stored(text(name, value, caller))
        if found is None or type(found.value) is not kind:
            raise wrong_kind(f"{name} is {quoted(value)}: give a handle from {maker}")
        admit(found)
        return found.value

    return read


read_decrements = _handle_of(Decrements, "PENSION_DECREMENTS")


def _adjustment_option(name: str, help: str) -> Option:
    def read(label: str, value: Value, caller: Caller) -> Adjustment:
        return read_adjustment(label, value, is_early=name == "early_retirement")

    return Option(name, help, read)


def _read_accrual(name: str, value: Value, caller: Caller) -> float:
    if isinstance(value, str) and (
        fraction := re.fullmatch(r"1\s*/\s*([1-9]\d*(?:\.\d+)?)(?:ths?)?", value.strip())
    ):
        value = 1 / float(fraction[1])
    kind = Numbers("A rate.", lambda rate: 0 < rate <= 0.2, "give a share of pay, such as 1/60 or 1.6%")
    return kind.convert(name, value, caller)


def _read_causes(name: str, value: Value, caller: Caller) -> tuple[Cause, ...]:
    read = choice(name, "", [cause.value for cause in Cause]).reader
    return tuple(
        Cause(read(name, each, caller)) for each in re.split(r",|\band\b", text(name, value, caller))
    )


def _read_basis_risk(name: str, value: Value, caller: Caller) -> float | str:
    if isinstance(value, str) and squeeze(value) == ESTIMATED:
        return ESTIMATED
    return float(share(name, "A share.", 0.5).reader(name, value, caller))


READING = (
    number(
        "retirement_age",
        "For members with none of their own. With no column of statuses, those under it are deferred.",
        0,
        MAX_AGE,
    ),
    Option(
        "benefits",
        "The tranches of pension: a handle from PENSION_BENEFITS.",
        _handle_of(tuple, "PENSION_BENEFITS"),
    ),
    SHEET,
    WHERE,
    DATE_ORDER,
    DECIMAL,
)
GUARANTEE_FORM = (
    choice(
        "guarantee_paid",
        "After a death: the instalments go on (the default), or their balance is paid at once, in full or "
        "discounted.",
        [each.value for each in GuaranteePaid],
    ),
    choice(
        "overlap",
        "Whether the spouse is paid during the guarantee. Default: no with instalments, and yes with a lump "
        "sum.",
        ("yes", "no"),
    ),
)
EMPLOYMENT = (
    Option(
        "accrual",
        "For active members: the pension earned by a year's service, as a share of pay, such as 1/60.",
        _read_accrual,
    ),
    Option(
        "salary_growth", f"The general rise in pay on each anniversary of the date: {RULE_HELP}.", read_rule
    ),
    Option(
        "decrements",
        "A handle from PENSION_DECREMENTS. Default: only death, before retirement age.",
        read_decrements,
    ),
    number(
        "final_average",
        "The years over which final pay is averaged, or 0 for the pay on leaving. Default: 1.",
        0,
        50,
    ),
    number("death_lump_sum", "The multiple of pay that is paid on death in service. Default: none.", 0, 50),
    share(
        "ill_health_service",
        "The share of service until retirement that is credited on ill health. Default: none.",
    ),
    number(
        "ill_health_multiplier", "On the mortality of those who retire in ill health. Default: 100%.", 1, 10
    ),
    Option(
        "no_benefit_on", 'Causes of exit that bring nothing, such as "withdrawal, ill health".', _read_causes
    ),
    choice(
        "funding_method",
        "The traditional unit method allows for no future pay. Default: projected unit.",
        ("projected unit", "traditional unit"),
    ),
)
ASSUMPTIONS = (
    Option(
        "margin",
        "Added to the rate, or to every annual spot rate, such as 0.5%.",
        small_rate("A margin.").convert,
    ),
    rate_option(
        "pre_retirement_interest",
        "The rate or curve until each tranche of a member's pension starts. Default: interest.",
    ),
    Option(
        "revaluation",
        f"Of deferred pensions until retirement: {RULE_HELP}, or a curve. Default: none.",
        read_rule,
    ),
    Option("increases", "In payment, likewise. Default: none.", read_rule),
    *INFLATION,
    Option(
        "past_inflation",
        "A year, since each date of leaving, for a cumulative cap or an amount at leaving.",
        yearly_rate("A rate.").convert,
    ),
    *REVIEWS,
    number(
        "retire_at",
        "The age at which members are assumed to take all their pension. Default: each tranche's own.",
        16,
        MAX_AGE,
    ),
    _adjustment_option(
        "early_retirement",
        'The reduction for each year early, such as 4%, or factors by years early: "1:0.96, 5:0.8".',
    ),
    _adjustment_option("late_retirement", "The increase for each year late, or factors by years late."),
    number("guarantee", "Years from retirement for which a pension is certain. Default: none.", 0, 50),
    *GUARANTEE_FORM,
    share("proportion_married", "The share of members with a spouse. Default: no spouses."),
    choice("married_at", "When that share applies. Default: today.", ("today", "retirement", "death")),
    share("spouse_fraction", "The spouse's pension, as a share of the member's before commutation."),
    number(
        "age_gap", "The years by which a husband is older than his wife. Default: 3.", -30, 30, USUAL_AGE_GAP
    ),
    choice(
        "spouse_from",
        "When a deferred member's spouse can first be paid. Default: death.",
        ("death", "retirement"),
    ),
    basis_option("male_spouse_basis", "For husbands and male dependants. Default: male_basis."),
    basis_option("female_spouse_basis", "For wives and female dependants. Default: female_basis."),
    basis_option(
        "pre_retirement_male_basis",
        "For men until the birthday nearest their retirement. Default: male_basis.",
    ),
    basis_option("pre_retirement_female_basis", "For women, likewise."),
    share("commutation", "The share of a pension that is exchanged for cash at retirement. Default: none."),
    number("commutation_factor", "The cash for each 1 a year exchanged.", 0, 100).only_with("commutation"),
    share("transfers", "The share of deferred members who transfer out at retirement. Default: none."),
    share(
        "transfer_value", "What a transfer pays, as a share of the value given up. Default: 100%.", 2.0
    ).only_with("transfers"),
    *EMPLOYMENT,
    Option("frequency", OF_AN_ANNUITY["frequency"].help, OF_AN_ANNUITY["frequency"].convert, 1.0),
    TIMING,
    choice(
        "instalments",
        "exact (the default) sums every payment; woolhouse uses the two-term approximation.",
        ("exact", "woolhouse"),
    ),
    VIEW,
    FRACTIONAL,
    RATING,
    *READING,
)
MEMBER = Option("member", "For show=working: the member's id, name or row. Default: the only one.").only_with(
    f"show={WORKING}"
)
COVER = (
    Option(
        "cover",
        "Whose benefits: all (the default), pensioners, deferreds, actives, males, females or a group's "
        "name.",
    ),
    share("share", "The share of those benefits. Default: 100%.", default=1.0),
)
MODEL = basis_option(
    "model", "The fitted model whose trend risk applies to both sexes. Default: each basis's own."
)
SCHEME_SCENARIOS = whole_number("scenarios", "The number of scenarios. Default: 1,000.", 10, 100_000, 1000)
CONFIDENCE_OPTION = Option("confidence", CONFIDENCE.help, CONFIDENCE.convert, CONFIDENCE.default)
SIMULATION = (
    MODEL,
    Option(
        "basis_risk",
        "The standard deviation of the true level of mortality; or estimated, from your own graduation or "
        "factors. Default: 5%.",
        _read_basis_risk,
        0.05,
    ),
    SCHEME_SCENARIOS,
    SEED,
    REVALUE,
    whole_number(
        "lifetimes",
        f"In a larger scheme, the size of the sample whose lifetimes are drawn. Default: {USUAL_SAMPLE:,}.",
        100,
        10_000_000,
        USUAL_SAMPLE,
    ),
)
