"""What the text in a cell stands for: a number, an age, a year, or nothing."""

import math
import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple, TypeGuard

from xlmort.core.mortality.dates import FIRST_YEAR
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.mortality.periods import Period
from xlmort.core.mortality.projection import HORIZON
from xlmort.core.names import NUMBER, from_percent

Cell = float | str | None
Grid = list[list[Cell]]

_PLAIN = re.compile(rf"(?P<digits>{NUMBER}(?:[eE][-+]?\d{{1,3}})?)\s*(?P<per_cent>%?)", re.ASCII)
_MISSING = {"", *". .. ... : - -- n.a. na n/a nan null \u2013 \u2014".split()}
_SPACE_IN_THOUSANDS = re.compile("(?<=\\d)[ \u00a0\u202f'\u2019](?=\\d{3}(?!\\d))")
_NUMERIC = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?\s*%?")
# Whole numbers with their thousands marked, such as 1,234,567, by that mark.
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
# Most cells are like this, and need none of the slower steps.
_SIMPLE = re.compile(r"\d{1,15}(?:\.\d+)?", re.ASCII)
# Each of these is a heading's unit, and not zero.
_IN_THOUSANDS = {"£000", "€000", "$000"}
_SAMPLE_SIZE = 20_000
_LONGEST_LABEL = 40

# Statistics Canada writes "Age at death, 60 to 64 years", and Eurostat writes Y60.
_PREFIX = r"(?:age at death,\s*)?"
_AGE_WORD = r"(?:age[sd]?\s*|x|y)?"
_UNIT = r"\s*(?:years?(?: old)?|yrs?|y|jahre?|ans?|años?|ann[io]|jaar|anos?)?\s*"
_AND_OVER = (
    r"\+|plus|(?:and|&|or)\s(?:over|older|above|more|up)|und\s(?:älter|mehr)|(?:et|ou)\splus|y\smás(?:\saños)?"
    r"|e\s(?:più|oltre)|(?:en|of)\souder"
)
_AGE = re.compile(
    rf"{_PREFIX}(?P<at_least>>=|\u2265|y_ge)?\s*{_AGE_WORD}(?P<age>\d{{1,3}}){_UNIT}"
    rf"(?P<and_over>{_AND_OVER})?{_UNIT}",
    re.IGNORECASE,
)
_BAND = re.compile(
    rf"{_PREFIX}(?:from |de |von )?{_AGE_WORD}(?P<first>\d{{1,3}})\s*(?:-|\u2013|to|bis|à|a)\s*"
    rf"(?P<last>\d{{1,3}}){_UNIT}",
    re.IGNORECASE,
)
_UP_TO = re.compile(
    rf"{_PREFIX}(?:(?:<=|\u2264|up to)\s*(?P<at_most>\d{{1,3}})"
    rf"|(?:<|y_lt|under|unter|less than)\s*(?P<below>\d{{1,3}})"
    rf"|{_AGE_WORD}(?P<and_under>\d{{1,3}}){_UNIT}(?:and|&|or) (?:under|younger|below|less)){_UNIT}",
    re.IGNORECASE,
)
# R makes a heading of 2020-2024 into X2020.2024.
_PERIOD = re.compile(r"X?(?P<first>\d{4})\s*(?:[-\u2013\u2014/_]|to|[ .](?=\d{4}))\s*(?P<last>\d{4}|\d\d)")
# A date stands for its year only if it is the year's start, middle or end.
_YEAR_AS_DATE = re.compile(
    r"(?P<leading>\d{4})-(?:01-01|06-30|07-01|12-31)"
    r"|(?:0?1[/.]0?[17]|0?7/0?1|30[/.]0?6|0?6/30|31[/.]12|12/31)[/.](?P<trailing>\d{4})"
)


class Band(NamedTuple):
    first_age: int
    width: int


class Percent(float):
    """A number that was written with a per cent sign, and so needs no further scaling."""


def plain_number(text: str) -> float | None:
    """A number with a decimal point and perhaps a per cent sign."""
    match = _PLAIN.fullmatch(text.strip().replace("\u2212", "-"))
    if not match:
        return None
    number = from_percent(match["digits"]) if match["per_cent"] else float(match["digits"])
    return number if math.isfinite(number) else None


def with_numbers(rows: Grid, mark: str | None = None, usual_mark: str | None = ".") -> Grid:
    """Reads the grid's numbers, trims its text and blanks its markers for missing values, in place.

    Unless `mark` is given, the cells together settle whether the decimal mark is a point or a comma. Where
    they do not, 1,234 and 1.234 are read by `usual_mark`; with none they stay text, to be refused if needed.
    """
    values: dict[Cell, Cell] = {cell: cell for row in rows for cell in row if isinstance(cell, str)}
    texts: Iterable[str] = values  # type: ignore[assignment]
    mark = mark or _decimal_mark(texts) or usual_mark
    for text in texts:
        values[text] = float(text) if mark == "." and _SIMPLE.fullmatch(text) else _read(text, mark)
    for row in rows:
        row[:] = map(values.get, row, row)
    return rows


