"""Every function in the registry is held to the house conventions, starting from its own example."""

import datetime as dt
import inspect
import math
import re

import numpy as np
import pytest

import xlmort
from xlmort import XlmortError
from xlmort.functions.arguments.common import FRACTIONAL, ROUND, SINCE_SELECTION, VIEW
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import MAX_TEXT, Caller
from xlmort.functions.runtime.kinds import Each, Numbers, RatesOrCurves, Uninspected
from xlmort.functions.runtime.options import Options
from xlmort.functions.runtime.registry import BROADCAST, SINGLE, functions
from xlmort.sources.warning import collecting

from support import cell, cells, codes
from support.examples import example_call

ODD_VALUES = (
    True,
    -1.0,
    0.0,
    1e300,
    math.inf,
    "x",
    "#abcdef012345",
    [[None, "x"], [1.0, True]],
    dt.date(2012, 7, 1),
)
FROM_ELSEWHERE = XlmortError("#DIV/0!", "")
# An option on the left is never offered without those on the right.
COMPANY = {"scenarios": {"seed"}, "sheet": {"where", "decimal"}}


def options_of(function):
    return next(each.kind for each in function.parameters if each.name == "options")


class Example:
    """A function's example, to be called again with some arguments changed."""

    def __init__(self, name):
        self.function = functions()[name]
        names = [each.name for each in self.function.parameters]
        self.given = dict.fromkeys(names) | dict(zip(names, example_call(self.function), strict=False))
        # MORT_WHY's argument is there to be an error.
        self.parameters = [
            each for each in self.function.parameters if not isinstance(each.kind, Uninspected)
        ]
        self.rows = self.call()

    def call(self, **changed):
        with collecting() as self.warnings:
            return evaluate(self.function, list((self.given | changed).values()), Caller())

    def error(self, **changed):
        rows = self.call(**changed)
        assert len(rows) == len(rows[0]) == 1, changed
        assert isinstance(rows[0][0], XlmortError), changed
        return rows[0][0]

    def gives_the_same(self, **changed):
        return codes(self.call(**changed)) == codes(self.rows)

    def with_option(self, name, value):
        """The example's options as a two-column range, with one more unless it has that one."""
        kind = options_of(self.function)
        return [list(pair) for pair in ({name: value} | kind.as_typed(self.given["options"])).items()]

    def single_values(self, *kinds):
        """The arguments of these kinds that the example gives as one cell."""
        return {
            each.name: value
            for each in self.parameters
            if isinstance(each.kind, kinds) and isinstance(value := self.given[each.name], float | str)
        }


def ranges(example):
    function = example.function
    assert function.returns != "number" or function.mode != SINGLE
    for name, value in example.single_values(Numbers, Each).items():
        if function.mode == SINGLE:
            assert example.error(**{name: [[value], [value]]}).reason.startswith(f"{name} holds 2 values")
    if function.mode != BROADCAST or len(example.rows) > 1:
        return
    [[result]] = example.rows
    same = pytest.approx(result, rel=1e-9) if isinstance(result, float) else result
    broadcasting = example.single_values(Numbers, Each)
    for name, value in broadcasting.items():
        assert codes(example.call(**{name: [[value], [FROM_ELSEWHERE], [value]]})) == [
            [same],
            ["#DIV/0!"],
            [same],
        ], name
    for down, across in zip(broadcasting, list(broadcasting)[1:], strict=False):
        grid = example.call(**{down: [[broadcasting[down]]] * 2, across: [[broadcasting[across]] * 3]})
        assert grid == [[same] * 3] * 2, (down, across)


def blanks(example):
    for parameter in example.parameters:
        name = parameter.name
        if parameter.required:
            for blank in (None, "", " "):
                error = example.error(**{name: blank})
                assert error.code == "#VALUE!", (name, blank)
                assert error.reason.startswith(f"{name} is blank: "), (name, blank)
    left_out = [name for name, value in example.given.items() if value is None]
    for blank in ("", " "):
        assert example.gives_the_same(**dict.fromkeys(left_out, blank)), blank


def numbers_as_text(example):
    for name, value in example.single_values(Numbers, Each).items():
        assert isinstance(value, str) or example.gives_the_same(**{name: f" {value!r}"}), name


def errors(example):
    for parameter in example.parameters:
        name = parameter.name
        assert example.error(**{name: FROM_ELSEWHERE}).code == "#DIV/0!", name
        for odd in ODD_VALUES:
            for value in (value for row in example.call(**{name: odd}) for value in row):
                assert not isinstance(value, float) or math.isfinite(value), (name, odd)
                if isinstance(value, XlmortError):
                    assert value.code in ("#VALUE!", "#NUM!", "#N/A"), (name, odd)
                    assert "internal error" not in value.reason, (name, odd)
                    assert ": " in value.reason, f"{name}={odd!r} gives no fix: {value.reason}"
        if isinstance(parameter.kind, Numbers):
            error = example.error(**{name: "x"})
            assert (error.code, error.reason.split()[0]) == ("#VALUE!", name)
            error = example.error(**{name: -1e300})
            assert (error.code, error.reason.split()[0]) == ("#NUM!", name)


