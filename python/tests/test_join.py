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
    ROOT,
    ROUND_THE_PIER,
    TRUE,
    in_crs,
    on_the_ellipsoid,
    scatter,
    true_distances,
)

PROGRAM = ROOT / "build" / "polynear"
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
