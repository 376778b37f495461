"""Paths on the Earth as lines that draw right in the user's coordinates.

A leg is a geodesic, but is drawn straight. So it is halved until no one could see the difference.
All paths go together, in a dozen rounds or so.
"""

import numpy as np

from polynear import _core
from polynear._arrays import Floats
from polynear._coordinates import Coordinates, turned

STRAY = 1e-4  # how far the line may be from its leg, as a share of the leg's length
LONGEST_PIECE = 200e3  # in metres; the middle of a longer one may be right, and its quarters not


def as_lines(paths: list[Floats], ends: Floats, coordinates: Coordinates) -> list[Floats]:
    """`paths` hold the library's bends, and `ends` the user's own two ends of each."""
    if not any(map(len, paths)):
        return paths
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    places = np.concatenate(paths)
    # Each path starts in the turn that it was given in, and goes on from there without a jump.
    turns = np.cumsum(np.round(np.diff(places[:, 0], prepend=0) / 360))
    places[:, 0] -= 360 * (turns - turns[np.searchsorted(owners, owners)])
    points = coordinates.outward(places).copy()

    pieces = np.flatnonzero(owners[1:] == owners[:-1])
    limits = STRAY * coordinates.lengths(places[pieces], places[pieces + 1])
    while len(pieces):
        starts, stops, middles = places[pieces], places[pieces + 1], np.empty((len(pieces), 2))
        _core.leg_middles(starts, stops, middles)
        # Over a pole, either way round is half a turn. Keep to the one between the ends.
        middles[:, 0] = turned(middles[:, 0], (starts[:, 0] + stops[:, 0]) / 2, 360)
        with np.errstate(invalid="ignore"):
            drawn = coordinates.inward((points[pieces] + points[pieces + 1]) / 2)
        lengths = coordinates.lengths(starts, stops)
        is_right = (coordinates.lengths(drawn, middles) <= limits) & (lengths <= LONGEST_PIECE)
        # A piece across a pole or the rim of the map is never right, and one below a metre always.
        halved = ~is_right & (lengths > np.maximum(limits, 1))
        pieces, middles, limits = pieces[halved], middles[halved], np.repeat(limits[halved], 2)
        places = np.insert(places, pieces + 1, middles, axis=0)
        points = np.insert(points, pieces + 1, coordinates.outward(middles), axis=0)
        owners = np.insert(owners, pieces + 1, owners[pieces])
        first_halves = pieces + np.arange(len(pieces))
        pieces = np.column_stack([first_halves, first_halves + 1]).ravel()

    lines = np.split(points, np.searchsorted(owners, np.arange(1, len(paths))))
    for line, (start, stop) in zip(lines, ends, strict=True):
        if len(line):
            x = turned(stop[0], line[-1, 0], coordinates.period) if coordinates.period else stop[0]
            line[0], line[-1] = start, (x, stop[1])
    return lines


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
