"""A made-up yield curve, for the user to replace."""

from xlmort.templates.book import TEXT, Formula, Page

_SPOTS = ((1, 0.038), (2, 0.0385), (5, 0.04), (10, 0.044), (20, 0.048), (30, 0.049), (50, 0.046))


def add_curve(page: Page, terms: str, rates: str, top: int) -> None:
    """In two columns, with its handle below under the name Curve."""
    page.headings(f"{terms}{top}", ("Term", "Made-up spot rate"))
    for row, (term, rate) in enumerate(_SPOTS, top + 1):
        page.put(f"{terms}{row}", term, "input", TEXT, align="left")
        page.put(f"{rates}{row}", rate, "input", "0.00%")
    page.put(
        f"{terms}{row + 1}:{rates}{row + 1}",
        Formula(f"=YIELD_CURVE({terms}{top + 1}:{rates}{row})"),
        "xlmort",
    )
    page.define("Curve", f"{terms}{row + 1}")
