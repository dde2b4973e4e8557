"""Builds a basis from its text, with its name, status and facts."""

import datetime as dt
from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache

from xlmort.core.errors import out_of_range, quoted, unknown, wrong_kind
from xlmort.core.experience.crude_tables import CrudeTables, crude_tables
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.given_innovations import Innovation, checked
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.combined import Combined
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.table import CLOSINGS, Table
from xlmort.core.mortality.table_endings import TableEnding
from xlmort.core.names import as_percent, nearest
from xlmort.core.valuation.batches import innovations_of
from xlmort.core.valuation.finance.interest import YieldCurve
from xlmort.functions.handles.basis_description import DescribedBasis
from xlmort.functions.handles.combination_builder import build_combination
from xlmort.functions.handles.lookup import named_or_stored, stored
from xlmort.functions.handles.named_projections import reads_as_a_projection
from xlmort.functions.handles.table_projections import projection_for
from xlmort.functions.handles.text.basis_text import BasisText, by_age_text, parse_basis
from xlmort.functions.handles.text.combination_text import is_combination, refuse_half_a_switch
from xlmort.functions.handles.text.derived_names import open_derived
from xlmort.functions.handles.text.named_laws import is_law, open_law
from xlmort.functions.handles.text.report_words import in_own_words
from xlmort.functions.handles.text.yearly_text import by_year_text, innovations_text
from xlmort.sources.described import Described, Facts, overall_status, warning_facts
from xlmort.sources.published import built_in_models
from xlmort.sources.published.published_tables import is_table_name, open_table
from xlmort.sources.storage import user_library


def basis_from(text: str) -> DescribedBasis:
    """Any handles in the text must be bare keys."""
    return remembered_basis(text, user_library.state())


@lru_cache(maxsize=256)
def remembered_basis(text: str, library_state: Hashable) -> DescribedBasis:
    """The library's state is part of the key, as an import changes what a name means."""
    return build_basis(parse_basis(text))


def build_basis(text: BasisText) -> DescribedBasis:
    text = in_own_words(text)
    if not is_combination(text.table):
        _refuse_a_sum_of_tables(text)
        return _adjusted(_base(text), text)
    combination = build_combination(text, build_basis)
    basis = _adjusted(combination.base, combination.remaining)
    if combination.shared_projection is None:
        return basis
    canonical = replace(basis.text, projection=combination.shared_projection)
    facts = (*basis.facts, ("Projection", combination.shared_projection))
    return replace(basis, name=canonical.written(), facts=facts, text=canonical)


def _adjusted(base: Described[Mortality], text: BasisText) -> DescribedBasis:
    projection = projection_for(base, text)
    own_date = base.value.base_date
    if projection and isinstance(base.value, CrudeTables):
        own_date = base.value.projected_from
    base_date = text.base_date or own_date
    if projection:
        _check_projection(text, base.name, base_date, projection)
    else:
        _check_unprojected(text, base.value)
    _check_one_off(text, base, base_date)
    canonical = replace(
        text,
        table=base.name,
        projection=projection.name if projection else None,
        base_date=None if base_date == own_date else base_date,
    )
    mortality = base.value
    if canonical != BasisText(base.name, close=text.close, innovations=text.innovations):
        has_ending = text.scenario or text.limiting_age
        mortality = Basis(
            base.value,
            base_date,
            projection=projection.value if projection else None,
            multiplier=text.multiplier,
            age_rating=text.age_rating,
            ending=TableEnding(text.scenario, text.limiting_age) if has_ending else None,
            natural_timing=text.natural_timing,
            multiplier_by_age=text.multiplier_by_age,
            extra=text.extra,
            multiplier_by_year=text.multiplier_by_year,
        )
    if text.innovations:
        canonical = replace(canonical, innovations=checked(text.innovations, innovations_of(mortality)))
        mortality = _given(mortality, canonical.innovations)
    return DescribedBasis(
        mortality,
        canonical.written(),
        overall_status([base.status, projection.status] if projection else [base.status]),
        _facts(replace(text, innovations=canonical.innovations), base, projection),
        text=canonical,
        table=base,
        projection=projection,
    )


def _given(mortality: Mortality, innovations: tuple[Innovation, ...]) -> Mortality:
    model = mortality.driver
    assert isinstance(model, ModelMortality)
    if model.given:
        raise wrong_kind("a part of the basis already has innovations: give them all to the whole")
    return mortality.following(replace(model, given=innovations))


def _check_one_off(text: BasisText, base: Described[Mortality], base_date: dt.date | None) -> None:
    if text.multiplier_by_year and base_date is None:
        raise wrong_kind(
            f"{quoted(base.name)} has no base date, which a multiplier by year needs: give MORT_BASIS the "
            "base_date to which its rates apply"
        )
    parts = base.value.parts if isinstance(base.value, Combined) else ()
    if any(part.one_off for part in parts) and (text.multiplier_by_year or base.value.one_off is None):
        raise wrong_kind(
            "the parts of the basis differ in their multipliers by year, or the whole has one too: give one "
            'to the whole, as in "(A until age 62 then B) times (120% in 2020)"'
        )


