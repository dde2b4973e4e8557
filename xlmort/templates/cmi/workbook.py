"""The workbook's sheets, in order."""

from xlmort.templates.book import Book, built
from xlmort.templates.cmi.appendix_d import add_appendix_d
from xlmort.templates.cmi.comparisons import ROLES_NOTE
from xlmort.templates.cmi.examples import add_example
from xlmort.templates.cmi.headlines import add_headlines
from xlmort.templates.cmi.ons_tables import add_section_5
from xlmort.templates.cmi.own_basis import add_functions, add_life_table, add_own_basis, add_reference
from xlmort.templates.cmi.sensitivities import add_section_6, add_section_10
from xlmort.templates.guide_sheet import fill_guide, start_guide
from xlmort.validation.cmi_guide import WORKED_EXAMPLES

_SHEETS = (
    ("Headlines", "MORT_QX, LIBRARY_RF, ANNUITY_DUE and ICA_CAPITAL, each beside a published figure"),
    ("Example 1", "PNML00 with the Medium Cohort projection: whole years, and a part year"),
    ("Example 2", "S1PFL with the Medium Cohort projection and a 1% minimum"),
    (
        "Example 3",
        "S1PMA with CMI_2011 from the quoted factors. The built-in one MISSES, on either timing",
    ),
    ("Section 5", "The ONS's assumed falls in mortality, for each of its fourteen principal projections"),
    ("Section 6", "Annuity values at two percentiles of a P-spline projection. Both MISS"),
    ("Section 10", "Three scenarios for the oldest ages. Three rates quoted for 2130 MISS"),
    ("Appendix D males", "Annuity values and expectations of life on PCMA00, for fifteen projections"),
    ("Appendix D females", "The same on PCFA00"),
    ("Appendix D bases", "The inputs and bases behind those two sheets, and a chart"),
    ("Your basis", "Rates and annuity values for a life and a basis of your choice"),
    ("Life table", "The life table and commutation columns of that basis"),
    ("Reference", "The built-in cohort projections, and a search of the tables"),
    ("Functions", "Every function, with its arguments"),
)
_NOTES = (
    "Apart from the 92 Series and level rates, the built-in projections are RECONSTRUCTIONS, and not the "
    "CMI's own factors. The rest of Appendix D, and Appendices A to C, are in cmi-illustrative-values.",
    ROLES_NOTE,
    "PCMA00 and PCFA00 start at 50. The annuity deferred from 45 is on PCMA00 extended or PCFA00 "
    "extended, whose rates for ages 45 to 49 are extrapolated and are not the CMI's.",
    "Printed figures are from the User guide to version 1.3 of the CMI Library of Mortality Projections "
    "(2011), copyright of the Institute and Faculty of Actuaries.",
)


def build() -> bytes:
    return built("CMI Library: worked examples", _fill)


def _fill(book: Book) -> None:
    guide = start_guide(
        book,
        "The tables of the Library user guide, with live formulas beside the printed figures",
    )
    add_headlines(book)
    for number, example in enumerate(WORKED_EXAMPLES, 1):
        add_example(book, number, example)
    add_section_5(book)
    add_section_6(book)
    add_section_10(book)
    add_appendix_d(book)
    add_own_basis(book)
    add_life_table(book)
    add_reference(book)
    add_functions(book)
    fill_guide(guide, _SHEETS, _NOTES)
