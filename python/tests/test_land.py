"""The default frame of land=True never refuses a point, and never lengthens a path."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from math import hypot

import dask.array
import geopandas
import numpy as np
import polynear.dask
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from plans import PLANS
from polynear import Index, Region, sjoin_nearest
from polynear._parcels import RegionParcel
from shapely import box
from support import TRUE, in_crs, on_the_ellipsoid

pytestmark = pytest.mark.filterwarnings("error")

ISLAND, FAR = box(0, -30, 100, 30), [(-4000, 0), (4100, 0)]
ROUND = 2 * hypot(4000, 30) + 100


def moved_there(sea, a, b):
    index = Index(sea, [sea.rings[-1][0]], [7])
    index.move(7, b)
    return index.query(a)[0]


def inserted_there(sea, a, b):
    index = Index(sea)
    index.insert(b)
    return index.query_radius(a, 1e4)[0].item()


def joined(sea, a, b):
    left, right = (geopandas.GeoDataFrame(geometry=[shapely.Point(p)], crs=sea.crs) for p in (a, b))
    return sjoin_nearest(left, right, sea, distance_col="d").d.item()


def along_the_path(sea, a, b):
    line = sea.path(a, b)
    assert_array_equal(line[[0, -1]], [a, b])
    return sea.distance(line[:-1], line[1:]).sum()


CALLS = {
    "distance": lambda sea, a, b: sea.distance(a, b),
    "matrix": lambda sea, a, b: sea.distance_matrix([a, b])[0, 1],
    "oblong matrix": lambda sea, a, b: sea.distance_matrix([a], [b]).item(),
    "path": along_the_path,
    "query": lambda sea, a, b: Index(sea, [b], engine="search").query(a)[0],
    "move": moved_there,
    "insert": inserted_there,
    "join": joined,
    "pickled index": lambda sea, a, b: pickle.loads(pickle.dumps(Index(sea, [b]))).query(a)[0],
    "dask matrix": lambda sea, a, b: polynear.dask.distance_matrix(sea, [a], [b]).compute().item(),
    "dask query": lambda sea, a, b: (
        polynear.dask.query(Index(sea, [b]), dask.array.from_array([a]))[0].compute().item()
    ),
}


@pytest.mark.parametrize("call", CALLS)
def test_every_call_takes_far_points(plan, call):
    sea = plan.region(ISLAND, land=True)
    before = pickle.dumps(sea)
    assert CALLS[call](sea, *plan.at(FAR)) == plan.about(ROUND)
    assert pickle.dumps(sea) == before


def test_far_points_are_water_and_land_is_not(plan):
    sea, points = plan.region(ISLAND, land=True), plan.at([*FAR, (50, 20), (np.nan, 0)])
    assert sea.contains(points).tolist() == [True, True, False, False]
    assert sea.contains(points[0]) is True
    assert_array_equal(sea.snap(points[0]), points[0])
    assert sea.distance(sea.snap(points[:3]), plan.at((50, 40)))[2] == plan.about(10)
    for bad, fault in ((points[2], "outside the region"), (points[3], "NaN|no possible")):
        with pytest.raises(ValueError, match=f"row 1 of b: .*({fault})"):
            sea.distance(points[0], [points[1], bad])


def test_an_index_keeps_its_sites_and_ids_as_the_frame_grows(plan):
    sea = plan.region(ISLAND, land=True)
    index, other = (
        Index(sea, plan.at([(-10, 0), (110, 0)]), [5, 9]),
        Index(sea, plan.at([(-10, 0)])),
    )
    index.remove(9)
    assert index.insert(plan.at(FAR[1])) == 10
    assert index.region is sea
    distances, ids = index.query(plan.at(FAR[0]), 3)
    assert (distances[:2].tolist(), ids.tolist()) == (plan.about([3990, ROUND]), [5, 10, -1])
    assert other.query(plan.at((-20, 0)))[0] == plan.about(10)


@pytest.mark.parametrize("crs", [3857, 3413])
def test_sites_on_a_converted_shore_move_along(crs):
    island = in_crs(box(10, 60, 20, 65), crs)
    sea = Region(island, crs=crs, land=True)
    shore = shapely.get_coordinates(island.segmentize(island.length / 300))
    index, far = Index(sea, shore), in_crs([(15, 30)], crs)
    expected = sea.distance(far, shore).min()
    for each in (index, pickle.loads(pickle.dumps(index))):
        assert each.query(far)[0].item() == pytest.approx(expected, rel=TRUE)
        assert len(each) == len(shore)


def test_a_copy_still_grows(plan, tmp_path):
    sea = plan.region([ISLAND, box(20, 100, 80, 160) - box(40, 120, 60, 140)], land=True)
    sea.save(tmp_path / "sea.pnr")
    assert b"frame_ring=" in (tmp_path / "sea.pnr").read_bytes()
    loaded = Region.load(tmp_path / "sea.pnr")
    for copy in (loaded, pickle.loads(pickle.dumps(sea)), pickle.loads(pickle.dumps(loaded))):
        assert plan.apart(copy, *FAR) == plan.about(ROUND)
        assert copy.contains(plan.at([(50, 130), (30, 130)])).tolist() == [True, False]


def test_a_fixed_frame_stays_fixed_in_a_copy(tmp_path):
    Region(ISLAND, land=True, margin=50).save(tmp_path / "sea.pnr")
    assert not Region.load(tmp_path / "sea.pnr").contains(FAR).any()
    assert Region(ISLAND, land=True, margin=50).__getstate__()["format"] == 1


def test_a_dropped_lake_stays_dropped():
    sea = Region(ISLAND - box(40, -10, 60, 10), land=True, largest_part=True)
    for each in (sea, pickle.loads(pickle.dumps(sea))):
        assert each.distance(*FAR) == pytest.approx(ROUND)
        assert not each.contains((50, 0))


@pytest.mark.parametrize(
    ("land", "a", "b"),
    [
        (box(0, 50, 40, 51), (-19, 70.5), (59, 70.5)),  # in the frame, but not the way between
        (box(0, -51, 40, -50), (-19, -70.5), (59, -70.5)),
        (box(-50, -1, 50, 1), (-99, 0), (99, 0)),  # the shorter way is round the back
        (box(0, 0, 1, 1), (100, 80), (-80, 80)),
        (box(0, 0, 1, 1), (170, 5), (-170, 5)),
        (box(0, 0, 1, 1), (30, -90), (30, -60)),
        (box(179, 0, 181, 1), (150, 20), (-150, 20)),
        ([box(179, 0, 180, 1), box(-180, 0, -179, 1)], (150, 20), (-150, 20)),
        (box(-180, -90, 180, -70), (0, 80), (180, 80)),
    ],
)
def test_the_frame_does_not_bend_a_great_circle(land, a, b):
    length, sea = on_the_ellipsoid(a, b), Region(land, crs=4326, land=True)
    sea._prepare()
    parcel = pickle.loads(pickle.dumps(RegionParcel.of(sea)))
    for each in (sea, pickle.loads(pickle.dumps(sea)), parcel.open()):
        assert Index(each, [a]).query(b)[0] == pytest.approx(length, rel=TRUE)
        assert each.distance(a, b) == pytest.approx(length, rel=TRUE)


@pytest.mark.parametrize("land", [box(-170, -60, 170, 75), box(-180, -85, 180, -70)])
def test_land_whose_frame_would_run_off_the_map(land):
    a, b = (175, 0), (-175, 10)
    sea = Region(in_crs(land, 3857), crs=3857, land=True)
    assert sea.distance(*in_crs([a, b], 3857)) == pytest.approx(on_the_ellipsoid(a, b), rel=TRUE)


def test_a_projection_that_is_no_longer_true_is_told():
    utm = PLANS["UTM"]
    sea = utm.region(ISLAND, land=True)
    assert utm.apart(sea, (-10, 0), (-500_010, 0)) == 500_000
    with pytest.warns(UserWarning, match=r"UTM zone 32N are off by up to 0\.\d%; a margin="):
        assert utm.apart(sea, (-10, 0), (-700_010, 0)) == 700_000
    with pytest.raises(ValueError, match="outside the region"):
        utm.apart(sea, (-10, 0), (1e9, 0))


def test_a_wild_point_does_not_round_the_others_in_silence():
    sea, near, length = Region(ISLAND, land=True), [(-7, 0), (107, 0)], 100 + 2 * hypot(7, 30)
    assert sea.contains((1e10, 0))
    assert not sea.contains((1e30, 0))
    assert sea.distance(near[0], (-1e7, 0)) == 1e7 - 7
    assert sea.distance(*near) == pytest.approx(length, rel=1e-9)
    for points in ([near[0], (1e10, 0)], near):
        with pytest.warns(UserWarning, match=r"water to 1e\+10.* rounded by about 3e-05;"):
            sea.distance(*points)


def test_threads_grow_the_frame_and_lose_no_site():
    sea = Region(ISLAND, land=True)
    index = Index(sea, [(0, 30)])

    def work(side):
        for reach in 100 * 1.5 ** np.arange(1, 25):
            point = np.array([side[0] * reach, 30 + side[1] * reach])
            assert sea.distance(point, (0, 30)) == pytest.approx(hypot(*side) * reach)
            number = index.insert(point)
            assert index.query(point) == (0, number)

    sides = [(1, 0), (-1, 0), (0, 1), (1, 1), (-1, 1), (-1, -1)]
    with ThreadPoolExecutor(len(sides)) as pool:
        list(pool.map(work, sides))
    points, ids = index.sites()
    assert ids.tolist() == list(range(1 + 24 * len(sides)))
    assert_allclose(index.query((0, 30), len(ids))[0], np.sort(np.hypot(*(points - (0, 30)).T)))
