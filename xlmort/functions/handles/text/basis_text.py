"""A basis as text, which users may also type:

[percentage] table [closed method] [rated years] [times (multipliers by age)] [times (multipliers by year)]
[extra rate] [at date] [scenario n] [limit age] [natural timing] [given (innovations)] [+ projection]

The table may itself be made of several bases: see `combination_text`.
"""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import accumulate
from typing import Any

from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.models.given_innovations import Innovation
from xlmort.core.mortality.mortality import MAX_AGE, MAX_RATING
from xlmort.core.mortality.multiplier_by_age import MultiplierByAge
from xlmort.core.mortality.multiplier_by_year import MultiplierByYear
from xlmort.core.mortality.table import CLOSINGS
from xlmort.core.names import NUMBER, as_decimal, as_percent, from_percent, squeeze
from xlmort.functions.handles.text.brackets import inside_brackets, outer_level
from xlmort.functions.handles.text.combination_text import UNTIL_AGE
from xlmort.functions.handles.text.yearly_text import (
    by_year_text,
    innovations_text,
    parse_innovations,
    parse_multiplier_by_year,
    share_in,
)
from xlmort.sources.storage import user_library

MAX_MULTIPLIER = 20
LIMITING_AGES = 90, MAX_AGE

_DEEPEST_BRACKETS = 25
# The fields of which a basis can have only one, with the words for two.
_LISTS = {
    "multiplier_by_age": "multipliers by age",
    "multiplier_by_year": "multipliers by year",
    "innovations": "lists of innovations",
}

_PERCENTAGE = re.compile(rf"\s*({NUMBER})\s*%[\s_]*(?:of\s|[*x]\s)?", re.IGNORECASE)
# Each group is named for the field that it sets.
_SUFFIX = re.compile(
    rf"""[\s_](?:
        closed \s+ (?P<close>{"|".join(CLOSINGS)})
        | rated \s* (?P<age_rating>{NUMBER})
        | times \s* \( (?P<multiplier_by_year>[^()]*(?:\bin\s+\d{{4}}|\d{{4}}\s*:)[^()]*) \)
        | given \s* \( (?P<innovations>[^()]*) \)
        | times \s* \( (?P<multiplier_by_age>[^()]*) \)
        | extra \s* (?P<extra>{NUMBER}\s*%?)
        | at \s+ (?P<base_date>\d{{4}}-\d\d-\d\d)
        | scenario \s* (?P<scenario>[123])
        | limit \s* (?P<limiting_age>\d{{1,3}})
        | (?P<natural_timing>natural \s+ timing)
    )\s*$""",
    re.IGNORECASE | re.VERBOSE,
)
_POINT_BY_AGE = (
    re.compile(rf"(?P<age>\d{{1,3}})\s*:\s*(?P<share>{NUMBER}\s*%?)"),
    re.compile(rf"(?P<share>{NUMBER}\s*%?)\s+at\s+(?P<age>\d{{1,3}})", re.IGNORECASE),
)
# Up to the first plus sign that is not a rating's.
_TABLE_PART = re.compile(r"(?:rated\s*\+|[^+])*", re.IGNORECASE)
# In "S1PMA+1" the plus sign starts a rating. No projection is a small number with no percent sign.
# A fraction must be a quarter or a half, with no space: "+ 1.5" and "+0.015" may well be improvements.
_PLUS_YEARS = re.compile(r"\+(?:\s*(?:1[0-5]|\d)|\d\.(?:25|5|75))(?![\d.]|[\s_]*%)")


