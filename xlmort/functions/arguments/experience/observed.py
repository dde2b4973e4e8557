"""Deaths and exposures, whether they come as members' records, a table of totals or a MORT_DATA handle."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.errors import XlmortError, listed, out_of_range, wrong_kind
from xlmort.core.experience.actual_expected import Investigation
from xlmort.core.experience.deaths_and_exposures import Span
from xlmort.core.experience.factors import Factor, Level, banded
from xlmort.core.experience.records.exposure import Scale
from xlmort.core.experience.shocked_years import rates_in_own_years
from xlmort.core.models.exposed_lives import exposed_lives
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.mortality.periods import Period
from xlmort.core.names import squeeze
from xlmort.core.valuation.batches import over_lives
from xlmort.core.valuation.measures import death_rate
from xlmort.functions.arguments.common import read_span
from xlmort.functions.arguments.experience.studies import OF_A_TABLE, Study
from xlmort.functions.arguments.lives import why_missing
from xlmort.functions.arguments.record_tables import RecordSource, read_records
from xlmort.functions.handles.resolve import find_data
from xlmort.functions.runtime.kinds import WholeArgument
from xlmort.functions.runtime.options import Option, Settings, choice
from xlmort.sources.grids.records import Records
from xlmort.sources.readers.experience_rows import EXPERIENCE, ExperienceRows, rows_in_data, rows_in_records
from xlmort.sources.readers.history_headings import heads_histories

DataArgument = Annotated[
    RecordSource,
    WholeArgument(
        "Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table "
        "headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in "
        "the row).",
        read_records,
        hint="_Source",
    ),
]
YEARS = Option(
    "years",
    'The years or the period to include, such as "2015-2019"; or the one year of a table with none.',
    read_span,
    also_called="year",
)
CONVENTIONS = (
    choice("exposure", "Default: as a table's heading says, or else central.", ("central", "initial")),
    choice("age", "Default: as a table's heading says, or else last birthday.", ("last", "nearest")),
)

_NEED_DATES = 'records need both the options start and end, such as "start=2015; end=2019"'
_FOR_RECORDS_ONLY = ("female_basis", "select", "amount_bands", "dead", "dates")


@dataclass(frozen=True, eq=False)
class Observed:
    """Cells of one age and year, set against a basis."""

    lives: Investigation
    amounts: Investigation | None
    ages: IntArray
    years: FloatArray  # NaN if not given
    factors: list[Factor]

    def weighted(self, options: Settings) -> Investigation:
        if options["weights"] != "amounts":
            return self.lives
        if self.amounts is None:
            raise wrong_kind('weights=amounts needs a column headed "amount", and the data has none: add it')
        return self.amounts


def read_data_or_records(data: RecordSource, by: Sequence[str], options: Settings) -> Study | ExperienceRows:
    """The options start and end mark records."""
    if options["start"] is None and options["end"] is None:
        return _rows(data, options)
    if options["start"] is None or options["end"] is None:
        raise wrong_kind(_NEED_DATES)
    if options["years"]:
        raise wrong_kind("option years is for totals: with records, start and end choose the years")
    return Study.read(data, options["start"], options["end"], by, options)


def against(basis: Mortality, data: Study | ExperienceRows, by: Sequence[str], age_band: int) -> Observed:
    if isinstance(data, ExperienceRows):
        return _rows_against(basis, data, by, age_band)
    expectation = data.expectation(basis)
    totals, factors, is_female = data.split(age_band, expectation)
    extra = np.where(is_female, expectation.female.extra, expectation.male.extra)
    return Observed(
        Investigation.of_sums(totals.lives, expectation.is_initial, extra),
        Investigation.of_sums(totals.amounts, expectation.is_initial, extra) if totals.amounts else None,
        totals.scales[Scale.AGE],
        totals.scales[Scale.YEAR].astype(float),
        factors,
    )


def _rows_against(basis: Mortality, rows: ExperienceRows, by: Sequence[str], age_band: int) -> Observed:
    if np.isnan(rows.years).any() and basis.changes_with_time:
        raise wrong_kind(
            "the basis changes with time, and the data has no years: add a column, or give the option years"
        )
    years = rows.years

    def rates_on(mortality: Mortality, chosen: BoolArray | slice) -> FloatArray:
        lives = exposed_lives(mortality, rows.ages[chosen], years[chosen], rows.age_definition)
        return over_lives(death_rate, lives, [])

    if basis.one_off:
        # A period's middle stands for a steady trend, but would miss a shock or count it in every year.
        rows, years = rows.shared_out([Period(span.first, span.last) for span in basis.one_off.spans])
        rates = rates_in_own_years(basis, years, rates_on)
    else:
        rates = rates_on(basis, slice(None))
    if np.isnan(rates).any():
        lives = exposed_lives(basis, rows.ages, years, rows.age_definition)
        reason = why_missing(lives)(int(np.argmax(np.isnan(rates))))
        raise out_of_range(f"{reason}; or give the options ages and years to leave such rows out")
    spread = "initial" if rows.exposure_kind == "initial" else basis.within_year
    by_lives = Investigation(rows.deaths, rows.exposures, rates, spread, basis.extra)
    ages = rows.ages.astype(np.int64)
    factors = {"age": banded("Age", ages, age_band)}
    if not np.isnan(rows.years).any():
        periods, codes = rows.periods()
        levels: list[Level] = [
            f"{first} to {last}" if last > first else float(first) for first, last in periods
        ]
        factors["year"] = Factor("Year", levels, codes)
    if not factors.keys() >= set(map(squeeze, by)):
        raise wrong_kind(
            f"option by is {listed(by)}, and these totals split only by {listed(factors)}: give records, "
            "or pick rows with the option where"
        )
    by_amounts = None if rows.amounts is None else by_lives.by_amounts(rows.amounts)
    return Observed(by_lives, by_amounts, ages, rows.years, [factors[squeeze(name)] for name in by])


def _rows(data: RecordSource, options: Settings) -> ExperienceRows:
    if data.source is None or data.source.name is None:
        rows = rows_in_records(
            _table_of_totals(data, options), options["sex"], options["exposure"], options["age"]
        )
        if rows.may_be_bands and options.get("band") != 1:
            fix = ", or confirm that these are with band=1" * ("band" in options)
            raise wrong_kind(
                "the ages look like the first of each band, and a band has no one expected rate: give "
                f"single ages{fix}"
            )
    else:
        describing = [option.name for option in (*CONVENTIONS, *OF_A_TABLE)]
        if any(map(options.get, describing)):
            raise wrong_kind(f"options {listed(describing)} describe a table: give them to MORT_DATA")
        rows = rows_in_data(find_data(data.source.name).value)
    if given := [name for name in _FOR_RECORDS_ONLY if options.get(name)]:
        raise wrong_kind(f"option {given[0]} is for records with dates, and the data is totals: leave it out")
    ages = options["ages"]
    return rows.within(Span(ages.first, MAX_AGE) if ages and ages.ends_open else ages, options["years"])


def _table_of_totals(data: RecordSource, options: Settings) -> Records:
    try:
        return data.records(options, EXPERIENCE)
    except XlmortError:
        top_rows, _ = data.opened(options)
        if any(map(heads_histories, top_rows)) and not any(map(EXPERIENCE.is_headed_by, top_rows)):
            raise wrong_kind(_NEED_DATES) from None
        raise
