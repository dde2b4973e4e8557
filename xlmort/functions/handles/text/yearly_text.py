"""The parts of a basis's text that name calendar years: one-off multipliers, and chosen innovations."""

import re
from collections.abc import Sequence
from itertools import pairwise

from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.models.given_innovations import Innovation
from xlmort.core.mortality.dates import FIRST_YEAR, LAST_YEAR
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear, ShockYears
from xlmort.core.names import NUMBER, as_decimal, as_percent, from_percent

_LARGEST_INNOVATION = 10

_YEARS = r"(?P<first>\d{4})(?:\s*-\s*(?P<last>\d{4}))?"
# A multiplier takes no sign, so that +20% is never read as a fifth of the rates.
_SHARE = rf"(?P<share>(?![-+]){NUMBER}\s*%?)"
_SPAN = (re.compile(rf"{_YEARS}\s*:\s*{_SHARE}"), re.compile(rf"{_SHARE}\s+in\s+{_YEARS}", re.IGNORECASE))
# A spreadsheet writes a small number with an exponent when it joins it to text.
_INNOVATION = re.compile(
    rf"(?P<series>[a-z][\w ]*?)(?:\s*:\s*|\s+)(?P<size>{NUMBER}(?:e[-+]?\d+)?)(?:\s+in\s+(?P<year>\d{{4}}))?",
    re.IGNORECASE,
)


def share_in(text: str) -> float:
    return from_percent(text[:-1].strip()) if text.endswith("%") else float(text)


def parse_multiplier_by_year(name: str, text: str) -> MultiplierByYear:
    """From "2020:1.2, 2021-2022:1.1" or "120% in 2020, 110% in 2021-2022"."""
    pieces = [piece.strip() for piece in text.split(",")]
    spans = sorted(
        ShockYears(int(match["first"]), int(match["last"] or match["first"]), share_in(match["share"]))
        for piece in pieces
        for form in _SPAN
        if (match := form.fullmatch(piece))
    )
    if len(spans) < len(pieces) or not all(
        FIRST_YEAR <= each.first <= each.last <= LAST_YEAR for each in spans
    ):
        raise wrong_kind(
            f"{name} is {quoted(text)}: give years, each with a multiplier, as in 2020:120%, 2021-2022:110%"
        )
    for earlier, later in pairwise(spans):
        if later.first <= earlier.last:
            raise wrong_kind(f"{name} names {later.first} twice: give each year one multiplier")
    return MultiplierByYear(tuple(spans))


def by_year_text(by_year: MultiplierByYear) -> str:
    return ", ".join(
        f"{as_percent(span.multiplier)} in {span.first}" + f"-{span.last}" * (span.last > span.first)
        for span in by_year.spans
    )


def parse_innovations(name: str, text: str) -> tuple[Innovation, ...]:
    """From "kappa3:0.1, kappa4:-1 in 2007", with or without the colons."""
    matches = [_INNOVATION.fullmatch(piece.strip()) for piece in text.split(",")]
    given = tuple(
        Innovation(match["series"], float(match["size"]), int(match["year"]) if match["year"] else None)
        for match in matches
        if match
    )
    if len(given) < len(matches):
        raise wrong_kind(
            f"{name} is {quoted(text)}: give series, each with its standard deviations and any year, as in "
            "kappa1:-2, kappa2:1 in 2030"
        )
    for each in given:
        if abs(each.size) > _LARGEST_INNOVATION:
            raise out_of_range(
                f"{name} gives {each.series} {each.size:g} standard deviations: keep it within "
                f"{_LARGEST_INNOVATION}"
            )
    return given


def innovations_text(given: Sequence[Innovation]) -> str:
    return ", ".join(
        f"{each.series} {as_decimal(each.size)}" + f" in {each.year}" * (each.year is not None)
        for each in given
    )
