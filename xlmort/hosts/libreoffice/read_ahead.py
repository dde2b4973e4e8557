"""Answers the next rows of a filled-down formula before Calc asks, as a trip can cost more than the sum.

Each answer is calculated as the call itself would be, and the shim keeps it under its exact arguments. So a
wrong guess at them wastes time, and cannot change a result.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import Numbers
from xlmort.functions.runtime.registry import BROADCAST, Function
from xlmort.hosts.libreoffice.document import Document
from xlmort.hosts.libreoffice.filled_down import FilledDown

# The document is read only once the trips have cost about as much as reading it will.
_FEWEST_TRIPS = 50
_CELLS_READ_IN_A_TRIPS_TIME = 300
_MOST_SECONDS_AHEAD = 0.1

_Positions = tuple[int, ...]
_Values = tuple[Value, ...]
# For the arguments that vary down a column: each row's values, and those of the next row that differs.
_NextRows = dict[_Positions, dict[_Values, _Values]]
# Gives the result for some arguments, or None if Calc must ask for it.
_Calculate = Callable[[list[Any]], float | None]


class Answer(NamedTuple):
    """The result of a call that differs from the present one in these arguments."""

    positions: _Positions
    values: _Values
    result: float


@dataclass
class _Streak:
    """How many rows Calc has taken in order, and which it should ask for next."""

    rows: int = 0
    expected: _Values | None = None


class ReadAhead:
    """Lasts for one calculation of one document."""

    def __init__(self, document: Document, caller: Caller) -> None:
        self._document = document
        self._caller = caller
        self._trips = 0
        self._trips_before_reading = _FEWEST_TRIPS
        self._filled_down: FilledDown | None = None
        self._next_rows: dict[str, _NextRows] = {}
        self._streaks: dict[tuple[str, _Positions, str], _Streak] = defaultdict(_Streak)
        self._seen: set[tuple[str, int, Value]] = set()

    def after(self, function: Function, arguments: list[Any], calculate: _Calculate) -> list[Answer]:
        if function.slow or function.mode != BROADCAST or not self._is_worth_reading():
            return []
        answers: list[Answer] = []
        for positions, next_rows in self._next_rows_of(function).items():
            values = tuple(arguments[position] for position in positions)
            if any(isinstance(value, list | dict) for value in values) or values not in next_rows:
                continue
            self._seen.update((function.name, position, arguments[position]) for position in positions)
            others = [value for position, value in enumerate(arguments) if position not in positions]
            streak = self._streaks[function.name, positions, repr(others)]
            streak.rows = streak.rows + 1 if values == streak.expected else 1
            streak.expected = next_rows[values]
            answers += self._follow(streak, function, arguments, positions, calculate)
        return answers

    def _follow(
        self, streak: _Streak, function: Function, arguments: list[Any], positions: _Positions,
        calculate: _Calculate,
    ) -> Iterator[Answer]:  # fmt: skip
        """Goes half as far again as Calc has come, which limits the waste if it stops or skips rows."""
        deadline = time.monotonic() + _MOST_SECONDS_AHEAD
        next_rows = self._next_rows[function.name][positions]
        for _ in range(streak.rows // 2):
            if streak.expected is None or time.monotonic() > deadline:
                return
            changes = dict(zip(positions, streak.expected, strict=True))
            guess = [changes.get(position, value) for position, value in enumerate(arguments)]
            result = calculate(guess) if self._opens_nothing_new(function, changes) else None
            if result is None:
                streak.rows = 0
                return
            yield Answer(positions, streak.expected, result)
            streak.rows += 1
            streak.expected = next_rows.get(streak.expected)

    def _opens_nothing_new(self, function: Function, changes: dict[int, Value]) -> bool:
        """A guess must not open a basis or a file that no cell has used, as it would be reported."""
        return all(
            (type(value) is float and isinstance(function.parameters[position].kind, Numbers))
            or (function.name, position, value) in self._seen
            for position, value in changes.items()
        )

    def _is_worth_reading(self) -> bool:
        self._trips += 1
        if self._trips == _FEWEST_TRIPS:
            self._trips_before_reading += (self._document.ask("size") or 0) // _CELLS_READ_IN_A_TRIPS_TIME
        return self._trips >= self._trips_before_reading

    def _next_rows_of(self, function: Function) -> _NextRows:
        if function.name not in self._next_rows:
            self._filled_down = self._filled_down or FilledDown(self._document, self._caller)
            found: _NextRows = defaultdict(dict)
            for columns in self._filled_down.calls(function):
                # The shim remembers a call that it has made, so Calc asks only for the rows that differ.
                rows = dict.fromkeys(row for row in zip(*columns.values(), strict=True) if None not in row)
                found[tuple(columns)].update(pairwise(rows))
            self._next_rows[function.name] = found
        return self._next_rows[function.name]
