import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlmort
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import functions

from support import FOUR_RATES, codes, refused

MEN, WOMEN, DAY = "S1PMA + 1.5% p.a.", "S1PFA + 1.25% p.a.", dt.date(2026, 12, 31)
MEMBERS = [
    [
        "ID",
        "Sex",
        "Age",
        "Pension",
        "Status",
        "Retirement age",
        "Multiplier",
        "Age rating",
        "Increases",
        "Group",
    ],
    ["A", "M", 70.3, 12000, "Pensioner", None, 0.9, None, "RPI", "Staff"],
    ["B", "F", 82, 5000, "Dependant", None, None, 2, None, "Works"],
    ["C", "F", 48.75, 3000, "Deferred", 60, None, None, 0.03, "Works"],
    ["D", "M", 55, 8000, "Deferred", 65, 1.2, -1, "none", "Staff"],
]
ASSUMED = {
    "rpi": 0.032,
    "cpi": 0.025,
    "revaluation": "CPI",
    "increases": "CPI",
    "proportion_married": 0.8,
    "spouse_fraction": 0.5,
    "commutation": 0.2,
    "commutation_factor": 17,
    "transfers": 0.1,
    "transfer_value": 0.9,
    "frequency": 12,
}


def on_scheme(function, interest=0.04, members=MEMBERS, **options):
    result = function(members, MEN, WOMEN, interest, DAY, ASSUMED | options)
    return result.set_index(result.columns[0]) if isinstance(result, pd.DataFrame) else result


def alike(count, age=70):
    return pd.DataFrame({"sex": ["M"] * count, "age": age, "pension": 1.0})


@settings(max_examples=30)
@given(st.floats(45, 90), st.sampled_from([1, 4, 12]), st.sampled_from(["advance", "arrears"]), st.booleans())
def test_one_member_equals_the_annuity_formulas(age, frequency, timing, is_female):
    member = {
        "sex": "F" if is_female else "M",
        "age": age,
        "pension": 100,
        "nra": 65,
        "multiplier": 0.9,
        "rating": 2,
    }
    options = {
        "increases": 0.03,
        "revaluation": 0.02,
        "margin": 0.01,
        "frequency": frequency,
        "timing": timing,
        "proportion_married": 0.8,
        "spouse_fraction": 0.5,
        "spouse_from": "retirement",
    }
    own, spouse, gap = (WOMEN, MEN, 3) if is_female else (MEN, WOMEN, -3)
    own, deferred = xlmort.mort_basis(own, multiplier=0.9, age_rating=2), max(65 - age, 0)
    terms = {"date": DAY, "deferred": deferred, "frequency": frequency, "escalation": 0.03}
    single = (xlmort.annuity_due if timing == "advance" else xlmort.annuity_immediate)(
        own, age, 0.04, **terms
    )
    reversion = xlmort.annuity_joint(
        own, age, spouse, age + gap, 0.04, status="reversionary", **terms, options={"timing": timing}
    )
    expected = 100 * 1.02**deferred * (single + 0.4 * reversion)
    assert xlmort.pension_value(member, MEN, WOMEN, 0.03, DAY, options) == pytest.approx(expected, rel=1e-11)


def test_a_deferred_member_by_hand():
    """Alive with 1, 0.9, 0.72 and 0.504. The pension of 100 grows to 110, and to 121 at retirement."""
    member = {"sex": "M", "age": 60, "pension": 100, "nra": 62, "spouse age": 60, "spouse fraction": 0.5}
    options = {
        "revaluation": 0.1,
        "commutation": 0.25,
        "commutation_factor": 2,
        "transfers": 0.2,
        "transfer_value": 0.5,
    }
    flows = xlmort.pension_cashflows(member, FOUR_RATES, FOUR_RATES, 0, options=options)
    assert flows["Pensions"].tolist() == pytest.approx([0, 0, 0.8 * 0.72 * 90.75, 0.8 * 0.504 * 90.75])
    assert flows["Lump sums"].tolist() == pytest.approx([0, 0, 0.8 * 0.72 * 60.5, 0])
    spouses = [0, 0.1 * 0.9 * 55, 0.28 * 0.72 * 60.5, (0.28 + 0.8 * 0.216) * 0.504 * 60.5]
    assert flows["Spouses' pensions"].tolist() == pytest.approx(spouses)
    given_up = 1.224 * 90.75 + 0.72 * 60.5 + 0.216 * 0.504 * 60.5
    assert flows["Transfers out"].tolist() == pytest.approx([0, 0, 0.2 * 0.5 * given_up, 0])


