"""Region: an immutable polygon, and the distances and paths inside it."""

from __future__ import annotations

import itertools
import os
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

from polynear import _core, _matrix, _saved, _stored
from polynear._arrays import Floats, as_points, as_step, thread_count, unwrap
from polynear._assemble import assemble
from polynear._conversion import parse
from polynear._files import FilePath, replacing
from polynear._growth import Growth
from polynear._land import Land
from polynear._lines import as_lines, points_every, trace
from polynear._options import Options
from polynear._parts import Parts
from polynear._rings import LARGEST_COORDINATE, Rings, unpack
from polynear._source import Source, distortion

if TYPE_CHECKING:
    from pyproj import CRS

_numbers = itertools.count()


class Region:
    """A polygon, possibly with holes and several parts. Points on its boundary are inside.

    `geometry` is a Shapely geometry, a GeoJSON mapping, anything with `__geo_interface__`, one
    ring as an (n, 2) array, or a list of rings. Rings come in any order and direction, open or
    closed; nesting decides which are holes. Polygons that overlap are dissolved.

    With `crs`, which is anything that pyproj.CRS takes, all coordinates are in that CRS with x
    east, and all lengths are metres. Without it, coordinates are taken as planar.

    The options that shape the outline are those of the command line:

    - `repair` mends polygons that are not valid.
    - `land` takes the polygons as land, and the water around them as the region. It has no end,
      unless `clip` or `margin`, a percentage of the land's longer side, frames it.
    - `clip` is the study area: (west, south, east, north), or a geometry.
    - `close_gaps` joins separate polygons that are less than so far apart. With a CRS, cracks
      under 0.01 m are closed by default. 0 turns that off.
    - `largest_part` drops all other parts.
    - `width` makes channels of lines.

    `workers` is the number of threads that will prepare it, or -1 for every processor.

    Points are arrays of shape (..., 2). Results have the shape (...), so that a single point
    gets a scalar.
    """

    def __init__(
        self,
        geometry: Any,
        *,
        crs: Any = None,
        repair: bool = False,
        land: bool = False,
        margin: float | None = None,
        clip: Any = None,
        close_gaps: float | None = None,
        largest_part: bool = False,
        width: float | None = None,
        workers: int = -1,
    ) -> None:
        threads = thread_count(workers)
        options = Options(repair, land, margin, clip, close_gaps, largest_part, width)
        options.check()
        self._adopt(*assemble(geometry, crs, options, threads), threads)
        if crs is None and (fault := distortion(geometry, self._source.rings)):
            warnings.warn(f"{fault}; Region(geometry, crs=geometry.crs) gives metres", stacklevel=2)

    @classmethod
    def _of(cls, source: Source, handle: _core.RegionHandle, threads: int) -> Region:
        region = cls.__new__(cls)
        region._adopt(source, handle, threads)
        return region

    def _adopt(self, source: Source, handle: _core.RegionHandle, threads: int) -> None:
        self._source, self._coordinates, self._handle = source, source.coordinates, handle
        self._vertices, self._parts, self._holes, _ = _core.describe(handle)
        # Beyond a hemisphere, paths are found as they are around holes.
        self._may_have_tables = self._holes > 0 or source.coordinates.is_earth
        self._is_prepared = not self._may_have_tables
        self._known_outline: Rings | None = None
        self._number = next(_numbers)  # so a wider region has a higher one
        self._growth = Growth(source, handle, threads, Region._of) if source.land else None
        self._separate = Parts(source, handle) if self._parts > 1 else None

    @property
    def _outline(self) -> Rings:
        """In the user's coordinates. Before Python 3.12, a cached_property has a lock that a fork
        could leave held."""
        if self._known_outline is None:
            points, lengths = self._source.rings
            outline = self._source.given or Rings(self._coordinates.outward(points), lengths)
            outline.points.flags.writeable = False
            self._known_outline = outline
        return self._known_outline

    @property
    def crs(self) -> CRS | None:
        """The CRS of all coordinates, as a pyproj.CRS, if there is one."""
        return parse(self._coordinates.crs) if self._coordinates.crs else None

    @property
    def rings(self) -> list[Floats]:
        """The rings, as read-only (n, 2) arrays."""
        return self._outline.split()

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        left, bottom = self._outline.points.min(axis=0).tolist()
        right, top = self._outline.points.max(axis=0).tolist()
        return left, bottom, right, top

    def prepare(self) -> None:
        """Works out the routes around holes now, instead of when enough questions have come.

        Ctrl-C stops it, and the region then works as before.
        """
        self._around()._prepare()

    def _prepare(self) -> None:
        if not self._is_prepared:
            _core.prepare(self._handle)
            self._is_prepared = True

    def save(self, path: FilePath) -> None:
        """Prepares the region, and writes it for Region.load and the command line.

        If that fails or is interrupted, a file that was at `path` stays as it was.
        """
        path = os.fspath(path)
        self._prepare()
        with replacing(path) as file:
            self._write(file)

    @classmethod
    def load(cls, path: FilePath, *, workers: int = -1) -> Region:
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
        _saved.write(self._handle, self._source, file)

    @classmethod
    def _read(cls, file: BinaryIO, workers: int = -1, land: Land | None = None) -> Region:
        threads = thread_count(workers)
        source, handle = _saved.read(file, threads)
        region = cls._of(source._replace(land=land or source.land), handle, threads)
        region._prepare()
        return region

    def contains(self, points: ArrayLike) -> NDArray[np.bool_] | Any:
        """Whether each point is in the region. NaN is not."""
        return unwrap(self._around()._locate(as_points(points))[1])

    def snap(self, points: ArrayLike) -> Floats:
        """The point of the region that is nearest to each point, in a straight line."""
        points, region = as_points(points), self._around()
        if self._is_verbatim:
            return region._snap(points)
        places = self._coordinates.inward(points)
        self._refuse(points, places, ~self._is_possible(places))
        shore = region._snap(places)
        is_moved = (shore != places).any(axis=-1)
        snapped = points.copy()
        snapped[is_moved] = self._coordinates.outward(shore[is_moved])
        return snapped

    def distance(self, a: ArrayLike, b: ArrayLike, workers: int = 1) -> Floats | Any:
        """The lengths of the shortest paths from `a` to `b`, which broadcast against each other.

        Between separate parts the distance is infinite.
        """
        a, b, threads = as_points(a, "a"), as_points(b, "b"), thread_count(workers)
        region = self._around(a, b)
        a, b = region._take(a, " of a"), region._take(b, " of b")
        starts, ends = _broadcast(a, b)
        region._prepare_for(pairs=starts.size // 2)
        try:
            distances = region._measure(starts, ends, threads)
        except ValueError:
            region._require_inside(a=a, b=b)
            raise
        region._explain(lambda: np.isinf(distances), starts, ends)
        return unwrap(distances)

    def distance_matrix(self, a: ArrayLike, b: ArrayLike | None = None, workers: int = 1) -> Floats:
        """The distance from each point of `a` to each of `b`, or of `a` again: shape (m, n).

        Swapping two points changes no bit of their distance.
        """
        given = [as_points(a, "a")] + ([] if b is None else [as_points(b, "b")])
        threads, region = thread_count(workers), self._around(*given)
        a = region._take(given[0], " of a")
        b = a if b is None else region._take(given[1], " of b")
        region._require_inside(a=a, b=b)
        starts, ends = a.reshape(-1, 2), b.reshape(-1, 2)
        region._prepare_for(rows=len(starts), columns=len(ends))
        matrix = _matrix.measure(region._handle, region._vertices, starts, ends, threads)
        region._explain(lambda: np.isinf(matrix), starts[:, np.newaxis], ends)
        return matrix.reshape(a.shape[:-1] + b.shape[:-1])

    def path(self, a: ArrayLike, b: ArrayLike, *, every: float | None = None) -> NDArray[Any]:
        """The shortest path as an (n, 2) array: `a`, each bend, and `b`.

        It is empty between separate parts. Many pairs give an object array of paths.

        With `every`, it has `a`, a point after each such length of the path, and `b` instead.

        On the Earth, a long leg also gets points along its geodesic, and longitudes run on past
        180 degrees instead of jumping. So the last point may be `b` in another turn.
        """
        given = as_points(a, "a"), as_points(b, "b")
        step = None if every is None else as_step(every, "every")
        region = self._around(*given)
        a, b = region._take(given[0], " of a"), region._take(given[1], " of b")
        region._require_inside(a=a, b=b)
        pairs = np.concatenate(_broadcast(a, b), axis=-1)
        paths = np.empty(pairs.shape[:-1], object)
        region._prepare_for(pairs=paths.size)
        lines = [
            unpack(_core.path(region._handle, *pair)) for pair in pairs.reshape(-1, 4).tolist()
        ]
        rows = pairs.reshape(-1, 2, 2)
        region._explain(lambda: np.array([not len(line) for line in lines]), rows[:, 0], rows[:, 1])
        if step:
            lines = [points_every(line, step, self._coordinates) for line in lines]
        if self._coordinates.is_earth and any(map(len, lines)):
            if not step:
                lines = trace(lines, self._coordinates, self._source.slack, are_paths=True)
            ends = np.stack(_broadcast(*given), axis=-2).reshape(-1, 2, 2)
            lines = as_lines(lines, ends, self._coordinates)
        flat_paths = paths.reshape(-1)
        for row, line in enumerate(lines):
            flat_paths[row] = line
        return np.asarray(unwrap(paths))

    def __repr__(self) -> str:
        return (
            f"<polynear.Region: vertices {self._vertices}, parts {self._parts}, "
            f"holes {self._holes}>"
        )

    def __getstate__(self) -> _stored.State:
        return _stored.state_of(self._source)

    def __setstate__(self, state: _stored.State) -> None:
        source, threads = _stored.source_in(state), thread_count(-1)
        self._adopt(source, source.create(threads), threads)

    def _around(self, *points: Floats) -> Region:
        """The region that answers for these points. It is this one, unless its frame has grown."""
        if self._growth is None:
            return self
        return self._growth.take_in([self._coordinates.inward(some) for some in points]) or self

    def _around_places(self, places: Floats) -> Region:
        return (self._growth and self._growth.take_in([places])) or self

    @property
    def _is_verbatim(self) -> bool:
        """Whether the library takes the user's points as they are."""
        return self._coordinates.operation is None and not self._source.slack

    def _take(self, points: Floats, of: str = "") -> Floats:
        """The library's points. It would name a bad one in coordinates that the user has never
        seen, so that is done here."""
        if self._is_verbatim:
            return points
        places, inside = self._locate(points)
        self._refuse(points, places, ~inside, of)
        return places

    def _locate(self, points: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """The library's points, and which are inside. Those within the slack go to the shore."""
        places = self._coordinates.inward(points)
        inside = self._contains(places)
        if self._source.slack and not inside.all():
            places, strays = places.copy(), ~inside & self._is_possible(places)
            shore = self._snap(places[strays])
            is_near = self._coordinates.lengths(places[strays], shore) <= self._source.slack
            places[strays] = np.where(is_near[:, np.newaxis], shore, places[strays])
            inside[strays] = is_near
        return places, inside

    def _is_possible(self, places: Floats) -> NDArray[np.bool_]:
        if not self._coordinates.is_earth:
            return np.asarray((np.abs(places) <= LARGEST_COORDINATE).all(axis=-1))
        rows = places.reshape(-1, 2)
        return np.isfinite(self._coordinates.lengths(rows, rows)).reshape(places.shape[:-1])

    def _refuse(self, points: Floats, places: Floats, bad: NDArray[np.bool_], of: str = "") -> None:
        for row in np.flatnonzero(bad)[:1]:
            x, y = points.reshape(-1, 2)[row]
            is_possible = self._is_possible(places.reshape(-1, 2)[row])
            fault = "outside the region" if is_possible else "no possible position in the CRS"
            raise ValueError(f"row {row}{of}: the point is {fault}: ({x:.15g}, {y:.15g})")

    def _contains(self, places: Floats) -> NDArray[np.bool_]:
        inside = np.empty(places.shape[:-1], np.bool_)
        _core.contains(self._handle, places, inside)
        if self._source.land and not inside.all():
            inside |= self._source.land.is_open_sea(places)
        return inside

    def _snap(self, places: Floats) -> Floats:
        snapped = np.empty(places.shape)
        _core.snap(self._handle, places, snapped)
        if self._source.land:
            is_open = self._source.land.is_open_sea(places)
            snapped[is_open] = places[is_open]
        return snapped

    def _should_prepare(
        self, *, pairs: int = 0, rows: int = 0, columns: int = 0, queries: int = 0, sites: int = 0
    ) -> bool:
        """The library's answer, given the work that is coming."""
        coming = pairs, rows, columns, queries, sites
        return not self._is_prepared and _core.should_prepare(self._handle, *coming)

    def _prepare_for(self, **coming: int) -> None:
        if self._should_prepare(**coming):
            self._prepare()

    def _measure(self, starts: Floats, ends: Floats, threads: int) -> Floats:
        distances = np.empty(starts.shape[:-1])
        _core.distance(self._handle, starts, distances, ends, threads)
        return distances

    def _explain(self, find_parted: Callable[[], NDArray[np.bool_]], a: Floats, b: Floats) -> None:
        """Warns of pairs without a path. On a plain plane, the user has drawn the parts."""
        source = self._source
        is_plain = not (source.coordinates.crs or source.is_flooded or source.is_clipped)
        if not self._separate or (is_plain and not source.land):
            return
        if (parted := find_parted()).any():
            first = np.unravel_index(parted.argmax(), parted.shape)
            start, end = (np.broadcast_to(ends, (*parted.shape, 2))[first] for ends in (a, b))
            self._separate.warn_of_pairs(int(parted.sum()), parted.size, start, end)

    def _require_inside(self, **arguments: Floats) -> None:
        for name, points in arguments.items():
            rows = points.reshape(-1, 2)
            for row in np.flatnonzero(~self._contains(rows))[:1]:
                try:
                    self._measure(rows[row], rows[row], 1)
                except ValueError as error:
                    reason = str(error).removeprefix("row 0: ")
                    raise ValueError(f"row {row} of {name}: {reason}") from None


def _broadcast(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    if a.shape == b.shape:
        return a, b
    starts, ends = np.broadcast_arrays(a, b)
    return starts.copy(), ends.copy()
