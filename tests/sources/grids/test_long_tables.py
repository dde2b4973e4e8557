"""One table picked from many gives what that table gives alone."""

import datetime as dt

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlmort
from xlmort.functions.arguments.library_entries import read_entries

from support import FOUR_RATES, refused
from support.saving import saved, text, xlsx

REGIONS = ("North", "Korea, Republic of", "Île-de-France")
AGES = range(60, 64)
YEARS = (2020, 2021)
# For each reader: its headings, its rows for a given size of figures, and a way to call it.
READERS = {
    "table": (["age", "qx"], lambda size: [[age, size * age / 1e4] for age in AGES], xlmort.mort_table),
    "projection": (
        ["age", "year", "improvement"],
        lambda size: [[age, year, size / 1000] for age in AGES for year in YEARS],
        xlmort.library_projection,
    ),
    "wide projection": (
        ["age", *YEARS],
        lambda size: [[age, 1, 1 - size / 1000] for age in AGES],
        xlmort.library_projection,
    ),
    "deaths": (
        ["age", "year", "deaths", "exposure"],
        lambda size: [[age, year, size + age, 5000] for age in AGES for year in YEARS],
        lambda source, options: xlmort.mort_data(source, options=options),
    ),
    "curve": (["term", "spot"], lambda size: [[term, size / 1000] for term in (1, 2, 5)], xlmort.yield_curve),
    "members": (
        ["sex", "age", "pension"],
        lambda size: [["M", age, 100 * size] for age in AGES],
        lambda source, options: xlmort.pension_value(source, FOUR_RATES, FOUR_RATES, 0.04, options=options),
    ),
    "experience": (
        ["age", "deaths", "exposure"],
        lambda size: [[age, size, 500] for age in AGES[:3]],
        lambda source, options: xlmort.mort_ae(FOUR_RATES, source, options).Actual[0],
    ),
}


def stacked(reader, regions=REGIONS):
    headings, rows_of, _ = READERS[reader]
    rows = ([region, *row] for size, region in enumerate(regions, 1) for row in rows_of(size))
    return [["Region", *headings], *rows]


def without_label(result):
    return result.rpartition("#")[2] if isinstance(result, str) else result


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=8)
@given(place=st.integers(0, 2), shuffler=st.randoms(use_true_random=False))
def test_every_reader(reader, place, shuffler):
    headings, rows_of, read = READERS[reader]
    top, *rows = stacked(reader)
    shuffler.shuffle(rows)
    chosen = read([top, *rows], f"where=region:{REGIONS[place].upper().replace('Î', 'I')}")
    alone = read([headings, *rows_of(place + 1)], None)
    assert without_label(chosen) == pytest.approx(without_label(alone))


@pytest.mark.parametrize("reader", READERS)
def test_the_last_of_many_in_a_file_with_titles(folder, reader):
    headings, rows_of, read = READERS[reader]
    regions = [f"R{number}" for number in range(400)]
    top, *rows = stacked(reader, regions[:5])
    rows = [*([region, *rows[0][1:]] for region in regions[5:] for _ in range(4)), *rows]
    path = saved(folder / "long.csv", text([["Region", "All of them"], [], top, *rows, [], ["Made up"]]))
    assert without_label(read(path, "where=Region:R4")) == without_label(read([headings, *rows_of(5)], None))


@pytest.mark.parametrize("reader", ["table", "projection", "wide projection", "deaths", "curve"])
def test_repeated_rows_name_what_tells_them_apart(reader):
    with refused(
        "#VALUE!", 'Region (North, Korea, Republic of, Île-de-France): give the option where, as in "'
    ):
        READERS[reader][2](stacked(reader), None)


def test_codes_positions_blanks_and_either_of_two_values():
    members = [["code", "sex", "age", "pension"], ["007", "M", 63, 1], [8, "M", 63, 10], [None, "M", 63, 100]]
    frame = pd.DataFrame({"code": [7, 8, None], "sex": ["M"] * 3, "age": [63] * 3, "pension": [1, 10, 100]})
    for source in (members, frame):
        values = [
            READERS["members"][2](source, f"where={where}")
            for where in ("code:007", "code:8, 2:M", "code:7, code:8", "code:")
        ]
        assert values == pytest.approx([1, 10, 11, 100])


def test_a_bad_row_keeps_its_number():
    members = [["part", "sex", "age", "pension"], ["A", "M", 63, "x"], ["B", "M", 63, 1], ["B", "M", 63, "y"]]
    for source in (members, pd.DataFrame(members[1:], columns=members[0])):
        with refused("#VALUE!", "row 4"):
            READERS["members"][2](source, "where=part:B")


@pytest.mark.parametrize(
    ("where", "words"),
    [("Region", "write it like"), ("Area:North", "Region, age, qx"), ("Region:East", "one of North")],
)
def test_a_condition_that_picks_nothing(where, words):
    with refused("#VALUE!", words):
        xlmort.mort_table(stacked("table"), f"where={where}")


def test_a_label_written_once_over_its_group_is_refused():
    rows = [["ccy", "term", "spot"], ["GBP", 1, 0.03], [None, 2, 0.04], ["USD", 1, 0.05], [None, 2, 0.06]]
    with refused("#VALUE!", "fill it down"):
        xlmort.yield_curve(rows, "where=ccy:USD")


