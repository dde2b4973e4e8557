"""The spread of a model's forecasts: percentiles of a measure, and the simulated rates themselves."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import out_of_range
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.conversions import q_from_force
from xlmort.core.mortality.scenarios.shocks import CHUNK, Shocks
from xlmort.core.valuation.batches import innovations_of, over_lives, over_scenarios
from xlmort.core.valuation.contracts.annuity import Annuity, Timing
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.survival import Lives
from xlmort.core.valuation.valuer import present_value

# From lives to a figure for each, such as the expectation of life.
Measure = Callable[[Lives], FloatArray]


def annuity_due_at(interest: Interest) -> Measure:
    def value(lives: Lives) -> FloatArray:
        return present_value(lives, Annuity.level(Timing.ADVANCE, np.zeros(len(lives.ages))), interest)

    return value


def survival_from(age: float, time: float) -> Measure:
    """For lives of one cohort at later times: the share of those of this age at this time who get there."""

    def survival(lives: Lives) -> FloatArray:
        cohort = replace(lives[[0]], ages=np.array([age]), times=np.array([time]))
        return cohort.survival((lives.times - time)[None])[..., 0, :]

    return survival


def analytic_percentiles(measure: Measure, lives: Lives, levels: Sequence[float]) -> FloatArray:
    """Level x life: one year's rate, on a model whose predictor is normally distributed."""
    fit = lives.mortality
    assert isinstance(fit, ModelMortality)
    moved = [replace(fit, quantile=NormalDist().inv_cdf(level)) for level in levels]
    return np.array([measure(replace(lives, mortality=each)) for each in moved])


def simulated_percentiles(
    measure: Measure, lives: Lives, levels: Sequence[float], scenarios: int, seed: int
) -> FloatArray:
    """Level x life."""

    def of_chunk(shocks: Shocks) -> FloatArray:
        return over_lives(lambda some: measure(some).T, lives.under(shocks), [], CHUNK)

    chunks = list(over_scenarios(of_chunk, lives, scenarios, seed))
    return np.quantile(np.hstack(chunks), levels, axis=1)


def simulated_rates(
    fit: ModelMortality, ages: IntArray, years: IntArray, scenarios: int, seed: int, as_q: bool
) -> Iterator[tuple[slice, FloatArray]]:
    """A chunk at a time: which scenarios, and their force or q as scenario x age x year."""
    innovations = innovations_of(fit)
    missing = np.argwhere(np.isnan(fit.forces(ages[:, None], years[None])))
    if len(missing):
        row, column = missing[0]
        raise out_of_range(fit.why_missing(ages[row], years[column], None))
    fit.prepare(scenarios, seed)
    last_year = int(years[-1])
    for shocks in innovations.draw(scenarios, seed, last_year, last_year - int(ages[0])):
        forces = fit.under(shocks).forces(ages[:, None], years[None])
        yield slice(shocks.number, shocks.number + len(forces)), q_from_force(forces) if as_q else forces
