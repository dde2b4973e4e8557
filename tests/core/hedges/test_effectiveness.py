"""An index hedge, against a plain simulation of two populations with random numbers of its own."""

import numpy as np
import pytest

import xlmort
from xlmort import XlmortWarning

from support import refused, simulated_experience

AGES = np.arange(70, 85)
RATES = 0.02 * 1.12 ** (AGES - 70)
TABLE = [*zip(AGES.tolist(), RATES.tolist(), strict=True), (85, 1)]
LIVES = 300
MEMBERS = {"sex": ["M"] * LIVES, "age": [70] * LIVES, "pension": [1] * LIVES}
CONTRACTS = [74, 80], [2010, 2016]
PATHS = 40_000


@pytest.fixture(scope="module")
def models():
    """The scheme's, and the population's, which is another model of another spread."""
    return [xlmort.mort_fit("LC", "Simulated males", None, years) for years in ("1966-2005", "1985-2005")]


def rates_after(model, innovations, ages, years):
    """q, by Lee and Carter's formula and a random walk."""
    by_age = xlmort.mort_params(model, "age").set_index("Age").loc[ages]
    kappa = xlmort.mort_params(model, "kappa").iloc[:, 1].to_numpy()
    steps = np.diff(kappa)
    paths = kappa[-1] + np.cumsum(steps.mean() + steps.std(ddof=1) * innovations, axis=1)
    return 1 - np.exp(
        -np.exp(by_age.alpha.to_numpy() + by_age.beta1.to_numpy() * paths[:, np.array(years) - 2006])
    )


def cost(rates, random=None):
    alive = np.full(PATHS, LIVES)
    total = alive * 1.0
    for year, rate in enumerate(rates.T, 1):
        alive = random.binomial(alive, 1 - rate) if random else alive * (1 - rate)
        total += alive / 1.04**year
    return total


@pytest.mark.parametrize("correlation", [1.0, 0.7])
def test_against_a_plain_simulation(models, correlation):
    scheme, population = models
    random = np.random.default_rng(5)
    shared, *own = random.standard_normal((3, PATHS, len(AGES)))
    years = 2006 + AGES - 70
    central = rates_after(scheme, 0 * shared, AGES, years)
    # Two schemes beside one population have in common just what it explains.
    rates, twins = (
        RATES
        * rates_after(scheme, correlation * shared + np.sqrt(1 - correlation**2) * each, AGES, years)
        / central
        for each in own
    )
    variance = np.log(1 + 0.03**2)
    levelled = rates * random.lognormal(-variance / 2, np.sqrt(variance), (PATHS, 1))
    trend, twin, level, drawn = cost(rates), cost(twins), cost(levelled), cost(levelled, random)
    index = rates_after(population, shared, *CONTRACTS)
    payoffs = 100 * (index.mean(axis=0) - index) / 1.04 ** (np.array(CONTRACTS[1]) - 2005)
    best = np.linalg.lstsq(payoffs, trend - trend.mean(), rcond=None)[0]

    def parts(received):
        explained = np.cov(trend - received, twin - received)[0, 1]
        deviations = [(trend - twin).std() / np.sqrt(2), (level - trend).std(), (drawn - level).std()]
        left = drawn - received
        return [np.sqrt(explained), *deviations, left.std(), np.quantile(left, 0.9) - left.mean()]

    options = {"model": scheme, "index_model": population, "correlation": correlation}
    options |= {"basis_risk": 0.03, "scenarios": 6000}
    arguments = MEMBERS, TABLE, TABLE, 0.04, *CONTRACTS
    # A deviation from 3,000 pairs has a standard error of 1.3%, and the percentile's is about 2%.
    close = {"rel": 0.06, "abs": 1e-9}
    for given, notionals in ((None, best), ([100, -50], [100, -50])):
        found = xlmort.longevity_hedge_effectiveness(*arguments, given, 2006, options | {"confidence": 0.9})
        assert found.Before.tolist() == pytest.approx(parts(0), **close)
        assert found.After.tolist() == pytest.approx(parts(payoffs @ notionals), **close)
        assert found.Removed[4] == pytest.approx(1 - found.After[4] / found.Before[4])
    hedge = xlmort.longevity_qforward_hedge(*arguments, 2006, options)
    assert hedge.Notional.tolist() == pytest.approx(best, **close)
    assert hedge["Fixed rate"].tolist() == pytest.approx(index.mean(axis=0), rel=2e-3)
    assert 1 - hedge["Trend risk removed"][0] == pytest.approx(
        (trend - payoffs @ best).std() / trend.std(), **close
    )


def test_before_the_hedge_the_risks_are_those_of_pension_risk(models):
    options = {"model": models[0], "scenarios": 100, "seed": 3, "frequency": 12, "increases": 0.03}
    options |= {"proportion_married": 0.8, "spouse_fraction": 0.5}
    scheme = {"sex": ["M", "F"], "age": [70.5, 66], "pension": [1, 2]}, "S1PMA", "S1PFA", 0.04
    risk = xlmort.pension_risk(*scheme, 2006, options).iloc[0]
    found = xlmort.longevity_hedge_effectiveness(
        *scheme, 75, 2012, None, 2006, options | {"correlation": 0.6}
    )
    assert found.Before.tolist() == pytest.approx(
        [0.6 * risk.Trend, 0.8 * risk.Trend, risk.Basis, risk.Idiosyncratic, risk.Total, risk.iloc[-1]]
    )


def test_an_index_that_cannot_be_paired_with_the_scheme_is_refused(models):
    def hedge(index, notional=None, **others):
        options = {"model": models[0], "index_model": index, "scenarios": 10, **others}
        scheme = {"sex": "M", "age": 70, "pension": 1}, TABLE, TABLE, 0.04
        return xlmort.longevity_hedge_effectiveness(*scheme, 75, 2012, notional, 2006, options)

    later = xlmort.mort_fit("LC", xlmort.mort_data(*simulated_experience()))
    for index in (later, xlmort.mort_fit("CBD", "Simulated males")):
        with refused("#VALUE!", "cannot be correlated"):
            hedge(index)
    with refused("#VALUE!", "the model alone"):
        hedge(f"S1PMA + {models[1]}")
    with refused("#NUM!", "notional holds 2"):
        hedge(models[1], [1, 2])
    with pytest.warns(XlmortWarning, match="option sex has no effect"):
        hedge(models[1], sex="female")


def test_where_there_is_no_risk_no_share_of_it_is_removed(models):
    table = [[70, 0], [71, 0], [72, 1]]
    scheme = {"sex": "M", "age": 70, "pension": 0.1}, table, table, 0.04
    options = {"model": models[0], "scenarios": 30}
    found = xlmort.longevity_hedge_effectiveness(*scheme, 75, 2012, 5, 2006, options)
    assert found.Before[0] == 0 < found.After[0]
    assert found.Removed[:5].isna().all()
