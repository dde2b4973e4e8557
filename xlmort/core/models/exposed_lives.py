"""The lives whose rates give the expected deaths for rows of experience, on a table or on a model."""

from dataclasses import replace

from xlmort.core.arrays import FloatArray
from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.dates import times_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.periods import first_days
from xlmort.core.valuation.survival import Conventions, Lives


def exposed_lives(basis: Mortality, labels: FloatArray, years: FloatArray, age_definition: str) -> Lives:
    """Each row's lives on 1 January, as they enter the year of age with that label.

    By age nearest birthday, they enter it half a year early. A period's year is its middle.
    """
    is_nearest = age_definition == "nearest"
    ages = labels - 0.5 if is_nearest else labels
    times = times_of(first_days(years), basis.base_date)
    model = basis.base if isinstance(basis, Basis) else basis
    if not isinstance(model, ModelMortality):
        return Lives(basis, ages, times)
    if is_nearest and model.moves_ages:
        # The model was fitted to labels like these, so its own rates need no moving there and back.
        model = replace(model, keeps_labels=True)
        basis = replace(basis, base=model) if isinstance(basis, Basis) else model
    if model.age_definition == "nearest" and model.keeps_labels:
        ages = ages + 0.5
    return Lives(basis, ages, times, Conventions(view="period", fractional=basis.within_year))
