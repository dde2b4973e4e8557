"""pension-scheme.xlsx: a valuation, its cash flows, its risk, and a check of its basis."""

from xlmort.templates.book import MONEY, PERCENT, TEXT, WHOLE, WHOLE_AXIS, Book, Page, built
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.scheme.inputs import (
    FOLLOWS,
    INPUT_SHEETS,
    SCHEME,
    SYNTHETIC,
    add_assumptions,
    add_members,
    add_national_data,
    with_options,
)

_SHEETS = (
    *INPUT_SHEETS[:2],
    (
        "Valuation",
        "The liability and its duration, by status and by group; its trend, idiosyncratic and basis risk",
    ),
    ("Cash flows", "The expected payments, year by year"),
    ("Experience", "Actual against expected deaths on the men's basis"),
    INPUT_SHEETS[2],
)
_NOTES = (
    SYNTHETIC,
    "A pension is the amount a year at the valuation date. A member who cannot be valued makes every total "
    "an error, and shows one beside the member's own row. Increases have no caps or floors.",
)


def build() -> bytes:
    return built("Pension scheme valuation", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "Values, cash flows and longevity risk, from a table of members")
    add_assumptions(book)
    add_members(book).spill(
        "O4:Q4", f"=PENSION_VALUE({SCHEME},{with_options('by=member')})", (TEXT, MONEY, "0.0"), headed=True
    )
    _valuation(book)
    _cash_flows(book)
    _experience(book)
    add_national_data(book)
    fill_guide(guide, _SHEETS, _NOTES)


def _valuation(book: Book) -> None:
    page = Page(book, "Valuation", "The valuation", FOLLOWS, (26, *[12] * 7, 3, 58))
    page.result(4, "Liability", f"=PENSION_VALUE({SCHEME},ValuationDate,Assumptions)", MONEY, "Liability")
    page.check(5, "The members add up to it", "ABS(SUM(Members!P5:P100000)-Liability)<0.01")
    page.reason("A6", "B4")
    for top, by in ((7, "status"), (12, "group")):
        page.spill(
            f"A{top}:E{top}",
            f"=PENSION_VALUE({SCHEME},{with_options(f'by={by}')})",
            (TEXT, MONEY, MONEY, MONEY, "0.0"),
            headed=True,
        )
    page.section(24, "Longevity risk: standard deviations of the run-off cost")
    page.labelled_input(25, "Uncertainty in the level", 0.05, "BasisRisk", PERCENT)
    page.reason("A26", "A27")
    options = with_options('by=status; model="&TrendModel&"; basis_risk="&BasisRisk&"')
    page.spill("A27:H27", f"=PENSION_RISK({SCHEME},{options})", (TEXT, MONEY), headed=True)
    series = [
        (name, page.down("A", (28, 30)), page.down(column, (28, 30)))
        for name, column in zip(("Trend", "Idiosyncratic", "Basis"), "DEF", strict=True)
    ]
    page.chart(
        "J7",
        "column",
        ("Longevity risk by kind", "Members", "Standard deviation"),
        series,
        (410, 320),
        y_axis={"num_format": MONEY},
    )
    page.sheet.fit_to_pages(1, 1)


def _cash_flows(book: Book) -> None:
    page = Page(book, "Cash flows", "Expected payments", FOLLOWS, (18, *[11] * 7, 3, 84))
    page.check(4, "Worth the liability", "ABS(SUM(H7:H200)/Liability-1)<1E-8")
    page.spill(
        "A6:H6",
        f"=PENSION_CASHFLOWS({SCHEME},ValuationDate,Assumptions)",
        (WHOLE, *[MONEY] * 5, "0.00", MONEY),
        headed=True,
        spare_rows=30,
    )
    series = [
        (name, page.down("A", (7, 67)), page.down(column, (7, 67)))
        for name, column in (("Total", "F"), ("Pensions", "B"), ("Spouses' pensions", "C"))
    ]
    page.chart(
        "J6",
        "scatter",
        ("The first 60 years", "Year", "Payments"),
        series,
        (490, 340),
        {**WHOLE_AXIS, "max": 60},
        {"num_format": MONEY},
    )
    page.sheet.print_area("A1:J50")
    page.sheet.fit_to_pages(1, 1)


def _experience(book: Book) -> None:
    page = Page(
        book,
        "Experience",
        "Actual against expected deaths",
        "On the SIMULATED data. For your scheme, give MORT_AE a table of age, year, deaths, exposure and "
        "amount",
        (10, *[11] * 7, 3, 62),
    )
    page.labelled_input(4, "Options", "years=2021-2025; ages=60-89", "ExperienceOptions", to="E")
    page.reason("A5", "A6")
    page.spill(
        "A6:H6",
        "=MORT_AE(MaleBasis,MORT_DATA(Deaths,Exposures),ExperienceOptions)",
        (TEXT, TEXT, MONEY, MONEY, PERCENT),
        headed=True,
        spare_rows=20,
    )
    series = [("A/E", page.down("B", (7, 13)), page.down("E", (7, 13)))]
    page.chart(
        "J4",
        "column",
        ("Actual over expected", "Ages", "A/E"),
        series,
        (440, 280),
        y_axis={"num_format": "0%"},
    )
