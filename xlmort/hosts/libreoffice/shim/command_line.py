"""Whether LibreOffice was started with windows. UNO does not tell, so its command line is read."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

_WITHOUT_WINDOWS = {"headless", "invisible", "convert-to", "cat", "script-cat", "print-to-file", "p", "pt"}


def has_windows(command_line: str) -> bool:
    """If the command line is not known, there may be nobody to see a window."""
    words = command_line.replace('"', " ").split()
    flags = {word.lstrip("-") for word in words if word.startswith("-")}
    return bool(words) and not flags & _WITHOUT_WINDOWS


def own_command_line() -> str:
    try:
        if sys.platform == "win32":
            import ctypes

            return ctypes.WINFUNCTYPE(ctypes.c_wchar_p)(("GetCommandLineW", ctypes.windll.kernel32))()
        if sys.platform == "linux":
            words = Path("/proc/self/cmdline").read_bytes()
        else:
            words = subprocess.check_output(["/bin/ps", "-ww", "-o", "args=", "-p", str(os.getpid())])
    except (ImportError, OSError, subprocess.SubprocessError):
        return ""
    return words.replace(b"\0", b" ").decode(errors="replace")
