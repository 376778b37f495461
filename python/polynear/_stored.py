"""The pickled state of regions and indexes: a dict of plain values, as docs/python.md lists them.

Every later release must read every format. Arrays are little-endian bytes, so that a pickle
depends neither on the machine nor on NumPy's own pickles.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids
from polynear._rings import Rings
from polynear._source import Source, restore_source

State: TypeAlias = dict[str, Any]

# Format 2 adds a region's CRS, and 3 the land of a frame that may grow. Each object is written in
# the first format that can hold it.
FIRST_FORMAT, CRS_FORMAT, FORMAT = 1, 2, 3


def check_format(state: State) -> None:
    if state["format"] > FORMAT:
        raise ValueError(
            f"this pickle has format {state['format']}, and this release of polynear reads "
            f"formats up to {FORMAT}; upgrade polynear"
        )


def pack(array: NDArray[Any]) -> bytes:
    return array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()


def unpack_points(data: bytes) -> Floats:
    return np.frombuffer(data, "<f8").astype(np.float64).reshape(-1, 2)


def unpack_integers(data: bytes) -> Ids:
    return np.frombuffer(data, "<i8").astype(np.int64)


def unpack_rings(points: bytes, lengths: bytes) -> Rings:
    rings = Rings(unpack_points(points), unpack_integers(lengths))
    if rings.lengths.sum() != len(rings.points):
        raise ValueError("this pickle is damaged: its rings do not add up to its points")
    return rings


def state_of(source: Source) -> State:
    rings, coordinates, given, land = source.rings, source.coordinates, source.given, source.land
    state = {
        "format": FIRST_FORMAT,
        "points": pack(rings.points),
        "ring_lengths": pack(rings.lengths),
    }
    if coordinates.crs or land:
        state |= {
            "format": CRS_FORMAT,
            "crs": coordinates.crs or "",
            "surface": int(coordinates.is_earth),
            "operation": coordinates.operation.name if coordinates.operation else "",
            "slack": float(source.slack),
            "given_points": pack(given.points) if given else b"",
            "given_ring_lengths": pack(given.lengths) if given else b"",
        }
    if land:
        state |= {
            "format": FORMAT,
            "land_points": pack(land.rings.points),
            "land_ring_lengths": pack(land.rings.lengths),
            "largest_part": int(land.largest_part),
        }
    return state


def source_in(state: State) -> Source:
    check_format(state)
    rings = unpack_rings(state["points"], state["ring_lengths"])
    if state["format"] == FIRST_FORMAT:
        return restore_source(rings, False, None, "", 0)
    is_earth, operation = state["surface"] == 1, state["operation"]
    source = restore_source(rings, is_earth, state["crs"] or None, operation, state["slack"])
    source.check_operation(operation)
    given = unpack_rings(state["given_points"], state["given_ring_lengths"])
    source = source._replace(given=given if len(given.points) else None)
    if state["format"] == CRS_FORMAT:
        return source
    land = unpack_rings(state["land_points"], state["land_ring_lengths"])
    return source.with_land(land, state["largest_part"] == 1)
