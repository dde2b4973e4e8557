"""One-year longevity capital, as in section 5.6 of Lockwood (2009).

C(x), the expected liability in a year's time, is nearly linear in that year's innovations. Its coefficients
are the derivatives of the mean annuity value, taken here on common random numbers and so for any model.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.revaluing.book import Outcome
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.revaluing.trends import Draws, Trends
from xlmort.core.capital.sampling import Estimate, above_the_mean, estimate, root_of
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.scenarios.shocks import CHUNK, Shocks
from xlmort.core.mortality.scenarios.stacked import Stacked
from xlmort.core.runs import in_parallel
from xlmort.core.valuation.batches import check_work, innovations_of

_NUDGE = 1e-5
_REFITS_AT_ONCE = 50


@dataclass(frozen=True, eq=False)
class Ica:
    """Figures are present values, for each of the book's groups."""

    book: Revaluation
    trends: Trends
    scenarios: int
    seed: int

    @property
    def coefficients(self) -> FloatArray:
        """Group x series: the change in value for an innovation of one standard deviation."""
        return self._derivatives[:, : self._series]

    @cached_property
    def deviations(self) -> FloatArray:
        """Of next year's change in value: sqrt(c' R c), for coefficients c and correlations R."""
        return np.linalg.norm(self.loadings, axis=1)

    def capital(self, confidence: float) -> FloatArray:
        """For each group alone."""
        return NormalDist().inv_cdf(confidence) * self.deviations

    def allocated_capital(self, confidence: float) -> FloatArray:
        """Each group's part of the whole book's, by Euler's rule: in proportion to its covariance with it."""
        whole = self.loadings.sum(axis=0)
        return NormalDist().inv_cdf(confidence) * self.loadings @ whole / (np.linalg.norm(whole) or 1.0)

    @cached_property
    def run_off(self) -> FloatArray:
        return self.trends.run_off(self.book, self.scenarios, self.seed)

    def nested_capital(self, confidence: float, inner: int) -> Estimate:
        """Each of next year's scenarios is followed by the same `inner` futures, with no linearisation.

        The linear term is a control variate: its quantile is known, so its miss in this sample measures the
        sample's luck. Wrong coefficients would make the estimate noisier, but could not bias it.
        """
        self.book.check_work(self.scenarios * inner)
        check_work(self.book.book.group_count, self.scenarios)
        linear = replace(self, scenarios=inner)
        futures = linear._draws(0)
        model = self.trends.models[0]
        chunks = (self._draws(first)[model] for first in range(0, self.scenarios, CHUNK))
        outer = np.vstack([shocks.period[:, _next_year(model)] for shocks in chunks])

        def mean_over_futures(next_year: FloatArray) -> FloatArray:
            given = {
                each: shocks.repeated(len(next_year)).given(
                    _next_year(each), np.repeat(self._as_for(each, next_year), inner, axis=0)
                )
                for each, shocks in futures.items()
            }
            return self.book.changes(self.trends.under(given)).reshape(len(next_year), inner, -1).mean(axis=1)

        size = CHUNK // inner
        pieces = [outer[start : start + size] for start in range(0, len(outer), size)]
        means = in_parallel(mean_over_futures, pieces, "Valuing scenarios")

        def capital(both: FloatArray) -> FloatArray:
            full, control = above_the_mean(both, confidence)
            return full - control + linear.capital(confidence)

        return estimate(capital, np.stack([np.vstack(means), outer @ linear.coefficients.T], axis=1))

    @cached_property
    def loadings(self) -> FloatArray:
        """Group x source of risk: the change for one standard deviation of each, where all are independent.

        With parameter risk, the whole of the error in the parameters comes to light within the year.
        """
        root = root_of(self.trends.innovations.correlation).T
        sets = np.hsplit(self._derivatives, self._derivatives.shape[1] // self._series)
        loadings = [each @ root for each in sets]
        if refits := self.trends.models[0].refits:
            changes = self._after_resampling(refits.count)
            loadings.append((changes - changes.mean(axis=0)).T / np.sqrt(refits.count - 1))
        return np.hstack(loadings)

    @cached_property
    def _derivatives(self) -> FloatArray:
        """Group x each of next year's innovations, and then any error in each drift."""
        units = np.eye(self._series)
        none = np.zeros(self._series)
        nudges = [(none, none), *((each, none) for each in units)]
        if self.trends.models[0].parameter_risk == "drift":
            nudges += [(none, each) for each in units]
        self.book.check_work(self.scenarios * len(nudges))

        def summed_changes(piece: tuple[int, tuple[FloatArray, FloatArray]]) -> FloatArray:
            first, nudge = piece
            return self.book.checked(self.book.summed_changes(self._nudged(self._draws(first), *nudge)))

        pieces = [(first, nudge) for first in range(0, self.scenarios, CHUNK) for nudge in nudges]
        sums = np.reshape(
            in_parallel(summed_changes, pieces, "Valuing scenarios"),
            (-1, len(nudges), self.book.book.group_count),
        )
        return (sums[:, 1:] - sums[:, :1]).sum(axis=0).T / (_NUDGE * self.scenarios)

    def _nudged(self, draws: Draws, innovations: FloatArray, drifts: FloatArray) -> Outcome:
        def nudged(model: ModelMortality) -> Mortality:
            shocks = draws[model]
            assert shocks.means is not None
            means = shocks.means + _NUDGE * self._as_for(model, drifts)
            step = _next_year(model)
            shocks = shocks.given(step, shocks.period[:, step] + _NUDGE * self._as_for(model, innovations))
            return replace(model, refits=None).under(replace(shocks, means=means))

        return self.trends.outcome(nudged)

    def _after_resampling(self, count: int) -> FloatArray:
        """Resample x group: the change in value, on the central forecast of each refit."""

        def changes(numbers: range) -> FloatArray:
            def refitted(model: ModelMortality) -> Mortality:
                assert model.refits is not None
                fits = (model.refits.model(number, self.seed) for number in numbers)
                return Stacked(model, [replace(model, model=each, refits=None) for each in fits])

            return self.book.checked(self.book.changes(self.trends.outcome(refitted)))

        pieces = [range(count)[start : start + _REFITS_AT_ONCE] for start in range(0, count, _REFITS_AT_ONCE)]
        return np.vstack(in_parallel(changes, pieces, "Refitting"))

    @property
    def _series(self) -> int:
        return len(self.trends.innovations.names)

    def _as_for(self, model: ModelMortality, innovations: FloatArray) -> FloatArray:
        """A model's innovations, where the first model has those."""
        if model is self.trends.models[0]:
            return innovations
        return innovations @ np.linalg.solve(self.trends.innovations.root.T, innovations_of(model).root.T)

    def _draws(self, first: int) -> dict[ModelMortality, Shocks]:
        # Lockwood holds the cohort factors at their central projection.
        draws = self.trends.draws(first, self.scenarios, self.seed)
        return {
            model: replace(shocks, cohort=np.zeros_like(shocks.cohort)) for model, shocks in draws.items()
        }


def correlations(loadings: FloatArray) -> FloatArray:
    """Between groups' liabilities in a year's time. NaN for one that carries no risk."""
    deviations = np.linalg.norm(loadings, axis=1, keepdims=True)
    unit = loadings / np.where(deviations > 0, deviations, np.nan)
    return np.clip(unit @ unit.T, -1, 1)


def _next_year(model: ModelMortality) -> int:
    """Which innovation is next year's: not the first, if the data's last years were left out."""
    return model.base_date.year - innovations_of(model).first_year
