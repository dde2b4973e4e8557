"""Rates, survival and expectation of life"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.experience.deaths_and_exposures import Experience
from xlmort.core.mortality.dates import age_as_defined, calendar_years, exact_ages
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.valuation.measures import (
    at_start_of_centred_year,
    central_rate,
    death_rate,
    mean_force,
    years_lived,
)
from xlmort.core.valuation.survival import Lives
from xlmort.functions.arguments.common import (
    BASIS_HELP,
    VALUATION,
    Age,
    BasisArgument,
    BasisOfLives,
    Date,
    read_basis,
    years,
)
from xlmort.functions.arguments.lives import lives_of, value_contract, value_lives
from xlmort.functions.arguments.ranges import holds_a_table
from xlmort.functions.arguments.working import SHOW
from xlmort.functions.handles.lookup import stored
from xlmort.functions.runtime.calling import explained
from xlmort.functions.runtime.cells import Caller, Labelled, Value
from xlmort.functions.runtime.kinds import Dates, Each
from xlmort.functions.runtime.options import Settings, accepting, choice
from xlmort.functions.runtime.registry import worksheet_function
from xlmort.sources.warning import warn

_Options = Annotated[Settings, accepting(*VALUATION)]


@worksheet_function('=MORT_QX("PNML00 + Medium Cohort",65,DATE(2000,12,31))', 0.012595, within=5e-7)
def mort_qx(basis: BasisOfLives, age: Age, date: Date, options: _Options) -> NDArray[Any]:
    """The probability that a life of this age on this date dies within a year."""
    return value_lives(death_rate, lives_of(basis, age, date, options), options)


@worksheet_function("=MORT_PX({60,0.1;61,0.2;62,0.3;63,1},60,2)", 0.72)
def mort_px(
    basis: BasisOfLives,
    age: Age,
    term: Annotated[FloatArray, years("The years to survive, which need not be whole.")],
    date: Date,
    options: _Options,
) -> NDArray[Any]:
    """The probability that a life of this age on this date survives the term."""

    def survival(lives: Lives, terms: FloatArray) -> FloatArray:
        return lives.survival(terms[:, None])[..., 0]

    return value_lives(survival, lives_of(basis, age, date, options), options, [term])


@worksheet_function('=MORT_EX("PCMA00",65)', 18.401, within=5e-4)
def mort_ex(
    basis: BasisOfLives,
    age: Age,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice("kind", "curtate counts only whole years lived.", ("complete", "curtate"), "complete"),
            *VALUATION,
            SHOW,
        ),
    ],
) -> NDArray[Any] | Labelled:
    """The complete expectation of life, which at a whole age is the curtate expectation plus 0.5."""
    annuity, no_interest = years_lived(len(age), curtate=options["kind"] == "curtate")
    return value_contract(lives_of(basis, age, date, options), annuity, no_interest, date, options)


def _read_basis_or_data(name: str, value: Value, caller: Caller) -> Mortality | Experience:
    found = stored(value) if isinstance(value, str) else None
    return found.value if found and isinstance(found.value, Experience) else read_basis(name, value, caller)


@worksheet_function("=MORT_MX({60,0.4;61,1},60)", 0.5)
def mort_mx(
    basis: Annotated[
        Mortality | Experience,
        Each(f"{BASIS_HELP} Or a MORT_DATA handle.", _read_basis_or_data, holds_a_table, hint="_Basis"),
    ],
    age: Age,
    date: Date,
    options: _Options,
) -> NDArray[Any]:
    """The central death rate over the next year; for a MORT_DATA handle, the crude rate in that year.

    A table assumes uniform deaths, so m = q / (1 - q/2). A fitted model assumes a constant force, so this
    is its fitted or forecast rate.
    """
    if isinstance(basis, Mortality):
        return value_lives(central_rate, lives_of(basis, age, date, options, basis.within_year), options)
    if any(value is not None for name, value in options.items() if name != "view"):
        raise wrong_kind("crude rates take no options: leave them out")
    return _crude_rates(basis, age, date)


@worksheet_function("=MORT_MU({60,0.4;61,1},60.5)", 0.5)
def mort_mu(
    basis: BasisArgument,
    age: Age,
    date: Date,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "method",
                "smooth averages the force over the year centred on the age, as printed tables roughly do.",
                ("instant", "smooth"),
                "instant",
            ),
            *VALUATION,
        ),
    ],
) -> NDArray[Any]:
    """The force of mortality at an exact age.

    It follows the option fractional, and so agrees with MORT_PX: with uniform deaths it equals q at a whole
    age. For a figure close to a graduated table's printed force, give method=smooth. A fitted model assumes
    a constant force.
    """
    lives = lives_of(basis, age, date, options, basis.within_year)
    if options["method"] == "instant":
        return value_lives(Lives.force, lives, options)
    if options["fractional"] not in (None, "constant"):
        warn("option fractional has no effect with method=smooth, which takes a constant force: leave it out")
    if options["since_selection"] is not None:
        raise wrong_kind("method=smooth needs the half year before the age: leave out since_selection")
    return value_lives(mean_force, at_start_of_centred_year(lives), options)


_DAY_FIX = 'give a date cell, or for one before 1907 text such as "1905-06-30"'


@worksheet_function('=MORT_AGE(DATE(1950,7,1),DATE(2012,2,1),"age=nearest")', 62)
def mort_age(
    date_of_birth: Annotated[FloatArray, Dates("The date of birth.", fix=_DAY_FIX, years_allowed=False)],
    date: Annotated[
        FloatArray, Dates("The date on which the age is wanted.", fix=_DAY_FIX, years_allowed=False)
    ],
    options: Annotated[
        Settings,
        accepting(
            choice(
                "age",
                "The exact age, or the age last, nearest or next birthday.",
                ("exact", "last", "nearest", "next"),
                "exact",
            )
        ),
    ],
) -> NDArray[Any]:
    """The exact age on a date.

    It is the completed years, plus the days since the last birthday over the days in that year of age.
    A life born on 29 February has birthdays on the 28th in other years.
    """
    exact = exact_ages(date_of_birth.astype(np.int64), date.astype(np.int64))
    result = np.where(exact < 0, np.nan, age_as_defined(exact, options["age"]))
    return explained(
        result, lambda _: "date is before date_of_birth: give the date of birth first", [np.sign(exact)]
    )


def _crude_rates(data: Experience, ages: FloatArray, dates: FloatArray) -> NDArray[Any]:
    if np.isnan(dates).all():
        raise out_of_range(
            f"date is blank: give a year from {data.first_year} to {data.last_year} for a crude rate"
        )
    calendar = calendar_years(dates)
    rates = data.crude_rates_from(ages, np.nan_to_num(calendar).astype(np.int64))
    if data.age_definition == "nearest":
        held = f"exact ages {data.ages[0] - 0.5:g}-{data.ages[-1] - 0.5:g} (it is by age nearest birthday)"
    else:
        held = f"whole ages {data.ages[0]}-{data.ages[-1]}"
    if data.widths is not None:
        held += " that start a band"

    def why(index: int) -> str:
        return (
            f"the data has no exposure at age {ages[index]:g} in {calendar[index]:g}: give {held} "
            f"and years {data.first_year}-{data.last_year} that it covers"
        )

    return explained(rates, why, [ages, calendar])
