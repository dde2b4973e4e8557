"""The one valuer. Values, durations, reserves, cash flows and the working are all views of `expected`.

Under scenarios, probabilities and values have a leading axis for the scenario.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray, has_nan
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Contract, Payments
from xlmort.core.valuation.statuses import People, Survival

_UNDISCOUNTED = np.ones((1, 1))


class ExpectedPayments(NamedTuple):
    """Life x payment."""

    payments: Payments
    probability: FloatArray
    discount: FloatArray

    @property
    def cash_flows(self) -> FloatArray:
        return self.probability * self.payments.amounts

    def value(self, weights: FloatArray | None = None) -> FloatArray:
        """For each life, the sum of amount x probability x discount, with any weights."""
        discounted = self.payments.amounts * self.discount
        return _sum_product(self.probability, discounted if weights is None else discounted * weights)

    def value_and_timed_value(self) -> FloatArray:
        """Two columns: the value, and the value weighted by time. Their ratio is Macaulay's duration."""
        values = self.cash_flows * self.discount
        return np.column_stack([values.sum(axis=-1), _sum_product(values, self.payments.times)])


def where_paid(amounts: FloatArray, probability: FloatArray) -> FloatArray:
    """The probability. A payment that is not made does not need rates that the table may lack."""
    return np.where(amounts == 0, 0.0, probability) if has_nan(probability) else probability


def expected(
    survival: Survival, benefits: Iterable[Payments], interest: Interest
) -> Iterator[ExpectedPayments]:
    times = discount = None
    for payments in benefits:
        probability = where_paid(payments.amounts, payments.contingency.probability(survival))
        if payments.is_discounted:
            yield ExpectedPayments(payments, probability, _UNDISCOUNTED)
            continue
        if discount is None or payments.times is not times:
            times = payments.times
            discount = interest.discount(times)
        own = discount if payments.rediscount is None else discount * payments.rediscount
        yield ExpectedPayments(payments, probability, own)


def value_of(survival: Survival, benefits: Iterable[Payments], interest: Interest) -> FloatArray:
    first, *others = (each.value() for each in expected(survival, benefits, interest))
    return sum(others, first)


def present_value(people: People, contract: Contract, interest: Interest) -> FloatArray:
    """For each life or couple."""
    return value_of(Survival(people), contract.fewest_payments(people, interest), interest)


def cash_flows(people: People, contract: Contract, interest: Interest) -> Iterator[ExpectedPayments]:
    """Each benefit, with every payment on its own date."""
    return expected(Survival(people), contract.payments(people, interest), interest)


def _sum_product(probability: FloatArray, discounted: FloatArray) -> FloatArray:
    if probability.ndim == 2 and discounted.shape == (1, probability.shape[-1]):
        return probability @ discounted[0]
    if probability.ndim == 2 and discounted.shape == probability.shape:
        return np.vecdot(probability, discounted)
    # Summed pairwise, which loses the least: the ICA takes small differences between scenarios' values.
    return np.add.reduce(probability * discounted, axis=-1)
