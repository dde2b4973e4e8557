"""Which column of a table of people holds what. A heading that could change a value is never passed over."""

import difflib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.names import squeeze
from xlmort.sources.formats.cell_text import Cell, shown
from xlmort.sources.grids.heading_meaning import Meaning, Vocabulary, multiple_in, read_heading
from xlmort.sources.grids.headings import Headings
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import Phrases, run_together, split_at_remark
from xlmort.sources.grids.words import without_accents, words_in
from xlmort.sources.warning import warn

_LIKE_A_MISSPELLING = 0.84

# Remarks in a heading's brackets that leave its meaning alone. Outside them, "pension number" is no pension.
_HARMLESS_REMARKS = set("x exact last nearest birthday dd mm yy yyyy d y n yes no number rate".split())
IDENTIFIERS = ("id", "name")
_ROW_NUMBERS = Phrases({"row numbers": r"|unnamed0|index|row"})
# It ends the name of a field's `alone` words in the vocabulary.
_ALONE = " (alone)"


class Holds(Enum):
    """What a field's cells are, which settles the units that its heading may state."""

    LABELS = auto()
    DATES = auto()
    YEARS = auto()
    MONEY = auto()  # a year
    SHARES = auto()
    COUNTS = auto()
    TIME_LIVED = auto()  # in any unit of time, which the reader converts


@dataclass(frozen=True)
class Field:
    """The patterns are matched as those of `Phrases` are."""

    holds: Holds = Holds.LABELS
    # Words that suggest this field, even among others. To ignore such a column would be to guess.
    words: str = ""
    # Words that stand for it only as the whole heading, as "type" does for a status.
    alone: str = ""
    # The field that is meant if the heading has a per cent sign.
    in_per_cent: str | None = None
    # Cells that give it away, whatever their column's heading.
    telltale: str = ""
    # For a field that cannot be used, what to do instead.
    advice: str = ""
    # A field whose presence means that this one can be left unused.
    instead_of: str | None = None


@dataclass(frozen=True, eq=False)
class Form:
    """What a kind of table holds. Of several fields that one heading names, the first counts."""

    fields: Mapping[str, Field]
    needed: Sequence[Sequence[str]]  # the fields, or alternatives, that must be there
    summed: str  # the field under which a total may stand
    harmless: str = ""
    # Whether a heading that is no field's has been used all the same, to choose the rows.
    is_used: Callable[[str], bool] = lambda title: False
    # Fields that the user has named, by their whole heading's words run together. They come before any other.
    named: Mapping[str, str] | None = None
    # The headings of further columns to read, whatever they hold. Each must be there.
    kept: Sequence[str] = ()
    # Whether a column that is no field's, and has this heading, could change a result.
    may_matter: Callable[[str], bool] = lambda title: True

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        words = {name: field.words for name, field in self.fields.items() if field.words}
        alone = {name + _ALONE: field.alone for name, field in self.fields.items() if field.alone}
        return Vocabulary(words | alone, harmless=self.harmless)

    def read(self, heading: Cell) -> Meaning:
        """Its quantity is the name of a field."""
        if self.named and (own := self.named.get(run_together(shown(heading)))):
            return Meaning(own)
        meaning = read_heading(heading, self._vocabulary)
        main_part, remark = split_at_remark(heading)
        main = read_heading(main_part, self._vocabulary)
        if main.quantity is None or (main.quantity.endswith(_ALONE) and _says_more(main)):
            is_named = meaning.quantity and not (meaning.quantity.endswith(_ALONE) or main.leftover)
            return meaning if is_named else replace(meaning, quantity=None)
        name = main.quantity.removesuffix(_ALONE)
        if self.fields[name].holds is Holds.LABELS:
            is_other = main.quantity.endswith(_ALONE) and main != Meaning(main.quantity)
            return replace(main, quantity=None if is_other else name)
        if meaning.per == 100:
            name = self.fields[name].in_per_cent or name
        # Where the brackets change the quantity, as in "Age (at retirement)", all their words are in doubt.
        leftover = meaning.leftover if meaning.quantity == main.quantity else words_in(remark)
        in_brackets = [
            word for word in leftover if word not in main.leftover and word not in _HARMLESS_REMARKS
        ]
        return replace(meaning, quantity=name, leftover=(*main.leftover, *in_brackets))

    def fields_named_in(self, row: Sequence[Cell]) -> set[str]:
        """Sentences and the details of a person name none."""
        meanings = (self.read(cell) for cell in row if isinstance(cell, str))
        return {meaning.quantity for meaning in meanings if meaning.quantity and len(meaning.leftover) < 2}

    def is_headed_by(self, row: Sequence[Cell]) -> bool:
        named = self.fields_named_in(row)
        return all(named.intersection(names) for names in self.needed)

    def is_supplied(self, name: str, present: Collection[str]) -> bool:
        """Whether a field, or an alternative to it, is among those present."""
        alternatives = next((names for names in self.needed if name in names), (name,))
        return any(each in present for each in alternatives)


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    meaning: Meaning


