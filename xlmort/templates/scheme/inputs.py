"""What both workbooks share, and the simpler scheme that longevity-hedges.xlsx hedges."""

import datetime as dt

import numpy as np

from xlmort.functions.runtime.cells import Value
from xlmort.templates.book import DATE, MONEY, TEXT, WHOLE, YEARLY_RATE, Book, Formula, Page
from xlmort.templates.curve_inputs import add_curve
from xlmort.templates.data_grids import add_recent_population
from xlmort.templates.scheme.members import add_members

SCHEME = "Members,MaleBasis,FemaleBasis,Interest"
NATIONAL_DATA = "Simulated data", "SIMULATED national experience, to which the model of the trend is fitted"
TREND_MODEL = (
    "Model of the trend",
    Formula('=MORT_FIT("CBD",MORT_DATA(Deaths,Exposures),,,"name=Simulated")'),
    "TrendModel",
    TEXT,
)
INPUT_SHEETS = (
    ("Assumptions", "The bases, the date, the interest and the benefits"),
    ("Members", "SYNTHETIC members, to be replaced by your own"),
    NATIONAL_DATA,
)
SYNTHETIC = (
    "The members and the data are synthetic, and every assumption is made up. None is a recommended basis."
)
FOLLOWS = "For the synthetic members and made-up assumptions in this workbook, until you replace them"

_OPTIONS = (
    ("margin", 0.005, YEARLY_RATE, "Added to the interest"),
    ("rpi", 0.032, YEARLY_RATE, "A rate, or a YIELD_CURVE handle"),
    ("cpi", 0.026, YEARLY_RATE, "Likewise"),
    ("revaluation", "CPI", TEXT, "Until retirement"),
    ("increases", "CPI", TEXT, "In payment, for members with none of their own"),
    ("frequency", 12, WHOLE, "Payments a year, in advance"),
    ("proportion_married", 0.8, "0%", "Today"),
    ("spouse_fraction", 0.5, "0%", "Of the pension before commutation"),
    ("age_gap", 3, TEXT, "Years by which a husband is older"),
    ("commutation", 0.2, "0%", "Of a deferred pension, at retirement"),
    ("commutation_factor", 18, TEXT, "Cash for each 1 a year"),
    ("transfers", 0.1, "0%", "Of deferred members, at retirement"),
    ("transfer_value", 0.95, "0%", "Of the value given up"),
)
_SPARE_OPTION = None, None, TEXT, "Any other option of PENSION_VALUE"
_HEADINGS = (
    "ID",
    "Sex",
    "Date of birth",
    "Pension",
    "Status",
    "Retirement age",
    "Multiplier",
    "Increases",
    "Group",
)
_FORMATS = TEXT, TEXT, DATE, MONEY, TEXT, WHOLE, "0%", YEARLY_RATE, TEXT
_SYNTHETIC_MEMBERS = 40


def with_options(text: str) -> str:
    """The last two arguments. `text` may break out of its quotation marks to join a cell."""
    return f'ValuationDate,Assumptions&"; {text}"'.removesuffix('&""')


def add_assumptions(book: Book) -> None:
    page = Page(
        book, "Assumptions", "Assumptions", "All made up: replace them with your own", (24, 14, 42, 3, 14, 20)
    )
    inputs = (
        ("Men", "S1PMA + 1.5% p.a.", "MaleBasis", TEXT),
        ("Women", "S1PFA + 1.5% p.a.", "FemaleBasis", TEXT),
        ("Date", dt.date(2026, 1, 1), "ValuationDate", DATE),
        ("Gilts: a rate, or =Curve", Formula("=Curve"), "Interest", YEARLY_RATE),
        TREND_MODEL,
    )
    page.inputs(4, inputs, to="C")
    page.headings("A10", ("Option", "Value", "Meaning"), left=3)
    for row, (name, value, number, meaning) in enumerate((*_OPTIONS, *[_SPARE_OPTION] * 3), 11):
        page.put(f"A{row}", name, "cell" if name else "input")
        page.put(f"B{row}", value, "input", number, align="left")
        page.put(f"C{row}", meaning)
    page.sheet.set_row(row + 1, 56)
    page.put(f"A{row + 2}", "All of them, as text", valign="top")
    spare = range(11 + len(_OPTIONS), row + 1)
    joined = '&"; "&'.join(f'A{number}&"="&B{number}' for number in range(11, spare[0]))
    joined += "".join(f'&IF(A{number}="","","; "&A{number}&"="&B{number})' for number in spare)
    page.put(f"B{row + 2}:F{row + 2}", Formula(f"={joined}"), "note")
    page.define("Assumptions", f"B{row + 2}")
    add_curve(page, "E", "F", 10)


def add_hedged_members(book: Book) -> None:
    members = [dict(zip(_HEADINGS, each, strict=True)) for each in _synthetic_members()]
    add_members(book, "Members", "Members", dict(zip(_HEADINGS, _FORMATS, strict=True)), members)


def add_national_data(book: Book) -> None:
    add_recent_population(book, np.arange(55, 90), np.arange(2006, 2026))


def _synthetic_members() -> list[tuple[Value, ...]]:
    random = np.random.RandomState(7)
    members = []
    for number in range(_SYNTHETIC_MEMBERS):
        born = dt.date(1938, 1, 1) + dt.timedelta(number * 400 + int(random.randint(400)))
        pension = round(random.lognormal(8.8, 0.7), -2)
        is_retired = born.year < 1961
        members.append(
            (
                f"Synthetic {number + 1:02}",
                "MF"[random.randint(2)],
                born,
                pension,
                "Pensioner" if is_retired else "Deferred",
                None if is_retired else 65,
                0.9 if pension > 12_000 else 1.0,
                "RPI" if number % 3 else None,
                "Staff" if pension > 7000 else "Works",
            )
        )
    return members
