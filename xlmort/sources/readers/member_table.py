"""A scheme's members, read from a table. Nothing here is ever saved."""

import contextlib
from collections.abc import Callable, Sequence

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray, distinct_rows
from xlmort.core.errors import XlmortError, listed, quoted, wrong_kind
from xlmort.core.mortality.dates import LAST_YEAR, exact_ages
from xlmort.core.mortality.mortality import MAX_AGE, MAX_RATING
from xlmort.core.pensions.data_checks import YOUNGEST_USUAL_PENSIONER
from xlmort.core.pensions.members import Growth, MemberTable
from xlmort.core.valuation.finance.increase_rules import EXAMPLES, Rule, parse_rule
from xlmort.sources.formats.cell_dates import days_in
from xlmort.sources.formats.cell_text import Cell, Percent, shown
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.record_headings import IDENTIFIERS
from xlmort.sources.grids.records import Records
from xlmort.sources.grids.words import sexes_in
from xlmort.sources.readers.member_benefits import read_history, read_pensions, with_each_salary_once
from xlmort.sources.warning import warn

_PENSIONER = 0.0
_DEFERRED = 1.0
_DEPENDANT = 2.0
_ACTIVE = 3.0
_STATUSES = Phrases(
    {
        _PENSIONER: "pensioners?|p|pen|retired|inpayment|annuitant|rentner|retraite",
        _DEFERRED: "deferreds?|d|def|preserved|deferredpensioner|anwarter|differe",
        _DEPENDANT: "depend[ae]nt|widow(er)?|spouse",
        _ACTIVE: "actives?|a|act|inservice|employee|aktiv|actif",
    }
)
_COULD_BE_DEAD = Phrases({"doubtful": "d"})
_YES_OR_NO = Phrases(
    {1.0: "yes|y|true|married|m|ja|oui|si", 0.0: "no|n|false|single|s|widowed|divorced|none|nein|non"}
)
_NO_GROWTH = Phrases({0.0: "none|nil|level|flat"})
_MOST_MULTIPLIED = 10
# An age beside a date of birth may be last, nearest or next birthday.
_AGES_AGREE_WITHIN = 1.01
_SHARES_AGREE_WITHIN = 0.01
# Below this, a retirement age is a filler for one that is missing.
_YOUNGEST_RETIREMENT = 16


def read_members(
    records: Records,
    date: float,
    order: str | None,
    serial_origin: int,
    usual_retirement_age: float | None,
    tranches: Sequence[str],
) -> MemberTable:
    """`date` is the valuation's, as a moment. Faults in rows are noted in `records`."""
    is_female = read_sexes(records, "sex")
    records.required("sex", is_female)
    ages = _ages(records, "age", "date of birth", date, order, serial_origin)
    records.required("age" if "age" in records.columns else "date of birth", ages)
    status = _stated_statuses(records)
    is_active = status == _ACTIVE
    pensions = read_pensions(records, tranches, is_active)
    cells, codes = records.coded("date of death")
    records.refuse(
        np.array([cell is not None for cell in cells])[codes],
        "it has a date of death: remove the row, and list any spouse as a dependant",
    )
    may_be_deferred = np.isnan(status) | (status == _DEFERRED) | is_active
    retirement_ages = _retirement_ages(records, ages, may_be_deferred, date, order, serial_origin)
    if usual_retirement_age is not None:
        retirement_ages = np.where(np.isnan(retirement_ages), usual_retirement_age, retirement_ages)
    _warn_of_guesses(records, status, ages, retirement_ages)
    status = np.where(np.isnan(status), np.where(ages < retirement_ages, _DEFERRED, _PENSIONER), status)
    spouse_ages = _ages(records, "spouse age", "spouse date of birth", date, order, serial_origin)
    married, fractions = _spouses(records, pensions.sum(axis=1), spouse_ages)
    ratings = records.numbers("age rating", -MAX_RATING, MAX_RATING)
    multipliers = _shares(
        records, "multiplier", 1e-6, _MOST_MULTIPLIED, "a share of the basis's rates, such as 95% or 0.95"
    )
    spouse_is_female = read_sexes(records, "spouse sex")
    table = MemberTable(
        is_female=is_female == 1,
        ages=ages,
        pensions=pensions,
        is_deferred=status == _DEFERRED,
        is_active=is_active,
        is_dependant=status == _DEPENDANT,
        retirement_ages=retirement_ages,
        multipliers=multipliers,
        ratings=ratings,
        increases=_growth(records, "increases"),
        revaluation=_growth(records, "revaluation"),
        married=np.where(status == _DEPENDANT, 0.0, married),
        spouse_fractions=fractions,
        spouse_ages=spouse_ages,
        spouse_is_female=np.where(np.isnan(spouse_is_female), is_female != 1, spouse_is_female == 1),
        history=read_history(records, status == _DEFERRED, is_active, date, order, serial_origin),
    )
    if "tranche" in records.columns and is_active.any():
        return with_each_salary_once(records, table, lives_among(records, table))
    return table


