"""The default frame of land=True, which must neither refuse a point nor lengthen a path.

A region does not change. When its frame is too small, a wider region is built in the same
coordinates, and answers in its stead. Each one holds all the points so far, so an index can move on
to it. It has a margin around them, so growing is rare.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from importlib.util import find_spec
from typing import Generic, TypeVar

import numpy as np

from polynear import _core, _fork
from polynear._arrays import Floats
from polynear._conversion import parse, rough_places
from polynear._coordinates import EarthCoordinates
from polynear._extras import require
from polynear._land import Land, flood, frame_polygons
from polynear._options import DEFAULT_MARGIN
from polynear._rings import Box, Rings, rings_of
from polynear._shores import land_frame
from polynear._source import Source, keep_largest_part, projection_error
from polynear._warnings import warn

Wider = TypeVar("Wider")

# Around holes, the library rounds lengths in proportion to the region's size. Measured: 3e-15 of
# the way to the farthest point. At FAR times the land's size, that is 3e-9 of the land.
ROUNDING, FAR = 3e-15, 1e6


class Growth(Generic[Wider]):
    """Threads may share it. `adopt` makes a region of what has been built."""

    def __init__(
        self,
        source: Source,
        handle: _core.RegionHandle,
        threads: int,
        adopt: Callable[[Source, _core.RegionHandle, int], Wider],
    ) -> None:
        assert source.land
        self._source, self._land, self._threads, self._adopt = source, source.land, threads, adopt
        self._first_frame = land_frame(
            source.land.rings, source.land.is_earth, DEFAULT_MARGIN / 100
        )
        self._lock = _fork.Lock()
        self._projection: EarthCoordinates | None = None
        # The box of the land and the points so far, once it is checked; the water that holds it.
        self._state: tuple[Box | None, _core.RegionHandle, Wider | None] = None, handle, None

    def take_in(self, places: list[Floats]) -> Wider | None:
        """The region for these places and all before them. None is the first one."""
        while True:
            state = known, handle, wider = self._state
            box = known or self._land.box
            for some in places:
                box = self._land.box_with(box, some)
            if box == known:
                if places:
                    self._check_rounding(box)
                return wider
            with self._lock.current:
                if self._state is not state:
                    continue
                self._check_projection(box)
                rim = self._land.rim(box)
                inside = np.empty(len(rim), np.bool_)
                _core.contains(handle, rim, inside)
                if not inside.all():
                    source, handle = _widened(self._source, self._land, rim, self._threads)
                    wider = self._adopt(source, handle, self._threads)
                if self._state is state:  # else a signal handler came between
                    self._state = box, handle, wider

    def _check_rounding(self, box: Box) -> None:
        """With a CRS, no point is far enough for this to matter."""
        if not self._source.coordinates.crs and box.diagonal > FAR * self._land.box.diagonal:
            warn(
                f"a point has widened the water to {box.diagonal:.3g}, so all lengths in this "
                f"region are now rounded by about {ROUNDING * box.diagonal:.1g}; margin= or clip= "
                "refuses such points"
            )

    def _check_projection(self, box: Box) -> None:
        """The first frame was checked when the projection was chosen for the plane."""
        crs = self._source.coordinates.crs
        if self._land.is_earth or not crs or self._first_frame.encloses(box):
            return
        if not find_spec("pyproj") or not parse(crs).is_projected:
            return
        if self._projection is None:
            self._projection = EarthCoordinates(crs, rough_places(self._land.rings.points, crs))
        error = projection_error(Rings.pack([box.ring()]), self._projection.inward)
        if error > _core.TRUE_ENOUGH:
            amount = f"by up to {error:.1%}" if np.isfinite(error) else "without bound"
            warn(
                f"as far out as these points, lengths in {parse(crs).name} are off {amount}; a "
                "margin= or clip= that takes in all the points measures on the ellipsoid instead"
            )


def _widened(
    first: Source, land: Land, points: Floats, threads: int
) -> tuple[Source, _core.RegionHandle]:
    frame = frame_polygons(land.rings, land.is_earth, DEFAULT_MARGIN / 100, points)
    source, handle = first._replace(given=None), None
    if len(frame) == 1 and Box.around(frame[0][0]).encloses(Box.around(land.rings.points)):
        source = source._replace(rings=Rings.pack([*frame[0], *land.rings.split()]))
        with contextlib.suppress(ValueError):  # edges may have come to cross on the Earth
            handle = source.create(threads)
    if handle is None:
        require("shapely", "geo", "widening the water around this land")
        from polynear._dissolve import nest

        source = source._replace(rings=rings_of(flood(frame, nest(land.rings.split()), "")))
        handle = source.create(threads)
    return keep_largest_part(source, handle, threads) if land.largest_part else (source, handle)
