"""Index: a changing set of sites in a region, and the queries on it."""

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from polynear import _core, _stored
from polynear._arrays import (
    NEIGHBOR,
    Floats,
    Ids,
    as_floats,
    as_ids,
    as_limit,
    as_points,
    as_ranks,
    as_step,
    is_id,
    thread_count,
    unwrap,
)
from polynear._cells import Cells, Transform, as_geometries
from polynear._extras import require
from polynear._region import Region
from polynear._rings import Box, unpack
from polynear._updates import INSERT, MOVE, NO_UPDATES, REMOVE, Updates, batch, chain, read_schedule

GENERAL_ENGINES = ("auto", "search")
LOADING_SLICE = 1 << 18
PROMISED_ERROR = 1e-4  # of a length on the Earth


class Index:
    """Sites in a region, searched by the length of the shortest path.

    `region` is a Region, or anything that makes one. `ids` are integers other than -1, and default
    to 0, 1, 2, ... `engine` is "auto", "search", "groups", "insert-only", "offline" or "cutting".

    The offline engine takes its `schedule`: every update after the first `points`, in order, as
    ("insert", id, (x, y)), ("move", id, (x, y)) or ("remove", id).

    Points are in the region's coordinates. If it has a CRS, distances and radii are metres.

    Threads may share an index. An update applies all of its rows or none, and a query sees it
    whole or not at all.
    """

    def __init__(
        self,
        region: Region | Any,
        points: ArrayLike | None = None,
        ids: ArrayLike | None = None,
        engine: str = "auto",
        *,
        schedule: Iterable[Sequence[Any]] | None = None,
    ) -> None:
        if (engine == "offline") != (schedule is not None):
            raise ValueError("engine='offline' needs a schedule, and no other engine takes one")
        sites = as_points([] if points is None else points)
        site_ids = np.arange(sites.size // 2, dtype=np.int64) if ids is None else as_ids(ids)
        region = region if isinstance(region, Region) else Region(region)
        home = region._around(sites)
        first = batch(INSERT, site_ids, home._take(sites))
        later = NO_UPDATES if schedule is None else _take_schedule(home, read_schedule(schedule))
        self._build(region, home, engine, first, later, next_id=0)
        if self.length_error > PROMISED_ERROR:
            warnings.warn(
                f"the {engine} engine works on a flat map, where lengths in this region are off by "
                f"up to {100 * self.length_error:.2g}%; engine='auto' is true to 0.01%",
                stacklevel=2,
            )

    def _build(
        self,
        region: Region,
        home: Region,
        engine: str,
        first: Updates,
        later: Updates,
        next_id: int,
    ) -> None:
        """The sites are in `home`, which is `region` unless its frame has grown."""
        if engine not in _core.ENGINES:
            raise ValueError(f"there is no engine {engine!r}; choose from {_core.ENGINES}")
        self._region, self._home, self._engine = region, home, engine
        self._schedule = chain(first, later) if engine == "offline" else NO_UPDATES
        number = _core.ENGINES.index(engine)
        try:
            self._handle = _core.create_index(
                home._handle, home._number, number, next_id, *self._schedule
            )
        except (ValueError, KeyError):
            _explain_refusal(home, engine, first, later)
            raise
        # Ctrl-C is heard between slices. The paper's engines would rebuild for each, so take one.
        step = LOADING_SLICE if engine in GENERAL_ENGINES else len(first.ids) + 1
        for start in range(0, len(first.ids), step):
            _core.update(self._handle, False, *first.rows(start, start + step), start)

    @property
    def region(self) -> Region:
        return self._region

    @property
    def engine(self) -> str:
        return self._engine

    @property
    def length_error(self) -> float:
        """A bound on the relative error of its distances on the Earth, and 0 on a plane."""
        return _core.length_error(self._handle)

    def sites(self) -> tuple[Floats, Ids]:
        """A copy of the sites' points and ids, in the order of the ids."""
        places, ids, _, _ = self._snapshot()
        return self._region._coordinates.outward(places), ids

    def __len__(self) -> int:
        return _core.count_sites(self._handle)

    def __contains__(self, site_id: Any) -> bool:
        return is_id(site_id) and _core.has_site(self._handle, int(site_id))

    def insert(self, points: ArrayLike, ids: ArrayLike | None = None) -> Ids | Any:
        """Adds sites, and returns their ids. Default ids count on from the largest so far."""
        points = self._take(points)
        site_ids = np.arange(points.size // 2, dtype=np.int64) if ids is None else as_ids(ids)
        first_id = _core.update(self._handle, ids is None, *batch(INSERT, site_ids, points))
        if ids is None:
            site_ids += first_id
        return unwrap(site_ids.reshape(points.shape[:-1]))

    def remove(self, ids: ArrayLike) -> None:
        """Removes sites. An unknown id is a KeyError."""
        ids = as_ids(ids)
        _core.update(self._handle, False, *batch(REMOVE, ids, np.zeros((ids.size, 2))))

    def move(self, ids: ArrayLike, points: ArrayLike) -> None:
        """Puts sites at new points. An unknown id is a KeyError."""
        _core.update(self._handle, False, *batch(MOVE, as_ids(ids), self._take(points)))

    def query(
        self,
        points: ArrayLike,
        k: int | Sequence[int] = 1,
        max_distance: float = math.inf,
        workers: int = 1,
    ) -> tuple[Floats | Any, Ids | Any]:
        """The distances and ids of the `k` nearest sites to each point, nearest first.

        For points of shape (..., 2) both have the shape (..., k), or (...) when k is 1, as in
        scipy.spatial.KDTree.query. `k` may also be a list of ranks, from 1. A missing neighbour is
        inf and -1. `max_distance` is inclusive. `workers=-1` uses every processor.
        """
        points, ranks = self._take(points), as_ranks(k)
        radius, threads = as_limit(max_distance, "max_distance"), thread_count(workers)
        shape = (*points.shape[:-1], max(ranks) if isinstance(ranks, list) else ranks)
        distances, ids = np.empty(shape), np.empty(shape, np.int64)
        self._prepare_for(points.size // 2)
        _core.nearest(self._handle, points, radius, threads, distances, ids)
        if ranks == 1:
            return unwrap(distances[..., 0]), unwrap(ids[..., 0])
        if isinstance(ranks, list):
            columns = [rank - 1 for rank in ranks]
            return distances[..., columns], ids[..., columns]
        return distances, ids

    def query_radius(
        self, points: ArrayLike, radius: ArrayLike
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The distances and ids of all sites at most `radius` away, nearest first.

        One point gets two flat arrays. Points of shape (..., 2) get two object arrays of shape
        (...) that hold those. `radius` is one number, or one for each point.
        """
        points = self._take(points)
        shape = points.shape[:-1]
        radii = as_floats(radius, "radius")
        if radii.shape not in ((), shape):
            raise ValueError(
                f"radius must be a number or have the shape {shape}, not {radii.shape}"
            )
        radii = np.broadcast_to(radii, shape).flatten()
        for row in np.flatnonzero(~(radii >= 0))[:1]:
            raise ValueError(f"row {row}: the radius must be zero or more, not {radii[row]}")
        ends = np.empty(radii.size, np.int64)
        self._prepare_for(radii.size)
        found = np.frombuffer(_core.within(self._handle, points, radii, ends), NEIGHBOR)
        return _split(found["distance"].copy(), ends, shape), _split(
            found["id"].copy(), ends, shape
        )

    def cells(
        self, max_distance: ArrayLike = math.inf, tolerance: float | None = None
    ) -> tuple[NDArray[Any], Ids]:
        """The water that is nearest to each site, as Shapely MultiPolygons, and the sites' ids.

        Both are in the order of the ids. Each cell ends at `max_distance`. A rising list of
        distances gives bands, in an array of shape (sites, distances). No point of a cell is nearer
        to another site by more than `tolerance`, which defaults to about a thousandth of the
        region's size, or of the reach's. Of several sites at one place, the lowest id has the cell.
        """
        require("shapely", "geo", "Index.cells")
        given = as_floats(max_distance, "max_distance")
        distances = given.ravel()
        if given.ndim > 1 or not (given.size and distances[0] >= 0):
            raise ValueError(
                f"max_distance must be zero or more, or a list of distances, not {max_distance!r}"
            )
        if given.size > 1 and not (np.diff(distances, prepend=0) > 0).all():
            raise ValueError(f"the distances of bands must rise from above 0: {max_distance!r}")
        tolerance = 0 if tolerance is None else as_step(tolerance, "tolerance")
        cells = self._spread(float(distances[-1]))
        drawn = cells.draw(tolerance, distances[:-1])
        shapes = as_geometries(drawn, self._home._coordinates, self._home._source.slack)
        return shapes.reshape(len(cells.ids), *given.shape), cells.ids

    def raster(
        self, pixel_size: float | None = None, max_distance: float = math.inf, workers: int = 1
    ) -> tuple[Floats, Ids, Transform]:
        """The distance and id of the nearest site at each pixel's centre, and the pixels' place.

        The first row is the top. Outside the region the distance is NaN, and where no site is
        within reach it is inf; the id is then -1. The transform (a, b, c, d, e, f) puts a corner at
        x = a * column + c and y = e * row + f, as rasterio's Affine does.

        `pixel_size` is a length, in the middle of the region. It defaults to about a thousandth of
        the region's size.
        """
        size = None if pixel_size is None else as_step(pixel_size, "pixel_size")
        threads = thread_count(workers)
        cells, home = self._spread(as_limit(max_distance, "max_distance")), self._home
        size = size or _core.cells_tolerance(home._handle, math.inf)
        return cells.sample(Box(*home.bounds), size, home._coordinates, threads)

    def __repr__(self) -> str:
        return f"<polynear.Index: sites {len(self)}, engine {self._engine}>"

    def __getstate__(self) -> _stored.State:
        points, ids, next_id, updates_done = self._snapshot()
        later = self._schedule.rows(updates_done)
        return {
            "format": _stored.FIRST_FORMAT,
            "region": self._region,
            "engine": self._engine,
            "points": _stored.pack(points),
            "ids": _stored.pack(ids),
            "next_id": next_id,
            "schedule_kinds": _stored.pack(later.kinds),
            "schedule_ids": _stored.pack(later.ids),
            "schedule_points": _stored.pack(later.points),
        }

    def __setstate__(self, state: _stored.State) -> None:
        _stored.check_format(state)
        ids, points = _stored.unpack_integers(state["ids"]), _stored.unpack_points(state["points"])
        later = Updates(
            np.frombuffer(state["schedule_kinds"], np.uint8),
            _stored.unpack_integers(state["schedule_ids"]),
            _stored.unpack_points(state["schedule_points"]),
        )
        region = state["region"]
        home = region._around_places(points)
        # As in move_index: the sites may have been on the shores of a wider region.
        first = batch(INSERT, ids, home._snap(points) if region._growth else points)
        self._build(region, home, state["engine"], first, later, state["next_id"])

    def _take(self, points: ArrayLike) -> Floats:
        points = as_points(points)
        return self._move_to(self._region._around(points))._take(points)

    def _move_to(self, home: Region) -> Region:
        if home is not self._home:
            engine = _core.ENGINES.index(self._engine)
            _core.move_index(self._handle, home._handle, home._number, engine)
            self._home = home
        return home

    def _spread(self, max_distance: float) -> Cells:
        """The default frame around land must not cut a site's reach off."""
        if self._region._growth and max_distance < math.inf:
            places = self._snapshot()[0]
            corners = np.empty((2 * len(places), 2))
            _core.reach_boxes(places, self._region._coordinates.is_earth, max_distance, corners)
            self._move_to(self._region._around_places(corners))
        return Cells.of(self._handle, max_distance)

    def _prepare_for(self, queries: int) -> None:
        if not self._home._is_prepared:  # counting the sites takes a lock
            self._home._prepare_for(queries=queries, sites=len(self))

    def _snapshot(self) -> tuple[Floats, Ids, int, int]:
        point_bytes, id_bytes, next_id, updates_done = _core.snapshot(self._handle)
        points, ids = unpack(point_bytes), np.frombuffer(id_bytes, np.int64)
        order = np.argsort(ids)
        return points[order], ids[order], next_id, updates_done


def _take_schedule(region: Region, schedule: Updates) -> Updates:
    if region._is_verbatim:
        return schedule
    places, inside = region._locate(schedule.points)
    is_removal = schedule.kinds == REMOVE
    region._refuse(schedule.points, places, ~inside & ~is_removal, " of the schedule")
    places[is_removal] = 0
    return schedule._replace(points=places)


def _explain_refusal(region: Region, engine: str, first: Updates, later: Updates) -> None:
    """Creating an index fails with a bare status, so this finds out the reason."""
    if region._holes and engine not in GENERAL_ENGINES:
        raise ValueError(
            f"the {engine} engine needs a region without holes, and this one has "
            f"{region._holes}; use engine='auto'"
        ) from None
    rehearsal = _core.create_index(region._handle, 0, _core.ENGINES.index("search"), 0, *NO_UPDATES)
    for place, updates in (("", first), ("in the schedule, ", later)):
        try:
            _core.update(rehearsal, False, *updates)
        except (ValueError, KeyError) as error:
            raise type(error)(place + error.args[0]) from None
    if region._coordinates.is_earth and engine not in GENERAL_ENGINES:
        raise ValueError(
            f"the {engine} engine needs a region without holes that reaches at most 9,000 km from "
            "its centre; use engine='auto'"
        ) from None


def _split(values: NDArray[Any], ends: Ids, shape: tuple[int, ...]) -> NDArray[Any]:
    rows = np.empty(len(ends), object)
    start = 0
    for row, end in enumerate(ends.tolist()):
        rows[row], start = values[start:end], end
    return rows.reshape(shape) if shape else values
