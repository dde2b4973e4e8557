"""What functions of two lives share."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import wrong_kind
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.valuation.statuses import Couples
from xlmort.functions.arguments.common import FRACTIONAL, ROUND, SINCE_SELECTION, VIEW, ages, read_basis
from xlmort.functions.arguments.lives import lives_of
from xlmort.functions.arguments.ranges import holds_a_table
from xlmort.functions.runtime.kinds import Each
from xlmort.functions.runtime.options import Settings

SecondBasis = Annotated[Mortality, Each("The second life's basis.", read_basis, holds_a_table, hint="_Basis")]
SecondAge = Annotated[FloatArray, ages("The second life's exact age.")]
COUPLE_OPTIONS = VIEW, ROUND, FRACTIONAL, SINCE_SELECTION


def check_one_date(bases: Sequence[Mortality], dates: FloatArray) -> None:
    """A blank date is each basis's base date, which must not put the lives in different years."""
    base_dates = sorted({str(basis.base_date) for basis in bases if basis.changes_with_time})
    if len(base_dates) > 1 and np.isnan(dates).any():
        raise wrong_kind(
            f"date is blank, and the bases' own dates differ ({' and '.join(base_dates)}): give a date"
        )


def couples_of(
    basis: Mortality,
    age: FloatArray,
    basis2: Mortality,
    age2: FloatArray,
    date: FloatArray,
    options: Settings,
) -> Couples:
    check_one_date((basis, basis2), date)
    first = lives_of(basis, age, date, options, warns_of_selection=not basis2.select_years)
    return Couples(first, lives_of(basis2, age2, date, options, warns_of_selection=False))
