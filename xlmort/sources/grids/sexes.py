"""One sex's rows, where a column or a title tells them from the other's."""

from xlmort.core.errors import listed, wrong_kind
from xlmort.sources.formats.cell_text import Cell, Grid
from xlmort.sources.grids.phrases import Phrases
from xlmort.sources.grids.words import sex_in, sex_in_title, sexes_in

SEX_WORDS = r"sex[eo]?|gender|geschlecht|sesso|geslacht|kon|plec"

_SEX = Phrases({"sex": SEX_WORDS})
_HEADING_ROWS = 60


def rows_of_sex(grid: Grid, sex: str | None) -> Grid:
    """Where a column gives each row's sex, the grid with the other rows blank."""
    places = (
        (number, index)
        for number, row in enumerate(grid[:_HEADING_ROWS])
        for index, cell in enumerate(row)
        if _SEX.of_heading(cell)
    )
    place = next(places, None)
    if place is None:
        return _section_of_sex(grid, sex) if sex else grid
    heading_row, column = place
    below = grid[heading_row + 1 :]
    sexes = sexes_in({row[column] for row in below})
    found = sorted({each for each in sexes.values() if each})
    if sex is None and len(found) > 1:
        raise wrong_kind(f"the rows are for several sexes: give the option sex as one of {listed(found)}")
    says_nothing = len(sexes) < 2 and not any(isinstance(cell, str) for cell in sexes)
    if sex is None or says_nothing:
        return grid
    if sex not in found:
        raise wrong_kind(f"no row has the sex {sex}: mark the rows male and female, or M and F")
    blank: list[Cell] = [None] * len(grid[0])
    return grid[: heading_row + 1] + [row if sexes[row[column]] in (sex, None) else blank for row in below]


def _section_of_sex(grid: Grid, sex: str) -> Grid:
    """Tables may stand one above another, each under a title that names its sex."""
    alone = ((number, row[0]) for number, row in enumerate(grid) if row.count(None) == len(row) - 1)
    titles = {
        number: found for number, cell in alone if isinstance(cell, str) and (found := sex_in_title(cell))
    }
    if (
        titles
        and sex not in titles.values()
        and not any(sex_in(cell) == sex for row in grid[:_HEADING_ROWS] for cell in row if type(cell) is str)
    ):
        raise wrong_kind(f"sex is {sex}, but the title says {listed(set(titles.values()))}: check the source")
    start = next((number for number in titles if titles[number] == sex), None)
    if start is None or len(set(titles.values())) < 2:
        return grid
    stop = next((number for number in titles if number > start and titles[number] != sex), len(grid))
    blank: list[Cell] = [None] * len(grid[0])
    return [
        row if number < min(titles) or start <= number < stop else blank for number, row in enumerate(grid)
    ]
