"""One time series judged and forecast, and Lockwood's values given chosen innovations."""

from xlmort.hosts.headless.xlsx.addresses import column_letters
from xlmort.templates.book import (
    TEXT,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    Book,
    Formula,
    Page,
    signed,
    verdict,
)
from xlmort.templates.fitting.fit import SPARE_ROWS, YEARS, following_the_fit
from xlmort.templates.forecast_lines import FORECAST_COLOURS, forecast_lines
from xlmort.validation.papers import LOCKWOOD_INNOVATION, LOCKWOOD_SERIES, lockwood_innovations

_LAGS = 10
_ORDERS = 9
_HORIZON = 40
_SCENARIOS = 100
# As a share of the largest change at an age. The England & Wales data has been revised since the paper.
_TOLERANCE = 0.05


def add_time_series(book: Book) -> None:
    page = following_the_fit(book, "Time series", (12, *[12] * 5, 3, *[13] * 6, 14))
    page.labelled_input(4, "Series", None, "Series")
    page.hint("C4", "Blank for the first, or a name such as kappa2 or gamma")
    page.reason("H4", "A22")

    def table(show: str) -> str:
        return f'=MORT_SERIES(FittedModel,Series,"show={show}")'

    page.section(21, "Autocorrelations, and orders to give the options arima or cohort_arima, best first")
    page.spill(f"A22:F{22 + _LAGS}", table("autocorrelations"), (WHOLE, VALUE), headed=True)
    page.spill(
        f"H22:N{22 + _ORDERS}", table("orders"), (TEXT, "0.00", "0.00", "0.00", VALUE, VALUE, TEXT), True
    )
    top = 35
    page.section(top - 1, "The series and its forecast")
    page.spill(f"A{top}:D{top + len(YEARS)}", table("residuals"), (WHOLE, "0.00000"), True, SPARE_ROWS)
    page.spill(f"H{top}:L{top + _HORIZON}", table("forecast"), (WHOLE, "0.00000"), headed=True)
    for row in (22, top):
        page.sheet.set_row(row - 1, 30)

    past = (top + 1, top + SPARE_ROWS)
    ahead = (top + 1, top + _HORIZON)
    lines = forecast_lines(page, "AB", past, "HIJK", ahead)
    values = {"num_format": TEXT}
    titles = ("The forecast and its 95% interval", "Year", "Value")
    page.chart("A6", "scatter", titles, lines, (435, 290), WHOLE_AXIS, values, FORECAST_COLOURS)
    # The first value has no residual.
    after_first = (top + 2, past[1])
    residuals = [("Residual", page.down("A", after_first), page.down("D", after_first))]
    page.chart("F6", "scatter", ("Residuals", "Year", "Residual"), residuals, (390, 290), WHOLE_AXIS, values)
    lags = (23, 22 + _LAGS)
    titles = ("Autocorrelations of the residuals", "Lag", "Autocorrelation")
    by_lag = [("Residuals", page.down("A", lags), page.down("D", lags))]
    page.chart("K6", "column", titles, by_lag, (385, 290), WHOLE_AXIS, {"num_format": "0.0"})


def add_innovations(book: Book) -> None:
    subtitle = "Rows 11-14 of Lockwood's Tables 5.24-5.29, on the built-in models and not on the fit"
    page = Page(book, "Innovations", "Values given chosen innovations", subtitle, (20, 9, *[11] * 10, 8))
    page.inputs(
        4,
        (
            ("Your innovations", "kappa3:-2, kappa4:1", "Innovations", TEXT),
            ("Model", "Lockwood CMI", "GivenModel", TEXT),
        ),
        to="D",
    )
    page.hint("E4", "In standard deviations, for the first year projected, or as in kappa3:-2 in 2010")
    page.result(6, "Basis", '=MORT_BASIS(GivenModel,,,,,"innovations="&Innovations)', to="H")
    page.result(7, "Annuity at 65, given", "=ANNUITY_DUE(B6,65,4.5%)", to="C")
    page.result(8, "Annuity at 65, central", "=ANNUITY_DUE(GivenModel,65,4.5%)", to="C")
    page.reason("E7", "B7")
    top = 10
    sections = (
        ("survival", "Tables 5.24-5.26: the probability of surviving 2006", "0.0000000"),
        (
            "annuity",
            f"Tables 5.27-5.29: the annuity from 65 at 4.5% at the end of 2006, over {_SCENARIOS} scenarios",
            "0.00000",
        ),
    )
    for measure, title, number in sections:
        page.section(top, f"{title}, and its change for an innovation of {LOCKWOOD_INNOVATION}")
        pairs = (each for name in ("With none", *LOCKWOOD_SERIES) for each in (f"{name} printed", "xlmort"))
        page.headings(f"A{top + 1}", ("Model", "Age", *pairs, "Agrees"), lines=2)
        figures = [each for each in lockwood_innovations() if each.measure == measure]
        first = top + 2
        for row, printed in enumerate(figures, first):
            page.put(f"A{row}", printed.model)
            page.put(f"B{row}", printed.age)
            page.put(f"C{row}", printed.with_none, "printed", number)
            page.put(f"D{row}", Formula("=" + _value(measure, row, "kappa3 0")), "xlmort", number)
            for place, (name, figure) in enumerate(zip(LOCKWOOD_SERIES, printed.by_series, strict=True)):
                theirs, ours = (f"{column_letters(column + 2 * place)}{row}" for column in (5, 6))
                page.put(theirs, round(figure - printed.with_none, 7), "printed", signed(number))
                change = f"={_value(measure, row, f'{name} {LOCKWOOD_INNOVATION}')}-$D{row}"
                page.put(ours, Formula(change), "xlmort", signed(number))
            gaps = ",".join(
                f"ABS({ours}{row}-{theirs}{row})" for theirs, ours in zip("EGIK", "FHJL", strict=True)
            )
            largest = ",".join(f"ABS({theirs}{row})" for theirs in "EGIK")
            page.put(f"M{row}", verdict(f"MAX({gaps})<{_TOLERANCE}*MAX({largest})"), "check")
        page.mark_checks(f"M{first}:M{row}")
        top = row + 2
    page.note(
        top,
        f"A row agrees if each change is within {_TOLERANCE:.0%} of the largest printed in it. His "
        "annuities are means of 50 scenarios, and the England & Wales data has been revised since.",
    )


def _value(measure: str, row: int, innovation: str) -> str:
    basis = f'$A{row}&" given ({innovation})"'
    if measure == "survival":
        return f"MORT_PX({basis},$B{row},1)"
    return f'ANNUITY_DUE({basis},$B{row}+1,4.5%,2007,MAX(64-$B{row},0),,,,,"scenarios={_SCENARIOS}")'
