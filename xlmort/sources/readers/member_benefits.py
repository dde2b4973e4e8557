"""The columns of a member table that give tranches of pension, service, and the dates behind them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.mortality.dates import LAST_YEAR, exact_ages
from xlmort.core.mortality.mortality import MAX_AGE
from xlmort.core.pensions.members import History, MemberTable
from xlmort.sources.formats.cell_dates import days_in
from xlmort.sources.formats.cell_text import Cell, Grid, shown
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import run_together
from xlmort.sources.grids.quantities import meaning_of
from xlmort.sources.grids.record_headings import Field, Form, Holds, is_left_out
from xlmort.sources.grids.records import Records
from xlmort.sources.readers.member_headings import MEMBERS
from xlmort.sources.warning import warn

_FOR_ACTIVES = ("salary", "service", "date joined")
_MOST_MONEY = 1e15
# Tranches that are each rounded may miss their total by this share.
_TOTAL_AGREES_WITHIN = 0.005


def form_with(tranches: Sequence[str]) -> Form:
    """A tranche's column is known by its whole heading, and before any other meaning of it."""
    if not tranches:
        return MEMBERS
    named = {_key(name): _field(name) for name in tranches}
    amounts = ("pension", *named.values(), "salary")
    fields = {**MEMBERS.fields, **dict.fromkeys(named.values(), Field(Holds.MONEY))}
    return replace(MEMBERS, fields=fields, named=named, needed=(*MEMBERS.needed[:-1], amounts))


def possible_tranches(top_rows: Grid) -> list[str]:
    """For when no benefits name them: the headings over amounts that are no other detail of a member."""
    for number, row in enumerate(top_rows):
        named = MEMBERS.fields_named_in(row)
        if all(named.intersection(names) for names in MEMBERS.needed[:-1]):
            return [
                heading
                for heading, *cells in zip(*top_rows[number:], strict=True)
                if isinstance(heading, str) and _could_be_a_tranche(heading, cells)
            ]
    return []


def _could_be_a_tranche(heading: str, cells: list[Cell]) -> bool:
    meaning = MEMBERS.read(heading)
    is_part_of_a_pension = meaning.quantity == "pension" and (meaning.leftover or meaning.years)
    # A table of rates may have columns of sex and age too.
    is_unknown = meaning.quantity is None and meaning_of(heading).quantity is None
    amounts = [cell for cell in cells if isinstance(cell, float)]
    holds_amounts = max(amounts, default=2) > 1 and len(amounts) >= sum(
        isinstance(cell, str) for cell in cells
    )
    is_passed_over = is_left_out(heading) or says(heading, Mark.PERSONAL)
    return bool(is_unknown or is_part_of_a_pension) and holds_amounts and not is_passed_over


def read_pensions(records: Records, tranches: Sequence[str], is_active: BoolArray) -> FloatArray:
    """Row x tranche. An active member's may be left blank, to follow from service and salary."""

    def amounts(name: str) -> FloatArray:
        return records.numbers(name, 0, _MOST_MONEY, "an amount of 0 or more")

    total = amounts("pension")
    given = [name for name in tranches if _field(name) in records.columns]
    if given and "tranche" in records.columns:
        raise wrong_kind(
            f"the members have a column of tranches and a column headed {quoted(given[0])}: use one layout"
        )
    if given:
        if missing := [name for name in tranches if name not in given]:
            raise wrong_kind(
                f"the members have no column for the tranche {quoted(missing[0])}: add one, which may be "
                "blank"
            )
        pensions = np.column_stack([amounts(_field(name)) for name in tranches])
        is_blank = np.asarray(np.isnan(pensions).all(axis=1))
        records.refuse(is_blank & ~is_active, "every tranche is blank: fill one in")
        records.refuse(
            abs(np.nansum(pensions, axis=1) - total) > _TOTAL_AGREES_WITHIN * total,
            lambda row: (
                f"pension is {total[row]:g}, but the tranches add up to {np.nansum(pensions[row]):g}: "
                "correct one"
            ),
        )
        return np.where(is_blank[:, None], np.nan, np.nan_to_num(pensions))
    records.required("pension", total, ~is_active)
    if len(tranches) < 2 and not (tranches and "tranche" in records.columns):
        return total[:, None]
    if is_active.all() and np.isnan(total).all() and "tranche" not in records.columns:
        return np.full((len(total), len(tranches)), np.nan)
    if "tranche" not in records.columns:
        raise wrong_kind(
            f"the members do not say which tranche is which: head a column with each of {listed(tranches, 6)}"
            ". If they have no tranches, leave out the option benefits"
        )
    places = {_key(name): float(place) for place, name in enumerate(tranches)}
    place = records.converted(
        "tranche",
        lambda cell: places.get(_key(cell), f"is {quoted(shown(cell))}: give one of {listed(tranches, 6)}"),
    )
    records.required("tranche", place, ~np.isnan(total))
    records.refuse(
        is_active & np.isnan(total) & (place < len(tranches) - 1),
        f"pension is blank, but only the last tranche, {quoted(tranches[-1], 30)}, follows from service and "
        "salary: fill it in",
    )
    return total[:, None] * (place[:, None] == np.arange(len(tranches)))


