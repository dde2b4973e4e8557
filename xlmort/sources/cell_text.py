"""What the text in a cell stands for: a number, an age, a year, or nothing."""

import math
import re
from collections.abc import Iterable

from xlmort.core.life.dates import FIRST_YEAR
from xlmort.core.life.mortality import MAX_AGE
from xlmort.core.life.projection import HORIZON
from xlmort.core.names import NUMBER, from_percent

Cell = float | str | None
Grid = list[list[Cell]]

_PLAIN = re.compile(rf"({NUMBER}(?:[eE][-+]?\d{{1,3}})?)\s*(%?)", re.ASCII)
_MISSING = {"", ".", "..", "-", "na", "n/a", "#n/a", "nan", "null", "\u2013", "\u2014"}
_SPACED = re.compile("(?<=\\d)[ \u00a0\u202f'\u2019](?=\\d{3}(?!\\d))")
_NUMERIC = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?\s*%?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_BAND = re.compile(r"(?:ages?\s*)?(\d{1,3})\s*(?:-|\u2013|to)\s*(\d{1,3})(?:\s*years)?", re.IGNORECASE)
_AGE = re.compile(
    r"(?:age\s*)?(\d{1,3})\s*(?:years?)?\s*(\+|(?:and|&|or) (?:over|older|above))?", re.IGNORECASE
)


def plain_number(text: str) -> float | None:
    """A number with a decimal point and perhaps a per cent sign."""
    match = _PLAIN.fullmatch(text.strip().replace("\u2212", "-"))
    if not match:
        return None
    number = from_percent(match[1]) if match[2] else float(match[1])
    return number if math.isfinite(number) else None


def with_numbers(rows: Grid, usual_mark: str | None = ".") -> Grid:
    """The grid with its numbers read, its text trimmed and its markers for missing values made blank.

    The cells together settle whether the decimal mark is a point or a comma. Where they do not, 1,234 and
    1.234 are read by `usual_mark`; with none they stay text, to be refused if they are needed.
    """
    texts = {
        cell: _SPACED.sub("", cell.strip().replace("\u2212", "-"))
        for row in rows
        for cell in row
        if isinstance(cell, str)
    }
    mark = _decimal_mark(texts.values()) or usual_mark
    values = {cell: _read(text, mark, cell.strip()) for cell, text in texts.items()}
    return [[values[cell] if isinstance(cell, str) else cell for cell in row] for row in rows]


def is_figure(cell: Cell) -> bool:
    """A number, or text that is one but could not be read with certainty."""
    return isinstance(cell, float) or (cell is not None and _NUMERIC.fullmatch(cell) is not None)


def age_in(cell: Cell) -> int | None:
    if isinstance(cell, str):
        match = _AGE.fullmatch(cell)
        cell = float(match[1]) if match else None
    return int(cell) if cell is not None and cell.is_integer() and 0 <= cell <= MAX_AGE else None


def band_in(cell: Cell) -> tuple[int, int] | None:
    """The first age and the number of ages, for a label such as 55-59 or 60."""
    match = _BAND.fullmatch(cell) if isinstance(cell, str) else None
    if match and int(match[1]) <= int(match[2]) <= MAX_AGE:
        return int(match[1]), int(match[2]) - int(match[1]) + 1
    age = age_in(cell)
    return None if age is None else (age, 1)


def is_open_age(cell: Cell) -> bool:
    """Whether the label is one such as 110+."""
    match = _AGE.fullmatch(cell) if isinstance(cell, str) else None
    return bool(match and match[2])


def year_in(cell: Cell) -> int | None:
    is_year = isinstance(cell, float) and cell.is_integer() and FIRST_YEAR <= cell <= HORIZON
    return int(cell) if is_year and cell is not None else None


def shown(cell: Cell) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else cell


def _decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that most of the unambiguous numbers use."""
    votes = {".": 0, ",": 0}
    for text in texts:
        marks = [character for character in text if character in ".,"]
        if marks and _NUMERIC.fullmatch(text):
            if marks.count(marks[-1]) > 1:
                votes[_OTHER_MARK[marks[-1]]] += bool(_GROUPED[marks[-1]].fullmatch(text))
            elif not _GROUPED[marks[-1]].fullmatch(text):
                votes[marks[-1]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def _read(text: str, mark: str | None, original: str) -> Cell:
    if text.lower() in _MISSING:
        return None
    if mark is None and ("." in text or "," in text):
        return original
    mark = mark or "."
    whole, found, rest = text.partition(mark)
    if _OTHER_MARK[mark] in whole:
        if not _GROUPED[_OTHER_MARK[mark]].fullmatch(whole):
            return original
        whole = whole.replace(_OTHER_MARK[mark], "")
    number = plain_number(whole + (found and ".") + rest)
    return original if number is None else number
