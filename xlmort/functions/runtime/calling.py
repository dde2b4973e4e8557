"""Calls a function: reads its arguments, broadcasts them, and keeps each error in its own cell."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, any_of, distinct_rows
from xlmort.core.errors import XlmortError, out_of_range, wrong_kind
from xlmort.core.runs import stop_if_cancelled
from xlmort.functions.runtime.cells import Block, Caller, Labelled, Rows, as_block, as_value, result_rows
from xlmort.functions.runtime.kinds import Each, Kind, Numbers, Uninspected, passed_on
from xlmort.functions.runtime.registry import BROADCAST, TOGETHER, Function, Parameter
from xlmort.functions.runtime.swapped_sexes import warn_of_swapped_sexes
from xlmort.sources.warning import NO_EFFECT, collecting, warn

MAX_RESULT_CELLS = 5_000_000

# From this many cells, it pays to take the multipliers off a range of bases.
_CELLS_WORTH_SPLITTING = 200


def evaluate(function: Function, arguments: Sequence[object], caller: Caller) -> Rows:
    """For hosts: never raises, as an exception would reach the cell as text or stop the calculation."""
    try:
        return result_rows(call(function, arguments, caller))
    except XlmortError as error:
        return [[error.with_traceback(None)]]
    except Exception as error:
        return [[wrong_kind(f"internal error in {function.name} ({error!r}): please report the formula")]]


def call(function: Function, arguments: Sequence[object], caller: Caller) -> Any:
    """A value, a `Labelled` table, or an array whose bad elements hold errors."""
    if not function.simulates(arguments):
        return _call(function, arguments, caller)
    from xlmort.functions.runtime.kept_results import kept_or_calculated

    return kept_or_calculated(function, arguments, caller, lambda: _call(function, arguments, caller))


def _call(function: Function, arguments: Sequence[object], caller: Caller) -> Any:
    parameters = function.parameters
    if len(arguments) > len(parameters):
        raise wrong_kind(f"{function.name} has too many arguments: write {function.syntax}")
    blocks: list[Block] = [None] * len(parameters)
    is_range = [False] * len(parameters)
    for index, argument in enumerate(arguments):
        if type(argument) is float and not math.isnan(argument):  # as in most cells
            blocks[index] = argument
        elif type(argument) is int:
            blocks[index] = float(argument)
        elif argument is not None:
            blocks[index], is_range[index] = _block_for(parameters[index], argument)
    if function.has_a_basis_for_each_sex:
        warn_of_swapped_sexes(function.as_typed(blocks))
    if any(is_range):
        return _call_on_ranges(function, blocks, is_range, caller)
    values = [
        parameter.read_single(block, caller) for parameter, block in zip(parameters, blocks, strict=True)
    ]
    result = function.implementation(*values)
    result = result.item() if isinstance(result, np.ndarray) else result
    if isinstance(result, XlmortError):
        raise result
    return result


def explained(values: FloatArray, why: Callable[[int], str], inputs: Sequence[FloatArray]) -> NDArray[Any]:
    """The values, with #NUM! and a reason for any that is not finite. Equal `inputs` share one reason."""
    if math.isfinite(values.item()) if len(values) == 1 else np.isfinite(values).all():
        return values
    failed = np.flatnonzero(~np.isfinite(values))
    first, codes = distinct_rows([column[failed] for column in inputs])
    cells = values.astype(object)
    cells[failed] = _objects([out_of_range(why(int(index))) for index in failed[first]])[codes]
    return cells


def refusing(values: NDArray[Any] | Labelled, wrong: BoolArray, reason: str) -> NDArray[Any] | Labelled:
    """The values, with #NUM! wherever `wrong` holds. A table is for one life, and fails whole."""
    if not any_of(wrong):
        return values
    if isinstance(values, Labelled):
        raise out_of_range(reason)
    cells = values.astype(object)
    cells[wrong] = out_of_range(reason)
    return cells


def _block_for(parameter: Parameter, argument: object) -> tuple[Block, bool]:
    """The argument as cells, and whether it is a range to broadcast."""
    kind = parameter.kind
    if type(argument) is str:
        return as_value(argument), False
    broadcasts = isinstance(kind, Numbers) or (isinstance(kind, Each) and not kind.is_one_value(argument))
    block = as_block(argument) if broadcasts and not isinstance(argument, str) else as_value(argument)
    if isinstance(block, XlmortError) and not isinstance(kind, Uninspected):
        raise passed_on(parameter.name, block)
    return block, broadcasts and isinstance(block, np.ndarray)


