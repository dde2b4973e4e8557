"""Value-at-risk and stresses"""

import math
from typing import Annotated, Any

from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.stress import STANDARD_FALL, STANDARD_RISE, Stress
from xlmort.core.mortality.mortality import Mortality
from xlmort.functions.arguments.common import (
    FRACTIONAL,
    OLD_AGES,
    SEED,
    Age,
    BasisArgument,
    Date,
    InterestArgument,
    as_a_rate,
    read_basis,
    small_rate,
)
from xlmort.functions.arguments.lives import why_missing
from xlmort.functions.arguments.portfolio_benefits import BENEFIT, OwnSecondAge, OwnTerm, benefit_of
from xlmort.functions.arguments.portfolios import (
    ONE_YEAR,
    AgeAfterData,
    Amount,
    Confidence,
    PensionAge,
    complete,
    portfolio_at_risk,
    single_value,
)
from xlmort.functions.arguments.simulations import STAND_IN, stand_in_lives, value_at_risk_of
from xlmort.functions.arguments.working import SHOW, shows_working, working_table
from xlmort.functions.runtime.calling import explained
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Each, Numbers
from xlmort.functions.runtime.options import Settings, accepting, choice, whole_number
from xlmort.functions.runtime.registry import TOGETHER, worksheet_function

_ROWS = {
    "capital": "Value-at-risk",
    "error": "Standard error",
    "percentile": "Percentile after refitting",
    "mean": "Mean after refitting",
    "liability": "Best estimate today",
}


@worksheet_function(
    '=INDEX(LONGEVITY_VAR(MORT_BASIS({65,0.5;66,1},MORT_FIT("LC","Simulated males"),DATE(2005,1,1)),'
    '65,0%,,,90%,"scenarios=20"),6,2)',
    1.511034,
    within=5e-7,
    returns="any",
    mode=TOGETHER,
    slow=True,
)
def longevity_var(
    model: Annotated[
        Mortality,
        Each("A handle from MORT_FIT, a built-in model, or a table with one as its projection.", read_basis),
    ],
    age: AgeAfterData,
    interest: InterestArgument,
    amount: Amount,
    pension_age: PensionAge,
    confidence: Confidence,
    options: Annotated[
        Settings,
        accepting(
            choice("measure", "One figure, in place of the table of all.", (*_ROWS, "all"), "all"),
            whole_number("scenarios", "The number of refits. Default: 1,000.", 10, 100_000, 1000),
            SEED,
            *OLD_AGES,
            *ONE_YEAR,
            STAND_IN,
        ),
    ],
    term: OwnTerm,
    age2: OwnSecondAge,
) -> float | Labelled:
    """One-year value-at-risk with recalibration, and its standard error, for all the lives together.

    Each scenario simulates next year's deaths, fits the model again and values the benefits on its central
    forecast. The value-at-risk is the percentile of those values less their mean. The built-in models come
    without their data, so theirs is on stand-in exposures, and says so.
    """
    portfolio, trends = portfolio_at_risk(model, age, interest, amount, pension_age, term, age2, options)
    level = single_value("confidence", confidence)
    found = value_at_risk_of(complete(portfolio).together, trends, level, options)
    if options["measure"] != "all":
        return float(getattr(found, options["measure"]))
    rows = [(label, getattr(found, name)) for name, label in _ROWS.items()]
    if lives := stand_in_lives(trends, options):
        rows.append(("Stand-in exposures: lives at the first age", lives))
    return Labelled(("Measure", "Value"), rows)


@worksheet_function("=LONGEVITY_STRESS({65,0.5;66,1},65,0%,1000)", 100.0)
def longevity_stress(
    basis: BasisArgument,
    age: Age,
    interest: InterestArgument,
    amount: Amount,
    pension_age: PensionAge,
    fall: Annotated[
        FloatArray,
        Numbers(
            "The permanent fall in every q. Default: Solvency II's 20%, or for an assurance its rise of 15%; "
            "or none "
            "if trend is given.",
            lambda fall: (fall > -1) & (fall < 1),
            as_a_rate("give a fall between -100% and 100%, such as 20%"),
            default=math.nan,
        ),
    ],
    trend: Annotated[
        FloatArray,
        small_rate(
            "Extra improvement a year, compounding from nothing at the date, such as 0.5%. Default: none.",
            default=math.nan,
            defaults_in_a_range=False,
        ),
    ],
    date: Date,
    options: Annotated[Settings, accepting(FRACTIONAL, *OLD_AGES, SHOW, *BENEFIT)],
    term: OwnTerm,
    age2: OwnSecondAge,
) -> NDArray[Any] | Labelled:
    """The rise in a benefit's value when mortality changes: by default, the Solvency II standard formula's.

    Unless the options say otherwise it is a level pension, paid yearly in advance. It works on any basis,
    and the figures for several lives add up. A table's closing q of 1 is not stressed.
    """
    benefit = benefit_of(basis, age, date, pension_age, term, age2, options)
    usual_fall = -STANDARD_RISE if benefit.is_paid_on_death else STANDARD_FALL
    stress = Stress(*benefit, interest, amount, fall, trend, usual_fall)
    inputs = [each for lives in benefit.people.members for each in (lives.ages, lives.times)]
    values = explained(stress.cost(), why_missing(benefit.people), inputs)
    return working_table(stress.working(), basis, date) if shows_working(values, options) else values
