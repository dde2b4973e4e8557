"""Deaths and exposures, from two grids or one long table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.mortality.mortality import FEW_LIVES_FROM
from xlmort.core.mortality.periods import Period
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_text import Cell, Grid, shown
from xlmort.sources.grids import quantities
from xlmort.sources.grids.heading_meaning import IN_A_YEAR, Meaning
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.quantities import meaning_of
from xlmort.sources.grids.sexes import rows_of_sex
from xlmort.sources.grids.surface_grid import Layout, LongTable, Surface, find_long_table, read_wide
from xlmort.sources.grids.words import sex_in_title
from xlmort.sources.warning import warn

# At the oldest ages, one death on a month of exposure gives a central rate of 12.
_MOST_THAT_A_RATE_IS = 13
# No lives of these ages die at so low a rate, so the exposure must be in days or months.
_OLD_FROM = 65
_LEAST_OLD_AGE_RATE = 0.0005
_QUANTITIES = {
    "deaths": (quantities.DEATH_COUNT, quantities.TABLE_DEATHS),
    # Here Ex is an exposure, and not an expectation of life.
    "exposures": (quantities.EXPOSURE, quantities.EXPECTATION),
}
_HMD_COUNTRY = re.compile(r"([^,\n]+),.* (Deaths \(period|Exposure to risk|Population size)")
_ON_1_JANUARY = "Population size"
# MORT_EXPOSURE's result has these beside its figures by lives, and marks initial exposure in a column.
BY_AMOUNT = ("Exposure by amount", "Deaths by amount")
METHOD_HEADING = "Method"
_TITLE_LINES = 30
_MULTIPLES = {1000.0: "thousands", 1e6: "millions"}


@dataclass(frozen=True)
class DataChoices:
    sex: str | None = None
    exposure: str | None = None
    age: str | None = None
    column: str | None = None
    exposure_column: str | None = None
    year: Period | None = None


@dataclass(frozen=True, eq=False)
class _Figures:
    """Deaths as counts, or exposures in years."""

    layout: Layout
    surface: Surface
    conversion: str | None  # for MORT_INFO
    is_money: bool

    @property
    def stop_age(self) -> int:
        return self.surface.first_age + len(self.surface.values)


def read_experience(deaths: Grid, exposures: Grid | None, choices: DataChoices) -> tuple[Experience, Facts]:
    """The ages and years that both hold. An open age group is kept only if both have the same one."""
    together = exposures is None
    died = _read(deaths, "deaths", choices, choices.column, together)
    exposed = _read(exposures or deaths, "exposures", choices, choices.exposure_column, together)
    both = (died, exposed)
    _check_titles(died.layout, exposed.layout)
    _check_amounts(died, exposed)
    for each in both:
        _check_not_age_next(each.layout)

    first_age = max(each.surface.first_age for each in both)
    ends_open = died.surface.ends_open and exposed.surface.ends_open and died.stop_age == exposed.stop_age
    stop_age = min(each.stop_age - each.surface.ends_open for each in both) + ends_open
    periods = _periods_in_common(died.surface, exposed.surface)
    if stop_age <= first_age or not periods:
        raise wrong_kind(
            "deaths and exposures have no age and year in common: check that they belong together"
        )

    def bands_of(figures: _Figures) -> dict[int, int]:
        bands = sorted(figures.layout.bands.items())
        return {start: width for start, width in bands if start + width > first_age and start < stop_age}

    bands = bands_of(died)
    if bands != bands_of(exposed):
        raise wrong_kind("deaths and exposures have different age bands: give both the same ones")
    starts = np.array(list(bands))
    widths = np.array(list(bands.values()), dtype=float)

    def in_common(name: str, surface: Surface) -> FloatArray:
        first = surface.periods.index(periods[0])
        years = slice(first, first + len(periods))
        values = surface.values[starts - surface.first_age, years]
        for row, column in np.argwhere(values < 0)[:1]:
            raise out_of_range(
                f"{name} is {values[row, column]:g} at age {starts[row]} in {periods[column]}: it cannot "
                "be negative"
            )
        return read_only(values)

    body = exposed.layout.body
    titles = body.headings.titles
    methods = body.column(titles.index(METHOD_HEADING)) if METHOD_HEADING in titles else []
    exposure_kind, age_definition = stated_conventions(
        titles[exposed.layout.columns[0]],
        titles[exposed.layout.labels[0]],
        methods,
        choices.exposure,
        choices.age,
    )
    year_widths = np.array([period.width for period in periods], dtype=float)
    data = Experience(
        first_age,
        periods[0].first_year,
        in_common("deaths", died.surface),
        in_common("exposures", exposed.surface),
        exposure_kind,
        age_definition,
        ends_open,
        widths if (widths > 1).any() else None,
        year_widths=year_widths if (year_widths > 1).any() else None,
    )
    _check(data)
    headed = exposed.layout.heading.quantity
    check_exposure_is_pooled(titles[exposed.layout.columns[0]] if headed else body.notes, periods)
    if _ON_1_JANUARY in exposed.layout.body.notes:
        warn("The exposures are populations on 1 January, not mid-year: use the HMD's Exposures file to fit")
    return data, _reading(died, exposed)


def is_sheet_of(name: str, sheet: str) -> bool:
    """Whether a sheet's name says that it holds the "deaths", or the "exposures"."""
    meaning = meaning_of(sheet)
    # A sheet of expectations of life holds no exposures, though one called Ex may.
    return meaning.quantity in _QUANTITIES[name] and not (
        meaning.quantity == quantities.EXPECTATION and len(sheet) > 3
    )


