"""MORT_WHY in Calc, which never passes on an error value: the cell's formula is calculated again here."""

from xlmort.core.errors import XlmortError
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller, Rows, Value
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.engine import evaluate_formula
from xlmort.hosts.headless.formulas.refusals import EngineLimit
from xlmort.hosts.headless.formulas.tokens import calls_in, tokenise
from xlmort.hosts.headless.xlsx.addresses import Box
from xlmort.hosts.libreoffice.document import Document, in_excel_notation
from xlmort.hosts.libreoffice.stopping import STOPPED

_INPUT = "XLMORT.INPUT"
_MAX_DEPTH = 30
_UNEXPLAINED = XlmortError(
    "#VALUE!", "LibreOffice itself gave this error, not an xlmort function: check the formula"
)


class Reasons:
    def __init__(self, document: Document, caller: Caller, stopped_functions: set[str]) -> None:
        self.document = document
        self.caller = caller
        self._stopped_functions = stopped_functions
        self._results: dict[tuple[str, str], Rows] = {}

    def why(self, sheet: str, box: Box) -> Rows:
        return evaluate(functions()["MORT_WHY"], [self._values(sheet, box, 0)], self.caller)

    def _values(self, sheet: str, box: Box, depth: int) -> Rows:
        rows = self.document.ask("values", sheet, box.row, box.column, box.height, box.width) or [[""]]
        return [
            [
                self._error(sheet, row, column, depth) if cell is None else None if cell == "" else cell
                for column, cell in enumerate(cells, box.column)
            ]
            for row, cells in enumerate(rows, box.row)
        ]

    def _error(self, sheet: str, row: int, column: int, depth: int) -> Value:
        formula, down, across = self.document.ask("formula", sheet, row, column) or ("", 0, 0)
        if depth > _MAX_DEPTH or not formula:
            return _UNEXPLAINED
        # To calculate this cell again would be to start the very run that the user stopped.
        if self._was_stopped(formula, sheet, row, column):
            return STOPPED
        if (sheet, formula) not in self._results:
            self._results[sheet, formula] = [[_UNEXPLAINED]]  # in case it leads back to itself
            self._results[sheet, formula] = self._calculate(in_excel_notation(formula), sheet, depth)
        rows = self._results[sheet, formula]
        value = rows[min(down, len(rows) - 1)][min(across, len(rows[0]) - 1)]
        # LibreOffice has none of the engine's limits, though it too may not know a function.
        is_only_a_limit = isinstance(value, EngineLimit) and value.code != "#NAME?"
        return value if isinstance(value, XlmortError) and not is_only_a_limit else _UNEXPLAINED

    def _was_stopped(self, formula: str, sheet: str, row: int, column: int) -> bool:
        """The cell's own error is not enough, as INDEX and the lookups put another in its place."""
        calls = calls_in(in_excel_notation(formula))
        return bool(
            self._stopped_functions & set(calls) or self.document.ask("was_stopped", sheet, row, column)
        )

    def _calculate(self, formula: str, sheet: str, depth: int) -> Rows:
        inputs: list[Rows] = []

        def with_inputs(text: str, names_deep: int = 0) -> str:
            tokens = tokenise(text)
            for index, token in enumerate(tokens):
                if found := self.document.reference(token, sheet):
                    inputs.append(self._values(*found, depth + 1))
                    tokens[index] = f"{_INPUT}({len(inputs) - 1})"
                elif names_deep < _MAX_DEPTH and (definition := self.document.definition(token, sheet)):
                    tokens[index] = f"({with_inputs(definition, names_deep + 1)})"
            return "".join(tokens)

        try:
            text = with_inputs(formula)
            if any(cell is STOPPED for rows in inputs for row in rows for cell in row):
                return [[STOPPED]]
            return evaluate_formula(text, self.caller, {_INPUT: lambda number: inputs[int(number)]})
        except XlmortError:
            return [[_UNEXPLAINED]]
