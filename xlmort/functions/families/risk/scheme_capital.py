"""A scheme's capital and risk margin"""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.ica import Ica
from xlmort.core.capital.model_risk import mixture, reprojected, risk_on
from xlmort.core.capital.risk_margin import REGIMES, Regime
from xlmort.core.capital.scheme_capital import SchemeCapital
from xlmort.core.errors import XlmortError, out_of_range, quoted, wrong_kind
from xlmort.core.mortality.projection import Projection
from xlmort.core.names import as_percent
from xlmort.functions.arguments.common import PARAMETER_RISK, SEED, Date, InterestArgument
from xlmort.functions.arguments.lives import seed_in
from xlmort.functions.arguments.schemes.capital_measures import CapitalMeasures
from xlmort.functions.arguments.schemes.membership import Membership
from xlmort.functions.arguments.schemes.scheme_arguments import (
    ASSUMPTIONS,
    CONFIDENCE_OPTION,
    MEMBER,
    MODEL,
    ONE_MEMBER,
    SCHEME_SCENARIOS,
    FemaleBasis,
    MaleBasis,
    MemberRows,
    rate_option,
)
from xlmort.functions.arguments.simulations import (
    REVALUE,
    STAND_IN,
    check_one_kind,
    driver_of,
    stand_in_lives,
    trends_from_now,
)
from xlmort.functions.arguments.working import WORKING
from xlmort.functions.handles.resolve import admit, find_projection
from xlmort.functions.runtime.cells import Caller, Labelled, Value, as_rows
from xlmort.functions.runtime.kinds import Numbers, WholeArgument, passed_on, text
from xlmort.functions.runtime.options import Settings, accepting, choice
from xlmort.functions.runtime.registry import SINGLE, worksheet_function
from xlmort.sources.described import Described
from xlmort.sources.formats.cell_text import shown
from xlmort.sources.warning import warn

_RISK_MARGIN = "risk margin"
_MEASURES = {
    "best estimate": "Best estimate",
    "stress": "Standard-formula stress",
    "ica": "ICA",
    "var": "One-year value-at-risk",
    "mis-estimation": "Mis-estimation",
}
# The options that only some measures use.
_USED_BY = {
    "model": ("ica", "var"),
    "parameter_risk": ("ica",),
    "stand_in": ("var",),
    **dict.fromkeys(("seed", "confidence", "scenarios"), ("ica", "var", "mis-estimation")),
    "regime": (_RISK_MARGIN,),
    "risk_free": (_RISK_MARGIN,),
    "run_off": (_RISK_MARGIN,),
}
_DEFAULTS = {each.name: each.default for each in (CONFIDENCE_OPTION, SCHEME_SCENARIOS)}
_RUN_OFF = "run-off"
_MOST_MODELS = 20


