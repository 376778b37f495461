"""The library's cells in the user's coordinates: as rings, as Shapely geometries, or as pixels."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polynear import _core
from polynear._arrays import NEIGHBOR, Floats, Ids
from polynear._conversion import central_meridian
from polynear._coordinates import Coordinates
from polynear._lines import trace
from polynear._longitudes import fold
from polynear._rings import Box, Polygon, Rings, bounds_of, unpack
from polynear._warnings import counted, warn

Transform = tuple[float, float, float, float, float, float]

BLOCK_PIXELS = 1 << 18
MOST_PIXELS = 1 << 28  # 4 GB
HAIR = 1e-9  # in degrees


class Cells(NamedTuple):
    handle: _core.CellsHandle
    ids: Ids  # rising

    @classmethod
    def of(cls, index: _core.IndexHandle, max_distance: float) -> Cells:
        handle, ids = _core.create_cells(index, max_distance)
        return cls(handle, np.sort(np.frombuffer(ids, np.int64)))

    def draw(self, tolerance: float, levels: Floats) -> list[list[Polygon]]:
        """In the library's coordinates, for each site and then each band."""
        taken: list[tuple[int, int, list[bytearray]]] = []
        _core.draw_cells(self.handle, tolerance, levels, taken)
        bands = len(levels) + 1
        cells: list[list[Polygon]] = [[] for _ in range(len(self.ids) * bands)]
        rows = np.searchsorted(self.ids, np.array([polygon[0] for polygon in taken], np.int64))
        for row, (_, band, rings) in zip(rows.tolist(), taken, strict=True):
            cells[row * bands + band].append([unpack(ring) for ring in rings])
        return cells

    def sample(
        self, bounds: Box, pixel_size: float, coordinates: Coordinates, threads: int
    ) -> tuple[Floats, Ids, Transform]:
        width, height = _pixel_in(coordinates, bounds, pixel_size)
        columns, rows = (bounds.east - bounds.west) / width, (bounds.north - bounds.south) / height
        if not np.ceil(columns) * np.ceil(rows) <= MOST_PIXELS:
            raise ValueError(
                f"that would be {np.ceil(columns):.0f} by {np.ceil(rows):.0f} pixels; take a "
                "larger pixel_size, or let `polynear voronoi` stream them to a file"
            )
        shape = math.ceil(rows), math.ceil(columns)
        distances, ids = np.empty(shape), np.empty(shape, np.int64)
        x = bounds.west + (np.arange(shape[1]) + 0.5) * width
        y = bounds.north - (np.arange(shape[0]) + 0.5) * height
        step = 1 + BLOCK_PIXELS // len(x)
        for top in range(0, len(y), step):
            centres = np.stack(np.meshgrid(x, y[top : top + step]), axis=-1)
            nearest = np.empty(centres.shape[:-1], NEIGHBOR)
            _core.sample_cells(self.handle, coordinates.inward(centres), threads, nearest)
            distances[top : top + step], ids[top : top + step] = nearest["distance"], nearest["id"]
        return distances, ids, (width, 0.0, bounds.west, 0.0, -height, bounds.north)


def _pixel_in(coordinates: Coordinates, bounds: Box, size: float) -> tuple[float, float]:
    """The sides, in the user's units, of a pixel that is square on the ground in the middle."""
    if not coordinates.is_earth:
        return size, size
    centre = np.add(bounds[:2], bounds[2:]) / 2
    nudges = 1e-4 * np.subtract(bounds[2:], bounds[:2])
    places = coordinates.inward(np.vstack([centre, centre + np.diag(nudges)]))
    width, height = (size * nudges / coordinates.lengths(places[[0, 0]], places[1:])).tolist()
    return width, height


def on_map(
    cells: list[list[Polygon]], coordinates: Coordinates, slack: float
) -> list[list[Polygon]]:
    """Edges gain points where they bend. A cut along a meridian may close up."""
    if coordinates.operation is None or not any(cells):
        return cells
    if not coordinates.period:
        cells = _cut_at_rim(cells, coordinates)
    rings = [ring for cell in cells for polygon in cell for ring in polygon]
    places, lengths = Rings.pack(trace(rings, coordinates, slack / 2, are_paths=False))
    # Rounding makes the two sides of a cut the same again.
    points = coordinates.outward(places).round(12 if coordinates.is_geographic else 7)
    converted = iter(Rings(points, lengths).split())
    return [[[next(converted) for _ in polygon] for polygon in cell] for cell in cells]


def _cut_at_rim(cells: list[list[Polygon]], coordinates: Coordinates) -> list[list[Polygon]]:
    """No ring may cross the meridian at which a map of the world is torn."""
    assert coordinates.crs
    west = central_meridian(coordinates.crs) - 180
    bounds = bounds_of([polygon for cell in cells for polygon in cell])
    if (bounds.west - HAIR - west) // 360 == (bounds.east + HAIR - west) // 360:
        return cells
    low, high = np.array([(west + HAIR, -90), (west + 360 - HAIR, 90)])
    latitude = (bounds.south + bounds.north) / 2
    rims = coordinates.outward(np.array([(low[0], latitude), (high[0], latitude)]))
    if not math.dist(*rims) > 1:
        return cells
    # A point on the rim itself could go to either side.
    return [
        [[ring.clip(low, high) for ring in polygon] for polygon in fold(cell, west)] if cell else []
        for cell in cells
    ]


def as_geometries(
    cells: list[list[Polygon]], coordinates: Coordinates, slack: float
) -> NDArray[Any]:
    from polynear._dissolve import multipolygons, polygons_of

    shapes, mended = multipolygons(cells)
    if len(mended):
        warn(f"mended {counted(len(mended), 'cell')} in which rounding made edges cross")
    if coordinates.operation is None:
        return shapes
    for row in mended:
        cells[row] = polygons_of(shapes[row])
    return multipolygons(on_map(cells, coordinates, slack))[0]
