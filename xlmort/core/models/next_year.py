"""A model as it might be fitted a year from now, to data with one more, simulated, year."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import XlmortError, out_of_range
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.model import Model, Origin
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.models.structures.classical import ProductRatio
from xlmort.core.mortality.scenarios.shocks import Shocks
from xlmort.core.runs import in_rounds, stop_if_cancelled
from xlmort.core.valuation.batches import innovations_of

_STREAM = 101  # apart from those of the scenarios and the bootstrap
_REFITS_IN_A_PIECE = 25  # which divides a chunk of scenarios
_PIECES_AT_ONCE = 80


class _Deaths(NamedTuple):
    """Next year's in one scenario, for each row of the data."""

    number: int
    own: FloatArray
    of_other_sex: FloatArray | None


def refitted(fit: ModelMortality, scenarios: int, seed: int) -> Iterator[ModelMortality]:
    """For each scenario in turn."""
    companion = _other_sex(fit)
    next_year = _NextYear(
        fit.known_origin, _Extension.of(fit), _Extension.of(companion) if companion else None
    )

    def pieces() -> Iterator[list[_Deaths]]:
        year = fit.model.base_year
        for shocks in innovations_of(fit).draw(scenarios, seed, year, year):
            rates = _next_rates(fit, shocks)
            other_rates = _next_rates(companion, shocks) if companion else rates
            drawn = [
                next_year.deaths(number, seed, *each)
                for number, each in enumerate(zip(rates, other_rates, strict=True), shocks.number)
            ]
            for start in range(0, len(drawn), _REFITS_IN_A_PIECE):
                yield drawn[start : start + _REFITS_IN_A_PIECE]

    total = math.ceil(scenarios / _REFITS_IN_A_PIECE)
    what = "Refitting the model"
    for piece in in_rounds(next_year.refits, pieces(), what, total, _PIECES_AT_ONCE, in_processes=True):
        for deaths, model in piece:
            stop_if_cancelled()
            yield replace(fit, model=model, origin=next_year.origin_after(deaths))


@dataclass(frozen=True, eq=False)
class _Extension:
    """Data with one more year, in which each age keeps its latest exposure. Its deaths are to be drawn."""

    data: Experience
    link: str

    @classmethod
    def of(cls, fit: ModelMortality) -> "_Extension":
        data = fit.known_origin.data
        link = fit.model.link
        latest = data.deaths.shape[1] - 1 - np.argmax(data.observed[:, ::-1], axis=1)
        exposures = np.where(data.observed, data.exposures_for(link), 0.0)[np.arange(len(latest)), latest]
        if link == "logit":
            exposures = np.round(exposures)
        extended = replace(
            data,
            deaths=np.column_stack([data.deaths, np.zeros(len(exposures))]),
            exposures=np.column_stack([data.exposures_for(link), exposures]),
            exposure_kind="initial" if link == "logit" else "central",
            year_weights=None if data.year_weights is None else np.append(data.year_weights, 1.0),
        )
        return cls(extended, link)

    def deaths(self, rates: FloatArray, random: np.random.Generator) -> FloatArray:
        exposures = self.data.exposures[:, -1]
        if self.link == "logit":
            return random.binomial(exposures.astype(np.int64), rates).astype(float)
        return random.poisson(exposures * rates).astype(float)

    def with_deaths(self, deaths: FloatArray) -> Experience:
        every_year = self.data.deaths.copy()
        every_year[:, -1] = deaths
        return replace(self.data, deaths=every_year)


@dataclass(frozen=True, eq=False)
class _NextYear:
    origin: Origin
    own: _Extension
    other_sex: _Extension | None

    def deaths(self, number: int, seed: int, rates: FloatArray, other_rates: FloatArray) -> _Deaths:
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number, _STREAM)))
        own = self.own.deaths(rates, random)
        return _Deaths(number, own, self.other_sex.deaths(other_rates, random) if self.other_sex else None)

    def origin_after(self, deaths: _Deaths) -> Origin:
        specification = self.origin.specification
        if self.other_sex and deaths.of_other_sex is not None and isinstance(specification, ProductRatio):
            specification = replace(specification, other=self.other_sex.with_deaths(deaths.of_other_sex))
        return Origin(self.own.with_deaths(deaths.own), specification)

    def refits(self, scenarios: list[_Deaths]) -> list[tuple[_Deaths, Model]]:
        return [(deaths, self._refit(deaths)) for deaths in scenarios]

    def _refit(self, deaths: _Deaths) -> Model:
        stop_if_cancelled()
        origin = self.origin_after(deaths)
        try:
            return origin.specification.fit(origin.data)
        except XlmortError as error:
            # Leaving it out could lose exactly the scenarios that matter.
            raise out_of_range(
                f"scenario {deaths.number + 1} could not be refitted: {error.reason}"
            ) from None


def _other_sex(fit: ModelMortality) -> ModelMortality | None:
    """A product-ratio fit needs next year's deaths for both sexes, which share their innovations."""
    origin = fit.known_origin
    if not isinstance(origin.specification, ProductRatio) or origin.specification.other is None:
        return None
    mirrored = Origin(origin.specification.other, replace(origin.specification, other=origin.data))
    return replace(fit, model=mirrored.specification.fit(mirrored.data), origin=mirrored)


def _next_rates(fit: ModelMortality, shocks: Shocks) -> FloatArray:
    """Scenario x row of the data."""
    data = fit.known_origin.data
    years = np.full(len(data.single_ages), fit.model.base_year)
    rates = fit.under(shocks).fitted_scale(data.single_ages, years)
    if np.isnan(rates).any():
        raise out_of_range(fit.why_missing(data.first_age, years[0], None))
    return np.array([np.interp(data.mid_ages, data.single_ages, row) for row in rates])
