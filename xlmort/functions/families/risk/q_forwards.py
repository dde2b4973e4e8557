"""q-forwards"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.hedges.q_forwards import (
    IndexHedge,
    fixed_rates,
    settlement,
    share_removed,
    terms_to_settlement,
)
from xlmort.core.mortality.dates import FIRST_YEAR, LAST_YEAR
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.names import as_percent
from xlmort.core.valuation.batches import innovations_of, over_lives
from xlmort.core.valuation.measures import death_rate
from xlmort.core.valuation.survival import Lives
from xlmort.functions.arguments.common import (
    MAX_SCENARIOS,
    PARAMETER_RISK,
    SEED,
    Date,
    InterestArgument,
    as_a_rate,
    share,
)
from xlmort.functions.arguments.lives import lives_of, seed_in, why_missing
from xlmort.functions.arguments.portfolios import StochasticBasis, require_all, year_after_data
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.arguments.schemes.scheme_arguments import (
    ASSUMPTIONS,
    CONFIDENCE_OPTION,
    ONE_MEMBER,
    SIMULATION,
    FemaleBasis,
    MaleBasis,
    MemberRows,
    basis_option,
)
from xlmort.functions.runtime.calling import explained
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Numbers, WholeArgument
from xlmort.functions.runtime.options import Settings, accepting, choice, number, whole_number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.warning import NO_EFFECT, warn

_MOST_CONTRACTS = 20
# National data is usually a year or two behind.
_YEARS_WORTH_A_WARNING = 4
_AGE = Numbers(
    "The whole age whose q is the reference rate.",
    lambda age: (age >= 0) & (age <= MAX_AGE) & (age % 1 == 0),
    "give a whole age",
)
_YEAR = Numbers(
    "The calendar year of the reference rate.",
    lambda year: (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (year % 1 == 0),
    "give a year, such as 2035",
)
_NOTIONAL = Numbers("The notional amount.", lambda amount: abs(amount) < 1e18, "give a smaller amount")
_INDEX = (
    choice("sex", "Whose model gives the reference rates.", ("male", "female"), "male"),
    basis_option(
        "index_model", "The model of the population that the contracts settle on, if it is another."
    ),
    share(
        "correlation",
        "Between the scheme's and the population's surprises in each year's trend. Default: 100%.",
        default=1.0,
    ),
)
_RISKS = {
    "population_trend": "Population's trend",
    "own_trend": "Basis: trend",
    "level": "Basis: level",
    "idiosyncratic": "Idiosyncratic",
    "total": "Total",
}


def _rate(help: str) -> Numbers:
    return Numbers(
        help, lambda rate: (rate >= 0) & (rate < 1), as_a_rate("give a rate from 0% to below 100%")
    )


def _several(kind: Numbers) -> WholeArgument:
    return WholeArgument(f"{kind.help} A range gives several contracts.", kind.read_list, hint="_Numbers")


@worksheet_function("=LONGEVITY_QFORWARD(50000000,1.2%,1%)/1000000", 10.0)
def longevity_qforward(
    notional: Annotated[FloatArray, _NOTIONAL],
    fixed_rate: Annotated[FloatArray, _rate("The fixed rate of mortality, such as 1.2%.")],
    realised_rate: Annotated[FloatArray, _rate("The rate of mortality that came about.")],
) -> FloatArray:
    """A q-forward's settlement to the receiver of the fixed rate: notional x 100 x (fixed - realised)."""
    return settlement(notional, fixed_rate, realised_rate)


@worksheet_function(
    # The mean is above the central rate by half the variance of its logarithm, which is about 0.001.
    '=LONGEVITY_QFORWARD_RATE("Lockwood CMI",65,2006,"scenarios=100")/MORT_QX("Lockwood CMI",65,2006)',
    1.0,
    within=0.002,
)
def longevity_qforward_rate(
    model: StochasticBasis,
    age: Annotated[FloatArray, _AGE],
    year: Annotated[FloatArray, _YEAR],
    options: Annotated[
        Settings,
        accepting(
            number(
                "risk_premium",
                "Standard deviations of q by which the rate is lowered. Default: 0.",
                0,
                5,
                0.0,
            ),
            whole_number("scenarios", "The number of scenarios. Default: 5,000.", 10, MAX_SCENARIOS, 5000),
            SEED,
            *PARAMETER_RISK,
        ),
    ],
) -> NDArray[Any]:
    """The fair fixed rate of a q-forward: the mean of that year's q over a model's scenarios."""
    lives = lives_of(model, age, year, options)
    rates = fixed_rates(lives, options["scenarios"], seed_in(options), options["risk_premium"])
    return explained(rates, why_missing(lives), [age, year])


