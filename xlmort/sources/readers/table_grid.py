"""A user's mortality table, read from a grid."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from xlmort.core.arrays import ROUNDING, FloatArray, IntArray
from xlmort.core.errors import XlmortError, wrong_kind
from xlmort.core.mortality.conversions import q_from_m
from xlmort.core.mortality.mortality import FEW_LIVES_FROM, MAX_AGE
from xlmort.core.mortality.periods import Period
from xlmort.core.mortality.table import (
    OpenGroup,
    Table,
    by_attained_age,
    make_table,
    rates_from_survivors,
    yearly_q,
)
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_text import (
    Cell,
    Grid,
    band_in,
    first_age_in,
    is_open_age,
    is_up_to_age,
    shown,
)
from xlmort.sources.grids import quantities
from xlmort.sources.grids.age_rows import (
    find_ages,
    is_by_age_at_selection,
    value_columns,
    with_durations_across,
)
from xlmort.sources.grids.labelled_rows import Body, check_consecutive
from xlmort.sources.grids.long_tables import check_one_table, of_year
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import split_into_words
from xlmort.sources.grids.scales import Scale, scale_of
from xlmort.sources.grids.sexes import rows_of_sex
from xlmort.sources.readers.table_kinds import KINDS, check_span, kind_of
from xlmort.sources.warning import warn

BANDS = ("yearly", "whole")

# Below it, rates per 1,000 can all be under 1.
_RATES_EXCEED_ONE_PER_MILLE = 50
# Where life truly ends within the year, the expectation is about a half.
_LONGEST_FINAL_EXPECTATION = 0.75
_MANY_STILL_ALIVE = 0.05


@dataclass(frozen=True)
class TableChoices:
    column: str | None = None
    first_age: int | None = None
    kind: str | None = None
    select: str | None = None
    per: float | None = None
    sex: str | None = None
    year: Period | None = None
    bands: str | None = None


@dataclass(frozen=True, eq=False)
class TableInput:
    """The figures as given, before any arithmetic."""

    first_age: int
    values: FloatArray  # age x column
    kind: str
    per: float = 1.0
    select: str | None = None
    # For each age, the years that its row covers, where any is more than one.
    spans: FloatArray | None = None
    open_group: OpenGroup | None = None
    reading: Facts = ()


def read_table(grid: Grid, choices: TableChoices) -> TableInput:
    body, age_column = find_ages(
        rows_of_sex(grid, choices.sex), choices.first_age, choices.column, choices.sex
    )
    columns = body.headings.of_sex(value_columns(body, age_column), choices.sex)
    body, columns = of_year(body, age_column, columns, choices.year)
    if by_duration := with_durations_across(body, age_column):
        body = by_duration
        age_column = 0
        columns = value_columns(body, age_column)
    check_one_table(body, {"age": age_column})
    body = body.with_indicator([age_column])
    columns = _chosen_columns(body, [index for index in columns if body.holds_numbers(index)], choices)
    if choices.select is None and is_by_age_at_selection(body, age_column, columns[0]):
        raise wrong_kind(
            "the rows are by age at selection: give the option select=issue, and leave out column"
        )
    order = np.argsort([first_age_in(label) or 0 for label in body.column(age_column)])
    values = np.column_stack([body.numbers(index) for index in columns])[order]
    labels = [body.rows[place][age_column] for place in order]
    holds_survivors = (choices.kind or body.headings.meaning(columns[0]).quantity) == quantities.SURVIVORS
    starts, widths = _bands(labels, choices.bands, holds_survivors)

    kind = choices.kind or "q"
    if choices.kind is None and choices.select is None:
        kind = kind_of(body, columns[0], starts, values[:, 0], is_chosen=choices.column is not None)
        check_span(body, columns[0], 1 if choices.bands == "yearly" else int(widths.max()))
    is_for_whole_bands = _is_for_whole_bands(labels, widths, kind, choices.bands)
    scale = _scale(body, columns, values, kind, choices.per, starts[-1])
    open_group = None
    if choices.select is None:
        _blank_what_is_no_rate(values[:, 0], starts, kind, scale.per)
        last_row = _LastRow(body, body.rows[order[-1]], age_column, columns[0])
        open_group = _open_group(last_row, kind, values[-1, 0] / scale.per, scale.per, is_for_whole_bands)

    by_age = np.repeat(values, widths, axis=0)
    if kind == "l":
        # An l(x) belongs to its band's first age alone.
        by_age[~np.isin(starts[0] + np.arange(len(by_age)), starts)] = np.nan
    return TableInput(
        first_age=int(starts[0]),
        values=by_age,
        kind=kind,
        per=scale.per,
        select=choices.select,
        spans=np.repeat(widths, widths).astype(float) if is_for_whole_bands else None,
        open_group=open_group,
        reading=body.reading([age_column, *columns], scale.origin),
    )


def build_table(given: TableInput, base_date: dt.date | None, close: str | None) -> Table:
    values = by_attained_age(given.values) if given.select == "issue" else given.values
    known = np.flatnonzero(~np.isnan(values[:, -1]))
    if not len(known):
        raise wrong_kind("the table's column of ultimate rates is blank: point at the column of death rates")
    if given.kind != "q" and given.select:
        raise wrong_kind("a select table must hold q: convert it, or leave out the option kind")
    first_age = given.first_age + int(known[0])
    ultimate = values[known[0] : known[-1] + 1, -1]
    gap = _first_gap(ultimate, given.kind, given.per)
    if gap is not None and not (given.kind == "l" and given.spans is not None):
        raise wrong_kind(f"the rate at age {first_age + gap} is blank: give every age a rate")
    if given.kind == "l":
        rates = rates_from_survivors(first_age, ultimate)
        table = make_table(first_age, rates, base_date, close, given.open_group)
    else:
        table = make_table(given.first_age, _as_q(given, values), base_date, close, given.open_group)
    if close is None and table.closing == "next" and table.share_outliving_the_rates > _MANY_STILL_ALIVE:
        warn(
            f"The table stops at {table.last_given_age} with {table.share_outliving_the_rates:.0%} of its "
            "older lives still alive, and all die in the next year: give MORT_TABLE the option "
            "close=gompertz, or close=next if that is meant"
        )
    return table


def _as_q(given: TableInput, values: FloatArray) -> FloatArray:
    rates = values / given.per
    rates[(rates > 1) & (rates < 1 + ROUNDING)] = 1.0
    if given.kind == "p":
        rates = 1 - rates
    if given.kind == "m":
        # A negative rate keeps its sign, to be refused with its age.
        rates = np.sign(rates) * q_from_m(abs(rates))
        # A crude central rate over 2 leaves nobody alive.
        oldest = rates[max(FEW_LIVES_FROM - given.first_age, 0) :]
        oldest[oldest > 1] = 1.0
    if given.spans is not None:
        rates = np.where(rates <= 1, yearly_q(np.minimum(rates, 1), given.spans[:, None]), rates)
    return rates


def _first_gap(values: FloatArray, kind: str, per: float) -> int | None:
    """The first blank that lies between figures, and before the end of life."""
    known = np.flatnonzero(~np.isnan(values))
    ends = np.flatnonzero(values == (0 if kind in ("l", "p") else per))
    if not len(known):
        return None
    last = ends[0] if len(ends) else known[-1]
    gaps = known[0] + np.flatnonzero(np.isnan(values[known[0] : last]))
    return int(gaps[0]) if len(gaps) else None


def _blank_what_is_no_rate(values: FloatArray, ages: IntArray, kind: str, per: float) -> None:
    if kind == "l":
        # A generation's table has zeros at the ages before its first.
        values[: np.argmax(values > 0)] = np.nan
    gap = _first_gap(values, kind, per)
    if gap is None:
        return
    if ages[gap] <= FEW_LIVES_FROM:
        raise wrong_kind(f"the rate at age {ages[gap]} is blank: give every age a rate")
    # Crude rates have gaps where nobody was alive.
    values[gap:] = np.nan
    warn(f"The rate at age {ages[gap]} is blank, so later ages are left out: fill it in to use them")


def _bands(labels: list[Cell], bands: str | None, holds_survivors: bool) -> tuple[IntArray, IntArray]:
    """Each row's first age and number of ages, for labels in order of age."""
    starts, widths = np.array([band_in(label) for label in labels]).T
    steps = np.diff(starts)
    if len(steps) > 1 and steps.all() and (widths[:-1] == steps + 1).all():
        # In 0-1, 1-2, 2-3 each ends where the next begins.
        widths = np.maximum(widths - 1, 1)
    elif len(steps) and steps.all() and (widths == 1).all():
        if bands is None and len(steps) > 2 and set(steps[2:]) == {5}:
            if not holds_survivors:
                raise _ask_for_bands(f"{starts[2]} to {starts[3] - 1}")
            # An l(x) means the same however far apart the ages are.
            bands = "whole"
        if bands is not None:
            # In an abridged table, the last probability covers as many years as the one before it.
            is_like_the_rest = bands == "whole" and not is_open_age(labels[-1])
            last_width = min(steps[-1], MAX_AGE - starts[-1]) if is_like_the_rest else 1
            widths = np.append(steps, max(last_width, 1))
    ages = (range(start, start + width) for start, width in zip(starts, widths, strict=True))
    check_consecutive("age", chain.from_iterable(ages))
    return starts, widths


