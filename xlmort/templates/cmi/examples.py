"""A sheet for each of section 2's examples."""

from xlmort.templates.book import DATE, FACTOR, RATE, WHOLE, Book, Formula, Page, signed, verdict
from xlmort.templates.cmi.comparisons import add_quoted_rates
from xlmort.validation.cmi_guide import RATE_TOLERANCE, TIMING_RATES, WorkedExample

_DIFFERENCE = signed("0.0000000")


def add_example(book: Book, number: int, example: WorkedExample) -> None:
    page = Page(
        book,
        f"Example {number}",
        f"Example {number}: {example.table} with {example.projection}",
        "Section 2 of the user guide, worked by hand and then in one formula",
        (19, *[13.5] * 9),
    )
    name = f"Example{number}_"
    page.section(4, "Step 1. The base table")
    page.labelled_input(5, "Table", example.table, f"{name}Table", to="C")
    page.labelled_input(6, "Base date", example.base_date, f"{name}BaseDate", DATE, to="C")
    page.labelled_input(7, "Tolerance", RATE_TOLERANCE, f"{name}Tolerance", "0.0000000", to="C")
    row = _factors(page, name, example, 9)
    page.reason("A8", f"{name}Quoted")
    first = _by_hand(page, name, example, row)
    _in_one_formula(page, name, example, first)


def _factors(page: Page, name: str, example: WorkedExample, row: int) -> int:
    page.section(row, "Step 2. The reduction factors that the guide quotes, and the bases made from them")
    page.headings(
        f"A{row + 1}",
        ("Age", "Year", "Quoted RF", *(("Built-in RF", "Difference") if example.built_in else ())),
    )
    first = row + 2
    last = row + 1 + len(example.factors)
    for row, (age, year, factor) in enumerate(example.factors, first):
        page.put(f"A{row}", age, "printed", WHOLE, align="left")
        page.put(f"B{row}", year, "printed", WHOLE)
        page.put(f"C{row}", factor, "printed", FACTOR)
        if example.built_in:
            page.put(
                f"D{row}", Formula(f'=LIBRARY_RF("{example.projection}",A{row},B{row})'), "xlmort", FACTOR
            )
            page.put(f"E{row}", Formula(f"=ROUND(D{row}-C{row},10)"), number=signed(FACTOR))
    for column, part in zip("ABC", ("Ages", "Years", "Factors"), strict=True):
        page.define(name + part, f"{column}{first}:{column}{last}")
    handles = [
        ("Quoted projection", "Projection", f'=LIBRARY_PROJECTION(A{first}:C{last},"kind=factors")'),
        ("Quoted basis", "Quoted", f"=MORT_BASIS({name}Table,{name}Projection,{name}BaseDate)"),
    ]
    if example.built_in:
        handles.append(
            ("Built-in basis", "BuiltIn", f'=MORT_BASIS({name}Table,"{example.projection}",{name}BaseDate)')
        )
    for row, (label, part, formula) in enumerate(handles, last + 2):
        page.put(f"A{row}", label)
        page.put(f"B{row}:F{row}", Formula(formula), "xlmort")
        page.define(name + part, f"B{row}")
    return row + 2


