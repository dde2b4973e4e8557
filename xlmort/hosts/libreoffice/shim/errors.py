"""Errors, to and from Calc."""

from __future__ import annotations

import struct
from typing import Any

# Calc has no error of this number, so a cell that shows Err:599 can only come from a stopped calculation.
STOPPED = 599
# Calc's numbers for its errors. It takes one as the payload of a NaN.
_ERRORS = {
    "#NULL!": 521,
    "#DIV/0!": 532,
    "#VALUE!": 519,
    "#REF!": 524,
    "#NAME?": 525,
    "#NUM!": 503,
    "#N/A": 0x7FFF,
    "stopped": STOPPED,
}


def error_value(code: str) -> float:
    return struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_0000 | _ERRORS.get(code, 519)))[0]


def plain(value: Any) -> Any:
    """An argument as JSON can carry it. An error inside a nested call's result arrives as a NaN."""
    if isinstance(value, tuple):
        return [plain(each) for each in value]
    if value != value:
        number = struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF
        return {"error": next((code for code in _ERRORS if _ERRORS[code] == number), "#VALUE!")}
    return value
