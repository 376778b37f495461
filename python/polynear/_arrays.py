"""Turns arguments into the arrays that the extension reads, or says what is wrong with them.

An array that is already float64, aligned and contiguous is not copied.
"""

import numbers
import operator
import os
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ids: TypeAlias = NDArray[np.int64]

NEIGHBOR = np.dtype([("id", np.int64), ("distance", np.float64)])  # pn_neighbor
MISSING = -1
ID_LIMIT = 2**63
MOST_THREADS = 256


def as_array(values: Any, name: str) -> NDArray[Any]:
    if np.ma.isMaskedArray(values) and np.ma.getmaskarray(values).any():
        return np.where(np.ma.getmaskarray(values), np.nan, np.asarray(values))
    try:
        return np.asarray(values)
    except ValueError:
        shapes = [np.asarray(row, dtype=object).shape for row in values]
        row = next((row for row, shape in enumerate(shapes) if shape != shapes[0]), None)
        if row is None:
            raise
        raise ValueError(f"row {row} of {name} differs in length from row 0") from None


def as_floats(values: ArrayLike, name: str) -> Floats:
    array = as_array(values, name)
    if array.dtype == object:
        for place, value in np.ndenumerate(array):
            if isinstance(value, complex) or not isinstance(value, numbers.Number):
                where = f"row {place[0]} of {name}" if place else name
                advice = "; use shapely.get_coordinates" if hasattr(value, "geom_type") else ""
                raise TypeError(f"{where} holds a {type(value).__name__}, not a number{advice}")
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    array = np.asarray(array, dtype=np.float64, order="C")
    return array if array.flags.aligned else array.copy()


def as_points(values: ArrayLike, name: str = "points") -> Floats:
    """An array of shape (..., 2)."""
    points = as_floats(values, name)
    if points.shape == (0,):
        return points.reshape(0, 2)
    if points.shape[-1:] != (2,):
        raise ValueError(f"{name} must have the shape (..., 2), not {points.shape}")
    return points


def is_id(value: Any) -> bool:
    whole = isinstance(value, numbers.Integral) or (
        isinstance(value, float | np.floating) and float(value).is_integer()
    )
    return whole and -ID_LIMIT <= int(value) < ID_LIMIT


def as_ids(values: ArrayLike) -> Ids:
    """A new array of int64. Nothing is rounded or wrapped."""
    array = as_array(values, "ids")
    if array.dtype.kind not in "iufO":
        raise TypeError(f"ids must be integers, not {array.dtype}")
    if array.dtype.kind == "f" and isinstance(values, Sequence):
        array = np.asarray(values, dtype=object)  # one float would round the integers beside it
    if array.dtype.kind != "i" and not (array.dtype.kind == "u" and np.all(array < ID_LIMIT)):
        for row, value in enumerate(array.ravel().tolist()):
            if not is_id(value):
                raise ValueError(f"row {row}: the id {value!r} is not a 64-bit integer")
    ids = np.array(array, dtype=np.int64, order="C")
    if (ids == MISSING).any():
        row = int(np.argmax(ids == MISSING))
        raise ValueError(f"row {row}: the id {MISSING} is reserved for a missing neighbour")
    return ids


def as_ranks(k: int | Sequence[int]) -> int | list[int]:
    """A number of neighbours, or a list of ranks."""
    given = k.tolist() if isinstance(k, np.ndarray) else k
    ranks = list(given) if isinstance(given, Iterable) else [given]
    if not ranks or not all(isinstance(rank, int | np.integer) and rank >= 1 for rank in ranks):
        raise ValueError(f"k must be a positive integer or a list of them, not {k!r}")
    return [int(rank) for rank in ranks] if isinstance(given, Iterable) else int(given)


def as_limit(distance: float, name: str) -> float:
    if distance is None or not distance >= 0:
        raise ValueError(f"{name} must be zero or more, not {distance!r}")
    return float(distance)


def as_step(length: float, name: str) -> float:
    if not 0 < length < np.inf:
        raise ValueError(f"{name} must be a number above 0, not {length!r}")
    return float(length)


def thread_count(workers: int) -> int:
    count = operator.index(workers)
    if count == -1:
        count = os.cpu_count() or 1
    if count < 1:
        raise ValueError(f"workers must be positive, or -1 for every processor, not {workers}")
    return min(count, MOST_THREADS)


def unwrap(array: NDArray[Any]) -> Any:
    """The answer for a single point is a Python scalar."""
    return array if array.ndim else array.item()
