"""A user's projection, from factors, improvements or death rates by age and year."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import ROUNDING, FloatArray, read_only
from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.mortality.conversions import q_from_force, q_from_m
from xlmort.core.mortality.dates import FIRST_YEAR
from xlmort.core.mortality.mortality import FEW_LIVES_FROM
from xlmort.core.mortality.periods import Period, between_middles, through_each_year
from xlmort.core.mortality.projection import AGES, HORIZON, Projection, from_improvements
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_text import Grid, age_in, first_age_in
from xlmort.sources.formats.soa_export_layout import is_export, without_metadata
from xlmort.sources.grids import quantities
from xlmort.sources.grids.age_rows import find_ages, value_columns
from xlmort.sources.grids.heading_meaning import quantities_in
from xlmort.sources.grids.labelled_rows import check_consecutive, text_of
from xlmort.sources.grids.long_tables import no_such_year
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.scales import Scale, scale_of
from xlmort.sources.grids.sexes import rows_of_sex
from xlmort.sources.grids.surface_grid import Layout, Surface, find_long_table, is_wide, read_wide, surface_of
from xlmort.sources.warning import warn

# Each year multiplies mortality by 1 - improvement, by 1 + change, or by exp(-trend).
KINDS = ("factors", "improvements", "rates", "changes", "trends")
EXTENSIONS = ("none", "ages", "years", "both")

_YEARLY_KINDS = ("improvements", "changes", "trends")
_KIND_OF = {
    quantities.FACTOR: "factors",
    quantities.IMPROVEMENT: "improvements",
    quantities.TREND: "trends",
    quantities.DEATH_PROBABILITY: "rates",
    quantities.CENTRAL_RATE: "rates",
    quantities.DEATH_RATE: "rates",
}
_NO_PROJECTION = (quantities.SURVIVAL, quantities.SURVIVORS, quantities.EXPECTATION, quantities.FORCE)
# No real factor is this large, so a grid of them is in per cent.
_LARGEST_FACTOR = 5
_LARGEST_IMPROVEMENT = 0.5
_LARGEST_CENTRAL_RATE = 20
_LARGEST_INITIAL_RATE = 0.2
_BY_YEAR_OF_BIRTH = Phrases({"cohort": r"(cohort(mortalityrates|qx)|years?ofbirth).*"})
# A scale by age alone has a factor of 1 in the same year as a level rate has.
_BASE_YEAR_OF_A_SCALE = 1992
_AT_THE_MIDDLE = "Each rate is for the middle of its period, with steady improvement in between"


@dataclass(frozen=True, eq=False)
class ProjectionInput:
    first_age: int
    first_year: int
    values: FloatArray  # age x year, with NaN where none was given
    ends_open: bool  # whether the last age is a group such as 110+
    kind: str
    per: float
    is_central: bool = False  # rates of m, not of q
    runs_on: bool = False  # the last year stands for all later ones
    by_age_alone: bool = False  # the one column stands for every year
    reading: Facts = ()


def read_projection(
    grid: Grid,
    column: str | None = None,
    sex: str | None = None,
    kind: str | None = None,
    per: float | None = None,
    year: Period | None = None,
) -> ProjectionInput:
    grid = rows_of_sex(without_metadata(grid) if is_export(grid) else grid, sex)
    if any(_BY_YEAR_OF_BIRTH.of_label(cell) for row in grid[:10] for cell in row):
        raise wrong_kind("the figures are by year of birth, not calendar year: use the sheet of period rates")
    table = find_long_table(grid)
    by_age_alone = table is None and not is_wide(grid)
    if table:
        headings = table.body.headings
        chosen = headings.choose(
            headings.of_sex(table.value_columns, sex), column, preferred=_preferred(kind)
        )
        layout = table.layout(chosen, allow_gaps=True, year=year)
    elif by_age_alone and year:
        raise no_such_year(year, ())
    elif by_age_alone:
        layout = _by_age_alone(grid, column, sex, kind)
    else:
        layout = read_wide(grid, allow_gaps=True, year=year)
    if np.isnan(layout.surface.values).all():
        raise wrong_kind("the projection holds no figures: include them in the range")
    kind = kind or _evident_kind(layout)
    is_central = kind == "rates" and _is_central(layout)
    scale = _scale(layout, kind, per, is_central)
    first_year, values = _by_single_years(layout.surface, kind)
    treatment = "Each figure is for every year of its period" if kind in _YEARLY_KINDS else _AT_THE_MIDDLE
    given = ProjectionInput(
        layout.surface.first_age,
        first_year,
        values,
        layout.surface.ends_open,
        kind,
        scale.per,
        is_central=is_central,
        runs_on=layout.runs_on and kind in _YEARLY_KINDS,
        by_age_alone=by_age_alone,
        reading=layout.body.reading(layout.labels + layout.columns, scale.origin)
        + (("Periods", treatment),) * layout.surface.is_pooled,
    )
    if kind == "improvements":
        _check_convention(layout, by_age_alone)
    return given


def _by_single_years(surface: Surface, kind: str) -> tuple[int, FloatArray]:
    if kind == "rates" and surface.is_pooled:
        return between_middles(surface.periods, surface.values)
    if kind == "factors" and surface.is_pooled:
        widest = max(surface.periods, key=lambda period: period.width)
        raise wrong_kind(
            f"a factor for the period {widest} could be at its start, middle or end: label each factor with "
            "its one year, or give yearly improvements"
        )
    return through_each_year(surface.periods, surface.values)


def _preferred(kind: str | None) -> list[str]:
    if kind in _YEARLY_KINDS:
        return [quantities.IMPROVEMENT, quantities.TREND]
    return [quantities.FACTOR if kind == "factors" else quantities.DEATH_PROBABILITY]


def _by_age_alone(grid: Grid, column: str | None, sex: str | None, kind: str | None) -> Layout:
    """A scale such as Scale AA, with one yearly improvement for each age."""
    named = quantities_in(" ".join(map(text_of, grid[:10])), quantities.MORTALITY)
    if kind not in _YEARLY_KINDS and (kind or not named & {quantities.IMPROVEMENT, quantities.TREND}):
        raise wrong_kind(
            "no ages and years were found: give a grid with ages down the side and years along the top, or "
            "columns headed age and year; or for a scale by age alone, the option kind=improvements"
        )
    body, age_column = find_ages(grid, None, column, sex)
    body = body.with_indicator([age_column])
    columns = body.headings.of_sex(value_columns(body, age_column), sex)
    chosen = body.headings.choose(columns, column, preferred=_preferred("improvements"))
    if column is None and body.headings.meaning(chosen).quantity in ("q", "m", *_NO_PROJECTION):
        raise wrong_kind(f"{body.headings.title(chosen)} is no scale of improvements: give the option column")
    labels = body.column(age_column)
    ages = [first_age_in(label) or 0 for label in labels]
    check_consecutive("age", ages, allow_gaps=True)
    year = Period(_BASE_YEAR_OF_A_SCALE + 1, _BASE_YEAR_OF_A_SCALE + 1)
    surface, bands = surface_of(
        np.array(ages), [year], np.array([0]), body.numbers(chosen), labels, allow_gaps=False
    )
    return Layout(surface, body, [age_column], [chosen], bands)


def _named(layout: Layout) -> set[str]:
    """The quantity that heads the figures, or else those that the titles name."""
    if layout.heading.quantity in _KIND_OF.keys() - {quantities.DEATH_RATE}:
        return {str(layout.heading.quantity)}
    titles = f"{layout.body.headings.titles[layout.columns[0]]}\n{layout.body.notes}"
    return quantities_in(titles, quantities.MORTALITY)


def _is_central(layout: Layout) -> bool:
    return quantities.CENTRAL_RATE in _named(layout)


def _check_convention(layout: Layout, by_age_alone: bool) -> None:
    """Some publishers' yearly figures have the other sign, or belong in an exponent."""
    values = layout.surface.values[~np.isnan(layout.surface.values)]
    if by_age_alone and (values <= 0).all() and (values < 0).sum() > 1:
        raise wrong_kind(
            "the improvements are negative, so mortality would rise for ever: if a negative figure is a "
            "fall, as in Australia's tables, give the option kind=changes"
        )
    if len(values) >= 20 and (values < 0).mean() > 0.9:
        warn("Nearly all the improvements are negative: if a negative figure is a fall, give kind=changes")
    if layout.heading.quantity == quantities.TREND:
        warn(
            "A trend F is read here as a fall of F a year, but most tables mean a factor of exp(-F): give "
            'kind=trends, or head the column "improvement"'
        )


