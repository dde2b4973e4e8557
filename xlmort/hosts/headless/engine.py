"""The formula engine (formualizer), with xlmort's functions in it."""

from collections.abc import Callable, Container, Iterable, Mapping
from functools import cache
from typing import Any

import formualizer

from xlmort.core.errors import XlmortError, quoted, wrong_kind
from xlmort.core.names import suggestion
from xlmort.functions.calling import evaluate
from xlmort.functions.cells import Caller, Rows, Value
from xlmort.functions.registry import Function, functions
from xlmort.hosts.headless.decimals import TO_15_DIGITS, to_15_digits
from xlmort.hosts.headless.lifting import LIFT, lift, scratch_book
from xlmort.hosts.headless.rewriting import Rewriter
from xlmort.hosts.headless.tokens import calls_in

# Wraps a formula, to hand its whole result to Python: the engine itself spills at most 10,000 cells.
KEEP = "XLMORT.KEEP"

_CODES = {
    "Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!", "Name": "#NAME?", "Num": "#NUM!",
    "Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!",
}  # fmt: skip
_KINDS = {code: kind for kind, code in _CODES.items()}
_CIRCULAR = "the formula is part of a circular reference: break the circle"
_UNSUPPORTED = "the formula cannot be calculated without Excel: recalculate it there"
# Names that the engine treats as syntax, and so cannot be asked about.
_SYNTAX = {"LET", "LAMBDA", "SINGLE", "ANCHORARRAY"}


class EngineLimit(XlmortError):
    """An error that comes from the engine's limits, where Excel might have given a value."""


def from_engine(value: Any) -> Value:
    if isinstance(value, list):
        return [[cell if type(cell) is float else from_engine(cell) for cell in row] for row in value]
    if isinstance(value, dict):
        if value.get("kind") in _CODES:
            return XlmortError(_CODES[value["kind"]], value.get("message") or "")
        return EngineLimit("#VALUE!", _CIRCULAR if value.get("kind") == "Circ" else _UNSUPPORTED)
    return float(value) if type(value) is int else value


def to_engine(rows: Rows) -> Any:
    def cell(value: Value) -> Any:
        if isinstance(value, XlmortError):
            return {"type": "Error", "kind": _KINDS[value.code], "message": value.reason}
        return value

    if len(rows) == len(rows[0]) == 1:
        return cell(rows[0][0])
    return [[value if type(value) is float else cell(value) for value in row] for row in rows]


def as_result(value: Any) -> Rows:
    """A formula's result as rows. A blank cell that it merely passes on shows as 0."""
    rows = from_engine(value if isinstance(value, list) else [[value]])
    return [[0.0 if cell is None else cell for cell in row] for row in rows]


def add_functions(book: formualizer.Workbook, caller: Caller) -> None:
    def callback(function: Function) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            values = [each if type(each) is float else _argument(each) for each in arguments]
            return to_engine(evaluate(function, values, caller))

        return run

    book.set_temporal_egress("serial")
    book.register_function(LIFT, lambda name, *arguments: lift(name, caller.date_1904, *arguments))
    book.register_function(TO_15_DIGITS, to_15_digits)
    for name, function in functions().items():
        book.register_function(name, callback(function))


def _argument(value: Any) -> Value:
    value = from_engine(value)
    return value[0][0] if isinstance(value, list) and len(value) == len(value[0]) == 1 else value


def unknown_function(calls: Iterable[str], defined: Container[str] = ()) -> EngineLimit | None:
    for name in calls:
        name = name.rpartition(":")[2]
        if (
            name not in functions()
            and name not in _SYNTAX
            and name not in defined
            and not name.startswith(("_XLPM.", "XLMORT."))
            and not _engine_has(name)
        ):
            fix = suggestion(name, functions(), "check its spelling, or recalculate in Excel")
            return EngineLimit("#NAME?", f"function {name} is not known without Excel: {fix}")
    return None


def explain_name_error(formula: str) -> XlmortError:
    return unknown_function(calls_in(formula)) or XlmortError(
        "#NAME?",
        "the formula uses a name that is not defined, or a cell that does: put text in double quotes",
    )


def is_readable(formula: str) -> bool:
    try:
        formualizer.parse(f"={formula}")
    except (formualizer.ParserError, formualizer.TokenizerError):
        return False
    return True


def evaluate_formula(
    formula: str, caller: Caller, extras: Mapping[str, Callable[..., Rows]] | None = None
) -> Rows:
    """One formula, with no workbook around it. `extras` are further functions that it may call."""
    text = formula.strip().removeprefix("=")
    rewritten = Rewriter("Sheet1", {}, {}).rewrite(text, intersects=False).text
    if not text or not is_readable(rewritten):
        raise wrong_kind(f"{quoted(formula)} is not a formula: check its brackets, commas and double quotes")
    results: list[Rows] = []
    book = scratch_book()
    add_functions(book, caller)
    book.register_function(KEEP, lambda value: results.append(as_result(value)) or 0.0)  # type: ignore[func-returns-value]
    for name, extra in (extras or {}).items():
        book.register_function(name, lambda *arguments, extra=extra: to_engine(extra(*arguments)))
    # The far corner, so that a reference to A1 reads a blank and is not circular.
    book.set_formula("Sheet1", 1, 16_384, f"={KEEP}({rewritten})")
    outcome = book.evaluate_cell("Sheet1", 1, 16_384)
    rows = results[-1] if results else as_result(outcome)
    if isinstance(rows[0][0], XlmortError) and rows[0][0].code == "#NAME?":
        return [[explain_name_error(text)]]
    return rows


@cache
def _engine_has(name: str) -> bool:
    if not is_readable(f"{name}()"):
        return False
    book = scratch_book()
    book.set_formula("Sheet1", 1, 1, f"={name}()")
    outcome = book.evaluate_cell("Sheet1", 1, 1)
    return not (isinstance(outcome, dict) and outcome.get("kind") == "Name")
