"""De Feo's parameters, his forecasts of the expectation of life, and the movement in his parameters."""

from xlmort.hosts.headless.xlsx.addresses import address, column_letters
from xlmort.templates.book import (
    BLUE,
    GREEN,
    GREY,
    NAVY,
    ORANGE,
    RATE,
    WHOLE,
    WHOLE_AXIS,
    Book,
    Formula,
)
from xlmort.templates.forecast_lines import FORECAST_COLOURS, forecast_lines
from xlmort.templates.lee_carter.data import (
    AGES,
    DE_FEO,
    MOST_ROWS,
    YEARS,
    beside_print,
    fit_of,
    following,
    long_spill,
)
from xlmort.validation.papers import DE_FEO_AGE_TERMS, DE_FEO_EXPECTATIONS, DE_FEO_FORECASTS

_HORIZON = 66
_YEARS_FORECAST = 21
_CURTATE = '"view=period; kind=curtate"'
_METHODS = ("Actual", "A year ahead", "Method 1", "Method 2")
_FIVE_COLOURS = (GREY, GREEN, ORANGE, BLUE, NAVY)
# The rows of the sheet of forecasts that hold its years.
_FORECAST_ROWS = (38, 37 + _YEARS_FORECAST)


def add_parameters(book: Book) -> None:
    page = following(book, DE_FEO, "De Feo parameters", (8, *[10] * 6, 3, *[10] * 7))
    top = 34
    page.section(top - 1, "Table A.1, and the figures behind the chart of k")
    long_spill(page, "A", "D", top, len(AGES), '=MORT_PARAMS(DeFeoFit,"age")', WHOLE, "0.00000")
    long_spill(page, "F", "G", top, len(YEARS), "=MORT_PARAMS(DeFeoFit)", WHOLE, "0.00")
    forecast = f'=MORT_SERIES(DeFeoFit,,"horizon={_HORIZON}")'
    page.spill(f"I{top}:M{top + _HORIZON}", forecast, (WHOLE, "0.00"), headed=True)
    page.put(f"N{top}", "k'(t)", "heading")
    page.sheet.set_row(top - 1, 30)
    below = (top + 1, top + MOST_ROWS)
    ahead = (top + 1, top + _HORIZON)
    for row in range(ahead[0], ahead[1] + 1):
        in_year_zero = f"VLOOKUP(DeFeoLast-2,$F${below[0]}:$G${below[1]},2,FALSE)"
        page.put(f"N{row}", Formula(f"=J{row}-{in_year_zero}"), number="0.00")
    by_age = [("b", page.down("A", below), page.down("C", below))]
    page.chart("A4", "scatter", ("b(x)", "Age", "b"), by_age, (490, 290), WHOLE_AXIS, {"num_format": "0.000"})
    lines = forecast_lines(page, "FG", below, "IJKL", ahead)
    titles = ("Figure 1.2: k, with its 95% interval", "Year", "k")
    page.chart("I4", "scatter", titles, lines, (490, 290), WHOLE_AXIS, WHOLE_AXIS, FORECAST_COLOURS)

    page.section(19, "From Table A.1, beside print. k' is k less its value in year zero, two before the last")
    page.headings(
        "A20", ("Age", "a(x,0) printed", "xlmort", "Difference", "b printed", "xlmort", "Difference"), lines=2
    )
    table = f"$A${below[0]}:$D${below[1]}"
    for row, (age, (level, loading)) in enumerate(DE_FEO_AGE_TERMS.items(), 21):
        page.put(f"A{row}", age, align="left")
        beside_print(page, DE_FEO, row, 2, level, f"VLOOKUP(A{row},{table},4,FALSE)", "0.0000")
        beside_print(page, DE_FEO, row, 5, loading, f"VLOOKUP(A{row},{table},3,FALSE)", RATE)
    page.headings("I20", ("Year", "k' printed", "xlmort", "Difference"), lines=2)
    for row, (year, printed) in enumerate(DE_FEO_FORECASTS.items(), 21):
        page.put(f"I{row}", year, align="left")
        beside_print(
            page, DE_FEO, row, 10, printed, f"VLOOKUP(I{row},$I${ahead[0]}:$N${ahead[1]},6,FALSE)", "0.00"
        )


