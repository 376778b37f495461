"""The water around land: its frame, and what a frame must hold if it is not to be felt."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from polynear import _core
from polynear._arrays import Floats
from polynear._coordinates import turned
from polynear._extras import require
from polynear._longitudes import NEARLY_A_TURN, fit_to_map, western_side
from polynear._rings import LARGEST_COORDINATE, Box, Polygon, Rings, unpack
from polynear._shores import NO_POINTS, land_frame

ROUND_THE_EARTH = 4.1e7  # in metres; no map is larger
FARTHEST = 1e9  # times the land's size; a frame that wide rounds lengths by millionths of it


def frame_polygons(
    land: Rings, is_earth: bool, margin: float, points: Floats = NO_POINTS
) -> list[Polygon]:
    """In degrees the frame lies on the land's map, and may be cut at its sides."""
    frame = land_frame(land, is_earth, margin, points)
    if not is_earth:
        return [[frame.ring()]]
    bounds = Box.around(land.points)
    if frame.east - frame.west > NEARLY_A_TURN:
        frame = frame._replace(west=western_side(bounds), east=western_side(bounds) + 360)
    return fit_to_map([[frame.ring()]], bounds)


def flood(frame: list[Polygon], land: list[Polygon], advice: str) -> list[Polygon]:
    require("shapely", "geo", "land=True")
    from polynear._dissolve import subtract

    water = subtract(frame, land)
    if not water:
        raise ValueError(f"the land leaves no water; {advice}")
    return water


class Land:
    """The land in a frame that may grow, in the library's coordinates. It never changes."""

    def __init__(self, rings: Rings, is_earth: bool, has_crs: bool, largest_part: bool) -> None:
        self.rings, self.is_earth, self.largest_part = rings, is_earth, largest_part
        self.box = land_frame(rings, is_earth, 0)
        self._limit = LARGEST_COORDINATE / 10
        if not is_earth:
            farthest = ROUND_THE_EARTH if has_crs else FARTHEST * self.box.diagonal
            self._limit = min(self._limit, farthest)

    def _beside(self, places: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """x in the land's turn, y, and whether a frame could reach there."""
        x, y = places[..., 0], places[..., 1]
        can_reach = np.abs(x - self.box.middle) <= self._limit
        if self.is_earth:
            return turned(x, self.box.middle, 360), y, can_reach & (np.abs(y) <= 90)
        return x, y, can_reach & (np.abs(y - self.box.south) <= self._limit)

    def is_open_sea(self, places: Floats) -> NDArray[np.bool_]:
        """Which places are water for being outside the land's box, wherever the frame is."""
        x, y, can_reach = self._beside(places)
        west, south, east, north = self.box
        return can_reach & ((x < west) | (x > east) | (y < south) | (y > north))

    def box_with(self, box: Box, places: Floats) -> Box:
        x, y, can_reach = self._beside(places)
        return Box(
            float(x.min(where=can_reach, initial=box.west)),
            float(y.min(where=can_reach, initial=box.south)),
            float(x.max(where=can_reach, initial=box.east)),
            float(y.max(where=can_reach, initial=box.north)),
        )

    def rim(self, box: Box) -> Floats:
        """Points around every path within a box that holds the land. None is on the land."""
        return unpack(_core.land_rim(self.box, box, self.is_earth))

    def frame_ring(self, water: Rings) -> int | None:
        """The ring of the water that is the frame, if all the others are land."""
        bounds = Box.around(water.points)
        outer = [n for n, ring in enumerate(water.split()) if not bounds.encloses(Box.around(ring))]
        is_alone = len(outer) == 1 and bounds.encloses(Box.around(self.rings.points))
        return outer[0] if is_alone and len(water.lengths) > 1 else None