def test_members_groups_cash_flows_and_duration_agree():
    curve = xlmort.yield_curve([[1, 0.03], [10, 0.04], [30, 0.045]])
    total = on_scheme(xlmort.pension_value, curve, margin=0.005, rpi=curve)
    assert on_scheme(xlmort.pension_cashflows, curve, margin=0.005, rpi=curve)[
        "Present value"
    ].sum() == pytest.approx(total, rel=1e-9)
    assert on_scheme(
        xlmort.pension_value, margin=0.005, interest=xlmort.yield_curve([[5, 0.035]])
    ) == pytest.approx(on_scheme(xlmort.pension_value))
    members, groups = (on_scheme(xlmort.pension_value, by=by) for by in ("member", "group"))
    assert groups.Value.tolist() == pytest.approx(
        [members.Value[list(ids)].sum() for ids in ("AD", "BC", "ABCD")]
    )
    up, down = (
        on_scheme(xlmort.pension_value, 1.04 * np.exp(step) - 1, transfers=0) for step in (1e-5, -1e-5)
    )
    assert on_scheme(xlmort.pension_value, by="total", transfers=0).Duration["Total"] == pytest.approx(
        np.log(down / up) / 2e-5
    )
    assert on_scheme(xlmort.pension_value, transfer_value=1) == pytest.approx(
        on_scheme(xlmort.pension_value, transfers=0)
    )


def test_yearly_cash_flows_discount_to_the_value():
    members = [[*row[:2], round(row[2]), *row[3:]] if number else row for number, row in enumerate(MEMBERS)]
    flows = on_scheme(xlmort.pension_cashflows, members=members, frequency=1)
    assert (flows.Total / 1.04**flows.index).sum() == pytest.approx(
        on_scheme(xlmort.pension_value, members=members, frequency=1), rel=1e-12
    )


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        (1, "X", "write M or F"),
        (1, None, "sex is blank"),
        (2, None, "age is blank"),
        (2, 10, "first age"),
        (2, 130, "last age"),
        (3, "lots", "not clearly a number"),
        (3, -5, "0 or more"),
        (3, None, "pension is blank"),
        (3, xlmort.XlmortError("#N/A", ""), "#N/A"),
        (4, "Suspended", "write pensioner"),
        (5, None, "retirement age is blank"),
        (6, 95, "such as 95%"),
        (7, 60, "age rating"),
        (8, 3, "such as 3%"),
    ],
)
def test_a_bad_row_is_named_and_never_dropped(column, cell, words):
    members = [list(row) for row in MEMBERS]
    members[3][column] = cell
    for function in (
        xlmort.pension_value,
        xlmort.pension_cashflows,
        xlmort.longevity_swap,
        xlmort.pension_buy_in,
    ):
        with refused("#VALUE!", "row 4 (C)", words):
            on_scheme(function, members=members)
    rows = evaluate(
        functions()["PENSION_VALUE"], [members, MEN, WOMEN, 0.04, DAY, ASSUMED | {"by": "member"}], Caller()
    )
    assert [isinstance(row[1], float) for row in codes(rows)[1:]] == [True, True, False, True]


def test_half_described_benefits_and_misspelt_columns_are_refused():
    for options, words in (
        ("proportion_married=85%", "spouse_fraction"),
        ("spouse_fraction=50%", "proportion_married"),
        ("commutation=25%", "commutation_factor"),
        ("increases=CPI", "option cpi"),
    ):
        with refused("#VALUE!", words):
            xlmort.pension_value(alike(1), MEN, WOMEN, 0.04, DAY, options)
    with refused("#VALUE!", '"multiplier"'):
        xlmort.pension_value(alike(1).assign(multipler=0.9), MEN, WOMEN, 0.04)
    with refused("#VALUE!", "needs a day"):
        xlmort.pension_value({"sex": "M", "dob": "1950-01-01", "pension": 1}, MEN, WOMEN, 0.04, 2026)


def risk(members, **options):
    return xlmort.pension_risk(members, MEN, WOMEN, 0.04, DAY, {"model": "Lockwood EW male"} | options).iloc[
        -1
    ]


