"""The lines of a chart that shows a series' past, its forecast and the limits of its interval."""

from xlmort.templates.book import BLUE, GREY, NAVY, Page

FORECAST_COLOURS = (NAVY, BLUE, GREY, GREY)


def forecast_lines(
    page: Page,
    past_columns: str,
    past_rows: tuple[int, int],
    future_columns: str,
    future_rows: tuple[int, int],
    past_name: str = "Fitted",
) -> list[tuple[str, str, str]]:
    """Each column is a letter: the year and the value in the past, then the year, forecast and limits."""
    years, values = (page.down(column, past_rows) for column in past_columns)
    future_years, *lines = (page.down(column, future_rows) for column in future_columns)
    names = ("Forecast", "Lower", "Upper")
    return [
        (past_name, years, values),
        *((name, future_years, line) for name, line in zip(names, lines, strict=True)),
    ]
