"""Capital for the user's own ages and amounts."""

from xlmort.sources.published.built_in_models import BUILT_INS
from xlmort.templates.book import (
    BLUE,
    MONEY,
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    Book,
    Formula,
    Page,
    dots,
    from_table,
    verdict,
)

_MADE_UP = (
    (50, 260_000),
    (55, 480_000),
    (60, 750_000),
    (65, 1_400_000),
    (70, 1_250_000),
    (75, 900_000),
    (80, 520_000),
    (85, 210_000),
)
_ROWS = 20
_FIRST = 21
_LAST = _FIRST + _ROWS - 1
_BLANK_IF_ZERO = "#,##0;-#,##0;"


def add_own_portfolio(book: Book) -> None:
    page = Page(
        book,
        "By age",
        "The ICA by age",
        "The ages and amounts here are made up: replace them with your own. A whole book goes on the sheet "
        "Members instead",
        (23, 16, 13, 13, 13, 3, 9, 12, 12),
    )
    page.labelled_input(4, "Model", Formula('=MORT_FIT("CBD","Simulated males")'), "Model", to="E")
    page.offer("B4", [built_in.name for built_in in BUILT_INS])
    page.labelled_input(5, "Interest, or =Curve", 0.045, "PortfolioInterest", "0.00%")
    page.labelled_input(6, "Pension age", 65, "PensionAge", TEXT)
    page.labelled_input(7, "Confidence", 0.995, "Confidence", PERCENT)
    page.labelled_input(8, "Benefit options", "frequency=1; escalation=0%", "BenefitOptions", to="E")
    _results(page)
    _lives(page)
    rows = _FIRST, _LAST
    page.chart(
        f"A{_LAST + 2}",
        "scatter",
        ("Capital for each age alone", "Age", "Capital"),
        [("Capital", page.down("G", rows), page.down("I", rows))],
        (600, 260),
        WHOLE_AXIS,
        {"num_format": MONEY},
        looks=[dots(BLUE)],
    )


def _results(page: Page) -> None:
    results = (
        ("Valued in the year", "=" + from_table("Fund!A20", "Fund!A21"), "cell", WHOLE),
        ("Mean liability", f"=SUM(C{_FIRST}:C{_LAST})", "cell", MONEY),
        ("Capital, undiversified", f"=SUM(D{_FIRST}:D{_LAST})", "cell", MONEY),
        (
            "Capital, diversified",
            "=ICA_PORTFOLIO(Model,Ages,PortfolioInterest,Amounts,PensionAge,Confidence,BenefitOptions)",
            "xlmort",
            MONEY,
        ),
        ("Diversification benefit", "=B11-B12", "cell", MONEY),
        ("Capital over liability", "=IF(B10=0,0,B12/B10)", "cell", "0.00%"),
        ("Diversified is no greater", verdict("B12<=B11*(1+1E-9)"), "check", TEXT),
        ("The liabilities add up", verdict("ABS(B10-Measures!B21)<=B10/10000"), "check", TEXT),
    )
    for row, (label, formula, style, number) in enumerate(results, 9):
        page.put(f"A{row}", label, bold=style == "xlmort")
        page.put(f"B{row}", Formula(formula), style, number, bold=style != "cell")
    page.define("DiversifiedCapital", "B12")
    page.define("ValuationYear", "B9")
    page.mark_checks("B15:B16")
    page.put(
        "A18",
        Formula(
            '=IF(COUNT(PensionAge)=0,"Give the pension age",IF(COUNT(Ages,Amounts)<2*ROWS(Ages),'
            '"Each row needs both an age and an amount",MORT_WHY(B12)))'
        ),
        "plain",
        font_color="#9C0006",
    )


def _lives(page: Page) -> None:
    page.headings(
        f"A{_FIRST - 1}",
        ("Age", "Pension a year", "Liability", "Capital alone", "Capital over liability"),
        lines=2,
    )
    page.headings(f"G{_FIRST - 1}", ("Age used", "Amount used", "Capital at that age"), left=0, lines=2)
    typed = f"A{_FIRST}:A{_LAST}"
    youngest = f"IF(COUNT({typed})=0,PensionAge,MIN({typed}))"
    for row in range(_FIRST, _LAST + 1):
        age, amount = _MADE_UP[row - _FIRST] if row - _FIRST < len(_MADE_UP) else (None, None)
        page.put(f"A{row}", age, "input", align="left")
        page.put(f"B{row}", amount, "input", MONEY)
        page.put(f"E{row}", Formula(f"=IF(C{row}=0,0,D{row}/C{row})"), number="0.00%;;")
        # An empty row counts as no pension at the youngest age, so it adds no point to the chart. A
        # half-filled one is an error, never a default.
        for used, given, spare, number in (("G", "A", youngest, TEXT), ("H", "B", "0", MONEY)):
            formula = f'=IF(AND(A{row}="",B{row}=""),{spare},IF({given}{row}="",NA(),{given}{row}))'
            page.put(f"{used}{row}", Formula(formula), number=number, font_color="#8C8C8C")
        at_that_age = f"=SUMPRODUCT(--(Ages=G{row}),D{_FIRST}:D{_LAST})"
        page.put(f"I{row}", Formula(at_that_age), number=MONEY, font_color="#8C8C8C")
    unseen = page.book.workbook.add_format({"font_color": "#FFFFFF"})
    is_empty = f'=AND($A{_FIRST}="",$B{_FIRST}="")'
    page.sheet.conditional_format(
        f"G{_FIRST}:I{_LAST}", {"type": "formula", "criteria": is_empty, "format": unseen}
    )
    page.define("Ages", f"G{_FIRST}:G{_LAST}")
    page.define("Amounts", f"H{_FIRST}:H{_LAST}")
    page.leave_room("Lives", f"A{_FIRST}:B{_LAST}")
    for column, options in (("C", '"measure=liability; "&BenefitOptions'), ("D", "BenefitOptions")):
        page.spill(
            f"{column}{_FIRST}:{column}{_LAST}",
            f"=ICA_CAPITAL(Model,Ages,PortfolioInterest,Amounts,PensionAge,Confidence,{options})",
            (_BLANK_IF_ZERO,),
        )
