"""One-year capital: the ICA"""

from dataclasses import replace
from functools import cache
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.capital.ica import Ica, correlations
from xlmort.core.capital.ica_measures import IcaMeasures, diversification_benefit
from xlmort.core.capital.revaluing.methods import COHORTS, LIVES
from xlmort.core.capital.revaluing.revaluation import Revaluation
from xlmort.core.capital.revaluing.trends import Trends
from xlmort.core.capital.run_off import fund_paths
from xlmort.core.errors import out_of_range, wrong_kind
from xlmort.core.mortality.scenarios.shocks import CHUNK
from xlmort.core.names import as_percent
from xlmort.core.valuation.contracts.assurance import Assurance
from xlmort.functions.arguments.common import (
    MAX_SCENARIOS,
    OLD_AGES,
    PARAMETER_RISK,
    SEED,
    FanPercentiles,
    InterestArgument,
)
from xlmort.functions.arguments.lives import seed_in, why_missing
from xlmort.functions.arguments.portfolio_benefits import OwnSecondAge, OwnTerm
from xlmort.functions.arguments.portfolios import (
    ONE_YEAR,
    AgeAfterData,
    Amount,
    AtRisk,
    Confidence,
    PensionAge,
    StochasticBasis,
    complete,
    portfolio_at_risk,
    single_value,
)
from xlmort.functions.runtime.calling import explained
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number, whole_number
from xlmort.functions.runtime.registry import TOGETHER, worksheet_function

_DEFAULT_INNER = 50
_MOST_CORRELATED = 1000
_MEASURES = {
    "liability": "Mean liability",
    "capital": "Capital",
    "error": "Sampling error of the capital",
    "percentile": "Equivalent run-off percentile",
    "rule of thumb": "95th percentile less the mean",
}
_OF_A_PORTFOLIO = {"undiversified": "Undiversified capital", "benefit": "Diversification benefit"}
_MEASURE_HELP = (
    "In place of the capital: the mean liability, a nested run's sampling error, the percentile of the "
    "run-off that mean plus capital reaches, or its 95th percentile less the mean."
)


def _simulation(most: int = MAX_SCENARIOS) -> tuple[Option, ...]:
    return (
        whole_number("scenarios", "The number of scenarios. Default: 1,000.", 2, most, 1000),
        SEED,
        *OLD_AGES,
        *ONE_YEAR,
    )


_METHOD = (
    choice(
        "method",
        "nested simulates next year, then the future from each outcome.",
        ("linear", "nested"),
        "linear",
    ),
    whole_number(
        "inner", f"For method=nested, the futures after each outcome. Default: {_DEFAULT_INNER}.", 2, CHUNK
    ),
)


@worksheet_function('=ROUND(ICA_CAPITAL("Lockwood CMI",65,4.5%),2)', 0.22)
def ica_capital(
    model: StochasticBasis,
    age: AgeAfterData,
    interest: InterestArgument,
    amount: Amount,
    pension_age: PensionAge,
    confidence: Confidence,
    options: Annotated[
        Settings,
        accepting(
            choice("measure", _MEASURE_HELP, tuple(_MEASURES), "capital"),
            *_METHOD,
            *_simulation(),
            *PARAMETER_RISK,
        ),
    ],
    term: OwnTerm,
    age2: OwnSecondAge,
) -> NDArray[Any]:
    """One-year capital for each life alone: by default, for a level pension paid yearly in advance.

    It is the rise in the best-estimate liability, at the confidence level, when one more year of mortality
    is known, discounted for that year. It covers trend risk within the model, and parameter risk if asked
    for: not model or basis risk, nor the randomness of a small portfolio.
    """
    at_risk = portfolio_at_risk(model, age, interest, amount, pension_age, term, age2, options)
    values = np.zeros(len(age))
    for level in np.unique(confidence):
        rows = confidence == level
        values[rows] = _for_each_life(at_risk, options["measure"], level, options)[rows]
    values *= 1 if options["measure"] == "percentile" else amount
    people = at_risk.portfolio.people
    return explained(values, why_missing(people), [lives.ages for lives in people.members])


@worksheet_function(
    '=ROUND(ICA_PORTFOLIO("Lockwood CMI",{35;45;55;65;75},4.5%),2)', 0.75, returns="any", mode=TOGETHER
)
def ica_portfolio(
    model: StochasticBasis,
    age: AgeAfterData,
    interest: InterestArgument,
    amount: Amount,
    pension_age: PensionAge,
    confidence: Confidence,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "measure",
                "As in ICA_CAPITAL; or the sum over the ages alone, the benefit of diversifying, or a table "
                "of all.",
                (*_MEASURES, *_OF_A_PORTFOLIO, "all"),
                "capital",
            ),
            *_METHOD,
            *_simulation(),
            *PARAMETER_RISK,
        ),
    ],
    term: OwnTerm,
    age2: OwnSecondAge,
) -> float | Labelled:
    """One diversified figure of one-year longevity capital, for all the ages and amounts together.

    A bad row makes the whole figure an error: it is never left out of the total.
    """
    at_risk = portfolio_at_risk(model, age, interest, amount, pension_age, term, age2, options)
    level = single_value("confidence", confidence)
    measures = _measures(_ica(complete(at_risk.portfolio).together, at_risk.trends, options), level, options)

    @cache
    def total(measure: str) -> float:
        if measure == "undiversified":
            return float(_for_each_life(at_risk, "capital", level, options) @ amount)
        if measure == "benefit":
            return diversification_benefit(total("undiversified"), total("capital"))
        return float(_figure(measures, measure)[0])

    if options["measure"] != "all":
        return total(options["measure"])
    labels = {**_MEASURES, **_OF_A_PORTFOLIO}
    if options["method"] != "nested":
        del labels["error"]
    return Labelled(("Measure", "Value"), [(label, total(measure)) for measure, label in labels.items()])


