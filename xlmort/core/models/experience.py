"""Deaths and exposures by age and calendar year."""

from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.errors import out_of_range


@dataclass(frozen=True, eq=False)
class Experience:
    """Age x year grids, with NaN for a missing cell."""

    first_age: int
    first_year: int
    deaths: FloatArray
    exposures: FloatArray  # as given
    exposure_kind: str = "central"  # or "initial"
    age_definition: str = "last"  # or "nearest" birthday

    @property
    def ages(self) -> IntArray:
        return self.first_age + np.arange(self.deaths.shape[0])

    @property
    def years(self) -> IntArray:
        return self.first_year + np.arange(self.deaths.shape[1])

    @property
    def cohorts(self) -> IntArray:
        return self.years - self.ages[:, None]

    @property
    def central(self) -> FloatArray:
        return self.exposures - self.deaths / 2 if self.exposure_kind == "initial" else self.exposures

    @property
    def observed(self) -> BoolArray:
        """The cells that say something about mortality."""
        return (self.central > 0) & (self.deaths >= 0)

    def crude_rates(self) -> FloatArray:
        return self.deaths / np.where(self.observed, self.central, np.nan)

    def within(self, ages: tuple[int, int] | None, years: tuple[int, int] | None) -> "Experience":
        rows, columns = _span("ages", self.ages, ages), _span("years", self.years, years)
        return replace(
            self,
            first_age=self.first_age + rows.start,
            first_year=self.first_year + columns.start,
            deaths=self.deaths[rows, columns],
            exposures=self.exposures[rows, columns],
        )

    def check_fit_for_use(self) -> None:
        rows, columns = np.nonzero((self.deaths > 0) & (self.central <= 0))
        if len(rows):
            raise out_of_range(
                f"the data has deaths but no exposure at age {self.ages[rows[0]]} in "
                f"{self.years[columns[0]]}: correct it, or choose ages that leave it out"
            )


def _span(name: str, held: IntArray, wanted: tuple[int, int] | None) -> slice:
    first, last = wanted or (int(held[0]), int(held[-1]))
    if first < held[0] or last > held[-1]:
        raise out_of_range(
            f"{name} is {first}-{last}, but the data covers {held[0]}-{held[-1]}: stay within it"
        )
    return slice(first - int(held[0]), last - int(held[0]) + 1)
