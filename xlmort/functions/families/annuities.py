"""Annuities"""

import math
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range
from xlmort.core.life.annuity import Annuity, annuity_value
from xlmort.core.life.survival import Lives
from xlmort.functions.arguments import VALUATION, Age, BasisArgument, Date, Interest, yearly_rate, years
from xlmort.functions.kinds import Numbers, one_at_a_time
from xlmort.functions.options import Settings, accepting, choice
from xlmort.functions.registry import worksheet_function
from xlmort.functions.valuing import lives_of, value_lives

_Deferred = Annotated[FloatArray, years("Years before the annuity starts. Default: 0.", default=0.0)]
_Term = Annotated[
    FloatArray,
    years("The most years it is paid for, from the end of deferment. Default: for life.", default=math.inf),
]
_Frequency = Annotated[
    float,
    one_at_a_time(
        Numbers(
            "Payments a year, such as 12 for monthly. Default: 1.",
            lambda count: 1 <= count <= 365 and count % 1 == 0,
            "give a whole number of payments a year, from 1 to 365",
        ),
        1.0,
    ),
]
_Escalation = Annotated[
    FloatArray,
    yearly_rate(
        "The compound increase on each anniversary of the end of deferment. Default: 0.", default=0.0
    ),
]
_Guarantee = Annotated[
    FloatArray,
    Numbers(
        "Years of payments that are certain, once the life survives deferment. Default: 0.",
        lambda term: (term >= 0) & (term <= 150),
        "give years from 0 to 150",
        default=0.0,
    ),
]
_Options = Annotated[
    Settings,
    accepting(
        choice(
            "method",
            "exact sums every payment; woolhouse uses the two-term approximation.",
            ("exact", "woolhouse"),
            "exact",
        ),
        *VALUATION,
    ),
]
_CONTINUOUS_COST = 24


@worksheet_function('=ANNUITY_DUE("PCMA00",65,5%)', 11.944)
def annuity_due(
    basis: BasisArgument, age: Age, interest: Interest, date: Date, deferred: _Deferred, term: _Term,
    frequency: _Frequency, escalation: _Escalation, guarantee: _Guarantee, options: _Options,
) -> NDArray[Any]:  # fmt: skip
    """The value of 1 a year, paid in advance while the life survives.

    An instalment is paid if it falls before the end of the term, and is never apportioned.
    """
    annuity = Annuity("advance", deferred, term, escalation, guarantee, int(frequency))
    return _value(lives_of(basis, age, date, options), annuity, interest, options)


@worksheet_function('=ANNUITY_IMMEDIATE("PCMA00",65,5%)', 10.944)
def annuity_immediate(
    basis: BasisArgument, age: Age, interest: Interest, date: Date, deferred: _Deferred, term: _Term,
    frequency: _Frequency, escalation: _Escalation, guarantee: _Guarantee, options: _Options,
) -> NDArray[Any]:  # fmt: skip
    """The value of 1 a year, paid in arrears while the life survives.

    An instalment is paid if it falls on or before the end of the term, with no proportion on death. The
    first year's instalments add up to 1 whatever the escalation.
    """
    annuity = Annuity("arrears", deferred, term, escalation, guarantee, int(frequency))
    return _value(lives_of(basis, age, date, options), annuity, interest, options)


@worksheet_function("=ANNUITY_CONTINUOUS({60,0.1;61,0.2;62,0.3;63,1},60,0%)", 2.624)
def annuity_continuous(
    basis: BasisArgument, age: Age, interest: Interest, date: Date, deferred: _Deferred, term: _Term,
    escalation: _Escalation, guarantee: _Guarantee, options: _Options,
) -> NDArray[Any]:  # fmt: skip
    """The value of 1 a year, paid continuously while the life survives. It has no frequency argument."""
    annuity = Annuity("continuous", deferred, term, escalation, guarantee)
    return _value(lives_of(basis, age, date, options), annuity, interest, options)


def _value(lives: Lives, annuity: Annuity, interest: FloatArray, options: Settings) -> NDArray[Any]:
    woolhouse = options["method"] == "woolhouse"

    def valuation(some: Lives, rates: FloatArray, *terms: FloatArray) -> FloatArray:
        deferred, term, escalation, guarantee = terms
        return annuity_value(
            some,
            Annuity(annuity.timing, deferred, term, escalation, guarantee, annuity.frequency),
            rates,
            woolhouse,
        )

    columns = [interest, annuity.deferred, annuity.term, annuity.escalation, annuity.guarantee]
    cost = _CONTINUOUS_COST if annuity.timing == "continuous" else annuity.frequency
    values = value_lives(valuation, lives, options, columns, cost)
    if (
        woolhouse
        and (broken := (annuity.term != np.floor(annuity.term)) | (annuity.guarantee % 1 != 0)).any()
    ):
        values = values.astype(object)
        values[broken] = out_of_range(
            "method=woolhouse needs a term and guarantee in whole years: use method=exact"
        )
    return values
