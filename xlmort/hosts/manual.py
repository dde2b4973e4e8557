"""Shows the manual, which is built and installed with xlmort, in the user's browser."""

import os
import sys
import webbrowser
from pathlib import Path

from xlmort.core.errors import unknown
from xlmort.sources.storage.settings import shipped_folder


def first_page() -> Path:
    page = shipped_folder("manual") / "index.html"
    if not page.is_file():
        raise unknown(
            "the manual is missing: install xlmort again, or in a checkout run python -m mkdocs build"
        )
    return page


def open_in_browser(page: Path) -> bool:
    """Whether a browser was started."""
    if sys.platform != "win32":
        return webbrowser.open(page.as_uri())
    try:
        # Windows is given the path itself, which needs no encoding of its spaces and accents.
        os.startfile(page)
    except OSError:
        return False
    return True
