"""Alrefai's Lee-Carter fit, his forecast of k, his life table and his expectations of life."""

from xlmort.hosts.headless.xlsx.addresses import column_letters
from xlmort.templates.book import (
    BLUE,
    NAVY,
    ORANGE,
    RATE,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    Book,
    Formula,
    Page,
    filled_part,
    signed,
    verdict,
)
from xlmort.templates.forecast_lines import FORECAST_COLOURS, forecast_lines
from xlmort.templates.lee_carter.data import (
    AGES,
    ALREFAI,
    MOST_ROWS,
    YEARS,
    beside_print,
    fit_of,
    following,
    long_spill,
)
from xlmort.validation import papers

_HORIZON = 20
_HIS_INTERVAL = f"horizon={_HORIZON}; level=80%; parameter_risk=drift"
_FAN_YEARS = 50
_LAST_AGE = 120


def add_fit(book: Book) -> None:
    page = following(book, ALREFAI, "Alrefai fit", (8, *[10] * 6, 3, *[10] * 8))
    top = 43
    below = (top + 1, top + MOST_ROWS)
    ahead = (top + 1, top + _HORIZON)
    page.section(top - 2, "Appendices A and B, and the figures behind the charts")
    long_spill(page, "A", "C", top, len(AGES), '=MORT_PARAMS(AlrefaiFit,"age")', WHOLE, "0.00000")
    page.put(f"D{top - 1}", "Crude log m in the year", "subtitle")
    years = ("=AlrefaiFirst", "=INT((AlrefaiFirst+AlrefaiLast)/2)", "=AlrefaiLast-1")
    ages = filled_part("A", below)
    for column, chosen in zip("DEF", years, strict=True):
        page.put(f"{column}{top}", Formula(chosen), "input", WHOLE)
        cells = f"{column}{top + 1}:{column}{top + len(AGES)}"
        formula = f"=LN(MORT_MX(AlrefaiData,{ages},{column}{top}))"
        page.spill(cells, formula, (VALUE,), spare_rows=MOST_ROWS - len(AGES))
    long_spill(page, "I", "J", top, len(YEARS), "=MORT_PARAMS(AlrefaiFit)", WHOLE, "0.00")
    page.spill(f"L{top}:P{ahead[1]}", f'=MORT_SERIES(AlrefaiFit,,"{_HIS_INTERVAL}")', (WHOLE, "0.00"), True)
    page.sheet.set_row(top - 1, 30)

    crude = [
        (f"={page.ref(f'{each}{top}')}", page.down("A", below), page.down(each, below)) for each in "DEF"
    ]
    titles = ("Figures VIII and IX: crude death rates", "Age", "log m")
    page.chart("A4", "scatter", titles, crude, (490, 290), WHOLE_AXIS, WHOLE_AXIS, (ORANGE, BLUE, NAVY))
    lines = forecast_lines(page, "IJ", below, "LMNO", ahead)
    titles = ("Figure X: k, with its 80% interval", "Year", "k")
    page.chart("I4", "scatter", titles, lines, (490, 290), WHOLE_AXIS, WHOLE_AXIS, FORECAST_COLOURS)
    for cell, term, column, number in (("A19", "a", "B", "0.0"), ("I19", "b", "C", "0.000")):
        series = [(term, page.down("A", below), page.down(column, below))]
        page.chart(
            cell,
            "scatter",
            (f"Figure X: {term}(x)", "Age", term),
            series,
            (490, 270),
            WHOLE_AXIS,
            {"num_format": number},
        )

    page.section(33, "From Appendices A and B, beside print. His forecast is of k less its last value")
    page.headings(
        "A34", ("Age", "a printed", "xlmort", "Difference", "b printed", "xlmort", "Difference"), lines=2
    )
    table = f"$A${below[0]}:$C${below[1]}"
    for row, (age, (level, loading)) in enumerate(papers.ALREFAI_AGE_TERMS.items(), 35):
        page.put(f"A{row}", age, align="left")
        beside_print(page, ALREFAI, row, 2, level, f"VLOOKUP(A{row},{table},2,FALSE)", "0.0000")
        beside_print(page, ALREFAI, row, 5, loading, f"VLOOKUP(A{row},{table},3,FALSE)", RATE)
    page.headings(
        "I34",
        ("Year", "k printed", "xlmort", "Difference", "Lower limit printed", "xlmort", "Difference"),
        lines=2,
    )
    forecasts = f'MORT_SERIES(AlrefaiFit,,"{_HIS_INTERVAL}; from_year="&AlrefaiLast)'
    for row, (year, (central, lower, _)) in enumerate(papers.ALREFAI_FORECASTS.items(), 35):
        page.put(f"I{row}", year, align="left")
        beside_print(page, ALREFAI, row, 10, central, f"VLOOKUP(I{row},{forecasts},2,FALSE)", "0.00")
        beside_print(page, ALREFAI, row, 13, lower, f"VLOOKUP(I{row},{forecasts},3,FALSE)", "0.00")


