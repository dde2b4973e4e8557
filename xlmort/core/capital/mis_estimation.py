"""Mis-estimation: the risk that today's rates, estimated from the user's own deaths, are wrong.

Parameters are drawn from the normal distribution that their covariance gives, and everyone is revalued, as in
Richards (2016). Each graduation, and the rating factors, are independent of the others.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, distinct_rows
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.sampling import above_the_mean, root_of, shares_by_covariance
from xlmort.core.experience.factors import RatingFactors
from xlmort.core.experience.graduation.graduated import GraduatedTable, Graduation
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.combined import Combined
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.mortality.scenarios.stacked import Stacked
from xlmort.core.pensions.scheme import Scheme
from xlmort.core.runs import in_parallel
from xlmort.core.valuation.statuses import SurvivalCurve
from xlmort.core.valuation.survival import Lives

_STREAM = 105
# A value is nearly straight in the logarithm of a multiplier. A parabola is put through this far each way.
_DEVIATIONS = 2.5
_DRAWS_FOR_A_PARAMETER = 4


class Rated(NamedTuple):
    """Rating factors, and for each factor, each row's place among its levels."""

    factors: RatingFactors
    levels: list[IntArray]


@dataclass(frozen=True, eq=False)
class MisEstimation:
    scheme: Scheme
    rated: Rated | None

    @cached_property
    def graduations(self) -> list[Graduation]:
        bases = (lives.mortality for each in self.scheme.sections for lives in each.members.people_paid)
        return list(dict.fromkeys(each for basis in bases for each in _graduations_in(basis)))

    @property
    def exists(self) -> bool:
        return bool(self.rated or self.graduations)

    @property
    def covers_every_member(self) -> bool:
        bases = (each.members.couples.first.mortality for each in self.scheme.sections)
        return bool(self.rated) or all(any(_graduations_in(basis)) for basis in bases)

    def variates(self, draws: int, seed: int) -> FloatArray:
        """Draw x parameter: standard normal, in antithetic pairs."""
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, _STREAM)))
        halves = random.standard_normal(((draws + 1) // 2, self._parameters))
        return np.stack([halves, -halves], axis=1).reshape(-1, self._parameters)[:draws]

    def changes(self, book: Callable[[], Revaluation], groups: IntArray, variates: FloatArray) -> FloatArray:
        """Draw x group. `book` gives the scheme in those groups, and is called only if it is needed."""
        own = np.hsplit(variates, np.cumsum([len(each) for each in self._covariances])[:-1])
        errors = [each @ root_of(covariance) for each, covariance in zip(own, self._covariances, strict=True)]
        changes = np.zeros((len(variates), groups.max() + 1))
        if self.rated:
            changes += self._of_factors(self.rated, errors.pop(), groups)
        if self.graduations:
            changes += book().checked(self._of_graduations(book(), errors))
        return changes

    def allocated_capital(
        self, book: Callable[[], Revaluation], groups: IntArray, confidence: float, draws: int, seed: int
    ) -> FloatArray:
        """The percentile less the mean.

        The linear part's percentile is known, so its miss in this sample measures the sample's luck.
        """
        variates = self.variates(max(draws, _DRAWS_FOR_A_PARAMETER * self._parameters), seed)
        changes = self.changes(book, groups, variates)
        total = changes.sum(axis=1)
        slopes = np.linalg.lstsq(variates, total - total.mean(), rcond=None)[0]
        luck = above_the_mean(variates @ slopes, confidence) - NormalDist().inv_cdf(
            confidence
        ) * np.linalg.norm(slopes)
        return (above_the_mean(total, confidence) - luck) * shares_by_covariance(changes)

    @property
    def _covariances(self) -> list[FloatArray]:
        of_factors = [self.rated.factors.covariance] if self.rated else []
        return [each.estimate.covariance for each in self.graduations] + of_factors

    @property
    def _parameters(self) -> int:
        return sum(map(len, self._covariances))

    def _of_graduations(self, book: Revaluation, errors: list[FloatArray]) -> FloatArray:
        book.check_work(len(errors[0]))

        def changes(first: int) -> FloatArray:
            @cache
            def drawn(graduation: Graduation) -> Mortality:
                own = errors[self.graduations.index(graduation)][first : first + CHUNK]
                parameters = graduation.estimate.parameters + own
                return Stacked(graduation.table(), [graduation.table(each) for each in parameters])

            draws = np.ones((len(errors[0][first : first + CHUNK]), 1, 1))
            redrawn = cache(lambda basis: _with_tables(basis, drawn))

            def outcome(lives: Lives) -> SurvivalCurve:
                """A basis with no graduation is the same in every draw."""
                survival = replace(lives, mortality=redrawn(lives.mortality)).survival
                return lambda terms: survival(terms) * draws

            return book.changes(outcome)

        return np.vstack(in_parallel(changes, range(0, len(errors[0]), CHUNK), "Drawing graduations"))

    def _of_factors(self, rated: Rated, errors: FloatArray, groups: IntArray) -> FloatArray:
        factors = rated.factors
        first, cells = distinct_rows([*rated.levels, groups])
        levels = [each[first] for each in rated.levels]
        moves = np.log(factors.multipliers(levels, factors.parameters + errors) / factors.multipliers(levels))
        steps = np.maximum(_DEVIATIONS * moves.std(axis=0), 1e-4)
        lighter, central, heavier = (
            np.bincount(cells, self._with_multipliers(np.exp(way * steps[cells])).values().value.sum(axis=1))
            for way in (-1, 0, 1)
        )
        places = moves / steps
        by_cell = places * (heavier - lighter) / 2 + places**2 * ((heavier + lighter) / 2 - central)
        return by_cell @ (groups[first, None] == np.arange(groups.max() + 1))

    def _with_multipliers(self, multipliers: FloatArray) -> Scheme:
        """On each row's member, beside any of their own. Factors do not rate spouses."""
        sections = []
        for section in self.scheme.sections:
            couples = section.members.couples
            own = 1.0 if couples.first.multipliers is None else couples.first.multipliers
            first = replace(couples.first, multipliers=own * multipliers[section.rows])
            members = replace(section.members, couples=replace(couples, first=first))
            sections.append(replace(section, members=members))
        return replace(self.scheme, sections=sections)


def _graduations_in(mortality: Mortality) -> Iterator[Graduation]:
    if isinstance(mortality, GraduatedTable):
        yield mortality.graduation
    elif isinstance(mortality, Basis):
        yield from _graduations_in(mortality.base)
    elif isinstance(mortality, Combined):
        for part in mortality.parts:
            yield from _graduations_in(part)


def _with_tables(mortality: Mortality, table_for: Callable[[Graduation], Mortality]) -> Mortality:
    if not any(_graduations_in(mortality)):
        return mortality
    if isinstance(mortality, GraduatedTable):
        return table_for(mortality.graduation)
    if isinstance(mortality, Basis):
        return replace(mortality, base=_with_tables(mortality.base, table_for))
    assert isinstance(mortality, Combined)
    return mortality.with_each_part(lambda part: _with_tables(part, table_for))
