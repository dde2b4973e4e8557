"""Which way each row of a book is revalued: life by life, or by cohorts in long or short steps of time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, IntArray
from xlmort.core.capital.revaluing.book import Book, Part
from xlmort.core.capital.revaluing.by_cohorts import ByCohorts
from xlmort.core.capital.revaluing.nodes import BY_WHOLE_AGES, Spacing
from xlmort.core.capital.revaluing.revaluation import LifeByLife, Method, Revaluation
from xlmort.core.pensions.scheme import Scheme
from xlmort.core.valuation.contracts.assurance import Assurance

LIVES = "lives"
COHORTS = "cohorts"
# Up to this size, a book is valued life by life in some seconds.
SMALL_BOOK = 500
# At this q, steps of a year are 0.3% out on instalments, and the error grows faster than q does.
_QUARTERLY_FROM = 0.08
_MONTHLY_FROM = 0.2
# Within fewer years than this, the step in the rate at each birthday does not average out.
_SHORT_TERM = 12
# As q nears its cap of 1, nodes can be this far out on a life's capital.
_ERROR_NEAR_THE_CAP = {0.4: 0.0, 0.65: 0.01, 0.8: 0.12}
_MOST_ERROR_IN_A_GROUP = 0.002


def revaluation_of(
    book: Book, valuation: Callable[[], FloatArray], method: str | None, spacing: Spacing = BY_WHOLE_AGES
) -> Revaluation:
    """By `LIVES` or by `COHORTS`; with no method, by whichever suits the book's size."""
    if method == LIVES or (method is None and book.size <= SMALL_BOOK):
        return Revaluation(book, [LifeByLife(book, is_asked_for=method == LIVES)], valuation)
    return Revaluation(book, _for_a_large_book(book, spacing), valuation)


def revaluation_of_scheme(
    scheme: Scheme, groups: IntArray, method: str | None, spacing: Spacing = BY_WHOLE_AGES
) -> Revaluation:
    """`groups` gives each of the scheme's rows its own."""

    def valuation() -> FloatArray:
        return np.bincount(groups, scheme.values().of_all_tranches.value).astype(float)

    return revaluation_of(Book.of(scheme, groups), valuation, method, spacing)


def _for_a_large_book(book: Book, spacing: Spacing) -> list[Method]:
    rates = [_rates_when_at_risk(part) for part in book.parts]
    is_frail = _too_near_the_cap(book, np.concatenate(rates))
    steps_a_year = np.concatenate(list(map(_steps_a_year, book.parts, rates)))
    methods: list[Method] = [
        ByCohorts(book.only(~is_frail & (steps_a_year == steps)), spacing.for_steps(steps), steps)
        for steps in np.unique(steps_a_year[~is_frail]).tolist()
    ]
    return [*methods, LifeByLife(book.only(is_frail))] if is_frail.any() else methods


def _steps_a_year(part: Part, rates: FloatArray) -> IntArray:
    """For each row. The risk in an assurance is a small difference, so it never takes yearly steps."""
    period = part.contract.at_risk
    start, end = (
        np.broadcast_to(each, part.people.members[0].ages.shape)[part.lives]
        for each in (period.start, period.end)
    )
    is_paid_on_the_steps = period.is_yearly & (start % 1 == 0)
    needs_months = (end - start < _SHORT_TERM) | (rates >= _MONTHLY_FROM)
    needs_quarters = isinstance(part.contract, Assurance) | (
        (rates >= _QUARTERLY_FROM) & ~is_paid_on_the_steps
    )
    return np.select([needs_months, needs_quarters], [12, 4], 1)


def _rates_when_at_risk(part: Part) -> FloatArray:
    """For each row, today's q at the age from which deaths matter: the higher one, for two lives."""
    waits = part.contract.at_risk.start
    highest = np.zeros(len(part.people.members[0].ages))
    for lives in part.people.members:
        np.fmax(highest, replace(lives, ages=lives.ages + waits).rates(0)[:, 0], out=highest)
    return highest[part.lives]


def _too_near_the_cap(book: Book, rates: FloatArray) -> BoolArray:
    """The rows whose q is high, in any group where they have enough of the amounts to matter."""
    errors = np.interp(rates, list(_ERROR_NEAR_THE_CAP), list(_ERROR_NEAR_THE_CAP.values()))
    groups = np.concatenate([part.groups for part in book.parts])
    amounts = np.concatenate([abs(part.amounts).sum(axis=1) for part in book.parts])
    matters = np.bincount(groups, amounts * errors) > _MOST_ERROR_IN_A_GROUP * np.bincount(groups, amounts)
    return (errors > 0) & matters[groups]
