"""The capital and risk margin of a book of annuitants, whose benefits need no further sheets."""

import datetime as dt

import numpy as np

from xlmort.core.capital.risk_margin import REGIMES
from xlmort.functions.runtime.cells import Value
from xlmort.templates.book import (
    DATE,
    MONEY,
    PERCENT,
    TEXT,
    WHOLE,
    WHOLE_AXIS,
    YEARLY_RATE,
    Book,
    Formula,
    Page,
)
from xlmort.templates.scheme.members import add_members

_BOOK = "Annuitants,BookMen,BookWomen,BookInterest"
_SUBTITLE = "For the SYNTHETIC lives on the sheet Annuitants, on a made-up basis, until you replace them"
_INPUTS = (
    ("Valuation date", dt.date(2027, 1, 1), "BookDate", DATE),
    ("Men", "S1PMA + 1.5% p.a.", "BookMen", TEXT),
    ("Women", "S1PFA + 1.5% p.a.", "BookWomen", TEXT),
    ("Risk-free interest, or =Curve", 0.04, "BookInterest", YEARLY_RATE),
    ("Options of PENSION_VALUE", "frequency=12", "BookOptions", TEXT),
    ("Rules for the risk margin", "eu", "BookRegime", TEXT),
    ("Model of the trend", Formula('=MORT_FIT("CBD","Simulated males","55-89")'), "BookModel", TEXT),
    ("Scenarios: more are steadier", 500, "BookScenarios", WHOLE),
)
_FORMATS = {"ID": TEXT, "Sex": TEXT, "Date of birth": DATE, "Pension": MONEY, "Increases": PERCENT}
_LIVES = 30
_LAST_ROW = 130


def add_own_book(book: Book) -> None:
    _add_capital(book)
    add_members(book, "Annuitants", "Annuitants", _FORMATS, _annuitants(), "SYNTHETIC annuitants")


def _add_capital(book: Book) -> None:
    page = Page(book, "Your book", "A book's capital and risk margin", _SUBTITLE, (30, 48, 3, 7, 13, 12, 13))
    page.inputs(4, _INPUTS)
    page.offer("B9", list(REGIMES), only=True)
    capital = f'=PENSION_CAPITAL({_BOOK},BookDate,BookOptions&"; regime="&BookRegime&"; {{}})'.format
    page.reason("A12", "A13")
    measures = capital('model="&BookModel&"; scenarios="&BookScenarios')
    page.spill("A13:B13", measures, (TEXT, MONEY), headed=True, spare_rows=1)
    page.spill("D4:G4", capital('show=run-off"'), (WHOLE, MONEY), headed=True, spare_rows=60)
    margin = 'SUMPRODUCT(--(LEFT(A14:A19,4)="Risk"),B14:B19)'
    page.check(21, "The costs add up to the margin", f"ABS(SUM(G5:G{_LAST_ROW})/{margin}-1)<1E-9")
    rows = 5, _LAST_ROW
    series = [("Capital", page.down("D", rows), page.down("F", rows))]
    titles = "The standard formula's capital, as the book runs off", "Years from now", "Capital"
    page.chart("A23", "scatter", titles, series, (540, 260), WHOLE_AXIS, {"num_format": MONEY})
    page.sheet.print_area("A1:G64")


def _annuitants() -> list[dict[str, Value]]:
    # The legacy generator, as numpy promises never to change its stream.
    random = np.random.RandomState(3)
    return [
        {
            "ID": f"Synthetic {number + 1:02}",
            "Sex": "MF"[random.randint(2)],
            "Date of birth": dt.date(1937 + number, 1, 1),
            "Pension": round(random.lognormal(8.8, 0.6), -2),
            "Increases": 0.03 * (number % 3 == 0),
        }
        for number in range(_LIVES)
    ]
