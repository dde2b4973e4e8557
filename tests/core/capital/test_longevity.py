"""Distributions, value-at-risk and stresses."""

import numpy as np
import pytest

import xlmort

from support import FOUR_RATES, command, refused

MODEL = "Lockwood CMI"


def test_sampling_errors_are_the_spread_between_seeds():
    runs = np.array(
        [
            xlmort.annuity_distribution(
                MODEL, 85, 0.04, percentiles=[0.05, 0.9], options=f"scenarios=250; seed={seed}"
            ).iloc[:, 1:]
            for seed in range(60)
        ]
    )
    assert runs[:, :, 1].mean(axis=0) == pytest.approx(runs[:, :, 0].std(axis=0, ddof=1), rel=0.25)


def test_a_basis_is_placed_in_the_distribution():
    compared = ["Medium Cohort", "PCMA00 + 1% p.a.", MODEL]
    table = xlmort.annuity_distribution(
        MODEL, 65, 0.045, compare=compared, options="scenarios=1000"
    ).set_index("Statistic")["Age 65"]
    on_the_model = xlmort.mort_basis(MODEL, "Medium Cohort", "2005-01-01")
    assert table["Value on Medium Cohort (reconstructed)"] == pytest.approx(
        xlmort.annuity_due(on_the_model, 65, 0.045, 2006)
    )
    assert table["Value on PCMA00 + 1% p.a."] == pytest.approx(
        xlmort.annuity_due(compared[1], 65, 0.045, "2006-01-01")
    )
    assert table["Percentile of PCMA00 + 1% p.a."] == 0
    assert table[f"Percentile of {MODEL}"] == pytest.approx(0.5, abs=0.02)


def test_the_terms_of_the_annuity_and_parameter_risk():
    model = xlmort.mort_fit("LC", "Simulated males", "55-89")
    terms = {"term": 20, "frequency": 4, "escalation": 0.02, "guarantee": 5}
    plain, drift, refits = (
        xlmort.annuity_distribution(
            model, 60, 0.04, 2010, 5, options=terms | {"timing": "arrears", "scenarios": 500} | risk
        )["Age 60"]
        for risk in ({}, {"parameter_risk": "drift"}, {"parameter_risk": "bootstrap", "resamples": 20})
    )
    assert plain[0] == pytest.approx(
        xlmort.annuity_immediate(model, 60, 0.04, 2010, 5, **terms, options="scenarios=500")
    )
    assert drift[1] > 1.05 * plain[1] and refits[1] != plain[1]


def test_value_at_risk_is_the_ica_plus_the_revision_of_the_drift():
    """An innovation e moves k, h years after it, by e (1 + h / n): the drift is the mean of n steps."""
    ages, years, random = np.arange(60, 90), np.arange(1980, 2006), np.random.RandomState(1)
    rates = np.exp(-4.5 + 0.1 * (ages[:, None] - 60) + np.cumsum(random.normal(-0.02, 0.02, len(years))))
    grids = (
        [["age", *years], *np.column_stack([ages, each]).tolist()] for each in (rates * 1e9, rates * 0 + 1e9)
    )
    model = xlmort.mort_fit("LC", xlmort.mort_data(*grids))
    spread = np.sqrt(xlmort.mort_params(model, "time series").Variance[0]) / len(ages)
    ahead = np.arange(60)
    force = -np.log1p(-np.minimum(xlmort.mort_qx(model, 70 + ahead, 2006 + ahead), 1 - 1e-16))

    def annuity(shock):
        return (
            1
            + (
                np.exp(-np.cumsum(force * np.exp(shock * (1 + ahead / len(years))))) * 1.04 ** -(ahead + 1.0)
            ).sum()
        )

    table = (
        xlmort.longevity_var(model, 70, 0.04, confidence=0.95, options="scenarios=400")
        .set_index("Measure")
        .Value
    )
    expected = annuity(-1.6449 * spread) - annuity(0)
    assert table["Best estimate today"] == pytest.approx(annuity(0))
    assert abs(table["Value-at-risk"] - expected) < 2.5 * table["Standard error"] < 0.2 * expected


