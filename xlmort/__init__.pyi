# Generated from the registry by `python tools/regenerate.py`. Do not edit.
import datetime
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas
from numpy.typing import ArrayLike

from xlmort.core.errors import XlmortError as XlmortError
from xlmort.core.errors import XlmortWarning as XlmortWarning

__version__: str

_Numbers: TypeAlias = ArrayLike
_Texts: TypeAlias = str | ArrayLike
_Dates: TypeAlias = datetime.date | ArrayLike | list[datetime.date]
_Source: TypeAlias = str | os.PathLike[str] | ArrayLike | Mapping[Any, Any] | list[Any]
_Basis: TypeAlias = _Source
_Options: TypeAlias = str | Mapping[str, Any] | list[Any]

def annuity_continuous(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    escalation: _Source | None = 0,
    guarantee: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year, paid continuously while the life survives. It has no frequency argument.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before it starts. Default: 0.
    term: The most years it runs for, from the end of deferment. Default: for life.
    escalation: The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0.
    guarantee: Years of payments that are certain, once the life survives deferment. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, kind, show, rpi, cpi, volatility, increase_date, first_increase.
    """

def annuity_distribution(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    percentiles: _Numbers | None = [0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995],
    compare: _Basis | None = [],
    options: _Options | None = None,
    amount: _Numbers | None = None,
) -> pandas.DataFrame:
    """The mean, standard deviation and percentiles of an annuity's value over a model's scenarios.

    Each age has a column of figures and one of their sampling errors. The annuity is 1 a year, by default yearly in advance. The spread is that of trend risk alone, as in a very large portfolio. It starts where the model's data ends, so on a table of your own give the date.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as its projection.
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before it starts. Default: 0.
    percentiles: A range of levels. Default: 0.5%, 5%, 25%, 50%, 75%, 95% and 99.5%.
    compare: Bases to place in the distribution; or projections, such as "Medium Cohort", to put on the same base rates. Default: none.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    amount: Each life's amount a year, for the distribution of their total. Default: 1 a year on each age alone.
    """

def annuity_due(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    escalation: _Source | None = 0,
    guarantee: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year, paid in advance while the life survives.

    An instalment is paid if it falls before the end of the term, and is never apportioned.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before it starts. Default: 0.
    term: The most years it runs for, from the end of deferment. Default: for life.
    frequency: Payments a year, such as 12 for monthly. Default: 1.
    escalation: The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0.
    guarantee: Years of payments that are certain, once the life survives deferment. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, kind, show, rpi, cpi, volatility, increase_date, first_increase.
    """

def annuity_immediate(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    escalation: _Source | None = 0,
    guarantee: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year, paid in arrears while the life survives.

    An instalment is paid if it falls on or before the end of the term, with no proportion on death. The first year's instalments add up to 1 whatever the escalation.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before it starts. Default: 0.
    term: The most years it runs for, from the end of deferment. Default: for life.
    frequency: Payments a year, such as 12 for monthly. Default: 1.
    escalation: The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0.
    guarantee: Years of payments that are certain, once the life survives deferment. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, kind, show, rpi, cpi, volatility, increase_date, first_increase.
    """

def annuity_joint(
    basis: _Basis,
    age: _Numbers,
    basis2: _Basis,
    age2: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    status: _Texts | None = 'joint',
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    escalation: _Source | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year on two independent lives, each on its own basis. It is paid in advance.

    An instalment is paid if the status holds when it falls due. So a deferred reversionary annuity also covers a death during deferment, and escalation runs from the end of deferment, not from the death.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    basis2: The second life's basis.
    age2: The second life's exact age.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    status: joint (the default) while both live, last while either does, or reversionary to life 2 after life 1.
    deferred: Years before it starts. Default: 0.
    term: The most years it runs for, from the end of deferment. Default: for life.
    frequency: Payments a year, such as 12 for monthly. Default: 1.
    escalation: The increase on each anniversary of the end of deferment: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: timing, view, round, fractional, since_selection, show, rpi, cpi, volatility, increase_date, first_increase.
    """

def annuity_quote(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    price: _Numbers,
    date: _Dates | None = None,
    basis2: _Basis | None = None,
    age2: _Numbers | None = None,
    options: _Options | None = None,
) -> Any:
    """The yearly pension that a price buys, with a spouse, guarantee, escalation, protection and expenses.

    It is paid yearly in advance unless the options say otherwise. Value protection is paid on the next payment date after the annuitant's death.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    price: The purchase price.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    basis2: The spouse's basis. Default: no spouse.
    age2: The spouse's exact age. Default: no spouse.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def assurance_joint(
    basis: _Basis,
    age: _Numbers,
    basis2: _Basis,
    age2: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    status: _Texts | None = 'joint',
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    kind: _Texts | None = 'death',
    options: _Options | None = None,
) -> Any:
    """The value of 1 on the first or second death of two independent lives, each on its own basis.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    basis2: The second life's basis.
    age2: The second life's exact age.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    status: joint (the default) pays on the first death, and last on the second.
    deferred: Years before it starts. Default: 0.
    term: The most years it runs for, from the end of deferment. Default: for life.
    frequency: A claim is paid at the end of the year of death, or with 12 at the end of the month. Default: 1.
    kind: death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1).
    options: Text such as "name=value; name=value", or a two-column range. Names: timing, view, round, fractional, since_selection, show.
    """

def assurance_premium(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    term: _Numbers | None = None,
    premium_term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    kind: _Texts | None = 'death',
    sum_assured: _Numbers | None = 1,
    options: _Options | None = None,
) -> Any:
    """The level premium a year, paid in advance, whose value equals that of the benefits and expenses.

    It is the net premium unless the options give expenses. Divide by frequency for each instalment.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    term: The policy's term in years. Default: for life.
    premium_term: The years of premiums, or 0 for a single premium. Default: the term.
    frequency: Premiums a year, such as 12 for monthly. Default: 1.
    kind: death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1).
    sum_assured: The sum assured. Default: 1.
    options: Text such as "name=value; name=value", or a two-column range. Names: initial_expense, renewal_expense, premium_expense, claim_expense, claim_frequency, timing, fractional, view, round, since_selection, extrapolation, improvement, show.
    """

def assurance_reserve(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    duration: _Numbers,
    date: _Dates | None = None,
    term: _Numbers | None = None,
    premium_term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    kind: _Texts | None = 'death',
    sum_assured: _Numbers | None = 1,
    premium: _Numbers | None = None,
    options: _Options | None = None,
) -> Any:
    """The prospective reserve for a policy still in force, just before any premium or maturity then due.

    It is the value of future benefits and expenses less that of future premiums, and may be negative. A yield curve runs from the date of issue; to use today's curve, give curve_from=valuation.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age at issue.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    duration: The years since issue.
    date: The date or year of issue. Default: the basis's base date.
    term: The policy's term in years. Default: for life.
    premium_term: The years of premiums, or 0 for a single premium. Default: the term.
    frequency: Premiums a year, such as 12 for monthly. Default: 1.
    kind: death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1).
    sum_assured: The sum assured. Default: 1.
    premium: The premium a year. Default: that of ASSURANCE_PREMIUM.
    options: Text such as "name=value; name=value", or a two-column range. Names: initial_expense, renewal_expense, premium_expense, claim_expense, claim_frequency, timing, fractional, view, round, since_selection, extrapolation, improvement, curve_from, show.
    """

def assurance_value(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    kind: _Texts | None = 'death',
    options: _Options | None = None,
) -> Any:
    """The value of a sum of 1, paid at the end of the year of death.

    Death during deferment is not covered. An endowment also pays on survival to the end of the term, and a pure endowment only then.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before it starts. Default: 0.
    term: The most years it runs for, from the end of deferment. Default: for life.
    frequency: A claim is paid at the end of the year of death, or with 12 at the end of the month. Default: 1.
    kind: death (the default; also term or whole life), endowment, pure endowment, increasing (1, 2, 3... by year) or decreasing (n, n-1... 1).
    options: Text such as "name=value; name=value", or a two-column range. Names: timing, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, show.
    """

def ica_capital(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    confidence: _Numbers | None = 0.995,
    options: _Options | None = None,
    term: _Numbers | None = None,
    age2: _Numbers | None = None,
) -> Any:
    """One-year capital for each life alone: by default, for a level pension paid yearly in advance.

    It is the rise in the best-estimate liability, at the confidence level, when one more year of mortality is known, discounted for that year. It covers trend risk within the model, and parameter risk if asked for: not model or basis risk, nor the randomness of a small portfolio.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as its projection.
    age: The exact age: by default, in the year after the model's data ends.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    amount: The pension a year, or the sum assured. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    confidence: The confidence level. Default: 99.5%.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    term: Each life's own term in years. Default: the option term, or else for life.
    age2: Each second life's exact age. Default: by the option age_gap.
    """

def ica_portfolio(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    confidence: _Numbers | None = 0.995,
    options: _Options | None = None,
    term: _Numbers | None = None,
    age2: _Numbers | None = None,
) -> Any:
    """One diversified figure of one-year longevity capital, for all the ages and amounts together.

    A bad row makes the whole figure an error: it is never left out of the total.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as its projection.
    age: The exact age: by default, in the year after the model's data ends.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    amount: The pension a year, or the sum assured. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    confidence: The confidence level. Default: 99.5%.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    term: Each life's own term in years. Default: the option term, or else for life.
    age2: Each second life's exact age. Default: by the option age_gap.
    """

def ica_run_off(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    confidence: _Numbers | None = 0.995,
    percentiles: _Numbers | None = [0.05, 0.25, 0.5, 0.75, 0.95],
    options: _Options | None = None,
    term: _Numbers | None = None,
    age2: _Numbers | None = None,
) -> pandas.DataFrame:
    """A fund's fan as it pays the pensions: its mean, percentiles and chance of ruin, a row for each year.

    The fund starts at the mean liability plus the diversified capital, and earns the interest. It is shown before each year's pensions, until the youngest life is 120.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as its projection.
    age: The exact age: by default, in the year after the model's data ends.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    amount: The pension a year, or the sum assured. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    confidence: The confidence level. Default: 99.5%.
    percentiles: A range of levels. Default: 5%, 25%, 50%, 75% and 95%.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    term: Each life's own term in years. Default: the option term, or else for life.
    age2: Each second life's exact age. Default: by the option age_gap.
    """

def ica_sensitivities(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    options: _Options | None = None,
    term: _Numbers | None = None,
    age2: _Numbers | None = None,
) -> pandas.DataFrame:
    """How next year's expected liability moves with each of the model's innovations: a row for each age.

    Each column is the change for an innovation of one standard deviation, as in Lockwood's Table 5.19.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as its projection.
    age: The exact age: by default, in the year after the model's data ends.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    amount: The pension a year, or the sum assured. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    term: Each life's own term in years. Default: the option term, or else for life.
    age2: Each second life's exact age. Default: by the option age_gap.
    """

def library_converge(
    initial: _Source,
    long_term: _Numbers,
    base_year: _Numbers | None = None,
    options: _Options | None = None,
) -> str:
    """A handle for a projection that converges from initial rates of improvement to a long-term rate.

    A model gives the initial rates from its recent trend, and a shock near the base year gives a warning. It has the structure of the CMI's Model, on your own assumptions. It is not the CMI's Model, and must not be described as CMI_20xx.

    initial: A fitted model, or columns of age, age-period rate and, if wanted, cohort rate.
    long_term: The long-term rate of improvement, such as 1.5%.
    base_year: The year that the initial rates lead into. Default: a model's last year.
    options: Text such as "name=value; name=value", or a two-column range. Names: taper, periods, midpoint, initial_addition, cohort_long_term, cohort_periods, cohort_midpoint, cohort_initial_addition, constant_addition, name.
    """

def library_improvement(
    projection: _Texts,
    age: _Numbers,
    year: _Numbers,
) -> Any:
    """The rate of improvement into the year: 1 - RF(age, year) / RF(age, year - 1).

    projection: A name such as "Medium Cohort_1% minimum" or "1.5% p.a.", a handle, or a fitted model.
    age: A whole age.
    year: The calendar year.
    """

def library_list(
    search: _Texts | None = None,
) -> pandas.DataFrame:
    """Lists the Library's projections, then your imports and the SOA's scales, each with its status.

    The errors are the largest against Appendix D. Any percentage, blend or minimum of these works too, and so does a level rate such as "1.5% p.a.".

    search: Text that the names must contain. Default: list them all.
    """

def library_projection(
    source: _Source,
    options: _Options | None = None,
) -> str:
    """A handle for your own projection, such as one of the CMI's sheets.

    A list may be sparse: a value that needs a missing figure is an error. An improvement belongs to the year that it leads into. One for a period such as 2020-2024 applies in each of its years, and a death rate belongs to its middle.

    source: A grid by age and year, columns of age, year and value, or a scale by age alone, in a range or a file; or a name.
    options: Text such as "name=value; name=value", or a two-column range. Names: kind, per, extend, sheet, where, column, name, limiting_age, natural_timing, sex, decimal, year.
    """

def library_rf(
    projection: _Texts,
    age: _Numbers,
    year: _Numbers,
    from_year: _Numbers | None = None,
) -> Any:
    """The cumulative reduction factor RF(age, year), divided by RF(age, from_year) if that is given.

    RF is 1 in 1992 for the Library's projections and for level rates, but in its base year for an ONS one, and in the last year of data for a fitted model.

    projection: A name such as "Medium Cohort_1% minimum" or "1.5% p.a.", a handle, or a fitted model.
    age: A whole age.
    year: The calendar year.
    from_year: The year whose factor is divided out. Default: the projection's base year.
    """

def llma_index(
    data: _Texts,
    country: _Texts,
    measure: _Texts | None = 'qx',
    age: _Numbers | None = None,
    year: _Numbers | None = None,
    options: _Options | None = None,
) -> Any:
    """The LLMA's longevity index, calculated from your data by its published method.

    With no age or no year, it gives a labelled table. The method leaves two details open: the knots here start from the lowest age, and the blend at the oldest ages is linear. These are not the official values.

    data: A MORT_DATA handle of deaths and populations.
    country: England & Wales, Germany, Netherlands or USA; or Own, with the options ages and q119.
    measure: Graduated qx (the default), crude mx, the complete period ex, or basis for a handle to one year's table.
    age: A whole age. Default: all, in a table.
    year: A calendar year. Default: all, in a table; for a basis, the last.
    options: Text such as "name=value; name=value", or a two-column range. Names: population, rounding, ages, q119, smoothing, knots, leap_years.
    """

def longevity_hedge_effectiveness(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    age: _Numbers,
    year: _Numbers,
    notional: _Numbers | None = [],
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Each part of a scheme's longevity risk before and after a hedge of q-forwards, and the share removed.

    The parts are standard deviations of the run-off cost, and their squares add up to about the total's. An index hedges only the population's trend: not the scheme's own trend or level, nor its members' luck. The last row is the percentile less the mean.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    age: The whole age whose q is the reference rate. A range gives several contracts.
    year: The calendar year of the reference rate. A range gives several contracts.
    notional: The notional held in each contract. Default: those of LONGEVITY_QFORWARD_HEDGE.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def longevity_qforward(
    notional: _Numbers,
    fixed_rate: _Numbers,
    realised_rate: _Numbers,
) -> Any:
    """A q-forward's settlement to the receiver of the fixed rate: notional x 100 x (fixed - realised).

    notional: The notional amount.
    fixed_rate: The fixed rate of mortality, such as 1.2%.
    realised_rate: The rate of mortality that came about.
    """

def longevity_qforward_hedge(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    age: _Numbers,
    year: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """The q-forward notionals that best hedge a scheme's trend risk, with a row for each contract.

    The scheme receives the fair fixed rate, and each contract settles at the end of its year. The last two columns give the share of the trend's and of the total standard deviation that they remove together.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    age: The whole age whose q is the reference rate. A range gives several contracts.
    year: The calendar year of the reference rate. A range gives several contracts.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def longevity_qforward_rate(
    model: _Texts,
    age: _Numbers,
    year: _Numbers,
    options: _Options | None = None,
) -> Any:
    """The fair fixed rate of a q-forward: the mean of that year's q over a model's scenarios.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or a table with such a model as its projection.
    age: The whole age whose q is the reference rate.
    year: The calendar year of the reference rate.
    options: Text such as "name=value; name=value", or a two-column range. Names: risk_premium, scenarios, seed, parameter_risk, resamples.
    """

