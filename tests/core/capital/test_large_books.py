"""Valuing by cohorts gives capital within 0.5% of valuing life by life, on the same scenarios."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlmort
from xlmort.core.capital.revaluing.nodes import Axis
from xlmort.core.capital.revaluing.whole_years import WholeYears
from xlmort.core.capital.simulation.lifetimes import scales_for_a_sample
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import functions

from support import refused

WITHIN = 0.005
DATE = "2026-12-31"
SPOUSES = {"proportion_married": 0.8, "spouse_fraction": 0.5}
BENEFITS = {
    "plain": {},
    "guaranteed": SPOUSES | {"guarantee": 5, "frequency": 4, "timing": "arrears", "increases": 0.03},
    "lump sums": SPOUSES
    | {"guarantee": 10, "guarantee_paid": "lump sum", "commutation": 0.25, "commutation_factor": 15},
    "transfers": SPOUSES | {"transfers": 0.3, "married_at": "death", "pre_retirement_interest": 0.06},
    "other bases": SPOUSES
    | {"pre_retirement_male_basis": "AM92", "female_spouse_basis": "90% S1PFA", "fractional": "constant"},
}


def members(count, youngest=60, oldest=68, seed=1):
    """Their ages are close enough together to need fewer nodes than there are lives."""
    random = np.random.default_rng(seed)
    ages = random.uniform(youngest, oldest, count)
    return pd.DataFrame(
        {
            "sex": random.choice(["M", "F"], count),
            "age": ages,
            "retirement age": 65,
            "retirement date": np.where(ages < 65, None, "2025-12-31"),
            "pension": random.lognormal(8, 1, count),
            "multiplier": random.uniform(0.6, 2.5, count),
            "group": random.choice(["North", "South"], count),
        }
    )


def both_ways(function, *arguments, options, **others):
    return [
        function(*arguments, options=options | {"revalue": way}, **others) for way in ("cohorts", "lives")
    ]


def figures(table):
    return table.select_dtypes("number").to_numpy()


@pytest.mark.parametrize("benefits", BENEFITS)
def test_a_schemes_capital_in_each_group(lee_carter, benefits):
    options = BENEFITS[benefits] | {"model": lee_carter, "scenarios": 10, "confidence": 0.9, "by": "group"}
    found, exact = both_ways(
        xlmort.pension_capital, members(50), "S1PMA", "S1PFA", 0.04, DATE, options=options
    )
    assert figures(found).shape == (7, 3)
    assert figures(found) == pytest.approx(figures(exact), rel=WITHIN)
    assert figures(found)[:, :2].sum(axis=1) == pytest.approx(figures(found)[:, 2])
    assert found.Total[0] == pytest.approx(
        xlmort.pension_value(members(50), "S1PMA", "S1PFA", 0.04, DATE, BENEFITS[benefits])
    )


def test_tranches_ratings_and_active_members_on_a_model_for_each_sex():
    table = members(40, 58, 64).drop(columns="retirement date").rename(columns={"pension": "Old"})
    table = table.assign(New=500.0, salary=30_000.0, service=10.0, status=["active", "deferred"] * 20)
    table["age rating"] = [0, 0, 0, 3] * 10
    options = SPOUSES | {
        "benefits": xlmort.pension_benefits(
            [["tranche", "increases", "retirement age"], ["Old", "3%", 66], ["New", 0, 65]]
        ),
        "accrual": "1/60",
        "salary_growth": 0.03,
        "early_retirement": 0.04,
        "late_retirement": 0.04,
        "measure": "ica",
        "scenarios": 10,
        "by": "sex",
    }
    bases = [
        xlmort.mort_basis(name, model)
        for name, model in (("S1PMA", "Lockwood EW male"), ("S1PFA", "Lockwood EW female"))
    ]
    found, exact = both_ways(xlmort.pension_capital, table, *bases, 0.04, DATE, options=options)
    assert figures(found) == pytest.approx(figures(exact), rel=WITHIN)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"frequency": 12, "escalation": 0.03, "guarantee": 5},
        {"status": "reversionary", "age_gap": 3},
        {"benefit": "assurance", "term": 7.5, "frequency": 4},
        {"parameter_risk": "drift", "date": DATE},
        {"method": "nested", "inner": 2},
    ],
    ids=str,
)
@pytest.mark.parametrize("youngest", [58, 77, 88])
def test_each_lifes_ica_on_a_model_with_cohort_effects(options, youngest):
    ages = np.random.default_rng(2).uniform(youngest, youngest + 4, 20)
    found, exact = both_ways(
        xlmort.ica_capital, "Lockwood CMI", ages, 0.04, options=options | {"scenarios": 10}
    )
    assert found == pytest.approx(exact, rel=WITHIN)


@pytest.mark.parametrize("age", [100.5, 105.2])
def test_a_very_old_lifes_instalments(age):
    model = xlmort.mort_fit("CBD", "Simulated males", "55-89")
    options = {"frequency": 12, "timing": "arrears", "scenarios": 10}
    found, exact = both_ways(xlmort.ica_capital, model, age, 0.04, options=options)
    assert found == pytest.approx(exact, rel=WITHIN)


@pytest.mark.parametrize("age", [55, 70, 88])
@pytest.mark.parametrize("multipliers", [(0.8, 1.2), (0.6, 1.5), (0.4, 2), (0.3, 6), (2, 10)])
def test_the_risk_margin_on_multipliers_far_apart(age, multipliers):
    table = pd.DataFrame({"sex": "M", "age": age, "pension": 1, "multiplier": np.linspace(*multipliers, 60)})
    found, exact = both_ways(
        xlmort.pension_capital, table, "S1PMA", "S1PFA", 0.04, DATE, options={"measure": "risk margin"}
    )
    assert found == pytest.approx(exact, rel=WITHIN)


@pytest.mark.parametrize(
    ("youngest", "multipliers", "others"),
    [
        (70, (8, 10), {}),
        (78, (3, 5), {}),
        (84, (3, 5), SPOUSES),
        (88, (2, 10), {}),
        (83, (2, 10), {"guarantee": 10}),
        (104, (0.8, 1.2), SPOUSES),
    ],
    ids=str,
)
def test_frail_lives_who_are_paid_monthly(lee_carter, youngest, multipliers, others):
    table = members(16, youngest, youngest + 1).assign(multiplier=np.linspace(*multipliers, 16))
    options = others | {"frequency": 12, "model": lee_carter, "scenarios": 10, "confidence": 0.9}
    found, exact = both_ways(xlmort.pension_capital, table, "S1PMA", "S1PFA", 0.04, DATE, options=options)
    assert figures(found) == pytest.approx(figures(exact), rel=WITHIN)


def test_a_few_very_old_lives_in_a_young_book(lee_carter):
    young = members(20).assign(group="Young", pension=1e6)
    table = pd.concat([young, members(12, 97, 98).assign(group="Old", multiplier=1.0)])
    book = (table, "S1PMA", "S1PFA", 0.04, DATE)
    options = {"frequency": 12, "timing": "arrears", "model": lee_carter, "scenarios": 10, "confidence": 0.9}
    found, exact = both_ways(xlmort.pension_capital, *book, options=options | {"by": "group"})
    assert figures(found) == pytest.approx(figures(exact), rel=WITHIN)
    together = xlmort.pension_capital(*book, options | {"revalue": "cohorts"})
    assert figures(together)[:, 0] == pytest.approx(found.Total.to_numpy())


def test_a_pension_that_starts_in_old_age(lee_carter):
    ages = np.linspace(70.1, 71.9, 12)
    options = {"frequency": 12, "scenarios": 10}
    found, exact = both_ways(xlmort.ica_capital, lee_carter, ages, 0.04, pension_age=95, options=options)
    assert found == pytest.approx(exact, rel=WITHIN)


@pytest.mark.parametrize(
    ("youngest", "term", "options"),
    [
        (86, 1, {"frequency": 12, "timing": "arrears"}),
        (97, 25, {"frequency": 12, "timing": "arrears"}),
        (98, 2.5, {"frequency": 4, "benefit": "assurance", "status": "joint", "age_gap": 3}),
        (72, 25, {"frequency": 4, "date": "2026-06-30"}),
    ],
    ids=str,
)
@pytest.mark.parametrize("model", ["Lockwood CMI", None])
def test_each_life_at_every_point_between_birthdays(lee_carter, model, youngest, term, options):
    ages = youngest + np.arange(0.01, 1, 1 / 16)
    found, exact = both_ways(
        xlmort.ica_capital, model or lee_carter, ages, 0.04, term=term, options=options | {"scenarios": 10}
    )
    assert found == pytest.approx(exact, rel=WITHIN)


def test_a_table_that_stops_serves_a_term_within_it(lee_carter):
    table = xlmort.mort_basis([[age, 0.01 * 1.1 ** (age - 60)] for age in range(60, 72)], lee_carter, 2010)
    ages = np.linspace(60.1, 61.9, 12)
    options = {"benefit": "assurance", "scenarios": 10}
    found, exact = both_ways(xlmort.ica_capital, table, ages, 0.04, term=10, options=options)
    assert found == pytest.approx(exact, rel=WITHIN)
    with refused("#NUM!", "age"):
        xlmort.ica_capital(table, ages, 0.04, term=11, options=options | {"revalue": "cohorts"})


def test_a_portfolios_measures_distribution_and_run_off(lee_carter):
    table = members(40)
    book = (lee_carter, table.age, 0.04)
    for function, options, others in (
        (xlmort.ica_portfolio, {"measure": "all"}, {}),
        (xlmort.longevity_var, {}, {"confidence": 0.9}),
        (xlmort.annuity_distribution, {"frequency": 12}, {}),
    ):
        found, exact = both_ways(
            function, *book, options=options | {"scenarios": 40}, amount=table.pension, **others
        )
        assert found.iloc[:, 1].tolist() == pytest.approx(exact.iloc[:, 1].tolist(), rel=WITHIN), function
    found, exact = both_ways(xlmort.ica_run_off, *book, options={"scenarios": 40}, amount=table.pension)
    assert figures(found)[:30, 1:-1] == pytest.approx(figures(exact)[:30, 1:-1], abs=WITHIN * exact.Mean[0])


def test_one_index_gives_no_diversification_at_a_date_between_anniversaries(lee_carter):
    options = "measure=benefit; date=2026-06-30; scenarios=10; revalue=cohorts"
    assert xlmort.ica_portfolio(lee_carter, members(60, 60, 90).age, 0.04, options=options) == 0


def test_a_total_distribution_is_the_sum_of_its_lives(lee_carter):
    def mean(ages, **amount):
        return xlmort.annuity_distribution(lee_carter, ages, 0.04, options="scenarios=10", **amount).iloc[
            0, 1::2
        ]

    assert mean([60, 70.5], amount=[2, 3]).tolist() == pytest.approx([mean([60, 70.5]) @ np.array([2, 3])])


@pytest.mark.parametrize("ages", [(60, 68), (84, 96)], ids=str)
def test_a_large_schemes_risk(lee_carter, ages):
    options = SPOUSES | {"model": lee_carter, "scenarios": 60, "lifetimes": 100, "by": "sex"}
    found, exact = both_ways(
        xlmort.pension_risk, members(150, *ages), "S1PMA", "S1PFA", 0.04, DATE, options=options
    )
    assert figures(found) == pytest.approx(figures(exact), rel=WITHIN)


def test_a_hedge_on_old_data_is_warned_of(lee_carter):
    options = f"model={lee_carter}; scenarios=10"
    with pytest.warns(xlmort.XlmortWarning, match="ends 21 years before"):
        xlmort.longevity_qforward_hedge(members(2), "S1PMA", "S1PFA", 0.04, 70, 2030, DATE, options)


def test_a_sample_of_lifetimes_has_the_whole_schemes_variance():
    """Each member is paid once more with a chance of a half. 5% is three standard errors."""
    pensions = np.random.default_rng(3).lognormal(0, 1.5, 5000)
    table = pd.DataFrame(
        {"sex": "M", "age": 60, "pension": pensions, "group": np.where(pensions < 0.1, "Small", "Large")}
    )
    rates = [[60, 0.5], [61, 1]]
    options = "model=Lockwood CMI; basis_risk=0; scenarios=2000; lifetimes=200; by=group"
    found = xlmort.pension_risk(table, rates, rates, 0, 2006, options).set_index("Group").Idiosyncratic
    expected = 0.5 * np.sqrt((table.pension**2).groupby(table.group).sum())
    assert found[expected.index].tolist() == pytest.approx(expected.tolist(), rel=0.05)


def test_a_sample_keeps_a_lifes_rows_together_and_takes_the_largest_as_they_are():
    pensions = np.append(np.ones(4000), [500, 700])
    lives = np.arange(4002) // 2 * 2
    scales = scales_for_a_sample(pensions, lives, np.zeros(4002, dtype=int), 300)
    assert (scales[::2] == scales[1::2]).all() and scales[-1] == 1
    assert np.count_nonzero(scales) == 600
    assert (scales**2).sum() == pytest.approx(4002)


def test_a_life_with_no_value_is_never_left_out(lee_carter):
    ages = np.append(np.linspace(60, 90, 600), 52.5)
    *each, [last] = evaluate(
        functions()["ICA_CAPITAL"], [lee_carter, ages[:, None], 0.04, *[None] * 3, "scenarios=2"], Caller()
    )
    assert "below" in last.reason and all(value > 0 for [value] in each)
    table = pd.DataFrame({"sex": "M", "age": ages, "pension": 1.0})
    for measure in ("ica", "risk margin"):
        with refused("#VALUE!", "row 602"):
            xlmort.pension_capital(table, lee_carter, lee_carter, 0.04, None, f"measure={measure}")


@given(st.lists(st.floats(20, 30), min_size=1, max_size=60), st.sampled_from([1, 2]))
def test_shares_among_knots_reproduce_a_polynomial(values, degree):
    values = np.round(values, 4)
    axis = Axis.through(values, np.arange(50.0), degree)
    nodes, weights = axis.shares(values)
    for power in range(degree + 1):
        assert (weights * axis.knots[nodes] ** power).sum(axis=1) == pytest.approx(values**power)


@given(st.lists(st.floats(0, 3), min_size=1, max_size=4), st.sampled_from([1, 4, 12]))
def test_sharing_between_years_keeps_the_total_and_the_mean_time(starts, frequency):
    times = np.array(starts)[:, None] + np.arange(20) / frequency
    values = np.arange(1.0, times.size + 1).reshape(times.shape)
    shared = WholeYears(times).shared(values, 30)
    assert shared.min() > -1e-8
    assert shared.sum(axis=1) == pytest.approx(values.sum(axis=1))
    assert shared @ np.arange(30) == pytest.approx((values * times).sum(axis=1))
