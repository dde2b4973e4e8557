"""The shipped VBA, run by pyOpenVBA's interpreter through xlwings' real call path. This is not Excel."""

import sys

import pytest

from xlmort import XlmortError
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import functions

from support.examples import every_example
from support.in_process import results_of

TABLE = [[60.0, 0.1], [61.0, 0.2], [62.0, 1.0]]
FIT = ["MORT_FIT", "CBD", "Simulated males"]
NUM, VALUE, NA, DIV = ({"error": number} for number in (2036, 2015, 2042, 2007))
# A1:A3 is a column of ages, A1:C1 a row of them, D1 is blank, and E1:E3 holds an age, an error and text.
SHEET = [
    "run",
    'Range("A1:C1").Value = Array(60, 61, 62): Range("A2").Value = 61: Range("A3").Value = 99\n'
    'Range("E1").Value = 60: Range("E2").Formula = "=1/0": Range("E3").Value = "\'#NUM!"',
]


def run(*steps):
    return results_of(SHEET, ["state", {"caller": "H1"}], *steps)


def at(address):
    return {"range": address}


@pytest.mark.windows
def test_every_example():
    calls = [(name, given) for name, given in every_example() if name != "MORT_WHY"]
    why = functions()["MORT_WHY"]
    reason, *results = run(["value", why.example[1:]], *([name, *given] for name, given in calls))
    assert reason == why.gives
    for (name, given), result in zip(calls, results, strict=True):
        rows = evaluate(functions()[name], given, Caller())
        assert not isinstance(rows[0][0], XlmortError)
        assert result == (rows if len(rows) > 1 else rows[0][0]), name


def test_a_whole_column():
    [rates] = run(["MORT_QX", TABLE, at("A:A")])
    assert rates[:3] == [[0.1], [0.2], [NUM]]


@pytest.mark.windows
def test_ranges_blanks_omissions_and_errors():
    assert run(
        ["MORT_QX", TABLE, at("A1:A3")],
        ["MORT_QX", TABLE, at("A1:C1")],
        ["MORT_QX", TABLE, at("C1:D1")],
        ["MORT_PX", TABLE, at("A1:A2"), [0.0, 1.0]],
        ["MORT_QX", TABLE, at("D1")],
        ["MORT_QX", TABLE, at("E2")],
        ["MORT_QX", TABLE, at("E1:E3")],
        ["MORT_QX", TABLE, {"error": 2045}],
        ["MORT_QX", "PCMAOO", 65.0],
        ["MORT_QX", TABLE, at("A1,A2")],
        ["ANNUITY_DUE", TABLE, at("A1"), 0.0, None, at("D1"), at("D1"), None, None, 3.0],
        ["MORT_WHY", at("E3")],
    ) == [
        [[0.1], [0.2], [NUM]],
        [0.1, 0.2, 1],
        [1, VALUE],
        [[1, 0.9], [1, 0.8]],
        VALUE,
        DIV,
        [[0.1], [DIV], [VALUE]],
        {"error": 2045},
        NA,
        VALUE,
        3,
        "",
    ]


def test_dates_and_paths_follow_the_calling_workbook(folder):
    (folder / "rates.csv").write_text("60,0.25\n61,1\n", encoding="utf-8")
    rate = ["MORT_QX", "PNML00 + Medium Cohort", 65.0]
    results = run(
        [*rate, 36891.0],
        [*rate, 35429.0],
        ["state", {"date_1904": True, "folder": str(folder)}],
        [*rate, 35429.0],
        ["MORT_QX", "rates.csv", 60.0],
        ["state", {"folder": "https://example.invalid/Documents"}],
        ["MORT_QX", "rates.csv", 60.0],
    )
    assert results[0] == results[2] == pytest.approx(0.012595, abs=5e-7) != results[1]
    assert results[3:] == [0.25, NA]


