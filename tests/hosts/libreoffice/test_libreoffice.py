"""The add-in in real LibreOffice, headless."""

import sys
import zipfile
from pathlib import Path

import pytest

import xlmort
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.libreoffice import doctor, extension
from xlmort.hosts.libreoffice.document import in_excel_notation
from xlmort.hosts.libreoffice.office import Office
from xlmort.hosts.libreoffice.recalc import recalculate_in
from xlmort.templates.book import Book, Page
from xlmort.templates.catalogue import TEMPLATES, template_file
from xlmort.templates.guide_sheet import fill_guide, start_guide

from support import CHECKOUT, FOUR_RATES, command
from support.in_calc import run_in_calc
from support.workbooks import edited, parts, roughly, saved_values, workbook


def comparable(outcome):
    return {
        (sheet, position): value.code
        if isinstance(value, xlmort.XlmortError)
        else float(value)
        if isinstance(value, bool)
        else value
        for sheet, cells in outcome.values.items()
        for position, value in cells.items()
    }


def in_both(office, content, folder=Path()):
    """LibreOffice's values, once they are shown to be those of xlmort recalc. It gets no saved values."""
    theirs = recalculate_in(office, content, "book.xlsx", folder)
    assert comparable(theirs) == roughly(comparable(recalculate(content, folder=folder)), rel=1e-9)
    return saved_values(theirs.content)


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_template_agrees(office, name):
    assert {"OK", "PASS"} & set(in_both(office, template_file(name).read_bytes()).values())


@pytest.mark.parametrize(("first_age", "is_cut_short"), [(116, False), (115, True), (100, True)])
def test_a_table_that_outgrows_its_saved_size_is_pointed_out(office, first_age, is_cut_short):
    def fill(book):
        guide = start_guide(book, "For a test")
        page = Page(book, "Sheet", "A title", "A subtitle", (10,) * 6)
        page.spill("A4:F9", f'=MORT_LIFE_TABLE("PCMA00",{first_age})', headed=True)
        page.put("A25", "Something else")
        fill_guide(guide, [("Sheet", "")], ())

    content = recalculate_in(office, Book("Small", {}).written_by(fill), "book.xlsx", Path()).content
    assert ("CUT SHORT" in saved_values(content, "Sheet")["A2"]) == is_cut_short
    assert saved_values(content, "Guide")["B7"] == ("CHECK" if is_cut_short else "OK")


def test_errors_reasons_arrays_and_link_prefixes(office, folder):
    (folder / "rates.csv").write_text("60,0.25\n61,1\n", encoding="utf-8")
    formulas = [
        '=ANNUITY_DUE("PCMA00",65,5)',
        '=MORT_QX(MORT_BASIS("PCMAOO"),65)',
        '=MORT_QX("PCMA00","x")',
        "=MORT_QX(Rates,1/0)",
        "=MORT_WHY(D1)",
        "=MORT_WHY(D2)",
        "=MORT_WHY(F2)",
        "=MORT_WHY(A1)",
        "=SUM(ANCHORARRAY(G1))",
        "=IFERROR(D1,7)",
        "=[1]!MORT_QX(Rates,61)",
        "=_xludf.MORT_QX(Basis,61)",
        '=MORT_QX("rates.csv",60)',
    ]
    content = workbook(
        {"A1": FOUR_RATES, **{f"D{row}": formula for row, formula in enumerate(formulas, 1)}},
        {"F1:F2": "=MORT_QX(Rates,{60;99})", "G1:H2": "=MORT_PX(Rates,A1:A2,{0,1})"},
        names={"Rates": "='My sheet'!$A$1:$B$4", "Basis": "=MORT_BASIS(Rates,,,50%)"},
    )
    values = in_both(office, content, folder)
    assert [values[f"D{row}"] for row in (1, 2, 3, 4, 11, 12, 13)] == [
        "#NUM!",
        "#N/A",
        "#VALUE!",
        "#DIV/0!",
        0.2,
        0.1,
        0.25,
    ]
    assert values["D7"].startswith("age is 99")


def test_a_blank_cell_is_not_zero(office):
    # Age, term, date, and the years to retirement. The third life's term really is 0.
    lives = [[0, None, None], [None, 5, None], [65, "=MAX(60-A3,0)", 2012], [66, None, None]]
    formulas = {f"E{row}": f'=ANNUITY_DUE("ELT15M",A{row},4%,C{row},,B{row},Z1,,,Z2)' for row in range(1, 5)}
    values = in_both(office, workbook({"A1": lives, **formulas, "F1": "=MORT_WHY(E2)"}))
    assert [values[f"E{row}"] for row in (1, 2, 3)] == [
        pytest.approx(xlmort.annuity_due("ELT15M", 0, 0.04)),
        "#VALUE!",
        0,
    ]


def test_a_zero_that_cannot_be_told_from_a_blank_is_refused(office):
    content = workbook({"A1": "=1-1", "B1": '=MORT_QX("ELT15M",A1)', "B2": '=MORT_QX("ELT15M",A2)'})
    values = saved_values(recalculate_in(office, content, "book.xlsx", Path()).content)
    assert [values["B1"], values["B2"]] == ["#VALUE!", "#VALUE!"]


def test_the_1904_date_system(office):
    content = workbook({"A1": 35429, "B1": '=MORT_QX("PNML00 + Medium Cohort",65,A1)'}, date_1904=True)
    assert in_both(office, content)["B1"] == pytest.approx(0.012595, abs=5e-7)


