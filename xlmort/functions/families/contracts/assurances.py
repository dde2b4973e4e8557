"""Assurances, premiums and reserves"""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import BoolArray, FloatArray
from xlmort.core.errors import wrong_kind
from xlmort.core.valuation.batches import over_lives
from xlmort.core.valuation.contracts.assurance import Assurance, Cover
from xlmort.core.valuation.contracts.policy import (
    Expenses,
    Policy,
    level_premium,
    premium_working,
    reserve,
    reserve_working,
)
from xlmort.core.valuation.statuses import Status
from xlmort.functions.arguments.common import (
    DATE,
    FRACTIONAL,
    ON_A_PATH,
    VALUATION,
    Age,
    BasisArgument,
    BasisOfLives,
    Date,
    InterestArgument,
    ages,
    money,
    share,
    years,
)
from xlmort.functions.arguments.couples import (
    COUPLE_OPTIONS,
    SecondAge,
    SecondBasis,
    couples_of,
)
from xlmort.functions.arguments.lives import lives_of, value_contract, value_lives
from xlmort.functions.arguments.slips import warn_of_expenses_like_shares
from xlmort.functions.arguments.terms import STATUS_SYNONYMS, Deferred, Term, times_a_year, word
from xlmort.functions.arguments.working import SHOW, shows_working, working_table
from xlmort.functions.runtime.calling import explained, refusing
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import one_at_a_time
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, choices_in, number
from xlmort.functions.runtime.registry import worksheet_function
from xlmort.sources.warning import warn

_CLAIMS = times_a_year(
    "A claim is paid at the end of the year of death, or with 12 at the end of the month. Default: 1."
)
_Claims = Annotated[float, one_at_a_time(_CLAIMS, 1.0)]
# Both are cover on death, but each says whether there is a term, so that a slip can be caught.
_TERM = "term"
_WHOLE_LIFE = "whole life"
_KIND_SYNONYMS = {
    f"{words}{ending}": kind
    for words, kind in (
        ("term", _TERM),
        ("level term", _TERM),
        ("temporary", _TERM),
        ("whole life", _WHOLE_LIFE),
        ("whole of life", _WHOLE_LIFE),
        ("endowment", Cover.ENDOWMENT.value),
        ("decreasing term", Cover.DECREASING.value),
    )
    for ending in ("", " assurance", " insurance")
}
_Kind = Annotated[
    str,
    word(
        "death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by "
        "year) or decreasing (n, n-1... 1).",
        [cover.value for cover in Cover],
        _KIND_SYNONYMS,
    ),
]
_Status = Annotated[
    str,
    word(
        "joint (the default) pays on the first death, and last on the second.",
        ("joint", "last"),
        STATUS_SYNONYMS | {"first death": "joint", "second death": "last", "last death": "last"},
    ),
]
_AT_ONCE = choice(
    "timing",
    "immediate pays a claim at the moment of death.",
    ("end", "immediate"),
    "end",
    {"end of year": "end", "immediately": "immediate", "moment of death": "immediate"},
)
_PolicyTerm = Annotated[FloatArray, years("The policy's term in years. Default: for life.", default=math.inf)]
_PremiumTerm = Annotated[
    FloatArray,
    years("The years of premiums, or 0 for a single premium. Default: the term.", default=math.inf),
]
_Premiums = Annotated[
    float, one_at_a_time(times_a_year("Premiums a year, such as 12 for monthly. Default: 1."), 1.0)
]
_Sum = Annotated[FloatArray, money("The sum assured. Default: 1.", default=1.0, defaults_in_a_range=False)]
_POLICY_OPTIONS = (
    number("initial_expense", "Money spent at issue.", 0, 1e18),
    number(
        "renewal_expense",
        "Money spent a year, from issue to the end of the cover, as often as premiums.",
        0,
        1e18,
    ),
    share("premium_expense", "A share of every premium, such as 3%.", 0.99),
    share("claim_expense", "A share of the sum paid, such as 1%."),
    Option("claim_frequency", _CLAIMS.help, _CLAIMS.convert, 1.0),
    _AT_ONCE,
    FRACTIONAL,
    *ON_A_PATH,
)
_CURVE_FROM = choice(
    "curve_from",
    "A yield curve's terms run from issue (the default), or from the valuation, as today's curve does.",
    ("issue", "valuation"),
    "issue",
)


