"""Data and fitted models"""

from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np

from xlmort.core.errors import listed, out_of_range, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.models.catalogue import model_name
from xlmort.core.models.extrapolation import Extrapolation
from xlmort.functions.arguments.common import DECIMAL, NAME, SEX, SHEET, WHERE, YEAR, read_data, read_span
from xlmort.functions.arguments.fit_options import FIT_OPTIONS, MODEL_OPTIONS
from xlmort.functions.arguments.ranges import Source, read_source
from xlmort.functions.handles.stored.embedded import handle_of
from xlmort.functions.handles.stored.makers import DATA, MODEL
from xlmort.functions.handles.stored.model_makers import experience_recipe_parts
from xlmort.functions.handles.stored.recipe import recipe_for
from xlmort.functions.runtime.kinds import Each, WholeArgument, text
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, choices_in
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.described import SIMULATED, Described, warning_facts
from xlmort.sources.readers.experience_grid import DataChoices, is_sheet_of, read_experience
from xlmort.sources.warning import collecting

_SMALL_DATA = 'MORT_DATA({"age","year","deaths","exposure";60,2020,10,1000;61,2020,20,1000;62,2020,40,1000})'


@worksheet_function(f"=MORT_MX({_SMALL_DATA},61,2020)", 0.02, returns="handle", mode=SINGLE)
def mort_data(
    deaths: Annotated[
        Source,
        WholeArgument(
            "Deaths by age and year, in a range or a file; or one table of age, year, deaths and exposure.",
            read_source,
            hint="_Source",
        ),
    ],
    exposures: Annotated[
        Source | None,
        WholeArgument(
            "Exposures by age and year. Default: they are in the same table as the deaths.",
            read_source,
            default=None,
            hint="_Source",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            SEX,
            choice(
                "exposure",
                "central = initial - deaths/2. Default: as the heading says, or else central.",
                ("central", "initial"),
            ),
            choice(
                "age",
                "Last or nearest birthday. Default: as the heading says, or else last.",
                ("last", "nearest"),
            ),
            SHEET,
            WHERE,
            NAME,
            Option("exposure_sheet", "The sheet of exposures, if it is not that of the deaths."),
            Option(
                "exposure_where", "The rows of exposures, if they are not those of the deaths.", WHERE.reader
            ),
            Option("column", "The column of deaths, by its heading or position, where there are several."),
            Option("exposure_column", "The column of exposures, likewise."),
            DECIMAL,
            YEAR,
        ),
    ],
) -> str:
    """A handle for deaths and exposures by age, or band of ages, and year.

    It keeps the ages and years that both cover. A blank is a missing cell, not a zero. Periods such as
    2020-2024 serve for crude rates, MORT_AE and MORT_GRADUATE, but a model needs single years.
    """
    grid = deaths.grid(options, partial(is_sheet_of, "deaths"))
    other = None
    if exposures or options["exposure_sheet"] or options["exposure_where"]:
        source = exposures or deaths
        sheet = options["exposure_sheet"] or (options["sheet"] if source.path else None)
        where = options["exposure_where"] or options["where"]
        other = source.grid(
            options | {"exposure_sheet": sheet, "where": where},
            partial(is_sheet_of, "exposures"),
            "exposure_sheet",
        )
    with collecting() as warned:
        data, reading = read_experience(grid, other, choices_in(options, DataChoices))
    reading += deaths.facts + (exposures.facts if exposures else ())
    settings, arrays = experience_recipe_parts(data)
    label = f"{options['name'] or 'Data'} {options['sex'] or ''} {data.extent}"
    return handle_of(recipe_for(DATA, label, settings, reading + warning_facts(warned), **arrays))


@worksheet_function(
    f'=MORT_MX(MORT_FIT("GM(0,2) static",{_SMALL_DATA}),62)', 0.04, returns="handle", mode=SINGLE, slow=True
)
def mort_fit(
    model: Annotated[
        str,
        Each(
            "LC, CBD, APC, APCI, RH, M6, M7, M8, Plat, Plat full, LC SVD, De Feo, De Feo adjusted, "
            "Product-ratio, P-spline AP, P-spline AC, GM(r,s), GM(r,s) cohort or GM(r,s) static.",
            lambda name, value, caller: model_name(text(name, value, caller)),
        ),
    ],
    data: Annotated[
        Described[Experience],
        Each('A handle from MORT_DATA, or the sample "Simulated males" or "Simulated females".', read_data),
    ],
    ages: Annotated[
        Span | None,
        Each(
            'The ages to fit, such as "55-89", or "0-100+" to pool the oldest. Default: all but an open '
            "group.",
            read_span,
            default=None,
        ),
    ],
    years: Annotated[
        Span | None, Each('The years to fit, such as "1961-2019". Default: all.', read_span, default=None)
    ],
    options: Annotated[Settings, FIT_OPTIONS],
) -> str:
    """Fits a model, and gives a handle that works as a basis, as a projection and in ICA_CAPITAL.

    The fit is cached, so it is made again only when an input changes. One that does not converge is an
    error. If the handle says "see warning", MORT_INFO gives it. LC is Lee-Carter, CBD is Cairns-Blake-Dowd,
    and RH is Renshaw-Haberman.
    """
    experience = _weighted(data.value.within(ages, years), options)
    settings, arrays = experience_recipe_parts(experience)
    given = {
        option.name: options[option.name] for option in MODEL_OPTIONS if options[option.name] is not None
    }
    if other := options["other"]:
        alike = _other_sex(experience, other.value)
        given["other"] = other.name
        settings["other_exposure"] = alike.exposure_kind
        arrays |= {"other_deaths": alike.deaths, "other_exposures": alike.exposures}
    is_simulated = SIMULATED in (data.status, other and other.status)
    settings |= {"data": data.name, "model": model, "options": given, "simulated": is_simulated or None}
    settings |= {
        field: options[field] or usual
        for field, usual in (vars(Extrapolation()) | {"jump_off": "fitted"}).items()
    }
    settings["keeps_labels"] = (options["age"] == "label" and experience.age_definition == "nearest") or None
    caution = "on simulated data" if is_simulated else ""
    label = f"{options['name'] or ''} {model} {experience.extent} {caution}"
    return handle_of(recipe_for(MODEL, label, settings, warning_facts(data.warnings), **arrays))


def _other_sex(own: Experience, other: Experience) -> Experience:
    """The option other, cut to the ages and years that are being fitted."""
    ages = Span(own.first_age, int(own.single_ages[-1]), own.ends_open)
    alike = other.within(ages, Span(own.first_year, int(own.years[-1])))
    if alike.deaths.shape != own.deaths.shape or np.array_equal(alike.deaths, own.deaths, equal_nan=True):
        raise wrong_kind(
            "option other is the same data, or has other bands: give the other sex, by single ages"
        )
    if alike.age_definition != own.age_definition:
        raise wrong_kind(
            f"option other is by age {alike.age_definition} birthday, and data by age "
            f"{own.age_definition} birthday: give both sexes on one definition"
        )
    return alike


def _weighted(data: Experience, options: Settings) -> Experience:
    weights = (options["weights"] or {}) | (options["exclude"] or {})
    if outside := sorted(set(weights) - set(data.years.tolist())):
        raise out_of_range(
            f"weights or exclude names {listed(outside, 4)}, outside the years fitted: name only those"
        )
    if not weights:
        return data
    return replace(data, year_weights=np.array([weights.get(year, 1.0) for year in data.years]))
