"""Converts coordinates from one CRS to another, always by one and the same operation.

Left to itself, PROJ picks a datum transformation for each point, and neighbouring points then jump
apart where the choice changes. pyproj is imported only for a CRS other than EPSG:4326.
"""

from __future__ import annotations

import math
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from polynear._arrays import Floats
from polynear._extras import require

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = (
    'GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",'
    'ELLIPSOID["WGS 84",6378137,298.257223563,LENGTHUNIT["metre",1]]],'
    'CS[ellipsoidal,2],AXIS["geodetic latitude (Lat)",north],AXIS["geodetic longitude (Lon)",east],'
    'ANGLEUNIT["degree",0.0174532925199433],ID["EPSG",4326]]'
)
MOST_SAMPLES = 1000


def as_wkt(crs: Any) -> str:
    """`crs` is anything that pyproj.CRS takes."""
    if isinstance(crs, int | str) and str(crs).upper() in ("4326", "EPSG:4326"):
        return WGS84
    require("pyproj", "geo", "a CRS other than EPSG:4326")
    import pyproj

    try:
        return pyproj.CRS(crs).to_wkt()
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"crs={crs!r} is no CRS that PROJ knows: {error}") from None


def parse(wkt: str) -> CRS:
    """Only as WKT, since the text may come from a file, and other forms could name another."""
    require("pyproj", "geo", "this CRS")
    import pyproj

    try:
        return pyproj.CRS.from_wkt(wkt)
    except pyproj.exceptions.CRSError:
        raise ValueError(f"its CRS, {wkt[:40]!r}, is not WKT that this PROJ can read") from None


def is_wgs84(wkt: str) -> bool:
    return wkt.startswith("GEOGCRS[") and wkt.endswith('ID["EPSG",4326]]')


def is_in_metres(wkt: str) -> bool:
    crs = parse(wkt)
    return not crs.is_geographic and all(a.unit_conversion_factor == 1 for a in crs.axis_info[:2])


def degrees_per_unit(wkt: str) -> float | None:
    """None unless the CRS is geographic."""
    if is_wgs84(wkt):
        return 1
    crs = parse(wkt)
    radians = crs.axis_info[0].unit_conversion_factor
    return round(math.degrees(radians), 14) if crs.is_geographic else None


def sample(points: Floats) -> Floats:
    """A spread of the points, with the outermost."""
    outermost = [*points.argmin(axis=0), *points.argmax(axis=0)]
    return np.concatenate([points[:: 1 + len(points) // MOST_SAMPLES], points[outermost]])


def rough_places(points: Floats, wkt: str) -> Floats:
    """Longitudes and latitudes of some of the points, good enough to choose an operation by."""
    if is_wgs84(wkt):
        return sample(points)
    crs = parse(wkt)
    import pyproj

    try:
        way = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"cannot convert {crs.name} to WGS 84: {error}") from None
    places = _carry(way, sample(points))
    return np.asarray(places[np.isfinite(places).all(axis=1)])


class Operation:
    """PROJ's best way from `source` to `target` that serves all of the `places`.

    Those are longitudes and latitudes. The operation of the given `name` goes first, if there is
    one. x is east in both systems. Threads may share it.
    """

    def __init__(self, source: str, target: str, places: Floats, name: str = "") -> None:
        systems = parse(source), parse(target)
        from pyproj.transformer import Transformer, TransformerGroup

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Best transformation is not available")
            ways = TransformerGroup(*systems, always_xy=True, area_of_interest=_area(places))
        if not ways.transformers:
            raise ValueError(f"cannot convert {systems[0].name} to {systems[1].name}")
        best = ways.transformers[0]
        if len(ways.transformers) > 1:
            # An operation with a grid gives nothing beyond it.
            points = _carry(Transformer.from_crs(4326, systems[0], always_xy=True), places)
            best = max(
                ways.transformers,
                key=lambda way: (way.description == name, np.isfinite(_carry(way, points)).sum()),
            )
        self.name: str = best.description
        self.is_identity: bool = best.definition.startswith("proj=noop")
        self._way = Transformer.from_pipeline(best.definition)  # a group's own is not thread-safe

    def forward(self, points: Floats) -> Floats:
        return _carry(self._way, points)

    def back(self, images: Floats) -> Floats:
        """A datum shift without heights has an inverse that misses by millimetres, and so do some
        projections. Aiming off by the miss leaves only rounding."""
        points = _carry(self._way, images, "INVERSE")
        with np.errstate(invalid="ignore"):
            miss = _carry(self._way, self.forward(points), "INVERSE") - points
            # A larger one is a leap to the other side of the map.
            is_small = np.abs(miss) < 1e-6 * (1 + np.abs(points).sum(axis=1, keepdims=True))
            return np.where(is_small, points - miss, points)


def period_of(wkt: str) -> float | None:
    """How far x advances in one turn round the Earth, if the map then repeats."""
    crs = parse(wkt)
    import pyproj

    if crs.is_geographic:
        turn = 2 * np.pi / crs.axis_info[0].unit_conversion_factor
        return None if crs.is_derived else round(turn, 9)
    if crs.geodetic_crs is None:
        return None
    way = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    turn = 2 * np.pi / crs.geodetic_crs.axis_info[0].unit_conversion_factor
    # A cylindrical projection takes equal steps on every parallel, but for one across its rim.
    grid = np.stack(np.meshgrid(np.arange(4) * turn / 8, [0, turn / 8]), axis=-1)
    images = _carry(way, grid.reshape(-1, 2)).reshape(grid.shape)
    if not np.isfinite(images).all():
        return None
    (low, rise), (high, other_rise) = np.median(np.diff(images, axis=1), axis=1).tolist()
    is_cylinder = max(abs(high - low), abs(rise), abs(other_rise)) < 1e-9 * abs(low)
    return float(8 * low) if is_cylinder else None


def central_meridian(wkt: str) -> float:
    """In degrees; 0 if the projection has none."""
    crs = parse(wkt).to_2d()
    projection = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    for parameter in projection.params if projection else []:
        if parameter.name.startswith("Longitude of"):
            return math.degrees(float(parameter.value) * parameter.unit_conversion_factor)
    return 0


def _carry(way: Transformer, points: Floats, direction: str = "FORWARD") -> Floats:
    # pyproj takes an array of one element for a scalar, and NumPy objects to that.
    x, y = points.T.tolist() if len(points) == 1 else points.T
    return np.column_stack(way.transform(x, y, direction=direction))


def _area(places: Floats) -> Any:
    """The AreaOfInterest that leaves out the widest gap between the longitudes."""
    from pyproj.aoi import AreaOfInterest

    if len(places) == 0:
        return None
    longitudes = np.sort((places[:, 0] + 180) % 360 - 180)
    widest = int(np.diff(longitudes, append=longitudes[0] + 360).argmax())
    west, east = longitudes[(widest + 1) % len(longitudes)], longitudes[widest]
    if west == east:  # as for the corners of the world
        west, east = -180, 180
    south, north = np.clip([places[:, 1].min(), places[:, 1].max()], -90, 90)
    return AreaOfInterest(west, south, east, north)
