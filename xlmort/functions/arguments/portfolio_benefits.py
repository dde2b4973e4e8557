"""The benefit that the capital functions value: a pension or an assurance, on one life or two."""

import math
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import wrong_kind
from xlmort.core.mortality.dates import day_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.valuation.contracts.annuity import Annuity, Timing
from xlmort.core.valuation.contracts.annuity_shortcuts import Gathered
from xlmort.core.valuation.contracts.assurance import Assurance, Cover
from xlmort.core.valuation.contracts.pension import Pension
from xlmort.core.valuation.payments import Contract
from xlmort.core.valuation.statuses import Couples, People, Status
from xlmort.functions.arguments import terms
from xlmort.functions.arguments.common import ages, read_basis, share, years
from xlmort.functions.arguments.couples import check_one_date
from xlmort.functions.arguments.increases import INFLATION, REVIEWS, index_of, reviews_of
from xlmort.functions.arguments.lives import lives_of
from xlmort.functions.arguments.schemes.scheme_arguments import GUARANTEE_FORM
from xlmort.functions.arguments.schemes.scheme_assumptions import death_terms
from xlmort.functions.runtime.options import Option, Settings, choice, number
from xlmort.sources.warning import warn

USUAL_PENSION_AGE = 65.0

_PENSION = "pension"
_COVERS = {"assurance": Cover.DEATH} | {cover.value: cover for cover in Cover if cover is not Cover.DEATH}
_OF_A_PENSION = (
    "timing",
    "escalation",
    "guarantee",
    "spouse_fraction",
    "rpi",
    "cpi",
    "volatility",
    "increase_date",
)
_OF_A_MODEL = ("extrapolation", "improvement", "parameter_risk", "resamples")

OwnTerm = Annotated[
    FloatArray,
    years("Each life's own term in years. Default: the option term, or else for life.", default=math.nan),
]
OwnSecondAge = Annotated[
    FloatArray,
    ages(
        "Each second life's exact age. Default: by the option age_gap.",
        default=math.nan,
        defaults_in_a_range=False,
    ),
]
BENEFIT = (
    choice(
        "benefit",
        "A pension (the default); or a sum assured on death (assurance), or as in ASSURANCE_VALUE's kinds.",
        (_PENSION, *_COVERS),
        _PENSION,
        {"annuity": _PENSION} | dict.fromkeys(("death", "term assurance", "whole life"), "assurance"),
    ),
    replace(terms.TIMING, default=None),
    *terms.AS_OPTIONS,
    *INFLATION,
    *REVIEWS,
    choice(
        "status",
        "On two lives: while both live or on the first death (joint), likewise last, or reversionary.",
        (Status.JOINT.value, Status.LAST.value, Status.REVERSIONARY.value),
        synonyms=terms.STATUS_SYNONYMS | {"first death": "joint", "second death": "last"},
    ),
    share("spouse_fraction", "In place of a status: the share of a pension that goes on to the second life."),
    *(option.only_with("spouse_fraction") for option in GUARANTEE_FORM),
    Option("basis2", "The second life's basis. Default: the first's.", read_basis),
    number("age_gap", "The years by which the second life is younger, where age2 is not given.", -80, 80),
)


class Benefit(NamedTuple):
    people: People
    contract: Contract

    @property
    def is_paid_on_death(self) -> bool:
        return isinstance(self.contract, Assurance) and self.contract.cover is not Cover.PURE_ENDOWMENT


def benefit_of(
    basis: Mortality,
    age: FloatArray,
    date: FloatArray,
    pension_age: FloatArray,
    term: FloatArray,
    age2: FloatArray,
    options: Settings,
) -> Benefit:
    term = np.where(np.isnan(term), math.inf if options["term"] is None else options["term"], term)
    people = _people(basis, age, date, age2, options)
    status = Status(options["status"] or Status.SINGLE)
    if options["benefit"] != _PENSION:
        if (pension_age != USUAL_PENSION_AGE).any():
            warn("pension_age has no effect on an assurance, whose cover starts now: leave it out")
        return Benefit(people, _assurance(term, status, options))
    annuity = replace(
        annuity_from_options(np.maximum(pension_age - age, 0), date, options), term=term, status=status
    )
    if options["spouse_fraction"] is None:
        return Benefit(people, Gathered(annuity))
    return Benefit(
        people, Pension(annuity, np.full(len(age), options["spouse_fraction"]), death_terms(options))
    )


def annuity_from_options(deferred: FloatArray, date: FloatArray, options: Settings) -> Annuity:
    given = {
        name: kind.default if options[name] is None else options[name]
        for name, kind in terms.OF_AN_ANNUITY.items()
    }
    lives = len(deferred)
    escalation = terms.OF_AN_ANNUITY["escalation"].alone(given["escalation"])
    increases = index_of(escalation._replace(rates=np.repeat(escalation.rates, lives)), options)
    return Annuity(
        Timing(options["timing"] or Timing.ADVANCE),
        deferred,
        np.full(lives, given["term"]),
        increases,
        np.full(lives, given["guarantee"]),
        int(given["frequency"]),
        reviews=reviews_of(date, increases, options),
    )


def _people(
    basis: Mortality, age: FloatArray, date: FloatArray, age2: FloatArray, options: Settings
) -> People:
    first = lives_of(basis, age, date, options)
    has_own_age = not np.isnan(age2).all()
    has_an_age = has_own_age or options["age_gap"] is not None
    benefits = [name for name in ("status", "spouse_fraction") if options[name] is not None]
    if not (benefits or has_an_age or options["basis2"]):
        return first
    if len(benefits) != 1:
        raise wrong_kind("a second life needs a benefit: give either the option status or spouse_fraction")
    if not has_an_age or (has_own_age and options["age_gap"] is not None):
        raise wrong_kind(
            f"option {benefits[0]} needs the second life's age: give either age2 or the option age_gap"
        )
    basis2 = options["basis2"] or basis
    check_one_date((basis, basis2), date)
    # A year is an anniversary of the first basis's base date, and the second may have another.
    moments, codes = np.unique(date, return_inverse=True)
    days = np.array([float(day_of(each, basis.base_date).toordinal()) for each in moments])[codes]
    own = options if basis2.driver else options | dict.fromkeys(_OF_A_MODEL)
    ages2 = age2 if has_own_age else age - options["age_gap"]
    second = replace(first, ages=ages2) if basis2 is basis else lives_of(basis2, ages2, days, own)
    return Couples(first, second)


def _assurance(term: FloatArray, status: Status, options: Settings) -> Assurance:
    cover = _COVERS[options["benefit"]]
    for name in _OF_A_PENSION:
        if options[name] is not None:
            raise wrong_kind(f"option {name} belongs to a pension: leave it out, or leave out benefit")
    if status is Status.REVERSIONARY:
        raise wrong_kind(
            "an assurance is paid on the first or the second death: give status as joint or last"
        )
    if cover.needs_a_term and np.isinf(term).any():
        raise wrong_kind(f"term is blank: give one for benefit={options['benefit']}")
    now = np.zeros(len(term))
    return Assurance(cover, now, term, now, int(options["frequency"] or 1), status)
