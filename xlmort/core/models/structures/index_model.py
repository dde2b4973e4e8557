"""The age-period-cohort family once fitted: link(rate) = a(x) + sum b(x) k(t) + b0(x) gamma(t - x)."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.models.indices import Indices, ParameterTable, series_tables
from xlmort.core.models.model import Forces, Forecast, Model
from xlmort.core.mortality.scenarios.shocks import Shocks


@dataclass(frozen=True, eq=False, kw_only=True)
class IndexModel(Model):
    period: Indices
    level: FloatArray  # a(x), at each single age
    loadings: FloatArray  # age x index
    cohort_loading: FloatArray | None = None

    def terms(self, ages: IntArray, years: IntArray) -> tuple[FloatArray, FloatArray]:
        """a, and the loadings along a new last axis."""
        rows = ages - self.first_age
        return self.level[rows], self.loadings[rows]

    def force_of(self, predictor: FloatArray) -> FloatArray:
        force = np.exp(predictor if predictor.max() < 50 else np.minimum(predictor, 50))
        return np.log1p(force) if self.link == "logit" else force

    def forecast(self, shocks: Shocks | None) -> Forecast:
        return self._forecast(shocks, 0.0, False)

    def quantile_forecast(self, z: float, mean_risk: bool) -> Forecast | None:
        return self._forecast(None, z, mean_risk) if self.period.processes else None

    def parameter_tables(self) -> dict[str, ParameterTable]:
        numbers = [name.removeprefix("kappa") for name in self.period.names]
        columns = {"alpha": self.level} if self.level.any() else {}
        columns |= {f"beta{number}": values for number, values in zip(numbers, self.loadings.T, strict=True)}
        if self.cohort_loading is not None:
            columns["cohort loading"] = self.cohort_loading
        rows = np.column_stack([np.arange(self.first_age, self.top_age + 1), *columns.values()])
        tables = {
            "kappa": self.period.table("Year"),
            "age": ParameterTable(("Age", *columns), list(map(tuple, rows.tolist()))),
        }
        if self.cohort:
            tables["gamma"] = self.cohort.table("Year of birth")
        return tables | series_tables(self.period, self.cohort)

    def _forecast(self, shocks: Shocks | None, z: float, mean_risk: bool) -> Forecast:
        kappas = self.period_paths(shocks)
        gammas = self.cohort_paths(shocks)

        def forces(ages: IntArray, years: IntArray, cohorts: IntArray) -> Forces:
            level, loadings = self.terms(ages, years)
            indices = self.period.at(kappas, years)
            period = indices[..., 0] * loadings[..., 0]
            for index in range(1, loadings.shape[-1]):
                period += indices[..., index] * loadings[..., index]
            period += level
            variance = self.period.variance(loadings, years, mean_risk) if z else 0.0
            period_force = self.force_of(period + z * np.sqrt(variance) if z else period)
            if self.cohort is None or self.cohort_loading is None or gammas is None:
                return Forces(period_force, period_force)
            loading = self.cohort_loading[ages - self.first_age]
            if z:
                variance = variance + self.cohort.variance(loading[..., None], cohorts)
            cohort = loading * self.cohort.at(gammas, cohorts)[..., 0]
            return Forces(period_force, self.force_of(period + cohort + z * np.sqrt(variance)))

        return forces
