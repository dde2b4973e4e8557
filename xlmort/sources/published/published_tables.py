"""Published tables by their usual names, the words of their names, their titles or their SOA identities."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np

from xlmort.core.errors import XlmortError, listed, quoted, unknown, wrong_kind
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.derived_tables import from_generations, rounded_each_year, without_improvement
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.table import Table, make_table
from xlmort.core.names import respelled, squeeze
from xlmort.sources.described import PUBLISHED, RECONSTRUCTED, Described, Facts
from xlmort.sources.formats.xtbml import Heading, all_headings, read_heading, read_parts
from xlmort.sources.published import cmi_tables, soa_screen
from xlmort.sources.published.improvement_scales import open_scale
from xlmort.sources.published.names import table_families
from xlmort.sources.published.names.absent_tables import why_absent
from xlmort.sources.published.names.table_families import IAR_2012, RP_2006, TG_05, Member
from xlmort.sources.published.names.table_words import MALE
from xlmort.sources.published.soa_errata import holds_instead
from xlmort.sources.published.soa_layouts import INTERPOLATED, Rates, tables_in

# The label of the fact which says that a table holds its improvements, and can take no more.
ALREADY_PROJECTED = "Projected"

_BY_IDENTITY = re.compile(r"(?:soa|t)?#?(?P<identity>\d{1,6})(?:\[(?P<part>.*)\])?")
_TITLE_LENGTH = 70
_CHECKED = "Checked against publisher"

# The SOA's factors for MP-2014's improvements from 2006 to 2014.
_MALE_FACTORS_TO_2014 = 3139
_FEMALE_FACTORS_TO_2014 = 3140
# Three decimal places per 1,000.
_PUBLISHED_DECIMALS = 6


def catalogue() -> list[Heading]:
    return [heading for heading in all_headings() if holds_instead(heading) is None]


def is_table_name(name: str) -> bool:
    """Whether the whole name is a published table's, so that no part of it is an adjustment."""
    key = squeeze(name)
    if key in cmi_tables.BY_KEY or key in cmi_tables.EXTENDED_BY_KEY or _BY_IDENTITY.fullmatch(key):
        return True
    return bool(table_families.family_of(name) and not table_families.has_unknown_words(name)) or is_title(
        name
    )


def is_title(name: str) -> bool:
    return squeeze(name) in _headings_by_title()


def is_dateless_title(name: str) -> bool:
    """Whether it is the SOA's title for a table that has a base date only through its family."""
    return table_families.find_member(name) is not None and is_title(name)


@lru_cache(maxsize=256)
def open_table(name: str, column: str | None = None, close: str | None = None) -> Described[Mortality]:
    words = f"{name} {column or ''}".strip()
    if published := cmi_tables.EXTENDED_BY_KEY.get(squeeze(words)):
        return _extended(published)
    member = table_families.find_member(words)
    if member and _agrees_with_any_title(name, column, member):
        assumption = table_families.assumption_in(words, member)
        return _open_member(member, close).with_warnings([assumption] if assumption else [])
    return open_file(name, column, close)


def open_file(name: str, column: str | None = None, close: str | None = None) -> Described[Table]:
    """A table as the SOA files it, by its usual UK name, its title or its identity."""
    heading, title = _find(name)
    if content := holds_instead(heading):
        raise wrong_kind(f"SOA {heading.identity} holds {content}, not yearly death rates: see MORT_TABLES()")
    tables = tables_in(heading.identity)
    usual = cmi_tables.BY_IDENTITY.get(heading.identity)
    part = _choose(heading, list(tables), column or title)
    rates = tables[part]
    table = make_table(0, rates.grid, usual.base_date if usual else None, close)
    label = usual.name if usual else f"SOA {heading.identity} [{part or _short_title(heading)}]"
    what = f"{usual.name}, {usual.series}" if usual else f"{heading.name} {part}".strip()
    facts = _sources(what, heading, rates.note) + _checks(usual, rates)
    return Described(table, label, RECONSTRUCTED if rates.note == INTERPOLATED else PUBLISHED, facts)


def _extended(published: str) -> Described[Table]:
    found = open_file(published)
    name = cmi_tables.extended_name(published)
    rates = np.concatenate([cmi_tables.EXTENSIONS[published], found.value.grid[:, -1]])
    note = (
        f"The rates for ages {cmi_tables.EXTENDED_FROM} to {found.value.first_age - 1} are extrapolated, "
        f"and are not the CMI's. Later ones are {published}'s"
    )
    facts = ("Table", name), ("Table source", dict(found.facts)["Table source"]), ("Table note", note)
    table = make_table(cmi_tables.EXTENDED_FROM, rates, found.value.base_date)
    return Described(table, name, RECONSTRUCTED, (*facts, (_CHECKED, "No")))


def _agrees_with_any_title(name: str, column: str | None, member: Member) -> bool:
    """A title keeps its own table, whatever its words would otherwise mean."""
    titled = _headings_by_title().get(squeeze(name), [])
    return len(titled) != 1 or (titled[0].identity == member.identity and not column)


