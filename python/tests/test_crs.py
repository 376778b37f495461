"""Region(crs=...): metres in any CRS, judged by PROJ's geodesics."""

import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Index, Region, sjoin_nearest
from pyproj import CRS, Transformer
from shapely import box
from support import BAY, GEOD, ROUND_THE_PIER, TRUE, in_crs, on_the_ellipsoid, scatter

WORLD = box(-180, -90, 180, 90) - box(20, 20, 30, 30)
ARCTIC = [(x, 70) for x in range(-180, 181, 5)] + [(180, 90), (-180, 90)]
HALVES = box(178, -1, 179.99999999999994, 1) | box(-179.9999999, -1, -178, 1)
JUMPING = [(179, -17), (-179, -17), (-179, -16), (179, -16)]
FEET = "+proj=utm +zone=32 +datum=WGS84 +units=ft"
# Two in degrees, Paris in grads, Ferro, ED50, Web Mercator, feet, and two with north first.
SYSTEMS = [4326, 4258, 4807, 4805, 4230, 3857, FEET, "OGC:CRS84", 3034, 4087]


@pytest.mark.parametrize(
    ("sea", "a", "b"),
    [
        (box(-60, -50, 60, 50), (55, 0), (55, 40)),
        (WORLD, (179, 0), (-179, 0)),
        (WORLD, (-100, 0), (70, 0)),
        (WORLD, (0, 90), (0, -90)),
        (ARCTIC, (179, 75), (-179, 75)),
        (ARCTIC, (10, 75), (-170, 80)),
        (ARCTIC[:-3], (10, 75), (-170, 80)),
        (box(0, 80, 40, 90.00000000000003), (20, 82), (20, 87)),
        (box(-170, -10, 170, 10), (-80, 0), (80, 0)),
        (HALVES, (179, 0), (-179, 0)),
        (box(120, -40, 280, 40), (130, 0), (-90, 0)),
        (JUMPING, (179.5, -16.5), (-179.5, -16.4)),
        ([shapely.Polygon(JUMPING), box(-179.5, -17, -178, -16)], (179.5, -16.5), (-178.5, -16.4)),
    ],
)
@pytest.mark.parametrize("crs", [4326, 4230])
def test_open_water_gives_the_geodesic(sea, a, b, crs):
    region = Region(sea, crs=crs)
    shift = region._coordinates.inward
    expected = on_the_ellipsoid(*shift(np.array([a, b], float)))
    assert expected == pytest.approx(on_the_ellipsoid(a, b), rel=TRUE)
    assert region.distance(a, b) == pytest.approx(expected, rel=TRUE)
    assert region.distance_matrix([a, b])[0, 1] == pytest.approx(expected, rel=TRUE)
    assert Index(region, [b]).query(a)[0] == pytest.approx(expected, rel=TRUE)
    assert on_the_ellipsoid(*shift(region.path(a, b))) == pytest.approx(expected, rel=TRUE)


@pytest.mark.parametrize("as_polygon", [False, True])
def test_a_hole_beyond_the_jump_is_an_island(as_polygon):
    island = box(-179.6, -16.9, -179.5, -16.2).exterior.coords
    sea = shapely.Polygon(JUMPING, [island]) if as_polygon else [island, JUMPING]
    route = (179.5, -16.4), (-179.6, -16.2), (-179.5, -16.2), (-179.2, -16.4)
    length = Region(sea, crs=4326).distance(route[0], route[-1])
    assert length == pytest.approx(on_the_ellipsoid(*route), rel=TRUE)


@pytest.mark.parametrize("crs", [4267, 4284])
@pytest.mark.parametrize(
    "sea",
    [box(170, 50, 180, 60) | box(-180, 52, -170, 65), WORLD - box(170, -80, 181, -70)],
    ids=["halves", "world"],
)
def test_a_cut_is_no_wall_on_another_datum(sea, crs):
    """The two sides of the cut have different vertices, and the datum bends it."""
    a = np.linspace((179.5, 53), (179.5, 59), 13)
    b = a * (-1, 1)
    expected = CRS(crs).get_geod().inv(*a.T, *b.T)[2]
    assert_allclose(Region(sea, crs=crs).distance(a, b), expected, rtol=TRUE)


