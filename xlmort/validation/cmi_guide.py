"""Figures printed in the CMI Library user guide (version 1.3, 2011).

The guide is copyright of the Institute and Faculty of Actuaries. Each figure carries the tolerance within
which xlmort reproduces it, which was set with the errors in view.
"""

import csv
import datetime as dt
import re
from dataclasses import dataclass
from pathlib import Path

from xlmort.core.names import from_percent
from xlmort.sources.published.cmi_tables import extended_name
from xlmort.sources.published.library import base_rates_of
from xlmort.validation.printed import CALIBRATION, TEST

_DATA = Path(__file__).parent / "data"
_FIRST_PUBLISHED_AGE = 50


@dataclass(frozen=True)
class WorkedRate:
    age: int
    date: dt.date
    rate: float


@dataclass(frozen=True)
class WorkedExample:
    """One of section 2's examples."""

    table: str
    base_date: dt.date
    projection: str
    built_in: bool
    factors: tuple[tuple[int, int, float], ...]  # age, year, RF as quoted
    rates: tuple[WorkedRate, ...]


def _rates(*rows: tuple[int, str, float]) -> tuple[WorkedRate, ...]:
    return tuple(WorkedRate(age, dt.date.fromisoformat(date), rate) for age, date, rate in rows)


WORKED_EXAMPLES = (
    WorkedExample(
        "PNML00", dt.date(2000, 6, 30), "Medium Cohort", True,
        ((65, 2000, 0.691763), (65, 2001, 0.664489), (66, 2000, 0.684657), (66, 2001, 0.656255),
         (67, 2000, 0.677614), (67, 2002, 0.622531)),
        _rates((65, "2000-06-30", 0.012853), (66, "2001-06-30", 0.013554), (67, "2002-06-30", 0.014414),
               (65, "2000-12-31", 0.012595)),
    ),
    WorkedExample(
        "S1PFL", dt.date(2002, 9, 1), "Medium Cohort_1% minimum", True,
        ((60, 2002, 0.681890), (60, 2003, 0.660063), (61, 2002, 0.676713), (61, 2003, 0.655926),
         (62, 2002, 0.669230), (62, 2004, 0.630536)),
        _rates((60, "2002-09-01", 0.006115), (61, "2003-09-01", 0.006225), (62, "2004-09-01", 0.006414),
               (60, "2002-12-31", 0.006049)),
    ),
    WorkedExample(
        "S1PMA", dt.date(2002, 9, 1), "CMI_2011_ML [1.00%]", False,
        ((65, 2002, 0.695762), (65, 2010, 0.547822), (65, 2011, 0.529233)),
        _rates((65, "2010-09-01", 0.008849), (65, "2011-07-01", 0.008599)),
    ),
)  # fmt: skip

RATE_TOLERANCE = 5e-7  # agreement to six decimal places


@dataclass(frozen=True)
class QuotedRate:
    """A rate in the guide's text that needs a reconstruction. None is matched to six places."""

    label: str
    basis: str
    age: int
    date: dt.date
    rate: float
    role: str = TEST


_EXAMPLE_3_DATE = dt.date(2011, 7, 1)
TIMING_RATES = (
    QuotedRate("Library timing", "S1PMA + CMI_2011_ML [1.00%]", 65, _EXAMPLE_3_DATE, 0.008599),
    QuotedRate("Natural timing", "S1PMA natural timing + CMI_2011_ML [1.00%]", 65, _EXAMPLE_3_DATE, 0.008584),
)


@dataclass(frozen=True)
class Measure:
    """A column of Appendix D, or of the tables in sections 6 and 10."""

    name: str
    age: int
    year: int
    deferred: int = 0

    @property
    def is_annuity(self) -> bool:
        return self.name.startswith("a")

    @property
    def needs_extension(self) -> bool:
        """The rates for ages 45 to 49 are not the CMI's, so such a value is not an independent test."""
        return self.age < _FIRST_PUBLISHED_AGE


def _measures_from(year: int) -> tuple[Measure, ...]:
    return (
        Measure("a20|45", 45, year, deferred=20),
        Measure("a10|55", 55, year, deferred=10),
        *(Measure(f"{letter}{age}", age, year) for letter in "ae" for age in (60, 65, 70, 80)),
        *(Measure(f"e65_{later}", 65, later) for later in (year + 10, year + 20)),
    )


ILLUSTRATION_DATE = dt.date(2012, 7, 1)
MEASURES = _measures_from(ILLUSTRATION_DATE.year)
ILLUSTRATION_INTEREST = 0.05
ILLUSTRATION_TABLES = {"M": "PCMA00", "F": "PCFA00"}


def extended_table(sex: str) -> str:
    return extended_name(ILLUSTRATION_TABLES[sex])


