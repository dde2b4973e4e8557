"""One curve, read from a grid that may hold several: its terms, its figures, and what kind they are."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import XlmortError, out_of_range, wrong_kind
from xlmort.core.mortality.dates import day_of
from xlmort.core.mortality.periods import Period
from xlmort.core.valuation.finance.curve_conversions import DISCOUNT, FORWARD, PAR, SEGMENT, SPOT
from xlmort.core.valuation.finance.interest import SEGMENT_STARTS
from xlmort.sources.described import Facts
from xlmort.sources.formats.cell_dates import MONTH_FIRST, SERIAL_ORIGIN, days_in
from xlmort.sources.formats.cell_text import Cell, Grid, period_in, year_in
from xlmort.sources.grids.eurostat import in_words, with_plain_terms
from xlmort.sources.grids.headings import Headings
from xlmort.sources.grids.labelled_rows import Body, is_blank, text_of, transposed
from xlmort.sources.grids.long_tables import check_one_table, of_year
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.quantities import heads_years
from xlmort.sources.grids.scales import scale_of
from xlmort.sources.readers.curve_headings import (
    INFLATION,
    KINDS,
    MAX_TERM,
    SPREAD,
    are_treasury_tenors,
    heads_dates,
    heads_terms,
    kind_headed,
    kind_noted,
    quantity_headed,
    stated_compounding,
)
from xlmort.sources.readers.curve_terms import find_terms, terms_of
from xlmort.sources.warning import warn

# The Bank of England's sheets do not say that they are in per cent, and continuously compounded.
_BANK_OF_ENGLAND = re.compile(
    r"^UK (implied )?(nominal|real|inflation|OIS).* spot curve", re.IGNORECASE | re.MULTILINE
)
_LARGEST_PLAIN_RATE = 0.25
# A discount factor is above 1 only where rates are negative, and never by much.
_LARGEST_DISCOUNT_FACTOR = 2.0


@dataclass(frozen=True)
class CurveChoices:
    column: str | None = None
    date: float | None = None  # as an ordinal
    rates: str | None = None  # one of KINDS
    compounding: str | None = None
    per: float | None = None
    dates: str | None = None
    year: Period | None = None
    serial_origin: int = SERIAL_ORIGIN


@dataclass(frozen=True, eq=False)
class CurveInput:
    """The figures as given, before any arithmetic. For segment rates, the terms are where each starts."""

    terms: FloatArray
    rates: FloatArray
    kind: str
    per: float
    compounding: str
    title: str
    reading: Facts


class _Scale(NamedTuple):
    per: float
    reason: str | None


def read_curve(grid: Grid, choices: CurveChoices) -> CurveInput:
    if choices.rates == SEGMENT:
        return _read_segment_rates(grid, choices)
    body, term_column = find_terms(with_plain_terms(grid))
    body = _with_one_kind_of_label(body, term_column, choices.rates)
    candidates = _columns_of_figures(body, term_column)
    body, columns = (
        of_year(body, term_column, candidates, choices.year) if choices.year else (body, candidates)
    )
    body, columns = _on_one_date(body, columns, choices)
    check_one_table(body, {"term": term_column})
    column = _chosen_column(body.headings, columns, choices)

    heading = _description(body, term_column, column)
    is_treasury = are_treasury_tenors(body.column(term_column), body.runs_across)
    kind = _kind(body, heading, is_treasury, choices.rates)
    if is_treasury and any(cell is not None for cell in body.column(column)):
        # The Treasury leaves a term blank on days when it had no such bond.
        body = body.keeping([cell is not None for cell in body.column(column)])
    terms, rates = _in_order(terms_of(body, term_column), body.numbers(column), kind)

    is_bank = _BANK_OF_ENGLAND.search(body.notes) is not None
    if kind == DISCOUNT:
        scale = _scale_of_discount_factors(body, column, terms, rates, choices.per)
    elif is_bank and choices.per is None:
        scale = _Scale(100.0, "Per cent, as the Bank of England publishes them")
    else:
        _check_not_discount_factors(rates, choices.per)
        scale = _scale_of_rates(body, column, rates, choices.per)
    other_headings = [body.headings.titles[index] for index in columns if index != column]
    compounding = (
        choices.compounding
        or ("continuous" if is_bank else stated_compounding(heading, other_headings, body.notes))
        or ("semi-annual" if is_treasury and kind == PAR else "annual")
    )
    return CurveInput(
        terms=terms,
        rates=rates,
        kind=kind,
        per=scale.per,
        compounding=compounding,
        title=body.headings.own[column] if len(candidates) > 1 else "",
        reading=body.reading([term_column, column], scale.reason),
    )


def _read_segment_rates(grid: Grid, choices: CurveChoices) -> CurveInput:
    """From the one row or column that holds three figures, apart from any that numbers the segments."""
    if (choices.column, choices.date, choices.year) != (None, None, None):
        raise wrong_kind("options column, date and year do not apply to segment rates: pick a row with where")

    def figures_in(line: list[Cell]) -> list[Cell]:
        # A larger number is a year or a date.
        return [cell for cell in line if isinstance(cell, float) and abs(cell) < 1800]

    def labels_segments(figures: list[Cell]) -> bool:
        return figures in ([1, 2, 3], [*SEGMENT_STARTS]) or figures[:2] == [*SEGMENT_STARTS[1:]]

    lines = map(figures_in, [*grid, *transposed(grid)])
    found = [figures for figures in lines if len(figures) == 3 and not labels_segments(figures)]
    if len(found) != 1:
        raise wrong_kind(
            "rates=segment needs just three rates, for years 0 to 5, 5 to 20 and later: give them in one row "
            "or column, or pick a row with the option where"
        )
    notes = "\n".join(text_of(row) for row in grid if not is_blank(row))
    body = Body(Headings([""], [""]), [[rate] for rate in found[0]], [1, 2, 3], [], [], notes)
    rates = body.numbers(0)
    scale = _scale_of_rates(body, 0, rates, choices.per)
    return CurveInput(
        terms=np.array(SEGMENT_STARTS),
        rates=rates,
        kind=SEGMENT,
        per=scale.per,
        compounding=choices.compounding or "annual",
        title="",
        reading=(("Scale", scale.reason or "As given"),),
    )


def _with_one_kind_of_label(body: Body, term_column: int, wanted: str | None) -> Body:
    """For labels such as spot_1y, spot_2y, fwd_1y and fwd_2y."""
    kinds = [kind_headed(cell) if isinstance(cell, str) else None for cell in body.column(term_column)]
    if len(set(kinds)) > 1 and (wanted or SPOT) in kinds:
        return body.keeping([kind == (wanted or SPOT) for kind in kinds])
    return body


def _columns_of_figures(body: Body, term_column: int) -> list[int]:
    return [
        index
        for index in range(body.width)
        if index != term_column
        and body.holds_numbers(index)
        and not heads_terms(body.headings.own[index])
        and not _holds_years(body, index)
        and not (index < term_column and body.counts_rows(index))
    ]


def _holds_years(body: Body, column: int) -> bool:
    """Years or periods, as opposed to days."""
    return heads_years(body.headings.own[column]) and all(
        period_in(cell) and (isinstance(cell, float) or not year_in(cell)) for cell in body.column(column)
    )


def _chosen_column(headings: Headings, columns: list[int], choices: CurveChoices) -> int:
    """Of columns that are each headed as one kind of rate, the kind that is wanted."""
    kinds = {index: kind_headed(headings.titles[index]) for index in columns}
    if choices.column is None and (choices.rates or all(kinds.values())):
        columns = [index for index in columns if kinds[index] == (choices.rates or SPOT)] or columns
    return headings.choose(columns, choices.column)


def _description(body: Body, term_column: int, column: int) -> str:
    """The column's heading, with the terms' own and any label that every row has."""
    first_row = body.rows[0]
    shared_labels = [
        in_words(cell)
        for index, cell in enumerate(first_row)
        if isinstance(cell, str) and (index == term_column or set(body.column(index)) == {cell})
    ]
    term_heading = body.headings.own[term_column]
    over_the_terms = [] if heads_terms(term_heading) else [term_heading]
    return " ".join([body.headings.titles[column], *shared_labels, *over_the_terms])


def _kind(body: Body, heading: str, is_treasury: bool, chosen: str | None) -> str:
    """Only spot rates and discount factors can be read without the user's word on what they are."""
    headed = kind_headed(heading)
    stated = headed or kind_noted(body.notes)
    if (chosen or stated) == FORWARD and says(f"{heading} {body.notes}", Mark.INSTANTANEOUS):
        raise wrong_kind(
            "the figures are instantaneous forward rates, which leave the time before the first term "
            "unknown: give spot rates, which their publisher also has"
        )
    if chosen is not None:
        if headed not in (None, chosen):
            warn(
                f"The curve is headed as {KINDS[str(headed)]}, but is read as {KINDS[chosen]}: check the "
                "options rates and column"
            )
        return chosen
    if quantity_headed(heading) == SPREAD:
        raise wrong_kind(
            "the figures are headed as spreads, which are not rates of interest: add them to the rates, or "
            "give the option rates=spot to read them as they are"
        )
    if quantity_headed(heading) == INFLATION and stated is None:
        warn(
            "The column of inflation is read as spot rates, each the average over its whole term: confirm it "
            "with the option rates=spot, or give rates=forward if each is for one year"
        )
    if stated is None and is_treasury:
        raise wrong_kind(
            "the terms are laid out as the US Treasury's, so these may be par yields: give the option "
            "rates=par, or rates=spot if they are spot rates"
        )
    if stated in (None, SPOT) or headed == DISCOUNT:
        return stated or SPOT
    raise wrong_kind(
        f"the figures are described as {KINDS[str(stated)]}: give the option rates={stated} to read them so, "
        "or give spot rates"
    )


