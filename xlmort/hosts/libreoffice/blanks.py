"""Calc passes a single blank cell as 0, and does not say which cell is calling.

A blank age is an error and a blank term means "for life", so the difference matters. Where 0 is also a
valid value, the document's formulas settle it: those calling this function that could have given these
arguments either all point at a blank cell, or none does. Otherwise the call is refused.
"""

import re
import time
from collections import defaultdict
from typing import Any

from xlmort.core.errors import XlmortError, wrong_kind
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import Function, Parameter
from xlmort.hosts.headless.formulas.tokens import calls_to, grouped, written
from xlmort.hosts.libreoffice.document import Document, in_excel_notation
from xlmort.hosts.libreoffice.extension import programmatic_name
from xlmort.sources.formats.cell_text import plain_number

# Calls closer together than this belong to one calculation, during which nothing is typed.
_SAME_CALCULATION = 0.2
# These may lead to a blank cell, and nothing shows whether they have.
_LOOKUP = re.compile(r"([\w.]*LOOKUP|INDEX|OFFSET|INDIRECT)\(.*\)", re.IGNORECASE | re.DOTALL)

# For each set of positions whose values are typed constants: those values, and the positions that are blank.
_Calls = dict[tuple[int, ...], dict[tuple[float, ...], set[frozenset[int]]]]


class Blanks:
    def __init__(self) -> None:
        self._calls: dict[tuple[str, str], _Calls] = {}
        self._last_call = 0.0

    def call_ended(self) -> None:
        self._last_call = time.monotonic()

    def restore(self, function: Function, arguments: list[Any], document: Document, path: str) -> list[Any]:
        """The arguments, with None for each 0 that was a blank cell."""
        if time.monotonic() - self._last_call > _SAME_CALCULATION:
            self._calls.clear()
        zeros = [index for index, value in enumerate(arguments) if type(value) is float and value == 0]
        blank = {index for index in zeros if not _accepts_zero(function.parameters[index])}
        doubtful = {
            index for index in zeros if index not in blank and function.parameters[index].kind.default != 0
        }
        if doubtful:
            key = path, function.name
            readings = self._readings(key, arguments, doubtful) if key in self._calls else set()
            if not readings:
                self._calls[key] = _calls_in(document, function)
                readings = self._readings(key, arguments, doubtful)
            if len(readings) > 1:
                name = function.parameters[min(frozenset.union(*readings))].name
                raise wrong_kind(
                    f"LibreOffice cannot tell whether {name} is blank or 0 here: fill in the blank cells, "
                    "and add +0 to a lookup"
                )
            blank.update(*readings)
        return [None if index in blank else value for index, value in enumerate(arguments)]

    def _readings(
        self, key: tuple[str, str], arguments: list[Any], doubtful: set[int]
    ) -> set[frozenset[int]]:
        def plain(value: Any) -> Any:
            return value if type(value) is float else None

        return {
            blanks & doubtful
            for positions, by_values in self._calls[key].items()
            for blanks in by_values.get(tuple(plain(arguments[index]) for index in positions), ())
        }


def _accepts_zero(parameter: Parameter) -> bool:
    if parameter.kind.hint != "_Numbers":
        return False
    try:
        parameter.kind.convert(parameter.name, 0.0, Caller())
    except XlmortError:
        return False
    return True


def _calls_in(document: Document, function: Function) -> _Calls:
    sheets = document.ask("entries") or {}
    calls: _Calls = defaultdict(lambda: defaultdict(set))
    marks = programmatic_name(function.name).upper(), function.name

    def typed_in(argument: str, sheet: str) -> str:
        """What a single cell holds as typed, or the argument itself if it is no such cell."""
        found = document.reference(argument, sheet)
        if found is None or found[1].size > 1 or found[0] not in sheets:
            return argument or "omitted"
        rows = sheets[found[0]]
        row = found[1].row - 1
        column = found[1].column - 1
        return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""

    for sheet, rows in sheets.items():
        formulas = {
            cell
            for row in rows
            for cell in row
            if cell[:1] in ("=", "{") and any(mark in cell.upper() for mark in marks)
        }
        for formula in formulas:
            for call in calls_to(function.name, grouped(in_excel_notation(formula))):
                texts = [
                    typed_in(written(each).strip(), sheet)
                    for each in call.arguments[: len(function.parameters)]
                ]
                # Only whole numbers are sure to read back exactly as they were passed.
                known = {
                    index: plain_number(text or "0")
                    for index, text in enumerate(texts)
                    if not text or text.isdigit()
                }
                blanks = frozenset(index for index, text in enumerate(texts) if not text)
                values = tuple(value or 0.0 for value in known.values())
                looked_up = {index for index, text in enumerate(texts) if _LOOKUP.fullmatch(text)}
                calls[tuple(known)][values] |= {blanks, blanks | looked_up}
    return calls
