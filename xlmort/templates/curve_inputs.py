"""A made-up yield curve, for the user to replace."""

from xlmort.templates.book import TEXT, YEARLY_RATE, Formula, Page

_SPOTS = ((1, 0.038), (2, 0.0385), (5, 0.04), (10, 0.044), (20, 0.048), (30, 0.049), (50, 0.046))
# Enough for the longest curves that are published, which give each year to 150.
_MOST_TERMS = 200


def add_curve(page: Page, terms: str, rates: str, top: int, name: str = "Curve", less: float = 0) -> None:
    """In two columns with room below, named as in CurveRates. Its handle is in the row above."""
    page.put(f"{terms}{top - 1}:{rates}{top - 1}", Formula(f"=YIELD_CURVE({name}Rates)"), "xlmort")
    page.define(name, f"{terms}{top - 1}")
    page.headings(f"{terms}{top}", ("Term", "Made-up spot rate"))
    for row, (term, rate) in enumerate(_SPOTS, top + 1):
        page.put(f"{terms}{row}", term, "input", TEXT, align="left")
        page.put(f"{rates}{row}", round(rate - less, 6), "input", YEARLY_RATE)
    page.leave_room(f"{name}Rates", f"{terms}{top + 1}:{rates}{top + _MOST_TERMS}")


def moved_by(change: str) -> str:
    """The input named Interest with this added, whether it is a rate or a curve."""
    return f'IF(ISNUMBER(Interest),Interest+{change},YIELD_CURVE(Interest,"margin="&{change}))'
