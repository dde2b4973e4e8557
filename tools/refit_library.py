"""Fits the Library's modelled projections again, from public data, as Appendices B and C describe."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.experience.graduation.formulas import LawFormula
from xlmort.core.experience.graduation.graduated import CrudeRates
from xlmort.core.library.convergence_assumptions import split
from xlmort.core.library.modelled import YEARS_BEFORE_DATA_ENDS, falls_in_q
from xlmort.core.library.ons import OnsBasis
from xlmort.core.library.series_92 import START_YEAR
from xlmort.core.models.structures.apc_family import ApcSpecification
from xlmort.core.mortality.laws import Kannisto
from xlmort.core.mortality.table_endings import LIBRARY_LAST_YEAR
from xlmort.sources.formats.files import read_file
from xlmort.sources.published.library_names import entries
from xlmort.sources.published.reconstructions import ERROR_UNIT, Design, design_of, needs_import
from xlmort.sources.readers.experience_grid import DataChoices, read_experience
from xlmort.validation.cmi_guide import SECTION_5_AGES, section_5

_PRINTED_AGES = np.array(SECTION_5_AGES)
# Kannisto's law is usually fitted to these. At younger ages, a fall in q is nearly the fall in m.
_OLD_AGES = Span(80, 100)


def read_data(folder: Path) -> dict[str, Experience]:
    """From a folder that holds cmi/ and ons/."""
    files = {
        "Male_Ass": ("cmi/CMI_Deaths.csv", "cmi/CMI_Exposures.csv", "initial", "nearest"),
        **{
            f"{sex}_ONS": (
                *(f"ons/EW_{sex.lower()}_{part}_1961-2014.csv" for part in ("deaths", "pop")),
                "central",
                "last",
            )
            for sex in ("Male", "Female")
        },
    }
    return {
        key: read_experience(
            read_file(folder / each[0]), read_file(folder / each[1]), DataChoices(None, each[2], each[3])
        )[0]
        for key, each in files.items()
    }


def refit_library(folder: Path) -> bytes:
    """The parameter file."""
    data = read_data(folder)
    arrays = _ons_parameters(data)
    designs = [
        design_of(name)
        for name in entries()
        if name.startswith(("PSA", "LC", "CMI")) and not needs_import(name)
    ]
    for design in dict.fromkeys(designs):
        fitted = _refit(design, data[design.data].within(Span(*design.ages), Span(*design.years)))
        arrays |= {f"{design.key}.{name}": values for name, values in fitted.items()}
    content = io.BytesIO()
    np.savez_compressed(content, **arrays)
    return content.getvalue()


def _refit(design: Design, data: Experience) -> dict[str, Any]:
    since_1992 = slice(START_YEAR - data.first_year, LIBRARY_LAST_YEAR + 1 - data.first_year)
    if design.spline is None:
        model = ApcSpecification(form="LC", arima=(1, 1, 0)).fit(data)
        return {
            "alpha": model.level,
            "beta": model.loadings[:, 0],
            "kappa": model.period.central[since_1992, 0],
        }
    surface = design.spline.fit_as_chosen(data)
    arrays = {"coefficients": surface.coefficients.astype(np.float32)}
    if design.key.startswith("CMI"):
        falls = falls_in_q(surface.log_rates[:, :-YEARS_BEFORE_DATA_ENDS])
        return arrays | {"parts": np.array(split(falls))}
    # As steps from year to year, these take little room.
    units = np.round(np.log(surface.errors[:, since_1992]) / ERROR_UNIT)
    return arrays | {"errors": np.diff(units, prepend=0).astype(np.int16)}


def _ons_parameters(data: dict[str, Experience]) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    for table in section_5():
        basis = OnsBasis(table.base_year, table.sex)
        initial = basis.fit_initial(
            _PRINTED_AGES, np.array(table.years), np.array(table.falls), np.array(table.totals)
        )
        arrays[table.key] = initial.astype(np.float32)
        arrays[f"ONS_{table.base_year}_{table.sex}.population"] = _population_law(
            data[f"{table.sex}_ONS"], table.base_year
        )
    return arrays


def _population_law(data: Experience, year: int) -> FloatArray:
    """Kannisto's B and c, on the three years around this one. They are rounded, so that they can be typed."""
    near = data.within(_OLD_AGES, Span(year - 1, year + 1))
    formula = LawFormula(Kannisto)
    estimate = formula.fit(CrudeRates(near.first_age, near.deaths.sum(axis=1), near.central.sum(axis=1)))
    level, growth = formula.shown(estimate.parameters)
    return np.array([float(f"{level:.4g}"), round(growth, 5)])
