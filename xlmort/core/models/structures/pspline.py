"""Two-dimensional P-splines, age-period and age-cohort, as in Appendix B of the CMI Library user guide."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import out_of_range
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.indices import ParameterTable
from xlmort.core.models.model import Forces, Forecast, Model, Specification, extent_of
from xlmort.core.models.structures.spline_surface import Knots, SplineSurface, SurfaceFit
from xlmort.core.mortality.scenarios.shocks import Shocks

# A spacing; or the first knot, the last and the spacing.
KnotRule = float | tuple[float, float, float]

_LOG_LAMBDA_RANGE = (-4.0, 8.0)
_LOG_LAMBDA_GRID = (6.0, 4.0, 2.0, 0.0, -2.0)
# The break in trend at which the lambda chosen by BIC is overruled, and the one that is then sought.
_WILD_BREAK = 0.035
_TAMED_BREAK = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class SplineModel(Model):
    coefficients: FloatArray
    log_rates: FloatArray  # age x year, from the data's first year to the horizon
    errors: FloatArray  # their standard errors
    z: float = 0.0  # for a percentile projection

    def forecast(self, shocks: Shocks | None) -> Forecast:
        return self._moved(self.z)

    def quantile_forecast(self, z: float, mean_risk: bool) -> Forecast | None:
        return self._moved(z)

    def parameter_tables(self) -> dict[str, ParameterTable]:
        def table(grid: FloatArray) -> ParameterTable:
            years = range(self.first_year, self.first_year + grid.shape[1])
            return ParameterTable.numbered(("Age", *map(str, years)), self.first_age, grid)

        return {"log rates": table(self.log_rates), "standard errors": table(self.errors)}

    def _moved(self, z: float) -> Forecast:
        grid = self.log_rates + z * self.errors
        last = grid.shape[1] - 1
        projects = self.first_year + last > self.last_year
        # Past the horizon, its last year's improvement carries on.
        slopes = grid[:, -1] - grid[:, -2] if projects else np.full(len(grid), np.nan)

        def forces(ages: IntArray, years: IntArray, cohorts: IntArray) -> Forces:
            rows = ages - self.first_age
            columns = years - self.first_year
            logs = grid[rows, np.clip(columns, 0, last)] + np.where(
                columns > last, (columns - last) * slopes[rows], 0.0
            )
            force = np.exp(np.minimum(logs, 50))
            return Forces(force, force)

        return forces


@dataclass(frozen=True, kw_only=True)
class PSpline(Specification):
    by_cohort: bool = False
    age_knots: KnotRule = 5.0
    year_knots: KnotRule = 5.0
    lambda_age: float | None = None
    lambda_year: float | None = None
    overdispersion: bool = False
    horizon: int = 130
    percentile: float = 0.5
    # Lambdas from which to look for the nearest minimum of BIC, and not the lowest.
    search_from: tuple[float, float] | None = None

    def fit(self, data: Experience) -> SplineModel:
        """The penalty extends the last slope, so a small lambda would project a pandemic for ever."""
        model = self.fit_as_chosen(data)
        first_break = model.break_in_trend()
        if self.lambda_year is not None or not first_break > _WILD_BREAK:
            return model
        stiffness = 10.0 ** max(math.floor(math.log10(model.statistics["lambda year"])), 0)
        while model.break_in_trend() > _TAMED_BREAK and stiffness < 10 ** _LOG_LAMBDA_RANGE[1]:
            stiffness *= 10
            model = replace(self, lambda_year=stiffness).fit_as_chosen(data)
        problem = f"improvements that differ from past ones by {first_break:.1%} a year"
        note = (
            f"The lambdas with the best BIC project {problem}, so lambda_year was raised to "
            f"{stiffness:,.0f}: give lambda_year to choose it yourself"
        )
        return replace(model, notes=(note,))

    def fit_as_chosen(self, data: Experience) -> SplineModel:
        data.check_fit_for_use("P-spline")
        surface, columns = self.surface_for(data)
        cells = int(np.count_nonzero(data.weights))
        fit, dispersion = self._smoothed(surface, cells)
        rows = np.arange(len(data.ages))[:, None]
        log_rates = self.log_rates(fit.coefficients, data.ages, data.first_year, int(data.years[-1]))
        fitted = np.where(data.weights > 0, np.exp(np.minimum(log_rates[:, : len(data.years)], 50)), np.nan)
        statistics = Goodness(data, fitted, "log").statistics(fit.dimension) | {
            "deviance bic": fit.deviance + math.log(cells) * fit.dimension,
            "lambda age": fit.lambdas[0],
            "lambda year": fit.lambdas[1],
            "dispersion": dispersion,
        }
        return SplineModel(
            **extent_of(data),
            statistics=statistics,
            fitted=fitted,
            coefficients=fit.coefficients,
            log_rates=log_rates,
            errors=math.sqrt(dispersion) * surface.standard_errors(fit)[rows, columns],
            z=NormalDist().inv_cdf(self.percentile),
        )

    def log_rates(
        self, coefficients: FloatArray, ages: IntArray, first_year: int, last_year: int
    ) -> FloatArray:
        """By age and year to the horizon, from a fit to these ages and years."""
        age_basis, time_basis, columns = self._layout(ages, first_year, last_year)
        return np.take_along_axis(age_basis @ coefficients @ time_basis.T, columns, axis=1)

    def surface_for(self, data: Experience) -> tuple[SplineSurface, IntArray]:
        if min(data.deaths.shape) < 4:
            raise out_of_range("a P-spline needs four ages and four years at least: use more")
        age_basis, time_basis, columns = self._layout(data.ages, data.first_year, int(data.years[-1]))
        grids = np.zeros((3, len(age_basis), len(time_basis)))
        for grid, values in zip(grids, (data.deaths, data.central, data.weights), strict=True):
            np.put_along_axis(
                grid, columns[:, : len(data.years)], np.where(data.weights > 0, values, 0.0), axis=1
            )
        return SplineSurface(age_basis, time_basis, *grids), columns

    def _layout(
        self, ages: IntArray, first_year: int, last_year: int
    ) -> tuple[FloatArray, FloatArray, IntArray]:
        """The two bases, and the surface's column for each age and each year to the horizon."""
        # The second axis is the year, or by cohort the year less the age.
        offsets = ages if self.by_cohort else np.zeros_like(ages)
        times = np.arange(first_year, last_year + self.horizon + 1) - offsets[:, None]
        axis = np.arange(times.min(), times.max() + 1.0)
        # The CMI puts a knot on the corner of the data's leading edge: the top age in the last year.
        age_basis = _basis("age_knots", self.age_knots, ages.astype(float), float(ages[-1]))
        time_basis = _basis("year_knots", self.year_knots, axis, last_year - float(offsets[-1]))
        return age_basis, time_basis, times - times.min()

    def _smoothed(self, surface: SplineSurface, cells: int) -> tuple[SurfaceFit, float]:
        dispersion = 1.0
        start = self.search_from
        for _ in range(8):
            lambdas = self._best_lambdas(surface, math.log(cells) * dispersion, start)
            fit = surface.fit(lambdas, exact=not self.overdispersion)
            if fit is None or not self.overdispersion or cells <= fit.dimension:
                break
            previous = dispersion
            dispersion = max(fit.deviance / (cells - fit.dimension), 1.0)
            start = lambdas
            if abs(dispersion / previous - 1) < 0.01:
                break
        if fit is not None and self.overdispersion:
            fit = surface.fit(fit.lambdas, exact=True)
        if fit is None:
            raise out_of_range(
                "the P-spline did not converge: use larger lambdas, or leave out ages with few deaths"
            )
        return fit, dispersion

    def _best_lambdas(
        self, surface: SplineSurface, cost: float, start: tuple[float, float] | None
    ) -> tuple[float, float]:
        """Minimises deviance + cost x dimension over whichever lambdas are not fixed."""
        from scipy.optimize import minimize

        fixed = self.lambda_age, self.lambda_year
        free = [axis for axis in range(2) if fixed[axis] is None]

        def lambdas(logs: FloatArray) -> tuple[float, float]:
            chosen = dict(zip(free, (10.0**logs).tolist(), strict=True))
            return fixed[0] or chosen[0], fixed[1] or chosen[1]

        def criterion(logs: FloatArray) -> float:
            fit = surface.fit(lambdas(logs))
            return 1e18 if fit is None else fit.deviance + cost * fit.dimension

        if not free:
            return lambdas(np.zeros(0))
        # The criterion can have several minima, so a coarse grid picks where to look.
        grid = np.stack(np.meshgrid(*[_LOG_LAMBDA_GRID] * len(free)), axis=-1).reshape(-1, len(free))
        best = min(grid, key=criterion) if start is None else np.log10(start)[free]
        simplex = best + np.vstack([np.zeros(len(free)), 0.7 * np.eye(len(free))]) * np.where(best > 7, -1, 1)
        settings = {"initial_simplex": simplex, "xatol": 0.005, "fatol": 0.005}
        bounds = [_LOG_LAMBDA_RANGE] * len(free)
        return lambdas(minimize(criterion, best, method="Nelder-Mead", bounds=bounds, options=settings).x)


def _basis(name: str, rule: KnotRule, points: FloatArray, anchor: float) -> FloatArray:
    if not isinstance(rule, tuple):
        return Knots.covering(points[0], points[-1], anchor, rule).basis(points)
    first, last, step = rule
    knots = Knots(first, step, round((last - first) / step) + 1)
    if not knots.covers(points[0], points[-1]):
        raise out_of_range(
            f"option {name} must reach three knots beyond {points[0]:g} and {points[-1]:g}: extend it"
        )
    return knots.basis(points)
