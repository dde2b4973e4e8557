"""A fitted model as plain numbers and text, for the cache and for the built-in parameter files."""

from dataclasses import astuple
from typing import Any

import numpy as np

from xlmort.core.arrays import read_only
from xlmort.core.models.gompertz_makeham import Curve
from xlmort.core.models.lockwood import CohortFactors, LockwoodModel
from xlmort.core.models.time_series import Process

State = dict[str, Any]


def state_of(model: LockwoodModel) -> State:
    state: State = {
        "curve": astuple(model.curve),
        "first_year": model.first_year,
        "static": model.static,
        "processes": [astuple(process) for process in model.processes],
        "statistics": dict(model.statistics),
        "correlation": model.correlation,
        "kappas": model.kappas,
    }
    if model.cohort:
        state["cohort"] = [
            model.cohort.first_cohort,
            model.cohort.last_reliable,
            astuple(model.cohort.process),
        ]
        state["gammas"] = model.cohort.gammas
    return state


def model_from(state: State) -> LockwoodModel:
    cohort = None
    if "cohort" in state:
        first_cohort, last_reliable, process = state["cohort"]
        cohort = CohortFactors(
            first_cohort, read_only(np.array(state["gammas"])), last_reliable, Process(*process)
        )
    return LockwoodModel(
        Curve(*state["curve"]),
        state["first_year"],
        read_only(np.array(state["kappas"])),
        state["static"],
        tuple(Process(*process) for process in state["processes"]),
        read_only(np.array(state["correlation"])),
        cohort,
        state["statistics"],
    )
