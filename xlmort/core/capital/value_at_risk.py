"""One-year value-at-risk with recalibration: the liability after each of many refits of the model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.revaluing.trends import Trends
from xlmort.core.capital.sampling import above_the_mean, estimate, shares_by_covariance
from xlmort.core.errors import XlmortError, out_of_range
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.models.next_year import refitted
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.scenarios.scenario_scaled import ScenarioScaledBasis
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.mortality.scenarios.stacked import Stacked
from xlmort.core.runs import in_parallel

_REFITS_HELD = 1000

# For each model, its refit in one scenario.
_Refits = dict[ModelMortality, ModelMortality]


@dataclass(frozen=True, eq=False)
class ValueAtRisk:
    """Of the whole book."""

    book: Revaluation
    changes: FloatArray  # scenario x group
    confidence: float

    @property
    def liability(self) -> float:
        """Today's best estimate."""
        return float(self.book.central.sum())

    @property
    def capital(self) -> float:
        """The percentile less the mean."""
        return float(above_the_mean(self.changes.sum(axis=1), self.confidence))

    @property
    def error(self) -> float:
        """The capital's standard error."""
        return float(
            estimate(lambda some: above_the_mean(some, self.confidence), self.changes.sum(axis=1)).error
        )

    @property
    def mean(self) -> float:
        return self.liability + float(self.changes.sum(axis=1).mean())

    @property
    def percentile(self) -> float:
        return self.mean + self.capital

    @property
    def allocated_capital(self) -> FloatArray:
        return self.capital * shares_by_covariance(self.changes)


def value_at_risk(
    book: Revaluation,
    trends: Trends,
    with_data: Callable[[ModelMortality], ModelMortality],
    confidence: float,
    scenarios: int,
    seed: int,
) -> ValueAtRisk:
    """`with_data` gives the fit to repeat: the model itself, or a stand-in whose changes it then follows."""
    book.check_work(scenarios)
    fits = {model: with_data(model) for model in trends.models}

    def changes(some: list[_Refits]) -> FloatArray:
        def turns_out(model: ModelMortality) -> Mortality:
            stacked = Stacked(fits[model], [each[model] for each in some])
            return stacked if fits[model] is model else ScenarioScaledBasis(model, fits[model], stacked)

        return book.changes(trends.outcome(turns_out))

    streams = zip(*(refitted(fit, scenarios, seed) for fit in fits.values()), strict=True)
    refits = (dict(zip(fits, each, strict=True)) for each in streams)
    found: list[FloatArray] = []
    for held in _in_lists(refits, _REFITS_HELD):
        own = np.vstack(in_parallel(changes, _in_lists(iter(held), CHUNK), "Valuing the refits"))
        for failed in np.flatnonzero(np.isnan(own).any(axis=1))[:1]:
            raise _no_value(book, trends, held[failed], sum(map(len, found)) + failed)
        found.append(own)
    return ValueAtRisk(book, np.vstack(found), confidence)


def _in_lists(refits: Iterator[_Refits], size: int) -> Iterator[list[_Refits]]:
    return iter(lambda: list(islice(refits, size)), [])


def _no_value(book: Revaluation, trends: Trends, refits: _Refits, scenario: int) -> XlmortError:
    """The youngest life needs the most rates."""
    lives = min(
        (each for each in book.book.lives if each.mortality in trends.of_bases),
        key=lambda each: each.ages.min(),
    )
    youngest = lives[[np.argmin(lives.ages)]]
    refit = refits[trends.of_bases[lives.mortality]]
    ages = np.maximum(youngest.ages, refit.first_age)
    failed = replace(youngest, mortality=refit, ages=ages, times=np.array([float(refit.base_date.year - 1)]))
    return out_of_range(f"after the refit in scenario {scenario + 1}, {failed.why_missing()}")
