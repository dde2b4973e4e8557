"""Each function's example, taken apart so that a host can make the call itself."""

from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.formulas.tokens import calls_to, grouped, written

from support import cells


def example_call(function):
    """The values of the arguments that the example gives to the function."""
    return next(_example_calls(function))


def every_example():
    """Names and arguments. Valuations come first, as a process can compare only those that it has made."""
    valuations = [
        ("PENSION_VALUATION", _values_given(call))
        for function in functions().values()
        for call in calls_to("PENSION_VALUATION", grouped(function.example[1:]))
    ]
    return valuations + [(name, example_call(function)) for name, function in functions().items()]


def _example_calls(function):
    return map(_values_given, calls_to(function.name, grouped(function.example[1:])))


def _values_given(call):
    arguments = [written(each) for each in call.arguments]
    values = [cells(text) if text else [[None]] for text in arguments] if arguments != [""] else []
    return [rows[0][0] if len(rows) == len(rows[0]) == 1 else rows for rows in values]
