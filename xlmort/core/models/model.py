"""What every fitted model offers, and how one becomes mortality to price on."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.life.mortality import Mortality, between_years
from xlmort.core.life.shocks import Innovations, Shocks
from xlmort.core.models.old_ages import YOUNGEST_TOP_AGE, OldAges

# Column headings, and rows.
ParameterTable = tuple[tuple[str, ...], list[tuple[str | float | None, ...]]]


class Forecast(ABC):
    """A model's rates in past and future years. Under shocks, results have a leading scenario axis."""

    @abstractmethod
    def period_force(self, ages: IntArray, years: IntArray) -> FloatArray:
        """The force at ages within the data, before any cohort factor; NaN in years not covered."""

    @abstractmethod
    def cohort_factor(self, cohorts: IntArray) -> FloatArray: ...


class Model(ABC):
    """A fitted state, and the rule that turns it and innovations into rates."""

    statistics: Mapping[str, float]

    @property
    @abstractmethod
    def age_range(self) -> tuple[int, int]: ...

    @property
    @abstractmethod
    def year_range(self) -> tuple[int, int]: ...

    @property
    @abstractmethod
    def innovations(self) -> Innovations | None: ...

    @abstractmethod
    def forecast(self, shocks: Shocks | None) -> Forecast:
        """With no shocks, the central forecast: every future innovation is zero."""

    @abstractmethod
    def top_of_curve(self) -> tuple[float, float]:
        """The period force, and its slope in age, at the top age in the last year."""

    @abstractmethod
    def parameter_tables(self) -> dict[str, ParameterTable]:
        """By name. The first is the one that users most want."""


@dataclass(frozen=True, eq=False)
class ModelMortality(Mortality):
    """q = 1 - exp(-force), with the force of a calendar year applying to a life of that age on 1 January."""

    model: Model
    old_ages: OldAges = field(default_factory=OldAges)
    shocks: Shocks | None = None

    @property
    def first_age(self) -> int:  # type: ignore[override]
        return self.model.age_range[0]

    @property
    def base_date(self) -> dt.date:  # type: ignore[override]
        return dt.date(self.model.year_range[1] + 1, 1, 1)

    @property
    def last_age(self) -> int:
        return self.old_ages.last_age if self.extends else self.model.age_range[1] + 1

    @property
    def first_time(self) -> float:
        return self.model.year_range[0]

    @property
    def within_year(self) -> str:
        return "constant"

    @property
    def innovations(self) -> Innovations | None:
        return self.model.innovations

    @property
    def extends(self) -> bool:
        """Whether the curve can be carried on to the end of life."""
        return self.model.age_range[1] >= YOUNGEST_TOP_AGE and min(self._top_of_curve) > 0

    def under(self, shocks: Shocks) -> Mortality:
        return replace(self, shocks=shocks)

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        rates = between_years(lambda years: -np.expm1(-self._force(ages, years)), times)
        rates[..., ages < self.first_age] = np.nan
        rates[..., ages >= self.last_age] = 1.0 if self.extends else np.nan
        return rates

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        first_year, last_year = self.model.year_range
        if time < first_year:
            return f"the model starts in {first_year}, after {int(time)}: use a later date"
        if age < self.first_age:
            return f"the model starts at age {self.first_age}, above {age}: fit it to younger ages"
        if age >= self.last_age:
            return (
                f"the model stops at age {self.last_age - 1} and this needs later ages: shorten the term, or "
                f"fit up to age {YOUNGEST_TOP_AGE} or more, where the rates must still be rising"
            )
        return (
            f"the model cannot project beyond {last_year}, as it has under ten years of data: fit more "
            f"years, or give the date {last_year} with view=period"
        )

    @cached_property
    def _top_of_curve(self) -> tuple[float, float]:
        return self.model.top_of_curve()

    @cached_property
    def _forecast(self) -> Forecast:
        return self.model.forecast(self.shocks)

    def _force(self, ages: IntArray, years: IntArray) -> FloatArray:
        first_age, top_age = self.model.age_range
        # A negative constant term can take the force below zero at young ages, far ahead.
        force = np.maximum(self._forecast.period_force(np.clip(ages, first_age, top_age), years), 0.0)
        if self.extends:
            top_force, slope = self._top_of_curve
            extended = self.old_ages.extend(ages, top_age, top_force, slope, force / top_force)
            force = np.where(ages > top_age, extended, force)
        return force * self._forecast.cohort_factor(years - ages)
