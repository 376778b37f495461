"""The user's coordinates, and their way to the library's and back.

On the plane the two are the same. On the Earth the library's are *places*: longitude and latitude
on WGS 84. Where the user's map repeats along x, both ways keep a point in its turn of longitude.
"""

from __future__ import annotations

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._conversion import WGS84, Operation, is_wgs84, parse, period_of


class Coordinates:
    """Those of a plane, with a CRS as WKT or without one."""

    is_earth = False
    is_geographic = False
    period: float | None = None  # of x, if the map repeats
    operation: Operation | None = None

    def __init__(self, crs: str | None = None) -> None:
        self.crs = crs

    def inward(self, points: Floats) -> Floats:
        """From the user's to the library's. Both have the shape (..., 2)."""
        return points

    def outward(self, places: Floats) -> Floats:
        return places

    def lengths(self, a: Floats, b: Floats) -> Floats:
        """Of the straight lines between the library's points, which have the shape (n, 2)."""
        return np.asarray(np.hypot(*(b - a).T))


class EarthCoordinates(Coordinates):
    """`places` and `name` choose the one operation that serves the region."""

    is_earth = True

    def __init__(self, crs: str, places: Floats, name: str = "") -> None:
        super().__init__(crs)
        self.period, self.is_geographic = 360, is_wgs84(crs) or parse(crs).is_geographic
        if not is_wgs84(crs) and not (operation := Operation(crs, WGS84, places, name)).is_identity:
            self.operation, self.period = operation, period_of(crs)
            # The x of longitude 0 need only be good to a fraction of a turn.
            self._greenwich = 0.0
            if self.period and len(places):
                x = operation.back(places[:1])[0, 0] / self.period - places[0, 0] / 360
                self._greenwich = self.period * (x - np.round(x))

    def inward(self, points: Floats) -> Floats:
        if self.operation is None:
            return points
        rows = points.reshape(-1, 2)
        places = self.operation.forward(rows)
        if self.period:
            expected = (rows[:, 0] - self._greenwich) * (360 / self.period)
            places[:, 0] = turned(places[:, 0], expected, 360)
        return places.reshape(points.shape)

    def outward(self, places: Floats) -> Floats:
        if self.operation is None:
            return places
        rows = places.reshape(-1, 2).copy()
        longitudes = rows[:, 0].copy()
        rows[:, 0] = turned(longitudes, 0, 360)  # PROJ refuses many turns
        points = self.operation.back(rows)
        if self.period:
            expected = self._greenwich + longitudes * (self.period / 360)
            points[:, 0] = turned(points[:, 0], expected, self.period)
        return points.reshape(places.shape)

    def lengths(self, a: Floats, b: Floats) -> Floats:
        lengths = np.empty(len(a))
        _core.leg_lengths(np.ascontiguousarray(a), np.ascontiguousarray(b), lengths)
        return lengths


def turned(x: Floats, near: Floats | float, period: float) -> Floats:
    """The same longitudes, within half a turn of `near`."""
    with np.errstate(invalid="ignore"):
        return np.asarray(x - period * np.round((x - near) / period))
