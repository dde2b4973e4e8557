"""The Stop button, in real LibreOffice on a virtual screen, and where there can be none."""

import os
import shutil
import subprocess
import sys
import time

import pytest

import xlmort
from xlmort.core.runs import Progress
from xlmort.hosts.libreoffice import doctor, status_bar, stopping
from xlmort.hosts.libreoffice.shim.command_line import has_windows

from support import CHECKOUT
from support.in_calc import run_in_calc

OURS = "org.xlmort.Functions."
MODEL = f'{OURS}mortFit("LC";"Simulated males")'


@pytest.fixture
def display():
    if not (shutil.which("Xvfb") and shutil.which("xdotool") and doctor._has_tkinter()):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Xvfb, xdotool and tkinter")
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1024x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        yield f":{screen.stdout.readline().strip()}"
        screen.terminate()


def test_one_stop_ends_the_whole_calculation_and_the_next_is_right(office, display, folder, monkeypatch):
    monkeypatch.setenv("XLMORT_HOME", str(folder))
    monkeypatch.setenv("XLMORT_KEEP_RESULTS", "1")
    formulas = [
        f"=INDEX({OURS}longevityVar({MODEL};65;0.04;;;;B1);2;2)",
        f"={OURS}longevityVar({MODEL};70;0.04;;;;B1)",
        "=2*A1",
        f"={OURS}mortWhy(A1)",
    ]
    script = CHECKOUT / "tests" / "support" / "stop_in_calc.py"
    clicked, escaped, finished = run_in_calc(
        office, script, {"formulas": formulas, "scenarios": 200}, display
    )
    reason = stopping.STOPPED.reason
    # INDEX finds no second row in an error, and gives one of its own.
    values = ["Err:502", "Err:599", "Err:502", reason]
    assert clicked == escaped == {"values": values, "reasons": [reason] * 3, "kept": 0}
    monkeypatch.undo()
    model = xlmort.mort_fit("LC", "Simulated males")
    figure = xlmort.longevity_var(model, 65, 0.04, options="scenarios=200").iloc[0, 1]
    values = [pytest.approx(figure, rel=1e-9), "Measure", pytest.approx(2 * figure, rel=1e-9), ""]
    assert finished == {"values": values, "reasons": [""] * 3, "kept": 2}


@pytest.mark.skipif(sys.platform != "linux", reason="takes away the X display")
def test_where_no_window_will_open_the_run_goes_on_and_the_status_bar_says_so(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr(stopping, "SECONDS_BEFORE_A_WINDOW", 0.0)
    monkeypatch.setattr(status_bar, "SECONDS_BETWEEN_NEWS", 0.0)
    texts = [""]
    supervisor = stopping.Stoppable(lambda question, text, percent: texts.append(text))
    with supervisor.calling("LONGEVITY_VAR", has_windows=True):
        for _ in range(1200):
            supervisor.show(Progress("Refitting", 1, 2))
            if "Stop" in texts[-1]:
                break
            time.sleep(0.05)
        assert not supervisor.is_cancelled
    assert texts[-1] == "xlmort: Refitting (no Stop button: run xlmort doctor --libreoffice)"


def test_doctor_says_if_tkinter_is_missing(office, monkeypatch):
    monkeypatch.setitem(sys.modules, "tkinter", None)
    found = next(each for each in doctor.examine() if "tkinter" in each.text)
    assert (found.level, "python3-tk" in found.fix) == ("warning", True)


@pytest.mark.parametrize(
    ("command_line", "expected"),
    [
        ("soffice.bin --calc headless.ods --splash-pipe=5", True),
        ("soffice.bin --headless --accept=pipe,name=a;urp;", False),
        ("soffice.bin -invisible", False),
        ('"C:\\Program Files\\soffice.bin" "--convert-to" "pdf" "book.ods"', False),
        ("", False),
    ],
)
def test_only_a_libreoffice_with_windows_gets_one(command_line, expected):
    assert has_windows(command_line) is expected


@pytest.mark.windows
def test_a_process_can_read_its_own_command_line():
    code = "from xlmort.hosts.libreoffice.shim.command_line import *; print(ascii(own_command_line()))"
    assert "--headless" in subprocess.check_output([sys.executable, "-c", code, "--headless"], text=True)
