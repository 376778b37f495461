"""The compiled extension. Arrays are aligned and C-contiguous, and points are pairs of float64."""

from collections.abc import Callable
from typing import BinaryIO, NewType, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids

RegionHandle = NewType("RegionHandle", object)
IndexHandle = NewType("IndexHandle", object)
CellsHandle = NewType("CellsHandle", object)

_Unproject: TypeAlias = Callable[[bytearray], Floats]
_Taken: TypeAlias = list[tuple[bytearray, int]]  # gets each ring that is made, and its source or -1
_Gap: TypeAlias = tuple[tuple[float, float], tuple[float, float], float]  # its ends and its width

VERSION: str
ENGINES: tuple[str, ...]
TRUE_ENOUGH: float
CRACKS: float

def before_fork() -> None: ...
def after_fork_in_parent() -> None: ...
def after_fork_in_child() -> None: ...
def leg_lengths(a: Floats, b: Floats, out: Floats, /) -> None: ...
def path_every(bends: Floats, is_earth: bool, step: float, /) -> bytearray: ...
def trace(
    points: Floats,
    line_lengths: Ids,
    are_paths: bool,
    tolerance: float,
    period: float,
    project: _Unproject | None,
    unproject: _Unproject | None,
    taken: _Taken,
    /,
) -> None: ...
def projection_error(points: Floats, ring_lengths: Ids, unproject: _Unproject, /) -> float: ...
def rings_to_earth(
    points: Floats, ring_lengths: Ids, unproject: _Unproject | None, taken: _Taken, /
) -> None: ...
def bridge(
    points: Floats,
    ring_lengths: Ids,
    ring_counts: Ids,
    drawn_count: int,
    width: float,
    is_earth: bool,
    unproject: _Unproject | None,
    taken: _Taken,
    /,
) -> _Gap:
    """The polygons are the drawn ones, and then the dissolved. Returns the widest gap."""

def widen(
    points: Floats,
    line_lengths: Ids,
    width: float,
    is_earth: bool,
    unproject: _Unproject | None,
    taken: _Taken,
    /,
) -> None: ...
def land_frame(
    points: Floats, ring_lengths: Ids, others: Floats, is_earth: bool, margin: float, /
) -> tuple[float, float, float, float]: ...
def land_rim(
    land: tuple[float, float, float, float],
    box: tuple[float, float, float, float],
    is_earth: bool,
    /,
) -> bytearray: ...
def reach_boxes(points: Floats, is_earth: bool, distance: float, out: Floats, /) -> None: ...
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
def parts_at(region: RegionHandle, points: Floats, out: Ids, /) -> None: ...
def gap(region: RegionHandle, part: int, other_part: int, /) -> _Gap: ...
def mark_largest(
    region: RegionHandle, points: Floats, ring_lengths: Ids, out: NDArray[np.bool_], /
) -> None: ...
def snap(region: RegionHandle, points: Floats, out: Floats, /) -> None: ...
def distance(region: RegionHandle, a: Floats, out: Floats, b: Floats, threads: int, /) -> None: ...
def distance_matrix(
    region: RegionHandle, a: Floats, b: Floats, threads: int, out: Floats, /
) -> None: ...
def path(region: RegionHandle, ax: float, ay: float, bx: float, by: float, /) -> bytearray: ...
def create_index(
    region: RegionHandle,
    region_number: int,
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

def move_index(
    index: IndexHandle, region: RegionHandle, region_number: int, engine: int, /
) -> None:
    """Takes the sites to that region, unless they are in one whose number is as high."""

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

def create_cells(index: IndexHandle, max_distance: float, /) -> tuple[CellsHandle, bytearray]:
    """With the ids of its sites, in any order."""

def cells_tolerance(region: RegionHandle, max_distance: float, /) -> float: ...
def draw_cells(
    cells: CellsHandle,
    tolerance: float,
    levels: Floats,
    taken: list[tuple[int, int, list[bytearray]]],
    /,
) -> None:
    """`taken` gets the id, the band and the rings of each polygon that has a site."""

def sample_cells(
    cells: CellsHandle, points: Floats, threads: int, out: NDArray[np.void], /
) -> None:
    """`out` holds pairs of id and distance."""
