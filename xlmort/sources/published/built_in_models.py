"""Lockwood's three models: his printed time series, over curves and cohort factors that xlmort fitted."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from xlmort.core.models.model_mortality import ModelMortality
from xlmort.core.names import squeeze
from xlmort.sources.described import FITTED, Described

PARAMETER_FILE = Path(__file__).parent / "data" / "lockwood_models.json"


class KappaSeries(NamedTuple):
    coefficient: float
    mean: float
    variance: float


class GammaSeries(NamedTuple):
    alpha: float
    variance: float


@dataclass(frozen=True, kw_only=True)
class BuiltIn:
    name: str
    data: str
    files: tuple[str, str]  # of deaths and of exposures
    # Tables 4.1 to 4.4 print these for kappa0, kappa3, kappa4 and kappa5.
    series: tuple[KappaSeries, ...]
    # Table 4.5 prints this for log gamma.
    gamma: GammaSeries
    # Tables 4.6 to 4.8 print these. They are those below the diagonal, row by row.
    correlations: tuple[float, ...]
    # The defaults are those of the two sets of England & Wales data, whose every cohort section 4.6 keeps.
    exposure: str = "central"
    age: str = "last"
    ages: tuple[int, int] = (30, 89)
    years: tuple[int, int] = (1962, 2005)
    cohort_deaths: float = 0


_ONS_DATA = "(ONS deaths and mid-year populations, revised since the paper)"

BUILT_INS = (
    BuiltIn(
        name="Lockwood CMI",
        data="CMI male assured lives",
        files=("cmi/CMI_Deaths.csv", "cmi/CMI_Exposures.csv"),
        exposure="initial",
        age="nearest",
        ages=(30, 90),
        years=(1947, 2005),
        cohort_deaths=1000,
        series=(
            KappaSeries(0.7388, 3.624e-4, 5.734e-9),
            KappaSeries(-0.4041, -0.02066, 0.001697),
            KappaSeries(0.9678, 0.1125, 7.476e-6),
            KappaSeries(0.9678, -6e-4, 1.291e-8),
        ),
        gamma=GammaSeries(0.4182, 8.008e-4),
        correlations=(-0.5187, 0.6306, -0.5852, -0.4404, 0.5804, -0.6771),
    ),
    BuiltIn(
        name="Lockwood EW male",
        data=f"England & Wales males {_ONS_DATA}",
        files=("ons/EW_male_deaths_1961-2014.csv", "ons/EW_male_pop_1961-2014.csv"),
        series=(
            KappaSeries(0.9374, 4.693e-4, 2.945e-9),
            KappaSeries(-0.2257, -0.01609, 7.734e-4),
            KappaSeries(0.9678, 0.105, 1.446e-6),
            KappaSeries(0.9678, -6e-4, 3.742e-9),
        ),
        gamma=GammaSeries(0.4378, 5.115e-4),
        correlations=(-0.6744, 0.6798, -0.3946, -0.7421, 0.5879, -0.6349),
    ),
    BuiltIn(
        name="Lockwood EW female",
        data=f"England & Wales females {_ONS_DATA}",
        files=("ons/EW_female_deaths_1961-2014.csv", "ons/EW_female_pop_1961-2014.csv"),
        series=(
            KappaSeries(0.9439, -1.738e-4, 6.798e-9),
            KappaSeries(-0.1067, -0.01050, 8.256e-4),
            KappaSeries(0.9712, 0.09, 3.102e-6),
            KappaSeries(0.9712, 1e-4, 2.852e-9),
        ),
        gamma=GammaSeries(0.4923, 5.118e-4),
        correlations=(-0.7427, 0.8835, -0.5362, -0.7999, 0.7033, -0.7204),
    ),
)

SPELLINGS = {squeeze(built_in.name): built_in.name for built_in in BUILT_INS}


def age_convention(fit: ModelMortality) -> str:
    if fit.moves_ages:
        return "Exact age: the data is by age nearest birthday, so age 65 lies between its labels 65 and 66"
    if fit.age_definition == "nearest":
        return (
            "The data's own labels, age nearest birthday: age 65 has just attained that label, at exactly "
            "64.5"
        )
    return "Age last birthday: age 65 has just turned 65"


@cache
def open_model(name: str) -> Described[ModelMortality]:
    from xlmort.sources.storage.model_state import model_from

    built_in = next(built_in for built_in in BUILT_INS if built_in.name == name)
    model = model_from(json.loads(PARAMETER_FILE.read_text(encoding="utf-8"))[name])
    fit = ModelMortality(model, age_definition=built_in.age, keeps_labels=True)
    facts = (
        ("Model", "GM(1,3) cohort, as in Lockwood (2009)"),
        ("Data", built_in.data),
        (
            "Parameters",
            "Time series as printed in Tables 4.1-4.8; kappas and gammas refitted by xlmort, not his own",
        ),
        ("Meaning of age", age_convention(fit)),
    )
    return Described(fit, name, FITTED, facts)
