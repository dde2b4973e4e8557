"""The arguments and options that several functions share."""

import math
import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.models.bootstrap import DEFAULT_RESAMPLES
from xlmort.core.models.extrapolation import EXTRAPOLATIONS, IMPROVEMENTS
from xlmort.core.models.model_mortality import PARAMETER_RISKS, ModelMortality
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.mortality.periods import Period
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.scenarios.shocks import DEFAULT_SEED
from xlmort.core.mortality.table import CLOSINGS
from xlmort.core.names import as_percent, squeeze
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.multiplied import Multiplied
from xlmort.functions.arguments.ranges import holds_a_table, read_source, table_recipe
from xlmort.functions.handles.resolve import (
    admit,
    find_basis,
    find_curve,
    find_data,
    find_model,
    find_projection,
    takes_any_multiplier,
)
from xlmort.functions.handles.stored.store import store
from xlmort.functions.handles.text.basis_text import MAX_MULTIPLIER
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import Dates, Each, Numbers, RatesOrCurves, WholeArgument, text
from xlmort.functions.runtime.options import Option, choice, number, whole_number
from xlmort.sources.described import Described
from xlmort.sources.formats.cell_dates import ORDERS
from xlmort.sources.formats.cell_text import period_in, plain_number
from xlmort.sources.formats.files import looks_like_path
from xlmort.sources.grids.words import SEXES


def basis_text(name: str, value: Value, caller: Caller, keep_on_disk: bool = True) -> str:
    """A basis argument as text. A range of ages and rates, or a file, becomes a table's handle."""
    if isinstance(value, str) and not looks_like_path(value):
        return value
    if not (isinstance(value, str | PurePath) or holds_a_table(value)):
        raise wrong_kind(
            f'{name} is {value}: give a name such as "PCMA00" or "SOA 1705", a handle, or columns of ages '
            "and rates"
        )
    source = read_source(name, value, caller)
    return store().make(table_recipe(source.grid(), {}, source.facts), keep_on_disk).name


def read_basis(name: str, value: Value, caller: Caller) -> Mortality:
    # No handle reaches a cell here, so a range need not be kept on disk.
    basis = find_basis(basis_text(name, value, caller, keep_on_disk=False))
    admit(basis)
    return basis.value


def _without_multipliers(cells: NDArray[Any]) -> tuple[NDArray[Any], FloatArray | None]:
    """Of a range such as "93% PCMA00", "104% PCMA00"... the bases that are left, and the multipliers."""
    bases = cells.tolist()
    multipliers = [1.0] * len(cells)
    are_plain: dict[str, bool] = {}
    for row, cell in enumerate(bases):
        digits, _, rest = cell.partition("% ") if type(cell) is str else ("", "", "")
        if rest and digits.isascii() and digits.replace(".", "", 1).isdigit():
            if rest not in are_plain:
                are_plain[rest] = takes_any_multiplier(rest)
            if are_plain[rest] and 0 < (multiplier := float(digits + "e-2")) <= MAX_MULTIPLIER:
                bases[row] = rest
                multipliers[row] = multiplier
    return (
        (np.array(bases, dtype=object), np.array(multipliers)) if any(are_plain.values()) else (cells, None)
    )


def projection_text(name: str, value: Value, caller: Caller) -> str:
    """A number stands for a level yearly improvement."""
    return (
        f"{as_percent(value)} p.a."
        if type(value) is float and math.isfinite(value)
        else text(name, value, caller)
    )


def _read_projection(name: str, value: Value, caller: Caller) -> Projection:
    projection = find_projection(projection_text(name, value, caller))
    admit(projection)
    return projection.value


def read_model(name: str, value: Value, caller: Caller) -> ModelMortality:
    model = find_model(text(name, value, caller))
    admit(model)
    return model.value


def read_data(name: str, value: Value, caller: Caller) -> Described[Experience]:
    return find_data(text(name, value, caller))


