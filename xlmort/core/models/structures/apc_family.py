"""The age-period-cohort models, each a short specification over one engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, distinct_rows, read_only
from xlmort.core.errors import listed, out_of_range, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.arima import RANDOM_WALK, Order, fit_arima
from xlmort.core.models.goodness import Goodness
from xlmort.core.models.indices import Indices, Orders, orders_by_name, recent, with_gaps
from xlmort.core.models.model import Specification, extent_of
from xlmort.core.models.structures.apc_engine import (
    Cells,
    Parameters,
    fit_lee_carter,
    least_squares_start,
    maximise,
)
from xlmort.core.models.structures.index_model import IndexModel


@dataclass(frozen=True)
class Form:
    link: str
    has_level: bool
    # The loadings, from the age less the mean age. None: one loading, estimated.
    loadings: Callable[[FloatArray], Sequence[FloatArray]] | None
    # The cohort term has no polynomial trend up to this degree. None: the model has no cohort term.
    cohort_degree: int | None = None
    cohort_order: Order = (1, 1, 0)

    @property
    def has_cohort(self) -> bool:
        return self.cohort_degree is not None

    def constraints(self, indices: int) -> int:
        """The number needed to make the parameters unique."""
        on_means = indices if self.has_level else 0
        on_scale = 1 if self.loadings is None else 0
        on_cohort = 0 if self.cohort_degree is None else self.cohort_degree + 1
        return on_means + on_scale + on_cohort


def _cbd(y: FloatArray) -> list[FloatArray]:
    return [np.ones_like(y), y]


FORMS = {
    "LC": Form("log", True, None),
    "RH": Form("log", True, None, 0),
    "APC": Form("log", True, lambda y: [np.ones_like(y)], 1),
    "CBD": Form("logit", False, _cbd),
    "M6": Form("logit", False, _cbd, 1),
    "M7": Form("logit", False, lambda y: [*_cbd(y), y**2 - np.mean(y**2)], 2, (2, 0, 0)),
    "M8": Form("logit", False, _cbd, 0),
    "Plat": Form("log", True, lambda y: _cbd(-y), 2, (2, 0, 0)),
    "Plat full": Form("log", True, lambda y: [*_cbd(-y), np.maximum(-y, 0)], 2, (2, 0, 0)),
}


@dataclass(frozen=True, kw_only=True)
class IndexSpecification(Specification):
    """For any model whose period indices follow a random walk unless told otherwise."""

    arima: Orders = RANDOM_WALK
    lookback: int | None = None

    def period_indices(self, first_year: int, history: FloatArray, names: Sequence[str] = ()) -> Indices:
        window = recent(history, self.lookback)
        names = names or [f"kappa{number + 1}" for number in range(history.shape[1])]
        orders = orders_by_name(self.arima, names)
        processes = [
            fit_arima(orders.get(name, RANDOM_WALK), values)
            for name, values in zip(names, window.T, strict=True)
            if len(window)
        ]
        return replace(Indices.of(names, first_year, window, processes), history=read_only(history))


@dataclass(frozen=True, kw_only=True)
class ApcSpecification(IndexSpecification):
    form: str
    link: str | None = None
    clip: int | None = None
    cohort_arima: Order | None = None
    xc: float | None = None  # M8: the age at which the cohort term vanishes
    cohort_trend: str | None = None  # RH: "free", or "none" for Hunt and Villegas's restriction
    cohort_loading: str | None = None  # RH: "level", or "free" to estimate it at each age

    def fit(self, data: Experience) -> IndexModel:
        form = FORMS[self.form]
        link = self.link or form.link
        has_cohort = form.has_cohort
        data.check_fit_for_use(self.form, takes_bands=not has_cohort, takes_open_group=self.form == "LC")
        clip = (3 if has_cohort else 0) if self.clip is None else self.clip
        if clip and data.widths is not None:
            raise wrong_kind("option clip needs single ages: leave it out for bands")
        cohort_loading = self._cohort_loading(data) if has_cohort else None
        used = _cells_used(data, clip)
        years, cohorts, cells = _cells_of(data, used, link, form)
        parameters, notes = self._maximum(form, cells, data, cohorts, cohort_loading)
        # Each note tells of one further restriction.
        constraints = form.constraints(parameters.kappas.shape[1]) + len(notes)
        constraints += parameters.estimates_cohort_loading
        count = sum(group.size for group in parameters.groups(cells)) - constraints
        if count > len(cells.deaths):
            raise out_of_range(
                f"{self.form} has {count} parameters for {len(cells.deaths)} cells: use more ages or years"
            )

        identified = _identified(parameters, form, data.mid_ages, years, cohorts)
        predictor = identified.predictor(cells)
        if not abs(predictor - parameters.predictor(cells)).max() <= 1e-7:
            raise out_of_range(
                f"{self.form}'s constraints cannot be met on these ages and years: use more of each"
            )
        fitted = np.full(used.shape, np.nan)
        fitted[used] = cells.rates(predictor)
        period = self.period_indices(data.first_year, with_gaps(identified.kappas, years, data.first_year))
        cohort = None
        if identified.gammas is not None:
            history = with_gaps(identified.gammas[:, None], cohorts, int(cohorts[0]))
            process = fit_arima(self.cohort_arima or form.cohort_order, history[:, 0])
            cohort = Indices.of(["gamma"], int(cohorts[0]), history, [process])
        return IndexModel(
            **extent_of(data),
            statistics=Goodness(data, fitted, link).statistics(count),
            fitted=fitted,
            link=link,
            period=period,
            cohort=cohort,
            notes=notes,
            level=data.at_single_ages(np.zeros(len(used)) if identified.level is None else identified.level),
            loadings=data.at_single_ages(identified.loadings),
            cohort_loading=identified.cohort_loading,
        )

    def _cohort_loading(self, data: Experience) -> FloatArray:
        if self.form != "M8":
            return np.ones(len(data.ages))
        return (data.mid_ages[-1] if self.xc is None else self.xc) - data.mid_ages

    def _maximum(
        self, form: Form, cells: Cells, data: Experience, cohorts: IntArray, cohort_loading: FloatArray | None
    ) -> tuple[Parameters, tuple[str, ...]]:
        """The fit, and a note if it needed a restriction."""
        centred = data.mid_ages - data.mid_ages.mean()
        loadings = np.column_stack(form.loadings(centred)) if form.loadings else np.ones((len(centred), 1))
        kappas = np.zeros((cells.year.max() + 1, loadings.shape[1]))
        start = Parameters(np.zeros(len(centred)) if form.has_level else None, loadings, kappas)
        with_cohort = replace(
            start,
            cohort_loading=cohort_loading,
            gammas=None if cohort_loading is None else np.zeros(len(cohorts)),
        )
        found: Parameters | None
        if form.loadings:
            found = maximise(cells, least_squares_start(cells, with_cohort))
        else:
            found = fit_lee_carter(cells, start)
            if found and cohort_loading is not None:
                return self._renshaw_haberman(
                    cells, replace(found, cohort_loading=cohort_loading, gammas=with_cohort.gammas), cohorts
                )
        if found is None:
            raise out_of_range(f"{self.form} did not converge: leave out ages or years with few deaths")
        return found, ()

    def _renshaw_haberman(
        self, cells: Cells, lee_carter: Parameters, cohorts: IntArray
    ) -> tuple[Parameters, tuple[str, ...]]:
        """A trend can pass almost freely between period and cohort, so the maximum lies on a long ridge."""
        trend = cohorts - cohorts.mean()
        start = lee_carter
        restricted = maximise(cells, start, held=trend)
        if self.cohort_loading == "free" and restricted:
            # A loading cannot be estimated while gamma is zero, so it starts from the fit with a level one.
            start = replace(restricted, estimates_cohort_loading=True)
            restricted = maximise(cells, start, held=trend)
        can_start = start.estimates_cohort_loading or self.cohort_loading != "free"
        if can_start and self.cohort_trend != "none" and (free := maximise(cells, restricted or start)):
            return free, ()
        if restricted is None or self.cohort_trend == "free":
            simpler = "cohort_loading=level" if self.cohort_loading == "free" else "APC"
            raise out_of_range(f"RH did not converge: try cohort_trend=none, other ages, or {simpler}")
        reason = "As asked" if self.cohort_trend else "The unrestricted likelihood reached no maximum, so"
        return restricted, (f"{reason} gamma has no linear trend (Hunt and Villegas's restriction)",)


def _cells_used(data: Experience, clip: int) -> BoolArray:
    births = data.cohorts
    return (data.weights > 0) & (births >= births.min() + clip) & (births <= births.max() - clip)


def _cells_of(data: Experience, used: BoolArray, link: str, form: Form) -> tuple[IntArray, IntArray, Cells]:
    """The years and the cohorts that have data, and the cells."""
    rows, columns = np.nonzero(used)
    births = data.cohorts[used]
    first_in_year, year = distinct_rows([columns])
    first_in_cohort, cohort = distinct_rows([births])
    years = data.years[columns[first_in_year]]
    cohorts = births[first_in_cohort]
    cells = Cells(
        rows, year, cohort, data.deaths[used], data.exposures_for(link)[used], data.weights[used], link
    )
    _check_for_deaths(cells, "in", years, year)
    if form.has_level:
        _check_for_deaths(cells, "at age", data.ages, rows)
    if form.has_cohort:
        _check_for_deaths(cells, "for those born in", cohorts, cohort)
    if link == "logit" and (cells.deaths > cells.exposures).any():
        raise out_of_range(
            "deaths exceed the initial exposure at age "
            f"{data.ages[rows[np.argmax(cells.deaths > cells.exposures)]]}: use younger ages, or link=log"
        )
    return years, cohorts, cells


def _check_for_deaths(cells: Cells, where: str, labels: IntArray, positions: IntArray) -> None:
    """The parameter of an age, year or cohort with no deaths would be infinite."""
    is_empty = np.bincount(positions, cells.deaths, len(labels)) == 0
    if is_empty.any():
        problem = f"there are no deaths {where} {listed(labels[is_empty], 5)}"
    elif len(labels) < 2:
        problem = "too few cells are left"
    else:
        return
    raise out_of_range(f"{problem}, so the model cannot be fitted: change the ages, years or clip")


def _identified(
    fit: Parameters, form: Form, ages: FloatArray, years: IntArray, cohorts: IntArray
) -> Parameters:
    """The same rates under the model's constraints."""
    if fit.estimates_cohort_loading and fit.gammas is not None and fit.cohort_loading is not None:
        total = fit.cohort_loading.sum()
        fit = replace(fit, cohort_loading=fit.cohort_loading / total, gammas=fit.gammas * total)
    level = fit.level
    loadings = fit.loadings
    kappas = fit.kappas
    gammas = fit.gammas
    if fit.estimates_loadings:
        kappas = kappas * loadings.sum()
        loadings = loadings / loadings.sum()
    if gammas is not None and fit.cohort_loading is not None and form.cohort_degree is not None:
        # Take the trend out of gamma, and give it to the period terms and, if there is one, the age term.
        trend = np.polynomial.Polynomial.fit(cohorts, gammas, form.cohort_degree)
        moved = fit.cohort_loading[:, None] * trend(years - ages[:, None])
        if level is not None:
            level = level + moved.mean(axis=1)
            moved = moved - moved.mean(axis=1, keepdims=True)
        gammas = gammas - trend(cohorts)
        kappas = kappas + np.linalg.lstsq(loadings, moved, rcond=None)[0].T
    if level is not None:
        level = level + loadings @ kappas.mean(axis=0)
        kappas = kappas - kappas.mean(axis=0)
    return replace(fit, level=level, loadings=loadings, kappas=kappas, gammas=gammas)
