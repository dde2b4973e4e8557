"""Lockwood's Tables 5.18 to 5.20."""

from xlmort.templates.book import PERCENT, VALUE, WHOLE, Book, Formula, Page, signed, verdict
from xlmort.validation.printed import (
    CAPITAL_AGES,
    CAPITAL_INTEREST,
    CAPITAL_TABLES,
    CAPITAL_TOLERANCE,
    PERCENTILE_TOLERANCE,
)

_AGES = len(CAPITAL_AGES)
_FIRST_ROW = 9


def add_printed_tables(book: Book) -> None:
    capital = _table_5_18(book)
    _table_5_19(book)
    _table_5_20(book, capital)


def _span(column: str, model: int) -> str:
    first = _FIRST_ROW + _AGES * model
    return f"{column}{first}:{column}{first + _AGES - 1}"


def _table_5_18(book: Book) -> Page:
    page = Page(
        book,
        "Table 5.18",
        "Table 5.18: capital at each age",
        "A pension of 1 a year from 65, valued on 1 January 2006",
        (21, 9, *[11] * 9, 9),
    )
    page.labelled_input(4, "Interest", CAPITAL_INTEREST, "PaperInterest", PERCENT)
    page.labelled_input(5, "Pension age", 65, "PaperPensionAge", WHOLE)
    page.labelled_input(6, "Tolerance on capital", CAPITAL_TOLERANCE, "CapitalTolerance", PERCENT)
    labels = (
        "Model",
        "Age",
        "Mean annuity",
        "Printed",
        "Difference",
        "Tolerance",
        "Capital",
        "Printed",
        "Difference",
        "Equivalent percentile",
        "Printed",
        "Check",
    )
    page.headings(f"A{_FIRST_ROW - 1}", labels, lines=2)
    for number, table in enumerate(CAPITAL_TABLES):
        for offset, age in enumerate(CAPITAL_AGES):
            row = _FIRST_ROW + _AGES * number + offset
            deferred = f"MAX(PaperPensionAge-B{row},0)"
            mean = f'=ANNUITY_DUE(A{row},B{row},PaperInterest,,{deferred},,,,,"scenarios=1000")'
            page.put(f"A{row}", table.model)
            page.put(f"B{row}", age, number=WHOLE)
            page.put(f"C{row}", Formula(mean), "xlmort", VALUE)
            page.put(f"D{row}", table.means[offset], "printed", VALUE)
            page.put(f"E{row}", Formula(f"=C{row}/D{row}-1"), number=signed("0.00%"))
            page.put(f"F{row}", table.mean_tolerance, number=PERCENT)
            page.put(f"H{row}", table.capitals[offset], "printed", VALUE)
            page.put(f"I{row}", Formula(f"=G{row}/H{row}-1"), number=signed("0.00%"))
            page.put(f"K{row}", table.percentiles[offset], "printed", "0%")
            agrees = (
                f"ABS(E{row})<=F{row},ABS(I{row})<=CapitalTolerance,"
                f"ABS(J{row}-K{row})<={PERCENTILE_TOLERANCE}"
            )
            page.put(f"L{row}", verdict(f"AND({agrees})"), "check")
        lives = f"A{_FIRST_ROW + _AGES * number},{_span('B', number)},PaperInterest,1,PaperPensionAge"
        page.spill(_span("G", number), f"=ICA_CAPITAL({lives})", ("0.0000",))
        page.spill(_span("J", number), f'=ICA_CAPITAL({lives},,"measure=percentile")', ("0%",))
    page.mark_checks(f"L{_FIRST_ROW}:L{row}")
    series = [
        (table.model, page.ref(_span("B", n)), page.ref(_span("G", n)))
        for n, table in enumerate(CAPITAL_TABLES)
    ]
    titles = ("One-year capital for a pension of 1 a year", "Age on 1 January 2006", "Capital")
    page.chart(f"A{row + 2}", "column", titles, series, (760, 300), y_axis={"num_format": "0.00"})
    return page


