"""Stand-in data for a built-in model, which comes without its own, so that it can be fitted again."""

from dataclasses import replace

import numpy as np

from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.models.model import Origin
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.models.structures.lockwood import LockwoodModel
from xlmort.core.models.structures.lockwood_fit import GompertzMakeham

USUAL_LIVES = 100_000


def on_stand_in_data(fit: ModelMortality, lives: float) -> ModelMortality:
    """Each year has a stationary population, with so many lives at the first age, and its expected deaths.

    The terms that revert to a mean keep the parameters that were chosen for them. The trend is estimated.
    """
    model = fit.model
    assert isinstance(model, LockwoodModel)
    ages, years = np.mgrid[model.first_age : model.top_age + 1, model.first_year : model.last_year + 1]
    forces = model.central_forces(ages, years).with_cohort
    exposures = lives * np.exp(forces - np.cumsum(forces, axis=0))
    data = Experience(
        model.first_age, model.first_year, exposures * forces, exposures, age_definition=fit.age_definition
    )
    chosen: dict[str, float] = {}
    for name, process in zip(model.period.names, model.period.processes, strict=True):
        if not process.differences:
            chosen |= {f"{name}_alpha": process.ar[0], f"{name}_mean": process.mean}
    specification = GompertzMakeham(r=model.curve.r, s=model.curve.s, cohort=True, chosen=chosen)
    return replace(fit, model=specification.fit(data), origin=Origin(data, specification))
