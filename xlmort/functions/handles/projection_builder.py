"""Builds a projection from its text, with its name, status and facts."""

from collections.abc import Hashable
from functools import lru_cache

from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.library import grammar
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.projection import Projection
from xlmort.functions.handles.lookup import named_or_stored
from xlmort.functions.handles.named_projections import parse_projection, with_imports
from xlmort.functions.handles.stored.embedded import full_name
from xlmort.sources.described import EXACT, Described, overall_status, warning_facts
from xlmort.sources.published import improvement_scales, library
from xlmort.sources.storage import user_library


def projection_from(text: str) -> Described[Projection]:
    """Any handles in the text must be bare keys."""
    return remembered_projection(text, user_library.state())


@lru_cache(maxsize=64)
def remembered_projection(text: str, library_state: Hashable) -> Described[Projection]:
    """The library's state is part of the key, as an import changes what a name means."""
    node = parse_projection(text)
    served = with_imports(node)
    parts = {name: _named_part(name) for name in grammar.names_in(served)}
    statuses = [part.status for part in parts.values() if part.status != EXACT]
    return Described(
        grammar.build(served, lambda name: parts[name].value),
        grammar.describe(node, full_name),
        overall_status([*statuses, EXACT]),
        tuple(fact for part in parts.values() for fact in part.facts),
    )


def _named_part(name: str) -> Described[Projection]:
    found = named_or_stored(name)
    if found is None:
        if name in improvement_scales.SCALES:
            return improvement_scales.open_scale(name)
        return library.open_projection(name)
    if isinstance(found.value, ModelMortality):
        return _improvements_of(found)
    if not isinstance(found.value, Projection):
        raise wrong_kind(
            f"{quoted(found.name)} is not a projection: give a name, LIBRARY_PROJECTION or MORT_FIT"
        )
    return found


def _improvements_of(fit: Described[ModelMortality]) -> Described[Projection]:
    model = fit.value.model
    if model.why_no_forecast:
        raise out_of_range(model.why_no_forecast)
    _, last_year = model.year_range
    facts = (
        (fit.name, f"The fall in the model's central q, with RF = 1 in {last_year}"),
        *warning_facts(fit.warnings),
    )
    return Described(fit.value.as_projection(last_year), fit.name, fit.status, facts)
