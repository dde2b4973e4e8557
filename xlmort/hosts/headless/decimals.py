"""Excel compares numbers, and writes them as text, to 15 digits. The engine uses all 17."""

from collections.abc import Iterator
from typing import Any

from xlmort.hosts.headless.tokens import Node

TO_15_DIGITS = "XLMORT.DIGITS"

_NUDGES = {"FLOOR": "+({})", "FLOOR.MATH": "+ABS({})", "CEILING": "-({})", "CEILING.MATH": "-ABS({})"}


def to_15_digits(value: Any) -> Any:
    if isinstance(value, list):
        return [to_15_digits(each) for each in value]
    return float(f"{value:.15g}") if type(value) is float else value


def operands(nodes: list[Node]) -> Iterator[tuple[list[Node], str]]:
    """Splits at comparisons and at &, which bind least tightly. Each operand comes with the sign after it."""
    operand: list[Node] = []
    for node in nodes:
        if node in ("=", "<", ">", "&"):
            yield operand, str(node)
            operand = []
        else:
            operand.append(node)
    yield operand, ""


def nudged(name: str | None, arguments: list[str]) -> list[str]:
    """So that FLOOR(65.3, 0.1) is 65.3, though 65.3 / 0.1 is a shade under 653."""
    if name not in _NUDGES or len(arguments) != 2 or not all(each.strip() for each in arguments):
        return arguments
    return [f"({arguments[0]}){_NUDGES[name].format(arguments[1])}*1E-11", arguments[1]]
