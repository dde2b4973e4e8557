"""What a table's column holds: what its heading says, checked against its figures."""

import numpy as np

from xlmort.core.arrays import FloatArray, IntArray
from xlmort.core.errors import quoted, wrong_kind
from xlmort.sources.grids import quantities
from xlmort.sources.grids.heading_meaning import quantities_in
from xlmort.sources.grids.labelled_rows import Body
from xlmort.sources.grids.marks import Mark, says
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.quantities import MORTALITY, meaning_of
from xlmort.sources.warning import warn

# In the order in which a column is chosen, where the user names none.
KINDS = {
    "q": "death rates",
    "l": "numbers of survivors",
    "m": "central death rates",
    "p": "one-year survival probabilities",
}

_COUNTS = (quantities.DEATH_COUNT, quantities.EXPOSURE, "expected deaths")
_SAYS_ONLY_WHOSE_RATES = (None, quantities.DEATH_RATE, quantities.DURATION, quantities.ISSUE_AGE)
# Words that say whose rates they are, or how they were made.
_NAMES_OF_TABLES = Phrases(
    {
        "name": r".{1,3}|(non)?smokers?|\w*raucher|(non)?fumeurs?|ult(imate)?|select|aggregate|combined"
        r"|unisex|pensioners?|annuitants?|retirees?|employees?|members?|spouses?|widow(er)?s?|healthy|disabled"
        r"|light|medium|middle|heavy|low|high|standard|preferred|base|basis|best|period|cohort|graduated"
        r"|crude|smoothed|fitted|projected|amounts?|table|data|wert|valeur|valor|valore|waarde"
    }
)
# No population loses four lives in five each year before this age.
_AGE_OF_HEAVY_MORTALITY = 80
_IMPLAUSIBLE_RATE = 0.8


def kind_of(body: Body, column: int, ages: IntArray, values: FloatArray, is_chosen: bool) -> str:
    """One of KINDS. `values` are in order of age, and `is_chosen` says that the user named the column."""
    known = ~np.isnan(values)
    kind = _stated_kind(body, column, values[known]) or _evident_kind(values[known])
    if kind in ("q", "p"):
        _check_which_way_round(kind, values[known & (ages < _AGE_OF_HEAVY_MORTALITY)])
    if kind == "p":
        _check_not_cumulative(values[known])
    if kind == "q" and _could_be_central(body, column):
        warn(
            f"The column headed {quoted(body.headings.titles[column])} is read as q, but national offices "
            "mean the central rate by those words: give the option kind=m, or kind=q"
        )
    if kind == "q" and not is_chosen and _is_not_understood(body, column):
        warn(
            f"The column headed {quoted(body.headings.own[column])} is read as q, which its heading does not "
            "say: confirm it with the option kind=q"
        )
    return kind


def check_span(body: Body, column: int, years_covered: int) -> None:
    """Refuses rates that the heading says are for some other length of time than they are taken for."""
    meaning = body.headings.meaning(column)
    is_one_span = meaning.time_count is not None and not meaning.leftover and meaning.quantity in ("q", "p")
    if not (is_one_span or meaning.is_frequency):
        return
    if meaning.time_unit != "years" or meaning.time_count not in (None, 1, years_covered):
        raise wrong_kind(
            f"the rates under {quoted(body.headings.titles[column])} are not for one year: give yearly "
            "rates, or the option kind if these are yearly"
        )


