"""The named projections of the CMI Library that are built in, and how far each can be trusted."""

import csv
import re
from dataclasses import dataclass
from functools import cache, lru_cache

from xlmort.core.errors import quoted, unknown
from xlmort.core.library.interim_cohort import END_YEARS, cohort_improvements
from xlmort.core.library.series_92 import improvements_92, library_projection, projection_80
from xlmort.core.mortality.projection import Projection
from xlmort.sources.described import EXACT, NEEDS_IMPORT, RECONSTRUCTED, Described, Facts
from xlmort.sources.published import reconstructions
from xlmort.sources.published.library_names import DATA, SERIES_92, Entry, entry_for

# This one is older than the Library, and is not in it.
SERIES_80 = "80 Series"
SPELLINGS = {"80series": SERIES_80}

ERRORS_FILE = DATA / "library_errors.csv"
HOW_TO_IMPORT = "run xlmort import on the CMI's own workbook"

_LOOKS_LIKE_THE_CMIS = re.compile(
    r"(?<![a-z])(ons[_ ]?20\d\d|psa[pc]|lc[_ ]?(fe)?male|cmi[_ ]?20\d\d)", re.IGNORECASE
)
_METHODS = {
    "ONS": "rebuilt from the summary tables in its user guide",
    "LC": "a Lee-Carter model that xlmort fitted to data revised since",
    "PSAP": "a P-spline that xlmort fitted to data revised since",
    "PSAC": "a P-spline that xlmort fitted to data revised since",
    "CMI": "xlmort's reading of the Model's structure, fitted to data revised since",
}


@dataclass(frozen=True)
class MeasuredError:
    """A reconstruction's largest errors against Appendix D."""

    annuity: float
    expectation: float


def status_of(name: str) -> str:
    if name in (SERIES_92, SERIES_80):
        return EXACT
    return NEEDS_IMPORT if reconstructions.needs_import(name) else RECONSTRUCTED


@cache
def measured_errors() -> dict[str, MeasuredError]:
    with ERRORS_FILE.open(encoding="utf-8", newline="") as stream:
        _, *rows = csv.reader(stream)
    return {name: MeasuredError(float(annuity), float(expectation)) for name, annuity, expectation in rows}


def refuse_if_not_built_in(text: str) -> None:
    """For text that could not be read."""
    if _LOOKS_LIKE_THE_CMIS.search(text):
        raise unknown(
            f"projection {quoted(text)} is not built in or imported: see LIBRARY_LIST() for names such as "
            f'"CMI_2011_ML [1.5%]", or {HOW_TO_IMPORT}'
        )


@lru_cache(maxsize=64)
def open_projection(name: str) -> Described[Projection]:
    if name == SERIES_80:
        return Described(projection_80(), name, EXACT, ((name, "The formula of CMI Report 10"),))
    entry = entry_for(name)
    assert entry is not None
    if reason := reconstructions.needs_import(name):
        raise unknown(f"{name} is not built in, as {reason}: {HOW_TO_IMPORT}, volume {entry.volume}")
    place = f"CMI Library of Mortality Projections 1.3, volume {entry.volume}, sheet {entry.sheet}"
    facts: Facts = ((name, place if entry.name == name else f"A variant of {entry.name}, in the {place}"),)
    if name == SERIES_92:
        return Described(library_projection(improvements_92()), name, EXACT, facts)
    if name in END_YEARS:
        projection = library_projection(cohort_improvements(END_YEARS[name]))
    else:
        projection = reconstructions.reconstruct(name)
    return Described(projection, name, RECONSTRUCTED, facts + _disclosure(name, entry))


def _disclosure(name: str, entry: Entry) -> Facts:
    family = name.partition("_")[0]
    method = _METHODS.get(family, "a formula calibrated to figures in its user guide")
    error = measured_errors().get(entry.name, MeasuredError(0, 0))
    measured = "it" if entry.name == name else "that"
    reconstruction = (
        f"Not the CMI's own factors, but {method}. Largest error of {measured} against Appendix D: "
        f"{error.annuity:g} on an annuity, {error.expectation:g} on an expectation."
    )
    limit = f"Appendix D tests no year before 2013. To roll an older table forward, {HOW_TO_IMPORT}."
    return (f"{name}: reconstruction", reconstruction), (f"{name}: limit", limit), *_how_made(name, entry)


def base_rates_of(name: str) -> str:
    """For an ONS projection, as a basis's text."""
    law = reconstructions.population_law(name)
    return f"{law.name}({law.B:g}, {law.c:g})"


def _how_made(name: str, entry: Entry) -> Facts:
    """Enough to follow the reconstruction in cells. Another percentile is the same fit."""
    if name.startswith("ONS"):
        return ((f"{name}: base rates", base_rates_of(name)),)
    if not name.startswith(("PSA", "LC")):
        return ()
    design = reconstructions.design_of(entry.name)
    fit = 'MORT_FIT("{}", data, "{}", "{}", "{}")'.format(*design.fit_arguments)
    if design.key not in reconstructions.calibrated_lambdas():
        return ((f"{name}: fit", fit),)
    calibration = "Its lambdas were chosen against Appendix D, so a small error there is not evidence."
    return (f"{name}: fit", fit), (f"{name}: calibration", calibration)