def slips(example):
    for parameter in example.parameters:
        name = parameter.name
        if name == "interest":
            assert isinstance(parameter.kind, RatesOrCurves)
            assert "type 5% or 0.05" in example.error(interest=5).reason
        if name in ("date", "start", "end") or "date" in name.split("_"):
            for sum_of_a_date in (31 / 12 / 2027, 12 / 31 / 2027, 2027 / 12 / 31, 31 - 12 - 2027):
                assert "quotation marks" in example.error(**{name: sum_of_a_date}).reason, name
    names = [*example.given, *(each.name for each in example.function.options)]
    for female in (name for name in names if "female" in name and name.endswith("basis")):
        male = female.replace("female", "male")
        swapped = {male if male in names else "basis": "PCFA00", female: "PCMA00"}
        options = [[name, swapped.pop(name)] for name in list(swapped) if name not in example.given]
        example.call(**swapped, options=options or None)
        assert any("swap them" in warning for warning in example.warnings), female


def warnings(example):
    function = example.function
    with collecting() as warned:
        cell(function.example)
    assert not warned
    typed = function.as_typed(list(example.given.values()))
    defaults = {option.name: option.default for option in function.options}
    for option in function.options:
        needed = {companion.partition("=")[0] for companion in option.companions}
        assert needed <= {each.name for each in function.options}, option.name
        value = option.choices[-1] if option.choices else option.default
        is_idle = needed.isdisjoint(typed) and not option.has_effect(defaults)
        if is_idle and value is not None:
            example.call(options=example.with_option(option.name, value))
            assert any(option.name in warning for warning in example.warnings), option.name


def options(example):
    function = example.function
    kinds = [isinstance(each.kind, Options) for each in function.parameters]
    assert kinds == [name == "options" for name in example.given]
    # Positions are fixed once released, so only an argument that was added later may follow the options.
    after = function.parameters[kinds.index(True) + 1 :] if any(kinds) else ()
    assert all(not each.required and isinstance(each.kind, Numbers) for each in after)
    if not function.options:
        return
    names = [each.name for each in function.options]
    assert len({name.replace("_", "") for name in names}) == len(names)
    for name, company in COMPANY.items():
        assert name not in names or company <= set(names), name
    error = example.error(options="no_such_option=1")
    assert error.code == "#VALUE!"
    assert names[0] in error.reason
    assert example.error(options=[[names[0], FROM_ELSEWHERE]]).code == "#DIV/0!"

    kind = options_of(function)
    defaults = kind.read("options", None, Caller())
    house = {each.name: each for each in (VIEW, ROUND, FRACTIONAL, SINCE_SELECTION)}
    for option in function.options:
        assert option.reader is house.get(option.name, option).reader
        assert kind.read("options", f"{option.name}=", Caller()) == defaults
        values = [*option.choices, *([option.default] if isinstance(option.default, float | int) else [])]
        assert not option.choices or option.default in (None, *option.choices)
        for value in values:
            with collecting():
                as_text = kind.read(
                    "options", f"{option.name.upper().replace('_', ' ')} = {value}".upper(), Caller()
                )
                as_range = kind.read("options", [[option.name, value]], Caller())
            assert as_text == as_range == defaults | {option.name: value}, option.name


def working(example):
    if not any(each.name == "show" and "working" in each.choices for each in example.function.options):
        return
    headings, *rows = example.call(options=example.with_option("show", "working"))
    assert "Time" in headings, headings
    amount, probability, discount, value = (
        np.array([row[headings.index(name)] for row in rows])
        for name in ("Amount", "Probability", "Discount", "Value")
    )
    assert value == pytest.approx(amount * probability * discount)
    if len(example.rows) == 1 and example.function.name != "ANNUITY_QUOTE":  # Its rows sum to the price.
        assert value.sum() == pytest.approx(example.rows[0][0])


def names_and_help(example):
    function = example.function
    python = getattr(xlmort, function.name.lower())
    assert list(inspect.signature(python).parameters) == list(example.given)
    names = [*example.given, *(each.name for each in function.options)]
    assert all(re.fullmatch(r"[a-z][a-z\d]*(_[a-z\d]+)*", name) for name in names)
    required = [each.required for each in function.parameters]
    assert required == sorted(required, reverse=True)

    texts = [
        function.summary,
        *(each.kind.help for each in function.parameters),
        *(each.help for each in function.options),
    ]
    assert all(10 < len(text) <= MAX_TEXT and text.endswith(".") for text in texts)
    for parameter in function.parameters:
        if not parameter.required and parameter.name != "options":
            assert "default" in parameter.kind.help.lower(), parameter.name
    shown = {label.partition("=")[0]: text for label, text in cells(f'=MORT_HELP("{function.name}")')}
    assert not any(text.endswith("...") for text in shown.values())
    assert set(example.given) <= set(shown)
    for option in function.options:
        assert option.default is None or "default" in shown[f"Option {option.name}"].lower(), option.name
    assert function.syntax in xlmort.mort_help(function.summary).Function.tolist()


@pytest.mark.parametrize("function", functions().values(), ids=functions())
def test_the_example_gives_what_the_help_says(function):
    assert f"{function.name}(" in function.example
    if isinstance(function.gives, str):
        assert cell(function.example) == function.gives
    else:
        assert abs(cell(function.example) - function.gives) <= function.tolerance
    assert not function.example.startswith(("=ROWS(", "=COLUMNS(", "=SIGN(")), "check a figure, not a shape"
    assert not function.within or function.within <= 0.002 * abs(function.gives)


RULES = (
    ranges,
    blanks,
    numbers_as_text,
    errors,
    slips,
    warnings,
    options,
    working,
    names_and_help,
)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
@pytest.mark.parametrize("name", functions())
def test_every_function_keeps_the_house_rules(name, rule):
    rule(Example(name))
