"""The headings over a table's columns, which may stand on several rows, and the choice among them."""

import re
from dataclasses import dataclass
from itertools import groupby

from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.names import squeeze
from xlmort.sources.cell_text import Cell, Grid, shown
from xlmort.sources.words import AGE, means, sex_in, words_in

_LIFE_TABLE_COLUMN = re.compile(r"(?:10+x?)?([qlmpdeat])[xy](?:per\w+|x10+)?|([qlm])")


@dataclass(frozen=True)
class Headings:
    own: list[str]  # the lowest heading over each column, empty where there is none
    titles: list[str]  # with those above it, as in "Males qx"

    @classmethod
    def of(cls, rows: Grid, width: int) -> "Headings":
        """A heading on an upper row covers the columns of its group."""
        own = [
            next((shown(row[index]) for row in reversed(rows) if row[index] is not None), "")
            for index in range(width)
        ]
        starts = [
            number
            for number, cells in enumerate(zip(*rows, strict=True))
            if any(means(AGE, cell) for cell in cells)
        ]
        filled = [[shown(cell) for cell in row] for row in rows]
        for row in filled[:-1]:
            row[:] = ["" if means(AGE, text) else text for text in row]
            for (_, is_used), group in groupby(
                range(width), lambda n: (sum(n >= s for s in starts[:50]), bool(own[n]))
            ):
                columns = list(group)
                labels = [row[index] for index in columns if row[index]]
                label = labels[0] if len(labels) == 1 and len(starts) > 1 else ""
                for index in columns * is_used:
                    label = row[index] = row[index] or label
        titles = [" ".join(filter(None, parts)) for parts in zip(*filled, strict=True)]
        return cls(own, titles or own)

    def title(self, index: int) -> str:
        return (
            f"{' '.join(self.titles[index].split())} ({index + 1})"
            if self.titles[index]
            else f"column {index + 1}"
        )

    def symbol(self, index: int) -> str | None:
        """q for a heading such as "Males qx", and likewise for a life table's other columns."""
        title = self.titles[index]
        words = [word for word in words_in(title) if not (sex_in(word) and len(word) > 1)]
        for text in (
            "".join(words_in(self.own[index])),
            "".join(words),
            *(word for word in words if len(word) == 2),
        ):
            match = _LIFE_TABLE_COLUMN.fullmatch(text)
            # M alone beside F is a sex.
            if match and not (text == "m" and any(words_in(each) in (["f"], ["w"]) for each in self.own)):
                return match[1] or match[2]
        return None

    def sex(self, index: int) -> str | None:
        """As its title says; or else x is for males beside a y for females."""
        keys = ["".join(words_in(each)) for each in self.own]
        if keys[index] in ("qx", "lx", "qy", "ly") and {"qy", "ly"} & set(keys):
            return "male" if keys[index][1] == "x" else "female"
        return sex_in(self.titles[index])

    def of_sex(self, columns: list[int], sex: str | None) -> list[int]:
        sexes = {index: self.sex(index) for index in columns} if sex else {}
        if not any(sexes.values()):
            return columns
        if sex not in sexes.values():
            held = listed(sorted(filter(None, set(sexes.values()))))
            raise wrong_kind(f"sex is {sex}, but the columns are only for {held}: choose one of those")
        return [index for index in columns if sexes[index] == sex]

    def choose(self, columns: list[int], wanted: str | None, option: str = "column") -> int:
        """The one column meant: by heading, by position, or because there is no other."""
        if not columns:
            raise wrong_kind("no column of numbers stands beside the labels: include it in the range")
        matches = columns if wanted is None else self._matching(columns, wanted)
        symbols = [self.symbol(index) for index in matches]
        if len(matches) > 1 and all(symbols) and "q" in symbols:
            matches = [index for index, symbol in zip(matches, symbols, strict=True) if symbol == "q"]
        if len(matches) == 1:
            return matches[0]
        problem = f"no column is headed {quoted(wanted)}" if not matches else "several columns could be meant"
        choices = listed(map(self.title, matches or columns), 8)
        raise wrong_kind(f"{problem}: give the option {option} as a heading or position from {choices}")

    def _matching(self, columns: list[int], wanted: str) -> list[int]:
        def meanings(text: Cell) -> set[str]:
            return {(len(word) > 1 and sex_in(word)) or word for word in words_in(text)}

        key = squeeze(wanted)
        return (
            [
                n
                for n in columns
                if key in (squeeze(self.own[n]), squeeze(self.titles[n]), squeeze(self.title(n)))
            ]
            or [n for n in columns if key == str(n + 1)]
            or [
                n
                for n in columns
                if not key.isdigit() and set() < meanings(wanted) <= meanings(self.titles[n])
            ]
        )
