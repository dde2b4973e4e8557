"""The words for sexes and for scales, in English and the usual European languages."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from xlmort.sources.formats.cell_text import Cell, shown

SEXES = {
    "male": (
        "male males m men man mann manner mannlich h homme hommes masculin hombre hombres varones maschi "
        "maschio uomini mannen homens masculino"
    ),
    "female": (
        "female females f women woman w frau frauen weiblich femme femmes feminin mujer mujeres femmine "
        "femmina donne vrouw vrouwen mulheres feminino femenino"
    ),
    "total": "total both persons all t insgesamt ensemble totale totaal ambos",
}
_SEX_OF = {word: sex for sex, words in SEXES.items() for word in words.split()}

_POWER = r"(1(?:[ ,.'\u00a0\u202f]?0){2,6})(?![\d]|[.,]\d)"
_PER = r"(?<![^\W_])(?:per|pour|pro|je|por|auf|op)[ _]*"
_RATE = r"[qm]\W?[xy]?\b"
# As in "per 1,000", "1000 qx" and "qx x 1000".
_SCALE = re.compile(
    rf"{_PER}{_POWER}|(?<![\d.,]){_POWER}\s*[*x\u00d7_]?\s*(?={_RATE})"
    rf"|(?:(?<=[qm][xy])|(?<=\b[qm])|(?<=[qm]\([xy]\)))\W?\s*[*x\u00d7]\s*{_POWER}",
    re.IGNORECASE,
)
_NAMED_SCALES = {
    100_000: re.compile(r"per hundred thousand|per[ _]?100k", re.IGNORECASE),
    10_000: re.compile(r"(?<![^\W_])(bps?|basis points?)\b", re.IGNORECASE),
    1000: re.compile(r"\u2030|(?<![^\W_])(per|pour|pro|por)[ _]?(mil|mille|thousand|tausend)\b", re.I),
    # A percentage with a figure before it, such as "at 4%", is not a scale.
    100: re.compile(r"(?<!\d)(?<!\d )(%|(?<![^\W_])(per ?cent|pct|prozent|pour ?cent|por ciento)\b)", re.I),
}


def words_in(cell: Cell) -> list[str]:
    """In lower case, with no accents or punctuation."""
    return _words(shown(cell)[:200])


@lru_cache(maxsize=4096)
def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", without_accents(text.lower()))


def without_accents(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


def sex_in(cell: Cell) -> str | None:
    found = {_SEX_OF[word] for word in words_in(cell) if word in _SEX_OF}
    found = found - {"total"} or found
    return found.pop() if len(found) == 1 else None


def sexes_in(cells: Iterable[Cell]) -> dict[Cell, str | None]:
    """Beside H, for hombre, M is for mujer."""
    sexes = {cell: sex_in(cell) for cell in cells}
    if any(words_in(cell) == ["h"] for cell in sexes):
        sexes |= {cell: "female" for cell in sexes if words_in(cell) == ["m"]}
    return sexes


def sex_in_title(text: str) -> str | None:
    return sex_in(
        " ".join(word for word in re.findall(r"\w{3,}", text) if sex_in(word) in ("male", "female"))
    )


def scale_in(text: str) -> float | None:
    """1000 for text such as "rates per 1,000". None if it states no scale, or several."""
    scales = {float(re.sub(r"\D", "", "".join(each))) for each in _SCALE.findall(text)}
    scales |= {float(scale) for scale, pattern in _NAMED_SCALES.items() if pattern.search(text)}
    return scales.pop() if len(scales) == 1 else None


def without_scale(text: str) -> str:
    for pattern in (*_NAMED_SCALES.values(), _SCALE):
        text = pattern.sub(" ", text)
    return text
