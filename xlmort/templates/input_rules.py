"""What each input accepts, and where an entry would lie beyond the table that formulas read."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from xlmort.functions.runtime.cells import Value
from xlmort.hosts.headless.formulas.tokens import split_sheet, tokenise
from xlmort.hosts.headless.xlsx.addresses import MAX_ROWS, Box, Position, address
from xlmort.templates.style import DATE, MONEY, TEXT, WHOLE, YEARLY_RATE


class Rule(NamedTuple):
    condition: str  # of {cell}
    advice: str

    def validation(self, first: Position) -> dict[str, Any]:
        """It asks before it accepts another entry. The function that reads the cell has the last word."""
        return {
            "validate": "custom",
            "value": "=" + self.condition.format(cell=address(*first)),
            "error_type": "warning",
            "error_title": "Is this right?",
            "error_message": self.advice,
        }


REFUSED = {
    "validate": "custom",
    "value": "=FALSE",
    "error_title": "This cell is not read",
    "error_message": "Type in the first cell of this box.",
}


def _number(test: str, otherwise: str = "FALSE") -> str:
    return f"IF(ISNUMBER({{cell}}),{test},{otherwise})"


# A year typed alone is a day in 1905.
_A_DATE = Rule(_number("{cell}>2200"), "This should be a date, with its day, month and year.")
_A_YEARLY_RATE = Rule(
    _number("ABS({cell})<1", "TRUE"), "This should be a rate below 100%, such as 4.5%, or a handle or rule."
)
_A_PERCENTAGE = Rule(
    _number("AND({cell}>=-1,{cell}<=10)", "TRUE"), "This should be a percentage, such as 95%."
)
_A_WHOLE_NUMBER = Rule(_number("{cell}=INT({cell})"), "This should be a whole number.")
_AN_AMOUNT = Rule(_number("{cell}>=0"), "This should be an amount of 0 or more, with no words or units.")
_A_NUMBER = Rule("ISNUMBER({cell})", "This should be a number.")
_SOME_TEXT = Rule(
    "ISTEXT({cell})", "This should be text. If it has turned into a date or a number, type ' in front of it."
)
_BY_FORMAT = {
    DATE: _A_DATE,
    YEARLY_RATE: _A_YEARLY_RATE,
    WHOLE: _A_WHOLE_NUMBER,
    MONEY: _AN_AMOUNT,
    "@": _SOME_TEXT,
}


def rule_for(value: Value, number_format: str) -> Rule | None:
    """From an input's format, or else from the value that it starts with. A general blank takes anything."""
    if number_format in _BY_FORMAT:
        return _BY_FORMAT[number_format]
    if number_format.endswith("%"):
        return _A_PERCENTAGE
    if isinstance(value, str):
        return _SOME_TEXT
    if isinstance(value, dt.date):
        return _A_DATE
    return None if value is None and number_format == TEXT else _A_NUMBER


def runs_of(rules: Mapping[Position, Rule | None]) -> Iterator[tuple[Box, Rule]]:
    """Cells that are one above another and have the same rule, so that a long list needs few rules."""
    down_each_column = sorted(rules, key=lambda at: at[::-1])
    for (_, column, rule), run in groupby(
        enumerate(down_each_column), lambda each: (each[1][0] - each[0], each[1][1], rules[each[1]])
    ):
        rows = [row for _, (row, _) in run]
        if rule:
            yield Box(rows[0], column, len(rows)), rule


def carried_down(run: Box, rooms: Collection[Box]) -> Box:
    """A run of inputs that ends in the room left for a table goes on to the end of that room."""
    for room in rooms:
        if room.holds(run.row + run.height - 1, run.column):
            return Box(run.row, run.column, room.row + room.height - run.row)
    return run


def ranges_in(formula: str, own_sheet: str) -> Iterator[tuple[str, Box]]:
    """Each range of several rows that a formula reads, with the name of its sheet."""
    for token in tokenise(formula):
        if ":" in token and token[0] != '"':
            sheet, cells = split_sheet(token)
            if (box := Box.parse(cells)) and box.height > 1:
                yield sheet or own_sheet, box


def beyond(table: Box, inputs: Collection[Position], filled: Collection[Position]) -> Iterator[Box]:
    """The empty cells where a longer or wider table would carry on, if this range is a table of inputs."""
    below = table.row + table.height
    right = table.column + table.width
    columns = range(table.column, right)
    if not any((below - 1, column) in inputs and (below, column) not in inputs for column in columns):
        return
    end = min((row for row, column in filled if row >= below and column in columns), default=MAX_ROWS + 1)
    if end > below:
        yield Box(below, table.column, end - below, table.width)
    if table.width > 1 and (table.row, right) not in filled:
        yield Box(table.row, right)
