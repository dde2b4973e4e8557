"""The sheet of longevity-hedges.xlsx that sets the buy-in beside the swap."""

from xlmort.templates.book import BLUE, GREY, MONEY, ORANGE, YEARLY_RATE, Book, Formula, Page
from xlmort.templates.curve_inputs import moved_by
from xlmort.templates.scheme.inputs import FOLLOWS, with_options

_CHOICES = {"B": "No hedge", "C": "Swap", "D": "Buy-in"}
_PREMIUM = "'Buy-in'!B13"


def add_choice(book: Book) -> None:
    page = Page(book, "Compare", "A buy-in against a swap", FOLLOWS, (40, 15, 15, 15))
    page.labelled_input(4, "A fall in interest to try", 0.005, "InterestFall", YEARLY_RATE)
    page.headings("A6", ("On the terms of the sheets Swap and Buy-in", *_CHOICES.values()))
    _row(page, 7, "Paid now", "0", "0", _PREMIUM)
    _row(page, 8, "Assets left to invest", *(f"Assets-{column}7" for column in _CHOICES))
    _row(page, 9, "Added to the deficit", *(f"{column}12-$B12" for column in _CHOICES))
    page.headings("A11", ("The deficit", *_CHOICES.values()))
    _row(page, 12, "As expected", "Swap!C21", "Swap!C26", "'Buy-in'!C24")
    for row, column, sign in ((13, "D", "-"), (14, "B", "+")):
        bases = ",".join(f"MORT_BASIS({sex}Basis,,,1{sign}ABS(Change))" for sex in ("Male", "Female"))
        deficits = f"Swap!{column}21", f"Swap!{column}26", _after_a_buy_in(f"Members,{bases},Interest")
        _row(page, row, Formula(f"=Swap!{column}18"), *deficits)
    scheme = f"Members,MaleBasis,FemaleBasis,{moved_by('-InterestFall')}"
    swap = with_options(
        'show=funding; cover="&SwapCover&"; share="&SwapShare&"; fee="&Fee&"; assets="&Assets&"'
    )
    _row(
        page,
        15,
        "Interest lower",
        f"PENSION_VALUE({scheme},ValuationDate,Assumptions)-Assets",
        f"INDEX(LONGEVITY_SWAP({scheme},{swap}),9,3)",
        _after_a_buy_in(scheme),
    )
    page.check(17, "Both cover the same benefits", "AND(ISNUMBER(B12),SwapCover=BuyInCover,SwapShare=1)")
    page.note(
        18,
        "The assets that are left to invest keep their value in every row. If they include bonds, a fall in "
        "interest would raise their value, and the buy-in's advantage would be less.",
    )
    series = [
        (name, page.down("A", (12, 15)), page.down(column, (12, 15))) for column, name in _CHOICES.items()
    ]
    titles = "The deficit under each choice", "", "Deficit"
    axes = {"label_position": "low"}, {"num_format": MONEY}
    page.chart("A19", "column", titles, series, (590, 270), *axes, colours=(GREY, BLUE, ORANGE))


def _after_a_buy_in(scheme: str) -> str:
    terms = with_options(f'show=funding; cover="&BuyInCover&"; premium="&{_PREMIUM}&"; assets="&Assets&"')
    return f"INDEX(PENSION_BUY_IN({scheme},{terms}),5,3)"


def _row(page: Page, row: int, label: str, *formulas: str) -> None:
    page.put(f"A{row}", label)
    for column, formula in zip(_CHOICES, formulas, strict=True):
        page.put(
            f"{column}{row}", Formula(f"={formula}"), "xlmort" if "Members" in formula else "cell", MONEY
        )
