"""A scheme's benefits, decrements and option factors"""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.mortality.table import make_table
from xlmort.core.pensions.decrements import RATE_KINDS, Cause, Decrements, service_table
from xlmort.core.pensions.option_factors import MemberOption, option_factors
from xlmort.core.valuation.contracts.annuity import Annuity, Timing
from xlmort.core.valuation.contracts.pension import Pension
from xlmort.core.valuation.finance.increase_rules import Rule
from xlmort.core.valuation.finance.indexation import Revaluation
from xlmort.core.valuation.statuses import People
from xlmort.functions.arguments import terms
from xlmort.functions.arguments.common import (
    DECIMAL,
    FRACTIONAL,
    NAME,
    SHEET,
    VIEW,
    WHERE,
    BasisArgument,
    Date,
    InterestArgument,
    ages,
    read_basis,
    share,
)
from xlmort.functions.arguments.couples import couples_of
from xlmort.functions.arguments.increases import INFLATION, RULE_HELP, inflation_for, read_rule
from xlmort.functions.arguments.lives import lives_of, why_missing
from xlmort.functions.arguments.ranges import Source, holds_a_table, read_source
from xlmort.functions.arguments.schemes.scheme_arguments import GUARANTEE_FORM, basis_option, read_decrements
from xlmort.functions.arguments.schemes.scheme_assumptions import death_terms
from xlmort.functions.handles.stored.embedded import handle_of
from xlmort.functions.handles.stored.recipe import recipe_for
from xlmort.functions.handles.stored.scheme_makers import BENEFITS, DECREMENTS
from xlmort.functions.runtime.calling import explained, refusing
from xlmort.functions.runtime.cells import Caller, Labelled, Value
from xlmort.functions.runtime.kinds import Each, Numbers, WholeArgument, one_at_a_time, text
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.readers.scheme_tables import (
    TRANCHE_COLUMNS,
    decrement_columns,
    pairs_in,
    rows_under_headings,
)
from xlmort.sources.warning import warn

_SMALL_TABLE = 'PENSION_DECREMENTS({"age","withdrawal","death";60,0.2,0.1;61,0,0})'
_NOT_IN_THE_FACTOR = {
    MemberOption.COMMUTATION: ("revaluation", "spouse_fraction"),
    MemberOption.LATE: ("revaluation",),
}


def _read_fixed_rates(name: str, value: Value, caller: Caller) -> list[tuple[float, float]]:
    pairs = pairs_in(name, text(name, value, caller), "1978:8.5%, 1988:7.5%")
    if not all(1900 <= year <= 2200 and year % 1 == 0 and 0 <= rate <= 0.25 for year, rate in pairs):
        raise out_of_range(f'{name} is {quoted(value)}: give years and rates, such as "1978:8.5%, 1988:7.5%"')
    return pairs


@worksheet_function(
    '=PENSION_VALUE({"sex","age","old","new";"M",60,1000,500},{60,0.5;61,1},{60,0.5;61,1},25%,,"benefits="&'
    'PENSION_BENEFITS({"tranche","increases";"old",0;"new",0.1}))',
    2120.0,
    within=1e-9,
    returns="handle",
    mode=SINGLE,
)
def pension_benefits(
    tranches: Annotated[
        Source,
        WholeArgument(
            "A range or file with a row for each tranche, headed tranche and any of: increases, revaluation, "
            "retirement age, spouse fraction, guarantee, and more.",
            read_source,
            hint="_Source",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            Option(
                "fixed_rates",
                'For a revaluation of "fixed": the rate for leavers from 6 April of each year, as in '
                '"1978:8.5%, 1988:7.5%".',
                _read_fixed_rates,
            ),
            NAME,
            SHEET,
            WHERE,
            DECIMAL,
        ),
    ],
) -> str:
    """A handle for a scheme's tranches of pension, for the option benefits of the pension functions.

    Each tranche names a column of the members, or a value in their column headed tranche. A blank term is
    left to the member's own column, or else to the option of that name. The other headings are female
    retirement age, early retirement, late retirement, kind (GMP), amount at (leaving) and increases before.

    A member retires when the last tranche that is not a GMP starts, and active members accrue in the last
    tranche. Early and late factors apply to the spouse's pension too. A GMP is not commuted, and waits for
    its own age unless it has increases before: it is then paid from retirement, and steps up at that age if
    revaluation would have given more. A fixed rate revalues a GMP by complete tax years.
    """
    rows = rows_under_headings(tranches.grid(options), TRANCHE_COLUMNS, options["where"] or ())
    label = f"{options['name'] or 'Benefits'} in {len(rows)} tranche{'s' if len(rows) > 1 else ''}"
    if options["fixed_rates"] and not any(str(row.get("revaluation")).lower() == "fixed" for row in rows):
        warn('option fixed_rates has no effect, as no revaluation is "fixed": give that, or leave it out')
    return handle_of(recipe_for(BENEFITS, label, {"tranches": rows, "fixed_rates": options["fixed_rates"]}))


