"""How much of each row's value rests on each life's survival to each step in time from now.

If a scenario multiplies the first life's survival by 1 + a, and the second's by 1 + b, then it multiplies
the chance that both live by 1 + a + b + ab. Every contingency is a sum of those three chances, so:

    change in value = the sum over time of (first x a + second x b + both x ab)

a and b are taken to run straight between the steps, so each payment is shared between the two around it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, has_nan
from xlmort.core.capital.revaluing.book import Batch
from xlmort.core.capital.revaluing.whole_years import WholeYears
from xlmort.core.valuation.payments import Fails, Holds, Payments
from xlmort.core.valuation.statuses import Status, Survival


class Steps(NamedTuple):
    """Evenly spaced times, from now."""

    times: FloatArray
    a_year: int


class SurvivalWeights(NamedTuple):
    """Row x step, but for each row's central value."""

    value: FloatArray
    first: FloatArray
    second: FloatArray
    both: FloatArray


def survival_weights(batch: Batch, steps: Steps) -> SurvivalWeights:
    survival = Survival(batch.people)
    rows = len(batch.groups)
    value = np.where(batch.people.members[0].are_off_the_table, np.nan, 0.0)
    first, second, both = np.zeros((3, rows, len(steps.times)))
    calendars: dict[int, WholeYears] = {}

    def add(values: FloatArray, probability: FloatArray, at: FloatArray, *weights: FloatArray) -> FloatArray:
        expected = values * probability
        if has_nan(expected):
            # A payment that is not made does not need rates that the table may lack.
            expected = np.where(values == 0, 0.0, expected)
        if id(at) not in calendars:
            calendars[id(at)] = WholeYears(at if steps.a_year == 1 else at * steps.a_year)
        by_step = calendars[id(at)].shared(expected, len(steps.times))
        for each in weights:
            each += by_step
        return expected.sum(axis=1)

    for (status, at, second_life_at), values in _while_alive(batch, survival):
        second_at = at if second_life_at is None else second_life_at
        of_first, of_second, of_both = status.combine(*np.eye(3))
        if of_first:
            value += add(values, survival.of_person(0, at), at, first)
        if of_second:
            value += add(values, survival.of_person(1, second_at), second_at, second)
        if not of_both:
            continue
        together = survival.of(Status.JOINT, at, second_life_at)
        if second_at is at:
            value += add(of_both * values, together, at, first, second, both)
        else:
            # The first life need only reach retirement, by when a is so small that ab can be left out.
            value += add(of_both * values, together, at, first)
            add(of_both * values, together, second_at, second)
    return SurvivalWeights(value, first, second, both)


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
