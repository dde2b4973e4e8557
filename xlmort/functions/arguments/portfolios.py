"""The arguments that the capital functions share, and the portfolio that they describe."""

from typing import Annotated, NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.revaluing.portfolio import Portfolio
from xlmort.core.capital.revaluing.trends import Trends
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.valuation.batches import innovations_of
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.statuses import People
from xlmort.functions.arguments.common import CONFIDENCE, DATE, ages, money, read_basis
from xlmort.functions.arguments.lives import why_missing
from xlmort.functions.arguments.portfolio_benefits import BENEFIT, USUAL_PENSION_AGE, benefit_of
from xlmort.functions.arguments.simulations import REVALUE, check_one_kind, driver_of, trends_from_now
from xlmort.functions.runtime.kinds import Each
from xlmort.functions.runtime.options import Option, Settings

StochasticBasis = Annotated[
    Mortality,
    Each(
        'A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as '
        "its projection.",
        read_basis,
    ),
]
AgeAfterData = Annotated[
    FloatArray, ages("The exact age: by default, in the year after the model's data ends.")
]
Amount = Annotated[
    FloatArray,
    money("The pension a year, or the sum assured. Default: 1.", default=1.0, defaults_in_a_range=False),
]
PensionAge = Annotated[
    FloatArray,
    ages(
        "The age from which the pension is paid; older lives are paid now. Default: 65.",
        default=USUAL_PENSION_AGE,
    ),
]
Confidence = Annotated[FloatArray, CONFIDENCE]
ONE_YEAR = (
    Option(
        "date", "The valuation date, or year. Default: the year after the model's data ends.", DATE.convert
    ),
    *BENEFIT,
    REVALUE,
)


def year_after_data(model: Mortality) -> float:
    assert model.driver is not None and model.driver.base_date is not None
    return float(model.driver.base_date.year)


class AtRisk(NamedTuple):
    """A portfolio, and the models that its lives follow."""

    portfolio: Portfolio
    trends: Trends


def portfolio_at_risk(
    model: Mortality,
    age: FloatArray,
    interest: Interest,
    amount: FloatArray,
    pension_age: FloatArray,
    term: FloatArray,
    age2: FloatArray,
    options: Settings,
) -> AtRisk:
    """A second life whose basis has no model follows the first's."""
    innovations_of(model)
    date = np.full(len(age), options["date"] or year_after_data(model))
    people, contract = benefit_of(model, age, date, pension_age, term, age2, options)
    first = people.members[0].mortality
    models = [driver_of(lives.mortality if lives.mortality.driver else first) for lives in people.members]
    check_one_kind(models, "use one kind in both bases, or give basis2 as a table")
    trends = trends_from_now(zip(people.members, models, strict=True))
    return AtRisk(Portfolio(people, contract, interest, amount, options["revalue"]), trends)


def complete(portfolio: Portfolio) -> Portfolio:
    """A life that cannot be valued is never left out of a total."""
    require_all(portfolio.people, portfolio.values)
    return portfolio


def require_all(people: People, values: FloatArray) -> None:
    failed = np.flatnonzero(~np.isfinite(values))
    if len(failed):
        item = f"item {failed[0] + 1} of the range: " * (len(values) > 1)
        raise out_of_range(item + why_missing(people)(int(failed[0])))


def single_value(name: str, values: FloatArray) -> float:
    if (values != values[0]).any():
        raise wrong_kind(f"{name} holds several values: give one for the whole portfolio")
    return float(values[0])
