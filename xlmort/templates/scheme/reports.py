"""The sheets of pension-scheme.xlsx that make up a valuation report."""

from xlmort.templates.book import (
    MONEY,
    PERCENT,
    TEXT,
    VALUE,
    WHOLE,
    WORKING,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    from_table,
    signed,
    total_for,
)
from xlmort.templates.scheme.inputs import FOLLOWS, SCHEME, with_options

_TO_THE_END = 1_048_576
_CHARTED_YEARS = 50
_CHECKED_MEMBERS = 20_000


def _value(options: str) -> str:
    return f"=PENSION_VALUE({SCHEME},{with_options(options)})"


def add_data_check(book: Book) -> None:
    page = Page(
        book,
        "Data check",
        "The members' data",
        "An error stops the valuation. A doubt does not. Rows are counted from the members' headings",
        (24, 16, 10, 120),
    )
    page.check(
        4, "No member has an error", 'AND(ISTEXT(C6),SUMPRODUCT(--(C7:C10000&""="Error"))=0,C10001="")'
    )
    page.reason("A5", "A6")
    options = '"benefits="&Assumed_benefits&"; retirement_age="&Assumed_retirement_age'
    page.spill(
        "A6:D6", f"=PENSION_CHECK(Members,ValuationDate,{options})", (TEXT,), headed=True, spare_rows=200
    )


def add_results(book: Book) -> None:
    page = Page(book, "Results", "The valuation", FOLLOWS, (34, *[14] * 4, 3, 62))
    page.result(4, "Liability", f"=PENSION_VALUE({SCHEME},ValuationDate,Assumptions)", MONEY, "Liability")
    page.put("A5", "Assets")
    page.put("B5", 3_500_000, "input", MONEY)
    page.define("Assets", "B5")
    page.result(6, "Surplus", "=Assets-Liability", MONEY)
    page.result(7, "Funding level", "=Assets/Liability", PERCENT)
    actives = from_table("A15", total_for('"Actives"', "A16:A20", "B16:B20"))
    service_cost = f"=IF({actives}=0,0,{_value('measure=service cost')[1:]})"
    page.result(8, "Service cost for the coming year", service_cost, MONEY)
    for row, label, name in (
        (9, "PV01: interest 0.01% lower", "PV01"),
        (10, "IE01: inflation 0.01% higher", "IE01"),
    ):
        change = total_for(f'"{name}"', "Sensitivities!A7:A30", "Sensitivities!C7:C30")
        page.result(row, label, "=" + from_table("Sensitivities!A6", change), MONEY)
    page.result(11, "Modified duration, from PV01", "=10000*B9/Liability", "0.0")
    page.check(12, "The members add up to it", f"ABS(SUM('By member'!B6:B{_TO_THE_END})/Liability-1)<1E-9")
    page.reason("A13", "B4")
    page.section(14, "By status and by tranche, with Macaulay durations", to="E")
    page.spill("A15:E15", _value("by=status"), (TEXT, MONEY, MONEY, MONEY, "0.0"), headed=True)
    page.spill("A22:E22", _value("by=tranche"), (TEXT, MONEY, MONEY, MONEY, "0.0"), headed=True, spare_rows=4)
    page.chart(
        "G4",
        "column",
        ("Liability by status", "Members", "Liability"),
        [("Liability", page.down("A", (16, 20)), page.down("D", (16, 20)))],
        (430, 330),
        y_axis={"num_format": MONEY},
    )


def add_sensitivities(book: Book) -> None:
    page = Page(book, "Sensitivities", "How the liability moves", FOLLOWS, (28, 14, 14, 10, 3, 80))
    page.check(4, "It starts from the liability", "ABS(B7/Liability-1)<1E-9")
    page.reason("A5", "A6")
    page.spill(
        "A6:D6",
        f"=PENSION_SENSITIVITIES({SCHEME},ValuationDate,Assumptions)",
        (TEXT, MONEY, signed(MONEY), signed(YEARLY_RATE)),
        headed=True,
    )
    page.chart(
        "F4",
        "bar",
        ("Change in the liability", "Assumption", "Change"),
        [("Change", page.down("A", (8, 17)), page.down("D", (8, 17)))],
        (550, 360),
        {"label_position": "low", "reverse": True},
        {"num_format": "0%", "label_position": "high"},
    )


def add_cash_flows(book: Book) -> None:
    page = Page(book, "Cash flows", "Expected payments", FOLLOWS, (18, *[13] * 5, 3, 68))
    page.check(4, "Worth the liability", "ABS(SUM(F7:F200)/Liability-1)<1E-8")
    page.reason("A5", "A6")
    page.spill(
        "A6:F6",
        f"=PENSION_CASHFLOWS({SCHEME},{with_options('split=indexation')})",
        (WHOLE, MONEY, MONEY, MONEY, "0.00", MONEY),
        headed=True,
        spare_rows=40,
    )
    rows = 7, 6 + _CHARTED_YEARS
    series = [
        (name, page.down("A", rows), page.down(column, rows))
        for name, column in (("Fixed", "B"), ("Inflation-linked", "C"))
    ]
    page.chart(
        "H7",
        "stacked column",
        (f"The first {_CHARTED_YEARS} years", "Year", "Payments"),
        series,
        (470, 340),
        {"interval_unit": 5},
        {"num_format": MONEY},
    )


