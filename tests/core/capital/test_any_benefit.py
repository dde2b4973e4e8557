"""The one-year measures on other benefits than a level pension, against the plain valuer."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pytest

import xlmort

from support import refused
from support.plain.contracts import Annuity, Assurance
from support.plain.lives import Basis, Couple, Life, whole
from support.plain.money import Curve, value

Z = NormalDist().inv_cdf(0.995)
FLAT = Curve.flat(0.04)
# Every contract ends by 90, within the ages that were fitted.
CONTRACTS = {
    "frequency=12; timing=arrears; term=20": [(1, Annuity("arrears", term=20, frequency=12), None)],
    "escalation=3%; guarantee=10; term=20": [(1, Annuity(term=20, escalation=0.03, guarantee=10), None)],
    "status=last; age_gap=4; term=20": [(1, Annuity(term=20), "last")],
    "spouse_fraction=60%; age_gap=4; term=20; frequency=4": [
        (1, Annuity(term=20, frequency=4), None),
        (0.6, Annuity(term=20, frequency=4), "reversionary"),
    ],
    "benefit=assurance; term=15": [(1, Assurance(term=15), None)],
    "benefit=decreasing; term=15; frequency=12": [(1, Assurance("decreasing", term=15, frequency=12), None)],
    "benefit=endowment; term=10; status=joint; age_gap=4": [(1, Assurance("endowment", term=10), "joint")],
}


def plain_value(options, life_at):
    first, second = life_at(68), life_at(64)
    return sum(
        share * value(contract.payments(Couple(first, second, status) if status else first), FLAT)
        for share, contract, status in CONTRACTS[options]
    )


@dataclass(frozen=True)
class Moved(Life):
    """On Lee-Carter, with k moved by so much in every year and by so much more for each year ahead."""

    fit: tuple = ()
    step: float = 0.0
    drift: float = 0.0

    def q_at(self, t):
        rates, loadings = self.fit
        years = whole(t)
        age = int(self.age) + years
        if age > 89:
            return 1.0
        return 1 - (1 - rates[self.age][years]) ** np.exp(
            loadings[age] * (self.step + self.drift * (years + 1))
        )


def derivative(model, options, year, move):
    by_age = xlmort.mort_params(model, "age")
    loadings = dict(zip(by_age.iloc[:, 0], by_age.iloc[:, -1], strict=True))
    rates = {age: xlmort.mort_qx(model, np.arange(age, 90), year + np.arange(90 - age)) for age in (64, 68)}
    basis = Basis(dict.fromkeys(range(55, 91), 0.0))

    def moved_by(size):
        return plain_value(options, lambda age: Moved(basis, age, fit=(rates, loadings), **{move: size}))

    return (moved_by(1e-4) - moved_by(-1e-4)) / 2e-4


def deviation_of_k(model):
    return np.sqrt(xlmort.mort_params(model, "time series").Variance[0])


@pytest.mark.parametrize("revalue", ["lives", "cohorts"])
@pytest.mark.parametrize("year", [2006, 2027])
@pytest.mark.parametrize("options", CONTRACTS)
def test_the_ica(lee_carter, options, year, revalue):
    """The ICA differentiates a mean over scenarios, and this the central value, which is a little apart."""
    expected = Z * deviation_of_k(lee_carter) * abs(derivative(lee_carter, options, year, "step"))
    given = f"{options}; date={year}; revalue={revalue}; scenarios=100"
    assert xlmort.ica_capital(lee_carter, 68, 0.04, options=given) == pytest.approx(expected, rel=0.005)
    assert xlmort.ica_portfolio(lee_carter, [68, 68], 0.04, [1, 2], options=given) == pytest.approx(
        3 * expected, rel=0.005
    )


@pytest.mark.parametrize("kind", ["LC", "CBD", "M7"])
def test_a_later_date_for_life_where_the_oldest_rates_reach_one(kind):
    model = xlmort.mort_fit(kind, "Simulated males", "55-89")
    now, a_year_on = (
        xlmort.ica_portfolio(model, 70, 0.04, options=f"scenarios=10; date={year}") for year in (2006, 2007)
    )
    assert a_year_on == pytest.approx(now, rel=0.03)


def test_an_assurance_loses_when_a_pension_gains(lee_carter):
    def sensitivity(options):
        return xlmort.ica_sensitivities(lee_carter, 68, 0.04, options=f"{options}; scenarios=10").iloc[0, 1]

    assert sensitivity("benefit=assurance") > 0 > sensitivity("benefit=pension")


@pytest.mark.parametrize("options", CONTRACTS)
def test_the_stress(options):
    rates = dict(zip(range(60, 121), xlmort.mort_qx("PCMA00", np.arange(60, 121)), strict=True))

    def on(multiplier):
        return plain_value(options, lambda age: Life(Basis(rates, multiplier=multiplier), age))

    expected = on(1.15 if "benefit" in options else 0.8) - on(1)
    assert expected > 0
    assert xlmort.longevity_stress("PCMA00", 68, 0.04, options=options) == pytest.approx(expected)
    working = xlmort.longevity_stress("PCMA00", 68, 0.04, options=f"{options}; show=working")
    assert working.Value.sum() == pytest.approx(expected)


@pytest.mark.parametrize("options", list(CONTRACTS)[3:5])
def test_the_value_at_risk_is_the_same_on_a_later_date_for_rates_that_do_not_change(lee_carter, options):
    """Only the time since the valuation matters, so a table that borrows the model's risk shows no change."""
    members = [["sex", "age", "pension"], ["M", 68.4, 1]]

    def on(date):
        settings = f"measure=var; model={lee_carter}; scenarios=20; confidence=90%"
        return xlmort.pension_capital(members, "S1PMA", "S1PFA", 0.04, date, settings)

    assert on("2031-03-31") == pytest.approx(on(2006))
    table = xlmort.longevity_var(
        lee_carter, 68, 0.04, None, None, 0.9, f"{options}; date=2027; scenarios=40"
    ).Value
    linear = xlmort.ica_capital(lee_carter, 68, 0.04, None, None, 0.9, f"{options}; date=2027; scenarios=40")
    # Refitting moves the drift too, which adds about a quarter. The rest is the sampling error of 40 refits.
    assert 0.8 * linear < table[0] < 2 * linear


