"""One series of parameters: its forecast, and how well its process and others describe it.

The tests and the choice of order follow chapter 4 and Appendix C of Lockwood (2009).
"""

import math
import warnings
from dataclasses import dataclass
from itertools import product
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.models.arima import Arima, Order, fit_arima
from xlmort.core.models.indices import SHORTEST_SERIES, ParameterTable
from xlmort.core.models.model_mortality import ModelMortality

_HIGHEST_ORDER_TRIED = 2


@dataclass(frozen=True, eq=False)
class Series:
    label: str  # what its times are
    first: int
    history: FloatArray  # NaN where a time was left out, but never first or last
    process: Arima

    @classmethod
    def of(cls, label: str, first: int, history: FloatArray, process: Arima) -> "Series":
        start = int(np.argmax(~np.isnan(history)))
        return cls(label, first + start, history[start:], process)

    @classmethod
    def fitted_to(cls, by_year: dict[int, float], order: Order) -> "Series":
        first = min(by_year)
        history = np.array([by_year.get(year, np.nan) for year in range(first, max(by_year) + 1)])
        return cls("Year", first, history, fit_arima(order, history))

    @property
    def last(self) -> int:
        return self.first + len(self.history) - 1

    @property
    def differences(self) -> FloatArray:
        return np.diff(self.history, prepend=np.nan)

    @property
    def residuals(self) -> FloatArray:
        """One-step prediction errors, each at the time that it predicts."""
        errors = self.process.residuals(self.history)
        placed = np.full(len(self.history), np.nan)
        placed[np.flatnonzero(~np.isnan(self.history))[-len(errors) :]] = errors
        return placed

    def residual_table(self) -> ParameterTable:
        columns = np.column_stack([self.history, self.differences, self.residuals])
        return ParameterTable.numbered((self.label, "Value", "Difference", "Residual"), self.first, columns)

    def forecast_table(
        self, steps: int, level: float, mean_risk: bool, measured_from: int | None
    ) -> ParameterTable:
        """The interval holds with probability `level`."""
        path = self.process.forecast(self.history, steps)
        variances = np.cumsum(self.process.responses(steps) ** 2)
        if mean_risk:
            variances = variances + (path.per_unit_mean * self.process.mean_error) ** 2
        central = path.expected - (0.0 if measured_from is None else self._value_in(measured_from))
        errors = np.sqrt(variances)
        reach = NormalDist().inv_cdf(0.5 + level / 2) * errors
        columns = np.column_stack([central, central - reach, central + reach, errors])
        headings = (self.label, "Forecast", "Lower", "Upper", "Standard error")
        return ParameterTable.numbered(headings, self.last + 1, columns)

    def autocorrelation_table(self, lags: int) -> ParameterTable:
        """Beyond 2 / sqrt(N) either way, one is significant."""
        columns = [autocorrelations(each, lags) for each in (self.history, self.differences, self.residuals)]
        bound = np.full(lags, 2 / math.sqrt(np.count_nonzero(~np.isnan(self.history))))
        coefficients = len(self.process.ar + self.process.ma)
        tests = ljung_box(self.residuals, lags, coefficients)
        headings = ("Lag", "Values", "Differences", "Residuals", "Bound", "Ljung-Box p")
        return ParameterTable.numbered(headings, 1, np.column_stack([*columns, bound, tests]))

    def order_table(self, differences: int | None, lags: int) -> ParameterTable:
        """Best first by BIC, but any with a root on the unit circle last. All are differenced alike."""
        differences = self.process.differences if differences is None else differences
        tried = range(_HIGHEST_ORDER_TRIED + 1)
        fits = [_candidate(self.history, (p, differences, q), lags) for p, q in product(tried, tried)]
        fits.sort(key=lambda fit: (fit.note is not None, math.inf if math.isnan(fit.bic) else fit.bic))
        headings = ("Order", "Log-likelihood", "AIC", "BIC", "Ljung-Box p", "Jarque-Bera p", "Note")
        return ParameterTable(headings, [("({},{},{})".format(*fit.order), *fit[1:]) for fit in fits])

    def _value_in(self, time: int) -> float:
        if not self.first <= time <= self.last or np.isnan(self.history[time - self.first]):
            raise out_of_range(
                f"option from_year is {time}: give one that was fitted, from {self.first} to {self.last}"
            )
        return float(self.history[time - self.first])


