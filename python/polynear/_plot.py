"""plot: a picture of a region with its sites, paths and cells, by Matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from polynear._arrays import MISSING, Floats, Ids, as_points
from polynear._coordinates import turned
from polynear._extras import require
from polynear._index import Index
from polynear._lines import within_map
from polynear._region import Region

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WATER, SHORE, INK, ROUTE = "#dcebf5", "#4a6274", "#1b2630", "#c8321e"
STEEPEST_LATITUDE = 85
MARGIN = 2  # in pixels, around the water
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def plot(
    subject: Region | Index,
    paths: Iterable[ArrayLike] = (),
    *,
    cells: bool = False,
    resolution: int = 800,
    ax: Axes | None = None,
) -> Axes:
    """Draws a region, or an index's region and sites, on `ax` or the current axes.

    `paths` is what Region.path returns: one path or many. `cells` colours each point by its nearest
    site, in an image with `resolution` pixels along its longer side.

    The axes are the region's coordinates. A path that leaves the map comes back on the other side.
    """
    require("matplotlib", "plot", "plot")
    from matplotlib.collections import LineCollection
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if not isinstance(subject, Region | Index):
        raise TypeError(f"plot draws a Region or an Index, not a {type(subject).__name__}")
    if cells and not isinstance(subject, Index):
        raise ValueError("cells need sites, so pass an Index")
    if resolution < 1:
        raise ValueError(f"resolution must be at least 1, not {resolution}")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    region = subject.region if isinstance(subject, Index) else subject
    outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in _turned_rings(region)))
    water = ax.add_artist(PathPatch(outline, facecolor=WATER, edgecolor="none", zorder=0))
    ax.add_artist(PathPatch(outline, fill=False, edgecolor=SHORE, linewidth=0.6, zorder=2))
    left, bottom, right, top = region.bounds
    coordinates, middle = region._coordinates, (left + right) / 2

    if isinstance(subject, Index):
        if cells:
            image = ax.imshow(
                _colours(_nearest_ids(subject, resolution)),
                extent=(left, right, bottom, top),
                origin="lower",
                zorder=1,
            )
            image.set_clip_path(outline, water.get_transform())
            image.sticky_edges.x.clear()
            image.sticky_edges.y.clear()
        sites = subject.sites()[0]
        if coordinates.period:
            sites[:, 0] = turned(sites[:, 0], middle, coordinates.period)
        ax.scatter(sites[:, 0], sites[:, 1], s=12, color=INK, linewidths=0, zorder=4)

    lines = [as_points(path, "a path") for path in paths]
    if lines and lines[0].ndim == 1:
        lines = [np.array(lines)]
    lines = [piece for line in lines for piece in within_map(line, coordinates, middle)]
    ax.add_collection(LineCollection(lines, colors=ROUTE, linewidths=1.2, zorder=3))
    ax.update_datalim([(left, bottom), (right, top)])
    ax.autoscale_view()
    ax.set_aspect(_aspect(region))
    return ax


def _aspect(region: Region) -> float:
    """A degree of longitude shrinks towards the poles. Shapes are right at the middle latitude."""
    if not region._coordinates.is_geographic:
        return 1
    latitudes = region._source.rings.points[:, 1]
    middle = (latitudes.min() + latitudes.max()) / 2
    return 1 / math.cos(math.radians(min(abs(middle), STEEPEST_LATITUDE)))


def _turned_rings(region: Region) -> list[Floats]:
    """Closed rings with the region on their left, since Matplotlib fills by winding number."""
    source = region._source
    # The test needs a plane, without slack, glued sides or water beyond a frame. Rings that were
    # converted back from the Earth need not make one, but they run as they did there, or all the
    # other way.
    known = (source.given or source.rings).split()
    plane = Region(known) if source.coordinates.is_earth or source.land else region
    rings = []
    for given, drawn in zip(known, region.rings, strict=True):
        edges = np.roll(given, -1, axis=0) - given
        longest = np.argmax(np.hypot(*edges.T))
        x, y = edges[longest]
        # Not the middle of the edge, where another ring is likeliest to touch it.
        spot = given[longest] + edges[longest] / GOLDEN_RATIO
        step = max(1e-9, 16 * float(np.spacing(np.abs(spot).max())) / math.hypot(x, y))
        ring = np.concatenate([drawn, drawn[:1]])
        rings.append(ring if plane.contains(spot + step * np.array([-y, x])) else ring[::-1])
    return rings


def _nearest_ids(index: Index, resolution: int) -> Ids:
    left, bottom, right, top = index.region.bounds
    pixel = max(right - left, top - bottom) / resolution

    def centres(low: float, high: float) -> Floats:
        count = max(1, round((high - low) / pixel))
        return low + (np.arange(count, dtype=np.float64) + 0.5) * (high - low) / count

    grid = np.stack(np.meshgrid(centres(left, right), centres(bottom, top)), axis=-1)
    ids, region = np.full(grid.shape[:-1], MISSING), index.region
    places = region._coordinates.inward(grid)
    # A pixel on the shore shows even if its centre is on land. Those far inland never do, and
    # would be the dearest to snap.
    x, y = region._outline.points.T
    has_vertex = np.histogram2d(y, x, ids.shape, ((bottom, top), (left, right)))[0] > 0
    wet = np.pad(region._contains(places) | has_vertex, MARGIN)
    shown = sliding_window_view(wet, (2 * MARGIN + 1,) * 2).any(axis=(-2, -1))
    shown &= region._is_possible(places)
    ids[shown] = index.query(region.snap(grid[shown]))[1]
    return ids


def _colours(ids: Ids) -> Floats:
    """Steps of the golden ratio keep the hues of nearby ids apart."""
    from matplotlib.colors import hsv_to_rgb

    distinct, inverse = np.unique(ids.ravel(), return_inverse=True)
    seeds = distinct % 100_003
    hsv = np.column_stack([seeds / GOLDEN_RATIO % 1, 0.25 + seeds % 3 / 10, 0.97 - seeds % 2 / 12])
    palette = np.column_stack([hsv_to_rgb(hsv), distinct != MISSING])
    return palette[inverse].reshape(*ids.shape, 4)
