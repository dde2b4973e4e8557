"""A longevity swap some time after it was struck, given what has happened since."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmort.core.arrays import ROUNDING, BoolArray, FloatArray, IntArray, as_column, distinct_rows
from xlmort.core.hedges.swaps import Swap
from xlmort.core.mortality.dates import LAST_YEAR, next_day_of_year, years_until
from xlmort.core.pensions.change import Valuation, with_demography_of
from xlmort.core.pensions.members import Assumptions, Growth, MemberTable
from xlmort.core.pensions.scheme import Scheme
from xlmort.core.valuation.cash_flows import CashFlows
from xlmort.core.valuation.contracts.annuity import PaymentDates, Timing
from xlmort.core.valuation.finance.increase_rules import Rule
from xlmort.core.valuation.finance.interest import Interest, YieldCurve

# Month ends are not evenly spaced, so 30 June to 31 December must count as half a year.
_SAME_PAYMENT_DATE = 3.5 / 365


def years_in_force(struck: Assumptions, today: Assumptions) -> float | None:
    """A whole number of instalments. Otherwise None, as the two legs would not pay on the same dates."""
    start = float(struck.date[0])
    end = float(today.date[0])
    years = end - start if start <= LAST_YEAR else years_until(_day(start), _day(end))
    whole = round(years * struck.rules.frequency) / struck.rules.frequency
    return whole if abs(years - whole) <= _SAME_PAYMENT_DATE else None


@dataclass(frozen=True, eq=False)
class SwapInForce:
    """The fixed leg keeps the members and the mortality on which it was struck."""

    struck: Valuation
    today: Valuation
    years: float
    # For each row of each valuation, the share of its benefits that is covered.
    shares_struck: FloatArray
    shares_today: FloatArray
    fee: float
    # Whether the fixed leg follows inflation as the pensions do, so that only longevity moves the value.
    is_indexed: bool

    @cached_property
    def to_come(self) -> Swap:
        """With time running from today."""
        return Swap(self._at_todays_level.after(self.years, self._in_advance), self._floating(), self.fee)

    def on_the_struck_basis(self) -> Swap:
        """Had no demographic assumption changed, so that only the members' own experience shows."""
        assumptions = with_demography_of(self.struck.assumptions, self.today.assumptions)
        return replace(self.to_come, floating=self._floating(assumptions))

    def fixed_to_date(self) -> FloatArray:
        """By year since it was struck. Past increases are taken to have been all alike."""
        low = self._as_expected.before(self.years, self._in_advance)
        high = self._at_todays_level.before(self.years, self._in_advance)
        ratios = np.divide(high.amounts, low.amounts, out=np.ones_like(low.amounts), where=low.amounts > 0)
        paid = replace(low, amounts=low.amounts * ratios ** self._share_of_increases_by(low.times))
        return paid.totals()[: math.ceil(self.years - ROUNDING) + (not self._in_advance)]

    @property
    def lacks_evidence_of_increases(self) -> bool:
        return bool(np.isnan(self._indexation[self.shares_struck > 0]).any())

    @property
    def _in_advance(self) -> bool:
        """A valuation includes a payment in advance that is due on its own date, but not one in arrears."""
        return self.struck.assumptions.rules.timing is Timing.ADVANCE

    def _floating(self, assumptions: Assumptions | None = None) -> CashFlows:
        return _flows(self.today.scheme(assumptions), self.shares_today[:, None])

    @cached_property
    def _fixed_scheme(self) -> Scheme:
        struck = self.struck.assumptions
        if not self.is_indexed:
            return self.struck.scheme()
        today = self.today.assumptions.inflation
        indices = {name: _from_earlier(each, self.years) for name, each in today.indices.items()}
        inflation = replace(today, indices={**struck.inflation.indices, **indices})
        return self.struck.scheme(replace(struck, inflation=inflation))

    @cached_property
    def _as_expected(self) -> CashFlows:
        return _flows(self._fixed_scheme, self.shares_struck[:, None])

    @cached_property
    def _at_todays_level(self) -> CashFlows:
        factors = np.nan_to_num(self._indexation, nan=1.0)
        if (factors == 1).all():
            return self._as_expected
        return _flows(self._fixed_scheme, self.shares_struck[:, None] * factors)

    @cached_property
    def _indexation(self) -> FloatArray:
        """Row x tranche: what linked pensions have really become, over what the fixed scheme expects.

        The dead would have had the same increases as the living, so each row takes the median of the
        survivors who are like it. A median is not moved by a few corrected pensions. NaN if there are none.
        """
        factors = np.ones(self._fixed_scheme.pensions.shape)
        if not self.is_indexed:
            return factors
        expected, is_linked = _pensions_after(self._fixed_scheme, self.years)
        actual, _ = _pensions_after(self.today.scheme(), 0.0)
        rules: list[Rule] = []
        both = zip(_traits(self.struck.table, rules), _traits(self.today.table, rules), strict=True)
        _, kinds = distinct_rows([np.concatenate(pair) for pair in both])
        tables = self.struck.table, self.today.table
        # A dependant may have taken over a member's id.
        first, people = distinct_rows(
            [
                kinds,
                np.concatenate([self.struck.lives, self.today.lives]),
                np.concatenate([table.is_dependant for table in tables]),
            ]
        )
        rows = len(expected)
        for tranche in range(len(self.struck.assumptions.tranches)):
            linked = is_linked[:, tranche] & (expected[:, tranche] > 0)
            then = np.bincount(people[:rows], expected[:, tranche] * linked, len(first))
            now = np.bincount(people[rows:], actual[:, tranche], len(first))
            for kind in np.unique(kinds[:rows][linked]):
                alike = (kinds[first] == kind) & (then > 0) & (now > 0)
                ratio = np.median(now[alike] / then[alike]) if alike.any() else np.nan
                factors[linked & (kinds[:rows] == kind), tranche] = ratio
        return factors

    def _share_of_increases_by(self, times: FloatArray) -> FloatArray:
        assumptions = self.struck.assumptions
        first = 1.0
        if assumptions.increase_date:
            day = _day(float(assumptions.date[0]))
            first = years_until(day, next_day_of_year(day, *assumptions.increase_date))
        # A payment in arrears that falls on the date of an increase is for the time before it.
        so_far = np.floor(times - first + (ROUNDING if self._in_advance else -ROUNDING)) + 1
        return np.clip(so_far / max(math.floor(self.years - first + ROUNDING) + 1, 1), 0, 1)


