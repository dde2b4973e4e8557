"""Deaths and exposures, from two grids or one long table."""

import re
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, read_only
from xlmort.core.errors import listed, out_of_range, wrong_kind
from xlmort.core.models.experience import Experience
from xlmort.sources.cell_text import Grid, band_in
from xlmort.sources.labelled_rows import Body, heading_key
from xlmort.sources.surface_grid import LongTable, Surface, find_long_table, read_wide

SEXES = {
    "male": ("male", "males", "m", "men"),
    "female": ("female", "females", "f", "women"),
    "total": ("total", "both", "persons", "all", "t"),
}

_ROWS_OF_HEADINGS = 60
# At the oldest ages, one death on a month of exposure gives a central rate of 12.
_MOST_THAT_A_RATE_IS = 13
_HEADINGS = {
    "deaths": re.compile(r".*death(?!s?rate).*|d|dxt?|claims"),
    "exposures": re.compile(r".*expos.*|e|ext?|etr|pop(ulation)?|personyears|inforce"),
}


def read_experience(
    deaths: Grid, exposures: Grid | None, sex: str | None, exposure: str, age: str
) -> Experience:
    """The ages and years that both hold. An open age group is kept only if both have the same one."""
    bands = _bands_in(deaths)
    if bands and exposures is not None and _bands_in(exposures) != bands:
        raise wrong_kind("deaths and exposures have different age bands: give both the same ones")
    surfaces = [
        _read(deaths, "deaths", sex, must_be_headed=exposures is None),
        _read(deaths if exposures is None else exposures, "exposures", sex, must_be_headed=exposures is None),
    ]
    first_age = max(each.first_age for each in surfaces)
    first_year = max(each.first_year for each in surfaces)
    ends_open = (
        all(each.ends_open for each in surfaces)
        and len({each.first_age + len(each.values) for each in surfaces}) == 1
    )
    ages = (
        min(each.first_age + len(each.values) - each.ends_open for each in surfaces) + ends_open - first_age
    )
    starts = _row_starts(first_age, first_age + ages, bands)
    years = min(each.first_year + each.values.shape[1] for each in surfaces) - first_year
    if ages < 1 or years < 1:
        raise wrong_kind(
            "deaths and exposures have no age and year in common: check that they belong together"
        )

    def overlap(surface: Surface, name: str) -> FloatArray:
        values = surface.values[first_age - surface.first_age :, first_year - surface.first_year :][
            :ages, :years
        ]
        rows, columns = np.nonzero(values < 0)
        if len(rows):
            raise out_of_range(
                f"{name} is {values[rows[0], columns[0]]:g} at age {first_age + rows[0]} in "
                f"{first_year + columns[0]}: it cannot be negative"
            )
        return read_only(values[starts - first_age])

    data = Experience(
        first_age,
        first_year,
        overlap(surfaces[0], "deaths"),
        overlap(surfaces[1], "exposures"),
        exposure,
        age,
        ends_open,
        np.array([bands.get(start, 1) for start in starts], dtype=float) if bands else None,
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
    return data


def _bands_in(grid: Grid) -> dict[int, int]:
    """The width of each band, by its first age. One label alone is a title, such as "Ages 55-89"."""
    for line in (*zip(*grid, strict=True), *grid[:_ROWS_OF_HEADINGS]):
        labels = {
            band for cell in set(line) if isinstance(cell, str) and (band := band_in(cell)) and band[1] > 1
        }
        if len(labels) > 1:
            if len(dict(labels)) < len(labels):
                raise wrong_kind("two age bands start at the same age: leave out totals such as 55-89")
            return dict(labels)
    return {}


def _row_starts(first_age: int, stop: int, bands: dict[int, int]) -> IntArray:
    starts = [first_age]
    while (following := starts[-1] + bands.get(starts[-1], 1)) < stop:
        starts.append(following)
    return np.array(starts)


def _read(grid: Grid, name: str, sex: str | None, must_be_headed: bool) -> Surface:
    bands = _bands_in(grid)
    if not bands:
        return _read_ages(grid, name, sex, must_be_headed, allow_gaps=False)
    firsts: Grid = [
        [
            float(band[0]) if isinstance(cell, str) and (band := band_in(cell)) and band[1] > 1 else cell
            for cell in row
        ]
        for row in grid
    ]
    surface = _read_ages(firsts, name, sex, must_be_headed, allow_gaps=True)
    held = ~np.isnan(surface.values)
    stop = surface.first_age + len(held)
    if odd := set((surface.first_age + np.flatnonzero(held.any(axis=1))).tolist()) ^ set(
        _row_starts(surface.first_age, stop, bands).tolist()
    ):
        raise wrong_kind(f"the age bands of {name} overlap or leave a gap at {min(odd)}: give each age once")
    if not held.any(axis=0).all():
        raise wrong_kind(
            f"year {surface.first_year + int(np.argmin(held.any(axis=0)))} is missing: give every year, "
            "with no gaps"
        )
    return surface


def _read_ages(grid: Grid, name: str, sex: str | None, must_be_headed: bool, allow_gaps: bool) -> Surface:
    table = find_long_table(grid)
    if table is None and not must_be_headed:
        return read_wide(grid, allow_gaps)
    if table is None:
        raise wrong_kind(
            "exposures is blank: give it, or one table with columns age, year, deaths and exposure"
        )
    table = _rows_of_sex(table, sex)
    columns, keys = table.value_columns, [heading_key(heading) for heading in table.body.headings]
    headed = [index for index in columns if _HEADINGS[name].fullmatch(keys[index])]
    if must_be_headed and not headed:
        raise wrong_kind(
            f"the table has no column headed {name}: add the heading, or give exposures separately"
        )
    columns = headed or columns
    sexes = {index: _sex_in(table.body.headings[index]) for index in columns}
    if sex and any(sexes.values()):
        columns = [index for index in columns if sexes[index] == sex]
        if not columns:
            raise wrong_kind(
                f"sex is {sex}, but {name} has only {listed(filter(None, sexes.values()))}: choose one"
            )
    if len(columns) != 1:
        choices = listed(table.body.title(index) for index in columns) or "none"
        raise wrong_kind(
            f"{name} needs one column of figures and has {choices}: give the option sex, or a narrower range"
        )
    return table.surface(columns[0], allow_gaps)


def _sex_in(text: str) -> str | None:
    words = re.findall("[a-z]+", text.lower())
    return next((sex for sex, spellings in SEXES.items() if set(words) & set(spellings)), None)


def _rows_of_sex(table: LongTable, sex: str | None) -> LongTable:
    body = table.body
    columns = [
        index for index, heading in enumerate(body.headings) if heading_key(heading) in ("sex", "gender")
    ]
    if not columns or sex is None:
        return table
    kept = [number for number, cell in enumerate(body.column(columns[0])) if _sex_in(str(cell)) == sex]
    if not kept:
        raise wrong_kind(f"no row has the sex {sex}: mark the rows male and female, or M and F")
    return replace(
        table, body=Body(body.headings, [body.rows[n] for n in kept], [body.row_numbers[n] for n in kept])
    )
