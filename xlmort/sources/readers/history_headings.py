"""The columns that the records of an experience study can have, and the headings that stand for each."""

from collections.abc import Sequence

from xlmort.sources.formats.cell_text import Cell
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.record_headings import Field, Form, Holds
from xlmort.sources.readers.member_headings import FIELDS as MEMBER_FIELDS


def _date_of(events: str) -> str:
    return rf"({events})(date|dt)|date(of)?({events})"


_ENTRY = r"entry|entered|start(ed)?|join(ed|ing)?|exposurestart|observedfrom|from"
_ISSUE = (
    r"issued?|(pension|policy)?commence(ment|d)|inception|selection|retire(ment|d)"
    r"|(pension|policy)start(ed)?|purchase"
)
_EXIT = (
    r"exit(ed)?|end(ed)?|leaving|left|term(ination)?|(pension|policy)?(cessation|ceased)|withdrawal"
    r"|exposureend|observedto|to"
)

FIELDS = {
    # Named so that they are not taken for the member's own.
    "spouse date of birth": MEMBER_FIELDS["spouse date of birth"],
    "spouse pension": Field(Holds.MONEY, MEMBER_FIELDS["spouse pension"].words),
    "date of birth": MEMBER_FIELDS["date of birth"],
    "date of death": MEMBER_FIELDS["date of death"],
    "issue date": Field(Holds.DATES, _date_of(_ISSUE), alone=r"issued?|commencement|inception"),
    "entry date": Field(
        Holds.DATES, _date_of(_ENTRY), alone=rf"{_ENTRY}|doe|eintritt(sdatum)?|date(d)?entree"
    ),
    "exit date": Field(
        Holds.DATES, _date_of(_EXIT), alone=r"exit|end|left|to|dol|austritt(sdatum)?|date(de)?sortie"
    ),
    "died": Field(alone=r"(is|has)?(died|dead|deceased)|death(flag|indicator)?|event"),
    "status": Field(
        alone=r"(exit|final|member|policy|vital)?status(code)?|(exit|termination)(reason|type|cause|mode)"
        r"|(reason|cause|mode|type)(of|for)(exit|leaving|termination)|decrement|statut"
    ),
    "amount": Field(
        Holds.MONEY,
        MEMBER_FIELDS["pension"].words,
        alone=rf"{MEMBER_FIELDS['pension'].alone}|sum(assured|insured)|face(amount|value)",
    ),
    "count": MEMBER_FIELDS["count"],
    "sex": MEMBER_FIELDS["sex"],
    "id": Field(alone=rf"{MEMBER_FIELDS['id'].alone}|(life|person|client)(id|ref|number|no)|life"),
    "name": MEMBER_FIELDS["name"],
}
# Any other column is a factor that a study may or may not split by. Only a date could change the exposure.
HISTORIES = Form(
    FIELDS,
    needed=(("entry date", "issue date"),),
    summed="amount",
    may_matter=lambda title: says(title, Mark.DATE),
)


def heads_histories(row: Sequence[Cell]) -> bool:
    """A table of members to value may well have a date of joining, but it has no exits."""
    named = HISTORIES.fields_named_in(row)
    return HISTORIES.is_headed_by(row) and not named.isdisjoint(("exit date", "date of death"))
