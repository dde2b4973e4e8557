"""Lockwood's model, fitted to data in the workbook."""

import numpy as np

from xlmort.functions.runtime.python_api import public_functions
from xlmort.templates.book import MONEY, RATE, TEXT, VALUE, WHOLE, Book, Formula, Page
from xlmort.templates.data_grids import add_grids

_AGES = np.arange(30, 91)
_YEARS = np.arange(1966, 2006)
_SCIENTIFIC = "0.000E+00"
# More years than any country has records for.
_CHARTED_ROWS = 6, 405


def add_own_model(book: Book) -> None:
    page = Page(
        book,
        "Lockwood fit",
        "Lockwood's model, fitted to data",
        "Fitted here to SIMULATED data. To use it on the sheet By age, set the model there to =FittedModel",
        (19, 14, 13, 13, 13, 3, 8, 12, 11, 11, 12),
    )
    page.section(4, "The fit")
    page.labelled_input(5, "Model", "GM(1,3) cohort", "FitModel", to="E")
    page.labelled_input(6, "Ages", f"{_AGES[0]}-{_AGES[-1]}", "FitAges", "@", to="E")
    page.labelled_input(7, "Years", f"{_YEARS[0]}-{_YEARS[-1]}", "FitYears", "@", to="E")
    page.labelled_input(8, "Options, for this data", "kappa4_alpha=0.9678", "FitOptions", to="E")
    page.labelled_input(9, "Name of the data", "Simulated", "DataName", to="E")
    results = (
        ("Data", '=MORT_DATA(FitDeaths,FitExposures,"name="&DataName)', TEXT),
        ("Fitted model", '=MORT_FIT(FitModel,B10,FitAges,FitYears,FitOptions&"; name="&DataName)', TEXT),
        ("Annuity due at 65", "=ANNUITY_DUE(FittedModel,65,PortfolioInterest)", VALUE),
        ("Capital at 65", "=ICA_CAPITAL(FittedModel,65,PortfolioInterest)", VALUE),
    )
    for row, (label, formula, number) in enumerate(results, 10):
        page.put(f"A{row}", label)
        page.put(f"B{row}:E{row}", Formula(formula), "xlmort", number, align="left")
    page.define("FittedModel", "B11")
    page.put("A14", Formula("=IF(ISERROR(B10),MORT_WHY(B10),MORT_WHY(B11))"), "plain", font_color="#9C0006")
    counts = dict.fromkeys((18, 23, 24), MONEY)
    page.spill("A15:B24", "=MORT_STAT(FittedModel)", (TEXT, "#,##0.0000"), headed=True, by_row=counts)
    page.spill(
        "A26:E31",
        '=MORT_PARAMS(FittedModel,"time series")',
        (TEXT, TEXT, _SCIENTIFIC, _SCIENTIFIC, "0.0000"),
        headed=True,
    )
    last = 5 + len(_YEARS)
    page.spill(
        f"G5:K{last}",
        "=MORT_PARAMS(FittedModel)",
        (WHOLE, _SCIENTIFIC, "0.0000", "0.00000", _SCIENTIFIC),
        True,
        60,
    )
    years = '(RIGHT(FitYears,4)+1)&"-"&(RIGHT(FitYears,4)+3)'
    page.section(49, "Four scenarios of the death rate at 65", to="E")
    page.spill(
        "A50:E54",
        f'=MORT_SCENARIOS(FittedModel,"65",{years},"scenarios=4")',
        (WHOLE, WHOLE, RATE),
        headed=True,
    )
    series = [("kappa3", page.down("G", _CHARTED_ROWS), page.down("I", _CHARTED_ROWS))]
    titles = ("The level of mortality", "Year", "kappa3")
    page.chart(
        "A33",
        "scatter",
        titles,
        series,
        (520, 260),
        {"num_format": "0", "label_position": "low"},
        {"num_format": "0.0", "crossing": "min"},
    )
    page.sheet.print_area("A1:K55")
    _simulated_data(book)


def _simulated_data(book: Book) -> None:
    page = Page(
        book,
        "Simulated data",
        "SIMULATED deaths and exposures",
        "Not real experience: Poisson deaths drawn from the Lockwood CMI model. Point the names FitDeaths "
        "and FitExposures at your own grids",
        (7, *[7.5] * len(_YEARS)),
    )
    exposures = np.round(200_000 * np.exp(-(((_AGES - 48) / 24) ** 2)), -2)[:, None] * np.ones(len(_YEARS))
    rates = public_functions()["mort_mx"]("Lockwood CMI", _AGES[:, None], _YEARS)
    # The legacy generator, as numpy promises never to change its stream.
    deaths = np.random.RandomState(2009).poisson(exposures * rates)
    add_grids(page, _AGES, _YEARS, deaths, exposures, prefix="Fit")
    page.sheet.print_area("A1:P66")
