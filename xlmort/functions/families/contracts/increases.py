"""Increases and quotations"""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import wrong_kind
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.valuation.contracts.annuity import Annuity, Timing
from xlmort.core.valuation.contracts.pension import Pension
from xlmort.core.valuation.contracts.quotation import Quotation
from xlmort.core.valuation.finance.increase_rules import Rule
from xlmort.core.valuation.finance.indexation import Index, Revaluation
from xlmort.core.valuation.finance.interest import Interest
from xlmort.core.valuation.statuses import People
from xlmort.functions.arguments import terms
from xlmort.functions.arguments.common import (
    Age,
    BasisArgument,
    Date,
    InterestArgument,
    ages,
    money,
    rate_or_curve,
    read_basis,
    share,
)
from xlmort.functions.arguments.couples import COUPLE_OPTIONS, couples_of
from xlmort.functions.arguments.increases import (
    INFLATION,
    REVIEWS,
    RULE_HELP,
    inflation_for,
    read_rule,
    reviews_of,
    volatility_for,
)
from xlmort.functions.arguments.lives import lives_of, value_lives
from xlmort.functions.arguments.ranges import holds_a_table
from xlmort.functions.arguments.schemes.scheme_arguments import GUARANTEE_FORM
from xlmort.functions.arguments.schemes.scheme_assumptions import death_terms
from xlmort.functions.arguments.slips import warn_of_expenses_like_shares
from xlmort.functions.arguments.working import showing, shows_working, working_table
from xlmort.functions.runtime.calling import refusing
from xlmort.functions.runtime.cells import Labelled
from xlmort.functions.runtime.kinds import Each, Numbers, one_at_a_time
from xlmort.functions.runtime.options import Option, Settings, accepting, choice, number
from xlmort.functions.runtime.registry import worksheet_function
from xlmort.sources.warning import warn

_VOLATILITY = Numbers(
    "The standard deviation of each year's inflation, such as 1.5%. Default: none.",
    lambda volatility: 0 <= volatility <= 0.2,
    "give a volatility from 0% to 20%, such as 1.5%",
)
_YEAR = Numbers(
    "Which year's increase: 1 for the first. Default: 1.",
    lambda year: (year >= 1) & (year <= 200) & (year % 1 == 0),
    "give a whole number of years from now, such as 1, and not a calendar year",
    default=1.0,
)


@worksheet_function('=PENSION_INCREASE("RPI(0%,5%)",3%,1.5%)', 0.029402, within=5e-7)
def pension_increase(
    rule: Annotated[Rule, Each(f"The increase: {RULE_HELP}.", read_rule)],
    inflation: Annotated[
        Interest,
        rate_or_curve("What the rule's index stands for: a rate, or a YIELD_CURVE of spot inflation."),
    ],
    volatility: Annotated[float | None, one_at_a_time(_VOLATILITY, None)],
    year: Annotated[FloatArray, _YEAR],
    options: Annotated[
        Settings,
        accepting(
            choice(
                "limits",
                "cumulative gives the average a year until then, where the cap and floor limit the whole "
                "growth, as in deferment.",
                ("yearly", "cumulative"),
                "yearly",
            )
        ),
    ],
) -> FloatArray:
    """The expected increase in a year, with any cap and floor priced by Black's formula.

    One plus the year's inflation is lognormal, with the curve's forward rate as its mean. In RPI(0%,5%) the
    first figure is the floor and the second the cap.
    """
    if rule.index is None:
        return np.full(len(year), rule.margin)
    index = Index(inflation, rule, volatility_for([rule], volatility) if rule.has_limits else 0.0)
    if options["limits"] == "yearly":
        return index.yearly(year[:, None] - 1)[:, 0] - 1
    return Revaluation.from_now(index).average_rate(year)


