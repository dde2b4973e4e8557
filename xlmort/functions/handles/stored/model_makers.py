"""Makes deaths and exposures from their recipes, and the models, projections and indices fitted to them."""

import datetime as dt
from dataclasses import replace
from typing import Any

from xlmort.core.errors import listed
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.experience.llma import Index, Method
from xlmort.core.library.convergence_assumptions import LATER_DEFAULTS, Convergence
from xlmort.core.library.converging_projection import from_initial_rates, from_model
from xlmort.core.models.catalogue import specification_for
from xlmort.core.models.extrapolation import Extrapolation
from xlmort.core.models.model import Origin
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.table import Table, make_table
from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.sources.described import FITTED, SIMULATED, USERS_OWN, Described, Facts, warning_facts
from xlmort.sources.published.built_in_models import age_convention, open_model
from xlmort.sources.storage.model_state import State, model_from, state_of
from xlmort.sources.warning import warn


def experience_recipe_parts(data: Experience) -> tuple[dict[str, Any], dict[str, Any]]:
    settings = {
        "first_age": data.first_age,
        "first_year": data.first_year,
        "exposure": data.exposure_kind,
        "age": data.age_definition,
        "ends_open": data.ends_open or None,
    }
    arrays = {
        "deaths": data.deaths,
        "exposures": data.exposures,
        "widths": data.widths,
        "year_weights": data.year_weights,
        "year_widths": data.year_widths,
    }
    return settings, {name: values for name, values in arrays.items() if values is not None}


def _experience(recipe: Recipe) -> Experience:
    settings = recipe.settings
    arrays = recipe.arrays
    return Experience(
        settings["first_age"],
        settings["first_year"],
        arrays["deaths"],
        arrays["exposures"],
        settings["exposure"],
        settings["age"],
        settings.get("ends_open", False),
        arrays.get("widths"),
        arrays.get("year_weights"),
        arrays.get("year_widths"),
    )


def make_data(recipe: Recipe) -> Described[Experience]:
    data = _experience(recipe)
    facts = (
        (
            "Ages",
            f"{data.extent.split()[0]}{' in bands' * (data.widths is not None)}, {data.age_definition} "
            "birthday",
        ),
        ("Years", f"{data.first_year}-{data.last_year}"),
        *([] if data.year_widths is None else [("Periods", listed(data.periods, 12))]),
        (
            "Exposure",
            "Initial: central = initial - deaths/2" if data.exposure_kind == "initial" else "Central",
        ),
        ("Deaths", float(data.deaths[data.observed].sum())),
        ("Central exposure", float(data.central[data.observed].sum())),
        ("Cells missing or unexposed", float((~data.observed).sum())),
        *recipe.reading,
    )
    return Described(data, recipe.handle, USERS_OWN, facts)


def _origin(recipe: Recipe) -> Origin:
    data = _experience(recipe)
    options = dict(recipe.settings["options"])
    if "other" in options:
        options["other"] = replace(
            data,
            deaths=recipe.arrays["other_deaths"],
            exposures=recipe.arrays["other_exposures"],
            exposure_kind=recipe.settings["other_exposure"],
        )
    return Origin(data, specification_for(recipe.settings["model"], options))


def fit_model(recipe: Recipe) -> State:
    origin = _origin(recipe)
    return state_of(origin.specification.fit(origin.data))


def _model_mortality(recipe: Recipe, state: State) -> ModelMortality:
    settings = recipe.settings
    return ModelMortality(
        model_from(state),
        _origin(recipe),
        Extrapolation(settings["extrapolation"], settings["improvement"]),
        settings["jump_off"],
        age_definition=settings["age"],
        keeps_labels="keeps_labels" in settings,
    )


def make_model(recipe: Recipe, state: State) -> Described[ModelMortality]:
    settings = recipe.settings
    fit = _model_mortality(recipe, state)
    origin = fit.known_origin
    given = [f"{name}={value}" for name, value in settings["options"].items()]
    if (weights := origin.data.year_weights) is not None:
        given += [
            "weights="
            + ", ".join(
                f"{year}:{weight:g}"
                for year, weight in zip(origin.data.years, weights, strict=True)
                if weight != 1
            )
        ]
    facts: Facts = (
        ("Model", recipe.handle),
        ("Data", settings["data"]),
        (
            "Likelihood",
            "Binomial, on initial exposure" if fit.model.link == "logit" else "Poisson, on central exposure",
        ),
        ("Options", "; ".join(given) or "None"),
        ("Jump-off", settings["jump_off"]),
        ("Meaning of age", age_convention(fit)),
        *warning_facts(f"{recipe.label}: {text[0].lower()}{text[1:]}" for text in fit.warnings),
    )
    return Described(fit, recipe.handle, SIMULATED if settings.get("simulated") else FITTED, facts)


def fit_for_convergence(recipe: Recipe) -> State:
    return fit_model(replace(recipe, settings=recipe.settings["fit"])) if "fit" in recipe.settings else {}


def make_convergence(recipe: Recipe, state: State) -> Described[Projection]:
    settings = recipe.settings
    base_year = settings.get("base_year")
    given: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in settings["assumptions"].items()
    }
    assumptions = Convergence(
        **((LATER_DEFAULTS if settings.get("fit", {}).get("model") == "APCI" else {}) | given)
    )
    if "model" in settings:
        fit = (
            _model_mortality(replace(recipe, settings=settings["fit"]), state)
            if state
            else open_model(settings["model"]).value
        )
        projection, warnings = from_model(assumptions, fit, base_year)
        for warning in warnings:
            warn(warning)
    else:
        ages, by_age, by_cohort = recipe.arrays["initial"].T
        projection = from_initial_rates(
            assumptions, settings["base_year"], ages.astype(int), by_age, by_cohort
        )
    facts = (
        (recipe.handle, "Your own assumptions, in the structure of the CMI's Model. It is not the CMI's own"),
        ("Initial rates", settings.get("model", "A range or file")),
        *recipe.reading,
        *(
            (name.replace("_", " ").capitalize(), _shown(value))
            for name, value in vars(assumptions).items()
            if value
        ),
    )
    return Described(projection, recipe.handle, SIMULATED if settings.get("simulated") else USERS_OWN, facts)


def _shown(value: Any) -> str | float:
    if not isinstance(value, tuple):
        return float(value)
    return (
        "{}-{}".format(*value)
        if isinstance(value[0], int)
        else ", ".join(f"{age:g}:{years:g}" for age, years in value)
    )


def make_index(recipe: Recipe) -> Described[Table]:
    settings = recipe.settings
    index = Index(_experience(recipe), Method(**settings["method"]))
    year = settings["year"]
    facts = (
        ("Table", recipe.handle),
        ("Table source", "Unrounded rates by the LLMA's method. They are not its official values"),
        ("Data", settings["data"]),
    )
    table = make_table(index.method.first_age, index.rates(year), dt.date(year, 1, 1))
    return Described(table, recipe.handle, SIMULATED if settings.get("simulated") else FITTED, facts)
