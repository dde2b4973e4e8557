"""The distribution of an annuity's value"""

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.distribution import distribution
from xlmort.core.capital.revaluing.methods import LIVES
from xlmort.core.capital.revaluing.portfolio import Portfolio
from xlmort.core.capital.revaluing.trends import Trends
from xlmort.core.capital.sampling import Estimate
from xlmort.core.errors import XlmortError, out_of_range, wrong_kind
from xlmort.core.mortality.basis import Basis
from xlmort.core.mortality.dates import day_of, times_of
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.mortality.projection import Projection
from xlmort.core.names import as_percent
from xlmort.core.valuation.batches import innovations_of
from xlmort.core.valuation.contracts.annuity_shortcuts import Gathered
from xlmort.functions.arguments import terms
from xlmort.functions.arguments.common import (
    FRACTIONAL,
    MAX_SCENARIOS,
    OLD_AGES,
    PARAMETER_RISK,
    SEED,
    Age,
    Date,
    InterestArgument,
    basis_text,
    money,
    percentiles,
    projection_text,
)
from xlmort.functions.arguments.increases import INFLATION, REVIEWS
from xlmort.functions.arguments.lives import lives_of, seed_in, value_contract
from xlmort.functions.arguments.portfolio_benefits import annuity_from_options
from xlmort.functions.arguments.portfolios import StochasticBasis, complete, single_value, year_after_data
from xlmort.functions.arguments.ranges import holds_a_table
from xlmort.functions.arguments.simulations import REVALUE, driver_of
from xlmort.functions.arguments.working import WORKING, showing
from xlmort.functions.handles.resolve import admit, find_anything, find_basis
from xlmort.functions.handles.stored.embedded import disclosed
from xlmort.functions.runtime.cells import Caller, Labelled, Value, as_rows
from xlmort.functions.runtime.kinds import WholeArgument, passed_on
from xlmort.functions.runtime.options import Settings, accepting, whole_number
from xlmort.functions.runtime.registry import TOGETHER, worksheet_function

_MOST_AGES = 200


def _read_names(name: str, value: Value, caller: Caller) -> list[str]:
    if holds_a_table(value):
        return [basis_text(name, value, caller, keep_on_disk=False)]
    cells = [cell for row in as_rows(value) for cell in row if cell is not None]
    for cell in cells:
        if isinstance(cell, XlmortError):
            raise passed_on(name, cell)
    return [projection_text(name, cell, caller) for cell in cells]