def is_left_out(heading: str) -> bool:
    """Whether the user has asked for a column or a note to be passed over."""
    return heading.startswith("#")


def kept_as(heading: str) -> str:
    """The name under which one of a form's `kept` columns is found."""
    return f"column {squeeze(without_accents(heading))}"


def columns_of(
    headings: Headings, form: Form, sample: Callable[[int], Iterable[Cell]], main_row: Sequence[str] = ()
) -> dict[str, Column]:
    """By field. `sample` gives some of a column's cells. `main_row` is one of several rows of headings."""
    used: dict[str, Column] = {}
    others: list[Column] = []
    kept = {kept_as(heading): heading for heading in form.kept}
    for index, title in enumerate(headings.titles):
        own = main_row[index] if main_row else title
        if is_left_out(own) or is_left_out(title):
            continue
        column = Column(index, title, _meaning(form, title, own))
        name = column.meaning.quantity
        key = next((key for key in map(kept_as, (title, own)) if key in kept), None)
        if key and used.setdefault(key, column) is not column:
            raise wrong_kind(f"two columns are headed {quoted(kept[key])}: rename one")
        if name is None or _doubt(column.meaning, form.fields[name]):
            others += [] if key else [column]
        elif name not in used:
            used[name] = column
        elif name not in IDENTIFIERS:
            raise wrong_kind(
                f"the columns {headings.title(used[name].index)} and {headings.title(index)} could both be "
                f"the {name}: rename one"
            )
    others = [column for column in others if not form.is_used(column.title)]
    for column in others:
        _check_ignorable(column, form, used)
    _check_complete(headings, form, used, sample)
    for heading in (heading for key, heading in kept.items() if key not in used):
        found = listed(filter(None, headings.titles))
        raise wrong_kind(f"the table has no column headed {quoted(heading)} to split by: it has {found}")
    unused = [
        headings.title(each.index)
        for each in others
        if form.may_matter(each.title) and _could_matter(each.title, sample(each.index))
    ]
    if unused:
        warn(
            f"Columns left unused: {listed(unused, 8)}. The result makes no allowance for them: if that is "
            "right, put # before each heading"
        )
    return used


def check_units(notes: Iterable[str]) -> None:
    for note in notes:
        if (multiple_in(note) != 1 or says(note, Mark.NOT_A_YEARS_AMOUNT)) and not is_left_out(note):
            raise wrong_kind(
                f"the note {quoted(note)} suggests that the figures are not whole amounts a year: convert "
                "them if need be, and remove it"
            )


def _meaning(form: Form, title: str, own: str) -> Meaning:
    """An upper row may complete a heading, as "Spouse" does, or give its unit, or be a mere caption."""
    whole = form.read(title)
    lower = form.read(own)
    if lower.quantity is None or (whole.quantity and not whole.leftover):
        return whole
    if form.fields[lower.quantity].holds is Holds.LABELS:
        return lower
    remarks = form.read(own + split_at_remark(title.replace(own, ""))[1]).leftover
    return replace(whole, quantity=lower.quantity, leftover=remarks, years=lower.years, sex=lower.sex)


