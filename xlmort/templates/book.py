"""Writes a workbook in the house style, with each formula's value saved beside it.

What every sheet needs is worked out from what was put on it: the rules for its inputs, a warning of entries
beyond its tables or its charts, the look of its errors and of tables that grow, and its print set-up.
"""

import datetime as dt
import io
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Any

import xlsxwriter

from xlmort.core.errors import XlmortError
from xlmort.functions.runtime.cells import Value
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.formulas.tokens import calls_in, split_sheet
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.headless.xlsx.addresses import (
    MAX_ROWS,
    Box,
    Position,
    address,
    column_letters,
    column_number,
)
from xlmort.templates import charts, input_rules
from xlmort.templates.charts import WHOLE_AXIS, dots
from xlmort.templates.growing_tables import GrowingTable, count_of_cut_short
from xlmort.templates.printing import MeasuredSheet, set_up_printing
from xlmort.templates.style import (
    BLUE,
    DATE,
    FACTOR,
    FAILED,
    FONT,
    GREEN,
    GREY,
    INPUT_TAB,
    MID_BLUE,
    MONEY,
    NAVY,
    ORANGE,
    PALE_BLUE,
    PASSED,
    PENCE,
    PERCENT,
    RATE,
    RED,
    STYLES,
    TEXT,
    UNSEEN,
    VALUE,
    WHOLE,
    WORKING,
    YEARLY_RATE,
)
from xlmort.templates.text_size import lines_of, row_height

# A sheet's module takes all that it needs from here.
__all__ = [
    "BLUE",
    "DATE",
    "FACTOR",
    "GREEN",
    "GREY",
    "MONEY",
    "NAVY",
    "ORANGE",
    "PENCE",
    "PERCENT",
    "RATE",
    "RED",
    "TEXT",
    "UNSEEN",
    "VALUE",
    "WHOLE",
    "WHOLE_AXIS",
    "WORKING",
    "YEARLY_RATE",
    "Book",
    "Formula",
    "Page",
    "built",
    "dots",
    "filled_part",
    "from_table",
    "signed",
    "total_for",
    "unless_absent",
    "verdict",
    "warning_of",
]

_LEFT_OUT = (
    "AN ENTRY IS LEFT OUT: it is below or beside a table. Insert rows or columns inside the table for it"
)
_NOT_CHARTED = "A CHART LEAVES OUT THE END OF ITS TABLE: select the chart, and lengthen its ranges"
_CUT_SHORT = (
    "A TABLE IS CUT SHORT, as LibreOffice cannot resize it: save as xlsx, and run xlmort recalc on that"
)
_ROWS_ON_A_PAGE = 35

Cached = Mapping[str, Mapping[Position, Value]]


class Formula(str):
    """Only text marked as a formula is written as one."""


def signed(number_format: str) -> str:
    return f"+{number_format};-{number_format};{number_format}"


def filled_part(column: str, rows: tuple[int, int]) -> str:
    """The numbers that a table has spilled into a column, however many they are."""
    first = f"${column}{rows[0]}"
    return f"OFFSET({first},0,0,COUNT({first}:${column}{rows[1]}),1)"


def total_for(label: str, labels: str, values: str) -> str:
    """LibreOffice 7.4 finds no match for text in an add-in's array until it has been joined to other text."""
    return f'SUMPRODUCT(--({labels}&""={label}&""),{values})'


def from_table(corner: str, formula: str) -> str:
    """A table that fails leaves its error in its corner alone, so its other cells would be read as 0."""
    return f"IF(ISERROR({corner}),{corner},{formula})"


def warning_of(handle: str) -> str:
    """Whatever was warned when the handle was made, or empty text."""
    warning = f'MORT_INFO({handle},"Warning")'
    return f'IF({warning}&""="None","",{warning})'


def verdict(condition: str, passed: str = "OK", failed: str = "CHECK") -> Formula:
    """An error in the condition is a failure, not a gap."""
    return Formula(f'=IF(IFERROR({condition},FALSE),"{passed}","{failed}")')