@worksheet_function(
    '=ROUND(INDEX(ANNUITY_DISTRIBUTION("Lockwood CMI",65,4.5%,,,,,"scenarios=500"),2,2),1)',
    14.3,
    returns="table",
    mode=TOGETHER,
    slow=True,
)
def annuity_distribution(
    model: StochasticBasis,
    age: Age,
    interest: InterestArgument,
    date: Date,
    deferred: terms.Deferred,
    percentiles: Annotated[
        list[float],
        percentiles(
            "A range of levels. Default: 0.5%, 5%, 25%, 50%, 75%, 95% and 99.5%.",
            [0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995],
        ),
    ],
    compare: Annotated[
        list[str],
        WholeArgument(
            'Bases to place in the distribution; or projections, such as "Medium Cohort", to put on the same '
            "base rates. Default: none.",
            _read_names,
            default=[],
            hint="_Basis",
        ),
    ],
    options: Annotated[
        Settings,
        accepting(
            whole_number("scenarios", "The number of scenarios. Default: 5,000.", 10, MAX_SCENARIOS, 5000),
            SEED,
            *PARAMETER_RISK,
            *OLD_AGES,
            terms.TIMING,
            *terms.AS_OPTIONS,
            FRACTIONAL,
            showing("the mean"),
            *INFLATION,
            *REVIEWS,
            REVALUE,
        ),
    ],
    amount: Annotated[
        FloatArray,
        money(
            "Each life's amount a year, for the distribution of their total. Default: 1 a year on each age "
            "alone.",
            default=np.nan,
            defaults_in_a_range=False,
        ),
    ],
) -> Any:
    """The mean, standard deviation and percentiles of an annuity's value over a model's scenarios.

    Each age has a column of figures and one of their sampling errors. The annuity is 1 a year, by default
    yearly in advance. The spread is that of trend risk alone, as in a very large portfolio. It
    starts where the model's data ends, so on a table of your own give the date.
    """
    is_total = not np.isnan(amount).all()
    if len(age) > _MOST_AGES and not is_total:
        raise out_of_range(
            f"age holds {len(age):,} values: give up to {_MOST_AGES}, or give amount for their total"
        )
    innovations_of(model)
    annuity = Gathered(annuity_from_options(deferred, date, options))
    lives = lives_of(model, age, date, options)
    if options["show"] == WORKING:
        if is_total:
            raise wrong_kind("show=working is for 1 a year: leave out amount")
        return value_contract(lives, annuity, interest, date, options)
    if is_total or options["revalue"]:
        single_value("date", lives.times)
    portfolio = complete(
        Portfolio(lives, annuity, interest, amount, options["revalue"] or (None if is_total else LIVES))
    )
    basis = lives.mortality
    # Every basis is valued on the model's date, whatever its own base date.
    moments, codes = np.unique(date, return_inverse=True)
    dates = np.array([float(day_of(moment, basis.base_date).toordinal()) for moment in moments])[codes]
    fixed = {}
    for name, other in (_compared(text, basis) for text in compare):
        alike = replace(lives, mortality=other, times=times_of(dates, other.base_date))
        values = complete(replace(portfolio, people=alike)).values
        fixed[name] = values @ amount[:, None] if is_total else values

    driver = driver_of(basis)
    trends = Trends({basis: driver}, int(lives.times.max()), starts_now=False)
    run_off = partial(trends.run_off, scenarios=options["scenarios"], seed=seed_in(options))
    simulated = run_off(portfolio.together) if is_total else portfolio.for_each_life(run_off)
    found = distribution(
        simulated, percentiles, list(fixed.values()), driver.refits.count if driver.refits else None
    )
    no_error = np.full(simulated.shape[1], np.nan)
    rows = [("Mean", found.mean), ("Standard deviation", found.deviation)]
    rows += zip(map(as_percent, percentiles), found.percentiles, strict=True)
    for (name, values), place in zip(fixed.items(), found.places, strict=True):
        rows += [(f"Value on {name}", Estimate(values, no_error)), (f"Percentile of {name}", place)]
    if (known := np.maximum(year_after_data(basis) - lives.times[: len(no_error)], 0)).any():
        rows.append(("Years with no risk, as the date is before the data ends", Estimate(known, no_error)))
    return Labelled(
        ("Statistic", *(("Total", "Sampling error") if is_total else _headings(age))),
        [(label, *np.column_stack(figures).ravel().tolist()) for label, figures in rows],
    )


def _headings(age: FloatArray) -> list[str]:
    has_repeats = len(set(age)) < len(age)
    names = [f"{each:g} ({number})" if has_repeats else f"{each:g}" for number, each in enumerate(age, 1)]
    return [f"{kind} {name}" for name in names for kind in ("Age", "Sampling error at")]


def _compared(text: str, basis: Mortality) -> tuple[str, Mortality]:
    """A projection takes the place of the model's, on the user's table or on the last year fitted."""
    found = find_anything(text)
    if not isinstance(found.value, Projection):
        found = find_basis(text)
        admit(found)
        return disclosed(found.name, found.status), found.value
    admit(found)
    if not (isinstance(basis, Basis) and basis.projection):
        assert basis.base_date is not None
        basis = Basis(basis, dt.date(basis.base_date.year - 1, 1, 1))
    return disclosed(found.name, found.status), replace(basis, projection=found.value)
