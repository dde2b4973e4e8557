"""The Library's naming convention, as a grammar.

projection = period, {"until", year, "then", period}
period     = blend, {percentage "minimum"}
blend      = term, {term}                       two or more terms need weights that add up to 100%
term       = [percentage], atom
atom       = name | #handle | percentage "p.a." | "(" projection ")" | "Average(" atom, {atom} ")"
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xlmort.core.errors import XlmortError, out_of_range, quoted, unknown, wrong_kind
from xlmort.core.library.series_92 import level_projection
from xlmort.core.mortality.projection import Projection, blend, switched, with_minimum
from xlmort.core.names import IGNORED, NUMBER, as_percent, from_percent, respelled, squeeze

MAX_LENGTH = 2000
MAX_DEPTH = 20
_LARGEST_RATE = 0.25
_LARGEST_WEIGHT = 10.0

# Appendix D's abbreviations, as in Average(MC_LC). Elsewhere LC would be Lee-Carter.
_ABBREVIATIONS = {"sc": "Short Cohort", "mc": "Medium Cohort", "lc": "Long Cohort"}
_PER_YEAR = r"(p\.?a\.?|perannum|ayear)"
_MINIMUM = rf"{_PER_YEAR}?(minimum|min|underpin|floor)"
_UNTIL = r",?until\d{4},?then"
_JOINER = r"\+|,|with|and"


@dataclass(frozen=True)
class Named:
    name: str  # a known name in its usual spelling, or "#" and a handle's key


@dataclass(frozen=True)
class Level:
    rate: float


@dataclass(frozen=True)
class Blend:
    parts: tuple[tuple[float, "Node"], ...]


@dataclass(frozen=True)
class Minimum:
    projection: "Node"
    rate: float


@dataclass(frozen=True)
class Until:
    first: "Node"
    year: int
    then: "Node"


Node = Named | Level | Blend | Minimum | Until


class _Term(NamedTuple):
    weight: float | None  # None if no percentage was written
    node: Node


def parse(text: str, names: Mapping[str, str]) -> Node:
    """`names` maps each accepted spelling, squeezed, to the usual one."""
    if len(text) > MAX_LENGTH:
        raise wrong_kind(f"the projection's name is over {MAX_LENGTH} characters long: shorten it")
    parser = _Parser(text, names)
    node = parser.projection(0)
    if not parser.at_end:
        raise parser.error_here()
    return node


def describe(node: Node, label: Callable[[str], str] = str) -> str:
    """The name in Appendix A's spelling. `label` gives the text for each name or handle within it."""
    if isinstance(node, Named):
        return label(node.name)
    if isinstance(node, Level):
        return f"{as_percent(node.rate)} p.a."

    def bracketed(part: Node) -> str:
        text = describe(part, label)
        return text if isinstance(part, Named | Until) else f"({text})"

    if isinstance(node, Until):
        # Always in brackets, so that text joined to a handle applies to the whole of it.
        return f"({describe(node.first, label)} until {node.year} then {describe(node.then, label)})"
    if isinstance(node, Minimum):
        return f"{bracketed(node.projection)}_{as_percent(node.rate)} minimum"
    return "_".join(f"{as_percent(weight)} {bracketed(part)}" for weight, part in node.parts)


def names_in(node: Node) -> list[str]:
    if isinstance(node, Named):
        return [node.name]
    if isinstance(node, Minimum):
        return names_in(node.projection)
    if isinstance(node, Until):
        return names_in(node.first) + names_in(node.then)
    if isinstance(node, Blend):
        return [name for _, part in node.parts for name in names_in(part)]
    return []


def build(node: Node, find: Callable[[str], Projection]) -> Projection:
    if isinstance(node, Named):
        return find(node.name)
    if isinstance(node, Level):
        return level_projection(node.rate)
    if isinstance(node, Minimum):
        return with_minimum(build(node.projection, find), node.rate)
    if isinstance(node, Until):
        return switched(build(node.first, find), node.year, build(node.then, find))
    return blend([(weight, build(part, find)) for weight, part in node.parts])


