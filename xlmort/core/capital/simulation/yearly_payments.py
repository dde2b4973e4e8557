"""Benefits gathered into one payment a year, to be valued in many scenarios and for drawn lifetimes."""

from dataclasses import dataclass

import numpy as np

from xlmort.core.arrays import FloatArray, split_years
from xlmort.core.capital.revaluing.whole_years import WholeYears
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Holds, Payments
from xlmort.core.valuation.statuses import People, Status, Survival
from xlmort.core.valuation.valuer import expected


@dataclass(frozen=True, eq=False)
class YearlyPayments:
    """Each year's payments, as their present value at their discounted mean date.

    That is an approximation, but the same one in every scenario, so it hardly touches their spread.
    """

    people: People  # those whom a payment depends on
    dates: FloatArray  # life x year
    benefits: list[Payments]

    @classmethod
    def of(cls, people: People, benefits: list[Payments], interest: Interest) -> "YearlyPayments":
        lives = len(people.members[0].ages)
        benefits = [_as_present_values(each, interest) for each in benefits]
        calendars = {id(each.times): each.times for each in benefits}
        years_of = {key: WholeYears(times) for key, times in calendars.items()}
        years = max(each.count for each in years_of.values())
        rows = np.arange(lives)[:, None]

        def by_year(times: FloatArray, values: FloatArray) -> FloatArray:
            return years_of[id(times)].totals(np.broadcast_to(values, (lives, times.shape[1])), years)

        totals = [by_year(each.times, each.amounts) for each in benefits]
        weights, timed = np.zeros((2, lives, years))
        for times in calendars.values():
            sizes = np.asarray(sum(abs(each.amounts) for each in benefits if each.times is times))
            weights += by_year(times, sizes)
            timed += by_year(times, sizes * times)
        dates = np.where(weights > 0, timed / np.where(weights > 0, weights, 1.0), np.arange(years) + 0.5)

        def on_yearly_dates(payments: Payments, at: FloatArray | None) -> FloatArray | None:
            """A date on which a life must be alive moves as the payments of its own year do."""
            if at is None or at is payments.times:
                return None if at is None else dates
            latest = np.zeros((lives, years), dtype=np.int64)
            latest[rows, years_of[id(payments.times)].of_each] = np.minimum(split_years(at)[0], years - 1)
            return dates[rows, np.maximum.accumulate(latest, axis=1)]

        gathered = []
        for each, values in zip(benefits, totals, strict=True):
            assert isinstance(each.contingency, Holds)
            status, at, second_life_at = each.contingency
            first_dates = on_yearly_dates(each, at)
            assert first_dates is not None
            contingency = Holds(status, first_dates, on_yearly_dates(each, second_life_at))
            gathered.append(each._replace(times=dates, amounts=values, contingency=contingency))
        is_single = all(each.contingency.status is Status.SINGLE for each in benefits)
        return cls(people.members[0] if is_single else people, dates, gathered)

    def expected_value(self, survival: Survival, pensions: FloatArray) -> FloatArray:
        """Scenario x group. `pensions` is tranche x life x group."""
        benefits = expected(survival, self.benefits, Interest.flat(0.0))
        return np.sum([each.value() @ pensions[each.payments.tranche] for each in benefits], axis=0)


def _as_present_values(payments: Payments, interest: Interest) -> Payments:
    """A sum on death becomes, by summation by parts, amounts that depend on being alive."""
    values = payments.amounts * interest.discount(payments.times)
    if payments.rediscount is not None:
        values = values * payments.rediscount
    payments = payments._replace(amounts=values, is_discounted=True, rediscount=None)
    if isinstance(payments.contingency, Holds):
        return payments
    assert payments.points == 1, "a claim paid at the moment of death is not simulated by lifetimes"
    edges = payments.contingency.edges
    steps = np.diff(values, prepend=0, append=0)
    return payments._replace(
        times=edges, amounts=steps, contingency=Holds(payments.contingency.status, edges)
    )