def add_forecasts(book: Book) -> None:
    page = following(book, DE_FEO, "De Feo forecasts", (22, *[9] * 8, 3, *[9] * 8))
    first, last = _FORECAST_ROWS
    cut_off = f"DeFeoLast-{_YEARS_FORECAST}"
    for row, label, model in ((4, "Method 1", None), (5, "Method 2", "De Feo adjusted")):
        page.result(row, label, "=" + fit_of(DE_FEO, cut_off, model), to="I")
    page.section(first - 3, "Tables A.2a-d: period expectations of life, which are curtate, as his are")
    page.headings(f"A{first - 1}", ("Year", *_METHODS * 2), lines=2)
    page.headings(f"K{first - 1}", _METHODS * 2, left=0, lines=2)
    page.put(f"A{first - 2}", "Age")
    page.put(f"A{last + 1}", "Largest gap from print", "total")
    for row in range(first, last + 1):
        page.put(f"A{row}", Formula(f"=DeFeoLast-{last - row}"), number=WHOLE, align="left")
    for block, (age, printed) in enumerate(DE_FEO_EXPECTATIONS.items()):
        left = 2 + 4 * block
        age_cell = f"${column_letters(left)}${first - 2}"
        page.put(age_cell.replace("$", ""), age or Formula("=DeFeoYoungest"), "input", WHOLE)
        page.put(address(first - 2, left + 9), f"Printed, Italy at {age}, 1979-1999", "subtitle")
        for column, figures in enumerate(printed, left):
            for row, figure in enumerate(figures, first):
                bases = ("DeFeoCrude", fit_of(DE_FEO, f"$A{row}-1"), "$B$4", "$B$5")
                formula = f"=MORT_EX({bases[column - left]},{age_cell},$A{row},{_CURTATE})"
                page.put(address(row, column), Formula(formula), "xlmort", "0.00")
                page.put(address(row, column + 9), figure, "printed", "0.00")
            ours, theirs = (f"{address(first, each)}:{address(last, each)}" for each in (column, column + 9))
            gap = f'=IF(DeFeoCompares="yes",SUMPRODUCT(MAX(ABS({ours}-{theirs}))),"")'
            page.put(address(last + 1, column), Formula(gap), "total", "0.00")
        lines = [
            (name, page.down("A", _FORECAST_ROWS), page.down(column_letters(column), _FORECAST_ROWS))
            for column, name in enumerate(_METHODS, left)
        ]
        letter = "ab"[block]
        which = ("the youngest age", "the older age")[block]
        charts = (
            (7, f"Figure 3.1{letter}: a year ahead, at {which}", lines[:2], (NAVY, BLUE)),
            (
                21,
                f"Figures 3.2{letter} and 4.1{letter}: from one fit, at {which}",
                [lines[0], *lines[2:]],
                (NAVY, ORANGE, GREEN),
            ),
        )
        for row, title, series, colours in charts:
            titles = (title, "Year", "Expectation of life")
            page.chart(
                f"{'AK'[block]}{row}",
                "scatter",
                titles,
                series,
                (540, 270),
                WHOLE_AXIS,
                {"num_format": "0.0"},
                colours,
            )


def add_stability(book: Book) -> None:
    page = following(book, DE_FEO, "De Feo stability", (12, *[9] * 10, 3, *[9] * 6))
    top = 22
    rows = (top + 1, top + _YEARS_FORECAST)
    page.section(top - 2, "Each fit runs from the first year to the year shown. Choose the ages")
    page.put(f"B{top - 1}", "a(x) at age", "subtitle")
    page.put(f"G{top - 1}", "b(x) at age", "subtitle")
    page.put(f"A{top}", "Last year", "heading", align="left")
    page.sheet.repeated_row = top
    page.sheet.kept_together.append(range(top - 2, rows[1] + 1))
    for place, age in enumerate((Formula("=DeFeoYoungest"), 55, 65, 75, 80)):
        page.put(address(top, 2 + place), age, "input", WHOLE)
        page.put(address(top, 7 + place), Formula(f"={address(top, 2 + place)}"), "heading", WHOLE)
    for row in range(rows[0], rows[1] + 1):
        page.put(f"A{row}", Formula(f"=DeFeoLast-{rows[1] - row}"), number=WHOLE, align="left")
        for column in range(2, 12):
            term, number = (2, "0.000") if column < 7 else (3, "0.00000")
            terms = f'MORT_PARAMS({fit_of(DE_FEO, f"$A{row}")},"age")'
            formula = f"=VLOOKUP({column_letters(column)}${top},{terms},{term},FALSE)"
            page.put(address(row, column), Formula(formula), "xlmort", number)

    page.put(f"M{top - 1}", "Last year", "subtitle")
    long_spill(page, "M", "M", top, len(AGES), '=INDEX(MORT_PARAMS(DeFeoFit,"age"),0,1)', WHOLE)
    for place, letter in enumerate("NOPQR"):
        last_year = f"{letter}{top - 1}"
        page.put(last_year, Formula(f"=DeFeoLast-{20 - 5 * place}"), "input", WHOLE)
        loadings = f'=INDEX(MORT_PARAMS({fit_of(DE_FEO, last_year)},"age"),0,3)'
        long_spill(page, letter, letter, top, len(AGES), loadings, "0.00000")
    by_age = (top + 1, top + MOST_ROWS)
    charts = (
        ("A4", ("Figure 3.3a: a(x), by age", "Last year fitted", "a"), "A", "BCDEF", rows, "0.0"),
        ("G4", ("Figures 3.3b and 3.4: b(x), by age", "Last year fitted", "b"), "A", "GHIJK", rows, "0.000"),
        ("M4", ("Figure 1.1: b(x), by last year", "Age", "b"), "M", "NOPQR", by_age, "0.000"),
    )
    for cell, titles, across, columns, span, number in charts:
        named_in = top - 1 if across == "M" else top
        series = [
            (f"={page.ref(f'{each}{named_in}')}", page.down(across, span), page.down(each, span))
            for each in columns
        ]
        size = (405 if cell == "A4" else 355, 300)
        page.chart(cell, "scatter", titles, series, size, WHOLE_AXIS, {"num_format": number}, _FIVE_COLOURS)
