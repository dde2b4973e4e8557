"""A swap in force, against its payments written out one by one."""

import datetime as dt
import math

import numpy as np
import pytest

import xlmort
from xlmort import XlmortWarning

from support import refused

STRUCK_ON = {age: min(0.02 * 1.25 ** (age - 60), 1.0) for age in range(55, 79)}
TODAYS = {age: rate if rate == 1 else 0.85 * rate for age, rate in STRUCK_ON.items()}
HEADINGS = ["id", "sex", "age", "pension", "status", "increases", "group"]
# The last is not covered.
MEMBERS = [
    ["a", "M", 62, 1000, "pensioner", "CPI", "Works"],
    ["b", "M", 66, 700, "pensioner", "CPI", "Works"],
    ["c", "M", 64, 400, "pensioner", 0.01, "Works"],
    ["d", "M", 65, 900, "pensioner", "CPI", "Works"],
    ["e", "M", 61, 5000, "pensioner", "CPI", "Staff"],
]
YEARS = 3
ASSUMED = 0.02
ACTUAL = 0.05
# Three years on, b has died and left a widow, c has died and left nobody, and f has joined.
SURVIVORS = [
    ["a", "M", 65, 1000 * 1.05**3, "pensioner", "CPI", "Works"],
    ["b", "F", 66, 350 * 1.05**3, "dependant", "CPI", "Works"],
    ["d", "M", 68, 900 * 1.05**3, "pensioner", "CPI", "Staff"],
    ["e", "M", 64, 5000 * 1.05**3, "pensioner", "CPI", "Staff"],
    ["f", "M", 60, 300, "pensioner", "CPI", "Works"],
]


def valuation(rows, rates, date, options, interest=0.04, headings=HEADINGS):
    table = [list(each) for each in rates.items()]
    return xlmort.pension_valuation([headings, *rows], table, table, interest, date, options)


def figures(*arguments):
    return xlmort.longevity_swap_in_force(*arguments).set_index("Item").Value


def alive(rates, age, years):
    whole = math.floor(years + 1e-9)
    chance = math.prod(1 - rates.get(age + year, 1) for year in range(whole))
    return chance * (1 - (years - whole) * rates.get(age + whole, 1))


def payments(rows, rates, frequency, timing, linked_growth):
    """By time. Four in five men have a wife three years younger, who gets half."""
    totals = {}
    for _, _, age, pension, status, increases, _ in rows:
        for number in range(30 * frequency):
            time = (number + (timing == "arrears")) / frequency
            year = number // frequency
            amount = (
                pension / frequency * (linked_growth(year) if increases == "CPI" else (1 + increases) ** year)
            )
            member = alive(rates, age, time)
            widow = 0.8 * (1 - member) * alive(rates, age - 3, time) * (status == "pensioner")
            totals[number] = totals.get(number, 0) + amount * (member + widow / 2)
    return [totals[number] for number in sorted(totals)]