def longevity_stress(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    fall: _Numbers | None = None,
    trend: _Numbers | None = None,
    date: _Dates | None = None,
    options: _Options | None = None,
    term: _Numbers | None = None,
    age2: _Numbers | None = None,
) -> Any:
    """The rise in a benefit's value when mortality changes: by default, the Solvency II standard formula's.

    Unless the options say otherwise it is a level pension, paid yearly in advance. It works on any basis, and the figures for several lives add up. A table's closing q of 1 is not stressed.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    amount: The pension a year, or the sum assured. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    fall: The permanent fall in every q. Default: Solvency II's 20%, or for an assurance its rise of 15%; or none if trend is given.
    trend: Extra improvement a year, compounding from nothing at the date, such as 0.5%. Default: none.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    term: Each life's own term in years. Default: the option term, or else for life.
    age2: Each second life's exact age. Default: by the option age_gap.
    """

def longevity_swap(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A scheme's longevity swap: its legs, fee, fair value and collateral, or its effect on funding.

    The fixed leg is the benefits expected on the two bases. The floating leg is those expected after the change, or on the new bases. Values are to the scheme, and collateral is positive when it is held by it.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def longevity_swap_in_force(
    struck: _Texts,
    today: _Texts,
    paid: _Numbers | None = [],
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A longevity swap that was struck earlier: its fair value today, why that moved, and what it has paid.

    The fixed leg is the benefits that the first valuation expected. The floating leg is those now expected for the survivors among them, and their dependants. Values are to the scheme, and are of payments to come.

    struck: The members and basis on which it was struck: a handle from PENSION_VALUATION.
    today: The survivors on today's basis, likewise. They are matched by id.
    paid: The benefits really paid since to those covered, before any share: a total, or a range with each year's. Default: not known.
    options: Text such as "name=value; name=value", or a two-column range. Names: show, fee, fixed_leg, new_dependants, market_interest, cover, share.
    """

def longevity_var(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    confidence: _Numbers | None = 0.995,
    options: _Options | None = None,
    term: _Numbers | None = None,
    age2: _Numbers | None = None,
) -> Any:
    """One-year value-at-risk with recalibration, and its standard error, for all the lives together.

    Each scenario simulates next year's deaths, fits the model again and values the benefits on its central forecast. The value-at-risk is the percentile of those values less their mean. The built-in models come without their data, so theirs is on stand-in exposures, and says so.

    model: A handle from MORT_FIT, a built-in model, or a table with one as its projection.
    age: The exact age: by default, in the year after the model's data ends.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    amount: The pension a year, or the sum assured. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    confidence: The confidence level. Default: 99.5%.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    term: Each life's own term in years. Default: the option term, or else for life.
    age2: Each second life's exact age. Default: by the option age_gap.
    """

def mort_ae(
    basis: _Basis,
    data: _Source,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Actual against expected deaths, in total and by age band or any factors: by lives, then by amounts.

    Totals use the basis's q on each year's 1 January, and records its q at each life's last birthday. The multiplier is the one for MORT_BASIS that makes expected equal actual. With credibility, use Adopt.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    data: Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in the row).
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def mort_age(
    date_of_birth: _Dates,
    date: _Dates,
    options: _Options | None = None,
) -> Any:
    """The exact age on a date.

    It is the completed years, plus the days since the last birthday over the days in that year of age. A life born on 29 February has birthdays on the 28th in other years.

    date_of_birth: The date of birth.
    date: The date on which the age is wanted.
    options: Text such as "name=value; name=value", or a two-column range. Names: age.
    """

def mort_backtest(
    model: _Texts,
    cut_off: _Numbers,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Fits the model again up to a cut-off year, and scores its forecast against each later year.

    A/E above 1 means heavier mortality than forecast. Errors are in the log of the rate, over cells with deaths. The interval is for the underlying rate, so in a small population chance alone takes crude rates outside it. The last row covers all the years that have weight.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    cut_off: The last year that the model may see.
    options: Text such as "name=value; name=value", or a two-column range. Names: level, parameter_risk.
    """

def mort_basis(
    table: _Basis,
    projection: _Texts | None = None,
    base_date: _Dates | None = None,
    multiplier: _Numbers | None = 1,
    age_rating: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """A handle for a table with a projection, a multiplier and an age rating.

    q(x,t) = multiplier x q(x + age_rating) x RF(x,t) / RF(x,B), where B is the base date's year. The result is capped at 1, and the table's closing 1 is left alone. Improvements follow the life's true age. A fractional rating takes q in a straight line between whole ages.

    table: A table's name, a handle, a fitted model, or two columns of ages and rates.
    projection: A name such as "Medium Cohort_1% minimum" or "1.5% p.a.", a handle, or a fitted model. Default: none.
    base_date: The date to which the table's rates apply. Default: the table's own. It is not the valuation date: moving it on by n years drops n years of improvement, as MORT_INFO shows.
    multiplier: The share of the table's rates to use, such as 95%. Default: 100%.
    age_rating: Years added to the age when reading the table: -2 treats lives as two years younger. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: close, oldest_ages, limiting_age, timing, multiplier_by_age, extra, multiplier_by_year, innovations.
    """

def mort_blend(
    bases: Any,
    weights: _Numbers,
    options: _Options | None = None,
) -> str:
    """A handle for a weighted blend of bases, such as a unisex table.

    It is the weighted mean of q at each age and date. With the option pivot, a value at that age is the weighted mean of the values on each basis. Each basis keeps its own projection and base date.

    bases: A row or column of names, handles or basis text.
    weights: The share of each basis. They add up to 100%.
    options: Text such as "name=value; name=value", or a two-column range. Names: pivot.
    """

def mort_commutation(
    basis: _Basis,
    interest: _Numbers,
    from_age: _Numbers | None = None,
    date: _Dates | None = None,
    radix: _Numbers | None = 100000,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Commutation columns with headings: age, Dx, Nx, Sx, Cx, Mx and Rx.

    Dx = lx v^x, and deaths are paid at the end of the year. With a projection the columns hold for one cohort only: the one that reaches from_age on the date.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    from_age: The whole age of the first row, reached on the date. Default: the basis's first age.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    radix: The lives at the first age. Default: 100,000.
    options: Text such as "name=value; name=value", or a two-column range. Names: view, round, since_selection, extrapolation, improvement.
    """

def mort_compare(
    models: _Texts,
) -> pandas.DataFrame:
    """Sets fitted models side by side, and ranks them by BIC.

    All are scored on the cells that every one of them fitted, and under the Poisson likelihood unless all are binomial. So the figures can differ from MORT_STAT's. A good fit does not make a good forecast: see MORT_BACKTEST.

    models: A range of MORT_FIT handles, on the same data, ages and years.
    """

def mort_data(
    deaths: _Source,
    exposures: _Source | None = None,
    options: _Options | None = None,
) -> str:
    """A handle for deaths and exposures by age, or band of ages, and year.

    It keeps the ages and years that both cover. A blank is a missing cell, not a zero. Periods such as 2020-2024 serve for crude rates, MORT_AE and MORT_GRADUATE, but a model needs single years.

    deaths: Deaths by age and year, in a range or a file; or one table of age, year, deaths and exposure.
    exposures: Exposures by age and year. Default: they are in the same table as the deaths.
    options: Text such as "name=value; name=value", or a two-column range. Names: sex, exposure, age, sheet, where, name, exposure_sheet, exposure_where, column, exposure_column, decimal, year.
    """

def mort_ex(
    basis: _Basis,
    age: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """The complete expectation of life, which at a whole age is the curtate expectation plus 0.5.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. Names: kind, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement, show.
    """

def mort_exposure(
    records: _Source,
    start: _Dates,
    end: _Dates,
    by: _Texts | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Years of exposure and deaths from members' records, counted by day: by lives, and by any amounts.

    The day of entry and the day of death are exposed, and a survivor's day of exit is not. Rows with one id are one life. Split by "age, year", the result can go to MORT_DATA.

    records: A range or file headed date of birth, entry date, and either exit date and status or date of death. If wanted also id, sex, amount, issue date and any factors.
    start: The study's first day, or a year for its 1 January.
    end: The study's last day, which is inside it, or a year for its 31 December.
    by: Any of age, year, duration, sex, amount and the records' own columns, such as "age, year"; or "total". Default: age.
    options: Text such as "name=value; name=value", or a two-column range. Names: exposure, age, rate_year, ages, band, amount_bands, show, dead, dates, sex, sheet, where, decimal.
    """

def mort_factors(
    basis: _Basis,
    records: _Source,
    start: _Dates,
    end: _Dates,
    factors: _Texts,
    options: _Options | None = None,
) -> Any:
    """Multipliers of a basis for each level of several factors, estimated together by a Poisson GLM.

    A life's expected deaths are multiplied by the overall figure, and by that of its level of each factor. The column On q holds the equivalents for MORT_BASIS and PENSION_VALUE. A level with no deaths is flagged.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    records: A range or file headed date of birth, entry date, and either exit date and status or date of death. If wanted also id, sex, amount, issue date and any factors.
    start: The study's first day, or a year for its 1 January.
    end: The study's last day, which is inside it, or a year for its 31 December.
    factors: Any of sex, amount, age, year, duration and the records' own columns, such as "sex, region".
    options: Text such as "name=value; name=value", or a two-column range. Names: show, reference, weights, amount_bands, band, ages, confidence, exposure, female_basis, select, name, dead, dates, sex, sheet, where, decimal.
    """

def mort_fan(
    model: _Texts,
    age: _Numbers,
    years: _Texts | None = None,
    percentiles: _Numbers | None = [0.05, 0.25, 0.5, 0.75, 0.95],
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A fan chart's figures: the central forecast and percentiles at one age or for one cohort, by year.

    The intervals hold the risk in the model's time series, and parameter risk only if it is asked for. A P-spline's come from its standard errors, and are for qx and mx alone.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    age: The age on 1 January of each year; for a cohort, of the first.
    years: The years, such as "2025-2060". Default: the 40 after the data.
    percentiles: A range of levels. Default: 5%, 25%, 50%, 75% and 95%.
    options: Text such as "name=value; name=value", or a two-column range. Names: measure, follow, interest, scenarios, seed, parameter_risk, resamples, view, extrapolation, improvement.
    """

def mort_fit(
    model: _Texts,
    data: _Texts,
    ages: _Texts | None = None,
    years: _Texts | None = None,
    options: _Options | None = None,
) -> str:
    """Fits a model, and gives a handle that works as a basis, as a projection and in ICA_CAPITAL.

    The fit is cached, so it is made again only when an input changes. One that does not converge is an error. If the handle says "see warning", MORT_INFO gives it. LC is Lee-Carter, CBD is Cairns-Blake-Dowd, and RH is Renshaw-Haberman.

    model: LC, CBD, APC, APCI, RH, M6, M7, M8, Plat, Plat full, LC SVD, De Feo, De Feo adjusted, Product-ratio, P-spline AP, P-spline AC, GM(r,s), GM(r,s) cohort or GM(r,s) static.
    data: A handle from MORT_DATA, or the sample "Simulated males" or "Simulated females".
    ages: The ages to fit, such as "55-89", or "0-100+" to pool the oldest. Default: all but an open group.
    years: The years to fit, such as "1961-2019". Default: all.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def mort_graduate(
    method: _Texts,
    data: _Source,
    ages: _Texts | None = None,
    options: _Options | None = None,
) -> Any:
    """Smooths crude rates by age into a dated table, and gives a handle that can be projected and priced on.

    Every method maximises the Poisson likelihood, with years pooled. The table starts at the first age fitted and closes at 120. MORT_INFO gives the formula, the smoothing and the fit, and MORT_TESTS tests it.

    method: Whittaker; Gompertz, Makeham, Weibull, Perks, Beard, Kannisto or Heligman-Pollard; GM(r,s); or standard, for a function of a standard table.
    data: Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in the row).
    ages: The ages to fit, such as "60-95". Default: all.
    options: Text such as "name=value; name=value", or a two-column range. Names: smoothing, order, standard, form, oldest, base_date, weights, show, confidence, name, start, end, years, exposure, age, dead, dates, sex, sheet, where, decimal.
    """

def mort_help(
    function: _Texts | None = None,
) -> pandas.DataFrame:
    """Lists the functions, finds those on a topic, or explains one: its arguments, options and an example.

    function: A function's name, such as "ANNUITY_DUE", or a topic, such as "guarantee". Default: list them all.
    """

def mort_info(
    handle: _Basis,
    item: _Texts | None = None,
) -> Any:
    """The source, range, status and assumptions of any handle or name, and how its input was read.

    For a basis, the item Summary is one sentence for a report: its table, adjustments, projection, dates and status.

    handle: Any handle; the name of a table, basis, projection or model; or a range or file of rates or members.
    item: One item, such as "Status" or "Summary". Default: all, with their names.
    """

def mort_law(
    law: _Texts,
    parameters: Any,
    options: _Options | None = None,
) -> str:
    """A handle for a law of mortality. Part years follow the law itself.

    The force is B c^x for Gompertz (B, c); A + B c^x for Makeham (A, B, c); and k x^n for Weibull (k, n). Kannisto (B, c) divides Gompertz's by 1 + B c^x. Beard (B, c, K) divides Gompertz's, and Perks (A, B, c, K) Makeham's, by 1 + K B c^x. Heligman-Pollard (A to H) gives q/p at whole ages. Life ends by 150.

    law: Gompertz, Makeham, Weibull, Perks, Beard, Kannisto or Heligman-Pollard.
    parameters: A row or column of the parameters in order, such as Makeham's A, B and c; or their letters with their values.
    options: Text such as "name=value; name=value", or a two-column range. Names: base_date, limiting_age.
    """

def mort_life_table(
    basis: _Basis,
    from_age: _Numbers | None = None,
    date: _Dates | None = None,
    radix: _Numbers | None = 100000,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A life table with headings: age, qx, px, lx, dx and the complete expectation ex.

    With a projection it follows the cohort that reaches from_age on the date; view=period gives the table of that date instead. Where the basis stops short, the table does too, and ex is left blank. A MORT_DATA handle, with a year and view=period, gives that year's table of crude rates.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    from_age: The whole age of the first row, reached on the date. Default: the basis's first age.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    radix: The lives at the first age. Default: 100,000.
    options: Text such as "name=value; name=value", or a two-column range. Names: view, round, since_selection, extrapolation, improvement, columns.
    """

def mort_mu(
    basis: _Basis,
    age: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """The force of mortality at an exact age.

    It follows the option fractional, and so agrees with MORT_PX: with uniform deaths it equals q at a whole age. For a figure close to a graduated table's printed force, give method=smooth. A fitted model assumes a constant force.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def mort_mx(
    basis: _Basis,
    age: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """The central death rate over the next year; for a MORT_DATA handle, the crude rate in that year.

    A table assumes uniform deaths, so m = q / (1 - q/2). A fitted model assumes a constant force, so this is its fitted or forecast rate.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort". Or a MORT_DATA handle.
    age: The exact age in years, such as 65 or 65.25.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. Names: view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def mort_params(
    model: _Texts,
    name: _Texts | None = None,
) -> pandas.DataFrame:
    """A table of a fitted model's parameters, with headings.

    A year or cohort that was left out of the fit is blank. In the time series, the autoregressive coefficients come before the moving-average ones.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    name: kappa (the default), age, gamma, time series or correlations. For GM also centring; for a P-spline, log rates or standard errors.
    """

def mort_px(
    basis: _Basis,
    age: _Numbers,
    term: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """The probability that a life of this age on this date survives the term.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    term: The years to survive, which need not be whole.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. Names: view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def mort_qx(
    basis: _Basis,
    age: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """The probability that a life of this age on this date dies within a year.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. Names: view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def mort_residuals(
    model: _Texts,
    kind: _Texts | None = 'deviance',
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A model's residuals by age and year, or the autocorrelations of its Pearson residuals.

    A positive residual means more deaths than fitted. Cells that were left out are blank. Autocorrelation along cohorts points to a missing cohort term.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    kind: deviance (the default), pearson or autocorrelations.
    options: Text such as "name=value; name=value", or a two-column range. Names: lags.
    """

def mort_scenarios(
    model: _Texts,
    ages: _Texts | None = None,
    years: _Texts | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A model's simulated rates, for a calculation of your own: a row for each scenario and age, by year.

    They are the scenarios that every other function uses for the same seed, and come in antithetic pairs.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    ages: The ages, such as "65-95". Default: those fitted.
    years: The years, such as "2025-2060". Default: the 40 after the data.
    options: Text such as "name=value; name=value", or a two-column range. Names: measure, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def mort_series(
    model: Any,
    series: _Texts | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """One of a model's time series: its forecast with an interval, its residuals, or a choice of process.

    An autocorrelation beyond the bound, or a small Ljung-Box p, points to another order. The orders are ranked by BIC, each with its mean or drift estimated. To use one, give it to MORT_FIT as the option arima or cohort_arima.

    model: A handle from MORT_FIT, a built-in model such as "Lockwood CMI", or two columns of years and values.
    series: The series, such as kappa1 or gamma. Default: the first.
    options: Text such as "name=value; name=value", or a two-column range. Names: show, horizon, level, parameter_risk, from_year, lags, differences, arima.
    """

def mort_stat(
    model: _Texts,
    name: _Texts | None = None,
) -> Any:
    """A fitted model's goodness of fit: one statistic, or all of them with their names.

    AIC and BIC are the usual ones, for which lower is better. Lockwood's are -1/2 times these. To set models side by side, use MORT_COMPARE.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    name: loglik, deviance, parameters, aic, bic, residual variance, r2, observations or converged. Default: all.
    """

def mort_survival(
    records: _Source,
    start: _Dates,
    end: _Dates,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """The Kaplan-Meier probability of surviving to each age, with each life at risk only once it has entered.

    At risk counts the lives observed at that age, and Deaths those before the next row's age. The standard error is Greenwood's, and the limits are on the log-log scale.

    records: A range or file headed date of birth, entry date, and either exit date and status or date of death. If wanted also id, sex, amount, issue date and any factors.
    start: The study's first day, or a year for its 1 January.
    end: The study's last day, which is inside it, or a year for its 31 December.
    options: Text such as "name=value; name=value", or a two-column range. Names: from_age, by, show, confidence, amount_bands, dead, dates, sex, sheet, where, decimal.
    """

def mort_table(
    source: _Source,
    options: _Options | None = None,
) -> str:
    """A handle for a published table, or for your own from a range or a file.

    Life ends at the first q of 1. A table that stops at 100 or later is closed at the next age; one that stops earlier refuses any value that needs later ages, unless the option close extends it. An open last group such as 90+ follows the table's own e or m.

    source: A name such as "PCMA00" or "SOA 1705", a range of ages and rates, or a file's path.
    options: Text such as "name=value; name=value", or a two-column range. Names: sheet, where, column, first_age, per, close, base_date, select, kind, name, sex, year, bands, decimal.
    """

def mort_tables(
    search: _Texts | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Lists the published tables: the name to type, the SOA identity, the title and the base date.

    With any option, every table is searched, and each one's country, kind and sex are listed too.

    search: Words to look for, such as "RP-2014", or "*" for all. Default: the UK tables with usual names.
    options: Text such as "name=value; name=value", or a two-column range. Names: country, kind, sex, year.
    """

def mort_tests(
    basis: _Basis,
    data: _Source,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """The six standard tests of a graduation, or of any basis, against deaths by age, each with a verdict.

    They are chi-square, standardised deviations, signs, runs, cumulative deviations and serial correlation.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    data: Records as for MORT_EXPOSURE, with the options start and end; a MORT_DATA handle; or a table headed age, deaths and exposure, and if wanted year, sex and amount (the pension of each life in the row).
    options: Text such as "name=value; name=value", or a two-column range. Names: ages, parameters, cumulative, significance, pool, weights, show, start, end, years, exposure, age, female_basis, select, dead, dates, sex, sheet, where, decimal.
    """

def mort_version(
) -> str:
    """The version of xlmort that is calculating.
    """

def mort_why(
    cell: Any,
) -> Any:
    """The reason for an error, with what to do about it. Empty text if there is no error.

    cell: A cell that shows an error, or a formula that gives one.
    """

def pension_benefits(
    tranches: _Source,
    options: _Options | None = None,
) -> str:
    """A handle for a scheme's tranches of pension, for the option benefits of the pension functions.

    Each tranche names a column of the members, or a value in their column headed tranche. A blank term is left to the member's own column, or else to the option of that name. The other headings are female retirement age, early retirement, late retirement, kind (GMP), amount at (leaving) and increases before.

    A member retires when the last tranche that is not a GMP starts, and active members accrue in the last tranche. Early and late factors apply to the spouse's pension too. A GMP is not commuted, and waits for its own age unless it has increases before: it is then paid from retirement, and steps up at that age if revaluation would have given more. A fixed rate revalues a GMP by complete tax years.

    tranches: A range or file with a row for each tranche, headed tranche and any of: increases, revaluation, retirement age, spouse fraction, guarantee, and more.
    options: Text such as "name=value; name=value", or a two-column range. Names: fixed_rates, name, sheet, where, decimal.
    """

def pension_buy_in(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """The premium to insure all or part of a scheme and its yield against gilts, or its effect on funding.

    The implied yield is the flat rate at which the scheme's own expected payments are worth the premium. A buy-in is an asset worth the provisions that it covers; a buy-out removes those provisions.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_capital(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """A book's best estimate, standard-formula stress, ICA, one-year value-at-risk and risk margin.

    The ICA and the value-at-risk need a model, and without one the table leaves them out. On your own graduation or factors it has mis-estimation too. The risk margin is the cost of holding the stress's capital in every future year.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_cashflows(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A scheme's expected payments, with a row for each year or month: by kind, in total, and discounted.

    Year 0 holds those due from the date until just before its first anniversary. Each payment is discounted from its own date, so the present values add up to PENSION_VALUE. All of a tranche is inflation-linked if its increases or revaluation follow an index, and so are all the benefits of active members.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_change(
    opening: _Texts,
    closing: _Texts,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Explains the change in a scheme's value between two valuations, step by step.

    Experience is measured on the opening assumptions. Then the benefits, the demographic assumptions and the financial ones change, in that order. The residual is what no step explains.

    opening: The earlier valuation: a handle from PENSION_VALUATION.
    closing: The later one. Members are matched by their id.
    options: Text such as "name=value; name=value", or a two-column range. Names: benefits_paid.
    """

def pension_check(
    members: _Source,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Lists every member whose data is wrong or doubtful, with the reason.

    An error stops a valuation, and a doubt does not. Doubts are duplicates, unlikely ages and dates, and pensions or salaries far from the others. A row shows its first error, and all its doubts.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. Names: retirement_age, benefits, sheet, where, dates, decimal.
    """

def pension_decrements(
    table: _Source,
    options: _Options | None = None,
) -> str:
    """A handle for active members' rates of leaving and their salary scale, for the option decrements.

    Exits fall in the middle of the year of age, but for retirements on a birthday. A retirement rate of 1 means that everybody retires on that birthday. With no column of deaths, the member's basis gives them. A retirement before a tranche's age is reduced only if there are early retirement factors, and one in ill health never is. Staying in service earns no increase for lateness.

    table: A range or file with a row for each age, headed age and any of: withdrawal, ill health, retirement, death, retirement on birthday and salary scale.
    options: Text such as "name=value; name=value", or a two-column range. Names: rates, name, sheet, where, decimal.
    """

def pension_factors(
    kind: _Texts,
    basis: _Basis,
    ages: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """Factors for early or late retirement, commutation or a transfer that cost the scheme nothing.

    An early factor multiplies the pension as revalued to the early date, and a late one the pension due at the retirement age. A commutation factor is the value of 1 a year of the member's own pension. A transfer factor is the value of 1 a year of deferred pension, as revalued to today, with the spouse's. A late factor is worked out for a member who reaches the retirement age at the date.

    kind: early, late, commutation or transfer.
    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    ages: The exact ages at which the option is taken.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_increase(
    rule: _Texts,
    inflation: _Numbers,
    volatility: _Numbers | None = None,
    year: _Numbers | None = 1,
    options: _Options | None = None,
) -> Any:
    """The expected increase in a year, with any cap and floor priced by Black's formula.

    One plus the year's inflation is lognormal, with the curve's forward rate as its mean. In RPI(0%,5%) the first figure is the floor and the second the cap.

    rule: The increase: a rate, or a rule such as CPI, RPI(0%,5%), RPI+0.5% or 75% CPI.
    inflation: What the rule's index stands for: a rate, or a YIELD_CURVE of spot inflation.
    volatility: The standard deviation of each year's inflation, such as 1.5%. Default: none.
    year: Which year's increase: 1 for the first. Default: 1.
    options: Text such as "name=value; name=value", or a two-column range. Names: limits.
    """

def pension_model_risk(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    models: _Texts,
    date: _Dates | None = None,
    weights: _Numbers | None = [],
    female_models: _Texts | None = [],
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A book's value and trend risk on several models side by side, and on a weighted mixture of them.

    Each model takes over the bases' improvements from the date. In the mixture, each is the true one with the chance of its weight, so the differences between their values add to the risk.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    models: A range of handles from MORT_FIT, or built-in models.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    weights: The models' weights, in any unit. Default: equal.
    female_models: For women, one to go with each model. Default: the same models.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_risk(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """Splits the standard deviation of a scheme's run-off cost into trend, idiosyncratic and basis risk.

    Each scenario draws a trend from a model, then a level of mortality for the whole scheme, then every member's and spouse's lifetime. The last column is the total's percentile less its mean.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_sensitivities(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A scheme's value, and its change under each standard move of interest, inflation, pay and mortality.

    A move in inflation prices caps and floors again and moves pay, but leaves past inflation alone. A move in mortality leaves a column of deaths in the decrements alone. The last two rows are PV01 and IE01: the change for a fall of 0.01% in interest, and for a rise of 0.01% in inflation.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_service_table(
    decrements: _Texts,
    basis: _Basis | None = None,
    date: _Dates | None = None,
    radix: _Numbers | None = 1000000,
) -> pandas.DataFrame:
    """A service table: the number in service at each age, and those who leave by each cause.

    Everybody still in service retires on reaching the table's last age.

    decrements: A handle from PENSION_DECREMENTS.
    basis: The basis for deaths, if the decrements have none. Default: their own rates.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    radix: The lives at the first age. Default: 1,000,000.
    """

def pension_valuation(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> str:
    """A handle for a whole valuation, with its members and assumptions, to compare with another.

    It takes what PENSION_VALUE does, and serves PENSION_CHANGE and LONGEVITY_SWAP_IN_FORCE. As it holds members, it is kept only in memory, and is made again when the workbook is next calculated.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def pension_value(
    members: _Source,
    male_basis: _Basis,
    female_basis: _Basis,
    interest: _Numbers,
    date: _Dates | None = None,
    options: _Options | None = None,
) -> Any:
    """The value of a scheme's benefits: one figure, or a table by member or by group with durations.

    Pensions are the amounts a year at the date, paid yearly in advance unless the options say otherwise. A bad row makes any total an error that names it; by=member shows the error on each such row.

    members: A range or file with a row for each member, and headings: sex, age or date of birth, pension, and if wanted status, retirement age and more.
    male_basis: The basis for men. A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    female_basis: The basis for women, which may be the same.
    interest: The annual effective rate of interest, such as 5%, or a YIELD_CURVE handle.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def yield_curve(
    source: _Source,
    options: _Options | None = None,
) -> str:
    """A handle for a yield curve, to give wherever an interest rate is asked for.

    Terms run from the date of each valuation. The forward rate is constant between neighbouring terms. On US segment rates, each payment takes its own segment's rate for the whole of its term.

    source: Terms in years beside rates, in a range or a file such as EIOPA's, the Bank of England's or the US Treasury's. Or three US segment rates, or a curve's handle to add a margin to.
    options: Text such as "name=value; name=value", or a two-column range. Names: sheet, where, column, date, compounding, per, margin, extend, name, decimal, dates, rates, year.
    """
