"""What the simulations of longevity risk share: their models, their method, and their value-at-risk."""

import math
from collections.abc import Iterable

from xlmort.core.capital.revaluing.methods import COHORTS, LIVES
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.revaluing.trends import Trends
from xlmort.core.capital.value_at_risk import ValueAtRisk, value_at_risk
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.models.stand_in import USUAL_LIVES, on_stand_in_data
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.names import as_percent
from xlmort.core.valuation.batches import innovations_of
from xlmort.core.valuation.survival import Lives
from xlmort.functions.arguments.lives import seed_in
from xlmort.functions.runtime.options import Settings, choice, number
from xlmort.sources.warning import warn

REVALUE = choice(
    "revalue",
    "lives values every life in every scenario; cohorts is far quicker. Default: cohorts for a large book.",
    (LIVES, COHORTS),
    synonyms={"life by life": LIVES, "each life": LIVES},
)
STAND_IN = number(
    "stand_in",
    "For a built-in model's value-at-risk: the lives at its first age in stand-in data. Default: "
    f"{USUAL_LIVES:,}.",
    10_000,
    1e8,
)


def driver_of(basis: Mortality) -> ModelMortality:
    innovations_of(basis)
    assert isinstance(basis.driver, ModelMortality)
    return basis.driver


def check_one_kind(models: Iterable[Mortality], fix: str) -> None:
    if len({innovations_of(each).names for each in models}) > 1:
        raise wrong_kind(f"the lives follow different kinds of model: {fix}")


def trends_from_now(followers: Iterable[tuple[Lives, ModelMortality]]) -> Trends:
    """For the one-year measures."""
    models = {}
    last_year = 0
    for lives, model in followers:
        models[lives.mortality] = model
        last_year = max(last_year, int(lives.times[0]))
        if lives.mortality.driver and lives.times[0] <= model.base_date.year - 1:
            raise out_of_range(
                f"the date is in {int(lives.times[0])}, and the model's data runs to "
                f"{model.base_date.year - 1}: "
                "give a date at or after its end"
            )
    return Trends(models, last_year)


def value_at_risk_of(book: Revaluation, trends: Trends, confidence: float, options: Settings) -> ValueAtRisk:
    scenarios = options["scenarios"]
    if scenarios * (1 - confidence) < 1 - 1e-9:
        raise out_of_range(
            f"{scenarios} scenarios do not reach the percentile {as_percent(confidence)}: give the option "
            f"scenarios as {math.ceil(1 / (1 - confidence) - 1e-6):,} at the very least"
        )
    if lives := stand_in_lives(trends, options):
        warn(
            f"A built-in model has no data, so this value-at-risk is on stand-in exposures, of {lives:,.0f} "
            "lives "
            "at its first age: for a real figure, fit a model with MORT_FIT"
        )
    elif options["stand_in"]:
        warn("option stand_in has no effect, as the model has its own data: leave it out")

    def with_data(model: ModelMortality) -> ModelMortality:
        return model if model.origin or lives is None else on_stand_in_data(model, lives)

    return value_at_risk(book, trends, with_data, confidence, scenarios, seed_in(options))


def stand_in_lives(trends: Trends, options: Settings) -> float | None:
    """None where every model has data of its own."""
    return None if all(model.origin for model in trends.models) else options["stand_in"] or USUAL_LIVES
