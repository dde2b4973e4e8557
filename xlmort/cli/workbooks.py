"""xlmort recalc, freeze and export"""

from pathlib import Path

from xlmort.cli.output import print_report, working
from xlmort.core.errors import quoted, wrong_kind
from xlmort.hosts.headless.recalc import Outcome, read_workbook, recalculate, save_workbook
from xlmort.hosts.headless.xlsx.package_edits import with_spills


def run_recalc(book: Path, output: Path | None, libreoffice: bool, spill: bool = False) -> bool:
    if spill and libreoffice:
        raise wrong_kind("LibreOffice keeps each array's size: use --spill first, without --libreoffice")
    content = read_workbook(book)
    as_ods = libreoffice and output is not None and output.suffix.lower() == ".ods"
    if output is not None and not as_ods:
        _check_same_type(book, output)
    with working(f"Recalculating {book.name}"):
        outcome = (
            _in_libreoffice(book, content, as_ods)
            if libreoffice
            else recalculate(
                with_spills(content, book.name) if spill else content, book.name, book.resolve().parent
            )
        )
    print_report(outcome)
    if output is None or _is_same_file(book, output):
        if outcome.beyond_the_engine:
            raise wrong_kind(
                "not saved, as that would replace values that only Excel can calculate: use -o to save a copy"
            )
        if read_workbook(book) != content:
            raise wrong_kind(
                "not saved, as the workbook changed while it was being calculated: run this again"
            )
    save_workbook(output or book, outcome.content)
    print(f"Saved {output or book}")
    return not outcome.errors


def run_freeze(book: Path, output: Path) -> bool:
    from xlmort.hosts.headless.freeze import RECORD_SHEET, freeze

    content = read_workbook(book)
    _check_same_type(book, output)
    if _is_same_file(book, output):
        raise wrong_kind("freezing a workbook onto itself would lose its formulas: give -o another name")
    if output.exists():
        raise wrong_kind(f"{quoted(output, 200)} already exists, and is left as it is: give -o another name")
    with working(f"Freezing {book.name}"):
        outcome, replaced = freeze(content, book.name, book.resolve().parent)
    print_report(outcome)
    save_workbook(output, outcome.content, overwrite=False)
    print(
        f'Saved {output}: {replaced:,} formulas are now values, and are listed on the sheet "{RECORD_SHEET}"'
    )
    return not outcome.errors


def run_export(basis: str, output: Path, name: str, years: str | None) -> None:
    from xlmort.core.mortality.projection import Projection
    from xlmort.functions.arguments.common import read_span
    from xlmort.functions.handles.resolve import find_anything
    from xlmort.functions.runtime.cells import Caller
    from xlmort.templates.export import export_basis
    from xlmort.templates.projection_export import export_projection

    if output.suffix.lower() != ".xlsx" or output.exists():
        raise wrong_kind(
            f"-o is {quoted(output, 200)}: give the name of an xlsx file that does not exist yet"
        )
    span = read_span("years", years, Caller())[:2] if years else None
    if isinstance(find_anything(basis).value, Projection):
        save_workbook(output, export_projection(basis, span), overwrite=False)
        print(f"Created {output}, a sheet of cumulative factors")
        return
    save_workbook(output, export_basis(basis, name, span), overwrite=False)
    print(f"Created {output}, with {name.upper()}_QX, {name.upper()}_EX and {name.upper()}_ANNUITY_DUE")


def _in_libreoffice(book: Path, content: bytes, as_ods: bool) -> Outcome:
    from xlmort.hosts.libreoffice.office import Office
    from xlmort.hosts.libreoffice.recalc import recalculate_in

    with Office.require().privately() as office:
        return recalculate_in(office, content, book.name, book.resolve().parent, as_ods)


def _is_same_file(book: Path, output: Path) -> bool:
    return output.exists() and output.samefile(book)


def _check_same_type(book: Path, output: Path) -> None:
    if book.suffix.lower() in (".xls", ".xlsb"):
        raise wrong_kind(f"{quoted(book.name)} is in a format that only Excel writes: save it again as xlsx")
    if output.suffix.lower() != book.suffix.lower():
        raise wrong_kind(
            f"-o is {quoted(output.name)}, which Excel would refuse to open: end it in {book.suffix}, as "
            "the workbook does"
        )
