"""Distance matrices, with blocks made small enough that a test has many."""

import signal
import threading

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Region, _core, _matrix
from support import ISLANDS, scatter, true_distances


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(_matrix, "BLOCK_SIDE", 8)
    monkeypatch.setattr(_matrix, "LONGEST_SIDE", 32)


@pytest.fixture
def blocks(monkeypatch):
    """The shapes of the blocks that the library is asked for."""
    shapes, measure = [], _core.distance_matrix

    def record(region, a, b, threads, out):
        shapes.append(out.shape)
        measure(region, a, b, threads, out)

    monkeypatch.setattr(_core, "distance_matrix", record)
    return shapes


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("rows", "columns"), [(21, 30), (1, 70), (70, 3)])
def test_blocks_make_up_the_matrix(shape, rows, columns, workers):
    a, b = scatter(shape, rows, 1), scatter(shape, columns, 2)
    matrix = Region(shape).distance_matrix(a, b, workers)
    assert_allclose(matrix, true_distances(shape, a, b), rtol=1e-9)


@pytest.mark.parametrize("prepared", [False, True])
def test_a_symmetric_matrix_is_symmetric_to_the_last_bit(shape, prepared, monkeypatch):
    monkeypatch.setattr(_core, "should_prepare", lambda *_: prepared)
    region = Region(shape)
    points = np.concatenate([scatter(shape, 30), shapely.get_coordinates(shape)[:7]])
    mirrored = region.distance_matrix(points)
    whole = region.distance_matrix(points, points[::-1])[:, ::-1]  # nothing is mirrored
    for matrix in (mirrored, whole):
        assert_array_equal(matrix, matrix.T)
        assert not matrix.diagonal().any()
    assert_allclose(mirrored, whole, rtol=1e-9)


@pytest.mark.parametrize(
    ("rows", "columns", "expected"),
    [
        (16, None, [(8, 8)] * 3),
        (16, 16, [(8, 8)] * 4),
        (4, 32, [(4, 16)] * 2),
        (64, 1, [(32, 1)] * 2),
    ],
)
def test_blocks_are_as_large_as_allowed(blocks, rows, columns, expected):
    b = columns and scatter(ISLANDS, columns, 1)
    Region(ISLANDS).distance_matrix(scatter(ISLANDS, rows), b)
    assert blocks == expected


def test_ctrl_c_is_heard_after_a_block(blocks, monkeypatch):
    measure = _core.distance_matrix

    def interrupt(*arguments):
        measure(*arguments)
        signal.raise_signal(signal.SIGALRM)

    monkeypatch.setattr(_core, "distance_matrix", interrupt)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            Region(ISLANDS).distance_matrix(scatter(ISLANDS, 30))
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert blocks == [(8, 8)]


def test_ctrl_c_is_heard_within_a_block_of_a_large_region(monkeypatch):
    monkeypatch.setattr(_matrix, "LARGE_REGION", 1)
    region, points, measure = Region(ISLANDS), scatter(ISLANDS, 20), _core.distance_matrix
    is_heard, is_done = threading.Event(), threading.Event()

    def interrupt(*arguments):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGALRM)
        is_heard.wait(30)
        measure(*arguments)
        is_done.set()

    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(_core, "distance_matrix", interrupt)
            region.distance_matrix(points)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert not is_done.is_set()
    is_heard.set()
    a, b = points[:10], points[10:]
    assert_allclose(region.distance_matrix(a, b), true_distances(ISLANDS, a, b), rtol=1e-9)
    assert is_done.wait(30)
