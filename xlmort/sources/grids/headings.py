"""The headings over a table's columns, which may stand on several rows, and the choice among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.names import squeeze
from xlmort.sources.formats.cell_text import Grid, shown
from xlmort.sources.grids import quantities
from xlmort.sources.grids.heading_meaning import Meaning
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.quantities import heads_ages, meaning_of
from xlmort.sources.grids.words import sex_in, words_in

# These may be only the last word of a longer heading, as in "Force of" over "mortality".
_INCOMPLETE = (
    None,
    quantities.DEATH_RATE,
    quantities.DEATH_COUNT,
    quantities.PRESENT_AGE,
    quantities.CALENDAR_YEAR,
)
# Continental tables write x for a man's age and y for a woman's, as in qx and qy.
_AGE_LETTER = re.compile(r"(?<![a-z])[qlpef][\W_]?([xy])(?![a-z])", re.IGNORECASE)
_VALUE = Phrases({"value": r"(obs)?value"})


@dataclass(frozen=True)
class Headings:
    own: list[str]  # the lowest heading over each column, empty where there is none
    titles: list[str]  # with those above it, as in "Males qx"
    indicator: str = ""  # what a column of labels says of every figure, such as "nMx - central rate"
    added_columns: int = 0  # how many columns on the left are not the user's own

    @classmethod
    def of(cls, rows: Grid, width: int) -> "Headings":
        """A heading on an upper row covers the columns of its group."""
        texts = [[shown(cell) for cell in row] for row in rows]
        own = [next((row[index] for row in reversed(texts) if row[index]), "") for index in range(width)]
        groups = _groups(own)
        filled = [*(_spread(row, groups, own) for row in texts[:-1]), *texts[-1:]]
        titles = [" ".join(filter(None, parts)) for parts in zip(*filled, strict=True)]
        return cls(own, titles or own)

    def position(self, index: int) -> int:
        """As the user counts it."""
        return index + 1 - self.added_columns

    def title(self, index: int) -> str:
        words = " ".join(self.titles[index].split())
        return f"{words} ({self.position(index)})" if words else f"column {self.position(index)}"

    def meaning(self, index: int) -> Meaning:
        """What the whole title says, in the light of the other columns' headings."""
        whole = meaning_of(f"{self.indicator} {self.titles[index]}")
        years = meaning_of(self.own[index]).years or meaning_of(self.titles[index]).years
        return replace(whole, quantity=self._quantity(index, whole), sex=self._sex(index), years=years)

    def _quantity(self, index: int, whole: Meaning) -> str | None:
        if self._is_the_letter_m(index):
            return quantities.CENTRAL_RATE
        own = meaning_of(self.own[index]).quantity
        if own not in _INCOMPLETE:
            return own
        # The label of a column's figures may well mention an age or a year.
        return (
            None if whole.quantity in (quantities.PRESENT_AGE, quantities.CALENDAR_YEAR) else whole.quantity
        )

    def _is_the_letter_m(self, index: int) -> bool:
        """A capital M is a sex, and so is a small one beside the letter of another sex."""
        words = [
            word for word in re.findall(r"[^\W_]+", self.own[index]) if len(word) == 1 or not sex_in(word)
        ]
        return words == ["m"] and not self._last_words & {"f", "w", "v", "h"}

    def _sex(self, index: int) -> str | None:
        words = words_in(self.own[index])
        if words == ["m"] and self._last_words & {"h", "v"}:
            # Beside V, an M is for men in Dutch and for women in Spanish.
            return None if "v" in self._last_words else "female"
        if words == ["t"]:
            return "total"
        stated = meaning_of(self.titles[index]).sex or meaning_of(self.own[index]).sex
        letter = self._age_letters[index]
        if stated is None and letter and "y" in self._age_letters:
            return "male" if letter == "x" else "female"
        return stated

    @cached_property
    def _last_words(self) -> set[str]:
        return {word for heading in self.own for word in words_in(heading)[-1:]}

    @cached_property
    def _age_letters(self) -> list[str | None]:
        return [match[1].lower() if (match := _AGE_LETTER.search(each)) else None for each in self.own]

    def of_sex(self, columns: list[int], sex: str | None) -> list[int]:
        sexes = {index: self.meaning(index).sex for index in columns} if sex else {}
        if not any(sexes.values()):
            return columns
        if sex not in sexes.values():
            held = listed(sorted(filter(None, set(sexes.values()))))
            raise wrong_kind(f"sex is {sex}, but the columns are only for {held}: choose one of those")
        return [index for index in columns if sexes[index] == sex]

    def choose(
        self,
        columns: list[int],
        wanted: str | None,
        option: str = "column",
        preferred: Sequence[str] = (quantities.DEATH_PROBABILITY,),
    ) -> int:
        """The one column meant: by heading, by position, or because there is no other.

        Where every column's quantity is known, those of the first `preferred` quantity come before the rest.
        """
        if not columns:
            raise wrong_kind("no column of numbers stands beside the labels: include it in the range")
        matches = self._without_codes(columns) if wanted is None else self._matching(columns, wanted)
        if len(matches) > 1 and all(self.meaning(index).quantity for index in matches):
            held = {index: self.meaning(index).quantity for index in matches}
            best = next((quantity for quantity in preferred if quantity in held.values()), None)
            matches = [index for index in matches if best in (None, held[index])]
        if len(matches) == 1:
            return matches[0]
        problem = f"no column is headed {quoted(wanted)}" if not matches else "several columns could be meant"
        choices = listed(map(self.title, matches or columns), 8)
        raise wrong_kind(f"{problem}: give the option {option} as a heading or position from {choices}")

    def _without_codes(self, columns: list[int]) -> list[int]:
        """A statistics office heads its figures "value", among columns of numbers that only describe them."""
        values = [index for index in columns if _VALUE.of_label(self.own[index])]
        describing = [index for index in columns if says(self.own[index], Mark.CODE)]
        return values if values and len(values) + len(describing) == len(columns) else columns

    def _matching(self, columns: list[int], wanted: str) -> list[int]:
        """By the closest kind of match that finds any. Case comes first, as l(x) is not L(x)."""
        key = squeeze(wanted)
        wanted_words = _words_or_sexes(wanted)

        def names(index: int) -> tuple[str, ...]:
            return self.own[index], self.titles[index], self.title(index)

        def has_the_words(index: int) -> bool:
            return not key.isdigit() and set() < wanted_words <= _words_or_sexes(self.titles[index])

        alike = [index for index in columns if key in map(squeeze, names(index))]
        is_symbol = meaning_of(wanted).quantity in (quantities.SURVIVORS, quantities.YEARS_LIVED)
        return (
            [index for index in alike if is_symbol and wanted in names(index)]
            or alike
            or [index for index in columns if key == str(self.position(index))]
            or list(filter(has_the_words, columns))
        )


