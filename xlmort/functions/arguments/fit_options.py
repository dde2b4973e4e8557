"""The options of MORT_FIT, and how each is read."""

import re
from collections.abc import Callable
from typing import Any

from xlmort.core.errors import quoted, wrong_kind
from xlmort.core.models.model_mortality import JUMP_OFFS
from xlmort.core.models.structures.lockwood_fit import GompertzMakeham
from xlmort.core.names import squeeze
from xlmort.functions.arguments.common import NAME, OLD_AGES, read_data
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import text
from xlmort.functions.runtime.options import Option, accepting, choice, number, whole_number
from xlmort.sources.formats.cell_text import plain_number

_WEIGHT = re.compile(r"(\d{4})(?:-(\d{4}))?(?::(\d*\.?\d+))?")
_Reader = Callable[[str, Value, Caller], Any]


def read_order(name: str, value: Value, caller: Caller) -> list[int]:
    match = re.fullmatch(
        r"(?:arima)?\(?([0-3]),([0-2]),([0-3])\)?", text(name, value, caller).lower().replace(" ", "")
    )
    if not match:
        raise wrong_kind(
            f"{name} is {quoted(value)}: give (p,d,q), such as (1,1,0), with p and q to 3 and d to 2"
        )
    return [int(part) for part in match.groups()]


def _read_orders(name: str, value: Value, caller: Caller) -> list[int] | dict[str, list[int]]:
    """One order, or some by name, as in "kappa4:(1,0,1), kappa5:(1,0,1)"."""
    given = text(name, value, caller)
    if ":" not in given:
        return read_order(name, value, caller)
    items = [item.partition(":") for item in re.split(r",(?=[^,:()]*:)", given)]
    orders = {squeeze(series): read_order(name, order, caller) for series, _, order in items}
    if len(orders) < len(items):
        raise wrong_kind(f"{name} names a series twice: give each one order")
    return orders


def _read_knots(name: str, value: Value, caller: Caller) -> float | list[float]:
    parts = [plain_number(part) or 0.0 for part in re.split("to|by", text(name, value, caller).lower())]
    if len(parts) not in (1, 3) or not 1 <= parts[-1] <= 100 or max(map(abs, parts)) > 3000:
        raise wrong_kind(
            f'{name} is {quoted(value)}: give a spacing from 1 to 100, or all the knots, as in "40 to 105 '
            'by 5"'
        )
    return parts if len(parts) == 3 else parts[0]


def _year_weights(has_weights: bool) -> _Reader:
    def read(name: str, value: Value, caller: Caller) -> dict[int, float]:
        weights: dict[int, float] = {}
        for item in re.split(r"[,\s]+", re.sub(r"\s*([-:])\s*", r"\1", text(name, value, caller))):
            match = _WEIGHT.fullmatch(item)
            if (
                not match
                or bool(match[3]) != has_weights
                or (match[2] or match[1]) < match[1]
                or float(match[3] or 0) > 1
            ):
                example = (
                    "weights from 0 to 1, such as 2020-2021:0, 2022:0.5"
                    if has_weights
                    else "years, such as 2020-2021, 1918"
                )
                raise wrong_kind(f"{name} holds {quoted(item)}: give {example}")
            weights |= dict.fromkeys(
                range(int(match[1]), int(match[2] or match[1]) + 1), float(match[3] or 0)
            )
        return weights

    return read


def _read_yes(name: str, value: Value, caller: Caller) -> bool:
    answer = str(value).lower()
    if answer not in ("yes", "no", "true", "false"):
        raise wrong_kind(f"{name} is {quoted(value)}: use yes or no")
    return answer in ("yes", "true")


def _read_percentile(name: str, value: Value, caller: Caller) -> float:
    level = plain_number(value) if isinstance(value, str) else value
    if type(level) is not float or not 0 < level < 1:
        raise wrong_kind(f"{name} is {quoted(value)}: give a level between 0% and 100%, such as 2.5%")
    return level


def _series_option(name: str) -> Option:
    series, _, part = name.partition("_")
    limit = 0.9999 if part in ("alpha", "beta") else 10
    return number(name, f"GM: fixes the {part} of {series}'s time series.", -limit, limit)


