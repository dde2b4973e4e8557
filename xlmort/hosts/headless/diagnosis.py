"""Where a recalculated workbook's errors start, and which of a template's checks fail."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from xlmort.core.errors import XlmortError
from xlmort.functions.runtime.cells import Value
from xlmort.hosts.headless.calculation import Calculated
from xlmort.hosts.headless.formulas.tokens import split_sheet, tokenise
from xlmort.hosts.headless.xlsx.addresses import MAX_COLUMNS, MAX_ROWS, Box, Position, address, column_letters
from xlmort.hosts.headless.xlsx.package import Package


class Failure(NamedTuple):
    """One error, and the first cell of each formula that gives it."""

    code: str
    reason: str
    places: list[str]
    is_knock_on: bool  # whether these formulas refer to others that are in error


def failures(package: Package, formulas: Sequence[Calculated]) -> list[Failure]:
    """Root causes come first, and among them those that have a reason."""
    errors = {each: found for each in formulas if (found := _errors_of(each))}
    spoilt: dict[str, set[Position]] = {}
    for each, found in errors.items():
        # A spill that fails leaves the rest of its cells blank, and formulas that read those fail too.
        cells = [*found, *each.formula.box.positions()] if len(found) == each.box.size else found
        spoilt.setdefault(each.sheet.name.casefold(), set()).update(cells)

    @cache
    def is_spoilt(sheet: str, box: Box) -> bool:
        cells = spoilt.get(sheet.casefold(), set())
        if box.size < len(cells):
            return not cells.isdisjoint(box.positions())
        return any(box.holds(*cell) for cell in cells)

    places: dict[tuple[str, str, bool], list[str]] = {}
    for each, found in errors.items():
        used = _ranges_used(package, each.formula.text, each.sheet.name, set())
        is_knock_on = any(is_spoilt(sheet, box) for sheet, box in used)
        first_cells = {(error.code, error.reason): at for at, error in reversed(found.items())}
        for (code, reason), at in sorted(first_cells.items(), key=lambda item: item[1]):
            places.setdefault((code, reason, is_knock_on), []).append(f"{each.sheet.name}!{address(*at)}")
    grouped = [Failure(code, reason, cells, knock_on) for (code, reason, knock_on), cells in places.items()]
    return sorted(grouped, key=lambda failure: (failure.is_knock_on, not failure.reason))


def failed_checks(package: Package, values: Mapping[str, Mapping[Position, Value]]) -> list[str]:
    """Each one's cell and the label at the start of its row. Only a template has checks."""
    if (None, "CHECKTOTAL") not in package.names:
        return []
    guide, _ = split_sheet(package.names[None, "CHECKTOTAL"])
    found: list[str] = []
    # The total adds nothing to the checks that it counts, unless it alone fails.
    for sheet in sorted(package.sheets, key=lambda sheet: sheet.name == guide):
        if sheet.name == guide and found:
            break
        cells = values.get(sheet.name, {})
        for row, column in (at for at, value in cells.items() if isinstance(value, str) and value == "CHECK"):
            label = cells.get((row, 1), sheet.xml.value((row, 1), package.shared_strings))
            found.append(f"{sheet.name}!{address(row, column)} {label if isinstance(label, str) else ''}")
    return [each.rstrip() for each in found]


def _errors_of(each: Calculated) -> dict[Position, XlmortError]:
    values = ((at, each.value_at(*at)) for at in each.box.positions())
    return {at: value for at, value in values if isinstance(value, XlmortError)}


def _with_corners(cells: str) -> str:
    """Whole columns and whole rows, as ranges between two cells."""
    cells = re.sub(r"^(\$?[A-Z]+):(\$?[A-Z]+)$", rf"\g<1>1:\g<2>{MAX_ROWS}", cells)
    return re.sub(r"^(\$?\d+):(\$?\d+)$", rf"A\1:{column_letters(MAX_COLUMNS)}\2", cells)


def _ranges_used(package: Package, formula: str, sheet: str, seen: set[str]) -> Iterator[tuple[str, Box]]:
    """Those that it names itself or through defined names, but not those of INDIRECT, OFFSET or a table."""
    for token in tokenise(formula):
        other_sheet, cells = split_sheet(token.removesuffix("#"))
        home = other_sheet or sheet
        name = cells.upper()
        definition = package.names.get((home, name)) or package.names.get((None, name))
        if token.startswith('"'):
            continue
        if box := Box.parse(_with_corners(cells)):
            yield home, box
        elif definition and definition not in seen:
            seen.add(definition)
            yield from _ranges_used(package, definition, home, seen)
