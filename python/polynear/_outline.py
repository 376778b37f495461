"""From the user's shapes to one set of polygons that neither overlap nor jump at the antimeridian:

    drop what is far from the clip -> unwrap -> widen lines -> mend -> dissolve -> close gaps

All of it is in the user's coordinates, with angles scaled to degrees. There, shared edges are
exactly shared, and a fault has the place that the user knows.
"""

from importlib.util import find_spec
from typing import Any

import numpy as np

from polynear import _core
from polynear._area import keep_near
from polynear._arrays import Floats
from polynear._extras import require
from polynear._longitudes import SAME_MERIDIAN, fold, in_one_turn, unwrap_nested, unwrap_polygon
from polynear._options import Options
from polynear._rings import (
    Box,
    Numbered,
    Polygon,
    Rings,
    Shapes,
    bounds_of,
    coordinate_rings,
    fault_of,
    read_shapes,
    rings_of,
    speaks_geojson,
)
from polynear._shores import Drawing, bridge, widen
from polynear._warnings import counted, warn


def read_outline(geometry: Any, options: Options) -> tuple[Shapes, bool]:
    """The shapes, and whether they are bare rings. Those come as one polygon, in any order."""
    if isinstance(geometry, str | bytes):
        raise TypeError("a region is a geometry or coordinates, not text; try shapely.from_wkt")
    if not speaks_geojson(geometry):
        rings = coordinate_rings(geometry)
        return (Shapes([], rings), False) if options.width else (Shapes([rings], []), True)
    polygons, lines = read_shapes(geometry)
    if not polygons and not (lines and options.width):
        advice = "; width= makes channels of its lines" if lines else ""
        raise ValueError(f"the region holds no polygon: it is a {type(geometry).__name__}{advice}")
    if options.width and not lines:
        warn("width= has no effect, as the region holds no line")
    return Shapes(polygons, lines if options.width else []), False


def gather(
    shapes: Shapes, is_bare: bool, drawing: Drawing, options: Options, window: Box | None
) -> list[Polygon]:
    """Nothing may be left, if there is a window. A lone polygon is checked only if it must be."""
    polygons = [[ring * drawing.scale for ring in polygon] for polygon in shapes.polygons]
    if is_bare:
        rings = unwrap_nested(polygons[0]) if drawing.is_in_degrees else polygons[0]
        if not (options.needs_valid_polygons or options.close_gaps):
            return [rings]
        polygons = _nested(rings, options.repair)

    numbered = _near(list(enumerate(polygons)), window, drawing, may_jump=drawing.is_in_degrees)
    if drawing.is_in_degrees:
        parts = [(n, p) for n, whole in numbered for p in unwrap_polygon(n, whole, options.repair)]
        numbered = _near(parts, window, drawing)
    if shapes.lines and options.width:
        lines = [line * drawing.scale for line in shapes.lines]
        numbered += enumerate(_channels(lines, options.width, drawing, window), len(polygons))
    if not numbered:
        return []
    numbers, polygons = [number for number, _ in numbered], [polygon for _, polygon in numbered]
    laps = False
    if drawing.is_in_degrees:
        polygons = in_one_turn(polygons)
        bounds = bounds_of(polygons)
        laps = bounds.east - bounds.west > 360 + SAME_MERIDIAN  # so a place may be in it twice
    if len(polygons) == 1 and not (laps or options.needs_valid_polygons):
        return polygons

    drawn, dissolved = _dissolved(list(zip(numbers, polygons, strict=True)), options)
    cracks = _core.CRACKS if drawing.crs and not is_bare else 0
    width = cracks if options.close_gaps is None else options.close_gaps
    if width and len(drawn) > 1:
        dissolved = _close_gaps(drawn, dissolved, width, drawing)
    return fold(dissolved, -180) if laps else dissolved


def _nested(rings: list[Floats], repair: bool) -> list[Polygon]:
    if len(rings) == 1:
        return [rings]
    require("shapely", "geo", "this option")
    from polynear._dissolve import dissolve, nest

    if fault := fault_of(rings, "", repair):
        warn(f"repaired the region: {fault}")
        sound = [dissolve([(n, [ring])], True)[1] for n, ring in enumerate(rings) if len(ring) > 2]
        rings = [ring for polygons in sound for polygon in polygons for ring in polygon]
    return nest(rings)


def _near(
    numbered: Numbered, window: Box | None, drawing: Drawing, may_jump: bool = False
) -> Numbered:
    if window is None:
        return numbered
    kept = ((n, keep_near(p, window, drawing.is_in_degrees, may_jump)) for n, p in numbered)
    return [(number, polygon) for number, polygon in kept if polygon]


def _channels(
    lines: list[Floats], width: float, drawing: Drawing, window: Box | None
) -> list[Polygon]:
    """Each line is dissolved alone, so that the land within its bends is no gap."""
    require("shapely", "geo", "width=")
    from polynear._dissolve import unite

    channels = []
    for rings in widen(lines, width, drawing):
        pieces = [piece for _, piece in _near([(0, [ring]) for ring in rings], window, drawing)]
        channels += unite(pieces) if len(pieces) > 1 else pieces
    return channels


def _dissolved(numbered: Numbered, options: Options) -> tuple[list[Polygon], list[Polygon]]:
    polygons = [polygon for _, polygon in numbered]
    if options.needs_valid_polygons:
        require("shapely", "geo", "this option")
    elif find_spec("shapely") is None and _lie_apart(polygons):
        return polygons, polygons
    require("shapely", "geo", "a region whose polygons overlap or are not valid")
    from polynear._dissolve import dissolve

    return dissolve(numbered, options.repair)


def _lie_apart(polygons: list[Polygon]) -> bool:
    """Whether their rings make their union by nesting: none cross, and no shell is in the water of
    another polygon. It may say no to a shell whose every vertex touches another."""
    try:
        _core.create_region(*rings_of(polygons), False, 1)
    except ValueError:
        return False
    boxes = np.array([Box.around(shell) for shell, *_ in polygons]) * (1, 1, -1, -1)
    for number, polygon in enumerate(polygons):
        inner = np.flatnonzero((boxes >= boxes[number]).all(axis=1))
        if len(inner) == 1:
            continue
        water = _core.create_region(*Rings.pack(polygon), False, 1)
        for shell in (polygons[other][0] for other in inner if other != number):
            inside = np.empty(len(shell), np.bool_)
            _core.contains(water, shell, inside)
            if inside.all():
                return False
    return True


def _close_gaps(
    drawn: list[Polygon], dissolved: list[Polygon], width: float, drawing: Drawing
) -> list[Polygon]:
    plugs, pairs, widest, (x, y) = bridge(drawn, dissolved, width, drawing)
    if not plugs:
        return dissolved
    require("shapely", "geo", "closing the gaps between polygons, unless close_gaps=0,")
    from polynear._dissolve import add, unite

    if width == _core.CRACKS:
        warn(
            f"closed cracks between {counted(pairs, 'pair')} of polygons; the widest was "
            f"{widest:.3g} m, at ({x / drawing.scale:.10g}, {y / drawing.scale:.10g}); "
            "Region(..., close_gaps=0) leaves them open"
        )
    return add(dissolved, unite([[plug] for plug in plugs]))
