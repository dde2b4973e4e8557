"""An assurance's premium and reserves."""

from xlmort.core.valuation.contracts.assurance import Cover
from xlmort.templates.book import MONEY, TEXT, WHOLE, WHOLE_AXIS, YEARLY_RATE, Book, Formula, Page

_INPUTS = (
    ("Mortality", "AM92", "AssuredBasis", TEXT),
    ("Age at issue", 40, "IssueAge", TEXT),
    ("Term, or blank for life", 20, "Term", WHOLE),
    ("Kind", "endowment", "Kind", TEXT),
    ("Sum assured", 100_000, "SumAssured", MONEY),
    ("Interest", 0.04, "AssuranceInterest", YEARLY_RATE),
    ("Expenses", "initial_expense=500; premium_expense=3%", "Expenses", TEXT),
    ("Second life's mortality", "AF92", "SecondBasis", TEXT),
    ("Second life's age", 38, "SecondAge", TEXT),
)
_LIFE = "AssuredBasis,IssueAge,AssuranceInterest"
_POLICY = "Term,,,Kind,SumAssured"


def add_assurance(book: Book) -> None:
    page = Page(
        book,
        "Assurance",
        "An assurance's premium and reserves",
        "Premiums are yearly in advance, and claims are paid at the end of the year",
        (36, 14, 24, 3, 9, 12, 12),
    )
    page.inputs(4, _INPUTS, to="C")
    page.offer("B7", [cover.value for cover in Cover])
    page.result(14, "Value of the benefit", f"=SumAssured*ASSURANCE_VALUE({_LIFE},,,Term,,Kind)", MONEY)
    joint = "ASSURANCE_JOINT(AssuredBasis,IssueAge,SecondBasis,SecondAge,AssuranceInterest,,,,Term,,Kind)"
    page.result(15, "The same, on the first of two deaths", f"=SumAssured*{joint}", MONEY)
    page.result(16, "Net premium", f"=ASSURANCE_PREMIUM({_LIFE},,{_POLICY})", "#,##0.00")
    page.result(17, "Premium with expenses", f"=ASSURANCE_PREMIUM({_LIFE},,{_POLICY},Expenses)", "#,##0.00")
    page.check(18, "Net premiums are worth the benefit", f"ABS(B16*ANNUITY_DUE({_LIFE},,,Term)-B14)<0.001")
    page.reason("A19", "B17")
    page.headings("E4", ("Duration", "Net reserve", "With expenses"), lines=2)
    for row, step in enumerate(range(21), 5):
        page.put(
            f"E{row}",
            Formula(f"=ROUND(IF(Term>0,Term,100-IssueAge)*{step}/20,0)"),
            number=WHOLE,
            align="left",
        )
        for column, options in (("F", ""), ("G", ",,Expenses")):
            page.put(
                f"{column}{row}",
                Formula(f"=ROUND(ASSURANCE_RESERVE({_LIFE},E{row},,{_POLICY}{options}),2)"),
                "xlmort",
                MONEY,
            )
    series = [("Net reserve", page.down("E", (5, row)), page.down("F", (5, row)))]
    page.chart(
        "A20",
        "scatter",
        ("The net reserve", "Duration", "Reserve"),
        series,
        (520, 240),
        WHOLE_AXIS,
        {"num_format": MONEY},
    )
