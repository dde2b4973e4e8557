"""Slips that still give a number, and finding a function by its topic."""

import datetime as dt
import io

import openpyxl
import pytest

import xlmort
from xlmort.hosts.headless.recalc import recalculate
from xlmort.sources.warning import collecting

from support import cells, refused

MEMBERS = [["sex", "age", "pension"], ["M", 65, 100], ["F", 65, 100]]
PROJECTED = "PCMA00 + 1% p.a."


def warnings_of(formula):
    with collecting() as warned:
        cells(formula)
    return warned


@pytest.mark.parametrize(
    ("typed", "gives", "fix"),
    [
        ("2027-12-31", "1984", "DATE(2027,12,31)"),
        ("2027-1-1", "2025", "DATE(2027,1,1)"),
        ("31/12/2027", "0.001274", "DATE(2027,12,31)"),
        ("12/31/2027", "0.000191", "DATE(2027,12,31)"),
    ],
)
def test_the_formulas_text_shows_a_bare_date(typed, gives, fix):
    [warning] = warnings_of(f'=MORT_QX("PCMA00",65, {typed} )')
    assert f"gives {gives}" in warning
    assert fix in warning


@pytest.mark.parametrize(
    "formula",
    ['="(2027-12-31)"', "=2027-65-1", "=A1-2027-12-31", "=2027-12-31*2", "=1/12/100", "=2027-12-31%"],
)
def test_text_and_other_sums_are_no_dates(formula):
    assert not warnings_of(formula)


def test_a_recalculation_names_the_cells_with_a_bare_date():
    book = openpyxl.Workbook()
    book.active.append(["=2027-6-30", "=2027-6-30", '="2027-6-30"'])
    content = io.BytesIO()
    book.save(content)
    [warning] = recalculate(content.getvalue()).warnings
    assert warning.startswith("Sheet!A1, Sheet!B1: 2027-6-30 has no quotation marks")


def test_a_year_long_before_the_base_date_may_be_a_sum():
    with pytest.warns(xlmort.XlmortWarning, match="date is 1984.*quotation marks"):
        xlmort.annuity_due(PROJECTED, [60, 65], 0.04, 2027 - 12 - 31)
    with pytest.warns(xlmort.XlmortWarning, match="date is 1984.*quotation marks"):
        xlmort.pension_value(MEMBERS, PROJECTED, PROJECTED, 0.04, 2027 - 12 - 31)
    with collecting() as warned:
        for basis, date in (
            (PROJECTED, dt.date(1984, 6, 30)),
            (PROJECTED, [1984, 1985]),
            (PROJECTED, 1995),
            ("PCMA00", 1984),
        ):
            xlmort.mort_qx(basis, 65, date)
    assert not warned


def test_only_a_telltale_number_is_put_down_to_missing_quotation_marks():
    for number in (12, 2027.123, 0.04001):
        with pytest.raises(xlmort.XlmortError) as caught:
            xlmort.mort_qx("PCMA00", 65, number)
        assert "quotation" not in caught.value.reason


@pytest.mark.parametrize(
    ("male", "female", "are_swapped"),
    [
        ("95% S1PFA + 1% p.a.", "S1PMA", True),
        ("Pri-2012 Retiree Female", "Pri-2012 Retiree Male", True),
        ("PCMA00", "PCFA00", False),
        ("PCFA00 rated +3", "PCFA00", False),
        ("PCMA00", "PCMA00 rated -3", False),
    ],
)
def test_swapped_bases(male, female, are_swapped):
    with collecting() as warned:
        xlmort.pension_value(MEMBERS, male, female, 0.04)
        xlmort.pension_value(MEMBERS, xlmort.mort_basis(male), xlmort.mort_basis(female), 0.04)
    assert ["swap them" in warning for warning in warned] == [True] * are_swapped


@pytest.mark.parametrize("option", ["initial_expense", "renewal_expense"])
@pytest.mark.parametrize(
    "formula",
    [
        '=ASSURANCE_PREMIUM("AM92",40,4%,,20,,,,{sum},"{option}=2%")',
        '=ASSURANCE_RESERVE("AM92",40,4%,5,,20,,,,{sum},,"{option}=2%")',
    ],
)
def test_an_expense_that_looks_like_a_share(formula, option):
    [warning] = warnings_of(formula.format(sum=100_000, option=option))
    assert f"{option} is money" in warning
    assert not warnings_of(formula.format(sum=1, option=option))


def test_where_picks_a_sections_tranches():
    rows = [["section", "tranche", "increases"], ["A", "Main", 0.03], ["B", "Main", 0.05]]
    assert xlmort.pension_benefits(rows, "where=section:B") == xlmort.pension_benefits(
        [rows[0][1:], rows[2][1:]]
    )


def test_help_by_topic():
    def found(topic):
        table = xlmort.mort_help(topic)
        return dict(zip((syntax.partition("(")[0] for syntax in table.Function), table.See, strict=True))

    guarantees = found("guarantee")
    assert (guarantees["ANNUITY_DUE"], guarantees["PENSION_VALUE"]) == ("guarantee", "Option guarantee")
    assert "MORT_QX" not in guarantees
    assert found("Guarantees") == guarantees
    assert next(iter(found("reserving"))) == "ASSURANCE_RESERVE"
    assert next(iter(found("life expectancy"))) == "MORT_EX"
    assert list(found("Lee-Carter")) == ["MORT_FIT"]
    with refused("#N/A", "ANNUITY_DUE"):
        xlmort.mort_help("ANNUITY_DEU")


@pytest.mark.parametrize(
    ("topic", "name"), [("pandemic", "MORT_BASIS"), ("confidence interval", "MORT_SERIES")]
)
def test_help_knows_the_words_that_a_user_would_try(topic, name):
    assert any(each.startswith(name) for each in xlmort.mort_help(topic)["Function"])
