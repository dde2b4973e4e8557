"""StMoMo and MortalitySmooth, on England & Wales males."""

import numpy as np
import pandas as pd
import pytest

import xlmort

from support import OUTSIDE_DATA

FOLDER = OUTSIDE_DATA / "reference/r-packages"
MODELS = {
    "lc": "LC",
    "cbd": "CBD",
    "apc": "APC",
    "rh": "RH",
    "m6": "M6",
    "m7": "M7",
    "m8": "M8",
    "plat": "Plat",
    "platfull": "Plat full",
}
FITS = [path.name.removesuffix("_fitted.csv") for path in sorted(FOLDER.glob("*_log*_fitted.csv"))]
AGE_KNOTS = "age_knots=4.31384615384615 to 105.686153846154 by 5.33538461538462"


@pytest.fixture(scope="module")
def data(shared):
    return xlmort.mort_data(FOLDER / "ew_male.csv")


@pytest.mark.parametrize("name", FITS)
def test_stmomo(data, name):
    model, link, *ages = name.split("_")
    rate = xlmort.mort_mx if link == "log" else xlmort.mort_qx
    fitted, forecast = (
        pd.read_csv(FOLDER / f"{name}_{part}.csv").dropna() for part in ("fitted", "forecast")
    )
    summary = pd.read_csv(FOLDER / "summary.csv", index_col=0).loc[name]
    for jump_off, column in (("fitted", "rate"), ("actual", "rate_jumpoff_actual")):
        fit = xlmort.mort_fit(
            MODELS[model], data, "-".join(ages) or "55-89", options=f"link={link}; jump_off={jump_off}"
        )
        assert np.allclose(rate(fit, fitted.age, fitted.year), fitted.rate, rtol=1e-6, atol=0)
        assert np.allclose(
            rate(fit, forecast.age, forecast.year),
            forecast[column],
            rtol=1e-6 if model in ("lc", "cbd") else 1e-3,
            atol=0,
        )
    assert xlmort.mort_stat(fit, ["loglik", "parameters"]) == pytest.approx(
        [summary.loglik, summary.npar], abs=1e-5
    )


@pytest.mark.parametrize(
    ("part", "options"),
    [
        ("fitted", "horizon=0; year_knots=1945.2 to 2026.8 by 5.1"),
        ("forecast", "horizon=50; year_knots=1935 to 2077.8 by 5.1"),
    ],
)
def test_mortalitysmooth_with_fixed_lambdas(data, part, options):
    fit = xlmort.mort_fit(
        "P-spline AP", data, "21-89", options=f"lambda_age=10; lambda_year=100; {AGE_KNOTS}; {options}"
    )
    peer = pd.read_csv(FOLDER / f"pspline_fixed_10_100_{part}.csv")
    assert np.allclose(np.log(xlmort.mort_mx(fit, peer.age, peer.year)), peer.log_rate, rtol=0, atol=1e-6)
    errors = xlmort.mort_params(fit, "standard errors").iloc[:, 1:].to_numpy(float)
    assert np.allclose(errors, peer.pivot(index="age", columns="year", values="se"), rtol=1e-6, atol=0)


def test_the_search_for_lambdas_does_no_worse_than_mortalitysmooths(data):
    fit = xlmort.mort_fit(
        "P-spline AP", data, "21-89", options=f"{AGE_KNOTS}; horizon=0; year_knots=1945.2 to 2026.8 by 5.1"
    )
    assert 11754 < xlmort.mort_stat(fit, "deviance bic") <= 11754.97


def test_renshaw_haberman_with_a_free_cohort_loading_agrees_with_gnm(data):
    """From R's gnm, with Mult(age, year) + Mult(age, cohort) on the same cells."""
    fit = xlmort.mort_fit("RH", data, "50-79", "1971-2011", "cohort_loading=free")
    assert xlmort.mort_stat(fit, "deviance") == pytest.approx(1219.61235192, abs=1e-6)
    assert xlmort.mort_stat(fit, "parameters") == 191
    by_age = xlmort.mort_params(fit, "age").set_index("Age")
    gamma = xlmort.mort_params(fit, "gamma").set_index("Year of birth").gamma
    assert [by_age["cohort loading"].sum(), gamma.sum()] == pytest.approx([1, 0], abs=1e-9)
    alpha, beta, loading = by_age.loc[70]
    predictor = alpha + beta * xlmort.mort_series(fit).Forecast[0] + loading * gamma[2012 - 70]
    assert np.log(xlmort.mort_mx(fit, 70, 2012)) == pytest.approx(predictor)
