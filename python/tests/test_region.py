"""What a region is made from, and what it answers."""

import types
from decimal import Decimal
from fractions import Fraction

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Index, Region, _core
from support import COMB, ISLANDS, PIER, TWO_PARTS, outline, scatter, true_distances

POLYGON = shapely.Polygon(PIER)
HALVES = [POLYGON & shapely.box(0, 0, 4.5, 9), POLYGON & shapely.box(4.5, 0, 9, 9)]
FORMS = {
    "ring": PIER,
    "closed and reversed": [*PIER, PIER[0]][::-1],
    "rings": [PIER],
    "generator": (ring for ring in [PIER]),
    "array": np.array(PIER, np.int8),
    "array of rings": np.array([PIER]),
    "data frame": pd.DataFrame(PIER),
    "coords": POLYGON.exterior.coords,
    "shapely": POLYGON,
    "heights": shapely.force_3d(POLYGON, 7),
    "mapping": POLYGON.__geo_interface__,
    "interface": types.SimpleNamespace(__geo_interface__=POLYGON.__geo_interface__),
    "feature": {"type": "Feature", "geometry": POLYGON.__geo_interface__},
    "collection": shapely.GeometryCollection([POLYGON, shapely.Point(20, 20), shapely.Polygon()]),
    "shared edge": geopandas.GeoDataFrame(geometry=[*HALVES, None]),
    "feature collection": geopandas.GeoSeries(HALVES).__geo_interface__,
    "geometry array": geopandas.GeoSeries(HALVES).array,
    "one inside another": [POLYGON, shapely.box(1, 1, 8, 1.9).union(shapely.box(2, 1, 3, 8))],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_region(form):
    region = Region(FORMS[form])
    assert region.distance((1, 6), (8, 6)) == 11
    assert region.bounds == (0, 0, 9, 9)


@pytest.mark.parametrize(
    ("geometry", "kind", "message"),
    [
        ([], ValueError, "no rings"),
        (None, TypeError, "not a NoneType"),
        (POLYGON.wkt, TypeError, "from_wkt"),
        (shapely.Point(1, 1), ValueError, "no polygon"),
        (shapely.Polygon(), ValueError, "no polygon"),
        ({"rings": PIER}, ValueError, "no polygon"),
        ([POLYGON, "lake"], TypeError, "holds a str"),
        ([0, 1, 2], ValueError, "shape"),
        ([(0, 0), (1, 0), (1,)], ValueError, "row 2 of ring 0"),
        ([[(0, 0), (1, 0), (1,)]], ValueError, "row 2 of ring 0"),
        ([[PIER]], ValueError, r"ring 0 must have the shape \(n, 2\)"),
        ([PIER, [(1, 1), (2, np.nan), (2, 2)]], ValueError, "vertex 1 of ring 1"),
        ([(0, 0), (2, 2), (2, 0), (0, 2)], ValueError, r"crosses itself at \(1, 1\)"),
        ([POLYGON, shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])], ValueError, "polygon 1"),
    ],
)
def test_a_bad_region_is_explained(geometry, kind, message):
    with pytest.raises(kind, match=message):
        Region(geometry)


def test_degrees_get_a_warning():
    with pytest.warns(UserWarning, match="degrees"):
        Region(geopandas.GeoSeries([POLYGON], crs=4326))


def test_the_region_keeps_its_own_rings():
    ring = np.array(PIER, float)
    region = Region(ring)
    ring[:] = 0
    assert_array_equal(region.rings, [PIER])
    assert not region.rings[0].flags.writeable


@pytest.mark.parametrize("workers", [1, 2])
def test_distances_match_the_reference(shape, workers):
    a, b = scatter(shape, 40, 1), scatter(shape, 35, 2)
    region, expected = Region(shape), true_distances(shape, a, b)
    assert_allclose(region.distance(a[:9], b[:9], workers), expected.diagonal()[:9], rtol=1e-9)
    assert_allclose(region.distance_matrix(a, b, workers), expected, rtol=1e-9)
    assert_allclose(region.distance(a[:, np.newaxis], b, workers), expected, rtol=1e-9)


def test_paths_stay_inside_and_are_shortest(shape):
    a, b = scatter(shape, 20, 1), scatter(shape, 20, 2)
    lengths = true_distances(shape, a, b).diagonal()
    for start, end, path, length in zip(a, b, Region(shape).path(a, b), lengths, strict=True):
        if np.isinf(length):
            assert path.shape == (0, 2)
        else:
            assert_array_equal(path[[0, -1]], [start, end])
            assert shape.covers(shapely.LineString(path))
            assert shapely.LineString(path).length == pytest.approx(length, rel=1e-9)


def test_a_path_with_a_thousand_bends():
    arch = [(x, -x * x) for x in range(-500, 501)]
    region = Region([*arch, (500, 1), (-500, 1)])
    assert_array_equal(region.path(arch[0], arch[-1]), arch)