def _refuse_a_sum_of_tables(text: BasisText) -> None:
    """A plus sign leads to a projection, but "50% PCMA00 + 50% PCFA00" is a natural way to try a blend."""
    weight, _, other = (text.projection or "").partition("% ")
    if text.multiplier < 1 and other and is_table_name(other) and not reads_as_a_projection(other):
        blend = f"Blend({as_percent(text.multiplier)} {text.table}, {weight}% {other})"
        raise wrong_kind(
            f"{quoted(other)} is a table, not a projection: to blend them, write {quoted(blend, 120)}"
        )


def _base(text: BasisText) -> Described[Mortality]:
    """The table or model, before any adjustment."""
    found = named_or_stored(text.table) or stored(text.table)
    if found is None and is_law(text.table):
        return open_law(text.table, is_ended=text.limiting_age is not None)
    if found is None:
        return open_derived(text, build_basis) or _published_table(text)
    if isinstance(found.value, Experience):
        return _crude(found, text.close)
    if not isinstance(found.value, Mortality):
        raise wrong_kind(f"{quoted(found.name)} is not a table or a model: {_use_of(found.value)}")
    if text.close:
        raise wrong_kind(
            f"{quoted(found.name)} is already made: give close in the MORT_TABLE that reads its range"
        )
    return found


def _crude(data: Described[Experience], close: str | None) -> Described[Mortality]:
    tables = crude_tables(data.value, close)
    unclosed = "Any ages from 100, or an open group, are pooled, and keep the rate that gives e = 1/m"
    facts = (
        ("Table", f"{data.name}, the crude rates of each year"),
        ("Rates", "q = m / (1 + m/2), with no graduation"),
        ("End of table", f"Closed: {CLOSINGS[close]}" if close else unclosed),
    )
    return Described(tables, data.name, data.status, (*facts, *data.facts))


def _published_table(text: BasisText) -> Described[Mortality]:
    refuse_half_a_switch(text.table)
    if reads_as_a_projection(text.table):
        # What follows a plus sign was taken for the table's projection, and the advice must not lose it.
        whole = "+".join(filter(None, (text.table, text.projection)))
        raise wrong_kind(f'{quoted(text.table)} is a projection: add it to a table, as in "PCMA00 + {whole}"')
    if match := nearest(text.table, built_in_models.SPELLINGS.values(), 0.7):
        raise unknown(f'model {quoted(text.table)} is not known: did you mean "{match}"?')
    return open_table(text.table, close=text.close)


def _use_of(value: object) -> str:
    if isinstance(value, YieldCurve):
        return "give it as the interest"
    return "add it to a table with MORT_BASIS"


def _check_projection(
    text: BasisText, table: str, base_date: dt.date | None, projection: Described[Projection]
) -> None:
    if base_date is None:
        raise wrong_kind(
            f"{quoted(table)} has no base date, which a projection needs: give MORT_BASIS the "
            "base_date to which its rates apply"
        )
    first_year = projection.value.first_year
    last_year = projection.value.last_year
    if not first_year <= base_date.year <= last_year:
        where = (
            f"before the projection's first year, {first_year}"
            if base_date.year < first_year
            else f"after the projection's last year, {last_year}"
        )
        raise out_of_range(
            f"the base date {base_date} is {where}: use a projection that covers it. "
            "Moving base_date would also serve, but changes the years of improvement"
        )
    if text.natural_timing and projection.value.natural_month is None:
        raise wrong_kind(
            f"{quoted(projection.name)} has no one natural timing: use Library timing, or load it with the "
            "option natural_timing"
        )


def _check_unprojected(text: BasisText, base: Mortality) -> None:
    if text.base_date not in (None, base.base_date) and base.changes_with_time:
        raise wrong_kind(
            "a fitted model has its own calendar: leave out base_date, and give a date when valuing"
        )
    if text.scenario or text.natural_timing:
        raise wrong_kind("oldest_ages and natural timing act on a projection: add one, or leave them out")


def _facts(text: BasisText, base: Described[Mortality], projection: Described[Projection] | None) -> Facts:
    facts = list(base.facts)
    if text.multiplier != 1:
        facts.append(("Multiplier", as_percent(text.multiplier)))
    if text.age_rating:
        facts.append(("Age rating", float(text.age_rating)))
    if text.multiplier_by_age:
        facts.append(("Multiplier by age", by_age_text(text.multiplier_by_age)))
    if text.multiplier_by_year:
        facts.append(("Multiplier by year", by_year_text(text.multiplier_by_year)))
    if text.innovations:
        facts.append(("Innovations given", innovations_text(text.innovations)))
    if text.extra:
        facts.append(("Extra", text.extra))
    if projection:
        facts += _moved_base_date(base.value.base_date, text.base_date)
        facts += [("Projection", projection.name), *projection.facts]
    if text.close and isinstance(base.value, Table) and base.value.closing is None:
        facts += warning_facts([f"close has no effect, as {base.name} ends in a q of 1: leave it out"])
    return tuple(facts)


def _moved_base_date(own: dt.date | None, given: dt.date | None) -> Facts:
    """The CMI's guide moves base dates on purpose, but a user may have meant the date of a valuation."""
    if own is None or given is None or own == given:
        return ()
    years = (given - own).days / 365.25
    effect = f"{'drops' if years > 0 else 'adds'} {abs(years):.1f} years of improvement"
    advice = "To value at another date, leave the base date alone and give the argument date"
    return (
        ("Base date moved", f"The rates of {own} are taken for those of {given}, which {effect}. {advice}"),
    )
