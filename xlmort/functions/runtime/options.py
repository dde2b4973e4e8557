"""The `options` argument: text such as "view=period; round=6", or a two-column range."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

from xlmort.core.errors import XlmortError, listed, quoted, wrong_kind
from xlmort.core.names import nearest, squeeze
from xlmort.functions.runtime.cells import MAX_TEXT, Caller, Value, as_rows, as_value
from xlmort.functions.runtime.kinds import Kind, Numbers, passed_on, text
from xlmort.sources.warning import warn

Settings = dict[str, Any]
_Choices = TypeVar("_Choices")

# A comma separates options only where another name follows it, so that a sheet's name may hold one.
_SEPARATOR = re.compile(r"[;\n]|,(?=\s*\w+\s*=)")
# Some functions pick a table's rows with these options, so users try them on any table.
_AS_A_CONDITION = {"year": "year:2020", "sex": "sex:F"}


@dataclass(frozen=True)
class Option:
    name: str
    help: str
    reader: Callable[[str, Value, Caller], Any] = text
    default: Any = None
    choices: Sequence[str] = ()
    # It has an effect only beside one of these, each an option's name or "name=value".
    companions: Sequence[str] = ()
    # Another function's name for the same thing.
    also_called: str | None = None

    @property
    def help_with_default(self) -> str:
        if self.default is None or "default" in self.help.lower():
            return self.help
        return f"{self.help} Default: {self.default}."

    def only_with(self, *companions: str) -> "Option":
        return replace(self, companions=companions)

    def has_effect(self, settings: Settings) -> bool:
        def holds(companion: str) -> bool:
            name, _, value = companion.partition("=")
            return settings[name] == value if value else settings[name] is not None

        return not self.companions or any(map(holds, self.companions))


def choice(
    name: str,
    help: str,
    choices: Sequence[str],
    default: str | None = None,
    synonyms: Mapping[str, str] | None = None,
) -> Option:
    """`synonyms` gives the choice that each of the trade's other words stands for."""
    words = {each: each for each in choices} | dict(synonyms or {})
    by_key = {squeeze(word).replace("-", ""): meaning for word, meaning in words.items()}

    def read(label: str, value: Value, caller: Caller) -> str:
        key = squeeze(text(label, value, caller)).replace("-", "")
        if key not in by_key:
            raise wrong_kind(f"{label} is {quoted(value)}: use one of {listed(choices)}")
        return by_key[key]

    return Option(name, help, read, default, choices)


def number(
    name: str, help: str, low: float = -math.inf, high: float = math.inf, default: float | None = None
) -> Option:
    kind = Numbers(help, lambda value: low <= value <= high, f"give a number from {low:g} to {high:g}")
    return Option(name, help, kind.convert, default)


def whole_number(name: str, help: str, low: int, high: int, default: int | None = None) -> Option:
    kind = Numbers(
        help,
        lambda value: low <= value <= high and value % 1 == 0,
        f"give a whole number from {low} to {high:,}",
    )
    return Option(name, help, lambda label, value, caller: int(kind.convert(label, value, caller)), default)


@dataclass(frozen=True)
class Options(Kind):
    """Reaches the function as a dictionary that holds every option, given or not."""

    options: Sequence[Option]
    default: Any = field(default=None, kw_only=True)
    hint: str = field(default="_Options", kw_only=True)

    @cached_property
    def _defaults(self) -> Settings:
        return {option.name: option.default for option in self.options}

    def as_typed(self, value: Value) -> dict[str, Value]:
        """Unread, by name. Any fault is left for `read` to report."""
        names = {squeeze(name): name for name in self._defaults}
        try:
            return {
                names[key]: cell
                for label, cell in _pairs("options", value)
                if (key := squeeze(label)) in names
            }
        except XlmortError:
            return {}

    def read(self, name: str, value: Value, caller: Caller) -> Settings:
        settings = self._defaults.copy()
        if value is None or (isinstance(value, dict | list) and not value):
            return settings
        by_key = {
            squeeze(key): option
            for option in self.options
            for key in (option.name, option.also_called)
            if key
        }
        given: set[str] = set()
        filled: list[Option] = []
        for label, setting in _pairs(name, value):
            option = by_key.get(squeeze(label))
            if option is None:
                raise _not_known(label, settings)
            if option.name in given:
                raise wrong_kind(f"option {option.name} is given twice: give it once")
            given.add(option.name)
            if setting is not None:
                settings[option.name] = _read_option(option, setting, caller)
                filled.append(option)
        for option in filled:
            if not option.has_effect(settings):
                companions = " or ".join(option.companions)
                warn(
                    f"option {option.name} has no effect without {companions}: give that too, or leave it out"
                )
        return settings


def _not_known(label: str, known: Settings) -> XlmortError:
    problem = f"option {quoted(label, 30)} is not known here"
    if "where" in known and (example := _AS_A_CONDITION.get(squeeze(label))):
        return wrong_kind(f'{problem}: to read only some rows, use where, as in "where={example}"')
    match = nearest(label, known)
    guess = f" (did you mean {match}?)" if match else ""
    return wrong_kind(f"{problem}{guess}: use {listed(known, 30)}")


def _read_option(option: Option, setting: Value, caller: Caller) -> Any:
    """A reader that looks up a name knows nothing of the option, so its refusal is made to name it."""
    label = f"option {option.name}"
    try:
        return option.reader(label, setting, caller)
    except XlmortError as error:
        if label in error.reason:
            raise
        raise XlmortError(error.code, f"{label}: {error.reason}") from None


def accepting(*options: Option) -> Options:
    names = ", ".join(option.name for option in options)
    help = f'Text such as "name=value; name=value", or a two-column range. Names: {names}.'
    return Options(
        help if len(help) <= MAX_TEXT else help.partition(" Names")[0] + " See MORT_HELP for the names.",
        options,
    )


def choices_in(options: Settings, kind: type[_Choices], **others: Any) -> _Choices:
    """A dataclass whose fields are named as the options are. One that is not given keeps its default."""
    names = (each.name for each in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: options[name] for name in names if options.get(name) is not None} | others)


def _pairs(name: str, value: Value) -> Iterator[tuple[str, Value]]:
    for row in [[value]] if isinstance(value, str) else as_rows(value):
        for cell in row:
            if isinstance(cell, XlmortError):
                raise passed_on(name, cell)
        if len(row) == 2 and isinstance(row[0], str) and "=" not in row[0]:
            yield row[0], row[1]
            continue
        for cell in row:
            for item in _SEPARATOR.split("" if cell is None else str(cell)):
                label, equals, setting = item.partition("=")
                if equals:
                    yield label.strip(), as_value(setting.strip().strip('"'))
                elif item.strip():
                    raise wrong_kind(
                        f'{name} holds {quoted(item)}: write options like "view=period; round=6", and '
                        "check that no argument before them is missing"
                    )
