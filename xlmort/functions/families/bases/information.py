"""Information and help"""

import contextlib
from collections.abc import Callable
from typing import Annotated, Any

from xlmort.core.errors import XlmortError, listed, quoted, unknown
from xlmort.core.experience.crude_tables import CrudeTables
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.combined import Combined, Switched
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.projection import HORIZON, Projection
from xlmort.core.mortality.table import CLOSINGS, Table
from xlmort.core.names import squeeze, suggestion
from xlmort.core.version import VERSION
from xlmort.functions.arguments.common import basis_text
from xlmort.functions.arguments.ranges import holds_a_table
from xlmort.functions.arguments.record_tables import read_records
from xlmort.functions.handles.basis_description import DescribedBasis, summary
from xlmort.functions.handles.resolve import find_anything
from xlmort.functions.handles.stored.embedded import disclosed
from xlmort.functions.runtime.cells import Caller, Labelled, Value
from xlmort.functions.runtime.kinds import Each, Uninspected, text
from xlmort.functions.runtime.registry import SINGLE, functions, worksheet_function
from xlmort.functions.runtime.topics import functions_about
from xlmort.sources.described import USERS_OWN, Described, Facts, warning_facts
from xlmort.sources.formats.cell_text import Grid
from xlmort.sources.formats.files import looks_like_path
from xlmort.sources.grids.record_headings import Form
from xlmort.sources.grids.records import Records
from xlmort.sources.readers.experience_rows import EXPERIENCE
from xlmort.sources.readers.history_headings import HISTORIES, heads_histories
from xlmort.sources.readers.history_table import says_who_died
from xlmort.sources.readers.member_benefits import form_with, possible_tranches
from xlmort.sources.readers.member_headings import MEMBERS
from xlmort.sources.readers.member_table import warn_of_guessed_statuses
from xlmort.sources.warning import collecting


def _is_a_table(value: Any) -> bool:
    return hasattr(value, "columns") or isinstance(value, dict) or holds_a_table(value)


def _described(
    read_as: Callable[[Form], Records], form: Form, rows: str, file_facts: Facts
) -> Described[Any]:
    with collecting() as warned:
        records = read_as(form)
        if rows == "members":
            warn_of_guessed_statuses(records)
    meanings = tuple((f"Read as {field}", title) for field, title in records.titles.items())
    facts = records.reading + meanings + file_facts + warning_facts(warned)
    return Described(None, f"{len(records):,} {rows}", USERS_OWN, facts)


def _is_for_a_study(top_rows: Grid, read_as: Callable[[Form], Records]) -> bool:
    """A deferred member's date of leaving looks like a study's date of exit."""
    headings = next(filter(heads_histories, top_rows), None)
    if headings is None:
        return False
    could_be_members = MEMBERS.is_headed_by(headings) or possible_tranches(top_rows)
    if not (could_be_members and "date of leaving" in MEMBERS.fields_named_in(headings)):
        return True
    with collecting():
        return says_who_died(read_as(HISTORIES))


def _as_people(name: str, value: Value, caller: Caller) -> Described[Any] | None:
    """Tables of people have no handle, as they are never stored."""
    if isinstance(value, str) and not looks_like_path(value):
        return None
    try:
        people = read_records(name, value, caller)
        top_rows, read_as = people.opened({})
    except XlmortError:
        return None
    file_facts = people.source.facts if people.source else ()
    # Experience comes first, as with a column of amounts it has every heading that members need.
    with contextlib.suppress(XlmortError):
        return _described(read_as, EXPERIENCE, "rows of experience", file_facts)
    if _is_for_a_study(top_rows, read_as):
        return _described(read_as, HISTORIES, "records for a study", file_facts)
    try:
        return _described(read_as, MEMBERS, "members", file_facts)
    except XlmortError:
        if tranches := possible_tranches(top_rows):
            advice = ("Tranches", "These columns are valued only if PENSION_BENEFITS names each as a tranche")
            return _described(read_as, form_with(tranches), "members", (advice, *file_facts))
        if any(map(MEMBERS.is_headed_by, top_rows)):
            raise
        return None


def _read_anything(name: str, value: Value, caller: Caller) -> Described[Any]:
    return _as_people(name, value, caller) or find_anything(
        basis_text(name, value, caller, keep_on_disk=False)
    )


@worksheet_function('=MORT_INFO("PCMA00 + Medium Cohort","Status")', "reconstructed", returns="any")
def mort_info(
    handle: Annotated[
        Described[Any],
        Each(
            "Any handle; the name of a table, basis, projection or model; or a range or file of rates or "
            "members.",
            _read_anything,
            _is_a_table,
            hint="_Basis",
        ),
    ],
    item: Annotated[
        str | None,
        Each('One item, such as "Status" or "Summary". Default: all, with their names.', text, default=None),
    ],
) -> Any:
    """The source, range, status and assumptions of any handle or name, and how its input was read.

    For a basis, the item Summary is one sentence for a report: its table, adjustments, projection, dates and
    status.
    """
    facts = (
        ("Name", disclosed(handle.name, handle.status)),
        ("Status", handle.status),
        *handle.facts,
        *_range_of(handle.value),
        *((("Summary", summary(handle)),) if isinstance(handle, DescribedBasis) else ()),
    )
    if item is None:
        return Labelled(("Item", "Value"), facts)
    if squeeze(item) in ("warning", "warnings"):
        return ". ".join(handle.warnings) or "None"
    for label, value in facts:
        if squeeze(label) == squeeze(item):
            return value
    raise unknown(
        f"item {quoted(item)} is not known for this: use one of {listed(label for label, _ in facts)}"
    )