def test_idiosyncratic_risk_falls_with_membership_and_trend_risk_does_not():
    first, second = (xlmort.assurance_value(MEN, 70, rate, DAY) for rate in (0.04, 1.04**2 - 1))
    for_one = np.sqrt(second - first**2) * 1.04 / 0.04
    small, large = (risk(alike(count), scenarios=4000) for count in (10, 1000))
    assert [small.Idiosyncratic / 10**0.5, large.Idiosyncratic / 1000**0.5] == pytest.approx(
        [for_one] * 2, rel=0.04
    )
    assert large.Trend / large.Value == pytest.approx(small.Trend / small.Value)
    assert large.Total == pytest.approx(
        np.linalg.norm([large.Trend, large.Idiosyncratic, large.Basis]), rel=0.04
    )
    heavier, lighter = (xlmort.annuity_due(f"{share}% {MEN}", 70, 0.04, DAY) for share in (105, 95))
    assert large.Basis == pytest.approx(1000 * (lighter - heavier) / 2, rel=0.04)


def test_trend_risk_is_the_annuitys_standard_deviation():
    model = "Lockwood EW male"
    table = xlmort.pension_risk(alike(1), model, model, 0.04, options="scenarios=500")
    assert table.Trend[0] == pytest.approx(
        xlmort.annuity_distribution(model, 70, 0.04, options="scenarios=500")["Age 70"][1]
    )


def test_simulated_lifetimes_average_to_the_value():
    from xlmort.functions.arguments.record_tables import read_records
    from xlmort.functions.arguments.schemes.membership import Membership

    function = functions()["PENSION_RISK"]
    members = MEMBERS[:1] + [[f"{row[0]} {copy}", *row[1:]] for copy in range(200) for row in MEMBERS[1:]]
    male, female, options = (
        function.parameters[n].kind.read("", value, Caller())
        for n, value in ((1, MEN), (2, WOMEN), (5, ASSUMED | {"model": "Lockwood EW male"}))
    )
    interest = function.parameters[3].kind.alone(0.04)
    scheme = Membership.read(
        read_records("", members, Caller()), male, female, interest, np.array([2026.0]), options
    )
    trend, basis, paid = scheme.simulation().run(np.arange(800) % 4)
    assert paid.mean(axis=0) == pytest.approx(basis.mean(axis=0), rel=0.003)
    assert trend.mean(axis=0) == pytest.approx(200 * scheme.values.value[:4], rel=0.005)


def test_a_swap():
    assert on_scheme(xlmort.longevity_swap).Value["Fair value"] == 0
    table = on_scheme(xlmort.longevity_swap, fee=0.04, change=-0.1, cover="pensioners", share=0.5).Value
    lighter = xlmort.pension_value(MEMBERS[:3], f"90% {MEN}", f"90% {WOMEN}", 0.04, DAY, ASSUMED)
    struck = on_scheme(xlmort.pension_value, members=MEMBERS[:3])
    assert table["Fair value"] == pytest.approx((lighter - 1.04 * struck) / 2)
    assert table["Experience collateral"] + table["Fee collateral"] == pytest.approx(table["Fair value"])
    anew = on_scheme(
        xlmort.longevity_swap,
        cover="pensioners",
        new_male_basis=f"90% {MEN}",
        new_female_basis=f"90% {WOMEN}",
    )
    assert anew.Value["Floating leg"] == pytest.approx(lighter)
    legs = on_scheme(xlmort.longevity_swap, fee=0.04, show="legs")
    assert legs["Net to the scheme"].sum() == pytest.approx(
        -0.04 * on_scheme(xlmort.pension_cashflows).Total.sum()
    )


@pytest.mark.parametrize("share", [1, 0.5])
def test_a_swap_removes_its_share_of_the_deficits_sensitivity(share):
    table = on_scheme(xlmort.longevity_swap, show="funding", assets=300_000, margin=0.01, share=share)
    before, after = (table.loc[f"Deficit {when}"].to_numpy() for when in ("before", "after"))
    assert before[0] < before[1] < before[2]
    assert after - after[1] == pytest.approx((1 - share) * (before - before[1]), abs=1e-3)
    # As in Alrefai's Figure VI, the adjustment has the fair value's sign, and is much the smaller.
    assert 0 < table.iloc[3, 2] < 0.5 * table.loc["Fair value of the swap"].iloc[2]


