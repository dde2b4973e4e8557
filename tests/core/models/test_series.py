"""MORT_SERIES, and an ARIMA order for each series."""

import math

import numpy as np
import pytest
from scipy.stats import chi2

import xlmort
from xlmort.validation import papers

from support import cells, refused

CMI = "Lockwood CMI"
MALES = "Simulated males"
HIS_K = list(map(list, enumerate(papers.ALREFAI_K, papers.ALREFAI_FIRST_YEAR)))
Z = 1.959963984540054


def test_alrefais_appendix_b_follows_from_his_own_k():
    options = "horizon=20; level=80%; parameter_risk=drift; from_year=2016"
    table = xlmort.mort_series([["Year", "k"], *HIS_K], options=options).set_index("Year")
    for year, (central, lower, upper) in papers.ALREFAI_FORECASTS.items():
        assert table.Forecast[year] == pytest.approx(central, abs=1e-6)
        # His error in the drift divides by the 95 years, and xlmort's by the 94 steps.
        ahead = year - 2016
        widening = math.sqrt((1 + ahead / 94) / (1 + ahead / 95))
        assert table.Upper[year] - table.Lower[year] == pytest.approx((upper - lower) * widening, rel=2e-5)


def test_intervals_follow_lockwoods_appendix_c_3():
    ahead = np.arange(1, 41)
    last = xlmort.mort_params(CMI).kappa0.iloc[-1]
    reverting = xlmort.mort_series(CMI, "kappa0")
    central = 3.624e-4 + 0.7388**ahead * (last - 3.624e-4)
    reach = Z * np.sqrt(5.734e-9 * (1 - 0.7388 ** (2 * ahead)) / (1 - 0.7388**2))
    assert reverting.Lower.to_numpy() == pytest.approx(central - reach, rel=1e-9)
    trending = xlmort.mort_series(CMI, "kappa3")
    history = xlmort.mort_series(CMI, "kappa3", "show=residuals").iloc[-1]
    central = history.Value - 0.02066 * ahead - 0.4041 * history.Residual
    reach = Z * np.sqrt(0.001697 * (1 + (ahead - 1) * (1 - 0.4041) ** 2))
    assert trending.Upper.to_numpy() == pytest.approx(central + reach, rel=1e-9)


@pytest.mark.parametrize(
    ("series", "bound", "significant"),
    [("kappa3", 0.260, []), ("kappa4", 0.260, [1]), ("kappa5", 0.260, [1]), ("log gamma", 0.205, [3])],
)
def test_the_residual_autocorrelations_that_lockwood_finds_significant(series, bound, significant):
    table = xlmort.mort_series(CMI, series, "show=autocorrelations; lags=6")
    assert table.Bound[0] == pytest.approx(bound, abs=5e-4)
    assert table.Lag[abs(table.Residuals) > table.Bound].tolist() == significant


def test_autocorrelations_and_their_test_against_plain_sums():
    residuals = xlmort.mort_series(CMI, "kappa3", "show=residuals").Residual.dropna().to_numpy()
    count = len(residuals)
    centred = residuals - residuals.mean()
    sums = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, 11)]) / (centred @ centred)
    remaining = count - np.arange(1, 11)
    table = xlmort.mort_series(CMI, "kappa3", "show=autocorrelations")
    assert table.Residuals.to_numpy() == pytest.approx(sums * count / remaining)
    statistic = count * (count + 2) * (sums**2 / remaining).sum()
    assert table["Ljung-Box p"].iloc[-1] == pytest.approx(chi2.sf(statistic, 9))


def test_orders_agree_with_r():
    """From R 4.2's arima and Box.test on the differences of the built-in kappa3."""
    table = xlmort.mort_series(CMI, "kappa3", "show=orders").set_index("Order")
    from_r = {
        "(0,1,0)": (97.33449, -190.669, 0.15904),
        "(0,1,1)": (102.5892, -199.1785, 0.14064),
        "(1,1,0)": (103.153, -200.306, 0.27235),
        "(2,1,0)": (103.2314, -198.4628, 0.15083),
    }
    for order, figures in from_r.items():
        assert table.loc[order, ["Log-likelihood", "AIC", "Ljung-Box p"]].tolist() == pytest.approx(
            figures, abs=1e-3
        )
    assert table.BIC.is_monotonic_increasing


def test_residuals_stand_at_their_own_years_across_a_gap_and_within_a_lookback():
    fit = xlmort.mort_fit("LC", MALES, "60-89", None, "exclude=1995-1996; lookback=20")
    table = xlmort.mort_series(fit, options="show=residuals").set_index("Year")
    drift = xlmort.mort_params(fit, "time series").iloc[0, 2]
    assert table.index[0] == 1986 and table.index[table.Residual.isna()].tolist() == [1986, 1995, 1996]
    assert table.Residual[2000] == pytest.approx(table.Value[2000] - table.Value[1999] - drift)
    assert table.Residual[1997] == pytest.approx((table.Value[1997] - table.Value[1994] - 3 * drift) / 3**0.5)
    walk = xlmort.mort_series(fit, options="show=orders").set_index("Order").loc["(0,1,0)"]
    variance = (table.Residual**2).mean()
    loglik = -17 / 2 * (math.log(2 * math.pi * variance) + 1) - math.log(3) / 2
    assert walk["Log-likelihood"] == pytest.approx(loglik, abs=1e-3)


