"""Turns a name, a handle or a phrase into the basis, projection, model or data that it stands for."""

from typing import Any, TypeVar

from xlmort.core.errors import XlmortError, quoted, unknown, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.combined import Combined
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.projection import Projection
from xlmort.core.mortality.scenarios.scenario_scaled import ScenarioScaledBasis
from xlmort.core.names import nearest
from xlmort.core.valuation.finance.interest import YieldCurve
from xlmort.functions.handles.basis_builder import basis_from, build_basis
from xlmort.functions.handles.basis_description import DescribedBasis
from xlmort.functions.handles.lookup import named_or_stored, stored
from xlmort.functions.handles.projection_builder import projection_from
from xlmort.functions.handles.stored.embedded import disclosed, with_bare_keys
from xlmort.functions.handles.text.basis_text import BasisText
from xlmort.functions.runtime import journal
from xlmort.sources.described import IMPORTED, RECONSTRUCTED, Described
from xlmort.sources.published import built_in_models
from xlmort.sources.storage.settings import is_strict
from xlmort.sources.warning import warn

_Found = TypeVar("_Found", bound=Described[Any])


def admit(described: Described[Any], note: bool = True) -> None:
    """Every route to a number passes here, after any cache, so strict mode cannot be got round."""
    if described.status == RECONSTRUCTED and is_strict():
        raise unknown(
            f"{quoted(described.name, 90)} is a reconstruction, and XLMORT_STRICT is on: add the "
            "publisher's own figures with xlmort import"
        )
    for text in described.warnings:
        warn(text)
    if note:
        journal.note_use(disclosed(described.name, described.status), described.status, described.facts)


def find_basis(text: str) -> DescribedBasis:
    # Handles are looked up afresh, so that the store sees what is in use.
    return _as_claimed(text, basis_from(with_bare_keys(text)))


def takes_any_multiplier(text: str) -> bool:
    """Whether "n% " before this text does no more than scale its rates."""
    try:
        basis = find_basis(text).value
        find_basis(f"99% {text}")
    except XlmortError:
        return False
    # Where q may already have been capped at 1, or has a flat extra, the order of the steps matters.
    if not isinstance(basis, Basis):
        return not isinstance(basis, Combined | ScenarioScaledBasis)
    is_adjusted = basis.ending or basis.multiplier != 1 or basis.multiplier_by_age or basis.extra
    return not (is_adjusted or basis.one_off or isinstance(basis.base, Combined))


def find_projection(text: str) -> Described[Projection]:
    return _as_claimed(text, projection_from(with_bare_keys(text)))


def _as_claimed(text: str, found: _Found) -> _Found:
    """A handle saved beside a colleague's library must not quietly give a reconstruction here."""
    if found.status == RECONSTRUCTED and text.endswith(f"({IMPORTED})"):
        raise unknown(
            f"{quoted(text, 90)} is not imported on this computer: import it, or recalculate its cell"
        )
    return found


def find_model(text: str) -> Described[ModelMortality]:
    found = named_or_stored(with_bare_keys(text))
    if found is None:
        names = built_in_models.SPELLINGS.values()
        match = nearest(text, names)
        fix = f'did you mean "{match}"?' if match else 'give a MORT_FIT handle, or "Lockwood CMI"'
        raise unknown(f"model {quoted(text)} is not a fitted model: {fix}")
    if not isinstance(found.value, ModelMortality):
        raise wrong_kind(f"{quoted(text)} is not a fitted model: give a handle from MORT_FIT")
    return found


def find_data(text: str) -> Described[Experience]:
    found = stored(text)
    if found is None or not isinstance(found.value, Experience):
        raise wrong_kind(
            f"data is {quoted(text)}: give a handle from MORT_DATA, or the sample Simulated males"
        )
    for warning in found.warnings:
        warn(warning)
    return found


def find_anything(name: str) -> Described[Any]:
    if found := stored(name):
        # Built afresh, as the facts about a table's file can change while its handle does not.
        return build_basis(BasisText(with_bare_keys(name))) if isinstance(found.value, Mortality) else found
    try:
        projection = find_projection(name)
    except XlmortError as not_a_projection:
        try:
            return find_basis(name)
        except XlmortError:
            is_closer = "did you mean" in not_a_projection.reason or "not built in" in not_a_projection.reason
            if is_closer and "+" not in name:
                raise not_a_projection from None
            raise
    # A built-in model is both, and there is more to say of it as a basis.
    return find_basis(name) if projection.name in built_in_models.SPELLINGS.values() else projection


def find_curve(name: str, text: str) -> YieldCurve:
    found = stored(text)
    if found is None or not isinstance(found.value, YieldCurve):
        raise wrong_kind(f"{name} is {quoted(text)}: give a rate such as 5%, or a handle from YIELD_CURVE")
    admit(found)
    return found.value