def _by_hand(page: Page, name: str, example: WorkedExample, row: int) -> int:
    page.section(row, "Step 3. By hand")
    page.note(
        row + 1,
        "q = base q x RF(T) / RF(B) x (RF(T+1) / RF(T)) ^ s, where B is the base year, T the year of the "
        "last anniversary of the base date, and s the days since then over 365.",
    )
    labels = ("Age", "Date", "Base q", "T", "s", "RF(B)", "RF(T)", "RF(T+1)", "Improvement", "q by hand")
    page.headings(f"A{row + 2}", labels)
    first = row + 3
    base = f"{name}BaseDate"
    for row, rate in enumerate(example.rates, first):
        factor = f"SUMIFS({name}Factors,{name}Ages,A{row},{name}Years,{{}})".format
        anniversary = f"DATE({{}},MONTH({base}),DAY({base}))".format
        page.put(f"A{row}", rate.age, "printed", WHOLE, align="left")
        page.put(f"B{row}", rate.date, "printed", DATE)
        page.put(f"C{row}", Formula(f"=MORT_QX({name}Table,A{row})"), "xlmort", RATE)
        page.put(
            f"D{row}", Formula(f"=YEAR(B{row})-IF(B{row}<{anniversary(f'YEAR(B{row})')},1,0)"), number=WHOLE
        )
        page.put(f"E{row}", Formula(f"=(B{row}-{anniversary(f'D{row}')})/365"), number="0.0000")
        page.put(f"F{row}", Formula(f"={factor(f'YEAR({base})')}"), number=FACTOR)
        page.put(f"G{row}", Formula(f"={factor(f'D{row}')}"), number=FACTOR)
        page.put(
            f"H{row}",
            Formula(f'=IF(E{row}=0,"not needed",{factor(f"D{row}+1")})'),
            number=FACTOR,
            align="right",
        )
        page.put(f"I{row}", Formula(f"=1-G{row}/F{row}*IF(E{row}=0,1,(H{row}/G{row})^E{row})"), number=FACTOR)
        page.put(f"J{row}", Formula(f"=C{row}*(1-I{row})"), number=RATE)
    return first


def _in_one_formula(page: Page, name: str, example: WorkedExample, by_hand: int) -> None:
    start = by_hand + len(example.rates) + 1
    page.section(start, "Step 4. In one formula, MORT_QX(basis, age, date)")
    built_in = (
        ("From the built-in projection (calibration)", "Less printed") if example.built_in else ("", "")
    )
    labels = (
        "Age",
        "Date",
        "Printed q",
        "By hand (evidence)",
        "Less printed",
        "From the quoted factors (evidence)",
        "Less printed",
        *built_in,
        "Check",
    )
    page.headings(f"A{start + 1}", labels, lines=4)
    for offset, rate in enumerate(example.rates):
        row = start + 2 + offset
        source = by_hand + offset
        page.put(f"A{row}", Formula(f"=A{source}"), number=WHOLE, align="left")
        page.put(f"B{row}", Formula(f"=B{source}"), number=DATE)
        page.put(f"C{row}", rate.rate, "printed", RATE)
        routes = [
            ("D", "E", f"=J{source}", "cell"),
            ("F", "G", f"=MORT_QX({name}Quoted,A{row},B{row})", "xlmort"),
        ]
        if example.built_in:
            routes.append(("H", "I", f"=MORT_QX({name}BuiltIn,A{row},B{row})", "xlmort"))
        for value, difference, formula, style in routes:
            page.put(f"{value}{row}", Formula(formula), style, RATE)
            page.put(f"{difference}{row}", Formula(f"=ROUND({value}{row}-C{row},12)"), number=_DIFFERENCE)
        largest = ",".join(f"ABS({difference}{row})" for _, difference, _, _ in routes)
        page.put(f"J{row}", verdict(f"MAX({largest})<={name}Tolerance"), "check")
    page.mark_checks(f"J{start + 2}:J{row}")
    if example.built_in:
        page.note(
            row + 2,
            "The built-in projection is a reconstruction, made to pass through the quoted factors: its "
            "agreement here is not a test of it.",
        )
    else:
        _natural_timing(page, row + 2)


def _natural_timing(page: Page, row: int) -> None:
    page.section(row, "Step 5. Library timing and natural timing, on the built-in CMI_2011")
    library = row + 2
    natural = library + 2
    row = add_quoted_rates(page, row + 1, TIMING_RATES)
    page.put(f"A{row}", "Natural less Library", "total")
    for column in "DEF":
        page.put(f"{column}{row}", Formula(f"={column}{natural}-{column}{library}"), "total", signed(RATE))
    page.note(
        row + 2,
        "Natural timing needs the factors for 2003 and 2012, which the guide does not quote. The built-in "
        "CMI_2011 is a reconstruction, and misses both rates, which the check total leaves out.",
    )
