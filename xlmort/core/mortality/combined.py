"""Mortality made of several bases: a blend of them, or one until an age and then another."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.mortality.dates import anniversary_gap
from xlmort.core.mortality.laws import Force, SwitchedForce
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear

# Cohorts whose survivors are worked out together, which bounds the memory that scenarios need.
_COHORTS_AT_ONCE = 128
# Times of birth that agree to this many places are one cohort's.
_BIRTH_DECIMALS = 10


@dataclass(frozen=True, eq=False)
class Combined(Mortality):
    """Each part keeps its own adjustments, projection and calendar."""

    parts: tuple[Mortality, ...]

    def with_each_part(self, change: Callable[[Mortality], Mortality]) -> Self:
        return replace(self, parts=tuple(map(change, self.parts)))

    @cached_property
    def base_date(self) -> dt.date | None:  # type: ignore[override]
        """The latest among the parts that change with time, or else among all."""
        changing = [part for part in self.parts if part.changes_with_time]
        return max((part.base_date for part in changing or self.parts if part.base_date), default=None)

    @cached_property
    def first_time(self) -> float:
        return max(part.first_time - gap for part, gap in zip(self.parts, self._gaps, strict=True))

    @property
    def changes_with_time(self) -> bool:
        return any(part.changes_with_time for part in self.parts)

    @cached_property
    def one_off(self) -> MultiplierByYear | None:
        shared = {part.one_off for part in self.parts}
        return shared.pop() if len(shared) == 1 else None

    @property
    def select_years(self) -> int:
        return max(part.select_years for part in self.parts)

    @property
    def within_year(self) -> str:
        are_constant = all(part.within_year == "constant" for part in self.parts)
        return "constant" if are_constant else super().within_year

    @cached_property
    def driver(self) -> Mortality | None:
        """Nothing says how two models move together, so parts that follow different ones have none."""
        drivers = {part.driver for part in self.parts if part.driver}
        return drivers.pop() if len(drivers) == 1 else None

    @property
    def is_partly_fixed(self) -> bool:
        return any(part.driver is None or part.is_partly_fixed for part in self.parts)

    @property
    def is_simulated(self) -> bool:
        return any(part.is_simulated for part in self.parts)

    def following(self, outcome: Mortality) -> Mortality:
        return self.with_each_part(lambda part: part.following(outcome) if part.driver else part)

    @cached_property
    def _gaps(self) -> list[float]:
        """What to add to a time on this calendar, to give the same moment on each part's."""
        return [
            anniversary_gap(part.base_date, self.base_date) if part.changes_with_time else 0.0
            for part in self.parts
        ]

    def _rates_of_parts(
        self, ages: IntArray, times: FloatArray, durations: IntArray | None
    ) -> list[FloatArray]:
        return [
            part.rates(ages, times + gap, durations) for part, gap in zip(self.parts, self._gaps, strict=True)
        ]

    def _why_part_is_missing(self, place: int, age: int, time: float, duration: int | None) -> str:
        part = self.parts[place]
        if age < part.first_age:
            reason = f"age {age} is below its first age of {part.first_age}: use one that starts younger"
        else:
            reason = part.why_missing(age, time + self._gaps[place], duration)
        return f"in part {place + 1} of the basis, {reason}"


@dataclass(frozen=True, eq=False)
class Switched(Combined):
    """Each part holds until the life's true age reaches the next of `ages`."""

    ages: tuple[int, ...]  # one fewer than the parts

    @property
    def first_age(self) -> int:  # type: ignore[override]
        return self.parts[0].first_age

    @property
    def last_age(self) -> int:
        return max(self.parts[-1].last_age, *self.ages)

    @cached_property
    def law(self) -> Force | None:
        law = self.parts[0].law
        for age, part in zip(self.ages, self.parts[1:], strict=True):
            law = law and part.law and SwitchedForce(law, age, part.law)
        return law

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        rates, *later = self._rates_of_parts(ages, times, durations)
        for age, own in zip(self.ages, later, strict=True):
            rates = np.where(ages < age, rates, own)
        return rates

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        return self._why_part_is_missing(sum(age >= each for each in self.ages), age, time, duration)


@dataclass(frozen=True, eq=False)
class Blend(Combined):
    """The weighted mean of the parts' q.

    With a pivot, the weights are the shares of a cohort at that age, and at any other they are the shares of
    its survivors. Survivors follow the ultimate rates.
    """

    weights: tuple[float, ...]
    pivot: int | None = None

    @cached_property
    def first_age(self) -> int:  # type: ignore[override]
        return max(part.first_age for part in self.parts)

    @cached_property
    def last_age(self) -> int:
        return max(part.last_age for part in self.parts)

    @property
    def law(self) -> Force | None:
        return self.parts[0].law if len(self.parts) == 1 else None

    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        rates = self._rates_of_parts(ages, times, durations)
        lives: Sequence[FloatArray | float] = (
            self.weights if self.pivot is None else self._survivors(self.pivot, ages, times)
        )
        deaths = np.asarray(sum(own * rate for own, rate in zip(lives, rates, strict=True)))
        alive = np.asarray(sum(lives))
        # Dividing by the same sum gives exactly 1 where every part's q is 1.
        return np.where(alive == 0, 1.0, deaths / np.where(alive == 0, 1.0, alive))

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        durations = None if duration is None else np.array([duration])
        for place, rate in enumerate(self._rates_of_parts(np.array([age]), np.array([time]), durations)):
            if np.isnan(rate).any():
                return self._why_part_is_missing(place, age, time, duration)
        return (
            f"a part of the blend has no survivors or no rates between age {age} and the pivot: choose a "
            "pivot that every part covers"
        )

    def _survivors(self, pivot: int, ages: IntArray, times: FloatArray) -> list[FloatArray]:
        """For each part, of its weight at the pivot, in the cohorts that reach `ages` at `times`."""
        births = np.round(times - ages, _BIRTH_DECIMALS) if self.changes_with_time else np.zeros(ages.shape)
        distinct, cohorts = np.unique(births.ravel(), return_inverse=True)
        every_age = np.arange(max(self.last_age, pivot) + 2)
        columns = np.minimum(ages, every_age[-1]).ravel()
        survivors = []
        for part, gap, weight in zip(self.parts, self._gaps, self.weights, strict=True):
            found = np.empty(0)
            for first in range(0, len(distinct), _COHORTS_AT_ONCE):
                by_age = _alive(part, distinct[first : first + _COHORTS_AT_ONCE] + gap, every_age, pivot)
                if not first:
                    found = np.empty((*by_age.shape[:-2], ages.size))
                own = (cohorts >= first) & (cohorts < first + _COHORTS_AT_ONCE)
                found[..., own] = by_age[..., cohorts[own] - first, columns[own]]
            survivors.append(weight * found.reshape(*found.shape[:-1], *ages.shape))
        return survivors


def _alive(mortality: Mortality, births: FloatArray, ages: IntArray, pivot: int) -> FloatArray:
    """[Scenario x] cohort x age: l(x) / l(pivot). Years before the first known take that year's rates."""
    times = np.maximum(births[:, None] + ages, mortality.first_time)
    surviving = 1 - mortality.rates(np.broadcast_to(ages, times.shape), times)
    alive = np.ones(surviving.shape)
    alive[..., pivot + 1 :] = np.cumprod(surviving[..., pivot:-1], axis=-1)
    to_the_pivot = np.cumprod(surviving[..., :pivot][..., ::-1], axis=-1)[..., ::-1]
    alive[..., :pivot] = 1 / np.where(to_the_pivot > 0, to_the_pivot, math.nan)
    return alive
