"""Queries over the partitions of a Dask array or frame.

The index travels as its pickle, in one node of the graph, and each worker process builds it once.
"""

import hashlib
import math
import pickle
import threading
import weakref
from collections.abc import Hashable, MutableMapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import as_limit, as_ranks
from polynear._extras import require
from polynear._index import NEIGHBOR, Index

require("dask", "dask", "polynear.dask")

import dask.array  # noqa: E402

__all__ = ["query"]


def query(
    index: Index,
    points: Any,
    k: int | Sequence[int] = 1,
    max_distance: float = math.inf,
    *,
    columns: tuple[Hashable, Hashable] = ("x", "y"),
) -> Any:
    """Index.query, lazily, on the sites that `index` has now.

    A Dask array of shape (n, 2) gives the Dask arrays `(distances, ids)`. A Dask frame, with its
    coordinates in `columns`, gives a frame with the same index and the columns `distance` and
    `id`; unless k is 1, those are `distance_1`, `id_1`, `distance_2` and so on.
    """
    if not isinstance(index, Index):
        raise TypeError(f"index must be a polynear.Index, not a {type(index).__name__}")
    given = as_ranks(k)
    ranks = given if isinstance(given, list) else list(range(1, given + 1))
    is_flat = given == 1
    options = {"ranks": ranks, "limit": as_limit(max_distance, "max_distance")}
    recipe = _Recipe(pickle.dumps(index))
    node = dask.delayed(recipe, name=f"polynear-index-{recipe.digest}", traverse=False)

    if isinstance(points, dask.array.Array):
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(f"points must have the shape (n, 2), not {points.shape}")
        points = points.rechunk({1: 2})
        found = points.map_blocks(
            _query_block,
            node,
            chunks=(points.chunks[0], (len(ranks),)),
            meta=np.empty((0, 0), NEIGHBOR),
            **options,
        )
        found = found[:, 0] if is_flat else found
        return found["distance"], found["id"]
    if hasattr(points, "map_partitions") and hasattr(points, "columns"):
        if len(columns) != 2 or not all(column in points.columns for column in columns):
            raise ValueError(f"columns must name two of {list(points.columns)}, not {columns}")
        points = points[list(columns)]
        suffixes = [""] if is_flat else [f"_{rank}" for rank in ranks]
        meta = _as_frame(np.empty((0, len(ranks)), NEIGHBOR), points._meta.index, suffixes)
        return points.map_partitions(_query_frame, node, meta=meta, suffixes=suffixes, **options)
    raise TypeError(f"points must be a Dask array or frame, not a {type(points).__name__}")


class _Recipe:
    """A pickled index that is built on first use, once in each process.

    The built index lives while Dask holds a copy of the recipe. The last one to be used stays after
    that, for the next computation.
    """

    _lock = threading.Lock()
    _built: ClassVar[MutableMapping[str, Index]] = weakref.WeakValueDictionary()
    _last_used: ClassVar[Index | None] = None

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.digest = hashlib.sha256(data).hexdigest()
        self._index: Index | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Recipe, (self.data,)

    def __dask_tokenize__(self) -> str:
        return self.digest

    def __sizeof__(self) -> int:
        return len(self.data)

    def index(self) -> Index:
        with self._lock:
            index = self._built.get(self.digest)
            if index is None:
                index = self._built[self.digest] = pickle.loads(self.data)
            self._index = _Recipe._last_used = index
            return index


def _query_partition(
    points: Any, recipe: _Recipe, ranks: list[int], limit: float, number: int
) -> NDArray[Any]:
    found = np.empty((len(points), len(ranks)), NEIGHBOR)
    try:
        found["distance"], found["id"] = recipe.index().query(points, ranks, limit)
    except ValueError as error:
        raise ValueError(f"partition {number}, {error}") from None
    return found


def _query_block(
    points: Any, recipe: _Recipe, ranks: list[int], limit: float, block_id: Any = None
) -> NDArray[Any]:
    return _query_partition(points, recipe, ranks, limit, block_id[0])


def _query_frame(
    frame: Any,
    recipe: _Recipe,
    ranks: list[int],
    limit: float,
    suffixes: list[str],
    partition_info: Any = None,
) -> Any:
    points = frame.to_numpy(np.float64, na_value=np.nan)
    found = _query_partition(points, recipe, ranks, limit, partition_info["number"])
    return _as_frame(found, frame.index, suffixes)


def _as_frame(found: NDArray[Any], labels: Any, suffixes: list[str]) -> Any:
    import pandas as pd

    columns = {
        field + suffix: found[field][:, place]
        for place, suffix in enumerate(suffixes)
        for field in ("distance", "id")
    }
    return pd.DataFrame(columns, index=labels)
