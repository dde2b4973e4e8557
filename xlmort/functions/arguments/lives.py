"""What every valuation function does around its own formula: lives, options, scenarios and reasons."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from numpy.typing import NDArray

from xlmort.core.arrays import Column, FloatArray
from xlmort.core.errors import wrong_kind
from xlmort.core.models.bootstrap import DEFAULT_RESAMPLES
from xlmort.core.models.extrapolation import Extrapolation
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.combined import Combined
from xlmort.core.mortality.dates import times_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.scenarios.scenario_scaled import ScenarioScaledBasis
from xlmort.core.mortality.scenarios.shocks import DEFAULT_SEED
from xlmort.core.valuation.batches import Valuation, mean_over_scenarios, over_lives, scenarios_for
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.multiplied import Multiplied
from xlmort.core.valuation.payments import Contract
from xlmort.core.valuation.statuses import People
from xlmort.core.valuation.survival import Conventions, Lives
from xlmort.core.valuation.valuer import present_value
from xlmort.core.valuation.working import working_of
from xlmort.functions.arguments.slips import warn_of_a_date_like_a_sum
from xlmort.functions.arguments.working import shows_working, working_table
from xlmort.functions.runtime.calling import explained
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.options import Settings
from xlmort.sources.warning import warn


def lives_of(
    basis: Mortality | Multiplied,
    ages: FloatArray,
    dates: FloatArray,
    options: Settings,
    fractional: str | None = None,
    warns_of_selection: bool = True,
) -> Lives:
    basis, multipliers = basis if isinstance(basis, Multiplied) else (basis, None)
    risk = options.get("parameter_risk")
    resamples = options.get("resamples")
    if resamples and risk != "bootstrap":
        raise wrong_kind("option resamples has no effect here: give parameter_risk=bootstrap too")
    extrapolation = options.get("extrapolation")
    improvement = options.get("improvement")
    if extrapolation or improvement or risk:
        basis = with_model_options(basis, extrapolation, improvement, risk, resamples)
    if options.get("since_selection") is not None and not basis.select_years and warns_of_selection:
        warn("option since_selection has no effect, as the basis has no select rates: use a select table")
    warn_of_a_date_like_a_sum(basis, dates)
    conventions = Conventions(
        options.get("view", "cohort"),
        options.get("round"),
        options.get("fractional") or fractional,
        options.get("since_selection"),
    )
    return Lives(basis, ages, times_of(dates, basis.base_date), conventions, multipliers)


def value_contract(
    people: People, contract: Contract, interest: Interest, date: FloatArray, options: Settings
) -> NDArray[Any] | Labelled:
    """The present value for each life or couple, or with show=working its calculation."""
    values = value_lives(
        present_value, people, options, [contract, interest], contract.cost(people, interest)
    )
    if not shows_working(values, options):
        return values
    scenarios: Iterable[People] = ()
    if options.get("scenarios"):
        assert isinstance(people, Lives)
        scenarios = map(people.under, scenarios_for(people, options["scenarios"], seed_in(options)))
    working = working_of(people, contract.payments(people, interest), interest, scenarios)
    return working_table(working, people.members[0].mortality, date)


def value_lives(
    valuation: Valuation, people: People, options: Settings, columns: Sequence[Column] = (), cost: int = 1
) -> NDArray[Any]:
    """On the central forecast, or the mean over scenarios. A life that cannot be valued gets the reason."""
    if options.get("scenarios"):
        assert isinstance(people, Lives)
        values = mean_over_scenarios(valuation, people, columns, options["scenarios"], seed_in(options), cost)
    elif options.get("seed") is not None or options.get("parameter_risk") not in (None, "none"):
        raise wrong_kind(
            "options seed and parameter_risk have no effect on a central forecast: give the option "
            "scenarios too"
        )
    else:
        values = over_lives(valuation, people, columns, cost)
    return explained(
        values, why_missing(people), [each for lives in people.members for each in (lives.ages, lives.times)]
    )


def seed_in(options: Settings) -> int:
    return DEFAULT_SEED if options["seed"] is None else options["seed"]


def why_missing(people: People) -> Callable[[int], str]:
    """From a life's position to the reason why it has no value."""
    if isinstance(people, Lives):
        return lambda index: people[[index]].why_missing()

    def why(index: int) -> str:
        first, second = people[[index]].members
        is_first = first.are_off_the_table[0] or (first.lacks_rates and not second.are_off_the_table[0])
        return f"for life 1, {first.why_missing()}" if is_first else f"for life 2, {second.why_missing()}"

    return why


@lru_cache(maxsize=32)
def with_model_options(
    basis: Mortality,
    extrapolation: str | None,
    improvement: str | None,
    risk: str | None,
    resamples: int | None,
) -> Mortality:
    def changed(mortality: Mortality) -> Mortality:
        return with_model_options(mortality, extrapolation, improvement, risk, resamples)

    if isinstance(basis, Basis):
        if basis.driver and basis.projection and basis.projection.with_driver:
            return replace(basis, projection=basis.projection.with_driver(changed(basis.driver)))
        return replace(basis, base=changed(basis.base))
    if isinstance(basis, ScenarioScaledBasis):
        best_estimate = changed(basis.best_estimate)
        assert best_estimate.driver is not None
        return best_estimate.following(changed(basis.outcome))
    if isinstance(basis, Combined) and _uses_a_model(basis):
        return basis.with_each_part(lambda part: changed(part) if _uses_a_model(part) else part)
    if not isinstance(basis, ModelMortality):
        raise wrong_kind(
            "options extrapolation, improvement and parameter_risk apply only where the basis uses a fitted "
            "model: leave them out"
        )
    old_ages = Extrapolation(
        extrapolation or basis.old_ages.extrapolation, improvement or basis.old_ages.improvement
    )
    return replace(basis, old_ages=old_ages).with_parameter_risk(
        risk or "none", resamples or DEFAULT_RESAMPLES
    )


def _uses_a_model(basis: Mortality) -> bool:
    if isinstance(basis, Combined):
        return any(map(_uses_a_model, basis.parts))
    return basis.driver is not None or (isinstance(basis, Basis) and _uses_a_model(basis.base))
