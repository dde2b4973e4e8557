"""The usual names of UK tables, with their SOA identities and base dates.

pymort gives most "92" Series tables one shared title, so names cannot be taken from it.
"""

import datetime as dt
from dataclasses import dataclass

from xlmort.core.names import squeeze


@dataclass(frozen=True)
class UsualName:
    name: str
    identity: int
    series: str
    base_date: dt.date | None
    is_checked: bool  # whether a test compares every rate with the CMI's own workbook


def _series(
    series: str, base_date: dt.date | None, *runs: tuple[int, str], is_checked: bool = False
) -> list[UsualName]:
    """Each run gives an identity, and the names that take it and those after it."""
    return [
        UsualName(name, identity, series, base_date, is_checked)
        for first, names in runs
        for identity, name in enumerate(names.split(), first)
    ]


# Base dates follow section 2 of the CMI Library user guide.
USUAL_NAMES = (
    *_series(
        'CMI "00" Series',
        dt.date(2000, 6, 30),
        (2319, "AMC00 AMS00 AMN00 AFC00 AFS00 AFN00 TMC00 TMS00 TMN00 TFC00 TFS00 TFN00 IML00 IFL00"),
        (2333, "PNML00 PNMA00 PEML00 PEMA00 PCML00 PCMA00 PNFL00 PNFA00 PEFL00 PEFA00 PCFL00 PCFA00"),
        (2345, "WL00 WA00 RMD00 RMV00 RMC00 RFD00 RFV00 RFC00 PPMD00 PPMV00 PPMC00 PPFD00 PPFV00 PPFC00"),
        is_checked=True,
    ),
    *_series(
        'CMI "92" Series',
        dt.date(1992, 6, 30),
        (2360, "AM92 AF92 TM92 TF92 PML92 PMA92"),
        (2367, "PFL92 PFA92"),
        (2370, "IML92 IMA92 IFL92 IFA92 RMV92 RFV92 WL92 WA92"),
        is_checked=True,
    ),
    *_series(
        'CMI "92" Series, projected to 2010', dt.date(2010, 6, 30), (2366, "PMA92C10"), (2369, "PFA92C10")
    ),
    *_series(
        'CMI "S1" Series (SAPS)',
        dt.date(2002, 9, 1),
        (2381, "S1PFL S1PFA S1PFA_L S1PFA_H S1PML S1PMA S1PMA_L S1PMA_H S1DFL S1DFA S1DFA_L S1DFA_H"),
        (2393, "S1NFA S1NFA_L S1NFA_H S1NMA S1NMA_L S1NMA_H S1IFA S1IMA"),
    ),
    *_series(
        'CMI "80" Series',
        dt.date(1980, 6, 30),
        (261, "AF80 AM80 AM80(5) TM80"),
        (836, "PML80 PMA80 PFL80 PFA80 WL80 WA80 IM80 IF80"),
        is_checked=True,
    ),
    *_series(
        "Earlier CMI tables",
        None,
        (256, "A1924-29 A1949-52 A1967-70 A1967-70(5) FA1975-78"),
        (811, "a(55)F a(55)M"),
        (851, "a(90)F a(90)M PA(90)F PA(90)M"),
        is_checked=True,
    ),
    *_series(
        "English Life Tables",
        None,
        (659, "ELT12M ELT12F ELT13M ELT13F"),
        (520, "ELT14M ELT14F"),
        (1704, "ELT15F ELT15M"),
        (1605, "ELT16F ELT16M"),
    ),
)

# The projection that the CMI published with each series.
OWN_PROJECTIONS = {'CMI "92" Series': "92 Series", 'CMI "80" Series': "80 Series"}

# Where a checked table differs from the CMI's workbook.
_SIX_DECIMALS = "its rates below age 110 have eight decimal places, and these have six"
DEPARTURES = {
    "A1924-29": "it ends at 100 and this runs on, and its q[68] is out of line (0.02313 for 0.02343)",
    "A1949-52": "it ends at 100 and this runs on",
    "PA(90)F": _SIX_DECIMALS,
    "PA(90)M": _SIX_DECIMALS,
}

# These tables start at 50, and the CMI's extension to younger ages was not found. The rates for ages 45 to 49
# are extrapolated, with the annuities deferred from 45 in the Library guide's Appendix D in view.
EXTENDED_FROM = 45
EXTENSIONS = {
    "PCMA00": (0.005408, 0.005430, 0.005457, 0.005491, 0.005532),
    "PCFA00": (0.003833, 0.003851, 0.003868, 0.003885, 0.003903),
}


def extended_name(name: str) -> str:
    return f"{name} extended"


EXTENDED_BY_KEY = {squeeze(extended_name(name)): name for name in EXTENSIONS}
BY_KEY = {squeeze(usual.name): usual for usual in USUAL_NAMES}
BY_IDENTITY = {usual.identity: usual for usual in USUAL_NAMES}
