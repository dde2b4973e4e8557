"""Where xlmort keeps things, and the user's settings."""

import csv
import os
import re
import time
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from xlmort.core.errors import quoted, wrong_kind
from xlmort.sources.storage.atomic import patiently

_PACKAGE = Path(__file__).resolve().parents[2]

# The only encoding in which VBA reads a text file.
ANSI = "mbcs" if os.name == "nt" else "cp1252"

_OFF = ("0", "false", "no", "off")
_OTHER_SEPARATOR = re.compile(r'^\s*("?\w+"?) *[=;\t]')


def home() -> Path:
    return _home(os.environ.get("XLMORT_HOME"))


@lru_cache(maxsize=1)
def _home(chosen: str | None) -> Path:
    if chosen:
        return Path(chosen)
    import platformdirs

    return platformdirs.user_data_path("xlmort", appauthor=False)


def config_file(profile: Path | None = None) -> Path:
    return (profile or Path.home()) / ".xlmort" / "xlmort.conf"


def decode_text(raw: bytes) -> str:
    """Text as Notepad or a shell saves it: UTF-16, UTF-8, or else the system's code page."""
    try:
        return raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode(ANSI, errors="replace")


def config_lines(profile: Path | None = None) -> list[str]:
    try:
        path = config_file(profile)
        is_there = path.is_file()
    except (OSError, RuntimeError):  # An account may have no home folder, or one that it may not enter.
        return []
    try:
        return decode_text(patiently(path.read_bytes)).splitlines() if is_there else []
    except OSError as error:
        # Going on without it would quietly switch off strict mode and the team's library.
        raise wrong_kind(
            f"the settings in {quoted(path, 130)} cannot be read ({error.strerror}): close the file "
            "elsewhere, or check its permissions"
        ) from None


def settings_in(lines: Iterable[str]) -> dict[str, str]:
    """Lines of "NAME","value", the form that the add-in's VBA reads from the same file."""
    # People also type NAME=value, and passing over such a line would leave strict mode off.
    rows = csv.reader((_OTHER_SEPARATOR.sub(r"\1,", line) for line in lines), skipinitialspace=True)
    return {row[0].strip().upper(): row[1].strip() for row in rows if len(row) > 1}


def read_config(profile: Path | None = None) -> dict[str, str]:
    return settings_in(config_lines(profile))


@lru_cache(maxsize=1)
def _recent_config(second: int) -> dict[str, str]:
    """Read at most once a second, as thousands of cells may ask."""
    return read_config()


def setting(name: str) -> str:
    """From the environment, or else the config file."""
    return (os.environ.get(name) or _recent_config(int(time.monotonic())).get(name, "")).strip()


def is_off(name: str) -> bool:
    """For a setting that is on unless the user says otherwise."""
    return setting(name).lower() in _OFF


def is_strict() -> bool:
    """Whether reconstructions are refused. Any value but a plain "off" turns it on."""
    return setting("XLMORT_STRICT").lower() not in ("", *_OFF)


def shipped_folder(name: str) -> Path:
    """vba, workbook-templates or manual: inside the package once installed, beside it in a checkout."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