def add_printed_index(book: Book) -> None:
    subtitle = "Appendix B, from the k of Appendix A: a random walk with drift, less its value in 2016"
    page = Page(book, "Alrefai printed k", "Alrefai printed k", subtitle, (8, *[10] * 10))
    page.headings(
        "A4",
        (
            "Year",
            "Forecast printed",
            "xlmort",
            "Difference",
            "Lower printed",
            "xlmort",
            "Difference",
            "Upper printed",
            "xlmort",
            "Difference",
            "Agrees",
        ),
        lines=2,
    )
    top = 14
    for row, (year, printed) in enumerate(papers.ALREFAI_FORECASTS.items(), 5):
        page.put(f"A{row}", year, align="left")
        for place, figure in enumerate(printed):
            theirs, ours, gap = (column_letters(column + 3 * place) for column in (2, 3, 4))
            page.put(f"{theirs}{row}", figure, "printed", VALUE)
            live = f"=VLOOKUP($A{row},$D${top + 1}:$G${top + _HORIZON},{place + 2},FALSE)"
            page.put(f"{ours}{row}", Formula(live), number=VALUE)
            page.put(f"{gap}{row}", Formula(f"={ours}{row}-{theirs}{row}"), number=signed(VALUE))
        within = f"AND(ABS(D{row})<0.000001,MAX(ABS(G{row}),ABS(J{row}))<0.001*(H{row}-B{row}))"
        page.put(f"K{row}", verdict(within), "check")
    page.mark_checks(f"K5:K{row}")
    page.note(
        11,
        "The forecasts agree to the last printed digit. xlmort's 80% intervals are wider by up to 0.1%: it "
        "divides the variance of the drift by the 94 yearly steps, and his figures follow from the 95 years.",
    )
    page.section(top - 1, "His k, and its forecast")
    page.headings(f"A{top}", ("Year", "k"))
    page.sheet.repeated_row = top
    for row, index in enumerate(papers.ALREFAI_K, top + 1):
        page.put(f"A{row}", papers.ALREFAI_FIRST_YEAR + row - top - 1, align="left")
        page.put(f"B{row}", index, "printed", "0.0000")
    formula = f'=MORT_SERIES(A{top + 1}:B{row},,"{_HIS_INTERVAL}; from_year=2016")'
    page.spill(f"D{top}:H{top + _HORIZON}", formula, (WHOLE, VALUE), headed=True)
    page.sheet.set_row(top - 1, 30)


