"""A model's period or cohort indices: their history, and the correlated time series that carry them on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, read_only
from xlmort.core.errors import listed, quoted, unknown
from xlmort.core.models.arima import Arima, Order
from xlmort.core.mortality.projection import HORIZON
from xlmort.core.names import squeeze

# The shortest history from which a time series is estimated.
SHORTEST_SERIES = 10

Rows = list[tuple[str | float | None, ...]]

# One order for every period index, or an order for each of some, by its squeezed name.
Orders = Order | Mapping[str, Sequence[int]]


class ParameterTable(NamedTuple):
    headings: tuple[str, ...]
    rows: Rows

    @classmethod
    def numbered(cls, headings: tuple[str, ...], first: int, values: FloatArray) -> "ParameterTable":
        """Each row of `values` is labelled with its age or year, counting from `first`."""
        return cls(headings, [(label, *row) for label, row in enumerate(values.tolist(), first)])


class _Forecasts(NamedTuple):
    """Step x index."""

    central: FloatArray
    mean_errors: FloatArray  # its move for an error of one standard deviation in each mean


@dataclass(frozen=True, eq=False)
class Indices:
    names: tuple[str, ...]
    first: int  # the year, or year of birth, of the first row
    history: FloatArray  # time x index; a row is NaN if that time was left out, but the last never is
    processes: tuple[Arima, ...]  # one for each index, or none if they cannot be projected
    correlation: FloatArray

    @classmethod
    def of(
        cls, names: Sequence[str], first: int, history: FloatArray, processes: Sequence[Arima]
    ) -> "Indices":
        """With the innovations correlated as the residuals are."""
        correlation = np.eye(len(names))
        if len(processes) > 1:
            series = [process.residuals(values) for process, values in zip(processes, history.T, strict=True)]
            residuals = np.array([each[-min(map(len, series)) :] for each in series])
            residuals -= residuals.mean(axis=1, keepdims=True)
            # A series with no noise at all is uncorrelated with the rest.
            residuals /= np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-300)
            correlation = np.where(correlation == 1, 1.0, residuals @ residuals.T)
        return cls(tuple(names), first, read_only(history), tuple(processes), read_only(correlation))

    @property
    def last(self) -> int:
        return self.first + len(self.history) - 1

    @cached_property
    def central(self) -> FloatArray:
        """The history with its gaps bridged, then the forecast: time x index, up to the horizon."""
        past = self.history
        seen = ~np.isnan(past[:, 0])
        if not seen.all():
            times = np.arange(len(past))
            past = np.column_stack([np.interp(times, times[seen], values[seen]) for values in past.T])
        return np.concatenate([past, self._forecasts.central])

    def paths(self, shocks: FloatArray, mean_shocks: FloatArray | None = None) -> FloatArray:
        """Scenario x time x index, for unit innovations (scenario x time x index) and errors in the means."""
        steps = min(shocks.shape[1], HORIZON + 1 - self.last)
        lags = np.arange(steps) - np.arange(steps)[:, None]
        paths = np.tile(self.central[: len(self.history) + steps], (len(shocks), 1, 1))
        for index in range(len(self.names)):
            spread = np.where(lags >= 0, self._responses[lags, index], 0.0)
            paths[:, -steps:, index] += shocks[:, :steps, index] @ spread
        if mean_shocks is not None:
            paths[:, -steps:] += mean_shocks[:, None, :] * self._forecasts.mean_errors[:steps]
        return paths

    def at(self, paths: FloatArray, times: IntArray) -> FloatArray:
        """The indices at some times, along a new last axis. Times before the first take the first."""
        return np.take(paths, times - self.first, axis=-2, mode="clip")

    def variance(self, loadings: FloatArray, times: IntArray, mean_risk: bool = False) -> FloatArray:
        """Of the sum of loadings x indices at each time. The loadings lie along the last axis."""
        steps = np.maximum(times - self.last, 0)
        products = np.cumsum(self._responses[:, :, None] * self._responses[:, None, :], axis=0)
        if mean_risk:
            errors = self._forecasts.mean_errors
            products += errors[:, :, None] * errors[:, None, :]
        covariances = np.pad(products * self.correlation, ((1, 0), (0, 0), (0, 0)))
        return np.einsum("...i,...ij,...j->...", loadings, covariances[steps], loadings)

    def table(self, heading: str) -> ParameterTable:
        return ParameterTable.numbered((heading, *self.names), self.first, self.history)

    @cached_property
    def _forecasts(self) -> _Forecasts:
        steps = HORIZON + 1 - self.last
        central, mean_errors = np.full((2, steps, len(self.names)), np.nan)
        for index, process in enumerate(self.processes):
            path = process.forecast(self.history[:, index], steps)
            central[:, index] = path.expected
            mean_errors[:, index] = path.per_unit_mean * process.mean_error
        return _Forecasts(central, mean_errors)

    @cached_property
    def _responses(self) -> FloatArray:
        return np.column_stack([process.responses(HORIZON + 1 - self.last) for process in self.processes])


def orders_by_name(orders: Orders | None, names: Sequence[str]) -> dict[str, Order]:
    """For the indices that are given one."""
    if not isinstance(orders, Mapping):
        return dict.fromkeys(names, orders) if orders else {}
    spellings = {squeeze(name): name for name in names}
    if others := [key for key in orders if key not in spellings]:
        raise unknown(
            f"option arima names {quoted(others[0])}, which it cannot set here: use {listed(names)}"
        )
    return {spellings[key]: (p, d, q) for key, (p, d, q) in orders.items()}


def with_gaps(values: FloatArray, times: IntArray, first: int) -> FloatArray:
    """A row for every time from `first`, with NaN where there is no value."""
    rows = np.full((times[-1] - first + 1, values.shape[1]), np.nan)
    rows[times - first] = values
    return rows


def recent(history: FloatArray, years: int | None) -> FloatArray:
    """The rows that a time series is estimated on, or none if they are too few."""
    window = history[-years:] if years else history
    return window if np.count_nonzero(~np.isnan(window[:, 0])) >= SHORTEST_SERIES else window[:0]


def series_tables(period: Indices, cohort: Indices | None) -> dict[str, ParameterTable]:
    series = [
        pair
        for group in (period, cohort)
        if group
        for pair in zip(group.names, group.processes, strict=False)
    ]
    if not series:
        return {}
    width = max(1, *(len(process.ar + process.ma) for _, process in series))
    rows: Rows = []
    for name, process in series:
        coefficients = process.ar + process.ma
        blanks = [None] * (width - len(coefficients))
        rows.append((name, process.name, process.mean, process.variance, *coefficients, *blanks))
    headings = (
        "Series",
        "Process",
        "Mean or drift",
        "Variance",
        *(f"Coefficient {n + 1}" for n in range(width)),
    )
    correlations: Rows = [
        (name, *row) for name, row in zip(period.names, period.correlation.tolist(), strict=True)
    ]
    return {
        "time series": ParameterTable(headings, rows),
        "correlations": ParameterTable(("Series", *period.names), correlations),
    }
