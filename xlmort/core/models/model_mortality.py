"""A fitted model as mortality to price on: its jump-off, its oldest ages and its scenarios."""

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import listed, wrong_kind
from xlmort.core.experience.deaths_and_exposures import from_birthday
from xlmort.core.models.bootstrap import Refits
from xlmort.core.models.extrapolation import YOUNGEST_TOP_AGE, Extrapolation
from xlmort.core.models.given_innovations import Innovation, forecast_given
from xlmort.core.models.model import Forecast, Model, Origin, TopOfCurve
from xlmort.core.mortality.conversions import q_from_force
from xlmort.core.mortality.mortality import LIMITING_AGE, Mortality, between_years
from xlmort.core.mortality.projection import Projection, from_mortality
from xlmort.core.mortality.scenarios.shocks import Innovations, Shocks

JUMP_OFFS = ("fitted", "actual")
PARAMETER_RISKS = ("none", "drift", "bootstrap")

# From here on, a curve that has levelled off or is noisy is held level instead of being refused.
_HELD_LEVEL_FROM = 100
_DOUBTFUL_BREAK = 0.02


class _JumpOff(NamedTuple):
    year: int  # the last that was fitted
    ratios: FloatArray  # by age: that year's crude rates, over those that the forecast starts from


@dataclass(frozen=True, eq=False)
class ModelMortality(Mortality):
    """q = 1 - exp(-force), with the force of a calendar year applying to a life of that age on 1 January."""

    model: Model
    origin: Origin | None = None
    old_ages: Extrapolation = field(default_factory=Extrapolation)
    jump_off: str = "fitted"
    parameter_risk: str = "none"
    refits: Refits | None = None  # for the bootstrap
    shocks: Shocks | None = None
    # In place of the central forecast, the one this many standard deviations away in every year.
    quantile: float | None = None
    age_definition: str = "last"  # that of the data: or "nearest" birthday
    # Lockwood's convention: age x is a life who has just attained the data's label x, whatever that means.
    keeps_labels: bool = False
    given: tuple[Innovation, ...] = ()  # innovations that are chosen, in the forecast and in every scenario

    @property
    def moves_ages(self) -> bool:
        """Whether the data's labels must be moved by half a year to give exact ages."""
        return self.age_definition == "nearest" and not self.keeps_labels

    @property
    def first_age(self) -> int:  # type: ignore[override]
        return self.model.first_age

    @property
    def base_date(self) -> dt.date:  # type: ignore[override]
        return dt.date(self.model.base_year, 1, 1)

    @cached_property
    def last_age(self) -> int:
        return self.old_ages.last_age if self.extends else self.model.top_age + 1

    @property
    def first_time(self) -> float:
        return self.model.first_year

    @property
    def within_year(self) -> str:
        return self.model.within_year

    @property
    def driver(self) -> Mortality:
        return self

    @property
    def is_simulated(self) -> bool:
        return self.shocks is not None

    def following(self, outcome: Mortality) -> Mortality:
        return outcome

    @property
    def innovations(self) -> Innovations | None:
        return self.model.innovations

    @cached_property
    def extends(self) -> bool:
        """Whether the curve can be carried on to the end of life."""
        force, slope = self._top_of_curve
        return self.model.top_age >= YOUNGEST_TOP_AGE and force > 0 and slope >= 0

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        groups = [group for group in (self.model.period, self.model.cohort) if group]
        at_limit = [
            name
            for group in groups
            for name, each in zip(group.names, group.processes, strict=False)
            if each.is_at_limit
        ]
        found = [self.model.why_no_forecast] if groups and self.model.why_no_forecast else []
        found += self.model.notes
        if (gap := self.model.break_in_trend()) > _DOUBTFUL_BREAK:
            found.append(
                f"Its improvements over the next 25 years differ from past ones by {gap:.1%} a year: check "
                "them with LIBRARY_RF, and try other ages or another model"
            )
        if at_limit:
            found.append(
                f"The time series of {listed(at_limit)} has a coefficient at its limit, which distorts "
                "long-term uncertainty: fit more years, or choose another process"
            )
        return tuple(found)

    def for_improvements(self) -> "ModelMortality":
        """A step from fitted to actual rates is no improvement, and must not pass to another table."""
        return replace(self, model=self.model.without_jump(), jump_off="fitted")

    def as_projection(self, base_year: int) -> Projection:
        """The fall in its q. By the Library's rule it is the top age's, even where an older q is capped."""

        def of(model: Mortality) -> Projection:
            assert isinstance(model, ModelMortality)
            if model.old_ages.follows_library:
                projection = from_mortality(model, base_year, model.model.top_age, LIMITING_AGE)
            else:
                # A model's closing 1 says nothing of improvement, so later ages follow the age before it.
                projection = from_mortality(model, base_year, model.last_age - 1)
            return replace(projection, driver=model, with_driver=of)

        return of(self.for_improvements())

    @property
    def known_origin(self) -> Origin:
        if self.origin is None:
            raise wrong_kind(
                "a built-in model comes without its data, which this needs: fit your own with MORT_FIT"
            )
        return self.origin

    @property
    def has_analytic_interval(self) -> bool:
        return not self.given and self.model.quantile_forecast(0.0, False) is not None

    def fitted_scale(self, ages: IntArray, years: IntArray) -> FloatArray:
        """The rate that the model's link describes, m or q, at the data's own labels of age."""
        return self.model.rate_of(self._labelled_force(ages, years))

    def forces(self, ages: IntArray, years: IntArray) -> FloatArray:
        """For ages and years within the model, which need only broadcast together."""
        if self.shocks and self.refits:
            return np.concatenate([each.forces(ages, years) for each in self._resampled])
        return self._force(ages, years)

    def with_parameter_risk(self, kind: str, resamples: int) -> "ModelMortality":
        if kind != "bootstrap":
            return replace(self, parameter_risk=kind)
        return replace(self, parameter_risk=kind, refits=Refits(self.model, self.known_origin, resamples))

    def prepare(self, scenarios: int, seed: int) -> None:
        if self.refits:
            self.refits.prepare((scenarios + 1) // 2, seed)

    def under(self, shocks: Shocks) -> "ModelMortality":
        return replace(self, shocks=shocks if self.parameter_risk == "drift" else replace(shocks, means=None))

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        if self.shocks and self.refits:
            return np.concatenate([each.rates(ages, times) for each in self._resampled])
        rates = between_years(lambda years: q_from_force(self._force(ages, years)), times)
        np.copyto(rates, np.nan, where=(ages < self.first_age) | (times < self.first_time))
        np.copyto(rates, 1.0 if self.extends else np.nan, where=ages >= self.last_age)
        return rates

    def rates_on_grid(self, ages: IntArray, times: FloatArray) -> FloatArray:
        """What depends on age alone, or on time alone, is worked out once."""
        return self.rates(ages[:, None], times[None])

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        first_year, last_year = self.model.year_range
        if time < first_year:
            return f"the model starts in {first_year}, after {int(time)}: use a later date"
        if age < self.first_age:
            return f"the model starts at age {self.first_age}, above {age}: fit it to younger ages"
        if age >= self.last_age:
            return (
                f"the model stops at age {self.last_age - 1} and this needs later ages: shorten the term, "
                f"or fit up to age {YOUNGEST_TOP_AGE} or more, where the rates must still be rising"
            )
        if self.model.why_no_forecast:
            return self.model.why_no_forecast
        if self.innovations or time <= last_year:
            return (
                f"the model's rate at age {age} has fallen to zero by {int(time)}: use an earlier date, or "
                "another model"
            )
        return (
            f"the model cannot project beyond {last_year}, as it uses under ten years or has no horizon: "
            f"fit more years, lengthen lookback, or give the date {last_year} with view=period"
        )

    @cached_property
    def _top_of_curve(self) -> TopOfCurve:
        top = self.model.top_of_curve()
        return top._replace(slope=max(top.slope, 0.0)) if self.model.top_age >= _HELD_LEVEL_FROM else top

    @cached_property
    def _forecast(self) -> Forecast:
        if self.given:
            return forecast_given(self.model, self.given, self.shocks)
        moved = None
        if self.quantile is not None:
            moved = self.model.quantile_forecast(self.quantile, self.parameter_risk == "drift")
        return moved or self.model.forecast(self.shocks)

    @cached_property
    def _resampled(self) -> list["ModelMortality"]:
        """Each antithetic pair of scenarios runs on its own refitted model."""
        assert self.shocks is not None and self.refits is not None
        return [
            replace(self, model=self.refits.model(pair.number // 2, pair.seed), refits=None, shocks=pair)
            for pair in self.shocks.pairs()
        ]

    @cached_property
    def _jump(self) -> _JumpOff:
        data = self.known_origin.data
        column = int(np.flatnonzero(data.weights.any(axis=0))[-1])
        ages = data.single_ages
        year = int(data.years[column])
        # A model that makes a jump of its own projects from these rates, and not from those that it fitted.
        force = self.model.without_jump().central_forces(ages, np.full(len(ages), year)).with_cohort
        fitted = np.interp(data.mid_ages, ages, self.model.rate_of(force))
        crude = data.crude_rates(self.model.link)[:, column]
        # An age with no deaths, or no data, in that year keeps its fitted rate.
        ratios = np.divide(crude, fitted, out=np.ones_like(crude), where=(crude > 0) & (fitted > 0))
        return _JumpOff(year, np.interp(ages, data.mid_ages, ratios))

    def _force(self, ages: IntArray, years: IntArray) -> FloatArray:
        force = self._labelled_force(ages, years)
        if not self.moves_ages:
            return force
        older = self._labelled_force(ages + 1, years)
        top_age = self.model.top_age
        if not self.extends and ages.max() >= top_age:
            # The data stops halfway through the top year of age, so the last step in age is repeated.
            younger = self._labelled_force(ages - 1, years)
            older = np.where(ages >= top_age, force**2 / np.where(younger > 0, younger, 1.0), older)
        return from_birthday(force, older)

    def _labelled_force(self, ages: IntArray, years: IntArray) -> FloatArray:
        first_age, top_age = self.model.age_range
        within = np.minimum(np.maximum(ages, first_age), top_age)
        if self.old_ages.follows_library:
            # Older ages take the whole of the top age's improvement, with its cohort's and not their own.
            period = force = self._forecast(within, years, years - within).with_cohort
        else:
            period, force = self._forecast(within, years, years - ages)
        if self.jump_off == "actual":
            ratios = np.where(years > self._jump.year, self._jump.ratios[within - first_age], 1.0)
            period = self.model.force_at_rate(self.model.rate_of(period) * ratios)
            force = self.model.force_at_rate(self.model.rate_of(force) * ratios)
        if ages.max() > top_age and self.extends:
            top_force, slope = self._top_of_curve
            extended = self.old_ages.extend(ages, top_age, top_force, slope, period / top_force)
            force = np.where(ages > top_age, extended * force / np.maximum(period, 1e-300), force)
        return force
