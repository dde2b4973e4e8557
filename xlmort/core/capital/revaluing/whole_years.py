"""Payments' values, added up by the year in which they fall."""

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, split_years


class WholeYears:
    """For some times: life x payment, or one row for all."""

    def __init__(self, times: FloatArray) -> None:
        self._times = times
        earliest, latest = (split_years(each)[0] for each in (times.min(axis=0), times.max(axis=0)))
        self.count = int(latest.max()) + 1
        # Usually each column lies in one year for every life, and then a year's columns are summed at once.
        self._is_regular = (earliest == latest).all() and (np.diff(latest) >= 0).all()
        self.of_each = latest[None] if self._is_regular else split_years(times)[0]

    def totals(self, values: FloatArray, years: int) -> FloatArray:
        """Row x year, for so many years. `values` has a row for every life."""
        totals = np.zeros((len(values), max(years, self.count)))
        if self._is_regular and values.shape[1] == self.of_each.shape[1]:
            starts = np.flatnonzero(np.diff(self.of_each[0], prepend=-1))
            totals[:, self.of_each[0, starts]] = _summed_from(starts, values)
        else:
            cells = np.arange(len(values))[:, None] * totals.shape[1] + self.of_each
            totals.ravel()[:] = np.bincount(
                np.broadcast_to(cells, values.shape).ravel(), values.ravel(), totals.size
            )
        return totals[:, :years]

    def shared(self, values: FloatArray, years: int) -> FloatArray:
        """The same, but with each value shared between the start and the end of its year."""
        totals = self.totals(values, years)
        later = self.totals(values * self._times, years) - totals * np.arange(years)
        totals -= later
        totals[:, 1:] += later[:, :-1]
        return totals


def _summed_from(starts: IntArray, values: FloatArray) -> FloatArray:
    """Runs of columns. Where they are all of one length, a matrix product is several times quicker."""
    length = values.shape[1] // len(starts)
    if len(starts) * length != values.shape[1] or (np.diff(starts) != length).any():
        return np.add.reduceat(values, starts, axis=1)
    return values if length == 1 else (values.reshape(-1, length) @ np.ones(length)).reshape(len(values), -1)
