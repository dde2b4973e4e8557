"""The named projections of the CMI Library that are built in, and how far each can be trusted."""

import re
from dataclasses import dataclass
from functools import cache

from xlmort.core.errors import quoted, unknown
from xlmort.core.library.interim_cohort import END_YEARS, cohort_improvements
from xlmort.core.library.series_92 import START_YEAR, improvements_92, library_projection
from xlmort.core.life.projection import Projection
from xlmort.core.names import squeeze
from xlmort.sources.described import EXACT, RECONSTRUCTED, Described, Facts

SERIES_92 = "92 Series"


@dataclass(frozen=True)
class Entry:
    """A row of Appendix A. The errors are the largest against Appendix D; a test holds them to that."""

    name: str
    volume: int
    sheet: int
    status: str
    annuity_error: float
    expectation_error: float
    base_year: int = START_YEAR
    natural_timing: str = "1 July"


ENTRIES = (
    Entry(SERIES_92, 1, 2, EXACT, 0.0005, 0.0005),
    Entry("Short Cohort", 1, 3, RECONSTRUCTED, 0.0005, 0.0005),
    Entry("Medium Cohort", 1, 4, RECONSTRUCTED, 0.002, 0.0026),
    Entry("Long Cohort", 1, 5, RECONSTRUCTED, 0.0038, 0.015),
    Entry("Medium Cohort_1% minimum", 2, 2, RECONSTRUCTED, 0.004, 0.009),
    Entry("90% Medium Cohort", 2, 3, RECONSTRUCTED, 0.0016, 0.0024),
    Entry("50% Medium Cohort_50% Long Cohort", 2, 4, RECONSTRUCTED, 0.0017, 0.0048),
    Entry("(50% Medium Cohort_50% Long Cohort)_1.5% minimum", 2, 5, RECONSTRUCTED, 0.0079, 0.016),
    Entry("(120% Long Cohort)_2.5% minimum", 2, 6, RECONSTRUCTED, 0.025, 0.12),
)

SPELLINGS = {squeeze(name): name for name in (SERIES_92, *END_YEARS)} | {"original92series": SERIES_92}

_NOT_BUILT_IN = re.compile(
    r"(?<![a-z])(ons[_ ]?20\d\d|psa[pc]|lc[_ ]?(fe)?male|cmi[_ ]?20\d\d)", re.IGNORECASE
)


def refuse_if_not_built_in(text: str) -> None:
    if _NOT_BUILT_IN.search(text):
        raise unknown(
            f"projection {quoted(text)} is not built in: load the CMI's own sheet with "
            "LIBRARY_PROJECTION(range), or see LIBRARY_LIST()"
        )


@cache
def open_projection(name: str) -> Described[Projection]:
    entry = next(entry for entry in ENTRIES if entry.name == name)
    facts: Facts = (
        (name, f"CMI Library of Mortality Projections 1.3, volume {entry.volume}, sheet {entry.sheet}"),
    )
    if entry.status == EXACT:
        return Described(library_projection(improvements_92()), name, EXACT, facts)
    facts += (
        (
            f"{name}: reconstruction",
            "Not the CMI's own factors, but a formula calibrated to figures in its user guide. Largest error "
            f"against Appendix D: {entry.annuity_error:g} on an annuity, {entry.expectation_error:g} on an "
            "expectation.",
        ),
        (
            f"{name}: limit",
            "Appendix D tests no year before 2013. To roll an older table forward at high ages, load the "
            "CMI's own sheet with LIBRARY_PROJECTION.",
        ),
    )
    return Described(library_projection(cohort_improvements(END_YEARS[name])), name, RECONSTRUCTED, facts)
