"""The two processes that Lockwood's parameters follow, fitted by exact likelihood."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray

AR1 = "AR(1)"
IMA = "ARIMA(0,1,1)"

_BOUND = 0.9999


@dataclass(frozen=True)
class Process:
    """AR(1):        x(t) = mean + coefficient (x(t-1) - mean) + e(t)
    ARIMA(0,1,1): x(t) = x(t-1) + mean + e(t) + coefficient e(t-1), so that `mean` is the drift.
    """

    kind: str
    coefficient: float
    mean: float
    variance: float

    @property
    def is_at_limit(self) -> bool:
        return abs(self.coefficient) > _BOUND - 1e-3

    def residuals(self, history: FloatArray) -> FloatArray:
        """One-step prediction errors, from the second observation on."""
        values = _stationary_part(self.kind, history) - self.mean
        return _innovations(self.kind, self.coefficient, values)[0][-(len(history) - 1) :]

    def project(self, history: FloatArray, shocks: FloatArray) -> FloatArray:
        """The years after `history`, given unit innovations along the last axis."""
        errors = np.sqrt(self.variance) * shocks
        if self.kind == IMA:
            last_error = np.full((*errors.shape[:-1], 1), self._last_error(history))
            previous = np.concatenate([last_error, errors[..., :-1]], axis=-1)
            return history[-1] + np.cumsum(self.mean + errors + self.coefficient * previous, axis=-1)
        future = np.empty_like(errors)
        departure = history[-1] - self.mean
        for year in range(errors.shape[-1]):
            future[..., year] = departure = self.coefficient * departure + errors[..., year]
        return self.mean + future

    def _last_error(self, history: FloatArray) -> float:
        """The expected value of the last e, given the history: the innovations algorithm for MA(1)."""
        error, variance = 0.0, np.inf
        for change in np.diff(history) - self.mean:
            error = change - self.coefficient * error / variance
            variance = 1 + self.coefficient**2 * (1 - 1 / variance)
        return error / variance


def fit_process(
    kind: str, history: FloatArray, coefficient: float | None = None, mean: float | None = None
) -> Process:
    """Maximum likelihood for whichever of the coefficient and the mean is not given, and for the variance."""
    values = _stationary_part(kind, history)
    scale = float(values.std()) or 1.0

    def profile(trial: float) -> tuple[float, Process]:
        errors, variances = _innovations(kind, trial, values / scale)
        of_ones = _innovations(kind, trial, np.ones(len(values)))[0]
        # Errors are linear in the mean, so its estimate is a weighted regression.
        best_mean = (errors * of_ones / variances).sum() / (of_ones**2 / variances).sum() * scale
        level = float(best_mean) if mean is None else mean
        variance = float(((errors - level / scale * of_ones) ** 2 / variances).mean())
        deviance = len(values) * np.log(max(variance, 1e-300)) + np.log(variances).sum()
        return deviance, Process(kind, trial, level, variance * scale**2)

    return profile(_minimise(lambda trial: profile(trial)[0]) if coefficient is None else coefficient)[1]


def _minimise(deviance: Callable[[float], float]) -> float:
    from scipy.optimize import minimize_scalar

    # An MA(1) likelihood can have a second peak at -1, so a grid picks the peak before it is refined.
    grid = np.linspace(-_BOUND, _BOUND, 41)
    best = int(np.argmin([deviance(trial) for trial in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(minimize_scalar(deviance, bounds=bounds, method="bounded", options={"xatol": 1e-10}).x)


def _stationary_part(kind: str, history: FloatArray) -> FloatArray:
    return np.diff(history) if kind == IMA else history


def _innovations(kind: str, coefficient: float, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Prediction errors of a zero-mean series, and their variances relative to that of e."""
    from statsmodels.tsa.innovations.arma_innovations import arma_innovations

    if kind == IMA:
        return arma_innovations(values, ma_params=[coefficient])
    return arma_innovations(values, ar_params=[coefficient])