@worksheet_function(
    f"=INDEX(PENSION_SERVICE_TABLE({_SMALL_TABLE}),3,2)",
    700_000.0,
    within=1e-6,
    returns="handle",
    mode=SINGLE,
)
def pension_decrements(
    table: Annotated[
        Source,
        WholeArgument(
            "A range or file with a row for each age, headed age and any of: withdrawal, ill health, "
            "retirement, death, retirement on birthday and salary scale.",
            read_source,
            hint="_Source",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            choice(
                "rates",
                "dependent (the default): the share who leave by that cause. independent: as if it acted "
                "alone. Or forces.",
                RATE_KINDS,
                "dependent",
            ),
            NAME,
            SHEET,
            WHERE,
            DECIMAL,
        ),
    ],
) -> str:
    """A handle for active members' rates of leaving and their salary scale, for the option decrements.

    Exits fall in the middle of the year of age, but for retirements on a birthday. A retirement rate of 1
    means that everybody retires on that birthday. With no column of deaths, the member's basis gives them.
    A retirement before a tranche's age is reduced only if there are early retirement factors, and one in ill
    health never is. Staying in service earns no increase for lateness.
    """
    columns = decrement_columns(
        table.grid(options), options["where"] or (), are_forces=options["rates"] == "forces"
    )
    label = f"{options['name'] or 'Decrements'} {columns['age'][0]:g}-{columns['age'][-1]:g}"
    return handle_of(recipe_for(DECREMENTS, label, {"rates": options["rates"]}, **columns))


@worksheet_function(
    f"=INDEX(PENSION_SERVICE_TABLE({_SMALL_TABLE}),2,4)", 200_000.0, within=1e-6, returns="table", mode=SINGLE
)
def pension_service_table(
    decrements: Annotated[Decrements, Each("A handle from PENSION_DECREMENTS.", read_decrements)],
    basis: Annotated[
        Mortality | None,
        Each(
            "The basis for deaths, if the decrements have none. Default: their own rates.",
            read_basis,
            holds_a_table,
            default=None,
            hint="_Basis",
        ),
    ],
    date: Date,
    radix: Annotated[
        float,
        one_at_a_time(
            Numbers(
                "The lives at the first age. Default: 1,000,000.",
                lambda lives: lives > 0,
                "give a number above 0",
            ),
            1e6,
        ),
    ],
) -> Labelled:
    """A service table: the number in service at each age, and those who leave by each cause.

    Everybody still in service retires on reaching the table's last age.
    """
    if (Cause.DEATH in decrements.forces) == (basis is not None):
        raise wrong_kind(
            "deaths must come from one place: give basis only if the decrements have no column of deaths"
        )
    life = lives_of(basis or make_table(0, np.ones(1)), np.array([float(decrements.first_age)]), date, {})
    columns = service_table(decrements, life, radix)
    if np.isnan(columns["In service"]).any():
        raise out_of_range(life.why_missing())
    return Labelled(list(columns), np.column_stack(list(columns.values())).tolist())


