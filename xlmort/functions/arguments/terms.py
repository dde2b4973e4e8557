"""The terms of a contract, as arguments."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated

from xlmort.core.arrays import FloatArray
from xlmort.functions.arguments.common import years
from xlmort.functions.arguments.increases import RULE_HELP, Escalation, rates_or_rules
from xlmort.functions.runtime.kinds import Each, Numbers, one_at_a_time
from xlmort.functions.runtime.options import Option, choice


def times_a_year(help: str) -> Numbers:
    return Numbers(
        help,
        lambda count: 1 <= count <= 365 and count % 1 == 0,
        "give a whole number of times a year, from 1 to 365",
        default=1.0,
        words={"yearly": 1.0, "annual": 1.0, "half-yearly": 2.0, "quarterly": 4.0, "monthly": 12.0},
    )


OF_AN_ANNUITY = {
    "term": years(
        "The most years it runs for, from the end of deferment. Default: for life.", default=math.inf
    ),
    "frequency": times_a_year("Payments a year, such as 12 for monthly. Default: 1."),
    "escalation": rates_or_rules(
        f"The increase on each anniversary of the end of deferment: {RULE_HELP}. Default: 0."
    ),
    "guarantee": Numbers(
        "Years of payments that are certain, once the life survives deferment. Default: 0.",
        lambda term: (term >= 0) & (term <= 150),
        "give years from 0 to 150",
        default=0.0,
    ),
}

AS_OPTIONS = tuple(Option(name, kind.help, kind.convert) for name, kind in OF_AN_ANNUITY.items())

Deferred = Annotated[FloatArray, years("Years before it starts. Default: 0.", default=0.0)]
Term = Annotated[FloatArray, OF_AN_ANNUITY["term"]]
Frequency = Annotated[float, one_at_a_time(OF_AN_ANNUITY["frequency"], 1.0)]
EscalationArgument = Annotated[Escalation, OF_AN_ANNUITY["escalation"]]
Guarantee = Annotated[FloatArray, OF_AN_ANNUITY["guarantee"]]

TIMING = choice(
    "timing",
    "Payments in advance (the default) or in arrears.",
    ("advance", "arrears"),
    "advance",
    {"in advance": "advance", "due": "advance", "in arrears": "arrears", "arrear": "arrears"},
)
STATUS_SYNONYMS = {"joint life": "joint", "last survivor": "last", "joint life last survivor": "last"}


def word(help: str, choices: Sequence[str], synonyms: Mapping[str, str] | None = None) -> Each:
    """An argument that is one of a few words. The first is the default."""
    return Each(help, choice("", help, choices, synonyms=synonyms).reader, default=choices[0])
