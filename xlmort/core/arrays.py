"""Array types, and the helpers that keep large calculations small."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeGuard, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])

# Ages and terms are sums of decimals and twelfths, so 6.2 + 0.8 must still count as a whole number.
ROUNDING = 1e-11


def read_only(array: _Array) -> _Array:
    array.setflags(write=False)
    return array


def split_years(years: FloatArray) -> tuple[IntArray, FloatArray]:
    """Whole years, and the part year left over."""
    whole = years + ROUNDING
    np.floor(whole, out=whole)
    part = years - whole
    part[part < ROUNDING] = 0.0
    return whole.astype(np.int64), part


def split_year(years: float) -> tuple[int, float]:
    """`split_years` for one number."""
    whole = math.floor(years + ROUNDING)
    return whole, years - whole if years - whole >= ROUNDING else 0.0


def rounded(values: FloatArray, decimals: int) -> FloatArray:
    """Halves round up, as in a spreadsheet; the nudge undoes their binary representation."""
    return np.floor(values * 10.0**decimals * (1 + 1e-15) + 0.5) / 10.0**decimals


def to_significant_figures(values: FloatArray, figures: int = 11) -> FloatArray:
    return np.array([float(f"{value:.{figures}g}") for value in values.ravel().tolist()]).reshape(
        values.shape
    )


def any_of(array: NDArray[Any]) -> bool:
    """`array.any()`, at a fraction of the cost for the few values of a single cell."""
    if array.size and array.item(0):
        return True
    return array.size > 1 and bool(np.count_nonzero(array))


def has_nan(array: FloatArray) -> bool:
    """For values that are not infinite."""
    return math.isnan(np.add.reduce(array, axis=None))


def as_column(values: NDArray[Any]) -> NDArray[Any]:
    """A row for each life, or one row for them all if they agree, so that what follows is done only once."""
    return values[:, None] if len(values) == 1 or not is_constant(values) else values[:1, None]


def is_constant(column: NDArray[Any]) -> bool:
    """At once for a value that has only been broadcast."""
    return column.strides[0] == 0 or not np.count_nonzero(column != column[0])


def unrepeated(column: NDArray[Any]) -> NDArray[Any]:
    """Just one of a value that has only been broadcast, so that testing it takes no time."""
    return column[:1] if column.strides[0] == 0 else column


def is_all_nan(column: FloatArray) -> bool:
    return bool(np.isnan(unrepeated(column)).all())


def distinct_rows(columns: Sequence[NDArray[Any]]) -> tuple[IntArray, IntArray]:
    """One position for each distinct row of the columns, in order; and each row's place among them."""
    codes = None
    count = 1
    for column in columns:
        if count < len(column) and not is_constant(column):
            ranks, size = _ranks(column)
            codes, count = (ranks, size) if codes is None else _ranks(codes * size + ranks)
    if codes is None:
        return np.zeros(1, dtype=np.int64), np.zeros(len(columns[0]), dtype=np.int64)
    first = np.empty(count, dtype=np.int64)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    return first, codes


def _ranks(column: NDArray[Any]) -> tuple[IntArray, int]:
    """Each value's place among the different ones, and their number. Small whole numbers need no sort."""
    if column.min() >= 0 and column.max() < 4 * len(column) + 3000:
        whole = column.astype(np.int64, copy=False)
        if whole is column or (whole == column).all():
            places = np.cumsum(np.bincount(whole) > 0) - 1
            return places.take(whole), int(places[-1]) + 1
    values, ranks = np.unique(column, return_inverse=True)
    return ranks, len(values)


@dataclass(frozen=True, eq=False)
class PerLife:
    """Inputs whose arrays, and those of their parts, hold a value for each life. It indexes as they do."""

    def __getitem__(self, rows: Any) -> Self:
        inputs = {name: getattr(self, name) for name in self.__dataclass_fields__}
        for name, value in inputs.items():
            if isinstance(value, np.ndarray):
                inputs[name] = _rows_of(value, rows)
            elif isinstance(value, PerLife):
                inputs[name] = value[rows]
            elif _are_for_each_life(value):
                inputs[name] = tuple(each[rows] for each in value)
        return type(self)(**inputs)


def _rows_of(array: NDArray[Any], rows: Any) -> NDArray[Any]:
    """A value that has only been broadcast stays so, which saves copying it and finding it constant again."""
    if (
        array.strides[0] == 0
        and isinstance(rows, np.ndarray)
        and rows.dtype == np.int64
        and len(rows) <= len(array)
    ):
        return array[: len(rows)]
    return array[rows]


def _are_for_each_life(value: object) -> TypeGuard[tuple[PerLife, ...]]:
    return type(value) is tuple and bool(value) and isinstance(value[0], PerLife)


Column = NDArray[Any] | PerLife


def arrays_in(*columns: object) -> list[NDArray[Any]]:
    """Every array among the columns and their parts."""
    arrays = []
    for column in columns:
        if isinstance(column, np.ndarray):
            arrays.append(column)
        elif _are_for_each_life(column):
            arrays += arrays_in(*column)
        elif isinstance(column, PerLife):
            arrays += arrays_in(*[getattr(column, name) for name in column.__dataclass_fields__])
    return arrays


def bisected(
    is_too_high: Callable[[FloatArray], BoolArray], low: FloatArray, high: FloatArray, halvings: int
) -> tuple[FloatArray, FloatArray]:
    """Narrows many brackets at once, each around the point at which its test turns true."""
    for _ in range(halvings):
        middle = (low + high) / 2
        is_above = is_too_high(middle)
        low = np.where(is_above, low, middle)
        high = np.where(is_above, middle, high)
    return low, high
