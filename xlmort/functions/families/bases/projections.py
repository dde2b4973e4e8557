"""Projections"""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import listed, quoted, unknown, wrong_kind
from xlmort.core.mortality.dates import FIRST_YEAR
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.mortality.projection import HORIZON, Projection
from xlmort.core.names import squeeze
from xlmort.functions.arguments.common import DECIMAL, NAME, SEX, SHEET, WHERE, YEAR, ProjectionArgument
from xlmort.functions.arguments.ranges import Source, projection_recipe, read_source
from xlmort.functions.handles.named_projections import status_of
from xlmort.functions.handles.resolve import admit, find_projection
from xlmort.functions.handles.stored.embedded import handle_for, handle_of
from xlmort.functions.handles.stored.makers import PROJECTION
from xlmort.functions.runtime.calling import explained
from xlmort.functions.runtime.cells import Labelled, Value
from xlmort.functions.runtime.kinds import Each, Numbers, WholeArgument, text
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number, whole_number
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.described import IMPORTED, PUBLISHED
from xlmort.sources.published import library
from xlmort.sources.published.improvement_scales import SCALES
from xlmort.sources.published.library_names import entries
from xlmort.sources.readers import projection_grid
from xlmort.sources.storage import user_library


def _year(help: str, **default: Any) -> Numbers:
    return Numbers(
        help,
        lambda year: (year >= FIRST_YEAR) & (year <= HORIZON) & (year % 1 == 0),
        f"give a whole calendar year from {FIRST_YEAR} to {HORIZON}, not a date",
        **default,
    )


_WholeAge = Annotated[
    FloatArray,
    Numbers(
        "A whole age.",
        lambda age: (age >= 0) & (age <= MAX_AGE) & (age % 1 == 0),
        f"give a whole age from 0 to {MAX_AGE}",
    ),
]
_Year = Annotated[FloatArray, _year("The calendar year.")]


@worksheet_function('=LIBRARY_RF("92 Series",60,2012)', 0.5215)
def library_rf(
    projection: ProjectionArgument,
    age: _WholeAge,
    year: _Year,
    from_year: Annotated[
        FloatArray,
        _year("The year whose factor is divided out. Default: the projection's base year.", default=math.nan),
    ],
) -> NDArray[Any]:
    """The cumulative reduction factor RF(age, year), divided by RF(age, from_year) if that is given.

    RF is 1 in 1992 for the Library's projections and for level rates, but in its base year for an ONS one,
    and in the last year of data for a fitted model.
    """
    factors = projection.rebased(age.astype(np.int64), year, from_year)
    return _with_reasons(factors, projection, age, year, from_year)


@worksheet_function('=LIBRARY_IMPROVEMENT("Medium Cohort_1% minimum",115,2030)', 0.01)
def library_improvement(projection: ProjectionArgument, age: _WholeAge, year: _Year) -> NDArray[Any]:
    """The rate of improvement into the year: 1 - RF(age, year) / RF(age, year - 1)."""
    rates = projection.improvement_into(age.astype(np.int64), year)
    return _with_reasons(rates, projection, age, year, year - 1)


@worksheet_function(
    "=LIBRARY_RF(LIBRARY_PROJECTION({65,2000,0.8;65,2001,0.76}),65,2001,2000)",
    0.95,
    returns="handle",
    mode=SINGLE,
)
def library_projection(
    source: Annotated[
        Source,
        WholeArgument(
            "A grid by age and year, columns of age, year and value, or a scale by age alone, in a range or "
            "a file; or a name.",
            read_source,
            hint="_Source",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            choice(
                "kind",
                "What the figures are, unless plainly cumulative factors. A year multiplies mortality by "
                "1 - improvement, 1 + change or exp(-trend).",
                projection_grid.KINDS,
            ),
            number(
                "per",
                "100 for figures in per cent. Default: as the source says, or else 1.",
                1,
                1e9,
            ),
            choice(
                "extend",
                "Other ages take the nearest age's figures, later years the last year's improvement, or "
                "both.",
                projection_grid.EXTENSIONS,
            ),
            SHEET,
            WHERE,
            Option("column", "The column of values, by its heading or position, where a list has several."),
            NAME,
            whole_number(
                "limiting_age",
                "The age at which it ends life, as the Library's do at 120. Default: none.",
                90,
                MAX_AGE,
            ),
            choice(
                "natural_timing",
                "The date on which each year's figures apply, for timing=natural.",
                ("1 January", "1 July"),
            ),
            SEX,
            DECIMAL,
            YEAR,
        ),
    ],
) -> str:
    """A handle for your own projection, such as one of the CMI's sheets.

    A list may be sparse: a value that needs a missing figure is an error. An improvement belongs to the year
    that it leads into. One for a period such as 2020-2024 applies in each of its years, and a death rate
    belongs to its middle.
    """
    if source.name is not None:
        if given := [name for name, value in options.items() if value is not None]:
            raise wrong_kind(
                f"option {listed(given)} applies only to a range or a file: leave it out for a name"
            )
        named = find_projection(source.name)
        admit(named, note=False)
        return handle_for(named)
    return handle_of(projection_recipe(source.grid(options), options, source.facts))


class _Listed(NamedTuple):
    """A row of LIBRARY_LIST. The fields' names are its headings."""

    name: str
    status: str
    volume: Value = None
    sheet: Value = None
    base_year: int | None = None
    natural_timing: str | None = None
    annuity_error: float | None = None
    expectation_error: float | None = None


@worksheet_function('=INDEX(LIBRARY_LIST("Short"),2,2)', "reconstructed", returns="table", mode=SINGLE)
def library_list(
    search: Annotated[
        str | None, Each("Text that the names must contain. Default: list them all.", text, default=None)
    ],
) -> Labelled:
    """Lists the Library's projections, then your imports and the SOA's scales, each with its status.

    The errors are the largest against Appendix D. Any percentage, blend or minimum of these works too, and
    so does a level rate such as "1.5% p.a.".
    """
    rows: list[_Listed] = []
    for each in entries().values():
        status = status_of(each.name)
        errors = library.measured_errors().get(each.name) if status != IMPORTED else None
        timing = "1 July" if each.natural_month == 7 else "1 January"
        measured = (errors.annuity, errors.expectation) if errors else ()
        rows.append(_Listed(each.name, status, each.volume, each.sheet, each.base_year, timing, *measured))
    others = {
        each.name: each.status
        for each in user_library.contents().values()
        if each.recipe["kind"] == PROJECTION and each.name not in entries()
    }
    rows += [_Listed(name, status) for name, status in (others | dict.fromkeys(SCALES, PUBLISHED)).items()]
    rows = [row for row in rows if squeeze(search or "") in squeeze(row.name)]
    if not rows:
        raise unknown(f"no projection matches {quoted(search)}: leave out search to list them all")
    return Labelled([name.replace("_", " ").capitalize() for name in _Listed._fields], rows)


def _with_reasons(
    values: FloatArray, projection: Projection, age: FloatArray, year: FloatArray, from_year: FloatArray
) -> NDArray[Any]:
    def why(index: int) -> str:
        start = None if np.isnan(from_year[index]) else from_year[index]
        return projection.why_missing(int(age[index]), year[index], start)

    return explained(values, why, [age, year, from_year])
