"""Array types, and the helpers that keep large calculations small."""

from collections.abc import Sequence
from typing import Any, TypeVar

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
    whole = np.floor(years + ROUNDING)
    part = years - whole
    part[part < ROUNDING] = 0.0
    return whole.astype(np.int64), part


def any_of(array: NDArray[Any]) -> bool:
    """`array.any()`, at a fifth of the cost for the few values of a single cell."""
    return bool(np.count_nonzero(array))


def distinct_rows(columns: Sequence[NDArray[Any]]) -> tuple[IntArray, IntArray]:
    """One position for each distinct row of the columns, and for every row the number of its own."""
    first = np.zeros(1, dtype=np.int64)
    codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        if (column != column[0]).any():
            values, ranks = np.unique(column, return_inverse=True)
            _, first, codes = np.unique(codes * len(values) + ranks, return_index=True, return_inverse=True)
    return first, codes
