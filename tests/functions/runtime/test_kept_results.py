import base64
import datetime as dt
import json
import os

import numpy as np
import pandas
import pytest

import xlmort
from xlmort.functions.runtime import calling, journal, kept_results
from xlmort.functions.runtime.calling import evaluate
from xlmort.functions.runtime.cells import Caller
from xlmort.functions.runtime.kept_results import results_folder
from xlmort.functions.runtime.registry import functions

from support import command, refused
from support.examples import example_call

RISK = "model=Lockwood CMI; scenarios=20"
MEMBERS = [
    ["id", "sex", "age", "pension", "group", "Favourite colour"],
    *(
        [f"Zq{n}", "MF"[n % 2], 60 + n, 1234.5 + n, ("Quarrymen", "Zookeepers")[n // 6], "x"]
        for n in range(12)
    ),
]
pytestmark = pytest.mark.filterwarnings("ignore:.*Favourite colour")


@pytest.fixture
def calculations(restart, monkeypatch):
    """The names of the functions that have really been calculated."""
    monkeypatch.setenv("XLMORT_KEEP_RESULTS", "1")
    # Other tests may write within the package while this process runs.
    monkeypatch.setattr(kept_results, "_installation", lambda: b"this one")
    names = []
    calculate = calling._call

    def counted(function, *arguments):
        names.append(function.name)
        return calculate(function, *arguments)

    monkeypatch.setattr(calling, "_call", counted)
    return names


def risk(members=MEMBERS, options="", basis="PCMA00", caller=None):
    arguments = [members, basis, "PCFA00", 0.04, 2006, f"{RISK}; {options}"]
    with journal.recording() as used:
        rows = evaluate(functions()["PENSION_RISK"], arguments, caller or Caller())
    assert rows[0][0] == "Group" or "working" in options, rows
    return rows, used


def save(rows, path):
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    os.utime(path, (1000, 1000))
    return path


def test_a_kept_result_brings_its_warnings_and_sources(calculations, restart, folder):
    path = save(MEMBERS, folder / "members.csv")
    first, used = risk(path, "by=group", "PCMA00 + Medium Cohort")
    restart()
    second, used_again = risk(path, "by=group", "PCMA00 + Medium Cohort")
    assert calculations == ["PENSION_RISK"]
    assert (second, used_again) == (first, used)
    assert used.warnings and used.used and used.files


@pytest.mark.parametrize(
    "simulation",
    [
        lambda: xlmort.annuity_due("Lockwood CMI", [[60], [70]], [[0.03, 0.04]], options="scenarios=10"),
        lambda: xlmort.ica_capital("Lockwood CMI", 65, 0.04, options="scenarios=10"),
        lambda: xlmort.annuity_distribution(
            "Lockwood CMI", 65, 0.04, compare="PCMA00", options="scenarios=10"
        ),
        lambda: xlmort.mort_scenarios("Lockwood CMI", "60-61", "2010-2011", {"scenarios": 2}),
        lambda: xlmort.pension_risk(
            pandas.DataFrame(MEMBERS[1:], columns=MEMBERS[0]),
            "PCMA00",
            "PCFA00",
            0.04,
            dt.date(2006, 1, 1),
            RISK,
        ),
    ],
)
def test_python_gets_the_same_types_and_bits(simulation, calculations):
    first, second = simulation(), simulation()
    assert len(calculations) == 1
    assert type(second) is type(first)
    if isinstance(first, pandas.DataFrame):
        pandas.testing.assert_frame_equal(second, first, check_exact=True)
    else:
        np.testing.assert_array_equal(second, first, strict=True)


@pytest.mark.parametrize(
    "name", [name for name, each in functions().items() if each.slow and each.simulates([])]
)
def test_every_simulations_example_gives_the_same_again(name, calculations):
    arguments = example_call(functions()[name])
    first, second = (evaluate(functions()[name], arguments, Caller()) for _ in range(2))
    assert second == first


def test_only_simulations_are_kept(calculations):
    xlmort.annuity_due("Lockwood CMI", 65, 0.04, options="view=period")
    xlmort.pension_value(MEMBERS, "PCMA00", "PCFA00", 0.04)
    with refused("#VALUE!", "no scenarios"):
        xlmort.ica_capital("PCMA00", 65, 0.04)
    assert results_folder().entries() == []


def test_a_file_counts_by_its_contents_and_its_folder(calculations, folder):
    richer = [*MEMBERS[:-1], [*MEMBERS[-1][:3], 9245.5, *MEMBERS[-1][4:]]]
    other = folder / "other"
    other.mkdir()
    save(MEMBERS, folder / "members.csv")
    save(richer, other / "members.csv")
    here, there = (risk("members.csv", caller=Caller(each))[0] for each in (folder, other))
    assert here != there
    # The size and the time stay as they were.
    save(richer, folder / "members.csv")
    assert risk("members.csv", caller=Caller(folder))[0] == there
    (other / "members.csv").unlink()
    arguments = ["members.csv", "PCMA00", "PCFA00", 0.04, 2006, f"{RISK}; "]
    [[error]] = evaluate(functions()["PENSION_RISK"], arguments, Caller(other))
    assert "there is no file" in error.reason


def test_a_workbook_that_reads_no_file_may_be_moved(calculations, folder):
    risk(caller=Caller(folder))
    risk(caller=Caller(folder / "elsewhere"))
    assert len(calculations) == 1
    risk(caller=Caller(folder, date_1904=True))
    assert len(calculations) == 2


def test_a_file_saved_during_the_run_leaves_nothing_kept(calculations, folder, monkeypatch):
    path = save(MEMBERS, folder / "members.csv")
    calculate = calling._call
    monkeypatch.setattr(calling, "_call", lambda *given: (calculate(*given), save(MEMBERS[:-1], path))[0])
    risk(path)
    assert results_folder().entries() == []


def test_an_import_strict_mode_or_an_upgrade_is_noticed(calculations, folder, monkeypatch):
    def import_table(rate):
        rows = [["age", "qx"], *([age, rate] for age in range(50, 110)), [110, 1]]
        done = command("import", save(rows, folder / "t.csv"), "--name", "Ours", "--replace")
        assert done.returncode == 0, done.stderr

    import_table(0.05)
    before, _ = risk(basis="Ours")
    import_table(0.06)
    assert risk(basis="Ours")[0][1][2] < before[1][2]

    monkeypatch.setattr(kept_results, "_installation", lambda: b"the next")
    risk(basis="Ours")
    assert len(calculations) == 3

    arguments = MEMBERS, "PCMA00 + Medium Cohort", "PCFA00", 0.04, 2006, RISK
    xlmort.pension_risk(*arguments)
    monkeypatch.setenv("XLMORT_STRICT", "1")
    with refused("#N/A", "XLMORT_STRICT"):
        xlmort.pension_risk(*arguments)


def test_the_installation_changes_with_any_file(folder, monkeypatch):
    monkeypatch.setattr(kept_results, "_PACKAGE", folder)
    installation = kept_results._installation.__wrapped__
    path = save([[1]], folder / "rates.csv")
    before = installation()
    save([[10]], path)
    assert installation() not in (before, b"")
    path.touch()
    assert installation() == b""


@pytest.mark.parametrize(
    "simulation",
    [
        lambda: risk(MEMBERS[:5]),
        lambda: risk(MEMBERS[:10], "by=group"),
        lambda: risk(options="show=working; member=Zq3"),
        lambda: risk([MEMBERS[0], *[MEMBERS[1]] * 8]),
        lambda: xlmort.ica_capital("Lockwood CMI", 65.3, 0.04, options="scenarios=10"),
        lambda: xlmort.ica_capital("Lockwood CMI", range(60, 70), 0.04, range(10), options="scenarios=10"),
        lambda: xlmort.ica_sensitivities("Lockwood CMI", [60, 61, 62, 63, 60], 0.04, options="scenarios=10"),
    ],
)
def test_figures_for_one_life_or_a_few_are_never_kept(simulation, calculations):
    simulation()
    assert results_folder().entries() == []


def test_nothing_of_the_members_can_be_read_from_the_disk(calculations, folder):
    rows, _ = risk(options="by=group")
    [entry] = results_folder().entries()
    stored = b"".join(path.read_bytes() for path in (folder / "home").rglob("*.*"))
    stored += base64.b64decode(results_folder().read(entry.key)["sealed"])
    assert rows[1][0] == "Quarrymen"
    for secret in ("Quarrymen", "Zookeepers", "Zq10", "1234.5", "colour", repr(rows[1][2])):
        assert secret.encode() not in stored


def test_a_damaged_entry_is_made_again(calculations):
    expected, _ = risk()
    [entry] = results_folder().entries()
    sound = results_folder().read(entry.key)
    flipped = bytearray(base64.b64decode(sound["sealed"]))
    flipped[-300] ^= 1
    changes = [{"sealed": base64.b64encode(flipped).decode()}, {"sealed": "é"}, {"files": 3}, {"files": [1]}]
    damages = ["", "[]", "{}", json.dumps(sound)[:-9], *(json.dumps(sound | each) for each in changes)]
    for damage in damages:
        entry.files[0].write_text(damage, encoding="utf-8")
        assert risk()[0] == expected
    assert len(calculations) == 1 + len(damages)


def test_the_folder_is_bounded_and_the_command_lists_and_clears_it(calculations):
    results_folder().size_cap = 10_000
    for seed in range(12):
        risk(options=f"seed={seed}")
    entries = results_folder().entries()
    assert 0 < len(entries) < 12
    assert sum(each.size for each in entries) <= 10_000
    assert f"PENSION_RISK {len(entries)}" in " ".join(command("cache").stdout.split())
    command("cache", "clear")
    assert results_folder().entries() == []


@pytest.mark.windows
def test_another_process_finds_the_result(restart, folder):
    formula = '=ICA_CAPITAL("Lockwood CMI",65,4%,,,,"scenarios=10")'
    first = command("eval", formula, env={"XLMORT_KEEP_RESULTS": "1"})
    [entry] = results_folder().entries()
    sealed = entry.files[0].read_bytes()
    second = command("eval", formula, env={"XLMORT_KEEP_RESULTS": "1"})
    assert (second.stdout, second.stderr) == (first.stdout, first.stderr)
    # Each writing has a salt of its own.
    assert [each.files[0].read_bytes() for each in results_folder().entries()] == [sealed]
