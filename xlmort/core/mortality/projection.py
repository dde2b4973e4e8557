"""A projection: cumulative reduction factors RF(x,t) by age and year, and the ways to adjust them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray, IntArray, any_of, read_only
from xlmort.core.errors import out_of_range
from xlmort.core.mortality.dates import LAST_YEAR
from xlmort.core.mortality.mortality import MAX_AGE, Mortality, between_years

AGES = read_only(np.arange(MAX_AGE + 1))
# Far enough for a life born on the last date that can be asked for.
HORIZON = LAST_YEAR + MAX_AGE + 2

_LAST_AGE_WITH_MINIMUM = 119


@dataclass(frozen=True, eq=False)
class Projection:
    """`factors` has a row for every age and a column for each year. Factors that are not known are NaN."""

    first_year: int
    factors: FloatArray
    # The year in which RF is 1, or None where the factors were given on some earlier base.
    base_year: int | None
    # Whether `factors` are RF itself, or only proportional to it along each age.
    absolute: bool = True
    # Where improvements have gaps: factors compare only between years with the same count of gaps behind.
    gaps: IntArray | None = None
    # The age at which the projection itself ends life.
    limiting_age: int | None = None
    # The month on whose first day each year's factor naturally applies, if that is known.
    natural_month: int | None = None
    # The model whose improvements these are, unadjusted, in every year that the model forecasts.
    driver: Mortality | None = None
    # Where there is a driver: the same projection from another version of that model.
    with_driver: Callable[[Mortality], "Projection"] | None = None

    @property
    def last_year(self) -> int:
        return self.first_year + self.factors.shape[1] - 1

    @cached_property
    def oldest_age(self) -> int:
        """The last age with factors of its own, below any limiting age."""
        known = np.flatnonzero(~np.isnan(self.factors).all(axis=1))
        return min(int(known.max(initial=0)), (self.limiting_age or MAX_AGE + 1) - 1)

    def factor(self, ages: IntArray, times: FloatArray) -> FloatArray:
        """RF(x,t)."""
        if self.absolute:
            return between_years(lambda years: self._at(self.factors, ages, years), times)
        if self.base_year is None:
            return np.full(times.shape, np.nan)
        return self.ratio(ages, times, self.base_year)

    def ratio(self, ages: IntArray, times: FloatArray, from_year: IntArray | int) -> FloatArray:
        """RF(x,t) / RF(x,from_year)."""
        origin = self._at(self.factors, ages, from_year)

        def by_year(years: IntArray) -> FloatArray:
            ratio = self._at(self.factors, ages, years) / origin
            if self.gaps is not None:
                ratio[self._at(self.gaps, ages, years) != self._at(self.gaps, ages, from_year)] = np.nan
            return ratio

        return between_years(by_year, times)

    def rebased(self, ages: IntArray, years: FloatArray, from_years: FloatArray) -> FloatArray:
        """RF(x,t) / RF(x,from_year), or RF(x,t) itself where `from_years` is NaN."""
        is_relative = ~np.isnan(from_years)
        ratios = self.ratio(ages, years, np.where(is_relative, from_years, years).astype(np.int64))
        return ratios if is_relative.all() else np.where(is_relative, ratios, self.factor(ages, years))

    def improvement_into(self, ages: IntArray, years: FloatArray) -> FloatArray:
        """r(x,t) = 1 - RF(x,t)/RF(x,t-1), for whole years."""
        return 1 - self.ratio(ages, years, years.astype(np.int64) - 1)

    def improvements(self, first_year: int, last_year: int) -> FloatArray:
        """r(x,t) at every age, for the years after `first_year`."""
        ages, years = np.meshgrid(AGES, np.arange(first_year, last_year), indexing="ij")
        return self.improvement_into(ages, (years + 1).astype(float))

    def why_missing(self, age: int, year: float, from_year: float | None = None) -> str:
        for asked in (year, from_year or year):
            if asked < self.first_year:
                return f"the projection starts in {self.first_year}, after {asked:.0f}: use a later date"
        if self.driver and age < self.driver.first_age:
            return self.driver.why_missing(age, year, None)
        fix = "add it to the projection, or see the option extend of LIBRARY_PROJECTION"
        if np.isnan(self.factors[min(age, MAX_AGE)]).all():
            return f"the projection has no factors at age {age}: {fix}"
        if from_year is None and not self.absolute and self.base_year is None:
            return "the factors behind this projection do not start from 1: give from_year"
        start = (self.base_year if from_year is None else from_year) or year
        return (
            f"the projection lacks a factor at age {age} between {start:.0f} and {np.ceil(year):.0f}: {fix}"
        )

    def _at(self, grid: NDArray[Any], ages: IntArray, years: IntArray | int) -> FloatArray:
        rows = np.minimum(ages, MAX_AGE)
        columns = np.asarray(years - self.first_year, dtype=np.int64)
        # Read as unsigned, a year before the first is also too large.
        outside = columns.view(np.uint64) >= grid.shape[1]
        # One index into the flattened grid is much faster than two.
        starts = rows * grid.shape[1]
        if any_of(outside):
            return np.where(outside, np.nan, grid.take(starts + columns * ~outside))
        return grid.take(starts + columns)


def from_improvements(
    first_year: int,
    improvements: FloatArray,
    base_year: int | None,
    limiting_age: int | None = None,
    natural_month: int | None = None,
) -> Projection:
    """Cumulates r(x,t), given for every age and for the years after `first_year`."""
    if (improvements >= 1).any():
        raise out_of_range("the projection has an improvement of 100% a year or more: use a lower percentage")
    missing = np.isnan(improvements)
    steps = np.pad(np.where(missing, 1.0, 1 - improvements), ((0, 0), (1, 0)), constant_values=1.0)
    with np.errstate(over="ignore"):
        factors = np.cumprod(steps, axis=1)
    factors[missing.all(axis=1)] = np.nan
    factors[(factors < 1e-150) | (factors > 1e150)] = np.nan  # so that no ratio can overflow
    has_gaps = (missing.any(axis=1) & ~missing.all(axis=1)).any()
    gaps = read_only(np.pad(np.cumsum(missing, axis=1), ((0, 0), (1, 0)))) if has_gaps else None
    absolute = gaps is None and base_year == first_year
    return Projection(first_year, read_only(factors), base_year, absolute, gaps, limiting_age, natural_month)


def from_mortality(
    mortality: Mortality, base_year: int, top_age: int, limiting_age: int | None = None
) -> Projection:
    """The fall in a fitted model's own q, from its first year on. Ages above `top_age` follow that age."""
    first_year = int(mortality.first_time)
    ages, years = np.meshgrid(AGES, np.arange(first_year, HORIZON + 1.0), indexing="ij")
    rates = mortality.rates(np.minimum(ages, top_age), years)
    factors = read_only(np.where(rates > 0, rates, np.nan))
    return Projection(
        first_year, factors, base_year, absolute=False, limiting_age=limiting_age, natural_month=1
    )


