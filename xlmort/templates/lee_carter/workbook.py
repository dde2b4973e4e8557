"""The workbook's sheets, in order."""

from xlmort.templates.book import Book, built
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.lee_carter import alrefai, de_feo
from xlmort.templates.lee_carter.data import add_data
from xlmort.templates.lee_carter.survival import add_survival

_SHEETS = (
    ("Data", "Point each paper at your own download, or leave the SIMULATED sample"),
    ("De Feo parameters", "Table A.1 and Figure 1.2: a, b, and the forecast of k with its interval"),
    (
        "De Feo forecasts",
        "Tables A.2a-d and Figures 3.1, 3.2 and 4.1: expectations of life, forecast and actual",
    ),
    ("De Feo stability", "Figures 1.1, 3.3 and 3.4: how a and b move as years of data are added"),
    ("Alrefai fit", "Figures VIII to X and Appendices A and B: crude rates, a, b, and k with its forecast"),
    ("Alrefai printed k", "Appendix B from the k that he prints, which needs no data"),
    ("Alrefai life table", "Appendix C: one year's life table of crude rates"),
    ("Alrefai expectations", "Figure XI and Appendix D: period and cohort expectations of life"),
    ("Survival", "Beyond the papers: a fan of a cohort's survival, and the effect of a one-off shock"),
)
_NOTES = (
    "Until you give it files, this workbook runs on a SIMULATED sample of ages 50-89 in 1966-2005, and its "
    "results describe no real population. The papers use the Human Mortality Database (mortality.org), which "
    "asks each user to register: download Deaths_1x1.txt and Exposures_1x1.txt for Italy and for the United "
    "Kingdom, and type their paths on the sheet Data.",
    "The database has been revised since both papers, so small differences from print are to be expected.",
    "De Feo's second method always gives a warning, as it counts improvement twice. It is here to redraw his "
    "tables, and not to price on.",
)


def build() -> bytes:
    return built("Lee-Carter: De Feo and Alrefai", _fill, expected_warning="counts improvement twice")


def _fill(book: Book) -> None:
    guide = start_guide(book, "Two papers' tables and charts, on your own download or on SIMULATED data")
    add_data(book)
    de_feo.add_parameters(book)
    de_feo.add_forecasts(book)
    de_feo.add_stability(book)
    alrefai.add_fit(book)
    alrefai.add_printed_index(book)
    alrefai.add_life_table(book)
    alrefai.add_expectations(book)
    add_survival(book)
    fill_guide(guide, _SHEETS, _NOTES)