def may_group_with_points(rows: Grid) -> bool:
    """Whether counts such as 987 stand among the figures, so that 1.234 may be one too."""
    texts = [cell for row in rows[:_SAMPLE_SIZE] for cell in row if isinstance(cell, str)]
    holds_counts = any(len(text) == 3 and text.isdecimal() and int(text) > MAX_AGE for text in texts)
    return holds_counts and not any(map(_GROUPED[","].fullmatch, texts))


def is_figure(cell: Cell) -> bool:
    """A number, or text that is one but could not be read with certainty."""
    return isinstance(cell, float) or (cell is not None and _is_numeric(cell))


def age_in(cell: Cell) -> int | None:
    if isinstance(cell, str):
        match = _AGE.fullmatch(cell) if len(cell) < _LONGEST_LABEL else None
        cell = float(match["age"]) if match else None
    return int(cell) if cell is not None and cell.is_integer() and 0 <= cell <= MAX_AGE else None


def band_in(cell: Cell) -> Band | None:
    """For a label such as 55-59, "20 and under" or 60."""
    if _may_be_label(cell):
        if match := _BAND.fullmatch(cell):
            first = int(match["first"])
            last = int(match["last"])
            return Band(first, last - first + 1) if first <= last <= MAX_AGE else None
        if match := _UP_TO.fullmatch(cell):
            width = int(match["below"]) if match["below"] else int(match["at_most"] or match["and_under"]) + 1
            return Band(0, width) if 0 < width <= MAX_AGE else None
    age = age_in(cell)
    return None if age is None else Band(age, 1)


def first_age_in(cell: Cell) -> int | None:
    band = band_in(cell)
    return None if band is None else band.first_age


def is_open_age(cell: Cell) -> bool:
    """Whether the label is one such as 110+."""
    match = _AGE.fullmatch(cell) if _may_be_label(cell) else None
    return bool(match and (match["at_least"] or match["and_over"]))


def is_up_to_age(cell: Cell) -> bool:
    return _may_be_label(cell) and _UP_TO.fullmatch(cell) is not None


def year_in(cell: Cell) -> int | None:
    """For a year, or a date such as 1 January that stands for one."""
    if isinstance(cell, str):
        match = _YEAR_AS_DATE.fullmatch(cell)
        cell = float(match["leading"] or match["trailing"]) if match else None
    return int(cell) if cell is not None and cell.is_integer() and FIRST_YEAR <= cell <= HORIZON else None


def period_in(cell: Cell) -> Period | None:
    """For a year, or a label such as 2018-2020 or 2018/20."""
    if year := year_in(cell):
        return Period(year, year)
    match = _PERIOD.fullmatch(cell) if _may_be_label(cell) else None
    if match is None:
        return None
    first = int(match["first"])
    last = int(match["last"])
    if len(match["last"]) == 2:
        last = first + (last - first) % 100
        # Otherwise it is a year and a month, such as 2018-03.
        if last > first + 10:
            return None
    return Period(first, last) if FIRST_YEAR <= first <= last <= HORIZON else None


def error_text(code: str) -> str:
    """What stands in a grid for an error cell. It is text, so it passes for neither a number nor a blank."""
    return f"Error {code}"


def shown(cell: Cell) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else cell


def _may_be_label(cell: Cell) -> TypeGuard[str]:
    return isinstance(cell, str) and len(cell) < _LONGEST_LABEL


def _decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that most of the unambiguous numbers use."""
    marked = (text for text in texts if "." in text or "," in text)
    votes = {".": 0, ",": 0}
    for text in filter(_is_numeric, map(_tidied, islice(marked, _SAMPLE_SIZE))):
        last_mark = max(".,", key=text.rfind)
        could_mark_thousands = _GROUPED[last_mark].fullmatch(text)
        if text.count(last_mark) == 1 and not could_mark_thousands:
            votes[last_mark] += 1
        elif text.count(last_mark) > 1 and could_mark_thousands:
            votes[_OTHER_MARK[last_mark]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def _is_numeric(text: str) -> bool:
    return len(text) < _LONGEST_LABEL and _NUMERIC.fullmatch(text) is not None


def _tidied(text: str) -> str:
    return _SPACE_IN_THOUSANDS.sub("", text.strip().strip("£€$").strip().replace("\u2212", "-"))


def _read(original: str, mark: str | None) -> Cell:
    original = original.strip().strip("\ufeff\u200b")
    if len(original) >= _LONGEST_LABEL or original in _IN_THOUSANDS:
        return original
    text = _tidied(original) or original
    if text.lower() in _MISSING:
        return None
    if mark is None and ("." in text or "," in text):
        return original
    mark = mark or "."
    whole, has_mark, fraction = text.partition(mark)
    thousands_mark = _OTHER_MARK[mark]
    if thousands_mark in whole:
        if not _GROUPED[thousands_mark].fullmatch(whole):
            return original
        whole = whole.replace(thousands_mark, "")
    number = plain_number(f"{whole}.{fraction}" if has_mark else whole)
    if number is None:
        return original
    return Percent(number) if text.endswith("%") else number
