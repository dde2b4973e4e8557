"""The one registry. Every host, the Python API, the help and the reference derive from it."""

import importlib
import inspect
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from xlmort.core.arrays import FloatArray, read_only
from xlmort.functions.runtime.cells import Caller, Value
from xlmort.functions.runtime.kinds import REQUIRED, Kind, Numbers
from xlmort.functions.runtime.options import Option, Options

_Implementation = TypeVar("_Implementation", bound=Callable[..., Any])

FAMILIES = "xlmort.functions.families"
_DECLARATION = re.compile(r"\n@worksheet_function\(.*?\ndef (\w+)", re.DOTALL)

# How a function treats a range where it expects one value.
BROADCAST = "broadcast"  # a result for each element
TOGETHER = "together"  # one result for all the elements, which one bad element fails
SINGLE = "single"  # refused: the result is itself a table, or costs too much

EXACTLY = 1e-9

# Code that was saved after this may not be the code that is running.
LOADED_AT = time.time_ns()


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind

    @property
    def required(self) -> bool:
        return self.kind.default is REQUIRED

    def read_single(self, value: Value, caller: Caller) -> Any:
        """What the function receives, in a call with no range to broadcast."""
        if value is None and self._default_numbers is not None:
            return self._default_numbers
        value = self.kind.read(self.name, value, caller)
        return self.kind.alone(value) if isinstance(self.kind, Numbers) else value

    @cached_property
    def _default_numbers(self) -> FloatArray | None:
        """Made once, as most cells leave out most arguments."""
        default = (
            self.kind.alone(self.kind.default)
            if isinstance(self.kind, Numbers) and not self.required
            else None
        )
        return read_only(default) if isinstance(default, np.ndarray) else None


@dataclass(frozen=True)
class Function:
    name: str
    implementation: Callable[..., Any]
    parameters: tuple[Parameter, ...]
    mode: str
    returns: str  # "number", "text", "handle", "table" or "any"
    example: str
    # What the example gives: a published figure, or one from an independent calculation.
    gives: float | str | bool
    # How far from that the true value may be, where the figure is rounded or the example is simulated.
    within: float
    # Too slow to run at every keystroke in Excel's function wizard.
    slow: bool

    @property
    def tolerance(self) -> float:
        """An example that states no allowance is exact, but for the rounding of arithmetic."""
        return self.within or EXACTLY

    @property
    def may_return_a_handle(self) -> bool:
        return self.returns in ("handle", "any")

    @property
    def summary(self) -> str:
        return self._paragraphs[0]

    @property
    def details(self) -> list[str]:
        return self._paragraphs[1:]

    @property
    def family(self) -> str:
        return self.implementation.__module__.rpartition(".")[2]

    @property
    def syntax(self) -> str:
        names = (each.name if each.required else f"[{each.name}]" for each in self.parameters)
        return f"{self.name}({', '.join(names)})"

    @property
    def options(self) -> list[Option]:
        return [
            option
            for each in self.parameters
            if isinstance(each.kind, Options)
            for option in each.kind.options
        ]

    def simulates(self, arguments: Sequence[object]) -> bool:
        """Whether this call is a long run, whose result is worth keeping.

        It is if it has a number of scenarios, given or by default, or is a slow function that may have one.
        """
        if self._scenarios is None:
            return False
        place, by_default = self._scenarios
        options = arguments[place] if place < len(arguments) else None
        return by_default or (options is not None and "scenarios" in str(options).lower())

    @cached_property
    def _scenarios(self) -> tuple[int, bool] | None:
        """The place of the options, if scenarios is among them, and whether it simulates without that."""
        for place, parameter in enumerate(self.parameters):
            for option in parameter.kind.options if isinstance(parameter.kind, Options) else ():
                if option.name == "scenarios":
                    return place, self.slow or option.default is not None
        return None

    @cached_property
    def has_a_basis_for_each_sex(self) -> bool:
        return "female_basis" in (
            *(each.name for each in self.parameters),
            *(each.name for each in self.options),
        )

    def as_typed(self, values: Sequence[Value]) -> dict[str, Value]:
        """Each argument and option by its name, unread."""
        given: dict[str, Value] = {}
        for each, value in zip(self.parameters, values, strict=True):
            given |= each.kind.as_typed(value) if isinstance(each.kind, Options) else {each.name: value}
        return given

    @property
    def _paragraphs(self) -> list[str]:
        return [
            " ".join(paragraph.split())
            for paragraph in (inspect.getdoc(self.implementation) or "").split("\n\n")
        ]


_declared: dict[str, Function] = {}


def worksheet_function(
    example: str,
    gives: float | str | bool,
    returns: str = "number",
    mode: str = BROADCAST,
    slow: bool = False,
    within: float = 0.0,
) -> Callable[[_Implementation], _Implementation]:
    """Declares a function. Each parameter's annotation is `Annotated[what it receives, its Kind]`."""

    def declare(implementation: _Implementation) -> _Implementation:
        parameters = tuple(
            Parameter(name, annotation.__metadata__[0])
            for name, annotation in implementation.__annotations__.items()
            if name != "return"
        )
        name = implementation.__name__.upper()
        _declared[name] = Function(
            name, implementation, parameters, mode, returns, example, gives, within, slow
        )
        return implementation

    return declare


class _Registry(Mapping[str, Function]):
    """Loads a family only when one of its functions is wanted, as loading them all outlasts most calls.

    The names are read from the families' text, so the registry never lists one.
    """

    def __init__(self) -> None:
        folder = Path(importlib.import_module(FAMILIES).__path__[0])
        modules = {
            name.upper(): ".".join([FAMILIES, *path.relative_to(folder).with_suffix("").parts])
            for path in folder.rglob("*.py")
            for name in _DECLARATION.findall(path.read_text(encoding="utf-8"))
        }
        self._modules = dict(sorted(modules.items()))

    def __getitem__(self, name: str) -> Function:
        if name not in _declared:
            importlib.import_module(self._modules[name])
        return _declared[name]

    def __contains__(self, name: object) -> bool:
        return name in self._modules

    def __iter__(self) -> Iterator[str]:
        return iter(self._modules)

    def __len__(self) -> int:
        return len(self._modules)


@cache
def functions() -> Mapping[str, Function]:
    """Every function by name, in alphabetical order."""
    return _Registry()
