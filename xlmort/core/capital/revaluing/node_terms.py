"""A book's `SurvivalWeights`, shared among the nodes around each life and added up by group."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, distinct_rows
from xlmort.core.capital.revaluing.book import Book, Part
from xlmort.core.capital.revaluing.nodes import Nodes, Shares, Spacing
from xlmort.core.capital.revaluing.survival_weights import Steps, SurvivalWeights, survival_weights
from xlmort.core.runs import in_parallel
from xlmort.core.valuation.survival import Lives

_ROWS_IN_A_PIECE = 4000
_MOST_PIECES = 50

# The nodes of two lives whose departures are multiplied together. For one life alone, the first is None.
Pair = tuple[Nodes | None, Nodes]


class Terms(NamedTuple):
    """A group's change in value is the sum of weight x departure x departure, over its terms and steps."""

    groups: IntArray
    first: IntArray  # nodes
    second: IntArray
    weights: FloatArray  # term x step

    @classmethod
    def shared(cls, groups: IntArray, first: Shares, second: Shares, weights: FloatArray) -> "Terms":
        """From each row's weights. Equal terms are added up, and the terms come out in order."""
        from scipy.sparse import csr_array

        # Row x the first life's node x the second's.
        shares = first.weights[:, :, None] * second.weights[:, None]
        is_used = (shares != 0) & np.reshape(weights.any(axis=1), (-1, 1, 1))
        rows, of_first, of_second = np.nonzero(is_used)
        groups = groups[rows]
        first_nodes = first.nodes[rows, of_first]
        second_nodes = second.nodes[rows, of_second]
        if not len(rows):
            return cls(groups, first_nodes, second_nodes, weights[:0])
        kept, terms = distinct_rows([groups, first_nodes, second_nodes])
        sharing = csr_array((shares[is_used], (terms, rows)), (len(kept), len(weights)))
        return cls(groups[kept], first_nodes[kept], second_nodes[kept], sharing @ weights)

    @classmethod
    def added(cls, several: list["Terms"]) -> "Terms":
        groups, first, second, weights = map(np.concatenate, zip(*several, strict=True))
        return cls.shared(groups, _wholly(first), _wholly(second), weights)

    def changes(self, first: FloatArray, second: FloatArray) -> tuple[IntArray, Iterator[FloatArray]]:
        """The groups of some lines; then, for each step, the change by line and scenario."""
        from scipy.sparse import csr_array

        starts, _ = distinct_rows([self.groups, self.first])
        matrix = csr_array(
            (self.weights[:, 0], self.second, np.append(starts, len(self.groups))),
            (len(starts), second.shape[1]),
        )

        def by_step() -> Iterator[FloatArray]:
            for step in range(len(second)):
                matrix.data = np.ascontiguousarray(self.weights[:, step])
                yield (matrix @ second[step]) * first[step, self.first[starts]]

        return self.groups[starts], by_step()

    def summed_changes(self, first: FloatArray, second: FloatArray) -> FloatArray:
        """For each term. The scenarios are summed first, so a group for each life costs little more."""
        first_nodes, rows = np.unique(self.first, return_inverse=True)
        second_nodes, columns = np.unique(self.second, return_inverse=True)
        totals = np.zeros(len(self.groups))
        for step in range(len(second)):
            own = np.broadcast_to(first[step, first_nodes], (len(first_nodes), second.shape[2]))
            totals += self.weights[:, step] * (own @ second[step, second_nodes].T)[rows, columns]
        return totals


class Gathered(NamedTuple):
    may_lack_rates: bool
    terms: dict[Pair, Terms]

    @classmethod
    def added(cls, several: Iterable["Gathered"]) -> "Gathered":
        may_lack_rates = False
        terms: dict[Pair, list[Terms]] = {}
        for each in several:
            may_lack_rates |= each.may_lack_rates
            for pair, own in each.terms.items():
                terms.setdefault(pair, []).extend([own] if len(own.groups) else [])
        return cls(may_lack_rates, {pair: Terms.added(own) for pair, own in terms.items() if own})


class NodesOfBases:
    """One set of nodes for each basis, which members and spouses share."""

    def __init__(self, book: Book, spacing: Spacing, steps_a_year: int) -> None:
        """Every life on a basis has the same date."""
        alike: dict[object, list[Lives]] = {}
        for each in book.lives:
            alike.setdefault(each.mortality, []).append(each)
        self._nodes = {basis: Nodes.among(own, spacing) for basis, own in alike.items()}
        longest = max(float(part.horizons.max()) for part in book.parts)
        self.steps = Steps(
            np.arange((max(math.ceil(longest), 0) + 2) * steps_a_year) / steps_a_year, steps_a_year
        )

    def __getitem__(self, lives: Lives) -> Nodes:
        return self._nodes[lives.mortality]

    def gathered(self, book: Book) -> Gathered:
        size = max(sum(len(part.lives) for part in book.parts) // _MOST_PIECES, _ROWS_IN_A_PIECE)
        pieces = [
            (part, slice(start, start + size))
            for part in book.parts
            for start in range(0, len(part.lives), size)
        ]

        return Gathered.added(in_parallel(lambda piece: self._gathered(*piece), pieces, "Valuing each life"))

    def _gathered(self, part: Part, rows: slice) -> Gathered:
        by_batch = [survival_weights(batch, self.steps) for batch in part.batches(rows)]
        weights = SurvivalWeights(*map(np.concatenate, zip(*by_batch, strict=True)))
        people = part.people[part.lives[rows]].members
        groups = part.groups[rows]
        nobody = _wholly(np.zeros(len(groups), dtype=np.int64))
        found: list[tuple[Pair, Terms]] = [
            ((None, self[lives]), Terms.shared(groups, nobody, self[lives].shares(lives), own))
            for lives, own in zip(people, (weights.first, weights.second), strict=False)
            if own.any()
        ]
        if weights.both.any():
            # This term is of second order, so fewer nodes serve.
            first, second = (self[lives].rough_shares(lives) for lives in people)
            found.append(
                ((self[people[0]], self[people[1]]), Terms.shared(groups, first, second, weights.both))
            )
        terms: dict[Pair, Terms] = {}
        for pair, own in found:
            terms[pair] = Terms.added([terms[pair], own]) if pair in terms else own
        return Gathered(bool(weights.may_lack_rates.any()), terms)


def _wholly(nodes: IntArray) -> Shares:
    return Shares(nodes[:, None], np.ones((len(nodes), 1)))
