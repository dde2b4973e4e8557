"""The workbook's sheets, in order."""

from xlmort.templates.book import Book, built
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.templates.pricing.assurance import add_assurance
from xlmort.templates.pricing.curves import add_curves, add_market_curves
from xlmort.templates.pricing.quote import add_quote, add_rate_grid, add_sensitivities, add_working

_SHEETS = (
    ("Quote", "The pension that a purchase price buys, for a standard or an impaired life"),
    ("Working", "That price, payment by payment"),
    ("Rate grid", "The quotation at other ages, with and without a spouse's pension"),
    ("Sensitivities", "The same at other rates of interest and mortality"),
    ("Assurance", "An assurance's value, premium and reserves"),
    ("Market", "Spot rates today and when the assurance was issued, to be replaced by your own"),
    ("Curves", "Par yields, discount factors, spot and forward rates, and US segment rates"),
)
_NOTES = (
    "Without overlap, the spouse's pension starts when the annuitant has died and the guarantee has run "
    "out. Value protection returns its share of the price on the annuitant's death, less the pension paid "
    "or guaranteed. The lives are independent. Nothing is paid for the part period before death.",
    "Every input is made up, and none is a recommended basis.",
)


def build() -> bytes:
    return built("Annuity pricing", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(
        book, "A pension annuity with capped escalation, a guarantee, a spouse, value protection and expenses"
    )
    add_quote(book)
    add_working(book)
    add_rate_grid(book)
    add_sensitivities(book)
    add_assurance(book)
    add_market_curves(book)
    add_curves(book)
    fill_guide(guide, _SHEETS, _NOTES)
