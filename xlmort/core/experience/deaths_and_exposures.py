"""Deaths and exposures by age and calendar year."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.mortality.periods import Period


class Span(NamedTuple):
    first: int
    last: int
    ends_open: bool = False  # the last age stands for all from it on, as in "0-100+"


def from_birthday(at_age: FloatArray, at_next_age: FloatArray) -> FloatArray:
    """The rate from exact age x to x + 1, from the rates at ages x and x + 1 nearest birthday.

    Each covers half of that year. Their geometric mean is exact under Gompertz's law; where one is zero,
    the plain mean keeps the other's deaths.
    """
    product = at_age * at_next_age
    return np.where(product > 0, np.sqrt(product), (at_age + at_next_age) / 2)


def half_a_year_older(by_age: FloatArray) -> FloatArray:
    """Along straight lines between the ages, which are the rows, and on beyond the last."""
    beyond = 2 * by_age[-1:] - by_age[-2:][:1]
    return (by_age + np.concatenate([by_age[1:], beyond])) / 2


@dataclass(frozen=True, eq=False)
class Experience:
    """Age x year grids, with NaN for a missing cell."""

    first_age: int
    first_year: int
    deaths: FloatArray
    exposures: FloatArray  # as given
    exposure_kind: str = "central"  # or "initial"
    age_definition: str = "last"  # or "nearest" birthday
    ends_open: bool = False  # the last row is a group such as 110+
    widths: FloatArray | None = None  # the ages in each row, where rows are bands
    year_weights: FloatArray | None = None
    year_widths: FloatArray | None = None  # the years in each column, where columns are periods

    @cached_property
    def ages(self) -> IntArray:
        """The first age of each row."""
        return self.first_age + np.cumsum(self._widths) - self._widths

    @cached_property
    def mid_ages(self) -> FloatArray:
        return self.ages + (self._widths - 1) / 2

    @cached_property
    def single_ages(self) -> IntArray:
        return self.first_age + np.arange(self._widths.sum())

    @property
    def age_labels(self) -> list[str | float]:
        labels: list[str | float] = [
            age if width == 1 else f"{age}-{age + width - 1}"
            for age, width in zip(self.ages.tolist(), self._widths.tolist(), strict=True)
        ]
        return [*labels[:-1], f"{self.ages[-1]}+"] if self.ends_open else labels

    @cached_property
    def periods(self) -> list[Period]:
        widths = np.ones(self.deaths.shape[1]) if self.year_widths is None else self.year_widths
        stops = self.first_year + np.cumsum(widths)
        return [Period(int(stop - width), int(stop - 1)) for stop, width in zip(stops, widths, strict=True)]

    @property
    def last_year(self) -> int:
        span = self.deaths.shape[1] if self.year_widths is None else int(self.year_widths.sum())
        return self.first_year + span - 1

    @cached_property
    def years(self) -> IntArray:
        """Whatever steps from year to year asks for these, so periods are refused here, once for all."""
        if self.year_widths is not None and (self.year_widths > 1).any():
            period = next(each for each in self.periods if each.width > 1)
            raise wrong_kind(
                f"the data is pooled over periods such as {period}, and a model or an index needs single "
                "years: give those, or use MORT_AE or MORT_GRADUATE"
            )
        return self.first_year + np.arange(self.deaths.shape[1])

    @property
    def extent(self) -> str:
        plus = "+" if self.ends_open else ""
        return f"{self.first_age}-{self.single_ages[-1]}{plus} {self.first_year}-{self.last_year}"

    @cached_property
    def cohorts(self) -> IntArray:
        return self.years - self.ages[:, None]

    @property
    def central(self) -> FloatArray:
        return self.exposures - self.deaths / 2 if self.exposure_kind == "initial" else self.exposures

    @property
    def initial(self) -> FloatArray:
        return self.exposures if self.exposure_kind == "initial" else self.exposures + self.deaths / 2

    @cached_property
    def observed(self) -> BoolArray:
        """The cells that say something about mortality."""
        return (self.central > 0) & (self.deaths >= 0)

    @cached_property
    def weights(self) -> FloatArray:
        return np.where(self.observed, 1.0 if self.year_weights is None else self.year_weights, 0.0)

    def exposures_for(self, link: str) -> FloatArray:
        return self.initial if link == "logit" else self.central

    def crude_rates(self, link: str = "log") -> FloatArray:
        """m, or for the logit link q."""
        return self.deaths / np.where(self.observed, self.exposures_for(link), np.nan)

    def crude_rates_from(self, exact_ages: FloatArray, years: IntArray) -> FloatArray:
        """m over the year, or band, that starts at each exact age. NaN where the data does not give it.

        A year within a period has that period's rate.
        """
        rates = self.crude_rates()
        starts = [period.first_year for period in self.periods]
        columns = np.maximum(np.searchsorted(starts, years, side="right") - 1, 0)
        in_range = (years >= self.first_year) & (years <= self.last_year)

        def labelled(labels: FloatArray) -> FloatArray:
            rows = np.minimum(np.searchsorted(self.ages, labels), len(self.ages) - 1)
            is_held = (self.ages[rows] == labels) & in_range
            return np.where(is_held, rates[rows, columns], np.nan)

        if self.age_definition != "nearest":
            return labelled(exact_ages)
        # A band or an open group cannot be halved.
        single = self.ages[self._widths == 1][: -1 if self.ends_open else None]
        straddles = np.isin(exact_ages, single) & np.isin(exact_ages + 1, single)
        between = from_birthday(labelled(exact_ages), labelled(exact_ages + 1))
        return np.where(straddles, between, labelled(exact_ages + 0.5))

    def at_single_ages(self, by_row: FloatArray) -> FloatArray:
        """Values for bands, carried to single ages along straight lines through the bands' middles."""
        if self.widths is None or len(by_row) == 1:
            return np.repeat(by_row, self._widths, axis=0)
        below = np.clip(np.searchsorted(self.mid_ages, self.single_ages) - 1, 0, len(by_row) - 2)
        share = (self.single_ages - self.mid_ages[below]) / np.diff(self.mid_ages)[below]
        return (by_row[below].T * (1 - share) + by_row[below + 1].T * share).T

    def within(self, ages: Span | None, years: Span | None) -> "Experience":
        """By default, every year and every age but an open group."""
        top_age = int(self.single_ages[-1])
        if self.ends_open and not (ages and ages.ends_open):
            top_age -= 1
        all_ages = Span(self.first_age, top_age)
        all_years = Span(self.first_year, int(self.years[-1]))
        ages = ages or all_ages
        years = years or all_years
        for name, wanted, held in (("ages", ages, all_ages), ("years", years, all_years)):
            if not held.first <= wanted.first <= wanted.last <= held.last:
                raise out_of_range(
                    f"{name} is {wanted.first}-{wanted.last}, but the data covers {held.first}-{held.last}: "
                    "stay within it"
                )
        if ages.ends_open and not self.ends_open and ages.last == top_age:
            raise out_of_range(
                f"ages ends in {top_age}+, but the data stops at {top_age}: leave out the plus sign"
            )
        edges = [*self.ages.tolist(), int(self.single_ages[-1]) + 1]
        # An open group pools every row from its first age, so it is that age which must start a band.
        last_edge = ages.last if ages.ends_open else ages.last + 1
        if ages.first not in edges or last_edge not in edges:
            raise out_of_range(
                f"ages is {ages.first}-{ages.last}, which splits one of the data's bands: use whole bands"
            )
        start = edges.index(ages.first)
        stop = edges.index(last_edge) + 1 if ages.ends_open else edges.index(last_edge)
        columns = slice(years.first - self.first_year, years.last - self.first_year + 1)

        def cut(grid: FloatArray) -> FloatArray:
            rows = grid[start:stop, columns].copy()
            if ages.ends_open:
                rows[-1] += np.nansum(grid[stop:, columns], axis=0)
            return rows

        widths = self._widths[start:stop].astype(float)
        if ages.ends_open:
            widths[-1] = 1
        return replace(
            self,
            first_age=ages.first,
            first_year=years.first,
            deaths=cut(self.deaths),
            exposures=cut(self.exposures),
            ends_open=ages.ends_open,
            widths=widths if (widths > 1).any() else None,
            year_weights=None if self.year_weights is None else self.year_weights[columns],
        )

    def in_years(self, years: Span) -> "Experience":
        return self.within(Span(self.first_age, int(self.single_ages[-1]), self.ends_open), years)

    def check_fit_for_use(
        self, model: str, takes_bands: bool = False, takes_open_group: bool = False
    ) -> None:
        if self.widths is not None and not takes_bands:
            raise wrong_kind(f"{model} needs single ages: for bands, use LC, LC SVD or CBD")
        if self.ends_open and not takes_open_group:
            raise wrong_kind(
                f"{model} cannot place an open age group on its curve: leave out the plus sign, or use LC"
            )
        counted = 1.0 if self.year_weights is None else self.year_weights
        rows, columns = np.nonzero((self.deaths * counted > 0) & (self.central <= 0))
        if len(rows):
            raise out_of_range(
                f"the data has deaths but no exposure at age {self.ages[rows[0]]} in "
                f"{self.years[columns[0]]}: correct it, or choose ages that leave it out"
            )
        if not (np.where(self.weights > 0, self.deaths, 0) > 0).any():
            raise out_of_range("no deaths are left to fit: check the ages, years and weights")

    @cached_property
    def _widths(self) -> IntArray:
        return (
            np.ones(len(self.deaths), dtype=np.int64) if self.widths is None else self.widths.astype(np.int64)
        )