def test_the_forecast_is_the_one_that_values_rest_on():
    fit = xlmort.mort_fit("LC", MALES, "60-89", None, "arima=(1,1,0)")
    age = xlmort.mort_params(fit, "age").set_index("Age").loc[70]
    index = xlmort.mort_series(fit, options="level=90%; parameter_risk=drift")
    fan = xlmort.mort_fan(fit, 70, None, [0.95], "measure=mx; parameter_risk=drift")
    assert fan["95%"].to_numpy() == pytest.approx(np.exp(age.alpha + age.beta1 * index.Upper.to_numpy()))


def test_each_series_takes_its_own_order(restart):
    def processes(model, options):
        fit = xlmort.mort_fit(model, MALES, "60-89", None, options)
        return fit, xlmort.mort_params(fit, "time series").set_index("Series")

    fit, table = processes("CBD", "arima=Kappa2:(1,1,0)")
    assert table.Process.tolist() == ["ARIMA(0,1,0)", "ARIMA(1,1,0)"]
    assert table.loc["kappa2"].equals(processes("CBD", "arima=(1,1,0)")[1].loc["kappa2"])
    before = xlmort.annuity_due(fit, 65, 0.04, options="scenarios=4")
    restart()
    assert xlmort.annuity_due(fit, 65, 0.04, options="scenarios=4") == before
    _, table = processes("GM(0,3)", "arima=kappa4:(2,0,0), kappa3:(0,1,0); kappa4_mean=0.1")
    assert table.Process.tolist() == ["ARIMA(0,1,0)", "ARIMA(2,0,0)", "ARIMA(1,0,0)"]
    assert table["Mean or drift"]["kappa4"] == 0.1


def test_a_series_with_no_noise_has_no_tests():
    line = [[2000 + year, float(year)] for year in range(12)]
    assert xlmort.mort_series(line, options="horizon=1").iloc[0].tolist() == pytest.approx(
        [2012, 12, 12, 12, 0]
    )
    assert set(xlmort.mort_series(line, options="show=orders").Note) == {"Too little to fit"}
    assert xlmort.mort_series(line, options="show=autocorrelations; lags=20").Residuals.isna().all()


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ('MORT_SERIES("Lockwood CMI","kappa1")', "use one of kappa0"),
        ('MORT_SERIES("Lockwood CMI",,"from_year=2006")', "from 1947 to 2005"),
        ('MORT_SERIES("Lockwood CMI",,"arima=(1,0,0)")', "give it to MORT_FIT"),
        ("MORT_SERIES({2000,1;2001,2})", "has under 10"),
        ("MORT_SERIES({1;2;3})", "two columns"),
        ('MORT_SERIES(MORT_FIT("GM(0,2) static","Simulated males"))', "no time series"),
        ('MORT_FIT("LC","Simulated males",,,"arima=kappa2:(1,1,0)")', "use kappa1"),
        ('MORT_FIT("LC","Simulated males",,,"arima=kappa1:(1,1,0),kappa1:(0,1,1)")', "twice"),
        ('MORT_FIT("GM(0,2)","Simulated males",,,"arima=kappa4:(1,1,0);kappa4_mean=0.1")', "not part of"),
    ],
)
def test_mistakes(formula, words):
    [[error]] = cells("=" + formula)
    assert words in error.reason


def test_a_cohorts_fan_holds_the_percentiles_of_its_scenarios():
    fit = xlmort.mort_fit("APC", MALES, "60-89")
    rates = xlmort.mort_scenarios(fit, "65-74", "2010-2019", "scenarios=200").to_numpy()[:, 2:]
    along = np.diagonal(rates.reshape(200, 10, 10), axis1=1, axis2=2)
    survival = np.cumprod(np.column_stack([np.ones(200), 1 - along]), axis=1)
    fan = xlmort.mort_fan(fit, 65, "2010-2020", [0.05, 0.9], "measure=survival; scenarios=200")
    assert pytest.approx(np.quantile(survival, [0.05, 0.9], axis=0)) == fan.iloc[:, 2:].to_numpy().T
    assert fan.Central.to_numpy() == pytest.approx(xlmort.mort_px(fit, 65, np.arange(11), 2010))
    fan = xlmort.mort_fan(fit, 65, "2010-2019", [0.9], "measure=mx; follow=cohort; scenarios=200")
    assert fan["90%"].to_numpy() == pytest.approx(np.quantile(-np.log1p(-along), 0.9, axis=0))
    assert len(xlmort.mort_fan(fit, 100, options="measure=survival; extrapolation=lifemetrics")) == 19
    with refused("#VALUE!", "follows a cohort"):
        xlmort.mort_fan(fit, 65, options="measure=survival; view=period")