@dataclass(frozen=True)
class BasisText:
    table: str  # a name, or "#" and a handle's key
    projection: str | None = None
    base_date: dt.date | None = None
    multiplier: float = 1.0
    age_rating: float = 0.0
    close: str | None = None
    scenario: int = 0
    limiting_age: int | None = None
    natural_timing: bool = False
    multiplier_by_age: MultiplierByAge | None = None
    extra: float = 0.0
    multiplier_by_year: MultiplierByYear | None = None
    innovations: tuple[Innovation, ...] = ()

    def __post_init__(self) -> None:
        if not 0 < self.multiplier <= MAX_MULTIPLIER:
            raise out_of_range(
                f"the multiplier comes to {as_percent(self.multiplier)}: keep it above 0% and up to "
                f"{as_percent(MAX_MULTIPLIER)}"
            )
        if self.limiting_age is not None and not LIMITING_AGES[0] <= self.limiting_age <= LIMITING_AGES[1]:
            raise out_of_range(
                f"the limiting age is {self.limiting_age}: give one from {LIMITING_AGES[0]} to "
                f"{LIMITING_AGES[1]}"
            )
        if abs(self.age_rating) > MAX_RATING:
            raise out_of_range(
                f"the age rating comes to {self.age_rating:g}: keep it within {MAX_RATING} years"
            )
        for span in self.multiplier_by_year.spans if self.multiplier_by_year else ():
            if not 0 < span.multiplier <= MAX_MULTIPLIER:
                raise out_of_range(
                    f"the multiplier is {as_percent(span.multiplier)} in {span.first}: keep it above 0% and "
                    f"up to {as_percent(MAX_MULTIPLIER)}, as in 2020:1.2 or 2020:120%"
                )
        if not 0 <= self.extra < 1:
            raise out_of_range(
                f"the extra comes to {self.extra:g}: give an addition to q from 0 to below 1, such as 0.002 "
                "for 2 per 1,000"
            )

    def written(self) -> str:
        parts = (
            as_percent(self.multiplier) if self.multiplier != 1 else "",
            self.table,
            f"closed {self.close}" if self.close else "",
            f"rated {'+' if self.age_rating > 0 else ''}{as_decimal(self.age_rating)}"
            if self.age_rating
            else "",
            f"times ({by_age_text(self.multiplier_by_age)})" if self.multiplier_by_age else "",
            f"times ({by_year_text(self.multiplier_by_year)})" if self.multiplier_by_year else "",
            f"extra {as_decimal(self.extra)}" if self.extra else "",
            f"at {self.base_date}" if self.base_date else "",
            f"scenario {self.scenario}" if self.scenario else "",
            f"limit {self.limiting_age}" if self.limiting_age else "",
            "natural timing" if self.natural_timing else "",
            f"given ({innovations_text(self.innovations)})" if self.innovations else "",
            f"+ {self.projection}" if self.projection else "",
        )
        return " ".join(filter(None, parts))

    def with_lists(self, options: Mapping[str, Any]) -> "BasisText":
        """With any multipliers by age or by year, and any innovations, that the options hold."""
        for field, words in _LISTS.items():
            if options[field] and getattr(self, field):
                raise wrong_kind(f"{quoted(self.table)} is given two {words}: make them one")
        return replace(self, **{field: options[field] for field in _LISTS if options[field]})


def total(first: float, second: float) -> float:
    """In decimal, so that ratings of 0.1 and 0.2 are written 0.3."""
    return float(Decimal(repr(float(first))) + Decimal(repr(float(second))))


def product(first: float, second: float) -> float:
    """In decimal, so that 90% of 95% is written 85.5%."""
    return float(Decimal(repr(first)) * Decimal(repr(second)))


def parse_basis(text: str) -> BasisText:
    if text.count("(") > _DEEPEST_BRACKETS and _depth_of_brackets(text) > _DEEPEST_BRACKETS:
        raise wrong_kind(f"basis {quoted(text)} has brackets more than {_DEEPEST_BRACKETS} deep: simplify it")
    while (inner := inside_brackets(text)) is not None:
        text = inner
    basis = _one_table(text)
    # Each side of a switch has its own adjustments. A table that was imported under such a name keeps it.
    if UNTIL_AGE.search(outer_level(text)) and squeeze(basis.table) not in user_library.contents():
        return BasisText(f"({text})")
    return basis


