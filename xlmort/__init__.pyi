# Generated from the registry by `python -m xlmort.cli.regenerate`. Do not edit.
import datetime
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas
from numpy.typing import ArrayLike

from xlmort.core.errors import XlmortError as XlmortError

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
    escalation: _Numbers | None = 0,
    guarantee: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year, paid continuously while the life survives. It has no frequency argument.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before the annuity starts. Default: 0.
    term: The most years it is paid for, from the end of deferment. Default: for life.
    escalation: The compound increase on each anniversary of the end of deferment. Default: 0.
    guarantee: Years of payments that are certain, once the life survives deferment. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def annuity_due(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    escalation: _Numbers | None = 0,
    guarantee: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year, paid in advance while the life survives.

    An instalment is paid if it falls before the end of the term, and is never apportioned.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before the annuity starts. Default: 0.
    term: The most years it is paid for, from the end of deferment. Default: for life.
    frequency: Payments a year, such as 12 for monthly. Default: 1.
    escalation: The compound increase on each anniversary of the end of deferment. Default: 0.
    guarantee: Years of payments that are certain, once the life survives deferment. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def annuity_immediate(
    basis: _Basis,
    age: _Numbers,
    interest: _Numbers,
    date: _Dates | None = None,
    deferred: _Numbers | None = 0,
    term: _Numbers | None = None,
    frequency: _Numbers | None = 1,
    escalation: _Numbers | None = 0,
    guarantee: _Numbers | None = 0,
    options: _Options | None = None,
) -> Any:
    """The value of 1 a year, paid in arrears while the life survives.

    An instalment is paid if it falls on or before the end of the term, with no proportion on death. The first year's instalments add up to 1 whatever the escalation.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    age: The exact age in years, such as 65 or 65.25.
    interest: The annual effective rate of interest, such as 5%.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    deferred: Years before the annuity starts. Default: 0.
    term: The most years it is paid for, from the end of deferment. Default: for life.
    frequency: Payments a year, such as 12 for monthly. Default: 1.
    escalation: The compound increase on each anniversary of the end of deferment. Default: 0.
    guarantee: Years of payments that are certain, once the life survives deferment. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: method, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def ica_capital(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    confidence: _Numbers | None = 0.995,
    options: _Options | None = None,
) -> Any:
    """One-year longevity capital for each age alone, for a pension paid yearly in advance.

    It is the rise in the best-estimate liability, at the confidence level, when one more year of mortality is known, discounted for that year. It covers trend risk within the model: not parameter, model or basis risk, nor the randomness of a small portfolio.

    model: A handle from MORT_FIT, or "Lockwood CMI", "Lockwood EW male" or "Lockwood EW female".
    age: The age on 1 January after the data's last year.
    interest: The annual effective rate of interest, such as 5%.
    amount: The pension a year. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    confidence: The one-year confidence level. Default: 99.5%.
    options: Text such as "name=value; name=value", or a two-column range. Names: scenarios, seed, extrapolation, improvement.
    """

def ica_portfolio(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    confidence: _Numbers | None = 0.995,
    options: _Options | None = None,
) -> float:
    """One diversified figure of one-year longevity capital, for all the ages and amounts together.

    A bad row makes the whole figure an error: it is never left out of the total.

    model: A handle from MORT_FIT, or "Lockwood CMI", "Lockwood EW male" or "Lockwood EW female".
    age: The age on 1 January after the data's last year.
    interest: The annual effective rate of interest, such as 5%.
    amount: The pension a year. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    confidence: The one-year confidence level. Default: 99.5%.
    options: Text such as "name=value; name=value", or a two-column range. Names: scenarios, seed, extrapolation, improvement.
    """

def ica_sensitivities(
    model: _Texts,
    age: _Numbers,
    interest: _Numbers,
    amount: _Numbers | None = 1,
    pension_age: _Numbers | None = 65,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """How next year's expected liability moves with each of the model's innovations: a row for each age.

    Each column is the change for an innovation of one standard deviation, as in Lockwood's Table 5.19.

    model: A handle from MORT_FIT, or "Lockwood CMI", "Lockwood EW male" or "Lockwood EW female".
    age: The age on 1 January after the data's last year.
    interest: The annual effective rate of interest, such as 5%.
    amount: The pension a year. Default: 1.
    pension_age: The age from which the pension is paid; older lives are paid now. Default: 65.
    options: Text such as "name=value; name=value", or a two-column range. Names: scenarios, seed, extrapolation, improvement.
    """

def library_converge(
    initial: _Source,
    long_term: _Numbers,
    base_year: _Numbers | None = None,
    options: _Options | None = None,
) -> str:
    """A handle for a projection that converges from initial rates of improvement to a long-term rate.

    It has the structure of the CMI's Model, on your own assumptions. It is not the CMI's Model, and must not be described as CMI_20xx.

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

    A list may be sparse. Nothing is interpolated: a value that needs a missing figure is an error. An improvement belongs to the year that it leads into.

    source: A grid by age and year, or columns of age, year and value, in a range or a file; or a name.
    options: Text such as "name=value; name=value", or a two-column range. Names: kind, per, extend, sheet, column, name, limiting_age, natural_timing.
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

    q(x,t) = multiplier x q(x + age_rating) x RF(x,t) / RF(x,B), where B is the base date's year. The result is capped at 1, and the table's closing 1 is left alone. Improvements follow the life's true age.

    table: A table's name, a handle, a fitted model, or two columns of ages and rates.
    projection: A name such as "Medium Cohort_1% minimum" or "1.5% p.a.", a handle, or a fitted model. Default: none.
    base_date: The date to which the table's rates apply. Default: the table's own.
    multiplier: The share of the table's rates to use, such as 95%. Default: 100%.
    age_rating: Whole years added to the age when reading the table: -2 treats lives as two years younger. Default: 0.
    options: Text such as "name=value; name=value", or a two-column range. Names: close, oldest_ages, limiting_age, timing.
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
    interest: The annual effective rate of interest, such as 5%.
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

    It keeps the ages and years that both cover. A blank is a missing cell, not a zero.

    deaths: Deaths by age and year, in a range or a file; or one table of age, year, deaths and exposure.
    exposures: Exposures by age and year. Default: they are in the same table as the deaths.
    options: Text such as "name=value; name=value", or a two-column range. Names: sex, exposure, age, sheet, name.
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
    options: Text such as "name=value; name=value", or a two-column range. Names: kind, view, round, fractional, since_selection, scenarios, seed, parameter_risk, resamples, extrapolation, improvement.
    """

def mort_fan(
    model: _Texts,
    age: _Numbers,
    years: _Texts | None = None,
    percentiles: _Numbers | None = [0.05, 0.25, 0.5, 0.75, 0.95],
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A fan chart's figures: the central forecast and percentiles at one age, with a row for each year.

    The intervals hold the risk in the model's time series, and parameter risk only if it is asked for. A P-spline's come from its standard errors, and are for qx alone.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    age: The age on 1 January of each year.
    years: The years, such as "2025-2060". Default: the 40 after the data.
    percentiles: A range of levels. Default: 5%, 25%, 50%, 75% and 95%.
    options: Text such as "name=value; name=value", or a two-column range. Names: measure, interest, scenarios, seed, parameter_risk, resamples, view, extrapolation, improvement.
    """

def mort_fit(
    model: _Texts,
    data: _Texts,
    ages: _Texts | None = None,
    years: _Texts | None = None,
    options: _Options | None = None,
) -> str:
    """Fits a model, and gives a handle that works as a basis, as a projection and in ICA_CAPITAL.

    The fit is cached, so it is made again only when an input changes. One that does not converge is an error. If the handle says "see warning", MORT_INFO gives it.

    model: LC, CBD, APC, APCI, RH, M6, M7, M8, Plat, Plat full, LC SVD, De Feo, De Feo adjusted, Product-ratio, P-spline AP, P-spline AC, GM(r,s), GM(r,s) cohort or GM(r,s) static.
    data: A handle from MORT_DATA, or the sample "Simulated males" or "Simulated females".
    ages: The ages to fit, such as "55-89", or "0-100+" to pool the oldest. Default: all but an open group.
    years: The years to fit, such as "1961-2019". Default: all.
    options: Text such as "name=value; name=value", or a two-column range. See MORT_HELP for the names.
    """

def mort_help(
    function: _Texts | None = None,
) -> pandas.DataFrame:
    """Lists the functions, or explains one: its arguments, its options and an example.

    function: A function's name, such as "ANNUITY_DUE". Default: list them all.
    """

def mort_info(
    handle: _Basis,
    item: _Texts | None = None,
) -> Any:
    """The source, range, status and assumptions of any handle or name.

    handle: Any handle, or the name of a table, basis, projection or model.
    item: One item, such as "Status" or "Base date". Default: all, with their names.
    """

def mort_life_table(
    basis: _Basis,
    from_age: _Numbers | None = None,
    date: _Dates | None = None,
    radix: _Numbers | None = 100000,
    options: _Options | None = None,
) -> pandas.DataFrame:
    """A life table with headings: age, qx, px, lx, dx and the complete expectation ex.

    With a projection it follows the cohort that reaches from_age on the date; view=period gives the table of that date instead. Where the basis stops short, the table does too, and ex is left blank.

    basis: A table's name, a handle, a fitted model, two columns of ages and rates, or text such as "PCMA00 + Medium Cohort".
    from_age: The whole age of the first row, reached on the date. Default: the basis's first age.
    date: A date, or a year (its anniversary of the base date). Default: the basis's base date.
    radix: The lives at the first age. Default: 100,000.
    options: Text such as "name=value; name=value", or a two-column range. Names: view, round, since_selection, extrapolation, improvement.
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

def mort_stat(
    model: _Texts,
    name: _Texts | None = None,
) -> Any:
    """A fitted model's goodness of fit: one statistic, or all of them with their names.

    AIC and BIC are the usual ones, for which lower is better. Lockwood's are -1/2 times these. To set models side by side, use MORT_COMPARE.

    model: A handle from MORT_FIT, or a built-in model such as "Lockwood CMI".
    name: loglik, deviance, parameters, aic, bic, residual variance, r2, observations or converged. Default: all.
    """

def mort_table(
    source: _Source,
    options: _Options | None = None,
) -> str:
    """A handle for a published table, or for your own from a range or a file.

    Life ends at the first q of 1. A table that stops at 100 or later is closed at the next age; one that stops earlier refuses any value that needs later ages, unless the option close extends it.

    source: A name such as "PCMA00" or "SOA 1705", a range of ages and rates, or a file's path.
    options: Text such as "name=value; name=value", or a two-column range. Names: sheet, column, first_age, per, close, base_date, select, kind, name.
    """

def mort_tables(
    search: _Texts | None = None,
) -> pandas.DataFrame:
    """Lists the published tables: the name to type, the SOA identity, the title and the base date.

    search: Words to look for, such as "RP-2014", or "*" for all. Default: the UK tables with usual names.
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
