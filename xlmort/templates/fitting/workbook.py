"""The workbook's sheets, in order."""

from xlmort.sources.published.sample_data import open_sample
from xlmort.templates.book import Book, Page, built
from xlmort.templates.data_grids import add_grids
from xlmort.templates.fitting.fit import add_fit, add_parameters
from xlmort.templates.fitting.judging import add_backtest, add_comparison, add_residuals
from xlmort.templates.fitting.pricing import add_annuities, add_fan
from xlmort.templates.fitting.time_series import add_innovations, add_time_series
from xlmort.templates.guide_sheet import fill_guide, start_guide

_SHEETS = (
    ("Fit", "Choose the data, the model, the ages and the years. Every other sheet follows"),
    ("Parameters", "The age, period and cohort terms, charted"),
    ("Residuals", "A heat map of deviance residuals: stripes along diagonals mean a missing cohort term"),
    ("Time series", "One index with its residuals, autocorrelations, other ARIMA orders, and its forecast"),
    ("Compare", "Several models on the same cells, with the annuity that each gives"),
    ("Back-test", "The model fitted to earlier years, and scored against what happened next"),
    ("Fan chart", "The forecast rate at one age, with percentiles"),
    ("Annuities", "Annuity values on the model, and on a table with the model's improvements"),
    ("Innovations", "Values given chosen innovations, and Lockwood's Tables 5.24-5.29 beside print"),
    ("Simulated data", "Simulated deaths and exposures, to be replaced by your own"),
)
_NOTES = (
    "The data here is SIMULATED, from a model of England & Wales males, and the results describe no real "
    "population. To use your own, type the paths of two files on the sheet Fit, such as the HMD's "
    "Deaths_1x1.txt and Exposures_1x1.txt with the option sex=male; or point the names Deaths and Exposures "
    "at your own grids. Then set the ages, the years, the name of the data and the back-test's cut-off.",
    "Models that fit equally well can forecast very differently. The spread of annuities on the sheet "
    "Compare is a first view of that risk, which no single model's fan chart shows.",
)


def build() -> bytes:
    return built("Fitting a mortality model", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "From deaths and exposures to annuity rates")
    for add in (
        add_fit,
        add_parameters,
        add_residuals,
        add_time_series,
        add_comparison,
        add_backtest,
        add_fan,
        add_annuities,
        add_innovations,
    ):
        add(book)
    data = open_sample("Simulated males").value
    subtitle = (
        "Not real experience: Poisson deaths drawn from the model Lockwood EW male, on made-up exposures"
    )
    # The first column is printed on every page across, so it is wide enough to say which grid it is.
    widths = (20, *[7.5] * len(data.years))
    page = Page(book, "Simulated data", "SIMULATED deaths and exposures", subtitle, widths)
    add_grids(page, data.ages, data.years, data.deaths, data.exposures)
    fill_guide(guide, _SHEETS, _NOTES)