def add_life_table(book: Book) -> None:
    page = following(book, ALREFAI, "Alrefai life table", (16, *[10] * 9))
    page.labelled_input(4, "Year", Formula("=AlrefaiLast-1"), "LifeTableYear", WHOLE)
    top = 15
    last = top + MOST_ROWS
    page.check(
        5,
        "Tx / lx is MORT_EX",
        f'ABS(H{top + 1}/D{top + 1}-MORT_EX(AlrefaiCrude,A{top + 1},LifeTableYear,"view=period"))<0.000001',
    )
    page.section(
        7, "From Appendix C, beside print. His infants die early in their year; xlmort's deaths are uniform"
    )
    page.headings(
        "A8",
        (
            "Age",
            *(each for name in ("Lx", "Tx", "ex") for each in (f"{name} printed", "xlmort", "Difference")),
        ),
    )
    for row, (age, (_, *printed)) in enumerate(papers.ALREFAI_LIFE_TABLE.items(), 9):
        page.put(f"A{row}", age, align="left")
        for place, (figure, column) in enumerate(zip(printed, (7, 8, 6), strict=True)):
            live = f"VLOOKUP($A{row},$A${top + 1}:$I${last},{column},FALSE)"
            beside_print(page, ALREFAI, row, 2 + 3 * place, figure, live, "0.0000")
    page.section(top - 1, "The life table of that year's crude rates")
    formula = '=MORT_LIFE_TABLE(AlrefaiCrude,,LifeTableYear,1,"view=period; columns=full")'
    long_spill(page, "A", "I", top, _LAST_AGE + 1 - AGES[0], formula, WHOLE, "0.0000")


def add_expectations(book: Book) -> None:
    page = following(book, ALREFAI, "Alrefai expectations", (18, 11, 11, 11, 11, 3, *[10] * 7))
    other = 'MORT_DATA(AlrefaiDeaths,AlrefaiExposures,IF(AlrefaiSex="male","sex=female","sex=male"))'
    page.result(4, "The other sex", f'=IF(AlrefaiDeaths="","Simulated females",{other})', to="M")
    page.result(
        5, "Product-ratio fit", "=" + fit_of(ALREFAI, "AlrefaiLast", "Product-ratio", ',"other="&B4'), to="M"
    )
    top = 23
    page.section(
        top - 2, "Appendix D: the cohort expectation at 65. He smooths the rates first, and xlmort does not"
    )
    page.headings(f"A{top}", ("Year", "Cohort e65", "Printed", "xlmort", "Difference"))
    page.sheet.repeated_row = top
    for row, (year, printed) in enumerate(papers.ALREFAI_COHORT_EXPECTATIONS.items(), top + 1):
        page.put(f"A{row}", year, align="left")
        page.put(f"B{row}", Formula(f"=MORT_EX($B$5,65,A{row})"), "xlmort", "0.00")
        beside_print(page, ALREFAI, row, 3, printed, f"B{row}", "0.00")
    page.sheet.kept_together.append(range(top - 2, row + 1))
    cohorts = [("e65", page.down("A", (top + 1, row)), page.down("B", (top + 1, row)))]
    page.chart(
        "A7",
        "scatter",
        ("Appendix D: cohort e65", "Year", "Years"),
        cohorts,
        (450, 270),
        WHOLE_AXIS,
        WHOLE_AXIS,
    )

    years = f'(AlrefaiLast+1)&"-"&(AlrefaiLast+{_FAN_YEARS})'
    fan = f'=MORT_FAN(B5,AlrefaiYoungest,{years},{{0.1,0.9}},"measure=ex; view=period; scenarios=500")'
    page.spill(f"G{top}:J{top + _FAN_YEARS}", fan, (WHOLE, "0.00"), headed=True)
    ahead = (top + 1, top + _FAN_YEARS)
    below = (top + 1, top + MOST_ROWS)
    long_spill(page, "L", "L", top, len(YEARS), "=INDEX(MORT_PARAMS(AlrefaiFit),0,1)", WHOLE)
    page.put(f"M{top}", "Actual", "heading")
    actual = f'=MORT_EX(AlrefaiCrude,AlrefaiYoungest,{filled_part("L", below)},"view=period")'
    page.spill(f"M{top + 1}:M{top + len(YEARS)}", actual, ("0.00",), spare_rows=MOST_ROWS - len(YEARS))
    series = forecast_lines(page, "LM", below, "GHIJ", ahead, "Actual")
    titles = ("Figure XI: period expectation at the youngest age, 80% interval", "Year", "Years")
    page.chart("G7", "scatter", titles, series, (520, 270), WHOLE_AXIS, WHOLE_AXIS, FORECAST_COLOURS)
