"""The worksheet functions as xlwings UDFs. Name `xlmort.hosts.excel.udfs` in xlwings' "UDF Modules" box.

xlwings' own wrappers cannot put an error value in a cell, so here an error is the text "#NUM! reason".
Other xlmort functions read such text as the error that it is.
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlmort.core.errors import XlmortError
from xlmort.core.runs import supervised
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import MAX_TEXT
from xlmort.functions.runtime.registry import Function, functions
from xlmort.functions.runtime.supervision import OnThisComputer
from xlmort.hosts.excel.values import caller_for, error_text, from_com
from xlmort.hosts.excel.vba_names import argument_names

# Hidden arguments, which xlwings fills from these VBA expressions.
_WORKBOOK = {"book_folder": "ThisWorkbook.Path", "book_1904": "ThisWorkbook.Date1904"}


def _udf(function: Function) -> Callable[..., Any]:
    def udf(*arguments: Any) -> list[list[Any]]:
        *given, folder, date_1904 = arguments
        with supervised(OnThisComputer()):
            rows = evaluate(function, [from_com(each) for each in given], caller_for(folder, date_1904))
        return [[error_text(cell) if isinstance(cell, XlmortError) else cell for cell in row] for row in rows]

    def parameter(name: str, required: bool) -> inspect.Parameter:
        default = inspect.Parameter.empty if required else None
        return inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default)

    visible = list(zip(argument_names(function), function.parameters, strict=True))
    udf.__name__ = function.name
    udf.__doc__ = function.summary[:MAX_TEXT]
    udf.__annotations__ = {}
    udf.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [parameter(name, each.required) for name, each in visible]
        + [parameter(name, False) for name in _WORKBOOK]
    )
    # Raw values keep errors, blanks and the difference between a row and a column.
    for name, each in visible:
        udf = xlwings.arg(name, "raw", doc=each.kind.help)(udf)
    for name, expression in _WORKBOOK.items():
        udf = xlwings.arg(name, "raw", vba=expression)(udf)
    # Last, as each xlwings.arg resets the category. xlwings' test for the Function Wizard is also true
    # while a workbook opens, and would then leave 0 in the cell, so even slow functions go without it.
    return xlwings.func(category="xlmort", call_in_wizard=True)(udf)


globals().update({name: _udf(function) for name, function in functions().items()})