@pytest.mark.filterwarnings("ignore:option rpi has no effect")
def test_a_buy_in():
    options = {"cover": "pensioners", "margin": 0.005, "pricing_interest": 0.043}
    price = on_scheme(xlmort.pension_buy_in, **options).Value
    assert price["Premium"] == pytest.approx(on_scheme(xlmort.pension_value, 0.043, MEMBERS[:3]))
    assert price[["Implied yield", "Gilt yield", "Yield over gilts"]].tolist() == pytest.approx(
        [0.043, 0.04, 0.003]
    )
    assert on_scheme(xlmort.pension_buy_in, **options, loading=0.03).Value["Implied yield"] < 0.042
    funding = on_scheme(xlmort.pension_buy_in, **options, show="funding", assets=350_000, expenses=1000)
    strain = price["Premium"] - on_scheme(xlmort.pension_value, 0.045, MEMBERS[:3])
    assert np.diff(funding.loc["Deficit"]) == pytest.approx([strain, 1000])
    assert funding.loc["Technical provisions", "After a buy-out"] == pytest.approx(
        on_scheme(xlmort.pension_value, 0.045, MEMBERS[:1] + MEMBERS[3:])
    )
    with refused("#VALUE!", "Staff"):
        on_scheme(xlmort.pension_buy_in, cover="Stuff")


@pytest.mark.parametrize("premium", [400, 4_000_000])
def test_a_quotation_in_the_wrong_units_is_pointed_out(premium):
    with pytest.warns(xlmort.XlmortWarning, match="check its units"):
        on_scheme(xlmort.pension_buy_in, show="funding", assets=350_000, premium=premium)


def test_q_forwards():
    assert xlmort.longevity_qforward(50e6, 0.012, [0.01, 0.013]) == pytest.approx([10e6, -5e6])
    model = xlmort.mort_fit("LC", "Simulated males", "55-89")
    assert xlmort.longevity_qforward_rate(model, 75, 2015) == pytest.approx(
        xlmort.mort_qx(model, 75, 2015, "scenarios=5000")
    )
    # A pension of 1 for two years is worth 1 + v (1 - q), which a notional of 1/100 hedges exactly.
    table = [[70, xlmort.mort_qx(model, 70, 2006)], [71, 1]]
    hedge = xlmort.longevity_qforward_hedge(alike(1), table, table, 0.04, 70, 2006, 2006, {"model": model})
    assert [hedge.Notional[0], hedge["Trend risk removed"][0]] == pytest.approx([0.01, 1], rel=0.021)
    one, three = (
        xlmort.longevity_qforward_hedge(alike(500), model, model, 0.04, *pair)
        for pair in ((80, 2015), ([74, 80, 86], [2009, 2015, 2021]))
    )
    assert 0.4 < one["Trend risk removed"][0] < three["Trend risk removed"][0] < 1


def test_actual_against_expected():
    from scipy.stats import chi2

    rows = [["age", "deaths", "exposure", "amount"], [60, 12, 100, 1], [61, 18, 100, 3], [62, 0, 10, 2]]
    table = xlmort.mort_ae(FOUR_RATES, rows, "exposure=initial; band=2").set_index(["By", "Ages"])
    assert table.loc["Lives", "All"].tolist() == pytest.approx(
        [30, 33, 30 / 33, chi2.ppf(0.025, 60) / 66, chi2.ppf(0.975, 62) / 66, 30 / 33]
    )
    assert table.loc["Lives", "62"].tolist() == pytest.approx([0, 3, 0, 0, -np.log(0.025) / 3, 0], abs=1e-9)
    assert table.loc["Amounts", "60 to 61"].tolist()[:2] == pytest.approx([66, 70])
    central = xlmort.mort_ae(FOUR_RATES, rows).iloc[0]
    assert central.Expected == pytest.approx(xlmort.mort_mx(FOUR_RATES, [60, 61, 62]) @ [100, 100, 10])
    assert xlmort.mort_ae(xlmort.mort_basis(FOUR_RATES, multiplier=central.Multiplier), rows)["A/E"][
        0
    ] == pytest.approx(1)
    # A Poisson fit with a level for each age expects the deaths that there were.
    fit = xlmort.mort_ae(xlmort.mort_fit("LC", "Simulated males"), "Simulated males")
    assert fit["A/E"].tolist() == pytest.approx([1] * 9)
    with refused("#VALUE!", "no years"):
        xlmort.mort_ae(MEN, rows)


def test_the_interval_by_amounts_covers_the_truth():
    random, covered = np.random.RandomState(1), 0
    lives = pd.DataFrame({"age": 60, "exposure": 1.0, "amount": random.lognormal(8, 1, 2000)})
    for _ in range(200):
        row = xlmort.mort_ae(
            [[60, 0.03], [61, 1]], lives.assign(deaths=random.binomial(1, 0.03, 2000)), "exposure=initial"
        ).iloc[2]
        covered += row.Lower < 1 < row.Upper
    assert 185 <= covered < 200