def read_span(name: str, value: Value, caller: Caller) -> Span:
    match = re.fullmatch(r"(\d{1,4})(?:\.0+|(?:-|to|:)(\d{1,4}))?(\+)?", squeeze(text(name, value, caller)))
    is_of_ages = not name.endswith("years")
    if not match or int(match[2] or match[1]) < int(match[1]) or (match[3] and not (match[2] and is_of_ages)):
        example = "55-89" if is_of_ages else "1961-2011"
        raise wrong_kind(f'{name} is {quoted(value)}: give the first and last as text, such as "{example}"')
    return Span(int(match[1]), int(match[2] or match[1]), bool(match[3]))


def _read_conditions(name: str, value: Value, caller: Caller) -> Any:
    from xlmort.sources.grids.long_tables import conditions_in

    return conditions_in(text(name, value, caller))


def _read_period(name: str, value: Value, caller: Caller) -> Period:
    words = text(name, value, caller)
    period = period_in(plain_number(words) or words)
    if period is None:
        raise out_of_range(
            f"{name} is {quoted(value)}: give a year such as 2020, or a period such as 2020-2024"
        )
    return period


def as_a_rate(otherwise: str) -> Callable[[float], str]:
    """The usual slip is 5 for 5%."""

    def fix(value: float) -> str:
        if not 1 <= abs(value) < 1000:
            return f": {otherwise}"
        advice = f", which is {value * 100:g}%: type {value:g}% or {value / 100:g}"
        return f"{advice}, or for a factor {value - 1:.4g}" if 1 < value < 1.2 else advice

    return fix


def yearly_rate(help: str, **default: Any) -> Numbers:
    return Numbers(
        help,
        lambda rate: (rate > -0.5) & (rate < 1),
        as_a_rate("give a rate above -50% and below 100%"),
        **default,
    )


def small_rate(help: str, **default: Any) -> Numbers:
    return Numbers(
        help, lambda rate: abs(rate) <= 0.1, as_a_rate("give a rate within 10%, such as 1.5%"), **default
    )


def rate_or_curve(help: str) -> RatesOrCurves:
    rate = yearly_rate(help)
    return RatesOrCurves(help, rate.valid, rate.fix, find=find_curve)


def percentiles(help: str, default: list[float]) -> WholeArgument:
    level = Numbers(
        "A percentile.", lambda share: 0 < share < 1, "give levels between 0% and 100%, such as 5%"
    )
    return WholeArgument(help, level.read_list, default=default, hint="_Numbers")


def money(help: str, **default: Any) -> Numbers:
    return Numbers(
        help, lambda amount: (amount >= 0) & (amount < 1e18), "give an amount of 0 or more", **default
    )


def share(name: str, help: str, most: float = 1.0, default: float | None = None) -> Option:
    kind = Numbers(help, lambda value: 0 <= value <= most, as_a_rate(f"give a share from 0% to {most:.0%}"))
    return Option(name, help, kind.convert, default)


def years(help: str, **default: Any) -> Numbers:
    return Numbers(help, lambda term: (term >= 0) & (term <= 1000), "give years from 0 to 1,000", **default)


def ages(help: str, **default: Any) -> Numbers:
    return Numbers(
        help, lambda age: (age >= 0) & (age < MAX_AGE + 1), f"give an age from 0 to {MAX_AGE}", **default
    )


BASIS_HELP = (
    "A table's name, a handle, a fitted model, two columns of ages and rates, or text such as \"PCMA00 + "
    'Medium Cohort".'
)
PROJECTION_HELP = 'A name such as "Medium Cohort_1% minimum" or "1.5% p.a.", a handle, or a fitted model.'
INTEREST = rate_or_curve("The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.")
DATE = Dates(
    "A date, or a year (its anniversary of the base date). Default: the basis's base date.", default=math.nan
)

