"""A core object with what a reviewer needs to know about it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

_Value = TypeVar("_Value", covariant=True)

EXACT = "exact"
PUBLISHED = "published"
USERS_OWN = "user's own"
IMPORTED = "imported"
NEEDS_IMPORT = "needs import"
SIMULATED = "simulated"
FITTED = "fitted"
RECONSTRUCTED = "reconstructed"

Facts = tuple[tuple[str, str | float], ...]


@dataclass(frozen=True, eq=False)
class Described(Generic[_Value]):
    value: _Value
    name: str
    status: str
    facts: Facts = ()
