"""Guesses, from what is typed in a document, the arguments of a function's filled-down calls.

Calc is asked only for cells that hold no formula. Reading any other would calculate it, and if it depended
on the cell that is calling, Calc would mark it as a circular reference.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby, zip_longest

from xlmort.core.errors import XlmortError
from xlmort.functions.runtime.cells import Caller, Rows, Value
from xlmort.functions.runtime.registry import Function, functions
from xlmort.hosts.headless.engine import evaluate_formula
from xlmort.hosts.headless.formulas.tokens import calls_in, calls_to, grouped, moved, tokenise, written
from xlmort.hosts.headless.xlsx.addresses import Box
from xlmort.hosts.libreoffice.document import Document, in_excel_notation

_FEWEST_ROWS = 50
_MOST_COLUMNS_DEEP = 5
_INPUT = "XLMORT.INPUT"
_OWN_ROW = "ROW()"
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789")


class _Unguessable(Exception):
    pass


class FilledDown:
    def __init__(self, document: Document, caller: Caller) -> None:
        self._document = document
        self._caller = caller
        self._columns = {
            sheet: list(zip_longest(*rows, fillvalue=""))
            for sheet, rows in (document.ask("entries") or {}).items()
        }
        self._known: dict[tuple[str, Box], Rows] = {}

    def calls(self, function: Function) -> Iterator[dict[int, list[Value]]]:
        """For each filled-down call: the position of each argument that varies, and its value in each row."""
        for sheet, run, formula in self._runs:
            for call in calls_to(function.name, grouped(formula)):
                arguments = [written(each).strip() for each in call.arguments[: len(function.parameters)]]
                # Whatever goes wrong with a guess, Calc will still make the calls one by one.
                with contextlib.suppress(Exception):
                    yield {
                        position: [_as_passed(row[0]) for row in self._down(text, sheet, run, 0)]
                        for position, text in enumerate(arguments)
                        if _varies(text)
                    }

    @cached_property
    def _runs(self) -> list[tuple[str, Box, str]]:
        """Stretches of a column whose formulas differ only in their digits, and the first formula of each."""
        runs = []
        for sheet, columns in self._columns.items():
            for column, entries in enumerate(columns, 1):
                row = 1
                for _, alike in groupby(entries, _outline):
                    first, *others = alike
                    run = Box(row, column, 1 + len(others))
                    if run.height >= _FEWEST_ROWS and first.startswith("="):
                        runs.append((sheet, run, in_excel_notation(first)))
                    row += run.height
        return runs

    def _down(self, formula: str, sheet: str, run: Box, depth: int) -> Rows:
        """A formula's value in each row of a run, given its text in the first."""
        # A call to xlmort could be slow, and would be reported as used.
        if depth > _MOST_COLUMNS_DEEP or any(name in functions() for name in calls_in(formula)):
            raise _Unguessable
        inputs: list[Rows] = []

        def as_input(rows: Rows) -> str:
            inputs.append(rows)
            return f"{_INPUT}({len(inputs) - 1})"

        tokens = tokenise(formula)
        for index, token in enumerate(tokens):
            if found := self._document.reference(token, sheet):
                target, box = found
                if box.size > 1:
                    raise _Unguessable
                box = replace(box, height=run.height) if _varies(token) else box
                tokens[index] = as_input(self._values(target, box, depth))
        text = "".join(tokens)
        if _OWN_ROW in text:
            text = text.replace(_OWN_ROW, as_input([[float(row)] for row, _ in run.positions()]))
        rows = evaluate_formula(text, self._caller, {_INPUT: lambda number: inputs[int(number)]})
        if len(rows) != run.height:
            raise _Unguessable
        return rows

    def _values(self, sheet: str, box: Box, depth: int) -> Rows:
        if (sheet, box) not in self._known:
            self._known[sheet, box] = self._read(sheet, box, depth)
        return self._known[sheet, box]

    def _read(self, sheet: str, box: Box, depth: int) -> Rows:
        """Part of one column."""
        if rows := self._document.ask("constants", sheet, box.row, box.column, box.height, box.width):
            return [[None if cell == "" else cell for cell in row] for row in rows]
        entries = self._columns[sheet][box.column - 1][box.row - 1 : box.row - 1 + box.height]
        if not entries[0].startswith("=") or len(set(map(_outline, entries))) > 1:
            raise _Unguessable
        return self._down(in_excel_notation(entries[0]), sheet, box, depth + 1)


def _outline(entry: str) -> str:
    return entry.translate(_WITHOUT_DIGITS) if entry.startswith("=") else ""


def _varies(formula: str) -> bool:
    return _OWN_ROW in formula or moved(formula, 1, 0) != formula


def _as_passed(value: Value) -> Value:
    """Calc passes a truth value as a number, and never calls with an error."""
    return value if isinstance(value, str) else None if isinstance(value, XlmortError) else float(value)
