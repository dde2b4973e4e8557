"""longevity-hedges.xlsx: swaps, q-forwards and a bulk annuity, on one scheme."""

from xlmort.templates.book import (
    BLUE,
    GREY,
    MONEY,
    PERCENT,
    RED,
    TEXT,
    WHOLE,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    built,
    from_table,
)
from xlmort.templates.curve_inputs import moved_by
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.scheme import synthetic
from xlmort.templates.scheme.assumptions import add_assumptions
from xlmort.templates.scheme.benefits import add_benefits, add_decrements
from xlmort.templates.scheme.hedge_choice import COVER, add_choice
from xlmort.templates.scheme.inputs import (
    FOLLOWS,
    IS_THE_EXAMPLE,
    NATIONAL_DATA,
    SCHEME,
    SYNTHETIC,
    TREND_MODEL,
    add_national_data,
    with_options,
)
from xlmort.templates.scheme.members import add_members

_SHEETS = (
    ("Members", "STEP 1. SYNTHETIC members, to be replaced by any number of your own, here or in a file"),
    ("Assumptions", "STEP 2. The date, mortality, interest, inflation and rules, this year and last"),
    ("Compare", "STEP 3. The assets and the two offers; what each costs, and what it does to the deficit"),
    ("Swap", "The swap's legs, fair value and collateral, and the funding before and after"),
    ("Buy-in", "The premium and its yield, and the funding after a buy-in or a buy-out"),
    ("q-forwards", "A settlement, fair fixed rates, and the notionals that best hedge the scheme"),
    ("Effectiveness", "Each part of the scheme's longevity risk, before and after the q-forwards"),
    ("Swap in force", "A swap struck last year: its value today, why that moved, and what it has paid"),
    ("Last year", "Only for a swap in force: SYNTHETIC members when it was struck"),
    ("Benefits", "Only for pensions in tranches: each one's increases, revaluation and caps"),
    ("Decrements", "Only for active members: their rates of leaving, salary scale and service table"),
    NATIONAL_DATA,
)
_NOTES = (
    SYNTHETIC,
    "The example is the scheme of the pension-scheme template, with its tranches, spouses and guarantees. "
    "For plainer benefits, clear what does not apply on Assumptions.",
    "The funding table follows Figure VI of Alrefai (2018), and the q-forward's settlement his Figure I. "
    "Values are expected present values: none allows for a counterparty's default or a market price of "
    "risk.",
)
# For an axis that has no room for all the digits.
_SHORT_MONEY = '[>=1000000]#,##0.0,,"m";[>=10000]0,"k";#,##0'
_CONTRACTS = ((80, 2035), (85, 2042), (89, 2052))
_SIMULATION = (
    'model="&TrendModel&"; correlation="&Correlation&"; basis_risk="&BasisRisk&"; scenarios="&Scenarios&"'
)
# The example's members of last year say nothing about the user's own of this year.
_IS_IN_FORCE = (
    """AND(OR(LastMembersFile<>"",COUNTA('Last year'!A8:E8)>0),"""
    f"""{IS_THE_EXAMPLE("Members", "Members")}={IS_THE_EXAMPLE("LastMembers", "'Last year'")})"""
)
_NOT_IN_FORCE = (
    "No swap is in force. If there is one, put its members when it was struck on the sheet Last year."
)


def build() -> bytes:
    return built("Longevity hedges", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "What a swap, q-forwards or a bulk annuity would do for a scheme")
    add_members(book, "Members", "Members", synthetic.FORMATS, synthetic.this_year())
    for add in (add_assumptions, add_choice, _swap, _buy_in, _q_forwards, _effectiveness, _swap_in_force):
        add(book)
    last_year = synthetic.last_year()
    add_members(
        book, "Last year", "LastMembers", synthetic.FORMATS, last_year, "SYNTHETIC members, last year"
    )
    for add in (add_benefits, add_decrements, add_national_data):
        add(book)
    fill_guide(guide, _SHEETS, _NOTES)


def _swap(book: Book) -> None:
    page = Page(book, "Swap", "A longevity swap", FOLLOWS, (36, 15, 15, 15, 18))
    page.labelled_input(4, "Change in every rate of mortality", -0.1, "Change", "0%")
    page.put("A5", "The assets, the cover and the fee are on the sheet Compare.", "subtitle")

    def swap(show: str) -> str:
        terms = f'{COVER}; fee="&Fee&"; change="&Change&"'
        terms += '; assets="&Assets&"' if show == "funding" else ""
        return f"=LONGEVITY_SWAP({SCHEME},{with_options(f'show={show}; {terms}')})"

    page.reason("A6", "A16")
    page.section(7, "Its value, if mortality changes by that much")
    page.spill("A8:B14", swap("value"), (TEXT, MONEY), headed=True)
    page.spill("A16:D24", swap("funding"), (TEXT, MONEY), headed=True)
    page.check(25, "It narrows the range of the deficit", "ABS(D24-B24)<D19-B19")
    page.section(41, "The payments in each year, if mortality changes by that much")
    page.spill("A42:E42", swap("legs"), (WHOLE, MONEY), headed=True, spare_rows=40)
    series = [
        (name, page.ref("B16:D16"), page.ref(f"B{row}:D{row}"))
        for name, row in (("Before", 19), ("After", 24))
    ]
    page.chart(
        "A27",
        "column",
        ("The deficit", "", "Deficit"),
        series,
        (660, 260),
        {"label_position": "low"},
        {"num_format": MONEY},
        colours=(GREY, BLUE),
    )


