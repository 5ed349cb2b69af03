import multiprocessing
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import polysect
from polysect import Region


def test_other_threads_run_during_an_operation(discs):
    shapes, stop, seen = [Region(disc) for disc in discs(300)], threading.Event(), []

    def compute():
        for _ in range(1000):
            if seen:
                break
            polysect.evaluate(
                "a | b", {"a": shapes[0], "b": shapes[1]} | {f"s{n}": shapes[n] for n in range(300)}
            )
        stop.set()

    # With so long an interval, the worker never gives up the lock unless the operation does.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=compute)
        worker.start()
        seen.append(not stop.is_set())
        worker.join()
    finally:
        sys.setswitchinterval(usual)
    assert seen == [True]


def test_the_thread_count_changes_nothing(discs):
    results = []
    for count in (1, 3, None):
        polysect.set_threads(count)
        results.append(polysect.union_all(discs(2000, radius=0.3)).wkb)
    assert len(set(results)) == 1


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_process_gets_threads_of_its_own(discs):
    layer = discs(2000, radius=0.3)
    wanted = polysect.union_all(layer)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(polysect.union_all, [layer]).get(timeout=120) == wanted


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_a_signal_or_the_watcher_stops_a_call_that_would_take_minutes():
    angles = 2 * np.pi * (np.arange(40_001) * 19_999 % 40_001) / 40_001
    star = Region(np.c_[np.cos(angles), np.sin(angles)])

    def give_up(progress):
        raise TimeoutError(progress)

    with pytest.raises(TimeoutError), polysect.watching(give_up):
        polysect.union(star)
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            polysect.union(star, engine="sweep")
    finally:
        signal.signal(signal.SIGALRM, usual)
    assert (star & Region.square().translate([5, 5])).is_empty


def test_numpy_alone_is_enough():
    script = """
import sys
sys.modules.update(shapely=None, trimesh=None, dask=None)
import polysect
a, b = [[0, 0], [2, 0], [0, 2]], [[0, 0], [2, 0], [2, 2]]
print(polysect.Region(polysect.intersection(a, b)).measure, len(polysect.cells([a, b])))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "1.0 3\n"


def test_all_that_is_public_is_documented():
    for name in polysect.__all__:
        item = getattr(polysect, name)
        assert item.__doc__, name
        if isinstance(item, type) and issubclass(item, polysect.Shape):
            assert all(getattr(item, member).__doc__ for member in dir(item) if member[0] != "_"), name
