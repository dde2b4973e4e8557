"""The function reference and the Python type stub, written from the registry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from xlmort.functions.runtime.python_api import documentation, shown_default
from xlmort.functions.runtime.registry import BROADCAST, Function, functions


@dataclass(frozen=True)
class Page:
    """A page of the reference. Its families are modules of xlmort/functions/families."""

    file: str
    title: str
    families: tuple[str, ...]
    # Links to the topics that explain these functions.
    topics: str


PAGES = (
    Page(
        "tables.md",
        "Table and basis functions",
        ("tables", "building"),
        "[Tables and data](../tables.md) and [Bases](../bases.md)",
    ),
    Page(
        "rates.md",
        "Rate and survival functions",
        ("rates", "life_tables"),
        "the [guide](../guide.md) and [Conventions](../conventions.md)",
    ),
    Page(
        "projections.md",
        "Projection functions",
        ("projections", "convergence"),
        "[Projections](../projections.md)",
    ),
    Page(
        "pricing.md",
        "Annuity and assurance functions",
        ("annuities", "increases", "assurances", "curves"),
        "[Pricing](../pricing.md)",
    ),
    Page(
        "pensions.md",
        "Pension scheme functions",
        ("pensions", "scheme_terms", "scheme_reports"),
        "[Valuation](../valuation.md), [Members](../members.md) and [Benefits](../benefits.md)",
    ),
    Page(
        "experience.md",
        "Experience study functions",
        ("exposure", "actual_expected", "graduation"),
        "[Experience](../experience.md)",
    ),
    Page(
        "models.md",
        "Model fitting functions",
        ("models", "diagnostics", "fans", "llma"),
        "[Models](../models.md) and [The LLMA index](../llma.md)",
    ),
    Page(
        "capital.md",
        "Capital functions",
        ("distributions", "capital", "longevity", "scheme_capital"),
        "[Capital](../capital.md)",
    ),
    Page(
        "hedges.md", "Hedging functions", ("q_forwards", "swaps", "swaps_in_force"), "[Hedges](../hedges.md)"
    ),
    Page(
        "information.md",
        "Information and help functions",
        ("information",),
        "the [guide](../guide.md) and [Conventions](../conventions.md)",
    ),
)

_GENERATED = "<!-- Generated from the registry by `python tools/regenerate.py`. Do not edit. -->"

_STUB_HEAD = """# Generated from the registry by `python tools/regenerate.py`. Do not edit.
import datetime
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas
from numpy.typing import ArrayLike

from xlmort.core.errors import XlmortError as XlmortError
from xlmort.core.errors import XlmortWarning as XlmortWarning

__version__: str

_Numbers: TypeAlias = ArrayLike
_Texts: TypeAlias = str | ArrayLike
_Dates: TypeAlias = datetime.date | ArrayLike | list[datetime.date]
_Source: TypeAlias = str | os.PathLike[str] | ArrayLike | Mapping[Any, Any] | list[Any]
_Basis: TypeAlias = _Source
_Options: TypeAlias = str | Mapping[str, Any] | list[Any]
"""


def type_stub() -> str:
    return _STUB_HEAD + "".join(map(_stub_of, functions().values()))


def function_reference() -> dict[str, Callable[[], str]]:
    """What writes each file of the reference, by its path in a checkout."""
    pages = {f"docs/functions/{page.file}": partial(_page, page) for page in PAGES}
    return {"docs/functions/index.md": _index, **pages}


def _index() -> str:
    unplaced = {each.family for each in functions().values()}.difference(*(page.families for page in PAGES))
    if unplaced:
        raise ValueError(f"Add {', '.join(sorted(unplaced))} to one of the PAGES in tools/reference.py.")
    lines = [
        _GENERATED,
        "# All functions",
        "",
        "Choose a function to see its arguments, its options and an example, which a test runs.",
        "[Conventions](../conventions.md) explains what they all share: ranges, dates, options and errors.",
        "In Python, each function has the same name in lower case.",
    ]
    for page in PAGES:
        lines += ["", f"## {page.title}", "", "| Function | What it gives |", "|---|---|"]
        lines += [
            f"| [`{each.name}`]({page.file}#{each.name.lower()}) | {each.summary} |"
            for each in _members(page)
        ]
    return "\n".join(lines) + "\n"


def _page(page: Page) -> str:
    lines = [
        _GENERATED,
        f"# {page.title}",
        "",
        f"For the methods and for worked examples, see {page.topics}.",
        "Arguments in square brackets are optional.",
    ]
    for function in _members(page):
        lines += _entry(function)
    return "\n".join(lines) + "\n"


def _members(page: Page) -> list[Function]:
    return [each for family in page.families for each in functions().values() if each.family == family]


def _entry(function: Function) -> list[str]:
    lines = ["", f"## {function.name}", "", f"`{function.syntax}`", "", function.summary]
    for paragraph in function.details:
        lines += ["", paragraph]
    about = "about " if function.within else ""
    lines += ["", f"For example, `{function.example}` gives {about}`{function.gives}`."]
    arguments = [each for each in function.parameters if each.name != "options"]
    if arguments:
        lines += ["", "| Argument | Meaning |", "|---|---|"]
        lines += [f"| `{each.name}` | {each.kind.help} |" for each in arguments]
    if function.options:
        lines += ["", "| Option | Meaning |", "|---|---|"]
    for option in function.options:
        choices = ", ".join(f"`{choice}`" for choice in option.choices or ())
        lines.append(f"| `{option.name}` | {option.help}{f' Choices: {choices}.' if choices else ''} |")
    return lines


def _stub_of(function: Function) -> str:
    parameters = "".join(
        f"    {each.name}: {each.kind.hint}{'' if each.required else f' | None = {shown_default(each)!r}'},\n"
        for each in function.parameters
    )
    # A function that broadcasts gives a scalar or an array, according to its arguments.
    single = {"number": "float", "table": "pandas.DataFrame", "handle": "str", "text": "str"}.get(
        function.returns, "Any"
    )
    returns = "Any" if function.mode == BROADCAST and function.parameters else single
    docstring = "\n".join(f"    {line}".rstrip() for line in documentation(function).splitlines()).lstrip()
    return f'\ndef {function.name.lower()}(\n{parameters}) -> {returns}:\n    """{docstring}\n    """\n'
