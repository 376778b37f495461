#!/usr/bin/env python3
"""Draw the benchmark's growth table as SVG: one panel for each axis and unit.

make bench ARGS='--table growth --csv growth.csv'
scripts/plot_growth.py growth.csv > growth.svg
"""

import csv
import math
import sys
from collections.abc import Iterator
from html import escape

Curves = dict[str, list[tuple[float, float]]]

COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
WIDTH, HEIGHT = 250, 170  # of a panel's plot
LEFT, TOP = 50, 35
STEP_X, STEP_Y = 320, 270


def read_panels(path: str) -> dict[tuple[str, str], Curves]:
    panels: dict[tuple[str, str], Curves] = {}
    with open(path, newline="", encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            curves = panels.setdefault((row["axis"], row["unit"]), {})
            curves.setdefault(row["measure"], []).append((float(row["size"]), float(row["value"])))
    return panels


class Scale:
    """Logarithmic over whole decades, or linear if the values include zero."""

    def __init__(self, values: list[float]) -> None:
        self.linear = min(values) <= 0
        if self.linear:
            self.ticks = [max(*values, 1) * step / 5 for step in range(6)]
        else:
            low = math.floor(math.log10(min(values)))
            high = max(math.ceil(math.log10(max(values))), low + 1)
            self.ticks = [10.0**power for power in range(low, high + 1)]

    def share(self, value: float) -> float:
        first, last = self.ticks[0], self.ticks[-1]
        return value / last if self.linear else math.log(value / first, last / first)


def short(number: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if number >= size:
            return f"{number / size:g}{suffix}"
    return f"{number:g}"


def text(x: float, y: float, words: str, anchor: str, color: str = "#333") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{color}">{escape(words)}</text>'


def draw_panel(axis: str, unit: str, curves: Curves, colors: dict[str, str]) -> Iterator[str]:
    across = Scale([x for curve in curves.values() for x, _ in curve])
    up = Scale([y for curve in curves.values() for _, y in curve])
    yield text(0, -12, f"{unit}, by the number of {axis}", "start")
    for tick in across.ticks:
        x = WIDTH * across.share(tick)
        yield f'<path d="M{x:.1f} 0V{HEIGHT}" stroke="#ddd"/>'
        yield text(x, HEIGHT + 15, short(tick), "middle")
    for tick in up.ticks:
        y = HEIGHT * (1 - up.share(tick))
        yield f'<path d="M0 {y:.1f}H{WIDTH}" stroke="#ddd"/>'
        yield text(-6, y + 4, short(tick), "end")
    for number, (measure, curve) in enumerate(curves.items()):
        color = colors.setdefault(measure, COLORS[len(colors) % len(COLORS)])
        points = " ".join(
            f"{WIDTH * across.share(x):.1f},{HEIGHT * (1 - up.share(y)):.1f}" for x, y in curve
        )
        yield f'<polyline points="{points}" fill="none" stroke="{color}" stroke-width="2"/>'
        row, column = divmod(number, 2)
        yield text(column * WIDTH / 2, HEIGHT + 34 + 15 * row, measure, "start", color)


def draw(panels: dict[tuple[str, str], Curves]) -> Iterator[str]:
    axes = list(dict.fromkeys(axis for axis, _ in panels))
    units = list(dict.fromkeys(unit for _, unit in panels))
    size = f'width="{STEP_X * len(axes) + 10}" height="{STEP_Y * len(units)}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    yield f'<rect {size} fill="white"/>'
    # A measure keeps its colour from panel to panel, so the shared ones choose first.
    colors = {"nearest": COLORS[0], "nanoflann": COLORS[1]}
    for (axis, unit), curves in panels.items():
        x, y = LEFT + STEP_X * axes.index(axis), TOP + STEP_Y * units.index(unit)
        yield f'<g transform="translate({x} {y})">'
        yield from draw_panel(axis, unit, curves, dict(colors))
        yield "</g>"
    yield "</svg>"


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    sys.stdout.buffer.write(("\n".join(draw(read_panels(sys.argv[1]))) + "\n").encode())
