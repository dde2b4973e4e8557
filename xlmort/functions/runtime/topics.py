"""Finds functions by the words of their help."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xlmort.functions.runtime.options import Options
from xlmort.functions.runtime.registry import Function

_WORD = re.compile(r"[a-z\d]+")
# So that "guarantees" finds "guaranteed", and "expectancy" finds "expectation".
_ENDING = re.compile(r"(?<=[a-z]{3})(ies|ancy|ancies|y|at(?:ions?|e[ds]?|ing)|ions?|ing|e+[ds]?|(?<!s)s)$")
_IDLE_WORDS = frozenset({"a", "an", "the", "of", "for", "to", "and", "in", "on", "by", "with"})


class Mention(NamedTuple):
    function: Function
    where: str
    rank: int
    is_whole: bool  # whether that one part of the help has every word


class _Part(NamedTuple):
    rank: int  # the most prominent is 0
    label: str  # as in MORT_HELP
    text: str


def functions_about(topic: str, functions: Iterable[Function]) -> list[Mention]:
    """Those whose help has every word. The more prominent the words are in it, the sooner it comes."""
    wanted = _stems(topic)
    found = []
    for function in functions if wanted else ():
        parts = list(_parts_of_the_help(function))
        if wanted <= _stems(" ".join(part.text for part in parts)):
            best = min(parts, key=lambda part: (len(wanted - _stems(part.text)), part.rank))
            found.append(Mention(function, best.label, best.rank, is_whole=wanted <= _stems(best.text)))
    # Words that stand together in some function's help count for more than any that are scattered.
    return sorted([each for each in found if each.is_whole] or found, key=lambda each: each.rank)


def _parts_of_the_help(function: Function) -> Iterator[_Part]:
    yield _Part(0, "Name", function.name)
    yield _Part(1, "Gives", function.summary)
    for parameter in function.parameters:
        if not isinstance(parameter.kind, Options):
            yield _Part(2, parameter.name, parameter.name)
            yield _Part(5, parameter.name, parameter.kind.help)
    for option in function.options:
        yield _Part(3, f"Option {option.name}", " ".join([option.name, *option.choices]))
        yield _Part(6, f"Option {option.name}", option.help)
    yield _Part(4, "Note", " ".join(function.details))


def _stems(text: str) -> set[str]:
    return {_ENDING.sub("", word) for word in _WORD.findall(text.lower()) if word not in _IDLE_WORDS}
