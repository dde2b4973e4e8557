"""Finds the rows of ages in a table, and the columns that stand beside them."""

from dataclasses import replace
from itertools import islice, pairwise, starmap

from xlmort.core.errors import quoted, wrong_kind
from xlmort.sources.formats.cell_text import (
    Band,
    Cell,
    Grid,
    age_in,
    band_in,
    first_age_in,
    shown,
)
from xlmort.sources.grids.headings import Headings
from xlmort.sources.grids.labelled_rows import (
    HEADING_ROWS,
    Body,
    find_body,
    first_filled,
    is_blank,
    text_of,
    transposed,
)
from xlmort.sources.grids.long_tables import check_one_table
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.quantities import DURATION, heads, heads_ages, heads_years, meaning_of
from xlmort.sources.grids.side_by_side import one_of_several

_MOST_DURATIONS = 100
# How far below its heading the first age may be.
_ROWS_TO_THE_FIRST_AGE = 9


def find_ages(grid: Grid, first_age: int | None, column: str | None, sex: str | None) -> tuple[Body, int]:
    """The body, and its column of ages. Of tables side by side, the one that `column` and `sex` pick."""
    runs_across = _runs_across(grid)
    titles = [text_of(row) for row in grid[:HEADING_ROWS] if runs_across and is_blank(row[2:])]
    grid = transposed(grid) if runs_across else grid
    if first_age is None:
        body, age_column = _headed(grid, column, sex) or _unheaded(grid)
    else:
        body = _counted_from(grid, first_age)
        age_column = 0
    check_ages_are_years(body.headings.own[age_column])
    return replace(body, runs_across=runs_across, notes="\n".join([body.notes, *titles])), age_column


def check_ages_are_years(heading: str) -> None:
    unit = meaning_of(heading).time_unit
    if heads_ages(heading) and unit not in (None, "years"):
        raise wrong_kind(f"the ages under {quoted(heading)} are in {unit}: give them in whole years")


def value_columns(body: Body, age_column: int) -> list[int]:
    def holds_values(index: int) -> bool:
        heading = body.headings.own[index]
        if index == age_column or not body.holds_numbers(index):
            return False
        if heads_ages(heading) or _heads_attained_ages(heading):
            return False
        if any(isinstance(cell, float) and cell % 1 for cell in body.column(index)):
            return True
        if heads_years(heading):
            return False
        # To the left of the ages, whole numbers are row numbers or codes, unless their heading says what.
        is_named = body.headings.meaning(index).quantity is not None
        return is_named or (index > age_column and not body.counts_rows(index))

    columns = list(filter(holds_values, range(body.width)))
    beside = age_column + 1
    if columns or beside == body.width:
        return columns
    body.numbers(beside)  # It says which cell is not a number, if one is not.
    return [beside] if body.counts_rows(beside) else []


def is_by_age_at_selection(body: Body, age_column: int, column: int) -> bool:
    """Whether a column's rates belong to later ages than those beside them."""
    headings = body.headings.own
    has_other_attained_ages = any(
        _heads_attained_ages(heading) and body.column(index) != body.column(age_column)
        for index, heading in enumerate(headings)
    )
    names_a_duration = says(headings[column], Mark.ULTIMATE) or any(map(str.isdecimal, headings[column]))
    is_a_later_duration = says(headings[age_column], Mark.SELECT) and names_a_duration
    return has_other_attained_ages or is_a_later_duration or says(headings[column], Mark.LATER_AGE)


def with_durations_across(body: Body, age_column: int) -> Body | None:
    """For a select table with a row for each age and duration: its ages, then a column for each duration."""
    column = next((index for index, text in enumerate(body.headings.own) if _heads_durations(text)), None)
    others = [index for index in value_columns(body, age_column) if index != column]
    if column is None or len(others) != 1:
        return None
    check_one_table(body, {"age": age_column, "at duration": column})
    places = {duration: place for place, duration in enumerate(dict.fromkeys(body.column(column)), 1)}
    if len(places) > _MOST_DURATIONS:
        raise wrong_kind(f"the table has over {_MOST_DURATIONS} durations: check its column of durations")
    rows: dict[Cell, list[Cell]] = {}
    for row in body.rows:
        age = row[age_column]
        place = places[row[column]]
        cells = rows.setdefault(age, [age, *[None] * len(places)])
        if cells[place] is not None:
            raise wrong_kind(f"age {shown(age)} appears more than once at one duration: give it once")
        cells[place] = row[others[0]]
    titles = ["Age", *(f"Duration {shown(duration) or 'ultimate'}" for duration in places)]
    numbers = body.row_numbers[: len(rows)]
    return replace(body, headings=Headings(titles, titles), rows=list(rows.values()), row_numbers=numbers)


