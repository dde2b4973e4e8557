"""A large book, revalued at a cost of lives + nodes x scenarios.

Each row is valued once, into its `SurvivalWeights`, and those are shared among the `Nodes` around each life.
A scenario then needs only the nodes' survival.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, distinct_rows
from xlmort.core.capital.book import Batch, Book, Outcome, Part
from xlmort.core.capital.nodes import BY_WHOLE_AGES, Nodes, Shares, Spacing
from xlmort.core.capital.revaluation import LifeByLife, Revaluation, paid_in_each_year
from xlmort.core.capital.survival_weights import survival_weights
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.runs import in_parallel, stop_if_cancelled
from xlmort.core.valuation.batches import check_work
from xlmort.core.valuation.survival import Lives

LIVES = "lives"
COHORTS = "cohorts"
# Up to this size, a book is valued life by life in some seconds.
SMALL_BOOK = 500

_ROWS_IN_A_PIECE = 4000
_MOST_PIECES = 50


def revaluation_of(book: Book, method: str | None = None, spacing: Spacing = BY_WHOLE_AGES) -> Revaluation:
    """By `LIVES` or by `COHORTS`; by default, whichever suits the book's size."""
    if method == LIVES or (method is None and book.size <= SMALL_BOOK):
        return LifeByLife(book, is_asked_for=method == LIVES)
    return ByCohorts(book, spacing)


# The nodes of two lives whose departures are multiplied together. For one life alone, the first is None.
_Pair = tuple[Nodes | None, Nodes]


class _Terms(NamedTuple):
    """A group's change in value is the sum of weight x departure x departure, over its terms and years."""

    groups: IntArray
    first: IntArray  # nodes
    second: IntArray
    weights: FloatArray  # term x year

    @classmethod
    def shared(cls, groups: IntArray, first: Shares, second: Shares, weights: FloatArray) -> "_Terms":
        """From each row's weights. Equal terms are added up, and the terms come out in order."""
        from scipy.sparse import csr_array

        rows = np.arange(len(groups))[:, None]
        shares = first.weights * second.weights
        is_used = (shares != 0) & weights.any(axis=1, keepdims=True)
        rows, groups, first_nodes, second_nodes = (
            np.broadcast_to(each, shares.shape)[is_used]
            for each in (rows, groups[:, None], first.nodes, second.nodes)
        )
        if not len(rows):
            return cls(groups, first_nodes, second_nodes, weights[:0])
        kept, terms = distinct_rows([groups, first_nodes, second_nodes])
        sharing = csr_array((shares[is_used], (terms, rows)), (len(kept), len(weights)))
        return cls(groups[kept], first_nodes[kept], second_nodes[kept], sharing @ weights)

    @classmethod
    def added(cls, several: list["_Terms"]) -> "_Terms":
        groups, first, second, weights = map(np.concatenate, zip(*several, strict=True))
        return cls.shared(groups, _wholly(first), _wholly(second), weights)

    def changes(self, first: FloatArray, second: FloatArray) -> tuple[IntArray, Iterator[FloatArray]]:
        """The groups of some lines; then, for each year, the change by line and scenario."""
        from scipy.sparse import csr_array

        starts, _ = distinct_rows([self.groups, self.first])
        matrix = csr_array(
            (self.weights[:, 0], self.second, np.append(starts, len(self.groups))),
            (len(starts), second.shape[1]),
        )

        def by_year() -> Iterator[FloatArray]:
            for year in range(len(second)):
                matrix.data = np.ascontiguousarray(self.weights[:, year])
                yield (matrix @ second[year]) * first[year, self.first[starts]]

        return self.groups[starts], by_year()

    def summed_changes(self, first: FloatArray, second: FloatArray) -> FloatArray:
        """For each term. The scenarios are summed first, so a group for each life costs little more."""
        first_nodes, rows = np.unique(self.first, return_inverse=True)
        second_nodes, columns = np.unique(self.second, return_inverse=True)
        totals = np.zeros(len(self.groups))
        for year in range(len(second)):
            own = np.broadcast_to(first[year, first_nodes], (len(first_nodes), second.shape[2]))
            totals += self.weights[:, year] * (own @ second[year, second_nodes].T)[rows, columns]
        return totals


class _Gathered(NamedTuple):
    central: FloatArray
    terms: dict[_Pair, _Terms]

    @classmethod
    def added(cls, several: Iterable["_Gathered"]) -> "_Gathered":
        central: FloatArray = np.zeros(())
        terms: dict[_Pair, list[_Terms]] = {}
        for each in several:
            central = central + each.central
            for pair, own in each.terms.items():
                terms.setdefault(pair, []).extend([own] if len(own.groups) else [])
        return cls(central, {pair: _Terms.added(own) for pair, own in terms.items() if own})


