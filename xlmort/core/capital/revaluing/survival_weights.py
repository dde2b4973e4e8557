"""How much of each row's value rests on each life's survival to each step in time from now.

If a scenario adds a to the first life's chance of being alive, and b to the second's, then it adds
a x (the second's chance) + b x (the first's) + ab to the chance that both are. Every contingency is a sum of
those three chances, so:

    change in value = the sum over time of (first x a + second x b + both x ab)

a and b are taken to run straight between the steps, so each payment is shared between the two around it.
They are measured in units of each life's `yardstick`, in which they are much the same for similar lives.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, has_nan
from xlmort.core.capital.revaluing.book import Batch
from xlmort.core.capital.revaluing.whole_years import WholeYears
from xlmort.core.valuation.payments import Fails, Holds, Payments
from xlmort.core.valuation.statuses import Survival, SurvivalCurve
from xlmort.core.valuation.survival import Lives
from xlmort.core.valuation.valuer import where_paid


class Steps(NamedTuple):
    """Evenly spaced times, from now."""

    times: FloatArray
    a_year: int


class SurvivalWeights(NamedTuple):
    """Row x step."""

    first: FloatArray
    second: FloatArray
    both: FloatArray
    may_lack_rates: BoolArray  # for each row; only a valuation can show whether it needs them


def yardstick(survival: FloatArray, steps: Steps) -> FloatArray:
    """Life x step: survival, plus that to each earlier step with a weight that halves each year.

    Survival alone would not do where q nears 1, as a scenario can then multiply it without limit.
    """
    fading = 0.5**steps.times
    return np.cumsum(np.nan_to_num(survival) / fading, axis=1) * fading


class _Due(NamedTuple):
    """Row x step: present values that are due if the first life is alive, if the second is, or both."""

    first: FloatArray
    second: FloatArray
    both: FloatArray
    on_other_dates: FloatArray  # for ab alone, where the two lives must reach different dates


def survival_weights(batch: Batch, steps: Steps) -> SurvivalWeights:
    people = batch.people.members
    survival = Survival(batch.people, [_from_one_table(lives) for lives in people])
    due = _due_at_each_step(batch, survival, steps)
    first_alive = survival.of_person(0, steps.times[None])
    first_unit = yardstick(first_alive, steps)
    may_lack_rates = people[0].are_off_the_table | np.isnan(first_alive[:, -1])
    if not (due.second.any() or due.both.any()):
        return SurvivalWeights(due.first * first_unit, due.second, due.both, may_lack_rates)
    second_alive = survival.of_person(1, steps.times[None])
    second_unit = yardstick(second_alive, steps)
    return SurvivalWeights(
        (due.first + due.both * _last_known(second_alive)) * first_unit,
        (due.second + due.both * _last_known(first_alive)) * second_unit,
        (due.both + due.on_other_dates) * first_unit * second_unit,
        may_lack_rates | people[1].are_off_the_table | np.isnan(second_alive[:, -1]),
    )


def _due_at_each_step(batch: Batch, survival: Survival, steps: Steps) -> _Due:
    due = _Due(*np.zeros((len(_Due._fields), len(batch.groups), len(steps.times))))
    calendars: dict[int, WholeYears] = {}

    def by_step(values: FloatArray, at: FloatArray) -> FloatArray:
        if id(at) not in calendars:
            calendars[id(at)] = WholeYears(at if steps.a_year == 1 else at * steps.a_year)
        values = np.broadcast_to(values, np.broadcast_shapes(values.shape, at.shape))
        return calendars[id(at)].shared(values, len(steps.times))

    for (status, at, second_at), values in _while_alive(batch, survival):
        signs = status.combine(*np.eye(3))
        if second_at is None or second_at is at:
            shared = by_step(values, at)
            for table, sign in zip(due, signs, strict=False):
                if sign:
                    table += sign * shared
            continue
        # The first life need only reach an earlier date, such as retirement.
        of_first, of_second, of_both = signs
        first_alive = survival.of_person(0, at)
        second_alive = survival.of_person(1, second_at)
        due.first[:] += by_step(values * where_paid(values, of_first + of_both * second_alive), at)
        due.second[:] += by_step(values * where_paid(values, of_second + of_both * first_alive), second_at)
        # In ab, b is taken at that earlier date, and to fall from then on as the second life's survival does.
        until_then = survival.of_person(1, at)
        since_then = second_alive / np.where(until_then > 0, until_then, np.inf)
        due.on_other_dates[:] += by_step(values * where_paid(values, of_both * since_then), at)
    return due


def _from_one_table(lives: Lives) -> SurvivalCurve:
    """It is made only if it is needed, and then serves for every set of dates."""
    tables = cache(lives.tables)
    return lambda terms: tables().survival(lives.since_birthday, terms)


def _last_known(survival: FloatArray) -> FloatArray:
    """The step after a contract's last payment may lie beyond the table."""
    return np.nan_to_num(np.fmin.accumulate(survival, axis=1)) if has_nan(survival) else survival


def _while_alive(batch: Batch, survival: Survival) -> Iterator[tuple[Holds, FloatArray]]:
    """Present values that are due if a status holds. Tranches that share their dates are added up first."""
    merged: dict[tuple[object, ...], tuple[Payments, FloatArray]] = {}
    for payments in batch.payments:
        amounts = payments.amounts * batch.amounts[:, payments.tranche, None]
        if payments.rediscount is not None:
            amounts = amounts * payments.rediscount
        key = (payments.is_discounted, id(payments.times), *map(id, payments.contingency))
        if key not in merged:
            merged[key] = payments, amounts
        elif amounts.shape == merged[key][1].shape:
            np.add(merged[key][1], amounts, out=merged[key][1])
        else:
            merged[key] = payments, amounts + merged[key][1]
    discounts: dict[int, FloatArray] = {}
    for payments, values in merged.values():
        if not payments.is_discounted:
            if id(payments.times) not in discounts:
                discounts[id(payments.times)] = batch.interest.discount(payments.times)
            values = values * discounts[id(payments.times)]
        contingency = payments.contingency
        if isinstance(contingency, Fails):
            yield _by_parts(contingency, values, survival)
        elif contingency.at.shape[1] == 1 and contingency.second_life_at is None:
            yield contingency, values.sum(axis=1, keepdims=True)
        else:
            yield contingency, values


def _by_parts(contingency: Fails, values: FloatArray, survival: Survival) -> tuple[Holds, FloatArray]:
    """A sum on failing within a period is that sum if alive at its start, less the same if at its end."""
    if contingency.quadrature:
        # The claims within a period are paid at its mean discount.
        periods = (len(values), contingency.edges.shape[1] - 1, -1)
        falls = contingency.probability(survival).reshape(periods)
        totals = falls.sum(axis=-1)
        values = (falls * values.reshape(periods)).sum(axis=-1) / np.where(totals == 0, 1.0, totals)
    # A period that is not covered has no length, and its sum would only add rounding.
    values = values * (np.diff(contingency.edges) > 0)
    return Holds(contingency.status, contingency.edges), np.diff(values, prepend=0, append=0)
