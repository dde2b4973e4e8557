"""Every measure of longevity risk, side by side, for the user's portfolio and model."""

from xlmort.templates.book import (
    BLUE,
    MONEY,
    PERCENT,
    TEXT,
    VALUE,
    WHOLE,
    Book,
    Formula,
    Page,
    dots,
    from_table,
)

_PORTFOLIO = "Model,Ages,PortfolioInterest,Amounts,PensionAge"
_FOLLOWS = "For the model, ages and amounts on the sheet By age"
_STRESS = "=SUMPRODUCT(LONGEVITY_STRESS(" + _PORTFOLIO + ",{},ValuationYear,BenefitOptions))"
_MEASURES = (
    (
        "ICA",
        "=" + from_table("A20", "B22"),
        "One year's news about the trend, with the model's parameters fixed",
    ),
    (
        "ICA, nested",
        f'=ICA_PORTFOLIO({_PORTFOLIO},Confidence,"method=nested; inner=10; "&BenefitOptions)',
        "The same, without the linear approximation",
    ),
    (
        "ICA, with parameter risk",
        f'=ICA_PORTFOLIO({_PORTFOLIO},Confidence,"parameter_risk="&ParameterRisk&"; "&BenefitOptions)',
        "The ICA, with the error in the model's estimates as well",
    ),
    (
        "Value-at-risk",
        "=" + from_table("E20", "F21"),
        "One year's deaths, after which the model is fitted again",
    ),
    (
        "95th percentile",
        "=" + from_table("A20", "B24"),
        "The trend over the whole run-off: an old rule of thumb",
    ),
    (
        "Fall in mortality",
        _STRESS.format("Fall,0"),
        "An immediate, permanent fall, as in Solvency II's standard formula",
    ),
    ("Stressed trend", _STRESS.format("0,Trend"), "Faster improvement in every future year"),
)


def add_measures(book: Book) -> None:
    page = Page(book, "Measures", "The measures side by side", _FOLLOWS, (29, 13, 11, 3, 38, 13, 3, 8))
    page.inputs(
        4,
        (
            ("Fall in mortality", 0.2, "Fall", PERCENT),
            ("Extra improvement a year", 0.005, "Trend", "0.00%"),
            ("Refits for value-at-risk", 200, "Refits", MONEY),
            ("Parameter risk", "drift", "ParameterRisk", TEXT),
        ),
    )
    page.offer("B7", ("drift", "bootstrap"), only=True)
    page.headings("A9", ("Measure", "Capital", "Of liability"))
    page.put("D9:H9", "What it covers", "heading", align="left", indent=1)
    for row, (label, formula, covers) in enumerate(_MEASURES, 10):
        page.result(row, label, formula, MONEY)
        page.put(f"C{row}", Formula(f"=B{row}/$B$21"), number=PERCENT)
        page.put(f"D{row}:H{row}", covers, indent=1)
    page.check(17, "Nested is within 5% of the ICA", "ABS(B11-B10)<=0.05*B10")
    page.reason("A18", "E20")
    page.section(19, "In detail")
    page.spill(
        "A20:B26",
        f'=ICA_PORTFOLIO({_PORTFOLIO},Confidence,"measure=all; "&BenefitOptions)',
        (TEXT, MONEY),
        headed=True,
        by_row={23: "0%"},
    )
    page.spill(
        "E20:F25",
        f'=LONGEVITY_VAR({_PORTFOLIO},Confidence,"scenarios="&Refits&"; "&BenefitOptions)',
        (TEXT, MONEY),
        headed=True,
        spare_rows=1,
    )
    series = [("Capital", page.down("A", (10, 16)), page.down("B", (10, 16)))]
    page.chart(
        "A28",
        "bar",
        ("Capital by each measure", "Measure", "Capital"),
        series,
        (800, 290),
        {"reverse": True},
        {"num_format": MONEY, "label_position": "high"},
    )


def add_run_off(book: Book) -> None:
    page = Page(book, "Fund", "A fund of the mean liability plus the ICA", _FOLLOWS, (8, *[13] * 7))
    page.reason("A3", "A20")
    page.spill(
        "A20:H20",
        f"=ICA_RUN_OFF({_PORTFOLIO},Confidence,,BenefitOptions)",
        (WHOLE, *[MONEY] * 6, PERCENT),
        headed=True,
        spare_rows=30,
    )
    lines = {"95%": "G", "75%": "F", "50%": "E", "25%": "D", "5%": "C"}
    page.fan("A4", ("The fund as it runs off", "Year", "Fund"), (21, 171), lines, (700, 305), MONEY)


def add_distribution(book: Book) -> None:
    page = Page(
        book,
        "Distribution",
        "The distribution of an annuity's value",
        "For the model on the sheet By age",
        (42, 12, 12, 3, 9, 9, 9, 9, 9, 24),
    )
    page.inputs(
        4,
        (
            ("Age", 65, "AnnuityAge", TEXT),
            ("Projection or basis to compare", "Medium Cohort", "Compared", TEXT),
            ("Options", "scenarios=5000", "DistributionOptions", TEXT),
        ),
        to="C",
    )
    page.reason("A7", "A8")
    formula = (
        "=ANNUITY_DISTRIBUTION(Model,AnnuityAge,PortfolioInterest,ValuationYear,MAX(PensionAge-AnnuityAge,0),,Compared,"
        "DistributionOptions)"
    )
    page.spill("A8:C8", formula, (TEXT, VALUE), headed=True)
    page.put("E4", "Correlations between ages, in next year's liability", "plain", bold=True)
    page.put("E6", "Ages")
    for column, age in zip("FGHI", (55, 65, 75, 85), strict=True):
        page.put(f"{column}6", age, "input")
    page.spill(
        "E8:I12",
        '=ICA_SENSITIVITIES(Model,F6:I6,PortfolioInterest,,PensionAge,"measure=correlations")',
        (WHOLE, VALUE),
        headed=True,
    )
    series = [("Value", page.down("A", (11, 17)), page.down("B", (11, 17)))]
    page.chart(
        "E14",
        "line",
        ("Percentiles of the value of 1 a year", "Percentile", "Value"),
        series,
        (440, 260),
        y_axis={"num_format": "0.0"},
        looks=[dots(BLUE)],
    )
