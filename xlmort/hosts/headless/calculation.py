"""Calculates every formula of a workbook, by giving the engine a prepared copy of it.

Arrays are laid out here and not by the engine. Each array formula hands its result to Python, and helper
formulas put the pieces into its other cells. If a result turns out to have another shape than was planned,
the plan changes and the workbook is calculated again.
"""

from dataclasses import dataclass
from typing import Any

import formualizer

from xlmort.core.errors import XlmortError, wrong_kind
from xlmort.core.runs import stop_if_cancelled
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller, Rows, Value
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless import engine
from xlmort.hosts.headless.formulas.lifting import LIFT
from xlmort.hosts.headless.formulas.refusals import ELSEWHERE, ONE_VALUE, REFUSE, START, EngineLimit, Refusals
from xlmort.hosts.headless.formulas.rewriting import WHY_AT, Rewriter
from xlmort.hosts.headless.formulas.tables import tables_in
from xlmort.hosts.headless.formulas.tokens import calls_in, tokenise
from xlmort.hosts.headless.scratch import engine_settings
from xlmort.hosts.headless.xlsx.addresses import Box, Position, address
from xlmort.hosts.headless.xlsx.package import Package, Sheet
from xlmort.hosts.headless.xlsx.sheet_xml import DATA_TABLE, DYNAMIC, FIXED_ARRAY, PLAIN, Formula

_PIECE = "XLMORT.PIECE"
_MAY_REFUSE = frozenset({LIFT, ONE_VALUE, REFUSE})
_ENGINE_SPILL_LIMIT = 10_000
# Up to this size each cell has its own helper, so that nothing reads the array before it is there. Above
# it, helpers spill blocks, which is far quicker, and the engine calculates any early readers again.
_CELL_BY_CELL_UP_TO = 20_000
_MAX_PASSES = 25


@dataclass(eq=False)
class Calculated:
    """A formula, the cells that it now fills, and its result."""

    sheet: Sheet
    formula: Formula
    box: Box
    rows: Rows | None = None
    blocked: bool = False
    uses_xlmort: bool = False

    @property
    def position(self) -> Position:
        return self.box.row, self.box.column

    def value_at(self, row: int, column: int) -> Value:
        """The value for one of its cells. A fixed array repeats a single row or column, and pads the rest."""
        if self.blocked:
            return XlmortError(
                "#SPILL!", "the result needs cells that are not empty: clear those below and to the right"
            )
        rows = self.rows or [[0.0]]
        down = (row - self.box.row) * (len(rows) > 1)
        across = (column - self.box.column) * (len(rows[0]) > 1)
        if down < len(rows) and across < len(rows[0]):
            return rows[down][across]
        return XlmortError(
            "#N/A",
            "the array formula covers more cells than its result has: enter it over fewer, or use xlmort "
            "recalc --spill",
        )


