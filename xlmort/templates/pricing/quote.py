"""A pension annuity's quotation, and the same quotation on other terms."""

import datetime as dt

from xlmort.templates.book import (
    DATE,
    MONEY,
    PENCE,
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    WORKING,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    from_table,
    signed,
    total_for,
)
from xlmort.templates.curve_inputs import moved_by

_CONTRACT = (
    ("Purchase price", 100_000, "Price", MONEY),
    ("Date of purchase", dt.date(2027, 1, 1), "Purchased", DATE),
    ("Annuitant's date of birth", dt.date(1961, 6, 15), "Born", DATE),
    ("Spouse's date of birth", dt.date(1964, 3, 2), "SpouseBorn", DATE),
    ("Payments a year, in arrears", 12, "Payments", WHOLE),
    ("Guarantee, in years", 5, "Guarantee", TEXT),
    ("Escalation: a rate, or a rule on RPI", "RPI(0%,5%)", "Escalation", YEARLY_RATE),
    ("Spouse's pension", 0.5, "SpouseShare", PERCENT),
    ("It overlaps the guarantee", "no", "Overlap", TEXT),
    ("Value protection, of the price", 0.5, "Protection", PERCENT),
)
_BASIS = (
    ("Annuitant's mortality", "95% S1PMA + 1.5% p.a.", "StandardBasis", TEXT),
    ("Spouse's mortality", "95% S1PFA + 1.5% p.a.", "SpouseBasis", TEXT),
    ("Interest: a rate, or =Curve", 0.045, "Interest", YEARLY_RATE),
    ("RPI", 0.03, "Inflation", YEARLY_RATE),
    ("Its volatility, to price a cap or floor", 0.015, "Volatility", YEARLY_RATE),
    ("Initial expense", 400, "InitialExpense", MONEY),
    ("Commission and margin, of the price", 0.03, "Margin", YEARLY_RATE),
    ("Renewal expense a year, rising with RPI", 40, "RenewalExpense", MONEY),
)
_UNDERWRITING = (
    ("Mortality, as a share of standard", 1, "Loading", "0%"),
    ("Years added to the age", 0, "YearsAdded", TEXT),
    ("Extra deaths a year, per 1,000", 0, "ExtraDeaths", TEXT),
)
_INDEXATION = (
    '=IF(ISTEXT(Escalation),"rpi="&Inflation&"; ","")'
    '&IF(ISNUMBER(FIND("(",Escalation)),"volatility="&Volatility,"")'
)
_OWN_TERMS = (
    '=Indexation&"; timing=arrears; frequency="&Payments&"; escalation="&Escalation'
    '&"; guarantee="&Guarantee&"; value_protection="&Protection&"; initial_expense="&InitialExpense'
    '&"; premium_expense="&Margin&"; renewal_expense="&RenewalExpense&"; expense_inflation="&Inflation'
)
_ALL_TERMS = (
    '=OwnTerms&IF(SpouseShare>0,"; spouse_fraction="&SpouseShare&IF(Guarantee>0,"; overlap="&Overlap,""),"")'
)
_PARTS = (
    "Pensions",
    "Spouses' pensions",
    "Value protection",
    "Initial expenses",
    "Renewal expenses",
)
_LAST_WORKING_ROW = 5000


def _quote(
    basis: str = "Basis",
    spouse: str = "SpouseBasis",
    interest: str = "Interest",
    age: str = "Age",
    options: str = "Terms",
) -> str:
    """The spouse is always as much younger as on the Quote sheet."""
    second_life = f'IF(SpouseShare>0,{spouse},""),IF(SpouseShare>0,{age}+(SpouseAge-Age),"")'
    return f"=ANNUITY_QUOTE({basis},{age},{interest},Price,Purchased,{second_life},{options})"


def add_quote(book: Book) -> None:
    page = Page(
        book,
        "Quote",
        "A pension annuity",
        "The contract and the basis are made up: replace them with your own",
        (42, 16, 16, 30),
    )
    page.section(4, "The contract")
    page.inputs(5, _CONTRACT, to="C")
    page.offer("B13", ("yes", "no"), only=True)
    page.section(16, "The basis")
    page.inputs(17, _BASIS, to="C")
    page.section(26, "The annuitant's health")
    page.inputs(27, _UNDERWRITING, to="C")
    rated = '=MORT_BASIS(StandardBasis,,,Loading,YearsAdded,"extra="&ExtraDeaths/1000)'
    page.result(30, "The annuitant's own basis", rated, TEXT, "Basis", to="D")
    page.reason("A31", "B30")
    _add_quotation(page)
    _add_parts(page)
    page.joined_options(
        53,
        (
            ("The options for the escalation", _INDEXATION, "Indexation"),
            ("For the quotation with no spouse", _OWN_TERMS, "OwnTerms"),
            ("As quoted", _ALL_TERMS, "Terms"),
        ),
    )
    page.sheet.print_area("A1:D51")


