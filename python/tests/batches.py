"""Work that is far too long to finish, for the tests of threads and forks."""

import numpy as np
import shapely
from polynear import Index, _core


def crowded_index():
    """Every query has to look at 2,000 sites, as they lie on a circle around it."""
    turns = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    sites = 0.5 + 0.4 * np.column_stack([np.cos(turns), np.sin(turns)])
    return Index(shapely.box(0, 0, 1, 1), sites, engine="search")


class LongBatch:
    """Index.query, with tables that can be watched while they fill."""

    def __init__(self, index, threads=1):
        self.index, self.threads = index, threads
        self.points, self.distances = np.full((1_000_000, 2), 0.5), np.zeros(1_000_000)

    def __call__(self):
        ids = np.zeros(len(self.points), np.int64)
        _core.nearest(self.index._handle, self.points, np.inf, self.threads, self.distances, ids)

    def is_under_way(self):
        return self.distances[0] > 0 and self.distances[-1] == 0

    def wait_until_begun(self):
        while self.distances[0] == 0:
            pass

    def end(self):
        self.points[:] = np.nan