def test_each_cell_has_its_own_reason():
    # The calls are made from outside, so SQRT(-1) stands in for each formula's #NUM!.
    first, second, passed_on, in_array, moved = run(
        ["run", 'Range("H1:H3").Formula = "=SQRT(-1)": Range("J1:J3").FormulaArray = "=SQRT(70-A1:A3)"'],
        ["value", 'IsError(ANNUITY_DUE("PCMA00", 65, 5))'],
        ["state", {"caller": "H2"}],
        ["value", 'IsError(ANNUITY_DUE("PCMA00", 5, 0.05))'],
        ["state", {"caller": "H3"}],
        ["MORT_QX", "PCMA00", at("H1")],
        ["state", {"caller": "J1:J3"}],
        ["MORT_QX", TABLE, at("A1:A3")],
        ["state", {"caller": "K1"}],
        ["MORT_WHY", at("H1")],
        ["MORT_WHY", at("H2")],
        ["MORT_WHY", at("H3")],
        ["MORT_WHY", at("J2:J3")],
        ["run", 'Range("H1").Formula = "=SQRT(-2)"'],
        ["MORT_WHY", at("H1")],
    )[4:]
    assert [first[:13], second[:8], passed_on] == ["interest is 5", "age is 5", first]
    assert [in_array[0], in_array[1][0][:9]] == [[""], "age is 99"]
    assert "interest" not in moved


def test_scalar_calls_are_remembered_only_within_a_calculation():
    rate = ["MORT_QX", "PCMA00", 65.0]
    warm_up = [["MORT_QX", "PCMA00", 70.0], ["calculate"], ["state", {"calls": []}]]
    results = run(
        *warm_up,
        rate,
        rate,
        ["MORT_QX", "PCMA00", 65.00000000000001],
        ["calculate"],
        rate,
        ["get", "calls"],
    )
    assert results[1] == results[2] == 0.010874
    assert results[-1] == ["calculate", "calculate", "take_status", "calculate"]


def test_a_dead_python_is_restarted_and_one_that_cannot_start_is_reported():
    assert run(
        ["MORT_QX", TABLE, 60.0], ["state", {"deaths": 1}], ["MORT_QX", TABLE, 61.0], ["get", "starts"]
    ) == [0.1, 0.2, 2]
    *errors, why, starts, status, recovered = run(
        ["state", {"can_start": False}],
        ["MORT_QX", TABLE, 60.0],
        ["MORT_QX", TABLE, 61.0],
        ["MORT_WHY", VALUE],
        ["get", "starts"],
        ["calculate"],
        ["value", "Application.StatusBar"],
        ["state", {"can_start": True}],
        ["MORT_QX", TABLE, 60.0],
    )
    assert (errors, starts, recovered) == ([VALUE, VALUE], 2, 0.1)
    assert "xlmort doctor. Access is denied" in why == status


def test_the_status_bar_names_a_reconstruction():
    end = [["calculate"], ["value", "Application.StatusBar"]]
    _, after, _, cleared = run(
        ["MORT_QX", "PCMA00 + Long Cohort", 65.0], *end, ["MORT_QX", "PCMA00", 65.0], *end
    )
    assert "PCMA00 + Long Cohort (reconstructed)" in after
    assert cleared is False


def test_a_warning_reaches_the_status_bar_even_from_a_remembered_call_and_changes_no_value():
    warned = ["MORT_QX", "PCMA00 closed next", 65.0]
    end = [["calculate"], ["value", "Application.StatusBar"]]
    first, second, status, calls, _, again, _, cleared = run(
        warned, warned, *end, ["get", "calls"], warned, *end, ["MORT_QX", "PCMA00", 65.0], *end
    )
    assert (first, second, calls) == (0.010874, 0.010874, ["calculate", "take_status"])
    assert status.startswith("xlmort warning: close has no effect")
    assert (again, cleared) == (status, False)


def test_a_filled_down_formula_costs_one_trip_to_python():
    *_, trips = run(*(["MORT_QX", "PCMA00", age] for age in (65.0, 66.0, 67.0)), ["get", "trips"])
    assert trips == 3


