"""Python and the command line, on the same files and options, give the same distances."""

import io
import subprocess

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose
from polynear import Region, sjoin_nearest
from shapely import LineString, MultiPolygon, Point, Polygon, box
from support import PROGRAM, scatter

pytestmark = [
    pytest.mark.skipif(not PROGRAM.exists(), reason="the command line is not built"),
    pytest.mark.filterwarnings("ignore::UserWarning"),
]

ISLANDS = [Point(300, 500).buffer(150, 3), box(500, 100, 600, 1500), Point(800, 300).buffer(90, 2)]
BEND = Point(0, 0).buffer(1000, 8) - Point(0, 0).buffer(800, 8)
AREA = Polygon([(0, 0), (1100, -100), (900, 1000), (100, 900)])


def reaches(gap):
    """A ring of water in four pieces."""
    half = gap / 2
    quarters = [box(x * half, y * half, x * 2000, y * 2000) for x in (-1, 1) for y in (-1, 1)]
    return [BEND & quarter for quarter in quarters]


CASES = {
    "nested": ([MultiPolygon([box(0, 0, 900, 900) - ISLANDS[1], box(100, 100, 200, 200)])], {}),
    "repair": (
        [Polygon(box(0, 0, 999, 999).exterior, [i.exterior for i in ISLANDS])],
        {"repair": True},
    ),
    "cracks": (reaches(0.002), {}),
    "cracks left": (reaches(0.002), {"close_gaps": 0}),
    "gaps": (reaches(12), {"close_gaps": 15}),
    "land": (ISLANDS, {"land": True}),
    "cracked land": (reaches(0.002), {"land": True}),
    "margin": (ISLANDS, {"land": True, "margin": 10}),
    "clipped land": (ISLANDS, {"land": True, "clip": (0, 0, 1000, 1000)}),
    "clip": ([BEND], {"clip": (-900, -500, 2000, 2000)}),
    "clip by a file": ([box(-500, -500, 2000, 2000) - MultiPolygon(ISLANDS)], {"clip": AREA}),
    "largest part": ([BEND, *ISLANDS[::2]], {"largest_part": True}),
    "no lakes": ([BEND], {"land": True, "largest_part": True}),
    "lines": (
        [
            BEND.exterior.interpolate(0).buffer(90),
            LineString([(990, 0), (300, 40), (350, 600)]),
            LineString([(380, 610), (900, 900)]),
        ],
        {"width": 25, "close_gaps": 10},
    ),
}


@pytest.fixture
def write(plan, tmp_path):
    def write(name, shapes):
        layer = geopandas.GeoDataFrame(geometry=plan.draw(shapes), crs=plan.crs)
        layer.to_file(tmp_path / f"{name}.fgb", SPATIAL_INDEX="NO")
        return layer

    return write


@pytest.fixture
def run(tmp_path):
    def run(*arguments):
        output = subprocess.check_output([PROGRAM, *map(str, arguments)], cwd=tmp_path)
        return pd.read_csv(io.BytesIO(output)) if output else None

    return run


def assert_same(ours, theirs, plan):
    """On the Earth each is within 1e-4 of the truth, and their frames may differ."""
    assert_allclose(ours, theirs, rtol=1e-9 if plan.crs in (None, 32632) else 1e-6)


@pytest.mark.parametrize("case", CASES)
def test_the_same_options_give_the_same_distances(plan, case, write, run):
    shapes, options = CASES[case]
    layer, options, flags = write("region", shapes), dict(options), []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, tuple):
            options[name] = plan.box(*value)
            flags.append(f"{flag}={','.join(map(repr, options[name]))}")
        elif isinstance(value, Polygon):
            options[name] = write("area", [value])
            flags += [flag, "area.fgb"]
        else:
            flags += [flag] if value is True else [flag, value]
    region = Region(layer, crs=plan.crs, **options)

    # Both sides must also agree on which points are in the water.
    tried = scatter(box(-1500, -1500, 2500, 2500), 20_000)
    is_wet = region.contains(plan.at(tried))
    near = np.abs(tried).max(axis=1) < 1000
    points = np.concatenate([tried[is_wet & near][:25], tried[is_wet][:5], tried[~is_wet][:30]])
    write("points", shapely.points(points))
    table = run("distance", "region.fgb", "points.fgb", "--skip", *flags).dropna(subset="distance")
    assert len(table) == 30 * 30
    assert_same(region.distance_matrix(plan.at(points[:30])).ravel(), table.distance, plan)


def test_a_join_with_k_snap_and_skip(plan, write, run):
    river = write("river", reaches(0.002))
    sites = write("sites", shapely.points(scatter(BEND, 8, 1)))
    fish = write("fish", shapely.points(scatter(BEND.buffer(100), 60, 2)))
    table = run("nearest", "river.fgb", "sites.fgb", "fish.fgb", "-k", 3, "--snap", 40, "--skip")
    table = table[np.isfinite(table.distance)]
    joined = sjoin_nearest(fish, sites, river, k=3, snap=40, skip=True, distance_col="d")
    assert 20 < joined.index.nunique() < 60
    assert_same(joined.d, table.distance, plan)


def test_each_widens_the_frame_in_the_others_file(plan, write, run, tmp_path):
    sea, far = Region(write("land", ISLANDS), crs=plan.crs, land=True), [(-9e3, 500), (9e3, 500)]
    length = plan.apart(sea, *far)
    write("far", shapely.points(far))
    sea.save(tmp_path / "ours.pnr")
    assert_same(length, run("distance", "ours.pnr", "far.fgb").distance[1], plan)
    run("prepare", "land.fgb", "--land", "-o", "theirs.pnr")
    assert_same(plan.apart(Region.load(tmp_path / "theirs.pnr"), *far), length, plan)
