"""Excel applies a function of single values to each element of an array. The engine does not.

It gives an error or, worse, a single wrong value: ISERROR of a range is FALSE. So such calls are routed
here, and the engine is asked about each distinct element in turn.
"""

from collections.abc import Container
from typing import Any

import formualizer

from xlmort.hosts.headless.addresses import MAX_COLUMNS, Box, address

LIFT = "XLMORT.LIFT"

_EVERY = range(256)
_OF_SINGLE_VALUES = """
    ABS ACOS ASIN ATAN ATAN2 CEILING CEILING.MATH COMBIN COS DEGREES EVEN EXP FACT FLOOR FLOOR.MATH
    GAMMALN INT LN LOG LOG10 MOD MROUND ODD POWER QUOTIENT RADIANS ROUND ROUNDDOWN ROUNDUP SIGN SIN SQRT
    TAN TANH TRUNC DATE DATEDIF DATEVALUE DAY DAYS DAYS360 EDATE EOMONTH HOUR MINUTE MONTH SECOND TIME
    WEEKDAY YEAR YEARFRAC CHAR CLEAN CODE CONCATENATE DOLLAR EXACT FIND FIXED LEFT LEN LOWER MID
    NUMBERVALUE PROPER REPLACE REPT RIGHT SEARCH SUBSTITUTE TEXT TEXTAFTER TEXTBEFORE TRIM UNICHAR UNICODE
    UPPER VALUE ERROR.TYPE IFS ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT
    NOT SWITCH EFFECT FV IPMT NOMINAL NPER PMT PPMT PV RATE BINOM.DIST CHISQ.DIST CHISQ.DIST.RT CHISQ.INV
    EXPON.DIST GAMMA.DIST GAMMA.INV LOGNORM.DIST LOGNORM.INV NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV
    NORMDIST NORMINV NORMSDIST NORMSINV POISSON POISSON.DIST T.DIST T.INV
"""
# For each function, the positions of the arguments that are single values.
SINGLE_VALUES: dict[str, Container[int]] = {
    **dict.fromkeys(_OF_SINGLE_VALUES.split(), _EVERY),
    **dict.fromkeys(("CHOOSE", "LOOKUP", "MATCH", "RANK", "RANK.EQ", "XLOOKUP", "XMATCH"), (0,)),
    **dict.fromkeys(
        ("AVERAGEIF", "COUNTIF", "LARGE", "PERCENTILE", "PERCENTILE.INC", "SMALL", "SUMIF"), (1,)
    ),
    **dict.fromkeys(("AVERAGEIFS", "MAXIFS", "MINIFS", "SUMIFS"), _EVERY[2::2]),
    **dict.fromkeys(("HLOOKUP", "VLOOKUP"), (0, 2)),
    "COUNTIFS": _EVERY[1::2],
    "INDEX": (1, 2),
}
# These can give an array even when no argument is one.
GIVE_ARRAYS = frozenset(
    """
    BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY GROWTH HSTACK INDIRECT LET LINEST
    MAKEARRAY MAP MINVERSE MMULT MUNIT OFFSET RANDARRAY SCAN SEQUENCE SORT SORTBY TAKE TEXTSPLIT TOCOL
    TOROW TRANSPOSE TREND UNIQUE VSTACK WRAPCOLS WRAPROWS
    """.split()
)
# These give an array when an argument is one, and the engine handles that itself.
PASS_ARRAYS = frozenset({"CHOOSE", "COLUMN", "IF", "IFERROR", "IFNA", "ROW"})

_ELEMENTS_AT_ONCE = 2000
_NOT_AVAILABLE = {"type": "Error", "kind": "Na"}


def lift(name: str, date_1904: bool, *arguments: Any) -> Any:
    """The function for each element of its arrays. Values come and go in the engine's own form."""
    grids = [each if isinstance(each, list) else [[each]] for each in arguments]
    # With an array of choices, CHOOSE takes its values element by element too.
    singles = [index for index in range(len(grids)) if index in SINGLE_VALUES[name] or name == "CHOOSE"]
    height, width = max(len(grids[i]) for i in singles), max(len(grids[i][0]) for i in singles)
    elements: dict[str, list[Any]] = {}
    keys = []
    for row in range(height):
        for column in range(width):
            values = [_element(grids[index], row, column) for index in singles]
            keys.append(repr(values))
            elements.setdefault(keys[-1], values)
    distinct, results = list(elements.values()), []
    for start in range(0, len(distinct), _ELEMENTS_AT_ONCE):
        results += _calculate(name, date_1904, grids, singles, distinct[start : start + _ELEMENTS_AT_ONCE])
    by_key = dict(zip(elements, results, strict=True))
    rows = [[by_key[key] for key in keys[start : start + width]] for start in range(0, len(keys), width)]
    return rows if height * width > 1 else rows[0][0]


def engine_settings(date_1904: bool) -> formualizer.WorkbookConfig:
    """The engine does not take the date system from the file that it loads."""
    settings = formualizer.EvaluationConfig()
    settings.date_system = "1904" if date_1904 else "1900"
    settings.enable_parallel = False
    return formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)


def scratch_book(date_1904: bool = False) -> formualizer.Workbook:
    book = formualizer.Workbook(config=engine_settings(date_1904))
    book.add_sheet("Sheet1")
    book.set_temporal_egress("serial")
    return book


def _element(grid: list[list[Any]], row: int, column: int) -> Any:
    row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else _NOT_AVAILABLE


def _calculate(
    name: str, date_1904: bool, grids: list[Any], singles: list[int], elements: list[list[Any]]
) -> list[Any]:
    book = scratch_book(date_1904)
    book.set_values_batch("Sheet1", 1, 1, elements)
    tables = {}
    for index, grid in enumerate(grids):
        if index not in singles:
            book.add_sheet(f"Table{index}")
            book.set_values_batch(f"Table{index}", 1, 1, grid)
            tables[index] = f"Table{index}!{Box(1, 1, len(grid), len(grid[0]))}"
    rows = range(1, len(elements) + 1)
    calls = (
        ",".join(tables.get(i) or address(row, singles.index(i) + 1) for i in range(len(grids)))
        for row in rows
    )
    # The last column, so that a result that is itself a row cannot spill over anything.
    book.set_formulas_batch("Sheet1", 1, MAX_COLUMNS, [[f"={name}({call})"] for call in calls])
    book.evaluate_all()
    return [book.get_value("Sheet1", row, MAX_COLUMNS) for row in rows]