def _heads_durations(heading: str) -> bool:
    """A heading such as "Duration 1" stands over the rates at one duration."""
    return heads(heading, DURATION) and not meaning_of(heading).leftover


def _heads_attained_ages(heading: str) -> bool:
    """As "Attained age" and "x+2" do."""
    if says(heading, Mark.LATER_AGE) and not says(heading, Mark.SELECT):
        return heads_ages(heading.partition("+")[0]) and not meaning_of(heading).sex
    return heads_ages(heading) and says(heading, Mark.ATTAINED)


def _runs_across(grid: Grid) -> bool:
    """Whether the ages are a row: it counts up or down further than any column does."""

    def longest_count(lines: Grid) -> int:
        return max(sum(starmap(_adjoin, pairwise(map(band_in, line)))) for line in lines)

    if len(grid) == 1:
        return len(grid[0]) > 2
    top = [row[:HEADING_ROWS] for row in first_filled(grid, HEADING_ROWS) or grid[:1]]
    return longest_count(top) > max(longest_count(transposed(top)), 1) and not any(
        first_age_in(cell) is not None and heads_ages(above)
        for upper, row in pairwise(top)
        for above, cell in zip(upper, row, strict=True)
    )


def _adjoin(one: Band | None, other: Band | None) -> bool:
    if one is None or other is None:
        return False
    return one.first_age + one.width == other.first_age or other.first_age + other.width == one.first_age


def _counted_from(grid: Grid, first_age: int) -> Body:
    """With a column of ages added on the left."""
    if any(heads_ages(cell) for row in grid[:HEADING_ROWS] for cell in row):
        raise wrong_kind("the table has its own column of ages: leave out the option first_age")
    holding = [number for number, row in enumerate(grid) if any(isinstance(cell, float) for cell in row)]
    if not holding:
        raise wrong_kind("the table holds no numbers: point at the column of death rates")
    # A blank first row is a missing rate, not a margin: skipping it would shift every age.
    titles = [number for number in range(holding[0]) if not is_blank(grid[number])]
    start = titles[-1] + 1 if titles else 0
    with_ages: Grid = [
        [float(first_age + number - start) if start <= number <= holding[-1] else None, *row]
        for number, row in enumerate(grid)
    ]
    body = find_body(with_ages, 0, age_in, None)
    return replace(body, headings=replace(body.headings, added_columns=1))


def _headed(grid: Grid, column: str | None, sex: str | None) -> tuple[Body, int] | None:
    for number, row in enumerate(grid[:HEADING_ROWS]):
        first_rows = {
            index: first
            for index, cell in enumerate(row)
            if heads_ages(cell) and (first := _first_age_below(grid, number, index))
        }
        # A column of attained ages may stand beside the ages at selection.
        age_columns = [
            index
            for index in first_rows
            if index == min(first_rows) or not says(shown(row[index]), Mark.ATTAINED)
        ]
        if len(age_columns) == 1:
            return find_body(grid, age_columns[0], first_age_in, number), age_columns[0]
        if age_columns:
            return one_of_several(grid, number, min(first_rows.values()), age_columns, column, sex)
    return None


def _first_age_below(grid: Grid, heading_row: int, column: int) -> int | None:
    filled = (number for number in range(heading_row + 1, len(grid)) if not is_blank(grid[number]))
    nearest = islice(filled, _ROWS_TO_THE_FIRST_AGE)
    return next((number for number in nearest if first_age_in(grid[number][column]) is not None), None)


def _unheaded(grid: Grid) -> tuple[Body, int]:
    def holds_ages(cells: list[Cell]) -> bool:
        labels = [cell for cell in cells if isinstance(cell, float) or band_in(cell)]
        return 2 * sum(first_age_in(cell) is not None for cell in labels) > len(labels)

    index = next((index for index, cells in enumerate(transposed(grid)) if holds_ages(cells)), None)
    if index is None:
        raise wrong_kind(
            "no column holds whole ages: put the ages beside the rates, or give the option first_age"
        )
    body = find_body(grid, index, first_age_in, None)
    if not body.counts_rows(index):
        return body, index
    following = body.column(index + 1) if index + 2 < body.width else []
    ages = sorted(age for cell in following if (age := age_in(cell)) is not None)
    if ages and ages == list(range(ages[0], ages[0] + len(following))):
        return body, index + 1
    if not body.headings.own[index] and any(body.headings.own):
        raise wrong_kind(
            'the unheaded first column could be ages or row numbers: head it "age", or give the option '
            "first_age"
        )
    return body, index
