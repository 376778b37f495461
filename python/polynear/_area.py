"""The study area of clip=, in the coordinates of the region's drawing."""

import math
from typing import Any

import numpy as np

from polynear._arrays import Floats, as_floats
from polynear._conversion import Operation, as_wkt, degrees_per_unit, parse, rough_places
from polynear._extras import require
from polynear._longitudes import in_one_turn, unwrap_polygon
from polynear._rings import Box, Polygon, bounds_of, read_shapes, rings_of, speaks_geojson

CONVERTED_EDGE = 1e-3  # of the area's diagonal; edges are straight in the area's own CRS


def read_area(clip: Any, crs: str | None, unit: float | None, repair: bool) -> list[Polygon]:
    """Valid polygons. `unit` is the degrees in a unit of `crs`, if that is geographic."""
    require("shapely", "geo", "clip=")
    if not speaks_geojson(clip):
        return [[_read_box(clip, unit).ring()]]
    polygons, own = read_shapes(clip).polygons, getattr(clip, "crs", None)
    if not polygons:
        raise ValueError(f"clip holds no polygon: it is a {type(clip).__name__}")
    try:
        if crs and own and not parse(as_wkt(own)).equals(parse(crs), ignore_axis_order=True):
            polygons = _converted(polygons, as_wkt(own), crs, repair)
        return _made_planar(polygons, unit, repair)
    except ValueError as error:
        raise ValueError(f"clip: {str(error).replace(' of the region', '')}") from None


def _read_box(clip: Any, unit: float | None) -> Box:
    corners = as_floats(clip, "clip")
    if corners.shape != (4,) or not np.isfinite(corners).all():
        raise ValueError(f"clip must be (west, south, east, north) or a geometry, not {clip!r}")
    west, south, east, north = (corners * (unit or 1)).tolist()
    if unit:
        if max(abs(south), abs(north)) > 90 + 1e-6 or max(abs(west), abs(east)) > 720:
            raise ValueError(f"clip={clip!r} is not in longitude and latitude, as the region is")
        east = min(east + 360 if east < west else east, west + 360)
    if not (west < east and south < north):
        raise ValueError(f"clip={clip!r} is empty; its order is west, south, east, north")
    return Box(west, south, east, north)


def _made_planar(polygons: list[Polygon], unit: float | None, repair: bool) -> list[Polygon]:
    from polynear._dissolve import dissolve

    numbered = list(enumerate(polygons))
    if unit:
        numbered = [
            (number, part)
            for number, polygon in numbered
            for part in unwrap_polygon(number, [ring * unit for ring in polygon], repair)
        ]
        numbers, parts = zip(*numbered, strict=True)
        numbered = list(zip(numbers, in_one_turn(list(parts)), strict=True))
    return dissolve(numbered, repair)[1]


def _converted(polygons: list[Polygon], source: str, target: str, repair: bool) -> list[Polygon]:
    from polynear._dissolve import segmentize

    unit = degrees_per_unit(source)
    polygons = _made_planar(polygons, unit, repair)
    polygons = segmentize(polygons, CONVERTED_EDGE * bounds_of(polygons).diagonal)
    way = Operation(source, target, rough_places(rings_of(polygons).points / (unit or 1), source))
    polygons = [[way.forward(ring / (unit or 1)) for ring in polygon] for polygon in polygons]
    if not np.isfinite(rings_of(polygons).points).all():
        raise ValueError(f"it reaches off the map of the region's CRS, {parse(target).name}")
    return polygons


def keep_near(polygon: Polygon, window: Box, in_degrees: bool, may_jump: bool = False) -> Polygon:
    """Drops the rings whose boxes miss the window, which spares the overlay their time and their
    faults. With the shell, all go."""

    def misses(ring: Floats) -> bool:
        west, south, east, north = Box.around(ring)
        if not math.isfinite(west + south + east + north) or (may_jump and east - west > 180):
            return False  # its box says nothing about what it holds
        if in_degrees:  # to the first turn in which it ends east of the window's start
            shift = 360 * math.ceil((window.west - east) / 360)
            west, east = west + shift, east + shift
        return (
            east < window.west or window.east < west or north < window.south or window.north < south
        )

    if misses(polygon[0]):
        return []
    return [polygon[0], *(hole for hole in polygon[1:] if not misses(hole))]