@dataclass(frozen=True, eq=False)
class _Column:
    """An argument for every element: numbers, positions in `distinct`, or both; and its errors, if any."""

    kind: Kind
    numbers: FloatArray | None
    codes: NDArray[Any] | None = None
    distinct: Sequence[Any] = (None,)
    errors: NDArray[Any] | None = None

    def for_rows(self, rows: NDArray[Any]) -> Any:
        """The rows all have one code."""
        value = self.distinct[0 if self.codes is None else self.codes[rows[0]]]
        if self.numbers is None:
            return value
        numbers = self.numbers if len(rows) == len(self.numbers) else self.numbers[rows]
        return self.kind.combine(numbers, value)


def _call_on_ranges(function: Function, blocks: list[Block], is_range: list[bool], caller: Caller) -> Any:
    given = list(zip(function.parameters, blocks, strict=True))
    shape = _common_shape(function, list(compress(given, is_range)))
    columns = [
        _read_range(parameter, block, shape, caller)
        if broadcasts
        else _read_one(parameter, block, shape, caller)
        for (parameter, block), broadcasts in zip(given, is_range, strict=True)
    ]
    failed = np.zeros(math.prod(shape), dtype=bool)
    # Where several arguments are wrong, the first one's error is written last, and so is the one kept.
    faulty = [column.errors for column in reversed(columns) if column.errors is not None]
    errors = np.full(len(failed) if faulty else 0, None)
    for each in faulty:
        wrong = each.astype(bool)
        errors[wrong] = each[wrong]
        failed[wrong] = True

    def run(rows: NDArray[Any]) -> Any:
        return function.implementation(*(column.for_rows(rows) for column in columns))

    if function.mode != BROADCAST:
        if failed.any():
            error = errors[failed][0]
            raise XlmortError(error.code, f"item {np.argmax(failed) + 1} of the range: {error.reason}")
        rows, *others = _groups(columns, np.arange(len(failed)))
        if others:
            raise wrong_kind(f"interest mixes curves, or a curve and rates: give {function.name} one curve")
        return run(rows)
    results = errors if failed.any() else np.zeros(len(failed))
    groups = _groups(columns, np.flatnonzero(~failed))
    for rows, result in zip(groups, _results(run, groups), strict=True):
        if isinstance(result, Labelled):
            if len(failed) == 1:
                return result
            result = wrong_kind(
                f"{function.name} gives a whole table here, which cannot be one cell of a range: give single "
                "values, or fill in any blank"
            )
        if isinstance(result, np.ndarray) and len(result) == len(failed):
            return result.reshape(shape)
        if np.asarray(result).dtype != float:
            results = results.astype(object, copy=False)
        results[rows] = result
    return results.reshape(shape)


def _results(run: Callable[[NDArray[Any]], Any], groups: list[NDArray[Any]]) -> list[Any]:
    """Each group's result or error. An option has an effect on a range if it has one on any part of it."""
    results = []
    times_warned: Counter[str] = Counter()
    for rows in groups:
        stop_if_cancelled()
        with collecting() as warned:
            try:
                results.append(run(rows))
            except XlmortError as error:
                results.append(error)
        times_warned.update(warned)
    for text, count in times_warned.items():
        if count == len(groups) or NO_EFFECT not in text:
            warn(text)
    return results


def _common_shape(function: Function, ranges: list[tuple[Parameter, NDArray[Any]]]) -> tuple[int, ...]:
    for parameter, block in ranges:
        takes_range = function.mode == BROADCAST or (
            function.mode == TOGETHER and isinstance(parameter.kind, Numbers)
        )
        if not block.size or (block.size > 1 and not takes_range):
            raise wrong_kind(f"{parameter.name} holds {block.size} values: give {function.name} one")
    sizes = " and ".join(f"{parameter.name} is {_size_of(block)}" for parameter, block in ranges)
    try:
        shape = np.broadcast_shapes(*(block.shape for _, block in ranges))
    except ValueError:
        raise wrong_kind(f"{sizes}: give ranges of one size, or a column against a row") from None
    # Crossing a column of ages with a row of amounts would count every life many times over.
    if function.mode == TOGETHER and any(1 < block.size < math.prod(shape) for _, block in ranges):
        raise wrong_kind(f"{sizes}: give ranges of one size, a cell for each life")
    if math.prod(shape) > MAX_RESULT_CELLS:
        raise out_of_range(f"{sizes}, which gives over {MAX_RESULT_CELLS:,} cells: use smaller ranges")
    return shape


