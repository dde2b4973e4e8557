"""The one notion of mortality. Tables, bases and fitted models all answer `rates`."""

import datetime as dt
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, any_of, split_years
from xlmort.core.mortality.laws import Force
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear
from xlmort.core.mortality.scenarios.shocks import Innovations, Shocks

# No table, law or model goes beyond this age.
MAX_AGE = 150
MAX_RATING = 50
# The CMI Library ends life here.
LIMITING_AGE = 120
# From this age, published data rests on so few lives that its crude rates can be 0, or far above 1.
FEW_LIVES_FROM = 100


class Mortality(ABC):
    """One-year death rates by whole age and time.

    A rate that is not known is NaN, so that it spoils exactly the values that need it; `why_missing`
    then gives the reason.
    """

    first_age: int
    base_date: dt.date | None
    # A flat addition that every q includes. A life's own multiplier and a scenario both leave it as it is.
    extra: float = 0.0

    @property
    @abstractmethod
    def last_age(self) -> int:
        """The age from which the rate never changes: 1 where life ends, or else not known."""

    @abstractmethod
    def rates(self, ages: IntArray, times: FloatArray, durations: IntArray | None = None) -> FloatArray:
        """q for lives reaching `ages` at `times`, `durations` years after selection (None: ultimate).

        The arguments have one shape. Under shocks, the result has a leading scenario axis too.
        """

    def rates_on_grid(self, ages: IntArray, times: FloatArray) -> FloatArray:
        """Ultimate rates, by age and then time."""
        return self.rates(*np.meshgrid(ages, times, indexing="ij"))

    @abstractmethod
    def why_missing(self, age: int, time: float, duration: int | None) -> str: ...

    @property
    def first_time(self) -> float:
        """The earliest time for which there are rates."""
        return -math.inf

    @property
    def changes_with_time(self) -> bool:
        return self.first_time > -math.inf or self.one_off is not None

    @property
    def one_off(self) -> MultiplierByYear | None:
        """The multipliers for single years that the rates include, each spread over a year of age."""
        return None

    @property
    def select_years(self) -> int:
        return 0

    @property
    def within_year(self) -> str:
        """How the source itself spreads deaths over a year of age."""
        return "law" if self.law else "udd"

    @property
    def law(self) -> Force | None:
        """The force whose shape holds within each year of age, if the rates come from a law."""
        return None

    @property
    def driver(self) -> "Mortality | None":
        """The fitted model whose scenarios this follows, if any."""
        return None

    @property
    def is_partly_fixed(self) -> bool:
        """Whether it is combined from parts, some of which follow no model."""
        return False

    @property
    def innovations(self) -> Innovations | None:
        """What makes the scenarios, or None if there are none."""
        return self.driver.innovations if self.driver else None

    @property
    def is_simulated(self) -> bool:
        """Whether its rates are those of some scenarios."""
        return False

    @cached_property
    def remembered(self) -> dict[Hashable, Any]:
        """For `cohorts` to keep rates in, as a sheet asks for the same ages in cell after cell."""
        return {}

    def following(self, outcome: "Mortality") -> "Mortality":
        """The same mortality, if its driver turned out as `outcome`. Only for mortality with a driver."""
        raise NotImplementedError

    def prepare(self, scenarios: int, seed: int) -> None:  # noqa: B027
        """For a driver: does ahead of time any work that so many scenarios will share."""

    def under(self, shocks: Shocks) -> "Mortality":
        """The same mortality in each scenario. Only for mortality with `innovations`."""
        assert self.driver is not None
        return self.following(self.driver.under(shocks))


def scaled(rates: FloatArray, factors: FloatArray, extra: float = 0.0) -> FloatArray:
    """Capped at 1, and with a closing 1 left alone. So is any flat `extra` that the rates include."""
    products = (rates - extra) * factors + extra if extra else rates * factors
    return np.maximum(np.minimum(products, 1.0), rates == 1)


def between_years(by_year: Callable[[IntArray], FloatArray], times: FloatArray) -> FloatArray:
    """Interpolates geometrically between anniversaries, as section 2 of the CMI guide does."""
    years, part = split_years(times)
    start = by_year(years)
    if not any_of(part):
        return start
    # NaN to the power 0 is 1, so a time on an anniversary does not need the following year.
    return start ** (1 - part) * np.power(by_year(years + 1), part)