@worksheet_function(
    '=ROUND(INDEX(ICA_SENSITIVITIES("Lockwood CMI",65,4.5%),2,4),3)', -0.102, returns="table", mode=TOGETHER
)
def ica_sensitivities(
    model: StochasticBasis,
    age: AgeAfterData,
    interest: InterestArgument,
    amount: Amount,
    pension_age: PensionAge,
    options: Annotated[
        Settings,
        accepting(
            choice(
                "measure",
                "correlations gives those between the ages' liabilities in a year's time.",
                ("coefficients", "correlations"),
                "coefficients",
            ),
            *_simulation(),
        ),
    ],
    term: OwnTerm,
    age2: OwnSecondAge,
) -> Labelled:
    """How next year's expected liability moves with each of the model's innovations: a row for each age.

    Each column is the change for an innovation of one standard deviation, as in Lockwood's Table 5.19.
    """
    portfolio, trends = portfolio_at_risk(model, age, interest, amount, pension_age, term, age2, options)
    complete(portfolio)
    if options["measure"] == "coefficients":
        headings = trends.innovations.names
        today = portfolio.for_each_life(lambda book: _ica(book, trends, options).coefficients.T).T
        values = today / interest.discount(np.ones(1)) * amount[:, None]
    elif len(age) > _MOST_CORRELATED:
        raise out_of_range(f"age holds {len(age):,} values: give up to {_MOST_CORRELATED:,} to correlate")
    else:
        headings = tuple(f"Age {each:g}" for each in age)
        values = correlations(portfolio.for_each_life(lambda book: _ica(book, trends, options).loadings.T).T)
    return Labelled(("Age", *headings), np.column_stack([age, values]).tolist())


@worksheet_function(
    '=INDEX(ICA_RUN_OFF("Lockwood CMI",55,5%,1,65,,50%,"fund=100; scenarios=50"),4,3)',
    110.25,
    returns="table",
    mode=TOGETHER,
    slow=True,
)
def ica_run_off(
    model: StochasticBasis,
    age: AgeAfterData,
    interest: InterestArgument,
    amount: Amount,
    pension_age: PensionAge,
    confidence: Confidence,
    percentiles: FanPercentiles,
    options: Annotated[
        Settings,
        accepting(
            number("fund", "The fund at the start. Default: the mean liability plus the capital.", 0, 1e18),
            *_simulation(100_000),
        ),
    ],
    term: OwnTerm,
    age2: OwnSecondAge,
) -> Labelled:
    """A fund's fan as it pays the pensions: its mean, percentiles and chance of ruin, a row for each year.

    The fund starts at the mean liability plus the diversified capital, and earns the interest. It is shown
    before each year's pensions, until the youngest life is 120.
    """
    single_value("interest", interest.rates)
    portfolio, trends = portfolio_at_risk(model, age, interest, amount, pension_age, term, age2, options)
    if isinstance(portfolio.contract, Assurance):
        if options["revalue"] == COHORTS:
            raise wrong_kind(
                "revalue=cohorts gives the value of an assurance, but not its yearly claims: leave it out"
            )
        portfolio = replace(portfolio, method=LIVES)
    ica = _ica(complete(portfolio).together, trends, options)
    fund = options["fund"]
    if fund is None:
        fund = float(IcaMeasures(ica, single_value("confidence", confidence)).fund[0])
    paths = fund_paths(ica, fund, interest[:1])
    years = portfolio.people.members[0].times[0] + np.arange(paths.shape[1])
    columns = [years, paths.mean(axis=0), *np.quantile(paths, percentiles, axis=0), (paths < 0).mean(axis=0)]
    return Labelled(
        ("Year", "Mean", *map(as_percent, percentiles), "Chance of ruin"), np.column_stack(columns).tolist()
    )


def _ica(book: Revaluation, trends: Trends, options: Settings) -> Ica:
    if options.get("method") == "linear" and (options["inner"] or options["measure"] == "error"):
        raise wrong_kind("inner and measure=error belong to a nested run: give the option method=nested too")
    if options.get("method") == "nested" and options["parameter_risk"] not in (None, "none"):
        raise wrong_kind("a nested run has no parameter risk: leave out method or parameter_risk")
    return Ica(book, trends, options["scenarios"], seed_in(options))


def _for_each_life(at_risk: AtRisk, measure: str, confidence: float, options: Settings) -> FloatArray:
    def figure(book: Revaluation) -> FloatArray:
        found = _figure(_measures(_ica(book, at_risk.trends, options), confidence, options), measure)
        return np.where(book.has_a_value, found, np.nan)

    return at_risk.portfolio.for_each_life(figure, options["scenarios"])


def _measures(ica: Ica, confidence: float, options: Settings) -> IcaMeasures:
    is_nested = options["method"] == "nested"
    return IcaMeasures(ica, confidence, (options["inner"] or _DEFAULT_INNER) if is_nested else None)


def _figure(measures: IcaMeasures, measure: str) -> FloatArray:
    """Each value of the option measure is named after one of the measures."""
    return getattr(measures, measure.replace(" ", "_"))
