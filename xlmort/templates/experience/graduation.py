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
    TEXT,
    VALUE,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
    signed,
)
from xlmort.templates.experience.analysis import PADDED, SIMULATED, actual_expected, factors

_OF_ONE_SEX = 'Window&"sex="&GraduatedSex'
_GRADUATE = f"MORT_GRADUATE(Method,Records,GraduatedAges,{_OF_ONE_SEX}{{}})".format
_TEST = f'MORT_TESTS({{}},Records,{_OF_ONE_SEX}&"; ages="&GraduatedAges)'.format
_OWN_STANDARD = 'IF(GraduatedSex="female",FemaleBasis,MaleBasis)'


def add_graduation(book: Book) -> None:
    page = Page(book, "Graduation", "Crude and graduated rates", SIMULATED, (20, *[11] * 7, 3, 66))
    inputs = (
        ("Method", "Whittaker", "Method", TEXT),
        ("Sex", "male", "GraduatedSex", TEXT),
        ("Ages", "61-97", "GraduatedAges", TEXT),
    )
    page.inputs(4, inputs, to="C")
    page.offer("B4", ["Whittaker", *(law.name for law in LAWS[:-1]), "GM(1,3)"])
    page.offer("B5", ["male", "female"], only=True)
    page.result(7, "The table", f"={_GRADUATE('')}", TEXT, "Graduated", to="H")
    for row, item in enumerate(("Base date", "Effective parameters", "Oldest ages"), 8):
        page.result(row, item, f'=MORT_INFO(Graduated,"{item}")', "0.00", to="H")
    page.reason("A11", "B7")
    rates = _GRADUATE('&"; show=rates"')
    page.spill("A12:H12", f"={rates}", (WHOLE, MONEY, MONEY, RATE), headed=True, spare_rows=20)
    # Above the ages fitted the crude rates are empty text, which a chart would take for zero.
    rows = {"D": (13, 49)} | dict.fromkeys("EGH", (13, 71))
    columns = {"Crude": "D", "Graduated": "E", "Lower": "G", "Upper": "H"}
    points = {
        "line": {"none": True},
        "marker": {"type": "circle", "size": 4, "fill": {"color": ORANGE}, "border": {"color": ORANGE}},
    }
    limit = {"line": {"color": BLUE, "width": 0.75, "dash_type": "dash"}}
    page.chart(
        "J12",
        "scatter",
        ("Crude against graduated, with 95% limits", "Age", "q"),
        [
            (name, page.down("A", rows[column]), page.down(column, rows[column]))
            for name, column in columns.items()
        ],
        (460, 420),
        {**WHOLE_AXIS, "min": 60, "max": 120},
        {"log_base": 10, "num_format": TEXT, "min": 0.001, "max": 1},
        looks=[points, {"line": {"color": BLUE, "width": 2}}, limit, limit],
    )
    page.sheet.print_area("A1:J55")


def add_tests(book: Book) -> None:
    page = Page(book, "Tests", "Tests of fit", SIMULATED, (24, 10, 9, 72, 52))
    for top, title, basis in ((4, "The graduation", "Graduated"), (14, "The standard basis", _OWN_STANDARD)):
        page.section(top, f"{title}, for the sex and ages graduated")
        page.reason(f"A{top + 1}", f"A{top + 2}")
        page.spill(
            f"A{top + 2}:E{top + 2}", f"={_TEST(basis)}", (TEXT, "0.00", VALUE + PADDED, TEXT), headed=True
        )
    page.note(24, "At 5%, a true basis fails each test about one time in twenty, so weigh the six together.")


def add_basis(book: Book) -> None:
    page = Page(book, "Basis", "The basis to adopt", SIMULATED, (40, 14, 12, 3, 62))
    inputs = (
        ("Valuation date", dt.date(2025, 12, 31), "ValuationDate", DATE),
        ("Interest", 0.04, "Interest", YEARLY_RATE),
        ("Age", 65, "Age", WHOLE),
        ("Improvements on the graduation", "1.5% p.a.", "Improvements", TEXT),
    )
    page.inputs(4, inputs)
    page.section(9, "By amounts, with limited-fluctuation credibility, both sexes together")
    total = actual_expected("by=total; credibility=limited")
    for row, label, place in ((10, "A/E", 4), (11, "Credibility", 8)):
        page.result(row, label, f"=INDEX({total},3,{place})", PERCENT)
    page.result(12, "Multiplier to adopt", f"=ROUND(INDEX({total},3,10),3)", PERCENT, "Multiplier")
    page.section(14, "An annuity-due of 1 a year, for the sex graduated")
    page.headings("A15", ("Basis", "Value", "Change", "", "Handle"))
    bases = {
        "Standard": f"MORT_BASIS({_OWN_STANDARD})",
        "Adopted: the standard times the multiplier": f"MORT_BASIS({_OWN_STANDARD},,,Multiplier)",
        "The graduation, which is by lives": "MORT_BASIS(Graduated,Improvements)",
    }
    for row, (label, basis) in enumerate(bases.items(), 16):
        page.result(row, label, f"=ANNUITY_DUE(E{row},Age,Interest,ValuationDate)")
        page.put(f"C{row}", Formula(f"=B{row}/B16-1"), number=signed(PERCENT))
        page.put(f"E{row}", Formula(f"={basis}"), "xlmort", align="right")
    page.check(19, "A heavier basis gives a cheaper annuity", "(Multiplier-1)*C17<=0")
    page.section(21, "A made-up member, rated by the factors")
    page.result(22, "The factors", f"={factors('; show=handle')}", TEXT, "Rating", to="E")
    page.headings("A24", ("Sex", "Age", "Pension", "", "Region"), left=5)
    for column, value in zip("ABCE", ("M", 65, 20_000, "South"), strict=True):
        page.put(f"{column}25", value, "input", MONEY, align="left")
    value = 'PENSION_VALUE(A24:E25,MaleBasis,FemaleBasis,Interest,ValuationDate,"factors="&Rating)'
    page.result(27, "That member's value, for each 1 a year", f"={value}/C25")
    page.reason("A28", "B27")
