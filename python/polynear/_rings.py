"""Reads the rings of a region from coordinates or from anything that speaks GeoJSON."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from polynear import _core
from polynear._arrays import Floats, Ids, as_points

Polygon: TypeAlias = list[Floats]  # the shell, then the holes
Numbered: TypeAlias = list[tuple[int, Polygon]]  # each with its place in the user's geometry

LARGEST_COORDINATE = 1e60  # for the library's exact predicates


class Shapes(NamedTuple):
    polygons: list[Polygon]
    lines: list[Floats]


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: Floats) -> "Box":
        x, y = points.T
        return cls(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    @property
    def middle(self) -> float:
        return (self.west + self.east) / 2

    @property
    def diagonal(self) -> float:
        return math.dist(self[:2], self[2:])

    def ring(self) -> Floats:
        west, south, east, north = self
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        return np.array(corners, np.float64)

    def encloses(self, other: "Box") -> bool:
        """With room on every side."""
        return (
            self.west < other.west <= other.east < self.east
            and self.south < other.south <= other.north < self.north
        )


class Rings(NamedTuple):
    """Rings as the extension takes them: all their points, and the length of each."""

    points: Floats
    lengths: Ids

    @classmethod
    def pack(cls, rings: list[Floats]) -> "Rings":
        return cls(np.concatenate(rings), np.array([len(ring) for ring in rings], np.int64))

    def split(self) -> list[Floats]:
        return np.split(self.points, np.cumsum(self.lengths)[:-1])


def rings_of(polygons: list[Polygon]) -> Rings:
    return Rings.pack([ring for polygon in polygons for ring in polygon])


def bounds_of(polygons: list[Polygon]) -> Box:
    return Box.around(rings_of(polygons).points)


def unpack(points: bytes | bytearray) -> Floats:
    return np.frombuffer(points).reshape(-1, 2)


def speaks_geojson(geometry: Any) -> bool:
    if isinstance(geometry, Mapping) or hasattr(geometry, "total_bounds"):
        return True
    if isinstance(geometry, list | tuple | np.ndarray) and np.iterable(geometry):
        return len(geometry) > 0 and speaks_geojson(geometry[0])
    # Asking the type first saves computing the property.
    return hasattr(type(geometry), "__geo_interface__") or hasattr(geometry, "__geo_interface__")


def read_shapes(geometry: Any) -> Shapes:
    shapes = Shapes([], [])
    _collect(geometry, shapes)
    return shapes


def _collect(geometry: Any, shapes: Shapes) -> None:
    if hasattr(geometry, "total_bounds"):  # GeoPandas would write out every column as well
        geometry = list(getattr(geometry, "geometry", geometry))
    geometry = _as_geojson(geometry)
    if geometry is None:
        return
    if isinstance(geometry, list | tuple | np.ndarray):
        for member in geometry:
            _collect(member, shapes)
        return
    if not isinstance(geometry, Mapping):
        raise TypeError(f"the region holds a {type(geometry).__name__}, which is no geometry")
    kind = geometry.get("type")
    if kind in ("Polygon", "MultiPolygon"):
        for rings in [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]:
            polygon = [_flat_ring(ring) for ring in rings if len(ring)]
            shapes.polygons.extend([polygon] if polygon else [])
    elif kind in ("LineString", "LinearRing", "MultiLineString"):
        lines = geometry["coordinates"] if kind == "MultiLineString" else [geometry["coordinates"]]
        shapes.lines.extend(_flat_ring(line) for line in lines if len(line))
    else:
        for key in ("geometry", "geometries", "features"):
            _collect(geometry.get(key), shapes)


def _as_geojson(geometry: Any) -> Any:
    """Shapely's own would make a tuple of each vertex, which takes longer than all the rest."""
    if type(geometry).__module__.startswith("shapely.geometry."):
        if hasattr(geometry, "geoms"):
            return list(geometry.geoms)
        if hasattr(geometry, "interiors"):
            rings = [np.asarray(ring.coords) for ring in (geometry.exterior, *geometry.interiors)]
            return {"type": "Polygon", "coordinates": rings}
    return getattr(geometry, "__geo_interface__", geometry)


def _flat_ring(positions: Any) -> Floats:
    """GeoJSON positions may have a height."""
    if isinstance(positions, np.ndarray) and positions.ndim == 2:
        return as_points(positions[:, :2], "a ring")
    return as_points([position[:2] for position in positions], "a ring")


def coordinate_rings(coordinates: Any) -> list[Floats]:
    if not np.iterable(coordinates):
        kind = type(coordinates).__name__
        raise TypeError(f"a region is a geometry or coordinates, not a {kind}")
    given: Any = np.asanyarray(coordinates) if hasattr(coordinates, "__array__") else [*coordinates]
    if len(given) == 0:
        raise ValueError("the region has no rings")
    is_one_ring = not (np.iterable(given[0]) and any(map(np.iterable, given[0])))
    rings = [
        as_points(ring, f"ring {number}")
        for number, ring in enumerate([given] if is_one_ring else given)
    ]
    for number, ring in enumerate(rings):
        if ring.ndim != 2:
            raise ValueError(f"ring {number} must have the shape (n, 2), not {ring.shape}")
    return rings


def fault_of(rings: list[Floats], subject: str, repair: bool) -> str | None:
    """Why the library refuses the rings, if it does. Unless they are to be repaired and can be,
    that is an error, which opens with `subject`."""
    packed = Rings.pack(rings)
    try:
        _core.create_region(*packed, False, 1)
    except ValueError as error:
        if not (np.abs(packed.points) <= LARGEST_COORDINATE).all():
            raise ValueError(f"{subject}{error}") from None
        if not repair:
            raise ValueError(f"{subject}{error}; repair=True mends it") from None
        return str(error)
    return None
