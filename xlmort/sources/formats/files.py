"""Any file that is read, as a grid of cells. Its contents, not its extension, say what it is."""

import datetime as dt
import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from xlmort.core.errors import XlmortError, quoted, unknown, wrong_kind
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_text import Grid
from xlmort.sources.formats.limits import MAX_FILE_BYTES, check_bytes
from xlmort.sources.formats.soa_export_layout import xtbml_grid
from xlmort.sources.formats.text_files import decoded, read_text

EXTENSIONS = tuple(".csv .tsv .tab .txt .dat .prn .xls .xlsx .xlsm .xlsb .ods .xml .xtbml".split())
_PATH_START = re.compile(r"(\.{0,2}|[a-z]:)[/\\]")
_HANDLE_END = re.compile(r" #[0-9a-f]{12}( \([a-z ]+\))?$")
_WEB_ADDRESS = re.compile(r"://|^\W*www\.", re.IGNORECASE)
_MARKUP = re.compile(r"<[?!a-zA-Z]")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class FileVersion:
    """Which state of a file was read."""

    path: Path
    saved_at: float
    sha256: str

    @classmethod
    def of(cls, path: Path) -> "FileVersion":
        # The time is taken first, so that a save in between looks like a change.
        try:
            saved_at = path.stat().st_mtime
        except (OSError, ValueError):
            saved_at = 0.0  # reading it will give the reason
        return cls(path, saved_at, hashlib.sha256(_content(path)).hexdigest())

    @property
    def facts(self) -> Facts:
        # The time is found by addition, because Windows refuses to convert a time before 1970.
        saved = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=self.saved_at)
        return (
            ("File", self.path.name),
            ("File saved", f"{saved:%Y-%m-%d %H:%M:%S} UTC"),
            ("File SHA-256", self.sha256),
        )

    def has_changed(self) -> bool:
        """If its time differs at all, the contents decide, as a save can change nothing."""
        try:
            if self.path.stat().st_mtime == self.saved_at:
                return False
            return FileVersion.of(self.path).sha256 != self.sha256
        except (XlmortError, OSError):
            return True


def looks_like_path(text: str) -> bool:
    text = text.strip(' "').lower()
    if _HANDLE_END.search(text):
        return False
    return text.endswith(EXTENSIONS) or bool(_WEB_ADDRESS.search(text) or _PATH_START.match(text))


def locate(text: str, folder: Path | None) -> Path:
    """The file meant by a path. A relative one starts from the workbook's folder."""
    if _WEB_ADDRESS.search(text):
        raise wrong_kind(
            f"{quoted(text)} is a web address, and xlmort uses no network: download the file first"
        )
    # Windows' "Copy as path" adds the quotation marks.
    path = Path(text.strip().strip('"'))
    return path if folder is None else folder / path


def read_file(
    path: Path, sheet: str | None = None, mark: str | None = None, likely: Callable[[str], bool] | None = None
) -> Grid:
    """`mark` is the decimal mark, if the user gave it. `likely` picks a sheet, if the user gave none."""
    from xlmort.sources.formats.spreadsheets import SIGNATURES, Spreadsheet

    content = _content(path)
    name = quoted(path.name)
    if content.startswith(SIGNATURES):
        book = Spreadsheet(content, name)
        grid = book.grid(book.chosen(sheet, likely), mark)
    else:
        start = decoded(content[:4000]).lstrip()
        if _BINARY.search(start) or start.startswith("%PDF"):
            raise wrong_kind(f"{name} is damaged, or is not a table: save it as CSV or xlsx")
        grid = xtbml_grid(content, name) if _MARKUP.match(start) else read_text(content, name, mark)
    if not any(cell is not None for row in grid for cell in row):
        raise wrong_kind(f"{name} is empty: give a file that holds the table")
    return grid


def read_sheets(path: Path, mark: str | None) -> Iterator[tuple[str | None, Grid]]:
    """Each sheet that holds a table. A text file has one, with no name."""
    from xlmort.sources.formats.spreadsheets import SIGNATURES, Spreadsheet

    content = _content(path)
    if not content.startswith(SIGNATURES):
        yield None, read_file(path, None, mark)
        return
    book = Spreadsheet(content, quoted(path.name))
    for sheet in book.tables:
        if grid := book.grid(sheet, mark):
            yield sheet, grid


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise FileNotFoundError
        check_bytes(quoted(path.name), path.stat().st_size, MAX_FILE_BYTES)
        return path.read_bytes()
    except (FileNotFoundError, ValueError):
        raise unknown(f"there is no file {quoted(path, 140)}: check the path, or give it in full") from None
    except OSError as error:
        raise wrong_kind(
            f"{quoted(path.name)} cannot be read ({error.strerror}): close it elsewhere"
        ) from None
