"""The records of an experience study, read from a table. Nothing here is ever saved."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.experience.records.spells import Spells, Window
from xlmort.core.mortality.dates import LAST_YEAR
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.sources.formats.cell_dates import days_in
from xlmort.sources.formats.cell_text import Cell, shown
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.records import Records
from xlmort.sources.readers.levels import level_key
from xlmort.sources.readers.member_table import read_sexes
from xlmort.sources.warning import warn


class _Status(IntEnum):
    DEAD = 0
    LEFT = 1
    ALIVE = 2
    # A kind of member, or anything else that is not death, and that does not say whether the life has left.
    OTHER = 3


_STATUSES = Phrases(
    {
        _Status.DEAD: "dead|died|death|deceased|decd|tod|tot|verstorben|gestorben|deces|decede|overleden",
        _Status.LEFT: "withdraw(n|al)|withdrew|left|leaver|lapsed?|surrender(ed)?|transfer(red)?(out)?"
        "|commuted|commutation|matured|maturity|expired|expiry|cancelled|emigrated|lost",
        _Status.ALIVE: "alive|living|live|survived|survivor|censored|inforce|lebend|vivant",
        _Status.OTHER: "active|pensioner|deferred|depend[ae]nt|retired|retirement|inpayment|annuitant",
    }
)
_FLAGS = Phrases({_Status.DEAD: "1|y|yes|true", _Status.ALIVE: "0|n|no|false"})
# Excel counts a 29 February 1900, so only the serial numbers after it are days as others count them.
_FIRST_TRUE_SERIAL = 61
# Chance alone almost never gives no deaths where so many are expected.
_TOO_MANY_MISSING = 20
_DOUBTFUL_AGE = 115


@dataclass(frozen=True, eq=False)
class Histories:
    records: Records
    lives: IntArray  # a code for each record
    died: BoolArray  # at any time
    spells: Spells  # of the records with no fault, within the study, each life counted once
    overlaps: int  # the records that share some time with an earlier one of the same life


def read_histories(
    records: Records, window: Window, dead: Sequence[str] | None, order: str | None, serial_origin: int
) -> Histories:
    """`dead` names the statuses that count as death, if the user gave them. Faults are noted in `records`."""
    births, issues, entries, exits, deaths = (
        _days(records, name, order, serial_origin)
        for name in ("date of birth", "issue date", "entry date", "exit date", "date of death")
    )
    for name, days in (("date of birth", births), ("issue date", issues), ("entry date", entries)):
        records.required(name, days, name in records.columns)
    records.refuse(issues > entries, "entry date is before the issue date: correct one")
    if "entry date" not in records.columns:
        entries = issues
    records.refuse((entries < births) | (issues < births), "it starts before the date of birth: correct one")
    records.refuse(exits < entries, "exit date is before the entry: correct one")
    records.refuse(deaths < entries, "date of death is before the entry: correct one")
    is_female = read_sexes(records, "sex")
    records.required("sex", is_female, "sex" in records.columns)
    amounts = records.numbers("amount", 0, 1e15, "an amount of 0 or more")
    records.required("amount", amounts, "amount" in records.columns)

    lives = _lives(records)
    has_repeats = lives.max() + 1 < len(records)
    died, stops = _endings(records, _statuses(records, dead), exits, deaths, lives)
    origins = issues if "issue date" in records.columns else entries
    if has_repeats:
        _check_lives(records, lives, births, is_female, died, stops)
        origins = issues if "issue date" in records.columns else _least(entries, lives)
    records.refuse(
        np.minimum(stops, window.last) - births > MAX_AGE * 365.25,
        f"the life passes age {MAX_AGE}: correct its date of birth, or give its exit",
    )
    given_amounts = amounts if "amount" in records.columns else None
    spells = Spells(
        records=np.arange(len(records)),
        births=births,
        origins=origins,
        starts=entries,
        stops=stops,
        died=died,
        is_female=is_female == 1,
        amounts=given_amounts,
        counts_the_life=np.ones(len(records), dtype=bool),
        life_amounts=given_amounts,
    )
    if records.faults:
        spells = spells[np.setdiff1d(spells.records, list(records.faults))]
    if has_repeats:
        spells = spells[np.argsort(spells.starts, kind="stable")]
    spells = spells.within(window)
    if has_repeats and len(spells):
        spells = spells.merged(lives)
    if not records.faults:
        _warn_of_time_without_deaths(spells)
        _warn_of_great_ages(records, spells)
    return Histories(records, lives, died, spells, len(np.unique(spells.records[~spells.counts_the_life])))


def _warn_of_time_without_deaths(spells: Spells) -> None:
    """Survivors are exposed all through the study, even where the records hold nobody's death."""
    before, after = spells.deaths_missing()
    days = spells.stops[spells.died] - 1
    if before >= _TOO_MANY_MISSING:
        warn(
            f"The study has no death before {_shown(days.min())}, where about {before:,.0f} would be "
            "expected, so mortality is understated: start it when the records of deaths begin"
        )
    if after >= _TOO_MANY_MISSING:
        warn(
            f"The study has no death after {_shown(days.max())}, where about {after:,.0f} would be "
            "expected, so mortality is understated: end it before the records were extracted"
        )


