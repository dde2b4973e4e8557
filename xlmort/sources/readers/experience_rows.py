"""Deaths and exposures as rows, each for one life or for a group of like lives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray, PerLife
from xlmort.core.errors import listed, out_of_range, quoted, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience, Span
from xlmort.core.mortality.dates import FIRST_YEAR, LAST_YEAR
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.mortality.periods import Period, check_no_overlap, picked
from xlmort.sources.formats.cell_text import Cell, band_in, is_open_age, period_in, shown
from xlmort.sources.grids import quantities
from xlmort.sources.grids.heading_meaning import IN_A_YEAR
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.record_headings import Field, Form, Holds
from xlmort.sources.grids.records import Records
from xlmort.sources.readers.experience_grid import (
    BY_AMOUNT,
    METHOD_HEADING,
    check_exposure_is_in_years,
    check_exposure_is_pooled,
    stated_conventions,
)
from xlmort.sources.readers.member_headings import FIELDS as MEMBER_FIELDS
from xlmort.sources.readers.member_table import read_sexes
from xlmort.sources.warning import warn

_DEATHS = f"(?:{quantities.DEATHS_WORDS})"
_EXPOSURE = f"(?:{quantities.EXPOSURE_WORDS})"
FIELDS = {
    "totals by amount": Field(
        words=rf"({_DEATHS}|{_EXPOSURE})(by|in)?amounts?|amounts?(of)?({_DEATHS}|{_EXPOSURE})",
        advice='totals by amount hide their spread, so give a row a life with its pension under "amount"',
    ),
    # These are named so that they are not taken for deaths.
    "expected": Field(
        words=quantities.EXPECTED_WORDS + r"|(death|mortality|crude)rates?|ae",
        instead_of="deaths",
        advice="give actual deaths",
    ),
    "deaths": Field(Holds.COUNTS, rf"(?!.$){_DEATHS}|dxt?", alone="d"),
    "exposure": Field(Holds.TIME_LIVED, rf"(?!.$){_EXPOSURE}|ext?", alone="e"),
    "issue age": Field(Holds.YEARS, alone=quantities.ISSUE_AGE_WORDS),
    "duration": Field(Holds.YEARS, alone=quantities.DURATION_WORDS, instead_of="age"),
    "age": MEMBER_FIELDS["age"],
    "year": Field(Holds.YEARS, alone=quantities.YEAR_WORDS),
    "sex": MEMBER_FIELDS["sex"],
    "amount": Field(Holds.MONEY, alone=f"{MEMBER_FIELDS['pension'].words}|{MEMBER_FIELDS['pension'].alone}"),
    "method": Field(alone=METHOD_HEADING),
    "id": MEMBER_FIELDS["id"],
    "name": MEMBER_FIELDS["name"],
}
EXPERIENCE = Form(
    FIELDS,
    needed=(("age", "issue age"), ("deaths",), ("exposure",)),
    summed="exposure",
    harmless=quantities.COUNT_WORDS,
    is_used=BY_AMOUNT.__contains__,
)

_ABOVE_ANY_YEAR = 10_000
_IN_BANDS = "the data is in bands of ages, which have no one expected rate: give single ages"


@dataclass(frozen=True, eq=False)
class ExperienceRows(PerLife):
    ages: FloatArray
    first_years: FloatArray  # NaN if not given
    last_years: FloatArray  # the same, but for a period
    deaths: FloatArray
    exposures: FloatArray
    amounts: FloatArray | None
    exposure_kind: str
    age_definition: str

    @property
    def years(self) -> FloatArray:
        """Pooled deaths belong to the middle of their period."""
        return (self.first_years + self.last_years) / 2

    def periods(self) -> tuple[list[Period], IntArray]:
        """The different ones in order, and each row's place among them."""
        keys, codes = np.unique(self.first_years * _ABOVE_ANY_YEAR + self.last_years, return_inverse=True)
        return [Period(*divmod(int(key), _ABOVE_ANY_YEAR)) for key in keys], codes

    def shared_out(self, periods: Sequence[Period]) -> tuple["ExperienceRows", FloatArray]:
        """A row for each year of any row that meets those periods, and the year to which each row belongs.

        The exposure is shared equally. Every piece keeps its period, and the first keeps the deaths.
        """
        meets = np.zeros(len(self.ages), dtype=bool)
        for period in periods:
            meets |= (self.first_years <= period.last_year) & (self.last_years >= period.first_year)
        counts = np.where(meets, self.last_years - self.first_years + 1, 1).astype(np.int64)
        owners = np.repeat(np.arange(len(counts)), counts)
        steps = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        rows = self[owners]
        rows = replace(rows, deaths=rows.deaths * (steps == 0), exposures=rows.exposures / counts[owners])
        return rows, np.where(meets[owners], rows.first_years + steps, rows.years)

    @property
    def may_be_bands(self) -> bool:
        """Whether the ages could be the first of each five or ten."""
        steps = np.diff(np.unique(self.ages))
        return len(steps) > 2 and set(steps) in ({5}, {10}) and bool(self.exposures.max() > 1)

    def within(self, ages: Span | None, years: Span | None) -> "ExperienceRows":
        rows = self
        if years and np.isnan(self.years).all():
            if years.first != years.last:
                raise wrong_kind(
                    "the table has no column of years: add one, which may hold a period such as "
                    f"{years.first}-{years.last}, or give years as the one year"
                )
            year = np.full(len(self.ages), float(years.first))
            rows = replace(self, first_years=year, last_years=year)
        if ages:
            rows = rows[(rows.ages >= ages.first) & (rows.ages <= ages.last)]
        if not np.isnan(rows.years).all():
            periods, codes = rows.periods()
            wanted = picked(periods, Period(years.first, years.last)) if years else set(periods)
            check_no_overlap(wanted)
            rows = rows[np.array([period in wanted for period in periods])[codes]]
        if not (rows.exposures > 0).any():
            raise out_of_range("no exposure is left: check the options ages, years and sex")
        return rows[(rows.exposures > 0) | (rows.deaths > 0)]


