"""A folder of bounded size, whose least recently used entries make way for new ones.

Files are written whole and renamed, so no lock is needed. Whoever reads one must check it.
"""

import contextlib
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path

from xlmort.sources.storage.atomic import ABANDONED_AFTER_SECONDS, PARTIAL_SUFFIX, patiently, write_whole

_OUR_FILE = re.compile(rf"[0-9a-f]{{12}}\.(json|npz)|\.[0-9a-f]{{12}}\..*{re.escape(PARTIAL_SUFFIX)}")
_WRITES_BETWEEN_TRIMS = 100


@dataclass(frozen=True)
class Entry:
    key: str
    size: int
    last_used: float
    files: tuple[Path, ...]


class CacheFolder:
    def __init__(self, folder: Path, size_cap: int) -> None:
        self.folder = folder
        self.size_cap = size_cap
        self._writes = 0
        self._bytes_since_trim = 0

    def touch(self, key: str) -> bool:
        """Marks an entry as just used. False if it is not there."""
        try:
            os.utime(self.folder / f"{key}.json")
        except OSError:
            return False
        return True

    def entries(self) -> list[Entry]:
        """Least recently used first. Files that are not xlmort's are never listed, and so never removed."""
        found: dict[str, list[tuple[Path, os.stat_result]]] = {}
        with contextlib.suppress(OSError):
            for path in self.folder.iterdir():
                with contextlib.suppress(OSError):  # Another process may have just renamed or removed it.
                    if _OUR_FILE.fullmatch(path.name):
                        status = path.stat()
                        found.setdefault(path.stem, []).append((path, status))
        entries = [
            Entry(
                key,
                sum(s.st_size for _, s in files),
                max(s.st_mtime for _, s in files),
                tuple(p for p, _ in files),
            )
            for key, files in found.items()
        ]
        return sorted(entries, key=lambda entry: entry.last_used)

    def remove(self, entry: Entry) -> None:
        for path in entry.files:
            with contextlib.suppress(OSError):  # on Windows, another process may have it open
                path.unlink()

    def _read(self, name: str) -> bytes:
        return patiently((self.folder / name).read_bytes)

    def _write(self, name: str, content: bytes) -> None:
        # Where the disk is full or read-only, memory alone serves.
        with contextlib.suppress(OSError):
            if not self.folder.is_dir():
                self.folder.mkdir(parents=True, exist_ok=True)
            write_whole(self.folder / name, content, durable=False)
        self._bytes_since_trim += len(content)
        if self._writes % _WRITES_BETWEEN_TRIMS == 0 or self._bytes_since_trim > self.size_cap / 100:
            self._trim()
        self._writes += 1

    def _trim(self) -> None:
        self._bytes_since_trim = 0
        entries = self.entries()
        excess = sum(entry.size for entry in entries) - self.size_cap
        for entry in entries[:-1]:
            is_abandoned = (
                entry.key.startswith(".") and time.time() - entry.last_used > ABANDONED_AFTER_SECONDS
            )
            if excess > 0 or is_abandoned:
                self.remove(entry)
                excess -= entry.size
