"""A fitted model as plain numbers and text, for the cache and for the built-in parameter files."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from xlmort.core.arrays import read_only
from xlmort.core.models.apci import ApciModel
from xlmort.core.models.arima import Arima
from xlmort.core.models.classical import DeFeoModel
from xlmort.core.models.gompertz_makeham import Curve
from xlmort.core.models.index_model import IndexModel
from xlmort.core.models.indices import Indices
from xlmort.core.models.lockwood import LockwoodModel
from xlmort.core.models.model import Model
from xlmort.core.models.pspline import SplineModel

# "model" holds the structure. Each array stands beside it, under its path.
State = dict[str, Any]

# Nothing else is ever made from a file.
_CLASSES = {
    each.__name__: each
    for each in (ApciModel, Arima, Curve, DeFeoModel, IndexModel, Indices, LockwoodModel, SplineModel)
}


def state_of(model: Model) -> State:
    arrays: State = {}

    def plain(value: Any, path: str) -> Any:
        if type(value).__name__ in _CLASSES:
            parts = {
                each.name: plain(getattr(value, each.name), f"{path}.{each.name}") for each in fields(value)
            }
            return {type(value).__name__: parts}
        if isinstance(value, np.ndarray):
            arrays[path] = value
            return {"array": path}
        if isinstance(value, Mapping):
            return {"numbers": {name: float(number) for name, number in value.items()}}
        if isinstance(value, tuple):
            return [plain(item, f"{path}.{number}") for number, item in enumerate(value)]
        return value.item() if isinstance(value, np.generic) else value

    return {"model": plain(model, "model")} | arrays


def model_from(state: State) -> Model:
    def made(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(made, value))
        if not isinstance(value, dict):
            return value
        ((kind, content),) = value.items()
        if kind == "array":
            return read_only(np.array(state[content], dtype=float))
        return (
            content
            if kind == "numbers"
            else _CLASSES[kind](**{name: made(part) for name, part in content.items()})
        )

    model: Model = made(state["model"])
    return model
