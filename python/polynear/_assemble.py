"""From the user's geometry to a region that is built, by the steps of the command line:

gather -> clip, or flood the land -> carry to the Earth -> build -> keep the largest part
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polynear import _core
from polynear._area import read_area
from polynear._arrays import Floats
from polynear._conversion import (
    as_wkt,
    degrees_per_unit,
    is_in_metres,
    is_wgs84,
    parse,
    rough_places,
)
from polynear._coordinates import Coordinates, EarthCoordinates
from polynear._extras import require
from polynear._land import flood, frame_polygons
from polynear._longitudes import fit_to_map
from polynear._options import Options
from polynear._outline import gather, read_outline
from polynear._rings import Box, Polygon, Rings, bounds_of, fault_of, rings_of
from polynear._shores import Drawing, land_frame
from polynear._source import Source, build, carry, keep_largest_part, on_bytes, projection_error
from polynear._warnings import warn


def assemble(
    geometry: Any, crs: Any, options: Options, threads: int
) -> tuple[Source, _core.RegionHandle]:
    wkt = None if crs is None else _checked_crs(geometry, crs)
    unit = degrees_per_unit(wkt) if wkt else None
    shapes, is_bare = read_outline(geometry, options)
    points = np.concatenate([ring for rings in (*shapes.polygons, shapes.lines) for ring in rings])
    area = None
    if options.clip is not None:
        # Without crs=, a GeoPandas object still tells what its coordinates are.
        own = getattr(geometry, "crs", None)
        area = read_area(options.clip, wkt or (own and as_wkt(own)), unit, options.repair)

    coordinates, drawing = Coordinates(wkt), Drawing(wkt, unit)
    if wkt and (unit or parse(wkt).is_projected):
        # The datum's shift is chosen for the study area, if there is one.
        places = rough_places(rings_of(area).points / drawing.scale if area else points, wkt)
        coordinates = EarthCoordinates(wkt, places)
        drawing = Drawing(wkt, unit, None if unit else on_bytes(coordinates.inward))

    polygons = gather(shapes, is_bare, drawing, options, bounds_of(area) if area else None)
    land = None
    if area:
        water = _cut_to_area(polygons, area, drawing, options.land, Box.around(points))
        source = _settle(_unscaled(water, drawing, points), coordinates)
    elif options.land:
        source, land = _surround(polygons, coordinates, drawing, options)
    else:
        source = _settle(_unscaled(polygons, drawing, points), coordinates)
    source = source._replace(is_flooded=options.land, is_clipped=area is not None)

    try:
        source, handle = build(source, threads)
    except ValueError:
        if len(polygons) == 1 and not options.needs_valid_polygons:  # it has not been checked
            fault_of((source.given or source.rings).split(), "", repair=False)
        raise
    if options.largest_part:
        before = Box.around(source.rings.points)
        source, handle = keep_largest_part(source, handle, threads)
        if before.encloses(Box.around(source.rings.points)):  # a lake, so the frame has gone
            land = None
    if land and options.margin is None:
        source = source.with_land(land, options.largest_part)
    return source, handle


def _checked_crs(geometry: Any, crs: Any) -> str:
    wkt, own = as_wkt(crs), getattr(geometry, "crs", None)
    if own is not None and not parse(as_wkt(own)).equals(parse(wkt), ignore_axis_order=True):
        raise ValueError(
            f"the geometry is in {parse(as_wkt(own)).name}, but crs= says {parse(wkt).name}; "
            "convert it with to_crs, or pass its own CRS"
        )
    if not gives_metres(wkt):
        raise ValueError(
            f"{parse(wkt).name} is not geographic, projected, or a local plane in metres; "
            "leave out crs= to measure in its own units"
        )
    return wkt


def gives_metres(wkt: str) -> bool:
    if is_wgs84(wkt):
        return True
    crs = parse(wkt)
    return crs.is_geographic or crs.is_projected or (crs.is_engineering and is_in_metres(wkt))


def _unscaled(polygons: list[Polygon], drawing: Drawing, given: Floats | None = None) -> Rings:
    """Back in the user's units. Points that nothing has changed are the `given` ones again."""
    points, lengths = rings_of(polygons)
    if given is not None and np.array_equal(points, given * drawing.scale):
        return Rings(given, lengths)
    return Rings(points / drawing.scale, lengths)


def _cut_to_area(
    polygons: list[Polygon], area: list[Polygon], drawing: Drawing, is_land: bool, whole: Box
) -> list[Polygon]:
    from polynear._dissolve import intersect

    if polygons and drawing.is_in_degrees:
        area = fit_to_map(area, bounds_of(polygons))
    water = flood(area, polygons, "all of clip is land") if is_land else intersect(polygons, area)
    if not (polygons and water):
        reach = ", ".join(f"{side:.9g}" for side in whole)
        fault = f"nothing of the region is within clip, which is in its CRS; it spans ({reach})"
        if not is_land:
            raise ValueError(fault)
        warn(fault)
    return water


def _settle(rings: Rings, coordinates: Coordinates) -> Source:
    """In the user's projection if that is true enough, and else on the Earth."""
    if coordinates.operation is None:
        return Source(rings, coordinates)
    is_projected = not coordinates.is_geographic
    if is_projected and projection_error(rings, coordinates.inward) <= _core.TRUE_ENOUGH:
        return Source(rings, Coordinates(coordinates.crs))
    return carry(rings, coordinates)


def _surround(
    polygons: list[Polygon], coordinates: Coordinates, drawing: Drawing, options: Options
) -> tuple[Source, Rings]:
    """The water in the land's frame, and the land in the library's coordinates."""
    require("shapely", "geo", "land=True")
    from polynear._dissolve import nest

    land, margin = rings_of(polygons), options.margin_share
    if drawing.unproject and not _is_on_map(land_frame(land, False, margin), coordinates):
        carried = carry(land, coordinates)
        polygons = nest(carried.rings.split())
        land = rings_of(polygons)
        water = flood(frame_polygons(land, True, margin), polygons, "raise margin")
        return Source(rings_of(water), coordinates, carried.slack), land

    water = flood(frame_polygons(land, drawing.is_in_degrees, margin), polygons, "raise margin")
    source, land = _settle(_unscaled(water, drawing), coordinates), _unscaled(polygons, drawing)
    return source, carry(land, coordinates).rings if source.given else land


def _is_on_map(frame: Box, coordinates: Coordinates) -> bool:
    """Whether its corners are places, each on the projection's first lap of the Earth."""
    assert coordinates.operation
    corners = frame.ring()
    with np.errstate(invalid="ignore"):
        back = coordinates.operation.back(coordinates.operation.forward(corners))
        return bool((np.hypot(*(back - corners).T) < 1e-3 * frame.diagonal).all())
