import io
import re

import formualizer
import openpyxl
import pytest

from xlmort.hosts.headless.freeze import freeze
from xlmort.hosts.headless.recalc import recalculate
from xlmort.hosts.headless.xlsx.package import Package
from xlmort.templates.catalogue import template_file

from support import FOUR_RATES, command, refused
from support.workbooks import parts, roughly, saved_values, workbook

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def as_excel_saves_it(content):
    """With a calculation chain, a link to the add-in, and then a link to another workbook."""
    package = Package(content, "")
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    added = {"xl/calcChain.xml": f'<calcChain {main}><c r="D1" i="1"/></calcChain>'}
    links = f'<Relationship Id="chain" Type="{RELATIONSHIPS}/calcChain" Target="calcChain.xml"/>'
    types = (
        '<Override PartName="/xl/calcChain.xml" '
        'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"/>'
    )
    prices = (
        '<sheetNames><sheetName val="P"/></sheetNames><sheetDataSet><sheetData sheetId="0"><row '
        'r="1"><cell r="A1"><v>5</v></cell></row></sheetData></sheetDataSet>'
    )
    for number, (target, held) in enumerate(
        (("file:///C:/Users/Zo%C3%AB/XLSTART/xlmort.xlam", ""), ("prices.xlsx", prices)), 1
    ):
        name = f"externalLinks/externalLink{number}.xml"
        added[f"xl/{name}"] = (
            f'<externalLink {main}><externalBook xmlns:r="{RELATIONSHIPS}" '
            f'r:id="rId1">{held}</externalBook></externalLink>'
        )
        added[f"xl/externalLinks/_rels/externalLink{number}.xml.rels"] = (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{RELATIONSHIPS}/externalLinkPath" Target="{target}" '
            'TargetMode="External"/></Relationships>'
        )
        links += f'<Relationship Id="link{number}" Type="{RELATIONSHIPS}/externalLink" Target="{name}"/>'
    references = (
        '<externalReferences><externalReference r:id="link1"/><externalReference '
        'r:id="link2"/></externalReferences>'
    )
    for part, closing, text in (
        ("xl/workbook.xml", "</sheets>", references),
        ("xl/_rels/workbook.xml.rels", "</Relationships>", links),
        ("[Content_Types].xml", "</Types>", types),
    ):
        added[part] = package.text(part).replace(
            closing, closing + text if closing == "</sheets>" else text + closing
        )
    package.replace(added)
    return package.zipped({})


def test_xlmort_formulas_become_values_and_the_rest_stay_live():
    formulas = {
        "D1": '=[1]!MORT_QX("PNML00 + Medium Cohort",65)',
        "D2": "=D1*2",
        "D3": "=SUM(ANCHORARRAY(F1))",
        "D4": "=Basis",
        "D5": '=[2]P!A1&"[2]"',
    }
    content = as_excel_saves_it(
        workbook(
            {"A1": FOUR_RATES, **formulas},
            {"F1": "=MORT_QX(A1:B4,A1:A3)"},
            names={"Basis": '=MORT_BASIS("pcma00")'},
        )
    )
    assert saved_values(recalculate(content).content)["D1"] == 0.012853
    outcome, replaced = freeze(content, "my book.xlsx")
    book = opened(outcome.content)
    sheet = book["My sheet"]
    assert (replaced, [sheet[each].value for each in ("D1", "D2", "D4", "D5", "F3")]) == (
        3,
        [0.012853, "=D1*2", "PCMA00", '=[1]P!A1&"[2]"', 0.3],
    )
    assert sheet["D3"].value.text == "=SUM('My sheet'!$F$1:$F$3)"
    assert [link.file_link.Target for link in book._external_links] == ["prices.xlsx"]
    rest = b"".join(data for name, data in parts(outcome.content).items() if "Record" not in name)
    assert not any(trace in rest for trace in (b"MORT_", b"xlmort.xlam", b"calcChain", b"externalLink1"))
    record = [[cell.value for cell in row] for row in book["xlmort record"].iter_rows()]
    assert ["My sheet", "D1", '=MORT_QX("PNML00 + Medium Cohort",65)'] in record
    assert ["PNML00 + Medium Cohort (reconstructed)", "Status", "reconstructed"] in record
    assert any("SOA table 2333" in str(row) for row in record)
    assert {cell.data_type for row in book["xlmort record"].iter_rows() for cell in row if cell.value} == {
        "s"
    }
    assert book["xlmort record"]["A1"].font.bold
    notice = next(number for number, row in enumerate(record, 1) if "calibrated" in str(row))
    assert book["xlmort record"].row_dimensions[notice].height >= 30


