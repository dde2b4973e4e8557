"""Prediction intervals and scenarios"""

import math
from typing import Annotated

import numpy as np

from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Span
from xlmort.core.models.fans import (
    Measure,
    analytic_percentiles,
    annuity_due_at,
    simulated_percentiles,
    simulated_rates,
    survival_from,
)
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.projection import HORIZON
from xlmort.core.names import as_percent
from xlmort.core.valuation.batches import over_lives
from xlmort.core.valuation.measures import central_rate, death_rate, expectation
from xlmort.functions.arguments.common import (
    INTEREST,
    MAX_SCENARIOS,
    OLD_AGES,
    PARAMETER_RISK,
    SEED,
    VIEW,
    FanPercentiles,
    ModelArgument,
    ages,
    read_span,
)
from xlmort.functions.arguments.lives import lives_of, seed_in, why_missing
from xlmort.functions.runtime.calling import MAX_RESULT_CELLS
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Each, one_at_a_time
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, whole_number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function

_PAIR = 'MORT_SCENARIOS(MORT_FIT("LC","Simulated males"),65,2015,"scenarios=2; measure=mx")'
_DEFAULT_SCENARIOS = 2000
_DEFAULT_YEARS = 40
_Years = Annotated[
    Span | None,
    Each('The years, such as "2025-2060". Default: the 40 after the data.', read_span, default=None),
]


@worksheet_function(
    '=INDEX(MORT_FAN(MORT_FIT("CBD","Simulated males","60-89"),65,2015,95%),2,3)',
    0.013672,
    within=5e-7,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def mort_fan(
    model: ModelArgument,
    age: Annotated[
        float, one_at_a_time(ages("The age on 1 January of each year; for a cohort, of the first."))
    ],
    years: _Years,
    percentiles: FanPercentiles,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "measure",
                "The rate of mortality, the expectation of life, the annuity-due, the central rate, or a "
                "cohort's survival from the first year.",
                ("qx", "ex", "annuity", "mx", "survival"),
                "qx",
            ),
            choice(
                "follow",
                "cohort makes the age rise by one each year. Default: age, but cohort for survival.",
                ("age", "cohort"),
            ),
            Option("interest", "For measure=annuity: a rate or a curve.", INTEREST.read_one),
            whole_number(
                "scenarios",
                "Simulates this many. Default: a formula for qx and mx where there is one, else 2,000.",
                10,
                100_000,
            ),
            SEED,
            *PARAMETER_RISK,
            VIEW,
            *OLD_AGES,
        ),
    ],
) -> Labelled:
    """A fan chart's figures: the central forecast and percentiles at one age or for one cohort, by year.

    The intervals hold the risk in the model's time series, and parameter risk only if it is asked for. A
    P-spline's come from its standard errors, and are for qx and mx alone.
    """
    first, last = _within(model, years)
    if (options["measure"] == "annuity") != (options["interest"] is not None):
        raise wrong_kind(
            f"measure is {quoted(options['measure'])}: give the option interest with measure=annuity, and "
            "only then"
        )
    is_survival = options["measure"] == "survival"
    if is_survival and (options["follow"] == "age" or options["view"] == "period"):
        raise wrong_kind("measure=survival follows a cohort: leave out follow=age and view=period")
    calendar = np.arange(first, last + 1.0)
    follows_cohort = is_survival or options["follow"] == "cohort"
    fractional = model.within_year if options["measure"] == "mx" else None
    lives = lives_of(model, age + (calendar - first) * follows_cohort, calendar, options, fractional)
    if years is None:
        # The default years stop where a cohort's life ends.
        lives = lives[np.flatnonzero((lives.ages < lives.mortality.last_age) | (lives.ages == age))]

    measures: dict[str, Measure] = {
        "qx": death_rate,
        "mx": central_rate,
        "ex": expectation,
        "annuity": annuity_due_at(options["interest"]),
        "survival": survival_from(age, first),
    }
    measure = measures[options["measure"]]
    central = over_lives(measure, lives, [])
    if np.isnan(central).any():
        raise out_of_range(why_missing(lives)(int(np.argmax(np.isnan(central)))))
    fit = lives.mortality
    assert isinstance(fit, ModelMortality)
    is_one_rate = options["measure"] in ("qx", "mx")
    simulates = options["scenarios"] or options["seed"] is not None or fit.refits or not is_one_rate
    if fit.has_analytic_interval and not simulates:
        columns = analytic_percentiles(measure, lives, percentiles)
    else:
        scenarios = options["scenarios"] or _DEFAULT_SCENARIOS
        columns = simulated_percentiles(measure, lives, percentiles, scenarios, seed_in(options))
    return Labelled(
        ("Year", "Central", *map(as_percent, percentiles)),
        np.column_stack([lives.times, central, *columns]).tolist(),
    )


@worksheet_function(
    # The two scenarios of a pair are opposite, so their geometric mean is the central forecast.
    f"=SQRT(INDEX({_PAIR},2,3)*INDEX({_PAIR},3,3))",
    0.0119414,
    within=5e-8,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def mort_scenarios(
    model: ModelArgument,
    ages: Annotated[
        Span | None, Each('The ages, such as "65-95". Default: those fitted.', read_span, default=None)
    ],
    years: _Years,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "measure", "q, or the central rate m, taken as the year's constant force.", ("qx", "mx"), "qx"
            ),
            whole_number("scenarios", "The number of scenarios. Default: 100.", 1, MAX_SCENARIOS, 100),
            SEED,
            *PARAMETER_RISK,
            *OLD_AGES,
        ),
    ],
) -> Labelled:
    """A model's simulated rates, for a calculation of your own: a row for each scenario and age, by year.

    They are the scenarios that every other function uses for the same seed, and come in antithetic pairs.
    """
    youngest, oldest, _ = ages or Span(*model.model.age_range)
    first, last = _within(model, years)
    headings = ("Scenario", "Age", *range(first, last + 1))
    scenarios = options["scenarios"]
    shape = (scenarios, oldest + 1 - youngest, len(headings))
    if math.prod(shape) > MAX_RESULT_CELLS:
        raise out_of_range(f"that gives over {MAX_RESULT_CELLS:,} cells: use fewer scenarios, ages or years")
    fit = lives_of(model, np.zeros(1), np.full(1, np.nan), options).mortality
    assert isinstance(fit, ModelMortality)
    if youngest < fit.first_age or oldest >= fit.last_age:
        raise out_of_range(
            f"ages is {youngest}-{oldest}: give ages from {fit.first_age} to {fit.last_age - 1}"
        )
    every_age = np.arange(youngest, oldest + 1)
    every_year = np.arange(first, last + 1)
    table = np.empty(shape)
    table[..., 0] = np.arange(1, scenarios + 1)[:, None]
    table[..., 1] = every_age
    as_q = options["measure"] == "qx"
    for some, rates in simulated_rates(fit, every_age, every_year, scenarios, seed_in(options), as_q):
        table[some, :, 2:] = rates
    return Labelled(headings, table.reshape(-1, len(headings)))


def _within(model: ModelMortality, years: Span | None) -> tuple[int, int]:
    first, last, _ = years or Span(model.model.base_year, model.model.base_year + _DEFAULT_YEARS - 1)
    if last > HORIZON or first < model.first_time:
        raise out_of_range(f"years is {first}-{last}: give years from {model.first_time} to {HORIZON}")
    return first, last
