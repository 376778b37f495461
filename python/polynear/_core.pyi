"""The compiled extension. Arrays are aligned and C-contiguous, and points are pairs of float64."""

from collections.abc import Callable
from typing import BinaryIO, NewType

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids

RegionHandle = NewType("RegionHandle", object)
IndexHandle = NewType("IndexHandle", object)

VERSION: str
ENGINES: tuple[str, ...]
TRUE_ENOUGH: float

def before_fork() -> None: ...
def after_fork_in_parent() -> None: ...
def after_fork_in_child() -> None: ...
def leg_lengths(a: Floats, b: Floats, out: Floats, /) -> None: ...
def leg_middles(a: Floats, b: Floats, out: Floats, /) -> None: ...
def projection_error(
    points: Floats, ring_lengths: Ids, unproject: Callable[[bytearray], Floats], /
) -> float: ...
def rings_to_earth(
    points: Floats, ring_lengths: Ids, unproject: Callable[[bytearray], Floats] | None, /
) -> list[tuple[bytearray, int]]:
    """Each ring, with the number of the one that it was made from, or -1."""

def create_region(
    points: Floats, ring_lengths: Ids, is_earth: bool, threads: int, /
) -> RegionHandle: ...
def should_prepare(
    region: RegionHandle, pairs: int, rows: int, columns: int, queries: int, sites: int, /
) -> bool: ...
def prepare(region: RegionHandle, /) -> None: ...
def describe(region: RegionHandle, /) -> tuple[int, int, int, int]:
    """The numbers of vertices, parts, holes and bytes."""

def save(
    region: RegionHandle,
    points: Floats,
    ring_lengths: Ids,
    crs: str | None,
    notes: str,
    file: BinaryIO,
    /,
) -> None: ...
def load(file: BinaryIO, threads: int, /) -> RegionHandle:
    """It leaves to `prepare` any tables that the file cannot give."""

def read_source(
    region: RegionHandle, /
) -> tuple[list[bytearray], bool, bytes | None, bytes | None, bytes | None]:
    """Of a loaded region: the rings, whether they are on the Earth, and the three texts."""

def contains(region: RegionHandle, points: Floats, out: NDArray[np.bool_], /) -> None: ...
def snap(region: RegionHandle, points: Floats, out: Floats, /) -> None: ...
def distance(region: RegionHandle, a: Floats, out: Floats, b: Floats, threads: int, /) -> None: ...
def distance_matrix(
    region: RegionHandle, a: Floats, b: Floats, threads: int, out: Floats, /
) -> None: ...
def path(region: RegionHandle, ax: float, ay: float, bx: float, by: float, /) -> bytearray: ...
def create_index(
    region: RegionHandle,
    engine: int,
    next_id: int,
    kinds: NDArray[np.uint8],
    ids: Ids,
    points: Floats,
    /,
) -> IndexHandle:
    """The three arrays are the schedule."""

def update(
    index: IndexHandle,
    numbering: bool,
    kinds: NDArray[np.uint8],
    ids: Ids,
    points: Floats,
    first_row: int = 0,
    /,
) -> int:
    """With `numbering`, fresh consecutive ids replace `ids`. Returns the first id."""

def length_error(index: IndexHandle, /) -> float: ...
def count_sites(index: IndexHandle, /) -> int: ...
def has_site(index: IndexHandle, id: int, /) -> bool: ...
def snapshot(index: IndexHandle, /) -> tuple[bytes, bytes, int, int]:
    """The points, their ids, the next fresh id and the number of updates so far."""

def nearest(
    index: IndexHandle, points: Floats, radius: float, threads: int, distances: Floats, ids: Ids, /
) -> None:
    """The width of `distances` and `ids` is k."""

def within(index: IndexHandle, points: Floats, radii: Floats, ends: Ids, /) -> bytearray:
    """Pairs of id and distance for all the rows. `ends` gets where each row stops."""
