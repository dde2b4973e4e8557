"""The sheet of longevity-hedges.xlsx that takes the two offers, and sets the buy-in beside the swap."""

from xlmort.templates.book import (
    BLUE,
    DATE,
    GREY,
    MONEY,
    ORANGE,
    RED,
    TEXT,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    from_table,
)
from xlmort.templates.curve_inputs import moved_by
from xlmort.templates.scheme.inputs import FOLLOWS, IS_THE_EXAMPLE, OPTIONS_IN_USE, with_options

# Both offers are for the same benefits.
COVER = 'cover="&Cover&"; share="&ShareCovered&"'

_EXAMPLE_ASSETS = 3_500_000
_INPUTS = (
    ("The scheme's assets", _EXAMPLE_ASSETS, "Assets", MONEY),
    ("Who is covered", "pensioners", "Cover", TEXT),
    ("Share of their benefits covered", 1, "ShareCovered", "0%"),
    ("The swap's fee, of the fixed leg", 0.04, "Fee", YEARLY_RATE),
    ("The buy-in's premium, or blank to estimate it", None, "Quotation", MONEY),
    ("A fall in interest to try", 0.005, "InterestFall", YEARLY_RATE),
)
_CHOICES = {"B": "No hedge", "C": "Swap", "D": "Buy-in"}
_PREMIUM = "D12"
_NO_FEE = "The swap's fee is blank: give it, or 0%"


def add_choice(book: Book) -> None:
    page = Page(book, "Compare", "A buy-in against a swap", FOLLOWS, (42, 15, 15, 15))
    page.inputs(4, _INPUTS)
    page.offer("B5", ("pensioners", "deferreds", "all"))
    is_left_over = f"AND(Assets={_EXAMPLE_ASSETS},NOT({IS_THE_EXAMPLE('Members', 'Members')}))"
    page.put("C4", Formula(f'=IF({is_left_over},"Still the example\'s figure","")'), "plain", font_color=RED)
    page.hint("C8", Formula('=IF(Quotation="","Estimated on the sheet Buy-in","")'))
    of_buy_in = "IF(ISERROR('Buy-in'!A12),MORT_WHY('Buy-in'!A12),MORT_WHY('Buy-in'!A20))"
    reason = f'=IF(ISERROR(Swap!A16),MORT_WHY(Swap!A16),IF(Fee="","{_NO_FEE}",{of_buy_in}))'
    page.put("A10", Formula(reason), "plain", font_color=RED)
    page.headings("A11", ("What it costs", *_CHOICES.values()))
    _row(page, 12, "Paid now", "0", "0", _of_buy_in("B13"))
    _row(page, 13, "Assets left to invest", *(f"Assets-{column}12" for column in _CHOICES))
    _row(page, 14, "Added to the deficit", *(f"{column}17-$B17" for column in _CHOICES))
    page.headings("A16", ("The deficit, or if negative the surplus", *_CHOICES.values()))
    _row(page, 17, "As expected", _of_swap("C19"), _after_swap("C"), _of_buy_in("C24"))
    for row, column in ((18, "D"), (19, "B")):
        # Under either hedge, mortality moves only the benefits that are not covered.
        after_buy_in = "D17+" + _of_swap(f"{column}24-Swap!C24")
        deficits = _of_swap(f"{column}19"), _after_swap(column), after_buy_in
        _row(page, row, Formula("=" + _of_swap(f"{column}16")), *deficits)
    scheme = f"Members,MaleBasis,FemaleBasis,{moved_by('-InterestFall')}"
    funding = f'show=funding; {COVER}; assets="&Assets&"'
    swap = with_options(f'{funding}; fee="&Fee&"')
    buy_in = with_options(f'{funding}; premium="&{_PREMIUM}&"')
    _row(
        page,
        20,
        Formula('="Interest "&IF(InterestFall<0,"+","-")&ABS(InterestFall)*100&"%"'),
        f"PENSION_VALUE({scheme},ValuationDate,Assumptions)-Assets",
        from_table("C17", f"INDEX(LONGEVITY_SWAP({scheme},{swap}),9,3)"),
        from_table("D17", f"INDEX(PENSION_BUY_IN({scheme},{buy_in}),5,3)"),
    )
    page.check(22, "Every term but the premium is given", "AND(ISNUMBER(B17),COUNTA(B4:B7,B9)=5)")
    page.check(23, "The assets are enough to pay the premium", "D13>=0")
    page.check(24, "The premium is within 25% of the value on gilts", "ABS(D12/'Buy-in'!B15-1)<0.25")
    page.check(25, "The fall in interest is no more than 5%", "AND(ISNUMBER(B20),ABS(InterestFall)<=0.05)")
    page.note(
        26,
        "The assets that are left to invest keep their value in every row. If they include bonds, a fall in "
        "interest would raise their value, and the buy-in's advantage would be less.",
    )
    series = [
        (name, page.down("A", (17, 20)), page.down(column, (17, 20))) for column, name in _CHOICES.items()
    ]
    titles = "The deficit under each choice", "", "Deficit"
    axes = {"label_position": "low"}, {"num_format": MONEY}
    page.chart("A27", "column", titles, series, (620, 270), *axes, colours=(GREY, BLUE, ORANGE))
    _show_the_basis(page, 42)


def _show_the_basis(page: Page, top: int) -> None:
    """So that an assumption left over from the example is seen with the results."""
    page.section(top, "What was valued")
    members = '=IF(MembersFile="","On the sheet Members",MembersFile)'
    shown = (
        ("Members", members, TEXT),
        ("Valued at", "=ValuationDate", DATE),
        ("Men", "=MaleBasis", TEXT),
        ("Women", "=FemaleBasis", TEXT),
        ("Gilts", "=Interest", YEARLY_RATE),
        ("Technical provisions", "=" + _of_swap("C17"), MONEY),
        ("Of which covered", "=" + _of_buy_in("B14"), MONEY),
    )
    for row, (label, formula, number) in enumerate(shown, top + 1):
        page.result(row, label, formula, number, to="D")
    page.sheet.set_row(row, 88)
    page.put(f"A{row + 1}:D{row + 1}", OPTIONS_IN_USE, "note")


def _after_swap(column: str) -> str:
    """A fee that is left out counts as nil, which would make the swap look free."""
    return f'IF(Fee="",NA(),{_of_swap(f"{column}24")})'


def _of_swap(cell: str) -> str:
    return from_table("Swap!A16", f"Swap!{cell}")


def _of_buy_in(cell: str) -> str:
    return from_table("'Buy-in'!A12", from_table("'Buy-in'!A20", f"'Buy-in'!{cell}"))


def _row(page: Page, row: int, label: str, *formulas: str) -> None:
    page.put(f"A{row}", label)
    for column, formula in zip(_CHOICES, formulas, strict=True):
        page.put(
            f"{column}{row}", Formula(f"={formula}"), "xlmort" if "Members" in formula else "cell", MONEY
        )