def test_deaths_and_exposures_stacked_in_one_column():
    rows = [["measure", "age", "year", "value"]]
    rows += [[name, age, 2020, value] for name, value in (("Deaths", 20), ("Exposure", 1000)) for age in AGES]
    data = xlmort.mort_data(rows, options="where=measure:deaths; exposure_where=measure:exposure")
    assert xlmort.mort_mx(data, 61, 2020) == 0.02


def test_importing_one_table_and_saying_which(folder):
    path = saved(folder / "regions.csv", text(stacked("table")))
    [entry] = read_entries(path, "Our north", "where=Region:North")
    assert entry.name == "Our north"
    assert xlmort.mort_info(xlmort.mort_table(path, "where=Region:North"), "Rows chosen") == "Region is North"


@pytest.mark.parametrize("label", ["{}-{}", "{}/{}", "{} to {}", "{}\u2013{}"])
def test_periods_down_the_side_or_along_the_top(label):
    periods = [label.format(2018, 2020), label.format(2020, 2022)]
    long = [["Year", "Age", "qx"]]
    long += [[period, age, rate] for period, rate in zip(periods, (0.1, 0.2), strict=True) for age in AGES]
    wide = [["Age", *periods], *([age, 0.1, 0.2] for age in AGES)]
    for rows in (long, wide):
        assert xlmort.mort_qx(xlmort.mort_table(rows, "year=2020-22"), 61) == 0.2
        with refused("#VALUE!", "year"):
            xlmort.mort_table(rows, "year=2020")


def test_statistics_canadas_layout():
    elements = {"Survivors (lx)": 90_000, "Life years (Lx)": 89_000, "Death probability (qx)": 0.1}
    rows = [["REF_DATE", "Age group", "Element", "UOM_ID", "VALUE", "DECIMALS"]]
    for element, value in elements.items():
        rows += [["2020/2022", f"{age} years", element, 223, value, 5] for age in AGES]
    assert xlmort.mort_qx(xlmort.mort_table(rows, "year=2020/2022; where=Element:qx"), 61) == 0.1


def test_a_long_select_table():
    rows = [["office", "age", "duration", "qx"]]
    rows += [[office, age, year, year / 10] for office in "AB" for age in AGES for year in (1, 2)]
    with refused("#VALUE!", "office (A, B)"):
        xlmort.mort_table(rows, "select=attained")
    assert xlmort.mort_qx(xlmort.mort_table(rows, "select=attained; where=office:B"), 62) == 0.2


def test_date_cells_as_years(folder):
    rows = [["Age", dt.date(2020, 1, 1), dt.date(2021, 1, 1)], *([age, 0.1, 0.09] for age in AGES)]
    long = [["Age", "Year", "qx"], *([row[0], rows[0][n], row[n]] for row in rows[1:] for n in (1, 2))]
    for source in (rows, long, xlsx(folder / "dated.xlsx", Data=rows)):
        assert xlmort.mort_qx(xlmort.mort_table(source, "year=2021"), 61) == 0.09
        projection = xlmort.library_projection(source, "kind=rates")
        assert xlmort.library_rf(projection, 61, 2021, 2020) == pytest.approx(0.9)


def eurostat(folder, name, figures):
    lines = ["freq,unit,sex,age,geo\\TIME_PERIOD\t2019 \t2020 "]
    for country, last_age in (("AA", 3), ("BB", 2)):
        for age in ("TOTAL", "UNK", "Y1", "Y2", "Y3", "Y_GE2", "Y_LT1", "Y_OPEN"):
            cells = "0 \t0 " if age == "UNK" else ": \t: c" if age == f"Y{last_age + 1}" else figures
            lines.append(f"A,NR,F,{age},{country}\t{cells}")
    return saved(folder / name, "\n".join(lines))


def test_eurostats_deaths_and_populations(folder):
    deaths = eurostat(folder, "deaths.tsv", "20 e\t30 bep")
    exposures = eurostat(folder, "exposures.tsv", "1000 \t1000 p")
    for country, ages in (("AA", "0-4+"), ("BB", "0-3+")):
        data = xlmort.mort_data(deaths, exposures, f"where=geo:{country}")
        assert ages in data
        assert xlmort.mort_mx(data, 2, [2019, 2020]).tolist() == [0.02, 0.03]
    with refused("#VALUE!", "geo (AA, BB)"):
        xlmort.mort_data(deaths, exposures)


def test_a_letter_after_a_members_pension_is_no_flag():
    with refused("#VALUE!", "1000 p"):
        READERS["members"][2]([["sex", "age", "pension"], ["M", 60, "1000 p"]], None)


def value_of_members(sections, options):
    rows = [["sex", "age", "pension", "section"], *(["M", 70, 1000, section] for section in sections)]
    return xlmort.pension_value(rows, "PCMA00", "PCFA00", 0.04, 2026, options)


def test_a_stray_full_stop_leaves_no_member_out():
    one = value_of_members(["Staff"], "where=section:Staff")
    assert value_of_members(["Staff.", "Works", "Staff"], "where=section:Staff") == pytest.approx(2 * one)


@pytest.mark.parametrize(("option", "advice"), [("year=2020", "where=year:2020"), ("Sex=F", "where=sex:F")])
def test_an_option_that_picks_rows_elsewhere_suggests_where(option, advice):
    with refused("#VALUE!", "is not known here", advice):
        value_of_members(["Staff"], option)
