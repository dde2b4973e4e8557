"""A pension: an annuity, with what is paid after the member's death. Schemes and quotations both use it."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from xlmort.core.arrays import ROUNDING, FloatArray, any_of, as_column
from xlmort.core.valuation.contracts.annuity import Annuity, PaymentDates, dates_through_deferment
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Contract, Fails, Holds, Payments, RiskPeriod
from xlmort.core.valuation.statuses import People, Status, Survival

PENSION = "Pensions"
SPOUSES_PENSION = "Spouses' pensions"
LUMP_SUM = "Lump sums"


class GuaranteePaid(StrEnum):
    INSTALMENTS = "instalments"
    LUMP_SUM = "lump sum"  # the instalments still to come, on the next payment date after the death
    DISCOUNTED = "discounted lump sum"


class DeathTerms(NamedTuple):
    guarantee_paid: GuaranteePaid = GuaranteePaid.INSTALMENTS
    overlap: bool = False  # whether the spouse is paid during the guarantee too
    spouse_waits: bool = False  # after a death in deferment, until the pension would have started


@dataclass(frozen=True, eq=False)
class Pension(Contract):
    """1 a year to the first life, and a share of it to the second."""

    annuity: Annuity
    spouse_share: FloatArray  # the spouse's fraction, times the chance that there is a spouse
    terms: DeathTerms = DeathTerms()  # noqa: RUF009
    # From its own start this takes over, at no less than is being paid. So a GMP steps up at GMP age.
    step_up: Annuity | None = None

    @property
    def at_risk(self) -> RiskPeriod:
        return self.annuity.at_risk

    def payments(self, people: People, interest: Interest) -> list[Payments]:
        return self.payments_on(self.dates(people), interest)

    def cost(self, people: People, interest: Interest) -> int:
        return self.annuity.frequency * len(people.members)

    def dates(self, people: People) -> PaymentDates:
        annuity = self.annuity
        return dates_through_deferment(
            annuity.deferred, self.years_to_cover(people), annuity.frequency, annuity.timing
        )

    def years_to_cover(self, people: People) -> int:
        """From now."""
        longest = np.maximum(people.members[0].lifetimes, self.annuity.deferred + self.annuity.guarantee)
        if any_of(self.spouse_share):
            longest = np.maximum(longest, people.members[1].lifetimes * (self.spouse_share > 0))
        # The extra year reaches past the end of a table that is not closed, and so shows it to be too short.
        return math.ceil(longest.max()) + 1

    def payments_on(self, dates: PaymentDates, interest: Interest) -> list[Payments]:
        times = dates.times
        start = as_column(self.annuity.deferred)
        whole = self.amounts_on(dates)
        has_started = dates.paid_for > 0
        own = whole * has_started
        spouses = None
        if any_of(self.spouse_share):
            spouses = (own if self.terms.spouse_waits else whole) * as_column(self.spouse_share)
        payments = []
        if any_of(self.annuity.guarantee):
            is_guaranteed = has_started & (dates.paid_for <= as_column(self.annuity.guarantee))
            payments.append(self._guarantee(times, own * is_guaranteed, interest))
            if self.terms.guarantee_paid is GuaranteePaid.INSTALMENTS:
                own = own * ~is_guaranteed
            if spouses is not None and not self.terms.overlap:
                # Within the guarantee, the spouse is paid only if the member did not live to start it.
                if any_of(start):
                    died_before = Holds(Status.REVERSIONARY, start, times)
                    payments.append(Payments(SPOUSES_PENSION, times, spouses * is_guaranteed, died_before))
                spouses = spouses * ~is_guaranteed
        if spouses is not None:
            payments.insert(0, Payments(SPOUSES_PENSION, times, spouses, Holds(Status.REVERSIONARY, times)))
        return [Payments(PENSION, times, own, Holds(Status.SINGLE, times)), *payments]

    def amounts_on(self, dates: PaymentDates) -> FloatArray:
        amounts = self.annuity.amounts_on(dates)
        if self.step_up is None:
            return amounts
        step = as_column(self.step_up.deferred)
        wait = step - as_column(self.annuity.deferred)
        before = self.annuity.amounts_on(PaymentDates(step, wait + ROUNDING, 1.0))
        after = self.step_up.amounts_on(PaymentDates(step, np.full((1, 1), ROUNDING), 1.0))
        stepped = self.step_up.amounts_on(dates._replace(paid_for=dates.paid_for - wait))
        return np.where(dates.paid_for > wait, stepped * np.maximum(before / after, 1), amounts)

    def _guarantee(self, times: FloatArray, guaranteed: FloatArray, interest: Interest) -> Payments:
        start = as_column(self.annuity.deferred)
        if self.terms.guarantee_paid is GuaranteePaid.INSTALMENTS:
            return Payments(PENSION, times, guaranteed, Holds(Status.SINGLE, start))
        discount = interest.discount(times) if self.terms.guarantee_paid is GuaranteePaid.DISCOUNTED else 1.0
        still_to_come = np.cumsum((guaranteed * discount)[:, ::-1], axis=1)[:, ::-1] / discount
        return on_death(LUMP_SUM, times, still_to_come, start)


def on_death(benefit: str, times: FloatArray, amounts: FloatArray, start: FloatArray) -> Payments:
    """Paid on each date for a death since the one before, and after the start."""
    edges = np.maximum(np.pad(times, ((0, 0), (1, 0))), start)
    return Payments(benefit, times, amounts, Fails(Status.SINGLE, edges))


def with_spouse_found_at_death(benefits: list[Payments], survival: Survival) -> list[Payments]:
    """Where the proportion married is that at the member's death, the spouse need not survive until then.

    So a spouse's pension is scaled by the mean of 1 / (the spouse's survival to the month of death).
    """
    if not any(each.benefit == SPOUSES_PENSION for each in benefits):
        return benefits
    months = np.arange(math.ceil(12 * benefits[0].times.max()) + 2.0)[None]
    deaths = -np.diff(survival.of_person(0, months / 12))
    spouse = np.nan_to_num(survival.of_person(1, (months[:, 1:] - 0.5) / 12))
    weighted = np.cumsum(deaths / np.where(spouse > 0, spouse, np.inf), axis=1)
    died = np.cumsum(deaths, axis=1)
    means = weighted / np.where(died > 0, died, np.inf)
    rows = np.arange(len(means))[:, None]

    def scaled(payments: Payments) -> Payments:
        assert isinstance(payments.contingency, Holds)
        month = np.maximum(np.ceil(12 * payments.contingency.at - ROUNDING).astype(np.int64) - 1, 0)
        return payments.scaled(means[rows, month])

    return [scaled(each) if each.benefit == SPOUSES_PENSION else each for each in benefits]
