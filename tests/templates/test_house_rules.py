"""What holds for every sheet of every template. The files are read as they ship, by another library."""

import datetime as dt
import io
import math
import os
import re
from collections import defaultdict
from functools import cache
from itertools import pairwise

import openpyxl
import pytest
from openpyxl.cell import MergedCell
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
    UNSEEN,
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
from xlmort.templates.text_size import pixels_of

from support import cell as evaluated
from support.workbooks import saved_values

every_template = pytest.mark.parametrize("name", TEMPLATES)

INPUT_FILL = "FFFFF9E5"
NO_FILL = "00000000"
FILLS = {NO_FILL, "FF1F3864", INPUT_FILL, "FFEDEDED", "FFE4EEF8"}
PIXELS_PER_INCH = 96


@cache
def opened(name):
    return openpyxl.load_workbook(template_file(name))


@cache
def as_saved(name):
    return openpyxl.load_workbook(template_file(name), data_only=True)


def ruled_by(rule, sheet):
    """The cells of a rule, as far down as the sheet is used."""
    last = sheet.max_row
    return [
        (row, column)
        for cells in rule.sqref.ranges
        for row in range(cells.min_row, min(cells.max_row, last) + 1)
        for column in range(cells.min_col, cells.max_col + 1)
    ]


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


def column_widths(sheet):
    """In pixels."""
    given = {
        column: 0 if each.hidden else 7 * each.width
        for each in sheet.column_dimensions.values()
        for column in range(each.min, each.max + 1)
    }
    return defaultdict(lambda: 64, given)


def is_fitted(sheet):
    return sheet.sheet_properties.pageSetUpPr and sheet.sheet_properties.pageSetUpPr.fitToPage


def printed_size(sheet):
    """The widths of the columns and the height of the rows, in inches, as far as the last cell or chart."""
    used = [(cell.row, cell.column) for cell in cells_of(sheet) if cell.value is not None or is_input(cell)]
    used += [(chart.anchor.to.row, chart.anchor.to.col) for chart in sheet._charts]
    last_row, last_column = map(max, zip(*used, strict=True))
    if sheet.print_area:
        _, _, last_column, last_row = range_boundaries(sheet.print_area.rpartition("!")[2])
    pixels = column_widths(sheet)
    widths = [pixels[column] / PIXELS_PER_INCH for column in range(1, last_column + 1)]
    return widths, sum(sheet.row_dimensions[row].height or 15 for row in range(1, last_row + 1)) / 72


@every_template
def test_no_sheet_prints_below_seven_points(name):
    for sheet in opened(name):
        setup = sheet.page_setup
        margins = sheet.page_margins
        assert setup.paperSize == 9
        assert bool(sheet.print_area) == ("Only" in (sheet.oddFooter.center.text or "")), sheet
        if not is_fitted(sheet):
            assert (setup.scale or 100) >= 70 and sheet.print_title_cols, sheet
            continue
        across, down = (8.27, 11.69) if setup.orientation == "portrait" else (11.69, 8.27)
        pages_across, pages_down = (
            1 if pages is None else pages or math.inf for pages in (setup.fitToWidth, setup.fitToHeight)
        )
        widths, height = printed_size(sheet)
        width = sum(widths) + (pages_across - 1) * widths[0]
        assert pages_across * (across - margins.left - margins.right) / width >= 0.7, sheet
        assert pages_down * (down - margins.top - margins.bottom) / height >= 0.7, sheet


@every_template
def test_a_list_that_may_grow_is_not_squeezed_on_to_one_page(name):
    for sheet in opened(name):
        rules = [rule.type for each in sheet.conditional_formatting for rule in each.rules]
        if "notContainsBlanks" in rules and not sheet.print_area:
            assert sheet.page_setup.fitToHeight == 0, sheet


@every_template
def test_no_page_break_splits_a_chart_or_parts_a_figure_from_its_printed_one(name):
    for sheet in opened(name):
        for last in (each.id for each in sheet.row_breaks.brk):
            assert not [each for each in sheet._charts if each.anchor._from.row < last <= each.anchor.to.row]
            assert sheet.cell(last + 1, 2).value not in ("Printed", "Difference"), sheet


@pytest.mark.parametrize(
    ("rows", "block", "pages"), [(40, 1, 1), (55, 1, 1), (75, 1, 2), (102, 1, 2), (150, 3, 3), (155, 17, 3)]
)
def test_pages_hold_whole_blocks_and_none_is_nearly_empty(rows, block, pages):
    """At full size, a page holds 50 rows."""

    def fill(book):
        page = Page(book, "Sheet", "A title", "A subtitle", (60,))
        for first in range(3, rows + 1, block):
            page.put(f"A{min(first + block - 1, rows)}", first)
            page.sheet.kept_together.append(range(first, first + block))
        page.sheet.grows_down = True

    sheet = openpyxl.load_workbook(io.BytesIO(Book("Small", {}).written_by(fill)))["Sheet"]
    ends = [0, *(each.id for each in sheet.row_breaks.brk), rows]
    assert len(ends) == pages + 1 and all((end - 2) % block == 0 for end in ends[1:-1])
    assert min(end - start for start, end in pairwise(ends)) > 15