def _add_quotation(page: Page) -> None:
    page.headings("A32", ("The quotation", "This life", "A standard life"))
    page.result(33, "Annuitant's age", "=MORT_AGE(Born,Purchased)", "0.00", "Age")
    page.result(
        34, "Spouse's age", "=IF(SpouseShare>0,MORT_AGE(SpouseBorn,Purchased),Age)", "0.00", "SpouseAge"
    )
    page.put("A35", "Annuitant's expectation of life")
    page.put("A36", "Pension a year, at first", bold=True)
    page.put("A37", "As a share of the price")
    for column, basis in (("B", "Basis"), ("C", "StandardBasis")):
        page.put(f"{column}35", Formula(f"=MORT_EX({basis},Age,Purchased)"), "xlmort", "0.0")
        page.put(f"{column}36", Formula(_quote(basis)), "xlmort", PENCE, bold=True)
        page.put(f"{column}37", Formula(f"={column}36/Price"), number=YEARLY_RATE)
    page.define("Pension", "B36")
    page.result(38, "Uplift for ill health", "=B36/C36-1", PERCENT)
    page.reason("A39", "B36")


def _add_parts(page: Page) -> None:
    page.section(40, "What the price pays for")
    labels, with_spouse, alone = (f"Working!{column}5:{column}{_LAST_WORKING_ROW}" for column in "ALJ")
    for row, part in enumerate(_PARTS, 41):
        # With no spouse the working has two columns fewer.
        totals = ",".join(total_for(f"A{row}", labels, values) for values in (with_spouse, alone))
        page.result(row, part, "=" + from_table("Working!A4", f'IF(Working!L4&""="Value",{totals})'), MONEY)
    page.check(46, "They sum to the price", "ABS(SUM(B41:B45)/Price-1)<1E-9")
    page.result(
        48,
        "Value of 1 a year to the annuitant",
        "=ANNUITY_IMMEDIATE(Basis,Age,Interest,Purchased,,,Payments,Escalation,Guarantee,Indexation)",
    )
    page.check(49, "It gives the value of the pensions", "ABS(Pension*B48/B41-1)<1E-9")
    page.result(
        50,
        "Value of 1 a year to the spouse, with overlap",
        '=ANNUITY_JOINT(Basis,Age,SpouseBasis,SpouseAge,Interest,Purchased,"reversionary",,,Payments,'
        'Escalation,Indexation&"; timing=arrears")',
    )
    page.check(51, "The spouse's pension is worth no more", "B42<=SpouseShare*Pension*B50+1E-6")


def add_working(book: Book) -> None:
    page = Page(
        book,
        "Working",
        "The quotation's working",
        "A row for each payment. The values sum to the price",
        (18, *[11.5] * 11),
    )
    page.reason("A3", "A4")
    page.spill("A4:L4", _quote(options='Terms&"; show=working"'), WORKING, headed=True, spare_rows=240)
    # Monthly payments run to thousands of rows, so only the first are printed.
    page.sheet.print_area("A1:L40")


def add_rate_grid(book: Book) -> None:
    page = Page(
        book,
        "Rate grid",
        "The pension at first, by age",
        "On the Quote sheet's contract and basis, with the same gap in ages",
        (8, 12, 12, 3, 66),
    )
    page.reason("A3", "B5")
    page.headings("A4", ("Age", "As quoted", "With no spouse"), lines=2)
    for row, age in enumerate(range(55, 86, 2), 5):
        page.put(f"A{row}", age, "input", align="left")
        page.put(f"B{row}", Formula(_quote(age=f"A{row}")), "xlmort", MONEY)
        alone = f"=ANNUITY_QUOTE(Basis,A{row},Interest,Price,Purchased,,,OwnTerms)"
        page.put(f"C{row}", Formula(alone), "xlmort", MONEY)
    series = [
        (name, page.down("A", (5, row)), page.down(column, (5, row)))
        for name, column in (("As quoted", "B"), ("With no spouse", "C"))
    ]
    page.chart(
        "E4",
        "scatter",
        ("The pension at first", "Age", "Pension a year"),
        series,
        (460, 320),
        WHOLE_AXIS,
        {"num_format": MONEY},
    )


def add_sensitivities(book: Book) -> None:
    page = Page(
        book,
        "Sensitivities",
        "How the quotation moves",
        "Each row changes the Quote sheet's basis",
        (24, *[15] * 5),
    )
    labels = (
        "Case",
        "Change in interest",
        "Mortality",
        "Years rated",
        "Pension",
        "Change",
    )
    page.reason("A3", "E5")
    page.headings("A4", labels, lines=2)
    cases = (
        ("As quoted", 0, 1, 0),
        ("Interest +1%", 0.01, 1, 0),
        ("Interest -1%", -0.01, 1, 0),
        ("Mortality +10%", 0, 1.1, 0),
        ("Mortality -10%", 0, 0.9, 0),
        ("A year younger", 0, 1, -1),
    )
    for row, (label, *changes) in enumerate(cases, 5):
        page.put(f"A{row}", label)
        for column, value, number in zip("BCD", changes, (YEARLY_RATE, "0%", WHOLE), strict=True):
            page.put(f"{column}{row}", value, "input", number)
        own, spouse = (f"MORT_BASIS({basis},,,C{row},D{row})" for basis in ("Basis", "SpouseBasis"))
        page.put(f"E{row}", Formula(_quote(own, spouse, moved_by(f"B{row}"))), "xlmort", MONEY)
        page.put(f"F{row}", Formula(f"=E{row}/Pension-1"), number=signed(PERCENT))
    series = [("Change", page.down("A", (6, row)), page.down("F", (6, row)))]
    page.chart(
        f"A{row + 2}",
        "column",
        ("Change in the pension", "Case", "Change from the quote"),
        series,
        (700, 280),
        {"label_position": "low"},
        {"num_format": "0%"},
    )
