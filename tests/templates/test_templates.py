import io

import openpyxl
import pytest

from xlmort import XlmortError
from xlmort.functions.runtime.registry import functions
from xlmort.hosts.headless.formulas.tokens import calls_in
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.headless.xlsx.package import Package
from xlmort.hosts.headless.xlsx.package_edits import with_spills
from xlmort.templates.catalogue import TEMPLATES, template_file
from xlmort.templates.scheme import synthetic

import regenerate
from support.saving import saved, text
from support.workbooks import edited, roughly, saved_values


def formulas_in(content):
    return {
        (sheet.name, at): each.text
        for sheet in Package(content, "").sheets
        for at, each in sheet.xml.formulas.items()
    }


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_shipped_template_is_what_the_code_writes(name):
    shipped, written = (
        template_file(name).read_bytes(),
        regenerate.WORKBOOKS[f"workbook-templates/{name}.xlsx"](),
    )
    assert formulas_in(shipped) == formulas_in(written), "run python tools/regenerate.py"
    book = openpyxl.load_workbook(io.BytesIO(shipped), data_only=True)
    for sheet in book:
        assert saved_values(shipped, sheet.title) == roughly(saved_values(written, sheet.title), rel=1e-5)
    [(sheet, cell)] = book.defined_names["CheckTotal"].destinations
    assert book[sheet][cell].value in ("OK", "PASS")


def test_every_function_has_a_place_in_a_template():
    formulas = [
        text
        for name in TEMPLATES
        if name != "self-test"
        for text in formulas_in(template_file(name).read_bytes()).values()
    ]
    assert set(functions()) <= {name for text in formulas for name in calls_in(text)}


def test_the_check_total_fails_when_an_input_is_wrong():
    content = template_file("cmi-worked-examples").read_bytes()
    part = next(sheet.part for sheet in Package(content, "").sheets if sheet.name == "Appendix D bases")
    outcome = recalculate(edited(content, lambda xml: xml.replace("<v>0.05</v>", "<v>0.051</v>"), part))
    assert "CHECK" in outcome.values["Guide"].values()


def test_the_quotes_working_follows_the_contract():
    content = template_file("annuity-pricing").read_bytes()
    part = next(sheet.part for sheet in Package(content, "").sheets if sheet.name == "Quote")
    quarterly = recalculate(edited(content, lambda xml: xml.replace("<v>12</v>", "<v>4</v>", 1), part))
    assert quarterly.values["Working"][7, 2] == 0.25
    assert not quarterly.errors and "CHECK" not in quarterly.values["Guide"].values()


def recalculated_book(book):
    saved_book = io.BytesIO()
    book.save(saved_book)
    return recalculate(with_spills(saved_book.getvalue(), ""))


def recalculated_with(name, sheet, cells):
    book = openpyxl.load_workbook(template_file(name))
    for cell, value in cells.items():
        book[sheet][cell] = value
    return recalculated_book(book)


@pytest.mark.parametrize(
    ("name", "sheet", "cells"),
    [
        ("annuity-pricing", "Quote", {"B8": None, "B12": 0}),
        ("annuity-pricing", "Quote", {"B10": 0, "B11": 0.03, "B14": 0}),
        ("annuity-pricing", "Assurance", {"B7": None, "B8": "death"}),
        ("annuity-pricing", "Quote", {"B19": "=Curve", "B27": 2, "B28": 1.5, "B29": 4}),
        (
            "ica-capital",
            "By age",
            {
                "B4": '=MORT_BASIS("S1PMA",MORT_FIT("LC","Simulated males"))',
                "B8": "escalation=3%; guarantee=5",
            },
        ),
    ],
)
def test_other_ordinary_inputs_pass_the_checks(name, sheet, cells):
    outcome = recalculated_with(name, sheet, cells)
    assert not outcome.errors and not outcome.warnings and "CHECK" not in outcome.values["Guide"].values()


@pytest.mark.parametrize(("model", "is_absent"), [("CBD", True), ("CBDD", False)])
def test_a_cohort_term_is_called_absent_only_if_the_model_was_fitted(model, is_absent):
    shown = recalculated_with("model-fitting", "Fit", {"B12": model}).values["Parameters"][20, 19]
    assert shown == "None in this model" if is_absent else isinstance(shown, XlmortError)


