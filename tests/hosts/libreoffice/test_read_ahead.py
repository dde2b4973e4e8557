"""Reading ahead saves trips and changes nothing. Here a stand-in plays Calc and the shim."""

import json
from collections import deque

import pytest

import xlmort
from xlmort.hosts.libreoffice import server

ROWS = 400
AGES = [55 + row * 7 % 40 + row / 2048 for row in range(ROWS)]
ANNUITY = "=org.xlmort.Functions.annuityDue({};{};{})"


class Calc:
    """Makes calls to ANNUITY_DUE in order, but for those that the server has answered ahead."""

    def __init__(self, columns, calls, reads_ahead=True):
        self.cells = [
            [each.format(row=row, above=row - 1) if isinstance(each, str) else each for each in cells]
            for row, cells in enumerate(zip(*columns, strict=True), 1)
        ]
        self.calls = deque([*each, *[None] * (10 - len(each))] for each in calls)
        self.calculation = {"calculation": 1} if reads_ahead else {}
        self.answer = None
        self.known = {}
        self.results = []
        self.questions = []
        self.trips = 0
        self.guesses = 0
        self.server = server.Server(self, self)
        self.server.serve()

    def readline(self):
        if self.answer:
            return self.answer.pop()
        while self.calls and tuple(self.calls[0]) in self.known:
            self.results.append(self.known[tuple(self.calls.popleft())])
        if not self.calls:
            return b""
        self.trips += 1
        about = {"function": "ANNUITY_DUE", "path": "", "origin": [1899, 12, 30]}
        return json.dumps({"arguments": self.calls[0], **about, **self.calculation})

    def write(self, line):
        reply = json.loads(line)
        if "question" in reply:
            self.questions.append(reply["question"])
            self.answer = [json.dumps({"answer": getattr(self, reply["question"])(*reply["about"])})]
            return
        arguments = self.calls.popleft()
        self.results.append(reply["rows"][0][0])
        for positions, values, result in reply.get("ahead", []):
            changes = dict(zip(positions, values, strict=True))
            self.known[tuple(changes.get(*each) for each in enumerate(arguments))] = result
            self.guesses += 1

    def flush(self):
        pass

    def size(self):
        return len(self.cells) * len(self.cells[0])

    def names(self):
        return []

    def entries(self):
        return {
            "Sheet1": [
                [f"{each:.15g}" if type(each) is float else each for each in row] for row in self.cells
            ]
        }

    def constants(self, sheet, row, column, height, width):
        values = [cells[column - 1 : column - 1 + width] for cells in self.cells[row - 1 : row - 1 + height]]
        has_formula = any(str(each).startswith(("=", "{")) for cells in values for each in cells)
        return None if has_formula or sheet != "Sheet1" else values


def calculated(columns, calls):
    """With reading ahead, once all that a user could see is shown to be the same without it."""
    ahead = Calc(columns, calls)
    plain = Calc(columns, calls, reads_ahead=False)
    assert (plain.trips, plain.guesses) == (len(calls), 0)
    assert ahead.results == plain.results
    assert ahead.server.used == plain.server.used
    assert "values" not in ahead.questions, "it would make Calc calculate formulas"
    return ahead


def down(entry):
    return [entry] * ROWS


def on_pcma00(ages):
    return [["PCMA00", age, 0.04] for age in ages]


def annuities(age):
    return down(ANNUITY.format('"PCMA00"', age, 0.04))


@pytest.mark.parametrize(
    ("columns", "ages"),
    [
        ([AGES, annuities("A{row}")], AGES),
        ([AGES, annuities("$A{row}+ROW()/4096")], [age + row / 4096 for row, age in enumerate(AGES, 1)]),
        ([AGES, annuities("INT(A{row}*8192)/8192")], AGES),
        ([AGES, annuities("IF(A{row}>70;A{row};A{row}+$A$1/55)")], [age + (age <= 70) for age in AGES]),
        ([AGES, down("=A{row}/2"), down("=B{row}+30"), annuities("C{row}")], [age / 2 + 30 for age in AGES]),
    ],
    ids=["a cell", "arithmetic", "a function", "a choice", "working columns"],
)
def test_most_rows_need_no_trip_and_no_guess_is_wasted(columns, ages):
    calc = calculated(columns, on_pcma00(ages))
    assert calc.trips < 80
    assert calc.trips + calc.guesses == ROWS
    assert calc.results[-1] == xlmort.annuity_due("PCMA00", ages[-1], 0.04)


def test_two_columns_calculated_row_by_row_are_both_followed():
    columns = [AGES, annuities("A{row}"), down(ANNUITY.format('"PCFA00"', "A{row}", 0.05))]
    calls = [call for age in AGES for call in (["PCMA00", age, 0.04], ["PCFA00", age, 0.05])]
    assert calculated(columns, calls).trips < 110


def test_errors_blanks_and_warnings_come_as_they_would_one_by_one():
    ages = AGES.copy()
    ages[150] = 300.0
    ages[200] = "old"
    ages[250] = ""
    bases = ["PCMA00", "PCFA00"] * (ROWS // 2)
    bases[100] = bases[350] = "PCMA00 closed next"
    bases[300] = "PCMAOO"
    calls = [[basis, age or 0.0, 0.04] for basis, age in zip(bases, ages, strict=True)]
    calc = calculated([bases, ages, down(ANNUITY.format("A{row}", "B{row}", 0.04))], calls)
    errors = {row: each["error"] for row, each in enumerate(calc.results) if isinstance(each, dict)}
    assert errors == {150: "#NUM!", 200: "#VALUE!", 250: "#VALUE!", 300: "#N/A"}
    assert [text[:19] for text in calc.server.used.warnings] == ["close has no effect"]
    assert calc.trips < ROWS / 2


def test_rows_that_calc_never_asks_for_leave_no_trace():
    bases = ["PCMA00"] * 300 + ["PCMA00 closed next + Medium Cohort"] * (ROWS - 300)
    calc = calculated([bases, AGES, down(ANNUITY.format("A{row}", "B{row}", 0.04))], on_pcma00(AGES[:300]))
    assert (list(calc.server.used.used), calc.server.used.warnings) == (["PCMA00"], [])
    assert calc.guesses > 200


@pytest.mark.parametrize(
    "ages",
    [AGES[::2], AGES[::-1], [age + 1e-12 for age in AGES]],
    ids=["every other row", "upwards", "other values"],
)
def test_nothing_is_calculated_ahead_when_calc_goes_another_way(ages):
    assert calculated([AGES, annuities("A{row}")], on_pcma00(ages)).guesses == 0


@pytest.mark.parametrize(
    "ages",
    [
        [55.0, *down("=B{above}+50")[1:]],
        down("=A{row}"),
        down("{{=ROW()}}"),
        down("=SUM($C$1:C{row})"),
        down("=MIN(ROW();200)"),
        down("=1+*2"),
        down("=$Missing.A{row}"),
    ],
    ids=["a chain of results", "a circle", "an array", "a range", "a total", "no formula", "no sheet"],
)
def test_ages_that_cannot_be_foreseen_are_left_to_calc(ages):
    assert calculated([ages, annuities("A{row}")], on_pcma00(AGES)).guesses == 0


def test_a_large_document_is_not_read_for_a_few_calls(monkeypatch):
    monkeypatch.setattr(Calc, "size", lambda self: 1_000_000)
    assert calculated([AGES, annuities("A{row}")], on_pcma00(AGES)).questions == ["size"]
