"""Rewrites a formula so that the formula engine calculates it as Excel would."""

import re
from dataclasses import dataclass, field

from xlmort.functions.registry import functions
from xlmort.hosts.headless.addresses import Box
from xlmort.hosts.headless.decimals import TO_15_DIGITS, nudged, operands
from xlmort.hosts.headless.lifting import GIVE_ARRAYS, LIFT, PASS_ARRAYS, SINGLE_VALUES
from xlmort.hosts.headless.spills import Names, Spills, with_plain_ranges
from xlmort.hosts.headless.tables import Tables, with_table_ranges
from xlmort.hosts.headless.tokens import (
    Group,
    Node,
    called,
    calls_in,
    grouped,
    split_sheet,
    tokenise,
    written,
)

WHY_AT = "XLMORT.WHY"

_MAX_NAME_DEPTH = 20
_NAME = re.compile(r"[^\W\d][\w.]*|\\[\w.]*")
_WHOLE_LINES = re.compile(r"(.*!)?\$?([A-Z]+:\$?[A-Z]+|\d+:\$?\d+)")
_WHOLE_ROWS = re.compile(r"\$?(\d+):\$?(\d+)")
_CONSTANT = re.compile(r'"(?:[^"]|"")*"|[\d.]*')


@dataclass(frozen=True)
class Rewritten:
    text: str
    may_be_array: bool = False


@dataclass(frozen=True)
class Rewriter:
    """For the formulas in one row of one sheet."""

    sheet: str
    names: Names
    spills: Spills
    tables: Tables = field(default_factory=dict)
    row: int = 1

    def rewrite(self, formula: str, intersects: bool) -> Rewritten:
        """`intersects`: it is not an array formula, so a range where one value belongs means one cell."""
        return self._expression(self._nodes(formula), intersects, 0)

    def _expression(self, nodes: list[Node], intersects: bool, depth: int) -> Rewritten:
        parts = [(self._operand(operand, intersects, depth), sign) for operand, sign in operands(nodes)]
        if len(parts) == 1:
            return parts[0][0]
        # Arrays are left alone, as passing each through Python would be far too slow.
        texts = [
            (
                part.text
                if part.may_be_array or _CONSTANT.fullmatch(part.text.strip())
                else f"{TO_15_DIGITS}({part.text})"
            )
            + sign
            for part, sign in parts
        ]
        return Rewritten("".join(texts), any(part.may_be_array for part, _ in parts))

    def _operand(self, nodes: list[Node], intersects: bool, depth: int) -> Rewritten:
        parts = [
            self._token(node, intersects, depth)
            if isinstance(node, str)
            else self._group(node, intersects, depth)
            for node in nodes
        ]
        return Rewritten("".join(part.text for part in parts), any(part.may_be_array for part in parts))

    def _token(self, token: str, intersects: bool, depth: int) -> Rewritten:
        if token[0] in '"#' or not (token[0].isalpha() or len(token) > 1) or token.isspace():
            return Rewritten(token, token == ":")
        definition = self._definition(token)
        if (
            definition
            and ("(" in definition or "!" not in definition or len(tokenise(definition)) > 1)
            and depth < _MAX_NAME_DEPTH
        ):
            # The engine drops a name whose definition calls a function of ours, so it is written out.
            inner = self._expression(self._nodes(definition), False, depth + 1)
            is_native = inner.text == definition and functions().keys().isdisjoint(calls_in(definition))
            return Rewritten(token if is_native else f"({inner.text})", inner.may_be_array)
        if found := self._reference(token):
            is_range = found[1].size > 1
        else:
            is_range = bool(_WHOLE_LINES.fullmatch(definition or token))
            if not is_range:
                # A LET variable may be one, but cannot be intersected.
                return Rewritten(token, bool(_NAME.match(token)) and token.upper() not in ("TRUE", "FALSE"))
        return Rewritten(f"@{token}") if is_range and intersects else Rewritten(token, is_range)

    def _group(self, group: Group, intersects: bool, depth: int) -> Rewritten:
        name = group.name
        if group.opening == "{":
            return Rewritten(written([group]), True)
        if name == "ROW" and not intersects and (rows := _WHOLE_ROWS.fullmatch(written(group.arguments[0]))):
            # The engine would call ROW(1:55) circular in any of those rows.
            return Rewritten(f"SEQUENCE({int(rows[2]) - int(rows[1]) + 1},1,{rows[1]})", True)
        singles = SINGLE_VALUES.get(name or "", ())
        passes = name is None or name in ("IF", "IFERROR", "IFNA", "SINGLE")
        arguments = [
            self._expression(
                argument,
                name == "SINGLE"
                or (intersects and (passes or index in singles or _is_calculated(name, argument))),
                depth,
            )
            for index, argument in enumerate(group.arguments)
        ]
        texts, holds_array = [each.text for each in arguments], any(each.may_be_array for each in arguments)
        opening, may_be_array = group.opening, self._gives_array(group, holds_array)
        if name == "SINGLE":
            opening, may_be_array = ("@(" if holds_array else "("), False
        elif name == "MORT_WHY" and (found := self._reference(texts[0].strip())):
            # An error loses its reason on the way through a cell, so say which cell it is.
            opening = '{}("{}",{},{},'.format(
                WHY_AT, found[0].replace('"', '""'), found[1].row, found[1].column
            )
        elif name in functions():
            # The engine would pass an empty argument as 0.
            opening, texts = f"{name}(", [text if text.strip() or len(texts) == 1 else '""' for text in texts]
        elif any(each.may_be_array for index, each in enumerate(arguments) if index in singles):
            opening, may_be_array = f'{LIFT}("{name}",', True
        return Rewritten(opening + ",".join(nudged(name, texts)) + group.closing, may_be_array)

    def _gives_array(self, group: Group, holds_array: bool) -> bool:
        name = group.name
        if name in functions():
            return holds_array or functions()[name].returns in ("table", "any")
        if name == "INDEX":
            return len(group.arguments) == 2 or any(
                written(each).strip() in ("", "0") for each in group.arguments
            )
        if name is None or name in PASS_ARRAYS:
            return holds_array
        return name in GIVE_ARRAYS or name == "XLOOKUP" or ":" in name

    def _nodes(self, formula: str) -> list[Node]:
        formula = with_table_ranges(formula, self.tables, self.row)
        return grouped(with_plain_ranges(formula, self.sheet, self.names, self.spills))

    def _definition(self, token: str) -> str | None:
        scope, name = split_sheet(token)
        if not self.names or not _NAME.fullmatch(name):
            return None
        return self.names.get((scope or self.sheet, name.upper())) or self.names.get((None, name.upper()))

    def _reference(self, token: str) -> tuple[str, Box] | None:
        text = self._definition(token) or token
        target, cells = split_sheet(text)
        box = Box.parse(cells) if len(tokenise(text)) == 1 and not called(text) else None
        return (target or self.sheet, box) if box else None


def _is_calculated(name: str | None, argument: list[Node]) -> bool:
    """An add-in gets a bare range whole, but Excel works out age+0 on one cell first."""
    return name in functions() and len(tokenise(written(argument).strip())) > 1
