"""sjoin_nearest: GeoPandas' conventions, and longitude and latitude."""

import io
import subprocess

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from numpy.testing import assert_allclose
from polynear import Region, _core, sjoin_nearest
from support import (
    BAY,
    PIER,
    PROGRAM,
    ROUND_THE_PIER,
    TRUE,
    in_crs,
    on_the_ellipsoid,
    scatter,
    true_distances,
)

SQUARE = shapely.box(0, 0, 10, 10)


def frame(points, crs=None, **columns):
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(points), crs=crs)


def distances(*arguments, **options):
    return sjoin_nearest(*arguments, distance_col="d", **options).d.to_numpy()


def on_a_grid(count, seed):
    """Whole coordinates give many ties and equal points."""
    random = np.random.default_rng(seed)
    points = frame(random.integers(0, 7, (count, 2)), serial=range(count), flag=True)
    points[f"own{seed}"] = pd.Categorical(random.choice(["a", "b"], count))
    points.loc[[2, 5], "geometry"] = [None, shapely.Point()]
    return points


VARIANTS = {
    "plain": lambda points, side: points,
    "repeated labels": lambda points, side: points.set_axis(points.serial.to_numpy() // 2),
    "named index": lambda points, side: points.rename_axis(f"key{side}"),
    "the same name": lambda points, side: points.rename_axis("key"),
    "index like a column": lambda points, side: points.rename_axis(f"own{1 - side}"),
    "columns named index": lambda points, side: points.assign(index=side),
    "columns named level_0": lambda points, side: points.assign(level_0=side),
    "an index named index": lambda points, side: points.rename_axis("index"),
    "two levels": lambda points, side: points.set_index([points.index % 3, points.index]),
    "one level named": lambda points, side: points.set_index(["flag", points.index]),
    "own geometry name": lambda points, side: points.rename_geometry(f"place{side}"),
    "second geometry": lambda points, side: points.assign(home=points.geometry),
    "no left rows": lambda points, side: points[: side * 99],
    "no right rows": lambda points, side: points[: (1 - side) * 99],
}


@pytest.mark.parametrize("how", ["inner", "left", "right"])
@pytest.mark.parametrize(
    ("variant", "options"),
    [
        *((variant, {}) for variant in VARIANTS),
        ("plain", {"exclusive": True}),
        ("plain", {"max_distance": 1}),
        ("plain", {"lsuffix": "a", "rsuffix": "b"}),
        ("plain", {"lsuffix": None}),
    ],
)
def test_a_convex_region_joins_as_geopandas_does(how, variant, options):
    left, right = (VARIANTS[variant](on_a_grid(20 + side, side), side) for side in (0, 1))
    untouched = left.copy()
    ours = sjoin_nearest(left, right, SQUARE, how, distance_col="d", **options)
    theirs = geopandas.sjoin_nearest(left, right, how, distance_col="d", **options)
    # GeoPandas leaves the order of ties open.
    keys = [column for column in theirs.columns if column.startswith("serial")]
    theirs = theirs.sort_values(keys[::-1] if how == "right" else keys)
    assert type(ours) is type(theirs)
    assert ours.active_geometry_name == theirs.active_geometry_name
    pd.testing.assert_frame_equal(ours.to_wkt(), theirs.to_wkt())
    assert_geodataframe_equal(left, untouched)


@pytest.mark.filterwarnings("ignore:.*separate parts")
def test_joins_follow_the_water(shape):
    a, b = scatter(shape, 40, 1), scatter(shape, 9, 2)
    matrix = true_distances(shape, a, b)
    for region in (shape, Region(shape), geopandas.GeoSeries([shape])):
        joined = sjoin_nearest(frame(a), frame(b), region, distance_col="d", workers=2)
        assert joined.index_right.tolist() == matrix.argmin(axis=1).tolist()
        assert_allclose(joined.d, matrix.min(axis=1), rtol=1e-9)


@pytest.mark.parametrize("region_crs", [4326, 4258, 3857, 32632, "+proj=utm +zone=32 +units=ft"])
@pytest.mark.parametrize("points_crs", [4326, 3035])
def test_any_crs_gives_metres(region_crs, points_crs):
    route = ROUND_THE_PIER
    left, right = frame(route[:1], 4326).to_crs(points_crs), frame(route[-1:], 4326)
    region = geopandas.GeoSeries([BAY], crs=4326).to_crs(region_crs)
    joined = sjoin_nearest(left, right, region, distance_col="d")
    assert_geodataframe_equal(joined[["geometry"]], left)
    if region_crs == 32632:  # true enough to scale, so it is kept
        stops = [*left.to_crs(32632).geometry, *frame(route[1:], 4326).to_crs(32632).geometry]
        assert_allclose(joined.d, shapely.LineString(stops).length, rtol=1e-9)
    else:
        assert_allclose(joined.d, on_the_ellipsoid(*route), rtol=1e-6)


@pytest.mark.parametrize(
    "region",
    [
        shapely.box(179, -17, 181, -16),
        shapely.Polygon([(179, -17), (-179, -17), (-179, -16), (179, -16)]),
        shapely.MultiPolygon([shapely.box(179, -17, 180, -16), shapely.box(-180, -17, -179, -16)]),
    ],
)
def test_across_the_antimeridian(region):
    a, b = (179.5, -16.5), (-179.5, -16.4)
    found = distances(frame([a], 4326), frame([b], 4326), region)
    assert_allclose(found, [on_the_ellipsoid(a, b)], rtol=1e-6)


@pytest.mark.parametrize("cut", [-180, 0])
@pytest.mark.parametrize(("low", "high"), [(80, 90), (-80, -90), (80, 88)])
def test_the_cut_of_a_region_around_a_pole_is_no_wall(cut, low, high):
    sea = shapely.box(cut, low, cut + 360, high).segmentize(10)
    latitude = (low + high) / 2
    a, b = (cut + 1, latitude), (cut + 359, latitude)
    found = distances(frame([a], 4326), frame([b], 4326), sea)
    assert_allclose(found, [on_the_ellipsoid(a, b)], rtol=5e-3)


def test_a_region_too_large_for_one_plane():
    a, b = (-80, 5), (75, 10)
    found = distances(frame([a], 4326), frame([b], 4326), shapely.box(-85, -60, 85, 60))
    assert_allclose(found, [on_the_ellipsoid(a, b)], rtol=TRUE)


@pytest.mark.parametrize("crs", [4326, 3857, 4230])
def test_a_region_with_a_crs_joins_frames_in_others(crs):
    region = Region(in_crs(BAY, crs), crs=crs)
    left = frame(ROUND_THE_PIER[:1], 4326).to_crs(3035)
    right = frame(in_crs(ROUND_THE_PIER[-1:], crs))
    assert_allclose(distances(left, right, region), on_the_ellipsoid(*ROUND_THE_PIER), rtol=TRUE)
    with pytest.raises(ValueError, match=r"is 32\d\.\d+ m outside"):
        sjoin_nearest(frame([(10.095, 54.06)], 4326), right, region, snap=300)


def test_a_long_edge_follows_its_parallel():
    """The path keeps to latitude 60, and so is longer than the great circle to its north."""
    sea, a, b = shapely.box(0, 55, 20, 60), (0, 60), (20, 60)
    parallel = on_the_ellipsoid(*np.linspace(a, b, 999))
    assert parallel > 1.003 * on_the_ellipsoid(a, b)
    assert_allclose(distances(frame([a], 4326), frame([b], 4326), sea), [parallel], rtol=5e-4)
    shore = frame(np.linspace((0, 55), (20, 55), 77), 4326)
    assert len(sjoin_nearest(shore, frame([b], 4326), sea)) == 77


def test_an_island_that_touches_a_bending_shore():
    sea = shapely.Polygon(shapely.box(0, 55, 20, 60).exterior, [[(7.3, 55), (8, 56), (6, 56)]])
    found = distances(frame([(7, 55.1)], 4326), frame([(7.6, 55.1)], 4326), sea)
    around = on_the_ellipsoid((7, 55.1), (6, 56), (8, 56), (7.6, 55.1))
    assert_allclose(found, [around], rtol=1e-3)


@pytest.mark.skipif(not PROGRAM.exists(), reason="the command line is not built")
@pytest.mark.parametrize("crs", [4326, 3857, 32633])
def test_the_command_line_measures_the_same(crs, tmp_path):
    sea = shapely.box(11, 54, 19, 60) - shapely.box(14, 55, 16, 61)
    layers = {
        "sea": geopandas.GeoDataFrame(geometry=[sea.segmentize(1)], crs=4326).to_crs(crs),
        "sites": frame(scatter(sea.buffer(-0.1), 3, 1), 4326),
        "fish": frame(scatter(sea.buffer(-0.1), 40, 2), 4326),
    }
    for name, layer in layers.items():
        layer.to_file(tmp_path / f"{name}.gpkg")
    command = [PROGRAM, "nearest", *(f"{name}.gpkg" for name in layers)]
    table = pd.read_csv(io.BytesIO(subprocess.check_output(command, cwd=tmp_path)))
    found = distances(layers["fish"], layers["sites"], layers["sea"])
    assert_allclose(found, table.distance, rtol=1e-9)


def test_a_point_on_land_is_named_or_snapped():
    left, right = frame([(1, 1), (4.25, 6)]).set_axis(["cod", "eel"]), frame([(1, 6)])
    lake = shapely.Polygon(PIER)
    for snap in (0, 0.2):
        with pytest.raises(ValueError, match=r"row 1 of left \(index 'eel'\) .* is 0.25 outside"):
            sjoin_nearest(left, right, lake, snap=snap)
    assert distances(left, right, lake, snap=0.25).tolist() == [5, 3]


@pytest.mark.parametrize("how", ["inner", "left", "right"])
def test_names_that_geopandas_cannot_join(how):
    left = frame([(1, 1)], index=[7], level_0=[8]).set_axis([3])
    right = frame([(1, 2)], index=[1], level_0=[2]).set_axis([4])
    joined = sjoin_nearest(left, right, SQUARE, how).drop(columns="geometry")
    rest = {"level_0_left": 8, "level_0_right": 2}
    assert joined.to_dict("index") == (
        {4: {"index_left0": 3, "index_left": 7, "index_right": 1, **rest}}
        if how == "right"
        else {3: {"index_left": 7, "index_right0": 4, "index_right": 1, **rest}}
    )

    assert sjoin_nearest(left.drop(columns="index"), right, SQUARE).index_right.item() == 4

    fish = frame([(1, 1)], fish=["cod"]).set_index("fish", drop=False)
    buoys = frame([(1, 2)], buoy=["b"]).set_index("buoy", drop=False)
    joined = sjoin_nearest(fish, buoys, SQUARE, how).drop(columns="geometry")
    name, label, other = (
        ("buoy", "b", {"index_left": "cod"})
        if how == "right"
        else ("fish", "cod", {"index_right": "b"})
    )
    assert joined.index.name == name
    assert joined.to_dict("index") == {label: {"fish": "cod", "buoy": "b", **other}}


@pytest.mark.parametrize("how", ["inner", "left", "right"])
@pytest.mark.parametrize("exclusive", [False, True])
@pytest.mark.parametrize(("k", "limit"), [(2, None), (5, None), (3, 1), (10**12, 2.5), (99, None)])
def test_k_nearest_with_their_ties(how, exclusive, k, limit):
    left, right = on_a_grid(20, 0), on_a_grid(30, 1)
    askers, sites = (right, left) if how == "right" else (left, right)
    expected = []
    for row, point in enumerate(askers.geometry):
        lengths = shapely.distance(point, sites.geometry.to_numpy())
        is_eligible = (lengths <= (limit or np.inf)) & (lengths > (0 if exclusive else -1))
        ranked = sorted(zip(lengths[is_eligible], np.flatnonzero(is_eligible), strict=True))
        near = [(row, site, d) for d, site in ranked if d <= ranked[:k][-1][0]]
        expected += near or [(row, np.nan, np.nan)] * (how != "inner")
    joined = sjoin_nearest(
        left, right, SQUARE, how, limit, distance_col="d", exclusive=exclusive, k=k
    )
    found = joined.index_left if how == "right" else joined.index_right
    assert_allclose(np.column_stack([joined.index, found, joined.d]), expected, rtol=1e-9)


@pytest.mark.parametrize("k", [0, 1.5, [1, 2], True])
def test_k_is_checked(k):
    with pytest.raises(ValueError, match="k must be a positive integer"):
        sjoin_nearest(frame([(1, 1)]), frame([(1, 1)]), SQUARE, k=k)


@pytest.mark.parametrize("crs", [None, 4326, 32632, 3857])
def test_skip_passes_over_land_and_impossible_positions(crs):
    a, b, ashore = (10.01, 54.01), (10.02, 54.01), (10.1, 54.05)
    sea, (a, b, ashore) = in_crs(BAY, crs or 4326), in_crs([a, b, ashore], crs or 4326)
    left = frame([ashore, a, (1e300, 999), (np.nan, 1), (np.inf, 0)], crs)
    right = frame([ashore, b], crs)
    with pytest.raises(ValueError, match=r"row 0 of left .* skip=True"):
        sjoin_nearest(left, right, sea)
    with pytest.warns(UserWarning, match="skipped 5 points.* 4 of left and 1 of right") as heard:
        joined = sjoin_nearest(left, right, sea, "left", distance_col="d", skip=True)
    assert [warning.filename for warning in heard] == [__file__]
    assert_allclose(joined.index_right, [np.nan, 1, np.nan, np.nan, np.nan])
    assert joined.d[1] == Region(sea, crs=crs).distance(a, b)


def test_skip_comes_after_snap():
    with pytest.warns(UserWarning, match=r"skipped 1 point .*row 1 of left .* is 3 outside"):
        found = distances(frame([(-1, 1), (-3, 1)]), frame([(4, 1)]), SQUARE, snap=2, skip=True)
    assert found.tolist() == [4]


def test_refusals():
    here, far = frame([(10.01, 54.01)], 4326), frame([(10, 540)], 4326)
    crossed = shapely.Polygon([(10, 54), (12, 56), (12, 54), (10, 56)])
    for arguments, message in [
        ((here, here, BAY, "outer"), "how must be"),
        ((here, here.geometry, BAY), "right must be a GeoDataFrame"),
        ((here, here.set_geometry([BAY]), BAY), "row 0 of right .* Polygon, not a point"),
        ((far, here, BAY), "row 0 of left .* no possible position"),
        ((here, here, Region(BAY)), "a Region is planar"),
        ((here, here, crossed), r"crosses itself at \(11, 55\)"),
        ((here, here, shapely.box(0, 0, 5000, 5000)), "no longitude and latitude"),
        ((here.assign(index_right=1), here, BAY), "'index_right' cannot be a column"),
    ]:
        with pytest.raises(ValueError, match=message):
            sjoin_nearest(*arguments)


def test_workers_also_limits_the_preparation(monkeypatch):
    threads, create = [], _core.create_region
    monkeypatch.setattr(_core, "create_region", lambda *a: threads.append(a[-1]) or create(*a))
    points = geopandas.GeoDataFrame(geometry=[shapely.Point(1, 1)])
    for workers in (1, 5):
        sjoin_nearest(points, points, shapely.box(0, 0, 2, 2), workers=workers)
    assert threads == [1, 5]
