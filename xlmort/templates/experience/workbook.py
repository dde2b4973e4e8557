"""The workbook's sheets, in order, and its guide."""

from xlmort.templates.book import Book, built
from xlmort.templates.experience import analysis, graduation, records
from xlmort.templates.guide_sheet import fill_guide, start_guide

_SHEETS = (
    ("Study", "The dates and the standard basis; checks of the records; exposure and deaths by year"),
    ("A-E by age", "Actual against expected by lives and amounts, with intervals"),
    ("A-E by factor", "The same by pension, or by any other column, with credibility"),
    ("Factors", "Sex, pension and region together, beside the true figures"),
    ("Survival", "The Kaplan-Meier curve"),
    ("Graduation", "Crude against graduated rates, with standard errors"),
    ("Tests", "The six standard tests, of the graduation and of the standard basis"),
    ("Basis", "The basis to adopt, what it does to an annuity, and the capital for mis-estimation"),
    ("Records", "SIMULATED pensioners, to be replaced by your own"),
)
_NOTES = (
    f"The records are simulated. Their true q is that of {records.MALE_BASIS} for men and "
    f"{records.FEMALE_BASIS} for women, times {records.OVERALL:.0%}; times {records.BY_AMOUNT[1]:.0%} for a "
    f"pension from {records.AMOUNT_EDGES[0]:,}, or {records.BY_AMOUNT[2]:.0%} from "
    f"{records.AMOUNT_EDGES[1]:,}; and times {records.BY_REGION['South']:.0%} in the South.",
    "Real records are personal data. xlmort keeps only totals and estimates in its cache, but this workbook "
    "holds whatever you paste into it.",
    "End the study early enough for its deaths to have been reported.",
)


def build() -> bytes:
    return built("Experience study", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(book, "From members' records to a basis")
    analysis.add_study(book)
    analysis.add_actual_expected(book)
    analysis.add_one_factor(book)
    analysis.add_factors(book)
    analysis.add_survival(book)
    graduation.add_graduation(book)
    graduation.add_tests(book)
    graduation.add_basis(book)
    records.add_records(book)
    fill_guide(guide, _SHEETS, _NOTES)
