"""longevity-hedges.xlsx: swaps, q-forwards and a bulk annuity, on one scheme."""

from xlmort.templates.book import (
    BLUE,
    GREY,
    MONEY,
    PERCENT,
    TEXT,
    WHOLE,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    built,
)
from xlmort.templates.curve_inputs import moved_by
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.scheme import synthetic
from xlmort.templates.scheme.assumptions import add_assumptions
from xlmort.templates.scheme.benefits import add_benefits, add_decrements
from xlmort.templates.scheme.hedge_choice import add_choice
from xlmort.templates.scheme.inputs import (
    FOLLOWS,
    NATIONAL_DATA,
    SCHEME,
    SYNTHETIC,
    TREND_MODEL,
    add_national_data,
    with_options,
)
from xlmort.templates.scheme.members import add_members

_SHEETS = (
    ("Swap", "A new longevity swap's legs, fair value and collateral, and the funding before and after"),
    ("Swap in force", "A swap struck last year: its value today, why that moved, and what it has paid"),
    ("q-forwards", "A settlement, fair fixed rates, and the notionals that best hedge the scheme"),
    ("Effectiveness", "Each part of the scheme's longevity risk, before and after the q-forwards"),
    ("Buy-in", "A bulk annuity's premium and yield, and the funding after a buy-in or a buy-out"),
    ("Compare", "The buy-in beside the new swap: what each costs, and what it does to the deficit"),
    ("Members", "SYNTHETIC members, to be replaced by any number of your own, here or in a file"),
    ("Last year", "SYNTHETIC members when the swap in force was struck"),
    ("Benefits", "Each tranche's increases, revaluation and caps; the fixed rates for GMP"),
    ("Decrements", "Active members' rates of leaving, their salary scale, and the service table"),
    ("Assumptions", "The date, mortality, interest, inflation and rules, this year and last"),
    NATIONAL_DATA,
)
_NOTES = (
    SYNTHETIC,
    "The scheme is that of the pension-scheme template, so those sheets can be copied from one to the other.",
    "The funding table follows Figure VI of Alrefai (2018), and the q-forward's settlement his Figure I. "
    "Values are expected present values: none allows for a counterparty's default or a market price of "
    "risk.",
)
_CONTRACTS = ((80, 2035), (85, 2042), (89, 2052))
_SIMULATION = (
    'model="&TrendModel&"; correlation="&Correlation&"; basis_risk="&BasisRisk&"; scenarios="&Scenarios&"'
)


def build() -> bytes:
    return built("Longevity hedges", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "What a swap, q-forwards or a bulk annuity would do for a scheme")
    for add in (_swap, _swap_in_force, _q_forwards, _effectiveness, _buy_in, add_choice):
        add(book)
    add_members(book, "Members", "Members", synthetic.FORMATS, synthetic.this_year())
    last_year = synthetic.last_year()
    add_members(
        book, "Last year", "LastMembers", synthetic.FORMATS, last_year, "SYNTHETIC members, last year"
    )
    for add in (add_benefits, add_decrements, add_assumptions, add_national_data):
        add(book)
    fill_guide(guide, _SHEETS, _NOTES)


def _swap(book: Book) -> None:
    page = Page(book, "Swap", "A longevity swap", FOLLOWS, (36, 14, 14, 14, 3, 7, *[11] * 4))
    inputs = (
        ("Assets", 3_500_000, "Assets", MONEY),
        ("Who is covered", "pensioners", "SwapCover", TEXT),
        ("Share covered", 1, "SwapShare", "0%"),
        ("Fee, of the fixed leg", 0.04, "Fee", YEARLY_RATE),
        ("Change in every rate of mortality", -0.1, "Change", "0%"),
    )
    page.inputs(4, inputs)

    def swap(show: str) -> str:
        terms = 'cover="&SwapCover&"; share="&SwapShare&"; fee="&Fee&"; change="&Change&"'
        terms += '; assets="&Assets&"' if show == "funding" else ""
        return f"=LONGEVITY_SWAP({SCHEME},{with_options(f'show={show}; {terms}')})"

    page.reason("A9", "A10")
    page.spill("A10:B16", swap("value"), (TEXT, MONEY), headed=True)
    page.spill("A18:D26", swap("funding"), (TEXT, MONEY), headed=True)
    page.check(27, "It narrows the range of the deficit", "ABS(D26-B26)<D21-B21")
    page.spill("F4:J4", swap("legs"), (WHOLE, MONEY), headed=True, spare_rows=40)
    series = [
        (name, page.ref("B18:D18"), page.ref(f"B{row}:D{row}"))
        for name, row in (("Before", 21), ("After", 26))
    ]
    page.chart(
        "A29",
        "column",
        ("The deficit", "Mortality", "Deficit"),
        series,
        (550, 260),
        {"label_position": "low"},
        {"num_format": MONEY},
    )
    page.sheet.print_area("A1:J45")