@worksheet_function(
    # The chance of the second payment rises from 50% to 60%.
    f'=PENSION_CAPITAL({ONE_MEMBER},25%,,"measure=stress")',
    80.0,
    returns="any",
    mode=SINGLE,
    slow=True,
)
def pension_capital(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "measure",
                "One measure, in place of the table of all.",
                (*_MEASURES, _RISK_MARGIN),
                synonyms={"value-at-risk": "var", "scr": "stress", "standard formula": "stress"},
            ).only_with("show=value", f"show={WORKING}"),
            choice(
                "by",
                "Allocates each measure to these, in parts that add up.",
                ("total", "group", "status", "sex"),
            ),
            choice(
                "regime",
                "The risk margin's rules: the EU's, those as amended from 2027, or the UK's. Default: all "
                "three "
                "in the table, and otherwise eu.",
                tuple(REGIMES),
                synonyms={"eu amended": "eu 2027", "solvency ii": "eu", "solvency uk": "uk"},
            ),
            rate_option(
                "risk_free", "The rate or curve for the risk margin. Default: interest, without any margin."
            ),
            choice(
                "run_off",
                "How the risk margin finds future capital: in full (the default), or by a simplification.",
                ("full", "proportional", "duration"),
            ),
            choice(
                "show",
                "run-off spills each future year's capital and its cost; working, one member's value or "
                "stress.",
                ("value", _RUN_OFF, WORKING),
                "value",
            ),
            MODEL,
            SCHEME_SCENARIOS,
            SEED,
            CONFIDENCE_OPTION,
            PARAMETER_RISK[0],
            PARAMETER_RISK[1].only_with("parameter_risk=bootstrap"),
            STAND_IN,
            REVALUE,
            *ASSUMPTIONS,
            MEMBER,
        ),
    ],
) -> float | Labelled:
    """A book's best estimate, standard-formula stress, ICA, one-year value-at-risk and risk margin.

    The ICA and the value-at-risk need a model, and without one the table leaves them out. On your own
    graduation or factors it has mis-estimation too. The risk margin is the cost of holding the stress's
    capital in every future year.
    """
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    if options["show"] == WORKING:
        return _working(membership, options["measure"])
    labels, codes = membership.few_groups(options["by"] or "total")
    measures = CapitalMeasures(membership, codes, options["risk_free"] or interest, options)
    wanted = _RISK_MARGIN if options["show"] == _RUN_OFF else options["measure"]
    for name, users in _USED_BY.items():
        if wanted and wanted not in users and options[name] != _DEFAULTS.get(name):
            warn(f"option {name} has no effect on the {wanted}: leave it out")
    regime = REGIMES[options["regime"] or "eu"]
    if options["show"] == _RUN_OFF:
        return _run_off_table(measures, labels, options)
    if wanted is None:
        return _table_of_all(measures, labels, options)
    parts = measures.risk_margin(regime) if wanted == _RISK_MARGIN else _method(measures, wanted)()
    if options["by"] is None:
        return float(parts.sum())
    heading = _MEASURES.get(wanted) or f"Risk margin, {regime.label}"
    return Labelled(
        ("Group", heading), list(zip([*labels, "Total"], _with_total(parts, labels), strict=True))
    )


def _read_models(name: str, value: Value, caller: Caller) -> list[Described[Projection]]:
    models = []
    for cell in (cell for row in as_rows(value) for cell in row):
        if isinstance(cell, XlmortError):
            raise passed_on(name, cell)
        if cell is None:
            raise wrong_kind(f"{name} has a blank cell: give a model in each")
        found = find_projection(text(name, cell, caller))
        if found.value.driver is None or found.value.driver.innovations is None:
            raise wrong_kind(
                f"{name} holds {quoted(cell)}, which has no scenarios: give handles from MORT_FIT"
            )
        admit(found)
        models.append(found)
    if len(models) > _MOST_MODELS:
        raise out_of_range(f"{name} holds {len(models)} models: give up to {_MOST_MODELS}")
    return models


_WEIGHT = Numbers("A weight.", lambda weight: 0 <= weight < 1e18, "give weights of 0 or more")


@worksheet_function(
    f'=INDEX(PENSION_MODEL_RISK({ONE_MEMBER},25%,{{"Lockwood CMI";"Lockwood EW male"}},2006,'
    '{3;1},,"scenarios=10"),4,3)',
    1400.0,
    returns="table",
    mode=SINGLE,
    slow=True,
)
def pension_model_risk(
    members: MemberRows,
    male_basis: MaleBasis,
    female_basis: FemaleBasis,
    interest: InterestArgument,
    models: Annotated[
        list[Described[Projection]],
        WholeArgument("A range of handles from MORT_FIT, or built-in models.", _read_models, hint="_Texts"),
    ],
    date: Date,
    weights: Annotated[
        list[float],
        WholeArgument(
            "The models' weights, in any unit. Default: equal.",
            _WEIGHT.read_list,
            default=[],
            hint="_Numbers",
        ),
    ],
    female_models: Annotated[
        list[Described[Projection]],
        WholeArgument(
            "For women, one to go with each model. Default: the same models.",
            _read_models,
            default=[],
            hint="_Texts",
        ),
    ],
    options: Annotated[Settings, accepting(SCHEME_SCENARIOS, SEED, CONFIDENCE_OPTION, REVALUE, *ASSUMPTIONS)],
) -> Labelled:
    """A book's value and trend risk on several models side by side, and on a weighted mixture of them.

    Each model takes over the bases' improvements from the date. In the mixture, each is the true one with
    the chance of its weight, so the differences between their values add to the risk.
    """
    for name, given in (("weights", weights), ("female_models", female_models)):
        if given and len(given) != len(models):
            raise wrong_kind(
                f"{name} holds {len(given)} values, and models {len(models)}: give one for each model"
            )
    chances = np.array(weights or [1.0] * len(models))
    if not chances.any():
        raise out_of_range("weights are all 0: give some model a weight")
    if np.isnan(date[0]):
        raise wrong_kind("date is blank: give the date from which the models take over")
    chances /= chances.sum()
    membership = Membership.read(members, male_basis, female_basis, interest, date, options)
    pairs = zip(models, female_models or models, strict=True)
    icas = [_ica_on(membership, male.value, female.value, options) for male, female in pairs]
    confidence = options["confidence"]
    rows = [
        (model.name, chance, *risk_on(ica, confidence))
        for model, chance, ica in zip(models, chances, icas, strict=True)
    ]
    return Labelled(
        (
            "Model",
            "Weight",
            "Best estimate",
            "ICA",
            "Run-off deviation",
            f"Run-off at {as_percent(confidence)}",
        ),
        [*rows, ("Mixture", 1.0, *mixture(icas, chances, confidence))],
    )