@pytest.mark.parametrize("fixed_leg", ["indexed", "nominal"])
@pytest.mark.parametrize(("frequency", "timing"), [(1, "advance"), (12, "advance"), (4, "arrears")])
def test_against_every_payment(frequency, timing, fixed_leg):
    rules = {"frequency": frequency, "timing": timing, "proportion_married": 0.8, "spouse_fraction": 0.5}
    # Inflation is now expected to be 4% next year, and then 3%.
    curve = xlmort.yield_curve(
        [[term, (1.04 * 1.03 ** (term - 1)) ** (1 / term) - 1] for term in range(1, 41)]
    )
    struck = valuation(MEMBERS, STRUCK_ON, 2020, rules | {"cpi": ASSUMED}, 0.06)
    today = valuation(SURVIVORS, TODAYS, 2023, rules | {"cpi": curve, "margin": 0.01})

    def from_today(year):
        return 1.04 * 1.03 ** (year - 1) if year else 1.0

    def since_struck(year):
        if fixed_leg == "nominal":
            return (1 + ASSUMED) ** year
        return (1 + ACTUAL) ** min(year, YEARS) * from_today(max(year - YEARS, 0))

    def value(amounts):
        delay = timing == "arrears"
        return 0.6 * sum(
            amount / 1.04 ** ((number + delay) / frequency) for number, amount in enumerate(amounts)
        )

    leg = payments(MEMBERS[:4], STRUCK_ON, frequency, timing, since_struck)
    past, future = leg[: YEARS * frequency], leg[YEARS * frequency :]
    floating, on_old_basis = (
        payments(SURVIVORS[:3], each, frequency, timing, from_today) for each in (TODAYS, STRUCK_ON)
    )
    fixed = value(future)
    options = {"cover": "Works", "share": 0.6, "fee": 0.05, "fixed_leg": fixed_leg}
    assert figures(struck, today, 8000, options).tolist() == pytest.approx(
        [
            *(fixed, 0.05 * fixed, value(floating), value(floating) - 1.05 * fixed),
            *(value(floating) - fixed, -0.05 * fixed),
            *(value(on_old_basis) - fixed, value(floating) - value(on_old_basis)),
            *(0.6 * sum(past), 0.03 * sum(past), 4800, 4800 - 0.63 * sum(past)),
            *(4, 3, 2),
        ],
        rel=1e-9,
    )

    def by_year(amounts):
        years = (np.arange(len(amounts)) + (timing == "arrears")) // frequency
        return 0.6 * np.bincount(years, amounts)

    paid = [3000, 2600, 2400, 0][: len(by_year(past))]
    legs = xlmort.longevity_swap_in_force(struck, today, paid, options | {"show": "legs"})
    so_far, to_come = (legs[legs.Status == each] for each in ("Paid", "To come"))
    assert so_far["Fixed leg"].tolist() == pytest.approx(by_year(past), rel=1e-9)
    assert so_far["Net to the scheme"].tolist() == pytest.approx(0.6 * np.array(paid) - 1.05 * by_year(past))
    assert to_come.Year.tolist() == list(range(YEARS, YEARS + len(to_come)))
    assert to_come["Fixed leg"].tolist() == pytest.approx(by_year(future)[: len(to_come)], rel=1e-9)
    assert to_come["Floating leg"].tolist() == pytest.approx(by_year(floating)[: len(to_come)], rel=1e-9)


def test_inflation_alone_moves_nothing_in_a_scheme_with_tranches_deferreds_and_an_increase_date():
    """Nobody is expected to die before 70, and nobody does. It is valued between anniversaries."""
    rates = {age: 0.0 if age < 70 else min(0.1 * (age - 69), 1.0) for age in range(45, 80)}
    benefits = xlmort.pension_benefits(
        [["tranche", "increases", "revaluation"], ["Old", 0.03, 0.0], ["New", "CPI(0%,5%)", "CPI"]]
    )
    headings = ["id", "sex", "date of birth", "status", "Old", "New"]
    rules = {"benefits": benefits, "frequency": 12, "increase_date": "1 April", "retirement_age": 65}
    rules |= {"proportion_married": 0.8, "spouse_fraction": 0.5, "volatility": 0.015}

    def members(old, new, revalued):
        return [
            [1, "M", dt.date(1957, 1, 1), "pensioner", 100 * old, 200 * new],
            [2, "F", dt.date(1958, 7, 1), "pensioner", 300 * old, 50 * new],
            [3, "M", dt.date(1970, 1, 1), "deferred", 70, 400 * revalued],
        ]

    struck = valuation(members(1, 1, 1), rates, dt.date(2021, 1, 1), rules | {"cpi": 0.02}, headings=headings)
    today = valuation(
        members(1.03**2, 1.05 * 1.031, 1.14),
        rates,
        dt.date(2022, 7, 1),
        rules | {"cpi": 0.035},
        0.05,
        headings,
    )
    found = figures(struck, today)
    # Ages are counted in days and instalments in months, which differ by a day and a half.
    assert found["Floating leg"] == pytest.approx(found["Fixed leg"], rel=3e-4)
    assert math.isnan(found["Net received to date"])
    nominal = figures(struck, today, None, "fixed_leg=nominal")
    assert nominal["Fair value"] > 0.1 * nominal["Fixed leg"]


