"""The capital, risk margin and model risk of the synthetic scheme."""

from xlmort.core.capital.risk_margin import REGIMES
from xlmort.templates.book import (
    BLUE,
    DATE,
    GREY,
    MONEY,
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    from_table,
)
from xlmort.templates.scheme.inputs import FOLLOWS, OPTIONS_IN_USE, SCHEME, TREND_MODEL, with_options

_IN_MONEY = {"num_format": MONEY}
_MODELS = (("LC", 1), ("CBD", 2), ("M7", 1))
# The rows of the run-off, which are enough for any life.
_YEARS = 26, 176
_PARTS = {"Trend": "D", "Idiosyncratic": "E", "Basis": "F", "Together": "G"}


def _capital(options: str) -> str:
    return f"PENSION_CAPITAL({SCHEME},{with_options(options)})"


def _sum(terms: str) -> str:
    """LibreOffice fills out a table that has shrunk with #N/A."""
    return f"SUM(IF(ISNA({terms}),0,{terms}))"


def _by_year(column: str) -> tuple[str, str]:
    """A chart's two ranges."""
    first, last = _YEARS
    years, values = (f"'Risk margin'!${each}${first}:${each}${last}" for each in ("A", column))
    return years, values


def add_capital(book: Book) -> None:
    page = Page(book, "Capital", "The book's capital and risk margin", FOLLOWS, (37, *[14] * 7))
    inputs = (
        ("Rules for the risk margin", "eu", "Regime", TEXT),
        ("Scenarios: give 1,000 or more to report", 200, "Scenarios", WHOLE),
        ("Parameter risk in the ICA", "none", "BookParameterRisk", TEXT),
    )
    page.inputs(4, inputs)
    page.offer("B4", tuple(REGIMES), only=True)
    page.offer("B6", ("none", "drift", "bootstrap"), only=True)
    page.inputs(7, (TREND_MODEL,), to="E")
    simulation = 'model="&TrendModel&"; scenarios="&Scenarios&"'

    page.reason("A8", "A10")
    page.section(9, "Each measure of longevity risk. They are not to be added together")
    measures = _capital(f'{simulation}; regime="&Regime&"; parameter_risk="&BookParameterRisk&"')
    page.spill("A10:B10", f"={measures}", (TEXT, MONEY), headed=True, spare_rows=1)
    _show_the_basis(page, 17)
    titles = "The stress, as the book runs off", "Years from now", "Capital"
    page.chart("D10", "scatter", titles, [("Capital", *_by_year("C"))], (510, 270), WHOLE_AXIS, _IN_MONEY)

    page.section(25, "The standard formula and the risk margin, shared by status")
    by_status = _capital('by=status; regime="&Regime&"')
    page.spill("A26:E26", f"={by_status}", (TEXT, MONEY), headed=True, spare_rows=3)
    # The total is the last of as many columns as there are statuses, so a row sums to twice the total.
    page.check(22, "The stress's parts add up to the whole", f"ABS({_sum('B28:H28')}/2/B12-1)<1E-9")
    _parts_of_the_risk(page, simulation)


def _total_risk(column: str) -> str:
    """The total's row depends on how many statuses there are."""
    return "=" + from_table("A36", _sum(f'(A37:A41&""="Total")*{column}37:{column}41'))


def _show_the_basis(page: Page, top: int) -> None:
    """So that an assumption left over from the example is seen beside the results."""
    page.result(top, "Valued at", "=ValuationDate", DATE, to="C")
    # This is an array formula, so its cells cannot be merged like the others.
    page.put(f"A{top + 1}", "Members")
    page.put(f"B{top + 1}", Formula(_total_risk("B")), number=MONEY, align="left")
    page.put(f"C{top + 1}", None)
    page.result(top + 2, "Men", "=MaleBasis", TEXT, to="C")
    page.result(top + 3, "Women", "=FemaleBasis", TEXT, to="C")
    page.result(top + 4, "Risk-free interest", "=Interest", YEARLY_RATE, to="C")
    page.sheet.set_row(top + 6, 58)
    page.put(f"A{top + 7}:H{top + 7}", OPTIONS_IN_USE, "note")


def _parts_of_the_risk(page: Page, simulation: str) -> None:
    page.section(33, "The parts of the risk in the cost of running off, as standard deviations")
    page.labelled_input(34, "Uncertainty in the level, for the basis", 0.05, "BasisRisk", PERCENT)
    page.reason("A35", "A36")
    risk = with_options(f'by=status; {simulation}; basis_risk="&BasisRisk&"')
    page.spill("A36:H36", f"=PENSION_RISK({SCHEME},{risk})", (TEXT, MONEY), headed=True, spare_rows=1)
    page.headings("A43", ("The whole book", "Deviation"))
    for row, (part, column) in enumerate(_PARTS.items(), 44):
        page.result(row, part, _total_risk(column), MONEY)
    series = [("Standard deviation", page.down("A", (44, row)), page.down("B", (44, row)))]
    titles = "The parts of the risk", "", "Standard deviation"
    page.chart("D43", "column", titles, series, (510, 215), y_axis=_IN_MONEY)
    page.note(
        55,
        "The ICA and the value-at-risk cover the trend alone. Idiosyncratic risk is the chance in the "
        "members' own lifetimes, and is the largest part in a small book. A row for mis-estimation appears "
        "when a basis is built on your own graduation, or has factors; the template experience-study shows "
        "one.",
    )


def add_risk_margin(book: Book) -> None:
    page = Page(book, "Risk margin", "The risk margin", FOLLOWS, (31, *[14] * 5))
    page.headings("A4", ("Rules", "Risk margin", "Of best estimate", "Option"), lines=2)
    first, last = _YEARS
    # The margin's row depends on which measures there are.
    on_capital = 'SUMPRODUCT(--(LEFT(Capital!A11:A16,4)="Risk"),Capital!B11:B16)'
    costs = {name: _sum(f"{each}{first}:{each}{last}") for name, each in zip(REGIMES, "DEF", strict=True)}
    # LibreOffice cannot lengthen the table for younger lives, and its sums would then be too low.
    is_whole = 'B8="OK"'
    for row, (name, regime) in enumerate(REGIMES.items(), 5):
        afresh = _capital(f"measure=risk margin; regime={name}")
        margin = from_table("A25", f"IF({is_whole},{costs[name]},{afresh})")
        page.result(row, regime.label, f"={margin}", MONEY)
        page.put(f"C{row}", Formula(f"=B{row}/B{first}"), number=PERCENT)
        page.put(f"D{row}", name, align="right")
    summed = f"CHOOSE(MATCH(Regime,D5:D7,0),{','.join(costs.values())})"
    page.check(8, "The costs sum to Capital's margin", f"ABS({summed}/{on_capital}-1)<1E-9")
    page.put(
        "A24",
        "Capital is the standard formula's, on the expected survivors. Each cost is discounted to today.",
        "subtitle",
    )
    page.reason("A9", "A25")
    page.section(23, "The run-off, at the risk-free rate")
    page.spill("A25:F25", f"={_capital('show=run-off')}", (WHOLE, MONEY), headed=True, spare_rows=40)
    series = [(regime.label, *_by_year(each)) for regime, each in zip(REGIMES.values(), "DEF", strict=True)]
    titles = "The cost of holding the capital", "Years from now", "Discounted cost"
    page.chart("A10", "scatter", titles, series, (700, 250), WHOLE_AXIS, _IN_MONEY)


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
        "those on Capital. In the mixture, each model is the true one with the chance of its weight. The "
        "weights are a judgement.",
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
