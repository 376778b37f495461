"""What a region is made from: rings as the library takes them, and the user's coordinates.

The library tells whether a projection is true enough to be the plane, and else carries its rings to
the Earth. This module hands it the rings and the projection.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._conversion import WGS84, as_wkt, is_in_metres, parse, rough_places, sample
from polynear._coordinates import Coordinates, EarthCoordinates
from polynear._extras import require
from polynear._land import Land
from polynear._longitudes import match_sides
from polynear._rings import Rings, rings_of, unpack

# Twice the bounds within which pn_rings_to_earth follows an edge: a share of the region's radius,
# and the least and most in metres.
SLACK_PER_RADIUS, LEAST_SLACK, MOST_SLACK = 2e-6, 2e-5, 2.0


class Source(NamedTuple):
    rings: Rings
    coordinates: Coordinates
    # An edge that is straight in one CRS bends in another. A point that is outside by no more than
    # so many metres may be on the user's shore, and counts as inside.
    slack: float = 0
    given: Rings | None = None  # the user's own rings, if they are others and are known
    land: Land | None = None  # if the frame around it may grow
    # These choose the advice for separate parts, and are not stored.
    is_flooded: bool = False
    is_clipped: bool = False

    def create(self, threads: int) -> _core.RegionHandle:
        return _core.create_region(*self.rings, self.coordinates.is_earth, threads)

    def with_land(self, rings: Rings, largest_part: bool) -> Source:
        is_earth, has_crs = self.coordinates.is_earth, self.coordinates.crs is not None
        return self._replace(land=Land(rings, is_earth, has_crs, largest_part))

    def reach(self) -> float:
        """About how far the region reaches from a vertex: between its radius and its diameter."""
        points = sample(self.rings.points)
        return float(self.coordinates.lengths(points, points[[0] * len(points)]).max())

    def witness(self) -> Floats:
        """The first vertex in the user's CRS. Empty if it is not converted, or is off the map."""
        point = self.coordinates.outward(self.rings.points[:1])
        return point if self.coordinates.operation and self._miss(point) < 0.001 else point[:0]

    def check_witness(self, witness: Floats) -> None:
        """The PROJ that converted the rings may have had other grids, and so another operation."""
        if self.coordinates.is_earth and len(witness) and (miss := self._miss(witness)) > 0.01:
            _warn_of_other_shift(f"by {miss:.2f} m at one vertex")

    def check_operation(self, name: str) -> None:
        """The same for a pickle, which has the operation's name and no witness."""
        operation = self.coordinates.operation
        if name != (operation.name if operation else ""):
            _warn_of_other_shift(f"unless {name or 'no operation'} only has a new name")

    def _miss(self, witness: Floats) -> float:
        place = self.coordinates.inward(witness)
        return float(self.coordinates.lengths(place, self.rings.points[:1])[0])


def _warn_of_other_shift(detail: str) -> None:
    warnings.warn(
        "the region was stored with another conversion of its CRS than PROJ has here, so points "
        f"shift against its shores, {detail}; make it again from its source",
        stacklevel=3,
    )


def restore_source(
    rings: Rings, is_earth: bool, crs: str | None, operation: str, slack: float
) -> Source:
    """From a pickle or a saved region."""
    if is_earth:
        places = sample(rings.points)
        return Source(rings, EarthCoordinates(crs or WGS84, places, operation), slack)
    if crs and find_spec("pyproj") and not is_in_metres(crs):
        warnings.warn(
            f"the region was saved on a plane in {parse(crs).name}, which is not in metres; its "
            "CRS is ignored, and distances are in its own units",
            stacklevel=2,
        )
        crs = None
    return Source(rings, Coordinates(crs))


def unflatten_source(rings: Rings, plane_crs: str, crs: str, slack: float) -> Source:
    """From a saved region whose rings are in a projection that is not the user's CRS."""
    places = rough_places(rings.points, plane_crs)
    unproject = EarthCoordinates(plane_crs, places).inward
    source = _carried(rings, unproject, EarthCoordinates(crs, places))
    return source._replace(slack=source.slack + slack)


def distortion(geometry: Any, rings: Rings) -> str | None:
    """What is wrong with taking the coordinates of a GeoPandas object as planar, if anything."""
    crs = getattr(geometry, "crs", None)
    if getattr(crs, "is_geographic", False):
        return "the region is in longitude and latitude, so distances will be in degrees"
    if crs is None or not getattr(crs, "is_projected", False):
        return None
    # Lengths in feet are not distorted for that.
    wkt, metres = as_wkt(crs), crs.axis_info[0].unit_conversion_factor
    try:
        unproject = EarthCoordinates(wkt, rough_places(rings.points, wkt)).inward
        scaled = Rings(rings.points * metres, rings.lengths)
        error = projection_error(scaled, lambda points: unproject(points / metres))
    except ValueError:
        return None  # it is not on the Earth, so there is nothing to compare with
    if error <= _core.TRUE_ENOUGH:
        return None
    amount = f"by up to {error:.1%}" if math.isfinite(error) else "without bound"
    return f"{crs.name} distorts lengths in the region {amount}"


def on_bytes(unproject: Callable[[Floats], Floats]) -> Callable[[bytearray], Floats]:
    return lambda data: unproject(unpack(data))


def projection_error(rings: Rings, unproject: Callable[[Floats], Floats]) -> float:
    return _core.projection_error(*rings, on_bytes(unproject))


def carry(rings: Rings, coordinates: Coordinates) -> Source:
    """From the user's coordinates to the Earth."""
    matched = match_sides(rings, abs(coordinates.period)) if coordinates.period else rings
    return _carried(matched, coordinates.inward, coordinates)._replace(given=rings)


def _carried(
    rings: Rings, unproject: Callable[[Floats], Floats], coordinates: Coordinates
) -> Source:
    taken: list[tuple[bytearray, int]] = []
    _core.rings_to_earth(*rings, on_bytes(unproject), taken)
    carried = Rings.pack([unpack(ring) for ring, _ in taken])
    # The library cuts the world open where it likes. Its rings go to the turn of the user's.
    expected = unproject(sample(rings.points))[:, 0]
    if coordinates.period and np.isfinite(expected).all():
        shift = _middle(expected) - _middle(carried.points[:, 0])
        carried.points[:, 0] += 360 * round(shift / 360)
    source = Source(carried, coordinates)
    return source._replace(
        slack=min(max(SLACK_PER_RADIUS * source.reach(), LEAST_SLACK), MOST_SLACK)
    )


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


def build(source: Source, threads: int) -> tuple[Source, _core.RegionHandle]:
    """Creates the region. Edges that came to cross on their way to the Earth are mended."""
    try:
        return source, source.create(threads)
    except ValueError:
        if source.given is None:
            raise
    # A fault of the region's own is told in its own coordinates.
    Source(source.given, Coordinates()).create(threads)
    require("shapely", "geo", "a region whose shores touch, in this CRS")
    from polynear._dissolve import nest

    source = source._replace(rings=rings_of(nest(source.rings.split())))
    return source, source.create(threads)


def keep_largest_part(
    source: Source, handle: _core.RegionHandle, threads: int
) -> tuple[Source, _core.RegionHandle]:
    kept = np.empty(len(source.rings.lengths), np.bool_)
    _core.mark_largest(handle, *source.rings, kept)
    if kept.all():
        return source, handle
    points, lengths = source.rings
    source = source._replace(rings=Rings(points[kept.repeat(lengths)], lengths[kept]), given=None)
    return source, source.create(threads)
