"""What the workbooks about the synthetic scheme share."""

import numpy as np

from xlmort.templates.book import TEXT, Book, Formula
from xlmort.templates.data_grids import add_recent_population

SCHEME = "Members,MaleBasis,FemaleBasis,Interest"
NATIONAL_DATA = "Simulated data", "SIMULATED national experience, to which the model of the trend is fitted"
TREND_MODEL = (
    "Model of the trend",
    Formula('=MORT_FIT("CBD",MORT_DATA(Deaths,Exposures),,,"name=Simulated")'),
    "TrendModel",
    TEXT,
)
SYNTHETIC = (
    "The members and the data are synthetic, and every assumption is made up. None is a recommended basis."
)
# A formula, given the name of a range of members and that of its sheet.
IS_THE_EXAMPLE = 'AND({}File="",LEFT({}!A8,9)="Synthetic")'.format
FOLLOWS = "For the synthetic members and made-up assumptions in this workbook, until you replace them"
OPTIONS_IN_USE = Formula('="The options on the sheet Assumptions: "&IF(Assumptions="","none",Assumptions)')


def with_options(text: str) -> str:
    """The last two arguments. `text` may break out of its quotation marks to join a cell."""
    return f'ValuationDate,Assumptions&"; {text}"'.removesuffix('&""')


def add_national_data(book: Book) -> None:
    add_recent_population(book, np.arange(55, 90), np.arange(2006, 2026))