@worksheet_function(
    # A rise of 1% in q saves the scheme 1000 x 0.5 x 1%, and costs it the notional x 100 x q x 1%.
    f'=INDEX(LONGEVITY_QFORWARD_HEDGE({ONE_MEMBER},25%,60,2006,2006,"model=Lockwood CMI; '
    'scenarios=50"),2,4)*MORT_QX("Lockwood CMI",60,2006)',
    5.0,
    within=1e-6,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def longevity_qforward_hedge(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    age: Annotated[list[float], _several(_AGE)],
    year: Annotated[list[float], _several(_YEAR)],
    date: Date,
    options: Annotated[Settings, accepting(*_INDEX, *SIMULATION, *ASSUMPTIONS)],
) -> Labelled:
    """The q-forward notionals that best hedge a scheme's trend risk, with a row for each contract.

    The scheme receives the fair fixed rate, and each contract settles at the end of its year. The last two
    columns give the share of the trend's and of the total standard deviation that they remove together.
    """
    ages, years = _paired(age, year)
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    hedge = _index_hedge(membership, ages, years)
    notionals = hedge.best_notionals()
    before = hedge.risks(0 * notionals)
    after = hedge.risks(notionals)
    removed = share_removed(before.trend, after.trend), share_removed(before.total, after.total)
    return Labelled(
        ("Age", "Year", "Fixed rate", "Notional", "Trend risk removed", "Total risk removed"),
        [(*row, *removed) for row in np.column_stack([ages, years, hedge.fixed_rates, notionals]).tolist()],
    )


@worksheet_function(
    # The cost is linear in the one rate, so its contract removes all that the population explains.
    f'=INDEX(LONGEVITY_HEDGE_EFFECTIVENESS({ONE_MEMBER},25%,60,2006,,2006,"model=Lockwood CMI; '
    'correlation=80%; scenarios=50"),2,4)',
    1.0,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def longevity_hedge_effectiveness(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    age: Annotated[list[float], _several(_AGE)],
    year: Annotated[list[float], _several(_YEAR)],
    notional: Annotated[
        list[float],
        WholeArgument(
            "The notional held in each contract. Default: those of LONGEVITY_QFORWARD_HEDGE.",
            _NOTIONAL.read_list,
            default=[],
            hint="_Numbers",
        ),
    ],
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            *_INDEX,
            *SIMULATION,
            CONFIDENCE_OPTION,
            *ASSUMPTIONS,
        ),
    ],
) -> Labelled:
    """Each part of a scheme's longevity risk before and after a hedge of q-forwards, and the share removed.

    The parts are standard deviations of the run-off cost, and their squares add up to about the total's. An
    index hedges only the population's trend: not the scheme's own trend or level, nor its members' luck. The
    last row is the percentile less the mean.
    """
    ages, years = _paired(age, year)
    if len(notional) not in (0, len(ages)):
        raise out_of_range(
            f"notional holds {len(notional)} values: give one for each of {len(ages)} contracts"
        )
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    hedge = _index_hedge(membership, ages, years)
    notionals = np.array(notional) if notional else hedge.best_notionals()
    before, after = (
        hedge.risks(each, options["confidence"])._asdict() for each in (0 * notionals, notionals)
    )
    labels = _RISKS | {"capital": f"At {as_percent(options['confidence'])}"}
    return Labelled(
        ("Risk", "Before", "After", "Removed"),
        [
            (label, before[name], after[name], share_removed(before[name], after[name]))
            for name, label in labels.items()
        ],
    )


def _paired(age: list[float], year: list[float]) -> tuple[FloatArray, FloatArray]:
    pair_off = len(age) == len(year) or 1 in (len(age), len(year))
    if not pair_off or max(len(age), len(year)) > _MOST_CONTRACTS:
        raise out_of_range(
            f"age and year hold {len(age)} and {len(year)} values: give up to {_MOST_CONTRACTS} pairs"
        )
    ages, years = map(np.array, np.broadcast_arrays(age, year))
    return ages, years


def _index_hedge(membership: Membership, ages: FloatArray, years: FloatArray) -> IndexHedge:
    options = membership.options
    basis = membership.assumptions.bases.for_sex(options["sex"] == "female")
    simulation = membership.simulation(int(years.max()))
    if options["index_model"]:
        model = _other_population(options, list(simulation.models.values()))
    else:
        model = membership.model_for(basis)
    terms = terms_to_settlement(years, float(membership.assumptions.date[0]), basis, model)
    if (terms <= 0).any() or (years < year_after_data(model)).any():
        raise out_of_range(
            f"year is {years.min():g}: give one that ends after the date, and after the model's data"
        )
    # The years to the valuation, from the end of the data.
    if (past := (years + 1 - terms)[0] - year_after_data(model)) >= _YEARS_WORTH_A_WARNING:
        warn(
            f"The model's data ends {past:.0f} years before the date, and those years count as risk that a "
            "hedge removes: "
            "fit recent data, or the hedge looks better than it is"
        )
    reference = Lives(model, ages, years)
    require_all(reference, over_lives(death_rate, reference, []))
    hedge = IndexHedge.simulated(simulation, reference, terms, options["correlation"])
    if not np.isfinite(hedge.costs.given_lifetimes).all():
        raise out_of_range("the model has no rates for some of the members' years: use another model")
    return hedge


def _other_population(options: Settings, followed: list[Mortality]) -> Mortality:
    """Its innovations are paired with the scheme's, series by series and year by year."""
    model: Mortality = options["index_model"]
    own = innovations_of(model)
    if model.driver is not model:
        raise wrong_kind("option index_model is a table on a model: give the model alone, from MORT_FIT")
    for theirs in map(innovations_of, followed):
        if (own.names, own.first_year, own.first_cohort) != (
            theirs.names,
            theirs.first_year,
            theirs.first_cohort,
        ):
            raise wrong_kind(
                "option index_model cannot be correlated with the scheme's model: fit the same kind of "
                "model to both, on the same ages and up to the same year"
            )
    if options["sex"] == "female":
        warn(f"option sex {NO_EFFECT} beside index_model, which gives the reference rates: leave it out")
    return model
