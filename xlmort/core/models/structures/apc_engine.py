"""One fitter for every age-period-cohort model, by Fisher scoring.

Each group of parameters runs along ages, years or cohorts. Any two of those fix a cell, so the information
between two groups is a diagonal or a rearrangement of the cells, and no design matrix is ever built.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.models.goodness import half_deviances

_MAX_STEPS = 300
_ALTERNATIONS = 40
# Steps that have shrunk to this within so few turns leave an error that is smaller still.
_SETTLED = 1e-12
# The gain in log-likelihood still to be had, by the quadratic approximation, at which a fit has converged.
_TOLERANCE = 1e-13
# A cell expecting fewer deaths than this shows a parameter on its way to infinity.
_VANISHING = 1e-10
# The parameters are not unique until constraints are applied. This keeps steps out of those directions.
_LEAST_DAMPING = 1e-12


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells with weight, as flat arrays. Positions count only the ages, years and cohorts among them."""

    age: IntArray
    year: IntArray
    cohort: IntArray
    deaths: FloatArray
    exposures: FloatArray
    weights: FloatArray
    link: str

    def rates(self, predictor: FloatArray) -> FloatArray:
        growth = np.exp(predictor.clip(-200, 30))
        return growth / (1 + growth) if self.link == "logit" else growth

    def misfit(self, predictor: FloatArray) -> float:
        """Half the deviance."""
        initial = self.exposures if self.link == "logit" else None
        return float(
            self.weights @ half_deviances(self.deaths, self.exposures * self.rates(predictor), initial)
        )


class Group(NamedTuple):
    """Parameters that run along ages, years or cohorts."""

    positions: IntArray  # each cell's, within the group
    size: int
    slopes: FloatArray  # the derivative of each cell's predictor with respect to its parameter


@dataclass(frozen=True, eq=False)
class Parameters:
    level: FloatArray | None  # by age, if the model has an age term
    loadings: FloatArray  # age x index
    kappas: FloatArray  # year x index
    cohort_loading: FloatArray | None = None
    gammas: FloatArray | None = None
    estimates_loadings: bool = False
    estimates_cohort_loading: bool = False

    def predictor(self, cells: Cells) -> FloatArray:
        total = (self.loadings @ self.kappas.T)[cells.age, cells.year]
        if self.level is not None:
            total += self.level[cells.age]
        if self.gammas is not None and self.cohort_loading is not None:
            total += self.cohort_loading[cells.age] * self.gammas[cells.cohort]
        return total

    def groups(self, cells: Cells) -> list[Group]:
        ages = len(self.loadings)
        groups = [Group(cells.year, len(self.kappas), column[cells.age]) for column in self.loadings.T]
        if self.level is not None:
            groups.append(Group(cells.age, ages, np.ones(len(cells.age))))
        if self.estimates_loadings:
            groups.append(Group(cells.age, ages, self.kappas[cells.year, 0]))
        if self.gammas is not None and self.cohort_loading is not None:
            if self.estimates_cohort_loading:
                groups.append(Group(cells.age, ages, self.gammas[cells.cohort]))
            groups.append(Group(cells.cohort, len(self.gammas), self.cohort_loading[cells.age]))
        return groups

    def moved(self, step: FloatArray) -> "Parameters":
        """`step` is in the order of `groups`."""
        ages = len(self.loadings)
        kappas = self.kappas + step[: self.kappas.size].reshape(-1, len(self.kappas)).T
        rest = step[self.kappas.size :]
        level = None if self.level is None else self.level + rest[:ages]
        loadings = self.loadings + rest[ages : 2 * ages, None] if self.estimates_loadings else self.loadings
        gammas = None if self.gammas is None else self.gammas + rest[-len(self.gammas) :]
        moved = replace(self, level=level, loadings=loadings, kappas=kappas, gammas=gammas)
        if self.estimates_cohort_loading and self.cohort_loading is not None:
            return replace(moved, cohort_loading=self.cohort_loading + rest[2 * ages : 3 * ages])
        return moved


def least_squares_start(cells: Cells, start: Parameters) -> Parameters:
    """The weighted fit to the crude rates on the link's scale, for a model linear in its parameters."""
    deaths = cells.deaths + 0.5
    survivors = cells.exposures - cells.deaths + 0.5 if cells.link == "logit" else cells.exposures
    weights = cells.weights * deaths
    score, information = normal_equations(
        start.groups(cells), weights, weights * (np.log(deaths / survivors) - start.predictor(cells))
    )
    return start.moved(_solve(information, score, 1e-9))


