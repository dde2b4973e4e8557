"""Errors on their way to the add-in's VBA, which makes them real error values.

A marker is an int, so it reaches VBA as a Long. Results are otherwise floats, booleans or text, so nothing
that a user types can imitate one. Its last two digits give Excel's error, and the rest name its reason.
"""

from itertools import count

_FIRST = 1_000_000_000
_MOST_REASONS = 10_000_000
_REASONS_KEPT = 100_000

_serials = count()
_serial_of: dict[str, int] = {}
_reason_of: dict[int, str] = {}


def marker_for(number: int, reason: str) -> int:
    if reason not in _serial_of:
        if len(_serial_of) >= _REASONS_KEPT:
            del _serial_of[_reason_of.pop(next(iter(_reason_of)))]
        _serial_of[reason] = next(_serials) % _MOST_REASONS
        _reason_of[_serial_of[reason]] = reason
    return -(_FIRST + _serial_of[reason] * 100 + number - 2000)


def is_marker(value: int) -> bool:
    return _FIRST <= -value < _FIRST + _MOST_REASONS * 100


def number_of(marker: int) -> int:
    return 2000 + -marker % 100


def reason_of(marker: int) -> str:
    return _reason_of.get((-marker - _FIRST) // 100, "")
