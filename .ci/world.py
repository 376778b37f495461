"""Compares distances by sea round the world's land with a reference matrix, at 1e-4.

    world.py STEM COMMAND...

The reference has a fault. Its point p0 is the North Pole, from which it lets a path run down the
antimeridian, through Wrangel Island, Chukotka and Fiji; and other paths may stop at p0. So each
cell must be our distance or, where that is shorter, the way by that one leg through the land.
"""

import csv
import math
import subprocess
import sys
import tempfile

# Just south of each stretch of land on the antimeridian.
SHORES = {"wrangel": 70.8321, "chukotka": 64.9795, "fiji": -16.5553}


def from_pole(latitude: float) -> float:
    """The length of a meridian of WGS 84, by the midpoint rule."""
    steps, squared_eccentricity = 1000, 0.00669437999014
    step = math.radians(90 - latitude) / steps
    sines = (math.cos((i + 0.5) * step) for i in range(steps))
    radii = ((1 - squared_eccentricity * sine * sine) ** -1.5 for sine in sines)
    return 6378137 * (1 - squared_eccentricity) * step * sum(radii)


def cells(text: str) -> dict[tuple[str, str], float]:
    header, *rows = csv.reader(text.splitlines())
    return {
        (row[0], to): float(cell)
        for row in rows
        for to, cell in zip(header[1:], row[1:], strict=True)
    }


def main(stem: str, *command: str) -> int:
    with open(f"{stem}.points.csv") as given, tempfile.NamedTemporaryFile("w") as points:
        points.write(given.read())
        points.writelines(f"{name},180,{latitude}\n" for name, latitude in SHORES.items())
        points.flush()
        ours = cells(subprocess.check_output([*command, points.name, "--wide"], text=True))
    with open(f"{stem}.matrix.csv") as matrix:
        reference = cells(matrix.read())
    legs = {name: from_pole(latitude) for name, latitude in SHORES.items()}

    def through_land(start: str, end: str) -> float:
        return ours[start, "p0"] + min(leg + ours[name, end] for name, leg in legs.items())

    faulty = wrong = 0
    for (start, end), want in reference.items():
        if not math.isclose(ours[start, end], want, rel_tol=1e-4):
            leak = min(through_land(start, end), through_land(end, start))
            is_explained = leak < ours[start, end] and math.isclose(leak, want, rel_tol=1e-4)
            faulty += is_explained
            wrong += not is_explained
            if not is_explained:
                print(f"{start} to {end}: got {ours[start, end]}, want {want}")
    print(f"{wrong} of {len(reference)} wrong; in {faulty} more, the reference crosses land")
    return int(wrong > 0 or not reference)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
