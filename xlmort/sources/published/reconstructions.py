"""The Library's ONS, Lee-Carter, P-spline and CMI Model projections, from the parameters that ship."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.library import modelled
from xlmort.core.library.convergence_assumptions import Convergence
from xlmort.core.library.ons import OnsBasis
from xlmort.core.library.series_92 import START_YEAR, yearly_falls
from xlmort.core.models.structures.pspline import PSpline
from xlmort.core.mortality.law_table import table_of
from xlmort.core.mortality.laws import Kannisto
from xlmort.core.mortality.mortality import LIMITING_AGE
from xlmort.core.mortality.projection import AGES, Projection
from xlmort.core.mortality.table_endings import LIBRARY_LAST_YEAR
from xlmort.sources.published.library_names import DATA

PARAMETER_FILE = DATA / "library_parameters.npz"
LAMBDA_FILE = DATA / "pspline_lambdas.csv"
# Standard errors are kept as logs, in these units.
ERROR_UNIT = 0.0005

# Even with its lambdas calibrated, this misses Appendix D by over 0.25 on an annuity.
_NOT_REPRODUCED = "PSAP_Male_ONS_EW_2004"
# The first letters of Principal, High life expectancy and Low life expectancy.
_ONS_VARIANTS = {"P": 0, "H": 1, "L": -1}


class _Knots(NamedTuple):
    first_age: int
    spacing: int


# These are from Appendix B, by model and data.
_KNOTS = {
    ("PSAC", "Male_Ass"): _Knots(first_age=21, spacing=3),
    ("PSAC", "Male_ONS"): _Knots(first_age=21, spacing=4),
    ("PSAC", "Female_ONS"): _Knots(first_age=24, spacing=5),
    ("PSAP", "Male_Ass"): _Knots(first_age=22, spacing=4),
    ("PSAP", "Male_ONS"): _Knots(first_age=24, spacing=5),
    ("PSAP", "Female_ONS"): _Knots(first_age=23, spacing=6),
}
_OTHER_KNOTS = {"PSAP_Male_ONS_EW_2003": _Knots(first_age=23, spacing=6)}


class FitArguments(NamedTuple):
    model: str
    ages: str
    years: str
    options: str


@dataclass(frozen=True)
class Design:
    """What a modelled projection was fitted to. Without a spline, it is Lee-Carter."""

    key: str  # of its parameters in the file
    data: str
    ages: tuple[int, int]
    years: tuple[int, int]
    spline: PSpline | None

    @property
    def every_age(self) -> IntArray:
        first_age, top_age = self.ages
        return np.arange(first_age, top_age + 1)

    @property
    def fit_arguments(self) -> FitArguments:
        """What to give MORT_FIT, beside the data, for one of the Library's P-splines or Lee-Carter fits."""
        if self.spline is None:
            model = "LC"
            options = ["arima=(1,1,0)"]
        else:
            model = "P-spline AC" if self.spline.by_cohort else "P-spline AP"
            names = ("age_knots", "year_knots", "lambda_age", "lambda_year")
            options = [f"{name}={value:g}" for name in names if (value := getattr(self.spline, name))]
        ages, years = ("{}-{}".format(*span) for span in (self.ages, self.years))
        return FitArguments(model, ages, years, "; ".join([*options, "improvement=library"]))


def needs_import(name: str) -> str:
    """Why there is no reconstruction, or nothing if there is one."""
    if "_Ass_2006" in name:
        return "its data is not public"
    return "no refit comes close to its published values" if name.startswith(_NOT_REPRODUCED) else ""


def design_of(name: str) -> Design:
    design = _cmi_model_design(name) if name.startswith("CMI") else published_design(name)
    if design.spline is None or design.key not in calibrated_lambdas():
        return design
    lambda_age, lambda_year = calibrated_lambdas()[design.key]
    return replace(design, spline=replace(design.spline, lambda_age=lambda_age, lambda_year=lambda_year))


@cache
def calibrated_lambdas() -> dict[str, tuple[float, float]]:
    """Of the P-splines on population data. They were chosen against Appendix D, so it does not test them."""
    with LAMBDA_FILE.open(encoding="utf-8", newline="") as stream:
        return {
            row["projection"]: (float(row["lambda_age"]), float(row["lambda_year"]))
            for row in csv.DictReader(stream)
        }


