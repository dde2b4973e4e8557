"""Deaths and exposures by age alone, as a graduation takes them."""

import datetime as dt

import numpy as np

from xlmort.core.errors import wrong_kind
from xlmort.core.experience.graduation.graduated import CrudeRates
from xlmort.core.experience.records.exposure import Scale, Sums, mean_day
from xlmort.core.mortality.periods import first_days
from xlmort.functions.arguments.experience.studies import Study
from xlmort.sources.readers.experience_rows import ExperienceRows

_HALF_A_YEAR = 365.25 / 2


def crude_rates_of(data: Study | ExperienceRows, by_amounts: bool) -> tuple[CrudeRates, dt.date | None]:
    """With their date: that of the average birthday, which is half a year before the middle of the exposure.

    A basis gives a year of age the rate of the date on which it starts.
    """
    return _of_records(data, by_amounts) if isinstance(data, Study) else _of_rows(data, by_amounts)


def _of_records(study: Study, by_amounts: bool) -> tuple[CrudeRates, dt.date]:
    if study.method.is_initial:
        raise wrong_kind("records are graduated on their central exposure: leave out exposure=initial")
    if by_amounts:
        study.need("amount", "weights=amounts")
    study.warn_of_both_sexes("give the option sex")
    totals = study.split(1).totals
    sums = totals.amounts if by_amounts and totals.amounts else totals.lives
    crude = CrudeRates.of(totals.scales[Scale.AGE], sums, study.method.is_nearest)
    spells = study.spells
    lives = spells.counts_the_life.astype(float)
    weights = spells.amounts if by_amounts and spells.amounts is not None else lives
    return crude, dt.date.fromordinal(round(mean_day(spells, weights) - _HALF_A_YEAR))


def _of_rows(rows: ExperienceRows, by_amounts: bool) -> tuple[CrudeRates, dt.date | None]:
    central = rows.exposures - rows.deaths / 2 if rows.exposure_kind == "initial" else rows.exposures
    sums = Sums(central, rows.deaths)
    if by_amounts:
        if rows.amounts is None:
            raise wrong_kind('weights=amounts needs a column headed "amount", and the data has none: add it')
        sums = Sums(
            central * rows.amounts, rows.deaths * rows.amounts, squared_exposures=central * rows.amounts**2
        )
    crude = CrudeRates.of(rows.ages.astype(np.int64), sums, rows.age_definition == "nearest")
    if np.isnan(rows.years).any():
        return crude, None
    return crude, dt.date.fromordinal(round(np.average(first_days(rows.years), weights=sums.exposures)))