def _scale(layout: Layout, kind: str, given: float | None, is_central: bool) -> Scale:
    if kind == "factors":
        per = given or _evident_scale(layout.surface)
        return Scale(per, f"Per {per:g}" if per > 1 else None)
    largest_rate = _LARGEST_CENTRAL_RATE if is_central else 1
    limit = largest_rate if kind == "rates" else _LARGEST_IMPROVEMENT
    return scale_of(layout.body, layout.columns, given, bool(np.nanmax(abs(layout.surface.values)) > limit))


def _evident_kind(layout: Layout) -> str:
    """Without a title, only factors are recognised: others, misread as factors, would still give numbers."""
    if layout.heading.quantity in _NO_PROJECTION:
        raise wrong_kind(
            f"the figures are headed as {layout.heading.quantity}: give factors, improvements or death "
            "rates, or the option kind"
        )
    values = layout.surface.values / _evident_scale(layout.surface)
    if _base_column(values) is not None:
        return "factors"
    named = _named(layout)
    titled = {_KIND_OF[quantity] for quantity in named & _KIND_OF.keys()}
    if layout.heading.quantity != quantities.TREND:
        # In a title, a trend may be anything.
        titled.discard("trends")
    if says(f"{layout.body.headings.titles[layout.columns[0]]} {layout.body.notes}", Mark.FACTOR):
        titled.add("factors")
    earliest = _earliest(values)
    if (earliest > 0.25).all() and (earliest <= 1).all() and np.nanmin(values) < earliest.max():
        if "factors" in titled or not (titled or named.intersection(_NO_PROJECTION)):
            return "factors"
    elif titled == {"improvements", "rates"}:
        # Titles of rates often name the improvements assumed, and improvements are sometimes negative.
        if np.nanmin(values) <= 0:
            return "improvements"
        if quantities.DEATH_PROBABILITY in named:
            return "rates"
    elif len(titled) == 1 and titled != {"factors"}:
        return titled.pop()
    raise wrong_kind(
        "the figures are not clearly reduction factors: give the option kind=factors, kind=improvements "
        "or kind=rates"
    )


