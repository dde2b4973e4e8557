"""A text file or a spreadsheet, as a grid of cells."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from xlmort.core.errors import XlmortError, listed, quoted, unknown, wrong_kind
from xlmort.core.names import squeeze
from xlmort.sources.cell_text import Cell, Grid, with_numbers

MAX_BYTES = 200_000_000

_SPREADSHEET_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EXTENSIONS = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
_PATH_START = re.compile(r"(\.{0,2}|[a-z]:)[/\\]")
_DELIMITERS = "\t;,|"


def looks_like_path(text: str) -> bool:
    text = text.strip(' "').lower()
    return text.endswith(_EXTENSIONS) or "://" in text or _PATH_START.match(text) is not None


def locate(text: str, folder: Path | None) -> Path:
    """The file meant by a path. A relative one starts from the workbook's folder."""
    if "://" in text:
        raise wrong_kind(
            f"{quoted(text)} is a web address, and xlmort uses no network: download the file first"
        )
    # Windows' "Copy as path" adds the quotation marks.
    path = Path(text.strip().strip('"'))
    return path if folder is None else folder / path


def read_file(path: Path, sheet: str | None = None) -> Grid:
    content = _content(path)
    grid = (
        _spreadsheet(content, path.name, sheet)
        if content.startswith(_SPREADSHEET_STARTS)
        else _text(content, path.name)
    )
    if not any(cell is not None for row in grid for cell in row):
        raise wrong_kind(f"{quoted(path.name)} is empty: give a file that holds the table")
    width = max(map(len, grid))
    return [row + [None] * (width - len(row)) for row in grid]


def sheet_names(path: Path) -> Sequence[str | None]:
    """Those that hold numbers. A text file has one, with no name."""
    from python_calamine import CalamineError, CalamineWorkbook

    content = _content(path)
    if not content.startswith(_SPREADSHEET_STARTS):
        return [None]
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [each for each in book.sheet_names if _has_numbers(book.get_sheet_by_name(each).to_python())]
    except CalamineError:
        raise _damaged(path.name) from None


def _damaged(name: str) -> XlmortError:
    return wrong_kind(f"{quoted(name)} is damaged or has a password: save an unprotected copy")


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise FileNotFoundError
        if path.stat().st_size > MAX_BYTES:
            raise wrong_kind(
                f"{quoted(path.name)} is over {MAX_BYTES // 10**6} MB: save only the table needed"
            )
        return path.read_bytes()
    except (FileNotFoundError, ValueError):
        raise unknown(f"there is no file {quoted(path, 140)}: check the path, or give it in full") from None
    except OSError as error:
        raise wrong_kind(
            f"{quoted(path.name)} cannot be read ({error.strerror}): close it elsewhere"
        ) from None


def _spreadsheet(content: bytes, name: str, sheet: str | None) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each for each in book.sheet_names if sheet is None or squeeze(each) == squeeze(sheet)]
        if len(names) > 1:
            # Sheets with no numbers are notes, or empty.
            names = [
                each for each in names if _has_numbers(book.get_sheet_by_name(each).to_python())
            ] or names[:1]
        if len(names) != 1:
            problem = "has several sheets" if sheet is None else f"has no sheet {quoted(sheet)}"
            raise wrong_kind(
                f"{quoted(name)} {problem}: give the option sheet as one of {listed(book.sheet_names)}"
            )
        rows = book.get_sheet_by_name(names[0]).to_python(skip_empty_area=False)
    except CalamineError:
        raise _damaged(name) from None
    return with_numbers([[_cell(value) for value in row] for row in rows])


def _has_numbers(rows: Sequence[Sequence[object]]) -> bool:
    return any(
        isinstance(cell, float)
        for row in with_numbers([[_cell(v) for v in row] for row in rows])
        for cell in row
    )


def _cell(value: object) -> Cell:
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value)


def _text(content: bytes, name: str) -> Grid:
    lines = re.split(r"\r*\n|\r", _decode(content).rstrip("\x1a"))
    if lines and re.fullmatch(r'"?sep=."?', lines[0].strip()):
        lines = lines[1:]
    delimiter = _delimiter(lines)
    rows: Grid
    if delimiter is None:
        rows = [[word.strip('"') for word in line.split()] for line in lines]
    else:
        try:
            rows = [list(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
        except csv.Error:
            raise wrong_kind(f"{quoted(name)} is not a text table: save it as CSV or xlsx") from None
    # Semicolons are the mark of a locale in which 1.234 may be over a thousand.
    return with_numbers(rows, None if delimiter == ";" else ".")


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" not in content:
        try:
            return content.decode("utf-8").lstrip("\ufeff")
        except UnicodeDecodeError:
            pass
    import charset_normalizer

    # The code page affects only titles and headings, so prefer those that European tables are saved in.
    likely = ["utf_16_le", "utf_16_be"] if b"\0" in content else ["cp1252", "cp1250"]
    guess = charset_normalizer.from_bytes(content, cp_isolation=likely).best()
    return str(guess) if guess else content.decode("cp1252", errors="replace")


def _delimiter(lines: list[str]) -> str | None:
    """The first delimiter found on most lines of figures, or None for columns aligned with spaces."""
    figures = [line for line in lines if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))][:500]
    figures = figures or [line for line in lines if line.strip()][:500]
    for delimiter in _DELIMITERS:
        holding = [line for line in figures if delimiter in line]
        # In "65  0,0123" the comma is a decimal mark.
        spaced = delimiter == "," and all(re.match(r"\s*\d+\+? +\d", line) for line in holding)
        if 2 * len(holding) > len(figures) and not spaced:
            return delimiter
    return None
