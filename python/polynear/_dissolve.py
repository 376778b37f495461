"""Mending and overlay of polygons, by Shapely. Only the calls that need it import this.

The library decides what is a valid polygon. It accepts more than GEOS does: a ring may touch
itself, and holes may cut a polygon in two.
"""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids
from polynear._rings import Numbered, Polygon, fault_of, read_shapes, rings_of
from polynear._warnings import counted, warn


def dissolve(numbered: Numbered, repair: bool) -> tuple[list[Polygon], list[Polygon]]:
    """The polygons, each mended, and their union. Those that need nothing stay bit for bit."""
    polygons = [polygon for _, polygon in numbered]
    for number, polygon in numbered:  # GEOS would only complain
        if not all(np.isfinite(ring).all() for ring in polygon):
            fault_of(polygon, f"polygon {number} of the region: ", repair)
    if all(map(_has_long_rings, polygons)) and _shape_of(polygons).is_valid:
        return polygons, polygons
    sound = [part for number, polygon in numbered for part in _mend(number, polygon, repair)]
    if not sound:
        raise ValueError("the region encloses no area, even after repair")
    return sound, unite(sound)


def unite(polygons: list[Polygon]) -> list[Polygon]:
    shapes = np.array([shapely.Polygon(shell, holes) for shell, *holes in polygons], object)
    spoilt = ~shapely.is_valid(shapes)  # by rounding
    shapes[spoilt] = shapely.make_valid(shapes[spoilt])
    return polygons_of(shapely.union_all(shapes))


def add(polygons: list[Polygon], more: list[Polygon]) -> list[Polygon]:
    """Polygons that are clear of the others stay out of the overlay, which is the slow step."""
    added = _shape_of(more)
    shells = np.array([shapely.LinearRing(shell) for shell, *_ in polygons], object)
    near = set(shapely.STRtree(shapely.get_parts(added)).query(shells)[0].tolist())
    clear = [polygon for number, polygon in enumerate(polygons) if number not in near]
    return clear + polygons_of(_shape_of([polygons[number] for number in sorted(near)]) | added)


def subtract(polygons: list[Polygon], taken: list[Polygon]) -> list[Polygon]:
    return polygons_of(_shape_of(polygons) - _shape_of(taken))


def intersect(polygons: list[Polygon], kept: list[Polygon]) -> list[Polygon]:
    return polygons_of(_shape_of(polygons) & _shape_of(kept))


def segmentize(polygons: list[Polygon], length: float) -> list[Polygon]:
    return polygons_of(shapely.segmentize(_shape_of(polygons), length))


def nest(rings: list[Floats]) -> list[Polygon]:
    """The polygons that rings make by nesting. Their edges may cross, as after a conversion."""
    shapes = shapely.make_valid(np.array([shapely.Polygon(ring) for ring in rings]))
    areas = shapely.area(shapes)
    spots = shapely.STRtree(shapely.point_on_surface(shapes))
    outer, inner = spots.query(shapes, "contains")
    depths = np.bincount(inner[areas[outer] > areas[inner]], minlength=len(shapes))
    mended: shapely.Geometry = shapely.Polygon()
    for depth in range(depths.max() + 1):
        combine = shapely.difference if depth % 2 else shapely.union
        mended = combine(mended, shapely.union_all(shapes[depths == depth]))
    return polygons_of(mended)


def multipolygons(members: list[list[Polygon]]) -> tuple[NDArray[Any], Ids]:
    """One for each list, and the numbers of those that were not valid until they were mended."""
    shapes = np.full(len(members), shapely.MultiPolygon(), object)
    polygons = [polygon for member in members for polygon in member]
    if polygons:
        points, lengths = rings_of(polygons)
        rings = np.asarray(shapely.linearrings(points, indices=_owners(lengths)))
        parts = np.asarray(shapely.polygons(rings, indices=_owners([*map(len, polygons)])))
        shapely.multipolygons(parts, indices=_owners([*map(len, members)]), out=shapes)
    spoilt = np.flatnonzero(~shapely.is_valid(shapes))
    for row in spoilt:
        mended = shapely.make_valid(shapes[row], method="structure", keep_collapsed=False)
        shapes[row] = shapely.orient_polygons(_shape_of(polygons_of(mended)))
    return shapes, spoilt


def _owners(counts: Ids | list[int]) -> Ids:
    return np.repeat(np.arange(len(counts)), counts)


def _mend(number: int, polygon: Polygon, repair: bool) -> list[Polygon]:
    if _has_long_rings(polygon) and _shape_of([polygon]).is_valid:
        return [polygon]
    fault = fault_of(polygon, f"polygon {number} of the region: ", repair)
    rings = [ring for ring in polygon if _has_long_rings([ring])]
    shape = _shape_of([rings] if _has_long_rings(polygon[:1]) else [])
    if fault is None:
        return polygons_of(shapely.make_valid(shape))
    if shapely.__version__.startswith("2.0."):
        raise ImportError("repair=True needs Shapely 2.1 or later", name="shapely")
    # The shell less the union of the holes. By nesting, the overlap of two islands would be water.
    mended = polygons_of(shapely.make_valid(shape, method="structure", keep_collapsed=False))
    warn(
        f"repaired polygon {number} of the region: {fault}; it had "
        f"{_describe(polygons_of(shape))}, and now has {_describe(mended)}"
    )
    return mended


def _has_long_rings(polygon: Polygon) -> bool:
    """GEOS cannot even hold a ring of fewer than four points, with the one that closes it."""
    return all(len(ring) > 3 or (len(ring) == 3 and any(ring[0] != ring[2])) for ring in polygon)


def _describe(polygons: list[Polygon]) -> str:
    holes = sum(map(len, polygons)) - len(polygons)
    area = _shape_of(polygons).area
    return f"{counted(len(polygons), 'part')}, {counted(holes, 'hole')} and area {area:.9g}"


def _shape_of(polygons: list[Polygon]) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([shapely.Polygon(shell, holes) for shell, *holes in polygons])


def polygons_of(shape: shapely.Geometry) -> list[Polygon]:
    return read_shapes(shape).polygons
