"""The workbook's sheets, in order."""

from xlmort.templates.book import Book, built
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.ica.measures import add_distribution, add_measures, add_run_off
from xlmort.templates.ica.own_book import add_own_book
from xlmort.templates.ica.own_model import add_own_model
from xlmort.templates.ica.own_portfolio import add_own_portfolio
from xlmort.templates.ica.printed_tables import add_printed_tables

_SHEETS = (
    ("Your book", "The best estimate, capital and risk margin of any book of annuitants"),
    ("Model risk", "That book's value and trend risk on several models, and on a mixture of them"),
    ("Annuitants", "SYNTHETIC annuitants, to be replaced by any number of your own, here or in a file"),
    ("Your portfolio", "Capital for your own ages and amounts, alone and diversified"),
    ("Measures", "The ICA, value-at-risk, the 95th percentile and two stresses, side by side"),
    ("Run-off", "The fan of a fund that holds the mean liability plus the ICA"),
    (
        "Distribution",
        "An annuity's distribution, where another basis falls in it, and correlations between ages",
    ),
    ("Table 5.18", "Mean annuity values and one-year capital at five ages, for three data sets"),
    ("Table 5.19", "How next year's liability moves with each of the four innovations"),
    ("Table 5.20", "The diversification benefit across the five ages"),
    ("Your model", "Lockwood's model fitted to deaths and exposures in this workbook"),
    ("Simulated data", "Simulated deaths and exposures for that fit, to be replaced by your own"),
)
_NOTES = (
    "The ICA is the 99.5th percentile of the best-estimate liability in a year's time, less its mean, "
    "discounted for that year. It covers trend risk within the model. It leaves out parameter, model and "
    "basis risk, and the randomness of a small portfolio. On Your portfolio, pensions are level and paid "
    "yearly in advance.",
    "Your portfolio starts on a model fitted to SIMULATED data. Value-at-risk refits the model, so it needs "
    "one from MORT_FIT; the other measures also take a built-in one.",
    "The three built-in models use Lockwood's printed time-series parameters, over curves and cohort factors "
    "that xlmort refitted. The England & Wales data has been revised since the paper. All three value as at "
    "1 January 2006; in Lockwood CMI, ages are nearest birthday, so 65 is exactly 64.5.",
    "Printed figures are from Tables 5.18 to 5.20 of Lockwood (2009). Tables 5.21 to 5.23 do not follow "
    "from the paper's own Table 5.19, so they are not compared.",
)


def build() -> bytes:
    return built("ICA capital for longevity risk", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(
        book, "Lockwood's one-year capital calculation, with live formulas beside the printed figures"
    )
    add_own_book(book)
    add_own_portfolio(book)
    add_measures(book)
    add_run_off(book)
    add_distribution(book)
    add_printed_tables(book)
    add_own_model(book)
    fill_guide(guide, _SHEETS, _NOTES)
