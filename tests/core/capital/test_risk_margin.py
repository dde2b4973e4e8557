"""The standard formula and the risk margin, against worked examples and a plain calculation."""

import math
from dataclasses import dataclass

import pytest

import xlmort

from support import FOUR_RATES, refused, to_digits_shown
from support.plain.contracts import Annuity
from support.plain.lives import Basis, Couple, Life
from support.plain.money import Curve

# Both pay 1,000 yearly in arrears. They were worked out apart from xlmort, and the four full margins under
# the EU's rules agree with those of the package solvency2 0.5.0.
THREE_YEARS = (60, FOUR_RATES, 0.04)
FOR_LIFE = (65, "SULT", 0.05)
EXAMPLES = {
    "measure=best estimate": (1979.1193, 12549.7900),
    "measure=stress": (142.1256, 561.5305),
    "measure=risk margin": (15.9543, 501.6858),
    "measure=risk margin; regime=eu 2027": (12.3176, 284.6323),
    "measure=risk margin; regime=uk": (9.9863, 164.2295),
    "measure=risk margin; run_off=proportional": (14.6701, 327.6850),
    "measure=risk margin; run_off=proportional; regime=uk": (9.2373, 124.1175),
    "measure=risk margin; run_off=duration": (14.1059, 312.0809),
}


def example(case, options):
    age, basis, interest = case
    members = [["sex", "age", "pension"], ["M", age, 1000]]
    return xlmort.pension_capital(members, basis, basis, interest, None, f"timing=arrears; {options}")


@pytest.mark.parametrize("revalue", ["lives", "cohorts"])
@pytest.mark.parametrize(("options", "expected"), EXAMPLES.items())
def test_the_worked_examples(options, expected, revalue):
    for case, figure in zip((THREE_YEARS, FOR_LIFE), expected, strict=True):
        assert example(case, f"{options}; revalue={revalue}") == pytest.approx(figure, abs=5e-5)


def test_the_run_off_shows_each_years_capital_and_its_cost():
    assert example(THREE_YEARS, "show=run-off").Capital[:3].tolist() == [
        to_digits_shown(each) for each in (142.1256, 99.8521, 41.5385)
    ]
    table = example(FOR_LIFE, "show=run-off")
    assert table.Capital[:3].tolist() == [to_digits_shown(each) for each in (561.5305, 573.2444, 584.0822)]
    assert table.filter(like="Cost").sum().tolist() == pytest.approx([501.6858, 284.6323, 164.2295], abs=5e-5)


def test_woolhouses_best_estimate_holds_only_the_instalments_to_come():
    table = example(FOR_LIFE, "show=run-off; frequency=12; instalments=woolhouse")
    annuities = xlmort.annuity_immediate("SULT", [65, 75], 0.05, frequency=12, options="method=woolhouse")
    expected = 1000 * annuities * [1, xlmort.mort_px("SULT", 65, term=10)]
    # The formula leaves out a term of about 0.05%. An instalment too many would be 1%.
    assert table["Best estimate"][[0, 10]].tolist() == pytest.approx(expected.tolist(), rel=6e-4)


def test_without_a_model_the_table_has_the_other_measures():
    table = example(THREE_YEARS, "").set_index("Measure").Value
    assert table["Risk margin, UK"] == to_digits_shown(9.9863)
    assert len(table) == 5 and "ICA" not in table
    with refused("#VALUE!", "give the option model"):
        example(THREE_YEARS, "measure=var")


RATES = {age: min(0.004 * 1.16 ** (age - 55), 0.6) for age in range(55, 95)} | {95: 1.0}
SPOTS = ((1, 0.02), (5, 0.03), (20, 0.045))


@dataclass(frozen=True)
class StressedFrom(Life):
    year: int = 0

    def alive(self, t):
        plain = Life(self.basis, self.age)
        stressed = Life(Basis(RATES, multiplier=0.8), self.age)
        if t <= self.year or not plain.alive(self.year):
            return plain.alive(t)
        return plain.alive(self.year) * stressed.alive(t) / stressed.alive(self.year)


