"""The formula engine (formualizer), with xlmort's functions in it."""

import re
from collections.abc import Callable, Container, Mapping
from typing import Any

import formualizer

from xlmort.core.errors import XlmortError, quoted, wrong_kind
from xlmort.core.runs import stop_if_cancelled
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller, Rows, Value
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.formulas.bare_dates import bare_date_warnings
from xlmort.hosts.headless.formulas.decimals import TO_15_DIGITS, to_15_digits
from xlmort.hosts.headless.formulas.letter_case import (
    HAS_ACCENTS,
    IN_SMALL_LETTERS,
    has_accents,
    in_small_letters,
)
from xlmort.hosts.headless.formulas.lifting import LIFT, Lifter
from xlmort.hosts.headless.formulas.mends import ONLY_NUMBERS, only_numbers
from xlmort.hosts.headless.formulas.refusals import (
    ELSEWHERE,
    ONE_VALUE,
    REFUSE,
    START,
    EngineLimit,
    Refusals,
    unknown_function,
)
from xlmort.hosts.headless.formulas.rewriting import Rewriter
from xlmort.hosts.headless.formulas.tokens import calls_in, tokenise
from xlmort.hosts.headless.scratch import scratch_book
from xlmort.sources.warning import warn

# Wraps a formula, to hand its whole result to Python: the engine itself spills at most 10,000 cells.
KEEP = "XLMORT.KEEP"

_CODES = {
    "Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!", "Name": "#NAME?", "Num": "#NUM!",
    "Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!",
}  # fmt: skip
_KINDS = {code: kind for kind, code in _CODES.items()}
_CIRCULAR = "the formula is part of a circular reference: break the circle"
_UNSUPPORTED = f"the formula cannot be calculated without Excel: {ELSEWHERE}"
_NOT_A_NUMBER = EngineLimit("#NUM!", _UNSUPPORTED)
# The engine's words for errors that Excel would not give.
_ONLY_THE_ENGINES = re.compile(
    "^(Function does not return a reference|LET/LAMBDA local|Incompatible dimensions)"
)
_CATCHES_ERRORS = re.compile(r"\b(IFERROR|IFNA|IS\w+|ERROR\.TYPE)\(", re.IGNORECASE)
UNDEFINED_NAME = "the formula uses a name that is not defined, or a cell that does: put text in double quotes"


def from_engine(value: Any) -> Value:
    if isinstance(value, list):
        return [[cell if type(cell) is float else from_engine(cell) for cell in row] for row in value]
    if isinstance(value, dict):
        if value.get("kind") in _CODES and not _ONLY_THE_ENGINES.search(value.get("message") or ""):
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
    if not rows or not rows[0]:
        return [[XlmortError("#CALC!", "the result is an array with nothing in it: check the arguments")]]
    return [
        [0.0 if cell is None else cell if cell == cell else _NOT_A_NUMBER for cell in row] for row in rows
    ]


def add_functions(
    book: formualizer.Workbook, caller: Caller, refusals: Refusals, errors: list[XlmortError] | None = None
) -> None:
    """`errors` gathers each error that is the whole result of one of xlmort's functions."""

    def callback(name: str) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            stop_if_cancelled()
            values = [each if type(each) is float else _argument(each) for each in arguments]
            rows = evaluate(functions()[name], values, caller)
            if errors is not None and len(rows) == 1 and isinstance(rows[0][0], XlmortError):
                errors.append(rows[0][0])
            return to_engine(rows)

        return run

    book.set_temporal_egress("serial")
    book.register_function(LIFT, Lifter(caller.date_1904, refusals).lift)
    book.register_function(START, refusals.start)
    book.register_function(REFUSE, refusals.refuse)
    book.register_function(ONE_VALUE, refusals.one_value)
    book.register_function(ONLY_NUMBERS, only_numbers)
    book.register_function(TO_15_DIGITS, to_15_digits)
    book.register_function(HAS_ACCENTS, has_accents)
    book.register_function(IN_SMALL_LETTERS, in_small_letters)
    for name in functions():
        book.register_function(name, callback(name))


def _argument(value: Any) -> Value:
    value = from_engine(value)
    return value[0][0] if isinstance(value, list) and len(value) == len(value[0]) == 1 else value


def unknown_function_in(formula: str, extras: Container[str] = ()) -> EngineLimit | None:
    """Found before calculating, as IFERROR would hide it afterwards."""
    calls = [name for name in calls_in(formula) if name not in extras]
    return unknown_function(calls, tokenise(formula.upper()) if "LAMBDA" in calls else ())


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
    if unknown := unknown_function_in(rewritten, extras or ()):
        return [[unknown]]
    for warning in bare_date_warnings(text):
        warn(warning)
    results: list[Rows] = []
    refusals = Refusals()
    errors: list[XlmortError] = []
    book = scratch_book()
    add_functions(book, caller, refusals, errors)
    book.register_function(KEEP, lambda value: results.append(as_result(value)) or 0.0)  # type: ignore[func-returns-value]
    for name, extra in (extras or {}).items():
        book.register_function(name, lambda *arguments, extra=extra: to_engine(extra(*arguments)))
    # The far corner, so that a reference to A1 reads a blank and is not circular.
    book.set_formula("Sheet1", 1, 16_384, f"={KEEP}({rewritten})")
    outcome = book.evaluate_cell("Sheet1", 1, 16_384)
    if refusals.of_formula:
        return [[refusals.of_formula[0]]]
    rows = results[-1] if results else as_result(outcome)
    if isinstance(rows[0][0], XlmortError) and rows[0][0].code == "#NAME?":
        return [[XlmortError("#NAME?", UNDEFINED_NAME)]]
    # INDEX passes an error on without its reason.
    only = rows[0][0] if len(rows) == len(rows[0]) == 1 else None
    if isinstance(only, XlmortError) and not only.reason and errors and not _CATCHES_ERRORS.search(text):
        return [[errors[0]]]
    return rows
