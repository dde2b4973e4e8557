"""The sheets of pension-scheme.xlsx that hold its tranches and its rates of leaving service."""

from typing import NamedTuple

from xlmort.hosts.headless.xlsx.addresses import address
from xlmort.templates.book import MONEY, PERCENT, TEXT, WHOLE, YEARLY_RATE, Book, Formula, Page


class _Tranche(NamedTuple):
    name: str
    increases: str | float
    revaluation: str
    kind: str | None = None
    retirement_age: int | None = None
    female_retirement_age: int | None = None
    increases_before: float | None = None
    late_retirement: float | None = None


TRANCHES = (
    _Tranche("GMP to 1988", 0, "fixed", "GMP", 65, 60, 0.03, 0.065),
    _Tranche("GMP to 1997", "CPI(0%,3%)", "fixed", "GMP", 65, 60, 0.03, 0.065),
    _Tranche("Excess to 1997", 0.03, "CPI(0%,5%)"),
    _Tranche("1997 to 2005", "RPI(0%,5%)", "CPI(0%,5%)"),
    _Tranche("2005 to 2009", "CPI(0%,2.5%)", "CPI(0%,5%)"),
    _Tranche("From 2009", "CPI(0%,2.5%)", "CPI(0%,2.5%)"),
)
_HEADINGS = (
    "Tranche",
    "Increases",
    "Revaluation",
    "Kind",
    "Retirement age",
    "Female retirement age",
    "Increases before",
    "Late retirement",
    "Spouse fraction",
    "Guarantee",
    "Amount at",
)
_FORMATS = TEXT, PERCENT, PERCENT, TEXT, TEXT, TEXT, PERCENT, PERCENT, "0%", TEXT, TEXT
_SPARE_TRANCHES = 2
_FIXED_RATES = {
    1978: 0.085,
    1988: 0.075,
    1993: 0.07,
    1997: 0.0625,
    2002: 0.045,
    2007: 0.04,
    2012: 0.0475,
    2017: 0.035,
    2022: 0.0325,
}
_AGES = range(20, 66)


def add_benefits(book: Book) -> None:
    page = Page(
        book,
        "Benefits",
        "Tranches of pension",
        "A made-up scheme's. Each names a column of the members. A blank term is taken from the Assumptions",
        (20, *[13] * 10),
    )
    page.headings("A4", _HEADINGS, left=len(_HEADINGS), lines=2)
    for row, tranche in enumerate((*TRANCHES, *[()] * _SPARE_TRANCHES), 5):
        for column, number in enumerate(_FORMATS):
            value = tranche[column] if column < len(tranche) else None
            page.put(address(row, column + 1), value, "input", number, align="left")
    page.note(
        row + 2,
        "CPI(0%,5%) is CPI with a floor of 0% and a cap of 5%. In deferment the cap is cumulative from the "
        "date of leaving. Active members accrue in the last tranche. A GMP that is paid before its own age "
        'has the "increases before" until then. The yearly rate for late retirement only approximates '
        "GMP's statutory increments.",
    )
    _add_fixed_rates(page, 18)
    options = f'IF(COUNTIF(C5:C{row},"fixed")>0,"fixed_rates="&B30,"")'
    handle = f'=IF(COUNTA(A5:K{row})=0,"",PENSION_BENEFITS(A4:K{row},{options}))'
    page.result(15, "The handle", handle, TEXT, "Benefits", to="E")
    page.reason("A16", "B15")
    page.put("D18", "Expected increases, with caps and floors priced", "plain", bold=True)
    page.headings("D19", ("Rule", "Inflation", "Volatility", "Increase"))
    for row, rule in enumerate(("CPI(0%,5%)", "CPI(0%,3%)", "CPI(0%,2.5%)", "CPI(3%,5%)"), 20):
        page.put(f"D{row}", rule, "input")
        page.put(f"E{row}", Formula("=Assumed_cpi"), number=YEARLY_RATE)
        page.put(f"F{row}", Formula("=Assumed_volatility"), number=YEARLY_RATE)
        page.put(f"G{row}", Formula(f"=PENSION_INCREASE(D{row},E{row},F{row})"), "xlmort", YEARLY_RATE)


def _add_fixed_rates(page: Page, top: int) -> None:
    page.put(f"A{top - 1}", "Statutory fixed rates for GMP: check them against the law", "plain", bold=True)
    page.headings(f"A{top}", ("Left from 6 April", "Rate"))
    rows = range(top + 1, top + len(_FIXED_RATES) + 2)
    for row, (year, rate) in zip(rows, (*_FIXED_RATES.items(), (None, None)), strict=True):
        page.put(f"A{row}", year, "input", WHOLE, align="left")
        page.put(f"B{row}", rate, "input", YEARLY_RATE)
    # Commas part the rates, so a locale's decimal comma must become a point.
    years, rates = (f"{column}{rows[0]}:{column}{rows[-1]}" for column in "AB")
    pairs = f'IF({years}="","",{years}&":"&SUBSTITUTE(ROUND(100*{rates},6),",",".")&"%")'
    page.put(f"A{row + 2}", "As text", "subtitle")
    page.put(f"B{row + 2}", Formula(f'=_xlfn.TEXTJOIN(",",TRUE,{pairs})'), "subtitle")


def add_decrements(book: Book) -> None:
    page = Page(
        book,
        "Decrements",
        "Active members' rates of leaving",
        "Made up. Each is the share of those in service who leave by that cause in the year of age",
        (12, *[11] * 4, 3, 7, *[11] * 6),
    )
    headings = "Age", "Withdrawal", "Ill health", "Retirement on birthday", "Salary scale"
    page.headings("A7", headings, lines=2)
    for row, age in enumerate(_AGES, 8):
        is_last = age == _AGES[-1]
        rates = (
            round(max(0.12 - 0.003 * (age - 20), 0), 3),
            0 if is_last else round(0.0002 * 1.09 ** (age - 20), 4),
            1 if is_last else 0.2 * (age == 64),
            round(1.02 ** (min(age, 50) - 20), 3),
        )
        page.put(f"A{row}", age, "input", WHOLE, align="left")
        for column, rate, number in zip("BCDE", rates, (PERCENT, YEARLY_RATE, "0%", "0.000"), strict=True):
            page.put(f"{column}{row}", rate, "input", number)
    page.result(4, "The handle", f"=PENSION_DECREMENTS(A7:E{row})", TEXT, "Decrements", to="E")
    page.reason("A5", "B4")
    page.put("G6", "The service table, with deaths on the men's basis", "plain", bold=True)
    page.spill(
        "G7:M7",
        # A pensioners' table has no rates at the ages of active members.
        '=IF(Assumed_decrements="","",PENSION_SERVICE_TABLE(Decrements,MaleBasis,ValuationDate,100000))',
        (WHOLE, MONEY),
        headed=True,
    )