@worksheet_function(
    '=MORT_WHY(ANNUITY_DUE("PCMA00",65,5))', "interest is 5, which is 500%: type 5% or 0.05", returns="text"
)
def mort_why(
    cell: Annotated[
        Value, Uninspected("A cell that shows an error, or a formula that gives one.", hint="Any")
    ],
) -> str:
    """The reason for an error, with what to do about it. Empty text if there is no error."""
    if not isinstance(cell, XlmortError):
        return ""
    return (
        cell.reason
        or f"this {cell.code} does not come straight from an xlmort function: look at the cells that it uses"
    )


@worksheet_function(
    '=INDEX(MORT_HELP("MORT_QX"),1,2)', "MORT_QX(basis, age, [date], [options])", returns="table", mode=SINGLE
)
def mort_help(
    function: Annotated[
        str | None,
        Each(
            'A function\'s name, such as "ANNUITY_DUE", or a topic, such as "guarantee". '
            "Default: list them all.",
            text,
            default=None,
        ),
    ],
) -> Labelled:
    """Lists the functions, finds those on a topic, or explains one: its arguments, options and an example."""
    if function is None:
        return Labelled(("Function", "Gives"), [(each.syntax, each.summary) for each in functions().values()])
    found = {squeeze(name): each for name, each in functions().items()}.get(squeeze(function).strip("=()"))
    if found is None:
        if mentions := functions_about(function, functions().values()):
            listing = [(each.function.syntax, each.function.summary, each.where) for each in mentions]
            return Labelled(("Function", "Gives", "See"), listing)
        raise unknown(
            f"function {quoted(function)} is not known, and no help has those words: "
            f"{suggestion(function, functions(), 'see MORT_HELP()')}"
        )
    rows = [
        ("Gives", found.summary),
        *(
            ("Note", sentence.rstrip(".") + ".")
            for detail in found.details
            for sentence in detail.split(". ")
        ),
        *((each.name, each.kind.help) for each in found.parameters),
        *(
            (
                f"Option {each.name}" + "=" * bool(each.choices) + "|".join(each.choices),
                each.help_with_default,
            )
            for each in found.options
        ),
        ("Example", found.example.removeprefix("=")),
    ]
    return Labelled(("Function", found.syntax), rows)


@worksheet_function("=MORT_VERSION()", VERSION, returns="text")
def mort_version() -> str:
    """The version of xlmort that is calculating."""
    return VERSION


def _range_of(value: object) -> Facts:
    if isinstance(value, Projection):
        last_year = () if value.last_year >= HORIZON else (("Last year", float(value.last_year)),)
        return (
            ("Base year", float(value.base_year) if value.base_year else "before the first year given"),
            *last_year,
        )
    if not isinstance(value, Mortality):
        return ()
    base = value.base if isinstance(value, Basis) else value
    stops_short = _stops_short(base)
    facts: Facts = (
        ("Base date", str(value.base_date or "none")),
        ("First age", float(value.first_age)),
        ("Last age", float(value.last_age - stops_short)),
    )
    if value.law or isinstance(base, Combined):
        facts += (("Part years", "Follow the law" if value.law else "Deaths are uniform over each year"),)
    if isinstance(base, Combined):
        return (*facts, ("Select years", float(base.select_years)))
    if isinstance(value, Basis) and value.ending and isinstance(base, Table):
        return (
            *facts,
            ("Select years", float(base.select_years)),
            ("End of table", f"Changed: {value.ending.described(value.last_age)}"),
        )
    if isinstance(base, Table):
        return (*facts, ("Select years", float(base.select_years)), ("End of table", _ending(base)))
    if not isinstance(base, ModelMortality):
        return facts
    (first_age, top_age) = base.model.age_range
    (first_year, last_year_fitted) = base.model.year_range
    forecast = "Central but for the innovations given" if base.given else "Central"
    old_ages = f"{base.old_ages.extrapolation} extrapolation, {base.old_ages.improvement} improvement"
    return (
        *facts,
        ("Fitted to", f"Ages {first_age}-{top_age}, {first_year}-{last_year_fitted}"),
        ("Above the top age", "No rates" if stops_short else old_ages),
        (
            "Forecast",
            f"{forecast}, unless the option scenarios is given",
        ),
    )


def _stops_short(base: Mortality) -> bool:
    """Whether its rates run out before life ends."""
    if isinstance(base, Basis):
        return base.last_age + base.age_rating >= base.base.last_age and _stops_short(base.base)
    if isinstance(base, Switched):
        return _stops_short(base.parts[-1])
    if isinstance(base, Combined):
        return any(map(_stops_short, base.parts))
    if isinstance(base, Table | CrudeTables):
        return not base.is_closed
    return isinstance(base, ModelMortality) and not base.extends


def _ending(table: Table) -> str:
    if table.open_group and table.closing and table.open_group.age == table.last_given_age:
        return f"The source ends in the open group {table.last_given_age}+: {CLOSINGS[table.closing]}"
    if table.closing:
        return f"The source stops at {table.last_given_age}, and is closed: {CLOSINGS[table.closing]}"
    if table.is_closed:
        return f"q is 1 at {table.last_age}"
    return f"The source stops at {table.last_given_age}: values that need later ages are refused"
