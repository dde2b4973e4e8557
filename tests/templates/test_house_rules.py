"""What holds for every sheet of every template. The files are read as they ship, by another library."""

import datetime as dt
import math
import os
import re
from functools import cache

import openpyxl
import pytest
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel

from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.formulas.tokens import calls_in
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.libreoffice.office import Office
from xlmort.templates.book import (
    DATE,
    MONEY,
    PERCENT,
    TEXT,
    WHOLE,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    unless_absent,
)
from xlmort.templates.catalogue import TEMPLATES, template_file
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.input_rules import rule_for

from support import cell as evaluated
from support.workbooks import saved_values

every_template = pytest.mark.parametrize("name", TEMPLATES)

INPUT_FILL = "FFFFF9E5"
FILLS = {"00000000", "FF1F3864", INPUT_FILL, "FFEDEDED", "FFE4EEF8"}
PIXELS_PER_INCH = 96
EMU_PER_PIXEL = 9525


@cache
def opened(name):
    return openpyxl.load_workbook(template_file(name))


def cells_of(sheet):
    return [cell for cell in sheet._cells.values() if cell.has_style or cell.value is not None]


def is_input(cell):
    return cell.fill.fgColor.rgb == INPUT_FILL


def formula_of(cell):
    return getattr(cell.value, "text", cell.value) if cell.data_type == "f" else None


def with_inputs(name):
    """The guide's key to the colours is not an input."""
    return [sheet for sheet in opened(name) if sheet.title != "Guide"]


@every_template
def test_every_sheet_has_the_one_look(name):
    for sheet in opened(name):
        assert sheet["A1"].value and sheet["A1"].font.sz == 16 and sheet["A2"].value, sheet
        assert not sheet.sheet_view.showGridLines and "&P" in sheet.oddFooter.right.text
        styles = {cell.style_id: cell for cell in cells_of(sheet)}.values()
        assert {cell.font.name for cell in styles} == {"Calibri"}
        assert {cell.fill.fgColor.rgb for cell in styles} <= FILLS, sheet
        assert all(cell.font.sz >= 10 for cell in styles), sheet


def printed_size(sheet):
    """The widths of the columns and the height of the rows, in inches, as far as the last cell or chart."""
    used = [(cell.row, cell.column) for cell in cells_of(sheet) if cell.value is not None or is_input(cell)]
    used += [(chart.anchor.to.row, chart.anchor.to.col) for chart in sheet._charts]
    last_row, last_column = map(max, zip(*used, strict=True))
    if sheet.print_area:
        _, _, last_column, last_row = range_boundaries(sheet.print_area.rpartition("!")[2])
    characters = {
        column: 0 if each.hidden else each.width
        for each in sheet.column_dimensions.values()
        for column in range(each.min, each.max + 1)
    }
    widths = [7 * characters.get(column, 9.14) / PIXELS_PER_INCH for column in range(1, last_column + 1)]
    return widths, sum(sheet.row_dimensions[row].height or 15 for row in range(1, last_row + 1)) / 72


@every_template
def test_no_sheet_prints_below_seven_points(name):
    for sheet in opened(name):
        setup = sheet.page_setup
        margins = sheet.page_margins
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and setup.paperSize == 9
        across, down = (8.27, 11.69) if setup.orientation == "portrait" else (11.69, 8.27)
        pages_across, pages_down = (
            1 if pages is None else pages or math.inf for pages in (setup.fitToWidth, setup.fitToHeight)
        )
        widths, height = printed_size(sheet)
        width = sum(widths) + (pages_across - 1) * widths[0]
        assert pages_across * (across - margins.left - margins.right) / width >= 0.7, sheet
        assert pages_down * (down - margins.top - margins.bottom) / height >= 0.7, sheet
        assert bool(sheet.print_area) == ("Only" in (sheet.oddFooter.center.text or "")), sheet