def _says_more(meaning: Meaning) -> bool:
    return bool(meaning.leftover or meaning.years or meaning.time_count)


def _doubt(meaning: Meaning, field: Field) -> str | None:
    """Why a column with this heading cannot be used as the field, if it cannot."""
    holds = field.holds
    if field.advice:
        return field.advice
    if meaning.is_money and holds in (Holds.COUNTS, Holds.TIME_LIVED):
        return "it is an amount, not a count"
    is_a_length = holds is Holds.TIME_LIVED and not meaning.is_frequency
    is_yearly = meaning.time_unit == "years" and (
        holds is Holds.YEARS or (meaning.is_frequency and holds is not Holds.DATES)
    )
    if (
        (meaning.time_unit and not (is_a_length or is_yearly))
        or (meaning.is_money and holds is not Holds.MONEY)
        or (meaning.per and (meaning.per != 100 or holds is not Holds.SHARES))
        or meaning.multiple != 1
    ):
        return "its unit is not the one wanted"
    # Deaths and exposures are those of a group, so its sex or its year may be named.
    names_a_group = (meaning.sex or meaning.years) and holds not in (Holds.COUNTS, Holds.TIME_LIVED)
    return "it has other words too" if meaning.leftover or meaning.time_count or names_a_group else None


def _check_ignorable(column: Column, form: Form, used: Collection[str]) -> None:
    """Refuses an unused column that seems to be the only source of some field."""
    words = " ".join(words_in(column.title))
    name = column.meaning.quantity
    if name and column.meaning.leftover and says(column.title, Mark.PERSONAL) and not _is_needed(form, name):
        return
    usable = [each for each, field in form.fields.items() if not field.advice]
    misspelt = difflib.get_close_matches(words, usable, 1, _LIKE_A_MISSPELLING)
    likely = name or next(iter(misspelt), None)
    if likely is None:
        return
    field = form.fields[likely]
    if form.is_supplied(field.instead_of or likely, used):
        return
    if field.advice:
        problem = f"seems to matter, but cannot be used: {field.advice}, and"
    else:
        doubt = (
            f"may not mean the {name}, as {_doubt(column.meaning, field)}"
            if name
            else "is not known, but seems to matter"
        )
        problem = f'{doubt}: convert it if need be and head it "{likely}", or'
    raise wrong_kind(f"the heading {quoted(column.title)} {problem} put # before it to leave it out")


def _is_needed(form: Form, name: str) -> bool:
    return any(name in names for names in form.needed)


def _check_complete(
    headings: Headings, form: Form, used: Collection[str], sample: Callable[[int], Iterable[Cell]]
) -> None:
    for names in form.needed:
        if not form.is_supplied(names[0], used):
            found = listed(filter(None, headings.titles), 8) or "none"
            raise wrong_kind(
                f"the table has no column headed {' or '.join(names)}: add it. Its headings are {found}"
            )
    telltales = {
        name: Phrases({name: field.telltale}) for name, field in form.fields.items() if field.telltale
    }
    for name in telltales.keys() - used:
        for index, title in enumerate(headings.titles):
            texts = {cell for cell in sample(index) if isinstance(cell, str)}
            if not is_left_out(title) and any(map(telltales[name].of_heading, texts)):
                raise wrong_kind(
                    f'{headings.title(index)} seems to hold the {name}: head it "{name}", or put # before '
                    "its heading to leave it out"
                )


def _could_matter(title: str, cells: Iterable[Cell]) -> bool:
    values = [cell for cell in cells if cell is not None and cell == cell]
    if not values or says(title, Mark.PERSONAL):
        return False
    numbers = sorted(cell for cell in values if isinstance(cell, float))
    counts_rows = numbers[:1] in ([0], [1]) and set(np.diff(numbers)) <= {1}
    return not (counts_rows and _ROW_NUMBERS.of_label(title))