def _in_order(terms: FloatArray, rates: FloatArray, kind: str) -> tuple[FloatArray, FloatArray]:
    """Without a term of 0, or any blank rates at either end."""
    order = np.argsort(terms)
    terms = terms[order]
    rates = rates[order]
    known = np.flatnonzero(~np.isnan(rates) & (terms > 0))
    if not len(known) or terms[-1] > MAX_TERM:
        raise wrong_kind(
            f"the curve needs rates at terms above 0 and up to {MAX_TERM} years: check the range"
        )
    if kind == FORWARD and terms[0] == 0 and np.nan_to_num(rates[0]) != 0:
        raise wrong_kind(
            "there is a forward rate at term 0, so each may cover the time after its term: label each by the "
            "term at which it ends"
        )
    if kind == FORWARD and (terms[: known[0]] > 0).any():
        raise wrong_kind(f"the forward rate before term {terms[known[0]]:g} is blank: give every term a rate")
    kept = slice(known[0], known[-1] + 1)
    terms = terms[kept]
    rates = rates[kept]
    repeated = terms[1:][np.diff(terms) == 0]
    for term in (*repeated, *terms[np.isnan(rates)]):
        raise wrong_kind(f"term {term:g} is repeated, or its rate is blank: give each term once, with a rate")
    return terms, rates


