"""Recalculates a workbook, and patches the new values into the file as it was."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from xlmort.core.errors import XlmortError, listed, quoted, unknown, wrong_kind
from xlmort.functions.runtime import journal
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.hosts.headless.calculation import Calculated, Calculation
from xlmort.hosts.headless.diagnosis import Failure, failed_checks, failures
from xlmort.hosts.headless.formulas.bare_dates import bare_date_warnings
from xlmort.hosts.headless.formulas.refusals import EngineLimit
from xlmort.hosts.headless.xlsx.addresses import Position, address
from xlmort.hosts.headless.xlsx.package import Package
from xlmort.hosts.headless.xlsx.sheet_xml import DATA_TABLE, DYNAMIC, FIXED_ARRAY, PLAIN
from xlmort.sources.storage.atomic import explaining_failure, write_whole


@dataclass
class Outcome:
    content: bytes
    formulas: int
    journal: journal.Journal
    # By sheet name: the value of every cell that a formula fills.
    values: dict[str, dict[Position, Value]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    failed_checks: list[str] = field(default_factory=list)

    @property
    def errors(self) -> list[tuple[str, XlmortError]]:
        return [
            (f"{sheet}!{address(*position)}", value)
            for sheet, cells in self.values.items()
            for position, value in cells.items()
            if isinstance(value, XlmortError)
        ]

    @property
    def beyond_the_engine(self) -> bool:
        """Whether some cell is an error here that Excel might calculate."""
        return any(isinstance(error, EngineLimit) for _, error in self.errors)


def recalculate(content: bytes, name: str = "workbook", folder: Path | None = None) -> Outcome:
    package = Package(content, name)
    calculation = Calculation(package, Caller(folder, package.date_1904))
    with journal.recording() as used:
        formulas = calculation.run()
    return outcome_of(package, formulas, used)


def outcome_of(package: Package, formulas: list[Calculated], used: journal.Journal) -> Outcome:
    values: dict[str, dict[Position, Value]] = {}
    cells: dict[str, dict[Position, str]] = {}
    for each in formulas:
        patch(each, values.setdefault(each.sheet.name, {}), cells.setdefault(each.sheet.part, {}))
    warnings = used.warnings + [
        f"{sheet.name}!{each.box} is a what-if data table, which only Excel calculates: its values are as "
        "saved"
        for sheet in package.sheets
        for each in sheet.xml.formulas.values()
        if each.kind == DATA_TABLE
    ]
    bare_dates: dict[str, list[str]] = {}
    for each in formulas:
        for warning in bare_date_warnings(each.formula.text):
            bare_dates.setdefault(warning, []).append(f"{each.sheet.name}!{each.box}")
    warnings += [f"{listed(places, 5)}: {warning}" for warning, places in bare_dates.items()]
    if cut_short := [
        each
        for each in formulas
        if each.formula.kind == PLAIN and each.rows and len(each.rows) * len(each.rows[0]) > 1
    ]:
        warnings.append(
            f"{listed((f'{each.sheet.name}!{each.box}' for each in cut_short), 5)}: only the first of "
            "several values is shown, as this is not an array formula. Refer to one cell, or enter it as "
            "an array"
        )
    if outgrown := [
        each
        for each in formulas
        if each.formula.kind == FIXED_ARRAY
        and each.rows
        and (len(each.rows) > each.box.height or len(each.rows[0]) > each.box.width)
    ]:
        warnings.append(
            f"{listed((f'{each.sheet.name}!{each.box}' for each in outgrown), 5)}: the result is cut short, "
            "as the array formula has a fixed size. Enter it again, to spill or over more cells, or use "
            "xlmort recalc --spill"
        )
    return Outcome(
        package.zipped(package.sheets_with(cells)),
        len(formulas),
        used,
        values,
        warnings,
        failures(package, formulas),
        failed_checks(package, values),
    )


def read_workbook(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise unknown(f"there is no file {quoted(path, 200)}: check the path") from None
    except OSError as error:
        raise wrong_kind(
            f"{quoted(path, 200)} cannot be read ({error.strerror}): give a workbook's path"
        ) from None


def save_workbook(path: Path, content: bytes, overwrite: bool = True) -> None:
    with explaining_failure(path):
        write_whole(path.resolve(), content, overwrite=overwrite)


def patch(each: Calculated, values: dict[Position, Value], cells: dict[Position, str]) -> None:
    xml = each.sheet.xml
    element = each.formula.element
    if each.formula.kind == DYNAMIC and each.box != each.formula.box:
        element = re.sub(r"""(\sref=["'])[^"']*""", rf"\g<1>{each.box}", element, count=1)
        for position in each.formula.box.positions():
            cells.setdefault(position, xml.cell(position, None))
    for position in each.box.positions():
        values[position] = each.value_at(*position)
        cells[position] = xml.cell(position, values[position], element if position == each.position else "")
