import io

import openpyxl
import pytest

from xlmort.cli import regenerate
from xlmort.functions.registry import functions
from xlmort.hosts.headless.package import Package
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.headless.tokens import calls_in
from xlmort.templates.catalogue import TEMPLATES, template_file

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
    assert formulas_in(shipped) == formulas_in(written), "run python -m xlmort.cli.regenerate"
    book = openpyxl.load_workbook(io.BytesIO(shipped), data_only=True)
    for sheet in book:
        assert saved_values(shipped, sheet.title) == roughly(saved_values(written, sheet.title), rel=1e-5)
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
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