def unless_absent(call: str, text: str, witness: str) -> str:
    """A call, or `text` where there is no such thing, as when a model has no cohort term.

    `witness` uses the same inputs and always has an answer. If it fails too, the error is real, and is shown.
    """
    return f'IFERROR({call},IF(ISERROR({witness}),{witness},"{text}"))'


def built(title: str, fill: Callable[["Book"], None], expected_warning: str | None = None) -> bytes:
    """Writes the workbook, recalculates it and writes it again, so that Protected View shows its numbers."""
    outcome = recalculate(Book(title, {}).written_by(fill), title)
    if outcome.errors:
        raise AssertionError(f"{title} has error cells: {outcome.errors[:5]}")
    warnings = [each for each in outcome.warnings if not (expected_warning and expected_warning in str(each))]
    if warnings:
        raise AssertionError(f"{title} gives warnings: {warnings[:5]}")
    return Book(title, outcome.values).written_by(fill)


class Book:
    def __init__(self, title: str, cached: Cached) -> None:
        self.title = title
        self.cached = cached
        self._content = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(
            self._content,
            {"in_memory": True, "default_format_properties": FONT},
        )
        # A fixed date, so that the same code always writes the same file.
        self.workbook.set_properties({"title": title, "author": "xlmort", "created": dt.datetime(2026, 1, 1)})
        self._formats: dict[str, Any] = {}
        # For the guide: a sheet's name, and its range of OK or CHECK cells.
        self.checks: list[tuple[str, str]] = []
        self.pages: dict[str, Page] = {}
        self.ranges_read: set[tuple[str, Box]] = set()
        self.ranges_charted: set[tuple[str, Box]] = set()

    def written_by(self, fill: Callable[["Book"], None]) -> bytes:
        fill(self)
        for page in self.pages.values():
            page.finish()
        self.workbook.close()
        return self._content.getvalue()

    def format(self, style: str, number: str = TEXT, **extra: Any) -> Any:
        key = repr((style, number, extra))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(
                {"valign": "vcenter", **STYLES[style], "num_format": number, **extra}
            )
        return self._formats[key]