def add_change(book: Book) -> None:
    page = Page(book, "Change", "The change since last year", FOLLOWS, (36, 14, 3, 84))
    last_year = "LastMembers,LastMaleBasis,LastFemaleBasis,LastInterest,LastValuationDate,LastAssumptions"
    for row, label, arguments in (
        (4, "Last year's valuation", last_year),
        (5, "This year's", f"{SCHEME},ValuationDate,Assumptions"),
    ):
        page.result(row, label, f"=PENSION_VALUATION({arguments})", TEXT, to="D")
    closing, residual = (
        total_for(f'"{step}"', "A10:A30", "B10:B30") for step in ("Closing value", "Residual")
    )
    page.check(6, "It ends at the liability", f"ABS({closing}/Liability-1)<1E-9")
    page.check(7, "The residual is under 0.1% of that", f"ABS({residual})<{closing}/1000")
    page.reason("A8", "A9")
    page.spill("A9:B9", "=PENSION_CHANGE(B4,B5)", (TEXT, MONEY), headed=True)
    page.chart(
        "D9",
        "bar",
        ("Each step", "Step", "Change in the liability"),
        [("Change", page.down("A", (11, 23)), page.down("B", (11, 23)))],
        (580, 400),
        {"label_position": "low", "reverse": True},
        {"num_format": MONEY, "label_position": "high"},
    )


def add_factors(book: Book) -> None:
    page = Page(
        book,
        "Factors",
        "Factors for members' options",
        "Cost-neutral for a man and his wife, on the Assumptions and the terms below",
        (22, *[13] * 4),
    )
    inputs = (
        ("Increases", "CPI(0%,2.5%)", "FactorIncreases", PERCENT),
        ("Revaluation", "CPI(0%,2.5%)", "FactorRevaluation", PERCENT),
        ("Interest", 0.05, "FactorInterest", YEARLY_RATE),
    )
    page.inputs(4, inputs)
    shared = ("cpi", "volatility", "retirement_age", "frequency", "guarantee")
    own = '"increases="&FactorIncreases' + "".join(f'&"; {name}="&Assumed_{name}' for name in shared)
    spouse = (
        '&"; spouse_fraction="&Assumed_spouse_fraction&"; proportion_married="&Assumed_proportion_married'
        '&"; spouse_older_by="&-Assumed_age_gap&"; spouse_basis="&FemaleBasis'
    )
    deferred = f'{own}{spouse}&"; revaluation="&FactorRevaluation'
    page.headings("A8", ("Age", "Early retirement", "Late retirement", "Commutation", "Transfer"), lines=2)
    for row, years in enumerate(range(-10, 6), 9):
        page.put(f"A{row}", Formula(f"=Assumed_retirement_age{years:+}"), "input", WHOLE, align="left")
    for column, kind, (first, last), options in (
        ("B", "early", (9, 19), deferred),
        ("C", "late", (19, 24), own + spouse),
        ("D", "commutation", (9, 24), own),
        ("E", "transfer", (9, 19), deferred),
    ):
        page.spill(
            f"{column}{first}:{column}{last}",
            f'=PENSION_FACTORS("{kind}",MaleBasis,A{first}:A{last},FactorInterest,ValuationDate,{options})',
            (VALUE,),
        )
    page.reason("A26", "B9")
    page.note(
        27,
        "Early retirement and transfer need ages up to the retirement age, and late retirement ages from it.",
    )


def add_member_values(book: Book) -> None:
    page = Page(book, "By member", "Each member's value", FOLLOWS, (24, 14, 12, 44))
    page.reason("A4", "A5")
    page.spill("A5:C5", _value("by=member"), (TEXT, MONEY, "0.0"), headed=True, spare_rows=200)


def add_working(book: Book) -> None:
    page = Page(book, "Working", "One member's working", FOLLOWS, (34, 13, *[11.5] * 10))
    page.labelled_input(4, "The member's id", Formula("='By member'!A6"), "Chosen")
    # With no spouse the working has two columns fewer.
    page.result(
        5, "Value", "=" + from_table("A8", 'IF(L8&""="Value",SUM(L9:L100000),SUM(J9:J100000))'), MONEY
    )
    ids, values = (f"'By member'!{column}6:{column}{_CHECKED_MEMBERS + 5}" for column in "AB")
    in_list = total_for("Chosen", ids, values)
    page.check(6, f"As in By member's first {_CHECKED_MEMBERS:,}", f"ABS(B5/{in_list}-1)<1E-8")
    page.reason("A7", "A8")
    page.spill("A8:L8", _value('show=working; member="&Chosen&"'), WORKING, headed=True, spare_rows=500)
    # Monthly payments run to thousands of rows, so only the first are printed.
    page.sheet.print_area("A1:L40")
