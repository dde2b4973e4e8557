"""The capital, risk margin and model risk of the synthetic scheme."""

from xlmort.core.capital.risk_margin import REGIMES
from xlmort.templates.book import (
    BLUE,
    GREY,
    MONEY,
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    Book,
    Formula,
    Page,
    total_for,
)
from xlmort.templates.scheme.inputs import FOLLOWS, SCHEME, TREND_MODEL, with_options

_THOUSANDS = {"num_format": '#,##0,"k"'}
_MODELS = (("LC", 1), ("CBD", 2), ("M7", 1))
_RISK_FREE = 'risk_free="&RiskFree&"'
_FIRST_YEAR_ROW = 16
_MOST_YEARS = 150
_CHARTED_YEARS = 50


def _capital(options: str) -> str:
    return f"PENSION_CAPITAL({SCHEME},{with_options(options)})"


def add_capital(book: Book) -> None:
    page = Page(book, "Capital", "Capital for the whole book", FOLLOWS, (37, *[13] * 7, 3, 52))
    page.inputs(4, (TREND_MODEL,), to="E")
    inputs = (
        ("Rules for the risk margin", "uk", "Regime", TEXT),
        ("Parameter risk in the ICA", "none", "BookParameterRisk", TEXT),
        ("Uncertainty in the level", 0.05, "BasisRisk", PERCENT),
        ("Scenarios: give 1,000 or more to report", 200, "Scenarios", WHOLE),
    )
    page.inputs(5, inputs)
    page.offer("B5", tuple(REGIMES), only=True)
    page.offer("B6", ("none", "drift", "bootstrap"), only=True)
    simulation = 'by=status; model="&TrendModel&"; scenarios="&Scenarios&"'

    page.section(10, "Each measure, shared by status. The measures are not to be added together", to="H")
    measures = _capital(
        f'{simulation}; regime="&Regime&"; {_RISK_FREE}; parameter_risk="&BookParameterRisk&"'
    )
    page.spill("A11:E11", f"={measures}", (TEXT, MONEY), headed=True, spare_rows=1)
    page.reason("A9", "A11")
    # The total is the last of as many columns as there are statuses, so a row sums to twice the total.
    value = f"PENSION_VALUE({SCHEME},ValuationDate,Assumptions)"
    page.check(18, "The best estimates add up to the valuation", f"ABS(SUM(B12:H12)/2/{value}-1)<1E-9")
    stress = _capital("measure=stress")
    page.check(19, "The stress's parts add up to the whole", f"ABS(SUM(B13:H13)/2/{stress}-1)<1E-9")

    page.section(21, "The parts of the risk in the cost of running off, as standard deviations", to="H")
    risk = with_options(f'{simulation}; basis_risk="&BasisRisk&"')
    page.spill("A22:H22", f"=PENSION_RISK({SCHEME},{risk})", (TEXT, MONEY), headed=True, spare_rows=1)
    page.reason("A20", "A22")
    series = [
        (name, page.down("A", (23, 27)), page.down(column, (23, 27)))
        for name, column in zip(("Trend", "Idiosyncratic", "Basis"), "DEF", strict=True)
    ]
    titles = "The parts of the risk", "Members", "Standard deviation"
    page.chart("J4", "column", titles, series, (365, 460), y_axis=_THOUSANDS)
    page.note(
        29,
        "The ICA and the value-at-risk cover the trend alone. In a book this small, most of the risk is "
        "idiosyncratic: that of its own members' lifetimes. A row for mis-estimation appears when a basis is "
        "built on your own graduation, or has factors; the template experience-study shows one.",
    )


