"""Batches of updates as the three columns that the extension takes, and offline schedules."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polynear._arrays import Floats, Ids, as_ids, as_points

INSERT, REMOVE, MOVE = range(3)  # as in pn_update_kind, and in pickles
KINDS = {"insert": INSERT, "remove": REMOVE, "move": MOVE}


class Updates(NamedTuple):
    kinds: NDArray[np.uint8]
    ids: Ids
    points: Floats

    def rows(self, start: int, stop: int | None = None) -> "Updates":
        return Updates(self.kinds[start:stop], self.ids[start:stop], self.points[start:stop])


def batch(kind: int, ids: Ids, points: Floats) -> Updates:
    if ids.size != points.size // 2:
        raise ValueError(f"there are {ids.size} ids for {points.size // 2} points")
    return Updates(np.full(ids.size, kind, np.uint8), ids.reshape(-1), points.reshape(-1, 2))


def chain(first: Updates, second: Updates) -> Updates:
    return Updates(
        np.concatenate([first.kinds, second.kinds]),
        np.concatenate([first.ids, second.ids]),
        np.concatenate([first.points, second.points]),
    )


def read_schedule(steps: Iterable[Sequence[Any]]) -> Updates:
    kinds, ids, points = [], [], []
    for row, step in enumerate(steps):
        match list(step) if np.iterable(step) else None:
            case ["remove", site_id]:
                point = (0.0, 0.0)
            case ["insert" | "move", site_id, point] if np.shape(point) == (2,):
                pass
            case _:
                raise ValueError(
                    f"row {row} of the schedule is {step!r}, not ('insert', id, (x, y)), "
                    "('move', id, (x, y)) or ('remove', id)"
                )
        kinds.append(KINDS[step[0]])
        ids.append(site_id)
        points.append(point)
    return Updates(np.array(kinds, np.uint8), as_ids(ids), as_points(points, "the schedule"))


NO_UPDATES = read_schedule([])
