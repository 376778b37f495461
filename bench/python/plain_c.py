"""The C batch call with nothing around it, through ctypes: the floor for the package."""

import ctypes
from ctypes import byref, c_double, c_int64, c_size_t, c_uint, c_void_p

import numpy as np
from numpy.typing import NDArray

RING = np.dtype([("points", np.uintp), ("count", np.uintp)])
UPDATE = np.dtype([("kind", np.intc), ("id", c_int64), ("site", c_double, 2)], align=True)
NEIGHBOR = np.dtype([("id", c_int64), ("distance", c_double)])


def address(array: NDArray) -> c_void_p:
    return c_void_p(array.ctypes.data)


class PlainIndex:
    def __init__(self, library: str, rings: list[NDArray], sites: NDArray) -> None:
        self.library = ctypes.CDLL(library)
        self.region, self.index = c_void_p(), c_void_p()
        table = np.array([(ring.ctypes.data, len(ring)) for ring in rings], RING)
        count = c_size_t(len(table))
        self.call("pn_region_create", address(table), count, None, byref(self.region), None)
        self.call("pn_index_create", self.region, None, byref(self.index))
        updates = np.zeros(len(sites), UPDATE)
        updates["id"], updates["site"] = np.arange(len(sites)), sites
        self.call("pn_index_update", self.index, address(updates), c_size_t(len(sites)), None)

    def call(self, name: str, *arguments: object) -> None:
        if status := getattr(self.library, name)(*arguments):
            raise RuntimeError(f"{name} failed with status {status}")

    def query(self, points: NDArray, threads: int, neighbors: NDArray, found: NDArray) -> None:
        """Fills buffers that exist already, so that only the search is timed."""
        self.call(
            "pn_index_nearest_many",
            self.index,
            address(points),
            c_size_t(len(points)),
            c_double(np.inf),
            c_size_t(neighbors.shape[1]),
            c_uint(threads),
            address(neighbors),
            address(found),
            None,
        )

    def close(self) -> None:
        self.library.pn_index_destroy(self.index)
        self.library.pn_region_destroy(self.region)
