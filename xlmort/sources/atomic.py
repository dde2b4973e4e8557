"""Writing a file whole or not at all."""

import contextlib
import os
import shutil
from pathlib import Path

PARTIAL_SUFFIX = ".partial"


def write_whole(path: Path, content: bytes, durable: bool = True) -> None:
    """A reader sees the old file or the new one. If this fails or is killed, the old one stays."""
    partial = path.with_name(f".{path.name[:100]}.{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
    try:
        with partial.open("xb") as stream:
            stream.write(content)
            if durable:  # against a loss of power, which a cache need not survive
                stream.flush()
                os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        with contextlib.suppress(OSError):
            partial.unlink(missing_ok=True)
