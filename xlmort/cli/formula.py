"""xlmort eval"""

import os
import sys

from xlmort.cli.output import NO_REASON, cell_text, complain, working
from xlmort.core.errors import XlmortError
from xlmort.functions.runtime import journal
from xlmort.functions.runtime.cells import Caller
from xlmort.hosts.headless.engine import evaluate_formula
from xlmort.sources.storage.settings import decode_text


def print_formula(formula: str) -> bool:
    """False if any cell is an error."""
    text = _standard_input() if formula == "-" else formula
    with working("Calculating"), journal.recording() as used:
        rows = evaluate_formula(text, Caller())
    print("\n".join("\t".join(map(cell_text, row)) for row in rows))
    for name in used.reconstructions:
        complain(f"Note: uses {name}; see MORT_INFO")
    for warning in used.warnings:
        complain(f"Warning: {warning}")
    reasons = dict.fromkeys(
        f"{cell.code} {cell.reason or NO_REASON}"
        for row in rows
        for cell in row
        if isinstance(cell, XlmortError)
    )
    for reason in reasons:
        complain(reason)
    return not reasons


def _standard_input() -> str:
    is_settled = sys.stdin.isatty() or os.environ.get("PYTHONIOENCODING")
    return (sys.stdin.read() if is_settled else decode_text(sys.stdin.buffer.read())).lstrip("\ufeff")
