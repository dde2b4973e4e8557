"""Writing a file whole or not at all, while other programs may be using it."""

import contextlib
import errno
import glob
import os
import stat
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from xlmort.core.errors import quoted, wrong_kind

PARTIAL_SUFFIX = ".partial"
# No write takes this long, so an older partial file was left by a process that was killed.
ABANDONED_AFTER_SECONDS = 3600

_PATIENCE_SECONDS = 1.0
_PAUSE_SECONDS = 0.005
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_Result = TypeVar("_Result")


class ReadOnlyError(PermissionError):
    def __init__(self, path: Path) -> None:
        super().__init__(errno.EACCES, "It is read-only", str(path))


def write_whole(path: Path, content: bytes, durable: bool = True, overwrite: bool = True) -> None:
    """A reader sees the old file or the new one. If this fails or is killed, the old one stays."""
    mode = _mode_if_writable(path) if overwrite else None
    prefix = f".{path.name[:50]}."
    partial = path.with_name(f"{prefix}{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
    if durable:  # The cache, which is not, looks for these itself and less often.
        _remove_abandoned(path.parent, prefix)
    try:
        with partial.open("xb") as stream:
            if mode is not None:
                with contextlib.suppress(OSError):
                    partial.chmod(mode)
            stream.write(content)
            if durable:  # against a loss of power, which a cache need not survive
                stream.flush()
                os.fsync(stream.fileno())
        if not overwrite and os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
        patiently(lambda: partial.replace(path))
    except BaseException:
        with contextlib.suppress(OSError):
            partial.unlink(missing_ok=True)
        raise


def remove_file(path: Path) -> None:
    """Does nothing if it is not there, and refuses if it is read-only."""
    _mode_if_writable(path)
    patiently(lambda: path.unlink(missing_ok=True))


def patiently(action: Callable[[], _Result]) -> _Result:
    """Windows denies a file for the moment that another process, such as a virus scanner, has it open."""
    deadline = time.monotonic() + (_PATIENCE_SECONDS if os.name == "nt" else 0)
    while True:
        try:
            return action()
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(_PAUSE_SECONDS)


@contextlib.contextmanager
def explaining_failure(
    path: Path, if_denied: str = "close it in Excel, or choose another folder"
) -> Iterator[None]:
    """Turns the system's refusal to change a file into an error that gives the cause and the fix."""
    try:
        yield
    except OSError as error:
        if isinstance(error, FileExistsError) and os.path.lexists(path):
            raise wrong_kind(
                f"{quoted(path, 200)} already exists, and is left as it is: choose another name with -o"
            ) from None
        if isinstance(error, ReadOnlyError):
            fix = f"if {quoted(Path(error.filename).name, 100)} may be changed, make it writable"
        elif error.errno in _NO_ROOM:
            fix = "free some space on that drive"
        elif isinstance(error, PermissionError):
            fix = if_denied
        else:
            fix = "check that its folder exists and can be written to"
        raise wrong_kind(
            f"{quoted(path, 200)} cannot be written ({error.strerror}), and is as it was: {fix}"
        ) from None


def _mode_if_writable(path: Path) -> int | None:
    """None if there is no such file. Only Windows would itself refuse to replace a read-only one."""
    try:
        mode = stat.S_IMODE(path.stat().st_mode)
    except OSError:
        return None
    if not mode & stat.S_IWUSR:
        raise ReadOnlyError(path)
    return mode


def _remove_abandoned(folder: Path, prefix: str) -> None:
    with contextlib.suppress(OSError):
        for partial in folder.glob(f"{glob.escape(prefix)}{'[0-9a-f]' * 12}{PARTIAL_SUFFIX}"):
            if time.time() - partial.stat().st_mtime > ABANDONED_AFTER_SECONDS:
                partial.unlink()