def _open_member(member: Member, close: str | None) -> Described[Mortality]:
    family = member.family
    heading = read_heading(member.identity)
    assert heading is not None
    tables = tables_in(member.identity)
    rates = list(tables.values())[member.part]
    if family is RP_2006:
        rates = _taken_back_to_2006(rates, member)
    facts = _sources(member.name, heading, rates.note) + _checks(None, rates)
    mortality: Mortality = make_table(0, rates.grid, family.base_date, close)
    if family.scale:
        scale = open_scale(f"{family.scale} {'male' if MALE in member.words else 'female'}")
        mortality = Basis(mortality, family.base_date, scale.value)
        facts += (("Projection", scale.name), *scale.facts)
    if family is IAR_2012:
        mortality = rounded_each_year(mortality, _PUBLISHED_DECIMALS)
        facts += ((ALREADY_PROJECTED, "Each calendar year's rates, rounded once to three places per 1,000"),)
    if family is TG_05:
        assert family.base_date is not None
        generations = {int(born): make_table(0, each.grid, close=close) for born, each in tables.items()}
        mortality = from_generations(generations, family.base_date)
        facts += ((ALREADY_PROJECTED, "A table for each calendar year of birth"),)
    return Described(mortality, member.name, PUBLISHED, facts)


def _taken_back_to_2006(rates: Rates, member: Member) -> Rates:
    identity = _MALE_FACTORS_TO_2014 if MALE in member.words else _FEMALE_FACTORS_TO_2014
    factors = {age: factor for (age, _), factor in read_parts(identity)[0].values.items()}
    note = f"RP-2014 divided by MP-2014's factors for 2007 to 2014 (SOA {identity}), to six places"
    return Rates(without_improvement(rates.grid, factors, _PUBLISHED_DECIMALS), note)


def _sources(what: str, heading: Heading, note: str) -> Facts:
    source = f"{heading.provider}; SOA table {heading.identity}, through pymort"
    facts = ("Table", what), ("Table source", source)
    return (*facts, ("Table note", note)) if note else facts


def _checks(usual: cmi_tables.UsualName | None, rates: Rates) -> Facts:
    """Whether the table has been compared with its publisher's, and failing that, what the screen finds."""
    if usual and usual.is_checked:
        departure = cmi_tables.DEPARTURES.get(usual.name)
        verdict = "Yes: equal to the CMI's own workbook" + (f", except that {departure}" if departure else "")
        return ((_CHECKED, verdict),)
    if rates.note == INTERPOLATED:
        screen = "Not screened, as it is published for groups of ages"
    elif found := soa_screen.findings(rates.grid):
        screen = f"Compare with the publisher's table: {'; '.join(found)}"
    else:
        screen = "No sign of a mistyped or misplaced rate"
    return (_CHECKED, "No"), ("Table screen", screen)


@cache
def _headings_by_title() -> dict[str, list[Heading]]:
    by_title: dict[str, list[Heading]] = {}
    for heading in all_headings():
        by_title.setdefault(squeeze(heading.name), []).append(heading)
    return by_title


def _find(name: str) -> tuple[Heading, str | None]:
    """The file, and the title of a table within it if the name gives one."""
    key = squeeze(name)
    usual = cmi_tables.BY_KEY.get(key)
    if match := _BY_IDENTITY.fullmatch(str(usual.identity) if usual else key):
        heading = read_heading(int(match["identity"]))
        if heading is None:
            raise unknown(f'there is no SOA table {match["identity"]}: search with MORT_TABLES("words")')
        return heading, match["part"]
    titled = _headings_by_title().get(key, [])
    if len(titled) > 1:
        choices = listed(f"SOA {heading.identity}" for heading in titled)
        raise wrong_kind(f"several tables are titled {quoted(name)}: use one of {choices}")
    if not titled:
        raise _unknown_name(name)
    return titled[0], None


def _unknown_name(name: str) -> XlmortError:
    if error := why_absent(name):
        return error
    if family := table_families.family_of(name):
        return table_families.why_no_member(name, family)
    match = respelled(name, _every_name())
    fix = f'did you mean "{match}"?' if match else 'search with MORT_TABLES("words")'
    return unknown(f"table {quoted(name)} is not known: {fix}")


def _every_name() -> Iterator[str]:
    yield from (usual.name for usual in cmi_tables.USUAL_NAMES)
    yield from (heading.name for heading in catalogue())


def _short_title(heading: Heading) -> str:
    return re.sub(r'[\[\]"#]', "", heading.name)[:_TITLE_LENGTH].strip()


def _choose(heading: Heading, titles: list[str], wanted: str | None) -> str:
    key = squeeze(wanted or "")
    if titles == [""] and key in ("", squeeze(_short_title(heading))):
        return ""
    matches = [title for title in titles if key and squeeze(title).startswith(key)]
    if len(matches) == 1:
        return matches[0]
    name = f"SOA {heading.identity}"
    if titles == [""]:
        raise wrong_kind(
            f'{name} holds one table, {quoted(heading.name)}: write just "{name}", with no column'
        )
    choices = f"the years {titles[0]} to {titles[-1]}" if titles[0].isdigit() else listed(titles)
    raise wrong_kind(f'{name} holds a table for each of {choices}: name one, as in "{name} [{titles[-1]}]"')
