"""Reads the rings of a region from coordinates or from anything that speaks GeoJSON."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from polynear._arrays import Floats, Ids, as_points

Polygon: TypeAlias = list[Floats]  # the shell, then the holes


class Rings(NamedTuple):
    """Rings as the extension takes them: all their points, and the length of each."""

    points: Floats
    lengths: Ids

    @classmethod
    def pack(cls, rings: list[Floats]) -> "Rings":
        return cls(np.concatenate(rings), np.array([len(ring) for ring in rings], np.int64))

    def split(self) -> list[Floats]:
        return np.split(self.points, np.cumsum(self.lengths)[:-1])


def speaks_geojson(geometry: Any) -> bool:
    if isinstance(geometry, Mapping) or hasattr(geometry, "total_bounds"):
        return True
    if isinstance(geometry, list | tuple | np.ndarray) and np.iterable(geometry):
        return len(geometry) > 0 and speaks_geojson(geometry[0])
    # Asking the type first saves computing the property.
    return hasattr(type(geometry), "__geo_interface__") or hasattr(geometry, "__geo_interface__")


def read_members(geometry: Any) -> list[list[Polygon]]:
    """The polygons of each Polygon or MultiPolygon in `geometry`. There is at least one."""
    members = [member for member in _members(geometry) if member]
    if not members:
        raise ValueError(f"the region holds no polygon: it is a {type(geometry).__name__}")
    return members


def _members(geometry: Any) -> Iterator[list[Polygon]]:
    if hasattr(geometry, "total_bounds"):  # GeoPandas would write out every column as well
        geometry = list(getattr(geometry, "geometry", geometry))
    geometry = getattr(geometry, "__geo_interface__", geometry)
    if geometry is None:
        return
    if isinstance(geometry, list | tuple | np.ndarray):
        for member in geometry:
            yield from _members(member)
    elif not isinstance(geometry, Mapping):
        raise TypeError(f"the region holds a {type(geometry).__name__}, which is no geometry")
    elif geometry.get("type") == "Polygon":
        yield _polygons([geometry["coordinates"]])
    elif geometry.get("type") == "MultiPolygon":
        yield _polygons(geometry["coordinates"])
    else:
        for key in ("geometry", "geometries", "features"):
            yield from _members(geometry.get(key))


def _polygons(coordinates: Any) -> list[Polygon]:
    polygons = [[_flat_ring(ring) for ring in rings if len(ring)] for rings in coordinates]
    return [polygon for polygon in polygons if polygon]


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