def _size_of(block: NDArray[Any]) -> str:
    return f"{len(block)} long" if block.ndim == 1 else " by ".join(map(str, block.shape))


def _read_one(parameter: Parameter, block: Block, shape: tuple[int, ...], caller: Caller) -> _Column:
    """A single value, beside other arguments that are ranges."""
    kind = parameter.kind
    value = kind.read(parameter.name, block, caller)
    if not isinstance(kind, Numbers):
        return _Column(kind, None, distinct=[value])
    if isinstance(value, float):
        return _Column(kind, np.broadcast_to(value, math.prod(shape)))
    return _Column(kind, np.broadcast_to(0.0, math.prod(shape)), distinct=[value])


def _read_range(parameter: Parameter, block: Block, shape: tuple[int, ...], caller: Caller) -> _Column:
    """Plain numbers are read all at once, and each distinct value among the other cells is read once."""
    kind = parameter.kind

    def for_every_element(array: NDArray[Any]) -> NDArray[Any]:
        return np.broadcast_to(array.reshape(block.shape), shape).ravel()

    cells = block.ravel()
    numbers = np.full(len(cells), np.nan)
    multipliers = None
    if isinstance(kind, Each) and kind.split and len(cells) >= _CELLS_WORTH_SPLITTING:
        cells, multipliers = kind.split(cells)
    if isinstance(kind, Numbers):
        plain = (
            cells if cells.dtype == float else np.array([c if type(c) is float else np.nan for c in cells])
        )
        numbers = kind.convert_plain(plain, caller)
    unread = np.flatnonzero(np.isnan(numbers))
    values, codes = _distinct_cells(cells[unread])
    distinct = [_or_error(parameter, value, caller) for value in values]
    problems = [
        each if isinstance(each, XlmortError) and not isinstance(kind, Uninspected) else None
        for each in distinct
    ]
    errors = None
    if any(problems):
        errors = np.full(len(cells), None)
        errors[unread] = _objects(problems)[codes]
        errors = for_every_element(errors)
    if not isinstance(kind, Numbers):
        scales = None if multipliers is None else for_every_element(multipliers)
        return _Column(kind, scales, for_every_element(codes), distinct, errors)
    numbers[unread] = np.array([each if isinstance(each, float) else 0.0 for each in distinct])[codes]
    found = [None if isinstance(each, float | XlmortError) else each for each in distinct]
    if not any(found):
        return _Column(kind, for_every_element(numbers), errors=errors)
    objects = list(dict.fromkeys([None, *found]))
    which = np.zeros(len(cells), dtype=np.int64)
    which[unread] = np.array([objects.index(each) for each in found])[codes]
    return _Column(kind, for_every_element(numbers), for_every_element(which), objects, errors)


def _distinct_cells(cells: NDArray[Any]) -> tuple[list[Any], IntArray]:
    """The different values, and each cell's place among them."""
    places: dict[Any, int] = {}
    # The type is part of the key because True equals 1.0. Text, the usual case, is its own key.
    keys = (cell if type(cell) is str else (type(cell), as_value(cell)) for cell in cells.tolist())
    codes = np.array([places.setdefault(key, len(places)) for key in keys], dtype=np.int64)
    return [as_value(key) if type(key) is str else key[1] for key in places], codes


def _or_error(parameter: Parameter, cell: Any, caller: Caller) -> Any:
    if cell is None and isinstance(parameter.kind, Numbers) and not parameter.kind.defaults_in_a_range:
        return wrong_kind(f"{parameter.name} is blank among others: fill it in")
    try:
        return parameter.kind.read(parameter.name, cell, caller)
    except XlmortError as error:
        return error.with_traceback(None)


def _groups(columns: list[_Column], rows: NDArray[Any]) -> list[NDArray[Any]]:
    """The rows, split so that each part has one value of every argument that is not an array of numbers."""
    varying = [each.codes[rows] for each in columns if each.codes is not None and len(each.distinct) > 1]
    if not varying or not len(rows):
        return [rows] if len(rows) else []
    _, codes = distinct_rows(varying)
    return np.split(rows[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])


def _objects(items: list[Any]) -> NDArray[Any]:
    array = np.empty(len(items), dtype=object)
    array[:] = items
    return array
