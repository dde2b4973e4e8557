import pytest

from xlmort.cli import check
from xlmort.validation.reconciliation import Figure

from support import command


@pytest.mark.windows
def test_eval_prints_full_precision_and_grids():
    assert command("eval", "=MORT_PX({60,0.1;61,0.2;62,1},{60;61},{0,1})").stdout == "1\t0.9\n1\t0.8\n"
    assert command("eval", "-", input="=1/3").stdout == "0.3333333333333333\n"


def test_eval_reports_an_error_and_a_reconstruction():
    done = command("eval", '=ANNUITY_DUE("PCMA00 + Long Cohort",65,5)')
    assert (done.returncode, done.stdout) == (1, "#NUM!\n")
    assert "type 5% or 0.05" in done.stderr
    assert "Long Cohort (reconstructed)" in done.stderr


@pytest.mark.windows
@pytest.mark.parametrize(
    "arguments",
    [
        ("eval", "=MORT_QX("),
        ("eval", ""),
        ("recalc", "missing.xlsx"),
        ("recalc", "."),
        ("new", "ica"),
        ("cache", "x"),
        ("nothing",),
    ],
)
def test_a_mistake_never_shows_a_traceback(folder, arguments):
    done = command(*arguments, cwd=folder)
    assert done.returncode in (1, 2)
    assert "Error" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.windows
def test_new_lists_copies_and_never_replaces(folder):
    assert "cmi-worked-examples" in command("new").stdout
    assert command("new", "ica-capital", cwd=folder).returncode == 0
    (folder / "ica-capital.xlsx").write_bytes(b"my work")
    assert "already exists" in command("new", "ica-capital", cwd=folder).stderr
    assert (folder / "ica-capital.xlsx").read_bytes() == b"my work"


def test_demo_keeps_a_changed_copy(folder):
    (folder / "cmi-worked-examples.xlsx").write_bytes(b"my work")
    done = command("demo", folder)
    assert done.returncode == 0, done
    assert all(
        f"{figure}  {figure:>9}" in done.stdout
        for figure in ("0.012595", "0.664489", "11.944", "12.269", "0.218")
    )
    assert (folder / "cmi-worked-examples.xlsx").read_bytes() == b"my work"
    assert (folder / "cmi-worked-examples-2.xlsx").is_file()


def test_check_passes():
    done = command("check")
    assert (done.returncode, "2409 of 2438" in done.stdout) == (0, True)
    p_splines = [line.split() for line in done.stdout.splitlines() if line.lstrip().startswith("P-spline")]
    assert len(p_splines) == 4
    for *_, cells, calibration in (words[:-7] for words in p_splines):
        assert calibration == cells


def test_check_reports_a_miss(monkeypatch, capsys):
    monkeypatch.setattr(check, "figures", lambda: [Figure("A table", "a65", "test", 12.0, 12.1, 0.05)])
    assert not check.run_check(every=False)
    assert "MISS" in capsys.readouterr().out
