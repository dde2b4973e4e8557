"""Checks the LibreOffice add-in."""

import importlib
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from xlmort.core.errors import XlmortError
from xlmort.core.version import VERSION
from xlmort.hosts.findings import OK, PROBLEM, WARNING, Finding, finding, python_finding
from xlmort.hosts.libreoffice.extension import PYTHON_NOTE
from xlmort.hosts.libreoffice.office import Office

_INSTALL = "Close LibreOffice, and run: xlmort install --libreoffice"


def examine() -> Iterator[Finding]:
    office = Office.find()
    if office is None:
        yield Finding(
            PROBLEM, "LibreOffice was not found", "Install it, or set XLMORT_SOFFICE to the path of soffice."
        )
        return
    yield Finding(OK, f"LibreOffice is at {office.programs}")
    yield finding(
        any(office.programs.glob("pythonloader*"))
        or any(office.programs.parent.glob("Resources/pythonloader*")),
        "It can run Python extensions",
        "It cannot run Python extensions",
        "Install your system's package for that, such as python3-uno.",
    )
    yield finding(
        _has_tkinter(),
        "Python has tkinter, for the Stop button",
        "Python has no tkinter, so a long calculation has no Stop button",
        "Install your system's package for that, such as python3-tk.",
        WARNING,
    )
    try:
        listing = office.installed_extension()
    except XlmortError as error:
        yield Finding(PROBLEM, error.reason, _INSTALL)
        return
    yield finding(listing is not None, "The add-in is installed", "The add-in is not installed", _INSTALL)
    if listing is not None:
        yield finding(
            f"Version: {VERSION}" in listing, "It is this release's", "It is from another release", _INSTALL
        )
        yield finding(
            "is registered: no" not in listing,
            "It is enabled",
            "It is disabled",
            "Enable it under Tools > Extensions.",
        )
        if python := re.search(rf"{PYTHON_NOTE}(\S+)", listing):
            yield python_finding(Path(unquote(python[1])), "import xlmort.hosts.libreoffice.server", _INSTALL)


def _has_tkinter() -> bool:
    try:
        importlib.import_module("tkinter")
    except ImportError:
        return False
    return True
