"""q-forwards: their settlement, their fair rate, and how well they hedge a scheme."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.sampling import above_the_mean
from xlmort.core.capital.simulation.scheme_risk import Outcomes, Simulation
from xlmort.core.mortality.dates import day_of, times_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.scenarios.shocks import CHUNK, Shocks
from xlmort.core.valuation.batches import over_lives, over_scenarios
from xlmort.core.valuation.measures import death_rate
from xlmort.core.valuation.survival import Lives

_BEYOND_ANY_SEED = 2**32
# As a share of the cost. A spread below this is no risk, and no share of it can be removed.
_ROUNDING_ERROR = 1e-12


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


class Risks(NamedTuple):
    """Of the cost of running off: standard deviations, but for the last. The first four are independent."""

    population_trend: float  # what the index population's path explains of the scheme's trend
    own_trend: float  # the rest of the trend
    level: float
    idiosyncratic: float
    trend: float  # the first two together
    total: float
    capital: float  # a percentile less the mean


@dataclass(frozen=True, eq=False)
class IndexHedge:
    """Contracts on a population, beside a scheme whose trend is only correlated with the population's."""

    fixed_rates: FloatArray
    payoffs: FloatArray  # scenario x contract: discounted, for a notional of 1
    payoffs_in_step: FloatArray  # the same, had the population met the scheme's own innovations
    costs: Outcomes  # of the whole scheme, by scenario
    correlation: float

    @classmethod
    def simulated(
        cls, simulation: Simulation, reference: Lives, terms: FloatArray, correlation: float
    ) -> "IndexHedge":
        """Each contract settles after its term. `correlation` is between each year's innovations."""
        model = reference.mortality
        with_index = replace(simulation, models={**simulation.models, model: model})
        apart = replace(with_index, seed=simulation.seed + _BEYOND_ANY_SEED)
        in_step = []
        realised = []
        for shared, own in zip(with_index.shocks(), apart.shocks(), strict=True):
            in_step.append(_realised(reference, shared[model]))
            realised.append(_realised(reference, _correlated(shared[model], own[model], correlation)))
        fixed = np.vstack(realised).mean(axis=0)
        discount = simulation.scheme.interest.discount(terms)
        payoffs = [settlement(1.0, fixed, np.vstack(each)) * discount for each in (realised, in_step)]
        outcomes = simulation.run(np.zeros(len(simulation.lives), dtype=np.int64))
        return cls(fixed, payoffs[0], payoffs[1], Outcomes(*(each[:, 0] for each in outcomes)), correlation)

    def best_notionals(self) -> FloatArray:
        """Those that leave the least variance. Regressing on `payoffs` would give them with more noise."""
        payoffs = self.payoffs_in_step - self.payoffs_in_step.mean(axis=0)
        return np.linalg.lstsq(payoffs, self._explained - self._explained.mean(), rcond=1e-9)[0]

    def risks(self, notionals: FloatArray, confidence: float = 0.995) -> Risks:
        costs = self.costs
        received = self.payoffs @ notionals

        def deviation(values: FloatArray) -> float:
            found = float(values.std(ddof=1))
            return 0.0 if found < _ROUNDING_ERROR * costs.given_trend.mean() else found

        return Risks(
            population_trend=deviation(self._explained - self.payoffs_in_step @ notionals),
            own_trend=math.sqrt(1 - self.correlation**2) * deviation(costs.given_trend),
            level=deviation(costs.given_basis - costs.given_trend),
            idiosyncratic=deviation(costs.given_lifetimes - costs.given_basis),
            trend=deviation(costs.given_trend - received),
            total=deviation(costs.given_lifetimes - received),
            capital=float(above_the_mean(costs.given_lifetimes - received, confidence)),
        )

    @property
    def _explained(self) -> FloatArray:
        """The cost expected if the population has the innovations of `payoffs_in_step`, but for a constant.

        The scheme's are then expected to be `correlation` times those, and its cost is nearly linear in them.
        """
        return self.correlation * self.costs.given_trend


def share_removed(before: float, after: float) -> float:
    """NaN where there was no risk."""
    return 1 - after / before if before > 0 else math.nan


def _correlated(shared: Shocks, own: Shocks, correlation: float) -> Shocks:
    rest = math.sqrt(1 - correlation**2)
    return replace(
        shared,
        period=correlation * shared.period + rest * own.period,
        cohort=correlation * shared.cohort + rest * own.cohort,
    )


def _realised(reference: Lives, shocks: Shocks) -> FloatArray:
    """Scenario x contract."""
    return over_lives(lambda some: death_rate(some).T, reference.under(shocks), [], CHUNK).T