def check_exposure_is_pooled(heading: str, periods: Iterable[Period]) -> None:
    """A period's deaths against one year's population would give rates several times too high."""
    pooled = next((period for period in periods if period.width > 1), None)
    if pooled and says(heading, Mark.POPULATION):
        warn(
            f"The population for {pooled} is read as the sum over its {pooled.width} years: if it is one "
            f'year\'s or the average, multiply it by {pooled.width}, and in either case head it "exposure"'
        )


def check_exposure_is_in_years(ages: FloatArray, deaths: FloatArray, exposures: FloatArray) -> None:
    """Warns where the old die far too seldom, and the exposure is enough to tell."""
    is_old = (ages >= _OLD_FROM) & ~np.isnan(deaths + exposures)
    fewest_deaths = _LEAST_OLD_AGE_RATE * exposures[is_old].sum()
    if 0 < deaths[is_old].sum() < fewest_deaths and fewest_deaths > 5:
        warn(
            f"Under 1 in {1 / _LEAST_OLD_AGE_RATE:,.0f} of those over {_OLD_FROM} die each year: if the "
            'exposure is in days or months, say so in its heading, as in "exposure (days)"'
        )


def stated_conventions(
    exposure_heading: str, age_heading: str, methods: Sequence[Cell], exposure: str | None, age: str | None
) -> tuple[str, str]:
    """The kind of exposure and the definition of age: as the user gives them, or else as the table says."""
    is_initial = [says(shown(method), Mark.INITIAL) for method in set(methods)]
    if any(is_initial) and not all(is_initial):
        raise wrong_kind("the column Method says that only some exposure is initial: give all on one method")
    return (
        exposure or ("initial" if any(is_initial) or says(exposure_heading, Mark.INITIAL) else "central"),
        age or ("nearest" if says(age_heading, Mark.NEAREST_BIRTHDAY) else "last"),
    )


def _periods_in_common(deaths: Surface, exposures: Surface) -> list[Period]:
    common = sorted(set(deaths.periods) & set(exposures.periods))
    for one, other in product(*(sorted(set(each.periods) - set(common)) for each in (deaths, exposures))):
        if one.overlaps(other):
            raise wrong_kind(
                f"the deaths are for {one} and the exposures for {other}: add both up over the same periods"
            )
    return common


def _check_titles(deaths: Layout, exposures: Layout) -> None:
    def population(layout: Layout) -> tuple[str | None, str | None]:
        country = _HMD_COUNTRY.match(layout.body.notes)
        return sex_in_title(layout.body.notes), country and country[1]

    for first, second in zip(population(deaths), population(exposures), strict=True):
        if first and second and first != second:
            raise wrong_kind(
                f"the deaths are titled {quoted(first)} and the exposures {quoted(second)}: give a matching "
                "pair"
            )


def _check_not_age_next(layout: Layout) -> None:
    heading = layout.body.headings.titles[layout.labels[0]]
    if says(heading, Mark.NEXT_BIRTHDAY):
        raise wrong_kind(
            f"the ages under {quoted(heading)} are a year above age last birthday: take 1 from each, and "
            'head them "age"'
        )


def _check_amounts(died: _Figures, exposed: _Figures) -> None:
    if died.is_money and exposed.is_money:
        warn("The deaths and exposures are amounts, so a fit's errors are far too small: give counts to fit")
    elif died.is_money or exposed.is_money:
        layout = (died if died.is_money else exposed).layout
        raise wrong_kind(
            f"{layout.body.headings.title(layout.columns[0])} is an amount, not a count: give numbers of "
            "deaths, and years of exposure"
        )


