"""A basis as a table of rates, with native LAMBDA functions over it."""

import re

import numpy as np

from xlmort.core.arrays import FloatArray
from xlmort.core.errors import out_of_range, quoted, wrong_kind
from xlmort.core.mortality.dates import LAST_YEAR, MID_YEAR
from xlmort.core.mortality.mortality import Mortality
from xlmort.core.version import VERSION
from xlmort.functions.handles.resolve import admit, find_basis
from xlmort.functions.handles.stored.embedded import disclosed
from xlmort.functions.runtime.python_api import public_functions
from xlmort.hosts.headless.xlsx.addresses import Box, address
from xlmort.sources.described import Described
from xlmort.sources.warning import warn
from xlmort.templates.book import RATE, WHOLE, Book, Formula, Page, verdict

_YEARS_BY_DEFAULT = 60
_UNCALCULATED = "open in Excel 365"
_LAW_NOTE = (
    "the exported functions take deaths as uniform over each year, where xlmort follows the law itself: to "
    "match their expectations and m-thly annuities, give xlmort the option fractional=udd"
)
_UNIFORM = "fractional=udd"

# Written with @ before each variable, and without the prefixes that the file format needs.
# q along the life's future: #NUM! unless age and year are whole and covered.
_PATH = (
    "LAMBDA(@age,@year,IF(AND(ISNUMBER(@age),ISNUMBER(@year)),"
    "IF(AND(@age=INT(@age),@age>={first_age},@age<={last_age},@year=INT(@year),@year>={first_year},@year<={last_year}),MAKEARRAY({last_age}-@age+1,1,LAMBDA(@k,@j,INDEX({name}_RATES,@age-{first_age}+@k,{column}))),#NUM!),#VALUE!))"
)
_ALIVE = "SCAN(1,@k,LAMBDA(@p,@j,IF(@j=0,1,IF(@p=0,0,@p*(1-INDEX(@q,@j,1))))))"
_ON_PATH = "LET(@q,{name}_PATH(@age,@year),@k,SEQUENCE(ROWS(@q),1,0),@alive," + _ALIVE
_FUNCTIONS = {
    "QX": ("age, year", "The probability of death within a year", "INDEX({name}_PATH(@age,@year),1,1)"),
    "EX": ("age, year", "The complete expectation of life", _ON_PATH + ",SUM(@alive*(1-@q/2)))"),
    "ANNUITY_DUE": (
        "age, interest, year, [deferred], [term], [frequency], [escalation]",
        "1 a year in advance. Deferment and term are whole years; deaths are uniform over each year",
        _ON_PATH + ',@d,IF(ISOMITTED(@deferred),0,IF(@deferred="",0,@deferred+0))'
        ',@n,IF(ISOMITTED(@term),999,IF(@term="",999,@term+0))'
        ',@m,IF(ISOMITTED(@frequency),1,IF(@frequency="",1,@frequency+0))'
        ',@e,IF(ISOMITTED(@escalation),0,IF(@escalation="",0,@escalation+0)),IF(AND(ISNUMBER(@interest),ABS(@interest)<1,ABS(@e)<1,@d>=0,@d=INT(@d),@n>=0,@n=INT(@n),@m>=1,@m=INT(@m)),LET(@s,SEQUENCE(@m,1,0)/@m,@v,1/(1+@interest),SUM((@k>=@d)*(@k<@d+@n)*(1+@e)^(@k-@d)*@v^@k*@alive*(SUM(@v^@s)-@q*SUM(@s*@v^@s)))/@m),#NUM!))',
    ),
}


def export_basis(text: str, name: str, years: tuple[int, int] | None) -> bytes:
    if not re.fullmatch(r"(?![RrCc]\d)[A-Za-z][A-Za-z0-9_]{0,40}", name) or name.upper() == "MORT":
        raise wrong_kind(
            f"the name {quoted(name)} cannot start a function's name: use letters and digits, such as MALES"
        )
    basis = find_basis(text)
    admit(basis)
    base_year = (basis.value.base_date or MID_YEAR).year
    years = years or (base_year, min(base_year + _YEARS_BY_DEFAULT, LAST_YEAR))
    # Shows, with its reason, if the basis stops short or does not cover the first year.
    public_functions()["mort_ex"](text, _example_age(basis.value), years[0])
    if years[1] > LAST_YEAR:
        raise out_of_range(f"years runs to {years[1]}: end it by {LAST_YEAR}")
    if basis.value.law:
        warn(_LAW_NOTE)
    title = disclosed(basis.name, basis.status)
    return Book("A mortality basis", {}).written_by(
        lambda book: _fill(book, text, title, basis, name.upper(), years)
    )


def _example_age(mortality: Mortality) -> int:
    return min(max(65, mortality.first_age), mortality.last_age)


