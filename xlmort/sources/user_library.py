"""The user's imported tables and projections: a folder of JSON files, one each, that a team can share."""

import hashlib
import json
import os
import re
import time
from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from xlmort.core.errors import quoted, unknown, wrong_kind
from xlmort.core.names import squeeze, suggestion
from xlmort.sources.atomic import write_whole
from xlmort.sources.settings import home, setting

FORMAT_VERSION = 1

_SUFFIX = ".xlmort.json"


@dataclass(frozen=True)
class Imported:
    name: str
    source: str  # the file's name and sheet, but not its path
    status: str
    recipe: dict[str, Any]


def folder() -> Path:
    return Path(chosen) if (chosen := setting("XLMORT_LIBRARY")) else home() / "library"


def state() -> Hashable:
    """Changes whenever the library does. Whatever is remembered about a name is kept under this."""
    place = folder()
    try:
        changed = place.stat().st_mtime_ns
    except OSError:
        if setting("XLMORT_LIBRARY"):
            # Going on without it would put reconstructions in place of the team's own sheets.
            raise unknown(
                f"the library folder {quoted(place, 120)} cannot be reached: connect to it, create it, or "
                "change XLMORT_LIBRARY"
            ) from None
        return None
    # A shared drive may not stamp the folder, so each second its files are looked at too.
    return _listing(place, changed, int(time.monotonic()))


def contents() -> dict[str, Imported]:
    """By squeezed name."""
    return _contents(state())


def add(entries: Sequence[Imported]) -> None:
    """All of them, or none."""
    folder().mkdir(parents=True, exist_ok=True)
    before: dict[Path, bytes | None] = {}
    try:
        for entry in entries:
            path = _path(entry.name)
            old = path.read_bytes() if path.exists() else None
            write_whole(path, json.dumps({"format": FORMAT_VERSION, **asdict(entry)}).encode())
            before[path] = old
    except BaseException:
        for path, old in before.items():
            path.unlink() if old is None else write_whole(path, old)
        raise
    finally:
        _listing.cache_clear()


def remove(name: str) -> None:
    if not _path(name).exists():
        fix = suggestion(name, [each.name for each in contents().values()], "see xlmort import --list")
        raise unknown(f"nothing named {quoted(name)} is imported: {fix}")
    _path(name).unlink()
    _listing.cache_clear()


def _path(name: str) -> Path:
    key = squeeze(name)
    return (
        folder()
        / f"{re.sub('[^a-z0-9]+', '-', key)[:60]}-{hashlib.sha256(key.encode()).hexdigest()[:8]}{_SUFFIX}"
    )


@lru_cache(maxsize=1)
def _listing(place: Path, changed: int, second: int) -> frozenset[tuple[str, int, int, int]]:
    try:
        with os.scandir(place) as found:
            files = [(each.path, each.stat()) for each in found if each.name.endswith(_SUFFIX)]
    except OSError as error:
        raise wrong_kind(
            f"the library folder {quoted(place, 120)} cannot be read ({error.strerror}): try again"
        ) from None
    return frozenset((path, stat.st_mtime_ns, stat.st_size, stat.st_ino) for path, stat in files)


@lru_cache(maxsize=1)
def _contents(listing: frozenset[tuple[str, int, int, int]] | None) -> dict[str, Imported]:
    found: dict[str, Imported] = {}
    for path in sorted(Path(each[0]) for each in listing or ()):
        try:
            saved = json.loads(path.read_text(encoding="utf-8"))
            is_known = saved.pop("format") == FORMAT_VERSION
            entry = Imported(**saved)
            is_sound = is_known and squeeze(entry.name) not in found and isinstance(entry.recipe["kind"], str)
        except Exception:  # damage can raise almost anything
            is_sound = False
        if not is_sound:
            raise wrong_kind(
                f"the library file {quoted(path, 130)} is damaged, a second copy or from a later xlmort: "
                "delete it and import it again, or upgrade"
            )
        found[squeeze(entry.name)] = entry
    return found
