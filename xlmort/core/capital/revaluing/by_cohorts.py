"""A large book, revalued at a cost of lives + nodes x scenarios.

Each row is valued once, into its `SurvivalWeights`, and those are shared among the `Nodes` around each life.
A scenario then needs only the nodes' survival.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.revaluing.book import Book, Outcome
from xlmort.core.capital.revaluing.node_terms import NodesOfBases, Terms
from xlmort.core.capital.revaluing.nodes import Nodes, Spacing
from xlmort.core.capital.revaluing.revaluation import Method, paid_in_each_year
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.valuation.batches import check_work

# However many nodes there are, they count as no more lives than this towards the limit on work.
_MOST_NODES_COUNTED = 500


class ByCohorts(Method):
    def __init__(self, book: Book, spacing: Spacing, steps_a_year: int) -> None:
        self.book = book
        bases = NodesOfBases(book, spacing, steps_a_year)
        gathered = bases.gathered(book)
        self.may_lack_rates = gathered.may_lack_rates
        self._used: dict[Nodes, IntArray] = {}
        for pair, terms in gathered.terms.items():
            for own, used in zip(pair, (terms.first, terms.second), strict=True):
                if own:
                    self._used[own] = np.union1d(self._used.get(own, used), used)
        needed = max(
            (int(np.flatnonzero(terms.weights.any(axis=0))[-1]) + 1 for terms in gathered.terms.values()),
            default=1,
        )
        self._steps = bases.steps._replace(times=bases.steps.times[:needed])
        # From here on, a node is known by its place among those that are used.
        self._terms = {
            (first, second): terms._replace(
                first=np.searchsorted(self._used[first], terms.first) if first else terms.first,
                second=np.searchsorted(self._used[second], terms.second),
                weights=np.asfortranarray(terms.weights[:, :needed]),
            )
            for (first, second), terms in gathered.terms.items()
        }

    def changes(self, outcome: Outcome) -> FloatArray:
        found = []
        for terms, first, second in self._with_departures(outcome):
            groups, by_step = terms.changes(first, second)
            found.append((groups, np.asarray(sum(by_step))))
        scenarios = found[0][1].shape[1] if found else self._scenarios_in(outcome)
        totals = np.zeros((self.book.group_count, scenarios))
        for groups, changes in found:
            np.add.at(totals, groups, changes)
        return totals.T

    def summed_changes(self, outcome: Outcome) -> FloatArray:
        totals = np.zeros(self.book.group_count)
        for terms, first, second in self._with_departures(outcome):
            totals += np.bincount(terms.groups, terms.summed_changes(first, second), len(totals))
        return totals

    def paid_by_year(self, outcome: Outcome, years: int) -> FloatArray:
        """A change is counted when the life must be alive, so a guarantee's comes at its start."""
        paid = np.tile(self._central_by_year, (self._scenarios_in(outcome), 1))
        for terms, first, second in self._with_departures(outcome):
            for step, change in enumerate(terms.changes(first, second)[1]):
                paid[:, step // self._steps.a_year] += change.sum(axis=0)
        return paid[:, :years]

    def check_work(self, scenarios: int) -> None:
        check_work(min(sum(map(len, self._used.values())), _MOST_NODES_COUNTED), scenarios)

    @cached_property
    def _central_by_year(self) -> FloatArray:
        years = 2 * MAX_AGE
        return np.sum(
            [paid_in_each_year(batch, None, years) for part in self.book.parts for batch in part.batches()],
            axis=0,
        )

    def _scenarios_in(self, outcome: Outcome) -> int:
        return len(outcome(self.book.lives[0][[0]])(np.zeros((1, 1))))

    def _with_departures(self, outcome: Outcome) -> Iterator[tuple[Terms, FloatArray, FloatArray]]:
        """A basis's departures are kept only until their last use, as ratings can make for many bases."""
        known: dict[Nodes | None, FloatArray] = {None: np.ones((len(self._steps.times), 1, 1))}
        pairs = sorted(self._terms, key=lambda pair: list(self._used).index(pair[0] or pair[1]))
        for place, pair in enumerate(pairs):
            for nodes in pair:
                if nodes and nodes not in known:
                    known[nodes] = nodes.departures(self._used[nodes], outcome, self._steps)
            yield self._terms[pair], known[pair[0]], known[pair[1]]
            wanted = {nodes for later in pairs[place + 1 :] for nodes in later}
            known = {nodes: own for nodes, own in known.items() if nodes in wanted}
