"""GeoDataFrames on their way into a join, as points of the region, and on their way out."""

from typing import Any, NamedTuple

import geopandas
import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from polynear._arrays import Floats, Ids
from polynear._assemble import gives_metres
from polynear._conversion import WGS84, Operation, as_wkt, rough_places
from polynear._region import Region
from polynear._rings import speaks_geojson
from polynear._warnings import counted, warn

# Rounding and conversion put a point of the shore beside it. With a CRS, one that is outside by
# this share of the region's reach is moved back without being asked.
ROUNDING = 1e-6


class Points(NamedTuple):
    rows: Ids  # the rows of the frame that have a point
    given: Floats  # in the region's coordinates
    placed: Floats  # in the region
    skipped: int
    fault: str  # of the first point that was skipped


def place(
    left: GeoDataFrame, right: GeoDataFrame, region: Any, snap: float, skip: bool, workers: int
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
        has_metres = crs is not None and gives_metres(as_wkt(crs))
        water = Region(region, crs=crs if has_metres else None, workers=workers)
    else:
        kind = type(region).__name__
        raise TypeError(f"region must be a GeoDataFrame, a geometry or a Region, not a {kind}")
    if water.crs is not None:
        snap = max(snap, ROUNDING * water._source.reach())
    lefts = _place_frame(left, "left", crs, water, snap, skip)
    rights = _place_frame(right, "right", crs, water, snap, skip)
    if skipped := lefts.skipped + rights.skipped:
        warn(
            f"skipped {counted(skipped, 'point')} on land or at no possible position, "
            f"{lefts.skipped} of left and {rights.skipped} of right; {lefts.fault or rights.fault}"
        )
    wider = water._around(lefts.placed, rights.placed)
    if wider._separate and len(lefts.rows) and len(rights.rows):
        wider._separate.warn_of_points(wider._take(np.concatenate([lefts.placed, rights.placed])))
    return wider, lefts, rights


def _convert(points: Floats, source: Any, target: Any, region: Region) -> Floats:
    """The region's area chooses the datum transformation, so that all frames get the same."""
    if source is None or as_wkt(source) == as_wkt(target):
        return points
    places = rough_places(region._outline.points, as_wkt(target))
    if not region._coordinates.is_earth:
        return Operation(as_wkt(source), as_wkt(target), places).forward(points)
    # The region's own transformation is undone again, so only the frame's counts.
    return region._coordinates.outward(Operation(as_wkt(source), WGS84, places).forward(points))


def _place_frame(
    frame: GeoDataFrame, name: str, crs: Any, region: Region, snap: float, skip: bool
) -> Points:
    def describe(row: int) -> str:
        return f"row {row} of {name} (index {frame.index[row : row + 1].tolist()[0]!r})"

    shapes = np.asarray(frame.geometry.array)
    rows = np.flatnonzero(~(shapely.is_missing(shapes) | shapely.is_empty(shapes)))
    for row in rows[shapely.get_num_coordinates(shapes[rows]) != 1][:1]:
        raise ValueError(f"{describe(row)} is a {shapes[row].geom_type}, not a point")
    coordinates = shapely.get_coordinates(shapes[rows])
    given = _convert(coordinates, frame.crs, crs, region)

    region = region._around()
    places, inside = region._locate(given)
    is_possible = region._is_possible(places)
    placed, gaps, strays = given.copy(), np.where(is_possible, 0, np.inf), is_possible & ~inside
    shore = region._snap(places[strays])
    placed[strays] = region._coordinates.outward(shore)
    gaps[strays] = region._coordinates.lengths(places[strays], shore)
    is_bad, fault = np.isinf(gaps) | (gaps > snap), ""
    for bad in np.flatnonzero(is_bad)[:1]:
        x, y = coordinates[bad]
        fault = f"{describe(rows[bad])} at ({x:.12g}, {y:.12g})"
        if np.isinf(gaps[bad]):
            fault += " is no possible position; check its CRS"
        else:
            fault += (
                f" is {gaps[bad]:.6g}{' m' if region.crs else ''} outside the region; "
                "snap=distance moves points within that distance to the shore"
            )
        if not skip:
            raise ValueError(f"{fault}, or skip=True passes over such points")
    return Points(rows[~is_bad], given[~is_bad], placed[~is_bad], int(is_bad.sum()), fault)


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
    # Two of that name become index_left and index_right, so GeoPandas numbers the indexes.
    is_numbered = all("index" in (*table.columns, *table.index.names) for table in tables)
    tables = [
        _index_as_columns(tables[side], suffixes[side], taken, is_numbered) for side in (0, 1)
    ]

    shared = set(tables[0].columns) & set(tables[1].columns)
    if shared and not any(suffixes):
        raise ValueError(f"the frames share the columns {shared}, so they need a suffix")
    levels = kept.index.nlevels
    tables[keep] = tables[keep].iloc[:, levels:]
    for side, suffix in enumerate(suffixes):
        clashes = set() if suffix is None else shared - ({geometry} if side == keep else set())
        names = {name: f"{name}_{suffix}" for name in clashes}
        tables[side] = tables[side].rename(columns=names).reindex(rows[side]).reset_index(drop=True)

    joined = pd.concat(tables, axis=1)
    # As in GeoPandas, a level gets a suffix if the other frame has a column of its name.
    joined.index = kept.index.take(rows[keep]).set_names(
        [
            f"{name}_{suffixes[keep]}" if name in shared and suffixes[keep] is not None else name
            for name in kept.index.names
        ]
    )
    result: GeoDataFrame = geopandas.GeoDataFrame(joined, geometry=geometry, crs=kept.crs)
    return result


def _index_as_columns(table: Any, suffix: str, taken: set[Any], is_numbered: bool) -> Any:
    """A level without a name gets one. So does a level whose name is in use in its own frame."""
    names = list(table.index.names)
    for level, name in enumerate(names):
        if name is None or name in table.columns or name in names[:level]:
            names[level] = f"index_{suffix}{level if is_numbered or len(names) > 1 else ''}"
            if names[level] in taken:
                raise ValueError(f"{names[level]!r} cannot be a column name in the frames to join")
    return table.rename_axis(names).reset_index()