def parse_multiplier_by_age(name: str, text: str) -> MultiplierByAge:
    """From "60:0.8, 90:1" or "80% at 60, 100% at 90"."""
    pieces = [piece.strip() for piece in text.split(",")]
    points = [match for piece in pieces for form in _POINT_BY_AGE if (match := form.fullmatch(piece))]
    ages = tuple(int(point["age"]) for point in points)
    if len(points) < len(pieces) or list(ages) != sorted(set(ages)) or ages[-1] > MAX_AGE:
        raise wrong_kind(
            f"{name} is {quoted(text)}: give rising whole ages, each with a multiplier, as in 60:0.8, 90:1"
        )
    multipliers = tuple(share_in(point["share"]) for point in points)
    for age, multiplier in zip(ages, multipliers, strict=True):
        if not 0 < multiplier <= MAX_MULTIPLIER:
            raise out_of_range(
                f"{name} is {as_percent(multiplier)} at age {age}: keep it above 0% and up to "
                f"{as_percent(MAX_MULTIPLIER)}, as in 60:0.8 or 60:80%"
            )
    return MultiplierByAge(ages, multipliers)


def by_age_text(by_age: MultiplierByAge) -> str:
    points = zip(by_age.multipliers, by_age.ages, strict=True)
    return ", ".join(f"{as_percent(multiplier)} at {age}" for multiplier, age in points)


def _one_table(text: str) -> BasisText:
    table, projection = _split_at_projection(text)
    multiplier = 1.0
    while match := _PERCENTAGE.match(table):
        multiplier = product(multiplier, from_percent(match[1]))
        table = table[match.end() :]
    fields: dict[str, Any] = {}
    while match := _SUFFIX.search(table):
        table = table[: match.start()]
        field = str(match.lastgroup)
        value = _SUFFIX_READERS[field](match[field])
        if field in ("age_rating", "extra"):
            fields[field] = total(fields.get(field, 0.0), value)
        elif field in _LISTS and field in fields:
            raise wrong_kind(f"basis {quoted(text)} has two {_LISTS[field]}: make them one")
        else:
            # Suffixes are read from the right, so where one is repeated the later wins.
            fields.setdefault(field, value)
    if not table.strip() or projection == "":
        raise wrong_kind(f'basis {quoted(text)} is incomplete: write it like "95% PCMA00 + Medium Cohort"')
    return BasisText(table.strip(), projection, multiplier=multiplier, **fields)


def _depth_of_brackets(text: str) -> int:
    return max(accumulate((letter == "(") - (letter == ")") for letter in text))


def _split_at_projection(text: str) -> tuple[str, str | None]:
    match = _TABLE_PART.match(outer_level(text))
    assert match is not None
    table = text[: match.end()]
    if _PLUS_YEARS.match(text, match.end()):
        return _split_at_projection(f"{table} plus {text[match.end() + 1 :]}")
    return table, text[match.end() + 1 :].strip() if match.end() < len(text) else None


def _date(text: str) -> dt.date:
    try:
        date = dt.date.fromisoformat(text)
    except ValueError:
        date = dt.date.min
    if not 1800 <= date.year <= 2300:
        raise out_of_range(f"the base date {text} is not a date from 1800 to 2300: write it like 2012-07-01")
    return date


_SUFFIX_READERS: dict[str, Callable[[str], Any]] = {
    "close": str.lower,
    "age_rating": float,
    "multiplier_by_age": lambda text: parse_multiplier_by_age("the multiplier by age", text),
    "multiplier_by_year": lambda text: parse_multiplier_by_year("the multiplier by year", text),
    "innovations": lambda text: parse_innovations("the list of innovations", text),
    "extra": share_in,
    "base_date": _date,
    "scenario": int,
    "limiting_age": int,
    "natural_timing": bool,
}
