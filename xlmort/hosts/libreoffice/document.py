"""The calling document, as far as the shim shows it, and its formulas in Excel's notation."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.formulas.tokens import split_sheet
from xlmort.hosts.headless.xlsx.addresses import Box
from xlmort.hosts.libreoffice.extension import SERVICE, programmatic_name

Ask = Callable[..., Any]

_SHEET = r"\$?('(?:[^']|'')*'|\w+)\.(?=\$?[A-Z]+\$?\d)"
_TEXT = r'"(?:[^"]|"")*"'
_PIECE = re.compile(
    rf"{_TEXT}|{re.escape(SERVICE)}\.\w+|COM\.MICROSOFT\.|:{_SHEET}|(?<![\w.]){_SHEET}|[;|]", re.IGNORECASE
)


def in_excel_notation(formula: str) -> str:
    """From the API's notation, such as {=org.xlmort.Functions.mortQx($Rates.A1:B9;{60|61})}."""
    names = {programmatic_name(name).upper(): name for name in functions()}

    def piece(match: re.Match[str]) -> str:
        text = match.group()
        if text[0] == '"':
            return text
        if match[1] or match[2]:
            return ":" if match[1] else f"{match[2]}!"
        return {";": ",", "|": ";", "COM.MICROSOFT.": "", **names}.get(text.upper(), text)

    return _PIECE.sub(piece, (formula[1:-1] if formula.startswith("{=") else formula).removeprefix("="))


@dataclass(frozen=True)
class Document:
    ask: Ask

    @cached_property
    def _names(self) -> dict[tuple[str | None, str], str]:
        return {
            (scope, name.upper()): in_excel_notation(content)
            for scope, name, content in self.ask("names") or []
        }

    def definition(self, token: str, sheet: str) -> str | None:
        return self._names.get((sheet, token.upper())) or self._names.get((None, token.upper()))

    def reference(self, token: str, sheet: str) -> tuple[str, Box] | None:
        target, cells = split_sheet(self.definition(token, sheet) or token)
        box = Box.parse(cells)
        return (target or sheet, box) if box else None
