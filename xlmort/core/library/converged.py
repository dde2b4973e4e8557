"""A projection that converges, from initial rates that are given or that a fitted model implies."""

from dataclasses import replace

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import out_of_range
from xlmort.core.library.convergence import LAST_AGE_OF_A_COHORT_PART, Convergence, at_every_age, split
from xlmort.core.life.projection import AGES, Projection, from_improvements
from xlmort.core.models.apci import ApciModel
from xlmort.core.models.model import Model


def from_initial_rates(
    assumptions: Convergence, base_year: int, ages: IntArray, by_age: FloatArray, by_cohort: FloatArray
) -> Projection:
    return from_improvements(base_year, _future(assumptions, base_year, ages, by_age, by_cohort), base_year)


def from_model(assumptions: Convergence, fitted: Model, base_year: int | None) -> Projection:
    """Up to the base year, the improvements are the model's own."""
    model, (first_year, last_year) = fitted.without_jump(), fitted.year_range
    base_year, is_apci = base_year or last_year, isinstance(model, ApciModel)
    if not first_year + 4 <= base_year <= last_year or (is_apci and base_year != last_year):
        allowed = last_year if is_apci else f"a year from {first_year + 4} to {last_year}"
        raise out_of_range(f"base_year is {base_year}: for this model give {allowed}")
    ages = np.arange(model.age_range[0], model.age_range[1] + 1)
    grid = np.meshgrid(ages, np.arange(first_year, base_year + 1), indexing="ij")
    force = model.forecast(None)(*grid, grid[1] - grid[0])[1]
    falls = 1 - np.expm1(-force[:, 1:]) / np.expm1(-force[:, :-1])
    if isinstance(model, ApciModel):
        # Its rates are falls in log m, and become falls in q on its own m, carried on above the top age.
        future = _future(assumptions, base_year, ages, *model.initial_rates())
        slope = np.polyfit(ages[-10:], np.log(force[-10:, -1]), 1)[0]
        central = np.interp(AGES, ages, force[:, -1]) * np.exp(
            max(slope, 0) * np.clip(AGES - ages[-1], 0, None)
        )
        rates = -np.expm1(
            -np.minimum(central, 1)[:, None] * np.exp(-np.cumsum(np.pad(future, ((0, 0), (1, 0))), axis=1))
        )
        future = 1 - rates[:, 1:] / rates[:, :-1]
    else:
        future = _future(assumptions, base_year, ages, *split(falls))
    past = np.column_stack([at_every_age(column, ages, assumptions.taper[1]) for column in falls.T])
    return replace(from_improvements(first_year, np.hstack([past, future]), base_year), natural_month=1)


def _future(
    assumptions: Convergence, base_year: int, ages: IntArray, by_age: FloatArray, by_cohort: FloatArray
) -> FloatArray:
    return assumptions.improvements(
        base_year,
        at_every_age(by_age, ages, assumptions.taper[1]),
        at_every_age(by_cohort, ages, LAST_AGE_OF_A_COHORT_PART),
    )
