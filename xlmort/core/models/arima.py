"""ARIMA processes by exact likelihood, on short series that may have gaps.

A series is a few dozen values, so its covariance matrix is simply written down. That handles gaps exactly,
and takes milliseconds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range

Order = tuple[int, int, int]
RANDOM_WALK: Order = (0, 1, 0)

_BOUND = 0.9999


class Path(NamedTuple):
    """A forecast, for each step ahead."""

    expected: FloatArray
    per_unit_mean: FloatArray  # how it changes with the mean


@dataclass(frozen=True)
class Arima:
    """After `differences` differences: u(t) - mean = sum ar (u(t-i) - mean) + e(t) + sum ma e(t-i).

    With one difference, `mean` is the drift.
    """

    ar: tuple[float, ...]
    differences: int
    ma: tuple[float, ...]
    mean: float
    variance: float
    mean_error: float = 0.0  # the standard error of the mean, where it was estimated

    @property
    def name(self) -> str:
        return f"ARIMA({len(self.ar)},{self.differences},{len(self.ma)})"

    @property
    def is_at_limit(self) -> bool:
        """Whether a root lies on the unit circle, as happens on a short or unsuitable series."""
        if not (self.ar or self.ma):
            return False
        roots = [*np.roots([1, *(-each for each in self.ar)]), *np.roots([1, *self.ma])]
        return any(abs(root) > _BOUND - 1e-3 for root in roots)

    def responses(self, steps: int) -> FloatArray:
        """How the series moves, 0, 1, 2... steps after an innovation of one standard deviation."""
        weights = _psi_weights(self.ar, self.ma, steps)
        for _ in range(self.differences):
            weights = np.cumsum(weights)
        return math.sqrt(self.variance) * weights

    def residuals(self, history: FloatArray) -> FloatArray:
        """One-step prediction errors, from the second value on. With gaps, scaled to one variance."""
        observed = _Observed.of(history, self.differences)
        whitened = observed.whitened(self.ar, self.ma)
        errors = whitened.contrasts - self.mean * whitened.of_mean
        if observed.is_complete:
            errors = errors * whitened.scales
        # Differencing has already lost the first value.
        return errors if self.differences else errors[1:]

    def forecast(self, history: FloatArray, steps: int) -> Path:
        if (len(self.ar), self.differences, len(self.ma)) == RANDOM_WALK and not np.isnan(history[-1]):
            ahead = np.arange(1.0, steps + 1)
            return Path(history[-1] + self.mean * ahead, ahead)
        observed = _Observed.of(history, self.differences)
        length = len(history)
        between = _covariances(self.ar, self.ma, length + steps, length) @ observed.weights.T
        given = np.column_stack([observed.contrasts - self.mean * observed.of_mean, -observed.of_mean])
        paths = between @ np.linalg.solve(observed.weights @ between[:length], given) + [self.mean, 1.0]
        if self.differences:
            for _ in range(self.differences):
                paths = np.cumsum(paths, axis=0)
            # Integration leaves a polynomial free, and the history fixes it.
            seen = np.flatnonzero(~np.isnan(history))
            powers = np.vander(np.arange(length + steps, dtype=float), self.differences)
            misses = np.column_stack([history[seen], np.zeros(len(seen))]) - paths[seen]
            paths += powers @ np.linalg.lstsq(powers[seen], misses, rcond=None)[0]
        return Path(*paths[length:].T)


def fit_arima(
    order: Order, history: FloatArray, coefficient: float | None = None, mean: float | None = None
) -> Arima:
    """Maximum likelihood. The mean may be fixed, and so may the coefficient if there is only one."""
    p, differences, q = order
    if np.count_nonzero(~np.isnan(history)) < differences + 2 * (p + q) + 2:
        raise out_of_range(
            f"too few values are left to fit ARIMA({p},{differences},{q}): use more, or a lower order"
        )
    observed = _Observed.of(history, differences)
    count = len(observed.contrasts)
    fixed_mean = 0.0 if differences > 1 else mean
    # A random walk with an estimated drift takes the unbiased variance, as is usual for it.
    degrees_of_freedom = count - 1 if order == RANDOM_WALK and mean is None else count

    def profile(partials: FloatArray) -> _Profile:
        ar = _from_partials(partials[:p])
        ma = tuple(-each for each in _from_partials(-partials[p:]))
        errors, of_mean, scales = observed.whitened(ar, ma)
        level = float(errors @ of_mean / (of_mean @ of_mean)) if fixed_mean is None else fixed_mean
        variance = float(((errors - level * of_mean) ** 2).sum()) / degrees_of_freedom
        error = math.sqrt(variance / (of_mean @ of_mean)) if fixed_mean is None else 0.0
        deviance = count * math.log(max(variance, 1e-300)) + 2 * float(np.log(scales).sum())
        return _Profile(deviance, Arima(ar, differences, ma, level, variance, error))

    if coefficient is not None or p + q == 0:
        return profile(np.array([coefficient] * (p + q), dtype=float)).process
    deviations = observed.contrasts - observed.contrasts.mean()
    first_lag = float(deviations[1:] @ deviations[:-1] / max(deviations @ deviations, 1e-300))
    best = _minimise(lambda partials: profile(partials).deviance / count, p + q, q > 0, first_lag)
    return profile(best).process


class _Profile(NamedTuple):
    """The best mean and variance for given coefficients."""

    deviance: float
    process: Arima


def _minimise(
    deviance: Callable[[FloatArray], float], size: int, has_moving_average: bool, first_lag: float
) -> FloatArray:
    from scipy.optimize import minimize, minimize_scalar

    def safely(partials: FloatArray) -> float:
        try:
            return deviance(partials)
        except np.linalg.LinAlgError:  # several roots on the unit circle at once
            return 1e12

    # A moving average's likelihood can have a second peak at -1, so a grid picks the peak to refine.
    grid = np.linspace(-_BOUND, _BOUND, 21 if has_moving_average else 3)
    if size == 1:
        best = int(np.argmin([safely(np.array([trial])) for trial in grid])) if has_moving_average else 1
        bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        found = minimize_scalar(
            lambda x: safely(np.array([x])), bounds=bounds, method="bounded", options={"xatol": 1e-8}
        )
        return np.array([found.x])

    def partials(x: FloatArray) -> FloatArray:
        return _BOUND * np.tanh(x)

    # The likelihood is flat near a unit root on this scale, so a search must start near and step short.
    starts = [np.pad([math.atanh(first_lag)], (0, size - 1))]
    if has_moving_average:
        starts += [np.full(size, 0.7), np.full(size, -0.7)]
    searches = [
        minimize(lambda x: safely(partials(x)), start, method="BFGS", options={"gtol": 1e-5})
        for start in starts
    ]
    return partials(min(searches, key=lambda search: search.fun).x)


class _Whitened(NamedTuple):
    """The contrasts, and the effect of the mean on them, made independent."""

    contrasts: FloatArray
    of_mean: FloatArray
    scales: FloatArray  # what each was divided by


@dataclass(frozen=True, eq=False)
class _Observed:
    """What a history says about the differenced series u: `contrasts` = `weights` @ u."""

    contrasts: FloatArray
    weights: FloatArray
    is_complete: bool

    @classmethod
    def of(cls, history: FloatArray, differences: int) -> "_Observed":
        times = np.flatnonzero(~np.isnan(history))
        weights = np.eye(len(history))
        if len(times) == len(history):
            return cls(np.diff(history, differences), weights[differences:], is_complete=True)
        for _ in range(differences):
            weights = np.cumsum(weights, axis=0)
        both = np.column_stack([history, weights])[times]
        for step in range(1, differences + 1):
            both = np.diff(both, axis=0) * step / (times[step:] - times[:-step])[:, None]
        return cls(both[:, 0], both[:, 1:], is_complete=False)

    @property
    def of_mean(self) -> FloatArray:
        return self.weights.sum(axis=1)

    def whitened(self, ar: tuple[float, ...], ma: tuple[float, ...]) -> _Whitened:
        both = np.column_stack([self.contrasts, self.of_mean])
        if self.is_complete and not ar and not ma:
            return _Whitened(both[:, 0], both[:, 1], np.ones(len(both)))
        from scipy.linalg import solve_triangular

        size = len(both) if self.is_complete else self.weights.shape[1]
        covariance = _covariances(ar, ma, size, size)
        root = np.linalg.cholesky(
            covariance if self.is_complete else self.weights @ covariance @ self.weights.T
        )
        contrasts, of_mean = solve_triangular(root, both, lower=True, check_finite=False).T
        return _Whitened(contrasts, of_mean, np.diag(root))


def _from_partials(partials: FloatArray) -> tuple[float, ...]:
    """Stationary coefficients from partial autocorrelations, by the Durbin-Levinson recursion."""
    coefficients: list[float] = []
    for partial in partials.tolist():
        coefficients = [
            *(a - partial * b for a, b in zip(coefficients, reversed(coefficients), strict=True)),
            partial,
        ]
    return tuple(coefficients)


def _continued(values: list[float], ar: tuple[float, ...], length: int) -> list[float]:
    """Carries a sequence on by the autoregression."""
    if not ar:
        return values + [0.0] * (length - len(values))
    while len(values) < length:
        value = 0.0
        for lag, coefficient in enumerate(ar[: len(values)], 1):
            value += coefficient * values[-lag]
        values.append(value)
    return values


def _psi_weights(ar: tuple[float, ...], ma: tuple[float, ...], length: int) -> FloatArray:
    weights = [1.0]
    for coefficient in ma:
        weights = _continued(weights, ar, len(weights) + 1)
        weights[-1] += coefficient
    return np.array(_continued(weights, ar, length)[:length])


def _covariances(ar: tuple[float, ...], ma: tuple[float, ...], rows: int, columns: int) -> FloatArray:
    """Between values of the stationary series, for innovations of unit variance."""
    size = max(len(ar), len(ma)) + 1
    theta = np.array([1.0, *ma])
    psi = _psi_weights(ar, ma, len(ma) + 1)
    system = np.eye(size)
    known = np.zeros(size)
    for lag in range(size):
        known[lag] = theta[lag:] @ psi[: max(len(psi) - lag, 0)]
        for back, coefficient in enumerate(ar, 1):
            system[lag, abs(lag - back)] -= coefficient
    by_lag = np.array(_continued(np.linalg.solve(system, known).tolist(), ar, max(rows, columns)))
    return by_lag[abs(np.arange(rows)[:, None] - np.arange(columns))]
