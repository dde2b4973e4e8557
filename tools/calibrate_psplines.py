"""Chooses the lambdas of the Library's P-splines on population data, against the guide's Appendix D.

The data has been revised since the CMI fitted it, so BIC no longer finds the CMI's lambdas, which are not
published. This is calibration: Appendix D is no evidence for these projections.
"""

import itertools
from pathlib import Path

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.library import modelled
from xlmort.core.library.series_92 import START_YEAR
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.projection import Projection
from xlmort.core.valuation.survival import Lives
from xlmort.sources.published.published_tables import open_table
from xlmort.sources.published.reconstructions import Design, published_design
from xlmort.validation import cmi_guide
from xlmort.validation.cmi_guide import MEASURES, IllustrativeRow

from refit_library import read_data

# Many distant pairs match about equally well, so each lambda stays within a factor of ten of BIC's.
_LOG_RANGE = 1.0
_LOG_STARTS = (-0.9, -0.45, 0.0, 0.45, 0.9)
_TERMS = np.arange(81.0)[None, :]


def calibrate_psplines(folder: Path) -> str:
    """The file of lambdas, to three figures."""
    data = read_data(folder)
    lines = ["projection,lambda_age,lambda_year"]
    for row in cmi_guide.appendix_d():
        if row.projection.startswith("PSA") and "_ONS_" in row.projection:
            design = published_design(row.projection)
            lambdas = calibrated(design, data[design.data], row)
            lines.append(",".join([design.key, *(f"{float(f'{each:.3g}'):g}" for each in lambdas)]))
    return "\n".join([*lines, ""])


def calibrated(design: Design, data: Experience, row: IllustrativeRow) -> FloatArray:
    """The lambdas with the least sum of squared relative errors, over the row's twelve values."""
    from scipy.optimize import least_squares

    spline = design.spline
    assert spline is not None
    data = data.within(Span(*design.ages), Span(*design.years))
    surface, _ = spline.surface_for(data)
    statistics = spline.fit_as_chosen(data).statistics
    by_bic = np.array([statistics["lambda age"], statistics["lambda year"]])

    def misses(logs: FloatArray) -> FloatArray:
        lambda_age, lambda_year = by_bic * 10.0**logs
        fit = surface.fit((lambda_age, lambda_year))
        assert fit is not None
        log_rates = spline.log_rates(fit.coefficients, design.every_age, *design.years)
        falls = modelled.falls_in_q(log_rates[:, START_YEAR - data.first_year :])
        projection = modelled.carried_on(START_YEAR, modelled.from_nearest_age(falls, design.every_age))
        return _illustrative_values(projection, row.sex) / row.values - 1

    def slopes(logs: FloatArray) -> FloatArray:
        step = 0.02
        return np.column_stack([misses(logs + each) - misses(logs - each) for each in step * np.eye(2)]) / (
            2 * step
        )

    starts = map(np.array, itertools.product(_LOG_STARTS, repeat=2))
    start = min(starts, key=lambda logs: np.square(misses(logs)).sum())
    return by_bic * 10.0 ** least_squares(misses, start, slopes, (-_LOG_RANGE, _LOG_RANGE), xtol=1e-4).x


def _illustrative_values(projection: Projection, sex: str) -> FloatArray:
    table = open_table(cmi_guide.extended_table(sex)).value
    ages, years = np.array([(each.age, each.year) for each in MEASURES], dtype=float).T
    alive = Lives(Basis(table, cmi_guide.ILLUSTRATION_DATE, projection), ages, years).survival(_TERMS)
    is_paid = np.array([[each.deferred] for each in MEASURES]) <= _TERMS
    annuities = (alive * is_paid / (1 + cmi_guide.ILLUSTRATION_INTEREST) ** _TERMS).sum(axis=1)
    return np.where([each.is_annuity for each in MEASURES], annuities, alive.sum(axis=1) - 0.5)
