"""Queries over the partitions of a Dask array or frame, and distance matrices in blocks.

A region and an index are one node of the graph each, which every worker process opens once. No
two workers prepare the same region: it leaves here prepared, or one task prepares it for all.
"""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import NEIGHBOR, Floats, as_limit, as_points, as_ranks
from polynear._extras import require
from polynear._index import Index
from polynear._parcels import IndexParcel, RegionParcel
from polynear._region import Region

require("dask", "dask", "polynear.dask")

import dask.array  # noqa: E402
from dask.highlevelgraph import HighLevelGraph  # noqa: E402

__all__ = ["distance_matrix", "query"]

# Rows and columns have a cost of their own, which blocks of this side repay. Each takes 32 MB.
BLOCK_SIDE = 2000
# Data whose length is not known yet is taken to be large.
UNKNOWN_COUNT = 10**8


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
    sites = _node("index", IndexParcel.of(index))

    if isinstance(points, dask.array.Array):
        points = _in_rows(points, "points")
        region = _region_node(index.region, queries=points.shape[0], sites=len(index))
        found = points.map_blocks(
            _query_block,
            region,
            sites,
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
        region = _region_node(index.region, queries=math.nan, sites=len(index))
        # A frame renames the node that it is given, which other results could then not share.
        region = dask.delayed(_same, pure=True)(region)
        return points.map_partitions(
            _query_frame, region, sites, meta=meta, suffixes=suffixes, **options
        )
    raise TypeError(f"points must be a Dask array or frame, not a {type(points).__name__}")


def distance_matrix(region: Region, a: Any, b: Any = None, *, chunks: int = BLOCK_SIDE) -> Any:
    """Region.distance_matrix, as a lazy Dask array of shape (m, n).

    `a` and `b` have the shape (m, 2) and (n, 2). The rows of a Dask array keep their chunks, and
    other points are cut into chunks of `chunks` rows.
    """
    if not isinstance(region, Region):
        raise TypeError(f"region must be a polynear.Region, not a {type(region).__name__}")
    if not isinstance(chunks, int | np.integer) or chunks < 1:
        raise ValueError(f"chunks must be a positive integer, not {chunks!r}")
    a = _in_rows(a, "a", chunks)
    b = a if b is None else _in_rows(b, "b", chunks)
    # The chunks' numbers travel beside them, for the message of an error.
    a_numbers, b_numbers = (dask.array.arange(ends.numblocks[0], chunks=1) for ends in (a, b))
    matrix = dask.array.blockwise(
        _measure_block,
        "ij",
        *(a, "ix", a_numbers, "i"),
        *(b, "jy", b_numbers, "j"),
        *(_region_node(region, rows=a.shape[0], columns=b.shape[0]), None),
        adjust_chunks={"i": a.chunks[0], "j": b.chunks[0]},
        align_arrays=False,
        concatenate=True,
        meta=np.empty((0, 0)),
    )
    return _mirrored(matrix) if a.name == b.name else matrix


def _mirrored(matrix: Any) -> Any:
    """Takes the blocks below the diagonal from those above it.

    That halves the work, and keeps the last bits symmetric even if only some workers have tables.
    """
    name, count = f"mirrored-{matrix.name}", matrix.numblocks[0]
    layer = {
        (name, i, j): (matrix.name, i, j) if i <= j else (np.transpose, (matrix.name, j, i))
        for i in range(count)
        for j in range(count)
    }
    graph = HighLevelGraph.from_collections(name, layer, dependencies=[matrix])
    return dask.array.Array(graph, name, matrix.chunks, meta=matrix._meta)


def _in_rows(points: Any, name: str, chunks: int = BLOCK_SIDE) -> Any:
    """A Dask array whose chunks hold whole points."""
    is_lazy = isinstance(points, dask.array.Array)
    points = points if is_lazy else as_points(points, name).copy()
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError(f"{name} must have the shape (n, 2), not {points.shape}")
    return points.rechunk({1: 2}) if is_lazy else dask.array.from_array(points, (chunks, 2))


def _node(kind: str, parcel: RegionParcel | IndexParcel) -> Any:
    name = f"polynear-{kind}-{parcel.__dask_tokenize__()}"
    return dask.delayed(parcel, name=name, traverse=False)


def _region_node(region: Region, **coming: float) -> Any:
    """`coming` is the work of all the tasks together. A count that Dask does not know is NaN."""
    region = region._around()
    parcel = RegionParcel.of(region)
    node = _node("region", parcel)
    counts = {name: UNKNOWN_COUNT if math.isnan(n) else int(n) for name, n in coming.items()}
    if region._should_prepare(**counts):
        return dask.delayed(RegionParcel.prepared)(
            node, dask_key_name=f"polynear-prepare-{parcel.digest}"
        )
    return node


def _same(parcel: RegionParcel) -> RegionParcel:
    return parcel


def _measure_block(a: Any, a_number: Any, b: Any, b_number: Any, parcel: RegionParcel) -> Floats:
    try:
        return parcel.open().distance_matrix(a, b)
    except ValueError as error:
        raise ValueError(f"block ({a_number.item()}, {b_number.item()}), {error}") from None


def _query_partition(
    points: Any, index: Index, ranks: list[int], limit: float, number: int
) -> NDArray[Any]:
    found = np.empty((len(points), len(ranks)), NEIGHBOR)
    try:
        found["distance"], found["id"] = index.query(points, ranks, limit)
    except ValueError as error:
        raise ValueError(f"partition {number}, {error}") from None
    return found


def _query_block(
    points: Any,
    region: RegionParcel,
    sites: IndexParcel,
    ranks: list[int],
    limit: float,
    block_id: Any = None,
) -> NDArray[Any]:
    return _query_partition(points, sites.open(region.open()), ranks, limit, block_id[0])


def _query_frame(
    frame: Any,
    region: RegionParcel,
    sites: IndexParcel,
    ranks: list[int],
    limit: float,
    suffixes: list[str],
    partition_info: Any = None,
) -> Any:
    points, index = frame.to_numpy(np.float64, na_value=np.nan), sites.open(region.open())
    found = _query_partition(points, index, ranks, limit, partition_info["number"])
    return _as_frame(found, frame.index, suffixes)


def _as_frame(found: NDArray[Any], labels: Any, suffixes: list[str]) -> Any:
    import pandas as pd

    columns = {
        field + suffix: found[field][:, place]
        for place, suffix in enumerate(suffixes)
        for field in ("distance", "id")
    }
    return pd.DataFrame(columns, index=labels)