def test_buttons_and_shapes_keep_their_links_to_other_workbooks():
    def add(book, sheet):
        sheet.insert_button("C3", {"macro": "Theirs", "caption": "Prices [2]"})
        sheet.insert_button("C6", {"macro": "Own"})
        sheet.insert_button("C9", {"macro": "XlmortRefresh"})
        sheet.insert_textbox("H3", 'Say macro="[2]!Theirs"', {"textlink": "=$A$1"})

    sheet, shapes, buttons = (
        "xl/worksheets/sheet1.xml",
        "xl/drawings/drawing1.xml",
        "xl/drawings/vmlDrawing1.vml",
    )
    package = Package(as_excel_saves_it(workbook({"A1": "=[1]!MORT_VERSION()"}, then=add)), "")
    control = '<controls><control><controlPr macro="[2]!Theirs"/></control></controls></worksheet>'
    for part, old, new in (
        (buttons, b"[0]!Theirs", b"[2]!Theirs"),
        (buttons, b"[0]!XlmortRefresh", b"[1]!XlmortRefresh"),
        (buttons, b"Prices", "Données".encode("cp1252")),
        (shapes, b'macro="" textlink="$A$1"', b'macro="[2]!Theirs" textlink="[2]P!$A$1"'),
        (sheet, b"</worksheet>", control.encode()),
    ):
        assert old in package.parts[part]
        package.parts[part] = package.parts[part].replace(old, new)
    package.replace({"xl/ctrlProps/ctrlProp1.xml": '<formControlPr fmlaRange="[2]P!$A$1:$A$3"/>'})
    frozen = parts(freeze(package.zipped({}), "")[0].content)
    assert re.findall(rb"<x:FmlaMacro>([^<]*)", frozen[buttons]) == [b"[1]!Theirs", b"[0]!Own", b""]
    assert "Données [2]".encode("cp1252") in frozen[buttons]
    assert b'macro="[1]!Theirs" textlink="[1]P!$A$1"' in frozen[shapes]
    assert b'Say macro="[2]!Theirs"' in frozen[shapes]
    assert b'<controlPr macro="[1]!Theirs"/>' in frozen[sheet]
    assert b'fmlaRange="[1]P!$A$1:$A$3"' in frozen["xl/ctrlProps/ctrlProp1.xml"]


def test_a_frozen_template_calculates_with_no_xlmort_and_can_be_frozen_again():
    content = template_file("cmi-worked-examples").read_bytes()
    frozen = freeze(content, "")[0].content
    again = formualizer.recalculate_xlsx_bytes(frozen)
    assert not again["summary"].get("unknown_functions")
    for name in ("Guide", "Example 1", "Appendix D males", "Life table"):
        # Empty text may be read as nothing, according to whether it is a constant or a formula's result.
        shown, saved = (
            {cell: value for cell, value in saved_values(each, name).items() if value != ""}
            for each in (again["bytes"], content)
        )
        assert shown == roughly(saved, rel=1e-9)
    assert [part for part in parts(frozen) if "chart" in part] == [
        part for part in parts(content) if "chart" in part
    ]
    assert opened(freeze(frozen, "")[0].content).sheetnames[-2:] == ["xlmort record", "xlmort record 2"]


def test_nothing_doubtful_is_frozen():
    with refused("#VALUE!", "OTHER_ADD_IN"):
        freeze(workbook({"A1": "=OTHER_ADD_IN(1)", "B1": '=MORT_QX("PCMA00",IFERROR(A1,65))'}), "")


@pytest.mark.parametrize("output", ["book.xlsx", "copy.xls"])
def test_the_original_is_never_replaced(folder, output):
    (folder / "book.xlsx").write_bytes(original := workbook({"A1": "=MORT_VERSION()"}))
    assert command("freeze", "book.xlsx", "-o", output, cwd=folder).returncode == 1
    assert command("freeze", "book.xlsx", "-o", "copy.xlsx", cwd=folder).returncode == 0
    assert (folder / "book.xlsx").read_bytes() == original


def test_another_workbook_is_never_replaced(folder):
    for name in ("a.xlsx", "b.xlsx"):
        (folder / name).write_bytes(workbook({"A1": name}))
    before = (folder / "b.xlsx").read_bytes()
    assert command("freeze", folder / "a.xlsx", "-o", folder / "b.xlsx").returncode
    assert (folder / "b.xlsx").read_bytes() == before


def test_no_rule_or_table_total_is_left_calling_xlmort():
    def add(book, sheet):
        call = 'MORT_QX("PCMA00",65)'
        sheet.conditional_format(
            "A2", {"type": "formula", "criteria": f"={call}>0", "format": book.add_format()}
        )
        columns = [{"header": "a", "total_function": call}, {"header": "b", "total_function": "1+1"}]
        sheet.add_table("A1:B3", {"data": [[1, 2]], "total_row": True, "columns": columns})

    outcome, _ = freeze(workbook(then=add), "book")
    frozen = parts(outcome.content)
    assert b"MORT_QX" not in frozen["xl/worksheets/sheet1.xml"] + frozen["xl/tables/table1.xml"]
    assert frozen["xl/tables/table1.xml"].count(b'"custom"') == len(outcome.warnings) == 1
