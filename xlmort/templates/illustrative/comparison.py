"""The user's own comparison of projections, and a projection of their own."""

import datetime as dt

from xlmort.hosts.headless.xlsx.addresses import column_letters
from xlmort.sources.published.library_names import entries
from xlmort.templates.book import (
    BLUE,
    DATE,
    GREEN,
    GREY,
    NAVY,
    ORANGE,
    PERCENT,
    RED,
    TEXT,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
)

_CHOSEN = (
    "92 Series",
    "Medium Cohort_1% minimum",
    "ONS_2010_Male_EWNI_Principal",
    "CMI_2011_ML [1.5%]",
    "LC_Male_ONS_EW_2010_Central",
)
_AGES = range(55, 95, 5)


def add_comparison(book: Book) -> None:
    page = Page(
        book,
        "Compare",
        "Compare projections",
        "Choose from the list, or type any name, adjustment or handle, or =OwnProjection",
        (36, 16, *[9] * len(_AGES), 70),
    )
    page.labelled_input(4, "Table", "PCMA00", "OwnTable")
    page.labelled_input(5, "Interest", 0.04, "OwnInterest", YEARLY_RATE)
    page.labelled_input(6, "Valuation date", dt.date(2027, 1, 1), "OwnDate", DATE)
    page.labelled_input(8, "The table applies on", dt.date(2012, 7, 1), "TableDate", DATE)
    page.hint("C8", "Blank: the table's own date, which the projection must cover")
    page.labelled_input(7, "Basis options", None, "BasisOptions")
    page.hint("C7", "Such as oldest_ages=scenario 3; limiting_age=125; timing=natural")
    page.section(9, "Annuity due, by age")
    page.headings("A10", ("Projection", "Status", *[""] * len(_AGES), "Basis"), left=2)
    page.section(17, "Over the first projection's")
    last = column_letters(2 + len(_AGES))
    basis = column_letters(3 + len(_AGES))
    page.put(f"{basis}10", "Basis", "heading", align="left", indent=1)
    series = []
    for row, name in enumerate(_CHOSEN, 11):
        page.put(f"A{row}", name, "input")
        page.sheet.data_validation(
            f"A{row}",
            {"validate": "list", "source": f"=Library!$A$5:$A${4 + len(entries())}", "show_error": False},
        )
        page.put(f"B{row}", Formula(f'=MORT_INFO(A{row},"Status")'), "xlmort")
        why = f"=IF(ISERROR({basis}{row}),MORT_WHY({basis}{row}),MORT_WHY(C{row}))"
        page.put(f"{basis}{row + 7}", Formula(why), "plain", font_color=RED, indent=1)
        page.put(
            f"{basis}{row}",
            Formula(f"=MORT_BASIS(OwnTable,A{row},TableDate,,,BasisOptions)"),
            "xlmort",
            indent=1,
        )
        page.put(f"A{row + 7}", Formula(f'=A{row}&" ("&B{row}&")"'))
        page.put(f"B{row + 7}", None)
        for index, age in enumerate(_AGES, 3):
            column = column_letters(index)
            page.put(f"{column}10", age, "input", bold=True)
            page.put(
                f"{column}{row}",
                Formula(f"=ANNUITY_DUE(${basis}{row},{column}$10,OwnInterest,OwnDate)"),
                "xlmort",
                VALUE,
            )
            page.put(f"{column}{row + 7}", Formula(f"={column}{row}/{column}$11-1"), number=PERCENT)
        series.append(
            (
                f"={page.ref(f'A{row + 7}')}",
                page.ref(f"C10:{last}10"),
                page.ref(f"C{row + 7}:{last}{row + 7}"),
            )
        )
    titles = ("Annuity values, against the first projection", "Age", "Difference")
    page.chart(
        "A24",
        "scatter",
        titles,
        series,
        (900, 360),
        WHOLE_AXIS,
        {"num_format": "0%"},
        (GREY, BLUE, ORANGE, GREEN, NAVY),
    )


def add_convergence(book: Book) -> None:
    subtitle = (
        "In the structure of the CMI's Model, but NOT the CMI's own. The data is SIMULATED until you give "
        "a MORT_DATA handle"
    )
    page = Page(book, "Own projection", "Own projection", subtitle, (22, *[11] * 4, 3, *[22] * 3))
    inputs = (
        ("Data", "Simulated males", "ConvergenceData", TEXT),
        ("APCI options", "s_kappa=7", "ApciOptions", TEXT),
        ("Long-term rate", 0.015, "LongTermRate", "0.00%"),
        ("Convergence options", "midpoint=50%; initial_addition=0%", "ConvergenceOptions", TEXT),
    )
    for row, (label, value, name, number) in enumerate(inputs, 4):
        page.labelled_input(row, label, value, name, number, to="I")
    results = (
        ("Ages and years", None),
        ("Fitted model", '=MORT_FIT("APCI",ConvergenceData,B8,D8,ApciOptions)'),
        ("Projection", "=LIBRARY_CONVERGE(B9,LongTermRate,,ConvergenceOptions)"),
    )
    for row, (label, formula) in enumerate(results, 8):
        page.put(f"A{row}", label)
        if formula:
            page.put(f"B{row}:I{row}", Formula(formula), "xlmort", align="left")
    page.put("B8:C8", "50-89", "input", "@")
    page.put("D8:E8", "1966-2005", "input", "@")
    page.define("OwnProjection", "B10")
    page.put("A11", Formula("=IF(ISERROR(B9),MORT_WHY(B9),MORT_WHY(B10))"), "plain", font_color=RED)
    page.section(12, "Yearly improvement, by year and age")
    page.put("A13", "Year", "heading", align="left")
    years = range(2000, 2065, 5)
    series = []
    for column, age in zip("BCDE", (55, 65, 75, 85), strict=True):
        page.put(f"{column}13", age, "input", WHOLE, bold=True)
        for row, year in enumerate(years, 14):
            page.put(f"A{row}", year, "input", WHOLE, align="left")
            page.put(
                f"{column}{row}",
                Formula(f"=LIBRARY_IMPROVEMENT(OwnProjection,{column}$13,$A{row})"),
                "xlmort",
                "0.00%",
            )
        series.append(
            (
                f"={page.ref(f'{column}13')}",
                page.ref(f"A14:A{13 + len(years)}"),
                page.ref(f"{column}14:{column}{13 + len(years)}"),
            )
        )
    page.chart(
        "G13",
        "scatter",
        ("Improvement, by age", "Year", "Fall in q over the year"),
        series,
        (470, 280),
        WHOLE_AXIS,
        {"num_format": "0.0%"},
    )