def table_for(sex: str, measure: Measure) -> str:
    return extended_table(sex) if measure.needs_extension else ILLUSTRATION_TABLES[sex]


@dataclass(frozen=True)
class Family:
    name: str
    pattern: str
    tolerances: tuple[float, float]  # on an annuity, and on an expectation of life
    role: str = TEST


# A row belongs to the first that matches. The cohort formula was chosen with every row in view but those
# with a minimum, and the ONS rates above age 92 with all of theirs. Appendix D also chose the lambdas of
# the P-splines on population data, and decided which fits are built in.
FAMILIES = (
    Family("0% to 5% p.a.", "p[.]a[.]", (0.0006, 0.0006)),
    Family("92 Series", "Series", (0.0006, 0.0006)),
    Family("Short, Medium and Long Cohort", r"^\w+ Cohort$", (0.005, 0.02), CALIBRATION),
    Family("120% Long Cohort with a minimum", "^120%", (0.03, 0.13)),
    Family("Other cohort projections with a minimum", "minimum", (0.01, 0.02)),
    Family("90% Medium; average of Medium and Long", "Cohort|MC", (0.01, 0.02), CALIBRATION),
    Family("ONS principal", "Principal", (0.015, 0.07), CALIBRATION),
    Family("ONS high and low", "^ONS", (0.03, 0.12), CALIBRATION),
    Family("Lee-Carter, assured lives", "^LC.*Ass", (0.002, 0.015)),
    Family("Lee-Carter, population", "^LC", (0.02, 0.2)),
    Family("P-spline, assured lives", "^PSA.*Ass", (0.01, 0.1), CALIBRATION),
    Family("P-spline age-cohort, females", "^PSAC_Female", (0.02, 0.1), CALIBRATION),
    Family("P-spline age-cohort, males", "^PSAC", (0.07, 0.8), CALIBRATION),
    Family("P-spline age-period, population", "^PSAP", (0.04, 0.15), CALIBRATION),
    Family("CMI_2009 to CMI_2011", "^CMI", (0.1, 0.5)),
)


def family_of(projection: str) -> Family:
    return next(each for each in FAMILIES if re.search(each.pattern, projection))


# The figures that fall outside their family's tolerance. They are reported as misses.
KNOWN_MISSES = {
    "ONS_2010_Male_EWNI_HLE": ("e65_2022", "e65_2032"),
    "ONS_2010_Male_S_HLE": ("e65_2022", "e65_2032"),
}


@dataclass(frozen=True)
class IllustrativeRow:
    sex: str
    projection: str
    values: tuple[float, ...]  # one for each of MEASURES
    misprints: tuple[str, ...]  # measures whose printed values repeat another row's, or are on another basis

    @property
    def family(self) -> Family:
        return family_of(self.projection)

    def tolerance(self, measure: Measure) -> float:
        return self.family.tolerances[not measure.is_annuity]

    def role(self, measure: Measure) -> str:
        return CALIBRATION if measure.needs_extension else self.family.role


def appendix_d() -> list[IllustrativeRow]:
    return [
        IllustrativeRow(
            row["sex"],
            row["projection"],
            tuple(float(row[measure.name]) for measure in MEASURES),
            tuple(row["misprints"].split()),
        )
        for row in _rows("appendix_d.csv")
    ]


# Section 5's tables give falls in m at these ages. The reconstructions are fitted to them.
SECTION_5_AGES = tuple(range(22, 93, 10))
FALL_TOLERANCE = 0.0006
TOTAL_FALL_TOLERANCE = 0.0025


@dataclass(frozen=True)
class OnsTable:
    """One population's block in section 5, for the principal projection."""

    key: str  # such as ONS_2010_Male_EWNI
    years: tuple[int, ...]  # that the falls lead into
    falls: tuple[tuple[float, ...], ...]  # age x year
    totals: tuple[float, ...]  # by age, over the 25 years to the last of `years`

    @property
    def projection(self) -> str:
        return f"{self.key}_Principal"

    @property
    def basis(self) -> str:
        """On the population's rates, so that the falls in q give back the falls in m."""
        return f"{base_rates_of(self.key)} at {self.base_year}-01-01 + {self.projection}"

    @property
    def base_year(self) -> int:
        return self.years[0] - 1

    @property
    def sex(self) -> str:
        return "Female" if "Female" in self.key else "Male"


def section_5() -> list[OnsTable]:
    blocks: dict[str, dict[str, tuple[float, ...]]] = {}
    for row in _rows("section_5.csv"):
        by_age = tuple(from_percent(row[f"age {age}"]) for age in SECTION_5_AGES)
        blocks.setdefault(row["projection"], {})[row["year"]] = by_age
    tables = []
    for key, by_year in blocks.items():
        totals = by_year.pop("total")
        falls = tuple(zip(*by_year.values(), strict=True))
        tables.append(OnsTable(key, tuple(map(int, by_year)), falls, totals))
    return tables


