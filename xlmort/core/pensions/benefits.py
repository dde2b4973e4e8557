"""The benefits of a scheme's members, as a contract on each member and spouse."""

from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import ROUNDING, BoolArray, FloatArray, PerLife, any_of, as_column
from xlmort.core.pensions.rules import Adjustment, Rules, TrancheTerms
from xlmort.core.valuation.contracts.annuity import (
    Annuity,
    PaymentDates,
    dates_through_deferment,
    woolhouse_dates,
)
from xlmort.core.valuation.contracts.pension import (
    LUMP_SUM,
    PENSION,
    SPOUSES_PENSION,
    Pension,
    with_spouse_found_at_death,
)
from xlmort.core.valuation.finance.indexation import Index, Revaluation, Reviews
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Contract, Holds, Payments, RiskPeriod
from xlmort.core.valuation.statuses import People, Status, Survival
from xlmort.core.valuation.valuer import value_of

TRANSFER = "Transfers out"
BENEFITS = (PENSION, SPOUSES_PENSION, LUMP_SUM, TRANSFER)


@dataclass(frozen=True, eq=False)
class Tranche(PerLife):
    """One tranche's terms, as they apply to each member. Times are years from now."""

    start: FloatArray  # when it is assumed to be first paid
    spouse_share: FloatArray  # the spouse's fraction, times the chance that there is a spouse
    revaluation: Revaluation
    increases: Index
    guarantee: FloatArray  # what is left of it at the start
    due: FloatArray  # when it could be taken with no adjustment
    increases_before: Index | None
    reviews: Reviews | None
    is_linked: BoolArray  # whether the amounts depend on inflation
    terms: TrancheTerms

    def pension(self, rules: Rules) -> Pension:
        annuity = replace(
            Annuity.level(rules.timing, self.start),
            increases=self.increases,
            guarantee=self.guarantee,
            frequency=rules.frequency,
            revaluation=self.revaluation,
            reviews=self.reviews,
        )
        if self.increases_before is None:
            return Pension(annuity, self.spouse_share, rules.death)
        step = np.maximum(self.due, self.start)
        at_own_age = replace(
            annuity, deferred=step, reviews=self.reviews and self.reviews.after(step - self.start)
        )
        return Pension(
            replace(annuity, increases=self.increases_before), self.spouse_share, rules.death, at_own_age
        )

    @property
    def adjustment(self) -> FloatArray:
        """For starting early or late.

        It multiplies the pension as revalued to the earlier of the two dates.
        """
        late = (self.terms.late_retirement or Adjustment()).after(np.maximum(self.start - self.due, 0))
        if self.terms.is_gmp:
            return late
        return late * (self.terms.early_retirement or Adjustment()).after(
            np.maximum(self.due - self.start, 0)
        )


class Calendar:
    """Gives pensions the very same array of dates wherever it can, so that they share their survival."""

    def __init__(self, rules: Rules, years: int) -> None:
        self._rules = rules
        self._years = years
        self._known: list[FloatArray] = []

    def dates(self, start: FloatArray) -> PaymentDates:
        rules = self._rules
        dating = woolhouse_dates if rules.woolhouse else dates_through_deferment
        dates = dating(start, self._years, rules.frequency, rules.timing)
        for times in self._known:
            if (abs(times[:, :1] - dates.times[:, :1]) < ROUNDING).all():
                return dates._replace(times=times)
        self._known.append(dates.times)
        return dates


