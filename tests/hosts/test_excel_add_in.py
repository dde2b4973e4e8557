"""Building, installing and examining the add-in, against a stand-in Windows profile."""

import re
import subprocess
import sys
import sysconfig
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from oletools.olevba import VBA_Parser

from xlmort.functions.registry import functions
from xlmort.hosts.excel import build, doctor
from xlmort.hosts.excel.install import install, uninstall
from xlmort.hosts.excel.windows import Profile
from xlmort.hosts.excel.xlwings_loader import loader_module
from xlmort.hosts.findings import OK, Finding
from xlmort.sources.settings import config_file, read_config

from support import command, refused


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built é")
    assert command("install", "--to", folder).returncode == 0
    return folder / "xlmort.xlam"


@pytest.fixture
def profile(folder):
    scripts = folder / "Mon env" / "Scripts"
    scripts.mkdir(parents=True)
    for name in (
        "python.exe",
        "pythonw.exe",
        *(f"../xlwings{bits}-{build.xlwings_version()}.dll" for bits in (32, 64)),
    ):
        (scripts / name).touch()
    return Profile(
        folder,
        folder / "AppData/Roaming",
        folder / "AppData/Local",
        scripts / "python.exe",
        lambda key, name: None,
    )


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
        (tmp_path / f"{name}.{'cls' if name == 'ThisWorkbook' else 'bas'}").write_bytes(
            source.encode("ascii")
        )
    assert checkers_pass(tmp_path) == [True, True]
    calls = tmp_path / "XlmortCalls.bas"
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
        None,
        *(line.split()[0] for line in command("new").stdout.splitlines()),
    }


def test_nothing_in_or_beside_a_workbook_chooses_the_program(folder):
    modules = build.modules()
    code = {name: re.sub(r"(?m)^\s*'.*", "", source) for name, source in modules.items()}
    assert not re.search(
        r"Workbook|Sheet|CurDir|cmd\.exe", code["XlmortLaunch"] + code["xlwings"] + code["XlmortPython"]
    )
    assert not re.search(
        r"(?m)^\s*(Public )?Declare |RunPython|\bShell\b|WScript|\.Run\b", "".join(code.values())
    )
    assert re.findall(r"(?m)^(?:Public )?(?:Function|Sub) (\w+)", code["xlwings"]) == [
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
    assert all("_" in name for name in functions()), "XlmortWorkbooks.CallsAny relies on this"


def test_install_is_repeatable_and_uninstall_keeps_the_users_things(profile):
    config_file(profile.home).parent.mkdir()
    config_file(profile.home).write_text('"XLMORT_STRICT","1"\n', encoding="utf-8")
    path = install(profile)
    assert path == profile.home / "AppData/Roaming/Microsoft/Excel/XLSTART/xlmort.xlam"
    (path.parent / "PERSONAL.XLSB").touch()
    written = path.stat().st_mtime_ns
    assert install(profile).stat().st_mtime_ns == written
    interpreter = profile.python.with_name("pythonw.exe")
    assert config_file(
        profile.home
    ).read_bytes() == f'"XLMORT_STRICT","1"\r\n"INTERPRETER_WIN","{interpreter}"\r\n'.encode("cp1252")
    assert [uninstall(profile), uninstall(profile)] == [True, False]
    assert [each.name for each in path.parent.iterdir()] == ["PERSONAL.XLSB"]
    assert read_config(profile.home) == {"XLMORT_STRICT": "1"}


def test_the_commands_use_the_profile(folder):
    windows = {"USERPROFILE": str(folder), "APPDATA": str(folder / "Roaming")}
    assert command("install", env=windows).returncode == 0
    assert "It was built from this xlmort" in command("doctor", env=windows).stdout
    assert "Removed" in command("uninstall", env=windows).stdout
    assert [path for path in folder.rglob("*") if path.is_file()] == []
    elsewhere = command("install", env={"USERPROFILE": "", "APPDATA": ""})
    assert (elsewhere.returncode, "--libreoffice" in elsewhere.stdout) == (1, True)


def test_a_path_that_vba_cannot_read(profile):
    abroad = replace(profile, python=profile.home / "環境" / "python.exe", short_path=lambda path: path)
    with refused("#VALUE!", "code page"):
        install(abroad)
    assert not profile.add_in.exists()
    install(replace(abroad, short_path=lambda path: profile.python))
    assert read_config(profile.home)["INTERPRETER_WIN"] == str(profile.python)


def test_an_add_in_that_excel_has_open(profile, monkeypatch):
    def in_use(*arguments):
        raise PermissionError(13, "Access is denied")

    install(profile).write_bytes(b"an older release")
    monkeypatch.setattr(Path, "replace", in_use)
    with refused("#VALUE!", "close Excel"):
        install(profile)
    assert [each.read_bytes() for each in profile.add_in.parent.iterdir()] == [b"an older release"]


def with_registry(profile, name, value):
    return replace(profile, registry=lambda key, asked: value if asked == name else None)


FAULTS = {
    "no add-in": lambda profile: profile.add_in.unlink(),
    "another release": lambda profile: profile.add_in.write_bytes(b"x"),
    "Mark of the Web": lambda profile: Path(f"{profile.add_in}:Zone.Identifier").write_bytes(
        b"[ZoneTransfer]"
    ),
    "does not name a Python": lambda profile: profile.interpreter.unlink(),
    "xlwings64": lambda profile: next(profile.python.parents[1].glob("xlwings64*")).unlink(),
    "conda": lambda profile: (profile.python.parent / "conda-meta").mkdir(),
    "Microsoft Store": lambda profile: (
        profile.local / "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe"
    ).mkdir(parents=True),
    "Defender stops": lambda profile: with_registry(profile, "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "1"),
    "Access is denied": lambda profile: with_registry(
        profile, "ASRRules", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A=1|x=2"
    ),
    "trusted locations": lambda profile: with_registry(profile, "AllLocationsDisabled", 1),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_doctor_finds_each_known_failure(profile, monkeypatch, fault):
    def unwell(profile):
        return [each for each in doctor.examine(profile) if each.level != OK]

    # The stand-in's python.exe is an empty file.
    monkeypatch.setattr(doctor, "python_finding", lambda *arguments: Finding(OK, "It starts"))
    install(profile)
    assert unwell(profile) == []
    changed = FAULTS[fault](profile)
    [found] = unwell(changed if isinstance(changed, Profile) else profile)
    assert fault in found.text
    assert found.fix


def test_doctor_really_starts_python():
    assert doctor.python_finding(Path(sys.executable), "import json", "").level == OK
    assert "No module named" in doctor.python_finding(Path(sys.executable), "import not_installed", "").text