def _swap_in_force(book: Book) -> None:
    page = Page(book, "Swap in force", "A swap in force", FOLLOWS, (36, 14, 3, 7, *[11] * 4, 9))
    last_year = "LastMembers,LastMaleBasis,LastFemaleBasis,LastInterest,LastValuationDate,LastAssumptions"
    page.result(4, "When it was struck", f"=PENSION_VALUATION({last_year})", TEXT, "Struck", to="H")
    page.result(
        5, "Today", f"=PENSION_VALUATION({SCHEME},ValuationDate,Assumptions)", TEXT, "ValuedToday", to="H"
    )
    inputs = (
        ("Who was covered", "pensioners", "InForceCover", TEXT),
        ("Share covered", 1, "InForceShare", "0%"),
        ("Fee, of the fixed leg", 0.04, "InForceFee", YEARLY_RATE),
        ("The fixed leg is", "indexed", "FixedLeg", TEXT),
        ("Benefits paid to them since, if known", synthetic.paid_to_pensioners(), "BenefitsPaid", MONEY),
    )
    page.inputs(6, inputs)
    page.offer("B9", ("indexed", "nominal"), only=True)
    terms = 'cover="&InForceCover&"; share="&InForceShare&"; fee="&InForceFee&"; fixed_leg="&FixedLeg'
    page.reason("A11", "A12")
    page.spill(
        "A12:B27",
        f'=LONGEVITY_SWAP_IN_FORCE(Struck,ValuedToday,BenefitsPaid,"{terms})',
        (TEXT, MONEY),
        headed=True,
    )
    page.check(28, "Benefits paid are within 20% of expected", 'IF(BenefitsPaid="",B21>0,ABS(B23/B21-1)<0.2)')
    # The total belongs to one year only if the swap is no older.
    if_one_year = 'IF(AND(BenefitsPaid<>"",ValuationDate-LastValuationDate<=366),BenefitsPaid,"")'
    page.spill(
        "D12:I12",
        f'=LONGEVITY_SWAP_IN_FORCE(Struck,ValuedToday,{if_one_year},"show=legs; {terms})',
        ("0.0", MONEY, MONEY, MONEY, MONEY, TEXT),
        headed=True,
        spare_rows=40,
    )
    page.sheet.print_area("A1:I35")


def _q_forwards(book: Book) -> None:
    page = Page(book, "q-forwards", "q-forwards", FOLLOWS, (30, *[14] * 5))
    page.section(4, "One contract's settlement")
    page.inputs(
        5,
        (
            ("Notional", 50_000_000, "Notional", MONEY),
            ("Fixed rate", 0.012, "FixedRate", YEARLY_RATE),
            ("Realised rate", 0.01, "RealisedRate", YEARLY_RATE),
        ),
    )
    page.result(8, "Paid to the scheme", "=LONGEVITY_QFORWARD(Notional,FixedRate,RealisedRate)", MONEY)
    page.check(9, "Alrefai's example pays 10m", "ABS(LONGEVITY_QFORWARD(50000000,1.2%,1%)-10000000)<0.01")
    page.section(11, "Contracts to hedge with")
    page.labelled_input(12, "Risk premium, in deviations", 0.25, "RiskPremium", "0.00")
    page.headings("A13", ("Age", "Year", "Fair fixed rate", "Less the premium"), lines=2)
    for row, (age, year) in enumerate(_CONTRACTS, 14):
        page.put(f"A{row}", age, "input", align="left")
        page.put(f"B{row}", year, "input")
        for column, options in (("C", ""), ("D", ',"risk_premium="&RiskPremium')):
            page.put(
                f"{column}{row}",
                Formula(f"=LONGEVITY_QFORWARD_RATE(TrendModel,A{row},B{row}{options})"),
                "xlmort",
                "0.000%",
            )
    page.define("ContractAges", "A14:A16")
    page.define("ContractYears", "B14:B16")
    page.section(18, "The notionals that best hedge the scheme's trend risk")
    page.inputs(19, (TREND_MODEL,), to="E")
    page.inputs(
        20,
        (
            ("Correlation with the population", 0.9, "Correlation", "0%"),
            ("Uncertainty in the level", 0.05, "BasisRisk", PERCENT),
            ("Scenarios: more are steadier", 500, "Scenarios", WHOLE),
        ),
    )
    page.reason("A23", "A24")
    page.spill(
        "A24:F24",
        f"=LONGEVITY_QFORWARD_HEDGE({SCHEME},ContractAges,ContractYears,{with_options(_SIMULATION)})",
        (TEXT, WHOLE, "0.000%", MONEY, PERCENT),
        headed=True,
    )
    page.note(
        29,
        "The correlation is between the scheme's and the population's surprises in each year's trend. Like "
        "the uncertainty in the level, it is a judgement: try others.",
    )


