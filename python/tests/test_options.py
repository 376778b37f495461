"""The options that shape a region's outline, against lengths that are worked out by hand."""

import subprocess
import sys
from math import hypot, inf

import geopandas
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from plans import PLANS, WITH_CRS
from polynear import Region, sjoin_nearest
from shapely import LineString, MultiPolygon, Polygon, box
from support import TRUE, in_crs, on_the_ellipsoid

pytestmark = pytest.mark.filterwarnings("error")

PIER = box(400, 200, 600, 1200)
CROSSED = Polygon(box(0, 0, 1000, 1000).exterior, [PIER.exterior])
BOW_TIE = Polygon([(0, 0), (200, 200), (200, 0), (0, 200)])
WEST, EAST = (100, 600), (900, 600)  # 1200 apart, round the south of the pier
CRACKED = [box(0, 0, 500, 100), box(500.0003, 0, 1000, 100)]
BRIDGED = [box(0, 0, 500, 100), box(512, 0, 1000, 100)]
BANKS = (100, 50), (900, 50)
POND = [box(0, 0, 1000, 100), box(80, 130, 120, 140)]


def frame(plan, points):
    return geopandas.GeoDataFrame(geometry=shapely.points(plan.at(points)), crs=plan.crs)


@pytest.mark.parametrize(
    "other", [box(400, 400, 600, 600), box(400, 400, 600, 1600), box(1000, 0, 2000, 1000)]
)
def test_the_parts_of_a_multipolygon_are_dissolved(plan, other):
    region = plan.region(MultiPolygon([box(0, 0, 1000, 1000), other]))
    assert plan.apart(region, (100, 500), (900, 500)) == plan.about(800)
    assert "parts 1, holes 0" in repr(region)


def test_bare_rings_still_go_by_nesting():
    rings = [np.array(shape.exterior.coords) for shape in (box(4, 2, 6, 9), box(0, 0, 10, 10))]
    for options in ({}, {"repair": True}, {"largest_part": True}, {"clip": (0, 0, 9, 8)}):
        assert Region(rings, **options).distance((1, 6), (9, 6)) == pytest.approx(
            12 if "clip" in options else 2 + 2 * hypot(3, 3)
        )


def test_a_valid_multipolygon_keeps_its_rings_and_needs_no_shapely():
    lake = Polygon(box(0, 0, 10, 10).exterior, [box(2, 2, 8, 8).exterior])
    valid = MultiPolygon([lake, box(4, 4, 6, 6), box(20, 0, 30, 10)])
    assert_array_equal(np.concatenate(Region(valid).rings), shapely.get_coordinates(valid))
    others = [MultiPolygon([lake, box(*part)]) for part in [(0.5, 0.5, 1, 1), (9, 9, 11, 11)]]
    program = f"""
import sys
sys.modules["shapely"] = sys.modules["pyproj"] = None
import polynear
for water in {[shape.__geo_interface__ for shape in (valid, *others)]}:
    try:
        print(polynear.Region(water), polynear.Region(water, crs=4326).contains((5, 5)))
    except ImportError as error:
        print(error.name)
"""
    first, *rest = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    assert first.endswith("parts 3, holes 1> True")
    assert rest == ["shapely", "shapely"]


def test_repair_takes_the_holes_from_the_shell(plan):
    with pytest.raises(ValueError, match=r"cross.*repair=True"):
        plan.region(CROSSED)
    with pytest.warns(UserWarning, match="repaired polygon 0 .* 1 hole .* 0 holes") as heard:
        region = Region(plan.draw(CROSSED), crs=plan.crs, repair=True)
    assert [warning.filename for warning in heard] == [__file__]
    assert plan.apart(region, WEST, EAST) == plan.about(1200)
    assert not region.contains(plan.at((500, 1100)))


def test_repair_leaves_no_water_where_islands_overlap():
    islands = [box(2, 2, 6, 6).exterior, box(4, 4, 8, 8).exterior]
    with pytest.warns(UserWarning, match="now has 1 part, 1 hole and area 72"):
        assert not Region(Polygon(box(0, 0, 10, 10).exterior, islands), repair=True).contains(
            (5, 5)
        )