def _words_or_sexes(text: str) -> set[str]:
    """So that "male" finds "Men"."""
    return {(len(word) > 1 and sex_in(word)) or word for word in words_in(text)}


def _groups(own: list[str]) -> list[list[int]]:
    """A group of columns ends at a gap, before another column of ages, or where its headings start again."""
    groups: list[list[int]] = []
    seen: set[str] = set()
    for index, heading in enumerate(own):
        if not heading:
            seen.clear()
            continue
        if not seen or heading in seen or heads_ages(heading):
            groups.append([])
            seen.clear()
        groups[-1].append(index)
        seen.add(heading)
    return groups


def _spread(upper_row: list[str], groups: list[list[int]], own: list[str]) -> list[str]:
    """Repeats each label of an upper row over the columns that it covers, as a merged cell would."""
    labels = ["" if heads_ages(text) else text for text in upper_row]
    spread = list(labels)
    label = ""
    for group in groups:
        over_group = [labels[index] for index in group if labels[index]]
        figures = group[1:] if heads_ages(own[group[0]]) else group
        # One label may stand anywhere over its group. With none, one to the left may reach over it.
        if over_group:
            label = over_group[0] if len(over_group) == 1 and len(groups) > 1 else ""
        for index in group:
            label = labels[index] or label
            spread[index] = label if index in figures else ""
        starts_at_the_left = any(labels[index] for index in group[:1] + figures[:1])
        if over_group and not starts_at_the_left:
            label = ""
    return spread
