"""Nodes: a few ages and multipliers that stand for all the lives on one basis."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.capital.revaluing.book import Outcome
from xlmort.core.capital.revaluing.survival_weights import Steps, yardstick
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.valuation.batches import batches
from xlmort.core.valuation.survival import Lives

# One parabola serves multipliers up to this ratio apart. Further apart, the lightest lives far outlive the
# heaviest node, whose departure by then is huge.
_WIDEST_RATIO = 1.5
_LIGHTEST_EDGE = 0.05
# Once so few are alive, nothing turns on the change in their survival.
_NEGLIGIBLE = 1e-6


class Shares(NamedTuple):
    """Life x its few nodes. Each life's weights add up to 1."""

    nodes: IntArray
    weights: FloatArray


class Spacing(NamedTuple):
    """Of the nodes by age. A scenario's effect on survival must change smoothly between the edges."""

    edges: Callable[[Lives], FloatArray]
    degree: int
    degree_in_yearly_steps: int

    def for_steps(self, steps_a_year: int) -> "Spacing":
        """Lives that need shorter steps in time also need more nodes."""
        if steps_a_year == 1:
            return self._replace(degree=self.degree_in_yearly_steps)
        return self._replace(edges=lambda lives: _split(self.edges(lives), max(steps_a_year // 4, 1)))


_BIRTHDAYS = np.arange(MAX_AGE + 2.0)
BY_WHOLE_AGES = Spacing(lambda lives: _BIRTHDAYS, degree=2, degree_in_yearly_steps=1)
# A figure also bends at the age of one born on the projection's anniversary. That averages out in a group.
FOR_SINGLE_LIVES = Spacing(
    lambda lives: np.union1d(_BIRTHDAYS, _BIRTHDAYS + lives.times[0] % 1), degree=2, degree_in_yearly_steps=2
)


class Axis(NamedTuple):
    """Polynomials of a degree, end to end, each through the next few knots."""

    knots: FloatArray
    degree: int  # 0 if every value is itself a knot

    @classmethod
    def through(cls, values: FloatArray, edges: FloatArray, degree: int) -> "Axis":
        """With a new polynomial at each of the edges that lies among the values."""
        values = np.unique(values)
        edges = np.unique(np.clip(np.append(edges, values[[0, -1]]), values[0], values[-1]))
        knots = _split(edges, degree)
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

    def straight_shares(self, values: FloatArray, stride: int) -> Shares:
        """Between two knots that are so many apart."""
        places, weights = Axis(self.knots[::stride], min(self.degree, 1)).shares(values)
        return Shares(stride * places, weights)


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
        lightest = max(multipliers.min(), _LIGHTEST_EDGE)
        heaviest = max(multipliers.max(), lightest)
        pieces = math.ceil(math.log(heaviest / lightest, _WIDEST_RATIO) - 1e-6)
        edges = np.geomspace(lightest, heaviest, pieces + 1)[1:-1]
        return cls(
            lives[0][[0]],
            Axis.through(ages, spacing.edges(lives[0]), spacing.degree),
            Axis.through(multipliers, edges, 2),
        )

    def shares(self, lives: Lives) -> Shares:
        by_age = self._ages_as_rates.shares(_as_rates(lives.ages))
        return self._crossed(by_age, self.multipliers.shares(_multipliers(lives)))

    def rough_shares(self, lives: Lives) -> Shares:
        """Among fewer nodes, by straight lines: between edges by age, and between knots by multiplier."""
        by_age = self._ages_as_rates.straight_shares(_as_rates(lives.ages), self.ages.degree or 1)
        return self._crossed(by_age, self.multipliers.straight_shares(_multipliers(lives), 1))

    def departures(self, nodes: IntArray, outcome: Outcome, steps: Steps) -> FloatArray:
        """Step x node x scenario: survival in the scenario less central survival, over its `yardstick`."""
        lives = self._lives(nodes)
        central = lives.survival(steps.times[None])
        units = yardstick(central, steps)
        is_followed = (
            np.isfinite(central) & (units > _NEGLIGIBLE) & (steps.times <= lives.lifetimes[:, None] + 1)
        )
        last_steps = np.maximum(is_followed.sum(axis=1, keepdims=True) - 1, 0)
        found = np.empty(0)
        for some in batches(len(nodes), CHUNK // len(self.multipliers.knots)):
            # Past the last step that a node is followed to, its departure stays as it was.
            reached = np.minimum(np.arange(last_steps[some].max() + 1), last_steps[some])
            departures = outcome(lives[some])(reached / steps.a_year)
            departures -= np.take_along_axis(central[some], reached, axis=1)
            departures /= np.take_along_axis(units[some], reached, axis=1)
            departures[..., reached == 0] = 0.0
            if not found.size:
                found = np.empty((len(steps.times), len(nodes), len(departures)))
            found[: reached.shape[1], some] = departures.T
            found[reached.shape[1] :, some] = departures.T[-1]
        return found

    @property
    def _ages_as_rates(self) -> Axis:
        return self.ages._replace(knots=_as_rates(self.ages.knots))

    def _crossed(self, by_age: Shares, by_multiplier: Shares) -> Shares:
        nodes = by_age.nodes[:, :, None] * len(self.multipliers.knots) + by_multiplier.nodes[:, None]
        weights = by_age.weights[:, :, None] * by_multiplier.weights[:, None]
        return Shares(nodes.reshape(len(nodes), -1), weights.reshape(len(nodes), -1))

    def _lives(self, nodes: IntArray) -> Lives:
        ages, multipliers = np.divmod(nodes, len(self.multipliers.knots))
        own = self.multipliers.knots[multipliers]
        return replace(
            self.example[np.zeros(len(nodes), dtype=np.int64)],
            ages=self.ages.knots[ages],
            multipliers=None if (own == 1).all() else own,
        )


def _as_rates(ages: FloatArray) -> FloatArray:
    """Mortality rises by about a tenth with each year of age, and a departure is straighter on that scale."""
    return np.exp(ages / 10)


def _multipliers(lives: Lives) -> FloatArray:
    return np.ones(len(lives.ages)) if lives.multipliers is None else lives.multipliers


def _split(edges: FloatArray, parts: int) -> FloatArray:
    """With each gap divided into so many equal parts."""
    return np.interp(np.arange((len(edges) - 1) * parts + 1) / parts, np.arange(len(edges)), edges)
