"""Data and fitted models"""

import math
import re
from dataclasses import asdict, replace
from typing import Annotated, Any

from xlmort.core.errors import listed, out_of_range, quoted, unknown, wrong_kind
from xlmort.core.models.experience import Experience
from xlmort.core.models.lockwood_fit import SHORTEST_SERIES, Specification, choices_for
from xlmort.core.models.model import Model
from xlmort.core.models.old_ages import OldAges
from xlmort.core.names import squeeze
from xlmort.functions.arguments import NAME, OLD_AGES, SHEET, read_span
from xlmort.functions.cells import Caller, Labelled, Value
from xlmort.functions.handles.makers import DATA, MODEL, experience_recipe_parts
from xlmort.functions.handles.recipe import recipe_for
from xlmort.functions.handles.resolve import find_data, find_model
from xlmort.functions.handles.store import store
from xlmort.functions.kinds import Each, Whole, text
from xlmort.functions.options import Option, Settings, accepting, choice, number, whole
from xlmort.functions.ranges import Source, read_source
from xlmort.functions.registry import SINGLE, worksheet_function
from xlmort.sources.described import Described
from xlmort.sources.experience_grid import SEXES, read_experience

_GM = re.compile(r"(static)?gm\((\d)[,;](\d)\)(cohort|static)?")
_SMALL_DATA = 'MORT_DATA({"age","year","deaths","exposure";60,2020,10,1000;61,2020,20,1000;62,2020,40,1000})'


def _read_specification(name: str, value: Value, caller: Caller) -> Specification:
    match = _GM.fullmatch(squeeze(text(name, value, caller)))
    if not match or (match[1] and match[4]):
        raise unknown(
            f'{name} {quoted(value)} is not known: use "GM(r,s)", "GM(r,s) cohort" or "GM(r,s) static", '
            'such as "GM(1,3) cohort"'
        )
    r, s = int(match[2]), int(match[3])
    if r > 4 or not 2 <= s <= 4:
        raise out_of_range(f"{name} is {quoted(value)}: give r from 0 to 4 and s from 2 to 4")
    return Specification(r, s, cohort=match[4] == "cohort", static="static" in (match[1], match[4]))


def _series_options() -> list[Option]:
    options = []
    for name in choices_for(Specification(4, 4, cohort=True)):
        series, _, part = name.partition("_")
        limit = 0.9999 if part in ("alpha", "beta") else 10
        options.append(number(name, f"Fixes the {part} of {series}'s time series.", -limit, limit))
    return options


_SERIES_OPTIONS = _series_options()
_FIT_OPTIONS = accepting(
    *OLD_AGES,
    whole(
        "cohort_years",
        "Leaves out cohorts seen in fewer years. Default: 5 with a cohort factor, else 1.",
        1,
        150,
    ),
    number(
        "cohort_deaths",
        "The latest cohorts with fewer deaths than this are projected. Default: 1,000.",
        0,
        1e9,
    ),
    NAME,
    *_SERIES_OPTIONS,
)
_ModelArgument = Annotated[
    Model,
    Each(
        'A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".',
        lambda name, value, caller: find_model(text(name, value, caller)).value.model,
    ),
]


@worksheet_function(f"=MORT_MX({_SMALL_DATA},61,2020)", 0.02, returns="handle", mode=SINGLE)
def mort_data(
    deaths: Annotated[
        Source,
        Whole(
            "Deaths by age and year, in a range or a file; or one table of age, year, deaths and exposure.",
            read_source,
            hint="_Source",
        ),
    ],
    exposures: Annotated[
        Source | None,
        Whole(
            "Exposures by age and year. Default: they are in the same table as the deaths.",
            read_source,
            default=None,
            hint="_Source",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            choice("sex", "Which columns or rows to read, where the source has several.", tuple(SEXES)),
            choice(
                "exposure",
                "initial is converted: central = initial - deaths/2.",
                ("central", "initial"),
                "central",
            ),
            choice("age", "Whether ages are last or nearest birthday.", ("last", "nearest"), "last"),
            SHEET,
            NAME,
        ),
    ],
) -> str:
    """A handle for deaths and exposures by single age and year.

    It keeps the ages and years that both cover, less any open group such as 110+. A blank is a missing
    cell, not a zero.
    """
    sheet = options["sheet"]
    data = read_experience(
        deaths.grid(sheet),
        exposures.grid(sheet) if exposures else None,
        options["sex"],
        options["exposure"],
        options["age"],
    )
    settings, arrays = experience_recipe_parts(data)
    label = f"{options['name'] or 'Data'} {options['sex'] or ''} {_extent(data)}"
    return store().make(recipe_for(DATA, label, settings, **arrays)).name


