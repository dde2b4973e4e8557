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
_FACTORS = "sex, amount, region"
_BANDS = ", ".join(map(str, records.AMOUNT_EDGES))
_CHARTED_BANDS = 11
_ONE_PLACE = "#,##0.0"
_AE_FORMATS = (TEXT, TEXT, MONEY, MONEY, PERCENT)


def actual_expected(options: str) -> str:
    return f'MORT_AE(MaleBasis,Records,Window&"female_basis="&FemaleBasis&"; {options}")'.replace('&"")', ")")


def _bands_for(columns: str) -> str:
    return f'IF(ISNUMBER(SEARCH("amount",{columns})),"; amount_bands="&Bands,"")'


def factors(options: str = "") -> str:
    own = f'"{options}female_basis="&FemaleBasis&{_bands_for("Factors")}'
    return f"MORT_FACTORS(MaleBasis,Records,StudyStart,StudyEnd,Factors,{own})"


def add_study(book: Book) -> None:
    page = Page(book, "Study", "The study and its data", SIMULATED, (42, 14, 26, 3, 8, 11, 9, 14, 14))
    inputs = (
        ("First day", records.START, "StudyStart", DATE),
        ("Last day", records.END, "StudyEnd", DATE),
        ("Standard basis for men", records.MALE_BASIS, "MaleBasis", TEXT),
        ("Standard basis for women", records.FEMALE_BASIS, "FemaleBasis", TEXT),
        ("Columns of the records to rate by", _FACTORS, "Factors", TEXT),
        ("Bands of pension start at", _BANDS, "Bands", TEXT),
    )
    page.inputs(4, inputs, to="C")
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
    page.put("E4", "The dates, as options", "subtitle")
    page.put("E5", Formula('="start="&StudyStart&"; end="&StudyEnd&"; "'), "subtitle")
    page.define("Window", "E5")


def add_actual_expected(book: Book) -> None:
    page = Page(
        book, "A-E by age", "Actual against expected, by age", SIMULATED, (15, *[11] * 7, 3, 11, 9, 9, 9, 30)
    )
    page.labelled_input(4, "Years in a band", 5, "AgeBand", WHOLE)
    page.check(5, "All are charted", f'AND(ISTEXT(A7),A{9 + _CHARTED_BANDS}&""<>"Lives")')
    page.reason("A6", "A7")
    bands = actual_expected('band="&AgeBand&"')
    page.spill("A7:H7", f"={bands}", _AE_FORMATS, headed=True, spare_rows=220)
    page.headings("J7", ("For the chart", "A/E", "Below", "Above"), lines=2)
    rows = (8, 8 + _CHARTED_BANDS)
    for row in range(rows[0], rows[1] + 1):
        cells = (f"B{row}", f"E{row}", f"E{row}-F{row}", f"G{row}-E{row}")
        for column, cell, otherwise in zip("JKLM", cells, ('""', 0, 0, 0), strict=True):
            page.put(f"{column}{row}", Formula(f'=IF(A{row}&""="Lives",{cell},{otherwise})'), number="0.0%;;")
    error_bars = {
        "type": "custom",
        "minus_values": f"={page.down('L', rows)}",
        "plus_values": f"={page.down('M', rows)}",
        "line": {"color": NAVY},
    }
    page.chart(
        "J21",
        "column",
        ("A/E by lives, with 95% intervals", "Ages", "A/E"),
        [("A/E", page.down("J", rows), page.down("K", rows))],
        (470, 330),
        y_axis={"num_format": "0%", "min": 0},
        looks=[{"y_error_bars": error_bars}],
    )


def add_factors(book: Book) -> None:
    page = Page(book, "Factors", "Rating factors", SIMULATED, (24, 22, *[11] * 9))
    page.section(4, "All together, by a Poisson GLM: the columns named on the sheet Study")
    page.reason("A5", "A6")
    formats = (TEXT, TEXT, *[PERCENT] * 4, MONEY, MONEY, TEXT)
    page.spill("A6:I6", f"={factors()}", formats, headed=True, spare_rows=40)
    page.put("K6", "True, on q, if simulated", "heading")
    truths = (records.OVERALL, *records.BY_SEX.values(), *records.BY_AMOUNT, *records.BY_REGION.values())
    # The true figures are multiples of the bases from which the records were drawn.
    is_simulated = (
        f'AND(RecordsFile="",Records!$A$8="Simulated 0001",Factors="{_FACTORS}",Bands="{_BANDS}",'
        f'MaleBasis="{records.MALE_BASIS}",FemaleBasis="{records.FEMALE_BASIS}")'
    )
    for row, truth in enumerate(truths, 7):
        page.put(f"K{row}", Formula(f'=IF({is_simulated},{truth},"")'), number=PERCENT)


def add_one_factor(book: Book) -> None:
    title = "One factor at a time, with limited-fluctuation credibility"
    page = Page(book, "A-E by factor", title, SIMULATED, (24, 22, *[11] * 9))
    page.labelled_input(4, "Column of the records", "amount", "Split")
    page.reason("A5", "A6")
    options = f'credibility=limited; by="&Split&{_bands_for("Split")}&"'
    page.spill("A6:K6", f"={actual_expected(options)}", _AE_FORMATS, headed=True, spare_rows=40)


def add_survival(book: Book) -> None:
    page = Page(book, "Survival", "Survival, with no basis assumed", SIMULATED, (11, *[10] * 6, 3, 66))
    page.labelled_input(4, "From age", 65, "FromAge", WHOLE)
    page.reason("A5", "A6")
    page.spill(
        "A6:G6",
        '=MORT_SURVIVAL(Records,StudyStart,StudyEnd,"from_age="&FromAge)',
        (WHOLE, MONEY, MONEY, PERCENT),
        headed=True,
        spare_rows=85,
    )
    rows = (7, 130)
    columns = {"Survival": "D", "Lower": "F", "Upper": "G"}
    page.chart(
        "I7",
        "scatter",
        ("Kaplan-Meier, both sexes, with 95% limits", "Age", "Still alive"),
        [(name, page.down("A", rows), page.down(column, rows)) for name, column in columns.items()],
        (440, 340),
        WHOLE_AXIS,
        {"num_format": "0%", "max": 1},
        looks=[{}, *[{"line": {"color": BLUE, "width": 0.75, "dash_type": "dash"}}] * 2],
    )