@worksheet_function("=ASSURANCE_VALUE({60,0.5;61,1},60,25%)", 0.72)
def assurance_value(
    basis: BasisOfLives,
    age: Age,
    interest: InterestArgument,
    date: Date,
    deferred: Deferred,
    term: Term,
    frequency: _Claims,
    kind: _Kind,
    options: Annotated[Settings, accepting(_AT_ONCE, *VALUATION, SHOW)],
) -> NDArray[Any] | Labelled:
    """The value of a sum of 1, paid at the end of the year of death.

    Death during deferment is not covered. An endowment also pays on survival to the end of the term, and a
    pure endowment only then.
    """
    assurance = _assurance(kind, deferred, term, frequency, options)
    values = value_contract(lives_of(basis, age, date, options), assurance, interest, date, options)
    return _needing_a_term(values, kind, term)


@worksheet_function("=ASSURANCE_JOINT({60,0.5;61,1},60,{60,0.2;61,1},60,25%)", 0.736)
def assurance_joint(
    basis: BasisArgument,
    age: Age,
    basis2: SecondBasis,
    age2: SecondAge,
    interest: InterestArgument,
    date: Date,
    status: _Status,
    deferred: Deferred,
    term: Term,
    frequency: _Claims,
    kind: _Kind,
    options: Annotated[Settings, accepting(_AT_ONCE, *COUPLE_OPTIONS, SHOW)],
) -> NDArray[Any] | Labelled:
    """The value of 1 on the first or second death of two independent lives, each on its own basis."""
    assurance = replace(_assurance(kind, deferred, term, frequency, options), status=Status(status))
    couples = couples_of(basis, age, basis2, age2, date, options)
    return _needing_a_term(value_contract(couples, assurance, interest, date, options), kind, term)


@worksheet_function("=ASSURANCE_PREMIUM({60,0.5;61,1},60,25%,,,,,,1400)", 720.0)
def assurance_premium(
    basis: BasisOfLives,
    age: Age,
    interest: InterestArgument,
    date: Date,
    term: _PolicyTerm,
    premium_term: _PremiumTerm,
    frequency: _Premiums,
    kind: _Kind,
    sum_assured: _Sum,
    options: Annotated[Settings, accepting(*_POLICY_OPTIONS, SHOW)],
) -> NDArray[Any] | Labelled:
    """The level premium a year, paid in advance, whose value equals that of the benefits and expenses.

    It is the net premium unless the options give expenses. Divide by frequency for each instalment.
    """
    lives = lives_of(basis, age, date, options)
    policy = _policy(term, premium_term, frequency, kind, sum_assured, options)
    values = value_lives(level_premium, lives, options, [policy, interest], policy.cost(lives, interest))
    if shows_working(values, options):
        table = working_table(premium_working(lives, policy, interest), lives.mortality, date)
        return _of_valid_policies(table, kind, term, premium_term)
    return _of_valid_policies(values, kind, term, premium_term)


