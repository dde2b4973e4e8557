"""The curves to price on, and the quotation's annuity on each kind of curve."""

from xlmort.templates.book import TEXT, VALUE, WHOLE_AXIS, YEARLY_RATE, Book, Formula, Page
from xlmort.templates.curve_inputs import add_curve

_TERMS = (1, 2, 3, 5, 7, 10, 20, 30)
_PAR_YIELDS = (0.038, 0.0385, 0.039, 0.04, 0.0415, 0.0435, 0.0465, 0.0475)
_SEGMENTS = (("Years 0 to 5", 0.048), ("Years 5 to 20", 0.053), ("After 20 years", 0.057))
_ANNUITY = "ANNUITY_DUE(Basis,Age,{curve},Purchased,,,12{rest})"
_FIRST_ROW = 5


def add_market_curves(book: Book) -> None:
    page = Page(
        book,
        "Market",
        "The market's curves",
        "The rates are made up. Paste your own over them: annual spot rates, for up to 200 terms",
        (14, 20, 3, 14, 20, 3, 14),
    )
    page.note(
        4,
        "Or read a publisher's file, by typing a formula over a handle: "
        '=YIELD_CURVE("eiopa.xlsx","sheet=RFR_spot_no_VA; column=Euro")',
    )
    for terms, rates, title, name, less in (
        ("A", "B", "Today: Curve", "Curve", 0),
        ("D", "E", "At the assurance's issue: IssueCurve", "IssueCurve", 0.025),
    ):
        page.put(f"{terms}7", title, "plain", bold=True)
        add_curve(page, terms, rates, 9, name, less)
    page.reason("A5", "A8")
    page.reason("A6", "D8")


def add_curves(book: Book) -> None:
    page = Page(
        book,
        "Curves",
        "Yield curves of every kind",
        "The rates are made up. Any of these handles can be the interest on the Quote sheet",
        (40, 15, 15, 15, 15),
    )
    _add_one_curve_in_four_ways(page)
    _add_segment_rates(page)
    rows = _FIRST_ROW, _FIRST_ROW + len(_TERMS) - 1
    series = [
        (name, page.down("A", rows), page.down(column, rows))
        for name, column in (("Par yield", "B"), ("Spot rate", "D"), ("Forward rate", "E"))
    ]
    page.chart(
        "A31",
        "scatter",
        ("One curve, quoted in three ways", "Term", "Rate"),
        series,
        (690, 270),
        WHOLE_AXIS,
        {"num_format": "0.0%"},
    )


def _add_one_curve_in_four_ways(page: Page) -> None:
    page.headings("A4", ("Term", "Par yield", "Discount factor", "Spot rate", "Forward rate"))
    for row, (term, par_yield) in enumerate(zip(_TERMS, _PAR_YIELDS, strict=True), _FIRST_ROW):
        page.put(f"A{row}", term, "input", TEXT, align="left")
        page.put(f"B{row}", par_yield, "input", YEARLY_RATE)
        # A payment on survival, divided by the chance of survival, is a payment that is certain.
        endowment = f'ASSURANCE_VALUE("AM92",20,ParCurve,,,A{row},,"pure endowment")'
        page.put(f"C{row}", Formula(f'={endowment}/MORT_PX("AM92",20,A{row})'), "xlmort", "0.000000")
        page.put(f"D{row}", Formula(f"=C{row}^(-1/A{row})-1"), number=YEARLY_RATE)
        forward = f"=D{row}" if row == _FIRST_ROW else f"=(C{row - 1}/C{row})^(1/(A{row}-A{row - 1}))-1"
        page.put(f"E{row}", Formula(forward), number=YEARLY_RATE)

    page.section(14, "A handle from each column, and a monthly annuity on it")
    page.result(
        15, "Par yields, with yearly coupons", f'=YIELD_CURVE(A4:B{row},"rates=par")', TEXT, "ParCurve", "D"
    )
    for place, (label, kind, column) in enumerate(
        (("Discount factors", "discount", 3), ("Spot rates", "spot", 4), ("Forward rates", "forward", 5)), 16
    ):
        page.result(place, label, f'=YIELD_CURVE(A4:E{row},"rates={kind}; column={column}")', TEXT, to="D")
    for place in range(15, 19):
        page.put(f"E{place}", Formula("=" + _ANNUITY.format(curve=f"B{place}", rest="")), "xlmort", VALUE)
    page.check(19, "All four give the same value", "MAX(E15:E18)-MIN(E15:E18)<1E-9")
    page.reason("A20", "B15")


def _add_segment_rates(page: Page) -> None:
    page.section(22, "US segment rates")
    for row, (label, rate) in enumerate(_SEGMENTS, 23):
        page.put(f"A{row}", label)
        page.put(f"B{row}", rate, "input", YEARLY_RATE)
    page.result(27, "Handle", '=YIELD_CURVE(B23:B25,"rates=segment")', TEXT, "SegmentRates", "E")
    exact = _ANNUITY.format(curve="SegmentRates", rest="")
    by_regulation = _ANNUITY.format(curve="SegmentRates", rest=',,,"method=woolhouse"')
    page.result(28, "The annuity, payment by payment", f"={exact}")
    page.result(29, "With the regulation's 13/24 and 11/24", f"={by_regulation}")
    page.reason("A30", "B27")
