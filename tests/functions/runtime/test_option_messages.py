"""A refused option is named in its message."""

import pytest

import xlmort
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.registry import functions

from support import refused, simulated_experience
from support.examples import example_call

WITH_OPTIONS = {name: each for name, each in functions().items() if each.options}


@pytest.mark.parametrize("function", WITH_OPTIONS.values(), ids=WITH_OPTIONS)
@pytest.mark.filterwarnings("ignore:option member has no effect")
def test_every_option_is_named_when_it_cannot_be_read(function):
    kind = next(each.kind for each in function.parameters if each.name == "options")
    for option in function.options:
        try:
            kind.read("options", f"{option.name}=abc", Caller())
        except xlmort.XlmortError as error:
            assert error.reason.startswith(f"option {option.name}"), error.reason
        else:
            # Free text is checked, if at all, once the function uses it.
            arguments = [*example_call(function), *[None] * 20][: len(function.parameters) - 1]
            options = "; ".join([f"{option.name}=abc", *option.companions[:1]])
            result = evaluate(function, [*arguments, options], Caller())[0][0]
            assert option.name == "name" or option.name in result.reason


def test_a_span_shows_an_example_of_its_own_kind():
    for option, example in (("ages", "55-89"), ("years", "1961-2011")):
        with refused("#VALUE!", f"option {option} is", example):
            xlmort.mort_ae("PCMA00", "Simulated males", f"{option}=abc")


def test_a_plus_sign_takes_in_all_older_ages():
    data = xlmort.mort_data(*simulated_experience())
    assert xlmort.mort_ae("PCMA00", data, "ages=60-80+").equals(xlmort.mort_ae("PCMA00", data, "ages=60-90"))
