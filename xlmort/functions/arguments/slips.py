"""Warnings of slips that several families share, where the slip still gives a number."""

from xlmort.core.arrays import FloatArray
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.table import Table
from xlmort.functions.runtime.kinds import BARE_DATE_FIX
from xlmort.functions.runtime.options import Settings
from xlmort.sources.warning import warn

# A smaller sum may be a unit, such as 1 or 100, for which an expense below 1 is natural.
_LEAST_REAL_SUM = 1000
# As sums, the ends of the quarters from 2020 to 2035 give years in this range.
_FIRST_YEAR_FROM_A_SUM = 1977
_LAST_YEAR_FROM_A_SUM = 2001
# A table is seldom projected backwards by so many years.
_YEARS_BEFORE_THE_BASE = 10


def warn_of_expenses_like_shares(sums: FloatArray, options: Settings, of_what: str) -> None:
    """`sums` are the contracts' sizes. `of_what` names what the option premium_expense is a share of."""
    for name in ("initial_expense", "renewal_expense"):
        if 0 < (options[name] or 0) < 1 and (sums >= _LEAST_REAL_SUM).any():
            warn(
                f"option {name} is money, so {options[name]:g} is next to nothing: give an amount, or "
                f"premium_expense for a share of {of_what}"
            )


def warn_of_a_date_like_a_sum(basis: Mortality, dates: FloatArray) -> None:
    """2027-12-31 without quotation marks is 1984, which is also a year."""
    year = dates[0]
    if not _FIRST_YEAR_FROM_A_SUM <= year <= _LAST_YEAR_FROM_A_SUM:
        return
    # A fitted model has rates of its own for the years before its base date.
    is_projected = isinstance(basis, Basis) and isinstance(basis.base, Table) and basis.changes_with_time
    base = basis.base_date if is_projected else None
    if base and year <= base.year - _YEARS_BEFORE_THE_BASE and (dates == year).all():
        warn(
            f"date is {year:g}, long before the base date, and may be a sum such as 2027-12-31: "
            f"{BARE_DATE_FIX}"
        )
