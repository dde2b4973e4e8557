"""One kind of contract on many lives: as a whole, or life by life."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, arrays_in, distinct_rows
from xlmort.core.capital.revaluing.book import Book, Part
from xlmort.core.capital.revaluing.methods import revaluation_of
from xlmort.core.capital.revaluing.nodes import FOR_SINGLE_LIVES
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.valuation.batches import MAX_SIMULATED, over_lives
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Contract
from xlmort.core.valuation.statuses import People
from xlmort.core.valuation.valuer import present_value

_MOST_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class Portfolio:
    """Each array has a value for every life or couple."""

    people: People
    contract: Contract
    interest: Interest
    amounts: FloatArray
    method: str | None = None  # of revaluing it: see `revaluation_of`

    @cached_property
    def values(self) -> FloatArray:
        """Of one unit on each life, on its own mortality."""
        cost = self.contract.cost(self.people, self.interest)
        return over_lives(present_value, self.people, [self.contract, self.interest], cost)

    @cached_property
    def together(self) -> Revaluation:
        """All the amounts, as one group. It has the same nodes as each life alone, so that the two add up."""
        groups = np.zeros(len(self.amounts), dtype=np.int64)
        part = Part.of(self.people, self.contract, self.interest, self.amounts[:, None], groups)
        return revaluation_of(
            Book([part], 1), lambda: (self.values @ self.amounts)[None], self.method, FOR_SINGLE_LIVES
        )

    def for_each_life(self, figures: Callable[[Revaluation], FloatArray], scenarios: int = 1) -> FloatArray:
        """For one unit on each.

        `figures` gives its groups along its last axis, and may keep their scenarios.
        """
        first, codes = distinct_rows(arrays_in(self.people, self.contract, self.interest))
        size = min(max(MAX_SIMULATED // scenarios, 1), _MOST_AT_ONCE)
        found = [figures(self._one_by_one(lives)) for lives in np.split(first, range(size, len(first), size))]
        return np.concatenate(found, axis=-1)[..., codes]

    def _one_by_one(self, lives: IntArray) -> Revaluation:
        units = np.ones((len(lives), 1))
        part = Part(self.people, self.contract, self.interest, lives, units, np.arange(len(lives)))
        return revaluation_of(
            Book([part], len(lives)), lambda: self.values[lives], self.method, FOR_SINGLE_LIVES
        )