@worksheet_function('=ANNUITY_QUOTE({60,0.5;61,1},60,25%,1500,,,,"initial_expense=100")', 1000.0, within=1e-9)
def annuity_quote(
    basis: BasisArgument,
    age: Age,
    interest: InterestArgument,
    price: Annotated[FloatArray, money("The purchase price.")],
    date: Date,
    basis2: Annotated[
        Mortality | None,
        Each(
            "The spouse's basis. Default: no spouse.", read_basis, holds_a_table, default=None, hint="_Basis"
        ),
    ],
    age2: Annotated[
        FloatArray,
        ages("The spouse's exact age. Default: no spouse.", default=np.nan, defaults_in_a_range=False),
    ],
    options: Annotated[
        Settings,
        accepting(
            Option(
                "frequency",
                terms.OF_AN_ANNUITY["frequency"].help,
                terms.OF_AN_ANNUITY["frequency"].convert,
                1.0,
            ),
            terms.TIMING,
            Option("escalation", f"Each year's increase: {RULE_HELP}. Default: none.", read_rule),
            *INFLATION,
            *REVIEWS,
            share("spouse_fraction", "The spouse's pension, as a share of the annuitant's."),
            number("guarantee", "Years of payments that are certain. Default: 0.", 0, 50),
            *(option.only_with("guarantee") for option in GUARANTEE_FORM),
            share(
                "value_protection",
                "The share of the price returned on the annuitant's death, less the pension paid or "
                "guaranteed.",
            ),
            number("deferred", "Years before the pension starts. Default: 0.", 0, 100),
            number("initial_expense", "Money spent at the start.", 0, 1e18),
            share("premium_expense", "Commission and margin, as a share of the price.", 0.99),
            number(
                "renewal_expense",
                "Money spent at the start of each year, while either life survives.",
                0,
                1e18,
            ),
            Option("expense_inflation", "The yearly rise in that: a rate or a rule.", read_rule).only_with(
                "renewal_expense"
            ),
            *COUPLE_OPTIONS,
            showing("the price"),
        ),
    ],
) -> NDArray[Any] | Labelled:
    """The yearly pension that a price buys, with a spouse, guarantee, escalation, protection and expenses.

    It is paid yearly in advance unless the options say otherwise. Value protection is paid on the next
    payment date after the annuitant's death.
    """
    has_spouse = basis2 is not None
    if has_spouse == np.isnan(age2).any() or (
        options["spouse_fraction"] is None if has_spouse else options["spouse_fraction"]
    ):
        raise wrong_kind(
            "a spouse's pension needs basis2, age2 and the option spouse_fraction: give all three, or none"
        )
    if options["overlap"] and not has_spouse:
        warn("option overlap has no effect without a spouse: give one, or leave it out")
    warn_of_expenses_like_shares(price, options, "the price")
    people: People = lives_of(basis, age, date, options)
    if basis2 is not None and options["spouse_fraction"]:
        people = couples_of(basis, age, basis2, age2, date, options)
    quotation = _quotation(price, date, options)
    values = value_lives(
        lambda some, contract, rates: contract.pension_bought(some, rates),
        people,
        options,
        [quotation, interest],
        quotation.cost(people, interest),
    )
    result = refusing(
        values,
        values == 0,
        "the price does not cover the expenses and value protection: raise it, or lower them",
    )
    assert not isinstance(result, Labelled)
    return (
        working_table(quotation.working(people, interest), basis, date)
        if shows_working(result, options)
        else result
    )


def _quotation(price: FloatArray, date: FloatArray, options: Settings) -> Quotation:
    lives = len(price)

    def for_each_life(name: str) -> FloatArray:
        return np.full(lives, options[name] or 0.0)

    escalation = options["escalation"] or Rule()
    expenses = options["expense_inflation"] or Rule()
    inflation = inflation_for([escalation, expenses], options)
    increases = inflation.index_for(escalation, lives)
    annuity = replace(
        Annuity.level(Timing(options["timing"]), for_each_life("deferred")),
        increases=increases,
        guarantee=for_each_life("guarantee"),
        frequency=int(options["frequency"]),
        reviews=reviews_of(date, increases, options),
    )
    return Quotation(
        Pension(annuity, for_each_life("spouse_fraction"), death_terms(options)._replace(spouse_waits=True)),
        price,
        amount=np.zeros(lives),
        value_protection=options["value_protection"] or 0.0,
        initial_expense=options["initial_expense"] or 0.0,
        premium_expense=options["premium_expense"] or 0.0,
        renewal_expense=options["renewal_expense"] or 0.0,
        expense_inflation=inflation.index_for(expenses, lives),
    )
