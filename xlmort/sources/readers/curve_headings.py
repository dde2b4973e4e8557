"""What a curve's headings, labels and notes say: its terms, its kind of rate and its compounding."""

import re
from collections.abc import Sequence

from xlmort.core.errors import listed, quoted, wrong_kind
from xlmort.core.valuation.finance.curve_conversions import DISCOUNT, FORWARD, PAR, SEGMENT, SPOT
from xlmort.sources.formats.cell_text import Cell, shown
from xlmort.sources.grids.heading_meaning import Meaning, Vocabulary, quantities_in, read_heading
from xlmort.sources.grids.phrases import split_at_remark

MAX_TERM = 200

# Each kind of curve, as it is named in a message.
KINDS = {
    SPOT: "spot rates",
    PAR: "par yields",
    FORWARD: "forward rates",
    DISCOUNT: "discount factors",
    SEGMENT: "segment rates",
}

# Figures that stand beside interest rates, and are not they.
SPREAD = "spreads"
INFLATION = "inflation"

_RATE = "rate"
_DATE = "date"
_TERM = "term"
_CONTINUOUS = "continuous"
_ANNUAL = "annual"
# "Annual" alone may say only that the rates are for a year.
_PERHAPS_ANNUAL = "perhaps annual"
_COMPOUNDED = "(compound(ed|ing)|convertible)"
_COMPOUNDINGS = {
    _CONTINUOUS: r"continuous(ly)?|stetig\w*|cont|cc|forces?ofinterest|zinsintensitat",
    "semi-annual": r"semiannual(ly)?|halfyearly|halbj\w*|semestriel\w*",
    "quarterly": rf"quarterly{_COMPOUNDED}|{_COMPOUNDED}quarterly",
    "monthly": rf"monthly{_COMPOUNDED}|{_COMPOUNDED}monthly",
    _ANNUAL: rf"(annual|year)(ly)?({_COMPOUNDED}|effective)|({_COMPOUNDED}|effective)(annual|year)(ly)?",
}
_VOCABULARY = Vocabulary(
    quantities={
        SEGMENT: r"segments?",
        FORWARD: r"forwards?|fwds?|terminzins(satz|satze|en)?|tauxaterme",
        DISCOUNT: r"discount(ing)?factors?|df|(diskont|abzinsungs)faktor(en)?|facteurs?dactualisation",
        SPOT: r"spot|zero(coupon)?|zc|kassa(zins)?|nullkupon",
        SPREAD: r"(credit|z|oa)?spreads?|oas|(il)?liquiditypremium|(risiko)?aufschlag|diferencial",
        PAR: r"par|swaps?|gry|ytm|yieldtomaturity|redemption|constantmaturity|cmt|bc",
        INFLATION: r"inflation|[rc]pih?|hicp|breakeven|inflacion|inflazione|inflatie|teuerung",
        # The last phrases are here so that their words are not taken for a spread or for inflation.
        _RATE: r"rates?|yields?|zins(satz|en)?|taux|rente|tipo|tasso|(inflation|[rc]pi)linked"
        r"|(plus|with(out)?|no|(in|ex)cl(uding)?|netof)(credit)?(spreads?|inflation|(il)?liquiditypremium)",
        _DATE: r"date|datum|fecha|asof|asat|stichtag|timeperiod",
        _TERM: r"terms?|mat(urit(y|ies|e))?|tenors?|durations?|(rest)?laufzeit|echeance|duree|plazo|scadenza"
        r"|looptijd|time|ttm|horizon|t",
    },
    qualifiers={
        **_COMPOUNDINGS,
        _PERHAPS_ANNUAL: r"annual(ly)?|yearly|jahrlich",
        "months": "m",
        "days": "d",
    },
    harmless="remaining|residual|valuation|observation|curve|ref|y",
)
# How many of each unit make a year, by the money markets' count of 365 days.
_IN_A_YEAR = {"years": 1.0, "quarters": 4.0, "months": 12.0, "weeks": 365 / 7, "days": 365.0}
_MAY_BE_A_TENOR = re.compile(r"\D{0,24}\d+(\.\d+)?[ _-]?[^\W\d]\D{0,24}")
# The US Treasury heads its par yields "1 Mo" and "10 Yr", and the St Louis Fed heads the same ones DGS10.
_TREASURY_TENOR = re.compile(r"[\d.]+ (mo|month|yr)", re.IGNORECASE)
_FED_TENOR = re.compile(r"DGS(?P<count>\d\d?)(?P<in_months>MO)?")
# A note is a sentence, in which one word such as "par" or "swap" is not enough.
_NOTES = Vocabulary(
    {
        SPOT: r"spot\w{0,6}",
        SEGMENT: r"segmentrates?",
        FORWARD: r"forwards?|fwd|terminzins(satz|satze|en)?",
        PAR: r"par(real)?(yields?|rates?|curves?)|swaprates?|constantmaturity",
        DISCOUNT: r"discountfactors?|df",
        # It is named so that it is not taken for the curve's own kind.
        "a parameter": r"ultimateforwards?",
    }
)