@every_template
def test_every_named_constant_is_marked_as_an_input(name):
    book = opened(name)
    for defined in book.defined_names.values():
        if re.fullmatch(r"[^!(]+!\$[A-Z]+\$\d+", defined.value) and defined.name != "BlankCell":
            [(sheet, address)] = defined.destinations
            cell = book[sheet][address]
            assert cell.data_type == "f" or is_input(cell), defined.name


@every_template
def test_every_input_has_one_rule_unless_it_is_a_general_blank(name):
    for sheet in with_inputs(name):
        ruled = [
            position
            for rule in sheet.data_validations.dataValidation
            for cells in rule.sqref.ranges
            for position in cells.cells
        ]
        assert len(ruled) == len(set(ruled)), sheet
        inputs = list(filter(is_input, cells_of(sheet)))
        unruled = {(cell.row, cell.column) for cell in inputs} - set(ruled)
        assert {(sheet.cell(*at).value, sheet.cell(*at).number_format) for at in unruled} <= {
            (None, "General")
        }
        assert bool(inputs) == bool(sheet.sheet_properties.tabColor), sheet


@cache
def accepts(condition, value):
    return evaluated("=" + condition.replace("@", '"text"' if isinstance(value, str) else repr(value)))


@every_template
def test_every_input_meets_its_own_rule(name):
    for sheet in openpyxl.load_workbook(template_file(name), data_only=True):
        for rule in (each for each in sheet.data_validations.dataValidation if each.type == "custom"):
            values = [sheet.cell(*at).value for cells in rule.sqref.ranges for at in cells.cells]
            values = [to_excel(each) if isinstance(each, dt.date) else each for each in values]
            numbers = [each for each in values if isinstance(each, int | float)]
            texts = ["text" for each in values if isinstance(each, str)]
            for value in {*texts, *sorted(numbers)[:1], *sorted(numbers)[-1:]}:
                assert accepts(re.sub(r"\b[A-Z]+\d+\b", "@", rule.formula1), value), (sheet, rule.sqref)


@pytest.mark.parametrize(
    ("start", "number_format", "mistake"),
    [
        (None, DATE, 2027),
        (None, DATE, "text"),
        (0.04, YEARLY_RATE, 4),
        (0.95, PERCENT, 95),
        (12, WHOLE, 1.5),
        (100, MONEY, -1),
        (65, TEXT, "text"),
        ("1 April", TEXT, 46113),
    ],
)
def test_the_usual_mistakes_are_questioned(start, number_format, mistake):
    assert accepts(rule_for(start, number_format).condition.format(cell="@"), mistake) is False


def ranges_read(book):
    """Each range of several rows in a name or a formula, as its sheet and its corners."""
    formulas = [(None, defined.value) for defined in book.defined_names.values()]
    formulas += [
        (sheet.title, formula)
        for sheet in book
        if sheet.title != "Guide"
        for cell in cells_of(sheet)
        if (formula := formula_of(cell))
    ]
    pattern = r"(?:(?:'([^']+)'|(\w+))!)?(\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+)"
    for own, formula in formulas:
        for in_quotes, bare, cells in re.findall(pattern, re.sub('"[^"]*"', "", formula)):
            left, top, right, bottom = range_boundaries(cells)
            if bottom > top:
                yield book[in_quotes or bare or own], left, right, bottom


@every_template
def test_the_row_below_every_table_of_inputs_is_watched(name):
    book = opened(name)
    for sheet, left, right, bottom in set(ranges_read(book)):
        if any(
            (bottom, column) in sheet._cells
            and is_input(sheet.cell(bottom, column))
            and not is_input(sheet.cell(bottom + 1, column))
            for column in range(left, right + 1)
        ):
            below = f"${get_column_letter(left)}${bottom + 1}"
            assert below in (formula_of(sheet["A2"]) or ""), f"leave {sheet.title}!{below} empty"


@every_template
def test_the_guide_lists_every_sheet(name):
    book = opened(name)
    if name != "self-test":
        assert set(book.sheetnames[1:]) <= {cell.value for cell in book["Guide"]["A"]}