def read_history(
    records: Records,
    is_deferred: BoolArray,
    is_active: BoolArray,
    date: float,
    order: str | None,
    serial_origin: int,
) -> History:
    """Each column is read only for the members to whom it matters."""

    def for_rows(
        name: str, rows: BoolArray, read: Callable[[Records], FloatArray], if_sound: BoolArray | bool = False
    ) -> FloatArray:
        """The rows `if_sound` seldom need the column, so a bad cell there is taken as blank."""
        if name not in records.columns or not (rows | if_sound).any():
            return records.blanks
        scratch = replace(records, faults={})
        values = read(scratch)
        records.faults |= {
            row: fault for row, fault in scratch.faults.items() if rows[row] and row not in records.faults
        }
        values = np.where(rows | if_sound, values, np.nan)
        values[list(scratch.faults)] = np.nan
        return values

    def numbers(name: str, rows: BoolArray, high: float) -> FloatArray:
        return for_rows(name, rows, lambda some: some.numbers(name, 0, high))

    def years_since(name: str, rows: BoolArray, if_sound: BoolArray | bool = False) -> FloatArray:
        def read(some: Records) -> FloatArray:
            days = some.converted(name, days_in(some.coded(name)[0], order, serial_origin).__getitem__)
            past = np.minimum(np.nan_to_num(days, nan=date), date).astype(np.int64)
            if name != "retirement date":
                some.refuse(days > date, f"{name} is after the date: correct it")
            return np.where(np.isnan(days), np.nan, exact_ages(past, np.full(len(past), int(date))))

        # Without the day of the valuation a date says nothing, and whatever needs one asks for it.
        return for_rows(name, rows, read, if_sound) if date > LAST_YEAR else records.blanks

    if not is_active.any() and (
        idle := [records.titles[name] for name in _FOR_ACTIVES if name in records.columns]
    ):
        warn(
            f"Columns left unused, as no member's status is active: {listed(idle)}. If that is right, put # "
            "before each"
        )
    is_in_payment = ~(is_deferred | is_active)
    stated = numbers("service", is_active, MAX_AGE)
    since_joining = years_since("date joined", is_active)
    service = np.where(np.isnan(stated), since_joining, stated)
    salary = numbers("salary", is_active, _MOST_MONEY)
    records.required(
        "service", service, is_active, "give an active member's years of service, or the date joined"
    )
    records.required("salary", salary, is_active, "give an active member's pay for the coming year")
    return History(
        in_payment=years_since("retirement date", is_in_payment),
        since_leaving=years_since("date of leaving", is_deferred, if_sound=is_in_payment),
        guarantee=numbers("guarantee", np.ones(len(records), dtype=bool), 50),
        unexpired_guarantee=numbers("unexpired guarantee", is_in_payment, 50),
        expected_retirement_age=numbers("expected retirement age", ~is_in_payment, MAX_AGE),
        service=service,
        salary=salary,
    )


def with_each_salary_once(records: Records, table: MemberTable, lives: IntArray) -> MemberTable:
    """A life's rows share its salary as they do its pension. A pension that is blank needs all of it."""
    salaries = table.history.salary

    def total_for_life(values: FloatArray) -> FloatArray:
        return np.bincount(lives, values * table.is_active).astype(float)[lives]

    highest = np.zeros(len(lives))
    np.maximum.at(highest, lives, np.nan_to_num(salaries))
    records.refuse(salaries < highest, "its rows give different salaries: give each the same")
    pensions = table.pensions.sum(axis=1)
    is_blank = np.isnan(pensions).astype(float)
    weights = np.where(total_for_life(is_blank) > 0, is_blank, np.nan_to_num(pensions))
    weights = np.where(total_for_life(weights) > 0, weights, 1.0)
    shares = weights / np.where(table.is_active, total_for_life(weights), np.nan)
    return replace(table, history=replace(table.history, salary=salaries * shares))


def _key(name: Cell) -> str:
    return run_together(shown(name))


def _field(name: str) -> str:
    return f"tranche {name}"
