"""Random innovations: what turns a model's central forecast into scenarios."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import FloatArray

DEFAULT_SEED = 2009
CHUNK = 250
_PAIRS = CHUNK // 2


@dataclass(frozen=True, eq=False)
class Shocks:
    """Unit normal innovations for some scenarios, starting from the first year or cohort projected."""

    period: FloatArray  # scenario x year x series, correlated across series
    cohort: FloatArray  # scenario x cohort, independent of the period ones
    means: FloatArray | None = None  # scenario x series: errors in the drifts, where those are wanted
    number: int = 0  # of the first scenario
    seed: int = DEFAULT_SEED

    def pairs(self) -> Iterator["Shocks"]:
        for start in range(0, len(self.period), 2):
            rows = slice(start, start + 2)
            yield Shocks(self.period[rows], self.cohort[rows], None, self.number + start, self.seed)

    def given(self, step: int, innovations: FloatArray) -> "Shocks":
        """The same scenarios, with these innovations in the year that is `step` after the first."""
        period = self.period.copy()
        period[:, step] = innovations
        return replace(self, period=period)

    def repeated(self, count: int) -> "Shocks":
        return Shocks(np.tile(self.period, (count, 1, 1)), np.tile(self.cohort, (count, 1)))


@dataclass(frozen=True, eq=False)
class Innovations:
    """The period series of a stochastic model."""

    names: tuple[str, ...]
    correlation: FloatArray
    first_year: int
    first_cohort: int

    @property
    def root(self) -> FloatArray:
        """Cholesky's factor is unique, so scenarios agree between machines.

        The ridge admits singular cases.
        """
        return np.linalg.cholesky(self.correlation + 1e-10 * np.eye(len(self.names))).astype(float)

    def draw(self, scenarios: int, seed: int, last_year: int, last_cohort: int) -> Iterator[Shocks]:
        """Scenarios in chunks, in antithetic pairs."""
        for first in range(0, scenarios, CHUNK):
            yield self.chunk(first, scenarios, seed, last_year, last_cohort)

    def chunk(self, first: int, scenarios: int, seed: int, last_year: int, last_cohort: int) -> Shocks:
        """The one that starts with scenario `first`.

        Each chunk has its own streams, filled a year at a time, so a scenario is the same however many are
        drawn and however far they run.
        """
        years = max(last_year - self.first_year + 1, 1)
        cohorts = max(last_cohort - self.first_cohort + 1, 1)
        streams = np.random.SeedSequence(seed, spawn_key=(first // CHUNK,)).spawn(3)
        for_periods, for_cohorts, for_means = map(np.random.default_rng, streams)
        period = for_periods.standard_normal((years, _PAIRS, len(self.names))) @ self.root.T
        cohort = for_cohorts.standard_normal((cohorts, _PAIRS))
        means = self.root @ for_means.standard_normal((len(self.names), _PAIRS))
        size = min(CHUNK, scenarios - first)
        period, cohort, means = (_paired(each)[:size] for each in (period, cohort, means))
        return Shocks(period, cohort, means, first, seed)


def _paired(draws: FloatArray) -> FloatArray:
    """Moves the scenarios from the second axis to the first, and follows each with its negative."""
    by_scenario = np.swapaxes(draws, 0, 1)
    return np.stack([by_scenario, -by_scenario], axis=1).reshape(CHUNK, *by_scenario.shape[1:])
