"""Lockwood's (2009) model: a GM curve for each year, a cohort factor, and a time series for each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.models.indices import Indices, ParameterTable, series_tables
from xlmort.core.models.model import Forces, Forecast, Model, TopOfCurve
from xlmort.core.models.structures.gompertz_makeham import Curve
from xlmort.core.mortality.scenarios.shocks import Shocks

# A central forecast that reaches zero this soon is already far too light at the ages beside it.
_SOUND_YEARS = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class LockwoodModel(Model):
    """`cohort` holds log gamma up to the last reliable cohort. Later ones are projected."""

    period: Indices
    curve: Curve
    static: bool = False  # one curve for all time
    gammas: FloatArray | None = None  # actual over expected deaths, for every cohort fitted

    @property
    def base_year(self) -> int:
        # A graduation describes the middle of its experience, which matters once a projection is added.
        return (sum(self.year_range) + 1) // 2 if self.static else super().base_year

    @cached_property
    def why_no_forecast(self) -> str:
        if self.static or not self.period.processes:
            return ""
        ages, years = np.meshgrid(
            np.arange(self.first_age, self.top_age + 1), self.base_year + np.arange(_SOUND_YEARS)
        )
        gone = self.curve.force(self.period.at(self.period.central, years), ages) <= 0
        if not gone.any():
            return ""
        return (
            f"The model's forecast falls to zero at age {ages[gone][0]} in {years[gone][0]}, as its terms "
            "outside the exponential are negative, so it is not projected: give the option "
            "kappa0_mean=0, use GM(0,s), or fit from about age 30"
        )

    def top_of_curve(self) -> TopOfCurve:
        top_age = self.curve.last_age
        kappas = self.period.history[-1]
        return TopOfCurve(
            float(self.curve.force(kappas, np.array(top_age))), self.curve.slope(kappas, top_age)
        )

    def forecast(self, shocks: Shocks | None) -> Forecast:
        kappas = self.period.history if self.static else self.period_paths(shocks)
        logs = self.cohort_paths(shocks)

        def forces(ages: IntArray, years: IntArray, cohorts: IntArray) -> Forces:
            period = self.curve.force(self.period.at(kappas, years), ages)
            # A negative constant can take the force below zero: a floor in a scenario, but no central rate.
            period = np.where(period <= 0, 0.0 if shocks else np.nan, period)
            if self.why_no_forecast:
                period = np.where(years > self.last_year, np.nan, period)
            if self.cohort is None or logs is None:
                return Forces(period, period)
            # Cohorts born before the first one fitted take gamma's long-term value of 1.
            log_gamma = np.where(cohorts >= self.cohort.first, self.cohort.at(logs, cohorts)[..., 0], 0.0)
            return Forces(period, period * np.exp(log_gamma))

        return forces

    def parameter_tables(self) -> dict[str, ParameterTable]:
        tables: dict[str, ParameterTable] = {
            "kappa": self.period.table("Year"),
            "centring": ParameterTable(
                ("Mean age", "Variance of age"), [(self.curve.mean_age, self.curve.age_variance)]
            ),
        }
        if self.cohort and self.gammas is not None:
            births = np.arange(len(self.gammas)) + self.cohort.first
            rows = np.column_stack([births, self.gammas, np.exp(self.cohort.at(self.cohort.central, births))])
            tables["gamma"] = ParameterTable(
                ("Year of birth", "gamma", "gamma used"), list(map(tuple, rows.tolist()))
            )
        return tables | series_tables(self.period, self.cohort)
