"""Plans in metres, drawn in each kind of CRS at a place where lengths can be worked out by hand.

At the equator, on a central meridian, a plan of a few kilometres is true to 1e-7 in all of them.
"""

from typing import NamedTuple

import numpy as np
import pytest
import shapely
from polynear import Region

FEET = "+proj=tmerc +lon_0=9 +datum=WGS84 +units=ft"
RADIUS = 6378137  # of WGS 84's equator
MERIDIAN = 0.99330562000986  # its radius of curvature there, as a share of that: 1 - e^2
DEGREE = RADIUS * np.pi / 180


class Plan(NamedTuple):
    crs: object
    origin: tuple[float, float]
    scale: tuple[float, float]  # units in a metre

    def at(self, points):
        return np.asarray(points, float) * self.scale + self.origin

    def draw(self, shape):
        return shapely.transform(shape, self.at)

    def box(self, *sides):
        return tuple(self.at(np.reshape(sides, (2, 2))).ravel().tolist())

    def region(self, shapes, **options):
        return Region(self.draw(shapes), crs=self.crs, **options)

    def apart(self, region, a, b):
        return region.distance(self.at(a), self.at(b))

    def about(self, length):
        """On the Earth, the library promises 1e-4."""
        return pytest.approx(length, rel=1e-9 if self.crs in (None, 32632) else 1e-4)


PLANS = {
    "no CRS": Plan(None, (0, 0), (1, 1)),
    "UTM": Plan(32632, (500_000, 6_000_000), (1, 1)),
    "degrees": Plan(4326, (9, 0), (1 / DEGREE, 1 / DEGREE / MERIDIAN)),
    "Web Mercator": Plan(3857, (1e6, 0), (1, 1 / MERIDIAN)),
    "feet": Plan(FEET, (0, 0), (1 / 0.3048, 1 / 0.3048)),
}
WITH_CRS = [name for name, plan in PLANS.items() if plan.crs]
