"""Reads a heading, or a label in a column of indicators, into its parts. No word of it is passed over.

"Male deaths 2019 (£000)" is the quantity deaths, for males, in 2019, as money, in thousands. The words that
are none of those things are its `leftover`, and the reader must judge them before it uses the column.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from xlmort.core.mortality.dates import FIRST_YEAR
from xlmort.core.mortality.periods import Period
from xlmort.core.mortality.projection import HORIZON
from xlmort.sources.formats.cell_text import Cell, shown
from xlmort.sources.grids.phrases import LONGEST_HEADING, MOST_WORDS_IN_A_PHRASE, Phrases, split_into_words
from xlmort.sources.grids.words import SEXES, scale_in, without_accents, without_scale

# How many of each unit of time make a year.
IN_A_YEAR = {"years": 1.0, "quarters": 4.0, "months": 12.0, "weeks": 365.25 / 7, "days": 365.25}


class Vocabulary:
    """What one kind of table's headings can say, besides sexes, years and units.

    A heading has one quantity: of those that it names, the first in `quantities`. It may have any number of
    `qualifiers`, such as "initial" for an exposure. `harmless` matches words that change nothing.
    """

    def __init__(
        self, quantities: Mapping[str, str], qualifiers: Mapping[str, str] | None = None, harmless: str = ""
    ) -> None:
        self.quantities = Phrases(quantities)
        self.qualifiers = Phrases(qualifiers or {})
        self.harmless = Phrases({"harmless": harmless})
        self._key = repr((quantities, qualifiers, harmless))

    # Equal vocabularies share the headings that have been read.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vocabulary) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


@dataclass(frozen=True)
class Meaning:
    quantity: str | None = None
    qualifiers: frozenset[str] = frozenset()
    sex: str | None = None
    years: Period | None = None
    time_unit: str | None = None  # a key of IN_A_YEAR: "days" for "exposure days", "months" for "monthly"
    is_frequency: bool = False  # whether that unit says how often, as "monthly" does, and not how long
    time_count: float | None = None  # how many of that unit: 10 for "rate_10y"
    is_money: bool = False
    per: float | None = None  # 1000 for "per 1,000", and 100 for "%"
    multiple: float = 1.0  # 1000 for "in thousands"
    leftover: tuple[str, ...] = ()


_CONNECTIVES = set(
    "of the in at for by per a an and as to de der des del du d l la le en au di im je von van por".split()
)
_SEXES = Phrases({sex: "|".join(words.split()) for sex, words in SEXES.items()})
_LENGTHS_OF_TIME = {
    "years": r"y(ea)?rs?|jahr(en?)?|ans|annees?|ann?[oi]s?|jaa?r(en)?",
    "quarters": r"quarters?|trimestres?|quartale?|kwartaal",
    "months": r"months?|mths?|mos?|monat(en?)?|mois|mes(es|i)|maand(en)?",
    "weeks": r"weeks?|wks?|wochen?|semaines?|semanas?|settimane|weken",
    "days": r"days?|tag(en?)?|jours?|dagen|giorni|dias",
}
_HOW_OFTEN = {
    "years": r"yearly|annual|perannum|pa|jahrlich|jahres|annuel(le)?|anual|annu[ao]|jaarlijks",
    "quarters": r"quarterly|trimestriel(le)?|trimestrale?",
    "months": r"monthly|pcm|monat(s|liche?)|mensu[ae]l(le)?|mensile|maandelijks",
    "weeks": r"weekly|pw|wochentlich",
    "days": r"daily|taglich",
}
_TIME_UNITS = Phrases(_LENGTHS_OF_TIME)
_FREQUENCIES = Phrases(
    {unit: f"{_HOW_OFTEN[unit]}|(per|pro|par|por|an?)({words})" for unit, words in _LENGTHS_OF_TIME.items()}
)
# A letter is a unit only straight after a number, as in "10y".
_UNIT_LETTERS = {"y": "years", "j": "years", "m": "months", "w": "weeks", "d": "days"}
_MONEY = re.compile(r"[£€$¥]|(?<![a-z])(gbp|eur(os?)?|usd|chf|cad|aud|pounds|dollars|pence)(?![a-z])", re.I)
_MULTIPLES = {
    1000.0: re.compile(
        r"(?<![\d,.])(?<!\d[ '\u2019])['\u2019]?000['\u2019]?s?(?![a-z\d])|(?<=[£€$]) ?k\b|\bk(?=[£€$]|eur)"
        r"|(?<![a-z])(in 1[ ,.]?000\b(?![ ,.]\d)|tausend|tsd|milliers|(?-i:miles)|en miles|miles de"
        r"|migliaia|duizend\w*)"
        r"|\bin thousands|(?<![a-z])(?<!\d )thousands?\b(?! of (?!pounds|euros|dollars))",
        re.IGNORECASE,
    ),
    1e6: re.compile(
        r"(?<=[£€$]) ?mn?\b|(?<![a-z])(?<!\d )(millions?|millionen|mio|millones|milioni)\b", re.I
    ),
    0.01: re.compile(r"\b(?=pence\b)|\bcents\b", re.IGNORECASE),
}
_YEARS = re.compile(r"(?<![\d.])(\d{4})(?:\s*(?:[-\u2013/_]|to)\s*(\d{4}|\d{2}))?(?!\d|\.\d)")
_SLASH_FOR_PER = re.compile(r"/\s*(?=(y(ea)?r|month|week|an|mois|jahr|monat)\b)", re.IGNORECASE)
# In 5qx, the 5 is the number of years that the probability covers.
_SPAN_OF_A_PROBABILITY = re.compile(r"(?<![\w.])(\d{1,2})_?(?=[qp][_(]?x)", re.IGNORECASE)


def read_heading(heading: Cell, vocabulary: Vocabulary) -> Meaning:
    return _read(shown(heading)[:LONGEST_HEADING], vocabulary)


def quantities_in(text: str, vocabulary: Vocabulary) -> set[str]:
    """Every quantity that a title or a note names in words or by a symbol. A single letter names none."""
    return set(_Words(split_into_words(text)).named_in_words(vocabulary.quantities))


def multiple_in(text: str) -> float:
    """1000 for "in thousands"."""
    return next((size for size, pattern in _MULTIPLES.items() if pattern.search(text)), 1.0)


@lru_cache(maxsize=4096)
def _read(heading: str, vocabulary: Vocabulary) -> Meaning:
    text = without_accents(heading)
    per = scale_in(text)
    if per is not None:
        text = without_scale(text)
    multiple = multiple_in(text)
    if multiple != 1:
        text = _MULTIPLES[multiple].sub(" ", text)
    text = _SLASH_FOR_PER.sub(" per ", text)
    text, currencies = _MONEY.subn(" ", text)
    text, years = _without_years(text)

    text = _SPAN_OF_A_PROBABILITY.sub(r"\1 years ", text)
    words = _Words([part for word in split_into_words(text) for part in _parts_of(word, vocabulary)])
    time_count, counted_unit = words.take_length_of_time()
    quantity = words.take_first(vocabulary.quantities)
    qualifiers = words.take_all(vocabulary.qualifiers)
    frequency = None if counted_unit else words.take_single(_FREQUENCIES, giving_way="years")
    time_unit = counted_unit or frequency or words.take_single(_TIME_UNITS, giving_way="years")
    sex = words.take_single(_SEXES, giving_way="total")
    words.take_all(vocabulary.harmless)
    words.take_connectives()
    if words.left and words.has_one_letter_quantity:
        # The L of "Table L" is not l(x).
        quantity = None
    return Meaning(
        quantity=quantity,
        qualifiers=frozenset(qualifiers),
        sex=sex,
        years=years,
        time_unit=time_unit,
        is_frequency=frequency is not None,
        time_count=time_count,
        is_money=currencies > 0,
        per=per,
        multiple=multiple,
        leftover=words.left,
    )


def _without_years(text: str) -> tuple[str, Period | None]:
    """Takes out the one year or period. Several different ones stay, to be left over."""
    found = [match for match in _YEARS.finditer(text) if FIRST_YEAR <= int(match[1]) <= HORIZON]
    if len({match[0] for match in found}) != 1:
        return text, None
    first = found[0][1]
    last = found[0][2] or found[0][1]
    last_in_full = int(first[: 4 - len(last)] + last)
    if last_in_full < int(first):
        return text.replace(first, " "), Period(int(first), int(first))
    return text.replace(found[0][0], " "), Period(int(first), last_in_full)


def _parts_of(word: str, vocabulary: Vocabulary) -> tuple[str, ...]:
    """Parts two known words that were run together, as in "maleqx" and "Monatsrente"."""

    def is_known(part: str) -> bool:
        kinds = (vocabulary.quantities, vocabulary.qualifiers, _SEXES, _TIME_UNITS, _FREQUENCIES)
        return any(phrases.name_of(part) for phrases in kinds)

    if 4 < len(word) < 30 and not is_known(word) and not vocabulary.harmless.name_of(word):
        for cut in range(2, len(word) - 1):
            if is_known(word[:cut]) and is_known(word[cut:]):
                return word[:cut], word[cut:]
    return (word,)


class _Words:
    """A heading's words, from which phrases are taken until only the leftover remains."""

    def __init__(self, words: list[str]) -> None:
        self._words = words
        self._taken: set[int] = set()
        self.has_one_letter_quantity = False

    @property
    def left(self) -> tuple[str, ...]:
        return tuple(word.lower() for place, word in enumerate(self._words) if place not in self._taken)

    def take_length_of_time(self) -> tuple[float | None, str | None]:
        """The first number that is followed by a unit of time."""
        for place, (number, word) in enumerate(zip(self._words, self._words[1:], strict=False)):
            unit = _UNIT_LETTERS.get(word.lower()) or _TIME_UNITS.name_of(word)
            is_symbol = [each.lower() for each in self._words[place + 2 : place + 3]] == ["x"]  # as in 5m(x)
            if number[0].isdecimal() and unit and not is_symbol:
                self._taken |= {place, place + 1}
                return float(number), unit
        return None, None

    def take_connectives(self) -> None:
        """The last word joins nothing, so the A of "Pension A" is left over."""
        self._taken.update(
            place for place, word in enumerate(self._words[:-1]) if word.lower() in _CONNECTIVES
        )

    def named_in_words(self, phrases: Phrases[str]) -> list[str]:
        return [
            name
            for name, places in self._found(phrases)
            if len(places) > 1 or len(self._words[places[0]]) > 1
        ]

    def take_first(self, phrases: Phrases[str]) -> str | None:
        """The name that comes first in `phrases`. A single letter gives way to any word."""
        found = list(self._found(phrases))
        in_words = self.named_in_words(phrases)
        name = min(in_words or [name for name, _ in found], key=phrases.names.index, default=None)
        self.has_one_letter_quantity = name is not None and not in_words
        self._taken.update(place for each, places in found if each == name for place in places)
        return name

    def take_single(self, phrases: Phrases[str], giving_way: str) -> str | None:
        """The one name that is present. Where several conflict, they are all left over."""
        names = {name for name, _ in self._found(phrases)}
        names = names - {giving_way} or names
        if len(names) != 1:
            return None
        self.take_all(phrases)
        return names.pop()

    def take_all(self, phrases: Phrases[str]) -> set[str]:
        found = list(self._found(phrases))
        self._taken.update(place for _, places in found for place in places)
        return {name for name, _ in found}

    def _found(self, phrases: Phrases[str]) -> Iterator[tuple[str, range]]:
        """Longest first, so that "spouse age" is one phrase and not two."""
        used = set(self._taken)
        for length in range(min(len(self._words), MOST_WORDS_IN_A_PHRASE), 0, -1):
            for start in range(len(self._words) - length + 1):
                places = range(start, start + length)
                if used.isdisjoint(places) and (
                    name := phrases.name_of("".join(self._words[start : start + length]))
                ):
                    used.update(places)
                    yield name, places
