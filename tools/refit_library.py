"""Fits the Library's modelled projections again, from public data, as Appendices B and C describe."""

import csv
import io
from pathlib import Path
from typing import Any

import numpy as np

from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.library.convergence_assumptions import split
from xlmort.core.library.modelled import YEARS_BEFORE_DATA_ENDS, falls_in_q
from xlmort.core.library.ons import OnsBasis
from xlmort.core.library.series_92 import START_YEAR
from xlmort.core.models.structures.apc_family import ApcSpecification
from xlmort.sources.formats.files import read_file
from xlmort.sources.published.library_names import entries
from xlmort.sources.published.reconstructions import ERROR_UNIT, LAST_YEAR, Design, design_of, needs_import
from xlmort.sources.readers.experience_grid import DataChoices, read_experience


def refit_library(folder: Path) -> bytes:
    """The parameter file, from a folder that holds cmi/ and ons/."""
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
    data = {
        key: read_experience(
            read_file(folder / each[0]), read_file(folder / each[1]), DataChoices(None, each[2], each[3])
        )[0]
        for key, each in files.items()
    }
    arrays = _ons_initial_rates()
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
    since_1992 = slice(START_YEAR - data.first_year, LAST_YEAR + 1 - data.first_year)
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


def _ons_initial_rates() -> dict[str, Any]:
    with (Path(__file__).parent / "data" / "ons_improvements.csv").open(
        encoding="utf-8", newline=""
    ) as stream:
        rows = list(csv.DictReader(stream))
    arrays = {}
    for key in dict.fromkeys(row["projection"] for row in rows):
        block = [row for row in rows if row["projection"] == key]
        figures = np.array([[float(row[f"age {age}"]) for row in block] for age in range(22, 93, 10)]) / 100
        basis = OnsBasis(int(key.split("_")[1]), key.split("_")[2])
        years = np.array([int(row["year"]) for row in block[:-1]])
        arrays[key] = basis.fit_initial(np.arange(22, 93, 10), years, figures[:, :-1], figures[:, -1]).astype(
            np.float32
        )
    return arrays
