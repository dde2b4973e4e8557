"""A fan of one cohort's survival, and what a one-off shock does to it, on Alrefai's fit."""

from xlmort.templates.book import TEXT, VALUE, WHOLE, YEARLY_RATE, Book, Formula, signed
from xlmort.templates.lee_carter.data import ALREFAI, following

_YEARS = 40


def add_survival(book: Book) -> None:
    page = following(book, ALREFAI, "Survival", (24, *[10] * 7, 3, 72))
    shock = '=(AlrefaiLast+4)&":115%, "&(AlrefaiLast+5)&":110%"'
    page.inputs(
        4,
        (
            ("Age in the first year", 65, "CohortAge", WHOLE),
            ("Interest", 0.04, "Interest", YEARLY_RATE),
            ("Multipliers by year", Formula(shock), "Shock", TEXT),
        ),
        to="C",
    )
    page.result(
        7,
        "Basis with the shock",
        '=MORT_BASIS(AlrefaiFit,,,,,"multiplier_by_year="&Shock)',
        name="Shocked",
        to="J",
    )
    page.reason("A8", "B7")
    page.headings("A9", ("", "Central", "Shocked", "Change"))
    values = (
        ("Expectation of life", "=MORT_EX({},CohortAge)"),
        ("Annuity due", "=ANNUITY_DUE({},CohortAge,Interest)"),
    )
    for row, (label, formula) in enumerate(values, 10):
        page.put(f"A{row}", label)
        page.put(f"B{row}", Formula(formula.format("AlrefaiFit")), "xlmort", VALUE)
        page.put(f"C{row}", Formula(formula.format("Shocked")), "xlmort", VALUE)
        page.put(f"D{row}", Formula(f"=C{row}/B{row}-1"), number=signed("0.00%"))
    top = 14
    rows = (top + 1, top + _YEARS)
    page.section(top - 1, "The probability of surviving to 1 January of each year")
    page.spill(
        f"A{top}:G{rows[1]}", '=MORT_FAN(AlrefaiFit,CohortAge,,,"measure=survival")', (WHOLE, "0.0000"), True
    )
    page.put(f"H{top}", "Shocked", "heading")
    page.spill(
        f"H{rows[0]}:H{rows[1]}", f"=MORT_PX(Shocked,CohortAge,A{rows[0]}:A{rows[1]}-A{rows[0]})", ("0.0000",)
    )
    lines = {"95%": "G", "75%": "F", "Central": "B", "25%": "D", "5%": "C"}
    page.fan(
        f"J{top + 1}",
        ("The cohort's survival, and its percentiles", "Year", "Probability"),
        rows,
        lines,
        (495, 400),
        "0%",
    )
