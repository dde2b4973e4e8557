"""The house conventions in particular cases. test_house_rules.py holds every function to them."""

import contextlib
import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xlmort

from support import FOUR_RATES, cell, cells, codes, refused


@pytest.mark.parametrize(
    ("formula", "code", "reason"),
    [
        ('=ANNUITY_DUE("PCMA00",A1,5%)', "#VALUE!", "age is blank"),
        ('=ANNUITY_DUE("PCMA00",,5%)', "#VALUE!", "age is blank"),
        ('=ANNUITY_DUE("PCMA00",45,5%)', "#NUM!", "first age of 50"),
        ('=ANNUITY_DUE("PCMA00",121,5%)', "#NUM!", "last age of 120"),
        ('=ANNUITY_DUE("PCMA00",65,5)', "#NUM!", "type 5% or 0.05"),
        ('=ANNUITY_DUE("PCMA0",65,5%)', "#N/A", '"PCMA00"'),
        ('=MORT_QX("PCMA00",65,,"veiw=period")', "#VALUE!", "did you mean view"),
        ('=MORT_QX("PCMA00",65,,"view=calendar")', "#VALUE!", "cohort, period"),
        ('=MORT_QX("PCMA00",65,12)', "#NUM!", "date is 12"),
        ('=MORT_QX("PCMA00",65,"01/07/2012")', "#VALUE!", "not clearly a date"),
        ('=MORT_QX("PCMA00",65,"view=period")', "#VALUE!", "date is"),
        ('=MORT_QX("PCMA00",TRUE)', "#VALUE!", "not a number"),
        ('=MORT_QX("PCMA00",{65;66},{2000;2001;2002})', "#VALUE!", "age is 2 by 1 and date is 3 by 1"),
        ('=MORT_BASIS("PCMA00",,,95)', "#NUM!", "type 95% or 0.95"),
        ('=MORT_QX("AM92",95,,"since_selection=0")', "#NUM!", "no select rate"),
        ('=MORT_QX("Table 60-63 #0123456789ab",60)', "#N/A", "Ctrl+Alt+F9"),
    ],
)
def test_mistakes_give_an_error_value_with_a_reason(formula, code, reason):
    assert cell(formula).code == code
    assert reason in cell(f"=MORT_WHY({formula[1:]})")
    assert cell(f'=IFERROR({formula[1:]},"caught")') == "caught"


def test_a_column_against_a_row_spills_a_grid_and_errors_keep_to_their_cells():
    assert codes(cells('=ANNUITY_DUE({60,0.1;61,1},{60;"61";59;"x"},{0,5})')) == [
        [1.9, "#NUM!"], [1, "#NUM!"], ["#NUM!", "#NUM!"], ["#VALUE!", "#VALUE!"],
    ]  # fmt: skip
    assert codes(cells('=MORT_QX({"PNML00";"nothing";"200% PNML00"},65)')) == [
        [0.012853],
        ["#N/A"],
        [0.025706],
    ]
    assert cells('=MORT_BASIS("PCMA00",{"1% p.a.",0.02},,{0.9;1})') == [
        ["90% PCMA00 + 1% p.a.", "90% PCMA00 + 2% p.a."], ["PCMA00 + 1% p.a.", "PCMA00 + 2% p.a."],
    ]  # fmt: skip


def test_empty_and_blank_optional_arguments_take_their_defaults():
    assert cell('=ANNUITY_DUE("PCMA00","65","5%",,A1,"",,,,)') == cell('=ANNUITY_DUE("PCMA00",65,5%)')
    assert cell('=ANNUITY_DUE("PCMA00",65,5%,,,0)') == 0


def test_a_decimal_comma_in_text():
    assert xlmort.annuity_due("PCMA00", "65,25", "0,045") == xlmort.annuity_due("PCMA00", 65.25, 0.045)
    with refused("#VALUE!", "not a number"):
        xlmort.longevity_qforward("1,250", 0.01, 0.02)


def test_options_as_text_or_a_range():
    forms = [
        '"View = Period; ROUND=3"',
        '"view=period, round=3"',
        '{"view","period";"round",3}',
        '{"view=period";"round=3"}',
    ]
    [value] = {cell(f'=MORT_PX("PCMA00 + 2% p.a.",65,2,,{form})') for form in forms}
    assert value == pytest.approx(0.989 * 0.988)


@given(st.text(alphabet='viewround=;, \n"6.-e', max_size=25))
def test_jumbled_options_give_only_our_own_errors(options):
    with contextlib.suppress(xlmort.XlmortError):
        assert 0 <= xlmort.mort_qx("PCMA00", 65, options=options) < 0.02


def test_python_types():
    assert type(xlmort.mort_qx(FOUR_RATES, np.int64(60))) is float
    assert xlmort.mort_qx(FOUR_RATES, pd.Series([60, 61])).tolist() == [0.1, 0.2]
    assert xlmort.annuity_due(FOUR_RATES, np.array([[60], [61], [62]]), (0.01, 0.02)).shape == (3, 2)
    assert list(xlmort.mort_life_table(FOUR_RATES).columns) == ["Age", "qx", "px", "lx", "dx", "ex"]
    dates = [
        dt.date(2000, 12, 31),
        pd.Timestamp("2000-12-31 18:00"),
        np.datetime64("2000-12-31"),
        "31 December 2000",
        36891,
    ]
    assert xlmort.mort_qx("PNML00 + Medium Cohort", 65, dates) == pytest.approx([0.012595] * 5, abs=5e-7)
    assert xlmort.mort_qx("PNML00 + Medium Cohort", 65, pd.to_datetime(["2000-12-31"])) == pytest.approx(
        [0.012595], abs=5e-7
    )
    with refused("#VALUE!", "index 1", "age is blank"):
        xlmort.mort_qx(FOUR_RATES, [60, np.nan])


def test_slips_that_would_give_a_plausible_number():
    with refused("#NUM!", "whole year"):
        xlmort.mort_qx("PCMA00 + 1% p.a.", 65, 2027.5)
    with refused("#VALUE!", "amount is blank"):
        xlmort.ica_portfolio("Lockwood CMI", [65, 70], 0.045, [1000, None])
    assert xlmort.annuity_due("PCMA00", pd.Series([60, 65]), pd.DataFrame({"i": [0.03, 0.04]})).shape == (2,)