def population_law(name: str) -> Kannisto:
    """Mortality in an ONS projection's base year, on which its falls in m become falls in q."""
    _, base_year, sex, *_ = name.split("_")
    return Kannisto(*_parameters(f"ONS_{base_year}_{sex}.population").tolist())


def reconstruct(name: str) -> Projection:
    if name.startswith("ONS"):
        return _ons(name)
    design = design_of(name)
    falls = modelled.falls_in_q(_log_rates(name, design), by_nearest_age=design.data.endswith("Ass"))
    if name.startswith("CMI"):
        return modelled.carried_on(START_YEAR, _converging(name, design, falls))
    return modelled.carried_on(START_YEAR, modelled.from_nearest_age(falls, design.every_age))


def _cmi_model_design(name: str) -> Design:
    """For a name such as CMI_2011_ML [1.00%]_Midpoint50%."""
    key, _ = name.split()
    _, year, version = key.split("_")
    return Design(
        key,
        data="Male_ONS" if version == "ML" else "Female_ONS",
        ages=(18, 102),
        years=(1961, int(year) - 1),
        spline=PSpline(by_cohort=True, age_knots=4, year_knots=4, horizon=0),
    )


def published_design(name: str) -> Design:
    """As in Appendices B and C, for a name such as LC_Male_Ass_2005_Central or PSAC_Male_ONS_EW_2010_50."""
    key, _ = name.rsplit("_", 1)
    model, sex, source, *_, last_year = key.split("_")
    data = f"{sex}_{source}"
    top_age = 90 if source == "Ass" else 89
    years = (1947 if source == "Ass" else 1961), int(last_year)
    if model == "LC":
        return Design(key, data, (20, top_age), years, spline=None)
    knots = _OTHER_KNOTS.get(key, _KNOTS[model, data])
    # BIC has distant minima for the age-period model. The CMI's search starts from 100 and takes the nearest.
    spline = PSpline(
        by_cohort=model == "PSAC",
        age_knots=knots.spacing,
        year_knots=knots.spacing,
        search_from=(100, 100) if model == "PSAP" else None,
    )
    return Design(key, data, (knots.first_age, top_age), years, spline)


def _ons(name: str) -> Projection:
    key, variant = name.rsplit("_", 1)
    _, base_year, sex, *_ = key.split("_")
    basis = OnsBasis(int(base_year), sex, _ONS_VARIANTS[variant[0]])
    table = table_of(population_law(name))
    base_rates = table.rates(np.minimum(AGES, LIMITING_AGE - 1), np.zeros(len(AGES)))
    return modelled.carried_on(basis.base_year, yearly_falls(basis.factors(_parameters(key), base_rates)))


def _log_rates(name: str, design: Design) -> FloatArray:
    """By fitted age, and by year from 1992."""
    if design.spline is None:
        alpha, beta, kappa = (_parameters(f"{design.key}.{part}") for part in ("alpha", "beta", "kappa"))
        return modelled.lee_carter_log_rates(alpha, beta, kappa)
    first_year, last_year = design.years
    coefficients = _parameters(f"{design.key}.coefficients")
    every_year = design.spline.log_rates(coefficients, design.every_age, first_year, last_year)
    log_rates = every_year[:, START_YEAR - first_year : LIBRARY_LAST_YEAR + 1 - first_year]
    if name.startswith("CMI"):
        return log_rates
    # The file holds each year's step from the year before.
    errors = np.exp(ERROR_UNIT * np.cumsum(_parameters(f"{design.key}.errors"), axis=1))
    _, percentile = name.rsplit("_", 1)
    return modelled.at_percentile(log_rates, errors, float(percentile))


def _converging(name: str, design: Design, falls: FloatArray) -> FloatArray:
    long_term, midpoint, *addition = (float(each) / 100 for each in re.findall(r"(-?[\d.]+)%", name))
    age_period_part, cohort_part = _parameters(f"{design.key}.parts")
    _, last_year = design.years
    convergence = Convergence(long_term, midpoint=midpoint, constant_addition=sum(addition))
    return modelled.fitted_then_converging(
        falls, design.every_age, last_year, age_period_part, cohort_part, convergence
    )


def _parameters(key: str) -> FloatArray:
    with np.load(PARAMETER_FILE, allow_pickle=False) as archive:
        return np.array(archive[key], dtype=float)
