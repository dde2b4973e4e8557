"""Nodes: a few ages and multipliers that stand for all the lives on one basis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.revaluing.book import Outcome
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.runs import stop_if_cancelled
from xlmort.core.valuation.batches import batches
from xlmort.core.valuation.survival import Lives

# One parabola serves up to the first of these. Heavier multipliers meet the cap on q, and need closer nodes.
_MULTIPLIER_EDGES = 1.5 * 1.3 ** np.arange(30)
# Once so few are alive, nothing turns on the change in their survival.
_NEGLIGIBLE = 1e-9


class Shares(NamedTuple):
    """Life x its few nodes. Each life's weights add up to 1."""

    nodes: IntArray
    weights: FloatArray


class Spacing(NamedTuple):
    """Of the nodes by age. A scenario's effect on survival must change smoothly between the edges."""

    edges: Callable[[Lives], FloatArray]
    degree: int


BY_WHOLE_AGES = Spacing(lambda lives: np.arange(MAX_AGE + 2.0), degree=2)


class Axis(NamedTuple):
    """Polynomials of a degree, end to end, each through the next few knots."""

    knots: FloatArray
    degree: int  # 0 if every value is itself a knot

    @classmethod
    def through(cls, values: FloatArray, edges: FloatArray, degree: int) -> "Axis":
        """With a new polynomial at each of the edges that lies among the values."""
        values = np.unique(values)
        edges = np.unique(np.clip(np.append(edges, values[[0, -1]]), values[0], values[-1]))
        knots = np.interp(np.arange((len(edges) - 1) * degree + 1) / degree, np.arange(len(edges)), edges)
        return cls(values, 0) if len(values) <= len(knots) else cls(knots, degree)

    def shares(self, values: FloatArray) -> Shares:
        """Lagrange's."""
        if not self.degree:
            return Shares(np.searchsorted(self.knots, values)[:, None], np.ones((len(values), 1)))
        piece = np.searchsorted(self.knots[self.degree : -1 : self.degree], values, side="right")
        places = self.degree * piece[:, None] + np.arange(self.degree + 1)
        knots = self.knots[places]
        weights = np.ones(places.shape)
        for step in range(1, self.degree + 1):
            others = np.roll(knots, step, axis=1)
            weights *= (values[:, None] - others) / (knots - others)
        return Shares(places, weights)


@dataclass(frozen=True, eq=False)
class Nodes:
    """Numbered by age, and within each age by multiplier."""

    example: Lives  # one life, for the basis, the date and the conventions
    ages: Axis
    multipliers: Axis

    @classmethod
    def among(cls, lives: Sequence[Lives], spacing: Spacing) -> "Nodes":
        """For lives who differ only in age and multiplier."""
        ages = np.concatenate([each.ages for each in lives])
        multipliers = np.concatenate([_multipliers(each) for each in lives])
        return cls(
            lives[0][[0]],
            Axis.through(ages, spacing.edges(lives[0]), spacing.degree),
            Axis.through(multipliers, _MULTIPLIER_EDGES, 2),
        )

    def shares(self, lives: Lives) -> Shares:
        by_age = self.ages.shares(lives.ages)
        by_multiplier = self.multipliers.shares(_multipliers(lives))
        nodes = by_age.nodes[:, :, None] * len(self.multipliers.knots) + by_multiplier.nodes[:, None]
        weights = by_age.weights[:, :, None] * by_multiplier.weights[:, None]
        return Shares(nodes.reshape(len(nodes), -1), weights.reshape(len(nodes), -1))

    def nearest(self, lives: Lives) -> Shares:
        """A rougher stand-in: one node, whose departure is taken to be in proportion to the multiplier."""
        by_age = self.ages.shares(lives.ages)
        ends = slice(None, None, self.ages.degree or 1)
        ages = np.take_along_axis(
            by_age.nodes[:, ends], by_age.weights[:, ends].argmax(axis=1)[:, None], axis=1
        )
        own = _multipliers(lives)
        middles = self.multipliers.shares(own).nodes[:, [self.multipliers.degree // 2]]
        at_node = self.multipliers.knots[middles]
        return Shares(
            ages * len(self.multipliers.knots) + middles, own[:, None] / np.where(at_node > 0, at_node, 1.0)
        )

    def departures(self, nodes: IntArray, outcome: Outcome, years: int) -> FloatArray:
        """Year x node x scenario: survival in the scenario over central survival, less 1."""
        lives = self._lives(nodes)
        central = lives.survival(np.arange(years, dtype=float)[None])
        # Past the last year that a node can reach, its departure stays as it was.
        last_years = np.maximum((central > _NEGLIGIBLE).sum(axis=1, keepdims=True) - 1, 0)
        found = np.empty(0)
        for some in batches(len(nodes), CHUNK // len(self.multipliers.knots)):
            stop_if_cancelled()
            reached = np.minimum(np.arange(last_years[some].max() + 1), last_years[some])
            ratios = outcome(lives[some])(reached.astype(float))
            ratios /= np.take_along_axis(central[some], reached, axis=1)
            ratios[..., reached == 0] = 1.0
            ratios -= 1
            if not found.size:
                found = np.empty((years, len(nodes), len(ratios)))
            found[: reached.shape[1], some] = ratios.T
            found[reached.shape[1] :, some] = ratios.T[-1]
        return found

    def _lives(self, nodes: IntArray) -> Lives:
        ages, multipliers = np.divmod(nodes, len(self.multipliers.knots))
        own = self.multipliers.knots[multipliers]
        return replace(
            self.example[np.zeros(len(nodes), dtype=np.int64)],
            ages=self.ages.knots[ages],
            multipliers=None if (own == 1).all() else own,
        )


def _multipliers(lives: Lives) -> FloatArray:
    return np.ones(len(lives.ages)) if lives.multipliers is None else lives.multipliers