def _evident_scale(surface: Surface) -> float:
    for scale in (1.0, 100.0):
        if _base_column(surface.values / scale) is not None:
            return scale
    return 100.0 if np.median(_earliest(surface.values)) > _LARGEST_FACTOR else 1.0


def _base_column(values: FloatArray) -> int | None:
    """The first in which every factor is 1."""
    is_base = ((values == 1) | np.isnan(values)).all(axis=0) & (values == 1).any(axis=0)
    return int(np.argmax(is_base)) if is_base.any() else None


def _earliest(values: FloatArray) -> FloatArray:
    return np.array([row[~np.isnan(row)][0] for row in values if not np.isnan(row).all()])


def read_initial_rates(grid: Grid) -> FloatArray:
    """Rows of age, age-period rate and cohort rate, in order of age."""
    body, age_column = find_ages(grid, None, None, None)
    headings = body.headings.own
    indices = [
        index
        for index in range(body.width)
        if index != age_column and body.holds_numbers(index) and not body.counts_rows(index)
    ]
    indices.sort(key=lambda index: says(headings[index], Mark.BIRTH))
    second = headings[indices[1]] if len(indices) == 2 else ""
    if second and not says(second, Mark.BIRTH):
        raise wrong_kind(
            f'initial has a column {quoted(second)}: give one of rates, and head any second one "cohort"'
        )

    def rates_in(index: int) -> FloatArray:
        # Rates of 0.2 and 0.1 under a per cent sign are in per cent.
        figures = body.numbers(index)
        return figures / scale_of(body, [index], None, bool((abs(figures) >= 0.1).any())).per

    columns = list(map(rates_in, indices))
    ages = [age for cell in body.column(age_column) if (age := age_in(cell)) is not None]
    if len(ages) < len(body.rows):
        raise wrong_kind(
            "initial has bands of ages: give single ages, between which the rates are interpolated"
        )
    check_consecutive("age", ages, allow_gaps=True)
    if len(columns) not in (1, 2) or not (abs(np.array(columns)) <= _LARGEST_INITIAL_RATE).all():
        raise wrong_kind(
            "initial needs ages, then one or two full columns of rates such as 0.015: check the range"
        )
    return np.column_stack([ages, *columns, np.zeros(len(ages))])[np.argsort(ages), :3]


