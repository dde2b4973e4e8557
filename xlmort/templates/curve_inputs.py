"""A made-up yield curve, for the user to replace."""

from xlmort.templates.book import TEXT, YEARLY_RATE, Formula, Page

_SPOTS = ((1, 0.038), (2, 0.0385), (5, 0.04), (10, 0.044), (20, 0.048), (30, 0.049), (50, 0.046))
# Enough for the longest curves that are published, which give each year to 150.
_MOST_TERMS = 200


def add_curve(page: Page, terms: str, rates: str, top: int) -> None:
    """In two columns named CurveRates, with room below. Its handle, named Curve, is in the row above."""
    page.put(f"{terms}{top - 1}:{rates}{top - 1}", Formula("=YIELD_CURVE(CurveRates)"), "xlmort")
    page.define("Curve", f"{terms}{top - 1}")
    page.headings(f"{terms}{top}", ("Term", "Made-up spot rate"))
    for row, (term, rate) in enumerate(_SPOTS, top + 1):
        page.put(f"{terms}{row}", term, "input", TEXT, align="left")
        page.put(f"{rates}{row}", rate, "input", YEARLY_RATE)
    page.leave_room("CurveRates", f"{terms}{top + 1}:{rates}{top + _MOST_TERMS}")