def test_repair_of_bare_rings_and_of_rings_without_area():
    rings = [np.array(ring.coords) for ring in (CROSSED.exterior, *CROSSED.interiors)]
    with pytest.warns(UserWarning, match="repaired"):
        assert Region(rings, repair=True).distance(WEST, EAST) == 1200
    sliver = {"type": "Polygon", "coordinates": [[(0, 0), (1, 1), (0, 0)]]}
    with pytest.warns(UserWarning, match="polygon 1 .* now has 0 parts"):
        assert Region([PIER, sliver], repair=True).bounds == PIER.bounds
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="no area, even after repair"):
        Region(sliver, repair=True)
    with pytest.raises(ValueError, match="NaN"):
        Region([(0, 0), (1, 0), (np.nan, 1), (0, 1)], repair=True)


def test_land_and_its_margin(plan):
    assert plan.apart(plan.region(PIER, land=True), WEST, EAST) == plan.about(1200)
    framed = plan.region(PIER, land=True, margin=40)
    assert plan.apart(framed, WEST, EAST) == plan.about(1200)
    inside = framed.contains(plan.at([(10, 600), (-10, 600), (500, 1590), (500, 1610), (500, 600)]))
    assert inside.tolist() == [True, False, True, False, False]
    with pytest.raises(ValueError, match="outside the region"):
        plan.apart(framed, WEST, (-10, 600))


def test_a_clip_cuts_water_and_frames_land(plan):
    """Its south side cuts off the shorter way."""
    sides, longer = plan.box(0, 300, 1000, 2000), 200 + 2 * hypot(300, 600)
    area = geopandas.GeoSeries([box(*sides)], crs=plan.crs)
    clips = [sides, np.array(sides), box(*sides), area, area.to_frame()]
    for clip in clips + ([area.to_crs(4326), area.to_crs(3035)] if plan.crs else []):
        for region in (
            plan.region(PIER, land=True, clip=clip),
            plan.region(box(-900, -900, 3000, 3000) - PIER, clip=clip),
        ):
            assert plan.apart(region, WEST, EAST) == plan.about(longer)
            assert region.contains(plan.at([(1, 301), (1, 299)])).tolist() == [True, False]


def test_faults_beyond_the_clip_do_not_count(plan):
    sea = Polygon(box(-900, -900, 3000, 3000).exterior, [BOW_TIE.exterior, PIER.exterior])
    shapes = [shapely.affinity.translate(BOW_TIE, 5000), sea]
    region = plan.region(shapes, clip=plan.box(50, 210, 1000, 2000))
    assert plan.apart(region, WEST, EAST) == plan.about(200 + 2 * hypot(300, 600))
    with pytest.raises(ValueError, match="polygon 1 of the region"):
        plan.region(shapes, clip=plan.box(50, 100, 1000, 2000))


def test_a_clip_that_misses(plan):
    far = plan.box(5000, 0, 6000, 1000)
    with pytest.raises(ValueError, match="nothing of the region is within clip"):
        plan.region(PIER, clip=far)
    with pytest.warns(UserWarning, match="nothing of the region is within clip"):
        region = plan.region(PIER, clip=far, land=True)
    assert plan.apart(region, (5000.5, 10), (5800.5, 610)) == plan.about(1000)
    with pytest.raises(ValueError, match="all of clip is land"):
        plan.region(PIER, clip=plan.box(450, 300, 550, 400), land=True)


ACROSS_THE_ANTIMERIDIAN = {
    "run on": box(179.9, -0.2, 180.1, 2),
    "a turn to the west": box(-180.1, -0.2, -179.9, 2),
    "cut": MultiPolygon([box(179.9, -0.2, 180, 2), box(-180, -0.2, -179.9, 2)]),
    "jumping": Polygon([(179.9, -0.2), (-179.9, -0.2), (-179.9, 2), (179.9, 2)]),
}


@pytest.mark.parametrize("island", ACROSS_THE_ANTIMERIDIAN)
@pytest.mark.parametrize("clip", [None, (179, -1, -179, 1), (179, -1, 181, 1), (-181, -1, -179, 1)])
def test_land_across_the_antimeridian(island, clip):
    route = (179.5, 0), (179.9, -0.2), (-179.9, -0.2), (-179.5, 0)
    land = [ACROSS_THE_ANTIMERIDIAN[island], *([box(0, 0, 1, 1)] if clip else [])]
    region = Region(land, crs=4326, land=True, clip=clip)
    assert region.distance(route[0], route[-1]) == pytest.approx(on_the_ellipsoid(*route), rel=TRUE)
    assert not region.contains([(179.95, 0), (-179.95, 0)]).any()


