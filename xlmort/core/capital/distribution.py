"""The distribution of each life's value over a model's scenarios, and where fixed bases fall within it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.sampling import Estimate, estimate, share_below


class Distribution(NamedTuple):
    """Each estimate has a value for every life, as given."""

    mean: Estimate
    deviation: Estimate
    percentiles: list[Estimate]
    places: list[Estimate]  # for each fixed value, the share of scenarios at or below it


def distribution(
    simulated: FloatArray, levels: Sequence[float], fixed_values: Sequence[FloatArray], refits: int | None
) -> Distribution:
    """`simulated` is scenario x life. Under a bootstrap, its scenarios share so many `refits`."""

    def statistics(values: FloatArray) -> FloatArray:
        places = [share_below(values, fixed) for fixed in fixed_values]
        return np.vstack(
            [values.mean(axis=0), values.std(axis=0, ddof=1), np.quantile(values, levels, axis=0), *places]
        )

    figures = estimate(statistics, simulated, refits)
    mean, deviation, *others = map(Estimate, figures.value, figures.error)
    return Distribution(mean, deviation, others[: len(levels)], others[len(levels) :])
