"""Where pymort's files mean something other than they say, or differ from the CMI's own tables."""

from xlmort.sources.xtbml import Heading

# The "92" Series select rates are filed by attained age. All others are by age at selection.
SELECT_BY_ATTAINED_AGE = frozenset({2360, 2361, 2362, 2363})

# The Manulife extensions file each ultimate rate beside the issue age, 15 years before it applies.
ULTIMATE_BY_ISSUE_AGE = frozenset({3601, 3602, 3603, 3604})

# TFC00's duration-4 rates are each filed one age too young.
MISFILED_DURATION = {2328: 4}

# These hold survivors from birth, in a column for each year of birth.
SURVIVORS_BY_BIRTH_YEAR = frozenset({1577, 1578})

# identity: (age, l(x)). One digit is mistyped, so that l(x) rises; the ages on either side fix its value.
MISTYPED_SURVIVORS = {2718: (14, 634.0), 2829: (9, 89494.0)}

# identity: ages whose rates are far out of line with their neighbours, with no source to correct them by.
SUSPECT_AGES = {646: "age 57", 895: "ages 64 and 99", 896: "age 99"}

ULTIMATE = -1

# identity: {(attained age, duration): the CMI's rate}, for cells that pymort has wrong or lacks.
CORRECTIONS: dict[int, dict[tuple[int, int], float]] = {
    2319: {(90, 0): 0.114018, (90, 1): 0.148527},
    2328: {(21, 4): 0.000125},
    2332: {(60, ULTIMATE): 0.003269},
    2360: {(17, ULTIMATE): 0.0006, (18, ULTIMATE): 0.000594, (91, 1): 0.110052},
    2370: {(17, ULTIMATE): 0.000587},
}

# The "00" Series assurance tables lack their youngest ultimate rates. Permanent and temporary share them.
_AT_17_AND_18 = (
    (0.000458, 0.000459),
    (0.000679, 0.000681),
    (0.000363, 0.000365),
    (0.000179, 0.000184),
    (0.000250, 0.000253),
    (0.000179, 0.000184),
)
for _identity, (_at_17, _at_18) in enumerate(_AT_17_AND_18, 2319):
    CORRECTIONS.setdefault(_identity, {}).update({(17, ULTIMATE): _at_17, (18, ULTIMATE): _at_18})
SHARES_ULTIMATE_WITH = {temporary: temporary - 6 for temporary in range(2325, 2331)}

_MORTALITY_CONTENT = ("Mortality", "CSO", "Life Table", "Group Life", "ADB")
_FILED_AS_MORTALITY = {
    **dict.fromkeys((2835, 2855, 3139, 3140), "adjustment factors"),
    950: "remarriage rates",
    **dict.fromkeys((1473, 1489), "monthly rates for five-year age groups"),
    **dict.fromkeys((1554, 2034, 2035), "rates by months since disablement, for five-year age groups"),
}


def holds_instead(heading: Heading) -> str | None:
    """What the file holds, if it is not yearly death rates by age."""
    if heading.identity in _FILED_AS_MORTALITY:
        return _FILED_AS_MORTALITY[heading.identity]
    return (
        None
        if any(word in heading.content for word in _MORTALITY_CONTENT)
        else f"{heading.content.lower()} figures"
    )
