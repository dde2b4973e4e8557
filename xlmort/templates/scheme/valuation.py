"""pension-scheme.xlsx: a funding valuation, with its longevity risk."""

from xlmort.templates.book import MONEY, PERCENT, TEXT, WHOLE, Book, Page, built
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.scheme import reports, synthetic
from xlmort.templates.scheme.assumptions import add_assumptions
from xlmort.templates.scheme.benefits import add_benefits, add_decrements
from xlmort.templates.scheme.inputs import (
    FOLLOWS,
    NATIONAL_DATA,
    SCHEME,
    SYNTHETIC,
    TREND_MODEL,
    add_national_data,
    with_options,
)
from xlmort.templates.scheme.members import add_members

_SHEETS = (
    ("Members", "SYNTHETIC members, to be replaced by any number of your own, here or in a file"),
    ("Data check", "Every member whose data is wrong or doubtful, with the reason"),
    ("Benefits", "Each tranche's increases, revaluation and caps; the fixed rates for GMP"),
    ("Decrements", "Active members' rates of leaving, their salary scale, and the service table"),
    ("Assumptions", "The date, mortality, interest, inflation and rules, this year and last"),
    ("Results", "The liability by status and tranche, with duration, PV01, IE01 and the service cost"),
    ("Sensitivities", "The liability on other interest, inflation, pay and mortality"),
    ("Cash flows", "The expected payments, fixed and inflation-linked"),
    ("Factors", "Early and late retirement, commutation and transfer factors"),
    ("Change", "How last year's liability became this year's"),
    ("Last year", "SYNTHETIC members at the last valuation"),
    ("By member", "Each member's value and duration"),
    ("Working", "One member's value, payment by payment"),
    ("Risk", "Trend, idiosyncratic and basis risk in the cost of running off"),
    NATIONAL_DATA,
)
_NOTES = (
    SYNTHETIC,
    "A pension is the amount a year at the valuation date. A member who cannot be valued makes every total "
    "an error: Data check and By member say who, and why. The workbook values the scheme some forty times, "
    "so for a large one set calculation to manual, and delete the sheets that you do not need, with their "
    "rows above.",
    "GMP equalisation, franking other than a step-up at GMP age, children's pensions and expenses are not "
    "allowed for.",
)


def build() -> bytes:
    return built("Pension scheme valuation", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "A funding valuation, from the members' data to the analysis of change")
    add_members(book, "Members", "Members", synthetic.FORMATS, synthetic.this_year())
    reports.add_data_check(book)
    add_benefits(book)
    add_decrements(book)
    add_assumptions(book)
    reports.add_results(book)
    reports.add_sensitivities(book)
    reports.add_cash_flows(book)
    reports.add_factors(book)
    reports.add_change(book)
    add_members(
        book,
        "Last year",
        "LastMembers",
        synthetic.FORMATS,
        synthetic.last_year(),
        "SYNTHETIC members, last year",
    )
    reports.add_member_values(book)
    reports.add_working(book)
    _risk(book)
    add_national_data(book)
    fill_guide(guide, _SHEETS, _NOTES)


def _risk(book: Book) -> None:
    page = Page(book, "Risk", "Longevity risk in the run-off cost", FOLLOWS, (26, *[12] * 7))
    inputs = (
        TREND_MODEL,
        ("Uncertainty in the level", 0.05, "BasisRisk", PERCENT),
        ("Scenarios: more are steadier", 1000, "Scenarios", WHOLE),
    )
    page.inputs(4, inputs, to="F")
    page.reason("A7", "A8")
    terms = 'by=status; model="&TrendModel&"; basis_risk="&BasisRisk&"; scenarios="&Scenarios&"'
    page.spill("A8:H8", f"=PENSION_RISK({SCHEME},{with_options(terms)})", (TEXT, MONEY), headed=True)
    series = [
        (name, page.down("A", (9, 13)), page.down(column, (9, 13)))
        for name, column in zip(("Trend", "Idiosyncratic", "Basis"), "DEF", strict=True)
    ]
    page.chart(
        "A15",
        "column",
        ("Longevity risk by kind", "Members", "Standard deviation"),
        series,
        (600, 300),
        y_axis={"num_format": MONEY},
    )