def test_a_projection_that_is_true_only_at_the_vertices():
    strip = [(3543907, 971239), (4456093, 971239), (4235698, 4223424), (3764302, 4223424)]
    a, b = in_crs([(10, 48), (10, 52)], 3034)
    assert Region(strip, crs=3034).distance(a, b) == pytest.approx(444_915.95, rel=TRUE)


def test_a_true_projection_is_used_as_it_is():
    sea, (a, *_, b) = in_crs(BAY, 32632), in_crs(ROUND_THE_PIER, 32632)
    region = Region(sea, crs=32632)
    assert region.crs == CRS(32632)
    assert region.distance(a, b) == Region(sea).distance(a, b)
    assert Index(region, engine="groups").length_error == 0


@pytest.mark.parametrize("crs", SYSTEMS)
def test_every_method_takes_the_crs_and_gives_metres(crs):
    sea, route = in_crs(BAY, crs), in_crs(ROUND_THE_PIER, crs)
    region, a, b = Region(sea, crs=crs), route[0], route[-1]
    length, size = on_the_ellipsoid(*ROUND_THE_PIER), np.ptp(route)
    assert region.crs == CRS(crs)
    assert region.bounds == sea.bounds
    assert region.distance(a, b) == pytest.approx(length, rel=TRUE)
    assert region.distance_matrix([a, b])[1, 0] == pytest.approx(length, rel=TRUE)
    path = region.path(a, b)
    assert_array_equal(path[[0, -1]], [a, b])
    assert shapely.distance(shapely.points(route), shapely.multipoints(path)).max() < 1e-12 * size

    ashore = in_crs([(10.095, 54.06)], crs)[0]
    assert region.contains([a, ashore, (np.nan, 0)]).tolist() == [True, False, False]
    inside, shore = region.snap([a, ashore])
    assert_array_equal(inside, a)
    gap = on_the_ellipsoid((10.095, 54.06), (10.09, 54.06))
    assert GEOD.inv(10.095, 54.06, *in_crs([shore], 4326, crs)[0])[2] == pytest.approx(gap, abs=3)
    assert region.distance(shore, shore) == 0

    index = Index(region, [a])
    assert index.insert(a) == 1
    index.move(0, b)
    assert_allclose(index.sites()[0], [b, a], rtol=1e-13)
    assert_allclose(index.query(a, 2)[0], [0, length], rtol=TRUE)
    assert index.query(a, 2, max_distance=0.999 * length)[1].tolist() == [1, -1]
    assert index.query_radius(a, 1.001 * length)[1].tolist() == [1, 0]


@pytest.mark.parametrize("crs", SYSTEMS[2:])
def test_the_users_own_shore_is_inside(crs):
    sea = in_crs(BAY, crs)
    shore = shapely.get_coordinates(sea.segmentize(sea.length / 200))
    region = Region(sea, crs=crs)
    if region._source.slack == 0:  # its edges are the user's, so only rounding is in the way
        shore = shapely.get_coordinates(sea)
    assert region.contains(shore).all()
    assert np.isfinite(region.distance(shore, shore[0])).all()


def test_an_island_that_touches_a_shore_which_bends():
    shell = [(0, 7e6), (2e6, 9e6), (0, 9e6)]
    for rings in (shell, [(0, 7e6), (2e6, 7e6), (2e6, 9e6)]):
        side = 1 if rings is shell else -1
        tip = np.array([0.7e6, 7.7e6])
        island = tip + side * np.array([(0, 0), (0, 2e5), (-2e5, 0)])
        region = Region([rings, island], crs=3857)
        assert region.contains(tip + side * np.array([(-3e5, 0), (-1e4, 1e4)])).tolist() == [1, 0]


def test_web_mercator_beyond_the_antimeridian():
    region = Region(box(1.9e7, -1e6, 2.1e7, 1e6), crs=3857)
    a, b = (1.95e7, 0), (2.05e7, 0)
    assert region.distance(a, b) == pytest.approx(1e6, rel=TRUE)
    assert (np.diff(region.path(a, b)[:, 0]) > 0).all()
    assert_allclose(Index(region, [a, b]).sites()[0], [a, b], atol=1e-6)
    assert_allclose(region.snap((2.2e7, 0)), (2.1e7, 0), atol=1)


