"""Mis-estimation and model risk."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import xlmort

from support import refused
from support.plain.contracts import Annuity
from support.plain.lives import Basis, Life
from support.plain.money import Curve, value

Z = NormalDist().inv_cdf(0.995)
AT_65 = [["sex", "age", "pension"], ["M", 65, 1000]]
SULT = np.arange(65, 131)


def plain_annuity(rates, age=65):
    return 1000 * value(Annuity("arrears").payments(Life(Basis(rates), age)), Curve.flat(0.05))


def rates_of(basis, ages):
    return dict(zip(ages.tolist(), xlmort.mort_qx(basis, ages), strict=True))


def mis_estimation(members, basis, options=""):
    return xlmort.pension_capital(
        members, basis, basis, 0.05, 2020, f"measure=mis-estimation; timing=arrears; {options}"
    )


@pytest.fixture(scope="module")
def gompertz():
    """400 deaths, exactly as Gompertz's law expects; with the inverse of their Poisson information."""
    ages = np.arange(60, 100)
    forces = np.exp(-10.5 + 0.1 * (ages + 0.5))
    exposures = np.full(len(ages), 400 / forces.sum())
    data = [["age", "deaths", "exposure"], *np.column_stack([ages, forces * exposures, exposures]).tolist()]
    design = np.column_stack([np.ones(len(ages)), ages + 0.5])
    covariance = np.linalg.inv(design.T @ (design * (forces * exposures)[:, None]))
    return xlmort.mort_graduate("Gompertz", data, None, "oldest=formula; base_date=2020-01-01"), covariance


def annuities_on_drawn_laws(covariance, multiplier=1.0, rating=0):
    parameters = np.random.default_rng(1).multivariate_normal([-10.5, 0.1], covariance, 200_000)
    forces = np.exp(parameters @ [np.ones(55), np.arange(65.5, 120) + rating])
    alive = np.cumprod(1 - multiplier * (1 - np.exp(-forces)), axis=1)
    return 1000 * alive @ 1.05 ** -np.arange(1.0, 56)


@pytest.mark.parametrize("revalue", ["lives", "cohorts"])
def test_a_graduations_level_and_slope_are_drawn_together(gompertz, revalue):
    table, covariance = gompertz
    values = annuities_on_drawn_laws(covariance, 0.9)
    found = mis_estimation(AT_65, xlmort.mort_basis(table, None, None, 0.9), f"revalue={revalue}")
    assert found == pytest.approx(np.quantile(values, 0.995) - values.mean(), rel=0.02)


def test_a_graduation_that_is_projected_and_rated(gompertz):
    table, covariance = gompertz
    values = annuities_on_drawn_laws(covariance, 0.98 ** np.arange(55), rating=3)
    members = [[*AT_65[0], "age rating"], [*AT_65[1], 3]]
    found = mis_estimation(members, xlmort.mort_basis(table, "2% p.a."))
    assert found == pytest.approx(np.quantile(values, 0.995) - values.mean(), rel=0.02)


def test_a_schemes_basis_risk_can_be_estimated(gompertz, lee_carter):
    table, covariance = gompertz

    def basis_risk(options=""):
        given = f"timing=arrears; model={lee_carter}; scenarios=2000; {options}"
        return xlmort.pension_risk(AT_65, table, table, 0.05, 2020, given).Basis[0]

    assert basis_risk("basis_risk=estimated") == pytest.approx(
        annuities_on_drawn_laws(covariance).std(), rel=0.07
    )
    assert basis_risk("basis_risk=0") == 0


def test_one_multiplier_from_400_deaths_has_an_error_of_a_twentieth():
    count = int(400 / xlmort.mort_qx("SULT", 70))
    records = pd.DataFrame(
        {"sex": "M", "date of birth": "1950-01-01", "entry date": "2020-01-01", "region": "North"},
        range(count),
    )
    records["date of death"] = np.where(np.arange(count) < 400, "2020-07-01", None)
    factors = xlmort.mort_factors("SULT", records, 2020, 2020, "region", "show=handle")
    members = pd.DataFrame({"sex": ["M"], "age": 65, "pension": 1000, "region": "North"})
    central = rates_of("SULT", SULT)

    def on(multiplier):
        return plain_annuity(
            {age: min(q * multiplier, 1.0) if q < 1 else q for age, q in central.items()} | {131: 1.0}
        )

    mean = np.mean([on(np.exp(NormalDist(0, 0.05).inv_cdf(level))) for level in np.arange(0.01, 1, 0.02)])
    found = mis_estimation(members, "SULT", f"factors={factors}")
    assert found == pytest.approx(on(np.exp(-Z / 20)) - mean, rel=0.01)


