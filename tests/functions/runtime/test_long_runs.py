"""Real processes, cores and terminals."""

import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import numpy as np
import pytest
import xlsxwriter

import xlmort
from xlmort.core import runs
from xlmort.core.models.next_year import refitted
from xlmort.core.runs import Cancelled, in_parallel, supervised
from xlmort.functions.handles.resolve import find_model
from xlmort.functions.runtime import workers
from xlmort.functions.runtime.supervision import OnThisComputer
from xlmort.hosts.libreoffice import status_bar

from support import refused, simulated_experience

ENDLESS = '=LONGEVITY_VAR(MORT_FIT("LC","Simulated males"),65,4%,,,,"scenarios=100000")'


class Elsewhere(OnThisComputer):
    """Holds its own thread back until another process has done a piece."""

    def __init__(self):
        self.helped = threading.Event()

    def cores(self):
        return 2

    def show(self, progress):
        if progress and progress.done and progress.total > 1 and progress.what != "Valuing scenarios":
            assert self.helped.wait(100)

    def another_process(self, work):
        supervisor = self

        class Watched:
            def __enter__(self):
                self.worker = workers.worker(work)
                remote = self.worker.__enter__()
                return lambda piece: (supervisor.helped.set(), remote(piece))[1]

            def __exit__(self, *error):
                return self.worker.__exit__(*error)

        return Watched()


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(runs, "_SECONDS_WORTH_A_PROCESS", 0.0)


@pytest.mark.windows
def test_a_worker_is_another_process_and_its_failure_becomes_the_same_error_here():
    with workers.worker(eval) as work:
        assert work("__import__('os').getpid()") != os.getpid()
        with pytest.raises(ZeroDivisionError):
            work("1 / 0")
        assert work("__import__('os').getpid()") == os.getpid()


def test_a_run_ends_by_itself_where_no_process_can_be_started(monkeypatch, eager, folder):
    monkeypatch.setattr(sys, "executable", str(folder / "python"))
    monkeypatch.setenv("XLMORT_CORES", "3")
    with supervised(OnThisComputer()):
        assert in_parallel(time.sleep, [0.05] * 5, "Waiting", in_processes=True) == [None] * 5


def test_cancelling_does_not_wait_for_a_workers_piece():
    supervisor = OnThisComputer()
    with supervised(supervisor), pytest.raises(Cancelled), workers.worker(time.sleep) as work:
        supervisor.is_cancelled = True
        work(10_000)


@pytest.mark.parametrize("name", ["LC", "CBD", "LC SVD"])
def test_refits_in_another_process_are_the_same_to_the_last_bit(name, eager):
    fit = find_model(xlmort.mort_fit(name, xlmort.mort_data(*simulated_experience()))).value
    ages, years = np.meshgrid(np.arange(50, 110), np.arange(2010, 2050))

    def forecasts():
        return [each.rates(ages, years * 1.0) for each in refitted(fit, 60, 1)]

    with supervised(Elsewhere()):
        shared = forecasts()
    np.testing.assert_array_equal(shared, forecasts())


def test_a_bootstrap_is_the_same_on_one_core_as_on_two(eager):
    fit = find_model(xlmort.mort_fit("LC", xlmort.mort_data(*simulated_experience()))).value
    alone, shared = (fit.with_parameter_risk("bootstrap", 30) for _ in range(2))
    with supervised(Elsewhere()):
        shared.prepare(60, 7)
    for number in range(30):
        np.testing.assert_array_equal(
            shared.refits.model(number, 7).fitted, alone.refits.model(number, 7).fitted
        )


@pytest.mark.parametrize(
    "simulation",
    [
        partial(xlmort.annuity_due, "Lockwood CMI", [60, 70.5], 0.04, options="scenarios=800"),
        partial(xlmort.mort_fan, "Lockwood CMI", 65, "2010-2012", options="measure=ex; scenarios=800"),
        partial(xlmort.longevity_qforward_rate, "Lockwood CMI", 65, 2015),
    ],
)
def test_a_simulation_is_the_same_on_any_number_of_cores(simulation, monkeypatch):
    results = []
    for cores in ("1", "3"):
        monkeypatch.setenv("XLMORT_CORES", cores)
        results.append(simulation())
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize("cores", ["0", "all", "2.5", "²", "1000"])
def test_a_bad_number_of_cores_is_refused(cores, monkeypatch):
    monkeypatch.setenv("XLMORT_CORES", cores)
    with refused("#VALUE!", "XLMORT_CORES", "whole number"):
        xlmort.longevity_qforward_rate("Lockwood CMI", 65, 2015)


def test_calc_is_told_of_progress_and_then_to_take_it_away(monkeypatch):
    monkeypatch.setattr(status_bar, "SECONDS_BETWEEN_NEWS", 0.0)
    monkeypatch.setenv("XLMORT_CORES", "1")
    asked = []
    with supervised(status_bar.StatusBar(lambda *question: asked.append(question))):
        in_parallel(abs, [1, 2], "Counting")
    assert asked == [
        ("progress", "xlmort: Counting", 50),
        ("progress", "xlmort: Counting", 100),
        ("progress", "", 0),
    ]


def interrupted(*arguments):
    """Runs Python on a terminal, and presses Ctrl+C once a bar has appeared."""
    import pty

    screen, terminal = pty.openpty()
    settings = os.environ | {"TERM": "xterm", "XLMORT_KEEP_RESULTS": "1"}
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=settings,
        # A shell starts background jobs with Ctrl+C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"Refitting the model, " not in shown:
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            printed, _ = process.communicate(timeout=60)
        finally:
            process.kill()
            os.close(screen)
    return process.returncode, printed


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_ctrl_c_at_the_progress_bar_saves_and_keeps_nothing(folder, restart):
    book = folder / "book.xlsx"
    with xlsxwriter.Workbook(book) as workbook:
        workbook.add_worksheet().write_column(0, 0, [f"=IFERROR({ENDLESS[1:]},0)", ENDLESS])
    before = book.read_bytes()
    assert interrupted("-m", "xlmort", "recalc", book) == (130, b"")
    assert book.read_bytes() == before
    assert interrupted("-m", "xlmort", "eval", ENDLESS) == (130, b"")
    script = (
        "import xlmort as x\n"
        "try: x.longevity_var(x.mort_fit('LC', 'Simulated males'), 65, 0.04, options='scenarios=100000')\n"
        "except KeyboardInterrupt: print(x.longevity_qforward(1, 0.5, 0.25))"
    )
    assert interrupted("-c", script) == (0, b"25.0\n")
    assert not (folder / "home" / "simulations").exists()