@worksheet_function(
    f'=MORT_MX(MORT_FIT("GM(0,2) static",{_SMALL_DATA}),62)', 0.04, returns="handle", mode=SINGLE, slow=True
)
def mort_fit(
    model: Annotated[
        Specification,
        Each(
            'The model: "GM(r,s)", "GM(r,s) cohort" or "GM(r,s) static", such as "GM(1,3) cohort".',
            _read_specification,
        ),
    ],
    data: Annotated[
        Described[Experience],
        Each("A handle from MORT_DATA.", lambda name, value, caller: find_data(text(name, value, caller))),
    ],
    ages: Annotated[
        tuple[int, int] | None,
        Each('The ages to fit, such as "30-90". Default: all.', read_span, default=None),
    ],
    years: Annotated[
        tuple[int, int] | None,
        Each('The years to fit, such as "1947-2005". Default: all.', read_span, default=None),
    ],
    options: Annotated[Settings, _FIT_OPTIONS],
) -> str:
    """Fits a model, and gives a handle that works as a basis, as a projection and in ICA_CAPITAL.

    The fit is cached, so it is made again only when an input changes. One that does not converge is an
    error.
    """
    experience = data.value.within(ages, years)
    name = f"GM({model.r},{model.s}){' cohort' * model.cohort}{' static' * model.static}"
    chosen = {
        option.name: options[option.name] for option in _SERIES_OPTIONS if options[option.name] is not None
    }
    allowed = choices_for(model) if len(experience.years) >= SHORTEST_SERIES else []
    if unused := [option for option in chosen if option not in allowed]:
        raise wrong_kind(
            f"option {listed(unused)} is not part of {name} on these years: use {listed(allowed) or 'none'}"
        )
    specification = replace(model, cohort_years=options["cohort_years"], chosen=chosen)
    if options["cohort_deaths"] is not None:
        specification = replace(specification, cohort_deaths=options["cohort_deaths"])
    settings, arrays = experience_recipe_parts(experience)
    settings |= {"data": data.name, "specification": asdict(specification)}
    settings |= {field: options[field] or usual for field, usual in asdict(OldAges()).items()}
    return (
        store()
        .make(recipe_for(MODEL, f"{options['name'] or ''} {name} {_extent(experience)}", settings, **arrays))
        .name
    )


@worksheet_function('=MORT_STAT("Lockwood CMI","parameters")', 347, returns="any")
def mort_stat(
    model: _ModelArgument,
    name: Annotated[
        str | None,
        Each(
            "loglik, deviance, parameters, aic, bic, residual variance, r2, observations or converged. "
            "Default: all.",
            text,
            default=None,
        ),
    ],
) -> Any:
    """A fitted model's goodness of fit: one statistic, or all of them with their names.

    AIC and BIC are the usual ones, for which lower is better. Lockwood's are -1/2 times these.
    """
    # A fit that does not converge gives an error in place of a handle.
    statistics = {label: float(value) for label, value in model.statistics.items()} | {"converged": True}
    if name is None:
        return Labelled(("Statistic", "Value"), list(statistics.items()))
    value = statistics[_one_of(name, list(statistics))]
    if math.isnan(value):
        raise out_of_range(f"{name} has no value, as the model fits every cell exactly: fit more ages")
    return value


@worksheet_function(
    '=INDEX(MORT_PARAMS("Lockwood CMI","time series"),3,4)', -0.02066, returns="table", mode=SINGLE
)
def mort_params(
    model: _ModelArgument,
    name: Annotated[
        str | None,
        Each("kappa (the default), gamma, time series, correlations or centring.", text, default=None),
    ],
) -> Labelled:
    """A table of a fitted model's parameters, with headings.

    The kappas apply to ages centred on the mean age: force = gamma x (kappa0 + exp(kappa3 + kappa4 y +
    kappa5 (y^2 - variance))) in GM(1,3), where y = age - mean age. The table named centring gives both.
    """
    tables = model.parameter_tables()
    return Labelled(*tables[_one_of(name, list(tables)) if name else next(iter(tables))])


def _one_of(name: str, names: list[str]) -> str:
    for each in names:
        if squeeze(name).rstrip("s") == squeeze(each).rstrip("s"):
            return each
    raise unknown(f"name {quoted(name)} is not known for this model: use one of {listed(names)}")


def _extent(data: Experience) -> str:
    return f"{data.ages[0]}-{data.ages[-1]} {data.years[0]}-{data.years[-1]}"
