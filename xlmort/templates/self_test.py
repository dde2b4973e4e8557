"""self-test.xlsx: every function's example beside its expected value, and what a host must get right.

The add-in's Self-test button fills the names that start with SelfTest, and reads the report.
"""

import datetime as dt
from dataclasses import dataclass

from xlmort.functions.runtime.registry import EXACTLY, Function, functions
from xlmort.templates.book import DATE, RATE, Book, Formula, Page, built, verdict
from xlmort.templates.text_size import lines_of, row_height

_FIRST_ROW = 11
_NOT_RUN = "NOT RUN"
_RATES = "{60,0.1;61,0.2;62,0.3;63,1}"


@dataclass(frozen=True)
class _Test:
    label: str
    formula: str
    expected: float | str
    within: float = EXACTLY
    # A name that only the Self-test button fills. While it is blank, the test is not run.
    needs: str | None = None


_HOST_TESTS = (
    _Test("A real #NUM!", '=ERROR.TYPE(SUM(ANNUITY_DUE("PCMA00",65,5)))', 6),
    _Test("A real #N/A", '=IF(ISNA(MORT_QX("PCMAOO",65)),1,0)', 1),
    _Test("A blank is not zero", '=ERROR.TYPE(SUM(MORT_QX("ELT15M",BlankCell)))', 3),
    _Test("A blank takes the default", f"=ANNUITY_DUE({_RATES},60,0%,,,BlankCell)", 3.124),
    _Test(
        "One bad element",
        f"=IFERROR(INDEX(MORT_QX({_RATES},GappedAges),2,1),1)+INDEX(MORT_QX({_RATES},GappedAges),3,1)",
        1.3,
    ),
    _Test("A column against a row", f"=INDEX(MORT_PX({_RATES},{{60;61}},{{1,2}}),2,2)", 0.56),
    _Test("A handle from a cell", "=MORT_QX(TableHandle,61)", 0.2),
    _Test("A chain of handles", "=MORT_MX(SelfTestFit,62)", 0.04),
    _Test("A spill", "=SUM(SpiltSurvival)", 0.9 + 0.72 + 0.504),
    _Test(
        "A spill as an input",
        "=SUM(MORT_PX({60,0.5;61,1},60,SpiltSurvival))",
        3 - 0.5 * (0.9 + 0.72 + 0.504),
    ),
    _Test("Dates from cells", "=MORT_AGE(BornOn,ValuedOn)", 62),
    _Test("A file", '=IF(SelfTestFile="","",MORT_QX(SelfTestFile,60))', 0.25, needs="SelfTestFile"),
    _Test("A refit after reopening", '=SelfTestRefitted&""', "Yes", needs="SelfTestRefitted"),
)


def build() -> bytes:
    return built("xlmort self-test", _fill)


def _example_of(function: Function) -> _Test:
    if function.name == "MORT_WHY":
        # LibreOffice cannot pass an error into a function, so there only a cell with no error is tried.
        agrees = f'{function.example[1:]}="{function.gives}"'
        return _Test(function.name, f"=IF(IFERROR({agrees},LEN(MORT_WHY(BornOn))=0),1,0)", 1)
    return _Test(function.name, function.example, function.gives, function.tolerance)


def _fill(book: Book) -> None:
    page = Page(
        book,
        "Self-test",
        "xlmort self-test",
        "Every function once, beside a published or independently calculated value",
        (32, 72, 35, 35, 7, 9),
    )
    page.note(
        8,
        "In Excel, use Self-test on the xlmort tab, which also tries a file and reopens the workbook. "
        "Otherwise press Ctrl+Alt+F9 (in LibreOffice, Ctrl+Shift+F9) first: until then, you may be seeing "
        "values saved in the file. If anything fails, run xlmort doctor.",
    )
    page.headings(f"A{_FIRST_ROW - 1}", ("Test", "Formula", "Result", "Expected", "Within", "Check"), left=5)
    page.sheet.repeated_row = _FIRST_ROW - 1
    tests = [*_HOST_TESTS, *map(_example_of, functions().values())]
    for row, test in enumerate(tests, _FIRST_ROW):
        _test_row(page, row, test)
    version_row = _FIRST_ROW + [test.label for test in tests].index("MORT_VERSION")
    _summary(page, _FIRST_ROW + len(tests) - 1, version_row)
    page.sheet.set_column("G:G", None, None, {"hidden": True})
    _working_cells(book)


