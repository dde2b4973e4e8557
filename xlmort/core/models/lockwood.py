"""Lockwood's (2009) model: a GM curve for each year, a cohort factor, and a time series for each."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.life.projection import HORIZON
from xlmort.core.life.shocks import Innovations, Shocks
from xlmort.core.models.gompertz_makeham import Curve
from xlmort.core.models.model import Forecast, Model, ParameterTable
from xlmort.core.models.time_series import Process


@dataclass(frozen=True, eq=False)
class CohortFactors:
    """gamma(c), actual over expected deaths. After `last_reliable`, projected values replace those fitted."""

    first_cohort: int
    gammas: FloatArray
    last_reliable: int
    process: Process  # of log gamma

    def logs(self, shocks: FloatArray) -> FloatArray:
        """log gamma from the first cohort on, with a projected cohort for each shock."""
        history = np.log(self.gammas[: self.last_reliable - self.first_cohort + 1])
        past = np.broadcast_to(history, (*shocks.shape[:-1], len(history)))
        return np.concatenate([past, self.process.project(history, shocks)], axis=-1)


@dataclass(frozen=True, eq=False)
class LockwoodModel(Model):
    curve: Curve
    first_year: int
    kappas: FloatArray  # year x parameter; in a static model every row is the same
    static: bool
    processes: tuple[Process, ...]  # one for each kappa, or none if the model cannot be projected
    correlation: FloatArray
    cohort: CohortFactors | None
    statistics: Mapping[str, float]

    @property
    def age_range(self) -> tuple[int, int]:
        return self.curve.first_age, self.curve.last_age

    @property
    def year_range(self) -> tuple[int, int]:
        return self.first_year, self.first_year + len(self.kappas) - 1

    @property
    def innovations(self) -> Innovations | None:
        if not self.processes:
            return None
        first_cohort = self.cohort.last_reliable + 1 if self.cohort else HORIZON
        return Innovations(self.curve.names, self.correlation, self.year_range[1] + 1, first_cohort)

    def top_of_curve(self) -> tuple[float, float]:
        top_age, kappas = self.curve.last_age, self.kappas[-1]
        return float(self.curve.force(kappas, np.array(top_age))), self.curve.slope(kappas, top_age)

    def forecast(self, shocks: Shocks | None) -> Forecast:
        years_ahead = HORIZON + 1 - self.year_range[1]
        period = shocks.period if shocks else np.zeros((years_ahead, len(self.curve.names)))
        if self.processes:
            paths = [
                process.project(self.kappas[:, index], period[..., index])
                for index, process in enumerate(self.processes)
            ]
            future = np.stack(paths, axis=-1)
        else:
            future = period + (self.kappas[-1] if self.static else np.nan)
        past = np.broadcast_to(self.kappas, (*future.shape[:-2], *self.kappas.shape))
        kappas = np.concatenate([past, future], axis=-2)
        if not self.cohort:
            return _Paths(self, kappas, None)
        cohort = shocks.cohort if shocks else np.zeros(HORIZON - self.cohort.last_reliable)
        return _Paths(self, kappas, self.cohort.logs(cohort))

    def parameter_tables(self) -> dict[str, ParameterTable]:
        names = self.curve.names
        years = enumerate(self.kappas.tolist(), self.first_year)
        tables: dict[str, ParameterTable] = {
            "kappa": (("Year", *names), [(year, *row) for year, row in years]),
            "centring": (("Mean age", "Variance of age"), [(self.curve.mean_age, self.curve.age_variance)]),
        }
        series = list(zip(names, self.processes, strict=False))
        if self.cohort:
            series.append(("log gamma", self.cohort.process))
            fitted = self.cohort.gammas.tolist()
            used = np.exp(self.cohort.logs(np.zeros(len(fitted)))).tolist()
            births = range(self.cohort.first_cohort, self.cohort.first_cohort + len(fitted))
            tables["gamma"] = (
                ("Year of birth", "gamma", "gamma used"),
                list(zip(births, fitted, used, strict=False)),
            )
        if series:
            tables["time series"] = (
                ("Series", "Process", "Alpha or beta", "Mean or drift", "Variance"),
                [(name, each.kind, each.coefficient, each.mean, each.variance) for name, each in series],
            )
        if self.processes:
            rows = zip(names, self.correlation.tolist(), strict=True)
            tables["correlations"] = (("Series", *names), [(name, *row) for name, row in rows])
        return tables


@dataclass(frozen=True, eq=False)
class _Paths(Forecast):
    model: LockwoodModel
    kappas: FloatArray  # [scenario x] year x parameter
    log_gammas: FloatArray | None  # [scenario x] cohort

    def period_force(self, ages: IntArray, years: IntArray) -> FloatArray:
        rows = years - self.model.first_year
        force = self.model.curve.force(np.take(self.kappas, rows, axis=-2, mode="clip"), ages)
        return np.where(rows < 0, np.nan, force)

    def cohort_factor(self, cohorts: IntArray) -> FloatArray:
        if self.model.cohort is None or self.log_gammas is None:
            return np.ones(())
        columns = cohorts - self.model.cohort.first_cohort
        # Cohorts born before the first one fitted take gamma's long-term value of 1.
        return np.exp(np.take(self.log_gammas, columns, axis=-1, mode="clip") * (columns >= 0))
