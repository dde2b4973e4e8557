"""Sheets for the user's own life and basis."""

import datetime as dt

from xlmort.sources.published.library_names import entries
from xlmort.templates.book import (
    DATE,
    FACTOR,
    MONEY,
    PERCENT,
    RATE,
    TEXT,
    VALUE,
    WHOLE,
    Book,
    Formula,
    Page,
    unless_absent,
)

_INPUTS = (
    ("Table", "S1PMA", "YourTable", TEXT),
    ("Projection", "Medium Cohort_1% minimum", "YourProjection", TEXT),
    ("Base date (blank: the table's own)", None, "YourBaseDate", DATE),
    ("Multiplier", 0.95, "YourMultiplier", PERCENT),
    ("Age rating", 0, "YourRating", WHOLE),
    ("Date of birth", dt.date(1947, 3, 15), "YourBirth", DATE),
    ("Valuation date", dt.date(2012, 7, 1), "YourDate", DATE),
    ("Interest", 0.04, "YourInterest", "0.00%"),
    ("Years deferred", 0, "YourDeferment", TEXT),
    ("Term (blank: for life)", None, "YourTerm", TEXT),
    ("Payments a year", 12, "YourFrequency", WHOLE),
    ("Escalation", 0.03, "YourEscalation", "0.00%"),
    ("Years guaranteed", 5, "YourGuarantee", TEXT),
)
_ANNUITY = "YourBasis,YourAge,YourInterest,YourDate,YourDeferment,YourTerm,{}YourEscalation,YourGuarantee"
_RESULTS = (
    ("Exact age", "=MORT_AGE(YourBirth,YourDate)", "0.0000"),
    ("Annuity of 1 a year, in advance", f"=ANNUITY_DUE({_ANNUITY.format('YourFrequency,')})", "0.0000"),
    ("Annuity in arrears", f"=ANNUITY_IMMEDIATE({_ANNUITY.format('YourFrequency,')})", "0.0000"),
    ("Annuity paid continuously", f"=ANNUITY_CONTINUOUS({_ANNUITY.format('')})", "0.0000"),
    ("Expectation of life", "=MORT_EX(YourBasis,YourAge,YourDate)", VALUE),
    ("Period expectation of life", '=MORT_EX(YourBasis,YourAge,YourDate,"view=period")', VALUE),
    ("Probability of death within a year", "=MORT_QX(YourBasis,YourAge,YourDate)", RATE),
    ("Probability of surviving 20 years", "=MORT_PX(YourBasis,YourAge,20,YourDate)", RATE),
    ("Central death rate", "=MORT_MX(YourBasis,YourAge,YourDate)", RATE),
    ("Force of mortality", "=MORT_MU(YourBasis,YourAge,YourDate)", RATE),
    (
        "This year's improvement at this age",
        '=IF(YourProjection="",0,LIBRARY_IMPROVEMENT(YourProjection,INT(YourAge),YEAR(YourDate)))',
        FACTOR,
    ),
)