def _check(data: Experience) -> None:
    if not data.observed.any():
        raise wrong_kind(
            "deaths and exposures have no cell with exposure in common: check that they belong together"
        )
    if not np.nansum(data.deaths) < np.nansum(data.exposures):
        raise wrong_kind("the deaths add up to no less than the exposures: give deaths first, then exposures")
    if (
        np.nanmax(data.deaths) < _MOST_THAT_A_RATE_IS
        and np.nanmax(data.exposures) > 1000
        and 0 < np.nanmedian(data.deaths) < 1
        and np.nansum(data.deaths % 0.5) > 0
    ):
        raise wrong_kind("the deaths look like rates, being fractions and all small: give numbers of deaths")
    # At the oldest ages, exposures round to nothing beside a death. A fit that uses such a cell refuses it.
    for row, column in np.argwhere(
        (data.deaths > 0) & (data.exposures == 0) & (data.ages < FEW_LIVES_FROM)[:, None]
    )[:1]:
        raise out_of_range(
            f"the data has deaths but no exposure at age {data.ages[row]} in {data.periods[column]}: correct "
            "it, or leave that exposure blank to leave the cell out"
        )
    check_exposure_is_in_years(data.ages[:, None].astype(float), data.deaths, data.exposures)


def _read(grid: Grid, name: str, choices: DataChoices, column: str | None, together: bool) -> _Figures:
    """`together` says that one table holds both the deaths and the exposures."""
    grid = rows_of_sex(grid, choices.sex)
    table = find_long_table(grid)
    if table is None and together:
        raise wrong_kind(
            "exposures is blank: give it, or one table with columns age, year, deaths and exposure"
        )
    if table is None:
        layout = read_wide(grid, allow_gaps=False, year=choices.year)
    else:
        chosen = _chosen_column(table, name, choices.sex, column, together)
        layout = table.layout(chosen, allow_gaps=False, year=choices.year)
    return _in_plain_units(layout, name, together)


def _chosen_column(table: LongTable, name: str, sex: str | None, wanted: str | None, together: bool) -> int:
    headings = table.body.headings
    columns = table.value_columns
    option = "column" if name == "deaths" else "exposure_column"
    if wanted is None:
        held = {index: headings.meaning(index).quantity for index in columns}
        headed = [index for index in columns if held[index] in _QUANTITIES[name]]
        is_the_other = bool(columns) and all(
            held[index] in sum(_QUANTITIES.values(), ()) for index in columns
        )
        if not headed and (together or is_the_other):
            fix = f"give the option {option}" if together else "give deaths first, then exposures"
            raise wrong_kind(f"the table given for {name} has no column headed {name}: {fix}")
        columns = [index for index in headed if headings.titles[index] not in BY_AMOUNT] or headed or columns
    columns = headings.of_sex(columns, sex)
    if len({headings.meaning(index).sex for index in columns}) > 1:
        option = f"sex, or {option}"
    chosen = headings.choose(columns, wanted, option, preferred=())
    is_in_doubt = headings.meaning(chosen).quantity not in (None, *_QUANTITIES[name])
    own = meaning_of(headings.own[chosen])
    if wanted is None and (is_in_doubt or (own.quantity and own.leftover)):
        warn(
            f"The column {quoted(headings.titles[chosen])} is read as all the {name}: confirm it with the "
            f"option {'column' if name == 'deaths' else 'exposure_column'}"
        )
    return chosen


def _in_plain_units(layout: Layout, name: str, together: bool) -> _Figures:
    """Follows what the heading says of the unit, or else what a title says."""
    heading = layout.heading
    titles = [meaning_of(line) for line in layout.body.notes.splitlines()[:_TITLE_LINES]]
    multiple = heading.multiple
    if multiple == 1 and any(title.multiple == 1000 for title in titles):
        if together:
            raise wrong_kind(
                'a title says "thousands", but not of what: move it to the heading of that column'
            )
        multiple = 1000.0
    # Only a title that says no more than a heading would, such as "Exposure in days", is taken as one.
    like_headings = [title for title in titles if title.quantity in _QUANTITIES[name] and not title.leftover]
    said = [heading, *like_headings]
    unit = next((_unit_of(each, name) for each in said if each.time_unit and not each.time_count), "years")
    conversions = [
        f"in {words}" for words in (_MULTIPLES.get(multiple), unit) if words not in (None, "years")
    ]
    return _Figures(
        layout,
        replace(layout.surface, values=layout.surface.values * multiple / IN_A_YEAR[unit]),
        f"{' and '.join(conversions).capitalize()}, as it says" if conversions else None,
        any(each.is_money or says(" ".join(each.leftover), Mark.AMOUNTS) for each in said),
    )


def _unit_of(meaning: Meaning, name: str) -> str:
    unit = meaning.time_unit or "years"
    if unit != "years" and (meaning.is_frequency or name == "deaths"):
        raise wrong_kind(f"the {name} seem to be counted by {unit}: give the total for each year")
    return unit


def _reading(died: _Figures, exposed: _Figures) -> Facts:
    of_deaths, of_exposures = (
        each.layout.body.reading(each.layout.labels + each.layout.columns, each.conversion)
        for each in (died, exposed)
    )
    return tuple(
        (label, first if first == second else f"Deaths: {first}. Exposures: {second}")
        for (label, first), (_, second) in zip(of_deaths, of_exposures, strict=True)
    )
