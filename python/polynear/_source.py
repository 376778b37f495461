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
from polynear._conversion import WGS84, as_wkt, is_wgs84, parse, rough_places, sample
from polynear._coordinates import Coordinates, EarthCoordinates
from polynear._extras import require
from polynear._outline import match_sides, read_outline
from polynear._rings import Rings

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

    def create(self, threads: int) -> _core.RegionHandle:
        return _core.create_region(*self.rings, self.coordinates.is_earth, threads)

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


def read_source(geometry: Any, crs: Any) -> Source:
    if crs is None:
        return Source(read_outline(geometry), Coordinates())
    wkt = as_wkt(crs)
    own = getattr(geometry, "crs", None)
    if own is not None and not parse(as_wkt(own)).equals(parse(wkt), ignore_axis_order=True):
        raise ValueError(
            f"the geometry is in {parse(as_wkt(own)).name}, but crs= says {parse(wkt).name}; "
            "convert it with to_crs, or pass its own CRS"
        )
    if is_wgs84(wkt):
        rings = read_outline(geometry, degrees_per_unit=1)
        return Source(rings, EarthCoordinates(wkt, rings.points))

    system = parse(wkt)
    if system.is_geographic:
        unit = round(math.degrees(system.axis_info[0].unit_conversion_factor), 14)
        rings = read_outline(geometry, degrees_per_unit=unit)
    elif system.is_projected:
        rings = read_outline(geometry)
    elif system.is_engineering and _is_in_metres(wkt):
        return Source(read_outline(geometry), Coordinates(wkt))
    else:
        raise ValueError(
            f"{system.name} is not geographic, projected, or a local plane in metres; "
            "leave out crs= to measure in its own units"
        )
    coordinates = EarthCoordinates(wkt, rough_places(rings.points, wkt))
    if coordinates.operation is None:
        return Source(rings, coordinates)
    if system.is_projected and _projection_error(rings, coordinates.inward) <= _core.TRUE_ENOUGH:
        return Source(rings, Coordinates(wkt))
    matched = match_sides(rings, abs(coordinates.period)) if coordinates.period else rings
    return _carried(matched, coordinates.inward, coordinates)._replace(given=rings)


def restore_source(
    rings: Rings, is_earth: bool, crs: str | None, operation: str, slack: float
) -> Source:
    """From a pickle or a saved region."""
    if is_earth:
        places = sample(rings.points)
        return Source(rings, EarthCoordinates(crs or WGS84, places, operation), slack)
    if crs and find_spec("pyproj") and not _is_in_metres(crs):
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
        error = _projection_error(scaled, lambda points: unproject(points / metres))
    except ValueError:
        return None  # it is not on the Earth, so there is nothing to compare with
    if error <= _core.TRUE_ENOUGH:
        return None
    amount = f"by up to {error:.1%}" if math.isfinite(error) else "without bound"
    return f"{crs.name} distorts lengths in the region {amount}"


def _is_in_metres(wkt: str) -> bool:
    crs = parse(wkt)
    return not crs.is_geographic and all(a.unit_conversion_factor == 1 for a in crs.axis_info[:2])


def _on_bytes(unproject: Callable[[Floats], Floats]) -> Callable[[bytearray], Floats]:
    return lambda data: unproject(np.frombuffer(data).reshape(-1, 2))


def _projection_error(rings: Rings, unproject: Callable[[Floats], Floats]) -> float:
    return _core.projection_error(*rings, _on_bytes(unproject))


def _carried(
    rings: Rings, unproject: Callable[[Floats], Floats], coordinates: Coordinates
) -> Source:
    taken = _core.rings_to_earth(*rings, _on_bytes(unproject))
    carried = Rings.pack([np.frombuffer(ring).reshape(-1, 2) for ring, _ in taken])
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
    from polynear._dissolve import mend_rounding

    polygons = mend_rounding(source.rings.split())
    source = source._replace(rings=Rings.pack([ring for rings in polygons for ring in rings]))
    return source, source.create(threads)
