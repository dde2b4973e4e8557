"""Lives, and the rates that they will meet. Every valuation is built on their survival."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import (
    ROUNDING,
    BoolArray,
    FloatArray,
    IntArray,
    PerLife,
    any_of,
    distinct_rows,
    rounded,
    split_year,
    split_years,
)
from xlmort.core.mortality.cohorts import Cohort, cohort_rates
from xlmort.core.mortality.mortality import MAX_AGE, Mortality, scaled
from xlmort.core.mortality.scenarios.shocks import Shocks
from xlmort.core.valuation.life_tables import LifeTables, Selection
from xlmort.core.valuation.part_years import BY_LAW, UNIFORM, LawYears, force_within_year

# With fewer lives than this in each cohort, looking up the cohorts' rates saves nothing.
_LIVES_WORTH_A_COHORT = 8


class Conventions(NamedTuple):
    view: str = "cohort"  # or "period": every rate is taken at the valuation date
    decimals: int | None = None  # to which q is rounded
    fractional: str | None = None  # as asked for: `Lives.part_years` gives the one that applies
    since_selection: float | None = None  # years at the valuation date; None for ultimate rates


class Path(NamedTuple):
    """Life x year of age: where each life stands at its last birthday, and at each one to come."""

    ages: IntArray
    times: FloatArray
    durations: IntArray | None  # whole years since selection, as they are by the end of that year of age


@dataclass(frozen=True, eq=False)
class Lives(PerLife):
    """Lives of exact ages at given times, on one mortality."""

    mortality: Mortality
    ages: FloatArray
    times: FloatArray  # on the mortality's own calendar: see `mortality.dates`
    conventions: Conventions = Conventions()  # noqa: RUF009
    # Each life's own share of the rates, and its extra improvement a year from now on.
    multipliers: FloatArray | None = None
    trends: FloatArray | None = None
    # Where `mortality` is one outcome of this, the rest of the current year of age takes the whole of this
    # year's departure from it. Otherwise the last birthday, which is in a known year, dilutes the risk.
    expected: Mortality | None = None
    # A stress multiplies the whole of q, whereas a life's own multiplier leaves a flat extra as it is.
    stresses: FloatArray | None = None

    @property
    def members(self) -> tuple["Lives", ...]:
        return (self,)

    @property
    def lifetimes(self) -> FloatArray:
        """Years from now to the end of the table."""
        return self.mortality.last_age + 1 - self.ages

    @property
    def are_off_the_table(self) -> BoolArray:
        return (self.ages < self.mortality.first_age) | (self.ages >= self.mortality.last_age + 1)

    @property
    def since_birthday(self) -> FloatArray:
        """As a column."""
        if len(self.ages) == 1:
            return np.array([[split_year(self.ages.item())[1]]])
        return split_years(self.ages)[1][:, None]

    @property
    def part_years(self) -> str:
        """How deaths are spread over a year of age. Unless asked otherwise, by any law, or else uniformly."""
        if self.conventions.fractional is None or self.conventions.fractional == BY_LAW:
            return BY_LAW if self.mortality.law else UNIFORM
        return self.conventions.fractional

    @property
    def yearly_steps(self) -> list[FloatArray]:
        """The times from now on whose anniversaries the rate changes: birth, and any selection."""
        if self.conventions.since_selection is None:
            return [-self.ages]
        return [-self.ages, np.full(len(self.ages), -self.conventions.since_selection)]

    def scaled(self, factors: FloatArray | float) -> "Lives":
        """With each life's rates multiplied."""
        so_far = np.ones(len(self.ages)) if self.stresses is None else self.stresses
        return replace(self, stresses=so_far * factors)

    def under(self, shocks: Shocks) -> "Lives":
        """In each of some scenarios."""
        return replace(self, mortality=self.mortality.under(shocks))

    def survival(self, terms: FloatArray) -> FloatArray:
        """The probability that each life (rows) survives each of its terms (columns)."""
        years = math.inf if len(self.ages) == 1 else terms.max()
        return self.tables(years).survival(self.since_birthday, terms)

    def rates_in_force(self, terms: FloatArray) -> FloatArray:
        """The q that holds just after each term."""
        return self.tables(terms.max()).rates_in_force(self.since_birthday, terms)

    def force(self) -> FloatArray:
        """The force of mortality now, under the assumption for part years."""
        rates = self.rates_in_force(np.zeros((1, 1)))
        assumption = self._assumption(1)
        if isinstance(assumption, LawYears):
            return assumption.force(rates, self.since_birthday)[..., 0]
        return force_within_year(rates, self.since_birthday, assumption)[..., 0]

    def tables(self, years: float = math.inf) -> LifeTables:
        return self.tables_of(self.rates(years), self._selection(years))

    def tables_of(self, rates: FloatArray, selection: Selection | None = None) -> LifeTables:
        """From any rates along `path`."""
        return LifeTables(rates, self._assumption(rates.shape[-1]), selection)

    def rates(self, years: float = math.inf) -> FloatArray:
        """q along `path`: [scenario x] life x year of age."""
        rates = self._rates_by_cohort(years)
        if rates is not None:
            return self._adjusted(rates)
        if self.multipliers is None or not self.mortality.is_simulated:
            return self._rates_along(self.path(years))
        # Scenarios are costly, so lives who differ only in their multiplier share them.
        first, codes = distinct_rows([self.ages, self.times])
        alike = self[first]
        return self._adjusted(alike._unadjusted_rates(alike.path(years)).take(codes, axis=-2))

    def path(self, years: float = math.inf) -> Path:
        whole, part = split_years(self.ages)
        steps = np.arange(self._columns(years, whole.min()))
        ages = whole[:, None] + steps
        if self.conventions.view == "period":
            times = np.broadcast_to(self.times[:, None], ages.shape)
        else:
            times = (self.times - part)[:, None] + steps
            # A last birthday just before the projection starts takes the projection's first rates.
            times[:, 0] = np.maximum(times[:, 0], np.minimum(self.times, self.mortality.first_time))
        if self.conventions.since_selection is None:
            return Path(ages, times, None)
        selected_at, _ = split_years(self.ages - self.conventions.since_selection)
        return Path(ages, times, ages - selected_at[:, None])

    @property
    def lacks_rates(self) -> bool:
        """Whether any life could outlive what is known of it."""
        to_the_end = np.maximum(self.lifetimes, 0)[:, None] + 1
        return bool(self.are_off_the_table.any() or np.isnan(self.survival(to_the_end)).any())

    def why_missing(self) -> str:
        """Why a value for the first life is not a number."""
        age = self.ages[0]
        if age + ROUNDING < (first_age := self.mortality.first_age):
            return f"age is {age:g}, below the basis's first age of {first_age}: use one that starts younger"
        ends_now = self.rates(0)[0, 0] == 1
        if ends_now and age >= (last_age := self.mortality.last_age) + 1:
            return f"age is {age:g}, past the basis's last age of {last_age}: check the age"
        for path in () if ends_now else filter(None, (self.path(), self._path_before_anniversaries())):
            for step in np.flatnonzero(np.isnan(self._rates_along(path)[0]))[:1]:
                duration = None if path.durations is None else int(path.durations[0, step])
                return self.mortality.why_missing(
                    int(path.ages[0, step]), float(path.times[0, step]), duration
                )
        return f"age is {age:g}, where q is 1 and the force has no finite value: use fractional=udd"

    def _assumption(self, years_of_age: int) -> str | LawYears:
        law = self.mortality.law
        if law is None or self.part_years != BY_LAW:
            return self.part_years
        ages = split_years(self.ages)[0][:, None] + np.arange(years_of_age, dtype=float)
        return LawYears(law, np.minimum(ages, MAX_AGE))

    def _columns(self, years: float, youngest: int) -> int:
        """Enough for that many years. At most, the last lies past the table's end."""
        return int(min(years + 1, max(self.mortality.last_age + 1 - youngest, 0))) + 1

    def _rates_along(self, path: Path) -> FloatArray:
        return self._adjusted(self._unadjusted_rates(path))

    def _unadjusted_rates(self, path: Path) -> FloatArray:
        rates = self.mortality.rates(*path)
        if self.expected and self.expected is not self.mortality and any_of(self.since_birthday):
            age = path.ages[:, :1]
            now = self.times[:, None]
            extra = self.expected.extra
            departure = (self.mortality.rates(age, now) - extra) / (self.expected.rates(age, now) - extra)
            rates[..., :1] = scaled(self.expected.rates(age, path.times[:, :1]), departure, extra)
        return rates

    def _with_one_off_from_now(self, rates: FloatArray) -> FloatArray:
        """The current year of age takes the share of a shock that is still to come, and none that is past."""
        one_off = self.mortality.one_off
        if one_off is None or self.conventions.view == "period" or not any_of(self.since_birthday):
            return rates
        base_date = self.mortality.base_date
        to_come = one_off.mean(self.times[:, None], base_date, 1 - self.since_birthday)
        included = one_off.mean(self.path(0).times[:, :1], base_date)
        first = scaled(rates[..., :1], to_come / included, self.mortality.extra)
        return np.concatenate([first, rates[..., 1:]], axis=-1)

    def _adjusted(self, rates: FloatArray) -> FloatArray:
        rates = self._with_one_off_from_now(rates)
        if self.multipliers is not None:
            rates = scaled(rates, self.multipliers[:, None], self.mortality.extra)
        if self.stresses is not None:
            rates = scaled(rates, self.stresses[:, None])
        if self.trends is not None:
            years_ahead = np.maximum(self.path(rates.shape[-1] - 2).times - self.times[:, None], 0)
            rates = scaled(rates, (1 - self.trends[:, None]) ** years_ahead)
        return rates if self.conventions.decimals is None else rounded(rates, self.conventions.decimals)

    def _rates_by_cohort(self, years: float) -> FloatArray | None:
        """The same as the mortality's rates along `path`, but sooner; or None where that cannot be done."""
        if self.expected or self.mortality.is_simulated or self.conventions.since_selection is not None:
            return None
        is_period = self.conventions.view == "period"
        if len(self.ages) == 1:
            age, part = split_year(self.ages.item())
            birthday = self.times.item() - (0.0 if is_period else part)
            year, fraction = split_year(birthday)
            if birthday < self.mortality.first_time:
                return None
            found = cohort_rates(self.mortality, Cohort(age, year, is_period))
            return found.at(fraction, self._columns(years, age))
        ages, parts = split_years(self.ages)
        birthdays = self.times if is_period else self.times - parts
        calendar_years, fractions = split_years(birthdays)
        first, codes = distinct_rows([ages, calendar_years])
        if len(ages) < _LIVES_WORTH_A_COHORT * len(first) or birthdays.min() < self.mortality.first_time:
            return None
        rates = np.empty((len(ages), self._columns(years, ages.min())))
        for code, row in enumerate(first.tolist()):
            found = cohort_rates(self.mortality, Cohort(int(ages[row]), int(calendar_years[row]), is_period))
            own = found.at(fractions[codes == code, None], rates.shape[1])
            if own is None or len(first) == 1:
                return own
            rates[codes == code] = own
        return rates

    def _selection(self, years: float) -> Selection | None:
        path = self._path_before_anniversaries(years)
        return path and Selection(self._anniversary_of_selection, self._rates_along(path))

    @property
    def _anniversary_of_selection(self) -> FloatArray:
        """As a column: the part of a year after each birthday at which it falls."""
        return split_years(self.ages - (self.conventions.since_selection or 0.0))[1][:, None]

    def _path_before_anniversaries(self, years: float = math.inf) -> Path | None:
        """A select duration runs from selection, so from a birthday to its anniversary it is one less."""
        if self.conventions.since_selection is None or not self.mortality.select_years:
            return None
        anniversary = self._anniversary_of_selection
        if not any_of(anniversary):
            return None
        path = self.path(years)
        assert path.durations is not None
        is_ahead = np.repeat(anniversary > 0, path.ages.shape[1], axis=1)
        is_ahead[:, :1] = anniversary > self.since_birthday + ROUNDING
        return path._replace(durations=path.durations - is_ahead)
