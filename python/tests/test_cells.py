"""Cells, bands, rasters and points along paths, judged by direct queries and by GEOS."""

import io
import math
import subprocess

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Index, Region
from support import BAY, GEOD, PROGRAM, ROUND_THE_PIER, alarm, in_crs, on_the_ellipsoid, scatter

SQUARE = shapely.box(-10, -10, 10, 10)


def assert_cover(cells, water, slack=1e-9):
    assert shapely.is_valid(cells).all()
    assert shapely.area(cells).sum() == pytest.approx(water.area, rel=slack)
    assert (shapely.union_all(cells) ^ water).area <= slack * water.area


def assert_true_to(index, cells, points, tolerance, levels=(math.inf,)):
    """Each point is in a cell of a site that is nearest, and in its band, within the tolerance."""
    sites, bottoms = index.sites()[0], np.array([0, *levels])
    distances = index.region.distance_matrix(points, sites)
    least = distances.min(axis=1)
    rows, found = shapely.STRtree(cells.ravel()).query(shapely.points(points), "intersects")
    own, bands = np.divmod(found, len(levels))
    assert (distances[rows, own] <= np.minimum(least[rows], bottoms[bands + 1]) + tolerance).all()
    assert (least[rows] >= bottoms[bands] - tolerance).all()
    assert set(np.flatnonzero(least < levels[-1] - tolerance)) <= set(rows) != set()


def test_cells_cover_the_region_and_agree_with_queries(shape):
    index = Index(shape, scatter(shape, 12), ids=range(120, 0, -10))
    cells, ids = index.cells(tolerance=0.01)
    assert_array_equal(ids, index.sites()[1])
    assert_cover(cells, shape)
    assert_true_to(index, cells, scatter(shape, 2000, seed=1), 0.01)


def test_bands_agree_with_queries(shape):
    index, levels = Index(shape, scatter(shape, 5)), [1, 2.5, 6]
    bands, _ = index.cells(levels, tolerance=0.01)
    assert bands.shape == (5, 3)
    assert shapely.is_valid(bands).all()
    assert_true_to(index, bands, scatter(shape, 2000, seed=1), 0.01, levels)


def test_a_reach_in_open_water_is_a_disc():
    (disc,), _ = Index(SQUARE, [(1, 2)]).cells(3, tolerance=1e-4)
    assert disc.area == pytest.approx(9 * math.pi, abs=1e-4 * 6 * math.pi)
    assert disc.geom_type == "MultiPolygon"


def test_a_site_without_water_has_an_empty_cell():
    cells, ids = Index(SQUARE, [(1, 2), (1, 2)], ids=[7, 3]).cells()
    assert (ids.tolist(), shapely.area(cells).tolist()) == ([3, 7], [400, 0])
    assert Index(SQUARE).cells([1, 2])[0].shape == (0, 2)
    assert Index(SQUARE, [(0, 0)]).cells(0)[0][0].is_empty


@pytest.mark.parametrize("crs", [None, 4326, 32632])
def test_the_default_frame_cuts_no_reach_off(crs):
    island, site = shapely.box(9, 54, 9.01, 54.01), [(9.005, 54.012)]
    if crs == 32632:
        island, site = in_crs(island, crs), in_crs(site, crs)
    reach = 50_000 if crs else 0.5
    index = Index(Region(island, crs=crs, land=True), site)
    (cell,), _ = index.cells(reach)
    area = GEOD.geometry_area_perimeter(cell)[0] if crs == 4326 else cell.area
    assert area == pytest.approx(math.pi * reach**2, rel=0.01)
    assert np.isfinite(index.raster(reach / 50, reach)[0]).sum() == pytest.approx(7854, rel=0.02)


@pytest.mark.parametrize(
    ("water", "crs"),
    [
        (BAY, 4326),
        (BAY, 4230),
        (in_crs(BAY, 3857), 3857),
        (shapely.box(150, -20, 210, 30) - shapely.box(170, -10, 185, 20), 4326),
        (shapely.Point(0, 0).buffer(4e6) - shapely.box(1e6, 1e6, 2e6, 2e6), 3413),
        (in_crs(shapely.box(-179.9, -70, 179.9, 70).segmentize(2), "ESRI:54030"), "ESRI:54030"),
    ],
)
def test_cells_are_in_the_users_crs(water, crs):
    index = Index(Region(water, crs=crs), scatter(water, 7))
    points = scatter(water, 500, seed=1)
    tolerance = index.query(points)[0].max() / 500
    cells, _ = index.cells(tolerance=tolerance)
    assert_cover(cells, water, 1e-5)
    assert_true_to(index, cells, points, tolerance)


def test_cells_are_cut_at_the_rim_of_a_map():
    crs = "+proj=robin +lon_0=150 +datum=WGS84"
    world = shapely.box(-30 + 1e-9, -60, 330 - 1e-9, 60).segmentize(1)
    water = in_crs(world, crs)
    index = Index(Region(water, crs=crs), in_crs([(-20, 0), (150, 10)], crs))
    cells, _ = index.cells()
    assert_cover(cells, water, 1e-4)
    assert len(cells[0].geoms) == 2