def _fill(
    book: Book, text: str, title: str, basis: Described[Mortality], name: str, years: tuple[int, int]
) -> None:
    guide = Page(book, "Functions", "A mortality basis as native formulas", title, (62, 84, 18, 18, 18))
    mortality = basis.value
    ages, columns = np.meshgrid(
        np.arange(mortality.first_age, mortality.last_age + 1),
        np.arange(years[0], years[1] + mortality.last_age - mortality.first_age + 1.0),
        indexing="ij",
    )
    rates = mortality.rates(ages, columns)
    varies = not np.array_equal(rates, np.broadcast_to(rates[:, :1], rates.shape), equal_nan=True)
    _rates_sheet(
        book,
        title,
        name,
        mortality.first_age,
        years[0] if varies else None,
        rates if varies else rates[:, :1],
    )
    limits = {
        "name": name,
        "first_age": mortality.first_age,
        "last_age": mortality.last_age,
        "column": f"@year-{years[0]}+@k" if varies else "1",
    }
    limits |= (
        {"first_year": years[0], "last_year": years[1]}
        if varies
        else {"first_year": 1800, "last_year": LAST_YEAR}
    )
    book.workbook.define_name(f"{name}_PATH", _stored(_PATH.format(**limits)))
    for suffix, (arguments, _, body) in _FUNCTIONS.items():
        parameters = re.sub(
            r"\[(\w+)\]|(\w+)", lambda match: f"_xlop.{match[1]}" if match[1] else f"@{match[2]}", arguments
        )
        book.workbook.define_name(
            f"{name}_{suffix}", _stored(f"LAMBDA({parameters.replace(' ', '')},{body.format(**limits)})")
        )
    _describe(guide, text, basis, name, (limits["first_year"], limits["last_year"]), years[0])


def _stored(formula: str) -> str:
    return "=" + re.sub(r"\b(LAMBDA|LET|MAKEARRAY|SCAN|SEQUENCE|ISOMITTED)\(", r"_xlfn.\1(", formula).replace(
        "@", "_xlpm."
    )


def _rates_sheet(
    book: Book, title: str, name: str, first_age: int, first_year: int | None, rates: FloatArray
) -> None:
    page = Page(book, "Rates", "Death rates q", title, (6, *[9] * rates.shape[1]))
    page.headings("A4", ("Age", *(str(first_year + n) if first_year else "q" for n in range(rates.shape[1]))))
    for row, values in enumerate(rates.tolist(), 5):
        page.put(f"A{row}", first_age + row - 5, number=WHOLE, bold=True, align="left")
        for column, rate in enumerate(values, 2):
            if np.isnan(rate):
                page.sheet.write_formula(row - 1, column - 1, "=NA()", None, "#N/A")
            else:
                page.put(address(row, column), rate, "plain", RATE)
    page.define(f"{name}_RATES", str(Box(5, 2, *rates.shape)))
    page.sheet.freeze_panes(4, 1)


def _describe(
    page: Page, text: str, basis: Described[Mortality], name: str, years: tuple[object, object], year: int
) -> None:
    api = public_functions()
    age = _example_age(basis.value)
    examples = (
        (f"{age},{year}", api["mort_qx"](text, age, year)),
        (f"{age},{year}", api["mort_ex"](text, age, year, _UNIFORM)),
        (
            f"{age},4%,{year},0,20,12,3%",
            api["annuity_due"](text, age, 0.04, year, 0, 20, 12, 0.03, 0, _UNIFORM),
        ),
    )
    page.headings("A4", ("Function", "Gives", f"Example at {age}", "xlmort gave", "Check"), left=2)
    for row, ((suffix, (arguments, meaning, _)), (given, value)) in enumerate(
        zip(_FUNCTIONS.items(), examples, strict=True), 5
    ):
        page.put(f"A{row}", f"{name}_{suffix}({arguments})")
        page.put(f"B{row}", meaning)
        page.put(f"D{row}", value, "printed", "0.000000000")
        # Only Excel calculates these, so no value is saved that could pass for its result.
        for column, formula, style in (
            ("C", Formula(f"={name}_{suffix}({given})"), "xlmort"),
            ("E", verdict(f"ABS(C{row}-D{row})<1E-9"), "check"),
        ):
            page.sheet.write_formula(
                f"{column}{row}",
                formula,
                page.book.format(style, "0.000000000", align="right"),
                _UNCALCULATED,
            )
    page.mark_checks("E5:E7")
    page.note(
        9,
        "These need Excel 365 or 2024, and no add-in. Give one whole age, and one whole year from "
        f"{years[0]} to {years[1]}, meaning that year's anniversary of the base date. Rates are ultimate, "
        "and follow the life's cohort. To use them elsewhere, copy both sheets into the other workbook "
        "together.",
    )
    if basis.value.law:
        page.note(10, f"Note that {_LAW_NOTE}.")
    page.section(11, f"The basis, exported by xlmort {VERSION}")
    for row, (label, value) in enumerate(api["mort_info"](text).itertuples(index=False), 12):
        page.put(f"A{row}", label)
        page.sheet.set_row(row - 1, 2 + 13.5 * (1 + len(str(value)) // 140))
        page.put(f"B{row}:E{row}", value, align="left", text_wrap=True)
