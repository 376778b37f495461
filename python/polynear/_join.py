"""sjoin_nearest: GeoPandas' join of that name, by the shortest path inside a region."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from polynear._arrays import MISSING, Floats, Ids, as_limit
from polynear._extras import require
from polynear._index import Index
from polynear._region import Region

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

EARTH_RADIUS = 6.4e6


def sjoin_nearest(
    left: GeoDataFrame,
    right: GeoDataFrame,
    region: Any,
    how: Literal["inner", "left", "right"] = "inner",
    max_distance: float | None = None,
    lsuffix: str = "left",
    rsuffix: str = "right",
    distance_col: str | None = None,
    exclusive: bool = False,
    *,
    k: int = 1,
    snap: float = 0,
    skip: bool = False,
    workers: int = 1,
) -> GeoDataFrame:
    """Joins each point of `left` to its nearest points of `right`, by the shortest path.

    The arguments from `how` to `exclusive`, and the result, are those of geopandas.sjoin_nearest:
    ties give a row each, and missing geometries match nothing. With `k`, each point gets so many
    neighbours, nearest first, and any that tie with the last.

    `region` is a GeoDataFrame, a GeoSeries or a geometry. Whatever has no CRS takes the first among
    those of `region`, `left` and `right`. With a CRS, distances are in metres. A Region is not
    built again; one without a CRS is taken to be in the coordinates of the frames.

    A point outside the region is an error, unless it is within `snap` of it. It is then measured
    from the nearest point of the boundary. With `skip`, such a point matches nothing instead, as
    does one at an impossible position, and a warning counts them.
    """
    require("geopandas", "geo", "sjoin_nearest")
    from polynear import _frames

    if how not in ("inner", "left", "right"):
        raise ValueError(f"how must be 'inner', 'left' or 'right', not {how!r}")
    if isinstance(k, bool) or not isinstance(k, int | np.integer) or k < 1:
        raise ValueError(f"k must be a positive integer, not {k!r}")
    limit = math.inf if max_distance is None else as_limit(max_distance, "max_distance")
    water, lefts, rights = _frames.place(left, right, region, as_limit(snap, "snap"), skip, workers)
    askers, sites = (rights, lefts) if how == "right" else (lefts, rights)

    index = Index(water, sites.placed)
    twins = (askers.given, sites.given) if exclusive else None
    asked, found, distances, keys = _nearest_with_ties(
        index, askers.placed, int(k), limit, twins, workers
    )
    asked, found = askers.rows[asked], sites.rows[found]

    if how != "inner":
        lonely = np.setdiff1d(np.arange(len(right if how == "right" else left)), asked)
        asked = np.concatenate([asked, lonely])
        found = np.concatenate([found, np.full(len(lonely), MISSING)])
        distances = np.concatenate([distances, np.full(len(lonely), np.nan)])
        keys = np.concatenate([keys, np.zeros(len(lonely))])
    order = np.lexsort((found, keys, asked))
    rows = (found[order], asked[order]) if how == "right" else (asked[order], found[order])
    joined = _frames.combine((left, right), rows, (lsuffix, rsuffix), keep=int(how == "right"))
    if distance_col is not None:
        joined[distance_col] = distances[order]
    return joined


def _nearest_with_ties(
    index: Index,
    points: Floats,
    k: int,
    limit: float,
    twins: tuple[Floats, Floats] | None,
    workers: int,
) -> tuple[Ids, Ids, Floats, Floats]:
    """The row, site and distance of every match, and the distance that it is ranked by, which all
    that tie for the k-th place share. Rows ask for more until those ties run out.

    `twins` has the coordinates of the points and of the sites, where equal ones must not match.
    """
    noise, k = 1e-12 * _size(index.region), min(k, max(len(index), 1))
    matches: list[tuple[Ids, Ids, Floats, Floats]] = []
    pending, asked_for = np.arange(len(points)), k + 1
    while not matches or len(pending):
        distances, ids = index.query(points[pending], asked_for, limit, workers)
        eligible = ids != MISSING
        if twins is not None and len(index):
            eligible &= (twins[0][pending, np.newaxis] != twins[1][ids]).any(axis=-1)
        last = np.partition(np.where(eligible, distances, np.inf), k - 1)[:, k - 1 : k]
        near = distances <= last * (1 + 1e-9) + noise
        settled = (ids[:, -1] == MISSING) | ~near[:, -1]
        rows, ranks = np.nonzero(near & eligible & settled[:, np.newaxis])
        lengths = distances[rows, ranks]
        matches.append(
            (pending[rows], ids[rows, ranks], lengths, np.minimum(lengths, last[rows, 0]))
        )
        pending, asked_for = pending[~settled], 2 * asked_for
    asked, found, lengths, keys = (np.concatenate(column) for column in zip(*matches, strict=True))
    return asked, found, lengths, keys


def _size(region: Region) -> float:
    """What rounding is relative to. A longitude resolves no less in a pond than in an ocean."""
    if region._coordinates.is_earth:
        return EARTH_RADIUS
    return math.dist(region.bounds[:2], region.bounds[2:])
