"""Polygons in degrees, on a map whose sides are glued: their jumps, turns and cuts."""

import math

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._extras import require
from polynear._rings import Box, Polygon, Rings, bounds_of, unpack

SAME_MERIDIAN = 1e-6  # in degrees; files have 179.9999999 for the antimeridian
NEARLY_A_TURN = 359.99


def _unwrap(rings: list[Floats]) -> list[tuple[Floats, int]] | None:
    """The rings without jumps, each with the number of the one that it came from. The first is the
    shell. None if they had no jumps."""
    points, lengths = Rings.pack(rings)
    taken: list[tuple[bytearray, int]] = []
    _core.rings_to_earth(points, lengths, None, taken)
    if b"".join(ring for ring, _ in taken) == points.tobytes():
        return None
    return [(unpack(ring), number) for ring, number in taken]


def unwrap_polygon(number: int, polygon: Polygon, repair: bool) -> list[Polygon]:
    unwrapped = _unwrap(polygon)
    if unwrapped is None:
        return [polygon]
    shells = [ring for ring, source in unwrapped if source == 0]
    holes = [ring for ring, source in unwrapped if source != 0]
    if not holes:
        return [[shell] for shell in shells]
    if len(shells) == 1 and sum(map(len, shells + holes)) == sum(map(len, polygon)):
        return [shells + holes]
    # A hole that was cut lies along its shell, and is a hole no more.
    require("shapely", "geo", "a polygon with holes that jumps at the antimeridian")
    from polynear._dissolve import dissolve, subtract

    whole, gaps = (
        dissolve([(number, [ring]) for ring in rings], repair)[1] for rings in (shells, holes)
    )
    return subtract(whole, gaps)


def unwrap_nested(rings: list[Floats]) -> list[Floats]:
    """If any ring jumps, the others go to the turn of the widest, which they may be holes of."""
    alone = [_unwrap([ring]) for ring in rings]
    if not any(alone):
        return rings
    widths = [
        max(np.ptp(part[:, 0]) for part, _ in parts or [(ring, 0)])
        for ring, parts in zip(rings, alone, strict=True)
    ]
    widest = int(np.argmax(widths))
    unwrapped = _unwrap([rings[widest], *rings[:widest], *rings[widest + 1 :]])
    return [ring for ring, _ in unwrapped] if unwrapped else rings


def _shifted(polygon: Polygon, degrees: float) -> Polygon:
    return [ring + np.array([degrees, 0]) for ring in polygon] if degrees else polygon


def in_one_turn(polygons: list[Polygon]) -> list[Polygon]:
    """Polygons that meet on the Earth must meet on the map to be dissolved. If they are spread over
    more than a turn and need not be, they are moved to the one that reaches farthest east."""
    spans = np.array([(shell[:, 0].min(), shell[:, 0].max()) for shell, *_ in polygons])
    middles = spans.mean(axis=1)
    shifts = 360 * np.round((middles[spans[:, 1].argmax()] - middles) / 360)
    is_cut_as_usual = np.abs(spans).max() <= 180 * (1 + 1e-6)
    if is_cut_as_usual or not np.ptp(spans + shifts[:, np.newaxis]) < 360 <= np.ptp(spans):
        return polygons
    return [_shifted(polygon, shift) for polygon, shift in zip(polygons, shifts, strict=True)]


def western_side(bounds: Box) -> float:
    """Of the map that something with these bounds is drawn on."""
    for west in (-180, 0):
        if west - SAME_MERIDIAN <= bounds.west and bounds.east <= west + 360 + SAME_MERIDIAN:
            return west
    return bounds.middle - 180


def fold(polygons: list[Polygon], west: float) -> list[Polygon]:
    """Cuts valid polygons at the sides of the map, and brings the pieces onto it."""
    require("shapely", "geo", "a region that goes more than once round the Earth")
    from polynear._dissolve import intersect, unite

    bounds, pieces = bounds_of(polygons), []
    for turn in range(
        math.floor((bounds.west - west) / 360), math.ceil((bounds.east - west) / 360)
    ):
        window = Box(west + 360 * turn, -360, west + 360 * (turn + 1), 360)
        for piece in intersect(polygons, [[window.ring()]]):
            pieces.append(_shifted(piece, -360 * turn))
            for ring in pieces[-1] if turn else []:
                ring[:, 0] = ring[:, 0].round(12)  # as it would be written
    return unite(pieces)


def fit_to_map(area: list[Polygon], others: Box) -> list[Polygon]:
    """The area, moved or cut so that it meets the others on their map wherever it does on Earth."""
    own = bounds_of(area)
    shift = 360 * round((others.middle - own.middle) / 360)
    area = [_shifted(polygon, shift) for polygon in area]
    span = max(own.east + shift, others.east) - min(own.west + shift, others.west)
    return fold(area, western_side(others)) if span > 360 + SAME_MERIDIAN else area


def match_sides(rings: Rings, period: float) -> Rings:
    """Gives both sides of a cut along the antimeridian the same vertices.

    Another datum bends that cut off the meridian. Only equal edges then bend alike, and close.
    """
    x, y = rings.points.T
    west, near = x.min(), SAME_MERIDIAN / 360 * period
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
