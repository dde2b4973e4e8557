"""The workbook's sheets, in order."""

from xlmort.templates.book import Book, built
from xlmort.templates.cmi.comparisons import ROLES_NOTE
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.illustrative.comparison import add_comparison, add_convergence
from xlmort.templates.illustrative.own_fit import SHEET, add_own_fit
from xlmort.templates.illustrative.printed_values import add_library, add_printed_values

_SHEETS = (
    ("Compare", "Projections of your choice, on your own table and interest rate"),
    (
        "Own projection",
        "A present-day projection: a model's initial rates, converging to your long-term rate",
    ),
    ("Males", "Appendix D for males, live beside the printed values. Two ONS rows MISS"),
    ("Females", "The same for females"),
    ("Library", "Appendix A: every projection's status, place in the Library and largest error"),
    (SHEET, "A P-spline or Lee-Carter projection made again from its data, beside the Library's"),
)
_NOTES = (
    "Apart from the 92 Series and level rates, the built-in projections are RECONSTRUCTIONS, and not the "
    "CMI's own factors. Each row gives its status. Once you import the CMI's volumes with xlmort import, "
    "the rows show those.",
    ROLES_NOTE,
    "The check total also leaves out rows that need importing, and struck-through misprints.",
    "The annuity deferred from 45 is on PCMA00 extended or PCFA00 extended, whose rates for ages 45 to 49 "
    "are extrapolated and are not the CMI's.",
)


def build() -> bytes:
    return built("The CMI Library's illustrative values", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "Appendix D of the user guide to version 1.3, and your own comparisons")
    add_comparison(book)
    add_convergence(book)
    add_printed_values(book)
    add_library(book)
    add_own_fit(book)
    fill_guide(guide, _SHEETS, _NOTES)