def test_a_corrected_pension_is_not_taken_for_an_increase():
    struck = valuation(MEMBERS, STRUCK_ON, 2020, "cpi=2%")
    corrected = [[*SURVIVORS[0][:3], 2000, *SURVIVORS[0][4:]], *SURVIVORS[1:]]
    right, wrong = (
        figures(struck, valuation(each, TODAYS, 2023, "cpi=2%")) for each in (SURVIVORS, corrected)
    )
    assert wrong["Fixed leg"] == pytest.approx(right["Fixed leg"], rel=1e-12)


def test_survivors_who_have_not_aged_are_warned_of():
    struck = valuation(MEMBERS, STRUCK_ON, "2020-01-01", "cpi=2%")
    with pytest.warns(xlmort.XlmortWarning, match="ids are the same people"):
        figures(struck, valuation(MEMBERS, TODAYS, "2023-01-01", "cpi=2%"))


def test_a_dependant_with_a_new_id_is_covered_only_if_that_is_clear():
    struck = valuation(MEMBERS, STRUCK_ON, 2020, "cpi=2%")
    renamed = [SURVIVORS[0], ["widow", *SURVIVORS[1][1:]], *SURVIVORS[2:4]]
    today = valuation(renamed, TODAYS, 2023, "cpi=2%")
    assert figures(struck, today)["Lives covered today"] == 4
    with refused("#VALUE!", "new ids", "new_dependants"):
        figures(struck, today, None, "cover=Works")
    lives = [
        figures(struck, today, None, f"cover=Works; new_dependants={each}").iloc[-2] for each in ("yes", "no")
    ]
    assert lives == [3, 2]


def test_when_all_who_were_covered_have_died_only_the_fixed_leg_is_left():
    struck = valuation(MEMBERS, STRUCK_ON, 2020, "cpi=2%")
    today = valuation([["c", "M", 67, 400, "pensioner", 0.01, "Works"]], TODAYS, 2023, "")
    with pytest.warns(XlmortWarning, match="No survivor shows the increases"):
        found = figures(struck, today, None, "cover=Staff")
        legs = xlmort.longevity_swap_in_force(struck, today, None, "cover=Staff; show=legs")
    assert found["Fair value"] == -found["Fixed leg"] < 0
    assert legs["Year"].iloc[-1] == 78 - 61


def test_what_would_put_the_legs_out_of_step_is_refused():
    def swap(day, options="cpi=2%", struck_options=None, rows=SURVIVORS, paid=None):
        struck = valuation(MEMBERS, STRUCK_ON, dt.date(2020, 12, 31), struck_options or options)
        return figures(struck, valuation(rows, TODAYS, day, options), paid)

    mid_year = dt.date(2023, 6, 30)
    year_end = dt.date(2023, 12, 31)
    with refused("#NUM!", "whole number of instalments"):
        swap(mid_year)
    with refused("#VALUE!", "increase_date"):
        swap(mid_year, "cpi=2%; frequency=12")
    assert swap(mid_year, "cpi=2%; frequency=12; increase_date=1 April")["Fixed leg"] > 0
    with refused("#VALUE!", "differ in the option frequency"):
        swap(year_end, "cpi=2%; frequency=12", "cpi=2%")
    with refused("#NUM!", "today must be after struck"):
        swap(dt.date(2020, 1, 1))
    with refused("#VALUE!", "no id is in both"):
        swap(year_end, rows=[[f"new {row[0]}", *row[1:]] for row in SURVIVORS])
    with refused("#NUM!", "paid holds 2", "3 years"):
        swap(year_end, paid=[1, 2])
