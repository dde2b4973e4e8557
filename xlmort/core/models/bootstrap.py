"""Parameter risk by the residual bootstrap of Appendix C of the CMI Library user guide."""

from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from xlmort.core.arrays import FloatArray, bisected
from xlmort.core.errors import XlmortError, out_of_range
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.model import Model, Origin
from xlmort.core.runs import in_parallel, stop_if_cancelled

DEFAULT_RESAMPLES = 500

_HALVINGS = 45
_IN_A_PIECE = 10
_STREAM = 100  # apart from those that scenarios draw on


class Refits:
    """The model fitted again to resampled deaths, each one made when it is first needed."""

    def __init__(self, model: Model, origin: Origin, count: int) -> None:
        self.count = count
        self._origin = origin
        self._goodness = origin.goodness(model)
        self._models: dict[tuple[int, int], Model] = {}

    def model(self, number: int, seed: int) -> Model:
        key = (number % self.count, seed)
        if key not in self._models:
            [self._models[key]] = _fitted(self._origin, self._goodness, seed, [number % self.count])
        return self._models[key]

    def prepare(self, count: int, seed: int) -> None:
        """Makes the first so many together, which is quicker than one at a time."""
        missing = [each for each in range(min(count, self.count)) if (each, seed) not in self._models]
        pieces = [missing[start : start + _IN_A_PIECE] for start in range(0, len(missing), _IN_A_PIECE)]
        work = partial(_fitted, self._origin, self._goodness, seed)
        models = chain.from_iterable(in_parallel(work, pieces, "Fitting resamples", in_processes=True))
        self._models.update({(each, seed): model for each, model in zip(missing, models, strict=True)})


def _fitted(origin: Origin, goodness: Goodness, seed: int, resamples: list[int]) -> list[Model]:
    # The exposure that the model is fitted on stays as it was.
    kind = "initial" if goodness.link == "logit" else "central"
    data = replace(origin.data, exposures=origin.data.exposures_for(goodness.link), exposure_kind=kind)
    models = []
    for resample in resamples:
        stop_if_cancelled()
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(resample, _STREAM)))
        try:
            models.append(origin.specification.fit(replace(data, deaths=resampled_deaths(goodness, random))))
        except XlmortError as error:
            raise out_of_range(
                f"bootstrap resample {resample + 1} could not be fitted: {error.reason}"
            ) from None
    return models


def resampled_deaths(goodness: Goodness, random: "np.random.Generator") -> FloatArray:
    """At each age, shuffles the deviance residuals across the years, and finds the deaths that give them."""
    residuals = goodness.deviance_residuals()
    used = ~np.isnan(residuals)
    for row, cells in zip(residuals, used, strict=True):
        row[cells] = random.permutation(row[cells])
    # The residual rises with deaths, so bisection inverts it. One too low for any deaths gives none.
    expected = goodness.expected
    low = np.zeros_like(expected)
    high = expected + abs(residuals) * np.sqrt(expected) * 2 + residuals**2
    if goodness.link == "logit":
        high = np.minimum(high, goodness.data.initial)
    low, _ = bisected(lambda deaths: goodness.deviance_residuals(deaths) > residuals, low, high, _HALVINGS)
    return np.where(used, low, goodness.data.deaths)