def add_risk_margin(book: Book) -> None:
    page = Page(book, "Risk margin", "The risk margin", FOLLOWS, (31, *[13] * 5, 3, 76))
    page.labelled_input(4, "Risk-free: a rate or a curve", Formula("=Interest"), "RiskFree", "0.00%", to="D")
    page.headings("A6", ("Rules", "Risk margin", "Of best estimate", "Option"), lines=2)
    years = _FIRST_YEAR_ROW, _FIRST_YEAR_ROW + _MOST_YEARS
    for row, ((name, regime), costs) in enumerate(zip(REGIMES.items(), "DEF", strict=True), 7):
        page.result(row, regime.label, f"=SUM({costs}{years[0]}:{costs}{years[1]})", MONEY)
        page.put(f"C{row}", Formula(f"=B{row}/B{_FIRST_YEAR_ROW}"), number=PERCENT)
        page.put(f"D{row}", name, align="right")
    # The margin's row depends on which measures there are, and it sums to twice its total.
    on_capital = 'SUMPRODUCT((LEFT(Capital!A12:A17,4)="Risk")*Capital!B12:H17)/2'
    summed = total_for("Regime", "D7:D9", "B7:B9")
    page.check(10, "The costs sum to Capital's margin", f"ABS({summed}/({on_capital})-1)<1E-9")
    page.put(
        "A12",
        "Capital is the standard formula's, on the expected survivors. Each cost is discounted to today.",
        "subtitle",
    )
    page.reason("A13", "A15")
    page.section(14, "The run-off, at the risk-free rate", to="F")
    run_off = _capital(f"show=run-off; {_RISK_FREE}")
    page.spill("A15:F15", f"={run_off}", (WHOLE, MONEY), headed=True, spare_rows=40)
    charted = _FIRST_YEAR_ROW, _FIRST_YEAR_ROW + _CHARTED_YEARS
    axis = {**WHOLE_AXIS, "min": 0, "max": _CHARTED_YEARS}
    page.chart(
        "H3",
        "scatter",
        ("The capital's run-off", "Years from now", "Capital"),
        [("Capital", page.down("A", charted), page.down("C", charted))],
        (490, 255),
        axis,
        _THOUSANDS,
    )
    series = [
        (regime.label, page.down("A", charted), page.down(column, charted))
        for regime, column in zip(REGIMES.values(), "DEF", strict=True)
    ]
    titles = "The cost of holding it", "Years from now", "Discounted cost"
    page.chart("H16", "scatter", titles, series, (490, 290), axis, _THOUSANDS)
    page.sheet.print_area("A1:H36")


def add_model_risk(book: Book) -> None:
    page = Page(book, "Model risk", "Model risk", FOLLOWS, (44, *[14] * 5))
    page.headings("A4", ("Model, fitted to the National data", "Weight", "Handle", "", "", ""), left=3)
    for row, (model, weight) in enumerate(_MODELS, 5):
        page.put(f"A{row}", model, "input")
        page.put(f"B{row}", weight, "input", align="left")
        fit = f'=MORT_FIT(A{row},MORT_DATA(Deaths,Exposures),,,"name=Simulated")'
        page.put(f"C{row}:F{row}", Formula(fit), "xlmort")
    page.reason("A9", "A10")
    options = 'Assumptions&"; scenarios="&Scenarios'
    page.spill(
        "A10:F10",
        f"=PENSION_MODEL_RISK({SCHEME},C5:C7,ValuationDate,B5:B7,,{options})",
        (TEXT, "0%", MONEY),
        headed=True,
    )
    page.check(
        15, "The mixture's value is the weighted mean", "ABS(SUMPRODUCT(B5:B7,C11:C13)/SUM(B5:B7)/C14-1)<1E-9"
    )
    page.note(
        16,
        "Each model takes over the bases' improvements from the valuation date, so these values differ from "
        "those on Capital. It must be fitted from the age of the youngest life, spouses included. In the "
        "mixture, each model is the true one with the chance of its weight. The weights are a judgement.",
    )
    # The handles are too long to label a chart.
    page.headings("A18", ("As a share of the best estimate", "ICA", "Run-off deviation"), lines=2)
    for row, label in enumerate((*(Formula(f"=A{row}") for row in (5, 6, 7)), "Mixture"), 19):
        page.put(f"A{row}", label)
        page.put(f"B{row}", Formula(f"=D{row - 8}/C{row - 8}"), number=PERCENT)
        page.put(f"C{row}", Formula(f"=E{row - 8}/C{row - 8}"), number=PERCENT)
    series = [
        (name, page.down("A", (19, 22)), page.down(column, (19, 22)))
        for name, column in (("ICA", "B"), ("Run-off deviation", "C"))
    ]
    titles = "Trend risk on each model", "Model", "Of best estimate"
    page.chart("A24", "column", titles, series, (620, 260), y_axis={"num_format": "0%"}, colours=(BLUE, GREY))