def rows_in_data(data: Experience) -> ExperienceRows:
    """Without any open age group, which has no one rate."""
    if data.widths is not None:
        raise wrong_kind(_IN_BANDS)
    used = data.observed & (data.ages < data.ages[-1] + 1 - data.ends_open)[:, None]
    rows, columns = np.nonzero(used)
    first_years, last_years = np.array(data.periods, dtype=float)[columns].T
    return ExperienceRows(
        data.ages[rows].astype(float),
        first_years,
        last_years,
        data.deaths[used],
        data.exposures[used],
        None,
        data.exposure_kind,
        data.age_definition,
    )


def rows_in_records(
    records: Records, sex: str | None, exposure: str | None, age: str | None
) -> ExperienceRows:
    age_field = "age" if "age" in records.columns else "issue age"
    if any(is_open_age(cell) or (band_in(cell) or (0, 1))[1] > 1 for cell in records.coded(age_field)[0]):
        raise wrong_kind(_IN_BANDS)

    def required(name: str, low: float, high: float) -> FloatArray:
        values = records.numbers(name, low, high)
        records.required(name, values, name in records.columns)
        return values

    ages = records.ages(age_field)
    records.required(age_field, ages)
    if age_field == "issue age":
        ages = records.within("age", ages + _years_since_issue(records), 0, MAX_AGE)
    elif unused := [records.titles[name] for name in ("issue age", "duration") if name in records.columns]:
        warn(
            f"Columns left unused: {listed(unused)}. Ultimate rates apply: if that is right, put # before "
            "each"
        )
    first_years, last_years = _periods(records)
    deaths = required("deaths", 0, 1e12)
    exposure_unit = records.headings["exposure"].meaning.time_unit or "years"
    exposures = required("exposure", 0, 1e12) / IN_A_YEAR[exposure_unit]
    amounts = required("amount", 0, 1e15)
    is_female = read_sexes(records, "sex")
    records.required("sex", is_female, "sex" in records.columns)
    records.refuse(ages % 1 > 0, "age is not whole: give a row for each year of age")
    records.refuse((deaths > 0) & (exposures == 0), "it has deaths but no exposure: correct it")
    records.raise_any_fault()
    if deaths.sum() > exposures.sum() > 0:
        raise wrong_kind(
            "the deaths add up to more than the exposure: check that the headings are not swapped"
        )
    if sex is None and (is_female == 0).any() and (is_female == 1).any():
        raise wrong_kind(
            "the rows are for both sexes: give the option sex as male or female, or total to pool them"
        )
    headed_sexes = {records.headings[name].meaning.sex for name in ("deaths", "exposure")}
    if len({sex, *headed_sexes} - {None}) > 1:
        raise wrong_kind(
            "the headings of deaths and exposure, and the option sex, differ in sex: make them agree"
        )
    check_exposure_is_in_years(ages, deaths, exposures)
    check_exposure_is_pooled(
        records.titles["exposure"], filter(None, map(period_in, records.coded("year")[0]))
    )
    rows = ExperienceRows(
        ages,
        first_years,
        last_years,
        deaths,
        exposures,
        amounts if "amount" in records.columns else None,
        *stated_conventions(
            records.titles["exposure"], records.titles[age_field], records.coded("method")[0], exposure, age
        ),
    )
    return rows if sex in (None, "total") else rows[is_female != (sex == "male")]


def _periods(records: Records) -> tuple[FloatArray, FloatArray]:
    """The first year of each row, and the last."""

    def year_at(end: int, cell: Cell) -> float | str:
        period = period_in(cell)
        if period is None or period.last_year > LAST_YEAR:
            return (
                f"is {quoted(shown(cell))}: give a whole year from {FIRST_YEAR} to {LAST_YEAR}, or a period "
                "such as 2015-2019"
            )
        return float(period[end])

    first_years, last_years = (records.converted("year", partial(year_at, end)) for end in (0, 1))
    records.required("year", first_years, "year" in records.columns)
    return first_years, last_years


def _years_since_issue(records: Records) -> FloatArray:
    """Policy years count from 1, and curtate durations from 0. A bare "duration" may do either."""
    if "duration" not in records.columns:
        raise wrong_kind(
            f"{quoted(records.titles['issue age'])} is not the age while exposed: add a column headed "
            '"age", or one headed "policy year"'
        )
    durations = records.numbers("duration", 0, MAX_AGE)
    records.required("duration", durations)
    if says(records.titles["duration"], Mark.CURTATE) or (durations == 0).any():
        return durations
    if says(records.titles["duration"], Mark.POLICY_YEAR):
        return durations - 1
    raise wrong_kind(
        f"{quoted(records.titles['issue age'])} is not the age while exposed, and the durations could count "
        'from 0 or from 1: head them "curtate duration" or "policy year"'
    )
