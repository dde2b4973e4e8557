"""Building the add-in."""

import re
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from oletools.olevba import VBA_Parser

from xlmort.functions.runtime.registry import functions
from xlmort.hosts.excel import build
from xlmort.hosts.excel.xlwings_loader import loader_module

from support import command, refused


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built é")
    assert command("install", "--to", folder).returncode == 0
    return folder / "xlmort.xlam"


def checkers_pass(folder):
    scripts = Path(sysconfig.get_path("scripts"))
    commands = (
        [scripts / "pyvbaanalysis", "--whole-project", "--fail-level", "error", folder],
        [
            scripts / "vbalidator",
            "--host",
            "excel",
            "--define",
            "WIN64=True,VBA7=True",
            "--no-strict",
            "--output",
            folder / "report.json",
            folder,
        ],
    )
    done = [
        subprocess.run(each, capture_output=True, encoding="utf-8", errors="replace") for each in commands
    ]
    print(*(each.stdout for each in done))
    return [each.returncode == 0 for each in done]


def test_both_checkers_pass_and_both_can_fail(tmp_path):
    for name, source in build.modules().items():
        (tmp_path / f"{name}.{'cls' if build.is_class(source) else 'bas'}").write_bytes(
            source.encode("ascii")
        )
    assert checkers_pass(tmp_path) == [True, True]
    calls = tmp_path / "XlmortCalls.cls"
    calls.write_bytes(calls.read_bytes().replace(b"= KeyOf(", b"= KeyFor("))
    assert checkers_pass(tmp_path) == [False, False]


def test_olevba_reads_the_modules_back_intact(add_in):
    parser = VBA_Parser(str(add_in))
    found = {name.rpartition(".")[0]: code for _, _, name, code in parser.extract_macros()}
    parser.close()
    assert re.sub(r"Attribute .*\s*", "", found.pop("Sheet2")) == ""
    assert found == build.modules()


def test_every_ribbon_button_has_its_macro_and_template(add_in):
    with zipfile.ZipFile(add_in) as parts:
        buttons = list(ElementTree.fromstring(parts.read("customUI/customUI.xml")).iterfind(".//{*}button"))
    for button in buttons:
        module, macro = button.get("onAction").split(".")
        assert f"Public Sub {macro}(ByVal control As Object)" in build.modules()[module]
    assert {button.get("tag") for button in buttons} == {
        "refresh",
        "explain",
        "manual",
        "functions",
        *(line.split()[0] for line in command("new").stdout.splitlines()),
    }


def test_nothing_in_or_beside_a_workbook_chooses_the_program(folder):
    modules = build.modules()
    code = {name: re.sub(r"(?m)^\s*'.*", "", source) for name, source in modules.items()}
    assert not re.search(
        r"Workbook|Sheet|CurDir|cmd\.exe", code["XlmortLaunch"] + code["XlwingsLoader"] + code["XlmortPython"]
    )
    assert not re.search(
        r"(?m)^\s*(Public )?Declare |RunPython|\bShell\b|WScript|\.Run\b", "".join(code.values())
    )
    assert re.findall(r"(?m)^(?:Public )?(?:Function|Sub) (\w+)", code["XlwingsLoader"]) == [
        "XLPy",
        "KillPy",
        "ParentFolder",
    ]
    # Start Python with the add-in's own flags, from a folder that holds impostors.
    flags, module = re.search(r'" (-.*) -m (\S+) \$\(CLSID\)"', code["XlmortLaunch"]).groups()
    for name in ("xlmort", "xlwings", "sitecustomize", "pathlib"):
        (folder / f"{name}.py").write_text("raise SystemExit('an impostor ran')", encoding="utf-8")
    code = f"import {module}, xlwings; print('genuine')"
    done = subprocess.run(
        [sys.executable, *flags.split(), "-c", code], cwd=folder, capture_output=True, encoding="utf-8"
    )
    assert done.stdout == "genuine\n", done.stderr


def test_a_cell_can_reach_only_the_worksheet_functions_and_the_ribbons_callback(add_in):
    with build.ExcelFile(add_in) as book:
        standard = [each for each in book.vba_project().modules if each.kind == build.VBAModuleKind.standard]
        code = "".join(re.sub(r"(?m)^\s*'.*", "", book.get_module(each.name)) for each in standard)
    reachable = re.findall(r"(?<!End )(?<!Exit )\b(?:Function|Sub|Property \w+) (\w+)(?:\(| Lib )", code)
    assert sorted(reachable) == sorted([*functions(), "XlmortButtonPressed"])


def test_classes_hold_nothing_that_vba_allows_only_in_standard_modules():
    for name, source in build.modules().items():
        if build.is_class(source):
            assert not re.search(r"(?m)^\s*(Option Private|Public (Const|Declare|Type)|Declare) ", source), (
                name
            )


def test_each_functions_description_is_built_into_the_file(add_in):
    with build.ExcelFile(add_in) as book:
        source = book.get_module("XlmortFunctions")
    found = re.findall(r'Function (\w+)\(.*\r\nAttribute \1\.VB_Description = "(.*)"\r\n', source)
    assert {name: text.replace('""', '"') for name, text in found} == {
        name: function.summary for name, function in functions().items()
    }


def test_xlwings_starts_without_the_packages_that_xlmort_loads_later():
    code = (
        "import sys; from xlmort.hosts.excel.serve import xlwings_alone; xlwings_alone(); "
        "import xlmort.hosts.excel.channel; print({'numpy', 'pandas'} & set(sys.modules)); import pandas"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert (done.stdout.strip(), done.returncode) == ("set()", 0), done.stderr


def test_a_changed_xlwings_is_refused_clearly():
    with build.ExcelFile(build._starting_point()) as start:
        original = start.get_module("xlwings")
    for old, new in (
        ("Sub KillPy", "Sub StopPy"),
        ("XLPyCommand, 1)", "ActiveWorkbook.Path, 1)"),
        ("xlwings64-", "xlwings64_"),
    ):
        with refused("#VALUE!", "has changed its VBA"):
            loader_module(original.replace(old, new), build.xlwings_version())


def test_vba_limits():
    for source in build.modules().values():
        assert max(map(len, source.splitlines())) < 1023
    assert all("_" in name for name in functions()), "XlmortFormulas.CallsAny relies on this"
