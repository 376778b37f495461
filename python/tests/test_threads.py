"""Threads that share an index, and Ctrl-C. Nothing here is timed: the long work is far too long to
finish, or the test looks at how much of it was done."""

import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from batches import LongBatch, crowded_index
from numpy.testing import assert_allclose
from polynear import Index, Region, _core
from support import ISLANDS, alarm, outline, scatter

SQUARE = shapely.box(0, 0, 1, 1)


@pytest.fixture(scope="module")
def crowd():
    return crowded_index()


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_batch(crowd, threads):
    batch = LongBatch(crowd, threads=threads)

    def interrupt_once_under_way(*_):
        if batch.is_under_way():
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_REAL, 0.02)  # on a busy machine, it may not have begun

    with pytest.raises(KeyboardInterrupt), alarm(interrupt_once_under_way):
        batch()
    assert batch.is_under_way()
    crowd.remove(crowd.insert((0.5, 0.5)))


def test_ctrl_c_stops_distances():
    arch = [(x, -x * x) for x in range(-500, 501)]
    region = Region([*arch, (500, 1), (-500, 1)])
    a, b = np.tile(np.float64(arch[0]), (4_000_000, 1)), np.tile(arch[-1], (4_000_000, 1)) * 1.0
    distances = np.zeros(len(a))
    with pytest.raises(KeyboardInterrupt), alarm():
        _core.distance(region._handle, a, distances, b, 1)
    assert distances[0] > 0
    assert distances[-1] == 0


def test_ctrl_c_stops_preparation_and_few_questions_need_none():
    sea = outline("arctic")
    region, points = Region(sea), scatter(sea, 2)
    before = region.distance(*points)
    with pytest.raises(KeyboardInterrupt), alarm():
        region.distance(np.tile(points[0], (100_000, 1)), points[1])
    assert region.distance(*points) == before
    assert not region._is_prepared


def test_other_threads_run_and_query_during_a_batch(crowd):
    batch, seen = LongBatch(crowd), []

    def watch():
        batch.wait_until_begun()
        seen.append(crowd.query((0.9, 0.5)))
        seen.append(batch.is_under_way())
        signal.pthread_kill(threading.main_thread().ident, signal.SIGALRM)

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt), alarm(seconds=0):
        pool.submit(watch)
        batch()
    assert seen == [(0, 0), True]


def test_ctrl_c_stops_an_update_that_waits_for_a_batch(crowd):
    batch, count = LongBatch(crowd), len(crowd)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(batch)
        batch.wait_until_begun()
        with pytest.raises(KeyboardInterrupt), alarm():
            crowd.insert((0.5, 0.5))
        assert batch.is_under_way()
        batch.end()
    assert len(crowd) == count


def test_a_signal_handler_may_read_but_does_not_deadlock_on_an_update(crowd):
    seen = []

    def handler(*_):
        seen.append(len(crowd))
        crowd.insert((0.5, 0.5))

    batch = LongBatch(crowd)
    with pytest.raises(RuntimeError, match="signal handler"), alarm(handler):
        batch()
    assert seen == [len(crowd)] == [2000]


def test_every_batch_sees_one_state_while_others_update():
    """The sites jump between two layouts, and the region prepares itself meanwhile."""
    layouts, points = [scatter(ISLANDS, 200, seed) for seed in (1, 2)], scatter(ISLANDS, 3000, 3)
    answers = [Index(ISLANDS, layout).query(points)[0] for layout in layouts]
    index = Index(ISLANDS, layouts[0])

    def read():
        for turn in range(12):
            distances, _ = index.query(points, workers=1 + turn % 2)
            assert any(np.allclose(distances, answer, rtol=1e-9) for answer in answers)

    def write():
        for turn in range(60):
            index.move(range(200), layouts[turn % 2])

    def copy():
        for _ in range(12):
            sites, _ = pickle.loads(pickle.dumps(index)).sites()
            assert any(np.array_equal(sites, layout) for layout in layouts)

    with ThreadPoolExecutor(6) as pool:
        for job in [pool.submit(task) for task in (write, read, write, read, copy, read)]:
            job.result()
    assert_allclose(index.query(points)[0], answers[1], rtol=1e-9)


def test_threads_get_distinct_default_ids():
    index = Index(SQUARE)
    with ThreadPoolExecutor(4) as pool:
        ids = list(pool.map(index.insert, scatter(SQUARE, 3000).reshape(-1, 3, 2)))
    assert sorted(np.concatenate(ids)) == list(range(3000))
