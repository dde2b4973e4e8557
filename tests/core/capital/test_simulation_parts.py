"""The parts of a simulation whose faults sampling error would hide, each checked exactly."""

import numpy as np
import pytest

import xlmort
from xlmort.core.capital.sampling import estimate
from xlmort.core.capital.simulation.lifetimes import PaidOnLifetimes, dates_survived
from xlmort.core.capital.simulation.scheme_risk import Simulation
from xlmort.core.capital.simulation.yearly_payments import YearlyPayments
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.mortality.table import make_table
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.payments import Holds, Payments
from xlmort.core.valuation.statuses import Couples, Status, Survival
from xlmort.core.valuation.survival import Lives

from support import refused
from support.plain.lives import Basis, Life

RATES = {60: 0.1, 61: 0.15, 62: 0.2, 63: 0.3, 64: 0.4, 65: 0.5, 66: 1.0}
AGES = np.array([[60, 61.5, 62.25], [61, 60, 60.75]])  # person x couple
TIMES = np.arange(7.0)[None] + 0.25
AMOUNTS = np.arange(1.0, 22).reshape(3, 7)
FACTORS = (1, 0.6, 1.5)  # on q, in each scenario
HOLDS = {
    Status.SINGLE: lambda first, second: first,
    Status.SECOND: lambda first, second: second,
    Status.JOINT: lambda first, second: first * second,
    Status.LAST: lambda first, second: 1 - (1 - first) * (1 - second),
    Status.REVERSIONARY: lambda first, second: (1 - first) * second,
}


@pytest.mark.parametrize("status", Status)
@pytest.mark.parametrize(("first_until", "second_until"), [(None, None), (2.25, None), (3.25, 1.25)])
def test_what_is_paid_on_drawn_lifetimes(status, first_until, second_until):
    """A person is alive while their chance of being so exceeds their variate. Some need only reach a date."""
    first_at = TIMES if first_until is None else np.minimum(TIMES, first_until)
    second_at = TIMES if second_until is None else np.minimum(TIMES, second_until)
    table = make_table(60, np.array(list(RATES.values())))
    couples = Couples(*(Lives(table, ages, np.zeros(3)) for ages in AGES))
    contingency = Holds(status, first_at, None if first_until is None else second_at)
    yearly = YearlyPayments.of(couples, [Payments("", TIMES, AMOUNTS, contingency)], Interest.flat(0.05))
    people = yearly.people.members

    def curve(lives):
        return lambda terms: np.array([lives.scaled(factor).survival(terms) for factor in FACTORS])

    survival = Survival(yearly.people, [curve(lives) for lives in people])
    rows = np.array([0, 1, 2, 2, 1] * 4)
    variates = np.random.default_rng(1).random((2, len(FACTORS), len(rows)))

    def plain(scenario, couple, drawn=None):
        total = 0.0
        for amount, time, *dates in zip(AMOUNTS[couple], TIMES[0], first_at[0], second_at[0], strict=True):
            basis = Basis(RATES, multiplier=FACTORS[scenario])
            alive = np.array(
                [Life(basis, age).alive(at) for age, at in zip(AGES[:, couple], dates, strict=True)]
            )
            total += amount / 1.05**time * HOLDS[status](*(alive if drawn is None else 1.0 * (alive > drawn)))
        return total

    expected = [[plain(scenario, couple) for couple in range(3)] for scenario in range(3)]
    each_in_its_own_group = np.eye(3)[None]
    assert yearly.expected_value(survival, each_in_its_own_group) == pytest.approx(np.array(expected))
    paid = [
        [plain(scenario, couple, variates[:, scenario, column]) for column, couple in enumerate(rows)]
        for scenario in range(3)
    ]
    pensions = np.arange(1.0, len(rows) + 1)
    lifetimes = [
        dates_survived(curve(lives)(yearly.dates), rows, own).T
        for lives, own in zip(people, variates, strict=False)
    ]
    found = PaidOnLifetimes.of(yearly.benefits).drawn(rows, pensions[:, None], lifetimes).T
    assert found == pytest.approx(np.array(paid) * pensions)


@pytest.mark.parametrize(("refits", "groups"), [(None, 6), (3, 3)])
def test_the_bootstrap_resamples_whole_pairs_and_all_that_share_a_refit(refits, groups):
    samples = []

    def mean(sample):
        samples.append(sample)
        return sample.mean()

    found = estimate(mean, np.arange(12), refits)
    resamples = samples[:-1]
    counts = np.array([np.bincount(each, minlength=12) for each in resamples])
    assert (counts.sum(axis=1) == 12).all() and counts.any(axis=0).all()
    assert (counts == counts[:, np.arange(12) // 2 % groups * 2]).all()
    assert len(np.unique(counts, axis=1).T) == groups
    assert found == pytest.approx((5.5, np.std([each.mean() for each in resamples], ddof=1)))


def test_nested_capital_is_each_lifes_own_and_near_the_linear_figure():
    def capital(ages, method):
        return np.atleast_1d(
            xlmort.ica_capital("Lockwood CMI", ages, 0.04, options=f"{method}; scenarios=200")
        )

    nested = capital([65, 75, 85], "method=nested; inner=10")
    linear = capital([65, 75, 85], "method=linear")
    assert nested == pytest.approx(linear, rel=0.05)
    assert nested[:1] == pytest.approx(capital(65, "method=nested; inner=10"))


def test_the_limit_on_work_counts_a_valuation_for_each_innovation(monkeypatch):
    """The model has four, so 10 scenarios take 50 valuations."""
    monkeypatch.setattr("xlmort.core.valuation.batches.MAX_SIMULATED", 50)
    assert xlmort.ica_capital("Lockwood CMI", 65, 0.04, options="scenarios=10") > 0
    with refused("#NUM!", "over the limit"):
        xlmort.ica_capital("Lockwood CMI", 65, 0.04, options="scenarios=12")


def test_a_mean_over_scenarios_is_the_same_for_a_life_among_others():
    def expectation(ages):
        return xlmort.mort_ex("Lockwood CMI", ages, options="scenarios=10")

    assert expectation([65, 80.5]).tolist() == pytest.approx([expectation(65), expectation(80.5)])


def test_the_level_of_a_schemes_mortality_has_a_mean_of_one_and_the_spread_asked_for():
    simulation = Simulation(None, {}, scenarios=10_000, seed=1, basis_risk=0.3, year=2020, lives=None)
    levels = np.concatenate([simulation._levels(first) for first in range(0, 10_000, CHUNK)])
    # The standard error of the mean is 0.003.
    assert (levels.mean(), levels.std()) == pytest.approx((1, 0.3), abs=0.01)