class Page:
    """A worksheet. Rows count from 1."""

    def __init__(
        self,
        book: Book,
        name: str,
        title: str,
        subtitle: str,
        widths: Sequence[float],
    ) -> None:
        self.book = book
        self.name = name
        self.subtitle = subtitle
        self.widths = widths
        self.sheet: MeasuredSheet = book.workbook.add_worksheet(name, MeasuredSheet)
        # Set where #N/A keeps a point off a chart, so that the guide does not count it as an error.
        self.has_gaps = False
        self._filled: set[Position] = set()
        self._calculated: list[Box] = []
        self._inputs: dict[Position, input_rules.Rule | None] = {}
        self._rooms: list[Box] = []
        self._tables: list[GrowingTable] = []
        self._chart_rows: list[range] = []
        self._charts_reach = 0.0
        book.pages[name] = self
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_row(0, 26)
        self.put("A1", title, "title")

    def ref(self, cells: str) -> str:
        return _box(cells).absolute(self.name)

    def define(self, name: str, cells: str) -> None:
        self.book.workbook.define_name(name, f"={self.ref(cells)}")
        self.book.ranges_read.update(input_rules.ranges_in(cells, self.name))

    def put(self, cells: str, value: Value, style: str = "cell", number: str = TEXT, **extra: Any) -> None:
        """One value. Over several cells, they are merged."""
        box = _box(cells)
        first, *others = box.positions()
        style_format = self.book.format(style, number, **extra)
        if value is not None or style == "input":
            self._filled.update(box.positions())
        if style == "input":
            self._inputs[first] = input_rules.rule_for(value, number)
        if not isinstance(value, Formula):
            if others:
                self.sheet.merge_range(cells, "", style_format)
            self._constant(first, value, style_format)
        elif others and not _calls_xlmort(value):
            self.sheet.merge_range(cells, "", style_format)
            self.sheet.write_formula(address(*first), value, style_format, self._cached(first))
        else:
            # Excel allows no array formula in merged cells, so long text runs on over blank ones instead.
            if style == "input" and others:
                extra |= {"left": 0, "right": 0}
                style_format = self.book.format(style, number, **extra)
                unread = Box(box.row, box.column + 1, width=box.width - 1)
                self.sheet.data_validation(str(unread), dict(input_rules.REFUSED))
            self._dynamic(Box(*first), value, style_format)
            for position in others:
                self._constant(position, None, style_format)

    def wrapped(
        self, cells: str, formula: str, call_in: str, style: str = "note", lead: str = "", **extra: Any
    ) -> None:
        """Text wraps only in merged cells, which cannot hold a dynamic formula, so another makes the call."""
        self.put(call_in, Formula(formula), "plain", UNSEEN)
        shown = f'="{lead}"&{call_in}' if lead else f"={call_in}"
        self.put(cells, Formula(shown), style, text_wrap=True, **extra)

    def spill(
        self,
        cells: str,
        formula: str,
        numbers: Sequence[str] = (TEXT,),
        headed: bool = False,
        spare_rows: int = 0,
        by_row: Mapping[int, str] | None = None,
        spare_columns: int = 0,
    ) -> None:
        """An array formula. `numbers` gives each column's format; the last serves for any further columns.

        A table given only its row of headings takes as many more as its result does. Any table with
        headings keeps its colours and number formats however far down it grows, and for `spare_columns`
        across. Its text stays lined up for `spare_rows`.
        """
        box = _box(cells)
        if headed and box.height == 1:
            cached = self.book.cached.get(self.name, {})
            height = next(n for n in count(1) if (box.row + n, box.column + box.width - 1) not in cached)
            box = Box(box.row, box.column, height, box.width)
            self.sheet.set_row(box.row - 1, 31)

        table = GrowingTable(box, formula, numbers, spare_columns)

        def format_at(row: int, column: int) -> Any:
            number = table.number_in(column)
            number = (by_row or {}).get(row, number) if column > box.column else number
            align: dict[str, Any] = {"align": "left"} if number == TEXT or headed else {}
            if column > box.column:
                # The indent keeps text clear of the figure to its left.
                align = {"align": "left", "indent": 1} if number == TEXT else {}
            if headed and row == box.row:
                return self.book.format("heading", **align)
            is_shown = row < box.row + box.height and number != UNSEEN
            return self.book.format("xlmort" if is_shown else "plain", number, **align)

        if headed:
            self._tables.append(table)
            self.sheet.grows_down = True
            self.sheet.grows_across |= spare_columns > len(self.widths)
            if box.column == 1 and box.height + spare_rows > _ROWS_ON_A_PAGE:
                self.sheet.repeated_row = box.row
        self._dynamic(box, formula, format_at(box.row, box.column))
        self._calculated.append(Box(box.row, box.column, box.height + spare_rows, box.width))
        for position in Box(box.row, box.column + box.width, 1, spare_columns).positions():
            self._constant(position, None, self.book.format("plain", align="right", text_wrap=True))
        for row, column in list(Box(box.row, box.column, box.height + spare_rows, box.width).positions())[1:]:
            value = self._cached((row, column)) if box.holds(row, column) else None
            self._constant((row, column), value, format_at(row, column))
        if self.book.cached and not self._fills_exactly(box):
            raise AssertionError(f"{self.name}!{box} is not the size of its result")

    def section(self, row: int, text: str, to: str | None = None) -> None:
        """A title with a line under it, across the page or as far as the column `to`."""
        self.sheet.set_row(row - 1, 20)
        self.sheet.sections.add(row)
        for column in range(column_number(to) if to else len(self.widths)):
            self.put(address(row, column + 1), None if column else text, "section")

    def headings(self, start: str, labels: Sequence[str], left: int = 1, lines: int = 1) -> None:
        box = _box(start)
        self.sheet.set_row(box.row - 1, 3 + 14 * lines)
        for offset, label in enumerate(labels):
            self.put(
                address(box.row, box.column + offset),
                label,
                "heading",
                align="left" if offset < left else "right",
            )

    def note(self, row: int, text: str) -> None:
        """A paragraph across the page, in a row tall enough for it."""
        self.sheet.set_row(row - 1, 4 + row_height(self._lines_of(text)))
        self.put(f"A{row}:{column_letters(len(self.widths))}{row}", text, "note", valign="vcenter")

    def hint(self, cell: str, text: str) -> None:
        """Advice beside an input."""
        self.put(cell, text, "subtitle", indent=1)

    def reason(self, cell: str, of: str) -> None:
        """Shows why another cell is an error, if it is."""
        self.put(cell, Formula(f"=MORT_WHY({of})"), "plain", font_color=RED)

    def check(self, row: int, label: str, condition: str) -> None:
        self.put(f"A{row}", label)
        self.put(f"B{row}", verdict(condition), "check")
        self.mark_checks(f"B{row}")

    def result(
        self, row: int, label: str, formula: str, number: str = VALUE, name: str | None = None, to: str = "B"
    ) -> None:
        self.put(f"A{row}", label)
        self.put(
            f"B{row}:{to}{row}",
            Formula(formula),
            "xlmort" if _calls_xlmort(formula) else "cell",
            number,
            align="left" if to != "B" else "right",
        )
        if name:
            self.define(name, f"B{row}")

    def inputs(self, top: int, rows: Sequence[tuple[str, Value, str, str]], to: str = "B") -> None:
        """Each is a label, a value, a name and a format."""
        for row, (label, value, name, number) in enumerate(rows, top):
            self.labelled_input(row, label, value, name, number, to)

    def labelled_input(
        self, row: int, label: str, value: Value, name: str, number: str = TEXT, to: str = "B"
    ) -> None:
        self.put(f"A{row}", label)
        self.put(f"B{row}:{to}{row}", value, "input", number, align="left")
        self.define(name, f"B{row}")

    def joined_options(self, top: int, rows: Sequence[tuple[str, str, str]]) -> None:
        """Options that formulas join up from the inputs. Each is a label, a formula and a name."""
        for row, (label, formula, name) in enumerate(rows, top):
            self.put(f"A{row}", label, "subtitle")
            self.put(f"B{row}", Formula(formula), "subtitle")
            self.define(name, f"B{row}")

    def offer(self, cells: str, choices: Sequence[str] | str, only: bool = False) -> None:
        """A drop-down list of words, or of a range. Anything may be typed, unless `only` is set."""
        source = choices if isinstance(choices, str) else list(choices)
        self.sheet.data_validation(cells, {"validate": "list", "source": source, "show_error": only})

    def leave_room(self, name: str, cells: str) -> None:
        """Names a range that is longer than the table in it."""
        self.define(name, cells)
        self.expect_inputs(cells)

    def expect_inputs(self, cells: str) -> None:
        """Rows that are added to the table in these cells are marked and checked as its own are."""
        self._rooms.append(_box(cells))
        look = {key: STYLES["input"][key] for key in ("font_color", "bg_color")}
        self.sheet.conditional_format(
            cells, {"type": "no_blanks", "format": self.book.workbook.add_format(look)}
        )

    def mark_checks(self, cells: str, counted: bool = True) -> None:
        for text, colours in (("OK", PASSED), ("PASS", PASSED), ("CHECK", FAILED), ("FAIL", FAILED)):
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": f'"{text}"',
                "format": self.book.workbook.add_format(colours),
            }
            self.sheet.conditional_format(cells, rule)
        if counted:
            self.book.checks.append((self.name, self.ref(cells)))

    def mark_failures(self, cells: str, condition: str) -> None:
        """`condition` is written for the first of the cells."""
        self._format_if(cells, condition, FAILED)

    def chart(
        self,
        cell: str,
        kind: str,
        titles: tuple[str, str, str],
        series: Sequence[tuple[str, str, str]],
        size: tuple[int, int],
        x_axis: Mapping[str, Any] | None = None,
        y_axis: Mapping[str, Any] | None = None,
        colours: Sequence[str] = (BLUE, ORANGE, GREEN, GREY),
        looks: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        """`titles` are of the chart, its categories and its values. A series is a name and two ranges.

        `looks` holds any further settings for each, as XlsxWriter names them.
        """
        width, height = size
        chart = charts.chart_of(self.book.workbook, kind, series, colours, looks)
        charts.label(chart, kind, titles, x_axis or {}, y_axis or {})
        chart.set_size({"width": width, "height": height})
        self.sheet.insert_chart(cell, chart, {"description": titles[0], "x_offset": 2, "y_offset": 2})
        corner = _box(cell)
        self._chart_rows.append(self.sheet.rows_under(corner.row, height + 2))
        self._charts_reach = max(self._charts_reach, self.sheet.width_to(corner.column - 1) + width + 2)
        for _, categories, _ in series:
            sheet, cells = split_sheet(categories)
            self.book.ranges_charted.add((sheet or self.name, _box(cells)))

    def fan(
        self,
        cell: str,
        titles: tuple[str, str, str],
        rows: tuple[int, int],
        columns: Mapping[str, str],
        size: tuple[int, int],
        number: str,
    ) -> None:
        """Five lines against column A, from the highest to the lowest. `columns` has them by name."""
        series = [(name, self.down("A", rows), self.down(column, rows)) for name, column in columns.items()]
        self.chart(
            cell,
            "scatter",
            titles,
            series,
            size,
            WHOLE_AXIS,
            {"num_format": number},
            (PALE_BLUE, MID_BLUE, NAVY, MID_BLUE, PALE_BLUE),
        )

    def down(self, column: str, rows: tuple[int, int]) -> str:
        return self.ref(f"{column}{rows[0]}:{column}{rows[1]}")

    @property
    def left_out(self) -> str | None:
        """A count of what lies beyond this sheet's tables and charts. Ask only once every sheet is filled."""
        return "+".join(self._counts_by_warning.values()) or None

    @property
    def errors(self) -> str | None:
        """A count of the cells in error."""
        if not self._calculated:
            return None
        return f"SUMPRODUCT(--{self._is_error}({self._calculated_area().absolute(self.name)}))"

    def finish(self) -> None:
        if self._tables:
            self.put(self._cut_short_in, Formula(f"={count_of_cut_short(self._tables)}"), "plain", UNSEEN)
        self._put_subtitle()
        self._validate_inputs()
        if self._calculated:
            area = self._calculated_area()
            self.mark_failures(str(area), f"{self._is_error}({address(area.row, area.column)})")
        for table in self._tables:
            for cells, condition, look in table.looks(self._filled):
                self._format_if(str(cells), condition, look)
        self._set_up_printing()

    @property
    def _is_error(self) -> str:
        return "ISERR" if self.has_gaps else "ISERROR"

    def _calculated_area(self) -> Box:
        top = min(box.row for box in self._calculated)
        left = min(box.column for box in self._calculated)
        below = max(box.row + box.height for box in self._calculated)
        beside = max(box.column + box.width for box in self._calculated)
        return Box(top, left, below - top, beside - left)

    @cached_property
    def _counts_by_warning(self) -> dict[str, str]:
        beyond_tables = {
            place
            for sheet, table in self.book.ranges_read
            if sheet == self.name
            for place in input_rules.beyond(table, self._inputs, self._filled)
        }
        for room in self._rooms:
            if (below := room.row + room.height) <= MAX_ROWS:
                beyond_tables.add(Box(below, room.column, MAX_ROWS - below + 1, room.width))
        beyond_charts = {
            Box(*place)
            for sheet, charted in self.book.ranges_charted
            if sheet == self.name
            for table in self._tables
            if (place := table.next_after(charted, self._filled))
        }
        counts = {
            warning: f"COUNTA({','.join(sorted(place.absolute(self.name) for place in places))})"
            for warning, places in ((_NOT_CHARTED, beyond_charts), (_LEFT_OUT, beyond_tables))
            if places
        }
        return {_CUT_SHORT: self.ref(self._cut_short_in), **counts} if self._tables else counts

    @cached_property
    def _cut_short_in(self) -> str:
        """The unseen cell that counts the tables that are cut short.

        It is under the subtitle, if it can be.
        """
        is_free = not any(row == 3 for row, _ in self._filled)
        return "A3" if is_free else address(1, max(column for _, column in self._filled))

    def _put_subtitle(self) -> None:
        """It gives way to a warning while something is left out, and wraps if it is wider than the sheet."""
        subtitle = self.subtitle
        across = f"A2:{address(2, len(self.widths))}"
        lines = 1 if isinstance(subtitle, Formula) else self._lines_of(subtitle)
        for warning, count_of in self._counts_by_warning.items():
            is_formula = isinstance(subtitle, Formula)
            usual = subtitle[1:] if is_formula else '"{}"'.format(subtitle.replace('"', '""'))
            subtitle = Formula(f'=IF({count_of}>0,"{warning}",{usual})')
            self.mark_failures(across, f'$A$2="{warning}"')
        if lines > 1 and not any(row == 2 for row, _ in self._filled):
            self.sheet.set_row(1, row_height(lines))
            self.put(across, subtitle, "subtitle", text_wrap=True)
        else:
            self.put("A2", subtitle, "subtitle")

    def _validate_inputs(self) -> None:
        own_rules = list(self.sheet.validated)
        others = {
            at: rule for at, rule in self._inputs.items() if not any(box.holds(*at) for box in own_rules)
        }
        for run, rule in input_rules.runs_of(others):
            cells = input_rules.carried_down(run, self._rooms)
            self.sheet.data_validation(str(cells), rule.validation((run.row, run.column)))
        if self._inputs:
            self.sheet.set_tab_color(INPUT_TAB)

    def _set_up_printing(self) -> None:
        self.sheet.grows_down |= bool(self._rooms or self.left_out)
        self.sheet.kept_together += self._chart_rows
        # A chart over a repeated row would have a slice of it printed on every page.
        if any(self.sheet.repeated_row in rows for rows in self._chart_rows):
            self.sheet.repeated_row = None
        rows, columns = zip(*self._filled, strict=True)
        width = max(self.sheet.width_to(max(*columns, len(self.widths))), self._charts_reach)
        last_row = max(*rows, *(covered[-1] for covered in self._chart_rows))
        set_up_printing(self.sheet, self.book.title, width, last_row)

    def _lines_of(self, text: str) -> int:
        return lines_of(text, self.sheet.width_to(len(self.widths)))

    def _format_if(self, cells: str, condition: str, look: Mapping[str, Any]) -> None:
        rule = {"type": "formula", "criteria": f"={condition}", "format": self.book.workbook.add_format(look)}
        self.sheet.conditional_format(cells, rule)

    def _dynamic(self, box: Box, formula: str, style_format: Any) -> None:
        """Otherwise Excel would show a call as =@NAME(...), and never let it spill.

        Formulas that do not call xlmort are dynamic too. LibreOffice calculates only those on opening, so any
        other would keep its saved value, or its saved OK, beside the errors that a missing add-in gives.
        """
        self.sheet.write_dynamic_array_formula(
            str(box), formula, style_format, self._cached((box.row, box.column))
        )
        self._filled.update(box.positions())
        self._calculated.append(box)
        self.book.ranges_read.update(input_rules.ranges_in(formula, self.name))

    def _fills_exactly(self, box: Box) -> bool:
        return (box.row + box.height - 1, box.column + box.width - 1) in self.book.cached[self.name]

    def _cached(self, position: Position) -> Value:
        # Charts are watched only once the tables' sizes are known, so a subtitle may not be calculated yet.
        usual = self.subtitle if position == (2, 1) else 0
        value = self.book.cached.get(self.name, {}).get(position, usual)
        return value.code if isinstance(value, XlmortError) else value

    def _constant(self, position: Position, value: Value, style_format: Any) -> None:
        row = position[0] - 1
        column = position[1] - 1
        if isinstance(value, str):
            self.sheet.write_string(row, column, value, style_format)
        else:
            self.sheet.write(row, column, value, style_format)


def _calls_xlmort(formula: str) -> bool:
    return not functions().keys().isdisjoint(calls_in(formula))


def _box(cells: str) -> Box:
    box = Box.parse(cells)
    assert box is not None, cells
    return box