@every_template
def test_no_text_is_cut_off_or_runs_out_of_its_box(name):
    for sheet in as_saved(name):
        widths = column_widths(sheet)
        for cell in cells_of(sheet):
            is_shown = cell.number_format != UNSEEN and widths[cell.column]
            if isinstance(cell.value, str) and is_shown and not cell.alignment.wrap_text:
                assert pixels_of(cell.value) <= room_for(cell, widths), (cell, cell.value)


def room_for(cell, widths):
    """Text runs on over empty cells. If its own is coloured, they should be of that colour."""
    room = 0
    for column in range(cell.column, cell.column + 100):
        other = cell.parent._cells.get((cell.row, column))
        colour = other.fill.fgColor.rgb if other else NO_FILL
        is_own = column == cell.column or isinstance(other, MergedCell)
        is_free = (not other or other.value is None) and cell.fill.fgColor.rgb in (NO_FILL, colour)
        if not (is_own or is_free):
            break
        room += widths[column]
    return room


@every_template
def test_no_axis_is_fixed_where_the_data_could_pass_it(name):
    """An axis may start at 0. It may end at a probability of 1, or at the last of a count from 0."""
    for sheet in opened(name):
        for chart in sheet._charts:
            for scale in (chart.x_axis.scaling, chart.y_axis.scaling):
                assert scale.min in (None, 0), sheet
                if scale.max not in (None, 1):
                    _, top, _, bottom = range_boundaries(chart.ser[0].xVal.numRef.f.rpartition("!")[2])
                    assert (scale.min, scale.max) == (0, bottom - top), sheet


@every_template
def test_no_logarithmic_axis_is_given_a_zero(name):
    for chart in (each for sheet in opened(name) for each in sheet._charts if each.y_axis.scaling.logBase):
        for series in chart.ser:
            sheet, _, cells = series.yVal.numRef.f.rpartition("!")
            assert 0 not in [cell.value for (cell,) in as_saved(name)[sheet.strip("'")][cells]]


@every_template
def test_every_saved_subtitle_is_words_and_no_warning(name):
    for sheet in as_saved(name):
        assert isinstance(sheet["A2"].value, str) and "OUT" not in sheet["A2"].value, sheet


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
        ruled = [at for rule in sheet.data_validations.dataValidation for at in ruled_by(rule, sheet)]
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
    for sheet in as_saved(name):
        for rule in (each for each in sheet.data_validations.dataValidation if each.type == "custom"):
            values = [sheet.cell(*at).value for at in ruled_by(rule, sheet)]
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


@pytest.mark.parametrize(("first_age", "total"), [(116, "OK"), (111, "OK"), (110, "CHECK")])
def test_a_table_that_outgrows_its_chart_is_pointed_out(first_age, total):
    def fill(page):
        page.spill("A4:F9", f'=MORT_LIFE_TABLE("PCMA00",{first_age})', headed=True)
        series = [("qx", page.down("A", (5, 14)), page.down("B", (5, 14)))]
        page.chart("H4", "scatter", ("Rates", "Age", "qx"), series, (400, 300))

    content = small_book(fill)
    assert saved_values(content, "Guide")["B7"] == total
    assert ("A CHART LEAVES OUT" in saved_values(content, "Sheet")["A2"]) == (total == "CHECK")


def test_a_table_keeps_its_formats_as_far_as_it_can_grow():
    def fill(page):
        page.spill("A4:F9", '=MORT_LIFE_TABLE("PCMA00",116)', (WHOLE, PERCENT), headed=True)
        page.put("B30", "Something else")

    sheet = openpyxl.load_workbook(io.BytesIO(small_book(fill)))["Sheet"]
    formats = {
        str(each.sqref): rule.dxf.numFmt.formatCode
        for each in sheet.conditional_formatting
        for rule in each.rules
        if rule.dxf.numFmt
    }
    assert formats == {"A10:A29": WHOLE, "B10:F29": PERCENT}


def test_members_that_are_added_are_checked_as_the_examples_are():
    rules = opened("pension-scheme")["Members"].data_validations.dataValidation
    assert ["date" in rule.error for rule in rules if "C50000" in rule.sqref] == [True]


def test_an_error_on_a_sheet_with_no_check_fails_the_check_total():
    content = small_book(lambda page: page.put("A4", Formula('=MORT_QX("PCMAOO",65)')))
    assert saved_values(content, "Guide")["B7"] == "CHECK"


@pytest.mark.parametrize(("table", "shown"), [("PCMA00", "None"), ("PCMAOO", "#N/A")])
def test_only_what_is_absent_is_called_absent(table, shown):
    formula = unless_absent(f'MORT_INFO("{table}","Law")', "None", f'MORT_INFO("{table}","Name")')
    content = small_book(lambda page: page.put("A4", Formula(f"={formula}")))
    assert saved_values(content, "Sheet")["A4"] == shown
