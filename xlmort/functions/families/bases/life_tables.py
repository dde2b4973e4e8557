"""Life tables and commutation columns"""

from typing import Annotated

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range
from xlmort.core.mortality.mortality import MAX_AGE, Mortality
from xlmort.core.valuation.printed_tables import PrintedTable, at_first_age_with_a_rate
from xlmort.core.valuation.survival import Lives
from xlmort.functions.arguments.common import ON_A_PATH, BasisArgument, Date, InterestArgument
from xlmort.functions.arguments.lives import lives_of
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Numbers, one_at_a_time
from xlmort.functions.runtime.options import Settings, accepting, choice
from xlmort.functions.runtime.registry import SINGLE, worksheet_function

_FromAge = Annotated[
    float | None,
    one_at_a_time(
        Numbers(
            "The whole age of the first row, reached on the date. Default: the basis's first age.",
            lambda age: 0 <= age <= MAX_AGE and age % 1 == 0,
            f"give a whole age from 0 to {MAX_AGE}",
        ),
        None,
    ),
]
_Radix = Annotated[
    float,
    one_at_a_time(
        Numbers(
            "The lives at the first age. Default: 100,000.",
            lambda lives: 0 < lives <= 1e15,
            "give a number above 0",
        ),
        100_000.0,
    ),
]
_Options = Annotated[Settings, accepting(*ON_A_PATH)]
_COLUMNS = choice(
    "columns",
    "full adds the years lived at each age and from it on, Lx and Tx, and the central rate mx.",
    ("usual", "full"),
    "usual",
)


@worksheet_function(
    "=INDEX(MORT_LIFE_TABLE({60,0.1;61,0.2;62,0.3;63,1}),4,4)", 72000, returns="table", mode=SINGLE
)
def mort_life_table(
    basis: BasisArgument,
    from_age: _FromAge,
    date: Date,
    radix: _Radix,
    options: Annotated[Settings, accepting(*ON_A_PATH, _COLUMNS)],
) -> Labelled:
    """A life table with headings: age, qx, px, lx, dx and the complete expectation ex.

    With a projection it follows the cohort that reaches from_age on the date; view=period gives the table
    of that date instead. Where the basis stops short, the table does too, and ex is left blank. A
    MORT_DATA handle, with a year and view=period, gives that year's table of crude rates.
    """
    table = PrintedTable.of(_life(basis, from_age, date, options), radix, must_end=False)
    further = table.time_lived_columns() if options["columns"] == "full" else {}
    return _by_age(table, table.life_table_columns() | further)


@worksheet_function(
    "=INDEX(MORT_COMMUTATION({0,0.1;1,0.2;2,0.3;3,1},0%),2,3)", 312400, returns="table", mode=SINGLE
)
def mort_commutation(
    basis: BasisArgument,
    interest: InterestArgument,
    from_age: _FromAge,
    date: Date,
    radix: _Radix,
    options: _Options,
) -> Labelled:
    """Commutation columns with headings: age, Dx, Nx, Sx, Cx, Mx and Rx.

    Dx = lx v^x, and deaths are paid at the end of the year. With a projection the columns hold for one
    cohort only: the one that reaches from_age on the date.
    """
    table = PrintedTable.of(_life(basis, from_age, date, options), radix, must_end=True)
    return _by_age(table, table.commutation_columns(interest))


def _life(basis: Mortality, from_age: float | None, date: FloatArray, options: Settings) -> Lives:
    if (options["since_selection"] or 0) % 1:
        raise out_of_range(
            "since_selection is not whole: give whole years, as a table has one rate for each age"
        )
    life = lives_of(basis, np.array([float(from_age or 0)]), date, options)
    return at_first_age_with_a_rate(life) if from_age is None else life


def _by_age(table: PrintedTable, columns: dict[str, FloatArray]) -> Labelled:
    return Labelled(("Age", *columns), np.column_stack([table.ages, *columns.values()]).tolist())
