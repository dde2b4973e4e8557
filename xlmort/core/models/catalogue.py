"""Every model by name, and the options that each takes. Recipes store the names, so they never change."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlmort.core.errors import listed, out_of_range, quoted, unknown, wrong_kind
from xlmort.core.models.model import Specification
from xlmort.core.models.structures.apc_family import FORMS, ApcSpecification
from xlmort.core.models.structures.apci import Apci
from xlmort.core.models.structures.classical import DeFeo, LeeCarterSvd, ProductRatio
from xlmort.core.models.structures.lockwood_fit import GompertzMakeham
from xlmort.core.models.structures.pspline import PSpline
from xlmort.core.names import nearest, squeeze

PRODUCT_RATIO = "Product-ratio"

_NAMED: dict[str, Specification] = {
    **{name: ApcSpecification(form=name) for name in FORMS},
    "LC SVD": LeeCarterSvd(),
    "De Feo": DeFeo(),
    "De Feo adjusted": DeFeo(adjusted=True),
    PRODUCT_RATIO: ProductRatio(),
    "P-spline AP": PSpline(),
    "P-spline AC": PSpline(by_cohort=True),
    "APCI": Apci(),
}
# Those that project by themselves.
NAMES = tuple(name for name in _NAMED if name != "APCI")

_ALIASES = {
    "LC": ("Lee-Carter", "M1"),
    "RH": ("Renshaw-Haberman",),
    "APC": ("M3",),
    "CBD": ("M5", "Cairns-Blake-Dowd"),
    "Plat": ("Plat reduced",),
    "LC SVD": ("Lee-Carter SVD",),
    "P-spline AP": ("P-spline", "P-spline age-period"),
    "P-spline AC": ("P-spline age-cohort",),
}
_GM = re.compile(r"(?P<prefix>static)?gm\((?P<r>\d)[,;](?P<s>\d)\)(?P<suffix>cohort|static)?")
_SERIES = ("arima", "lookback")


def model_name(text: str) -> str:
    """The usual spelling."""
    if match := _GM.fullmatch(squeeze(text)):
        if int(match["r"]) > 4 or not 2 <= int(match["s"]) <= 4 or (match["prefix"] and match["suffix"]):
            raise out_of_range(
                f"model is {quoted(text)}: give r from 0 to 4, s from 2 to 4, and one of cohort and static "
                "at most"
            )
        return f"GM({match['r']},{match['s']}) {match['prefix'] or match['suffix'] or ''}".strip()
    for name in _NAMED:
        if _key(text) in map(_key, (name, *_ALIASES.get(name, ()))):
            return name
    guess = f" (did you mean {near}?)" if (near := nearest(text, _NAMED)) else ""
    raise unknown(
        f"model {quoted(text, 24)} is not known{guess}: use {listed(_NAMED, 20)}, or one such as GM(1,3) "
        "cohort"
    )


def specification_for(name: str, options: Mapping[str, Any]) -> Specification:
    """Refuses an option that would have no effect."""
    plain: Any = _NAMED.get(name)
    if match := _GM.fullmatch(squeeze(name)):
        plain = GompertzMakeham(
            r=int(match["r"]),
            s=int(match["s"]),
            cohort=match["suffix"] == "cohort",
            static=match["suffix"] == "static",
        )
    settings = {
        option: tuple(value) if isinstance(value, list) else value for option, value in options.items()
    }
    choices = replace(plain, arima=settings.get("arima")).choices if match else []
    allowed = [*_options_of(plain), *choices]
    if unused := [option for option in settings if option not in allowed]:
        raise wrong_kind(
            f"option {listed(unused)} is not part of {name}: its own options are {listed(allowed)}"
        )
    if chosen := {option: settings.pop(option) for option in choices if option in settings}:
        settings["chosen"] = chosen
    specification: Specification = replace(plain, **settings) if settings else plain
    return specification


def _options_of(plain: Specification) -> tuple[str, ...]:
    match plain:
        case ApcSpecification(form=form):
            own = {"M8": ("xc",), "RH": ("cohort_trend", "cohort_loading")}.get(form, ())
            of_cohort = () if FORMS[form].cohort_degree is None else ("cohort_arima",)
            return ("link", "clip", *_SERIES, *of_cohort, *own)
        case GompertzMakeham():
            of_cohort = ("cohort_deaths",) if plain.cohort else ()
            return ("cohort_years", *of_cohort, *(() if plain.static else _SERIES))
        case PSpline():
            return (
                "age_knots",
                "year_knots",
                "lambda_age",
                "lambda_year",
                "overdispersion",
                "horizon",
                "percentile",
            )
        case Apci():
            return ("s_alpha", "s_beta", "s_kappa", "s_gamma")
        case ProductRatio():
            return ("other", "components", "decay", *_SERIES)
    return _SERIES


def _key(text: str) -> str:
    return squeeze(text).replace("-", "")
