"""The pickled state of regions and indexes: a dict of plain values, as docs/python.md lists them.

Every later release must read every format. Arrays are little-endian bytes, so that a pickle
depends neither on the machine nor on NumPy's own pickles.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids

State: TypeAlias = dict[str, Any]

FORMAT = 1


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