def blend(parts: Sequence[tuple[float, Projection]]) -> Projection:
    """A weighted sum of improvement rates. With one part, it is a percentage of that projection."""
    projections = [projection for _, projection in parts]
    first_year = max(projection.first_year for projection in projections)
    last_year = min(projection.last_year for projection in projections)
    if last_year <= first_year:
        raise out_of_range(
            "the projections have no year's improvement in common: give each two years or more"
        )
    rates = np.sum([weight * part.improvements(first_year, last_year) for weight, part in parts], axis=0)
    bases = [projection.base_year for projection in projections if projection.base_year is not None]
    base_year = max(bases) if len(bases) == len(projections) else None
    return _made_of(projections, first_year, rates, base_year)


def switched(first: Projection, year: int, then: Projection) -> Projection:
    """The first's improvements up to those into `year`, and the second's after that."""
    if not first.first_year <= year <= first.last_year:
        span = f"starts in {first.first_year}" if year < first.first_year else f"ends in {first.last_year}"
        raise out_of_range(f'the projection before "until {year}" {span}: switch in a year that it covers')
    if not then.first_year <= year < then.last_year:
        span = f"starts in {then.first_year}" if year < then.first_year else f"ends in {then.last_year}"
        raise out_of_range(f'the projection after "until {year}" {span}: switch in a year that it covers')
    rates = np.hstack([first.improvements(first.first_year, year), then.improvements(year, then.last_year)])
    projection = _made_of([first, then], first.first_year, rates, first.base_year)
    # A model's scenarios still apply if none of the years that it forecasts has been replaced.
    innovations = then.driver.innovations if then.driver else None
    rebuilt = then.with_driver
    if innovations is None or rebuilt is None or year >= innovations.first_year:
        return projection
    return replace(
        projection, driver=then.driver, with_driver=lambda other: switched(first, year, rebuilt(other))
    )


def _made_of(
    parts: Sequence[Projection], first_year: int, improvements: FloatArray, base_year: int | None
) -> Projection:
    """Life ends where any part ends it, and there is a natural timing only if the parts agree on it."""
    limiting_age = min((part.limiting_age for part in parts if part.limiting_age), default=None)
    months = {part.natural_month for part in parts}
    natural_month = months.pop() if len(months) == 1 else None
    return from_improvements(first_year, improvements, base_year, limiting_age, natural_month)


def with_minimum(projection: Projection, minimum: float) -> Projection:
    """Section 4 of the CMI guide: raises every improvement rate to the minimum, up to age 119."""
    rates = projection.improvements(projection.first_year, projection.last_year)
    rates[: _LAST_AGE_WITH_MINIMUM + 1] = np.maximum(rates[: _LAST_AGE_WITH_MINIMUM + 1], minimum)
    return from_improvements(
        projection.first_year, rates, projection.base_year, projection.limiting_age, projection.natural_month
    )