def _day(moment: float) -> dt.date:
    return dt.date.fromordinal(int(moment))


def _flows(scheme: Scheme, factors: FloatArray) -> CashFlows:
    return replace(scheme, pensions=scheme.pensions * factors).cash_flows(by_indexation=True)


def _from_earlier(inflation: Interest, years: float) -> Interest:
    """Today's inflation as seen from so many years ago. Until today it runs at the coming year's rate."""
    curve = inflation.curve
    if curve is None:
        return inflation
    so_far = years * np.interp(1.0, curve.terms, curve.growth)
    growth = np.append(0.0, so_far + curve.growth)
    return replace(inflation, curve=YieldCurve(np.append(0.0, years + curve.terms), growth, curve.has_jumps))


def _pensions_after(scheme: Scheme, years: float) -> tuple[FloatArray, BoolArray]:
    """Row x tranche: the pensions with their increases or revaluation, and whether they follow inflation."""
    pensions = scheme.pensions.copy()
    is_linked = np.zeros(pensions.shape, dtype=bool)
    then = np.array([[years]])
    for section in scheme.sections:
        benefits = section.members.benefits
        for number, tranche in enumerate(benefits.tranches):
            dates = PaymentDates(then, then - as_column(tranche.start) + ROUNDING, 1.0)
            pensions[section.rows, number] *= tranche.pension(benefits.rules).amounts_on(dates)[:, 0]
            is_linked[section.rows, number] = tranche.is_linked
    return pensions, is_linked


def _traits(table: MemberTable, rules: list[Rule]) -> list[IntArray]:
    """What decides the growth of each row's pension. `rules` numbers members' own rules across tables."""

    def own_rule(growth: Growth) -> IntArray:
        rules.extend(rule for rule in growth.rules if rule not in rules)
        numbers = np.array([*map(rules.index, growth.rules), -1])
        by_rule = numbers[np.nan_to_num(growth.places, nan=-1).astype(np.int64)]
        return np.where(np.isnan(growth.rates), by_rule, -2)

    rule = np.where(table.is_deferred, own_rule(table.revaluation), own_rule(table.increases))
    return [table.is_deferred.astype(np.int64), rule]
