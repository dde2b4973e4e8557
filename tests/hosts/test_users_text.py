"""A user's text stays text, in whatever is written."""

import openpyxl
import pytest

import xlmort
from xlmort.hosts.headless.recalc import recalculate

from support import FOUR_RATES, command
from support.saving import saved, text
from support.workbooks import saved_values, workbook

AWKWARD = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", 'a "b" <c> & d', "..\\..\\e/f"]


def formulas_in(path):
    book = openpyxl.load_workbook(path)
    return [
        cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
    ]


def test_member_fields_in_a_recalculated_and_a_frozen_workbook(folder):
    saved(
        folder / "members.csv",
        text([["id", "group", "sex", "age", "pension"], *([each, each, "M", 65, 1] for each in AWKWARD)]),
    )
    formula = '=PENSION_VALUE("members.csv","PCMA00","PCFA00",4%,,"by={}")'
    (folder / "book.xlsx").write_bytes(
        workbook({}, {"A1:C7": formula.format("member"), "E1:I8": formula.format("group")})
    )
    assert command("freeze", folder / "book.xlsx", "-o", folder / "frozen.xlsx").returncode == 0
    assert command("recalc", folder / "book.xlsx").returncode == 0
    for name, formulas in (("book", 2), ("frozen", 0)):
        sheet = openpyxl.load_workbook(folder / f"{name}.xlsx", data_only=True).worksheets[0]
        assert [[sheet.cell(row, column).value for row in range(2, 8)] for column in (1, 5)] == [AWKWARD] * 2
        assert len(formulas_in(folder / f"{name}.xlsx")) == formulas


@pytest.mark.parametrize("name", AWKWARD)
def test_a_name_in_an_export_and_in_the_library(folder, restart, name):
    table = xlmort.mort_table([[age, 0.1] for age in range(60, 101)], {"name": name})
    assert command("export", "-o", folder / "basis.xlsx", "--", table).returncode == 0
    assert all(name not in str(each) for each in formulas_in(folder / "basis.xlsx"))
    before = set(folder.rglob("*"))
    for tried in (name, f"A{name}"):
        command("import", saved(folder / "rates.csv", text(FOUR_RATES)), f"--name={tried}")
    library = folder / "home" / "library"
    written = {
        path
        for path in set(folder.rglob("*")) - before
        if path.suffix == ".json" and "cache" not in path.parts
    }
    assert all(
        path.parent == library and path.name.replace("-", "").replace(".", "").isalnum() for path in written
    )
    assert written or set(name) & set('+"')


def test_whole_columns_in_a_workbook():
    content = workbook(
        {
            "A1": [["Age", "qx"], *FOUR_RATES],
            "D1": [["sex", "age", "pension"], ["M", 60, 10]],
            "H1": "=PENSION_VALUE(D:F,A:B,A:B,0%)",
        }
    )
    assert saved_values(recalculate(content).content)["H1"] == pytest.approx(31.24)
