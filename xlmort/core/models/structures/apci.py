"""APCI: log m = alpha(x) + beta(x) (t - mean t) + kappa(t) + gamma(t - x)."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import out_of_range
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.indices import ParameterTable
from xlmort.core.models.model import Forces, Forecast, Model, Specification, extent_of
from xlmort.core.models.structures.apc_engine import Group, normal_equations
from xlmort.core.mortality.scenarios.shocks import Shocks

_MAX_STEPS = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class ApciModel(Model):
    alpha: FloatArray
    beta: FloatArray
    kappa: FloatArray
    gamma: FloatArray

    @property
    def why_no_forecast(self) -> str:
        return "APCI describes the past only: give its handle and a long-term rate to LIBRARY_CONVERGE"

    def forecast(self, shocks: Shocks | None) -> Forecast:
        def forces(ages: IntArray, years: IntArray, cohorts: IntArray) -> Forces:
            rows = ages - self.first_age
            columns = years - self.first_year
            trend = self.beta[rows] * (columns - (len(self.kappa) - 1) / 2)
            period = np.where(
                columns < len(self.kappa),
                self.alpha[rows] + trend + self.kappa.take(columns, mode="clip"),
                np.nan,
            )
            # Gamma is smooth and not small, so it is part of the curve that is carried to older ages.
            force = np.exp(period + self.gamma.take(columns - rows + len(self.alpha) - 1, mode="clip"))
            return Forces(force, force)

        return forces

    def initial_rates(self) -> tuple[FloatArray, FloatArray]:
        """The falls in log m into the last year, by age: the age-period part, and the cohort part."""
        by_age = -self.beta + self.kappa[-2] - self.kappa[-1]
        # The youngest age is in the latest cohort.
        by_cohort = -np.diff(self.gamma)[::-1][: len(self.alpha)]
        return by_age, by_cohort

    def parameter_tables(self) -> dict[str, ParameterTable]:
        def table(headings: tuple[str, ...], first: int, *columns: FloatArray) -> ParameterTable:
            return ParameterTable.numbered(headings, first, np.column_stack(columns))

        return {
            "kappa": table(("Year", "kappa"), self.first_year, self.kappa),
            "age": table(("Age", "alpha", "beta"), self.first_age, self.alpha, self.beta),
            "gamma": table(("Year of birth", "gamma"), self.first_year - self.top_age, self.gamma),
            "initial rates": table(("Age", "Age-period", "Cohort"), self.first_age, *self.initial_rates()),
        }


@dataclass(frozen=True, kw_only=True)
class Apci(Specification):
    """Minimises the weighted deviance plus 10^S times each term's squared differences."""

    s_alpha: float = 7
    s_beta: float = 9
    s_kappa: float = 7
    s_gamma: float = 7

    def fit(self, data: Experience) -> ApciModel:
        data.check_fit_for_use("APCI")
        ages, years = data.deaths.shape
        used = data.weights > 0
        if min(used.any(axis=0).sum(), used.any(axis=1).sum()) < 5:
            raise out_of_range("APCI needs five ages and five years at least: use more")
        age, year = np.nonzero(used)
        ones = np.ones(len(age))
        # In the order alpha, beta, kappa, gamma.
        groups = [
            Group(age, ages, ones),
            Group(age, ages, year - (years - 1) / 2),
            Group(year, years, ones),
            Group(year - age + ages - 1, ages + years - 1, ones),
        ]
        starts = np.cumsum([group.size for group in groups])[:-1]
        free = _free_directions(ages, years)
        roughness = self._roughness(ages, years) @ free
        penalty = roughness.T @ roughness
        deaths = data.deaths[used]
        exposures = data.central[used]
        weights = data.weights[used]
        predictor = np.log((deaths + 0.5) / exposures)
        for _ in range(_MAX_STEPS):
            expected = exposures * np.exp(np.minimum(predictor, 10))
            side, lower = normal_equations(
                groups, weights * expected, weights * (expected * predictor + deaths - expected)
            )
            information = free.T @ (lower + np.tril(lower, -1).T) @ free
            terms = np.split(free @ np.linalg.solve(information + penalty, free.T @ side), starts)
            previous = predictor
            parts = [term[group.positions] * group.slopes for term, group in zip(terms, groups, strict=True)]
            predictor = np.sum(parts, axis=0)
            if abs(predictor - previous).max() < 1e-6:
                break
        else:
            raise out_of_range("APCI did not converge: smooth more, or leave out ages with few deaths")
        fitted = np.full(used.shape, np.nan)
        fitted[used] = np.exp(predictor)
        dimension = float(np.trace(np.linalg.solve(information + penalty, information)))
        statistics = Goodness(data, fitted, "log").statistics(dimension)
        alpha, beta, kappa, gamma = terms
        return ApciModel(
            **extent_of(data),
            statistics=statistics,
            fitted=fitted,
            alpha=alpha,
            beta=beta,
            kappa=kappa,
            gamma=gamma,
        )

    def _roughness(self, ages: int, years: int) -> FloatArray:
        """Times the parameters, this gives the differences whose squares add up to the penalty."""
        from scipy.linalg import block_diag

        def differences(size: int, order: int, power: float) -> FloatArray:
            return 10 ** (power / 2) * np.diff(np.eye(size), order, axis=0)

        return block_diag(
            differences(ages, 3, self.s_alpha),
            differences(ages, 3, self.s_beta),
            differences(years, 2, self.s_kappa),
            differences(ages + years - 1, 3, self.s_gamma),
        )


def _free_directions(ages: int, years: int) -> FloatArray:
    """Columns that span the parameters allowed: kappa has no mean or trend, and gamma no quadratic either."""
    from scipy.linalg import block_diag, null_space

    def without_polynomial(size: int, degree: int) -> FloatArray:
        return null_space(np.vander(np.linspace(-1, 1, size), degree + 1).T)

    return block_diag(np.eye(2 * ages), without_polynomial(years, 1), without_polynomial(ages + years - 1, 2))