@worksheet_function('=PENSION_FACTORS("early",{64,0.5;65,1},64,25%)', 0.2857, within=5e-5)
def pension_factors(
    kind: Annotated[
        str,
        Each(
            "early, late, commutation or transfer.",
            choice("", "", [each.value for each in MemberOption]).reader,
        ),
    ],
    basis: BasisArgument,
    ages: Annotated[FloatArray, ages("The exact ages at which the option is taken.")],
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            number("retirement_age", "The normal retirement age. Default: 65.", 0, MAX_AGE, 65.0),
            Option("increases", f"In payment: {RULE_HELP}. Default: none.", read_rule),
            Option("revaluation", "In deferment, likewise. Default: none.", read_rule),
            *INFLATION,
            Option(
                "frequency",
                terms.OF_AN_ANNUITY["frequency"].help,
                terms.OF_AN_ANNUITY["frequency"].convert,
                1.0,
            ),
            terms.TIMING,
            number("guarantee", "Years from retirement for which it is certain. Default: 0.", 0, 50),
            *(option.only_with("guarantee") for option in GUARANTEE_FORM),
            share("spouse_fraction", "The spouse's pension, as a share of the member's."),
            share(
                "proportion_married", "The share with a spouse today. Default: 100%.", default=1.0
            ).only_with("spouse_fraction"),
            basis_option("spouse_basis", "The spouse's basis.").only_with("spouse_fraction"),
            number(
                "spouse_older_by", "Years; negative for a younger spouse. Default: 0.", -50, 50, 0.0
            ).only_with("spouse_fraction"),
            VIEW,
            FRACTIONAL,
        ),
    ],
) -> NDArray[Any] | Labelled:
    """Factors for early or late retirement, commutation or a transfer that cost the scheme nothing.

    An early factor multiplies the pension as revalued to the early date, and a late one the pension due at
    the retirement age. A commutation factor is the value of 1 a year of the member's own pension. A transfer
    factor is the value of 1 a year of deferred pension, as revalued to today, with the spouse's. A late
    factor is worked out for a member who reaches the retirement age at the date.
    """
    option = MemberOption(kind)
    for name in _NOT_IN_THE_FACTOR.get(option, ()):
        if options[name] is not None:
            warn(f"option {name} has no effect on a {kind} factor: leave it out")
    people: People = lives_of(basis, ages, date, options)
    if options["spouse_fraction"]:
        if options["spouse_basis"] is None:
            raise wrong_kind("option spouse_fraction needs the spouse's mortality: give spouse_basis too")
        people = couples_of(
            basis, ages, options["spouse_basis"], ages + options["spouse_older_by"], date, options
        )
    values = option_factors(option, people, _pension(len(ages), options), interest, options["retirement_age"])
    cells = explained(values, why_missing(people), [ages])
    years_late = ages - options["retirement_age"]
    is_wrong_side = years_late * {MemberOption.EARLY: 1, MemberOption.LATE: -1}.get(option, 0) > 0
    return refusing(
        cells,
        is_wrong_side,
        f"that age is not {kind} for a retirement_age of {options['retirement_age']:g}: check both",
    )


def _pension(lives: int, options: Settings) -> Pension:
    increases, revaluation = (options[name] or Rule() for name in ("increases", "revaluation"))
    inflation = inflation_for([increases, revaluation], options)
    annuity = replace(
        Annuity.level(Timing(options["timing"]), np.zeros(lives)),
        increases=inflation.index_for(increases, lives),
        revaluation=Revaluation.from_now(inflation.index_for(revaluation, lives)),
        guarantee=np.full(lives, options["guarantee"] or 0.0),
        frequency=int(options["frequency"]),
    )
    spouse_share = (options["spouse_fraction"] or 0.0) * options["proportion_married"]
    return Pension(annuity, np.full(lives, spouse_share), death_terms(options))