def fit_lee_carter(cells: Cells, start: Parameters) -> Parameters | None:
    """The maximum likelihood fit, or None if none was reached.

    Ages and years take Newton steps in turn, which need no linear algebra. Where that does not settle, as on
    sparse data, `maximise` goes on from there if it is near, or else from a fit with equal loadings.
    """
    deaths, exposures = np.zeros((2, len(start.loadings), len(start.kappas)))
    deaths[cells.age, cells.year] = cells.weights * cells.deaths
    exposures[cells.age, cells.year] = cells.weights * cells.exposures
    # The predictor is their product: level and loading by age, and 1 and kappa by year.
    by_age = np.ones((len(deaths), 2))
    powers = np.ones((3, deaths.shape[1]))
    level, loading = by_age.T
    _, kappa, squares = powers
    fit = Parameters(level, loading[:, None], kappa[:, None], estimates_loadings=True)
    gain = np.inf
    with np.errstate(all="ignore"):
        level[:] = np.log(deaths.sum(axis=1) / exposures.sum(axis=1))
        kappa[:] = np.log(deaths.sum(axis=0) / (np.exp(level) @ exposures))
        for _ in range(_ALTERNATIONS if cells.link == "log" else 0):
            expected = exposures * np.exp(by_age @ powers[:2])
            # At each age, the level and the loading move together, as in a regression on kappa.
            squares[:] = kappa * kappa
            total, first, second = powers @ expected.T
            excess, moment = powers[:2] @ (deaths - expected).T
            turn = (total * moment - first * excess) / (total * second - first * first)
            level += (excess - first * turn) / total
            loading += turn
            expected = exposures * np.exp(by_age @ powers[:2])
            score = loading @ (deaths - expected)
            step = score / (loading * loading @ expected)
            kappa += step
            gain = float(score @ step)
            if step @ step + turn @ turn < _SETTLED**2:
                is_finite = (expected[cells.age, cells.year] / cells.weights).min() > _VANISHING
                return fit if is_finite else None
    if not gain < _TOLERANCE / 10:
        fit = replace(least_squares_start(cells, start), estimates_loadings=True)
    return maximise(cells, fit)


def maximise(cells: Cells, start: Parameters, held: FloatArray | None = None) -> Parameters | None:
    """The maximum likelihood fit, or None if none was reached. `held` @ gammas keeps its starting value."""
    current = start
    predictor = start.predictor(cells)
    damping = _LEAST_DAMPING
    misfit = None
    # Rounding in the deviance grows with the deaths, and near the maximum is larger than the gain.
    rounding = max(1e-8, 1e-14 * cells.deaths.sum())
    for _ in range(_MAX_STEPS):
        rates = cells.rates(predictor)
        expected = cells.exposures * rates
        variances = expected * (1 - rates) if cells.link == "logit" else expected
        score, information = normal_equations(
            current.groups(cells), cells.weights * variances, cells.weights * (cells.deaths - expected)
        )
        restriction = None if held is None else np.pad(held, (len(score) - len(held), 0))
        while True:
            step = _solve(information, score, damping, restriction)
            trial = current.moved(step)
            if damping == _LEAST_DAMPING and score @ step < _TOLERANCE:
                return trial if expected.min() > _VANISHING else None
            misfit = cells.misfit(predictor) if misfit is None else misfit
            trial_predictor = trial.predictor(cells)
            trial_misfit = cells.misfit(trial_predictor)
            if trial_misfit <= misfit + rounding:
                break
            if (damping := damping * 10) > 1e6:
                return None
        current = trial
        predictor = trial_predictor
        misfit = trial_misfit
        damping = max(damping / 10, _LEAST_DAMPING)
    return None


def normal_equations(
    groups: list[Group], weights: FloatArray, excess: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The score, and the lower triangle of the information."""
    ends = np.cumsum([group.size for group in groups])
    places = [slice(end - group.size, end) for group, end in zip(groups, ends, strict=True)]
    information = np.zeros((ends[-1], ends[-1]))
    for number, group in enumerate(groups):
        weighted = weights * group.slopes
        for other, columns in zip(groups[: number + 1], places, strict=False):
            block = information[places[number], columns]
            if group.positions is other.positions:
                np.fill_diagonal(block, np.bincount(group.positions, weighted * other.slopes, group.size))
            else:
                block[group.positions, other.positions] = weighted * other.slopes
    scores = [np.bincount(group.positions, excess * group.slopes, group.size) for group in groups]
    return np.concatenate(scores), information


def _solve(
    lower: FloatArray, score: FloatArray, damping: float, restriction: FloatArray | None = None
) -> FloatArray:
    """The Levenberg-Marquardt step. Only the lower triangle of the information is filled."""
    from scipy.linalg.lapack import dposv

    scale = np.sqrt(np.maximum(lower.diagonal(), 1e-100))
    matrix = lower / scale / scale[:, None]
    matrix.flat[:: len(score) + 1] += damping
    sides = np.column_stack([score] if restriction is None else [score, restriction]) / scale[:, None]
    _, solution, failed = dposv(matrix, sides, lower=True)
    if failed:
        return _solve(lower, score, damping * 100, restriction) if damping < 1 else np.zeros_like(score)
    steps = solution / scale[:, None]
    if restriction is None:
        return steps[:, 0]
    free_step, correction = steps.T
    return free_step - correction * (restriction @ free_step) / (restriction @ correction)
