"""Fits Lockwood's model: the curves (chapter 2), the cohort factors (3), then the time series (4)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, read_only
from xlmort.core.errors import listed, out_of_range
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.arima import Arima, Order, fit_arima
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.indices import SHORTEST_SERIES, Indices, Orders, orders_by_name, recent, with_gaps
from xlmort.core.models.model import Specification, extent_of
from xlmort.core.models.structures.gompertz_makeham import Curve, fit_curves
from xlmort.core.models.structures.lockwood import LockwoodModel

_LEVEL = "kappa3"
_SLOPE = "kappa4"
_AR1: Order = (1, 0, 0)


@dataclass(frozen=True, kw_only=True)
class GompertzMakeham(Specification):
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
    # In place of Lockwood's processes.
    arima: Orders | None = None
    lookback: int | None = None

    @property
    def name(self) -> str:
        return f"GM({self.r},{self.s})"

    @property
    def choices(self) -> list[str]:
        """The time-series parameters that a user may set in this model."""
        names = () if self.static else Curve(self.r, self.s, 0, 0).names
        orders = orders_by_name(self.arima, names) if names else {}
        of_kappas = []
        for name in names:
            coefficient, level = ("beta", "drift") if name == _LEVEL else ("alpha", "mean")
            if name not in orders:
                of_kappas += [f"{name}_{coefficient}", f"{name}_{level}"]
            elif orders[name][1] == _usual_order(name)[1]:
                # Another order keeps the meaning of the mean or drift only if it is differenced as often.
                of_kappas.append(f"{name}_{level}")
        return [*of_kappas, "gamma_alpha"] if self.cohort else of_kappas

    def fit(self, data: Experience) -> LockwoodModel:
        data.check_fit_for_use(self.name)
        curve = Curve(self.r, self.s, int(data.ages[0]), int(data.ages[-1]))
        used = _cells_used(data, self.cohort_years or (5 if self.cohort else 1))
        kept = used.any(axis=0)
        deaths = np.where(used, data.weights * data.deaths, 0.0)
        exposures = np.where(used, data.weights * data.central, 0.0)
        static = self.static or len(data.years) == 1
        kappas = self._kappas(curve, deaths.T[kept], exposures.T[kept], data.years[kept], static)
        fitted = np.full(used.shape, np.nan)
        fitted[:, kept] = curve.force(kappas, data.ages[:, None])
        fitted[~used] = np.nan
        parameters = kappas.shape[1] if static else kappas.size

        cohort = gammas = None
        if self.cohort:
            cohort, gammas = self._cohorts(data.cohorts[used], deaths[used], (exposures * fitted)[used])
            fitted[used] *= gammas[data.cohorts[used] - cohort.first]
            parameters += len(gammas)

        history = with_gaps(kappas, data.years[kept], data.first_year)
        if static:
            history[:] = kappas[0]
        window = history[:0] if static else recent(history, self.lookback)
        if (self.chosen.keys() - {"gamma_alpha"}) and not len(window):
            raise out_of_range(
                f"option {listed(self.chosen)} needs a time series, which needs ten years: fit more years"
            )
        period = Indices.of(
            curve.names, data.first_year, window, self._processes(curve.names, window) if len(window) else []
        )
        return LockwoodModel(
            **extent_of(data),
            statistics=Goodness(data, fitted, "log").statistics(parameters),
            fitted=fitted,
            period=replace(period, history=read_only(history)),
            cohort=cohort,
            curve=curve,
            static=static,
            gammas=gammas,
        )

    def _kappas(
        self, curve: Curve, deaths: FloatArray, exposures: FloatArray, years: IntArray, static: bool
    ) -> FloatArray:
        if static:
            deaths = deaths.sum(axis=0, keepdims=True)
            exposures = exposures.sum(axis=0, keepdims=True)

        def where(failed: BoolArray) -> str:
            return (
                "on this data"
                if len(failed) != len(years) or not len(years)
                else f"in {listed(years[failed], 6)}"
            )

        too_few = (deaths > 0).sum(axis=1) < curve.r + curve.s
        if too_few.any() or not len(years):
            raise out_of_range(
                f"{self.name} needs deaths at {curve.r + curve.s} ages or more, and has fewer "
                f"{where(too_few)}: widen the ages, choose other years, or fit without the cohort factor"
            )
        kappas, converged = fit_curves(curve, deaths, exposures)
        if not converged.all():
            raise out_of_range(
                f"{self.name} did not converge {where(~converged)}: use a lower order, a wider range of "
                "ages, or weights that leave those years out"
            )
        return np.repeat(kappas, len(years), axis=0) if static else kappas

    def _cohorts(
        self, births: IntArray, deaths: FloatArray, expected: FloatArray
    ) -> tuple[Indices, FloatArray]:
        first = int(births.min())
        actual = np.bincount(births - first, weights=deaths)
        due = np.bincount(births - first, weights=expected)
        reliable = np.flatnonzero(actual >= self.cohort_deaths)
        count = int(reliable[-1]) + 1 if len(reliable) else 0
        if count < SHORTEST_SERIES:
            raise out_of_range(
                f"too few cohorts have {self.cohort_deaths:g} deaths to estimate the cohort factor: lower "
                "the option cohort_deaths, or fit without it"
            )
        empty = np.flatnonzero(actual[:count] == 0)
        if len(empty):
            raise out_of_range(
                f"the cohort born in {first + empty[0]} has no deaths, so its factor cannot be estimated: "
                "narrow the ages, or raise the option cohort_years"
            )
        gammas = np.divide(actual, due, out=np.ones_like(actual), where=due > 0)
        logs = np.log(gammas[:count])
        process = fit_arima(_AR1, logs, self.chosen.get("gamma_alpha"), 0.0)
        return Indices.of(["log gamma"], first, logs[:, None], [process]), read_only(gammas)

    def _processes(self, names: tuple[str, ...], kappas: FloatArray) -> list[Arima]:
        processes: dict[str, Arima] = {}
        orders = orders_by_name(self.arima, names)
        for name, history in zip(names, kappas.T, strict=True):
            alpha, mean, beta, drift = (
                self.chosen.get(f"{name}_{part}") for part in ("alpha", "mean", "beta", "drift")
            )
            if name in orders or name == _LEVEL:
                order = orders.get(name, _usual_order(name))
                processes[name] = fit_arima(order, history, beta, drift if name == _LEVEL else mean)
                continue
            if _LEVEL in processes:
                # The shape terms revert to a chosen mean, all at the slope's speed (sections 4.4-4.5).
                mean = float(np.nanmean(history)) if mean is None else mean
                if alpha is None and _SLOPE in processes and _SLOPE not in orders:
                    alpha = processes[_SLOPE].ar[0]
            processes[name] = fit_arima(_AR1, history, alpha, mean)
        return list(processes.values())


def _usual_order(name: str) -> Order:
    return (0, 1, 1) if name == _LEVEL else _AR1


def _cells_used(data: Experience, cohort_years: int) -> BoolArray:
    births = data.cohorts - data.cohorts.min()
    years_seen = np.bincount(births.ravel(), weights=(data.weights > 0).ravel())
    return (data.weights > 0) & (years_seen[births] >= cohort_years)