@pytest.mark.skipif(sys.platform == "win32", reason="uses a shell script in place of Python")
def test_a_python_that_dies_is_restarted(office, folder, monkeypatch):
    dies_once = folder / "python"
    dies_once.write_text(
        f'#!/bin/sh\nif mkdir "$0.died"; then head -n 1 | "{sys.executable}" "$@"; else exec '
        f'"{sys.executable}" "$@"; fi\n',
        encoding="utf-8",
    )
    dies_once.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(dies_once))
    with Office.require().privately() as private:
        values = in_both(
            private, workbook({"A1": FOUR_RATES, "D1": "=MORT_QX(A1:B4,60)", "D2": "=D1+MORT_QX(A1:B4,61)"})
        )
    assert (values["D2"], (folder / "python.died").is_dir()) == (pytest.approx(0.3), True)


def test_the_command_keeps_formatting_and_can_save_live_formulas(office, folder):
    original = edited(
        workbook({"A1": '=MORT_QX("PCMA00 + Long Cohort",65)'}),
        lambda xml: xml.replace("<v>0</v>", "<v>9</v>"),
    )
    (folder / "book.xlsx").write_bytes(original)
    done = command("recalc", "--libreoffice", folder / "book.xlsx")
    assert (done.returncode, "Long Cohort (reconstructed)" in done.stdout) == (0, True), done
    after = (folder / "book.xlsx").read_bytes()
    assert (saved_values(after)["A1"], parts(after)["xl/styles.xml"]) == (
        0.010874,
        parts(original)["xl/styles.xml"],
    )
    (folder / "live.ods").write_bytes(
        recalculate_in(office, original, "book.xlsx", folder, as_ods=True).content
    )
    with zipfile.ZipFile(folder / "live.ods") as saved:
        assert b"MORTQX(" in saved.read("content.xml").upper()
    assert saved_values(office.convert(folder / "live.ods", "xlsx", folder).read_bytes())["A1"] == 0.010874


def test_doctor_install_and_uninstall(office, monkeypatch):
    with Office.require().privately() as private:
        monkeypatch.setattr(Office, "find", lambda: private)
        private.add_extension()
        findings = list(doctor.examine())
        assert {each.level for each in findings} == {"ok"}
        assert "starts and calculates" in findings[-1].text
        assert [private.remove_extension(), private.remove_extension()] == [True, False]
        assert list(doctor.examine())[-1].text == "The add-in is not installed"


def test_calc_notation():
    formula = (
        """{=org.xlmort.Functions.mortQx($'A; b'.$A$1:$B$4;{60;61|62;63};$Other.C1:$Other.C2;"a;b.C1";1.5)}"""
    )
    assert (
        in_excel_notation(formula) == """MORT_QX('A; b'!$A$1:$B$4,{60,61;62,63},Other!C1:C2,"a;b.C1",1.5)"""
    )
    assert len({extension.method_name(name).upper() for name in functions()}) == len(functions())


def test_a_warning_reaches_the_status_bar_and_the_report_and_changes_no_value(office):
    formula = '=MORT_QX("PCMA00 closed next",65)'
    outcome = recalculate_in(office, workbook({"A1": formula, "A2": formula}), "book.xlsx", Path())
    assert [text[:19] for text in outcome.warnings] == ["close has no effect"]
    seen = run_in_calc(office, CHECKOUT / "tests" / "support" / "status_in_calc.py")
    assert seen["values"] == [0.010874] * 3
    # One for each of two calculations, though the second cell of each was answered from memory.
    assert [text[:35] for text in seen["statuses"]] == ["xlmort warning: close has no effect"] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="uses a shell script in place of Python")
def test_filled_down_cells_are_answered_ahead_and_exactly_as_single_calls_are(office, folder, monkeypatch):
    logged = folder / "python"
    logged.write_text(f'#!/bin/sh\ntee -a "$0.log" | "{sys.executable}" "$@"\n', encoding="utf-8")
    logged.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(logged))
    ours = "=org.xlmort.Functions."
    rows = [
        [
            str(12_000 + 17 * row),
            f"=(46000-A{row})/365.25",
            f"{ours}annuityDue($G$1;B{row};$G$2)",
            # Each age here depends on the result in the row above.
            f"=60+E{row - 1}/7+ROW()/100" if row > 1 else "60",
            f'{ours}mortEx("PCMA00";D{row})',
            "",
            {1: f'{ours}mortBasis("PCMA00";"1.5% p.a.")', 2: "0.04"}.get(row, ""),
        ]
        for row in range(1, 601)
    ]
    rows[299][0] = "50000"
    # With no pause, the shim takes a change for part of the same calculation.
    changes = [("G2", "0.05", 0.3), ("A400", "20000.5", 0), ("G2", "0.03", 0), ("G1", "PCFA00", 0.3)]
    with Office.require().privately() as private:
        script = CHECKOUT / "tests" / "support" / "filled_down_in_calc.py"
        steps = run_in_calc(private, script, [rows, changes])
    assert [values[1][6] for values in steps] == [0.04, 0.05, 0.05, 0.03, 0.03]
    for values in steps:
        basis = values[0][6]
        interest = values[1][6]
        assert [row[2] for row in values] == [
            xlmort.annuity_due(basis, row[1], interest) if row[1] > 0 else None for row in values
        ]
    assert [row[4] for row in steps[-1]] == [xlmort.mort_ex("PCMA00", row[3]) for row in steps[-1]]
    requests = (folder / "python.log").read_text(encoding="utf-8")
    assert requests.count('"ANNUITY_DUE"') < 4 * len(rows) / 2
    assert requests.count('"MORT_EX"') >= len(rows)
    assert '"has_windows": false' in requests
