"""Simulated deaths and exposures on a sheet, under the names Deaths and Exposures."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmort.core.arrays import IntArray
from xlmort.functions.runtime.python_api import public_functions
from xlmort.hosts.headless.xlsx.addresses import address, column_letters
from xlmort.templates.book import MONEY, WHOLE, Book, Page

_FIRST_AGE_MODELLED = 30
_AGES_ON_A_PAGE = 65


def add_grids(
    page: Page,
    ages: IntArray,
    years: IntArray,
    deaths: NDArray[Any],
    exposures: NDArray[Any],
    prefix: str = "",
) -> None:
    """`prefix` starts both names, for a workbook that has a second pair of grids."""
    top = 4
    for name, values in (("Deaths", deaths), ("Exposures", exposures)):
        page.section(top, f"{name} (simulated)")
        page.put(f"A{top + 1}", "Age", "heading", align="left")
        for column, year in enumerate(years.tolist(), 2):
            page.put(address(top + 1, column), year, "heading")
        for row, (age, cells) in enumerate(zip(ages.tolist(), values.tolist(), strict=True), top + 2):
            page.put(f"A{row}", age, "input", WHOLE, bold=True, align="left")
            for column, value in enumerate(cells, 2):
                page.put(address(row, column), value, "input", MONEY)
        page.define(prefix + name, f"A{top + 1}:{column_letters(len(years) + 1)}{row}")
        top = row + 2
    if len(ages) > _AGES_ON_A_PAGE:
        page.sheet.repeated_row = 5
    page.sheet.freeze_panes(0, 1)


def add_recent_population(book: Book, ages: IntArray, years: IntArray, sheet: str = "Simulated data") -> None:
    """One scenario of a built-in model, carried past the end of its data. Below its first age, rates fade."""
    page = Page(
        book,
        sheet,
        "SIMULATED deaths and populations",
        "Not real experience: drawn from one scenario of the Lockwood EW male model. Point the names Deaths "
        "and Exposures at your own grids",
        (7, *[8] * len(years)),
    )
    youngest = max(ages[0], _FIRST_AGE_MODELLED)
    table = public_functions()["mort_scenarios"](
        "Lockwood EW male", f"{youngest}-{ages[-1]}", f"{years[0]}-{years[-1]}", "measure=mx; scenarios=1"
    )
    rates = (
        table.to_numpy()[np.maximum(ages - youngest, 0), 2:] * 0.97 ** np.maximum(youngest - ages, 0)[:, None]
    )
    exposures = np.round(300_000 * np.exp(-np.cumsum(rates, axis=0)), -2)
    # The legacy generator, as numpy promises never to change its stream.
    add_grids(page, ages, years, np.random.RandomState(1).poisson(np.round(exposures * rates)), exposures)
