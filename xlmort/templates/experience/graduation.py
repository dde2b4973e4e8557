"""The sheets that graduate the rates, test them, and show what the choice of basis does to an annuity."""

import datetime as dt

from xlmort.core.mortality.laws import LAWS
from xlmort.templates.book import (
    BLUE,
    DATE,
    MONEY,
    ORANGE,
    PERCENT,
    RATE,
    RED,
    TEXT,
    UNSEEN,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    dots,
    filled_part,
    signed,
    warning_of,
)
from xlmort.templates.experience.analysis import SIMULATED, actual_expected, factors

# The table runs from the first age graduated to 119.
_AGES_SAVED = 59
_OF_ONE_SEX = 'Window&"sex="&GraduatedSex'
_GRADUATE = f"MORT_GRADUATE(Method,Records,GraduatedAges,{_OF_ONE_SEX}{{}})".format
_TEST = f'MORT_TESTS({{}},Records,{_OF_ONE_SEX}&"; ages="&GraduatedAges)'.format
_OWN_STANDARD = 'IF(GraduatedSex="female",FemaleBasis,MaleBasis)'


def add_graduation(book: Book) -> None:
    page = Page(book, "Graduation", "Crude and graduated rates", SIMULATED, (20, *[11] * 7, 3, 66))
    inputs = (
        ("Method", "Whittaker", "Method", TEXT),
        ("Sex", "male", "GraduatedSex", TEXT),
        ("Ages", "61-97", "GraduatedAges", "@"),
    )
    page.inputs(4, inputs, to="C")
    page.offer("B4", ["Whittaker", *(law.name for law in LAWS[:-1]), "GM(1,3)"])
    page.offer("B5", ["male", "female"], only=True)
    page.result(7, "The table", f"={_GRADUATE('')}", TEXT, "Graduated", to="H")
    for row, item in enumerate(("Base date", "Effective parameters", "Oldest ages"), 8):
        page.result(row, item, f'=MORT_INFO(Graduated,"{item}")', "0.00", to="H")
    page.sheet.set_row(10, 30)
    page.wrapped("A11:H11", f"=IF(ISERROR(B7),MORT_WHY(B7),{warning_of('B7')})", "I11", font_color=RED)
    rates = _GRADUATE('&"; show=rates"')
    page.spill("A12:H12", f"={rates}", (WHOLE, MONEY, MONEY, RATE), headed=True, spare_rows=62)
    rows = (13, 133)
    # A rate of 0 has no place on a logarithmic axis, and makes LibreOffice draw nothing. Text is left out.
    crude = f"OFFSET({filled_part('A', rows)},0,3)"
    page.spill(f"I13:I{12 + _AGES_SAVED}", f'=IF({crude}=0,"",{crude})', (UNSEEN,), spare_rows=62)
    columns = {"Crude, where any died": "I", "Graduated": "E", "Lower": "G", "Upper": "H"}
    limit = {"line": {"color": BLUE, "width": 0.75, "dash_type": "dash"}}
    page.chart(
        "J13",
        "scatter",
        ("Crude and graduated, with 95% limits", "Age", "q"),
        [(name, page.down("A", rows), page.down(column, rows)) for name, column in columns.items()],
        (440, 420),
        WHOLE_AXIS,
        {"log_base": 10, "num_format": TEXT},
        looks=[dots(ORANGE), {"line": {"color": BLUE, "width": 2}}, limit, limit],
    )


def add_tests(book: Book) -> None:
    page = Page(book, "Tests", "Tests of fit", SIMULATED, (24, 10, 9, 62, 52))
    for top, title, basis in ((4, "The graduation", "Graduated"), (14, "The standard basis", _OWN_STANDARD)):
        page.section(top, f"{title}, for the sex and ages graduated")
        page.reason(f"A{top + 1}", f"A{top + 2}")
        page.spill(f"A{top + 2}:E{top + 2}", f"={_TEST(basis)}", (TEXT, "0.00", VALUE, TEXT), headed=True)
    page.note(24, "At 5%, a true basis fails each test about one time in twenty, so weigh the six together.")


def add_basis(book: Book) -> None:
    page = Page(book, "Basis", "The basis to adopt", SIMULATED, (40, 14, 12, 14, 44))
    _add_multiplier(page)
    _add_annuities(page)
    _add_rated_member(page)
    _add_mis_estimation(page)


