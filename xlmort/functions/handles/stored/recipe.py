"""A recipe: everything needed to make an object again, and the handle that follows from it."""

import hashlib
import json
import re
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.functions.runtime.cells import MAX_TEXT
from xlmort.sources.described import Facts

KEY = re.compile(r"#([0-9a-f]{12})", re.IGNORECASE)

_LONGEST_LABEL = MAX_TEXT - len(" #") - 12


@dataclass(frozen=True, eq=False)
class Recipe:
    """Holds only what the user gave: never a path, a clock or the result of arithmetic."""

    kind: str
    label: str
    settings: dict[str, Any]
    arrays: dict[str, FloatArray] = field(default_factory=dict)
    # How the input was laid out. It is no part of the key, so equal figures give one handle however saved.
    reading: Facts = ()

    @cached_property
    def key(self) -> str:
        shapes = {name: array.shape for name, array in self.arrays.items()}
        digest = hashlib.sha256(
            json.dumps([self.kind, self.label, self.settings, shapes], sort_keys=True).encode()
        )
        for name in sorted(self.arrays):
            # Neither a NaN's bits, nor the sign of zero, nor the machine's byte order may change the key.
            values = self.arrays[name]
            digest.update((np.where(np.isnan(values), np.inf, values) + 0.0).astype("<f8").tobytes())
        return digest.hexdigest()[:12]

    @property
    def handle(self) -> str:
        return f"{self.label} #{self.key}"

    def to_json(self) -> dict[str, Any]:
        arrays = {name: _as_lists(array) for name, array in self.arrays.items()}
        saved = {"kind": self.kind, "label": self.label, "settings": self.settings, "arrays": arrays}
        return saved | {"reading": self.reading}

    def json_text(self, **others: Any) -> str:
        """The text of `to_json`, with other items before it."""
        arrays = ", ".join(
            f"{json.dumps(name)}: {_array_text(array.astype(float).tobytes(), array.shape)}"
            for name, array in self.arrays.items()
        )
        rest = others | replace(self, arrays={}).to_json()
        del rest["arrays"]
        return f'{json.dumps(rest).removesuffix("}")}, "arrays": {{{arrays}}}}}'

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Recipe":
        arrays = {name: read_only(np.array(values, dtype=float)) for name, values in saved["arrays"].items()}
        return cls(
            saved["kind"],
            saved["label"],
            saved["settings"],
            arrays,
            tuple(map(tuple, saved.get("reading", ()))),
        )


def recipe_for(
    kind: str, label: str, settings: dict[str, Any], reading: Facts = (), /, **arrays: FloatArray
) -> Recipe:
    """Settings that are None are left out, so that an option added later changes no existing handle."""
    label = " ".join(label.replace("#", "").split())
    if len(label) > _LONGEST_LABEL:
        label = f"{label[: _LONGEST_LABEL - 43]}...{label[-40:]}"
    return Recipe(
        kind, label, {name: value for name, value in settings.items() if value is not None}, arrays, reading
    )


@lru_cache(maxsize=4)
def _array_text(content: bytes, shape: tuple[int, ...]) -> str:
    """Remembered, as the recipe of each model holds the deaths and exposures again."""
    return json.dumps(_as_lists(np.frombuffer(content).reshape(shape)))


def _as_lists(array: FloatArray) -> list[Any]:
    if not np.isfinite(array).all():
        return np.ma.masked_invalid(array).tolist()
    # Whole numbers are much quicker to write.
    is_whole = (abs(array) < 2**53).all() and (array == np.round(array)).all()
    return (array.astype(np.int64) if is_whole else array).tolist()
