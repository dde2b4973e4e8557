"""self-test.xlsx: every function's example beside its expected value, and what a host must get right."""

from xlmort.functions.registry import functions
from xlmort.templates.book import Book, Formula, Page, built, verdict

_FIRST_ROW = 9
_RATES = "{60,0.1;61,0.2;62,0.3;63,1}"
# What is tested, a formula, and its value. J9 to J11 hold 60, nothing and 62.
_HOST_CHECKS = (
    ("A real #NUM!", '=ERROR.TYPE(SUM(ANNUITY_DUE("PCMA00",65,5)))', 6),
    ("A real #N/A", '=IF(ISNA(MORT_QX("PCMAOO",65)),1,0)', 1),
    ("A blank is not zero", '=ERROR.TYPE(SUM(MORT_QX("ELT15M",J10)))', 3),
    ("A blank takes the default", f"=ANNUITY_DUE({_RATES},60,0%,,,J10)", 3.124),
    (
        "One bad element",
        f"=IFERROR(INDEX(MORT_QX({_RATES},J9:J11),2,1),1)+INDEX(MORT_QX({_RATES},J9:J11),3,1)",
        1.3,
    ),
    ("A column against a row", f"=INDEX(MORT_PX({_RATES},{{60;61}},{{1,2}}),2,2)", 0.56),
)


def build() -> bytes:
    return built("xlmort self-test", _fill)


def _fill(book: Book) -> None:
    page = Page(
        book,
        "Self-test",
        "xlmort self-test",
        "Every function once, beside a published or hand-checkable value",
        (25, 78, 34, 34, 8, *[1] * 4, 7),
    )
    page.note(
        6,
        "Press Ctrl+Alt+F9 (in LibreOffice, Ctrl+Shift+F9) first: until then, you may be seeing values "
        "saved in the file. If anything fails, run xlmort doctor.",
    )
    page.headings(f"A{_FIRST_ROW - 1}", ("Test", "Formula", "Result", "Expected", "Check"), left=4)
    page.headings(f"J{_FIRST_ROW - 1}", ("Inputs",))
    for row, value in enumerate((60, None, 62), _FIRST_ROW):
        page.put(f"J{row}", value, align="left")
    tests = [(name, function.example, function.gives) for name, function in functions().items()]
    for row, (label, formula, expected) in enumerate((*tests, *_HOST_CHECKS), _FIRST_ROW):
        if label == "MORT_WHY":
            # LibreOffice cannot pass an error into a function, so there only a cell with no error is tried.
            formula, expected = f'=IF(IFERROR({formula[1:]}="{expected}",LEN(MORT_WHY(J9))=0),1,0)', 1
        page.sheet.set_row(row - 1, 2 + 13.5 * (1 + len(formula) // 80))
        page.put(f"A{row}", label)
        page.put(f"B{row}", formula, text_wrap=True)
        page.put(f"C{row}", Formula(formula), "xlmort", align="left")
        page.put(f"D{row}", expected, "printed", align="left")
        decimals = len(repr(expected).partition(".")[2])
        # LibreOffice finds an add-in's text equal to nothing until it is joined to something.
        agrees = (
            f'C{row}&""=D{row}' if isinstance(expected, str) else f"ABS(C{row}-D{row})<=5E-{decimals + 1}"
        )
        page.put(f"E{row}", verdict(agrees, "PASS", "FAIL"), "check")
    checks = f"E{_FIRST_ROW}:E{row}"
    page.sheet.set_row(3, 28)
    page.put(
        "A4",
        verdict(f'COUNTIF({checks},"PASS")=ROWS({checks})', "PASS", "FAIL"),
        "plain",
        bold=True,
        font_size=18,
        align="center",
    )
    page.put(
        "B4", Formula(f'=COUNTIF({checks},"PASS")&" of "&ROWS({checks})&" tests pass"'), "plain", indent=1
    )
    page.define("CheckTotal", "A4")
    page.mark_checks("A4")
    page.mark_checks(checks)
    page.sheet.fit_to_pages(1, 1)