@worksheet_function("=ASSURANCE_RESERVE({60,0.5;61,1},60,25%,1,,,,,,1400)", 400.0)
def assurance_reserve(
    basis: BasisOfLives,
    age: Annotated[FloatArray, ages("The exact age at issue.")],
    interest: InterestArgument,
    duration: Annotated[FloatArray, years("The years since issue.")],
    date: Annotated[
        FloatArray, replace(DATE, help="The date or year of issue. Default: the basis's base date.")
    ],
    term: _PolicyTerm,
    premium_term: _PremiumTerm,
    frequency: _Premiums,
    kind: _Kind,
    sum_assured: _Sum,
    premium: Annotated[
        FloatArray, money("The premium a year. Default: that of ASSURANCE_PREMIUM.", default=math.nan)
    ],
    options: Annotated[Settings, accepting(*_POLICY_OPTIONS, _CURVE_FROM, SHOW)],
) -> NDArray[Any] | Labelled:
    """The prospective reserve for a policy still in force, just before any premium or maturity then due.

    It is the value of future benefits and expenses less that of future premiums, and may be negative. A
    yield curve runs from the date of issue; to use today's curve, give curve_from=valuation.
    """
    lives = lives_of(basis, age, date, options)
    policy = _policy(term, premium_term, frequency, kind, sum_assured, options)
    policy = replace(policy, premium=premium, duration=duration)
    if options["curve_from"] == "valuation":
        interest = replace(interest, origins=duration)
    elif interest.curve is not None and interest.curve.has_jumps and duration.any():
        warn("the segment rates run from the date of issue: if they are today's, give curve_from=valuation")
    values = over_lives(reserve, lives, [policy, interest], policy.cost(lives, interest))

    def why(index: int) -> str:
        life = lives[[index]]
        return (
            life.why_missing()
            if life.lacks_rates
            else f"duration is {duration[index]:g}, when no life is left: use an earlier one"
        )

    cells = explained(values, why, [age, lives.times, duration])
    result: NDArray[Any] | Labelled = cells
    if shows_working(cells, options):
        result = working_table(reserve_working(lives, policy, interest), lives.mortality, date)
    result = refusing(result, duration > term, "duration is past the end of the term: use one within it")
    return _of_valid_policies(result, kind, term, premium_term)


def _assurance(
    kind: str, deferred: FloatArray, term: FloatArray, frequency: float, options: Settings
) -> Assurance:
    at_once = options["timing"] == "immediate"
    if at_once and frequency != 1:
        raise wrong_kind("timing=immediate pays at the moment of death: leave out the frequency of claims")
    # Where a term is needed and missing, any will do: the cell becomes an error.
    finite = np.where(_lacks_a_term(kind, term), 1.0, term)
    return Assurance(_cover(kind), deferred, finite, np.zeros(len(term)), None if at_once else int(frequency))


def _policy(
    term: FloatArray,
    premium_term: FloatArray,
    frequency: float,
    kind: str,
    sums: FloatArray,
    options: Settings,
) -> Policy:
    """At issue, with its level premium."""
    warn_of_expenses_like_shares(sums, options, "each premium")
    return Policy(
        _assurance(kind, np.zeros(len(term)), term, options["claim_frequency"], options),
        sums,
        np.minimum(premium_term, term),
        int(frequency),
        choices_in(options, Expenses),
        premium=np.full(len(term), np.nan),
        duration=np.zeros(len(term)),
    )


def _of_valid_policies(
    values: NDArray[Any] | Labelled, kind: str, term: FloatArray, premium_term: FloatArray
) -> NDArray[Any] | Labelled:
    too_long = np.isfinite(premium_term) & (premium_term > term)
    return _needing_a_term(
        refusing(values, too_long, "premium_term is longer than term: shorten it"), kind, term
    )


def _needing_a_term(values: NDArray[Any] | Labelled, kind: str, term: FloatArray) -> NDArray[Any] | Labelled:
    if kind == _WHOLE_LIFE:
        return refusing(values, np.isfinite(term), "whole life has no term: leave it out, or give kind term")
    return refusing(values, _lacks_a_term(kind, term), f"term is blank: give one for kind {kind}")


def _lacks_a_term(kind: str, term: FloatArray) -> BoolArray:
    return np.isinf(term) & (kind == _TERM or _cover(kind).needs_a_term)


def _cover(kind: str) -> Cover:
    return Cover.DEATH if kind in (_TERM, _WHOLE_LIFE) else Cover(kind)
