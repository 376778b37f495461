"""The rings of a region, from a geometry whose features may overlap or jump at the antimeridian."""

from typing import Any

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._extras import require
from polynear._rings import Polygon, Rings, coordinate_rings, read_members, speaks_geojson

SAME_MERIDIAN = 1e-6 / 360  # of a turn; files have 179.9999999 for the antimeridian


def read_outline(geometry: Any, degrees_per_unit: float | None = None) -> Rings:
    """Give `degrees_per_unit` for longitude and latitude."""
    if isinstance(geometry, str | bytes):
        raise TypeError("a region is a geometry or coordinates, not text; try shapely.from_wkt")
    if not speaks_geojson(geometry):
        rings = coordinate_rings(geometry)
        return Rings.pack(_unwrap_nested(rings, degrees_per_unit) if degrees_per_unit else rings)
    members = read_members(geometry)
    polygons = [polygon for member in members for polygon in member]
    # Features may share edges or lie on one another, which rings that nest cannot express.
    may_overlap = len(members) > 1
    if degrees_per_unit:
        given = polygons
        polygons = [part for whole in given for part in _unwrap_polygon(whole, degrees_per_unit)]
        polygons = _in_one_turn(polygons, 360 / degrees_per_unit)
        may_overlap |= len(polygons) > 1 and [*map(id, polygons)] != [*map(id, given)]
    if may_overlap:
        require("shapely", "geo", "a region of several features")
        from polynear._dissolve import dissolve  # only now, as Shapely is optional

        polygons = dissolve(polygons)
    return Rings.pack([ring for polygon in polygons for ring in polygon])


def _unwrap(rings: list[Floats], unit: float) -> list[tuple[Floats, int]] | None:
    """The rings without jumps, each with the number of the one that it came from. The first is the
    shell. None if they had no jumps."""
    points, lengths = Rings.pack(rings)
    degrees = points * unit
    taken = _core.rings_to_earth(degrees, lengths, None)
    if b"".join(ring for ring, _ in taken) == degrees.tobytes():
        return None
    return [(np.frombuffer(ring).reshape(-1, 2) / unit, number) for ring, number in taken]


def _unwrap_polygon(polygon: Polygon, unit: float) -> list[Polygon]:
    unwrapped = _unwrap(polygon, unit)
    if unwrapped is None:
        return [polygon]
    shells = [ring for ring, number in unwrapped if number == 0]
    holes = [ring for ring, number in unwrapped if number != 0]
    if not holes:
        return [[shell] for shell in shells]
    require("shapely", "geo", "a polygon with holes that jumps at the antimeridian")
    from polynear._dissolve import subtract

    return subtract(shells, holes)


def _unwrap_nested(rings: list[Floats], unit: float) -> list[Floats]:
    """If any ring jumps, the others go to the turn of the widest, which they may be holes of."""
    alone = [_unwrap([ring], unit) for ring in rings]
    if not any(alone):
        return rings
    widths = [
        max(np.ptp(part[:, 0]) for part, _ in parts or [(ring, 0)])
        for ring, parts in zip(rings, alone, strict=True)
    ]
    widest = int(np.argmax(widths))
    unwrapped = _unwrap([rings[widest], *rings[:widest], *rings[widest + 1 :]], unit)
    return [ring for ring, _ in unwrapped] if unwrapped else rings


def _in_one_turn(polygons: list[Polygon], period: float) -> list[Polygon]:
    """Polygons that meet on the Earth must meet on the map to be dissolved. If they are spread over
    more than a turn and need not be, they are moved to the one that reaches farthest east."""
    spans = np.array([(shell[:, 0].min(), shell[:, 0].max()) for shell, *_ in polygons])
    middles = spans.mean(axis=1)
    shifts = period * np.round((middles[spans[:, 1].argmax()] - middles) / period)
    is_cut_as_usual = np.abs(spans).max() <= period / 2 * (1 + 1e-6)
    if is_cut_as_usual or not np.ptp(spans + shifts[:, np.newaxis]) < period <= np.ptp(spans):
        return polygons
    return [
        [ring + np.array([shift, 0]) for ring in polygon]
        for polygon, shift in zip(polygons, shifts, strict=True)
    ]


def match_sides(rings: Rings, period: float) -> Rings:
    """Gives both sides of a cut along the antimeridian the same vertices.

    Another datum bends that cut off the meridian. Only equal edges then bend alike, and close.
    """
    x, y = rings.points.T
    west, near = x.min(), SAME_MERIDIAN * period
    if abs(x.max() - west - period) > near:
        return rings
    sides = (x >= west + period - near).astype(int) - (x <= west + near)
    levels = np.unique(y[sides != 0])
    moved = np.column_stack([np.where(sides == 0, x, west + period * (sides > 0)), y])
    matched = []
    ring_sides = np.split(sides, np.cumsum(rings.lengths)[:-1])
    for ring, side in zip(Rings(moved, rings.lengths).split(), ring_sides, strict=True):
        pieces, done = [], 0
        for edge in np.flatnonzero((side != 0) & (side == np.roll(side, -1))):
            (at, start), stop = ring[edge], ring[(edge + 1) % len(ring), 1]
            between = levels[(levels > min(start, stop)) & (levels < max(start, stop))]
            added = np.column_stack([np.full(len(between), at), between])
            pieces += [ring[done : edge + 1], added if start < stop else added[::-1]]
            done = int(edge) + 1
        matched.append(np.concatenate([*pieces, ring[done:]]))
    return Rings.pack(matched)