def lives_among(records: Records, table: MemberTable) -> IntArray:
    """For each row, the first row about the same life: one with the same id, sex and age."""
    rows = np.arange(len(records))
    column = next((name for name in IDENTIFIERS if name in records.columns), None)
    if column is None:
        return rows
    labels, codes = records.coded(column)
    if len(labels) == len(records):
        return rows
    is_blank = np.array([label is None for label in labels])[codes]
    codes = np.where(is_blank, len(labels) + rows, codes)
    first, places = distinct_rows([codes, table.is_female, table.ages])
    if column == "name":
        if len(first) < len(records):
            warn(
                "Rows with the same name, sex and age are read as different lives: if some are one life, "
                "add a column headed id"
            )
        return rows
    if len(first) > len(np.unique(codes)):
        warn("Some rows share an id but differ in sex or age, and are read as different lives: check the ids")
    return first[places]


def read_sexes(records: Records, name: str) -> FloatArray:
    """1 for a female."""
    sexes = sexes_in(records.coded(name)[0][:1000])
    codes: dict[str | None, float] = {"male": 0.0, "female": 1.0}
    return records.converted(
        name, lambda cell: codes.get(sexes.get(cell), f"is {quoted(shown(cell))}: write M or F")
    )


def _ages(
    records: Records, name: str, birth: str, date: float, order: str | None, serial_origin: int
) -> FloatArray:
    given = records.ages(name)
    if birth not in records.columns:
        if says(title := records.titles.get(name, ""), Mark.LAST_BIRTHDAY):
            raise wrong_kind(
                f"{quoted(title)} is on average half a year under the exact age: add 0.5 and head it "
                f'"{name}", or give the {birth}'
            )
        return given
    births = _days(records, birth, date, order, serial_origin)
    known = ~np.isnan(births)
    ages = given.copy()
    ages[known] = exact_ages(births[known].astype(np.int64), np.full(known.sum(), int(date)))
    records.refuse(
        (ages < 0) | (ages > MAX_AGE),
        f"{birth} is after the date, or over {MAX_AGE} years before it: correct it",
    )
    records.refuse(
        abs(ages - given) > _AGES_AGREE_WITHIN,
        lambda row: (
            f"{name} is {given[row]:g}, but {birth} gives {ages[row]:.1f}: correct one, or remove its column"
        ),
    )
    return ages


def _days(records: Records, name: str, date: float, order: str | None, serial_origin: int) -> FloatArray:
    if not date > LAST_YEAR:
        raise wrong_kind(
            f"the members have a {name}, which needs a day: give date as a date, such as DATE(2026,12,31), "
            'or as "2026-12-31" with its quotation marks'
        )
    return records.converted(name, days_in(records.coded(name)[0], order, serial_origin).__getitem__)


def _stated_statuses(records: Records) -> FloatArray:
    if "status" not in records.columns:
        return np.full(
            len(records), _DEFERRED if says(records.titles.get("pension", ""), Mark.DEFERRED) else np.nan
        )
    fix = "write pensioner, deferred, active or dependant"
    status = records.converted(
        "status",
        lambda cell: f"is {quoted(cell)}: {fix}" if (code := _STATUSES.of_label(cell)) is None else code,
    )
    records.required("status", status, fix=fix)
    return status


def warn_of_guessed_statuses(records: Records) -> None:
    """As far as can be told from the table alone."""
    if "retirement date" not in records.columns:
        ages, retirement_ages = (records.numbers(name, 0, MAX_AGE) for name in ("age", "retirement age"))
        _warn_of_guesses(records, _stated_statuses(records), ages, retirement_ages)


def _warn_of_guesses(
    records: Records, statuses: FloatArray, ages: FloatArray, retirement_ages: FloatArray
) -> None:
    if "status" in records.columns:
        if any(map(_COULD_BE_DEAD.of_label, records.coded("status")[0])):
            warn('The status "D" is read as deferred, not as dependant or dead: write the word in full')
        return
    is_young_pensioner = np.isnan(statuses) & ~(ages < retirement_ages) & (ages < YOUNGEST_USUAL_PENSIONER)
    if len(rows := records.row_numbers[is_young_pensioner]):
        warn(
            f"With no column of statuses, members under {YOUNGEST_USUAL_PENSIONER} (row {listed(rows, 4)}) "
            "are read as pensioners, paid from now: add a column headed status, or give retirement_age"
        )


