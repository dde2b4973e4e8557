"""A fund that earns interest and pays a portfolio's benefits, as in Lockwood's Figures 5.25-5.27."""

import math

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.ica import Ica
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.runs import in_parallel
from xlmort.core.valuation.finance.interest import Interest

_LAST_AGE_SHOWN = 120


def fund_paths(ica: Ica, fund: float, interest: Interest) -> FloatArray:
    """Scenario x year: the fund at the start of each year, before that year's payments."""
    years = max(
        max(math.ceil(min(lives.mortality.last_age + 1, _LAST_AGE_SHOWN) - lives.ages.min()), 1)
        for lives in ica.book.book.lives
    )
    ica.book.check_work(ica.scenarios)

    def paid_by_year(first: int) -> FloatArray:
        outcome = ica.trends.under(ica.trends.draws(first, ica.scenarios, ica.seed))
        return ica.book.paid_by_year(outcome, years)

    paid = np.vstack(in_parallel(paid_by_year, range(0, ica.scenarios, CHUNK), "Running off"))
    paid_before = np.pad(paid.cumsum(axis=1), ((0, 0), (1, 0)))
    return (fund - paid_before) / interest.discount(np.arange(years + 1.0))