def _swap_in_force(book: Book) -> None:
    page = Page(book, "Swap in force", "A swap in force", FOLLOWS, (36, 14, 3, 7, *[12] * 4, 9))
    page.put("A3", Formula(f'=IF({_IS_IN_FORCE},"","{_NOT_IN_FORCE}")'), "plain", bold=True)
    last_year = "LastMembers,LastMaleBasis,LastFemaleBasis,LastInterest,LastValuationDate,LastAssumptions"
    for row, label, name, scheme in (
        (4, "When it was struck", "Struck", last_year),
        (5, "Today", "ValuedToday", f"{SCHEME},ValuationDate,Assumptions"),
    ):
        page.result(row, label, _if_in_force(f"PENSION_VALUATION({scheme})"), TEXT, name, to="H")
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
    page.put("A11", Formula("=IF(ISERROR(B4),MORT_WHY(B4),MORT_WHY(A12))"), "plain", font_color=RED)
    page.spill(
        "A12:B27",
        _if_in_force(f'LONGEVITY_SWAP_IN_FORCE(Struck,ValuedToday,BenefitsPaid,"{terms})'),
        (TEXT, MONEY),
        headed=True,
    )
    is_close = 'IF(BenefitsPaid="",B21>0,ABS(B23/B21-1)<0.2)'
    page.check(28, "Benefits paid are within 20% of expected", f'IF(A3="",{is_close},TRUE)')
    # The total belongs to one year only if the swap is no older.
    if_one_year = 'IF(AND(BenefitsPaid<>"",ValuationDate-LastValuationDate<=366),BenefitsPaid,"")'
    page.spill(
        "D12:I12",
        _if_in_force(f'LONGEVITY_SWAP_IN_FORCE(Struck,ValuedToday,{if_one_year},"show=legs; {terms})'),
        ("0.0", MONEY, MONEY, MONEY, MONEY, TEXT),
        headed=True,
        spare_rows=40,
    )
    page.sheet.repeat_rows(11)


def _if_in_force(call: str) -> str:
    return f'=IF(A3="",{call},"")'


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
            page.put(f"{column}{row}", Formula("=" + from_table("A7", f"{source}{row}")), number=MONEY)
        idiosyncratic = from_table("A7", f"{source}11/SQRT(TimesTheLives)")
        page.put(f"{column}11", Formula("=" + idiosyncratic), number=MONEY)
        page.put(f"{column}12", Formula(f"=SQRT(SUMSQ({column}8:{column}11))"), number=MONEY)
    for row in range(8, 13):
        page.put(f"H{row}", Formula(f'=IF(F{row}>0,1-G{row}/F{row},"")'), number=PERCENT)
    page.check(14, "The parts make the total, to 10%", "ABS(SQRT(SUMSQ(C8:C11))/C12-1)<0.1")
    page.note(
        15,
        "The parts and the total are standard deviations of the cost of running off. An index hedges only "
        "the population's trend. In a small scheme most of the risk is that of its own members' "
        "lifetimes, which a swap or a buy-in also removes. That part shrinks with the square root of the "
        "lives.",
    )
    for cell, title, columns in (("A17", "This scheme", "BC"), ("D17", "The larger one", "FG")):
        series = [
            (name, page.down("A", (8, 12)), page.down(column, (8, 12)))
            for name, column in zip(("Before the hedge", "After"), columns, strict=True)
        ]
        titles = title, "Part of the risk", "Standard deviation"
        axes = {"reverse": True}, {"num_format": _SHORT_MONEY, "label_position": "high"}
        page.chart(cell, "bar", titles, series, (380, 320), *axes, colours=(GREY, BLUE))


def _buy_in(book: Book) -> None:
    page = Page(book, "Buy-in", "A buy-in and a buy-out", FOLLOWS, (32, 36, 15, 15))
    page.labelled_input(4, "Expenses of a buy-out", 50_000, "WindUp", MONEY)
    page.section(6, "The insurer's basis, used only if the sheet Compare has no quotation")
    inputs = (
        ("Interest", Formula("=" + moved_by("0.004")), "InsurerInterest", YEARLY_RATE),
        ("Men", Formula("=MORT_BASIS(MaleBasis,,,97%)"), "InsurerMen", TEXT),
        ("Women", Formula("=MORT_BASIS(FemaleBasis,,,97%)"), "InsurerWomen", TEXT),
        ("Loading", 0.02, "Loading", YEARLY_RATE),
    )
    page.inputs(7, inputs)
    page.hint("C7", "To start with, gilts plus 0.4%")
    page.hint("C8", "To start with, 97% of the scheme's")
    priced = (
        '"pricing_interest="&InsurerInterest&"; pricing_male_basis="&InsurerMen&"; '
        'pricing_female_basis="&InsurerWomen&"; loading="&Loading'
    )
    terms = f'{COVER}; "&IF(Quotation="",{priced},"premium="&Quotation)&"'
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