def _is_for_whole_bands(labels: list[Cell], widths: IntArray, kind: str, bands: str | None) -> bool:
    """Whether each figure is for the whole of a band of ages. A central rate is always yearly."""
    if kind == "l":
        return bool((widths > 1).any())
    banded = [
        label for label, width in zip(labels, widths, strict=True) if width > 1 and not is_up_to_age(label)
    ]
    if not banded or kind == "m":
        return False
    if bands is None:
        raise _ask_for_bands(shown(banded[0]))
    return bands == "whole"


def _ask_for_bands(example: str) -> XlmortError:
    return wrong_kind(
        f"the ages are bands, such as {example}: give the option bands=yearly if each rate is for one year, "
        "or bands=whole if it is for the whole band"
    )


def _scale(
    body: Body, columns: list[int], values: FloatArray, kind: str, given: float | None, last_age: int
) -> Scale:
    largest = values[~np.isnan(values)].max(initial=0)
    # Beside l(x), "per 100,000" describes the births.
    has_survivors = any(
        body.headings.meaning(index).quantity in (quantities.SURVIVORS, quantities.YEARS_LIVED)
        for index in range(body.width)
    )
    if kind == "l" or (largest <= 1 and has_survivors):
        return Scale(given or 1.0)
    return scale_of(body, columns, given, largest > 1, last_age < _RATES_EXCEED_ONE_PER_MILLE)


