"""The plane in which paths are measured. It is the one that the command line chooses.

A region without a CRS, or in a projection that is true to scale in metres, is its own plane. Any
other goes to an azimuthal equidistant projection about its centre.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pyproj import CRS, Geod, Transformer

from polynear._arrays import Floats
from polynear._dissolve import dissolve, mend_rounding
from polynear._region import Region
from polynear._rings import Polygon

GLOBE = CRS("EPSG:4326")
MAX_RADIUS = 9e6  # nearly a hemisphere
TOLERABLE_ERROR = 0.005  # of a region's own projection; UTM has 0.001
MAX_HALVINGS = 12
ERROR_SAMPLES = 256


class Plane(NamedTuple):
    region: Region
    crs: CRS | None
    # An edge that is straight in one CRS bends in another. This is how closely it is followed.
    slack: float


def convert(points: Floats, source: CRS, target: CRS) -> Floats:
    if source == target:
        return points
    return _carry(Transformer.from_crs(source, target, always_xy=True), points)


def flatten(polygons: list[Polygon], crs: CRS | None, workers: int) -> Plane:
    """The region that `polygons` in `crs` cover, in its plane."""
    if crs is not None and crs.is_geographic:
        polygons = _unwrap_longitudes(polygons)
    if len(polygons) > 1:
        polygons = dissolve(polygons)
    if crs is None or not (crs.is_geographic or crs.is_projected):
        return Plane(_region_of(polygons, workers), crs, 0)
    target, slack = _choose(_vertices(polygons), crs)
    if target is crs:
        return Plane(_region_of(polygons, workers), crs, slack)
    way = Transformer.from_crs(crs, target, always_xy=True)

    def project(points: Floats) -> Floats:
        # A region around a pole is cut along a meridian. Both sides of the cut must get exactly the
        # same image, or a slit would remain as a wall.
        turns = np.floor((points[:, :1] + 180) / 360) if crs.is_geographic else 0
        return _carry(way, points - turns * np.array([360, 0]))

    images = [[_project_ring(ring, project, slack) for ring in polygon] for polygon in polygons]
    try:
        return Plane(_region_of(images, workers), target, slack)
    except ValueError:
        _region_of(polygons, workers)  # a fault of the region's own is told in its own coordinates
        return Plane(_region_of(mend_rounding(images), workers), target, slack)


def _region_of(polygons: list[Polygon], workers: int) -> Region:
    return Region([ring for polygon in polygons for ring in polygon], workers=workers)


def _vertices(polygons: list[Polygon]) -> Floats:
    return np.concatenate([ring for polygon in polygons for ring in polygon])


def _carry(way: Transformer, points: Floats) -> Floats:
    # pyproj takes an array of one element for a scalar, and NumPy objects to that.
    x, y = points.T.tolist() if len(points) == 1 else points.T
    return np.column_stack(way.transform(x, y))


def _unwrap_longitudes(polygons: list[Polygon]) -> list[Polygon]:
    """Shifts longitudes by whole turns so that the rings do not jump at the antimeridian."""
    points = _vertices(polygons)
    for x, y in points[~np.all(np.abs(points) <= (360, 90), axis=1)][:1]:
        raise ValueError(f"the region's ({x:.10g}, {y:.10g}) is no longitude and latitude")
    # The direction of the sum of all longitudes lies amid them, wherever they are cut.
    amid = np.angle(np.exp(1j * np.radians(points[:, 0])).sum(), deg=True)
    amid -= 360 * np.round((amid - points[0, 0]) / 360)

    def unwrap(ring: Floats) -> Floats:
        x, y = ring.T
        along_pole = (np.abs(y[1:]) == 90) & (np.abs(y[:-1]) == 90)
        jumps = np.where(along_pole, 0, np.round(np.diff(x) / 360))
        turns = np.concatenate([[0], np.cumsum(jumps)])
        joined = x - 360 * turns
        turns += np.round(((joined.min() + joined.max()) / 2 - amid) / 360)
        return np.column_stack([x - 360 * turns, y])

    return [[unwrap(ring) for ring in polygon] for polygon in polygons]


def _choose(vertices: Floats, crs: CRS) -> tuple[CRS, float]:
    places = convert(_sample(vertices), crs, GLOBE)
    if not np.isfinite(places).all():
        raise ValueError(f"the region's coordinates are impossible in its CRS, {crs.name}")
    longitude, latitude = _centre(places)
    equidistant = CRS(proj="aeqd", lon_0=longitude, lat_0=latitude, datum="WGS84", units="m")
    radius = float(np.hypot(*convert(places, GLOBE, equidistant).T).max())
    allowed = max(TOLERABLE_ERROR, _length_error(equidistant, places))
    if crs.is_projected and _length_error(crs, places) <= allowed:
        return crs, 1e-6 * radius
    if radius > MAX_RADIUS:
        raise ValueError(
            f"the region reaches {radius / 1000:.0f} km from its centre, too far for one plane; "
            "clip it"
        )
    return equidistant, 1e-6 * radius


def _sample(vertices: Floats) -> Floats:
    """A spread of the vertices, and the outermost in 32 directions."""
    angles = np.radians(11.25 * np.arange(32))
    outermost = [np.argmax(vertices @ (np.cos(angle), np.sin(angle))) for angle in angles]
    return np.concatenate([vertices[:: 1 + len(vertices) // ERROR_SAMPLES], vertices[outermost]])


def _centre(places: Floats) -> tuple[float, float]:
    """The direction of the middle of the places' box in space, which knows no antimeridian."""
    east, north = np.radians(places).T
    units = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    x, y, z = units.min(axis=1) + units.max(axis=1)
    longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).tolist()
    return round(longitude, 4), round(latitude, 4)


def _length_error(crs: CRS, places: Floats) -> float:
    """The largest relative error of a length in `crs`, in any direction, at the places.

    The axes of Tissot's ellipse are the singular values of a step east and a step north.
    """
    here = np.column_stack([(places[:, 0] + 180) % 360 - 180, places[:, 1].clip(-89.9, 89.9)])
    east, north = here.copy(), here.copy()
    east[:, 0] -= np.copysign(1e-4, here[:, 0])  # away from the antimeridian
    north[:, 1] += 1e-4
    images = convert(np.concatenate([here, east, north]), GLOBE, crs).reshape(3, -1, 2)
    if not np.isfinite(images).all():
        return np.inf
    steps = [
        (image - images[0]) / Geod(ellps="WGS84").inv(*here.T, *there.T)[2][:, np.newaxis]
        for image, there in zip(images[1:], (east, north), strict=True)
    ]
    return float(np.abs(np.linalg.svd(np.stack(steps, axis=-1), compute_uv=False) - 1).max())


def _project_ring(ring: Floats, project: Callable[[Floats], Floats], slack: float) -> Floats:
    """Halves each edge until its image is straight to within the slack."""
    ring = np.concatenate([ring, ring[:1]])
    image = project(ring)
    edges = np.arange(len(ring) - 1)
    for _ in range(MAX_HALVINGS):
        middles = (ring[edges] + ring[edges + 1]) / 2
        images = project(middles)
        starts, ends = image[edges], image[edges + 1]
        bends = np.hypot(*(images - (starts + ends) / 2).T) > slack / 2
        bends &= np.hypot(*(ends - starts).T) > slack
        if not bends.any():
            break
        edges = edges[bends]
        ring = np.insert(ring, edges + 1, middles[bends], axis=0)
        image = np.insert(image, edges + 1, images[bends], axis=0)
        first_halves = edges + np.arange(len(edges))
        edges = np.column_stack([first_halves, first_halves + 1]).ravel()
    return image