@every_template
def test_every_formula_outside_merged_cells_is_dynamic_and_no_call_is_inside_them(name):
    for sheet in opened(name):
        for cell in filter(formula_of, cells_of(sheet)):
            is_merged = cell.coordinate in sheet.merged_cells
            assert is_merged == isinstance(cell.value, str), cell
            assert not is_merged or functions().keys().isdisjoint(calls_in(cell.value)), cell


@pytest.mark.parametrize("name", [name for name in TEMPLATES if name != "self-test"])
def test_no_formula_hides_an_error(name):
    """A check turns an error into a failure, and a subtitle holds no result. The rest need a witness."""
    allowed = r'IF\(IFERROR\(.*,FALSE\),"OK","(CHECK|MISS)"\)|IFERROR\(.*?,IF\(ISERROR\((.*)\),\2,"[^"]*"\)\)'
    for sheet in opened(name):
        for cell in (cell for cell in cells_of(sheet) if formula_of(cell) and cell.coordinate != "A2"):
            assert not re.search("IFERROR|IFNA", re.sub(allowed, "", formula_of(cell))), cell


@pytest.fixture(scope="module")
def without_the_add_in(tmp_path_factory):
    """The folder of the templates as LibreOffice shows them on opening, on its usual settings."""
    found = Office.find()
    if found is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("opened")
    files = [str(template_file(name)) for name in TEMPLATES]
    office = Office(found.programs, tmp_path_factory.mktemp("profile"))
    office.run("soffice", ["--headless", "--convert-to", "xlsx", "--outdir", str(folder), *files])
    return folder


@every_template
def test_without_the_add_in_no_check_says_ok_beside_an_error(without_the_add_in, name):
    book = openpyxl.load_workbook(without_the_add_in / f"{name}.xlsx", data_only=True)
    for sheet in book:
        if any(cell.data_type == "e" for cell in cells_of(sheet)):
            assert not [cell for cell in cells_of(sheet) if cell.value in ("OK", "PASS")]
    [(sheet, cell)] = book.defined_names["CheckTotal"].destinations
    assert book[sheet][cell].value in ("CHECK", "FAIL")


def small_book(fill):
    """A guide and one sheet, recalculated."""

    def with_a_guide(book):
        guide = start_guide(book, "For a test")
        fill(Page(book, "Sheet", "A title", "A subtitle", (10, 10, 10)))
        fill_guide(guide, [("Sheet", "")], ())

    return recalculate(Book("Small", {}).written_by(with_a_guide)).content


@pytest.mark.parametrize(
    ("entry", "total"), [(None, "OK"), ("A7", "CHECK"), ("B900", "CHECK"), ("C5", "CHECK")]
)
def test_an_entry_beyond_a_table_is_pointed_out(entry, total):
    def fill(page):
        for cell in ("A5", "A6", "B5", "B6"):
            page.put(cell, 1, "input", MONEY)
        page.put("A4", Formula("=SUM(A5:B6)"))
        if entry:
            page.sheet.write(entry, 1)

    content = small_book(fill)
    assert saved_values(content, "Guide")["B7"] == total
    assert ("LEFT OUT" in saved_values(content, "Sheet")["A2"]) == bool(entry)


def test_an_error_on_a_sheet_with_no_check_fails_the_check_total():
    content = small_book(lambda page: page.put("A4", Formula('=MORT_QX("PCMAOO",65)')))
    assert saved_values(content, "Guide")["B7"] == "CHECK"


@pytest.mark.parametrize(("table", "shown"), [("PCMA00", "None"), ("PCMAOO", "#N/A")])
def test_only_what_is_absent_is_called_absent(table, shown):
    formula = unless_absent(f'MORT_INFO("{table}","Law")', "None", f'MORT_INFO("{table}","Name")')
    content = small_book(lambda page: page.put("A4", Formula(f"={formula}")))
    assert saved_values(content, "Sheet")["A4"] == shown