def _warn_of_great_ages(records: Records, spells: Spells) -> None:
    is_doubtful = spells.stops - spells.births > _DOUBTFUL_AGE * 365.25
    if is_doubtful.any():
        rows = np.unique(records.row_numbers[spells.records[is_doubtful]])
        warn(
            f"A life is exposed past age {_DOUBTFUL_AGE}, in row {listed(rows.tolist(), 4)}: look for a "
            "dummy date of birth, or a death that was not recorded"
        )


def _days(records: Records, name: str, order: str | None, serial_origin: int) -> FloatArray:
    if name not in records.columns:
        return records.blanks
    cells, codes = records.coded(name)
    days = days_in(cells, order, serial_origin)
    # A spreadsheet's dates before April 1906 look like years. The oldest lives in a study were born then.
    early = [cell for cell in cells if isinstance(cell, float) and _FIRST_TRUE_SERIAL <= cell < LAST_YEAR + 1]
    if early and name == "date of birth":
        is_serial = np.array([isinstance(cell, float) and LAST_YEAR < cell < 1e6 for cell in cells])
        if is_serial[codes].mean() > 0.9:
            days |= {cell: float(int(cell) + serial_origin) for cell in early}
            warn(
                f"The date of birth {early[0]:g} is read as {_shown(int(early[0]) + serial_origin)}, as the "
                "others are date cells: if it is a year correct it, and if not write it as text"
            )
    return records.converted(name, days.__getitem__)


def _shown(day: float) -> str:
    return dt.date.fromordinal(int(day)).isoformat()


def _lives(records: Records) -> IntArray:
    """Records with one id are one life. A record with none is a life of its own."""
    if "id" not in records.columns:
        return np.arange(len(records))
    ids, codes = records.coded("id")
    if None not in ids:
        return codes
    own = len(ids) + np.arange(len(records))
    return np.unique(np.where(codes == ids.index(None), own, codes), return_inverse=True)[1]


def says_who_died(records: Records) -> bool:
    """Statuses such as pensioner and deferred do not."""
    statuses = set(map(_STATUSES.of_label, records.coded("status")[0]))
    return bool({"died", "date of death"} & set(records.columns) or statuses - {None, _Status.OTHER})