def _stated_kind(body: Body, column: int, values: FloatArray) -> str | None:
    meaning = body.headings.meaning(column)
    quantity = meaning.quantity
    if quantity in KINDS:
        return quantity
    heading = quoted(f"{body.headings.indicator} {body.headings.titles[column]}".strip())
    if quantity == quantities.YEARS_LIVED and body.headings.own[column][:1] == "L":
        # A spreadsheet often gives a heading its capital. A round first figure shows that it is l(x).
        if values[:1] % 1000 != 0:
            warn(f"{heading} is read as l(x), and not as the years lived, L(x): confirm it with kind=l")
        return "l"
    # "Deaths per 1,000" is a rate, and so are figures up to 1 under "General population".
    is_rate = quantity in _COUNTS and (meaning.per is not None or (values <= 1).all())
    if quantity not in _SAYS_ONLY_WHOSE_RATES and not is_rate:
        raise wrong_kind(
            f"the column {heading} holds {quantity}, not q, l, m or p: give one of those, or the option kind"
        )
    return _kind_in_titles(body.notes, values)


def _kind_in_titles(notes: str, values: FloatArray) -> str | None:
    """Titles mention many things, so they count only where the heading names no quantity."""
    named = quantities_in(notes, MORTALITY)
    if quantities.DEATH_PROBABILITY in named:
        return None
    if quantities.CENTRAL_RATE in named:
        return "m"
    rises_like_death_rates = len(values) < 2 or values[-1] > values[0]
    doubts = {quantities.FORCE} if rises_like_death_rates else {quantities.IMPROVEMENT, quantities.FACTOR}
    for quantity in sorted(named & doubts):
        raise wrong_kind(
            f"a title or a note speaks of {quantity}, not q, l, m or p: give one of those, or the option kind"
        )
    return None


def _evident_kind(values: FloatArray) -> str:
    # A generation's table has no survivors at the ages before its first.
    values = np.trim_zeros(values, "f")
    if len(values) > 2 and (np.diff(values) <= 0).all() and values[0] > values[-1]:
        if values[0] >= 100 or values[0] == 1:
            return "l"
        if values[0] > 0.9:
            raise wrong_kind(
                "the values fall with age, unlike death rates: give the option kind=p if each is the chance "
                "of surviving a year, or kind=l if they are l(x)"
            )
    # These do not fall throughout, so they cannot be l(x).
    is_survival = len(values) > 2 and 0.99 < np.median(values[:50]) < values.max() < 1
    return "p" if is_survival else "q"


def _check_which_way_round(kind: str, values: FloatArray) -> None:
    """A q of 0.999 at age 3 is a probability of surviving."""
    fractions = values[(values > 0) & (values < 1)]
    if len(fractions) < 2 or (values > 1).any():
        return
    typical = float(np.median(fractions))
    if (typical if kind == "q" else 1 - typical) > _IMPLAUSIBLE_RATE:
        other = "p" if kind == "q" else "q"
        raise wrong_kind(
            f"figures such as {typical:g} before age {_AGE_OF_HEAVY_MORTALITY} look like {KINDS[other]}, not "
            f"{kind}: give the option kind={other}, or kind={kind} if that is what they are"
        )


def _check_not_cumulative(survival: FloatArray) -> None:
    if len(survival) > 2 and survival[0] == 1 > survival[1] and (np.diff(survival) <= 0).all():
        raise wrong_kind(
            "the probabilities fall from 1, as those of surviving from the first age do: give the option "
            "kind=l, or kind=p if each is the chance of surviving one year"
        )


def _could_be_central(body: Body, column: int) -> bool:
    return (
        body.headings.meaning(column).quantity == quantities.DEATH_RATE
        and says(f"{body.headings.indicator} {body.headings.titles[column]}", Mark.Q_OR_M)
        and quantities.DEATH_PROBABILITY not in quantities_in(body.notes, MORTALITY)
    )


def _is_not_understood(body: Body, column: int) -> bool:
    """Whether the heading names no quantity, and has words that are not the name of a table, as AM92 is."""
    heading = body.headings.own[column]
    if body.headings.meaning(column).quantity or any(character.isdigit() for character in heading):
        return False
    named = quantities_in(body.notes, MORTALITY)
    is_titled = named & {quantities.DEATH_PROBABILITY, quantities.DEATH_RATE}
    return not is_titled and not all(map(_NAMES_OF_TABLES.name_of, meaning_of(heading).leftover))
