"""A region's source in the texts of a saved region, as docs/format.md gives them."""

from __future__ import annotations

import math
from typing import BinaryIO

import numpy as np

from polynear import _core
from polynear._rings import Box, Rings, unpack
from polynear._source import Source, build, restore_source, unflatten_source


def write(handle: _core.RegionHandle, source: Source, file: BinaryIO) -> None:
    notes = f"slack={source.slack!r}\n" if source.slack else ""
    if source.coordinates.operation:
        notes += f"operation={source.coordinates.operation.name}\n"
    if source.land and (frame := source.land.frame_ring(source.rings)) is not None:
        notes += f"frame_ring={frame}\n"
    for x, y in source.witness().tolist():
        notes += f"witness_x={x!r}\nwitness_y={y!r}\n"
    _core.save(handle, *source.rings, source.coordinates.crs, notes, file)


def read(file: BinaryIO, threads: int) -> tuple[Source, _core.RegionHandle]:
    handle = _core.load(file, threads)
    if file.read(1):
        raise ValueError("the saved region is damaged: more bytes follow its end")
    ring_bytes, is_earth, *texts = _core.read_source(handle)
    rings = Rings.pack([unpack(ring) for ring in ring_bytes])
    crs, plane_crs, lines = (text.decode(errors="replace") if text else "" for text in texts)
    notes = dict(line.partition("=")[::2] for line in lines.splitlines())
    slack = max(0, _number(notes.get("slack", ""), 0))
    if plane_crs and crs and not is_earth:
        return build(unflatten_source(rings, plane_crs, crs, slack), threads)
    crs = crs if is_earth else crs or plane_crs
    source = restore_source(rings, is_earth, crs or None, notes.get("operation", ""), slack)
    witness = np.array([[_number(notes.get(f"witness_{axis}", ""), math.nan) for axis in "xy"]])
    source.check_witness(witness[np.isfinite(witness).all(axis=1)])
    frame, others = _number(notes.get("frame_ring", ""), -1), rings.split()
    if frame in range(len(others)):
        bounds = Box.around(others.pop(int(frame)))
        if others and bounds.encloses(Box.around((land := Rings.pack(others)).points)):
            source = source.with_land(land, largest_part=False)
    return source, handle


def _number(text: str, missing: float) -> float:
    """A note that makes no sense counts as missing."""
    try:
        return float(text) if math.isfinite(float(text)) else missing
    except ValueError:
        return missing
