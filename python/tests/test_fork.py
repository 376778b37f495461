"""A fork while work is under way. The child must answer rightly, and so must the parent.

The deadlines only turn a hang into a failure."""

import contextlib
import os
import pickle
import signal
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from batches import LongBatch, crowded_index
from numpy.testing import assert_allclose
from polynear import Index, Region, _core, _matrix, _parcels
from support import ISLANDS, outline, scatter, true_distances

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
DEADLINE = 60


class Fork(contextlib.AbstractContextManager):
    """Calling it forks. The child ends with the block, and its failure is the parent's."""

    child = None

    def __call__(self, *_):
        self.child = os.fork()
        if self.child == 0:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(DEADLINE)
        return self.child == 0

    def __exit__(self, kind, error, trace):
        if self.child == 0:
            if error:
                traceback.print_exception(error)
            os._exit(error is not None)
        assert os.waitstatus_to_exitcode(os.waitpid(self.child, 0)[1]) == 0


@contextlib.contextmanager
def on_signal(handler):
    """Gives the function that sends it. The alarm is taken by the deadline."""
    previous = signal.signal(signal.SIGUSR1, handler)
    try:
        yield lambda: signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
    finally:
        signal.signal(signal.SIGUSR1, previous)


@contextlib.contextmanager
def repeating(*tasks):
    is_over = threading.Event()

    def repeat(task):
        while not is_over.is_set():
            task()

    with ThreadPoolExecutor(len(tasks)) as pool:
        jobs = [pool.submit(repeat, task) for task in tasks]
        try:
            yield
        finally:
            is_over.set()
    for job in jobs:
        job.result()


def test_a_long_batch_neither_holds_up_a_fork_nor_locks_the_child_out():
    crowd = crowded_index()
    batch = LongBatch(crowd)
    with ThreadPoolExecutor(2) as pool:
        pool.submit(batch)
        batch.wait_until_begun()
        waiting = pool.submit(crowd.insert, (0.1, 0.1), 5000)
        try:
            with Fork() as fork:
                if fork():
                    crowd.insert((0.5, 0.5), 7000)
                    assert (len(crowd), crowd.query((0.5, 0.5))) == (2001, (0, 7000))
            assert batch.is_under_way()
        finally:
            batch.end()
    assert (waiting.result(), len(crowd)) == (5000, 2001)


def test_the_child_sees_an_update_whole_or_not_at_all():
    layouts = [scatter(ISLANDS, 3000, seed) for seed in (1, 2)]
    points = scatter(ISLANDS, 200, 3)
    answers = [Index(ISLANDS, layout).query(points)[0] for layout in layouts]
    index = Index(ISLANDS, layouts[0])

    def move():
        for layout in layouts:
            index.move(range(3000), layout)

    with repeating(move, lambda: index.query(points, workers=2)):
        for _ in range(20):
            with Fork() as fork:
                if fork():
                    which = int(np.array_equal(index.sites()[0], layouts[1]))
                    assert np.array_equal(index.sites()[0], layouts[which])
                    assert_allclose(index.query(points)[0], answers[which], rtol=1e-9)
                    index.move(range(3000), layouts[1 - which])
                    assert_allclose(index.query(points)[0], answers[1 - which], rtol=1e-9)


@pytest.fixture(scope="module")
def arctic():
    sea = outline("arctic")
    points = scatter(sea, 2)
    return sea, points, pytest.approx(Region(sea).distance(*points), rel=1e-9)


def test_a_fork_waits_for_another_threads_preparation(arctic, monkeypatch):
    sea, points, length = arctic
    region, is_begun, prepare = Region(sea, workers=2), threading.Event(), _core.prepare
    monkeypatch.setattr(_core, "prepare", lambda handle: is_begun.set() or prepare(handle))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(region.prepare)
        is_begun.wait()
        threading.Event().wait(0.05)
        with Fork() as fork:
            fork()
            assert region.distance(*points) == length
            region.prepare()
            assert region.distance(*points) == length


