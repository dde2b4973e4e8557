"""Makes each kind of object from its recipe. Recipes are stored data: a released one must keep opening."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from xlmort.core.life.projection import Projection
from xlmort.core.life.table import Table
from xlmort.core.models.experience import Experience
from xlmort.core.models.lockwood_fit import Specification, fit_lockwood
from xlmort.core.models.model import ModelMortality
from xlmort.core.models.old_ages import OldAges
from xlmort.functions.handles.recipe import Recipe
from xlmort.sources.built_in_models import age_convention
from xlmort.sources.described import FITTED, USERS_OWN, Described, Facts
from xlmort.sources.model_state import State, model_from, state_of
from xlmort.sources.projection_grid import build_projection
from xlmort.sources.surface_grid import Surface
from xlmort.sources.table_grid import KINDS, TableInput, build_table

TABLE = "table"
PROJECTION = "projection"
DATA = "data"
MODEL = "model"
# The full text of a basis or projection that is built on other handles, or is too long for a cell.
PHRASE = "phrase"


@dataclass(frozen=True)
class Maker:
    build: Callable[..., Described[Any]]
    # The slow step, if there is one. Its result is kept on disk, and passed to `build` after the recipe.
    compute: Callable[[Recipe], State] | None = None


def _table(recipe: Recipe) -> Described[Table]:
    settings = recipe.settings
    given = TableInput(settings["first_age"], recipe.arrays["values"], settings["kind"], "")
    base_date = dt.date.fromisoformat(settings["base_date"]) if "base_date" in settings else None
    table = build_table(given, settings["per"], settings.get("select"), base_date, settings.get("close"))
    scale = "" if settings["per"] == 1 else f" per {settings['per']:,g}"
    layout = f", in rows by {settings['select']} age" if "select" in settings else ""
    facts = (
        ("Table", recipe.handle),
        ("Table source", f"A range or file, read as {KINDS[given.kind]}{scale}{layout}"),
    )
    return Described(table, recipe.handle, USERS_OWN, facts)


def _projection(recipe: Recipe) -> Described[Projection]:
    settings = recipe.settings
    surface = Surface(
        settings["first_age"], settings["first_year"], recipe.arrays["values"], settings["ends_open"]
    )
    projection = build_projection(surface, settings["kind"], settings["per"], settings["extend"])
    source = (
        f"A range or file, read as {settings['kind']} per {settings['per']:,g}; extended to: "
        f"{settings['extend']}"
    )
    return Described(projection, recipe.handle, USERS_OWN, ((recipe.handle, source),))


def experience_recipe_parts(data: Experience) -> tuple[dict[str, Any], dict[str, Any]]:
    settings = {
        "first_age": data.first_age,
        "first_year": data.first_year,
        "exposure": data.exposure_kind,
        "age": data.age_definition,
    }
    return settings, {"deaths": data.deaths, "exposures": data.exposures}


def _experience(recipe: Recipe) -> Experience:
    settings, arrays = recipe.settings, recipe.arrays
    return Experience(
        settings["first_age"],
        settings["first_year"],
        arrays["deaths"],
        arrays["exposures"],
        settings["exposure"],
        settings["age"],
    )


def _data(recipe: Recipe) -> Described[Experience]:
    data = _experience(recipe)
    facts = (
        (
            "Ages",
            f"{data.ages[0]}-{data.ages[-1]}, {data.age_definition} birthday; an open group such as 110+ "
            "is left out",
        ),
        ("Years", f"{data.years[0]}-{data.years[-1]}"),
        (
            "Exposure",
            "Initial: central = initial - deaths/2" if data.exposure_kind == "initial" else "Central",
        ),
        ("Deaths", float(data.deaths[data.observed].sum())),
        ("Central exposure", float(data.central[data.observed].sum())),
        ("Cells missing or unexposed", float((~data.observed).sum())),
    )
    return Described(data, recipe.handle, USERS_OWN, facts)


def _fit(recipe: Recipe) -> State:
    return state_of(fit_lockwood(_experience(recipe), Specification(**recipe.settings["specification"])))


def _model(recipe: Recipe, state: State) -> Described[ModelMortality]:
    settings = recipe.settings
    chosen = "; ".join(f"{name}={value:g}" for name, value in settings["specification"]["chosen"].items())
    facts: Facts = (
        ("Model", recipe.handle),
        ("Data", settings["data"]),
        ("Parameters", f"Estimated from the data{', except ' + chosen if chosen else ''}; see MORT_PARAMS"),
        ("Meaning of age", age_convention(settings["age"])),
    )
    model = model_from(state)
    if at_limit := [
        name for name, each in zip(model.curve.names, model.processes, strict=False) if each.is_at_limit
    ]:
        warning = (
            f"The time series of {', '.join(at_limit)} has a coefficient at its limit, which distorts "
            "long-term uncertainty: fit more years, or fix the coefficient with an option"
        )
        facts += (("Warning", warning),)
    old_ages = OldAges(settings["extrapolation"], settings["improvement"])
    return Described(ModelMortality(model, old_ages), recipe.handle, FITTED, facts)


def _phrase(recipe: Recipe) -> Described[str]:
    return Described(recipe.settings["text"], recipe.handle, USERS_OWN)


MAKERS = {
    TABLE: Maker(_table),
    PROJECTION: Maker(_projection),
    DATA: Maker(_data),
    MODEL: Maker(_model, _fit),
    PHRASE: Maker(_phrase),
}
