"""GeoDataFrames on their way into a join, as points of the region, and on their way out."""

from typing import Any, NamedTuple

import geopandas
import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from polynear._arrays import Floats, Ids
from polynear._conversion import WGS84, Operation, as_wkt, parse, rough_places
from polynear._region import Region
from polynear._rings import read_members, speaks_geojson

# Rounding and conversion put a point of the shore beside it. With a CRS, one that is outside by
# this share of the region's reach is moved back without being asked.
ROUNDING = 1e-6


class Points(NamedTuple):
    rows: Ids  # the rows of the frame that have a point
    given: Floats  # in the region's coordinates
    placed: Floats  # in the region


def place(
    left: GeoDataFrame, right: GeoDataFrame, region: Any, snap: float, workers: int
) -> tuple[Region, Points, Points]:
    for name, frame in (("left", left), ("right", right)):
        if not isinstance(frame, GeoDataFrame):
            raise ValueError(f"{name} must be a GeoDataFrame, not a {type(frame).__name__}")
    systems = (getattr(region, "crs", None), left.crs, right.crs)
    crs = next((system for system in systems if system is not None), None)
    if isinstance(region, Region):
        if region.crs is None and crs is not None and crs.is_geographic:
            raise ValueError(
                "a Region is planar without a CRS, and the points are in longitude and latitude; "
                "make it with crs=, or pass the region's geometry instead"
            )
        water = region
    elif speaks_geojson(region):
        # As features of their own, even the polygons of one MultiPolygon are dissolved.
        polygons = [polygon for member in read_members(region) for polygon in member]
        features = [{"type": "Polygon", "coordinates": polygon} for polygon in polygons]
        system = None if crs is None else parse(as_wkt(crs))
        is_on_earth = system is not None and (system.is_geographic or system.is_projected)
        water = Region(features, crs=system if is_on_earth else None, workers=workers)
    else:
        kind = type(region).__name__
        raise TypeError(f"region must be a GeoDataFrame, a geometry or a Region, not a {kind}")
    if water.crs is not None:
        snap = max(snap, ROUNDING * water._source.reach())
    lefts = _place_frame(left, "left", crs, water, snap)
    return water, lefts, _place_frame(right, "right", crs, water, snap)


def _convert(points: Floats, source: Any, target: Any, region: Region) -> Floats:
    """The region's area chooses the datum transformation, so that all frames get the same."""
    if source is None or as_wkt(source) == as_wkt(target):
        return points
    places = rough_places(region._outline.points, as_wkt(target))
    if not region._coordinates.is_earth:
        return Operation(as_wkt(source), as_wkt(target), places).forward(points)
    # The region's own transformation is undone again, so only the frame's counts.
    return region._coordinates.outward(Operation(as_wkt(source), WGS84, places).forward(points))


def _place_frame(frame: GeoDataFrame, name: str, crs: Any, region: Region, snap: float) -> Points:
    def describe(row: int) -> str:
        return f"row {row} of {name} (index {frame.index[row : row + 1].tolist()[0]!r})"

    shapes = np.asarray(frame.geometry.array)
    rows = np.flatnonzero(~(shapely.is_missing(shapes) | shapely.is_empty(shapes)))
    for row in rows[shapely.get_num_coordinates(shapes[rows]) != 1][:1]:
        raise ValueError(f"{describe(row)} is a {shapes[row].geom_type}, not a point")
    coordinates = shapely.get_coordinates(shapes[rows])
    given = _convert(coordinates, frame.crs, crs, region)

    places, inside = region._locate(given)
    is_possible = region._is_possible(places)
    placed, gaps, strays = given.copy(), np.where(is_possible, 0, np.inf), is_possible & ~inside
    shore = region._snap(places[strays])
    placed[strays] = region._coordinates.outward(shore)
    gaps[strays] = region._coordinates.lengths(places[strays], shore)
    for bad in np.flatnonzero(np.isinf(gaps) | (gaps > snap))[:1]:
        x, y = coordinates[bad]
        point = f"{describe(rows[bad])} at ({x:.12g}, {y:.12g})"
        if np.isinf(gaps[bad]):
            raise ValueError(f"{point} is no possible position; check its CRS")
        raise ValueError(
            f"{point} is {gaps[bad]:.6g}{' m' if region.crs else ''} outside the region; "
            "snap=distance moves points within that distance to the shore"
        )
    return Points(rows, given, placed)


def combine(
    frames: tuple[GeoDataFrame, GeoDataFrame],
    rows: tuple[Ids, Ids],
    suffixes: tuple[str, str],
    keep: int,
) -> GeoDataFrame:
    """The chosen rows side by side, under GeoPandas' names. Row -1 is blank.

    `frames[keep]` gives the index and the geometry. The other's index becomes columns.
    """
    kept, geometry = frames[keep], frames[keep].geometry.name
    tables = [pd.DataFrame(frame) for frame in frames]
    tables[1 - keep] = tables[1 - keep].drop(columns=frames[1 - keep].geometry.name)
    taken = {*tables[0].columns, *tables[1].columns}
    tables = [_index_as_columns(tables[side], suffixes[side], taken) for side in (0, 1)]

    shared = set(tables[0].columns) & set(tables[1].columns)
    if shared and not any(suffixes):
        raise ValueError(f"the frames share the columns {shared}, so they need a suffix")
    for side, suffix in enumerate(suffixes):
        clashes = set() if suffix is None else shared - ({geometry} if side == keep else set())
        table = tables[side].rename(columns={name: f"{name}_{suffix}" for name in clashes})
        tables[side] = table.reindex(rows[side]).reset_index(drop=True)

    index_columns = list(tables[keep].columns[: kept.index.nlevels])
    joined = pd.concat(tables, axis=1).set_index(index_columns)
    joined.index.names = [
        None if old is None else new
        for old, new in zip(kept.index.names, index_columns, strict=True)
    ]
    result: GeoDataFrame = geopandas.GeoDataFrame(joined, geometry=geometry, crs=kept.crs)
    return result


def _index_as_columns(table: Any, suffix: str, taken: set[Any]) -> Any:
    names = list(table.index.names)
    for level, name in enumerate(names):
        if name is None:
            names[level] = f"index_{suffix}{level if len(names) > 1 else ''}"
            if names[level] in taken:
                raise ValueError(f"{names[level]!r} cannot be a column name in the frames to join")
    return table.rename_axis(names).reset_index()