class _Parser:
    """Reads the squeezed text, but remembers where the separators were: no number may span one."""

    def __init__(self, text: str, names: Mapping[str, str]) -> None:
        self.original = text
        self.names = names
        self.text = ""
        self.gaps: set[int] = set()
        for word in IGNORED.split(text):
            self.text += squeeze(word)
            self.gaps.add(len(self.text))
        self.position = 0

    @property
    def at_end(self) -> bool:
        return self.position == len(self.text)

    def projection(self, depth: int) -> Node:
        node = self._period(depth)
        last_year = 0
        while switch := self._take(_UNTIL):
            year = int(re.sub(r"\D", "", switch))
            if year <= last_year:
                raise wrong_kind(
                    f"projection {quoted(self.original)} switches in {year} after {last_year}: put the "
                    "years in order"
                )
            depth = self._deeper(depth)
            node = Until(node, year, self._period(depth))
            last_year = year
        return node

    def _period(self, depth: int) -> Node:
        terms = [self._term(depth)]
        while not (self.at_end or self._is_at(rf"\)|{_UNTIL}") or self._is_at_minimum()):
            self._take(_JOINER)
            terms.append(self._term(depth))
        node = self._blend(terms)
        while self._is_at_minimum():
            depth = self._deeper(depth)
            self._take(_JOINER)
            node = Minimum(node, self._yearly_rate())
            self._take(_MINIMUM)
        return node

    def error_here(self) -> XlmortError:
        rest = self.text[self.position :]
        if rest.startswith("until"):
            return wrong_kind(
                f"projection {quoted(self.original)} has an incomplete switch: write it like "
                '"Medium Cohort until 2010 then 1.5% p.a."'
            )
        name, *_ = re.split(rf"{NUMBER}%|[()]|until", rest)
        example = 'write it like "Medium Cohort_1% minimum" or "1.5% p.a.", or see LIBRARY_LIST()'
        if not name:
            return wrong_kind(f"projection {quoted(self.original)} is incomplete or out of order: {example}")
        match = respelled(name, set(self.names.values()))
        fix = f'did you mean "{match}"?' if match else example
        return unknown(f"projection {quoted(self.original)} holds an unknown name, {quoted(name, 20)}: {fix}")

    def _term(self, depth: int) -> _Term:
        weight = None
        if self._is_at(f"{NUMBER}%") and not self._is_at(f"{NUMBER}%({_PER_YEAR}|{_MINIMUM})"):
            weight = self._percentage()
            if not 0 <= weight <= _LARGEST_WEIGHT:
                raise out_of_range(
                    f"a projection is taken at {as_percent(weight)}: use 0% to {as_percent(_LARGEST_WEIGHT)}"
                )
            self._take("of")
        return _Term(weight, self._atom(depth))

    def _atom(self, depth: int) -> Node:
        if self._is_at(f"{NUMBER}%{_PER_YEAR}") and not self._is_at_minimum():
            level = Level(self._yearly_rate())
            self._take(f"{_PER_YEAR}(improvements?)?")
            return level
        if self._take(r"\("):
            node = self.projection(self._deeper(depth))
            if not self._take(r"\)"):
                raise self.error_here()
            return node
        if self._take(r"average\("):
            return self._average(self._deeper(depth))
        if handle := self._take("#[0-9a-f]{12}"):
            return Named(handle)
        if name := self._name_here():
            self.position += len(name)
            return Named(self.names[name])
        raise self.error_here()

    def _name_here(self) -> str:
        """The longest that does not end inside a number: "Own 1_5% minimum" is not about "Own 15"."""

        def fits(name: str) -> bool:
            end = self.position + len(name)
            splits_a_number = re.fullmatch(r"\d[\d.%]", self.text[end - 1 : end + 1]) and end not in self.gaps
            return self.text.startswith(name, self.position) and not splits_a_number

        return max(filter(fits, self.names), key=len, default="")

    def _average(self, depth: int) -> Node:
        parts: list[Node] = []
        while not parts or not self._take(r"\)"):
            self._take(_JOINER)
            short = None if self._name_here() else self._take("|".join(_ABBREVIATIONS))
            parts.append(Named(_ABBREVIATIONS[short]) if short else self._atom(depth))
        return self._blend([_Term(1 / len(parts), part) for part in parts])

    def _blend(self, terms: list[_Term]) -> Node:
        first, *others = terms
        if not others and first.weight in (None, 1.0):
            return first.node
        if first.weight is None and any(
            weight is None and isinstance(node, Level) for weight, node in others
        ):
            raise wrong_kind(
                f"projection {quoted(self.original)} adds one projection to another: for the CMI Model's "
                'constant addition leave out "p.a.", as in "CMI_2011 [1%]+0.5%", or for a floor write '
                '"_1% minimum"'
            )
        parts = tuple((weight, node) for weight, node in terms if weight is not None)
        total = sum(weight for weight, _ in parts)
        if others and (len(parts) < len(terms) or abs(total - 1) > 1e-9):
            raise wrong_kind(
                f"projection {quoted(self.original)} blends parts whose weights do not add up to 100%: "
                'write it like "50% Medium Cohort_50% Long Cohort"'
            )
        return Blend(parts)

    def _deeper(self, depth: int) -> int:
        if depth >= MAX_DEPTH:
            raise wrong_kind(f"the projection's name nests more than {MAX_DEPTH} adjustments: simplify it")
        return depth + 1

    def _yearly_rate(self) -> float:
        rate = self._percentage()
        if abs(rate) > _LARGEST_RATE:
            raise out_of_range(
                f"an improvement of {as_percent(rate)} a year is beyond {as_percent(_LARGEST_RATE)}: "
                'write it like "1.5% p.a."'
            )
        return rate

    def _percentage(self) -> float:
        start = self.position
        digits = (self._take(f"{NUMBER}%") or "").removesuffix("%")
        # A gap may follow the sign, or come before the percent sign.
        first_digit = start + 1 if digits.startswith(("+", "-")) else start
        if any(first_digit < gap < start + len(digits) for gap in self.gaps):
            raise wrong_kind(f"projection {quoted(self.original)} has a gap inside a number: close it up")
        return from_percent(digits)

    def _is_at_minimum(self) -> bool:
        return self._is_at(f"({_JOINER})?{NUMBER}%{_MINIMUM}")

    def _is_at(self, pattern: str) -> bool:
        return re.compile(pattern).match(self.text, self.position) is not None

    def _take(self, pattern: str) -> str | None:
        match = re.compile(pattern).match(self.text, self.position)
        if match:
            self.position = match.end()
        return match.group() if match else None