def test_mis_estimation_needs_an_estimate_for_everyone(gompertz):
    with refused("#VALUE!", "MORT_GRADUATE"):
        mis_estimation(AT_65, "SULT")
    with pytest.warns(xlmort.XlmortWarning, match="no graduation of yours"):
        parts = xlmort.pension_capital(
            [*AT_65, ["F", 65, 1000]], gompertz[0], "SULT", 0.05, 2020, "measure=mis-estimation; by=sex"
        )
    assert parts.iloc[:, 1].tolist() == pytest.approx([parts.iloc[-1, 1], 0, parts.iloc[-1, 1]])


def test_allocated_capital_is_what_a_small_change_in_the_group_adds():
    def members(scale):
        return [["sex", "age", "pension", "retirement age"], ["M", 40, 1000 * scale, 65], ["M", 80, 1000, 65]]

    def ica(scale, options=""):
        return xlmort.pension_capital(
            members(scale),
            "Lockwood CMI",
            "Lockwood CMI",
            0.04,
            None,
            f"measure=ica; scenarios=20; {options}",
        )

    parts = ica(1, "by=status").set_index("Group").ICA
    assert parts["Deferreds"] == pytest.approx((ica(1.001) - ica(0.999)) / 0.002, rel=1e-4)
    assert parts["Total"] == pytest.approx(
        xlmort.ica_portfolio("Lockwood CMI", [40, 80], 0.04, 1000, options="scenarios=20")
    )


@pytest.fixture(scope="module")
def models(lee_carter):
    return [lee_carter, "Lockwood EW male"]


def model_risk(models, weights):
    return xlmort.pension_model_risk(
        AT_65, "S1PMA", "S1PFA", 0.05, models, "2010-01-01", weights, None, "timing=arrears; scenarios=200"
    )


def test_each_model_takes_over_the_improvements_from_the_date(models):
    table = model_risk(models, [3, 1])
    ages = np.arange(65, 120)
    for model, found in zip(models, table["Best estimate"], strict=False):
        reduction = xlmort.mort_qx(model, np.minimum(ages, 119), ages - 65 + 2010) / xlmort.mort_qx(
            model, np.minimum(ages, 119), 2010
        )
        rates = dict(zip(ages.tolist(), xlmort.mort_qx("S1PMA", ages) * reduction, strict=True))
        assert found == pytest.approx(plain_annuity(rates | {120: 1.0}), rel=1e-6)
    weights, values, capital, deviations = (table.iloc[:2, column].to_numpy() for column in range(1, 5))
    mixture = table.iloc[2]
    assert weights.tolist() == [0.75, 0.25] and mixture["Best estimate"] == pytest.approx(weights @ values)
    enough = mixture["Best estimate"] + mixture.ICA
    assert weights @ [
        NormalDist(mean, own / Z).cdf(enough) for mean, own in zip(values, capital, strict=True)
    ] == pytest.approx(0.995)
    variance = weights @ (deviations**2 + (values - weights @ values) ** 2)
    assert mixture["Run-off deviation"] == pytest.approx(np.sqrt(variance), rel=0.03)


def test_a_mixture_with_all_its_weight_on_one_model_is_that_model(models):
    table = model_risk(models, [0, 2])
    assert table.iloc[2, 1:].tolist() == pytest.approx(table.iloc[1, 1:].tolist())
    with refused("#VALUE!", "one for each model"):
        model_risk(models, [1])
    with refused("#VALUE!", "no scenarios"):
        model_risk(["Medium Cohort"], None)


def test_a_life_younger_than_the_model_follows_its_first_age(lee_carter):
    members = [["sex", "age", "pension", "retirement age"], ["M", 52, 1000, 54]]
    table = [[52, 0.1], [53, 0.2], [54, 1]]
    found = xlmort.pension_model_risk(
        members, table, table, 0, lee_carter, "2010-01-01", options="scenarios=10"
    )
    reduction = xlmort.mort_qx(lee_carter, 55, 2011) / xlmort.mort_qx(lee_carter, 55, 2010)
    assert found["Best estimate"][0] == pytest.approx(1000 * 0.9 * (1 - 0.2 * reduction))
    with refused("#VALUE!", "one-off shock"):
        shocked = xlmort.mort_basis("S1PMA", options="multiplier_by_year=2010:1.2")
        xlmort.pension_model_risk(AT_65, shocked, shocked, 0, lee_carter, 2010)
