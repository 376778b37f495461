"""plot: a picture of a region with its sites, paths and cells, by Matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from polynear import _core
from polynear._arrays import Floats, Ids, as_points
from polynear._cells import on_map
from polynear._coordinates import turned
from polynear._extras import require
from polynear._index import Index
from polynear._lines import within_map
from polynear._region import Region

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

WATER, SHORE, INK, ROUTE = "#dcebf5", "#4a6274", "#1b2630", "#c8321e"
STEEPEST_LATITUDE = 85
USUAL_RESOLUTION = 800
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def plot(
    subject: Region | Index,
    paths: Iterable[ArrayLike] = (),
    *,
    cells: bool = False,
    resolution: int = USUAL_RESOLUTION,
    ax: Axes | None = None,
) -> Axes:
    """Draws a region, or an index's region and sites, on `ax` or the current axes.

    `paths` is what Region.path returns: one path or many. `cells` colours each point by its nearest
    site, with borders that are fine enough for so many pixels across as `resolution`.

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
            _draw_cells(ax, subject, resolution).set_clip_path(outline, water.get_transform())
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


def _draw_cells(ax: Axes, index: Index, resolution: int) -> Artist:
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path

    cells, home = index._spread(math.inf), index._home
    usual = _core.cells_tolerance(home._handle, math.inf)
    tolerance = usual * max(USUAL_RESOLUTION / resolution, 0.01)
    drawn = on_map(cells.draw(tolerance, np.empty(0)), home._coordinates, tolerance / 4)
    paths = [
        Path.make_compound_path(*(Path(ring, closed=True) for polygon in cell for ring in polygon))
        for cell in drawn
    ]
    # Smoothed edges would let the water show between two cells.
    return ax.add_collection(
        PathCollection(
            paths, facecolors=_colours(cells.ids), linewidths=0, antialiaseds=False, zorder=1
        ),
        autolim=False,
    )


def _colours(ids: Ids) -> Floats:
    """Steps of the golden ratio keep the hues of nearby ids apart."""
    from matplotlib.colors import hsv_to_rgb

    seeds = ids % 100_003
    hsv = np.column_stack([seeds / GOLDEN_RATIO % 1, 0.25 + seeds % 3 / 10, 0.97 - seeds % 2 / 12])
    return hsv_to_rgb(hsv)
