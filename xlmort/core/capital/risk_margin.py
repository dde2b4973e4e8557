"""The risk margin: the cost of holding each future year's capital until the book has run off."""

from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.valuation.finance.interest import Interest


class Regime(NamedTuple):
    label: str
    cost_of_capital: float
    taper: float = 1.0  # on each further year's capital
    floor: float = 0.0  # below which the tapering stops

    def costs(self, years: int, risk_free: Interest) -> FloatArray:
        """For each year from 0, the present cost of holding 1 through it, which is paid at its end."""
        starts = np.arange(years, dtype=float)
        return (
            self.cost_of_capital
            * np.maximum(self.taper**starts, self.floor)
            * risk_free.discount(starts + 1)[0]
        )

    def margin(self, capital: FloatArray, risk_free: Interest) -> FloatArray:
        """For each group, from its capital at the start of each year."""
        return self.costs(len(capital), risk_free) @ capital


REGIMES = {
    # Articles 37 and 39 of Regulation (EU) 2015/35, and those as they are amended from 30 January 2027.
    "eu": Regime("EU", 0.06),
    "eu 2027": Regime("EU from 2027", 0.0475, 0.96, 0.5),
    # For life business, from 31 December 2023.
    "uk": Regime("UK", 0.04, 0.9, 0.25),
}


def in_proportion(capital: FloatArray, best_estimates: FloatArray) -> FloatArray:
    """Year x group: the simplification that keeps today's capital in proportion to the best estimate."""
    return best_estimates[:, None] / (best_estimates[0] or 1.0) * capital


def margin_by_duration(
    capital: FloatArray, duration: float, regime: Regime, risk_free: Interest
) -> FloatArray:
    """The simplification from today's capital and the modified duration. It has no taper."""
    return regime.costs(1, risk_free)[0] * duration * capital
