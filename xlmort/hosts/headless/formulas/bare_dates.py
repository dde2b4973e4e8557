"""Dates that were typed into a formula without quotation marks, and so are calculated as sums."""

import re
from collections.abc import Iterator

# Quoted text and sheets' names are matched too, so that what is inside them is passed over.
_BARE_DATE = re.compile(
    r""" "(?:[^"]|"")*" | '(?:[^']|'')*'
    | (?: ^ | (?<=[(,=<>&]) ) \s*
      (?P<date> (?P<first>\d{1,4}) (?P<sign>[-/]) (?P<middle>\d\d?) (?P=sign) (?P<last>\d{1,4}) )
      (?= \s* (?: $ | [),=<>&] ) )""",
    re.VERBOSE,
)
_YEARS = range(1900, 2200)


def bare_date_warnings(formula: str) -> Iterator[str]:
    for match in _BARE_DATE.finditer(formula.removeprefix("=")):
        if match["date"] is None:
            continue
        first, middle, last = (int(match[part]) for part in ("first", "middle", "last"))
        year, month, day = (first, middle, last) if first in _YEARS else (last, middle, first)
        if month > 12 and first not in _YEARS:
            month, day = day, month
        if year in _YEARS and 1 <= month <= 12 and 1 <= day <= 31:
            value = first - middle - last if match["sign"] == "-" else first / middle / last
            yield (
                f"{match['date']} has no quotation marks, so it is a sum that gives {value:.4g}: for a date, "
                f"write DATE({year},{month},{day})"
            )
