"""Longevity capital"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.life.mortality import Mortality
from xlmort.core.life.survival import Lives
from xlmort.core.risk.ica import capital, liability_coefficients
from xlmort.functions.arguments import MAX_SCENARIOS, OLD_AGES, SEED, Interest, ages, as_a_rate, read_basis
from xlmort.functions.calling import explained
from xlmort.functions.cells import Labelled
from xlmort.functions.kinds import Each, Numbers
from xlmort.functions.options import Settings, accepting, whole
from xlmort.functions.registry import TOGETHER, worksheet_function
from xlmort.functions.valuing import lives_of, seed_in, why_missing

_Model = Annotated[
    Mortality,
    Each(
        'A handle from MORT_FIT, or "Lockwood CMI", "Lockwood EW male" or "Lockwood EW female".', read_basis
    ),
]
_Age = Annotated[FloatArray, ages("The age on 1 January after the data's last year.")]
_Amount = Annotated[
    FloatArray,
    Numbers(
        "The pension a year. Default: 1.",
        lambda amount: (amount >= 0) & (amount < 1e18),
        "give an amount of 0 or more",
        default=1.0,
        defaults_in_a_range=False,
    ),
]
_PensionAge = Annotated[
    FloatArray,
    ages("The age from which the pension is paid; older lives are paid now. Default: 65.", default=65.0),
]
_Confidence = Annotated[
    FloatArray,
    Numbers(
        "The one-year confidence level. Default: 99.5%.",
        lambda level: (level >= 0.5) & (level < 1),
        as_a_rate("give a level from 50% to below 100%, such as 99.5%"),
        default=0.995,
    ),
]
_Options = Annotated[
    Settings,
    accepting(
        whole("scenarios", "The scenarios averaged over. Default: 1,000.", 2, MAX_SCENARIOS, 1000),
        SEED,
        *OLD_AGES,
    ),
]


@worksheet_function('=ROUND(ICA_CAPITAL("Lockwood CMI",65,4.5%),2)', 0.22)
def ica_capital(
    model: _Model,
    age: _Age,
    interest: Interest,
    amount: _Amount,
    pension_age: _PensionAge,
    confidence: _Confidence,
    options: _Options,
) -> NDArray[Any]:
    """One-year longevity capital for each age alone, for a pension paid yearly in advance.

    It is the rise in the best-estimate liability, at the confidence level, when one more year of mortality
    is known, discounted for that year. It covers trend risk within the model: not parameter, model or basis
    risk, nor the randomness of a small portfolio.
    """
    lives, coefficients = _coefficients(model, age, interest, amount, pension_age, options)
    values = capital(coefficients / (1 + interest[:, None]), _correlation(lives), confidence)
    return explained(values, why_missing(lives), [age])


@worksheet_function('=ROUND(ICA_PORTFOLIO("Lockwood CMI",{35;45;55;65;75},4.5%),2)', 0.75, mode=TOGETHER)
def ica_portfolio(
    model: _Model,
    age: _Age,
    interest: Interest,
    amount: _Amount,
    pension_age: _PensionAge,
    confidence: _Confidence,
    options: _Options,
) -> float:
    """One diversified figure of one-year longevity capital, for all the ages and amounts together.

    A bad row makes the whole figure an error: it is never left out of the total.
    """
    if (confidence != confidence[0]).any():
        raise wrong_kind("confidence holds several levels: give one for the whole portfolio")
    lives, coefficients = _coefficients(model, age, interest, amount, pension_age, options)
    _require_all(lives, coefficients)
    total = (coefficients / (1 + interest[:, None])).sum(axis=0, keepdims=True)
    return float(capital(total, _correlation(lives), confidence[:1])[0])


@worksheet_function(
    '=ROUND(INDEX(ICA_SENSITIVITIES("Lockwood CMI",65,4.5%),2,4),3)', -0.102, returns="table", mode=TOGETHER
)
def ica_sensitivities(
    model: _Model, age: _Age, interest: Interest, amount: _Amount, pension_age: _PensionAge, options: _Options
) -> Labelled:
    """How next year's expected liability moves with each of the model's innovations: a row for each age.

    Each column is the change for an innovation of one standard deviation, as in Lockwood's Table 5.19.
    """
    lives, coefficients = _coefficients(model, age, interest, amount, pension_age, options)
    _require_all(lives, coefficients)
    assert lives.mortality.innovations is not None
    return Labelled(
        ("Age", *lives.mortality.innovations.names), np.column_stack([age, coefficients]).tolist()
    )


def _coefficients(
    model: Mortality,
    age: FloatArray,
    interest: FloatArray,
    amount: FloatArray,
    pension_age: FloatArray,
    options: Settings,
) -> tuple[Lives, FloatArray]:
    lives = lives_of(model, age, np.full(len(age), np.nan), options)
    return lives, amount[:, None] * liability_coefficients(
        lives, interest, pension_age, options["scenarios"], seed_in(options)
    )


def _correlation(lives: Lives) -> FloatArray:
    assert lives.mortality.innovations is not None
    return lives.mortality.innovations.correlation


def _require_all(lives: Lives, coefficients: FloatArray) -> None:
    failed = np.flatnonzero(~np.isfinite(coefficients).all(axis=1))
    if len(failed):
        raise out_of_range(f"item {failed[0] + 1} of the range: {why_missing(lives)(int(failed[0]))}")
