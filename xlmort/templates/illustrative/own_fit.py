"""Appendices B and C in cells: from deaths and exposures to one of the Library's projections."""

from xlmort.sources.described import NEEDS_IMPORT
from xlmort.sources.published.library_names import entries
from xlmort.sources.published.reconstructions import design_of
from xlmort.templates.book import FACTOR, TEXT, VALUE, WHOLE, Book, Formula, Page, signed
from xlmort.templates.cmi.comparisons import heading_of, status_if_imported
from xlmort.validation.cmi_guide import ILLUSTRATION_TABLES, MEASURES

SHEET = "Appendices B and C"

_NAMES = [name for name in entries() if name.startswith(("PSA", "LC"))]
_SETTINGS = ("Model", "Ages", "Years", "Table", "Options")
_FIRST_SETTING = 36
# The simulated sample starts at 50.
_MEASURES = [measure for measure in MEASURES if not measure.needs_extension]
_COLUMNS = "BCDEFGHIJKL"
_FACTOR_AGES = (65, 80, 89, 100, 119)
_FACTOR_YEAR = 2030


def add_own_fit(book: Book) -> None:
    page = Page(
        book,
        SHEET,
        "Appendices B and C: from data to a projection",
        "The data is SIMULATED, and will not match the Library, until you give a MORT_DATA handle for the "
        "ONS's or the CMI's",
        (36, *[12] * len(_COLUMNS)),
    )
    page.section(4, "Step 1. Choose a projection, and give its data")
    page.labelled_input(5, "Library projection", "PSAC_Male_ONS_EW_2005_50", "RefitName", to="E")
    page.offer("B5", f"=$A${_FIRST_SETTING}:$A${_FIRST_SETTING + len(_NAMES) - 1}", only=True)
    page.labelled_input(6, "Data", "Simulated males", "RefitData", to="E")
    page.labelled_input(7, "Your options (blank: those listed)", None, "RefitOwnOptions", to="L")
    _fit(page)
    _factors(page)
    _values(page)
    _settings(page)


def _fit(page: Page) -> None:
    page.section(8, "Step 2. Fit it. The option improvement=library is the Library's rule above the top age")
    last = _FIRST_SETTING + len(_NAMES) - 1
    for row, (label, column) in enumerate(zip(_SETTINGS, "BCDEF", strict=True), 9):
        setting = (
            f"INDEX({column}{_FIRST_SETTING}:{column}{last},MATCH(RefitName,A{_FIRST_SETTING}:A{last},0))"
        )
        if label in ("Ages", "Years"):
            # The sample covers too few of either.
            setting = f'IF(MORT_INFO(RefitData,"Status")&""="simulated","",{setting})'
        if label == "Options":
            setting = f'IF(RefitOwnOptions="",{setting},RefitOwnOptions)'
        page.result(row, label, f"={setting}", TEXT, f"Refit{label}", to="L")
    fit = "=MORT_FIT(RefitModel,RefitData,RefitAges,RefitYears,RefitOptions)"
    page.result(14, "Your fit", fit, TEXT, "RefitFit", to="L")
    page.result(15, "The Library's is", f"={status_if_imported('RefitName')}", TEXT, to="L")
    page.reason("A16", "B14")


def _factors(page: Page) -> None:
    page.section(17, f"Step 3. Reduction factors from 1992 to {_FACTOR_YEAR}")
    page.put("A18", "Age", "heading", align="left")
    for column, age in zip(_COLUMNS, _FACTOR_AGES, strict=False):
        page.put(f"{column}18", age, "heading")
        _compare(page, column, 19, f"LIBRARY_RF({{}},{column}$18,{_FACTOR_YEAR},1992)", FACTOR)
    page.check(22, "Age 119 follows age 100", "ABS(F19-E19)<1E-12")


def _values(page: Page) -> None:
    page.section(24, "Step 4. Appendix D's values")
    page.headings("A25", ("", *map(heading_of, _MEASURES)), lines=2)
    page.put("A26", "Age", "plain")
    page.put("A27", "Years deferred, or the year", "plain")
    basis = "MORT_BASIS(RefitTable,{},DATE(2012,7,1))"
    for column, measure in zip(_COLUMNS, _MEASURES, strict=True):
        page.put(f"{column}26", measure.age, "printed", WHOLE)
        page.put(f"{column}27", measure.deferred if measure.is_annuity else measure.year, "printed", WHOLE)
        call = (
            f"ANNUITY_DUE({basis},{column}$26,5%,,{column}$27)"
            if measure.is_annuity
            else f"MORT_EX({basis},{column}$26,{column}$27)"
        )
        _compare(page, column, 28, call, VALUE)


def _compare(page: Page, column: str, row: int, call: str, number: str) -> None:
    """`call` has a gap for the projection."""
    for offset, label in enumerate(("Your fit", "The Library's projection", "Difference")):
        page.put(f"A{row + offset}", label)
    if_there = f'=IF($B$15="{NEEDS_IMPORT}","",{{}})'.format
    page.put(f"{column}{row}", Formula(f"={call.format('RefitFit')}"), "xlmort", number)
    page.put(f"{column}{row + 1}", Formula(if_there(call.format("RefitName"))), "xlmort", number)
    page.put(
        f"{column}{row + 2}", Formula(if_there(f"{column}{row}-{column}{row + 1}")), number=signed(number)
    )


def _settings(page: Page) -> None:
    page.section(_FIRST_SETTING - 4, "The settings of each projection")
    page.note(
        _FIRST_SETTING - 3,
        "The ages, years, knots and time series are those printed in Appendices B and C. The guide prints no "
        "lambdas. Those given here are CALIBRATION, chosen against Appendix D on the ONS's revised data; "
        "leave them out of your options to have BIC choose. The data for assured lives is by age nearest "
        "birthday.",
    )
    page.headings(f"A{_FIRST_SETTING - 1}", ("Projection", *_SETTINGS, *[""] * 6), left=6)
    page.sheet.repeated_row = _FIRST_SETTING - 1
    for row, name in enumerate(_NAMES, _FIRST_SETTING):
        model, ages, years, options = design_of(name).fit_arguments
        table = ILLUSTRATION_TABLES["F" if "Female" in name else "M"]
        for column, value in zip("ABCDE", (name, model, ages, years, table), strict=True):
            page.put(f"{column}{row}", value, "printed")
        page.put(f"F{row}:L{row}", options)