@dataclass(frozen=True)
class Variant:
    """A row in section 6 or 10, for males."""

    label: str
    projection: str
    options: str  # of MORT_BASIS
    values: tuple[float, ...]
    role_of_change: str = TEST
    known_misses: tuple[str, ...] = ()  # the measures whose values are outside tolerance
    misses_its_changes: bool = False  # whether every change from the base case is


@dataclass(frozen=True)
class Sensitivities:
    """A base case and its variants.

    Each value is mostly the base case's, whose lambdas were chosen against Appendix D, and so counts as
    calibration. Only the change from the base case can be a test.
    """

    section: int
    date: dt.date
    measures: tuple[Measure, ...]
    base: Variant
    variants: tuple[Variant, ...]

    def tolerance(self, measure: Measure) -> float:
        return family_of(self.base.projection).tolerances[not measure.is_annuity]

    def changes(self, variant: Variant) -> list[float]:
        """From the base case, as printed."""
        return [round(value - base, 3) for value, base in zip(variant.values, self.base.values, strict=True)]


def tolerance_of_change(printed: float) -> float:
    """5% of it, and the rounding of the two values behind it."""
    return 0.05 * abs(printed) + 0.001


_PERCENTILES_OF = "PSAC_Male_ONS_EW_2010"
SECTION_6 = Sensitivities(
    6, ILLUSTRATION_DATE, MEASURES[:6],
    # The median is Appendix D's.
    Variant("Median", f"{_PERCENTILES_OF}_50", "", (5.675, 8.586, 15.137, 13.469, 11.493, 7.429)),
    (
        Variant("2.5th percentile", f"{_PERCENTILES_OF}_2.5", "",
                (6.054, 9.123, 15.699, 14.002, 11.946, 7.662),
                known_misses=("a60", "a65", "a70", "a80"), misses_its_changes=True),
        Variant("97.5th percentile", f"{_PERCENTILES_OF}_97.5", "",
                (5.184, 8.017, 14.585, 12.975, 11.088, 7.224),
                known_misses=("a20|45",), misses_its_changes=True),
    ),
)  # fmt: skip

_EXTREME = "PSAC_Male_ONS_EW_2005_50"
# The guide does not say how far it follows lives in Scenarios 1 and 2. These figures chose the year 2130.
SECTION_10 = Sensitivities(
    10, dt.date(2007, 7, 1), _measures_from(2007),
    Variant("Base Scenario", _EXTREME, "",
            (5.824, 8.833, 15.416, 13.749, 11.803, 7.534, 33.198, 26.019, 19.646, 9.829, 33.313, 41.219)),
    (
        Variant("Scenario 1", _EXTREME, "oldest_ages=scenario 1",
                (6.023, 8.994, 15.535, 13.823, 11.842, 7.539, 39.967, 29.376, 20.975, 9.925, 45.377, 63.546),
                CALIBRATION),
        Variant("Scenario 2", _EXTREME, "oldest_ages=scenario 2",
                (6.025, 8.998, 15.540, 13.828, 11.846, 7.540, 40.267, 29.600, 21.107, 9.946, 45.729, 63.826),
                CALIBRATION),
        Variant("Scenario 3", _EXTREME, "oldest_ages=scenario 3",
                (5.405, 8.415, 15.037, 13.428, 11.549, 7.395, 29.267, 23.485, 18.130, 9.368, 27.278, 30.839)),
    ),
)  # fmt: skip

_IN_2130 = dt.date(2130, 7, 1)
_FROM_2007 = "PCMA00 at 2007-07-01"
OLDEST_RATES = (
    QuotedRate("Base Scenario", f"{_FROM_2007} + {_EXTREME}", 119, _IN_2130, 0.000137),
    # This figure showed that it is the cumulative factor that tapers.
    QuotedRate("Scenario 3", f"{_FROM_2007} scenario 3 + {_EXTREME}", 118, _IN_2130, 0.581989, CALIBRATION),
    QuotedRate("Lee-Carter", f"{_FROM_2007} + LC_Male_ONS_EW_2005_Central", 119, _IN_2130, 0.232780),
)

# Appendix A prints these base years, each of which contradicts its projection's name.
MISPRINTED_BASE_YEARS = {
    "PSAP_Female_ONS_EW_2007_50": 2006,
    "PSAC_Male_Ass_2006_50": 2007,
    "PSAC_Male_ONS_EW_2007_50": 2006,
    "PSAC_Female_ONS_EW_2006_50": 2007,
    "PSAC_Female_ONS_EW_2007_50": 2006,
    "LC_Male_ONS_EW_2006_Central": 2007,
    "LC_Male_ONS_EW_2007_Central": 2006,
}


def _rows(name: str) -> list[dict[str, str]]:
    with (_DATA / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
