"""The pickled state of regions and indexes: a dict of plain values, as docs/python.md lists them.

Every later release must read every format. Arrays are little-endian bytes, so that a pickle
depends neither on the machine nor on NumPy's own pickles.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids
from polynear._rings import Rings

State: TypeAlias = dict[str, Any]

# Format 2 adds a region's CRS. Whatever needs no more than format 1 is written in that.
FIRST_FORMAT, FORMAT = 1, 2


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
