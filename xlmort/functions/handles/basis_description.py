"""A basis with the pieces that it was made from, and one sentence on it for a report."""

import calendar
import datetime as dt
from dataclasses import dataclass, replace

from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.table import CLOSINGS, Table
from xlmort.core.names import as_decimal, as_percent
from xlmort.functions.handles.text.basis_text import BasisText, by_age_text
from xlmort.functions.handles.text.combination_text import BlendText, SwitchText
from xlmort.functions.handles.text.named_laws import LAW_FACT
from xlmort.functions.handles.text.yearly_text import by_year_text, innovations_text
from xlmort.functions.runtime.cells import MAX_TEXT
from xlmort.sources.described import EXACT, RECONSTRUCTED, SIMULATED, Described
from xlmort.sources.published.published_tables import ALREADY_PROJECTED

_STATUS_WORDS = {
    RECONSTRUCTED: "reconstructed by xlmort, not the publisher's own figures",
    SIMULATED: "from simulated data",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class DescribedBasis(Described[Mortality]):
    text: BasisText  # with every name in its usual spelling
    table: Described[Mortality]
    projection: Described[Projection] | None


@dataclass(frozen=True, eq=False, kw_only=True)
class DescribedCombination(Described[Mortality]):
    form: SwitchText | BlendText
    parts: list[DescribedBasis]


def summary(basis: DescribedBasis) -> str:
    """The fullest sentence that a cell can hold. Each gives every adjustment, and the status."""
    sentences = (
        f"Mortality is {_Words(is_full=True).basis(basis).removesuffix('.')}.",
        f"Mortality is {_Words(is_full=False).basis(basis)} (status: {_status(basis)}).",
        f"Mortality is {_Words(is_full=False).basis(basis)} ({basis.status}).",
    )
    # The status comes first here, as the end may be cut off.
    by_name = f'Mortality (status: {basis.status}) is on the basis "{basis.name}".'
    return next((sentence for sentence in sentences if len(sentence) <= MAX_TEXT), by_name)


@dataclass(frozen=True)
class _Words:
    is_full: bool  # whether each table and projection comes with its own status and notes
    is_projected_later: bool = False

    def basis(self, basis: DescribedBasis, with_timing: bool = True) -> str:
        """In the order of the calculation."""
        text = basis.text
        table = (replace(self, is_projected_later=True) if basis.projection else self)._table(basis.table)
        if isinstance(basis.table, DescribedCombination) and text.multiplier != 1:
            table = f"[{table}]"
        phrases = [table if text.multiplier == 1 else f"{as_percent(text.multiplier)} of {table}"]
        if text.age_rating:
            years = abs(text.age_rating)
            direction = "up" if text.age_rating > 0 else "down"
            phrases.append(f"rated {direction} {as_decimal(years)} year{'' if years == 1 else 's'}")
        if text.multiplier_by_age:
            phrases.append(f"multiplied by age ({by_age_text(text.multiplier_by_age)})")
        if with_timing and (timing := self._timing(basis)):
            phrases.append(timing)
        if text.natural_timing:
            phrases.append("with natural timing")
        if text.scenario:
            phrases.append(f"with the CMI Library's scenario {text.scenario} at the oldest ages")
        if text.innovations:
            phrases.append(
                f"given innovations, in standard deviations ({innovations_text(text.innovations)})"
            )
        if text.multiplier_by_year:
            phrases.append(f"multiplied by year ({by_year_text(text.multiplier_by_year)})")
        if text.extra:
            phrases.append(f"plus {as_decimal(text.extra)} on every q")
        if text.limiting_age:
            phrases.append(f"with life ending at age {text.limiting_age}")
        return ", ".join(phrases)

    def _table(self, table: Described[Mortality]) -> str:
        if isinstance(table, DescribedCombination):
            return self._combination(table)
        return f"{table.name} ({'; '.join(_notes(table))})" if self.is_full else table.name

    def _combination(self, table: DescribedCombination) -> str:
        timings = {self._timing(part) for part in table.parts}
        # An extra is added after the projection, so the words for the two must stay in that order.
        has_extra = any(part.text.extra for part in table.parts)
        shared_timing = timings.pop() if len(timings) == 1 and not has_extra else None
        words = []
        for part in table.parts:
            own = self.basis(part, with_timing=shared_timing is None)
            is_bare = own == self._table(part.table) and not isinstance(part.table, DescribedCombination)
            words.append(own if is_bare else f"[{own}]")
        form = table.form
        if isinstance(form, SwitchText):
            later = zip(form.ages, words[1:], strict=True)
            whole = words[0] + "".join(f" until age {age} and then {each}" for age, each in later)
        else:
            weighted = zip(form.weights, words, strict=True)
            shares = " and ".join(f"{as_percent(weight)} {each}" for weight, each in weighted)
            how = "by death rates" if form.pivot is None else f"by survivors from age {form.pivot}"
            whole = f"{shares}, blended {how}"
        if shared_timing is None:
            return whole
        return f"{whole}, {'each ' if len(words) > 1 else ''}{shared_timing}"

    def _timing(self, basis: DescribedBasis) -> str | None:
        """The dates, and how the rates change with time."""
        table = basis.table
        own_date = table.value.base_date
        base_date = basis.value.base_date
        date = _day(base_date) if base_date else ""
        if own_date and own_date != base_date:
            date += f" (moved from {_day(own_date)})"
        if basis.projection:
            has_status = self.is_full and basis.projection.status != EXACT
            status = f" ({_status(basis.projection)})" if has_status else ""
            return f"projected from {date} by {basis.projection.name}{status}"
        if isinstance(table, DescribedCombination):
            return f"as at {date}" if own_date != base_date else None
        if ALREADY_PROJECTED in dict(table.facts):
            return None
        if isinstance(table.value, ModelMortality):
            return f"on its central forecast from {date}"
        if table.value.changes_with_time:
            return "with its own rates for each year"
        if self.is_projected_later:
            return None
        return f"as at {date} and unprojected" if date else "unprojected"


def _notes(table: Described[Mortality]) -> list[str]:
    facts = {label: str(value) for label, value in table.facts}
    notes = [_status(table)]
    title = facts.get("Table", "").removeprefix(f"{table.name}, ")
    if title not in table.name:
        notes.append(title)
    if LAW_FACT in facts:
        notes.append(facts[LAW_FACT])
    if ALREADY_PROJECTED in facts:
        meaning = facts[ALREADY_PROJECTED]
        if "Projection" in facts:
            notes.append(f"projected by {facts['Projection']}")
        notes.append(meaning[0].lower() + meaning[1:])
    if isinstance(table.value, Table) and table.value.closing:
        notes.append(f"after age {table.value.last_given_age}, {CLOSINGS[table.value.closing]}")
    if isinstance(table.value, ModelMortality):
        ages = "{}-{}".format(*table.value.model.age_range)
        years = "{}-{}".format(*table.value.model.year_range)
        notes.append(f"a model of ages {ages} in {years}")
    return notes


def _status(described: Described[object]) -> str:
    return _STATUS_WORDS.get(described.status, described.status)


def _day(date: dt.date) -> str:
    return f"{date.day} {calendar.month_name[date.month]} {date.year}"
