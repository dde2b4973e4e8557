"""The columns of a life table, and its commutation columns."""

from dataclasses import dataclass, replace

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range
from xlmort.core.mortality.conversions import m_from_q
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.measures import expectations_down
from xlmort.core.valuation.survival import Lives


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """One life's rates from a whole age, up to the first q of 1 or the last q that is known."""

    ages: FloatArray
    rates: FloatArray
    survivors: FloatArray

    @classmethod
    def of(cls, life: Lives, radix: float, must_end: bool) -> "PrintedTable":
        basis = life.mortality
        rates = life.rates()[0]
        end = int(np.argmax(np.isnan(rates) | (rates == 1)))
        stops_short = np.isnan(rates[end]) and (must_end or end == 0 or life.ages[0] + end < basis.last_age)
        if stops_short or not basis.first_age <= life.ages[0] <= basis.last_age:
            raise out_of_range(life.why_missing())
        rates = rates[: end + int(rates[end] == 1)]
        survivors = radix * np.cumprod(np.append(1.0, 1 - rates[:-1]))
        return cls(life.ages[0] + np.arange(len(rates)), rates, survivors)

    @property
    def deaths(self) -> FloatArray:
        return self.survivors * self.rates

    def life_table_columns(self) -> dict[str, FloatArray]:
        ends = self.rates[-1] == 1
        return {
            "qx": self.rates,
            "px": 1 - self.rates,
            "lx": self.survivors,
            "dx": self.deaths,
            "ex": expectations_down(self.rates) if ends else np.full(len(self.rates), np.nan),
        }

    def time_lived_columns(self) -> dict[str, FloatArray]:
        """With deaths uniform over each year: the time lived in it and from it on, and the central rate."""
        lived = self.survivors - self.deaths / 2
        ends = self.rates[-1] == 1
        return {
            "Lx": lived,
            "Tx": _from_each_age_on(lived) if ends else np.full(len(lived), np.nan),
            "mx": m_from_q(self.rates),
        }

    def commutation_columns(self, interest: Interest) -> dict[str, FloatArray]:
        """The standard columns, discounted to age 0, with deaths paid at the end of the year.

        A curve starts at the first age, and its one-year rate serves for the years before.
        """
        discount = interest.discount(np.arange(len(self.ages) + 1.0))[0]
        discount *= discount[1] ** self.ages[0]
        d_x = self.survivors * discount[:-1]
        c_x = self.deaths * discount[1:]
        n_x = _from_each_age_on(d_x)
        m_x = _from_each_age_on(c_x)
        return {
            "Dx": d_x,
            "Nx": n_x,
            "Sx": _from_each_age_on(n_x),
            "Cx": c_x,
            "Mx": m_x,
            "Rx": _from_each_age_on(m_x),
        }


def at_first_age_with_a_rate(life: Lives) -> Lives:
    """A select table's ultimate rates, or a projection's factors, may start later than the table does."""
    basis = life.mortality
    ages = np.arange(basis.first_age, max(basis.last_age, basis.first_age + 1), dtype=float)
    rates = replace(life, ages=ages, times=np.repeat(life.times, len(ages))).rates(0)[:, 0]
    return replace(life, ages=ages[[np.argmax(~np.isnan(rates))]])


def _from_each_age_on(column: FloatArray) -> FloatArray:
    return np.cumsum(column[::-1])[::-1]