def _test_row(page: Page, row: int, test: _Test) -> None:
    is_text = isinstance(test.expected, str)
    # A formula also wraps at its brackets, which leaves lines short.
    formula_width = 0.8 * (page.sheet.width_to(2) - page.sheet.width_to(1))
    page.sheet.set_row(row - 1, row_height(lines_of(test.formula, formula_width)))
    page.put(f"A{row}", test.label)
    page.put(f"B{row}", test.formula, text_wrap=True)
    page.put(f"C{row}", Formula(test.formula), "xlmort", align="left")
    page.put(f"D{row}", test.expected, "printed", align="left")
    page.put(f"E{row}", None if is_text else test.within, "printed", "0E+00", align="left")
    # LibreOffice finds an add-in's text equal to nothing until it is joined to something.
    check = verdict(f'C{row}&""=D{row}' if is_text else f"ABS(C{row}-D{row})<=E{row}", "PASS", "FAIL")
    if test.needs:
        check = Formula(f'=IF({test.needs}="","{_NOT_RUN}",{check[1:]})')
    page.put(f"F{row}", check, "check")
    # A hidden column gathers the failures, as releases before Excel 2019 have no TEXTJOIN.
    shown = f'IF(ISERROR(C{row}),"error type "&ERROR.TYPE(C{row}),C{row})'
    page.put(f"G{row}", Formula(f'=G{row - 1}&IF(F{row}="FAIL",A{row}&" gave "&{shown}&". ","")'), "plain")


def _summary(page: Page, last_row: int, version_row: int) -> None:
    checks = f"F{_FIRST_ROW}:F{last_row}"
    passed = f'COUNTIF({checks},"PASS")'
    not_run = f'COUNTIF({checks},"{_NOT_RUN}")'
    page.sheet.set_row(3, 28)
    total = verdict(f"{passed}+{not_run}=ROWS({checks})", "PASS", "FAIL")
    page.put("A4", total, "plain", bold=True, font_size=18, align="center")
    count = f'={passed}&" of "&ROWS({checks})&" tests pass"&IF({not_run}>0,"; "&{not_run}&" not run","")'
    page.put("B4", Formula(count), "plain", indent=1)
    lines = (
        '"xlmort self-test: "&A4&", "&B4',
        f'"xlmort "&IFERROR(C{version_row}&"","did not answer")',
        'IF(SelfTestComputer="","Not run from the xlmort tab",SelfTestComputer)',
        f'"Failed: "&IF(G{last_row}="","none",LEFT(G{last_row},600))',
    )
    page.sheet.set_row(5, 130)
    page.put("A6", "For a bug report, copy this:", "note", bold=True)
    page.put("B6", Formula("=" + "&CHAR(10)&".join(lines)), "note", border=1, border_color="#BFBFBF")
    page.define("SelfTestReport", "B6")
    page.define("CheckTotal", "A4")
    page.mark_checks("A4")
    page.mark_checks(checks)


def _working_cells(book: Book) -> None:
    page = Page(
        book, "Working", "Working cells", "What the tests refer to. The figures are made up", (30, *[18] * 5)
    )
    page.headings("A4", ("Age", "q", "Ages with a gap", "Survival from 60"))
    for row, (age, rate) in enumerate(((60, 0.1), (61, 0.2), (62, 0.3), (63, 1)), 5):
        page.put(f"A{row}", age, align="left")
        page.put(f"B{row}", rate)
    for row, given in enumerate((60, None, 62), 5):
        page.put(f"C{row}", given)
    page.spill("D5:D7", "=MORT_PX(TableHandle,60,{1;2;3})", (RATE,))
    page.define("GappedAges", "C5:C7")
    page.define("BlankCell", "C6")
    page.define("SpiltSurvival", "D5:D7")

    page.headings("A10", ("Age", "Year", "Deaths", "Exposure"))
    for row, (age, deaths) in enumerate(((60, 10), (61, 20), (62, 40)), 11):
        page.put(f"A{row}", age, align="left")
        for column, value in zip("BCD", (2020, deaths, 1000), strict=True):
            page.put(f"{column}{row}", value)

    page.result(15, "A table", "=MORT_TABLE(A5:B8)", "General", "TableHandle", to="F")
    page.result(16, "Data", '=MORT_DATA(A10:D13,,"name=Self-test")', "General", to="F")
    page.result(17, "A fit", '=MORT_FIT("GM(0,2) static",B16)', "General", "SelfTestFit", to="F")
    page.labelled_input(18, "Born", dt.date(1950, 7, 1), "BornOn", DATE)
    page.labelled_input(19, "Valued", dt.date(2012, 7, 1), "ValuedOn", DATE)

    page.section(21, "Filled in by Self-test on the xlmort tab")
    for row, (label, name) in enumerate(
        (("A file beside this workbook", "SelfTestFile"), ("Refitted on reopening", "SelfTestRefitted")), 22
    ):
        page.labelled_input(row, label, None, name, to="F")
    page.labelled_input(24, "Versions", None, "SelfTestComputer", to="F")