def test_the_factors_follow_the_retirement_age():
    factors = recalculated_scheme({"Assumptions": {"B21": 62}})["Factors"]
    assert factors[19, 1] == 62 and factors[19, 2] == pytest.approx(1) == factors[19, 3]


def test_the_papers_are_redrawn_from_the_files_as_they_are_downloaded(shared):
    cells = {
        f"B{row + offset}": str(shared / "data/hmd" / country / f"{part}_1x1.txt")
        for row, country in ((5, "ITA"), (21, "GBR_NP"))
        for offset, part in enumerate(("Deaths", "Exposures"))
    }
    outcome = recalculated_with("lee-carter", "Data", cells)
    assert not outcome.errors and "CHECK" not in outcome.values["Guide"].values()
    assert all(0 < outcome.values["De Feo forecasts"][59, column] < 0.45 for column in range(2, 10))
    assert outcome.values["Alrefai fit"][39, 11] == pytest.approx(-42.07, rel=0.015)


def recalculated_scheme(edits):
    """Without the slowest sheets. `edits` has each sheet's new cells."""
    book = openpyxl.load_workbook(template_file("pension-scheme"))
    for sheet, cells in edits.items():
        for cell, value in cells.items():
            book[sheet][cell] = value
    for sheet in ("Guide", "Sensitivities", "Cash flows", "Change", "Working", "Risk"):
        del book[sheet]
    del book.defined_names["CheckTotal"]
    book["Results"]["B9"] = book["Results"]["B10"] = 1
    return recalculated_book(book).values


def test_a_scheme_takes_any_number_of_members_from_its_sheet_or_a_file(tmp_path):
    heading = ["ID", "Sex", "Date of birth", "Status", "Retirement date", *synthetic.NAMES]
    member = ["M", "1950-01-01", "Pensioner", "2015-01-01", 0, 0, 1000, 0, 0, 0]
    path = tmp_path / "members é.csv"
    saved(path, text([heading, ["A", *member]]))
    no_actives = {f"{column}{row}": None for column in "BC" for row in range(30, 34)}
    one = recalculated_scheme({"Members": {"B3": str(path)}, "Assumptions": no_actives})["Results"][4, 2]
    added = {
        f"{column}{row}": value
        for row in range(33, 2133)
        for column, value in zip("ABCDFIJKLMN", [f"A{row}", *member], strict=True)
    }
    before = saved_values(template_file("pension-scheme").read_bytes(), "Results")["B4"]
    values = recalculated_scheme({"Members": added})
    results = values["Results"]
    assert values["Members"][6, 2] == "CHECK", "the examples are still there"
    assert results[4, 2] == pytest.approx(before + 2100 * one) and results[12, 2] == "OK"


def test_a_member_below_a_long_gap_stops_the_valuation():
    values = recalculated_scheme({"Members": {"B2001": "M"}})
    assert values["Members"][5, 2] == "CHECK" and isinstance(values["Results"][4, 2], XlmortError)


def test_a_scheme_follows_its_spare_option():
    before = saved_values(template_file("pension-scheme").read_bytes(), "Results")["B4"]
    assert (
        recalculated_scheme({"Assumptions": {"A35": "timing", "B35": "arrears"}})["Results"][4, 2]
        < before - 1
    )


def test_the_self_test_notices_a_result_that_is_slightly_wrong_and_reports_it():
    sheet = openpyxl.load_workbook(template_file("self-test"), data_only=True)["Self-test"]
    results = {
        f"C{row[0].row}": row[2].value * 1.005 + 1e-8
        for row in sheet.iter_rows()
        if row[5].value == "PASS" and not isinstance(row[2].value, str)
    }
    assert len(results) > len(functions())
    shown = recalculated_with("self-test", "Self-test", results).values["Self-test"]
    assert {shown[int(cell[1:]), 6] for cell in results} == {"FAIL"}
    assert (
        shown[6, 2].startswith("xlmort self-test: FAIL") and "Failed: A real #NUM! gave 6.03" in shown[6, 2]
    )
