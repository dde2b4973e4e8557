"""Turns a basis as a report writes it, such as "PMA92mc(U=2008)-1", into xlmort's own basis text.

Phrases are taken off the end of the table's name, one at a time, until what is left is a name. A name that
is known as it stands is never taken apart, so A1967-70 is not A1967 rated down by 70 years.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from xlmort.core.errors import quoted, wrong_kind
from xlmort.core.names import from_percent, squeeze
from xlmort.functions.handles.stored.makers import TABLE
from xlmort.functions.handles.stored.recipe import KEY
from xlmort.functions.handles.text.basis_text import BasisText, product, total
from xlmort.functions.handles.text.combination_text import is_combination
from xlmort.functions.handles.text.derived_names import (
    FULL_FORM,
    ULTIMATE,
    ProjectedName,
    YearRule,
    own_projection,
)
from xlmort.functions.handles.text.named_laws import is_law
from xlmort.sources.published import built_in_models, sample_data
from xlmort.sources.published.names.absent_tables import among_imports
from xlmort.sources.published.names.projection_words import PROJECTION_START
from xlmort.sources.published.names.uk_codes import usual_code
from xlmort.sources.published.published_tables import is_table_name
from xlmort.sources.storage import user_library


@dataclass
class _Reading:
    """What has been taken off the name so far."""

    typed: str
    age_rating: float = 0
    multiplier: float | None = None
    projection: str | None = None
    rule: YearRule | None = None
    year: int = 0
    is_generational: bool = False
    is_ultimate: bool = False

    def rate(self, years: float) -> None:
        self.age_rating += years

    def project(self, projection: str) -> None:
        if self.projection:
            raise wrong_kind(f"{quoted(self.typed)} is given two projections: leave one out, or blend them")
        self.projection = projection

    def fix(self, rule: YearRule, year: int) -> None:
        if self.rule:
            raise wrong_kind(f"{quoted(self.typed)} is projected to two years: leave one out")
        self.rule = rule
        self.year = year


# After a bare sign, a larger number is far more likely to be part of a name, as in UP-94.
_SMALL = r"(?P<years>(?:1[0-5]|\d)(?:\.\d+)?)"
_YEARS = r"(?P<years>\d\d?(?:\.\d+)?)"
_UNIT = r"(?:[-\s]*(?:years?|yrs?))?"
_YEAR = r"\s*=?\s*(?P<year>\d{4})"
_WITH_A = r"(?:(?:with|and)\s+)?(?:an?\s+)?"
_BEFORE_A_PROJECTION = r"\b(?:projected\s+)?(?:with|using|by|under)\s+(?:the\s+)?"
# After a sign for times, a percentage belongs to the table.
_SHARE = r"(?:(?<![\d.x*\u00d7])(?<![x*\u00d7]\s)(?<!times\s)\b[\d.]+\s*%\s*)?"
_GENERATIONAL = r"(?:(?:projected|fully)\s+)*generational(?:ly)?(?:\s+(?:projection|improvements?))?"

_Action = Callable[[_Reading, re.Match[str]], None]


def _younger(reading: _Reading, match: re.Match[str]) -> None:
    reading.rate(-float(match["years"]))


def _older(reading: _Reading, match: re.Match[str]) -> None:
    reading.rate(float(match["years"]))


def _multiplied(reading: _Reading, match: re.Match[str]) -> None:
    if reading.multiplier is not None:
        raise wrong_kind(f"{quoted(reading.typed)} has two multipliers: give their product")
    reading.multiplier = from_percent(match["share"])


def _fixed_by(rule: YearRule) -> _Action:
    return lambda reading, match: reading.fix(rule, int(match["year"]))


def _short_calendar_year(reading: _Reading, match: re.Match[str]) -> None:
    """The tables that use this form start in 1980."""
    year = int(match["year"])
    reading.fix(YearRule.CALENDAR, year + (1900 if year >= 80 else 2000))


def _generational(reading: _Reading, match: re.Match[str]) -> None:
    reading.is_generational = True


def _ultimate(reading: _Reading, match: re.Match[str]) -> None:
    reading.is_ultimate = True


def _select(reading: _Reading, match: re.Match[str]) -> None:
    raise wrong_kind(
        f'{quoted(reading.typed)} does not say when the life was selected: leave out "select", and give the '
        "option since_selection=0"
    )


def _projected(reading: _Reading, match: re.Match[str]) -> None:
    if reading.multiplier is not None:
        raise wrong_kind(
            f"the percentage in {quoted(reading.typed)} could be of the table or of its projection: put it "
            "before the one that you mean"
        )
    reading.project(match["projection"])


def _in_full(reading: _Reading, match: re.Match[str]) -> None:
    reading.fix(YearRule(match["rule"].upper()), int(match["year"]))
    if match["projection"]:
        reading.project(match["projection"])


# The first that fits is taken.
_PHRASES: tuple[tuple[str, _Action], ...] = (
    (FULL_FORM, _in_full),
    (r"(?:\s(?:x|times)|[*\u00d7])\s*(?P<share>\d+(?:\.\d+)?)\s*%", _multiplied),
    (rf"(?:\brated\s*)?(?<!at\s\d{{4}}-\d\d)[-\u2013\u2212]\s*{_SMALL}{_UNIT}", _younger),
    (rf"\b(?:minus|less|rated\s+down(?:\s+by)?|set\s*back(?:\s+by)?)\s+{_YEARS}{_UNIT}", _younger),
    (rf"\b{_WITH_A}{_YEARS}{_UNIT}\s+(?:age\s+)?set\s*back", _younger),
    (rf"\b(?:plus|rated\s+up(?:\s+by)?|set\s*forward(?:\s+by)?)\s+{_YEARS}{_UNIT}", _older),
    (rf"\b{_WITH_A}{_YEARS}{_UNIT}\s+(?:age\s+)?set\s*forward", _older),
    (rf"(?:CY?|\b(?:projected\s+to\s+)?calendar\s+year|\b(?:statically\s+)?projected\s+to){_YEAR}",
     _fixed_by(YearRule.CALENDAR)),
    (r"(?:(?<=\d)|(?<=[\s(])|(?<=[sml]c))C=?(?P<year>\d\d)", _short_calendar_year),
    (rf"(?:YOB|B|\byear\s+of\s+birth|\bborn(?:\s+in)?|\bg[eé]n[eé]ration){_YEAR}", _fixed_by(YearRule.BIRTH)),
    (rf"(?:YOU|U|\byear\s+of\s+use){_YEAR}", _fixed_by(YearRule.USE)),
    (rf"YOB|\b(?:by\s+)?year\s+of\s+birth|\b{_GENERATIONAL}", _generational),
    (r"\b(?:ultimate|ult)", _ultimate),
    (r"\bselect", _select),
    (rf"(?:{_BEFORE_A_PROJECTION}|(?={_SHARE}{PROJECTION_START}))(?P<projection>.+)", _projected),
)  # fmt: skip
# A phrase may stand in brackets, and after a comma.
_AT_THE_END = tuple(
    (re.compile(rf"(?P<bracket>\(\s*)?(?:{phrase})(?(bracket)\s*\))$", re.IGNORECASE), action)
    for phrase, action in _PHRASES
)

_RULE_AFTER_A_PROJECTION = re.compile(r"\(\s*[CBU]\s*=\s*\d{4}\s*\)$", re.IGNORECASE)
# In "S1PMA CMI_2011 [1%]+0.5%", the plus sign starts the CMI Model's constant addition, not a projection.
_WITH_AN_ADDITION = re.compile(
    r"[^+]*CMI[^+]*\+[\d.]+\s*%[\s_]*(?:$|with|and|until|[\d.]+\s*%[\s_]*(?:min|underpin|floor))",
    re.IGNORECASE,
)


def in_own_words(text: BasisText) -> BasisText:
    """Text that is already in xlmort's own words comes back as it is."""
    reading = _Reading(text.table)
    table = text.table
    projection = text.projection
    if projection and _RULE_AFTER_A_PROJECTION.search(projection):
        table = f"{table} with {projection}"
        projection = None
    while not _is_known(table) and (shorter := _without_last_phrase(table, reading)):
        table = shorter
    table = _usual_name(table)
    if projection and reading.projection and not reading.rule:
        whole = f"{reading.projection}+{projection}"
        if _WITH_AN_ADDITION.match(whole):
            reading.projection = whole
            projection = None
    # With a year of birth or of use, a projection can only be the one that leads there.
    if projection and (reading.rule is not YearRule.CALENDAR or reading.projection):
        reading.project(projection)
        projection = None
    if reading.is_ultimate:
        table += ULTIMATE
    if reading.rule:
        table = ProjectedName(table, reading.rule, reading.year, reading.projection).written()
    elif reading.is_generational:
        projection = reading.projection or own_projection(table)
    else:
        projection = reading.projection
    age_rating = total(text.age_rating, reading.age_rating)
    multiplier = (
        text.multiplier if reading.multiplier is None else product(text.multiplier, reading.multiplier)
    )
    return replace(text, table=table, projection=projection, age_rating=age_rating, multiplier=multiplier)


def _is_known(table: str) -> bool:
    key = squeeze(table)
    is_built_in = key in built_in_models.SPELLINGS or key in sample_data.SPELLINGS
    is_own = KEY.fullmatch(table) or is_built_in or key in user_library.contents()
    return bool(is_own or is_combination(table) or is_law(table) or is_table_name(table))


def _without_last_phrase(table: str, reading: _Reading) -> str | None:
    for pattern, action in _AT_THE_END:
        match = pattern.search(table)
        if match and (rest := table[: match.start()].rstrip(" _,;")):
            action(reading, match)
            return rest
    return None


def _usual_name(table: str) -> str:
    if _is_known(table):
        return table
    imported = [each.name for each in user_library.contents().values() if each.recipe["kind"] == TABLE]
    return usual_code(table, imported) or among_imports(table, imported) or table
