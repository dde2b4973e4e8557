"""A model's forecast when some years' innovations are chosen, as in Lockwood's (2009) Tables 5.24-5.29."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import IntArray
from xlmort.core.errors import listed, out_of_range, quoted, unknown
from xlmort.core.models.model import Forces, Forecast, Model
from xlmort.core.mortality.projection import HORIZON
from xlmort.core.mortality.scenarios.shocks import Innovations, Shocks
from xlmort.core.names import squeeze


class Innovation(NamedTuple):
    series: str
    size: float  # in standard deviations
    year: int | None = None  # None for the first year that is projected


def checked(given: Sequence[Innovation], of: Innovations) -> tuple[Innovation, ...]:
    """In order, each with its year and its series' own spelling."""
    spellings = {squeeze(name): name for name in of.names}
    sizes: dict[tuple[int, int], float] = {}
    for each in given:
        name = spellings.get(squeeze(each.series))
        year = of.first_year if each.year is None else each.year
        if name is None:
            raise unknown(f"the model has no period series {quoted(each.series)}: use {listed(of.names)}")
        if not of.first_year <= year <= HORIZON:
            raise out_of_range(
                f"an innovation is given for {year}: give a year from {of.first_year} to {HORIZON}"
            )
        if (year, of.names.index(name)) in sizes:
            raise out_of_range(f"{name} has two innovations in {year}: give one")
        sizes[year, of.names.index(name)] = each.size
    return tuple(Innovation(of.names[place], size, year) for (year, place), size in sorted(sizes.items()))


def forecast_given(model: Model, given: Sequence[Innovation], shocks: Shocks | None) -> Forecast:
    """In a year that is named, any other series' innovation is zero. Other years keep their `shocks`."""
    innovations = model.innovations
    assert innovations is not None
    steps = HORIZON + 1 - innovations.first_year
    drawn = shocks or Shocks(np.zeros((1, steps, len(innovations.names))), np.zeros((1, HORIZON)))
    for step in range(drawn.period.shape[1]):
        sizes = {each.series: each.size for each in given if each.year == innovations.first_year + step}
        if sizes:
            drawn = drawn.given(step, np.array([sizes.get(name, 0.0) for name in innovations.names]))
    in_scenarios = model.forecast(drawn)
    if shocks:
        return in_scenarios

    def in_the_one_scenario(ages: IntArray, years: IntArray, cohorts: IntArray) -> Forces:
        period, with_cohort = in_scenarios(ages, years, cohorts)
        # As in the central forecast, a force that has fallen to zero is no rate.
        return Forces(*(np.where(force[0] > 0, force[0], np.nan) for force in (period, with_cohort)))

    return in_the_one_scenario
