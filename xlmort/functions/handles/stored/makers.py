"""The kinds of recipe, and what makes each. Recipes are stored data: a released one must keep opening."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.sources.described import USERS_OWN, Described

if TYPE_CHECKING:
    from xlmort.sources.storage.model_state import State

TABLE = "table"
PROJECTION = "projection"
DATA = "data"
MODEL = "model"
CONVERGENCE = "convergence"
CURVE = "curve"
INDEX = "index"
# The full text of a basis or projection that is built on other handles, or is too long for a cell.
PHRASE = "phrase"


@dataclass(frozen=True)
class Maker:
    build: Callable[..., Described[Any]]
    # The slow step, if there is one. Its result is kept on disk, and passed to `build` after the recipe.
    compute: Callable[[Recipe], "State"] | None = None


def _phrase(recipe: Recipe) -> Described[str]:
    return Described(recipe.settings["text"], recipe.handle, USERS_OWN)


@cache
def makers() -> dict[str, Maker]:
    """Loaded at first use, as they bring in every model and reader, and a published table needs none."""
    from xlmort.functions.handles.stored.experience_makers import (
        FACTORS,
        GRADUATION,
        fit_graduation,
        graduated_table,
        rating,
    )
    from xlmort.functions.handles.stored.model_makers import (
        fit_for_convergence,
        fit_model,
        make_convergence,
        make_data,
        make_index,
        make_model,
    )
    from xlmort.functions.handles.stored.scheme_makers import (
        BENEFITS,
        DECREMENTS,
        make_benefits,
        make_decrements,
    )
    from xlmort.functions.handles.stored.table_makers import make_curve, make_own_table, make_projection

    return {
        TABLE: Maker(make_own_table),
        PROJECTION: Maker(make_projection),
        DATA: Maker(make_data),
        MODEL: Maker(make_model, fit_model),
        CONVERGENCE: Maker(make_convergence, fit_for_convergence),
        CURVE: Maker(make_curve),
        INDEX: Maker(make_index),
        PHRASE: Maker(_phrase),
        BENEFITS: Maker(make_benefits),
        DECREMENTS: Maker(make_decrements),
        GRADUATION: Maker(graduated_table, fit_graduation),
        FACTORS: Maker(rating),
    }
