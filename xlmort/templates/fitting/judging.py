"""Residuals, a comparison of models, and a back-test."""

from xlmort.hosts.headless.xlsx.addresses import column_letters
from xlmort.templates.book import MONEY, PERCENT, RED, TEXT, VALUE, WHOLE, Book, Formula, Page
from xlmort.templates.fitting.fit import AGES, MODELS, SPARE_ROWS, YEARS, following_the_fit

_COMPARED = ("LC", "CBD", "APC", "RH", "M6", "M7", "M8", "Plat")
_CUT_OFF = 1995
_MOST_AGES = 121


def add_residuals(book: Book) -> None:
    page = following_the_fit(book, "Residuals", (6, *[4] * len(YEARS)))
    page.sheet.set_column(len(YEARS) + 1, len(YEARS) + SPARE_ROWS, 4, book.format("plain", "0.0"))
    page.put(
        "A3",
        "Deviance residuals. Red: more deaths than fitted. Blue: fewer. Blank: left out of the fit",
        "subtitle",
    )
    last = f"{column_letters(len(YEARS) + 1)}{5 + len(AGES)}"
    page.spill(
        f"A5:{last}",
        "=MORT_RESIDUALS(FittedModel)",
        (WHOLE, "0.0"),
        True,
        _MOST_AGES - len(AGES),
        spare_columns=SPARE_ROWS,
    )
    scale = {
        "min_value": -3,
        "mid_value": 0,
        "max_value": 3,
        "min_color": "#5B9BD5",
        "mid_color": "#FFFFFF",
        "max_color": "#E4605E",
    }
    kinds = dict.fromkeys(("min_type", "mid_type", "max_type"), "num")
    page.sheet.conditional_format(
        f"B6:{column_letters(len(YEARS) + 1 + SPARE_ROWS)}156", {"type": "3_color_scale", **scale, **kinds}
    )
    page.sheet.freeze_panes(5, 1)


def add_comparison(book: Book) -> None:
    page = Page(
        book,
        "Compare",
        "Compare",
        "The same data, ages and years as on the sheet Fit. Clear a model's name to leave it out",
        (60, 14, 12, 13, 10, 10, 10, 6),
    )
    page.headings("A4", ("Fitted model", "Model", "Annuity at 65"), left=2)
    last = 4 + len(_COMPARED)
    for row, name in enumerate(_COMPARED, 5):
        page.put(
            f"A{row}",
            Formula(
                f'=IF(B{row}="","",MORT_FIT(B{row},FitData,FitAges,FitYears,SharedOptions&"; '
                'name="&DataName))'
            ),
            "xlmort",
        )
        page.put(f"B{row}", name, "input")
        page.offer(f"B{row}", [each for each in MODELS if "," not in each])
        page.put(f"C{row}", Formula(f'=IF(B{row}="","",ANNUITY_DUE(A{row},65,Interest))'), "xlmort", VALUE)
        page.put(f"D{row}", Formula(f"=MORT_WHY(C{row})"), "plain", font_color=RED)
    page.section(last + 2, "On the cells that all of them fitted: a lower BIC is better")
    page.spill(
        f"A{last + 3}:H{last + 3 + len(_COMPARED)}", f"=MORT_COMPARE(A5:A{last})", (TEXT, MONEY), headed=True
    )
    series = [("Annuity", page.ref(f"B5:B{last}"), page.ref(f"C5:C{last}"))]
    page.chart(
        f"A{last + 5 + len(_COMPARED)}",
        "column",
        ("Annuity due at 65, by model", "Model", "Value"),
        series,
        (620, 250),
        y_axis={"num_format": "0.0"},
    )


def add_backtest(book: Book) -> None:
    page = following_the_fit(book, "Back-test", (16, *[13] * 7))
    page.labelled_input(4, "Cut-off year", _CUT_OFF, "CutOff", WHOLE)
    page.put("C4", Formula("=MORT_WHY(A7)"), "plain", font_color=RED)
    page.put(
        "A5",
        "A/E above 100% means heavier mortality than was forecast. The interval is 90%, for the "
        "underlying rate",
        "subtitle",
    )
    page.sheet.set_row(6, 30)
    page.spill(
        f"A7:H{8 + YEARS[-1] - _CUT_OFF}",
        "=MORT_BACKTEST(FittedModel,CutOff)",
        (WHOLE, MONEY, MONEY, PERCENT, VALUE, VALUE, MONEY, "0%"),
        True,
        SPARE_ROWS,
    )