def series_of(fit: ModelMortality) -> dict[str, Series]:
    """Every series that is projected. A period series has only the years that `lookback` keeps."""
    lookback = getattr(fit.origin.specification, "lookback", None) if fit.origin else None
    found = {}
    for label, group, years in (("Year", fit.model.period, lookback), ("Year of birth", fit.model.cohort, 0)):
        if group is None:
            continue
        history = group.history[-years:] if years else group.history
        for name, values, process in zip(group.names, history.T, group.processes, strict=False):
            found[name] = Series.of(label, group.last + 1 - len(values), values, process)
    if not found:
        raise wrong_kind(
            "the model has no time series, as P-splines, APCI, static fits and fits to under "
            f"{SHORTEST_SERIES} years have none: use another"
        )
    return found


def autocorrelations(values: FloatArray, lags: int) -> FloatArray:
    """From lag 1, as in Appendix C.2: each is a mean over the pairs that there are, so it can pass 1."""
    deviations = values - np.nanmean(values)
    variance = np.nanmean(deviations**2)
    found = np.full(lags, np.nan)
    for lag in range(1, min(lags, len(values) - 1) + 1):
        products = deviations[lag:] * deviations[:-lag]
        if variance > 0 and np.isfinite(products).any():
            found[lag - 1] = np.nanmean(products) / variance
    return found


def ljung_box(residuals: FloatArray, lags: int, coefficients: int) -> FloatArray:
    """The p-value for all lags up to each. NaN until there are more lags than fitted coefficients."""
    from statsmodels.stats.diagnostic import acorr_ljungbox

    known = residuals[~np.isnan(residuals)]
    found = np.full(lags, np.nan)
    usable = min(lags, len(known) - 1)
    if usable > 0 and np.ptp(known) > 0:
        found[:usable] = acorr_ljungbox(known, usable, model_df=coefficients)["lb_pvalue"]
    return found


class _Candidate(NamedTuple):
    order: Order
    loglik: float = math.nan
    aic: float = math.nan
    bic: float = math.nan
    ljung_box: float = math.nan
    jarque_bera: float = math.nan
    note: str | None = None  # why it should not be chosen


def _candidate(history: FloatArray, order: Order, lags: int) -> _Candidate:
    from statsmodels.stats.stattools import jarque_bera
    from statsmodels.tsa.arima.model import ARIMA

    p, differences, q = order
    is_known = ~np.isnan(history)
    count = int(is_known.sum()) - differences
    # statsmodels' optimiser and its starting state both suppose steps of about 1.
    unit = float(np.diff(history[is_known]).std())
    if count < 2 * (p + q) + 2 or not unit > 0:
        return _Candidate(order, note="Too little to fit")
    scaled = (history - history[0]) / unit
    # Started from the process that MORT_FIT would use, it describes that one and no other peak.
    start = fit_arima(order, scaled)
    mean = [start.mean] if differences < 2 else []
    model = ARIMA(scaled, order=order, trend="ctn"[differences])
    with warnings.catch_warnings():
        # A search that starts at the maximum can find no step, which statsmodels reports as a failure.
        warnings.simplefilter("ignore")
        fitted = model.fit([*mean, *start.ar, *start.ma, start.variance], cov_type="none")
    loglik = float(fitted.llf) - count * math.log(unit)
    parameters = len(fitted.params)
    residuals = fitted.standardized_forecasts_error[0][is_known][differences:]
    return _Candidate(
        order,
        loglik,
        2 * parameters - 2 * loglik,
        parameters * math.log(count) - 2 * loglik,
        float(ljung_box(residuals, min(lags, count - 1), p + q)[-1]),
        float(jarque_bera(residuals)[1]),
        "At its limit" if start.is_at_limit else None,
    )
