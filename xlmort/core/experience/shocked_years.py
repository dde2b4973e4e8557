"""Expected rates under a one-off shock, for exposure whose calendar year is known.

A valuation spreads a shock over each year of age that straddles 1 January. A study counts deaths by calendar
year, so its expected deaths must take the whole of the shock in that year, and none in the years beside it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.combined import Combined
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear
from xlmort.core.mortality.scenarios.scenario_scaled import ScenarioScaledBasis


def rates_in_own_years(
    basis: Mortality, years: FloatArray, rates_on: Callable[[Mortality, BoolArray], FloatArray]
) -> FloatArray:
    """`rates_on` gives the rates of some rows on a basis."""
    assert basis.one_off is not None
    multipliers = basis.one_off.in_years(years)
    rates = np.empty(len(years))
    for multiplier in np.unique(multipliers):
        chosen = multipliers == multiplier
        rates[chosen] = rates_on(_with_shock(basis, MultiplierByYear.level(float(multiplier))), chosen)
    return rates


def _with_shock(basis: Mortality, shock: MultiplierByYear) -> Mortality:
    """In place of its own, so that it comes at the same step: before any extra, and the cap at 1."""
    if isinstance(basis, Combined):
        return basis.with_each_part(lambda part: _with_shock(part, shock))
    if isinstance(basis, ScenarioScaledBasis):
        return replace(basis, best_estimate=_with_shock(basis.best_estimate, shock))
    assert isinstance(basis, Basis), "only an adjusted basis has a shock of its own"
    if basis.multiplier_by_year:
        return replace(basis, multiplier_by_year=shock)
    return replace(basis, base=_with_shock(basis.base, shock))
