"""What a heading or a note may say in passing, whatever its quantity: "nearest" in "Age nearest birthday"."""

import re
from enum import Enum
from functools import lru_cache

from xlmort.sources.grids.phrases import Phrases

_PART_YEARS = r"(monthly|weekly|quarterly|per(month|week|quarter))"


class Mark(Enum):
    """Each value is a pattern for `Phrases`. To notice a mark does not make its words harmless."""

    # Of ages.
    LAST_BIRTHDAY = r"(age)?last(birthday)?"
    NEAREST_BIRTHDAY = r"(age)?nearest(birthday)?"
    NEXT_BIRTHDAY = r"agenext(birthday)?|nextbirthday"
    ATTAINED = r"attained(age)?|ageattained"
    SELECT = r"(issue|entry|sel(ect(ion)?)?)(age)?|ageat(issue|entry|selection)"
    ULTIMATE = r"ult(imate)?"
    LATER_AGE = r"laterage"
    # Of years and durations.
    BIRTH = (
        r"(yearof)?birth(year)?|born|yob|[ck]ohorte?s?|generations?|naissance|geburts?\w{0,8}|jahrgang"
        r"|nacimiento|nascita|geboorte(jaar)?"
    )
    CURTATE = r"curtate(dur(ation)?)?"
    POLICY_YEAR = r"policyyear"
    DATE = r"date"
    # Of figures.
    INITIAL = r"initiale?(exposures?|exposed|etr)?"
    AMOUNTS = r"amounts?"
    POPULATION = r"pop|populations?|bevolk(erung|ing)|poblacion|popolazione|populacao"
    FACTOR = r"factors?"
    INSTANTANEOUS = r"instantaneous"
    DEFERRED = r"deferred"
    # A national office means m by these, and an actuary may mean q.
    Q_OR_M = r"deathrates?|(taux|ta[sx]as?|tass[oi])d[ei]mortali(te|dade?|ta)"
    # A title may well say that pensions are paid monthly, and still give the amounts a year.
    NOT_A_YEARS_AMOUNT = (
        rf"{_PART_YEARS}(amount|pension|figure)s?|(amounts|pensions|figures)(are)?{_PART_YEARS}"
    )
    # Of columns that hold no figures to be used.
    CODE = r"id|code|coordinate|decimals"
    # Who a person is, how to reach them, and another study's results cannot change a value.
    PERSONAL = (
        r"(first|fore|last|sur|middle|full|maiden|given|family)?names?|initials?|title|salutation|address|addr"
        r"|street|town|city|county|country|(post|zip)(al)?code|zip|email|(tele)?phone|tel|mobile|ni(no)?|ssn"
        r"|nationalinsurance|ids?|ref(erence)?|(policy|payroll|staff|employee|record|row)(no|number)|notes?"
        r"|expected|comments?|remarks?|nom|prenom|(vor|nach)name|adresse|anschrift|nombre|direccion|naam|adres"
    )


_PHRASES = {mark: Phrases({mark: mark.value}) for mark in Mark}
_SYMBOLS = {
    Mark.SELECT: re.compile(r"\["),
    Mark.ULTIMATE: re.compile(r"\+\s*$"),
    # As in q[x]+1, but not in "between ages x and x+1".
    Mark.LATER_AGE: re.compile(r"^(?!.*x.{1,10}x ?\+).*x ?\]? ?\+ ?\d", re.IGNORECASE),
}


@lru_cache(maxsize=4096)
def says(text: str, mark: Mark) -> bool:
    return bool((mark in _SYMBOLS and _SYMBOLS[mark].search(text)) or _PHRASES[mark].found_in(text))
