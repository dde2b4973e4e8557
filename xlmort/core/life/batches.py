"""Runs a valuation over many lives and scenarios, each distinct life once and in bounded memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import FloatArray, distinct_rows
from xlmort.core.errors import wrong_kind
from xlmort.core.life.mortality import MAX_AGE
from xlmort.core.life.shocks import CHUNK, Shocks
from xlmort.core.life.survival import Lives

# Called with some lives, and each column of inputs for those lives. Gives a value, or a row, for each.
Valuation = Callable[..., FloatArray]

_NUMBERS_IN_A_BATCH = 250_000


def over_lives(
    valuation: Valuation, lives: Lives, columns: Sequence[FloatArray], cost: int = 1
) -> FloatArray:
    """The valuation for every life, or NaN off the table. `cost` is the numbers it needs a life-year."""
    mortality = lives.mortality
    if len(lives.ages) == 1:
        values = valuation(lives, *columns)
        if mortality.first_age <= lives.ages.item() < mortality.last_age + 1:
            return values
    else:
        first, codes = distinct_rows([lives.ages, lives.times, *columns])
        size = max(_NUMBERS_IN_A_BATCH // (cost * 100), 1)
        parts = [
            valuation(
                replace(lives, ages=lives.ages[rows], times=lives.times[rows]),
                *(column[rows] for column in columns),
            )
            for rows in (first[start : start + size] for start in range(0, len(first), size))
        ]
        values = np.concatenate(parts)[codes]
    values[(lives.ages < mortality.first_age) | (lives.ages >= mortality.last_age + 1)] = np.nan
    return values


def scenarios_for(lives: Lives, scenarios: int, seed: int) -> Iterator[Shocks]:
    """Chunks of shocks that last as long as the lives do."""
    innovations = lives.mortality.innovations
    if innovations is None:
        raise wrong_kind(
            "this basis has no scenarios, as tables, added projections, P-splines and static fits have "
            "none: use "
            'another model fitted to ten years or more, such as "Lockwood CMI"'
        )
    last_year = int(lives.times.max())
    return innovations.draw(scenarios, seed, last_year + MAX_AGE + 2, last_year + 2)


def mean_over_scenarios(
    valuation: Valuation,
    lives: Lives,
    columns: Sequence[FloatArray],
    scenarios: int,
    seed: int,
    cost: int = 1,
) -> FloatArray:
    def total(some: Lives, *inputs: FloatArray) -> FloatArray:
        return valuation(some, *inputs).sum(axis=0)

    totals = np.zeros(len(lives.ages))
    for shocks in scenarios_for(lives, scenarios, seed):
        totals += over_lives(
            total, replace(lives, mortality=lives.mortality.under(shocks)), columns, cost * CHUNK
        )
    return totals / scenarios