def add_own_basis(book: Book) -> None:
    page = Page(
        book,
        "Your basis",
        "Your basis",
        "Change any input. A projection may be any name, percentage, blend or minimum",
        (33, 30, 3, 34, 14, 22),
    )
    page.section(4, "Inputs and results")
    for row, (label, value, name, number) in enumerate(_INPUTS, 5):
        page.labelled_input(row, label, value, name, number)
    page.offer("B5", ("PCMA00", "PCFA00", "PNML00", "S1PMA", "S1PFA", "PMA92", "PFA92", "AM92"))
    page.offer(
        "B6", ("1.5% p.a.", "92 Series", "Medium Cohort", "Medium Cohort_1% minimum", "CMI_2011_ML [1.5%]")
    )
    for row, (label, formula, number) in enumerate(_RESULTS, 5):
        page.put(f"D{row}", label)
        page.put(f"E{row}", Formula(formula), "xlmort", number)
    page.define("YourAge", "E5")
    page.put("A19", "Basis")
    page.put(
        "B19:F19",
        Formula("=MORT_BASIS(YourTable,YourProjection,YourBaseDate,YourMultiplier,YourRating)"),
        "xlmort",
    )
    page.define("YourBasis", "B19")
    page.put("A20", "Reason for any error")
    page.put(
        "B20:F20",
        Formula("=IF(ISERROR(B19),MORT_WHY(B19),IF(ISERROR(E5),MORT_WHY(E5),MORT_WHY(E6)))"),
        "xlmort",
    )
    page.section(22, "What the basis is, from MORT_INFO")
    for row, item in enumerate(("Status", "Table source", "Base date", "First age", "End of table"), 23):
        page.put(f"A{row}", item)
        page.put(f"B{row}:F{row}", Formula(f"=MORT_INFO(YourBasis,A{row})"), "xlmort", align="left")
    # Only a built-in table has a publisher to be checked against.
    page.put("A28", "Checked against publisher")
    checked = unless_absent("MORT_INFO(YourBasis,A28)", "No", 'MORT_INFO(YourBasis,"Name")')
    page.put("B28:F28", Formula(f"={checked}"), "xlmort", align="left")


def add_life_table(book: Book) -> None:
    page = Page(
        book,
        "Life table",
        "Life table and commutation columns",
        "For the cohort of your life, from its last birthday",
        (7, 10, 10, 10, 9, 8, 2, 7, *[13] * 6),
    )
    page.put("A3:N3", Formula("=YourBasis"), "subtitle")
    page.reason("A4", "A23")
    birthday = "EDATE(YourBirth,12*INT(YourAge))"
    # The formats and the charts reach further than the spill, for a younger life.
    page.spill(
        "A23:F79",
        f"=MORT_LIFE_TABLE(YourBasis,INT(YourAge),{birthday})",
        (WHOLE, RATE, RATE, MONEY, MONEY, "0.00"),
        True,
        70,
    )
    page.spill(
        "H23:N79",
        f"=MORT_COMMUTATION(YourBasis,YourInterest,INT(YourAge),{birthday})",
        (WHOLE, "#,##0.00"),
        True,
        70,
    )
    ages = page.ref("A24:A149")
    axis = {"num_format": "0", "label_position": "low"}
    page.chart(
        "A5",
        "scatter",
        ("Survivors", "Age", "lx"),
        [("lx", ages, page.ref("D24:D149"))],
        (440, 330),
        axis,
        {"min": 0, "num_format": MONEY},
    )
    page.chart(
        "I5",
        "scatter",
        ("Death rates", "Age", "qx, log scale"),
        [("qx", ages, page.ref("B24:B149"))],
        (440, 330),
        axis,
        {"log_base": 10, "num_format": TEXT},
    )


def add_reference(book: Book) -> None:
    page = Page(book, "Reference", "Reference", "What is built in", (52, 14, 44, 11, 10, 14, 13, 16))
    page.section(4, "The cohort projections, with the largest error against Appendix D")
    last = 5 + sum("Cohort" in name for name in entries())
    page.spill(
        f"A5:H{last}",
        '=LIBRARY_LIST("Cohort")',
        (TEXT, TEXT, WHOLE, WHOLE, WHOLE, TEXT, "0.0000"),
        headed=True,
    )
    page.section(last + 2, "Tables: type words to search for")
    page.put(f"A{last + 3}", "S1PM", "input")
    page.reason(f"A{last + 4}", f"A{last + 5}")
    page.spill(f"A{last + 5}:D{last + 5}", f"=MORT_TABLES(A{last + 3})", headed=True, spare_rows=200)


def add_functions(book: Book) -> None:
    page = Page(book, "Functions", "Functions", "For one in detail, use MORT_HELP with its name", (120,))
    page.spill("A4", "=INDEX(MORT_HELP(),0,1)", headed=True, spare_rows=40)
