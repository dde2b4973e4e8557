"""The sheets that check the records, and set them against the standard basis."""

from xlmort.templates.book import (
    BLUE,
    DATE,
    MONEY,
    NAVY,
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    Book,
    Formula,
    Page,
)
from xlmort.templates.experience import records

SIMULATED = "On SIMULATED records, until you replace them"
# It keeps a figure clear of the text in the next column.
PADDED = "_W"
_ONE_PLACE = "#,##0.0"
_AE_FORMATS = (TEXT, TEXT, MONEY, MONEY, PERCENT)


def actual_expected(options: str) -> str:
    return f'MORT_AE(MaleBasis,Records,Window&"female_basis="&FemaleBasis&"; {options}")'


def factors(options: str = "") -> str:
    return f'MORT_FACTORS(MaleBasis,Records,StudyStart,StudyEnd,Factors,FactorOptions&"{options}")'


def add_study(book: Book) -> None:
    page = Page(book, "Study", "The study and its data", SIMULATED, (42, 14, 26, 3, 8, 11, 9, 14, 14))
    inputs = (
        ("First day", records.START, "StudyStart", DATE),
        ("Last day", records.END, "StudyEnd", DATE),
        ("Standard basis for men", records.MALE_BASIS, "MaleBasis", TEXT),
        ("Standard basis for women", records.FEMALE_BASIS, "FemaleBasis", TEXT),
        ("Bands of pension start at", ", ".join(map(str, records.AMOUNT_EDGES)), "Bands", TEXT),
    )
    page.inputs(4, inputs, to="C")
    page.result(
        9, "The dates, as options", '="start="&StudyStart&"; end="&StudyEnd&"; "', TEXT, "Window", to="C"
    )
    page.check(11, "No record is bad", "B16=0")
    page.check(12, "The years hold every death in the study", "SUM(G15:G200)=B21")
    page.spill(
        "A14:B14", '=MORT_EXPOSURE(Records,StudyStart,StudyEnd,,"show=checks")', (TEXT, MONEY), headed=True
    )
    page.spill(
        "E14:I14",
        '=MORT_EXPOSURE(Records,StudyStart,StudyEnd,"year")',
        (WHOLE, _ONE_PLACE, MONEY),
        headed=True,
    )
    page.reason("A10", "E14")


def add_actual_expected(book: Book) -> None:
    page = Page(
        book, "A-E by age", "Actual against expected, by age", SIMULATED, (10, *[11] * 7, 3, 11, 9, 9, 9, 30)
    )
    page.spill("A4:H4", f"={actual_expected('band=5')}", _AE_FORMATS, headed=True, spare_rows=10)
    page.reason("A3", "A4")
    page.headings("J4", ("For the chart", "A/E", "Below", "Above"), lines=2)
    rows = (5, 14)
    for row in range(rows[0], rows[1] + 1):
        cells = (f"B{row}", f"E{row}", f"E{row}-F{row}", f"G{row}-E{row}")
        for column, cell, otherwise in zip("JKLM", cells, ('""', 0, 0, 0), strict=True):
            page.put(f"{column}{row}", Formula(f'=IF(A{row}&""="Lives",{cell},{otherwise})'), number=PERCENT)
    error_bars = {
        "type": "custom",
        "minus_values": f"={page.down('L', rows)}",
        "plus_values": f"={page.down('M', rows)}",
        "line": {"color": NAVY},
    }
    page.chart(
        "J17",
        "column",
        ("A/E by lives, with 95% intervals", "Ages", "A/E"),
        [("A/E", page.down("J", rows), page.down("K", rows))],
        (490, 300),
        y_axis={"num_format": "0%", "min": 0, "max": 2},
        looks=[{"y_error_bars": error_bars}],
    )


def add_factors(book: Book) -> None:
    page = Page(book, "Factors", "Rating factors", SIMULATED, (24, 22, *[11] * 9))
    page.labelled_input(4, "Factors", "sex, amount, region", "Factors", to="D")
    page.result(
        5, "Options", '="female_basis="&FemaleBasis&"; amount_bands="&Bands', TEXT, "FactorOptions", to="F"
    )
    page.reason("A6", "A9")
    page.section(7, "One factor at a time: pension, with limited-fluctuation credibility")
    options = 'by=amount; credibility=limited; amount_bands="&Bands&"'
    page.spill("A9:K9", f"={actual_expected(options)}", _AE_FORMATS, headed=True, spare_rows=6)
    page.section(25, "All together, by a Poisson GLM")
    page.spill(
        "A27:I27",
        f"={factors()}",
        (TEXT, TEXT, *[PERCENT] * 4, MONEY, MONEY + PADDED, TEXT),
        headed=True,
        spare_rows=10,
    )
    page.put("K27", "True, on q, if simulated", "heading")
    truths = (records.OVERALL, *records.BY_SEX.values(), *records.BY_AMOUNT, *records.BY_REGION.values())
    for row, truth in enumerate(truths, 28):
        page.put(f"K{row}", truth, number=PERCENT)


def add_survival(book: Book) -> None:
    page = Page(book, "Survival", "Survival, with no basis assumed", SIMULATED, (11, *[10] * 6, 3, 66))
    page.labelled_input(4, "From age", 65, "FromAge", WHOLE)
    page.reason("A5", "A6")
    page.spill(
        "A6:G6",
        '=MORT_SURVIVAL(Records,StudyStart,StudyEnd,"from_age="&FromAge)',
        (WHOLE, MONEY, MONEY, PERCENT),
        headed=True,
        spare_rows=15,
    )
    rows = (7, 60)
    columns = {"Survival": "D", "Lower": "F", "Upper": "G"}
    page.chart(
        "I6",
        "scatter",
        ("Kaplan-Meier, both sexes, with 95% limits", "Age", "Still alive"),
        [(name, page.down("A", rows), page.down(column, rows)) for name, column in columns.items()],
        (460, 340),
        {**WHOLE_AXIS, "min": 60},
        {"num_format": "0%", "max": 1},
        looks=[{}, *[{"line": {"color": BLUE, "width": 0.75, "dash_type": "dash"}}] * 2],
    )
    page.sheet.print_area("A1:I48")
