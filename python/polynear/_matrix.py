"""Cuts a distance matrix into blocks, because Ctrl-C is heard only between calls of the library.

Each call spends tens of microseconds on each row and each column, and about one on each cell. So a
block is about a second's work for each thread, and as nearly square as the matrix allows.
"""

from __future__ import annotations

import math

import numpy as np

from polynear import _core
from polynear._arrays import Floats

BLOCK_SIDE = 1 << 10
LONGEST_SIDE = 1 << 14


def block_shape(rows: int, columns: int, threads: int) -> tuple[int, int]:
    side = math.isqrt(threads * BLOCK_SIDE**2)
    height, width = (
        min(side**2 // min(max(across, 1), side), threads * LONGEST_SIDE)
        for across in (columns, rows)
    )
    return height, width


def measure(region: _core.RegionHandle, a: Floats, b: Floats, threads: int) -> Floats:
    """Both have the shape (n, 2). If they are equal, the blocks below the diagonal are mirrored."""
    matrix, is_symmetric = np.empty((len(a), len(b))), np.array_equal(a, b)
    height, width = block_shape(len(a), len(b), threads)
    for top in range(0, len(a), height):
        for left in range(top if is_symmetric else 0, len(b), width):
            rows, columns = slice(top, top + height), slice(left, left + width)
            block = np.empty(matrix[rows, columns].shape)
            _core.distance_matrix(region, a[rows], b[columns], threads, block)
            matrix[rows, columns] = block
            if is_symmetric and left != top:
                matrix[columns, rows] = block.T
    return matrix