def test_a_signal_handler_forks_in_a_preparation(arctic):
    sea, points, length = arctic
    region = Region(sea, workers=2)
    with on_signal(fork := Fork()) as send, fork:
        threading.Timer(0.02, send).start()
        region.prepare()
        while fork.child is None:
            pass
        assert region.distance(*points) == length


def test_a_signal_handler_forks_in_a_batch_which_keeps_its_locks():
    crowd, fork = crowded_index(), Fork()
    batch = LongBatch(crowd, threads=2)

    def handler(*_):
        fork()
        with pytest.raises(RuntimeError, match="signal handler"):
            crowd.insert((0.5, 0.5))
        batch.end()

    with on_signal(handler) as send, fork:
        threading.Thread(target=lambda: batch.wait_until_begun() or send()).start()
        with pytest.raises(ValueError, match="NaN"):
            batch()
        assert crowd.query((0.5, 0.5), 1, 0)[1] == -1
        assert crowd.insert((0.5, 0.5)) == crowd.query((0.5, 0.5))[1] == 2000


def test_a_signal_handler_forks_in_a_wait_for_another_thread():
    crowd, fork = crowded_index(), Fork()
    batch = LongBatch(crowd)

    def run():
        with contextlib.suppress(ValueError):
            batch()

    threading.Thread(target=run).start()
    batch.wait_until_begun()
    with on_signal(lambda *_: (fork(), batch.end())) as send, fork:
        threading.Timer(0.02, send).start()
        assert crowd.insert((0.5, 0.5)) == 2000
        assert crowd.query((0.5, 0.5)) == (0, 2000)
        crowd.remove(2000)


def test_a_fork_during_matrices():
    region, a, b = Region(ISLANDS), scatter(ISLANDS, 10, 1), scatter(ISLANDS, 10, 2)
    many, expected = scatter(ISLANDS, 300), true_distances(ISLANDS, a, b)
    with repeating(lambda: _matrix.measure(region._handle, 0, many, many, 2)):
        for _ in range(10):
            with Fork() as fork:
                if fork():
                    region.prepare()
                    assert_allclose(region.distance_matrix(a, b), expected, rtol=1e-9)


def test_a_signal_handler_forks_while_a_block_runs_in_the_background(monkeypatch):
    region, a, b = Region(ISLANDS), scatter(ISLANDS, 10, 1), scatter(ISLANDS, 10, 2)
    fork, measure, has_forked = Fork(), _core.distance_matrix, threading.Event()

    def delay(*arguments):
        if fork.child is None:
            threading.Timer(0.05, send).start()
            has_forked.wait(DEADLINE)
        measure(*arguments)

    monkeypatch.setattr(_matrix, "LARGE_REGION", 1)
    monkeypatch.setattr(_core, "distance_matrix", delay)
    with on_signal(lambda *_: fork() or has_forked.set()) as send, fork:
        assert_allclose(region.distance_matrix(a, b), true_distances(ISLANDS, a, b), rtol=1e-9)


def test_a_save_that_waits_for_its_file_does_not_hold_up_a_fork():
    region, is_writing, has_forked = Region(ISLANDS), threading.Event(), threading.Event()

    class Pipe:
        def write(self, _):
            is_writing.set()
            assert has_forked.wait(DEADLINE)

    with ThreadPoolExecutor(1) as pool:
        saving = pool.submit(region._write, Pipe())
        is_writing.wait()
        with Fork() as fork:
            if fork():
                region.prepare()
                assert region.distance((1, 1), (1, 4)) == 3
            has_forked.set()
    saving.result()


def test_a_fork_while_another_thread_opens_a_parcel(lake, monkeypatch):
    first, second = (pickle.loads(pickle.dumps(_parcels.RegionParcel.of(lake))) for _ in range(2))
    is_opening, has_forked = threading.Event(), threading.Event()
    monkeypatch.setattr(first, "_unpack", lambda _: (is_opening.set(), has_forked.wait(), lake)[2])
    with ThreadPoolExecutor(1) as pool:
        pool.submit(first.open)
        is_opening.wait()
        with Fork() as fork:
            if fork():
                assert second.open().distance((1, 6), (8, 6)) == 11
            has_forked.set()
