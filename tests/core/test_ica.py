from statistics import NormalDist

import numpy as np
import pytest

import xlmort

from support import command, refused

MODEL, FEW = "Lockwood CMI", "scenarios=50"


def test_capital_follows_from_the_sensitivities_and_correlations():
    coefficients = (
        xlmort.ica_sensitivities(MODEL, [45, 70], 0.03, [2, 5], 60, FEW).iloc[:, 1:].to_numpy().sum(axis=0)
    )
    correlation = xlmort.mort_params(MODEL, "correlations").iloc[:, 1:].to_numpy()
    expected = NormalDist().inv_cdf(0.99) * np.sqrt(coefficients @ correlation @ coefficients) / 1.03
    assert xlmort.ica_portfolio(MODEL, [45, 70], 0.03, [2, 5], 60, 0.99, FEW) == pytest.approx(expected)


def test_an_age_has_the_same_capital_in_any_company():
    alone = xlmort.ica_capital(MODEL, 65, 0.045, options=FEW)
    assert xlmort.ica_capital(MODEL, [30, 65, 65], 0.045, [1, 1, 1000], options=FEW)[1:] == pytest.approx(
        [alone, 1000 * alone]
    )
    assert xlmort.ica_portfolio(MODEL, [65] * 7, 0.045, options=FEW) == pytest.approx(7 * alone)


def test_a_seed_fixes_the_result_across_processes():
    value = xlmort.ica_capital(MODEL, 65, 0.045, options=f"{FEW}; seed=7")
    assert float(command("eval", f'=ICA_CAPITAL("{MODEL}",65,4.5%,,,,"{FEW}; seed=7")').stdout) == value
    assert value != xlmort.ica_capital(MODEL, 65, 0.045, options=f"{FEW}; seed=8")


def test_a_bad_row_is_never_left_out_of_a_portfolio():
    with refused("#VALUE!", "item 2", "age is blank"):
        xlmort.ica_portfolio(MODEL, [65, None], 0.045)
    with refused("#NUM!", "item 2", "first age of 30"):
        xlmort.ica_portfolio(MODEL, [65, 20], 0.045, options=FEW)
    with refused("#VALUE!", "one size"):
        xlmort.ica_portfolio(MODEL, [[65], [70]], 0.045, [[1, 2]])


def test_a_basis_without_scenarios_has_no_capital():
    with refused("#VALUE!", "no scenarios"):
        xlmort.ica_capital("PCMA00 + Medium Cohort", 65, 0.045)