def heads_terms(heading: Cell) -> bool:
    meaning = _meaning(heading)
    names_terms = meaning.quantity == _TERM or (meaning.quantity is None and meaning.time_unit is not None)
    has_only_remarks = not meaning.leftover or not _meaning(split_at_remark(heading)[0]).leftover
    return names_terms and has_only_remarks and meaning.time_count is None


def heads_dates(heading: Cell) -> bool:
    meaning = _meaning(heading)
    return meaning.quantity == _DATE and not meaning.leftover


def terms_in_a_year(heading: Cell) -> float:
    """12 for a heading such as "Term (months)"."""
    meaning = _meaning(heading)
    unit = meaning.time_unit or min(meaning.qualifiers & _IN_A_YEAR.keys(), default="years")
    return _IN_A_YEAR[unit]


def term_in(cell: Cell) -> float | None:
    """A number as it stands, in its column's unit; or the years in a label such as "6 Mo" or "rate_10y"."""
    if isinstance(cell, str):
        cell = _tenor(cell)
    return cell if cell is not None and 0 <= cell <= _IN_A_YEAR["days"] * MAX_TERM else None


def are_treasury_tenors(labels: Sequence[Cell], run_across: bool) -> bool:
    texts = [shown(label) for label in labels]
    return all(map(_FED_TENOR.fullmatch, texts)) or (
        all(map(_TREASURY_TENOR.fullmatch, texts)) and (run_across or "1 Mo" in texts)
    )


def quantity_headed(heading: Cell) -> str | None:
    return _meaning(heading).quantity


def kind_headed(heading: Cell) -> str | None:
    quantity = quantity_headed(heading)
    return quantity if quantity in KINDS else None


def kind_noted(notes: str) -> str | None:
    named = quantities_in(notes, _NOTES)
    return next((kind for kind in _NOTES.quantities.names if kind in named & KINDS.keys()), None)


def stated_compounding(heading: str, other_headings: Sequence[str], notes: str) -> str | None:
    """The heading's word comes first. A note counts unless it is about another column."""
    headed = _compoundings_in(heading)
    stated = headed - {_PERHAPS_ANNUAL} or _compoundings_in(notes) - {_PERHAPS_ANNUAL}
    meaning = _meaning(heading)
    is_for_part_years = meaning.is_frequency and meaning.time_unit in ("months", "quarters")
    if is_for_part_years and meaning.quantity == _RATE and not (stated or headed or meaning.leftover):
        raise wrong_kind(
            f"the rates under {quoted(heading)} may not be for a year: give yearly rates, and the option "
            "compounding"
        )
    if not stated & headed and stated & _compoundings_in("\n".join(other_headings)):
        stated = {_ANNUAL} if headed else stated | {_ANNUAL}
    if len(stated) > 1:
        raise wrong_kind(
            "the source leaves this curve's compounding in doubt: give the option compounding as one of "
            f"{listed(sorted(stated))}"
        )
    return stated.pop() if stated else None


def _meaning(heading: Cell) -> Meaning:
    return read_heading(heading, _VOCABULARY)


def _tenor(label: str) -> float | None:
    if fed := _FED_TENOR.fullmatch(label):
        return int(fed["count"]) / (12 if fed["in_months"] else 1)
    if not _MAY_BE_A_TENOR.fullmatch(label) or label.startswith("-"):
        return None
    meaning = _meaning(label)
    if meaning.time_count is None or meaning.time_unit is None or meaning.leftover:
        return None
    return meaning.time_count / _IN_A_YEAR[meaning.time_unit]


def _compoundings_in(text: str) -> set[str]:
    """A note may be longer than any heading, so it is read a clause at a time."""
    clauses = re.split(r"[\n.;:]", text)
    qualifiers = {name for clause in clauses for name in _meaning(clause).qualifiers}
    return qualifiers & {*_COMPOUNDINGS, _PERHAPS_ANNUAL}