def _add_multiplier(page: Page) -> None:
    page.section(4, "One multiplier for both sexes, with limited-fluctuation credibility")
    page.labelled_input(5, "Weighted by", "amounts", "Weighting")
    page.offer("B5", ("amounts", "lives"), only=True)
    total = actual_expected("by=total; credibility=limited")
    figure = f'INDEX({total},IF(Weighting="lives",2,3),{{}})'.format
    for row, label, place in (
        (6, "A/E", 4),
        (7, "Lower 95% limit", 5),
        (8, "Upper 95% limit", 6),
        (9, "Credibility", 8),
    ):
        page.result(row, label, f"={figure(place)}", PERCENT)
    page.result(10, "Multiplier to adopt", f"=ROUND({figure(10)},3)", PERCENT, "Multiplier")
    for row, sex, name in ((11, "men", "Male"), (12, "women", "Female")):
        page.result(row, f"Basis for {sex}", f"=MORT_BASIS({name}Basis,,,Multiplier)", TEXT, to="E")
    why = '=IF(ISERROR(B6),IF(ISERROR(Study!E14),MORT_WHY(Study!E14),"With no amounts, weight by lives"),"")'
    page.put("A13", Formula(why), "plain", font_color=RED)


def _add_annuities(page: Page) -> None:
    page.section(14, "An annuity-due of 1 a year, for the sex graduated")
    inputs = (
        ("Valuation date", dt.date(2025, 12, 31), "ValuationDate", DATE),
        ("Interest", 0.04, "Interest", YEARLY_RATE),
        ("Age", 65, "Age", WHOLE),
        ("Improvements on the graduation", "1.5% p.a.", "Improvements", TEXT),
    )
    page.inputs(15, inputs)
    page.headings("A20", ("Basis", "Value", "Change", "", "Handle"))
    bases = {
        "Standard": f"MORT_BASIS({_OWN_STANDARD})",
        "Adopted: the standard times the multiplier": f"MORT_BASIS({_OWN_STANDARD},,,Multiplier)",
        "The graduation, which is by lives": "MORT_BASIS(Graduated,Improvements)",
    }
    for row, (label, basis) in enumerate(bases.items(), 21):
        page.result(row, label, f"=ANNUITY_DUE(E{row},Age,Interest,ValuationDate)")
        page.put(f"C{row}", Formula(f"=B{row}/B21-1"), number=signed(PERCENT))
        page.put(f"E{row}", Formula(f"={basis}"), "xlmort", align="right")
    page.check(24, "A heavier basis gives a cheaper annuity", "AND(COUNT(B21:B23)=3,(Multiplier-1)*C22<=0)")
    page.reason("A25", "B23")


def _add_rated_member(page: Page) -> None:
    page.section(26, "A made-up member, rated by the factors")
    page.result(27, "The factors", f"={factors('show=handle; ')}", TEXT, "Rating", to="E")
    page.headings("A29", ("Sex", "Age", "Pension"), left=3)
    page.put("D29", "Region", "input", bold=True)
    page.hint("E29", "Any other factor: its heading, over the level")
    for column, value in zip("ABCD", ("M", 65, 20_000, "South"), strict=True):
        page.put(f"{column}30", value, "input", TEXT if isinstance(value, str) else MONEY, align="left")
    member = "IF(ISNUMBER(SEARCH(D29,Factors)),A29:D30,A29:C30)"
    value = f'PENSION_VALUE({member},MaleBasis,FemaleBasis,Interest,ValuationDate,"factors="&Rating)'
    page.result(32, "That member's value, for each 1 a year", f"={value}/C30")
    page.put("A33", Formula("=IF(ISERROR(B27),MORT_WHY(B27),MORT_WHY(B32))"), "plain", font_color=RED)


def _add_mis_estimation(page: Page) -> None:
    page.section(34, "The risk that the graduation is wrong, for the annuity above")
    page.headings("A35", ("Sex", "Age", "Pension", "Status"), left=4)
    for column, value in zip(
        "ABCD", (Formula("=GraduatedSex"), Formula("=Age"), 1, "Pensioner"), strict=True
    ):
        page.put(f"{column}36", value, align="left")
    capital = 'PENSION_CAPITAL(A35:D36,E23,E23,Interest,ValuationDate,"measure=mis-estimation")'
    page.result(37, "Mis-estimation capital, at 99.5%", f"={capital}")
    page.result(38, "As a share of the value", "=B37/B23", PERCENT)
    page.reason("A39", "B37")
