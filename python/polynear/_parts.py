"""Why points cannot reach each other, and which option helps."""

from __future__ import annotations

import math

import numpy as np

from polynear import _core
from polynear._arrays import Floats, Ids
from polynear._source import Source
from polynear._warnings import warn


class Parts:
    """The separate parts of a region. All points are the library's, and inside."""

    def __init__(self, source: Source, handle: _core.RegionHandle) -> None:
        self._source, self._handle = source, handle
        self._reasons: dict[tuple[int, int], str] = {}  # a gap takes a search of all the shores

    def _at(self, places: Floats) -> Ids:
        parts = np.empty(len(places), np.int64)
        _core.parts_at(self._handle, places, parts)
        return parts

    def warn_of_pairs(self, count: int, total: int, a: Floats, b: Floats) -> None:
        """`a` and `b` are the first of the pairs without a path."""
        part, other = self._at(np.array([a, b])).tolist()
        warn(
            f"no path joins {count} of {total} pairs of points, as they lie in separate parts of "
            f"the region; for the first, {self._reason(part, other, 'its snap()')}"
        )

    def warn_of_points(self, places: Floats) -> None:
        """If there is cause."""
        parts, counts = np.unique(self._at(places), return_counts=True)
        if len(parts) > 1:
            part, other = parts[np.argsort(-counts, kind="stable")[:2]].tolist()
            warn(
                f"{len(places) - counts.max()} of {len(places)} points cannot reach the rest, as "
                f"they lie in {len(parts)} separate parts of the region; "
                f"{self._reason(part, other, 'snap=')}"
            )

    def _reason(self, part: int, other: int, snap: str) -> str:
        pair = min(part, other), max(part, other)
        if pair not in self._reasons:
            self._reasons[pair] = self._describe_gap(*pair)
        return (
            f"{self._reasons[pair]}Region(..., largest_part=True) drops ponds and the like, so "
            f"that {snap} moves their points to the main water"
        )

    def _describe_gap(self, part: int, other: int) -> str:
        source = self._source
        start, _, width = _core.gap(self._handle, part, other)
        x, y = source.coordinates.outward(np.array(start))
        unit = " m" if source.coordinates.crs else ""
        text = (
            f"the parts come within {width:.3g}{unit} of each other, or of parts between,"
            if width
            else "the parts touch only at a point, which no path passes,"
        )
        text += f" at ({x:.10g}, {y:.10g}); "
        if source.is_clipped:
            text += "a wider clip= may hold a way round; "
        elif source.is_flooded and not source.land:
            text += "a wider margin= may leave a way round; "
        if not (source.is_flooded or source.land):  # else it would join the land
            enough = _enough_to_close(source, width)
            text += f"Region(..., close_gaps={enough:.6g}) joins separate polygons that near; "
        return text


def _enough_to_close(source: Source, width: float) -> float:
    """A round number that is surely above the width. On the Earth, shores are true to 5 cm."""
    least = max(
        1.02 * width + (0.1 if source.coordinates.is_earth else 0),
        0.01 if source.coordinates.crs else 1e-6 * source.reach(),
    )
    step = 10.0 ** math.floor(math.log10(least / 5))
    return step * math.ceil(least / step)
