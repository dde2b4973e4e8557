"""How the guide's figures are set out: live, printed and the difference, with their role and a check."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby

from xlmort.hosts.headless.xlsx.addresses import column_letters
from xlmort.sources.described import NEEDS_IMPORT
from xlmort.templates.book import DATE, RATE, RED, VALUE, WHOLE, Formula, Page, signed, unless_absent, verdict
from xlmort.validation.cmi_guide import RATE_TOLERANCE, Family, IllustrativeRow, Measure, QuotedRate
from xlmort.validation.printed import CALIBRATION, TEST

AGE_ROW = 4
FIRST_BLOCK = 7
BLOCK_HEIGHT = 3
ROLES = {TEST: "Evidence", CALIBRATION: "Calibration"}
ROLES_NOTE = (
    "Calibration marks a figure that shaped or chose a reconstruction, so matching it is not evidence. "
    "A difference outside its tolerance is red. A row that is known to miss says MISS, and is left out of "
    "the check total."
)

_FIRST_COLUMN = 3


@dataclass(frozen=True)
class Block:
    """Three rows, with a column for each measure."""

    title: str
    role: str  # in words, or a formula
    live: Sequence[str]  # formulas
    printed: Sequence[float]
    tolerances: Sequence[float]
    tolerance_words: str
    is_known_miss: bool = False
    misprints: Collection[int] = ()  # by position
    may_be_blank: bool = False  # where the projection needs importing


def widths_for(measures: Sequence[Measure]) -> tuple[float, ...]:
    return (38, 10, *(13 if each.needs_extension else 10 for each in measures), 7, 7)


def columns_of(measures: Sequence[object]) -> list[str]:
    return [column_letters(_FIRST_COLUMN + place) for place in range(len(measures))]


def add_measures(page: Page, measures: Sequence[Measure], first_heading: str = "Projection") -> None:
    """The headings, under the ages and years that `value_formula` reads."""
    page.put(f"A{AGE_ROW}", "Age", "plain")
    page.put(f"A{AGE_ROW + 1}", "Years deferred, or the year", "plain")
    for column, measure in zip(columns_of(measures), measures, strict=True):
        page.put(f"{column}{AGE_ROW}", measure.age, "printed", WHOLE)
        when = measure.deferred if measure.is_annuity else measure.year
        page.put(f"{column}{AGE_ROW + 1}", when, "printed", WHOLE)
    labels = (first_heading, "", *map(heading_of, measures), "Check", "Known miss")
    page.headings(f"A{AGE_ROW + 2}", labels, left=2, lines=3)
    page.sheet.freeze_panes(AGE_ROW + 2, 2)
    page.sheet.repeated_row = AGE_ROW + 2


def heading_of(measure: Measure) -> str:
    if not measure.is_annuity:
        return f"e {measure.age}\nin {measure.year}"
    if measure.needs_extension:
        return f"ä {measure.age}, paid from 65 (calibration)"
    return f"ä {measure.age}, paid from 65" if measure.deferred else f"ä {measure.age}"


def value_formula(basis: str, measure: Measure, column: str, interest: str) -> str:
    age = f"{column}${AGE_ROW}"
    when = f"{column}${AGE_ROW + 1}"
    if measure.is_annuity:
        return f"ANNUITY_DUE({basis},{age},{interest},,{when})"
    return f"MORT_EX({basis},{age},{when})"


def tolerance_words(family: Family, measures: Sequence[Measure]) -> str:
    on_annuity, on_expectation = family.tolerances
    if all(each.is_annuity for each in measures):
        return f"Tolerance {on_annuity:g}"
    return f"Tolerance {on_annuity:g} (ä), {on_expectation:g} (e)"


def role_and_status(row: IllustrativeRow, name: str) -> str:
    """A formula, without its equals sign."""
    return f'"{ROLES[row.family.role]}; "&MORT_INFO({name},"Status")'


def status_if_imported(name: str) -> str:
    """A formula, without its equals sign, for a projection that may not be built in."""
    return unless_absent(f'MORT_INFO({name},"Status")', NEEDS_IMPORT, "MORT_VERSION()")


def add_block(page: Page, row: int, block: Block) -> None:
    last = row + BLOCK_HEIGHT - 1
    page.sheet.kept_together.append(range(row, last + 1))
    page.put(f"A{row}", block.title, "plain", bold=True)
    page.put(f"A{row + 1}", block.role, "subtitle")
    page.put(f"A{last}", block.tolerance_words, "subtitle", bottom=1)
    for offset, text in enumerate(("xlmort", "Printed", "Difference")):
        page.put(f"B{row + offset}", text, "plain", bottom=int(row + offset == last))
    columns = columns_of(block.live)
    limits = {}
    for place, column in enumerate(columns):
        is_misprint = place in block.misprints
        page.put(f"{column}{row}", Formula(f"={block.live[place]}"), "xlmort", VALUE)
        page.put(f"{column}{row + 1}", block.printed[place], "printed", VALUE, font_strikeout=is_misprint)
        gap = f"{column}{row}-{column}{row + 1}"
        formula = Formula(f'=IF({column}{row}="","",{gap})' if block.may_be_blank else f"={gap}")
        difference = "misprint" if is_misprint else formula
        page.put(f"{column}{last}", difference, "plain", signed("0.0000"), bottom=1, align="right")
        if not is_misprint:
            limits[f"{column}{last}"] = block.tolerances[place]
    for limit, run in groupby(limits, limits.__getitem__):
        cells = list(run)
        mark_outside(page, cells[0], cells[-1], limit)
    check, known = (column_letters(_FIRST_COLUMN + len(columns) + each) for each in range(2))
    within = "AND({})".format(",".join(f"ABS({cell})<={limit:.6g}" for cell, limit in limits.items()))
    if block.is_known_miss:
        page.put(f"{known}{last}", verdict(within, failed="MISS"), "check", font_color=RED)
    elif not block.may_be_blank:
        page.put(f"{check}{last}", verdict(within), "check")


def mark_blocks(page: Page, measures: Sequence[Measure], first: int, last: int) -> None:
    column = column_letters(_FIRST_COLUMN + len(measures))
    page.mark_checks(f"{column}{first}:{column}{last}")


def mark_outside(page: Page, first: str, last: str, limit: float) -> None:
    page.mark_failures(f"{first}:{last}", f"ABS(N({first}))>{limit:.6g}")


def add_quoted_rates(page: Page, row: int, rates: Sequence[QuotedRate]) -> int:
    """Gives the row after the last. Each basis is on the line under its rate."""
    labels = ("", "Age", "Date", "xlmort", "Printed q", "Less printed", "Role", "To six places")
    page.headings(f"A{row}", labels, lines=2)
    for each in rates:
        row += 1
        page.put(f"A{row}", each.label, bold=True)
        page.put(f"B{row}", each.age, "printed", WHOLE)
        page.put(f"C{row}", each.date, "printed", DATE)
        page.put(f"D{row}", Formula(f"=MORT_QX(A{row + 1},B{row},C{row})"), "xlmort", RATE)
        page.put(f"E{row}", each.rate, "printed", RATE)
        page.put(f"F{row}", Formula(f"=D{row}-E{row}"), number=signed(RATE))
        page.put(f"G{row}", ROLES[each.role], align="right")
        page.put(
            f"H{row}", verdict(f"ABS(F{row})<={RATE_TOLERANCE:.7f}", failed="MISS"), "check", font_color=RED
        )
        row += 1
        page.put(f"A{row}", each.basis, "subtitle")
    return row + 1