def _check_not_discount_factors(rates: FloatArray, per: float | None) -> None:
    if per is None and len(rates) > 1 and 0.7 < rates[0] <= 1 and (np.diff(rates) < 0).all():
        raise wrong_kind(
            "the figures look like discount factors: give the option rates=discount, or give spot rates, "
            "with per=100 if they are in per cent"
        )


def _scale_of_rates(body: Body, column: int, rates: FloatArray, given: float | None) -> _Scale:
    extreme = rates[np.argmax(abs(rates))]
    needs_a_scale = abs(extreme) > _LARGEST_PLAIN_RATE
    scale = _Scale(*scale_of(body, [column], given, needs_a_scale))
    is_impossible = rates.max() >= scale.per or rates.min() <= -scale.per / 2
    if is_impossible or (needs_a_scale and scale.reason is None):
        raise out_of_range(
            f"the curve has a rate of {extreme / scale.per:.1%}: for figures in per cent give the option "
            "per=100, or confirm it with per=1"
        )
    return scale


def _scale_of_discount_factors(
    body: Body, column: int, terms: FloatArray, factors: FloatArray, given: float | None
) -> _Scale:
    if factors.max() > _LARGEST_DISCOUNT_FACTOR or given is not None:
        scale = _Scale(*scale_of(body, [column], given, needs_one=True))
    else:
        scale = _Scale(1.0, None)
    plain = factors / scale.per
    # Rates that are taken for factors would imply enormous interest.
    lowest = np.exp(-np.maximum(terms, 0.1) * np.log(2))
    for place in np.flatnonzero((plain <= lowest) | (plain > _LARGEST_DISCOUNT_FACTOR)):
        raise out_of_range(
            f"{factors[place]:g} at term {terms[place]:g} is not a likely discount factor: check the option "
            "rates, or give per=100 for prices per 100"
        )
    return scale


def _on_one_date(body: Body, columns: list[int], choices: CurveChoices) -> tuple[Body, list[int]]:
    """Where a column gives each row's date, or the curves' headings are dates."""
    headings = body.headings.own
    date_column = next((index for index, text in enumerate(headings) if heads_dates(text)), None)
    if date_column is not None and not body.runs_across and not _holds_years(body, date_column):
        cells = body.column(date_column)
        wanted = _cells_on_date(cells, choices)
        others = [index for index in columns if index != date_column]
        return body.keeping([cell in wanted for cell in cells]), others
    # A date in a range is a serial number, which has become text as a heading.
    labels: dict[int, Cell] = {
        n: float(headings[n]) if headings[n].isdecimal() else headings[n] for n in columns
    }
    must_choose = len(columns) > 1 and choices.column is None
    if choices.date is not None or (must_choose and all(map(_is_a_date, days_in(labels.values()).values()))):
        wanted = _cells_on_date(list(labels.values()), choices)
        return body, [index for index in columns if labels[index] in wanted]
    return body, columns


def _is_a_date(day: float | XlmortError) -> bool:
    """Even if it could be day or month first."""
    return isinstance(day, float) or MONTH_FIRST in day.reason


def _cells_on_date(cells: list[Cell], choices: CurveChoices) -> set[Cell]:
    days = days_in(cells, choices.dates, choices.serial_origin)
    for day in days.values():
        if isinstance(day, XlmortError) and _is_a_date(day):
            raise day
    held = sorted({day for day in days.values() if isinstance(day, float)})
    if not held:
        raise wrong_kind("the curve has no dates to choose from: leave out the option date")
    if choices.date not in held and (choices.date or len(held) > 1):
        problem = "has no curve on that date" if choices.date else "has a curve for each of several dates"
        raise wrong_kind(
            f"the source {problem}: give the option date as one of its {len(held)}, from "
            f"{day_of(held[0], None)} to {day_of(held[-1], None)}"
        )
    return {cell for cell, day in days.items() if day == (choices.date or held[0])}
