"""Names as users type them: case, quotation marks, spaces and underscores do not count."""

import difflib
import re
from collections.abc import Iterable
from decimal import Decimal

IGNORED = re.compile("[\\s_\"'\u2018\u2019\u201c\u201d]")
_DASHES = str.maketrans("\u2013\u2014\u2212", "---")

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)"


def squeeze(name: str) -> str:
    return IGNORED.sub("", name).translate(_DASHES).lower()


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name most like this one, if any is close."""
    by_key = {squeeze(candidate): candidate for candidate in known}
    # The letter O for a zero is the usual slip in names such as PCMA00.
    typed = re.sub(r"o(?=[o\d]?$)", "0", squeeze(name)[:100])
    matches = difflib.get_close_matches(typed, by_key, n=1, cutoff=likeness)
    return by_key[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str], otherwise: str) -> str:
    match = nearest(name, known)
    return f'did you mean "{match}"?' if match else otherwise


def from_percent(digits: str) -> float:
    """Shifts the decimal point exactly, so that "1.1" gives the same float as 0.011."""
    return float(Decimal(digits).scaleb(-2))


def as_percent(proportion: float) -> str:
    """The shortest text that reads back as exactly this proportion."""
    return f"{Decimal(repr(float(proportion) + 0.0)).scaleb(2).normalize():f}%"
