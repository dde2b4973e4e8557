"""Appendix A of the CMI Library user guide: every projection's name, in each of its spellings."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from xlmort.core.errors import out_of_range, quoted
from xlmort.core.library.interim_cohort import END_YEARS
from xlmort.core.library.series_92 import START_YEAR
from xlmort.core.names import NUMBER, as_decimal, squeeze

SERIES_92 = "92 Series"
DATA = Path(__file__).parent / "data"

_GAP = r"[\s_]*"
_P_SPLINE = re.compile(
    rf"""(?P<model>PSA[PC]) {_GAP} (?P<sex>(?:fe)?male) {_GAP} (?P<data>Ass|ONS{_GAP}EW) {_GAP}
    (?P<year>\d{{4}}) [\s_]+ (?P<percentile>\d+(?:\.\d+)?) (?![\d.]*\s*%)""",
    re.IGNORECASE | re.VERBOSE,
)
# After a percentage, any of these shows that it is not the weight of the next part of a blend.
_AFTER_AN_ADDITION = rf"""{_GAP} (?: $ | [),+] | (?:until|with|and) {_GAP} [\d.]
    | {NUMBER} \s*% (?! {_GAP} (?:p\.?a\.?|per{_GAP}annum|a{_GAP}year) (?![\s_.]*(?:min|underpin|floor))) )"""
# Appendix D writes CMI_2011_ML (1%), 50%. Appendix A writes CMI_2011_ML [1%]_Midpoint50%.
_CMI_MODEL = re.compile(
    rf"""CMI {_GAP} (?P<year>2009|201[01]) {_GAP} (?P<sex>[MF]) L {_GAP} (?:
        \( \s* (?P<rate_in_d>{NUMBER}) \s*%\s* \) \s*,\s* (?P<midpoint_in_d>{NUMBER}) \s*%
        | [\[(] \s* (?P<rate>{NUMBER}) \s*%\s* [\])] (?:{_GAP} Mid-?point {_GAP} (?P<midpoint>{NUMBER}) \s*%)?
    )
    (?: {_GAP} (?P<sign>[-+\u2013\u2212]) \s* (?P<addition>\d+(?:\.\d*)?|\.\d+) \s*%
        (?={_AFTER_AN_ADDITION}) )?""",
    re.IGNORECASE | re.VERBOSE,
)
# The data of CMI_2011 ends in 2010, and its base year is two years earlier.
_YEARS_FROM_BASE_TO_NAME = 3


@dataclass(frozen=True)
class Entry:
    name: str
    volume: int
    sheet: int

    @property
    def base_year(self) -> int:
        """By the name, which Appendix A contradicts in seven rows."""
        match = re.search(r"_(?P<year>20\d\d)_", self.name)
        if match is None:
            return START_YEAR
        return int(match["year"]) - (_YEARS_FROM_BASE_TO_NAME if self.name.startswith("CMI") else 0)

    @property
    def natural_month(self) -> int:
        return 7 if self.base_year == START_YEAR else 1


@cache
def entries() -> dict[str, Entry]:
    with (DATA / "appendix_a.csv").open(encoding="utf-8", newline="") as stream:
        return {
            row["name"]: Entry(row["name"], int(row["volume"]), int(row["sheet"]))
            for row in csv.DictReader(stream)
        }


def entry_for(name: str) -> Entry | None:
    """Its own, or for another percentile, long-term rate or addition the entry that it varies."""
    at_usual_rate = re.sub(r"\[.*", "[1.00%]_Midpoint50%", name)
    at_the_median = re.sub(r"(?<=\d{4})_[\d.]+$", "_50", at_usual_rate)
    return entries().get(name) or entries().get(at_the_median)


def spellings_in(text: str) -> dict[str, str]:
    """Each squeezed spelling with the usual one: the fixed names, and those in the text that hold numbers."""
    found = dict(_fixed_spellings())
    for match in _P_SPLINE.finditer(text):
        if entry_for(name := _p_spline_name(match)):
            found[squeeze(match.group())] = name
    for match in _CMI_MODEL.finditer(text):
        found[squeeze(match.group())] = _cmi_model_name(match)
    return found


def _p_spline_name(match: re.Match[str]) -> str:
    percentile = float(match["percentile"])
    if not 0 < percentile < 100:
        raise out_of_range(f"{quoted(match.group())} ends in a percentile: give one between 0 and 100")
    data = "Ass" if match["data"].lower() == "ass" else "ONS_EW"
    return f"{match['model'].upper()}_{match['sex'].capitalize()}_{data}_{match['year']}_{percentile:.10g}"


def _cmi_model_name(match: re.Match[str]) -> str:
    rate = float(match["rate_in_d"] or match["rate"])
    midpoint = float(match["midpoint_in_d"] or match["midpoint"] or 50)
    if abs(rate) > 10 or not 0 <= midpoint <= 100:
        raise out_of_range(
            f"{quoted(match.group())} needs a long-term rate within 10%, and a mid-point from 0% to 100%"
        )
    addition = float(match["addition"] or 0)
    if addition > 10:
        raise out_of_range(
            f"{quoted(match.group())} adds {addition:g}% to each year's improvement: keep it within 10%"
        )
    added = f"{'+' if match['sign'] == '+' else '-'}{as_decimal(addition)}%" if addition else ""
    shown = f"{rate:.2f}" if round(rate, 2) == rate else f"{rate:.10g}"
    return f"CMI_{match['year']}_{match['sex'].upper()}L [{shown}%]_Midpoint{midpoint:.10g}%{added}"


@cache
def _fixed_spellings() -> dict[str, str]:
    names = [SERIES_92, *END_YEARS, *(name for name in entries() if name.startswith(("ONS", "LC")))]
    short = {squeeze(re.sub(r"(H|L)\w+ life expectancy", r"\1LE", name)): name for name in names}
    return {squeeze(name): name for name in names} | short | {"original92series": SERIES_92}
