"""Periods such as 2020-2024 in place of years, set against the same figures by single years or by hand."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlmort
from xlmort.functions.arguments.library_entries import read_entries

from support import FOUR_RATES, refused
from support.saving import saved

AGES = (60, 61, 62)
PROJECTED = "PCMA00 + 2% p.a."


def wide(by_period):
    return [["Age", *by_period], *([age, *by_period.values()] for age in AGES)]


def long(by_period, heading="value"):
    rows = [[age, period, figure] for period, figure in by_period.items() for age in AGES]
    return [["Age", "Period", heading], *rows]


def experience(deaths, exposure="Exposure"):
    return [[*row, exposure if row[0] == "Age" else 1000] for row in long(deaths, "Deaths")]


LAYOUTS = pytest.mark.parametrize(
    "layout",
    [wide, long, lambda figures: list(zip(*wide(figures), strict=True))],
    ids=["wide", "long", "turned"],
)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(1, 6), st.integers(1, 40)), min_size=2, max_size=4),
    st.sampled_from([wide, long]),
)
def test_an_improvement_applies_in_each_year_of_its_period(parts, layout):
    by_period = {}
    by_year = {}
    for width, rate in parts:
        first = 2020 + len(by_year)
        by_period[f"{first}-{first + width - 1}"] = rate / 1000
        by_year |= dict.fromkeys(range(first, first + width), rate / 1000)
    assert xlmort.library_projection(layout(by_period), "kind=improvements") == xlmort.library_projection(
        wide(by_year), "kind=improvements"
    )


@LAYOUTS
def test_improvements_for_periods_that_share_their_ends(layout):
    projection = xlmort.library_projection(
        layout({"2025-2030": 0.01, "2020-2025": 0.02}), "kind=improvements"
    )
    assert xlmort.library_rf(projection, 61, 2030) == pytest.approx(0.98**5 * 0.99**5)
    with refused("#VALUE!", "2020-2024 and 2022-2026 overlap"):
        xlmort.library_projection(layout({"2020-2024": 0.02, "2022-2026": 0.01}), "kind=improvements")


def test_a_gap_between_periods_is_not_filled_and_an_open_year_runs_on():
    figures = {"2020-2024": 0.02, "2030-2034": 0.01, "2035+": 0.005}
    projection = xlmort.library_projection(wide(figures), "kind=improvements")
    assert xlmort.library_improvement(projection, 60, [2024, 2030, 2100]) == pytest.approx(
        [0.02, 0.01, 0.005]
    )
    with refused("#NUM!", "lacks a factor"):
        xlmort.library_improvement(projection, 60, 2027)


@LAYOUTS
def test_death_rates_belong_to_the_middles_of_their_periods(layout):
    # Rates that fall by 3% a year, seen at the middles of uneven periods that overlap.
    middles = {"2000-2004": 2002, "2005-2006": 2005.5, "2005-2013": 2009}
    rates = {period: 0.02 * 0.97 ** (middle - 2000) for period, middle in middles.items()}
    projection = xlmort.library_projection(layout(rates), "kind=rates")
    assert xlmort.library_improvement(projection, 61, range(2003, 2010)) == pytest.approx([0.03] * 7)
    assert "middle" in xlmort.mort_info(projection, "Periods")
    with refused("#VALUE!", "middle", "MORT_TABLE"):
        xlmort.library_projection(layout(rates), "kind=rates; year=2000-2004")


@pytest.mark.parametrize("label", ["2020/24", "2020 to 2024", "2020_2024", "2020 2024", "X2020.2024"])
def test_spellings_of_a_period(label):
    assert xlmort.library_projection(wide({label: 0.02}), "kind=improvements") == xlmort.library_projection(
        wide({"2020-2024": 0.02}), "kind=improvements"
    )


def test_factors_for_periods_are_refused():
    with refused("#VALUE!", "2021-2025", "start, middle or end"):
        xlmort.library_projection(wide({2020: 1, "2021-2025": 0.9}))


@LAYOUTS
def test_pooled_deaths_give_crude_rates_and_never_a_model(layout):
    deaths = layout({"2013-2014": 10, "2015-2019": 20, 2020: 30})
    exposures = layout({"2010-2012": 1, "2013-2014": 1000, "2015-2019": 1000, 2020: 1000})
    data = xlmort.mort_data(deaths, exposures)
    assert xlmort.mort_mx(data, 61, [2013, 2014, 2015, 2019, 2020]).tolist() == [0.01, 0.01, 0.02, 0.02, 0.03]
    assert xlmort.mort_info(data, "Periods") == "2013-2014, 2015-2019, 2020"
    with refused("#NUM!", "2013-2020"):
        xlmort.mort_mx(data, 61, 2021)
    for model in ("LC", "CBD", "GM(0,2) static"):
        with refused("#VALUE!", "2013-2014", "single years"):
            xlmort.mort_fit(model, data)
    with refused("#VALUE!", "single years"):
        xlmort.llma_index(data, "USA")
    with refused("#VALUE!", "deaths are for 2015-2019 and the exposures for 2015"):
        xlmort.mort_data(layout({"2015-2019": 20}), layout({2015: 1000, 2016: 1000}))
    with refused("#VALUE!", "year 2020 is missing"):
        xlmort.mort_data(layout({"2015-2019": 20, "2021-2022": 20}), exposures)


@pytest.mark.parametrize("through_a_handle", [False, True])
def test_expected_deaths_are_those_of_the_middle(through_a_handle):
    data = experience({"2015-2019": 10, "2020-2021": 20})
    data = xlmort.mort_data(data, options="exposure=initial") if through_a_handle else data
    options = "by=year" + "; exposure=initial" * (not through_a_handle)
    table = xlmort.mort_ae(PROJECTED, data, options)
    middles = (dt.date(2017, 1, 1), dt.date(2020, 7, 1))
    expected = [1000 * xlmort.mort_qx(PROJECTED, AGES, day).sum() for day in middles]
    assert table.Year.tolist() == ["All", "2015 to 2019", "2020 to 2021"]
    assert table.Expected.tolist() == pytest.approx([sum(expected), *expected])
    for picking in ("years=2020-2021", "year=2020-2030"):
        assert xlmort.mort_ae(PROJECTED, data, picking).Actual[0] == 60
    with refused("#VALUE!", "2015-2019", "split"):
        xlmort.mort_ae(PROJECTED, data, "years=2018-2021")


def test_a_graduation_is_dated_at_the_middle():
    rows = [[age, "2020-2024", round(100 * 1.1 ** (age - 60)), 10_000] for age in range(60, 80)]
    table = xlmort.mort_graduate("Gompertz", [["age", "year", "deaths", "exposure"], *rows])
    assert xlmort.mort_info(table, "Base date") == "2022-01-01"


def test_rolling_periods_are_never_counted_twice():
    rolling = experience({"2018-2020": 10, "2019-2021": 20, "2020-2022": 30})
    for read in (xlmort.mort_data, lambda rows: xlmort.mort_ae(FOUR_RATES, rows)):
        with refused("#VALUE!", "overlap", "year=2019-2021"):
            read(rolling)
    for picking in ("year=2019-2021", "where=Period:2019/21"):
        assert xlmort.mort_ae(FOUR_RATES, rolling, picking).Actual[0] == 60
        assert xlmort.mort_info(xlmort.mort_data(rolling, options=picking), "Deaths") == 60


def test_a_population_may_not_be_the_periods_total():
    rows = experience({"2015-2019": 10}, "Population")
    for read in (xlmort.mort_data, lambda rows: xlmort.mort_ae(FOUR_RATES, rows)):
        with pytest.warns(xlmort.XlmortWarning, match="multiply it by 5"):
            read(rows)


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize("picking", ["year=2020-2024", "where=Period:2020-24"])
def test_year_and_where_pick_a_period_for_every_reader(layout, picking):
    both = layout({"2015-2019": 0.03, "2020-2024": 0.01})
    assert xlmort.mort_qx(xlmort.mort_table(both, picking), 61) == 0.01
    projection = xlmort.library_projection(both, f"kind=improvements; {picking}")
    assert xlmort.library_rf(projection, 61, 2024) == pytest.approx(0.99**5)
    deaths, exposures = (layout({"2015-2019": 3 * size, "2020-2024": size}) for size in (20, 5000))
    assert xlmort.mort_info(xlmort.mort_data(deaths, exposures, picking), "Deaths") == 60
    curve = xlmort.yield_curve([["Term", *both[0][1:]], *both[1:]], picking)
    assert xlmort.annuity_immediate([[60, 0], [61, 1]], 60, curve) == pytest.approx(1 / 1.01)


def test_members_are_picked_by_a_period():
    members = [["year", "sex", "age", "pension"], ["2015-2019", "M", 63, 5], ["2020-2024", "M", 63, 100]]
    values = [
        xlmort.pension_value(members, FOUR_RATES, FOUR_RATES, 0.04, options=f"where=year:{period}")
        for period in ("2015/19", "2020-2024")
    ]
    assert values[1] == pytest.approx(20 * values[0])


def test_importing_one_period_makes_a_table(folder):
    path = saved(folder / "mine.csv", "Age,2015-2019,2020-2024\n60,0.03,0.01\n61,0.03,0.01\n")
    for options, kind in (
        ("column=2020-2024", "table"),
        ("year=2020-2024", "table"),
        ("kind=rates", "projection"),
    ):
        [entry] = read_entries(path, "Mine", options)
        assert entry.recipe["kind"] == kind


def test_eurostats_keys_and_flags_for_every_reader(folder):
    def file(*lines):
        return saved(folder / f"{len(list(folder.iterdir()))}.tsv", "\n".join(lines))

    rates = file(
        "indic_de,age,geo\\TIME_PERIOD\t2015-2017 \t2018-2020 ",
        *(
            f"PROBDEATH,Y{age},{geo}\t0.08 p\t{last} ep"
            for geo, last in (("AA", 0.01), ("BB", 0.5))
            for age in AGES
        ),
    )
    assert xlmort.mort_qx(xlmort.mort_table(rates, "where=geo:AA, TIME_PERIOD:2018-2020"), 61) == 0.01
    assert xlmort.library_improvement(
        xlmort.library_projection(rates, "where=geo:AA"), 61, 2018
    ) == pytest.approx(0.5)

    deaths = file(
        "age,geo,time\\indic\tdeaths \texposure ",
        "Y60,AA,2020-2024\t10 p\t100",
        "TOTAL,AA,2020-2024\t10\t100",
        "Y60,BB,2020-2024\t7 \t50 e",
    )
    assert xlmort.mort_ae(FOUR_RATES, deaths, "where=geo:AA").Actual[0] == 10
    assert xlmort.mort_mx(xlmort.mort_data(deaths, options="where=geo:BB"), 60, 2022) == 0.14

    members = file("sex,age,geo\\unit\tpension ", "M,Y60,AA\t1000 p", "F,Y61,BB\t500 e")
    assert xlmort.pension_value(members, FOUR_RATES, FOUR_RATES, 0.04, options="where=geo:AA") == (
        xlmort.pension_value([["sex", "age", "pension"], ["M", 60, 1000]], FOUR_RATES, FOUR_RATES, 0.04)
    )

    curves = file(
        "freq,yld_curv,maturity\\TIME_PERIOD\t2022 \t2023 ",
        *(f"A,{kind},Y{term}\t{term} p\t9 " for kind in ("SPOT_RT", "INS_FWD") for term in (1, 10, 2)),
    )
    curve = xlmort.yield_curve(curves, "per=100; year=2022; where=yld_curv:SPOT_RT")
    assert xlmort.annuity_immediate([[60, 0], [61, 0], [62, 1]], 60, curve) == pytest.approx(
        np.exp([-0.01, -0.04]).sum()
    )
    with refused("#VALUE!", "instantaneous"):
        xlmort.yield_curve(curves, "per=100; year=2022; where=yld_curv:INS_FWD; rates=forward")


@pytest.mark.parametrize("shocked_year", [2020, 2022, 2024])
def test_a_shock_counts_for_one_year_of_a_period(shocked_year):
    data = experience({"2015-2019": 9, "2020-2024": 11})
    table = xlmort.mort_ae(f"PCMA00 times (200% in {shocked_year})", data, "by=year")
    q = xlmort.mort_qx("PCMA00", AGES)
    usual = 1000 * sum(q / (1 - q / 2))
    doubled = 1000 * sum(2 * q / (1 - q))
    assert list(table["Year"]) == ["All", "2015 to 2019", "2020 to 2024"]
    assert list(table["Actual"]) == [60, 27, 33]
    assert list(table["Expected"][1:]) == pytest.approx([usual, 0.8 * usual + 0.2 * doubled])


@pytest.mark.parametrize(
    ("last", "middle"), [("2020-2024", dt.date(2022, 1, 1)), ("2020-2023", dt.date(2021, 7, 2))]
)
def test_pooled_data_gives_a_life_table_and_is_projected_from_its_last_middle(last, middle):
    data = xlmort.mort_data(experience({"2015-2019": 20, last: 10}))
    earlier = 0.02 / 1.01
    later = 0.01 / 1.005
    dates = [2015, dt.date(2019, 12, 31), dt.date(2020, 1, 1), 2023]
    assert xlmort.mort_qx(data, 60, dates) == pytest.approx([earlier, earlier, later, later])
    table = xlmort.mort_life_table(data, 60, 2016, 1, "view=period")
    assert list(table["lx"][:3]) == pytest.approx([1, 1 - earlier, (1 - earlier) ** 2])
    projected = xlmort.mort_basis(data, "2% p.a.")
    assert xlmort.mort_qx(projected, 60, middle.replace(year=middle.year + 10)) == pytest.approx(
        later * 0.98**10
    )
    assert str(middle) in str(xlmort.mort_info(projected, "Base date"))


def test_where_finds_the_years_under_any_heading_for_them():
    rates = long({"2015-2019": 0.02, "2020-2024": 0.01}, "qx")
    assert xlmort.mort_qx(xlmort.mort_table(rates, "where=year:2020-2024"), 60) == 0.01
    members = [["Period", "Sex", "Age", "Pension"], ["2015-2019", "M", 70, 100], ["2020-2024", "M", 70, 300]]
    terms = ("PCMA00", "PCFA00", 0.04)
    alone = xlmort.pension_value([["Sex", "Age", "Pension"], ["M", 70, 300]], *terms)
    assert xlmort.pension_value(members, *terms, options="where=year:2020-2024") == alone


def test_the_period_that_was_chosen_is_on_record():
    table = xlmort.mort_table(long({"2015-2019": 0.021, "2020-2024": 0.011}, "qx"), "year=2020-2024")
    assert xlmort.mort_info(table, "Years chosen") == "2020-2024"
