"""The library's calls for untidy outlines. It tells what to add, and Shapely then adds it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._rings import Box, Polygon, Rings, rings_of, unpack

NO_POINTS = np.empty((0, 2))


class Drawing(NamedTuple):
    """What the coordinates of an outline are. Angles have been scaled to degrees."""

    crs: str | None = None
    degrees_per_unit: float | None = None  # of the user's coordinates, if those are angles
    unproject: Callable[[bytearray], Floats] | None = None

    @property
    def is_in_degrees(self) -> bool:
        return self.degrees_per_unit is not None

    @property
    def is_earth(self) -> bool:
        return self.is_in_degrees or self.unproject is not None

    @property
    def scale(self) -> float:
        """From the user's coordinates to these."""
        return self.degrees_per_unit or 1


class Bridges(NamedTuple):
    plugs: list[Floats]
    pairs: int  # of polygons that they join
    widest: float
    place: tuple[float, float]


def bridge(
    drawn: list[Polygon], dissolved: list[Polygon], width: float, drawing: Drawing
) -> Bridges:
    both = drawn + dissolved
    sizes = np.array([len(polygon) for polygon in both], np.int64)
    taken: list[tuple[bytearray, int]] = []
    place, _, widest = _core.bridge(
        *rings_of(both), sizes, len(drawn), width, drawing.is_earth, drawing.unproject, taken
    )
    pairs = taken[-1][1] + 1 if taken else 0
    return Bridges([unpack(ring) for ring, _ in taken], pairs, widest, place)


def widen(lines: list[Floats], width: float, drawing: Drawing) -> list[list[Floats]]:
    """For each line, the rings whose union is its channel."""
    taken: list[tuple[bytearray, int]] = []
    _core.widen(*Rings.pack(lines), width, drawing.is_earth, drawing.unproject, taken)
    channels: list[list[Floats]] = [[] for _ in lines]
    for ring, line in taken:
        channels[line].append(unpack(ring))
    return channels


def land_frame(land: Rings, is_earth: bool, margin: float, points: Floats = NO_POINTS) -> Box:
    return Box(*_core.land_frame(*land, points, is_earth, margin))
