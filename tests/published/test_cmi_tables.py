"""Every "92" and "00" Series table, cell by cell, against the CMI's own workbooks."""

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import xlmort
from xlmort.functions.calling import evaluate
from xlmort.functions.cells import Caller
from xlmort.functions.registry import functions


@pytest.mark.parametrize(
    ("series", "count", "base_date"), [("92", 16, "1992-06-30"), ("00", 40, "2000-06-30")]
)
def test_every_cell(shared, series, count, base_date):
    book = CalamineWorkbook.from_path(shared / f"data/cmi/{series}series.xls")
    names = book.sheet_names[1:]
    assert len(names) == count
    for name in names:
        assert xlmort.mort_info(name, "Base date") == base_date
        rows = [row for row in book.get_sheet_by_name(name).to_python() if isinstance(row[0], float)]
        ages, columns = [row[0] for row in rows], len(rows[0]) - 1
        assert (xlmort.mort_info(name, "First age"), xlmort.mort_info(name, "Last age")) == (
            ages[0],
            ages[-1],
        )
        for duration in range(columns):
            options = f"since_selection={duration}" if duration < columns - 1 else None
            ours = evaluate(functions()["MORT_QX"], [name, np.array(ages), None, options], Caller())
            for row, [rate] in zip(rows, ours, strict=True):
                theirs, where = row[1 + duration], (name, row[0], duration)
                if isinstance(rate, float):
                    # Life ends at 120 whatever the duration, though the select columns are blank there.
                    assert rate == pytest.approx(1 if row[0] == 120 else theirs, abs=1e-15), where
                else:
                    # Some workbooks print rates for lives selected below the first age. pymort has none.
                    assert theirs == "" or (options and row[0] - duration < ages[0]), where
