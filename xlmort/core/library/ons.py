"""The ONS's 2004- to 2010-based improvements, rebuilt from the summary tables in section 5 of the guide."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.mortality.conversions import m_from_q, q_from_m
from xlmort.core.mortality.projection import AGES, HORIZON

YEARS_TO_TARGET = 25

_LAST_COHORT_EFFECT = 1960
# The share of the gap to the target that is left after some years, read from the tables' rows for age 22.
_YEARS_ON = (1, 5, 6, 8, 15, 16, 18, YEARS_TO_TARGET)
_GAP_LEFT = {
    "Male": (1, 0.761, 0.704, 0.597, 0.270, 0.231, 0.156, 0),
    "Female": (1, 0.880, 0.852, 0.783, 0.541, 0.506, 0.423, 0),
}
_TARGET_COHORTS = (1902, 1911, 1922, 1931, 1932, 1939, 1941)
_TARGETS = (0.001, 0.01, 0.01, 0.025, 0.025, 0.012, 0.01)
_LAST_COHORT_BELOW_USUAL = 1922
# Just enough to fill in between the ages printed.
_SMOOTHING = 0.01
# Totals are printed to one decimal place, and rates to two.
_WEIGHT_OF_A_TOTAL = 0.1


@dataclass(frozen=True)
class OnsBasis:
    base_year: int
    sex: str
    variant: int = 0  # 1 for high life expectancy, -1 for low

    def improvements(self, initial: FloatArray, ages: IntArray, years: IntArray) -> FloatArray:
        """Yearly falls in m, given those at each age in the first year."""
        from scipy.interpolate import PchipInterpolator

        cohorts = years - ages
        first_year = self.base_year + 1
        # Older generations carry their improvement with them. For later ones it belongs to the age.
        source = np.where(
            cohorts < _LAST_COHORT_EFFECT,
            first_year - cohorts,
            np.minimum(ages, first_year - _LAST_COHORT_EFFECT),
        )
        target = self._target(cohorts)
        # The gap closes along a curve, so straight lines between the years read would leave too much of it.
        curve = PchipInterpolator(_YEARS_ON, _GAP_LEFT[self.sex])
        gap_left: FloatArray = curve(np.minimum(years - self.base_year, YEARS_TO_TARGET))
        return target + (initial[source] - target) * gap_left

    def factors(self, initial: FloatArray, base_rates: FloatArray) -> FloatArray:
        """RF from the base year. A fall in m is a smaller fall in q, so this needs that year's q."""
        falls = self.improvements(initial, AGES[:, None], np.arange(self.base_year + 1, HORIZON + 1))
        central = m_from_q(base_rates)[:, None] * np.cumprod(1 - np.pad(falls, ((0, 0), (1, 0))), axis=1)
        rates = q_from_m(central)
        return rates / rates[:, :1]

    def fit_initial(
        self, ages: IntArray, years: IntArray, rates: FloatArray, totals: FloatArray
    ) -> FloatArray:
        """Smooth first-year rates that best give the printed `rates` (age x year) and `totals`."""
        from scipy.optimize import least_squares

        every_year = self.base_year + 1 + np.arange(YEARS_TO_TARGET)

        def misses(initial: FloatArray) -> FloatArray:
            falls = self.improvements(initial, ages[:, None], every_year)
            total_misses = _WEIGHT_OF_A_TOTAL * (1 - np.prod(1 - falls, axis=1) - totals)
            # Younger ages than those printed are held level. Older ones are replaced below.
            ends = np.concatenate([np.diff(initial[: ages[0] + 1]), np.diff(initial[ages[-1] :])])
            return np.concatenate(
                [
                    (falls[:, years - every_year[0]] - rates).ravel(),
                    total_misses,
                    _SMOOTHING * np.diff(initial, 2),
                    ends,
                ]
            )

        initial: FloatArray = least_squares(misses, np.full(len(AGES), 0.01), method="lm").x
        # Nothing is printed above 92. The rates there run down to the target of the oldest generations.
        oldest = self.base_year + 1 - _TARGET_COHORTS[0]
        top_age = ages[-1]
        oldest_target = self._target(np.array(_TARGET_COHORTS[:1])).item()
        initial[top_age:] = np.interp(AGES[top_age:], (top_age, oldest), (initial[top_age], oldest_target))
        return initial

    def _target(self, cohorts: IntArray) -> FloatArray:
        usual = 0.012 if self.base_year == 2010 else 0.01
        target = np.full(cohorts.shape, usual)
        if self.base_year > 2004:
            least = np.where(cohorts > _LAST_COHORT_BELOW_USUAL, usual, 0.0)
            target = np.maximum(np.interp(cohorts, _TARGET_COHORTS, _TARGETS), least)
        return target + self.variant * usual