def test_a_seed_fixes_value_at_risk_across_processes():
    options = "scenarios=20; measure=capital; seed=3"
    value = xlmort.longevity_var(
        xlmort.mort_fit("CBD", "Simulated males"), 65, 0.04, confidence=0.9, options=options
    )
    formula = f'=LONGEVITY_VAR(MORT_FIT("CBD","Simulated males"),65,4%,,,90%,"{options}")'
    assert float(command("eval", formula).stdout) == pytest.approx(value, rel=1e-9)


def test_what_cannot_be_simulated_is_refused():
    with refused("#NUM!", "200 at the very least"):
        xlmort.longevity_var(xlmort.mort_fit("LC", "Simulated males"), 65, 0.04, options="scenarios=100")
    for function in (xlmort.longevity_var, xlmort.annuity_distribution, xlmort.ica_run_off):
        with refused("#VALUE!", "no scenarios"):
            function("PCMA00", 65, 0.04)
    with refused("#NUM!", "fewer scenarios"):
        xlmort.ica_portfolio(MODEL, np.linspace(60, 90, 10_000), 0.04, options="scenarios=1000000")


def test_stresses():
    def annuity(rates):
        return 1 + (np.cumprod(1 - np.array(rates)) / 1.05 ** np.arange(1, 4)).sum()

    base = annuity([0.1, 0.2, 0.3])
    found = xlmort.longevity_stress(FOUR_RATES, 60, 0.05, 10, 60, [0.2, 0.5, None, 0.2], [0, 0, 0.1, 0.1])
    stressed = [0.08, 0.16, 0.24], [0.05, 0.1, 0.15], [0.1, 0.18, 0.243], [0.08, 0.144, 0.1944]
    assert found == pytest.approx([10 * (annuity(each) - base) for each in stressed])
    lighter, usual = (
        xlmort.annuity_due(f"{share} S1PMA + 1% p.a.", 50, 0.04, 2027, 15) for share in ("80%", "")
    )
    assert xlmort.longevity_stress("S1PMA + 1% p.a.", 50, 0.04, date=2027) == pytest.approx(lighter - usual)


def test_a_distribution_values_everything_on_one_day():
    other = "S1PMA + 1.5% p.a."
    table = xlmort.annuity_distribution("Lockwood CMI", 65, 0.04, 2010, compare=other, options="scenarios=10")
    assert table.iloc[-2, 1] == pytest.approx(xlmort.annuity_due(other, 65, 0.04, "2010-01-01"))


def test_a_distribution_says_when_its_first_years_are_history():
    basis = xlmort.mort_basis("S1PMA", "Lockwood CMI")
    table = xlmort.annuity_distribution(basis, 65, [0.04, 0.05], options="scenarios=10")
    assert "no risk" in table.iloc[-1, 0] and table["Age 65 (2)"].iloc[-1] == 2006 - 2002


def test_a_blank_among_trends_is_not_the_standard_fall():
    with refused("#VALUE!", "trend"):
        xlmort.longevity_stress("S1PMA", 65, 0.04, trend=[0.005, None])


def test_a_distribution_takes_a_date_for_increases():
    valuation = "Lockwood CMI", 65, 0.04, "2027-01-01"
    options = "increase_date=1 April; scenarios=200"
    mean = xlmort.annuity_distribution(*valuation, options=f"{options}; escalation=3%; frequency=12").iloc[
        0, 1
    ]
    terms = {"escalation": 0.03, "frequency": 12}
    assert mean == pytest.approx(xlmort.annuity_due(*valuation, **terms, options=options))
    # Each increase comes nine months before the anniversary.
    on_anniversaries = xlmort.annuity_due(*valuation, **terms, options="scenarios=200")
    assert mean / on_anniversaries == pytest.approx(1.03**0.75, rel=0.002)
