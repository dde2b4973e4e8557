"""Bases that fix some of a model's innovations."""

import numpy as np
import pytest

import xlmort
from xlmort.validation import papers

from support import cells

CMI = "Lockwood CMI"


@pytest.fixture(scope="module")
def fit():
    return xlmort.mort_fit("LC", "Simulated males", "60-89")


def given(basis, innovations, projection=None, **more):
    return xlmort.mort_basis(basis, projection, options={"innovations": innovations}, **more)


@pytest.mark.parametrize(
    "printed", papers.lockwood_innovations(), ids=lambda row: "-".join(map(str, row[:3]))
)
def test_lockwoods_tables_5_24_to_5_29(printed):
    def value(series, size):
        basis = given(printed.model, f"{series}:{size}")
        if printed.measure == "survival":
            return xlmort.mort_px(basis, printed.age, 1)
        deferred = max(64 - printed.age, 0)
        return xlmort.annuity_due(basis, printed.age + 1, 0.045, 2007, deferred, options="scenarios=100")

    with_none = value("kappa0", 0)
    changes = (
        np.array([value(series, papers.LOCKWOOD_INNOVATION) for series in papers.LOCKWOOD_SERIES]) - with_none
    )
    expected = np.array(printed.by_series) - printed.with_none
    # Only the CMI data is the paper's own.
    assert changes == pytest.approx(
        expected, abs=(0.02 if printed.model == CMI else 0.05) * abs(expected).max()
    )
    if printed.measure == "annuity":
        assert with_none == pytest.approx(printed.with_none, rel=0.005 if printed.model == CMI else 0.02)
    elif printed.model == CMI:
        assert with_none == pytest.approx(printed.with_none, abs=1e-6)


def test_a_random_walk_keeps_each_innovation_for_ever(fit):
    loading = xlmort.mort_params(fit, "age").beta1[10]
    deviation = xlmort.mort_params(fit, "time series").Variance[0] ** 0.5
    years = [2005, 2006, 2009, 2010, 2050]
    basis = given(fit, "kappa1:1.5 in 2010, KAPPA1 -2")
    assert "given (kappa1 -2 in 2006, kappa1 1.5 in 2010)" in basis
    moves = np.log(xlmort.mort_mx(basis, 70, years) / xlmort.mort_mx(fit, 70, years))
    assert moves == pytest.approx(loading * deviation * np.array([0, -2, -2, -0.5, -0.5]), abs=1e-12)


def test_scenarios_vary_only_in_the_other_years():
    basis = given(CMI, "kappa3:1")
    assert xlmort.mort_qx(basis, 70, 2006, "scenarios=10") == pytest.approx(
        xlmort.mort_qx(basis, 70, 2006), rel=1e-12
    )
    assert xlmort.mort_qx(basis, 70, 2030, "scenarios=500") > 1.002 * xlmort.mort_qx(basis, 70, 2030)


@pytest.mark.parametrize("options", [None, "improvement=low", "scenarios=4; parameter_risk=drift"])
def test_a_table_moves_as_the_model_that_projects_it(fit, options):
    day = "2020-01-01"
    table = {"base_date": "2010-01-01", "age_rating": -1}
    shocked = xlmort.mort_qx(given("S1PMA", "kappa1:2", fit, **table), 95, day, options)
    plain = xlmort.mort_qx(
        xlmort.mort_basis("S1PMA", fit, **table), 95, day, options and options.partition("sc")[0]
    )
    move = xlmort.mort_qx(given(fit, "kappa1:2"), 95, day, options) / xlmort.mort_qx(
        fit, 95, day, options and options.partition("sc")[0]
    )
    assert move > 1.001 and shocked == pytest.approx(plain * move, rel=1e-12)


def test_a_scheme_takes_it_with_a_members_own_rating(fit):
    def member(rating):
        return [["Sex", "Age", "Status", "Pension", "Age rating"], ["M", 70, "Pensioner", 1, rating]]

    def value(rating, basis):
        return xlmort.pension_value(member(rating), basis, basis, 0.04, "2010-01-01")

    plain = given("S1PMA", "kappa1:2", fit)
    assert value(3, plain) == pytest.approx(value(0, given("S1PMA", "kappa1:2", fit, age_rating=3)))
    assert value(0, plain) < value(0, xlmort.mort_basis("S1PMA", fit))


@pytest.mark.parametrize(
    ("basis", "words"),
    [
        ("PCMA00 given (kappa1 1)", "has no scenarios"),
        ("Lockwood CMI given (kappa1 1)", "use kappa0"),
        ("Lockwood CMI given (kappa3 1 in 2005)", "from 2006"),
        ("Lockwood CMI given (kappa3 1, kappa3 2 in 2006)", "two innovations"),
        ("Lockwood CMI given (kappa3 1) given (kappa4 1)", "make them one"),
        ("Lockwood CMI given (kappa3 25)", "within 10"),
        ("Lockwood CMI given (kappa3)", "standard deviations"),
    ],
)
def test_mistakes(basis, words):
    [[error]] = cells(f'=MORT_QX("{basis}",70)')
    assert words in error.reason
