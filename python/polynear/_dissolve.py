"""The union of polygons that may overlap or share edges, by Shapely.

The library decides what is a valid polygon. It accepts more than GEOS does: a ring may touch
itself, and holes may cut a polygon in two.
"""

import shapely

from polynear import _core
from polynear._rings import Polygon, coordinate_rings, pack_rings, read_members


def dissolve(polygons: list[Polygon]) -> list[Polygon]:
    shapes = [_checked_shape(number, polygon) for number, polygon in enumerate(polygons)]
    return _polygons_of(shapely.union_all(shapes))


def mend_rounding(polygons: list[Polygon]) -> list[Polygon]:
    """For valid polygons whose edges came to cross when they were projected."""
    shapes = []
    for polygon in polygons:
        shell, *holes = (shapely.make_valid(shapely.Polygon(ring)) for ring in polygon)
        shapes.append(shell.difference(shapely.union_all(holes)))
    return _polygons_of(shapely.union_all(shapes))


def _checked_shape(number: int, polygon: Polygon) -> shapely.Geometry:
    if all(len(ring) >= 4 for ring in polygon):
        shape = shapely.Polygon(polygon[0], polygon[1:])
        if shape.is_valid:
            return shape
    try:
        _core.create_region(*pack_rings(coordinate_rings(polygon)), 1)
    except ValueError as error:
        raise ValueError(f"polygon {number} of the region: {error}") from None
    return shapely.make_valid(shapely.Polygon(polygon[0], polygon[1:]))


def _polygons_of(shape: shapely.Geometry) -> list[Polygon]:
    return [polygon for member in read_members(shape) for polygon in member]
