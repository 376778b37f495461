"""Regions for the tests, and a reference that shares no code with the library."""

import contextlib
import os
import re
import signal
from pathlib import Path

import numpy as np
import shapely
from pyproj import Geod, Transformer
from scipy.sparse.csgraph import shortest_path

ROOT = Path(__file__).resolve().parents[2]
# `make test` builds it first.
PROGRAM = Path(os.environ.get("POLYNEAR_PROGRAM", ROOT / "build" / "polynear"))

PIER = [(0, 0), (9, 0), (9, 9), (5, 9), (5, 2), (4, 2), (4, 9), (0, 9)]
COMB = shapely.box(0, 0, 20, 10) - shapely.union_all(
    [shapely.box(x, -1 + x % 2 * 4, x + 0.5, 7 + x % 2 * 4) for x in range(2, 19, 3)]
)
ISLANDS = shapely.box(0, 0, 20, 10) - shapely.union_all(
    [shapely.box(3, 1, 4, 9), shapely.Point(10, 5).buffer(3, 2), shapely.box(15, 2, 19, 3)]
)
TWO_PARTS = shapely.MultiPolygon([shapely.box(0, 0, 9, 10), shapely.box(11, 0, 20, 10)])
SHAPES = {"comb": COMB, "islands": ISLANDS, "two parts": TWO_PARTS}

GEOD, TRUE = Geod(ellps="WGS84"), 1e-4
BAY = shapely.box(10, 54, 10.2, 54.1) - shapely.box(10.09, 54.02, 10.11, 54.1)
ROUND_THE_PIER = [(10.08, 54.09), (10.09, 54.02), (10.11, 54.02), (10.12, 54.09)]


def on_the_ellipsoid(*route):
    return GEOD.line_length(*np.transpose(route))


def in_crs(subject, crs, source=4326):
    """A geometry or a list of points, converted vertex by vertex."""
    way = Transformer.from_crs(source, crs, always_xy=True)

    def convert(points):
        return np.transpose(way.transform(*np.transpose(points).tolist()))

    is_geometry = isinstance(subject, shapely.Geometry)
    return shapely.transform(subject, convert) if is_geometry else convert(subject)


def outline(name):
    return shapely.from_wkt((ROOT / "data" / f"{name}.wkt").read_text())


def scatter(shape, count, seed=0):
    """Uniform points inside a Shapely geometry."""
    random, points = np.random.default_rng(seed), np.empty((0, 2))
    while len(points) < count:
        tried = random.uniform(shape.bounds[:2], shape.bounds[2:], (count, 2))
        points = np.concatenate([points, tried[shapely.contains_xy(shape, tried)]])
    return points[:count]


def true_distances(shape, a, b):
    """The matrix from `a` to `b`, by Dijkstra's algorithm on the visibility graph."""
    nodes = np.concatenate([a, b, np.unique(shapely.get_coordinates(shape), axis=0)])
    segments = np.stack(np.broadcast_arrays(nodes[:, np.newaxis], nodes), axis=2)
    lines = shapely.linestrings(segments)
    shapely.prepare(shape)
    lengths = np.where(shapely.covers(shape, lines), shapely.length(lines), 0)
    return shortest_path(lengths, "D", indices=range(len(a)))[:, len(a) : len(a) + len(b)]


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def promised_output(code):
    """A print is followed by a comment with its output, and perhaps a colon and a remark."""
    return [
        line.partition("  # ")[2].partition(": ")[0]
        for line in code.splitlines()
        if line.startswith("print(")
    ]


@contextlib.contextmanager
def alarm(handler=signal.default_int_handler, seconds=0.02):
    """By default, what Ctrl-C does, in a moment."""
    previous = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
