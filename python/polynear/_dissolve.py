"""The union of polygons that may overlap or share edges, by Shapely.

The library decides what is a valid polygon. It accepts more than GEOS does: a ring may touch
itself, and holes may cut a polygon in two.
"""

import numpy as np
import shapely

from polynear import _core
from polynear._arrays import Floats
from polynear._rings import Polygon, Rings, coordinate_rings, read_members


def dissolve(polygons: list[Polygon]) -> list[Polygon]:
    shapes = [_checked_shape(number, polygon) for number, polygon in enumerate(polygons)]
    return _polygons_of(shapely.union_all(shapes))


def subtract(shells: list[Floats], holes: list[Floats]) -> list[Polygon]:
    whole, gaps = (
        shapely.union_all([_checked_shape(0, [ring]) for ring in rings])
        for rings in (shells, holes)
    )
    return _polygons_of(whole.difference(gaps))


def mend_rounding(rings: list[Floats]) -> list[Polygon]:
    """For nested rings whose edges came to cross when they were converted."""
    shapes = shapely.make_valid(np.array([shapely.Polygon(ring) for ring in rings]))
    areas = shapely.area(shapes)
    spots = shapely.STRtree(shapely.point_on_surface(shapes))
    outer, inner = spots.query(shapes, "contains")
    depths = np.bincount(inner[areas[outer] > areas[inner]], minlength=len(shapes))
    mended: shapely.Geometry = shapely.Polygon()
    for depth in range(depths.max() + 1):
        combine = shapely.difference if depth % 2 else shapely.union
        mended = combine(mended, shapely.union_all(shapes[depths == depth]))
    return _polygons_of(mended)


def _checked_shape(number: int, polygon: Polygon) -> shapely.Geometry:
    if all(len(ring) >= 4 for ring in polygon):
        shape = shapely.Polygon(polygon[0], polygon[1:])
        if shape.is_valid:
            return shape
    try:
        _core.create_region(*Rings.pack(coordinate_rings(polygon)), False, 1)
    except ValueError as error:
        raise ValueError(f"polygon {number} of the region: {error}") from None
    return shapely.make_valid(shapely.Polygon(polygon[0], polygon[1:]))


def _polygons_of(shape: shapely.Geometry) -> list[Polygon]:
    return [polygon for member in read_members(shape) for polygon in member]