def _ica_on(membership: Membership, male: Projection, female: Projection, options: Settings) -> Ica:
    own = replace(membership, assumptions=reprojected(membership.assumptions, male, female))
    book = SchemeCapital(own.whole(), own.groups("total")[1], options["revalue"]).book
    trends = trends_from_now((lives, driver_of(lives.mortality)) for lives in book.book.lives)
    check_one_kind(trends.models, "pair each model with one of its own kind for women")
    return Ica(book, trends, options["scenarios"], seed_in(options))


def _working(membership: Membership, measure: str | None) -> Labelled:
    if measure not in (None, "best estimate", "stress"):
        raise wrong_kind(f"the {measure} is no sum of one member's payments: leave out show, or measure")
    working = membership.working()
    if measure == "stress":
        working = SchemeCapital(membership.scheme, membership.groups("total")[1]).stress_working(
            membership.chosen_rows()
        )
    return membership.working_table(working)


def _method(measures: CapitalMeasures, measure: str) -> Callable[[], FloatArray]:
    """Each value of the option measure is named after one of the methods."""
    return getattr(measures, measure.replace(" ", "_").replace("-", "_"))


def _table_of_all(measures: CapitalMeasures, labels: list[Value], options: Settings) -> Labelled:
    """Without the measures that need a model, or estimated rates, where there are none."""
    names = dict(_MEASURES)
    if not measures.has_a_model:
        del names["ica"], names["var"]
    elif stand_in_lives(measures.trends, options):
        names["var"] += ", on stand-in exposures"
    if not measures.membership.has_estimated_rates:
        del names["mis-estimation"]
    parts = {label: _method(measures, measure)() for measure, label in names.items()}
    parts |= {f"Risk margin, {each.label}": measures.risk_margin(each) for each in _regimes(options)}
    return Labelled(
        ("Measure", *map(shown, labels), "Total" if labels else "Value"),
        [(label, *_with_total(own, labels)) for label, own in parts.items()],
    )


def _regimes(options: Settings) -> list[Regime]:
    chosen = options["regime"] or ("eu" if options["run_off"] == "duration" else None)
    return [REGIMES[chosen]] if chosen else list(REGIMES.values())


def _run_off_table(measures: CapitalMeasures, labels: list[Value], options: Settings) -> Labelled:
    if options["run_off"] == "duration":
        raise wrong_kind("run_off=duration has no yearly figures: leave out run_off, or show")
    best_estimates = measures.best_estimates_by_year
    # A guarantee may outlast every life, and a life may outlast its benefits.
    by_group = np.pad(measures.capital_by_year, ((0, len(best_estimates)), (0, 0)))[: len(best_estimates)]
    capital = by_group.sum(axis=1)
    columns = [
        ("Year", np.arange(len(capital))),
        ("Best estimate", best_estimates),
        ("Capital", capital),
        *((f"Capital, {shown(label)}", own) for label, own in zip(labels, by_group.T, strict=False)),
        *(
            (f"Cost, {each.label}", capital * each.costs(len(capital), measures.risk_free))
            for each in _regimes(options)
        ),
    ]
    headings, figures = zip(*columns, strict=True)
    return Labelled(headings, np.column_stack(figures).tolist())


def _with_total(parts: FloatArray, labels: list[Value]) -> list[float]:
    return [*parts[: len(labels)].tolist(), float(parts.sum())]