def test_no_fit_runs_in_the_function_wizard_and_in_doubt_it_does():
    def fit_with(**state):
        return [["state", {"toolbar_disabled": True, "dialog_owner": 100} | state], FIT]

    in_wizard, calls, quick, *in_doubt = run(
        *fit_with(dialog="Function Arguments"),
        ["get", "calls"],
        ["MORT_QX", TABLE, 60.0],
        *fit_with(dialog=""),
        *fit_with(dialog="Find and Replace"),
        *fit_with(dialog="Function Arguments", dialog_owner=200),
        *fit_with(dialog="Function Arguments", toolbar_disabled=False),
    )
    assert (in_wizard, calls, quick) == (NA, [], 0.1)
    assert [str(each)[:3] for each in in_doubt] == ["CBD"] * 4


def test_a_range_that_is_still_to_be_calculated_is_not_read_as_blanks():
    rate = ["MORT_QX", at("J1:K4"), 60.0]
    early, calls, later = run(
        [
            "run",
            'Range("J1:J3").Formula = "=59+ROW()": Range("K1:K2").Value = 0.5: Range("K3").Formula = "=2/2"',
        ],
        ["state", {"uncalculated": ["K3"]}],
        rate,
        ["get", "calls"],
        ["state", {"uncalculated": []}],
        rate,
    )
    assert (early, calls, later) == (VALUE, [], 0.5)


@pytest.mark.skipif(sys.platform == "win32", reason="slows down a Python in the test's own process")
def test_a_long_call_says_what_is_running_and_no_trip_lasts_long():
    _, handle, statuses = run(
        ["MORT_QX", TABLE, 60.0], ["slow_down", 0.5], ["state", {"statuses": []}], FIT, ["get", "statuses"]
    )
    assert handle.startswith("CBD")
    assert statuses[1] == "xlmort: MORT_FIT has been running for 2 s. Waiting, 0%. Esc stops it."
    assert statuses[-1] is False


@pytest.mark.windows
def test_esc_stops_the_calculation_and_python_but_not_vba():
    # Under Windows this is a real calculation of several minutes, which only ending Python can stop.
    scenarios = 100_000 if sys.platform == "win32" else 10
    *results, stops, status, cancel_key, afterwards = run(
        ["run", 'Range("J1").Formula = "=MORT_FIT(""LC"",""Simulated males"")"'],
        ["state", {"calls": [], "esc_at_call": 1}],
        ["LONGEVITY_VAR", at("J1"), 65.0, 0.04, None, None, 0.9, f"scenarios={scenarios}"],
        ["MORT_QX", TABLE, 60.0],
        ["get", "stops"],
        ["calculate"],
        ["value", "Application.StatusBar"],
        ["value", "CDbl(Application.EnableCancelKey)"],
        ["MORT_QX", TABLE, 60.0],
    )
    assert (results, stops, cancel_key, afterwards) == ([VALUE, VALUE], 1, 1, 0.1)
    assert "stopped with Esc" in status


def test_help_is_registered_for_every_function_and_argument():
    [registered] = run(["get", "help"])
    assert registered == {
        name: [function.summary, "xlmort", [each.kind.help for each in function.parameters]]
        for name, function in functions().items()
    }


def test_the_ribbon_explains_and_lists():
    dialogs, first_entry = results_of(
        SHEET,
        ["run", 'Range("E2").Select'],
        ["press", "explain"],
        ["press", "functions"],
        ["dialogs"],
        ["value", 'Range("B1").Value'],
    )
    assert ["#DIV/0!" in text for text in dialogs] == [True]
    assert first_entry == functions()["ANNUITY_CONTINUOUS"].syntax


@pytest.mark.skipif(sys.platform == "win32", reason="it would start a real browser")
def test_the_ribbon_opens_the_manual_and_speaks_only_of_a_problem():
    assert results_of(
        ["answer", "open_manual", ""],
        ["press", "manual"],
        ["answer", "open_manual", "No browser would start."],
        ["press", "manual"],
        ["dialogs"],
    ) == [["No browser would start."]]


def test_a_cell_cannot_press_a_button():
    [refused] = run(
        ["run", 'On Error Resume Next\nXlmortButtonPressed Range("A1")\nRange("J1").Value = Err.Number'],
        ["value", 'Range("J1").Value'],
    )
    assert refused == 438
