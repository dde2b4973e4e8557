"""q-forwards: their settlement, their fair rate, and the holdings that best hedge a scheme."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.scheme_risk import Simulation
from xlmort.core.mortality.dates import day_of, times_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.shocks import CHUNK, Shocks
from xlmort.core.valuation.batches import over_lives, over_scenarios
from xlmort.core.valuation.measures import death_rate
from xlmort.core.valuation.survival import Lives


def settlement(notional: FloatArray | float, fixed: FloatArray, realised: FloatArray) -> FloatArray:
    """To the receiver of the fixed rate, who gains if people live longer."""
    return notional * 100 * (fixed - realised)


def fixed_rates(reference: Lives, scenarios: int, seed: int, risk_premium: float) -> FloatArray:
    """The mean of each reference rate, less so many of its standard deviations."""
    rates = np.vstack(list(over_scenarios(partial(_realised, reference), reference, scenarios, seed)))
    return rates.mean(axis=0) - risk_premium * rates.std(axis=0, ddof=1)


def terms_to_settlement(years: FloatArray, moment: float, basis: Mortality, model: Mortality) -> FloatArray:
    """A contract settles when its year ends.

    A table that never changes has no date, so the model's serves.
    """
    day = day_of(moment, (basis if basis.changes_with_time else model).base_date)
    return years + 1 - times_of(np.array([float(day.toordinal())]), model.base_date)


class Hedge(NamedTuple):
    fixed_rates: FloatArray
    notionals: FloatArray
    # Shares of the standard deviation; NaN where there was none.
    trend_risk_removed: float
    total_risk_removed: float


def best_hedge(simulation: Simulation, reference: Lives, terms: FloatArray) -> Hedge:
    """The holdings that leave the least variance from the trend. Each contract settles after its term."""
    model = reference.mortality
    simulation = replace(simulation, models={**simulation.models, model: model})
    realised = np.vstack([_realised(reference, shocks[model]) for shocks in simulation.shocks()])
    fixed = realised.mean(axis=0)
    payoffs = settlement(1.0, fixed, realised) * simulation.scheme.interest.discount(terms)
    outcomes = simulation.run(np.zeros(len(simulation.lives), dtype=np.int64))
    trend_cost = outcomes.given_trend[:, 0]
    notionals = np.linalg.lstsq(payoffs - payoffs.mean(axis=0), trend_cost - trend_cost.mean(), rcond=1e-9)[0]

    def risk_removed(cost: FloatArray) -> float:
        return float(1 - (cost - payoffs @ notionals).std() / cost.std()) if cost.std() > 0 else np.nan

    return Hedge(fixed, notionals, risk_removed(trend_cost), risk_removed(outcomes.given_lifetimes[:, 0]))


def _realised(reference: Lives, shocks: Shocks) -> FloatArray:
    """Scenario x contract."""
    return over_lives(lambda some: death_rate(some).T, reference.under(shocks), [], CHUNK).T
