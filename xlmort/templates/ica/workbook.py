"""The workbook's sheets, in order."""

import numpy as np

from xlmort.templates.book import Book, built
from xlmort.templates.data_grids import add_recent_population
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.ica.measures import add_distribution, add_measures, add_run_off
from xlmort.templates.ica.own_model import add_own_model
from xlmort.templates.ica.own_portfolio import add_own_portfolio
from xlmort.templates.ica.printed_tables import add_printed_tables
from xlmort.templates.ica.whole_book import add_capital, add_model_risk, add_risk_margin
from xlmort.templates.scheme import synthetic
from xlmort.templates.scheme.assumptions import add_assumptions
from xlmort.templates.scheme.benefits import add_benefits, add_decrements
from xlmort.templates.scheme.inputs import SYNTHETIC
from xlmort.templates.scheme.members import add_members

_SHEETS = (
    ("Members", "STEP 1. SYNTHETIC members, to be replaced by any number of your own, here or in a file"),
    ("Assumptions", "STEP 2. The book's date, mortality, interest, inflation and rules"),
    (
        "Capital",
        "STEP 3. The stress, ICA, value-at-risk and risk margin, the run-off, and the parts of the risk",
    ),
    ("Risk margin", "The margin under the EU's and the UK's rules, year by year"),
    ("Model risk", "The book on three models side by side, and on a weighted mixture of them"),
    ("Benefits", "Only for pensions in tranches: each one's increases, revaluation and caps"),
    ("Decrements", "Only for active members: their rates of leaving, salary scale and service table"),
    ("National data", "SIMULATED national experience, to which the book's models are fitted"),
    ("By age", "NOT THE BOOK, from here on. The ICA at a few ages, alone and diversified"),
    ("Measures", "The ICA, value-at-risk, the 95th percentile and two stresses, side by side"),
    ("Fund", "The fan of a fund that holds the mean liability plus the ICA"),
    (
        "Distribution",
        "An annuity's distribution, where another basis falls in it, and correlations between ages",
    ),
    ("Table 5.18", "Mean annuity values and one-year capital at five ages, for three data sets"),
    ("Table 5.19", "How next year's liability moves with each of the four innovations"),
    ("Table 5.20", "The diversification benefit across the five ages"),
    ("Lockwood fit", "Lockwood's model fitted to deaths and exposures in this workbook"),
    ("Simulated data", "Simulated deaths and exposures for that fit, to be replaced by your own"),
)
_NOTES = (
    SYNTHETIC,
    "The example is the scheme of the pension-scheme template, with its tranches, spouses and guarantees. "
    "For a plain book of annuities, clear B10:B33 on Assumptions, and enter only what applies to it.",
    "The sheets from By age on do not use the members. They show how the ICA works, with their own model "
    "and interest, and compare it with Lockwood's paper.",
    "The ICA is the 99.5th percentile of the best-estimate liability in a year's time, less its mean, "
    "discounted for that year. It covers trend risk within the model, and parameter risk if you ask for it. "
    "No measure here covers interest rates, inflation or expenses.",
    "The scenarios and refits are few, so that the workbook is quick. With so few, a value-at-risk or a "
    "99.5th percentile is rough, and tends to be too low: give 1,000 or more for a figure that you report.",
    "By age starts on a model fitted to SIMULATED data, and on level pensions paid yearly in "
    "advance. Its benefit options give others, as in frequency=12; guarantee=5; spouse_fraction=50%; "
    "age_gap=3. A built-in model comes without its data, so its value-at-risk is on stand-in exposures.",
    "The three built-in models use Lockwood's printed time-series parameters, over curves and cohort factors "
    "that xlmort refitted. The England & Wales data has been revised since the paper. All three value as at "
    "1 January 2006; in Lockwood CMI, ages are nearest birthday, so 65 is exactly 64.5.",
    "Printed figures are from Tables 5.18 to 5.20 of Lockwood (2009). Tables 5.21 to 5.23 do not follow "
    "from the paper's own Table 5.19, so they are not compared.",
)


def build() -> bytes:
    return built("ICA capital for longevity risk", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "A book's capital and risk margin in three steps; then the ICA by age")
    add_members(book, "Members", "Members", synthetic.FORMATS, synthetic.this_year())
    add_assumptions(book, is_for_funding=False)
    add_capital(book)
    add_risk_margin(book)
    add_model_risk(book)
    add_benefits(book)
    add_decrements(book)
    add_recent_population(book, np.arange(55, 90), np.arange(2006, 2026), "National data")
    add_own_portfolio(book)
    add_measures(book)
    add_run_off(book)
    add_distribution(book)
    add_printed_tables(book)
    add_own_model(book)
    fill_guide(guide, _SHEETS, _NOTES)