def _statuses(records: Records, dead: Sequence[str] | None) -> FloatArray:
    """NaN for a blank."""
    name = "died" if "died" in records.columns else "status"
    if name not in records.columns:
        if dead:
            raise wrong_kind(
                "option dead names statuses, and the records have none: add a column headed status"
            )
        if "date of death" not in records.columns:
            raise wrong_kind(
                'the records do not say who died: add a column headed "status" or "date of death"'
            )
        return records.blanks
    named = {level_key(each) for each in dead or ()}
    held = [cell for cell in records.coded(name)[0] if cell is not None]
    keys = set(map(level_key, held))
    for missing in (each for each in dead or () if level_key(each) not in keys):
        warn(
            f"option dead has {quoted(missing)}, which is no record's status: use "
            f"{listed(map(shown, held), 8)}"
        )
    for cell in held if dead else ():
        if _STATUSES.of_label(cell) is _Status.DEAD and level_key(cell) not in named:
            warn(
                f"The status {quoted(shown(cell))} is not counted as a death, as option dead leaves it out: "
                "add it there, or rename it if that is meant"
            )

    def status_of(cell: Cell) -> float | str:
        status = _STATUSES.of_label(cell)
        if status is None and name == "died":
            status = _FLAGS.of_label(cell)
        if dead:
            status = _Status.DEAD if level_key(cell) in named else status or _Status.OTHER
        if status is None:
            return (
                f"is {quoted(shown(cell))}: write dead, alive or withdrawn, or name the statuses that mean "
                "death with the option dead"
            )
        return float(status)

    return records.converted(name, status_of)


def _endings(
    records: Records, statuses: FloatArray, exits: FloatArray, deaths: FloatArray, lives: IntArray
) -> tuple[BoolArray, FloatArray]:
    """Whether each record ends in death, and the first day on which it is no longer exposed."""
    is_dead = statuses == _Status.DEAD
    has_exit = ~np.isnan(exits)
    if "date of death" in records.columns:
        records.refuse(is_dead & np.isnan(deaths) & ~has_exit, "it is a death with no date: give the date")
        left_first = exits < deaths
        dies = ~np.isnan(deaths) & ~left_first
        records.refuse(
            dies & ((statuses == _Status.ALIVE) | (statuses == _Status.LEFT)),
            "it has a date of death, but its status is not dead: correct one",
        )
        # A last payment just before the death must not turn the death into a withdrawal.
        dies_later = np.bincount(lives, dies)[lives] > 0
        records.refuse(
            left_first & ~dies_later & (statuses != _Status.LEFT) & (statuses != _Status.ALIVE),
            "exit date is before the date of death: clear it, or give the status withdrawn if the life left",
        )
        is_dead = dies | (is_dead & np.isnan(deaths))
    else:
        records.refuse(is_dead & ~has_exit, "it is a death with no date: give it as the exit date")
        records.refuse(
            np.isnan(statuses) & has_exit, "it has an exit date and no status: say if it is a death"
        )
    records.refuse((statuses == _Status.LEFT) & ~has_exit, "it has left, but has no exit date: give the date")
    return is_dead, np.where(is_dead, np.fmin(deaths, exits) + 1, np.where(has_exit, exits, np.inf))


def _check_lives(
    records: Records,
    lives: IntArray,
    births: FloatArray,
    is_female: FloatArray,
    died: BoolArray,
    stops: FloatArray,
) -> None:
    for name, values in (("date of birth", births), ("sex", is_female)):
        records.refuse(
            values > _least(values, lives),
            f"another row with this id has a different {name}: correct it, or give each life its own id",
        )
    death_days = _least(np.where(died, stops - 1, np.nan), lives)
    records.refuse(
        stops - died > death_days,
        lambda row: (
            f"another row has this life's death on {_shown(death_days[row])}, and this one "
            f"{'has a later death' if died[row] else 'runs on after it'}: correct one"
        ),
    )


def _least(values: FloatArray, lives: IntArray) -> FloatArray:
    """For each record, the least among its life's. Blanks are passed over."""
    least = np.full(lives.max() + 1, np.nan)
    np.fmin.at(least, lives, values)
    return least[lives]