BasisArgument = Annotated[Mortality, Each(BASIS_HELP, read_basis, holds_a_table, hint="_Basis")]
# For functions that pass it straight to `lives_of`.
BasisOfLives = Annotated[
    Mortality | Multiplied,
    Each(BASIS_HELP, read_basis, holds_a_table, hint="_Basis", split=_without_multipliers),
]
ProjectionArgument = Annotated[Projection, Each(PROJECTION_HELP, _read_projection)]
ModelArgument = Annotated[
    ModelMortality, Each('A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".', read_model)
]
Age = Annotated[FloatArray, ages("The exact age in years, such as 65 or 65.25.")]
InterestArgument = Annotated[Interest, INTEREST]
Date = Annotated[FloatArray, DATE]
FanPercentiles = Annotated[
    list[float],
    percentiles("A range of levels. Default: 5%, 25%, 50%, 75% and 95%.", [0.05, 0.25, 0.5, 0.75, 0.95]),
]

VIEW = choice(
    "view",
    "cohort follows the life through future years; period keeps the rates of the date.",
    ("cohort", "period"),
    "cohort",
    {"generational": "cohort"},
)
ROUND = whole_number("round", "Rounds each q to this many decimal places. Default: no rounding.", 1, 15)
FRACTIONAL = choice(
    "fractional",
    "Deaths within a year of age: uniform (udd), constant force, or Balducci. Default: udd, or a "
    "law's own shape.",
    ("udd", "constant", "balducci"),
    synonyms={"uniform": "udd", "constant force": "constant", "cfm": "constant", "hyperbolic": "balducci"},
)
SINCE_SELECTION = number(
    "since_selection",
    "Years since selection, 0 for a life just selected. Default: ultimate rates.",
    0,
    MAX_AGE,
)
OLD_AGES = (
    choice(
        "extrapolation",
        "A fitted model's curve above its top age. Default: the model's own, log-linear.",
        EXTRAPOLATIONS,
    ),
    choice(
        "improvement",
        "Above a model's top age: as at that age (high, the default), falling to none at 120 (low), or as "
        "that age's q, with life ending at 120 (library).",
        IMPROVEMENTS,
    ),
)
SEED = whole_number("seed", f"The seed of the scenarios. Default: {DEFAULT_SEED}.", 0, 2**32 - 1)
MAX_SCENARIOS = 1_000_000
SCENARIOS = whole_number(
    "scenarios",
    "The mean over this many of a model's scenarios. Default: its central forecast.",
    2,
    MAX_SCENARIOS,
)

PARAMETER_RISK = (
    choice(
        "parameter_risk",
        "Adds to scenarios the error in the estimated drifts, or refits to resampled deaths. Default: none.",
        PARAMETER_RISKS,
    ),
    whole_number(
        "resamples",
        "The refits for parameter_risk=bootstrap, at most one for two scenarios. Default: "
        f"{DEFAULT_RESAMPLES}.",
        2,
        5000,
    ),
)

ON_A_PATH = (VIEW, ROUND, SINCE_SELECTION, *OLD_AGES)
VALUATION = (VIEW, ROUND, FRACTIONAL, SINCE_SELECTION, SCENARIOS, SEED, *PARAMETER_RISK, *OLD_AGES)

CONFIDENCE = Numbers(
    "The confidence level. Default: 99.5%.",
    lambda level: (level >= 0.5) & (level < 1),
    as_a_rate("give a level from 50% to below 100%, such as 99.5%"),
    default=0.995,
)

SHEET = Option("sheet", "The sheet to read, in a file that has several.")
WHERE = Option(
    "where",
    'The rows to read from a long table, such as "Region:South, Measure:qx".',
    _read_conditions,
)
YEAR = Option(
    "year",
    "Which year, or period such as 2020-2024, to read, where the source has several.",
    _read_period,
    also_called="years",
)
DECIMAL = choice(
    "decimal", "The decimal mark, where figures such as 1.234 leave it in doubt.", ("point", "comma")
)
DATE_ORDER = choice(
    "dates", "The order in text such as 01/02/1950, where the column leaves it in doubt.", ORDERS
)
SEX = choice("sex", "Which columns or rows to read, where the source has several.", tuple(SEXES))
NAME = Option("name", "Your own name for it, shown at the start of the handle.")
CLOSE = choice(
    "close",
    "How to extend a table that stops short: q of 1 at the next age, the last rate repeated, or a "
    "Gompertz curve.",
    tuple(CLOSINGS),
)
