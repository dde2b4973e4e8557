"""A one-off shock in given calendar years."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlmort

from support import cells

LEVEL = [*([age, 1e-5] for age in range(40, 110)), [110, 1]]


def shocked(basis, shock, **more):
    return xlmort.mort_basis(basis, options={"multiplier_by_year": shock}, **more)


def test_against_a_plain_sum_with_a_projection_and_an_extra():
    plain = "95% S1PMA at 2010-01-01 + 1% p.a."
    rates = xlmort.mort_qx(plain, np.arange(65, 121), np.arange(2019, 2075))
    rates[:-1] = rates[:-1] * np.r_[1, 1.2, 1.1, 1.1, np.ones(51)] + 0.001
    expected = np.cumprod(np.r_[1, 1 - rates]) @ 1.04 ** -np.arange(57)
    basis = xlmort.mort_basis(plain, options="multiplier_by_year=2021-2022:1.1, 2020:120%; extra=0.001")
    assert "times (120% in 2020, 110% in 2021-2022)" in basis
    assert xlmort.annuity_due(basis, 65, 0.04, 2019) == pytest.approx(expected, rel=1e-12)


@given(st.floats(60, 61), st.integers(-400, 500), st.sampled_from(["2015-01-01", "2015-07-01", "2015-10-31"]))
def test_a_life_meets_just_the_part_of_the_shock_that_is_still_to_come(age, days, base_date):
    day = dt.date(2022, 1, 1) + dt.timedelta(days)
    to_come = np.clip(1 - days / 365, 0, 1)
    plain = xlmort.mort_basis(LEVEL, base_date=base_date)
    alone = xlmort.mort_px(shocked(plain, "2022:3"), age, 5, day)
    assert np.log(xlmort.mort_px(plain, age, 5, day) / alone) / 2e-5 == pytest.approx(to_come, abs=1e-3)
    assert xlmort.mort_px(
        shocked(plain, "2022:3"), [age] * 20, 5 + 1e-9 * np.arange(20), day
    ) == pytest.approx(alone, rel=1e-11)


def test_a_year_of_age_takes_its_share():
    basis = shocked("S1PMA at 2010-07-01", "2020:150%")
    ratios = xlmort.mort_qx(basis, 70, [2018, 2019, 2020, 2021]) / xlmort.mort_qx("S1PMA", 70)
    assert ratios == pytest.approx([1, 1 + 0.5 * 181 / 365, 1 + 0.5 * 184 / 365, 1])


@pytest.mark.parametrize("options", [None, "scenarios=4"])
@pytest.mark.parametrize(
    "basis", ["Lockwood CMI", "S1PMA at 2005-01-01 + Lockwood CMI", "Blend(50% Lockwood CMI, 50% S1PMA)"]
)
def test_with_models_and_blends(basis, options):
    ratios = xlmort.mort_qx(shocked(basis, "2020:2"), 70, [2019, 2020, 2021], options) / xlmort.mort_qx(
        basis, 70, [2019, 2020, 2021], options
    )
    assert ratios == pytest.approx([1, 2, 1])


def test_a_scheme_agrees_with_the_annuity_and_a_shock_that_is_over_costs_nothing():
    basis = shocked("S1PMA + 1% p.a.", "2020:3")
    members = [["Sex", "Age", "Status", "Pension", "Age rating"], ["M", 80.5, "Pensioner", 1, 0]]

    def ratio(function, day):
        return function(basis, day) / function("S1PMA + 1% p.a.", day)

    def scheme(each, day):
        return xlmort.pension_value(members, each, each, 0.04, day, "frequency=1; timing=advance")

    def annuity(each, day):
        return xlmort.annuity_due(each, 80.5, 0.04, day)

    assert ratio(scheme, "2020-01-01") == pytest.approx(ratio(annuity, "2020-01-01"))
    assert ratio(annuity, "2020-01-01") < 0.95
    assert ratio(scheme, "2021-01-01") == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(
    ("basis", "words"),
    [
        ("SULT times (120% in 2020)", "no base date"),
        ("S1PMA times (+20% in 2020)", "as in 2020:120%"),
        ("S1PMA times (120% in 2021-2020)", "as in 2020:120%"),
        ("S1PMA times (0% in 2020)", "above 0%"),
        ("S1PMA times (120% in 2020-2021, 110% in 2021)", "2021 twice"),
        ("S1PMA times (120% in 2020) times (110% in 2021)", "make them one"),
        ("AMC00 until age 62 then S1PMA times (120% in 2020)", "to the whole"),
    ],
)
def test_mistakes(basis, words):
    [[error]] = cells(f'=MORT_QX("{basis}",70)')
    assert words in error.reason


def test_it_stands_beside_a_multiplier_by_age():
    basis = "(AMC00 until age 62 then S1PMA) times (50% at 60) times (300% in 2020-2021)"
    assert xlmort.mort_qx(basis, 70, "2020-06-30") == pytest.approx(1.5 * xlmort.mort_qx("S1PMA", 70))


@pytest.mark.parametrize(
    "form",
    [
        "S1PMA {} extra 0.001 + 1% p.a.",
        "90% Blend(50% (S1PMA {0}), 50% (S1PFA {0}))",
        "S1PMA {} given (kappa3 -2) + Lockwood CMI",
    ],
)
def test_a_study_of_records_expects_a_shock_in_its_own_year_alone(form):
    records = [["sex", "date of birth", "date of entry", "date of death"]]
    records += [["M", dt.date(1950, month, 15), dt.date(2015, 1, 1), None] for month in range(1, 13)]
    records[1][3] = dt.date(2021, 12, 1)

    def expected(multipliers):
        basis = form.format(f"times ({multipliers})")
        return list(xlmort.mort_ae(basis, records, "start=2019; end=2021; by=year")["Expected"][1:])

    usual = expected("200% in 2100")
    doubled = expected("200% in 2000-2100")
    assert doubled[1] > 1.8 * usual[1]
    assert expected("200% in 2020") == pytest.approx([usual[0], doubled[1], usual[2]])


def test_totals_by_age_nearest_birthday_expect_a_shock_in_its_own_year_alone():
    totals = [["age", "year", "deaths", "exposure"], *([70, year, 20, 1000] for year in (2019, 2020, 2021))]

    def expected(basis):
        return xlmort.mort_ae(basis, totals, "age=nearest; by=year")["Expected"][1:].tolist()

    usual = expected("S1PMA")
    doubled = expected("200% S1PMA")
    assert expected("S1PMA times (200% in 2020)") == pytest.approx([usual[0], doubled[1], usual[2]])