def _retirement_ages(
    records: Records, ages: FloatArray, matters: BoolArray, date: float, order: str | None, serial_origin: int
) -> FloatArray:
    given = records.numbers("retirement age", 0, MAX_AGE)
    records.refuse(
        matters & (given < _YOUNGEST_RETIREMENT),
        lambda row: f"retirement age is {given[row]:g}: correct it, or leave it blank",
    )
    if "retirement date" not in records.columns:
        return given
    days = _days(records, "retirement date", date, order, serial_origin)
    later = np.maximum(np.nan_to_num(days), date).astype(np.int64)
    by_date = np.minimum(ages + exact_ages(np.full(len(days), int(date)), later), MAX_AGE)
    records.refuse(
        matters & ~np.isnan(days) & (abs(by_date - np.maximum(given, ages)) > _AGES_AGREE_WITHIN),
        lambda row: (
            f"retirement age is {given[row]:g}, but retirement date gives {by_date[row]:.1f}: correct one, "
            "or remove its column"
        ),
    )
    return np.where(np.isnan(days), given, by_date)


def _shares(
    records: Records,
    name: str,
    low: float,
    high: float,
    fix: str,
    words: Callable[[Cell], float | None] = lambda cell: None,
) -> FloatArray:
    """Under a heading with a per cent sign, plain numbers are in per cent unless none could be."""
    if name not in records.columns:
        return records.blanks

    def as_share(cell: Cell) -> float | str:
        if isinstance(cell, float):
            return cell
        share = words(cell)
        return f"is {quoted(cell)}: give {fix}" if share is None else share

    if isinstance(records.columns[name], list):
        values = records.converted(name, as_share)
    else:
        values = records.numbers(name, -np.inf, np.inf)
    if records.headings[name].meaning.per == 100 and not any(
        isinstance(cell, Percent) for cell in records.columns[name]
    ):
        values = values / (100 if (abs(values) > high).any() else 1)
    return records.within(name, values, low, high, fix)


def _growth(records: Records, name: str) -> Growth:
    if name not in records.columns:
        return Growth(records.blanks, (), records.blanks)
    cells, codes = records.coded(name)
    rules = {cell: rule for cell in cells if (rule := _linked_rule(name, cell))}
    places = {cell: float(place) for place, cell in enumerate(rules)}
    fix = f"a rate or a rule, such as {EXAMPLES}; or none"
    rates = _shares(
        records, name, -0.1, 0.2, fix, lambda cell: np.nan if cell in rules else _NO_GROWTH.of_label(cell)
    )
    own = np.array([places.get(cell, np.nan) for cell in cells])[codes]
    return Growth(rates, tuple(rules.values()), own)


def _linked_rule(name: str, cell: Cell) -> Rule | None:
    with contextlib.suppress(XlmortError):
        if isinstance(cell, str) and (rule := parse_rule(name, cell)).index:
            return rule
    return None


def _spouses(
    records: Records, pensions: FloatArray, spouse_ages: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The chance of a spouse, and the spouse's fraction."""
    if not any(name.startswith(("spouse", "married")) for name in records.columns):
        return records.blanks, records.blanks
    married, either = (
        _shares(records, name, 0, 1, "yes, no or a share such as 50%", _YES_OR_NO.of_label)
        for name in ("married", "spouse")
    )
    fractions = _shares(records, "spouse fraction", 0, 1, "a share such as 50% or 0.5")
    # A column headed only "spouse" says whether there is one, or else gives the fraction.
    is_fraction = bool(((either > 0) & (either < 1)).any())
    amounts = records.numbers("spouse pension", 0, 1e15, "an amount of 0 or more")
    records.refuse(
        (amounts > 0) & (pensions == 0),
        "spouse pension goes with a pension of 0: list the spouse as a dependant",
    )
    if 0 < np.nan_to_num(amounts).max() <= 1 < np.nan_to_num(pensions).max() / 100:
        raise wrong_kind('the column spouse pension holds fractions, not amounts: head it "spouse fraction"')
    from_amounts = amounts / np.where(pensions > 0, pensions, np.nan)
    for other in (from_amounts, either) if is_fraction else (from_amounts,):
        records.refuse(
            abs(fractions - other) > _SHARES_AGREE_WITHIN,
            "its columns give two different pensions for the spouse: correct one, or leave it blank",
        )
        fractions = np.where(np.isnan(other), fractions, other)
    if not is_fraction:
        married = np.where(np.isnan(married), either, married)
    # A spouse's age shows that there is a spouse.
    return np.where(np.isnan(married) & ~np.isnan(spouse_ages), 1.0, married), fractions
