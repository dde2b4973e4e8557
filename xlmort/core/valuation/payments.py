"""A contract is a description of payments: when, how much, and on what contingency.

Arrays here are life x payment. One row may stand for every life, and one column for every payment.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import BoolArray, FloatArray, PerLife
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.integration import Quadrature
from xlmort.core.valuation.statuses import People, Status, Survival


class Holds(NamedTuple):
    """Paid if the status holds at a time: the payment's own, or an earlier one after which it is certain."""

    status: Status
    at: FloatArray
    second_life_at: FloatArray | None = None  # where that differs

    def probability(self, survival: Survival) -> FloatArray:
        return survival.of(self.status, self.at, self.second_life_at)


class Fails(NamedTuple):
    """Paid if the status fails within a period. `edges` has one more column than there are periods."""

    status: Status
    edges: FloatArray
    # For payment at the moment of failure, this shares each period's probability among times within it.
    quadrature: Quadrature | None = None

    def probability(self, survival: Survival) -> FloatArray:
        at_edges = survival.of(self.status, self.edges)
        if self.quadrature is None:
            return -np.diff(at_edges)
        return self.quadrature.falls(at_edges, survival.of(self.status, self.quadrature.times(self.edges)))


class Payments(NamedTuple):
    """One benefit's payments. Times are years from the valuation date."""

    benefit: str  # its name in cash flows and in the working
    times: FloatArray
    amounts: FloatArray
    contingency: Holds | Fails
    # What is paid continuously has this many payments for each period, as points at which to integrate.
    points: int = 1
    # A shortcut may have gathered several payments into one, which is then their present value.
    is_discounted: bool = False
    tranche: int = 0
    # A factor on the discount, where another rate of interest holds for part of the time.
    rediscount: FloatArray | None = None

    def scaled(self, factors: FloatArray | BoolArray | float, benefit: str | None = None) -> "Payments":
        return self._replace(amounts=self.amounts * factors, benefit=benefit or self.benefit)


class RiskPeriod(NamedTuple):
    """For each life, the years from now between which a death changes what the main benefit pays."""

    start: FloatArray | float = 0.0
    end: FloatArray | float = math.inf
    is_yearly: bool = False  # whether survival matters only on anniversaries of the start


@dataclass(frozen=True, eq=False)
class Contract(PerLife, ABC):
    """Terms, with a value for each life in every array."""

    @abstractmethod
    def payments(self, people: People, interest: Interest) -> list[Payments]:
        """Every payment that could be made. `interest` is for benefits that are themselves present values."""

    def fewest_payments(self, people: People, interest: Interest) -> list[Payments]:
        """Any payments with the same value. A contract with a shortcut takes it here."""
        return self.payments(people, interest)

    @property
    def at_risk(self) -> RiskPeriod:
        return RiskPeriod()

    @abstractmethod
    def cost(self, people: People, interest: Interest) -> int:
        """About how many of the fewest payments there are in a year, by which batches are sized."""
