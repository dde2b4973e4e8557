"""An assurance's premium and reserves, at flat rates or on the market's curves."""

import datetime as dt

from xlmort.core.valuation.contracts.assurance import Cover
from xlmort.templates.book import (
    DATE,
    MONEY,
    PENCE,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
)

_POLICY = (
    ("Date of issue", dt.date(2022, 1, 1), "Issued", DATE),
    ("Age at issue", 40, "IssueAge", TEXT),
    ("Term, or blank for life", 20, "Term", WHOLE),
    ("Kind", "endowment", "Kind", TEXT),
    ("Sum assured", 100_000, "SumAssured", MONEY),
    ("Premiums a year, in advance", 1, "Premiums", WHOLE),
    ("Claims: immediate, or at the year's end", "end", "ClaimTiming", TEXT),
)
_BASIS = (
    ("Mortality", "AM92", "AssuredBasis", TEXT),
    ("Select rates from issue", "no", "IsSelect", TEXT),
    ("Interest at issue: a rate, or =IssueCurve", 0.04, "AssuranceInterest", YEARLY_RATE),
    ("Initial expense", 500, "IssueExpense", MONEY),
    ("Renewal expense a year", 0, "PolicyExpense", MONEY),
    ("Commission and margin, of each premium", 0.03, "Commission", YEARLY_RATE),
)
_IN_FORCE = (
    ("Years since issue", 5, "YearsInForce", TEXT),
    ("Mortality now", Formula("=AssuredBasis"), "ReserveBasis", TEXT),
    ("Interest now: a rate, or =Curve", 0.04, "ReserveInterest", YEARLY_RATE),
)
_SECOND_LIFE = (
    ("Second life's mortality", "AF92", "SecondBasis", TEXT),
    ("Second life's age", 38, "SecondAge", TEXT),
)
_OPTIONS = (
    ("Options for the life", '=IF(IsSelect="yes","since_selection=0; ","")', "LifeOptions"),
    ("For the claim", '=LifeOptions&"timing="&ClaimTiming', "ClaimOptions"),
    (
        "With expenses",
        '=ClaimOptions&"; initial_expense="&IssueExpense&"; renewal_expense="&PolicyExpense'
        '&"; premium_expense="&Commission',
        "GrossOptions",
    ),
)
_LIFE = "AssuredBasis,IssueAge,AssuranceInterest"
_TERMS = "Issued,Term,,Premiums,Kind,SumAssured"
_STEPS = 20


def add_assurance(book: Book) -> None:
    page = Page(
        book,
        "Assurance",
        "An assurance's premium and reserves",
        "The policy and the basis are made up. Lapses and tax are not allowed for",
        (40, 14, 16, 3, 12, 16, 16, 14),
    )
    page.section(4, "The policy", to="C")
    page.inputs(5, _POLICY, to="C")
    page.offer("B8", [cover.value for cover in Cover])
    page.offer("B11", ("end", "immediate"), only=True)
    page.section(13, "The pricing basis", to="C")
    page.inputs(14, _BASIS, to="C")
    page.offer("B15", ("yes", "no"), only=True)
    _add_premium(page)
    _add_reserve(page)
    page.section(36, "The same cover, paid on the first of two deaths", to="C")
    page.inputs(37, _SECOND_LIFE, to="C")
    lives = "AssuredBasis,IssueAge,SecondBasis,SecondAge"
    joint = f"ASSURANCE_JOINT({lives},AssuranceInterest,Issued,,,Term,,Kind,ClaimOptions)"
    page.result(39, "Value of the benefit", f"=SumAssured*{joint}", PENCE)
    page.joined_options(41, _OPTIONS)
    _add_run_of_reserves(page)


def _add_premium(page: Page) -> None:
    page.section(21, "The premium", to="C")
    benefit = f"=SumAssured*ASSURANCE_VALUE({_LIFE},Issued,,Term,,Kind,ClaimOptions)"
    page.result(22, "Value of the benefit", benefit, PENCE)
    page.result(23, "Net premium a year", f"=ASSURANCE_PREMIUM({_LIFE},{_TERMS},ClaimOptions)", PENCE)
    gross = f"=ASSURANCE_PREMIUM({_LIFE},{_TERMS},GrossOptions)"
    page.result(24, "Premium a year, with expenses", gross, PENCE, "Premium")
    page.result(25, "Each instalment", "=Premium/Premiums", PENCE)
    annuity = f"ANNUITY_DUE({_LIFE},Issued,,Term,Premiums,,,LifeOptions)"
    page.check(26, "Net premiums are worth the benefit", f"ABS(B23*{annuity}-B22)<0.001")
    page.reason("A27", "B24")


def _add_reserve(page: Page) -> None:
    page.section(28, "The reserve today, for that premium", to="C")
    page.inputs(29, _IN_FORCE, to="C")
    arguments = f"ReserveBasis,IssueAge,ReserveInterest,YearsInForce,{_TERMS},Premium"
    page.result(
        32, "Reserve", f'=ASSURANCE_RESERVE({arguments},GrossOptions&"; curve_from=valuation")', PENCE
    )
    as_priced = f"=ASSURANCE_RESERVE({_LIFE},YearsInForce,{_TERMS},Premium,GrossOptions)"
    page.result(33, "Reserve on the pricing basis", as_priced, PENCE)
    page.reason("A34", "B32")


def _add_run_of_reserves(page: Page) -> None:
    """On the pricing basis, over the policy's whole term."""
    page.headings("E5", ("Duration", "Net reserve", "With expenses"))
    for row, step in enumerate(range(_STEPS + 1), 6):
        duration = f"=ROUND(IF(Term>0,Term,100-IssueAge)*{step}/{_STEPS},0)"
        page.put(f"E{row}", Formula(duration), number=WHOLE, align="left")
        for column, options in (("F", "ClaimOptions"), ("G", "GrossOptions")):
            reserve = f"=ROUND(ASSURANCE_RESERVE({_LIFE},E{row},{_TERMS},,{options}),2)"
            page.put(f"{column}{row}", Formula(reserve), "xlmort", MONEY)
    series = [
        (name, page.down("E", (6, row)), page.down(column, (6, row)))
        for name, column in (("Net", "F"), ("With expenses", "G"))
    ]
    titles = "The reserve on the pricing basis", "Duration", "Reserve"
    page.chart("E28", "scatter", titles, series, (400, 245), WHOLE_AXIS, {"num_format": MONEY})
