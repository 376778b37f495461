"""Region: an immutable polygon, and the distances and paths inside it."""

import os
import warnings
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

from polynear import _core, _matrix, _stored
from polynear._arrays import Floats, Ids, as_points, thread_count, unwrap
from polynear._extras import require
from polynear._files import FilePath, replacing
from polynear._rings import coordinate_rings, pack_rings, read_members, speaks_geojson


class Region:
    """A polygon, possibly with holes and several parts. Points on its boundary are inside.

    `geometry` is a Shapely geometry, a GeoJSON mapping, anything with `__geo_interface__`, one
    ring as an (n, 2) array, or a list of rings. Rings come in any order and direction, open or
    closed; nesting decides which are holes. Coordinates are taken as planar.

    `workers` is the number of threads that will prepare it, or -1 for every processor.

    Points are arrays of shape (..., 2). Results have the shape (...), so that a single point
    gets a scalar.
    """

    def __init__(self, geometry: Any, *, workers: int = -1) -> None:
        if getattr(getattr(geometry, "crs", None), "is_geographic", False):
            warnings.warn(
                "the region is in longitude and latitude, so distances will be in degrees; "
                "project it with to_crs, or use polynear.sjoin_nearest",
                stacklevel=2,
            )
        self._build(*pack_rings(_read_rings(geometry)), workers)

    def _build(self, points: Floats, ring_lengths: Ids, workers: int = -1) -> None:
        handle = _core.create_region(points, ring_lengths, thread_count(workers))
        self._adopt(handle, points, ring_lengths)

    def _adopt(self, handle: "_core.RegionHandle", points: Floats, ring_lengths: Ids) -> None:
        self._handle = handle
        points.flags.writeable = False
        self._points, self._ring_lengths = points, ring_lengths
        self._vertices, self._parts, self._holes, _ = _core.describe(self._handle)
        self._is_prepared = not self._holes

    @property
    def rings(self) -> list[Floats]:
        """The rings, as read-only (n, 2) arrays."""
        return np.split(self._points, np.cumsum(self._ring_lengths)[:-1])

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        left, bottom = self._points.min(axis=0).tolist()
        right, top = self._points.max(axis=0).tolist()
        return left, bottom, right, top

    def prepare(self) -> None:
        """Works out the routes around holes now, instead of when enough questions have come.

        Ctrl-C stops it, and the region then works as before.
        """
        if not self._is_prepared:
            _core.prepare(self._handle)
            self._is_prepared = True

    def save(self, path: FilePath) -> None:
        """Prepares the region, and writes it for Region.load and the command line.

        If that fails or is interrupted, a file that was at `path` stays as it was.
        """
        path = os.fspath(path)
        self.prepare()
        with replacing(path) as file:
            self._write(file)

    @classmethod
    def load(cls, path: FilePath, *, workers: int = -1) -> "Region":
        """Opens a file from Region.save or `polynear prepare`. The region is prepared.

        Tables from another release or kind of machine are built again, on `workers` threads.
        """
        threads = thread_count(workers)  # its error is not the file's
        with open(os.fspath(path), "rb") as file:
            try:
                return cls._read(file, threads)
            except ValueError as error:
                raise ValueError(f"{os.fsdecode(path)}: {error}") from None

    def _write(self, file: BinaryIO) -> None:
        _core.save(self._handle, self._points, self._ring_lengths, file)

    @classmethod
    def _read(cls, file: BinaryIO, workers: int = -1) -> "Region":
        handle = _core.load(file, thread_count(workers))
        if file.read(1):
            raise ValueError("the saved region is damaged: more bytes follow its end")
        rings, plane_crs = _core.read_source(handle)
        if plane_crs is not None:
            raise ValueError(
                "this region was projected from its CRS when it was saved, and a Region takes "
                "coordinates as they are; use it on the command line, or project the outline to "
                "metres and save that"
            )
        region = cls.__new__(cls)
        region._adopt(handle, *pack_rings([np.frombuffer(ring).reshape(-1, 2) for ring in rings]))
        region.prepare()
        return region

    def contains(self, points: ArrayLike) -> NDArray[np.bool_] | Any:
        """Whether each point is in the region. NaN is not."""
        points = as_points(points)
        inside = np.empty(points.shape[:-1], np.bool_)
        _core.contains(self._handle, points, inside)
        return unwrap(inside)

    def snap(self, points: ArrayLike) -> Floats:
        """The point of the region that is nearest to each point, in a straight line."""
        points = as_points(points)
        snapped = np.empty(points.shape)
        _core.snap(self._handle, points, snapped)
        return snapped

    def distance(self, a: ArrayLike, b: ArrayLike, workers: int = 1) -> Floats | Any:
        """The lengths of the shortest paths from `a` to `b`, which broadcast against each other.

        Between separate parts the distance is infinite.
        """
        a, b, threads = as_points(a, "a"), as_points(b, "b"), thread_count(workers)
        starts, ends = _broadcast(a, b)
        self._prepare_for(pairs=starts.size // 2)
        try:
            return unwrap(self._measure(starts, ends, threads))
        except ValueError:
            self._require_inside(a=a, b=b)
            raise

    def distance_matrix(self, a: ArrayLike, b: ArrayLike | None = None, workers: int = 1) -> Floats:
        """The distance from each point of `a` to each of `b`, or of `a` again: shape (m, n).

        Swapping two points changes no bit of their distance.
        """
        a, threads = as_points(a, "a"), thread_count(workers)
        b = a if b is None else as_points(b, "b")
        self._require_inside(a=a, b=b)
        starts, ends = a.reshape(-1, 2), b.reshape(-1, 2)
        self._prepare_for(rows=len(starts), columns=len(ends))
        matrix = _matrix.measure(self._handle, starts, ends, threads)
        return matrix.reshape(a.shape[:-1] + b.shape[:-1])

    def path(self, a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
        """The shortest path as an (n, 2) array: `a`, each bend, and `b`.

        It is empty between separate parts. Many pairs give an object array of paths.
        """
        a, b = as_points(a, "a"), as_points(b, "b")
        self._require_inside(a=a, b=b)
        pairs = np.concatenate(_broadcast(a, b), axis=-1)
        paths = np.empty(pairs.shape[:-1], object)
        self._prepare_for(pairs=paths.size)
        flat_paths = paths.reshape(-1)
        for row, pair in enumerate(pairs.reshape(-1, 4).tolist()):
            flat_paths[row] = np.frombuffer(_core.path(self._handle, *pair)).reshape(-1, 2)
        return np.asarray(unwrap(paths))

    def __repr__(self) -> str:
        return (
            f"<polynear.Region: vertices {self._vertices}, parts {self._parts}, "
            f"holes {self._holes}>"
        )

    def __getstate__(self) -> _stored.State:
        return {
            "format": _stored.FORMAT,
            "points": _stored.pack(self._points),
            "ring_lengths": _stored.pack(self._ring_lengths),
        }

    def __setstate__(self, state: _stored.State) -> None:
        _stored.check_format(state)
        points = _stored.unpack_points(state["points"])
        lengths = _stored.unpack_integers(state["ring_lengths"])
        if lengths.sum() != len(points):
            raise ValueError("this pickle is damaged: its rings do not add up to its points")
        self._build(points, lengths)

    def _should_prepare(
        self, *, pairs: int = 0, rows: int = 0, columns: int = 0, queries: int = 0, sites: int = 0
    ) -> bool:
        """The library's answer, given the work that is coming."""
        coming = pairs, rows, columns, queries, sites
        return not self._is_prepared and _core.should_prepare(self._handle, *coming)

    def _prepare_for(self, **coming: int) -> None:
        if self._should_prepare(**coming):
            self.prepare()

    def _measure(self, starts: Floats, ends: Floats, threads: int) -> Floats:
        distances = np.empty(starts.shape[:-1])
        _core.distance(self._handle, starts, distances, ends, threads)
        return distances

    def _require_inside(self, **arguments: Floats) -> None:
        for name, points in arguments.items():
            rows = points.reshape(-1, 2)
            for row in np.flatnonzero(~self.contains(rows))[:1]:
                try:
                    self._measure(rows[row], rows[row], 1)
                except ValueError as error:
                    reason = str(error).removeprefix("row 0: ")
                    raise ValueError(f"row {row} of {name}: {reason}") from None


def _read_rings(geometry: Any) -> list[Floats]:
    if isinstance(geometry, str | bytes):
        raise TypeError("a region is a geometry or coordinates, not text; try shapely.from_wkt")
    if not speaks_geojson(geometry):
        return coordinate_rings(geometry)
    members = read_members(geometry)
    polygons = [polygon for member in members for polygon in member]
    if len(members) > 1:
        # Features may share edges or lie on one another, which rings that nest cannot express.
        require("shapely", "geo", "a region of several features")
        from polynear._dissolve import dissolve  # only now, as Shapely is optional

        polygons = dissolve(polygons)
    return [ring for polygon in polygons for ring in polygon]


def _broadcast(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    if a.shape == b.shape:
        return a, b
    starts, ends = np.broadcast_arrays(a, b)
    return starts.copy(), ends.copy()
