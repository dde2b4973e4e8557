"""The names that a projection's text may hold, and the user's imports, which win over built-in ones."""

import re
from functools import lru_cache
from typing import Any

from xlmort.core.errors import XlmortError, quoted, wrong_kind
from xlmort.core.library import grammar
from xlmort.core.names import squeeze
from xlmort.functions.handles.stored.makers import PROJECTION, makers
from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.sources.described import (
    EXACT,
    IMPORTED,
    NEEDS_IMPORT,
    RECONSTRUCTED,
    WARNING,
    Described,
    warnings_among,
)
from xlmort.sources.published import built_in_models, improvement_scales, library
from xlmort.sources.published.library_names import entry_for, spellings_in
from xlmort.sources.published.names.projection_words import in_library_words
from xlmort.sources.storage import user_library

_ADJUSTS_A_BASIS = re.compile(r"(?<=\s)(?:times|given)\s*\([^()]*\)", re.IGNORECASE)


def parse_projection(text: str) -> grammar.Node:
    try:
        return _parse(spelled_out(text))
    except XlmortError as error:
        if adjustment := _ADJUSTS_A_BASIS.search(text):
            raise wrong_kind(
                f"{quoted(adjustment[0], 60)} adjusts a basis, not a projection: put it after the table and "
                "before the plus sign, or give its option to the MORT_BASIS that joins the two"
            ) from None
        if error.code == "#N/A" and "xlmort import" not in error.reason:
            library.refuse_if_not_built_in(text)
        raise


def spelled_out(text: str, table_sex: str | None = None) -> str:
    """With short forms such as MC in full. Text that can be read as it stands is left alone."""
    try:
        _parse(text)
    except XlmortError:
        return in_library_words(text, table_sex, _own_spellings().values())
    return text


def _parse(text: str) -> grammar.Node:
    return grammar.parse(text, _built_in_spellings(text) | _own_spellings())


def _own_spellings() -> dict[str, str]:
    # An imported Library name needs no spelling of its own, and an adjusted one must keep its structure.
    return {
        key: each.name
        for key, each in user_library.contents().items()
        if each.recipe["kind"] == PROJECTION and not entry_for(each.name)
    }


def library_name(text: str) -> str | None:
    """Appendix A's name, if the text is any spelling of one."""
    name = reads_as_built_in(text)
    return name if name and entry_for(name) else None


def reads_as_built_in(text: str) -> str | None:
    try:
        return grammar.describe(grammar.parse(text, _built_in_spellings(text)))
    except XlmortError:
        return None


def reads_as_a_projection(text: str) -> bool:
    """In any of its short forms too, whatever the sex."""
    try:
        return bool(reads_as_built_in(text) or reads_as_built_in(in_library_words(text, "male", ())))
    except XlmortError:
        return False


def with_imports(node: grammar.Node) -> grammar.Node:
    """With each part that has been imported whole, such as 90% Medium Cohort, as one name."""
    if not isinstance(node, grammar.Named) and squeeze(grammar.describe(node)) in user_library.contents():
        return grammar.Named(grammar.describe(node))
    if isinstance(node, grammar.Minimum):
        return grammar.Minimum(with_imports(node.projection), node.rate)
    if isinstance(node, grammar.Until):
        return grammar.Until(with_imports(node.first), node.year, with_imports(node.then))
    if isinstance(node, grammar.Blend):
        return grammar.Blend(tuple((weight, with_imports(part)) for weight, part in node.parts))
    return node


def imported(name: str) -> Described[Any] | None:
    entry = user_library.contents().get(squeeze(name))
    if entry is None:
        return None
    try:
        recipe = Recipe.from_json(entry.recipe)
        made = makers()[recipe.kind].build(recipe)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise wrong_kind(
            f"the library's file for {quoted(name)} is damaged: import it again with --replace"
        ) from None
    reading = [fact for fact in made.facts if fact[0] != WARNING]
    source = f"Imported from {entry.source}; the figures' fingerprint is {recipe.key}"
    return Described(
        made.value,
        entry.name,
        entry.status,
        ((entry.name, source), (f"{entry.name}: reading", reading[-1][1])),
    ).with_warnings(warnings_among(recipe.reading))


@lru_cache(maxsize=64)
def _built_in_spellings(text: str) -> dict[str, str]:
    return spellings_in(text) | library.SPELLINGS | improvement_scales.SPELLINGS | built_in_models.SPELLINGS


def status_of(name: str) -> str:
    """Of a Library name, without building it."""
    own = user_library.contents()
    parts = grammar.names_in(with_imports(parse_projection(name)))
    statuses = {
        own[squeeze(part)].status if squeeze(part) in own else library.status_of(part) for part in parts
    }
    return next((status for status in (NEEDS_IMPORT, RECONSTRUCTED, IMPORTED) if status in statuses), EXACT)