# Each belongs to some models only: see core.models.catalogue.
MODEL_OPTIONS = (
    choice(
        "link",
        "log: Poisson deaths on central exposure. logit: binomial on initial. Default: logit for CBD and "
        "M6-M8.",
        ("log", "logit"),
    ),
    whole_number(
        "clip",
        "Leaves out this many of the oldest and of the youngest cohorts. Default: 3 with a cohort term, "
        "else 0.",
        0,
        50,
    ),
    Option(
        "arima",
        "The process of each period index, such as (1,1,0), or of some, as in kappa2:(1,0,1), "
        "kappa3:(0,1,1). Default: a random walk with drift; for GM, Lockwood's.",
        _read_orders,
    ),
    Option(
        "cohort_arima",
        "The process of the cohort term. Default: (2,0,0) for M7 and Plat, else (1,1,0).",
        read_order,
    ),
    whole_number(
        "lookback",
        "Estimates the period indices' time series on only this many of the latest years.",
        10,
        500,
    ),
    number("xc", "M8: the age at which the cohort term vanishes. Default: the top age.", 0, 200),
    choice(
        "cohort_trend",
        "RH: none takes the linear trend out of the cohort term. Default: free, if that converges.",
        ("free", "none"),
    ),
    choice(
        "cohort_loading",
        "RH: free estimates the cohort term's loading at each age. Default: level.",
        ("level", "free"),
    ),
    Option("other", "Product-ratio: the other sex's MORT_DATA handle.", read_data),
    whole_number(
        "components",
        "Product-ratio: the principal components of each of product and ratio. Default: 3.",
        1,
        10,
    ),
    number("decay", "Product-ratio: how much less each year counts than the next. Default: 5%.", 0, 0.5),
    Option(
        "age_knots",
        'P-spline: the spacing of knots in age, or all of them, as in "40 to 105 by 5". Default: 5.',
        _read_knots,
    ),
    Option("year_knots", "P-spline: the same for years, or years of birth. Default: 5.", _read_knots),
    number("lambda_age", "P-spline: the penalty along ages. Default: chosen by BIC.", 1e-6, 1e10),
    number(
        "lambda_year", "P-spline: the penalty along years or cohorts. Default: chosen by BIC.", 1e-6, 1e10
    ),
    Option("overdispersion", "P-spline: yes allows for more than Poisson variance. Default: no.", _read_yes),
    whole_number("horizon", "P-spline: the years projected through the penalty. Default: 130.", 0, 200),
    Option(
        "percentile",
        "P-spline: the percentile of the rates to use, such as 2.5% for light mortality. Default: 50%.",
        _read_percentile,
    ),
    whole_number(
        "cohort_years",
        "GM: leaves out cohorts seen in fewer years. Default: 5 with a cohort factor, else 1.",
        1,
        150,
    ),
    number(
        "cohort_deaths",
        "GM: the latest cohorts with fewer deaths than this are projected. Default: 1,000.",
        0,
        1e9,
    ),
    *(
        number(f"s_{term}", f"APCI: the smoothing of {term}, as a power of ten. Default: {usual}.", 0, 12)
        for term, usual in (("alpha", 7), ("beta", 9), ("kappa", 7), ("gamma", 7))
    ),
    *map(_series_option, GompertzMakeham(r=4, s=4, cohort=True).choices),
)
FIT_OPTIONS = accepting(
    Option("exclude", "Years to leave out, such as 2020-2021.", _year_weights(False)),
    Option(
        "weights",
        "Weights for years, such as 2020-2021:0, 2022:0.5. Others have weight 1.",
        _year_weights(True),
    ),
    choice(
        "jump_off",
        "Projects from the last year's fitted rates (the default), or from its actual ones.",
        JUMP_OFFS,
    ),
    choice(
        "age",
        "On data by age nearest birthday, label makes 65 mean 64.5, as Lockwood does. Default: exact.",
        ("exact", "label"),
    ),
    *OLD_AGES,
    NAME,
    *MODEL_OPTIONS,
)
