"""Where xlmort keeps things, and the user's settings."""

import csv
import os
import time
from functools import lru_cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# The only encoding in which VBA reads a text file.
ANSI = "mbcs" if os.name == "nt" else "cp1252"


def home() -> Path:
    if chosen := os.environ.get("XLMORT_HOME"):
        return Path(chosen)
    return _usual_home()


@lru_cache(maxsize=1)
def _usual_home() -> Path:
    import platformdirs

    return platformdirs.user_data_path("xlmort", appauthor=False)


def config_file(profile: Path | None = None) -> Path:
    return (profile or Path.home()) / ".xlmort" / "xlmort.conf"


def read_config(profile: Path | None = None) -> dict[str, str]:
    """Lines of "NAME","value", the form that the add-in's VBA reads from the same file."""
    try:
        raw = config_file(profile).read_bytes()
    except (OSError, RuntimeError):
        return {}
    try:
        text = raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode(ANSI, errors="replace")
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return {row[0].strip().upper(): row[1].strip() for row in rows if len(row) > 1}


@lru_cache(maxsize=1)
def _recent_config(second: int) -> dict[str, str]:
    """Read at most once a second, as thousands of cells may ask."""
    return read_config()


def setting(name: str) -> str:
    """From the environment, or else the config file."""
    return (os.environ.get(name) or _recent_config(int(time.monotonic())).get(name, "")).strip()


def is_strict() -> bool:
    """Whether reconstructions are refused. Any value but a plain "off" turns it on."""
    return setting("XLMORT_STRICT").lower() not in ("", "0", "false", "no", "off")


def shipped_folder(name: str) -> Path:
    """vba or workbook-templates: inside the package once installed, beside it in a checkout."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