@pytest.mark.parametrize("shape", [COMB, ISLANDS, TWO_PARTS])
def test_contains_and_snap_match_shapely(shape):
    points, region = scatter(shape.envelope.buffer(2), 5000), Region(shape)
    assert_array_equal(region.contains(points), shapely.intersects_xy(shape, points))
    snapped = region.snap(points)
    assert region.contains(snapped).all()
    gaps = np.linalg.norm(snapped - points, axis=1)
    assert_allclose(gaps, shapely.distance(shape, shapely.points(points)), atol=1e-12)


def test_shapes_of_results(lake):
    grid, none = np.ones((3, 4, 2)), np.empty((0, 2))
    assert lake.contains((0, 0)) is True
    assert lake.contains((np.nan, 0)) is False
    assert type(lake.distance((1, 1), (1, 2))) is float
    assert lake.snap((-1, -1)).tolist() == [0, 0]
    assert lake.snap(np.asfortranarray(grid)).shape == (3, 4, 2)
    assert lake.contains(grid).shape == lake.path(grid, (2, 2)).shape == (3, 4)
    assert lake.contains([]).shape == lake.distance(none, (1, 1)).shape == (0,)
    assert lake.distance_matrix(grid[0], none).shape == (4, 0)
    assert lake.distance_matrix(none, grid[0]).shape == (0, 4)


POINTS = np.array([(1, 6), (8, 6), (0, 0)])


@pytest.mark.parametrize(
    "points",
    [
        *(POINTS.astype(kind) for kind in ("u1", "i2", ">i4", "u8", "f2", "f4", ">f8", "g", "O")),
        POINTS.tolist(),
        np.asfortranarray(POINTS, float),
        np.repeat(np.repeat(POINTS * 1.0, 2, axis=0), 3, axis=1)[::2, ::3],
        POINTS[::-1, ::-1].astype(float)[::-1, ::-1],
        np.frombuffer(b"\0" + POINTS.astype(float).tobytes(), offset=1).reshape(3, 2),
        np.ma.array(POINTS),
        pd.DataFrame(POINTS, dtype="Int32"),
        [(Fraction(1), Decimal(6)), (8, 6), (False, 0)],
    ],
)
def test_any_real_array_is_accepted(lake, points):
    assert lake.distance(points, (1, 6)).tolist() == [0, 11, 37**0.5]


@pytest.mark.parametrize(
    ("points", "kind", "message"),
    [
        ([(1, 1), (4.5, 5)], ValueError, r"row 1 of b: the point is outside .*\(4.5, 5\)"),
        ([(1, 1), (np.inf, 5)], ValueError, "row 1 of b: a coordinate is NaN, infinite"),
        (np.ma.array(POINTS, mask=POINTS == 8), ValueError, "row 1 of b: a coordinate is NaN"),
        ([(1, 1), (1, 2, 3)], ValueError, "row 1 of b differs"),
        ([(1, 1), (None, 2)], TypeError, "row 1 of b holds a NoneType"),
        ([shapely.Point(1, 1)], TypeError, "get_coordinates"),
        ([("1", "2")], TypeError, "real numbers"),
        ([(1j, 2)], TypeError, "real numbers"),
        (np.ones((2, 3)), ValueError, r"not \(2, 3\)"),
        (5, ValueError, "shape"),
    ],
)
@pytest.mark.parametrize("method", ["distance", "distance_matrix", "path"])
def test_bad_points_are_named(lake, method, points, kind, message):
    with pytest.raises(kind, match=message):
        getattr(lake, method)((1, 1), points)


def test_snap_names_a_late_row(lake):
    points = np.ones((10_000, 2))
    points[9876] = np.nan
    with pytest.raises(ValueError, match="row 9876: a coordinate is NaN"):
        lake.snap(points)


@pytest.mark.parametrize(
    ("ask", "coming"),
    [
        (lambda region, points: region.distance(points, points[0]), (7, 0, 0, 0, 0)),
        (lambda region, points: region.path(points, points[0]), (7, 0, 0, 0, 0)),
        (lambda region, points: region.distance_matrix(points, points[:3]), (0, 7, 3, 0, 0)),
        (lambda region, points: Index(region, points[:3]).query(points), (0, 0, 0, 7, 3)),
        (lambda region, points: Index(region, points[:3]).query_radius(points, 1), (0, 0, 0, 7, 3)),
    ],
)
@pytest.mark.parametrize("answer", [False, True])
def test_the_library_decides_when_to_prepare(monkeypatch, ask, coming, answer):
    asked, prepared = [], []
    monkeypatch.setattr(_core, "should_prepare", lambda _, *work: asked.append(work) or answer)
    monkeypatch.setattr(_core, "prepare", prepared.append)
    ask(Region(ISLANDS), scatter(ISLANDS, 7))
    assert (asked, len(prepared)) == ([coming], answer)


def test_one_question_needs_no_preparation_and_many_do():
    sea = outline("baltic")
    region, points = Region(sea, workers=2), scatter(sea, 1000)
    before = region.distance(*points[:2])
    assert not region._is_prepared
    assert region.distance(points[:50, np.newaxis], points)[0, 1] == pytest.approx(before, rel=1e-9)
    assert region._is_prepared


def test_the_threads_of_preparation_are_checked():
    with pytest.raises(ValueError, match="workers must be positive"):
        Region(ISLANDS, workers=0)
