"""Each paper's data and fit, and what the sheets that follow them share."""

from collections.abc import Sequence
from typing import NamedTuple

from xlmort.hosts.headless.xlsx.addresses import address
from xlmort.templates.book import TEXT, WHOLE, Book, Formula, Page, signed, verdict

# The sample's extent, which fixes the size of each result as it is saved.
AGES = range(50, 90)
YEARS = range(1966, 2006)
# Room for the Human Mortality Database's ages, or for its longest run of years.
MOST_ROWS = 280


class Paper(NamedTuple):
    name: str  # which starts each of its defined names
    heading: str
    model: str
    sex: str
    ages: str
    years: tuple[int, int]


DE_FEO = Paper("DeFeo", "De Feo: Italy", "De Feo", "total", "0-109", (1947, 1999))
ALREFAI = Paper("Alrefai", "Alrefai: the United Kingdom", "LC SVD", "male", "0-100+", (1922, 2016))


def add_data(book: Book) -> None:
    page = Page(
        book, "Data", "Data", "The data is SIMULATED until you give the paths of files", (28, 62, 3, 48)
    )
    _add_paper(page, 4, DE_FEO)
    _add_paper(page, 20, ALREFAI)


def _add_paper(page: Page, top: int, paper: Paper) -> None:
    name = paper.name

    def unless_simulated(sample: object, own: object) -> Formula:
        return Formula(f'=IF({name}Deaths="",{sample},{own})')

    page.section(top, paper.heading)
    page.inputs(
        top + 1,
        (
            ("File of deaths", None, f"{name}Deaths", TEXT),
            ("File of exposures", None, f"{name}Exposures", TEXT),
            ("Sex", paper.sex, f"{name}Sex", TEXT),
            ("Ages", unless_simulated(f'"{AGES[0]}-{AGES[-1]}"', f'"{paper.ages}"'), f"{name}Ages", TEXT),
            ("First year", unless_simulated(YEARS[0], paper.years[0]), f"{name}First", WHOLE),
            ("Last year", unless_simulated(YEARS[-1], paper.years[1]), f"{name}Last", WHOLE),
            ("Youngest age shown", unless_simulated(AGES[0], 0), f"{name}Youngest", WHOLE),
            ("Compare with print", unless_simulated('"no"', '"yes"'), f"{name}Compares", TEXT),
        ),
    )
    page.put(f"D{top + 1}", "Blank: use the SIMULATED sample of males", "subtitle")
    page.put(f"D{top + 8}", "Type no for another country, sex, ages or years", "subtitle")
    own = f'MORT_DATA({name}Deaths,{name}Exposures,"sex="&{name}Sex)'
    closing = f'IF({name}Deaths="","close=gompertz","")'
    results = (
        ("Data", unless_simulated('"Simulated males"', own), "Data"),
        ("Crude life tables", f"=MORT_BASIS({name}Data,,,,,{closing})", "Crude"),
        ("Fitted model", "=" + fit_of(paper, f"{name}Last"), "Fit"),
    )
    for row, (label, formula, suffix) in enumerate(results, top + 9):
        page.put(f"A{row}", label)
        page.put(f"B{row}", Formula(formula), "xlmort", align="left")
        page.define(name + suffix, f"B{row}")
    page.put(f"A{top + 12}", "It fits")
    page.put(f"B{top + 12}", verdict(f'MORT_STAT({name}Fit,"converged")'), "check", align="left")
    page.mark_checks(f"B{top + 12}")
    page.reason(f"A{top + 13}", f"B{top + 9}")
    page.reason(f"A{top + 14}", f"B{top + 11}")


def fit_of(paper: Paper, last_year: str, model: str | None = None, options: str = "") -> str:
    name = paper.name
    return f'MORT_FIT("{model or paper.model}",{name}Data,{name}Ages,{name}First&"-"&({last_year}){options})'


def following(book: Book, paper: Paper, name: str, widths: Sequence[float]) -> Page:
    """A sheet that says which data it shows."""
    own = f'IFERROR("On "&{paper.name}Data,"See the sheet Data")'
    subtitle = f'=IF({paper.name}Deaths="","On SIMULATED data, which describes no real population",{own})'
    return Page(book, name, name, Formula(subtitle), widths)


def beside_print(
    page: Page, paper: Paper, row: int, column: int, printed: float, live: str, number: str
) -> None:
    """Three cells: the printed figure, xlmort's and the difference, the last two only on the paper's data."""
    compares = f'{paper.name}Compares="yes"'
    theirs, ours, difference = (address(row, column + offset) for offset in range(3))
    page.put(theirs, printed, "printed", number)
    page.put(ours, Formula(f'=IF({compares},{live},"")'), number=number)
    page.put(difference, Formula(f'=IF({compares},{ours}-{theirs},"")'), number=signed(number))


def long_spill(page: Page, left: str, right: str, top: int, rows: int, formula: str, *numbers: str) -> None:
    """A table with headings, and room below it for real data."""
    page.spill(f"{left}{top}:{right}{top + rows}", formula, numbers, True, MOST_ROWS - rows)
