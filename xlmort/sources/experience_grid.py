"""Deaths and exposures, from two grids or one long table."""

import re
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.core.errors import listed, out_of_range, wrong_kind
from xlmort.core.models.experience import Experience
from xlmort.sources.cell_text import Grid
from xlmort.sources.labelled_rows import Body, heading_key
from xlmort.sources.surface_grid import LongTable, Surface, find_long_table, read_wide

SEXES = {
    "male": ("male", "males", "m", "men"),
    "female": ("female", "females", "f", "women"),
    "total": ("total", "both", "persons", "all", "t"),
}

_HEADINGS = {
    "deaths": re.compile(r".*death(?!s?rate).*|d|dxt?|claims"),
    "exposures": re.compile(r".*expos.*|e|ext?|etr|pop(ulation)?|personyears|inforce"),
}


def read_experience(
    deaths: Grid, exposures: Grid | None, sex: str | None, exposure: str, age: str
) -> Experience:
    """The ages and years that both hold, less any open age group."""
    surfaces = [
        _read(deaths, "deaths", sex, must_be_headed=exposures is None),
        _read(deaths if exposures is None else exposures, "exposures", sex, must_be_headed=exposures is None),
    ]
    first_age = max(each.first_age for each in surfaces)
    first_year = max(each.first_year for each in surfaces)
    ages = min(each.first_age + len(each.values) - each.ends_open for each in surfaces) - first_age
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
        return read_only(values.copy())

    data = Experience(
        first_age,
        first_year,
        overlap(surfaces[0], "deaths"),
        overlap(surfaces[1], "exposures"),
        exposure,
        age,
    )
    if not np.nansum(data.deaths) < np.nansum(data.exposures):
        raise wrong_kind("the deaths add up to no less than the exposures: give deaths first, then exposures")
    return data


def _read(grid: Grid, name: str, sex: str | None, must_be_headed: bool) -> Surface:
    table = find_long_table(grid)
    if table is None and not must_be_headed:
        return read_wide(grid, allow_gaps=False)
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
    return table.surface(columns[0], allow_gaps=False)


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
