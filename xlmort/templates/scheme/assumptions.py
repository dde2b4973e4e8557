"""The assumptions of pension-scheme.xlsx, for this valuation and the last, side by side."""

from typing import NamedTuple

from xlmort.functions.runtime.cells import Value
from xlmort.templates.book import DATE, TEXT, YEARLY_RATE, Book, Formula, Page
from xlmort.templates.curve_inputs import add_curve
from xlmort.templates.scheme.synthetic import LAST_VALUED, VALUED
from xlmort.templates.text_size import row_height

_SHARE = "0%"


class _Option(NamedTuple):
    name: str | None
    value: Value
    number: str
    meaning: str
    last_year: Value = None  # if it was different


_ARGUMENTS = (
    ("Date", VALUED, LAST_VALUED, "ValuationDate", DATE),
    ("Men", "95% S1PMA + 1.5% p.a.", "S1PMA + 1.5% p.a.", "MaleBasis", TEXT),
    ("Women", "95% S1PFA + 1.5% p.a.", "S1PFA + 1.5% p.a.", "FemaleBasis", TEXT),
    ("Gilts: a rate, or =Curve", Formula("=Curve"), 0.043, "Interest", YEARLY_RATE),
)
_OPTIONS = {
    "Financial": (
        _Option("margin", 0.005, YEARLY_RATE, "Added to the yield on gilts"),
        _Option("rpi", 0.032, YEARLY_RATE, "A rate, or a YIELD_CURVE handle", 0.033),
        _Option("cpi", 0.026, YEARLY_RATE, "Likewise", 0.027),
        _Option("volatility", 0.015, YEARLY_RATE, "Of inflation, to price caps and floors"),
        _Option("past_inflation", 0.028, YEARLY_RATE, "A year since leaving, for the cap in deferment"),
    ),
    "Demographic": (
        _Option("proportion_married", 0.8, _SHARE, "Today"),
        _Option("age_gap", 3, TEXT, "Years by which a husband is older"),
        _Option("commutation", 0.2, _SHARE, "Of the pension other than GMP, at retirement"),
    ),
    "The scheme's rules": (
        _Option("benefits", Formula("=Benefits"), TEXT, "From the Benefits sheet"),
        _Option("retirement_age", 65, TEXT, "For members and tranches with none of their own"),
        _Option("frequency", 12, TEXT, "Payments a year, in advance"),
        _Option("increase_date", "1 April", TEXT, "Typed as text"),
        _Option("first_increase", "proportionate", TEXT, "Or full, or nil"),
        _Option("guarantee", 5, TEXT, "Years from retirement"),
        _Option("spouse_fraction", 0.5, _SHARE, "Of the pension before commutation"),
        _Option("commutation_factor", 18, TEXT, "Cash for each 1 a year"),
        _Option("early_retirement", 0.04, YEARLY_RATE, "The reduction for each year early"),
    ),
    "Active members: clear if none": (
        _Option("salary_growth", "CPI+1%", YEARLY_RATE, "Beside the salary scale"),
        _Option("decrements", Formula("=Decrements"), TEXT, "From the Decrements sheet"),
        _Option("accrual", "1/60", TEXT, "Of final pay, for each year of service"),
        _Option("death_lump_sum", 3, TEXT, "Times pay, on death in service"),
    ),
    "Any other options": (_Option(None, None, TEXT, ""),) * 3,
}
_NO_MARGIN = _Option("margin", None, YEARLY_RATE, "Added to the interest, but not for the risk margin")


def add_assumptions(book: Book, is_for_funding: bool = True) -> None:
    """A funding valuation has a margin over gilts, and last year's column. A best estimate has neither."""
    years = ("This year", "Last year") if is_for_funding else ("Value",)
    page = Page(
        book,
        "Assumptions",
        "Assumptions",
        "All made up: replace them with your own. Clear a value to leave that option out",
        (28, *[35] * len(years), 46, 3, 12, 18),
    )
    page.headings("A4", ("The valuation", *years, "Meaning"), left=4)
    for row, (label, value, last_year, name, number) in enumerate(_ARGUMENTS, 5):
        if is_for_funding:
            page.labelled_input(row, label, value, name, number)
            page.put(f"C{row}", last_year, "input", number, align="left")
            page.define(f"Last{name}", f"C{row}")
        else:
            page.labelled_input(row, label.replace("Gilts", "Risk-free"), value, name, number)
    first = row + 1
    for title, options in _OPTIONS.items():
        row += 1
        page.headings(f"A{row}", (title, *[""] * len(years), ""), left=4)
        for option in options:
            row += 1
            is_replaced = option.name == "margin" and not is_for_funding
            _put_option(page, row, _NO_MARGIN if is_replaced else option, is_for_funding)
    meanings, gap, terms, rates = "DEFG" if is_for_funding else "CDEF"
    texts = ("B", "Assumptions", "As text: "), ("C", "LastAssumptions", "Last year's: ")
    for place, (column, name, lead) in enumerate(texts[: len(years)], row + 2):
        values = f"{column}{first}:{column}{row}"
        joined = f'=_xlfn.TEXTJOIN("; ",TRUE,IF({values}="","",A{first}:A{row}&"="&{values}))'
        page.sheet.set_row(place - 1, row_height(3 if is_for_funding else 5))
        page.wrapped(f"A{place}:{meanings}{place}", joined, f"{gap}{place}", "subtitle", lead)
        page.define(name, f"{gap}{place}")
    add_curve(page, terms, rates, 4)


def _put_option(page: Page, row: int, option: _Option, has_last_year: bool) -> None:
    page.put(f"A{row}", option.name, "cell" if option.name else "input")
    # Otherwise Excel would turn 1 April, or 1/60, into a date when it is typed again.
    number = "@" if option.name in ("increase_date", "accrual") else option.number
    page.put(f"B{row}", option.value, "input", number, align="left")
    if has_last_year:
        page.put(f"C{row}", option.last_year or option.value, "input", number, align="left")
    page.put(f"{'D' if has_last_year else 'C'}{row}", option.meaning)
    if option.name:
        page.define(f"Assumed_{option.name}", f"B{row}")
