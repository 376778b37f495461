"""Cuts a distance matrix into blocks, because Ctrl-C is heard only between calls of the library.

In a small region, each call spends tens of microseconds on each row and each column, and about one
on each cell. So a block is about a second's work for each thread, and as nearly square as the
matrix allows.

In a large sea a block takes many seconds, and smaller ones are no cure: in the world ocean, a
sixteenth of the cells still takes 40% of the time. There the caller waits for another thread.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from polynear import _core
from polynear._arrays import Floats

BLOCK_SIDE = 1 << 10
LONGEST_SIDE = 1 << 14
LARGE_REGION = 10_000  # in vertices; starting a thread costs as much as a few rows there


def block_shape(rows: int, columns: int, threads: int) -> tuple[int, int]:
    side = math.isqrt(threads * BLOCK_SIDE**2)
    height, width = (
        min(side**2 // min(max(across, 1), side), threads * LONGEST_SIDE)
        for across in (columns, rows)
    )
    return height, width


def _wait_for(work: Callable[[], None]) -> None:
    """Ctrl-C ends the wait at once, and leaves the work to run out unseen."""
    errors: list[Exception] = []
    running, process = threading.Lock(), os.getpid()

    def run() -> None:
        try:
            work()
        except Exception as error:
            errors.append(error)
        finally:
            running.release()

    running.acquire()
    threading.Thread(target=run, name="polynear-matrix", daemon=True).start()
    while not running.acquire(timeout=0.1):
        if os.getpid() != process:  # a signal handler has forked, and the thread stayed behind
            return work()
    if errors:
        raise errors[0]


def measure(
    region: _core.RegionHandle, vertices: int, a: Floats, b: Floats, threads: int
) -> Floats:
    """Both have the shape (n, 2). If they are equal, the blocks below the diagonal are mirrored."""
    matrix, is_symmetric = np.empty((len(a), len(b))), np.array_equal(a, b)
    height, width = block_shape(len(a), len(b), threads)
    for top in range(0, len(a), height):
        for left in range(top if is_symmetric else 0, len(b), width):
            rows, columns = slice(top, top + height), slice(left, left + width)
            block = np.empty(matrix[rows, columns].shape)
            if vertices >= LARGE_REGION and threading.current_thread() is threading.main_thread():
                # The work may outlast this call, so it gets points that no one else can change.
                ends = a[rows].copy(), b[columns].copy()
                _wait_for(partial(_core.distance_matrix, region, *ends, threads, block))
            else:
                _core.distance_matrix(region, a[rows], b[columns], threads, block)
            matrix[rows, columns] = block
            if is_symmetric and left != top:
                matrix[columns, rows] = block.T
    return matrix