@dataclass(frozen=True)
class _LastRow:
    body: Body
    cells: list[Cell]
    age_column: int
    column: int

    def beside(self, quantity: str) -> float | None:
        """A figure above 0 for the same lives as the chosen column, if there is no doubt which it is."""
        meanings = {
            index: self.body.headings.meaning(index) for index in value_columns(self.body, self.age_column)
        }
        chosen = meanings[self.column]
        alike = {
            index: meaning.quantity
            for index, meaning in meanings.items()
            if (meaning.sex, meaning.years) == (chosen.sex, chosen.years)
        }
        held = list(alike.values())
        if held.count(chosen.quantity) != 1 or held.count(quantity) != 1:
            return None
        cell = self.cells[list(alike)[held.index(quantity)]]
        return cell if isinstance(cell, float) and cell > 0 else None


def _open_group(
    row: _LastRow, kind: str, last_value: float, per: float, is_abridged: bool
) -> OpenGroup | None:
    """The last row is an open group if its label says so, or if its q of 1 cannot be for one year."""
    label = row.cells[row.age_column]
    expectation = row.beside(quantities.EXPECTATION)
    all_die = (kind, last_value) in (("q", 1), ("p", 0))
    live_on = is_abridged or (expectation or 0) > _LONGEST_FINAL_EXPECTATION
    if not (is_open_age(label) or (all_die and live_on)):
        return None
    age = first_age_in(label) or 0
    if kind == "m":
        return OpenGroup(age, float(last_value)) if last_value > 0 else None
    if expectation:
        return OpenGroup(age, 1 / expectation)
    # A column of m could be on another scale than the one that was read.
    central_rate = row.beside(quantities.CENTRAL_RATE) if per == 1 else None
    return OpenGroup(age, central_rate if central_rate and central_rate < 2 else None)


def _chosen_columns(body: Body, columns: list[int], choices: TableChoices) -> list[int]:
    if choices.select is None:
        option = "column (or select, for a select table)"
        preferred = [choices.kind, *KINDS] if choices.kind else list(KINDS)
        return [body.headings.choose(columns, choices.column, option, preferred)]
    if len(columns) < 2 or choices.column is not None:
        raise wrong_kind(
            "a select table has a column for each select year and then the ultimate: give them all"
        )
    headings = [body.headings.own[index] for index in columns]
    durations = dict(zip(map(_duration, headings), columns, strict=True))
    if len(durations) == len(columns):
        return [durations[duration] for duration in sorted(durations)]
    if any(headings) and len(set(headings)) < len(columns):
        raise wrong_kind(
            "several select tables stand side by side: give the option sex, or the range of just one"
        )
    return columns


def _duration(heading: str) -> float:
    """From a heading such as "Duration 1", "q[x]+1" or "Ultimate". It serves only to order the columns."""
    numbers = [float(word) for word in split_into_words(heading) if word.isdecimal()]
    is_ultimate = says(heading, Mark.ULTIMATE)
    if says(heading, Mark.SELECT) and not is_ultimate:
        return numbers[-1] if numbers else -1.0
    is_plain_q = quantities.meaning_of(heading).quantity == quantities.DEATH_PROBABILITY and says(
        heading, Mark.LATER_AGE
    )
    return math.inf if is_ultimate or is_plain_q or not numbers else numbers[-1]