class Calculation:
    def __init__(self, package: Package, caller: Caller) -> None:
        self.package = package
        self.caller = caller
        self._tables = tables_in(package)
        self._defined = {name for _, name in package.names}
        found = [
            Calculated(sheet, each, each.box)
            for sheet in package.sheets
            for each in sheet.xml.formulas.values()
        ]
        self.data_tables = [each for each in found if each.formula.kind == DATA_TABLE]
        self.formulas = [each for each in found if each.formula.kind != DATA_TABLE]
        self._at = {(each.sheet.name.casefold(), *each.position): each for each in self.formulas}
        self._arrays = [each for each in self.formulas if each.formula.kind != PLAIN]

    def run(self) -> list[Calculated]:
        for _ in range(_MAX_PASSES):
            self._calculate()
            if not self._replan():
                return self.formulas
        raise wrong_kind(
            "the sizes of the workbook's array formulas never settle: look for one that depends on its "
            "own size"
        )

    def _calculate(self) -> None:
        self.spills = {
            key: each.box for key, each in self._at.items() if each.formula.kind != PLAIN and not each.blocked
        }
        cells: dict[str, dict[Position, str]] = {}
        for number, each in enumerate(self.formulas):
            self._prepare(number, each, cells.setdefault(each.sheet.part, {}))
        for each in self.data_tables:
            stored = each.sheet.xml.cells[each.position]
            cells.setdefault(each.sheet.part, {})[each.position] = stored.replace(each.formula.element, "")
        refusals = Refusals()
        parts = self.package.sheets_with(cells)
        try:
            book = formualizer.Workbook.from_bytes(
                self.package.zipped(parts, compress=False), config=engine_settings(self.caller.date_1904)
            )
            engine.add_functions(book, self.caller, refusals)
            for name, callback in ((engine.KEEP, self._keep), (_PIECE, self._piece), (WHY_AT, self._why)):
                book.register_function(name, callback)
            book.evaluate_all()
        except (
            OSError,
            RuntimeError,
            ValueError,
            formualizer.ExcelEvaluationError,
            formualizer.FormualizerHostError,
        ) as error:
            raise wrong_kind(
                f"the workbook cannot be calculated without Excel ({error}): {ELSEWHERE}"
            ) from None
        stop_if_cancelled()
        for number, each in enumerate(self.formulas):
            outcome = engine.as_result(book.get_value(each.sheet.name, *each.position))
            if number in refusals.of_formula:
                each.rows = [[refusals.of_formula[number]]]
            elif each.rows is None or isinstance(outcome[0][0], EngineLimit):
                each.rows = outcome
            if (
                isinstance(first := each.rows[0][0], XlmortError)
                and first.code == "#NAME?"
                and not isinstance(first, EngineLimit)
            ):
                each.rows = [[XlmortError("#NAME?", engine.UNDEFINED_NAME)]]

    def _prepare(self, number: int, each: Calculated, cells: dict[Position, str]) -> None:
        xml = each.sheet.xml
        is_plain = each.formula.kind == PLAIN
        rewritten = Rewriter(
            each.sheet.name, self.package.names, self.spills, self._tables, each.box.row
        ).rewrite(each.formula.text, is_plain)
        text = rewritten.text
        calls = calls_in(rewritten.text)
        each.rows, each.uses_xlmort = None, any(name in functions() or name == WHY_AT for name in calls)
        if limit := self._limit(each, text, calls):
            each.rows = [[limit]]
            text = limit.code
        elif not _MAY_REFUSE.isdisjoint(calls):
            text = f"{engine.KEEP}({START}({number}),({text}))"
        elif not is_plain or each.uses_xlmort or rewritten.shape:
            text = f"{engine.KEEP}({number},({text}))"
        if not is_plain:
            for position in each.formula.box.positions():
                cells.setdefault(position, "")
            anchor = address(*each.position)
            for piece in _pieces(each.box):
                helper = (
                    f"{_PIECE}({anchor},{number},{piece.row},{piece.column},{piece.height},{piece.width})"
                )
                cells[piece.row, piece.column] = xml.cell(
                    (piece.row, piece.column), None, xml.formula_element(helper)
                )
        cells[each.position] = xml.cell(each.position, None, xml.formula_element(text))

    def _limit(self, each: Calculated, text: str, calls: list[str]) -> EngineLimit | None:
        """Found beforehand, as IFERROR would hide it afterwards."""
        if not engine.is_readable(text):
            return EngineLimit("#NAME?", "the formula cannot be read: check its brackets and quotes")
        if "SUBTOTAL" in calls or "AGGREGATE" in calls:
            local = "!" not in text and self._defined.isdisjoint(tokenise(text.upper()))
            if any(sheet.xml.has_hidden_rows for sheet in ([each.sheet] if local else self.package.sheets)):
                return EngineLimit(
                    "#VALUE!",
                    "SUBTOTAL and AGGREGATE cannot skip hidden rows without Excel: show all rows, or use "
                    "--libreoffice",
                )
        return engine.unknown_function_in(text)

    def _keep(self, number: float, value: Any) -> Any:
        each = self.formulas[int(number)]
        each.rows = engine.as_result(value)
        if each.formula.kind == PLAIN and not each.uses_xlmort and len(each.rows) * len(each.rows[0]) > 1:
            reason = (
                "the formula relies on Excel to pick one cell from a range: refer to that cell, or put @ "
                "before the range"
            )
            each.rows = [[EngineLimit("#VALUE!", reason)]]
        return engine.to_engine([[each.value_at(*each.position)]])

    def _piece(
        self, anchor: Any, number: float, row: float, column: float, height: float, width: float
    ) -> Any:
        each = self.formulas[int(number)]
        if each.rows is None:
            return anchor
        columns = range(int(column), int(column + width))
        return engine.to_engine(
            [
                [each.value_at(down, across) for across in columns]
                for down in range(int(row), int(row + height))
            ]
        )

    def _why(self, sheet: str, row: float, column: float, value: Any) -> Any:
        rows = engine.from_engine(value if isinstance(value, list) else [[value]])
        for down, cells in enumerate(rows, int(row)):
            for across, cell in enumerate(cells, int(column)):
                if (
                    isinstance(cell, XlmortError)
                    and (source := self._filling(sheet, down, across))
                    and source.rows
                ):
                    cells[across - int(column)] = source.value_at(down, across)
        return engine.to_engine(evaluate(functions()["MORT_WHY"], [rows], self.caller))

    def _filling(self, sheet: str, row: int, column: int) -> Calculated | None:
        arrays = (
            each
            for each in self._arrays
            if each.sheet.name.casefold() == sheet.casefold() and each.box.holds(row, column)
        )
        return self._at.get((sheet.casefold(), row, column)) or next(arrays, None)

    def _replan(self) -> bool:
        """Gives each dynamic array the cells that its result needs. True if any changed."""
        changed = False
        for each in self._arrays:
            if each.formula.kind == FIXED_ARRAY or each.rows is None:
                continue
            wanted = Box(*each.position, len(each.rows), len(each.rows[0]))
            blocked = wanted != each.box and not self._is_free(each, wanted)
            plan = (Box(*each.position) if blocked else wanted, blocked)
            changed |= plan != (each.box, each.blocked)
            each.box, each.blocked = plan
        return changed

    def _is_free(self, each: Calculated, wanted: Box) -> bool:
        neighbours = [other for other in self._arrays if other.sheet is each.sheet]
        taken = each.sheet.xml.merged() + [other.box for other in neighbours if other is not each]
        if not wanted.fits_on_a_sheet or any(wanted.overlaps(box) for box in taken):
            return False
        old_spills = [other.formula.box for other in neighbours if other.formula.kind == DYNAMIC]
        return not any(
            each.sheet.xml.is_filled(position) and not any(box.holds(*position) for box in old_spills)
            for position in wanted.positions()
            if position in each.sheet.xml.cells
        )


def _pieces(box: Box) -> list[Box]:
    """Blocks that cover an array's cells, all but its first."""
    if box.size <= _CELL_BY_CELL_UP_TO:
        return [Box(*position) for position in box.positions()][1:]
    pieces = [Box(box.row, column) for column in range(box.column + 1, box.column + box.width)]
    width = min(box.width, _ENGINE_SPILL_LIMIT)
    height = _ENGINE_SPILL_LIMIT // width
    return pieces + [
        Box(
            box.row + down,
            box.column + across,
            min(height, box.height - down),
            min(width, box.width - across),
        )
        for down in range(1, box.height, height)
        for across in range(0, box.width, width)
    ]
