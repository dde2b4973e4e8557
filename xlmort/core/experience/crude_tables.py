"""Deaths and exposures as mortality: a life table of crude rates for each calendar year or period."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.core.errors import XlmortError, out_of_range
from xlmort.core.experience.deaths_and_exposures import Experience, from_birthday
from xlmort.core.mortality.conversions import q_from_m
from xlmort.core.mortality.derived_tables import GenerationalTable
from xlmort.core.mortality.mortality import FEW_LIVES_FROM
from xlmort.core.mortality.periods import first_days
from xlmort.core.mortality.projection import AGES
from xlmort.core.mortality.table import OpenGroup, make_table


@dataclass(frozen=True, eq=False)
class CrudeTables(GenerationalTable):
    # The date of the last rates, from which a projection starts. It is the base date, unless they are pooled
    # over an even number of years: the base date is always 1 January, as the columns are calendar years.
    projected_from: dt.date | None = None

    @property
    def is_closed(self) -> bool:
        return bool((self.grid[-1] == 1).any())

    def why_missing(self, age: int, time: float, duration: int | None) -> str:
        last_year = self.first_year + self.grid.shape[1] - 1
        if not self.first_year <= time < last_year + 1:
            return (
                f"the data covers {self.first_year}-{last_year}, and this needs {int(time)}: give one of "
                "those years with the option view=period, or fit a model to it with MORT_FIT"
            )
        if age >= self.last_age:
            return (
                f"the data stops at age {self.last_age - 1} and this needs later ages: shorten the term, or "
                'extend it with MORT_BASIS(data,,,,,"close=gompertz")'
            )
        return f"the data has no exposure at age {age} in {int(time)}: fit a model to it with MORT_FIT"


def crude_tables(data: Experience, close: str | None) -> CrudeTables:
    """q = m / (1 + m/2). The oldest ages are pooled, and then keep the rate that gives e = 1/m."""
    grid = np.full((len(AGES), len(data.periods)), np.nan)
    for column in np.flatnonzero(data.observed.any(axis=0)):
        central_rates, open_group = _central_rates(data, int(column))
        rates = np.minimum(q_from_m(central_rates), 1)
        try:
            table = make_table(data.first_age, rates, None, close, open_group)
        except XlmortError as error:
            raise out_of_range(f"in {data.periods[column]}, {error.reason}") from None
        grid[:, column] = table.rates(AGES, np.zeros(len(AGES)))
    by_year = read_only(np.repeat(grid, [period.width for period in data.periods], axis=1))
    middle = dt.date.fromordinal(int(first_days(np.array([data.periods[-1].middle]))[0]))
    base_date = dt.date(middle.year, 1, 1)
    return CrudeTables(data.first_year, by_year, base_date, data.extent, data.first_age, middle)


def _central_rates(data: Experience, column: int) -> tuple[FloatArray, OpenGroup | None]:
    """One year's m from each birthday, up to any group into which the oldest ages are pooled."""
    rates = data.crude_rates()[:, column]
    rows = np.searchsorted(data.ages, data.single_ages, side="right") - 1
    deaths = np.nan_to_num(data.deaths[:, column])
    has_deaths = np.flatnonzero(data.observed[:, column] & (deaths > 0))
    open_group = None
    if (data.ends_open or data.ages[-1] >= FEW_LIVES_FROM) and len(has_deaths):
        # The group must hold some deaths, or its members would never die.
        first_row = min(int(np.searchsorted(data.ages, FEW_LIVES_FROM)), int(has_deaths[-1]))
        rates[first_row] = deaths[first_row:].sum() / np.nansum(data.central[first_row:, column])
        open_group = OpenGroup(int(data.ages[first_row]), float(rates[first_row]))
        rows = rows[: open_group.age + 1 - data.first_age]
    by_age = rates[rows]
    if data.age_definition == "nearest":
        return from_birthday(by_age[:-1], by_age[1:]), open_group
    return (by_age[:-1] if open_group else by_age), open_group
