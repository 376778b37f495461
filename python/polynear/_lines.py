"""Lines on the Earth that draw right in the user's coordinates."""

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._coordinates import Coordinates, turned
from polynear._rings import Rings, unpack


def trace(
    lines: list[Floats], coordinates: Coordinates, tolerance: float, *, are_paths: bool
) -> list[Floats]:
    """The same lines, still in the library's coordinates, with the points that the map needs."""

    def project(places: bytearray) -> Floats:
        with np.errstate(invalid="ignore"):
            return coordinates.outward(unpack(places))

    def unproject(points: bytearray) -> Floats:
        with np.errstate(invalid="ignore"):
            return coordinates.inward(unpack(points))

    there, back = (project, unproject) if coordinates.operation else (None, None)
    period = abs(coordinates.period or 0)
    taken: list[tuple[bytearray, int]] = []
    _core.trace(*Rings.pack(lines), are_paths, tolerance, period, there, back, taken)
    return [unpack(line) for line, _ in taken]


def as_lines(paths: list[Floats], ends: Floats, coordinates: Coordinates) -> list[Floats]:
    """`paths` hold the library's points, and `ends` the user's own two ends of each."""
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    places = np.concatenate(paths)
    # Each path starts in the turn that it was given in, and goes on from there without a jump.
    turns = np.cumsum(np.round(np.diff(places[:, 0], prepend=0) / 360))
    places[:, 0] -= 360 * (turns - turns[np.searchsorted(owners, owners)])
    lines = np.split(coordinates.outward(places), np.searchsorted(owners, np.arange(1, len(paths))))
    for line, (start, stop) in zip(lines, ends, strict=True):
        if len(line):
            x = turned(stop[0], line[-1, 0], coordinates.period) if coordinates.period else stop[0]
            line[0], line[-1] = start, (x, stop[1])
    return lines


def points_every(path: Floats, step: float, coordinates: Coordinates) -> Floats:
    try:
        return unpack(_core.path_every(path, coordinates.is_earth, step))
    except OverflowError:
        raise ValueError("a path would have over ten million points; raise `every`") from None


def within_map(line: Floats, coordinates: Coordinates, middle: float) -> list[Floats]:
    """The line in pieces, cut where it leaves the map. One that repeats is seen about `middle`."""
    if not coordinates.is_earth or len(line) < 2:
        return [line]
    if not coordinates.period:
        # The middle of a leap across the map is far from both of its ends, which are close.
        places, halfway = coordinates.inward(line), coordinates.inward((line[1:] + line[:-1]) / 2)
        lengths = coordinates.lengths(places[:-1], places[1:])
        leaps = ~(coordinates.lengths(places[:-1], halfway) <= lengths + 1)
        return np.split(line, np.flatnonzero(leaps) + 1)

    turns = np.round((line[:, 0] - middle) / coordinates.period)
    cuts = np.flatnonzero(np.diff(turns))
    pieces = np.split(line, cuts + 1)
    for number, cut in enumerate(cuts):
        a, b = line[cut], line[cut + 1]
        rim = middle + coordinates.period * (turns[cut] + turns[cut + 1]) / 2
        crossing = a + (b - a) * (rim - a[0]) / (b[0] - a[0])
        pieces[number] = np.vstack([pieces[number], crossing])
        pieces[number + 1] = np.vstack([crossing, pieces[number + 1]])
    shifts = coordinates.period * turns[[0, *(cuts + 1)]]
    return [piece - (shift, 0) for piece, shift in zip(pieces, shifts, strict=True)]
