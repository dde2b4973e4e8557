import numpy as np
import pandas as pd
import pytest

import xlmort
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import functions

from support import FOUR_RATES, refused
from support.examples import example_call

IMMORTAL = [[age, float(age == 120)] for age in range(121)]
SPOTS = [[1, 0.02], [3, 0.04], [10, 0.05]]
TAKING_INTEREST = [
    each
    for each in functions().values()
    if "interest" in [p.name for p in each.parameters] and each.returns != "handle"
]


def discount(curve, term):
    return xlmort.assurance_value(IMMORTAL, 0, curve, term=term, kind="pure endowment")


@pytest.mark.parametrize("function", TAKING_INTEREST, ids=lambda function: function.name)
def test_a_flat_curve_equals_the_flat_rate(function):
    arguments, place = example_call(function), [each.name for each in function.parameters].index("interest")
    flat, curved = (
        evaluate(function, [*arguments[:place], interest, *arguments[place + 1 :]], Caller())
        for interest in (0.04, xlmort.yield_curve([[0.5, 0.04], [7, 0.04]]))
    )
    assert any(isinstance(cell, float) for cell in flat[-1])
    for one, other in zip(flat, curved, strict=True):
        assert one == [
            each if isinstance(each, str) else pytest.approx(each, rel=1e-6, abs=1e-9) for each in other
        ]


def test_discount_factors():
    at_two = (1.02 * 1.04**3) ** -0.5
    assert discount(xlmort.yield_curve(SPOTS), [0.5, 1, 2, 3, 20]) == pytest.approx(
        [1.02**-0.5, 1 / 1.02, at_two, 1.04**-3, 1.05**-20]
    )
    forward = 1.05**-10 / 1.04**-3
    assert discount(xlmort.yield_curve(SPOTS, "extend=forward"), 17) == pytest.approx(1.05**-10 * forward)
    for options, expected in (
        ("compounding=continuous", np.exp(-0.12)),
        ("compounding=semi-annual", 1.02**-6),
        ("margin=1%", 1.05**-3),
    ):
        assert discount(xlmort.yield_curve(SPOTS, options), 3) == pytest.approx(expected)


def test_curves_and_rates_mix_in_a_range_but_not_in_a_portfolio():
    curve = xlmort.yield_curve(SPOTS)
    each = [xlmort.annuity_due(FOUR_RATES, 60, interest) for interest in (curve, 0.03, curve)]
    assert xlmort.annuity_due(FOUR_RATES, 60, pd.Series([curve, 0.03, curve])) == pytest.approx(each)
    with refused("#VALUE!", "one curve"):
        xlmort.ica_portfolio("Lockwood CMI", [60, 70], [curve, 0.03])
    with refused("#VALUE!", "YIELD_CURVE"):
        xlmort.annuity_due(FOUR_RATES, 60, xlmort.mort_table(FOUR_RATES))


def test_a_curve_in_commutation_columns_fans_and_guarantees():
    curve = xlmort.yield_curve(SPOTS)
    columns = xlmort.mort_commutation("PCMA00", curve, 65)
    assert columns.Nx[0] / columns.Dx[0] == pytest.approx(xlmort.annuity_due("PCMA00", 65, curve))
    fan = xlmort.mort_fan(
        "Lockwood CMI", 65, "2006", options={"measure": "annuity", "interest": curve, "scenarios": 10}
    )
    assert fan.Central[0] == pytest.approx(xlmort.annuity_due("Lockwood CMI", 65, curve))
    certain = xlmort.annuity_due("PCMA00", 65, curve, None, 0, 5, 12, 0, 5, "method=woolhouse")
    assert certain == pytest.approx(discount(curve, np.arange(60) / 12).sum() / 12)


def test_a_margin_on_a_handle_adds_to_the_one_that_it_has():
    curve = xlmort.yield_curve(SPOTS, "margin=0.5%")
    assert discount(xlmort.yield_curve(curve, "margin=-1.5%"), 3) == pytest.approx(1.03**-3)
    assert xlmort.yield_curve(curve, "margin=0") == curve
    with refused("#VALUE!", "option per cannot change"):
        xlmort.yield_curve(curve, "per=100")
    with refused("#VALUE!", "a handle from YIELD_CURVE"):
        xlmort.yield_curve(xlmort.mort_table(FOUR_RATES), "margin=1%")