def test_sites_too_close_for_rounding_give_a_warning():
    water = shapely.box(-37.3, -78.46, -37.29, -78.45)
    sites = np.random.default_rng(0).normal((-37.295, -78.455), (1e-9, 0), (20, 2))
    with pytest.warns(UserWarning, match="mended .* in which rounding made edges cross"):
        cells, _ = Index(Region(water, crs=4326), sites).cells([100, 300])
    assert shapely.is_valid(cells).all()


@pytest.mark.parametrize("reach", [math.inf, 3])
def test_a_raster_holds_what_queries_give(shape, reach):
    index = Index(shape, scatter(shape, 3), ids=[5, 9, 70])
    distances, ids, transform = index.raster(0.125, reach, workers=2)
    assert (distances.shape, transform) == ((80, 160), (0.125, 0, 0, 0, -0.125, 10))
    rows, columns = np.indices(ids.shape) + 0.5
    centres = np.stack([0.125 * columns, 10 - 0.125 * rows], axis=-1)
    wet = index.region.contains(centres)
    assert_array_equal(np.isnan(distances), ~wet)
    assert (ids[~wet] == -1).all()
    true_distances, true_ids = index.query(centres[wet], max_distance=reach)
    assert_allclose(distances[wet], true_distances, rtol=1e-12)
    assert_array_equal(ids[wet], true_ids)


@pytest.mark.parametrize("crs", [4326, 3857])
def test_a_pixel_is_square_on_the_ground(crs):
    index = Index(Region(in_crs(BAY, crs), crs=crs), in_crs(ROUND_THE_PIER[:1], crs))
    distances, _, (width, _, left, _, height, top) = index.raster(100)
    column, row = distances.shape[1] // 4 + 0.5, distances.shape[0] // 2 + 0.5
    x, y = left + width * column, top + height * row
    corner, east, south = in_crs([(x, y), (x + width, y), (x, y + height)], 4326, crs)
    assert_allclose([on_the_ellipsoid(corner, east), on_the_ellipsoid(corner, south)], 100, 1e-3)
    assert distances[int(row), int(column)] == pytest.approx(index.query((x, y))[0], rel=1e-9)


@pytest.mark.skipif(not PROGRAM.exists(), reason="the command line is not built")
def test_the_command_line_draws_the_same_bands(tmp_path):
    sites = scatter(BAY, 4)
    (tmp_path / "bay.wkt").write_text(f"SRID=4326;{BAY.wkt}")
    pd.DataFrame(sites, columns=["lon", "lat"]).to_csv(tmp_path / "sites.csv", index=False)
    command = [PROGRAM, "voronoi", "--max-distance", "900,4000", "bay.wkt", "sites.csv"]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    theirs = shapely.from_wkt(pd.read_csv(io.BytesIO(done.stdout))["WKT"])
    ours = Index(Region(BAY, crs=4326), sites).cells([900, 4000])[0].ravel()
    assert shapely.area(shapely.symmetric_difference(ours, theirs)).max() < 1e-9 * BAY.area


def test_points_along_a_path(lake):
    assert_allclose(
        lake.path((1, 6), (5, 9), every=2.5),
        [(1, 6), (2.5, 4), (4, 2), (5, 3.5), (5, 6), (5, 8.5), (5, 9)],
    )
    assert [len(path) for path in lake.path((1, 1), [(1, 3), (1, 1)], every=1)] == [3, 1]


@pytest.mark.parametrize("crs", [4326, 3857])
def test_points_along_a_path_on_the_earth(crs):
    region = Region(in_crs(shapely.box(-180, -60, 180, 60), crs), crs=crs)
    points = region.path(*in_crs([(170, 40), (-160, 50)], crs), every=500e3)
    assert (np.diff(points[:, 0]) > 0).all()
    steps = GEOD.line_lengths(*in_crs(points, 4326, crs).T)
    assert_allclose(steps[:-1], [500e3] * 5, rtol=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda index: index.cells(-1), "zero or more"),
        (lambda index: index.cells([]), "list of distances"),
        (lambda index: index.cells(math.nan), "zero or more"),
        (lambda index: index.cells([2, 1]), "must rise"),
        (lambda index: index.cells([0, 1]), "must rise from above 0"),
        (lambda index: index.cells(tolerance=0), "above 0"),
        (lambda index: index.cells(tolerance=1e-12), "at least 1e-05"),
        (lambda index: index.raster(0), "above 0"),
        (lambda index: index.raster(1e-4), "90000 by 90000 pixels"),
        (lambda index: index.raster(1e-320), "inf by inf pixels"),
        (lambda index: index.raster(max_distance=-1), "zero or more"),
        (lambda index: index.region.path((1, 1), (2, 2), every=0), "above 0"),
        (lambda index: index.region.path((1, 1), (2, 2), every=1e-9), "ten million"),
    ],
)
def test_bad_input_is_refused(buoys, call, message):
    with pytest.raises(ValueError, match=message):
        call(buoys)


def test_long_work_can_be_interrupted():
    index = Index(SQUARE, scatter(SQUARE, 50))
    with pytest.raises(KeyboardInterrupt), alarm():
        index.cells(np.arange(1, 1000) / 1000, tolerance=1e-4)  # most of a minute's work
    assert_cover(index.cells()[0], SQUARE)
