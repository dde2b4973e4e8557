"""Model risk: one book on several models, side by side and as a weighted mixture of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, bisected
from xlmort.core.capital.ica import Ica
from xlmort.core.capital.sampling import above_the_mean
from xlmort.core.errors import wrong_kind
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.dates import day_of
from xlmort.core.mortality.projection import AGES, Projection
from xlmort.core.pensions.members import Assumptions, Bases

_HALVINGS = 80


class Risk(NamedTuple):
    best_estimate: float
    ica: float
    deviation: float  # of the cost of running off
    run_off_capital: float  # that cost's percentile, less its mean


def reprojected(assumptions: Assumptions, male: Projection, female: Projection) -> Assumptions:
    """Every basis keeps its rates at the valuation date, and takes its improvements from a model after it."""
    day = day_of(float(assumptions.date[0]), assumptions.bases.for_sex(False).base_date)

    if any(basis.one_off for basis in assumptions.every_basis):
        raise wrong_kind(
            "a basis has a one-off shock, which a model would take for its level: leave the shock out"
        )
    male, female = map(_at_every_age, (male, female))

    def changed(bases: Bases) -> Bases:
        return Bases(
            *(basis and Basis(basis, day, own) for basis, own in zip(bases, (male, female), strict=True))
        )

    return replace(
        assumptions,
        bases=changed(assumptions.bases),
        spouse_bases=changed(assumptions.spouse_bases),
        pre_retirement_bases=changed(assumptions.pre_retirement_bases),
    )


def _at_every_age(projection: Projection) -> Projection:
    """Ages below the model's first follow that age, as they do in its scenarios."""
    assert projection.driver is not None
    ages = np.maximum(AGES, projection.driver.first_age)
    gaps = None if projection.gaps is None else projection.gaps[ages]
    return replace(projection, factors=projection.factors[ages], gaps=gaps)


def risk_on(ica: Ica, confidence: float) -> Risk:
    """For a book of one group."""
    costs = ica.run_off[:, 0]
    return Risk(
        float(ica.book.central[0]),
        float(ica.capital(confidence)[0]),
        float(costs.std(ddof=1)),
        float(above_the_mean(costs, confidence)),
    )


def mixture(models: Sequence[Ica], weights: FloatArray, confidence: float) -> Risk:
    """Each model is the true one with the chance of its weight, and next year shows which."""
    values = np.array([each.book.central[0] for each in models])
    best_estimate = float(weights @ values)
    next_year = _percentile_of_normals(
        values, np.array([each.deviations[0] for each in models]), weights, confidence
    )
    costs = np.array([each.run_off[:, 0] for each in models])
    mean = weights @ costs.mean(axis=1)
    variance = weights @ (costs.var(axis=1, ddof=1) + (costs.mean(axis=1) - mean) ** 2)
    percentile = _percentile_of_samples(costs, weights, confidence)
    return Risk(best_estimate, next_year - best_estimate, float(np.sqrt(variance)), float(percentile - mean))


def _percentile_of_normals(
    means: FloatArray, deviations: FloatArray, weights: FloatArray, level: float
) -> float:
    own = means + NormalDist().inv_cdf(level) * deviations
    normals = [
        NormalDist(mean, max(deviation, 1e-300)) for mean, deviation in zip(means, deviations, strict=True)
    ]
    return _where(
        lambda value: np.dot(weights, [each.cdf(value) for each in normals]), level, own.min(), own.max()
    )


def _percentile_of_samples(samples: FloatArray, weights: FloatArray, level: float) -> float:
    """Each sample's distribution runs straight between its points, so one alone gives numpy's quantile."""
    ordered = np.sort(samples, axis=1)
    levels = np.linspace(0, 1, samples.shape[1])
    return _where(
        lambda value: np.dot(weights, [np.interp(value, each, levels) for each in ordered]),
        level,
        samples.min(),
        samples.max(),
    )


def _where(chance_below: Callable[[float], float], level: float, low: float, high: float) -> float:
    def is_reached(value: FloatArray) -> BoolArray:
        return np.asarray(chance_below(value.item()) >= level)

    return bisected(is_reached, np.array(low), np.array(high), _HALVINGS)[1].item()
