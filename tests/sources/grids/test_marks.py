"""What headings say in passing, and the readers that act on it."""

import pytest

import xlmort
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.readers.experience_grid import is_sheet_of

from support import FOUR_RATES, refused


@pytest.mark.parametrize(
    ("mark", "saying", "not_saying"),
    [
        (Mark.NEAREST_BIRTHDAY, ("Age (nearest)", "AgeNearest", "AGENEAREST"), ("Age",)),
        (Mark.ULTIMATE, ("Ult.", "Durations 2+"), ("Result", "Adult")),
        (Mark.LATER_AGE, ("q[x]+1", "q(x + 2)"), ("Probability of dying between ages x and x + 1",)),
        (Mark.BIRTH, ("Year of birth", "Geburtsjahr", "Année de naissance"), ("Airborne",)),
        (Mark.PERSONAL, ("PolicyNo", "e-mail", "Address2"), ("Paid", "Region")),
    ],
)
def test_a_mark_is_found_in_whole_words_however_they_are_joined(mark, saying, not_saying):
    assert [text for text in saying + not_saying if says(text, mark)] == list(saying)


def test_sheets_are_named_as_columns_are_headed():
    sheets = ("Male deaths", "Dx", "Death rates", "Exposures 2020", "Ex", "Bevölkerung", "Life expectancy")
    assert [sheet for sheet in sheets if is_sheet_of("deaths", sheet)] == ["Male deaths", "Dx"]
    assert [sheet for sheet in sheets if is_sheet_of("exposures", sheet)] == list(sheets[3:6])


def test_a_death_rate_could_be_central():
    with pytest.warns(xlmort.XlmortWarning, match="kind=m"):
        xlmort.mort_table([["Age", "Male death_rate"], *FOUR_RATES])
    assert xlmort.mort_qx(xlmort.mort_table([["Age", "Death rate"], *FOUR_RATES], "kind=q"), 60) == 0.1
    assert xlmort.mort_qx([["Probabilities of death", None], ["Age", "Death rate"], *FOUR_RATES], 60) == 0.1


def test_select_columns_are_put_in_order_of_duration():
    def table(*order):
        rows = [[age, *((age - 50 + year) / 100 for year in order)] for age in range(60, 66)]
        return xlmort.mort_table([["Age", *(f"q{year}" for year in order)], *rows], "select=attained")

    assert table(2, 0, 1) == table(0, 1, 2)


def test_spreads_and_inflation_are_not_quietly_taken_for_spot_rates():
    def curve(heading, options=None):
        return xlmort.yield_curve([["Term", heading], [1, 0.01], [2, 0.02]], options)

    for heading in ("Spread", "credit_spread", "Swap spread"):
        with refused("#VALUE!", "spreads", "rates=spot"):
            curve(heading)
    for heading in ("Inflation", "RPI", "Breakeven inflation rate"):
        with pytest.warns(xlmort.XlmortWarning, match="rates=forward"):
            curve(heading)
    plain = [curve(heading) for heading in ("Spot inflation", "Yield plus spread", "Inflation-linked yield")]
    assert {*plain, curve("Spread", "rates=spot"), curve("RPI", "rates=spot")} == {curve("Spot")}


@pytest.mark.parametrize("tranches", [("GMP", "Excess"), ("Pre 97 pension", "Post 97 pension")])
def test_members_are_described_with_their_tranches(tranches):
    members = [["id", "sex", "age", *tranches], ["A", "M", 60, 500, 2000], ["B", "F", 61, None, 3000]]
    assert xlmort.mort_info(members, "Name") == "2 members"
    assert xlmort.mort_info(members, f"Read as tranche {tranches[1]}") == tranches[1]
    assert "PENSION_BENEFITS" in xlmort.mort_info(members, "Tranches")


@pytest.mark.parametrize("pensions", [("pre97", "post97"), ("pension", "spouse pension")])
@pytest.mark.parametrize(("status", "name"), [("deferred", "2 members"), ("dead", "2 records for a study")])
def test_a_date_of_leaving_alone_does_not_make_members_a_study(pensions, status, name):
    rows = [
        ["id", "sex", "dob", "status", "date of leaving", "retirement date", *pensions],
        ["A1", "M", "1950-05-06", "pensioner", None, "2015-06-01", 6000, 3000],
        ["A2", "F", "1970-01-02", status, "2008-06-30", None, 1000, 3000],
    ]
    assert xlmort.mort_info(rows, "Name") == name


@pytest.mark.parametrize("heading", ["qx", "value"])
def test_rates_beside_a_column_of_sex_are_no_tranche(heading):
    rates = [["sex", "age", heading], *(["M", *row] for row in FOUR_RATES)]
    assert xlmort.mort_info(rates, "First age") == 60