@pytest.mark.parametrize("west", [-180, 0])
def test_a_clip_across_the_side_of_the_map(west):
    a, b = (west - 5, 0), (west + 5, 0)
    region = Region(box(west, -60, west + 360, 60), crs=4326, clip=(west - 10, -9, west + 10, 9))
    assert region.distance(a, b) == pytest.approx(on_the_ellipsoid(a, b), rel=TRUE)
    assert not region.contains((west + 11, 0))


def test_a_clip_in_grads():
    sea, route = in_crs(box(1, 45, 5, 49), 4807), [(2.5, 46.5), (3, 47)]
    region = Region(sea, crs=4807, clip=(0, 51, 1, 53))
    assert_allclose(region.bounds, (0, 51, 1, 53), atol=1e-12)
    assert region.distance(*in_crs(route, 4807)) == pytest.approx(
        on_the_ellipsoid(*route), rel=TRUE
    )


@pytest.mark.parametrize("plan", WITH_CRS, indirect=True)
def test_cracks_are_closed_with_a_crs(plan):
    said = r"closed cracks between 1 pair of polygons; the widest was 0\.0003 m"
    with pytest.warns(UserWarning, match=said):
        assert plan.apart(plan.region(CRACKED), *BANKS) == plan.about(800)
    with pytest.warns(UserWarning, match="no path joins"):
        assert plan.apart(plan.region(CRACKED, close_gaps=0), *BANKS) == inf
    river = geopandas.GeoDataFrame(geometry=plan.draw(CRACKED), crs=plan.crs)
    with pytest.warns(UserWarning, match=said):
        joined = sjoin_nearest(*(frame(plan, [end]) for end in BANKS), river, distance_col="d")
    assert joined.d.item() == plan.about(800)
    with pytest.warns(UserWarning, match=said):
        sea = plan.region([box(0, 0, 100, 1000), box(0, 1000.0003, 100, 2000)], land=True)
    assert plan.apart(sea, (-75, 1000), (175, 1000)) == plan.about(2 * hypot(75, 1000) + 100)


def test_a_plain_plane_keeps_its_cracks_and_says_nothing():
    region = Region(CRACKED)
    assert region.distance(*BANKS) == region.distance_matrix(BANKS)[0, 1] == inf
    assert len(region.path(*BANKS)) == 0


def test_close_gaps_joins_only_what_is_nearer(plan):
    assert plan.apart(plan.region(BRIDGED, close_gaps=12.5), *BANKS) == plan.about(800)
    assert "parts 2" in repr(plan.region(BRIDGED, close_gaps=11.5))
    pier = plan.region([box(0, 0, 1000, 1000) - PIER, box(2000, 0, 3000, 100)], close_gaps=300)
    assert plan.apart(pier, WEST, EAST) == plan.about(1200)


def test_largest_part_drops_a_pond_before_snapping(plan):
    region = plan.region(POND, largest_part=True)
    assert "parts 1" in repr(region)
    ends = frame(plan, [(100, 125)]), frame(plan, [(900, 100)])
    assert sjoin_nearest(*ends, region, distance_col="d", snap=50).d.item() == plan.about(800)


def test_lines_become_channels(plan):
    lines = [LineString([(0, 0), (3000, 0)]), LineString([(3000, 0), (3000, 4000)])]
    length = plan.about(hypot(2990, 10) + hypot(10, 3990))
    with pytest.raises(ValueError, match="width="):
        plan.region(lines)
    bare = Region(plan.at([(0, 0), (3000, 0), (3000, 4000)]), crs=plan.crs, width=20)
    for river in (
        plan.region(lines, width=20),
        plan.region(shapely.union_all(lines), width=20),
        bare,
    ):
        assert plan.apart(river, (0, 0), (3000, 4000)) == length
        assert river.contains(plan.at([(900, 9.9), (900, 10.1)])).tolist() == [True, False]
    with_lake = plan.region([*lines, box(-500, -500, 0, 500)], width=20)
    assert plan.apart(with_lake, (-400, 0), (2000, 0)) == plan.about(2400)
    with pytest.warns(UserWarning, match="no line"):
        plan.region(PIER, width=20)