@dataclass(frozen=True, eq=False)
class Benefits(Contract):
    """For each member, those that go with 1 a year of each tranche."""

    is_deferred: BoolArray
    tranches: tuple[Tranche, ...]
    rules: Rules

    @property
    def has_spouses(self) -> bool:
        return any(any_of(tranche.spouse_share) for tranche in self.tranches)

    @property
    def at_risk(self) -> RiskPeriod:
        start = np.max([each.start + each.guarantee for each in self.tranches], axis=0)
        return RiskPeriod(start, is_yearly=self.rules.frequency == 1)

    def payments(self, people: People, interest: Interest) -> list[Payments]:
        return self.payments_given(Survival(people), interest)

    def payments_given(self, survival: Survival, interest: Interest) -> list[Payments]:
        """Some amounts, such as a transfer value, themselves depend on who is expected to survive."""
        calendar = self.calendar(survival.people)
        return [
            payments._replace(tranche=number)
            for number, tranche in enumerate(self.tranches)
            for payments in self.of_tranche(tranche, calendar, survival, interest)
        ]

    def calendar(self, people: People) -> Calendar:
        years = max(tranche.pension(self.rules).years_to_cover(people) for tranche in self.tranches)
        return Calendar(self.rules, years)

    def cost(self, people: People, interest: Interest) -> int:
        return self.rules.frequency

    def of_tranche(
        self, tranche: Tranche, calendar: Calendar, survival: Survival, interest: Interest
    ) -> list[Payments]:
        rules = self.rules
        payments = tranche.pension(rules).payments_on(calendar.dates(tranche.start), interest)
        if rules.commutation and not tranche.terms.is_gmp:
            payments = self._commuted(payments, tranche)
        if any_of((adjustment := tranche.adjustment) != 1):
            payments = [each.scaled(as_column(adjustment)) for each in payments]
        if rules.transfers:
            payments = self._with_transfers(payments, tranche, survival, interest)
        payments = self._by_marriage(payments, survival)
        if rules.pre_retirement_interest and any_of(tranche.start):
            payments = [
                _at_dual_rates(each, tranche.start, rules.pre_retirement_interest, interest)
                for each in payments
            ]
        return payments

    def _by_marriage(self, payments: list[Payments], survival: Survival) -> list[Payments]:
        return (
            with_spouse_found_at_death(payments, survival) if self.rules.married_at == "death" else payments
        )

    def _commuted(self, payments: list[Payments], tranche: Tranche) -> list[Payments]:
        """The spouse's pension is not reduced."""
        commuted = as_column(self.is_deferred) * self.rules.commutation
        revalued = tranche.revaluation.factor(as_column(tranche.start))
        kept = [each if each.benefit == SPOUSES_PENSION else each.scaled(1 - commuted) for each in payments]
        return [*kept, _at_start(LUMP_SUM, tranche, revalued * commuted * self.rules.commutation_factor)]

    def _with_transfers(
        self, staying: list[Payments], tranche: Tranche, survival: Survival, interest: Interest
    ) -> list[Payments]:
        """Some leave at retirement. The spouse of a member who dies before then is still paid."""
        retirement = as_column(tranche.start)
        kept = [
            each._replace(
                contingency=Holds(
                    Status.REVERSIONARY, np.minimum(each.contingency.at, retirement), each.times
                )
            )
            for each in staying
            if each.benefit == SPOUSES_PENSION and isinstance(each.contingency, Holds)
        ]
        given_up = self._by_marriage(staying + [each.scaled(-1) for each in kept], survival)
        one_then = value_of(survival, [_at_start(TRANSFER, tranche, np.ones((1, 1)))], interest)
        value_then = value_of(survival, given_up, interest) / np.where(one_then > 0, one_then, np.inf)
        transfer = _at_start(TRANSFER, tranche, value_then[:, None] * self.rules.transfer_value)
        leaving = as_column(self.is_deferred) * self.rules.transfers
        return [each.scaled(1 - leaving) for each in staying] + [
            each.scaled(leaving) for each in (*kept, transfer)
        ]


def _at_start(benefit: str, tranche: Tranche, amounts: FloatArray) -> Payments:
    start = as_column(tranche.start)
    return Payments(benefit, start, amounts, Holds(Status.SINGLE, start))


def _at_dual_rates(payments: Payments, retirement: FloatArray, before: Interest, after: Interest) -> Payments:
    in_deferment = np.minimum(payments.times, as_column(retirement))
    return payments._replace(rediscount=before.discount(in_deferment) / after.discount(in_deferment))