def _table_5_19(book: Book) -> None:
    page = Page(
        book,
        "Table 5.19",
        "Table 5.19: the coefficients of next year's innovations",
        "The change in the expected liability for an innovation of one standard deviation",
        (7, *[9.5] * 12, 8),
    )
    names = ("kappa0", "kappa3", "kappa4", "kappa5")
    for number, table in enumerate(CAPITAL_TABLES):
        top = 4 + (_AGES + 3) * number
        page.section(top, table.model)
        formula = (
            f"=ICA_SENSITIVITIES(A{top},'Table 5.18'!{_span('B', number)},PaperInterest,1,PaperPensionAge)"
        )
        page.spill(f"A{top + 1}:E{top + 1 + _AGES}", formula, (WHOLE, "0.00000"), headed=True)
        labels = [f"{kind} {name}" for kind in ("Printed", "Difference") for name in names]
        page.headings(f"F{top + 1}", (*labels, "Check"), left=0, lines=2)
        for row, coefficients in enumerate(table.coefficients, top + 2):
            for live, shown, difference, value in zip("BCDE", "FGHI", "JKLM", coefficients, strict=True):
                page.put(f"{shown}{row}", value, "printed", "0.00000")
                page.put(
                    f"{difference}{row}", Formula(f"={live}{row}-{shown}{row}"), number=signed("0.00000")
                )
            largest = "MAX(MAX({0}),-MIN({0}))".format
            page.put(
                f"N{row}",
                verdict(f"{largest(f'J{row}:M{row}')}<=CapitalTolerance*{largest(f'F{row}:I{row}')}"),
                "check",
            )
        page.mark_checks(f"N{top + 2}:N{row}")
    page.note(
        row + 2,
        "A row passes if each difference is within the tolerance on capital, taken on the row's largest "
        "coefficient.",
    )


def _table_5_20(book: Book, capital: Page) -> None:
    page = Page(
        book,
        "Table 5.20",
        "Table 5.20: diversification",
        "A pension of 1 a year at each of the five ages",
        (21, *[12] * 9, 9),
    )
    labels = [
        label
        for measure in ("Undiversified", "Diversified", "Benefit")
        for label in (measure, "Printed", "Difference")
    ]
    page.headings("A4", ("Model", *labels, "Check"))
    for number, table in enumerate(CAPITAL_TABLES):
        row = 5 + number
        page.put(f"A{row}", table.model)
        page.put(f"B{row}", Formula(f"=SUM({capital.ref(_span('G', number))})"), number="0.0000")
        portfolio = (
            f"=ICA_PORTFOLIO(A{row},{capital.ref(_span('B', number))},PaperInterest,1,PaperPensionAge)"
        )
        page.put(f"E{row}", Formula(portfolio), "xlmort", "0.0000")
        page.put(f"H{row}", Formula(f"=B{row}-E{row}"), number="0.0000")
        figures = table.undiversified, table.diversified, round(table.undiversified - table.diversified, 4)
        for (live, shown, difference), value in zip(map(list, ("BCD", "EFG", "HIJ")), figures, strict=True):
            page.put(f"{shown}{row}", value, "printed", "0.0000")
            page.put(f"{difference}{row}", Formula(f"={live}{row}/{shown}{row}-1"), number=signed("0.00%"))
        page.put(f"K{row}", verdict(f"MAX(ABS(D{row}),ABS(G{row}))<=CapitalTolerance"), "check")
    page.mark_checks(f"K5:K{row}")
    page.note(
        row + 2, "The check covers the two capital figures. The benefit is the small difference between them."
    )
    models = page.ref(f"A5:A{row}")
    series = [
        (label, models, page.ref(f"{column}5:{column}{row}"))
        for label, column in (("Undiversified", "B"), ("Diversified", "E"))
    ]
    page.chart(
        f"A{row + 4}",
        "column",
        ("Capital for the five ages together", "Model", "Capital"),
        series,
        (640, 300),
        y_axis={"min": 0, "num_format": "0.0"},
    )
