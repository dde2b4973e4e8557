"""Models fitted to log crude rates by least squares: Lee and Carter's own, De Feo's, and product-ratio."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.models.arima import fit_arima
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.indices import SHORTEST_SERIES, Indices, ParameterTable, with_gaps
from xlmort.core.models.model import extent_of
from xlmort.core.models.structures.apc_family import IndexSpecification
from xlmort.core.models.structures.index_model import IndexModel
from xlmort.core.mortality.conversions import force_from_q, m_from_q, q_from_force, q_from_m

_TOO_FEW_LIVES_FROM = 100
_LEVEL_LOADING_FROM = 80
_YEARS_AVERAGED = 4
_SHORTEST_DE_FEO_FIT = 14
_COUNTED_TWICE = "The adjusted method adds a trend in a(x) to that in k, and so counts improvement twice"


def log_rates(data: Experience, name: str, **takes: bool) -> tuple[IntArray, FloatArray]:
    """The years with weight, and log m in them. A zero counts as half a death; gaps are bridged in time."""
    data.check_fit_for_use(name, **takes)
    if data.year_weights is not None and not np.isin(data.year_weights, (0, 1)).all():
        raise wrong_kind(f"{name} can only leave a year out: give weights of 0, or use LC")
    kept = data.weights.any(axis=0)
    years = data.years[kept]
    deaths = np.where(data.deaths == 0, 0.5, data.deaths)
    with_halves = replace(data, deaths=deaths, exposures=data.central, exposure_kind="central")
    logs = np.log(with_halves.crude_rates()[:, kept])
    for number, (age, row) in enumerate(zip(data.ages, logs, strict=True)):
        if number and age >= _TOO_FEW_LIVES_FROM:
            # Half a death on a few weeks of exposure would be an absurd rate.
            row[:] = np.where(np.isnan(row) | (data.deaths[number, kept] == 0), logs[number - 1], row)
        known = ~np.isnan(row)
        if known.sum() < 3:
            raise out_of_range(
                f"age {age} has data in fewer than three years: leave it out, or use more years"
            )
        row[:] = np.interp(years, years[known], row[known])
    return years, logs


def _fields_of_fit(
    data: Experience, years: IntArray, predictor: FloatArray, parameters: int
) -> dict[str, Any]:
    """A model's extent, fitted rates and statistics, from its log rates in the years with weight."""
    fitted = np.full(data.deaths.shape, np.nan)
    fitted[:, years - data.first_year] = np.exp(predictor)
    fitted[data.weights == 0] = np.nan
    return {
        **extent_of(data),
        "fitted": fitted,
        "statistics": Goodness(data, fitted, "log").statistics(parameters),
    }


