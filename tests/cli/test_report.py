"""What xlmort recalc says about errors and checks, and its option --spill."""

import io

import openpyxl
import pytest

from xlmort import XlmortError
from xlmort.cli.output import print_report
from xlmort.cli.workbooks import run_recalc
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.headless.xlsx.package_edits import with_spills
from xlmort.templates.catalogue import template_file

import tutorials
from support import command
from support.workbooks import parts, saved_values, workbook


def report(content, capsys):
    print_report(recalculate(content))
    return capsys.readouterr().out.partition("Error cells: ")[2].splitlines()


def test_the_root_cause_comes_before_hundreds_that_follow_from_it(capsys):
    cells = {f"A{row}": "=Rate*2" for row in range(1, 301)}
    cells |= {
        "B1": '=ANNUITY_DUE("PCMA00",65,A1)',
        "B2": "=SUM(A:A)",
        "B3": "=SUM($400:$400)",
        "C400": '=MORT_QX("PCMA0",65)',
    }
    lines = report(workbook(cells, names={"Rate": "=Inner", "Inner": "='My sheet'!$C$400"}), capsys)
    assert lines[0] == "304" and len(lines) == 6
    assert lines[1].startswith("  My sheet!C400 #N/A") and "PCMA0" in lines[1]
    assert lines[2] == "Errors in formulas that use a cell in error:"
    assert lines[3].startswith("  My sheet!B1 ") and lines[4].startswith("  My sheet!A1 ")
    assert lines[5].endswith("and 289 more")


def test_each_separate_cause_is_a_root_and_those_with_reasons_lead():
    cells = {"A1": "=A2+1", "A2": "=1/0", "A3": '=MORT_QX("A2",65)', "A4": '=MORT_QX("PCMA00",-1)'}
    found = [(each.places, each.is_knock_on) for each in recalculate(workbook(cells)).failures]
    assert found == [([f"My sheet!A{row}"], row == 1) for row in (3, 4, 2, 1)]


def test_a_formula_that_reads_the_blanks_of_a_failed_spill_is_not_a_root():
    content = workbook({"A1": "=1/C2"}, {"C1:C2": '=MORT_QX("PCMA0",{60;61})*1/0'})
    roots = [each.places for each in recalculate(content).failures if not each.is_knock_on]
    assert roots == [["My sheet!C1"]]


@pytest.mark.parametrize(
    ("cell", "value", "first_line"),
    [
        ("Compare!B7", 3.5, "  Swap!A8 #NUM!"),
        ("Compare!B8", 3.3e6, "Checks that fail: 1"),
    ],
)
def test_a_mistake_in_a_template(capsys, cell, value, first_line):
    entries = tutorials.pasted(cell, [[value]])
    lines = report(tutorials.entered(template_file("longevity-hedges").read_bytes(), entries), capsys)
    assert lines[1].startswith(first_line) and len(lines) < 20
    assert "350%" in lines[1] or lines[2] == "  Compare!B24 The premium is within 25% of the value on gilts"


def test_the_word_check_means_nothing_outside_a_template():
    assert not recalculate(workbook({"A1": '="CHECK"'})).failed_checks


@pytest.mark.parametrize("length", [2, 5])
def test_spills_come_back_after_openpyxl(folder, length):
    original = workbook({"A1": 3}, {"C1:C3": "=_xlfn.SEQUENCE(A1)"})
    book = openpyxl.load_workbook(io.BytesIO(original))
    book.active["A1"] = length
    path = folder / "my bök.xlsx"
    book.save(path)
    assert "--spill" in command("recalc", path).stdout
    for _ in range(2):
        done = command("recalc", path, "--spill")
        assert done.returncode == 0 and "Warning" not in done.stdout
        values = saved_values(path.read_bytes())
        assert [values.get(f"C{row}") for row in range(1, 7)] == [
            *range(1, length + 1),
            *[None] * (6 - length),
        ]
    assert parts(path.read_bytes())["xl/metadata.xml"] == parts(original)["xl/metadata.xml"]


def test_spill_is_refused_where_it_would_mislead(folder):
    with pytest.raises(XlmortError, match="leave out --spill"):
        with_spills(workbook({}, {"A1": "=_xlfn.SEQUENCE(2)"}, {"C1:C2": "={1;2}"}), "")
    with pytest.raises(XlmortError, match="without --libreoffice"):
        run_recalc(folder / "book.xlsx", None, libreoffice=True, spill=True)