def test_a_polar_projection():
    region = Region(shapely.Point(0, 0).buffer(4e6), crs=3413)
    places = (10, 60), (-160, 65)
    a, b = in_crs(places, 3413)
    assert region.distance(a, b) == pytest.approx(on_the_ellipsoid(*places), rel=TRUE)
    assert shapely.LineString(region.path(a, b)).length < 1.001 * np.hypot(*(a - b))


def test_neighbouring_fixes_do_not_jump():
    """On this track through the North Sea, PROJ changes its mind about ED50."""
    track = np.linspace((3, 51.5), (3, 64), 20_000)
    each_its_own = np.column_stack(
        Transformer.from_crs(4230, 4326, always_xy=True).transform(*track.T)
    )
    assert np.abs(np.diff(GEOD.line_lengths(*each_its_own.T))).max() > 0.4

    region = Region(box(2, 51, 4, 65), crs=4230)
    assert np.abs(np.diff(region.distance(track[:-1], track[1:]))).max() < 1e-3
    fixes = geopandas.GeoDataFrame(geometry=shapely.points(track), crs=4230)
    start = geopandas.GeoDataFrame(geometry=[shapely.Point(3, 51.2)], crs=4326)
    joined = sjoin_nearest(
        fixes, start, geopandas.GeoSeries([box(2, 51, 4, 65)], crs=4326), distance_col="d"
    )
    assert np.abs(np.diff(joined.d, 2)).max() < 1e-3


@pytest.mark.parametrize("crs", [4807, 27572, 4275])
def test_points_on_wgs_84_meet_a_region_on_another_datum(crs):
    """NTF lies 100 m from WGS 84 off Brittany. The first two count from Paris, in grads."""
    sea, place = in_crs(box(-4.5, 47.5, -4.4, 47.6), crs), (-4.45, 47.55)
    left = geopandas.GeoDataFrame(geometry=[shapely.Point(place)], crs=4326)
    right = geopandas.GeoDataFrame(geometry=shapely.points(in_crs([place], crs)), crs=crs)
    assert sjoin_nearest(left, right, Region(sea, crs=crs), distance_col="d").d.item() < 0.01


def test_threads_share_a_conversion():
    sea = in_crs(BAY, 4230)
    region, points = Region(sea, crs=4230), scatter(sea, 2000)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: region.distance(points, points[0]), range(8)))
    assert_array_equal(answers, [region.distance(points, points[0])] * 8)


@pytest.mark.parametrize(
    ("a", "b"), [((140, 35), (-125, 45)), ((-30, -50), (-100, 50)), ((5, 70), (-175, 72))]
)
def test_a_line_follows_its_geodesic_without_a_jump(a, b):
    line = Region(WORLD, crs=4326).path(a, b)
    assert_array_equal([line[0], line[-1] % 360], [a, np.mod(b, 360)])
    steps, is_polar = np.abs(np.diff(line[:, 0])), line[1:, 1] > 89.99
    assert steps[~is_polar].max() < 5
    assert steps[is_polar].sum() == pytest.approx(180 if is_polar.any() else 0)
    # Drawn straight in longitude and latitude, it is as long as the geodesic.
    drawn = shapely.get_coordinates(shapely.LineString(line).segmentize(0.05))
    assert on_the_ellipsoid(*drawn) == pytest.approx(on_the_ellipsoid(a, b), rel=TRUE)
    assert len(line) < 300


@pytest.mark.filterwarnings("ignore:no path joins")
def test_many_lines_are_as_each_alone():
    region = Region([box(100, -50, 260, 50), box(0, 0, 10, 10)], crs=4326)
    a, ends = (170, 0), [(-120, 40), (5, 5), (170, 0), (170.001, 0), (5, 5)]
    lines = region.path(a, ends)
    assert [len(line) for line in lines[1:]] == [0, 2, 2, 0]
    for line, b in zip(lines, ends, strict=True):
        assert_array_equal(line, region.path(a, b))