class _NodesOfBases:
    """One set of nodes for each basis, which members and spouses share."""

    def __init__(self, lives: Iterable[Lives], spacing: Spacing) -> None:
        """Every life on a basis has the same date."""
        alike: dict[object, list[Lives]] = {}
        for each in lives:
            alike.setdefault(each.mortality, []).append(each)
        self._nodes = {basis: Nodes.among(own, spacing) for basis, own in alike.items()}
        longest = max(float(each.lifetimes.max()) for own in alike.values() for each in own)
        self.years = max(math.ceil(longest), 0) + 2

    def __getitem__(self, lives: Lives) -> Nodes:
        return self._nodes[lives.mortality]

    def gathered(self, book: Book) -> _Gathered:
        size = max(sum(len(part.lives) for part in book.parts) // _MOST_PIECES, _ROWS_IN_A_PIECE)
        pieces = [
            (part, slice(start, start + size))
            for part in book.parts
            for start in range(0, len(part.lives), size)
        ]

        def of_piece(piece: tuple[Part, slice]) -> _Gathered:
            part, rows = piece
            return _Gathered.added(self._gathered(batch, book.group_count) for batch in part.batches(rows))

        return _Gathered.added(in_parallel(of_piece, pieces, "Valuing each life"))

    def _gathered(self, batch: Batch, group_count: int) -> _Gathered:
        stop_if_cancelled()
        weights = survival_weights(batch, self.years)
        people = batch.people.members
        nobody = _wholly(np.zeros(len(batch.groups), dtype=np.int64))
        found: list[tuple[_Pair, _Terms]] = [
            ((None, self[lives]), _Terms.shared(batch.groups, nobody, self[lives].shares(lives), own))
            for lives, own in zip(people, (weights.first, weights.second), strict=False)
            if own.any()
        ]
        if weights.both.any():
            # This term is of second order, so the nearest nodes serve.
            first, second = (self[lives].nearest(lives) for lives in people)
            found.append(
                ((self[people[0]], self[people[1]]), _Terms.shared(batch.groups, first, second, weights.both))
            )
        terms: dict[_Pair, _Terms] = {}
        for pair, own in found:
            terms[pair] = _Terms.added([terms[pair], own]) if pair in terms else own
        return _Gathered(np.bincount(batch.groups, weights.value, group_count).astype(float), terms)


class ByCohorts(Revaluation):
    def __init__(self, book: Book, spacing: Spacing) -> None:
        self.book = book
        gathered = _NodesOfBases(book.lives, spacing).gathered(book)
        self._central = gathered.central
        self._used: dict[Nodes, IntArray] = {}
        for pair, terms in gathered.terms.items():
            for own, used in zip(pair, (terms.first, terms.second), strict=True):
                if own:
                    self._used[own] = np.union1d(self._used.get(own, used), used)
        self._years = max(
            (int(np.flatnonzero(terms.weights.any(axis=0))[-1]) + 1 for terms in gathered.terms.values()),
            default=1,
        )
        # From here on, a node is known by its place among those that are used.
        self._terms = {
            (first, second): terms._replace(
                first=np.searchsorted(self._used[first], terms.first) if first else terms.first,
                second=np.searchsorted(self._used[second], terms.second),
                weights=np.asfortranarray(terms.weights[:, : self._years]),
            )
            for (first, second), terms in gathered.terms.items()
        }

    @property
    def central(self) -> FloatArray:
        return self._central

    def changes(self, outcome: Outcome) -> FloatArray:
        found = []
        for terms, first, second in self._with_departures(outcome):
            groups, by_year = terms.changes(first, second)
            found.append((groups, np.asarray(sum(by_year))))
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
            for year, change in enumerate(terms.changes(first, second)[1]):
                paid[:, year] += change.sum(axis=0)
        return paid[:, :years]

    def check_work(self, scenarios: int) -> None:
        check_work(min(sum(map(len, self._used.values())), SMALL_BOOK), scenarios)

    @cached_property
    def _central_by_year(self) -> FloatArray:
        years = 2 * MAX_AGE
        return np.sum(
            [paid_in_each_year(batch, None, years) for part in self.book.parts for batch in part.batches()],
            axis=0,
        )

    def _scenarios_in(self, outcome: Outcome) -> int:
        return len(outcome(self.book.lives[0][[0]])(np.zeros((1, 1))))

    def _with_departures(self, outcome: Outcome) -> Iterator[tuple[_Terms, FloatArray, FloatArray]]:
        """A basis's departures are kept only until their last use, as ratings can make for many bases."""
        known: dict[Nodes | None, FloatArray] = {None: np.ones((self._years, 1, 1))}
        pairs = sorted(self._terms, key=lambda pair: list(self._used).index(pair[0] or pair[1]))
        for place, pair in enumerate(pairs):
            for nodes in pair:
                if nodes and nodes not in known:
                    known[nodes] = nodes.departures(self._used[nodes], outcome, self._years)
            yield self._terms[pair], known[pair[0]], known[pair[1]]
            wanted = {nodes for later in pairs[place + 1 :] for nodes in later}
            known = {nodes: own for nodes, own in known.items() if nodes in wanted}


def _wholly(nodes: IntArray) -> Shares:
    return Shares(nodes[:, None], np.ones((len(nodes), 1)))
