"""The fan chart and the annuity rates."""

from xlmort.templates.book import RATE, RED, TEXT, VALUE, WHOLE, Book, Formula, verdict
from xlmort.templates.fitting.fit import following_the_fit

_FAN_YEARS = 40


def add_fan(book: Book) -> None:
    page = following_the_fit(book, "Fan chart", (10, *[10] * 6, 3, 80))
    page.labelled_input(4, "Age", 65, "FanAge", WHOLE)
    page.labelled_input(5, "Options", "measure=qx", "FanOptions", to="G")
    page.put("I5", "Such as measure=ex, or measure=annuity; interest=4%; parameter_risk=drift", "subtitle")
    page.reason("A6", "A7")
    last = 7 + _FAN_YEARS
    page.spill(f"A7:G{last}", "=MORT_FAN(FittedModel,FanAge,,,FanOptions)", (WHOLE, RATE), headed=True)
    lines = {"95%": "G", "75%": "F", "Central": "B", "25%": "D", "5%": "C"}
    page.fan(
        "I8", ("The forecast and its percentiles", "Year", "Forecast"), (8, last), lines, (560, 400), TEXT
    )


def add_annuities(book: Book) -> None:
    page = following_the_fit(book, "Annuities", (16, 14, 14, 14, 14, 18, 14))
    page.labelled_input(
        4,
        "Year of purchase",
        Formula('=VALUE(LEFT(MORT_INFO(FittedModel,"Base date"),4))'),
        "PurchaseYear",
        WHOLE,
    )
    page.labelled_input(5, "Base table", "PCMA00", "BaseTable")
    page.put("A6", "Table with model")
    page.put("B6:G6", Formula("=MORT_BASIS(BaseTable,FittedModel)"), "xlmort", TEXT, align="left")
    headings = (
        "Age",
        "Expectation of life",
        "Annuity due",
        "With no improvement",
        "Yearly income per 100,000",
        "Annuity due on the table with model",
        "Follows from next year's",
    )
    page.headings("A8", headings, lines=2)
    ages = range(60, 90, 5)
    for row, age in enumerate(ages, 9):
        page.put(f"A{row}", age, "input", WHOLE, align="left")
        page.put(f"B{row}", Formula(f"=MORT_EX(FittedModel,A{row},PurchaseYear)"), "xlmort", "0.00")
        page.put(
            f"C{row}", Formula(f"=ANNUITY_DUE(FittedModel,A{row},Interest,PurchaseYear)"), "xlmort", VALUE
        )
        page.put(
            f"D{row}",
            Formula(f'=ANNUITY_DUE(FittedModel,A{row},Interest,PurchaseYear,,,,,,"view=period")'),
            "xlmort",
            VALUE,
        )
        page.put(f"E{row}", Formula(f"=100000/C{row}"), number="#,##0")
        page.put(
            f"F{row}", Formula(f"=ANNUITY_DUE($B$6,A{row},Interest,DATE(PurchaseYear,1,1))"), "xlmort", VALUE
        )
        next_year = f"ANNUITY_DUE(FittedModel,A{row}+1,Interest,PurchaseYear+1)"
        recursion = f"1+MORT_PX(FittedModel,A{row},1,PurchaseYear)*{next_year}/(1+Interest)"
        page.put(f"G{row}", verdict(f"ABS({recursion}-C{row})<0.000001"), "check")
    page.mark_checks(f"G9:G{8 + len(ages)}")
    page.put(
        f"A{10 + len(ages)}",
        Formula("=IF(ISERROR(C9),MORT_WHY(C9),MORT_WHY(F9))"),
        "plain",
        font_color=RED,
    )