def _effectiveness(book: Book) -> None:
    page = Page(book, "Effectiveness", "What the q-forwards remove", FOLLOWS, (30, *[12] * 3, 3, *[12] * 3))
    page.labelled_input(4, "A larger scheme: times the lives", 200, "TimesTheLives", WHOLE)
    page.put("B6", "This scheme", "plain", bold=True)
    page.put("F6", "The larger one, for the same liability", "plain", bold=True)
    page.reason("A5", "A7")
    page.spill(
        "A7:D13",
        f"=LONGEVITY_HEDGE_EFFECTIVENESS({SCHEME},ContractAges,ContractYears,,{with_options(_SIMULATION)})",
        (TEXT, MONEY, MONEY, PERCENT),
        headed=True,
    )
    page.headings("F7", ("Before", "After", "Removed"), left=0)
    for column, source in (("F", "B"), ("G", "C")):
        for row in (8, 9, 10):
            page.put(f"{column}{row}", Formula(f"={source}{row}"), number=MONEY)
        page.put(f"{column}11", Formula(f"={source}11/SQRT(TimesTheLives)"), number=MONEY)
        page.put(f"{column}12", Formula(f"=SQRT(SUMSQ({column}8:{column}11))"), number=MONEY)
    for row in range(8, 13):
        page.put(f"H{row}", Formula(f'=IF(F{row}>0,1-G{row}/F{row},"")'), number=PERCENT)
    page.check(14, "The parts make the total, to 10%", "ABS(SQRT(SUMSQ(C8:C11))/C12-1)<0.1")
    page.note(
        15,
        "The parts and the total are standard deviations of the cost of running off. An index hedges only "
        "the population's trend. In a scheme this small most of the risk is that of its own members' "
        "lifetimes, which a swap or a buy-in also removes. That part shrinks with the square root of the "
        "lives.",
    )
    for cell, title, columns in (("A17", "This scheme", "BC"), ("D17", "The larger one", "FG")):
        series = [
            (name, page.down("A", (8, 12)), page.down(column, (8, 12)))
            for name, column in zip(("Before the hedge", "After"), columns, strict=True)
        ]
        titles = title, "Part of the risk", "Standard deviation"
        axes = {"reverse": True}, {"num_format": '#,##0,"k"', "label_position": "high"}
        page.chart(cell, "bar", titles, series, (380, 320), *axes, colours=(GREY, BLUE))


def _buy_in(book: Book) -> None:
    page = Page(book, "Buy-in", "A buy-in and a buy-out", FOLLOWS, (32, 36, 15, 15))
    inputs = (
        ("Who is covered", "pensioners", "BuyInCover", TEXT),
        ("A quotation, or blank to price it", None, "Quotation", MONEY),
        ("Insurer's interest", Formula("=" + moved_by("0.004")), "InsurerInterest", YEARLY_RATE),
        ("Insurer's basis for men", Formula("=MORT_BASIS(MaleBasis,,,97%)"), "InsurerMen", TEXT),
        ("Insurer's basis for women", Formula("=MORT_BASIS(FemaleBasis,,,97%)"), "InsurerWomen", TEXT),
        ("Loading", 0.02, "Loading", YEARLY_RATE),
        ("Expenses of a buy-out", 50_000, "WindUp", MONEY),
    )
    page.inputs(4, inputs)
    priced = (
        '"pricing_interest="&InsurerInterest&"; pricing_male_basis="&InsurerMen&"; '
        'pricing_female_basis="&InsurerWomen&"; loading="&Loading'
    )
    terms = f'cover="&BuyInCover&"; "&IF(Quotation="",{priced},"premium="&Quotation)&"'
    of_funding = '; expenses="&WindUp&"; assets="&Assets&"'
    page.reason("A11", "A12")
    for cells, show, shares in (
        ("A12:B18", "premium", (16, 17, 18)),
        ("A20:D25", f"funding{of_funding}", (25,)),
    ):
        page.spill(
            cells,
            f"=PENSION_BUY_IN({SCHEME},{with_options(f'show={show}; {terms}')})",
            (TEXT, MONEY),
            headed=True,
            by_row=dict.fromkeys(shares, YEARLY_RATE),
        )
    page.check(26, "A buy-in costs its strain", "ABS(C24-B24-(B13-B14))<0.01")