def test_the_land_within_a_lines_bend_is_no_gap():
    hairpin = LineString([(0, 0), (1000, 0), (1000, 24), (0, 24)])
    river = Region([hairpin, box(5000, 0, 5100, 100)], width=20, close_gaps=5)
    assert river.distance((0, 0), (0, 24)) == pytest.approx(4 + 2 * hypot(990, 10))


@pytest.mark.parametrize("plan", WITH_CRS, indirect=True)
@pytest.mark.parametrize(
    ("ask", "count"),
    [
        (lambda region, points: region.distance(points, points[0]), "1 of 3"),
        (lambda region, points: region.distance(*points[::2]), "1 of 1"),
        (lambda region, points: region.distance_matrix(points), "4 of 9"),
        (lambda region, points: region.path(points[2], points), "2 of 3"),
    ],
)
def test_pairs_without_a_path_are_explained(plan, ask, count):
    region, points = plan.region(BRIDGED), plan.at([(100, 50), (200, 50), (900, 50)])
    said = rf"{count} pairs.* within 12 m .*close_gaps=13\).*largest_part=True"
    with pytest.warns(UserWarning, match=said) as heard:
        ask(region, points)
    assert [warning.filename for warning in heard] == [__file__]
    assert region.distance(*points[:2]) == plan.about(100)


def test_points_of_a_join_in_separate_parts_are_explained(plan):
    left, right = frame(plan, [(100, 125), (500, 50)]), frame(plan, [(900, 50)])
    with pytest.warns(UserWarning, match=r"1 of 3 points .* within 30\b.*largest_part=True.*snap="):
        assert sjoin_nearest(left, right, plan.draw(POND), snap=50).index.tolist() == [1]
    assert len(sjoin_nearest(left[1:], right, plan.draw(POND))) == 1


def test_the_advice_fits_the_cause():
    with pytest.warns(UserWarning, match="within 200 .* a wider clip=") as heard:
        Region(PIER, land=True, clip=(0, 300, 1000, 900)).distance(WEST, EAST)
    with pytest.warns(UserWarning, match="largest_part") as more:
        Region(box(0, 0, 9, 9) - box(3, 3, 6, 6), land=True).distance((4, 4), (90, 4))
    assert not any("close_gaps" in str(warning.message) for warning in [*heard, *more])
    corners = PLANS["UTM"].draw([box(0, 0, 9, 9), box(9, 9, 20, 20)])
    ends = PLANS["UTM"].at([(1, 1), (12, 12)])
    with pytest.warns(UserWarning, match=r"touch only at a point.*close_gaps=0\.01\)"):
        Region(corners, crs=32632).distance(*ends)
    assert Region(corners, crs=32632, close_gaps=0.01).distance(*ends) == pytest.approx(
        hypot(11, 11)
    )


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"margin": 10}, ValueError, "needs land=True"),
        ({"land": True, "margin": 10, "clip": (0, 0, 1, 1)}, ValueError, "no margin as well"),
        ({"land": True, "margin": -1}, ValueError, "margin must be"),
        ({"land": True, "margin": 0}, ValueError, "leaves no water; raise margin"),
        ({"close_gaps": -1}, ValueError, "close_gaps must be"),
        ({"close_gaps": np.nan}, ValueError, "close_gaps must be"),
        ({"close_gaps": True}, TypeError, "close_gaps must be a number"),
        ({"width": 0}, ValueError, "more than zero"),
        ({"clip": (0, 0, 1)}, ValueError, "west, south, east, north"),
        ({"clip": (9, 0, 1, 9)}, ValueError, "is empty"),
        ({"clip": "area.gpkg"}, TypeError, "clip must"),
        ({"clip": shapely.Point(0, 0)}, ValueError, "clip holds no polygon"),
        ({"clip": BOW_TIE}, ValueError, "clip: polygon 0: .*crosses itself"),
        ({"clip": (0, 0, 500, 500), "crs": 4326}, ValueError, "not in longitude and latitude"),
    ],
)
def test_bad_options_are_named(options, kind, message):
    with pytest.raises(kind, match=message):
        Region(box(0, 0, 9, 9), **options)