def build_projection(source: ProjectionInput, extend: str) -> Projection:
    given = _unscaled(source)
    _check_values(source, given)
    rows = AGES - source.first_age
    values = given[np.clip(rows, 0, len(given) - 1)]
    if extend not in ("ages", "both"):
        values[(rows < 0) | ((rows >= len(given)) & (not source.ends_open))] = np.nan
    runs_on = extend in ("years", "both") or source.runs_on or source.by_age_alone
    later_years = HORIZON + 1 - source.first_year - values.shape[1] if runs_on else 0

    if source.kind in _YEARLY_KINDS:
        base_year = source.first_year - 1
        first_year = FIRST_YEAR - 2 if source.by_age_alone else base_year
        improvements = np.pad(values, ((0, 0), (base_year - first_year, later_years)), mode="edge")
        return from_improvements(first_year, improvements, base_year)
    if later_years and values.shape[1] > 1:
        last = values[:, -1:]
        yearly = np.clip(last / values[:, -2:-1], 1 - _LARGEST_IMPROVEMENT, 1 + _LARGEST_IMPROVEMENT)
        values = np.hstack([values, last * yearly ** np.arange(1, later_years + 1)])
    base_column = 0 if source.kind == "rates" else _base_column(given)
    return Projection(
        source.first_year,
        read_only(values),
        base_year=None if base_column is None else source.first_year + base_column,
        absolute=source.kind == "factors",
    )


def _unscaled(source: ProjectionInput) -> FloatArray:
    """As factors, improvements or q."""
    given = source.values / source.per
    if source.kind == "changes":
        return -given
    if source.kind == "trends":
        # A trend is to an improvement as a force is to q. The clip keeps an absurd figure finite.
        return q_from_force(np.clip(given, -1, 1))
    if source.is_central:
        # A negative rate keeps its sign, to be refused with its age.
        given = np.sign(given) * q_from_m(abs(given))
    if source.kind == "rates":
        # A crude rate of nothing, or of over 1 among the last few lives, says nothing of improvement.
        is_old = source.first_age + np.arange(len(given))[:, None] >= FEW_LIVES_FROM
        given[abs(given - 1) < ROUNDING] = 1.0
        given[(given == 0) | ((given > 1) & is_old & source.is_central)] = np.nan
    return given


def _check_values(source: ProjectionInput, values: FloatArray) -> None:
    kind = source.kind
    if kind in _YEARLY_KINDS:
        is_wrong = abs(values) > _LARGEST_IMPROVEMENT
        fix = "write 1.5% as 0.015, or give the option per=100"
    else:
        # Before its base year, or where mortality worsens for centuries, a factor can be large.
        largest_factor = _LARGEST_FACTOR * 20 if _base_column(values) is None else 10**9
        largest = 1 if kind == "rates" else largest_factor
        is_wrong = (values < 1e-30) | (values > largest)
        fix = f"{kind} lie above 0 and up to {largest}; see the option per"
    for row, column in np.argwhere(is_wrong)[:1]:
        raise out_of_range(
            f"the projection holds {source.values[row, column]:g} at age {source.first_age + row} in "
            f"{source.first_year + column}: {fix}"
        )
