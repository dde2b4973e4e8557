"""The one way in which words are recognised, in headings, labels and notes alike."""

import re
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Generic, TypeVar

from xlmort.sources.formats.cell_text import Cell, shown
from xlmort.sources.grids.words import without_accents

Name = TypeVar("Name")

MOST_WORDS_IN_A_PHRASE = 7
LONGEST_HEADING = 200

_LONGEST_NOTE = 3000
# Words also end where letters meet digits, and where a capital follows a small letter.
_WORD = re.compile(r"\d+(?:\.\d+)?|[^\W\d_](?:(?<![a-z])[^\W\d_]|(?![A-Z])[^\W\d_])*")
_REMARK = re.compile(r"[(\[].*", re.DOTALL)


def split_into_words(text: str) -> list[str]:
    return _WORD.findall(without_accents(text[:_LONGEST_NOTE]))


def split_at_remark(heading: Cell) -> tuple[str, str]:
    """What comes before any bracket, and the rest."""
    text = shown(heading)
    remark = _REMARK.search(text)
    return (text[: remark.start()], remark[0]) if remark else (text, "")


@lru_cache(maxsize=4096)
def run_together(label: str) -> str:
    return "".join(split_into_words(label[:LONGEST_HEADING])).lower()


class Phrases(Generic[Name]):
    """Names, each with a pattern for the phrases that stand for it.

    A pattern is matched against whole words run together, without case, accents or punctuation. So
    "dateofbirth" finds "Date of birth", "date_of_birth" and "DateOfBirth", and "age" does not find "average".
    """

    def __init__(self, patterns: Mapping[Name, str]) -> None:
        self.names = list(patterns)
        groups = (f"(?P<name{number}>{pattern})" for number, pattern in enumerate(patterns.values()))
        self._source = "|".join(groups) or "(?!)"

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """Compiled at first use, as the vocabularies are long and most calls read no heading."""
        return re.compile(self._source, re.IGNORECASE)

    def name_of(self, phrase: str) -> Name | None:
        match = self._pattern.fullmatch(phrase)
        return self.names[int(str(match.lastgroup).removeprefix("name"))] if match else None

    def of_label(self, cell: Cell) -> Name | None:
        """What the whole of a cell stands for."""
        return None if cell is None else self.name_of(run_together(shown(cell)))

    def of_heading(self, cell: Cell) -> Name | None:
        """Likewise for text, which may end in a remark in brackets."""
        if not isinstance(cell, str) or "+" in cell:
            return None
        return self.of_label(cell) or self.of_label(split_at_remark(cell)[0])

    def found_in(self, text: str) -> set[Name]:
        """All that stand anywhere in it, even inside a longer phrase."""
        words = split_into_words(text)
        phrases = {
            "".join(words[start : start + length])
            for start in range(len(words))
            for length in range(1, MOST_WORDS_IN_A_PHRASE + 1)
        }
        return {name for name in map(self.name_of, phrases) if name is not None}
