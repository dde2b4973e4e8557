"""The choice of data and model, and the parameters that result."""

from collections.abc import Sequence

from xlmort.core.models.catalogue import NAMES
from xlmort.templates.book import (
    RED,
    TEXT,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    unless_absent,
    verdict,
    warning_of,
)

# The sample's extent, which fixes the size of each result as it is saved.
AGES = range(55, 90)
YEARS = range(1966, 2006)
MODELS = (*NAMES, "GM(0,3)", "GM(1,3) cohort")
SPARE_ROWS = 400


def following_the_fit(book: Book, name: str, widths: Sequence[float]) -> Page:
    """A sheet that says which model it shows."""
    return Page(
        book, name, name, Formula("=IF(ISERROR(FittedModel),MORT_WHY(FittedModel),FittedModel)"), widths
    )


def add_fit(book: Book) -> None:
    page = Page(
        book,
        "Fit",
        "Fit",
        "The data is SIMULATED until you point the workbook at your own",
        (24, 62, 3, 18, 20),
    )
    page.section(4, "Data")
    page.labelled_input(5, "File of deaths", None, "DeathsFile")
    page.labelled_input(6, "File of exposures", None, "ExposuresFile")
    page.labelled_input(7, "Data options", None, "DataOptions")
    page.labelled_input(
        8, "Name of the data", Formula('=IF(DeathsFile="","Simulated","From file")'), "DataName"
    )
    page.put("D5", "Blank: use the ranges Deaths and Exposures", "subtitle")
    page.put("D7", "For HMD files, sex=male or sex=female", "subtitle")
    options = 'DataOptions&"; name="&DataName'
    _result(
        page,
        9,
        "Data",
        f'=IF(DeathsFile="",MORT_DATA(Deaths,Exposures,{options}),MORT_DATA(DeathsFile,ExposuresFile,{options}))',
    )
    page.define("FitData", "B9")

    page.section(11, "Model")
    page.labelled_input(12, "Model", "APC", "FitModel")
    page.offer("B12", [name for name in MODELS if "," not in name])
    page.labelled_input(13, "Ages", f"{AGES[0]}-{AGES[-1]}", "FitAges", "@")
    page.labelled_input(14, "Years", f"{YEARS[0]}-{YEARS[-1]}", "FitYears", "@")
    page.labelled_input(15, "Options for every model", None, "SharedOptions")
    page.labelled_input(16, "Options for this model", None, "FitOptions")
    page.labelled_input(17, "Interest", 0.04, "Interest", YEARLY_RATE)
    page.put("D12", "Or type one such as GM(1,3) cohort", "subtitle")
    page.put("D15", "Such as exclude=2020-2021", "subtitle")
    page.put("D16", "Such as link=logit; lookback=20", "subtitle")
    _result(
        page,
        18,
        "Fitted model",
        '=MORT_FIT(FitModel,FitData,FitAges,FitYears,SharedOptions&"; "&FitOptions&"; name="&DataName)',
    )
    page.define("FittedModel", "B18")
    _result(page, 19, "Annuity due at 65", "=ANNUITY_DUE(FittedModel,65,Interest)", VALUE)
    page.put("A20", "It fits, and gives a value")
    page.put("B20", verdict("B19>0"), "check", align="left")
    page.mark_checks("B20")
    page.sheet.set_row(20, 44)
    afterwards = f"IF(ISERROR(B19),MORT_WHY(B19),{warning_of('FittedModel')})"
    why = f"=IF(ISERROR(B9),MORT_WHY(B9),IF(ISERROR(B18),MORT_WHY(B18),{afterwards}))"
    page.wrapped("A21:D21", why, "E21", font_color=RED)
    page.spill("A22:B31", "=MORT_STAT(FittedModel)", (TEXT, "#,##0.0##"), headed=True, spare_rows=4)


def _result(page: Page, row: int, label: str, formula: str, number: str = TEXT) -> None:
    page.put(f"A{row}", label)
    page.put(f"B{row}", Formula(formula), "xlmort", number, align="left")


def add_parameters(book: Book) -> None:
    # Each table has room for the widest model's columns.
    page = following_the_fit(book, "Parameters", [8.7] * 21)
    top = 20
    cohorts = len(AGES) + len(YEARS) - 1 - 6
    tables = (
        ("age", "A", "B", "D", 5, len(AGES), "The first age term", "Age"),
        ("kappa", "J", "K", "K", 7, len(YEARS), "The first period index", "Year"),
        ("gamma", "S", "T", "T", 0, cohorts, "The cohort term", "Year of birth"),
    )
    for chart_at, (name, first, second, last, spare, rows, title, axis) in zip("AHO", tables, strict=True):
        call = f'MORT_PARAMS(FittedModel,"{name}")'
        formula = "=" + unless_absent(call, "None in this model", 'MORT_INFO(FittedModel,"Name")')
        cells = f"{first}{top}:{last}{top + rows}"
        page.spill(cells, formula, (WHOLE, "0.0000"), True, SPARE_ROWS, spare_columns=spare)
        page.sheet.set_row(top - 1, 30)
        labels, values = (
            page.ref(f"{column}{top + 1}:{column}{top + SPARE_ROWS}") for column in (first, second)
        )
        series = [(name, labels, values)]
        page.chart(
            f"{chart_at}4",
            "scatter",
            (title, axis, "Fitted value"),
            series,
            (440, 285),
            WHOLE_AXIS,
            {"num_format": "0.00", "label_position": "low"},
        )
