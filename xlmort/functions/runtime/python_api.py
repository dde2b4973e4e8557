"""The worksheet functions as Python functions."""

import inspect
import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import cache
from typing import Any

import numpy as np

from xlmort.core.errors import XlmortError
from xlmort.core.runs import is_supervised, supervised
from xlmort.functions.runtime.calling import call
from xlmort.functions.runtime.cells import Caller, Labelled
from xlmort.functions.runtime.kinds import Numbers
from xlmort.functions.runtime.registry import BROADCAST, Function, Parameter, functions
from xlmort.functions.runtime.supervision import ProgressBar

_CALLER = Caller()
_PLAIN_TYPES = frozenset((float, int, str, type(None)))


@cache
def public_functions() -> dict[str, Callable[..., Any]]:
    return {name.lower(): _wrap(function) for name, function in functions().items()}


def shown_default(parameter: Parameter) -> Any:
    """The default as a user would write it: None where it means "none" or "for life"."""
    default = parameter.kind.default
    if isinstance(default, float):
        return None if not math.isfinite(default) else int(default) if default.is_integer() else default
    return default


def documentation(function: Function) -> str:
    lines = [f"{parameter.name}: {parameter.kind.help}" for parameter in function.parameters]
    return "\n\n".join(filter(None, [function.summary, *function.details, "\n".join(lines)]))


def _wrap(function: Function) -> Callable[..., Any]:
    signature = inspect.Signature(
        [
            inspect.Parameter(
                each.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=inspect.Parameter.empty if each.required else shown_default(each),
            )
            for each in function.parameters
        ]
    )

    required = max((place for place, each in enumerate(function.parameters, 1) if each.required), default=0)

    def public(*positional: Any, **named: Any) -> Any:
        arguments: Sequence[Any] = positional
        if named or not required <= len(positional) <= len(function.parameters):
            given = signature.bind(*positional, **named).arguments
            arguments = [given.get(each.name) for each in function.parameters]
        if not _PLAIN_TYPES.issuperset(map(type, arguments)):
            arguments = list(map(_from_python, function.parameters, arguments))
        elif function.mode == BROADCAST and not function.simulates(arguments):
            return _for_python(call(function, arguments, _CALLER))  # One cell is never a long run.
        with nullcontext() if is_supervised() else supervised(ProgressBar()):
            return _for_python(call(function, arguments, _CALLER))

    public.__name__ = public.__qualname__ = function.name.lower()
    public.__module__ = "xlmort"
    public.__doc__ = documentation(function)
    public.__signature__ = signature  # type: ignore[attr-defined]
    return public


def _from_python(parameter: Parameter, value: Any) -> Any:
    """A DataFrame of one column counts as a Series, so that the two pair off and are not crossed."""
    is_one_column = hasattr(value, "columns") and hasattr(value, "iloc") and len(value.columns) == 1
    return value.iloc[:, 0] if is_one_column and isinstance(parameter.kind, Numbers) else value


def _for_python(result: Any) -> Any:
    if isinstance(result, Labelled):
        import pandas

        if isinstance(result.rows, np.ndarray):
            return pandas.DataFrame(result.rows, columns=list(result.headings), copy=False)
        errors = [cell for row in result.rows for cell in row if isinstance(cell, XlmortError)]
        if errors:
            raise XlmortError(errors[0].code, errors[0].reason)
        return pandas.DataFrame(list(result.rows), columns=list(result.headings))
    if isinstance(result, np.ndarray) and result.dtype == object:
        for place, cell in enumerate(result.ravel().tolist()):
            if isinstance(cell, XlmortError):
                index = np.unravel_index(place, result.shape)
                raise XlmortError(cell.code, f"at index {', '.join(map(str, index))}: {cell.reason}")
    return result
