"""What a calculation used, for hosts that report it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from xlmort.sources.described import RECONSTRUCTED, Facts
from xlmort.sources.formats.files import FileVersion
from xlmort.sources.warning import collecting


@dataclass
class Journal:
    used: dict[str, str] = field(default_factory=dict)  # each basis or projection, and its status
    facts: dict[str, Facts] = field(default_factory=dict)  # and its sources
    warnings: list[str] = field(default_factory=list)
    fitted: list[str] = field(default_factory=list)  # a handle for every fit made
    loaded: dict[str, None] = field(default_factory=dict)  # models found in memory or on disk
    files: dict[Path, FileVersion] = field(default_factory=dict)

    @property
    def reconstructions(self) -> list[str]:
        return [name for name, status in self.used.items() if status == RECONSTRUCTED]

    @property
    def reused(self) -> list[str]:
        return [handle for handle in self.loaded if handle not in self.fitted]


_open: ContextVar[tuple[Journal, ...]] = ContextVar("journals", default=())


@contextmanager
def recording() -> Iterator[Journal]:
    """It collects the warnings too, so a host needs only this."""
    with collecting() as warnings:
        opened = Journal(warnings=warnings)
        token = _open.set((*_open.get(), opened))
        try:
            yield opened
        finally:
            _open.reset(token)


def note_use(name: str, status: str, facts: Facts) -> None:
    for journal in _open.get():
        journal.used[name] = status
        journal.facts[name] = facts


def note_file(version: FileVersion) -> None:
    for journal in _open.get():
        journal.files[version.path] = version


def note_model(handle: str, fitted: bool) -> None:
    for journal in _open.get():
        if fitted:
            journal.fitted.append(handle)
        else:
            journal.loaded[handle] = None