def test_parameter_risk_adds_the_error_in_the_drift(lee_carter):
    options = next(iter(CONTRACTS))
    k = xlmort.mort_params(lee_carter).iloc[:, 1]
    deviation = deviation_of_k(lee_carter)
    of_innovation = deviation * derivative(lee_carter, options, 2006, "step")
    of_drift = deviation / np.sqrt(len(k) - 1) * derivative(lee_carter, options, 2006, "drift")
    found = xlmort.ica_capital(
        lee_carter, 68, 0.04, options=f"{options}; parameter_risk=drift; scenarios=100"
    )
    assert found == pytest.approx(Z * np.hypot(of_innovation, of_drift), rel=0.01)


def test_the_bootstrap_adds_the_spread_of_the_refitted_values(lee_carter):
    from xlmort.functions.handles.resolve import find_model

    fit = find_model(lee_carter).value.with_parameter_risk("bootstrap", 8)
    ages = np.arange(68, 88)
    values = []
    for number in range(8):
        forces = fit.refits.model(number, 2009).central_forces(ages, ages - 68 + 2006).with_cohort
        values.append(np.sum(np.exp(forces - forces.cumsum()) / 1.04 ** np.arange(20)))
    alone = xlmort.ica_capital(lee_carter, 68, 0.04, options="term=20; scenarios=20")
    found = xlmort.ica_capital(
        lee_carter, 68, 0.04, options="term=20; scenarios=20; parameter_risk=bootstrap; resamples=8"
    )
    assert found**2 - alone**2 == pytest.approx(Z**2 * np.var(values, ddof=1))


def test_each_life_may_have_its_own_term_and_second_life(lee_carter):
    options = "status=last; basis2=S1PFA; scenarios=10"
    together = xlmort.ica_capital(lee_carter, [68, 70], 0.04, options=options, term=[10, None], age2=[60, 75])
    apart = [
        xlmort.ica_capital(lee_carter, 68, 0.04, options=f"{options}; term=10; age_gap=8"),
        xlmort.ica_capital(lee_carter, 70, 0.04, options=f"{options}; age_gap=-5"),
    ]
    assert together.tolist() == pytest.approx(apart)


def test_a_built_in_model_has_a_value_at_risk_on_stand_in_exposures():
    with pytest.warns(xlmort.XlmortWarning, match="stand-in exposures"):
        table = xlmort.longevity_var("Lockwood EW male", 65, 0.04, confidence=0.9, options="scenarios=30")
    assert "Stand-in" in table.Measure.iloc[-1]
    assert table.Value[4] == pytest.approx(xlmort.annuity_due("Lockwood EW male", 65, 0.04))
    assert table.Value[3] == pytest.approx(table.Value[4], rel=0.003)
    linear = xlmort.ica_capital("Lockwood EW male", 65, 0.04, confidence=0.9, options="scenarios=30")
    assert 0.7 * linear < table.Value[0] < 2.5 * linear


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("age_gap=3", "status or spouse_fraction"),
        ("status=last", "second life's age"),
        ("status=last; spouse_fraction=50%; age_gap=3", "either the option status"),
        ("benefit=assurance; escalation=3%", "belongs to a pension"),
        ("benefit=endowment", "term is blank"),
        ("benefit=assurance; status=reversionary; age_gap=3", "first or the second death"),
        ("method=nested; parameter_risk=drift", "no parameter risk"),
        ("status=last; age_gap=3; basis2=Lockwood CMI", "different kinds of model"),
    ],
)
def test_terms_that_do_not_go_together(lee_carter, options, reason):
    with refused("#VALUE!", reason):
        xlmort.ica_portfolio(lee_carter, 68, 0.04, options=options)


def test_a_date_within_the_data_is_refused(lee_carter):
    with refused("#NUM!", "runs to 2005"):
        xlmort.ica_portfolio(lee_carter, 68, 0.04, options="date=2001")
