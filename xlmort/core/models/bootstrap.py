"""Parameter risk by the residual bootstrap of Appendix C of the CMI Library user guide."""

from dataclasses import replace

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import XlmortError, out_of_range
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.model import Model, Origin

DEFAULT_RESAMPLES = 500

_HALVINGS = 45
_STREAM = 100  # apart from those that scenarios draw on


class Refits:
    """The model fitted again to resampled deaths, each one made when it is first needed."""

    def __init__(self, model: Model, origin: Origin, count: int) -> None:
        self.count = count
        self._origin = origin
        self._goodness = origin.goodness(model)
        self._models: dict[tuple[int, int], Model] = {}

    def model(self, number: int, seed: int) -> Model:
        resample = number % self.count
        key = (resample, seed)
        if key not in self._models:
            random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(resample, _STREAM)))
            data = self._origin.data
            deaths = resampled_deaths(self._goodness, random)
            # The exposure that the model is fitted on stays as it was.
            kind = "initial" if self._goodness.link == "logit" else "central"
            resampled = replace(
                data, deaths=deaths, exposures=data.exposures_for(self._goodness.link), exposure_kind=kind
            )
            try:
                self._models[key] = self._origin.specification.fit(resampled)
            except XlmortError as error:
                raise out_of_range(
                    f"bootstrap resample {resample + 1} could not be fitted: {error.reason}"
                ) from None
        return self._models[key]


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
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        too_many = goodness.deviance_residuals(middle) > residuals
        low = np.where(too_many, low, middle)
        high = np.where(too_many, middle, high)
    return np.where(used, low, goodness.data.deaths)
