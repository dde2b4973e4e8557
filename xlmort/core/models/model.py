"""What every fitted model offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.indices import Indices, ParameterTable
from xlmort.core.mortality.conversions import force_from_q, q_from_force
from xlmort.core.mortality.scenarios.shocks import Innovations, Shocks


class Forces(NamedTuple):
    """Under shocks, both have a leading scenario axis. Years that are not covered give NaN."""

    period: FloatArray  # without the cohort term
    with_cohort: FloatArray


class TopOfCurve(NamedTuple):
    """The period force, and its slope in age, at the top age in the last year."""

    force: float
    slope: float


# From ages within the data, years and years of birth.
Forecast = Callable[[IntArray, IntArray, IntArray], Forces]

_AGES_IN_THE_SLOPE = 10
_YEARS_COMPARED = 25


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(ABC):
    """A fitted state, and the rule that turns it and innovations into rates."""

    age_range: tuple[int, int]
    year_range: tuple[int, int]
    statistics: Mapping[str, float]
    # m for each cell of the data, or q for the logit link. NaN in cells left out.
    fitted: FloatArray | None
    link: str = "log"
    period: Indices | None = None
    cohort: Indices | None = None
    ends_open: bool = False  # the top age stands for all older ones
    notes: tuple[str, ...] = ()

    @abstractmethod
    def forecast(self, shocks: Shocks | None) -> Forecast:
        """With no shocks, the central forecast: every future innovation is zero."""

    @abstractmethod
    def parameter_tables(self) -> dict[str, ParameterTable]:
        """By name. The first is the one that users most want."""

    def central_forces(self, ages: IntArray, years: IntArray) -> Forces:
        return self.forecast(None)(ages, years, years - ages)

    @property
    def first_age(self) -> int:
        return self.age_range[0]

    @property
    def top_age(self) -> int:
        """The oldest age that was fitted."""
        return self.age_range[1]

    @property
    def first_year(self) -> int:
        return self.year_range[0]

    @property
    def last_year(self) -> int:
        return self.year_range[1]

    @property
    def base_year(self) -> int:
        return self.last_year + 1

    @property
    def within_year(self) -> str:
        return "constant"

    @property
    def innovations(self) -> Innovations | None:
        if self.period is None or not self.period.processes:
            return None
        first_cohort = self.cohort.last + 1 if self.cohort else self.base_year + 1000
        return Innovations(self.period.names, self.period.correlation, self.period.last + 1, first_cohort)

    def period_paths(self, shocks: Shocks | None) -> FloatArray:
        assert self.period is not None
        return self.period.paths(shocks.period, shocks.means) if shocks else self.period.central

    def cohort_paths(self, shocks: Shocks | None) -> FloatArray | None:
        if self.cohort is None:
            return None
        return self.cohort.paths(shocks.cohort[..., None]) if shocks else self.cohort.central

    @property
    def why_no_forecast(self) -> str:
        """Where the model has what it needs to project, and yet must not."""
        return ""

    def without_jump(self) -> "Model":
        """The same forecast, with a past that leads smoothly into it."""
        return self

    def break_in_trend(self) -> float:
        """Projected less past yearly improvement, as a root mean square over ages. NaN with no forecast."""
        first, last = self.year_range
        behind = min(last - first, _YEARS_COMPARED)
        rows, columns = np.indices((3, self.top_age + 1 - self.first_age))
        ages = self.first_age + columns
        years = np.array([last - behind, last, last + _YEARS_COMPARED])[rows]
        forces = self.without_jump().central_forces(ages, years).with_cohort
        past, now, future = np.log(np.maximum(forces, 1e-300))
        projected_fall = (now - future) / _YEARS_COMPARED
        past_fall = (past - now) / max(behind, 1)
        return float(np.sqrt(np.mean((projected_fall - past_fall) ** 2)))

    def rate_of(self, force: FloatArray) -> FloatArray:
        """The rate that was fitted: m, or for the logit link q."""
        return q_from_force(force) if self.link == "logit" else force

    def force_at_rate(self, rate: FloatArray) -> FloatArray:
        """The inverse of `rate_of`."""
        return force_from_q(np.minimum(rate, 1 - 1e-12)) if self.link == "logit" else rate

    def top_of_curve(self) -> TopOfCurve:
        """The slope is negative where none can be found, so that the curve is not carried on."""
        first_age, top_age = self.age_range
        # A curve that is free at each age is too rough to differentiate.
        ages = np.arange(max(top_age + 1 - _AGES_IN_THE_SLOPE, first_age), top_age + 1)
        years = np.full(len(ages), self.last_year)
        force = self.central_forces(ages, years).period
        if self.ends_open or len(ages) < 2 or not (force > 0).all():
            return TopOfCurve(float(force[-1]), 0.0 if self.ends_open else -1.0)
        centred = ages - ages.mean()
        log_slope = centred @ np.log(force) / (centred @ centred)
        return TopOfCurve(float(force[-1]), float(force[-1] * log_slope))

    def quantile_forecast(self, z: float, mean_risk: bool) -> Forecast | None:
        """The forecast with its predictor moved by z standard deviations, if a formula gives them."""
        return None


def extent_of(data: Experience) -> dict[str, Any]:
    """The fields of a model that come straight from its data."""
    return {
        "age_range": (data.first_age, int(data.single_ages[-1])),
        "year_range": (data.first_year, int(data.years[-1])),
        "ends_open": data.ends_open,
    }


class Specification(ABC):
    """A choice of model and options. Subclasses are frozen dataclasses of plain values."""

    @abstractmethod
    def fit(self, data: Experience) -> Model: ...


@dataclass(frozen=True, eq=False)
class Origin:
    """What a model was fitted to, and how: enough to judge it, and to fit it again."""

    data: Experience
    specification: Specification

    def goodness(self, model: Model) -> Goodness:
        assert model.fitted is not None
        return Goodness(self.data, model.fitted, model.link)
