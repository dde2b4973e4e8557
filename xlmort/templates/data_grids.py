"""Simulated deaths and exposures on a sheet, under the names Deaths and Exposures."""

from typing import Any

from numpy.typing import NDArray

from xlmort.core.arrays import IntArray
from xlmort.hosts.headless.addresses import address, column_letters
from xlmort.templates.book import MONEY, Page


def add_grids(
    page: Page, ages: IntArray, years: IntArray, deaths: NDArray[Any], exposures: NDArray[Any]
) -> None:
    top = 4
    for name, values in (("Deaths", deaths), ("Exposures", exposures)):
        page.section(top, f"{name} (simulated)")
        page.put(f"A{top + 1}", "Age", "heading", align="left")
        for column, year in enumerate(years.tolist(), 2):
            page.put(address(top + 1, column), year, "heading")
        for row, (age, cells) in enumerate(zip(ages.tolist(), values.tolist(), strict=True), top + 2):
            page.put(f"A{row}", age, bold=True, align="left")
            for column, value in enumerate(cells, 2):
                page.put(address(row, column), value, "input", MONEY)
        page.define(name, f"A{top + 1}:{column_letters(len(years) + 1)}{row}")
        top = row + 2
    page.sheet.set_h_pagebreaks([len(ages) + 6])
    page.sheet.freeze_panes(0, 1)