@pytest.mark.parametrize(("revalue", "within"), [("lives", 1e-9), ("cohorts", 0.005)])
def test_couples_at_exact_ages_with_increases_on_a_curve(revalue, within):
    couples = [(62.3, 58.8, 1000), (80.75, 81.5, 400)]
    pension = Annuity(frequency=4, escalation=0.02)
    curve = Curve(SPOTS)

    def value_if_stressed_from(year):
        total = 0.0
        for *ages, amount in couples:
            member, spouse = (StressedFrom(Basis(RATES), age, year=year) for age in ages)
            for share, status in ((1, member), (0.5, Couple(member, spouse, "reversionary"))):
                total += (
                    amount
                    * share
                    * sum(each.expected / curve.growth(each.time) for each in pension.payments(status))
                )
        return total

    central = value_if_stressed_from(100)
    margin = sum(
        0.04
        * max(0.9**year, 0.25)
        * (value_if_stressed_from(year) - central)
        * curve.growth(year)
        / curve.growth(year + 1)
        for year in range(40)
    )
    members = [["sex", "age", "spouse age", "pension"], *(["M", *row] for row in couples)]
    table = [list(row) for row in RATES.items()]
    options = (
        f"frequency=4; increases=2%; proportion_married=1; spouse_fraction=50%; regime=uk; revalue={revalue}"
    )
    interest = xlmort.yield_curve([list(row) for row in SPOTS])
    found = xlmort.pension_capital(members, table, table, interest, None, f"{options}; measure=risk margin")
    assert found == pytest.approx(margin, rel=within)


def test_the_margin_is_at_the_risk_free_rate():
    assert example(THREE_YEARS, "measure=risk margin; margin=1%") == to_digits_shown(15.9543)
    assert example((60, FOUR_RATES, 0.07), "measure=risk margin; risk_free=4%") == to_digits_shown(15.9543)
    assert example(THREE_YEARS, "measure=stress; margin=1%") < 142


def test_each_stress_applies_only_where_it_raises_the_value():
    """The active member's pension is tiny beside the lump sum on death."""
    members = [
        ["sex", "age", "status", "pension", "salary", "service", "retirement age"],
        ["M", 70, "pensioner", 2000, None, None, None],
        ["M", 55, "active", None, 60_000, 20, 65],
    ]
    options = "accrual=0.01%; salary_growth=0; death_lump_sum=4"

    def values(basis):
        return xlmort.pension_value(members, basis, basis, 0.04, None, f"{options}; by=member").Value

    longevity, mortality = values("80% PCMA00") - values("PCMA00"), values("115% PCMA00") - values("PCMA00")
    assert longevity[1] < 0 < mortality[1]
    expected = math.sqrt(longevity[0] ** 2 + mortality[1] ** 2 - 0.5 * longevity[0] * mortality[1])
    parts = xlmort.pension_capital(
        members, "PCMA00", "PCMA00", 0.04, None, f"{options}; measure=stress; by=status"
    )
    assert parts.iloc[-1, 1] == pytest.approx(expected)
    assert parts.iloc[0, 1] == pytest.approx(longevity[0] * (longevity[0] - 0.25 * mortality[1]) / expected)
    run_off = xlmort.pension_capital(members, "PCMA00", "PCMA00", 0.04, None, f"{options}; show=run-off")
    assert run_off.Capital[0] == pytest.approx(expected)
    # Once the active member has retired, both gain by living longer, and that pension is 120 a year.
    alone = xlmort.pension_capital(
        [row[:4] for row in members[:2]], "PCMA00", "PCMA00", 0.04, None, "show=run-off"
    )
    retired = xlmort.longevity_stress("PCMA00", 65, 0.04, 120) * xlmort.mort_px("PCMA00", 55, 10)
    assert run_off.Capital[10] == pytest.approx(alone.Capital[10] + retired)


def test_options_that_cannot_apply():
    with refused("#VALUE!", "no taper"):
        example(THREE_YEARS, "measure=risk margin; run_off=duration; regime=uk")
    with pytest.warns(xlmort.XlmortWarning, match="regime has no effect"):
        example(THREE_YEARS, "measure=stress; regime=uk")
    with refused("#VALUE!", "row 3"):
        xlmort.pension_capital(
            [["sex", "age", "pension"], ["M", 60, 1], ["M", 55, 1]], FOUR_RATES, FOUR_RATES, 0.04
        )
