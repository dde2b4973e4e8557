"""Alternatives at the oldest ages, from section 10 of the CMI Library user guide."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import ROUNDING, BoolArray, FloatArray, IntArray
from xlmort.core.mortality.mortality import MAX_AGE, MAX_RATING

SCENARIOS = ("scenario 1", "scenario 2", "scenario 3")

# The Library's sheets end in this year.
LIBRARY_LAST_YEAR = 2130

TAPER_FROM = 89
TAPER_TO = 119
_SCENARIO_2_START = 0.65
_SCENARIO_2_STEP = 0.05
# The valuer already follows a life this far, on a table that is rated down.
_OLDEST_AGE_FOLLOWED = MAX_AGE + MAX_RATING


@dataclass(frozen=True)
class TableEnding:
    """1: the table's closing rate improves too. 2: the same, from a gentler end. 3: improvements taper."""

    scenario: int = 0
    limiting_age: int | None = None

    @property
    def tapers_improvements(self) -> bool:
        return self.scenario == 3

    @property
    def is_open(self) -> bool:
        """Whether there is no limiting age, so that lives are followed to the Library's last year."""
        return self.scenario in (1, 2) and self.limiting_age is None

    def last_age(self, usual: int) -> int:
        return _OLDEST_AGE_FOLLOWED if self.is_open else self.limiting_age or usual

    def has_run_off(self, ages: IntArray, times: FloatArray) -> BoolArray:
        """An open ending closes in the Library's last year, but never before the usual oldest age."""
        return self.is_open & (ages >= MAX_AGE) & (times >= LIBRARY_LAST_YEAR - ROUNDING)

    def described(self, last_age: int) -> str:
        if self.is_open:
            return f"q is 1 at {MAX_AGE} or in {LIBRARY_LAST_YEAR}, whichever is later, and at {last_age}"
        return f"q is 1 at {last_age}"

    def beyond_the_table(self, years_on: IntArray, last_rates: FloatArray, span: int) -> FloatArray:
        """Base rates from the table's closing age, which is `span` years short of the limiting age."""
        if self.scenario == 1:
            return np.ones_like(last_rates)
        if self.scenario == 2:
            return np.clip(_SCENARIO_2_START + _SCENARIO_2_STEP * years_on, last_rates, 1)
        return last_rates + (1 - last_rates) * np.minimum((years_on + 1) / (max(span, 0) + 1), 1)


def tapered(ages: IntArray, factors_at_89: FloatArray) -> FloatArray:
    """Scenario 3. The guide's figures show that it is the cumulative factor that tapers."""
    return 1 - (1 - factors_at_89) * np.maximum(TAPER_TO - ages, 0) / (TAPER_TO - TAPER_FROM)
