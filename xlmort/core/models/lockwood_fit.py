"""Fits Lockwood's model: the curves (chapter 2), the cohort factors (3), then the time series (4)."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, read_only
from xlmort.core.errors import listed, out_of_range
from xlmort.core.models.experience import Experience
from xlmort.core.models.gompertz_makeham import Curve, fit_curves
from xlmort.core.models.goodness import poisson_statistics
from xlmort.core.models.lockwood import CohortFactors, LockwoodModel
from xlmort.core.models.time_series import AR1, IMA, Process, fit_process

# The shortest history from which a time series is estimated.
SHORTEST_SERIES = 10

_LEVEL = "kappa3"
_SLOPE = "kappa4"


@dataclass(frozen=True)
class Specification:
    r: int
    s: int
    cohort: bool = False
    static: bool = False
    # Cohorts seen in fewer years are left out. None means Lockwood's 5 with a cohort factor, else all kept.
    cohort_years: int | None = None
    # The latest cohorts, with fewer deaths than this, are projected instead of being taken as fitted.
    cohort_deaths: float = 1000
    # Time-series parameters set by judgement, such as {"kappa4_mean": 0.1125}.
    chosen: Mapping[str, float] = field(default_factory=dict)


def fit_lockwood(data: Experience, specification: Specification) -> LockwoodModel:
    data.check_fit_for_use()
    curve = Curve(specification.r, specification.s, int(data.ages[0]), int(data.ages[-1]))
    used = _cells_used(data, specification.cohort_years or (5 if specification.cohort else 1))
    deaths, exposures = np.where(used, data.deaths, 0.0), np.where(used, data.central, 0.0)
    kappas = _fit_kappas(curve, deaths.T, exposures.T, data.years, specification.static)
    force = curve.force(kappas, data.ages[:, None])[used]
    parameters = kappas.shape[1] if specification.static else kappas.size

    cohort = None
    if specification.cohort:
        births = data.cohorts[used]
        cohort = _fit_cohorts(births, deaths[used], exposures[used] * force, specification)
        force = force * cohort.gammas[births - cohort.first_cohort]
        parameters += len(cohort.gammas)

    processes: tuple[Process, ...] = ()
    correlation = np.eye(len(curve.names))
    if not specification.static and len(kappas) >= SHORTEST_SERIES:
        processes = _fit_processes(curve.names, kappas, specification.chosen)
        correlation = _residual_correlation(processes, kappas)
    statistics = poisson_statistics(deaths[used], exposures[used], force, parameters)
    return LockwoodModel(
        curve,
        data.first_year,
        read_only(kappas),
        specification.static,
        processes,
        correlation,
        cohort,
        statistics,
    )


def choices_for(specification: Specification) -> list[str]:
    """The time-series parameters that a user may set in this model."""
    names = () if specification.static else Curve(specification.r, specification.s, 0, 0).names
    choices = [
        f"{name}_{part}"
        for name in names
        for part in (("beta", "drift") if name == _LEVEL else ("alpha", "mean"))
    ]
    return [*choices, "gamma_alpha"] if specification.cohort else choices


def _cells_used(data: Experience, cohort_years: int) -> BoolArray:
    births = data.cohorts - data.cohorts.min()
    years_seen = np.bincount(births.ravel(), weights=data.observed.ravel())
    return data.observed & (years_seen[births] >= cohort_years)


def _fit_kappas(
    curve: Curve, deaths: FloatArray, exposures: FloatArray, years: IntArray, static: bool
) -> FloatArray:
    if static:
        deaths, exposures = deaths.sum(axis=0, keepdims=True), exposures.sum(axis=0, keepdims=True)
    name = f"GM({curve.r},{curve.s})"

    def where(failed: BoolArray) -> str:
        return "on this data" if static else f"in {listed(years[failed], 6)}"

    too_few = (deaths > 0).sum(axis=1) < curve.r + curve.s
    if too_few.any():
        raise out_of_range(
            f"{name} needs deaths at {curve.r + curve.s} ages or more, and has fewer {where(too_few)}: "
            "widen the ages, choose other years, or fit without the cohort factor"
        )
    kappas, converged = fit_curves(curve, deaths, exposures)
    if not converged.all():
        raise out_of_range(
            f"{name} did not converge {where(~converged)}: use a lower order, or ages where deaths are "
            "plentiful"
        )
    return np.repeat(kappas, len(years), axis=0) if static else kappas


def _fit_cohorts(
    births: IntArray, deaths: FloatArray, expected: FloatArray, specification: Specification
) -> CohortFactors:
    first = int(births.min())
    actual = np.bincount(births - first, weights=deaths)
    due = np.bincount(births - first, weights=expected)
    reliable = np.flatnonzero(actual >= specification.cohort_deaths)
    count = int(reliable[-1]) + 1 if len(reliable) else 0
    if count < SHORTEST_SERIES:
        raise out_of_range(
            f"too few cohorts have {specification.cohort_deaths:g} deaths to estimate the cohort factor: "
            "lower the option cohort_deaths, or fit without it"
        )
    empty = np.flatnonzero(actual[:count] == 0)
    if len(empty):
        raise out_of_range(
            f"the cohort born in {first + empty[0]} has no deaths, so its factor cannot be estimated: "
            "narrow the ages, or raise the option cohort_years"
        )
    gammas = np.divide(actual, due, out=np.ones_like(actual), where=due > 0)
    process = fit_process(AR1, np.log(gammas[:count]), specification.chosen.get("gamma_alpha"), 0.0)
    return CohortFactors(first, read_only(gammas), first + count - 1, process)


def _fit_processes(
    names: tuple[str, ...], kappas: FloatArray, chosen: Mapping[str, float]
) -> tuple[Process, ...]:
    processes: dict[str, Process] = {}
    for name, history in zip(names, kappas.T, strict=True):
        alpha, mean = chosen.get(f"{name}_alpha"), chosen.get(f"{name}_mean")
        if name == _LEVEL:
            processes[name] = fit_process(
                IMA, history, chosen.get(f"{name}_beta"), chosen.get(f"{name}_drift")
            )
            continue
        if _LEVEL in processes:
            # The shape terms revert to a chosen mean, all at the slope's speed (sections 4.4-4.5).
            mean = float(history.mean()) if mean is None else mean
            if alpha is None and _SLOPE in processes:
                alpha = processes[_SLOPE].coefficient
        processes[name] = fit_process(AR1, history, alpha, mean)
    return tuple(processes.values())


def _residual_correlation(processes: tuple[Process, ...], kappas: FloatArray) -> FloatArray:
    residuals = np.array(
        [process.residuals(history) for process, history in zip(processes, kappas.T, strict=True)]
    )
    centred = residuals - residuals.mean(axis=1, keepdims=True)
    # A series with no noise at all is uncorrelated with the rest.
    centred /= np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)
    correlation = centred @ centred.T
    np.fill_diagonal(correlation, 1.0)
    return read_only(correlation)
