import threading
from contextvars import ContextVar

import pytest

from xlmort.core.runs import (
    Cancelled,
    Progress,
    Supervisor,
    in_parallel,
    in_rounds,
    stop_if_cancelled,
    supervised,
)


class Recorder(Supervisor):
    def __init__(self, cores):
        self.count = cores
        self.shown = []

    def cores(self):
        return self.count

    def show(self, progress):
        self.shown.append(progress)


@pytest.mark.parametrize("cores", [1, 2, 7])
def test_results_keep_the_order_of_the_pieces(cores):
    with supervised(Recorder(cores)):
        assert in_parallel(lambda n: n * n, iter(range(50)), "Squaring") == [n * n for n in range(50)]
        assert in_parallel(str, [], "Nothing") == []


def test_every_core_is_used_and_sees_the_callers_context():
    colour = ContextVar("colour")
    colour.set("red")
    all_started = threading.Barrier(3, timeout=20)

    def work(piece):
        all_started.wait()
        return colour.get(), threading.get_ident()

    with supervised(Recorder(3)):
        colours, threads = zip(*in_parallel(work, range(3), "Meeting"), strict=True)
    assert colours == ("red",) * 3
    assert len(set(threads)) == 3


def test_the_error_is_that_of_the_first_bad_piece_though_a_later_one_fails_sooner():
    later_failed = threading.Event()

    def work(piece):
        if piece == 0:
            assert later_failed.wait(20)
        later_failed.set()
        raise ValueError(f"piece {piece}")

    with supervised(Recorder(2)), pytest.raises(ValueError, match="piece 0"):
        in_parallel(work, range(9), "Failing")


def test_a_run_within_a_run_adds_nothing_to_the_progress():
    recorder = Recorder(1)
    with supervised(recorder):
        sums = in_parallel(lambda n: sum(in_parallel(abs, range(n), "Inner")), [3, 4], "Outer")
    assert sums == [3, 6]
    assert recorder.shown == [*(Progress("Outer", done, 2) for done in range(3)), None]
    assert str(recorder.shown[1]) == "Outer, 50%"


def test_rounds_draw_only_the_pieces_that_they_need_and_show_one_run():
    recorder = Recorder(1)
    pieces = iter(range(5))
    with supervised(recorder):
        results = in_rounds(lambda n: -n, pieces, "Negating", 5, 2)
        assert next(results) == 0
        assert pieces.__length_hint__() == 3
        assert list(results) == [-1, -2, -3, -4]
    assert [each and each.done for each in recorder.shown] == [0, 1, 2, 2, 3, 4, 4, 5, None]


@pytest.mark.parametrize("cores", [1, 3])
def test_cancelling_stops_the_run_and_leaves_no_thread(cores):
    recorder = Recorder(cores)
    started = []
    threads = threading.active_count()

    def work(piece):
        started.append(piece)
        recorder.is_cancelled = True

    with supervised(recorder), pytest.raises(Cancelled):
        in_parallel(work, range(100), "Stopping")
    assert len(started) <= cores
    assert recorder.shown[-1] is None
    assert threading.active_count() == threads


def test_ctrl_c_stops_the_pieces_that_other_threads_are_in_the_middle_of():
    both_started = threading.Barrier(2, timeout=20)
    caller = threading.get_ident()

    def work(piece):
        both_started.wait()
        if threading.get_ident() == caller:
            raise KeyboardInterrupt
        while True:
            stop_if_cancelled()

    with supervised(Recorder(2)), pytest.raises(KeyboardInterrupt):
        in_parallel(work, range(2), "Interrupted")