@dataclass(frozen=True, kw_only=True)
class LeeCarterSvd(IndexSpecification):
    """Lee and Carter (1992): the first singular vector, then k refitted to each year's total deaths."""

    def fit(self, data: Experience) -> IndexModel:
        years, logs = log_rates(data, "LC SVD", takes_bands=True, takes_open_group=True)
        level = logs.mean(axis=1)
        left, sizes, right = np.linalg.svd(logs - level[:, None], full_matrices=False)
        # The loading is scaled to sum to 1.
        loading = left[:, 0] / left[:, 0].sum()
        kappa = sizes[0] * right[0] * left[:, 0].sum()
        deaths = np.where(data.observed, data.deaths, 0)[:, years - data.first_year]
        exposures = np.where(data.observed, data.central, 0)[:, years - data.first_year]
        for _ in range(100):
            with np.errstate(all="ignore"):
                expected = exposures * np.exp(level[:, None] + np.outer(loading, kappa))
                misses = np.log(expected.sum(axis=0) / deaths.sum(axis=0))
                kappa = kappa - misses * expected.sum(axis=0) / (loading @ expected)
            if (abs(misses) < 1e-12).all():
                break
        else:
            raise out_of_range("LC SVD did not converge, as no k gives some year's total deaths: use LC")
        return IndexModel(
            **_fields_of_fit(
                data, years, level[:, None] + np.outer(loading, kappa), 2 * len(level) + len(years) - 2
            ),
            period=self.period_indices(data.first_year, with_gaps(kappa[:, None], years, data.first_year)),
            level=data.at_single_ages(level),
            loadings=data.at_single_ages(loading[:, None]),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class DeFeoModel(IndexModel):
    """After the data: log m = a0(x) + trend(x) h + b(x,h) (k - k in year zero), h years on."""

    start: FloatArray  # a0
    kappa_zero: float
    # For the adjusted method. b(x,h) = mean + persistence^h (b - mean).
    trend: FloatArray
    mean_loading: FloatArray
    persistence: FloatArray

    @property
    def within_year(self) -> str:
        return "udd"

    def force_of(self, predictor: FloatArray) -> FloatArray:
        return self.force_at_rate(np.exp(np.minimum(predictor, 1)))

    def force_at_rate(self, rate: FloatArray) -> FloatArray:
        """The force that gives q = 2m / (2 + m)."""
        rate = np.minimum(rate, 2 - 1e-9)
        return force_from_q(q_from_m(rate))

    def without_jump(self) -> "DeFeoModel":
        return replace(self, level=self.start - self.loadings[:, 0] * self.kappa_zero)

    def rate_of(self, force: FloatArray) -> FloatArray:
        return m_from_q(q_from_force(force))

    def terms(self, ages: IntArray, years: IntArray) -> tuple[FloatArray, FloatArray]:
        level, loadings = super().terms(ages, years)
        rows = ages - self.first_age
        ahead = np.maximum(years - self.period.last, 0)
        loading = self.mean_loading[rows] + self.persistence[rows] ** ahead * (
            loadings[..., 0] - self.mean_loading[rows]
        )
        future = self.start[rows] + self.trend[rows] * ahead - loading * self.kappa_zero
        return np.where(ahead > 0, future, level), loading[..., None]

    def parameter_tables(self) -> dict[str, ParameterTable]:
        tables = super().parameter_tables()
        by_age = tables["age"]
        rows = [(*row, start) for row, start in zip(by_age.rows, self.start.tolist(), strict=True)]
        return tables | {"age": ParameterTable((*by_age.headings, "alpha in year zero"), rows)}


@dataclass(frozen=True, kw_only=True)
class DeFeo(IndexSpecification):
    """De Feo (2005). He leaves details of the adjusted method open; docs/models.md gives this reading."""

    adjusted: bool = False

    def fit(self, data: Experience) -> DeFeoModel:
        years, logs = log_rates(data, "De Feo")
        shortest = _SHORTEST_DE_FEO_FIT + 5 if self.adjusted else _YEARS_AVERAGED
        if len(years) < shortest:
            raise out_of_range(
                f"this method needs {shortest} years of data, and has {len(years)}: fit more years"
            )
        level, kappa, loading = _de_feo_terms(logs, data.ages)
        averages = np.lib.stride_tricks.sliding_window_view(logs, _YEARS_AVERAGED, axis=1).mean(axis=-1)
        start = averages[:, -1]
        trend = np.zeros_like(level)
        mean_loading = loading
        persistence = np.zeros_like(level)
        if self.adjusted:
            trend, start = np.polyfit(years[_YEARS_AVERAGED - 1 :] - years[-1], averages.T, 1)
            history = np.array(
                [
                    _de_feo_terms(logs[:, :end], data.ages).loading
                    for end in range(_SHORTEST_DE_FEO_FIT, len(years) + 1)
                ]
            )
            mean_loading = history.mean(axis=0)
            before = history[:-1] - mean_loading
            after = history[1:] - mean_loading
            persistence = np.clip(
                (before * after).sum(axis=0) / np.maximum((before**2).sum(axis=0), 1e-300), -1, 1
            )
        return DeFeoModel(
            **_fields_of_fit(
                data, years, level[:, None] + np.outer(loading, kappa), 2 * len(level) + len(years) - 2
            ),
            period=self.period_indices(data.first_year, with_gaps(kappa[:, None], years, data.first_year)),
            notes=(_COUNTED_TWICE,) if self.adjusted else (),
            level=level,
            loadings=loading[:, None],
            start=start,
            kappa_zero=float(kappa[-3]),
            trend=trend,
            mean_loading=mean_loading,
            persistence=persistence,
        )


class _DeFeoTerms(NamedTuple):
    level: FloatArray
    kappa: FloatArray
    loading: FloatArray


def _de_feo_terms(logs: FloatArray, ages: IntArray) -> _DeFeoTerms:
    level = logs.mean(axis=1)
    kappa = (logs - level[:, None]).sum(axis=0)
    loading = (logs - level[:, None]) @ kappa / max(kappa @ kappa, 1e-300)
    if (old := ages >= _LEVEL_LOADING_FROM).any():
        loading[old] = loading[old][0]
    return _DeFeoTerms(level, kappa, loading)


@dataclass(frozen=True, kw_only=True)
class ProductRatio(IndexSpecification):
    """Hyndman, Booth and Yasmeen (2013): the two sexes' geometric mean trends, and their ratio reverts."""

    other: Experience | None = None
    components: int = 3
    decay: float = 0.05  # each year counts this much less than the next

    def fit(self, data: Experience) -> IndexModel:
        years, own = log_rates(data, "Product-ratio", takes_open_group=True)
        if self.other is None:
            raise wrong_kind(
                'Product-ratio needs both sexes: give the option "other="&the other sex\'s MORT_DATA handle'
            )
        alike = self.other.in_years(Span(data.first_year, int(data.years[-1])))
        other_years, other = log_rates(
            replace(alike, year_weights=data.year_weights), "Product-ratio", takes_open_group=True
        )
        if (
            own.shape != other.shape
            or (years != other_years).any()
            or len(years) < max(SHORTEST_SERIES, self.components + 1)
        ):
            raise wrong_kind(
                "Product-ratio needs the same ten years or more, and the same ages, for both sexes: check "
                "both"
            )
        weights = (1 - self.decay) ** (years[-1] - years)
        count = min(self.components, len(own))
        product = _principal_components((own + other) / 2, weights, count)
        ratio = _principal_components((own - other) / 2, weights, count)
        level = product.mean + ratio.mean
        loadings = np.hstack([product.loadings, ratio.loadings])
        kappas = np.hstack([product.scores, ratio.scores])
        history = with_gaps(kappas, years, data.first_year)
        names = [f"kappa {part}{number + 1}" for part in ("product", "ratio") for number in range(count)]
        # Only the product's first index trends. The rest revert to zero, which keeps the sexes together.
        processes = [*self.period_indices(data.first_year, history[:, :1], names[:1]).processes]
        processes += [fit_arima((1, 0, 0), values, mean=0.0) for values in history.T[1:]]
        return IndexModel(
            **_fields_of_fit(
                data,
                years,
                level[:, None] + loadings @ kappas.T,
                len(level) + count * (len(level) + len(years)),
            ),
            period=Indices.of(names, data.first_year, history, processes),
            level=level,
            loadings=loadings,
        )


class _Components(NamedTuple):
    mean: FloatArray  # by age
    loadings: FloatArray  # age x component
    scores: FloatArray  # year x component


def _principal_components(logs: FloatArray, weights: FloatArray, count: int) -> _Components:
    mean = logs @ weights / weights.sum()
    loadings = np.linalg.svd((logs - mean[:, None]) * weights, full_matrices=False).U[:, :count]
    scores = (logs - mean[:, None]).T @ loadings
    # Signs follow the scores, so that both sexes' models have the same indices and the same scenarios.
    signs = np.where(scores[-1] > 0, -1.0, 1.0)
    return _Components(mean, loadings * signs, scores * signs)