@pytest.mark.parametrize("engine", ["groups", "insert-only", "cutting"])
def test_the_papers_engines_tell_their_error(engine):
    sea = box(-30, 10, 30, 60)
    sites, points = scatter(box(-20, 20, 20, 50), 5, 1), scatter(box(-20, 20, 20, 50), 50, 2)
    with pytest.warns(UserWarning, match="flat map"):
        index = Index(Region(sea, crs=4326), sites, engine=engine)
    found, ids = index.query(points)
    assert TRUE < index.length_error < 0.1
    assert_allclose(found, GEOD.inv(*points.T, *sites[ids].T)[2], rtol=index.length_error)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert Index(Region(BAY, crs=4326), engine=engine).length_error <= TRUE
        assert Index(index.region).length_error <= TRUE
    with pytest.raises(ValueError, match=r"9,000 km.*engine='auto'"):
        Index(Region(box(-120, -60, 120, 60), crs=4326), engine=engine)


def test_a_schedule_is_in_the_crs():
    region, (a, *_, b) = Region(in_crs(BAY, 3857), crs=3857), in_crs(ROUND_THE_PIER, 3857)
    plan = [("insert", 7, a), ("remove", 7), ("insert", 8, b)]
    index = Index(region, engine="offline", schedule=plan)
    index.insert(a, 7)
    index = pickle.loads(pickle.dumps(index))
    index.remove(7)
    index.insert(b, 8)
    assert index.query(a)[0] == pytest.approx(on_the_ellipsoid(*ROUND_THE_PIER), rel=TRUE)
    with pytest.raises(ValueError, match=r"row 1 of the schedule: .*outside.*\(5, 6\)"):
        Index(region, engine="offline", schedule=[plan[0], ("move", 7, (5, 6))])


@pytest.mark.parametrize(
    ("crs", "message"), [(4326, "degrees"), (3857, "distorts"), (32632, None), (FEET, None)]
)
def test_a_planar_region_warns_if_its_lengths_mislead(crs, message):
    sea = geopandas.GeoSeries([BAY], crs=4326).to_crs(crs)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        region = Region(sea)
        Region(sea, crs=crs)
    assert region.crs is None
    assert [message in str(w.message) and "crs=" in str(w.message) for w in heard] == [True] * bool(
        message
    )


def test_refusals():
    mercator = Region(box(0, 0, 1e6, 1e6), crs=3857)
    for attempt, message in [
        (lambda: Region(BAY, crs="EPSG:0"), "no CRS that PROJ knows"),
        (lambda: Region(BAY, crs=4978), "not geographic, projected"),
        (lambda: Region(BAY, crs="IAU_2015:49900"), "cannot convert Mars"),
        (lambda: Region(box(0, 0, 5e5, 6e6), crs=4326), "no longitude and latitude"),
        (lambda: Region(box(4e7, 4e7, 5e7, 5e7), crs=3035), "off the map"),
        (
            lambda: Region([(0, 0), (2e6, 2e6), (2e6, 0), (0, 2e6)], crs=3857),
            r"at \(1000000, 1000000\)",
        ),
        (lambda: Region(geopandas.GeoSeries([BAY], crs=4326), crs=3857), "is in WGS 84, but"),
        (
            lambda: mercator.distance((1, 1), [(2, 2), (-99, 5)]),
            r"row 1 of b: .*outside.*\(-99, 5\)",
        ),
        (lambda: Index(mercator).query([(2, 2), (-99, 5)]), r"row 1: .*outside.*\(-99, 5\)"),
        (lambda: mercator.snap((np.nan, 5)), "row 0: .*no possible position"),
        (lambda: Region(BAY, crs=4326).distance((10, 54), (10, 540)), "row 0 of b: .*540"),
    ]:
        with pytest.raises(ValueError, match=message):
            attempt()


def test_wgs_84_needs_only_numpy(tmp_path):
    Region(BAY, crs=CRS(4326)).save(tmp_path / "bay.pnr")
    program = """
import pickle, sys
sys.modules["pyproj"] = sys.modules["shapely"] = None
from polynear import Region
sea = pickle.loads(pickle.dumps(Region([(0, -1), (2, -1), (2, 1), (0, 1)], crs="EPSG:4326")))
print(round(sea.distance((0, 0), (1, 0)), -1), Region.load("bay.pnr").contains((10.01, 54.01)))
try:
    Region(sea.rings, crs=3857)
except ImportError as error:
    print(error.name)
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True, cwd=tmp_path)
    assert output.split() == ["111320.0", "True", "pyproj"]
