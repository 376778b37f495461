"""polynear.dask, on a cluster of two worker processes on loopback."""

import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import pytest
import shapely
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Index, Region, _core
from polynear.dask import _region_node, distance_matrix, query
from support import BAY, ISLANDS, in_crs, outline, scatter, true_distances

POINTS = scatter(ISLANDS, 2000, 1)


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            processes=True,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def index():
    return Index(ISLANDS, scatter(ISLANDS, 100, 2))


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize("k", [1, 3, [2]])
def test_an_array(index, k):
    lazy = query(index, dask.array.from_array(POINTS, chunks=(300, 1)), k, 1.5)
    expected = index.query(POINTS, k, 1.5)
    assert [(part.shape, part.dtype) for part in lazy] == [(e.shape, e.dtype) for e in expected]
    distances, ids = dask.compute(*lazy)
    assert_allclose(distances, expected[0], rtol=1e-9)
    assert_array_equal(ids, expected[1])


@pytest.mark.usefixtures("client")
def test_a_frame(index):
    table = pd.DataFrame({"north": POINTS[:, 1], "east": POINTS[:, 0], "tag": range(2000)})
    table.index = 5 * table.index
    frame = dask.dataframe.from_pandas(table, npartitions=5)
    distances, ids = index.query(POINTS, 2)

    joined = frame.join(query(index, frame, columns=("east", "north"))).compute()
    assert_array_equal(joined.index, table.index)
    assert_array_equal(joined["id"], ids[:, 0])

    late = frame[frame.tag >= 1800]  # most partitions are empty
    found = query(index, late, 2, columns=("east", "north")).compute()
    assert list(found.columns) == ["distance_1", "id_1", "distance_2", "id_2"]
    assert_allclose(found[["distance_1", "distance_2"]], distances[1800:], rtol=1e-9)

    of_unknown_length = late[["east", "north"]].to_dask_array()
    assert_array_equal(query(index, of_unknown_length)[1].compute(), ids[1800:, 0])


def test_each_worker_builds_the_index_once(client):
    def count_builds():
        load, Index.builds = Index.__setstate__, 0

        def counting_load(self, state):
            Index.builds += 1
            load(self, state)

        Index.__setstate__ = counting_load

    client.run(count_builds)
    index = Index(ISLANDS, scatter(ISLANDS, 100, 3))
    array = dask.array.from_array(POINTS, chunks=(100, 2))
    frame = dask.dataframe.from_array(POINTS, chunksize=100, columns=["x", "y"])
    for worker in client.nthreads():
        for lazy in (query(index, array)[1], query(index, frame)["id"]):
            ids = client.compute(lazy, workers=[worker]).result()
            assert_array_equal(ids, index.query(POINTS)[1])
            array = array.rechunk((array.chunksize[0] + 1, 2))  # so that nothing is remembered
    assert list(client.run(lambda: Index.builds).values()) == [1, 1]


@pytest.mark.usefixtures("client")
def test_a_query_keeps_the_sites_of_its_call(index):
    array, expected = dask.array.from_array(POINTS, chunks=(500, 2)), index.query(POINTS)[1]
    before = query(index, array)[1]
    index.remove(range(1, 100))
    early, late = dask.compute(before, query(index, array)[1])
    assert_array_equal(early, expected)
    assert not late.any()


@pytest.mark.usefixtures("client")
def test_an_error_names_the_partition_and_row(index):
    points = POINTS.copy()
    points[1207] = -1
    array = dask.array.from_array(points, chunks=(400, 2))
    with pytest.raises(ValueError, match="partition 3, row 7: the point is outside"):
        query(index, array)[0].compute()
    with pytest.raises(ValueError, match="partition 3, row 7: the point is outside"):
        query(index, dask.dataframe.from_dask_array(array, columns=["x", "y"])).compute()


def test_bad_arguments_fail_at_once(index):
    with pytest.raises(TypeError, match="Dask array or frame"):
        query(index, POINTS)
    with pytest.raises(ValueError, match="shape"):
        query(index, dask.array.ones((4, 3)))
    with pytest.raises(ValueError, match="columns must name"):
        query(index, dask.dataframe.from_array(POINTS, columns=["lon", "lat"]))
    with pytest.raises(ValueError, match="k must be"):
        query(index, dask.array.ones((4, 2)), 0)


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize("scheduler", [None, "threads"])
def test_a_matrix(shape, scheduler):
    a, b = scatter(shape, 40, 1), scatter(shape, 25, 2)
    lazy = distance_matrix(Region(shape), dask.array.from_array(a, (16, 1)), b.tolist(), chunks=10)
    assert (lazy.chunks, lazy.dtype) == (((16, 16, 8), (10, 10, 5)), np.float64)
    assert_allclose(lazy.compute(scheduler=scheduler), true_distances(shape, a, b), rtol=1e-9)


@pytest.mark.usefixtures("client")
def test_a_symmetric_matrix_is_symmetric_to_the_last_bit():
    matrix = distance_matrix(Region(ISLANDS), POINTS[:400], chunks=150).compute()
    assert_array_equal(matrix, matrix.T)
    assert_allclose(matrix, Region(ISLANDS).distance_matrix(POINTS[:400]), rtol=1e-9)


def test_a_symmetric_matrix_measures_each_block_once(monkeypatch):
    calls, measure = [], _core.distance_matrix
    monkeypatch.setattr(_core, "distance_matrix", lambda *a: calls.append(measure(*a)))
    distance_matrix(Region(ISLANDS), POINTS[:30], chunks=10).compute(scheduler="synchronous")
    assert len(calls) == 6


@pytest.mark.usefixtures("client")
def test_a_matrix_of_no_rows_or_an_unknown_number():
    region, table = Region(ISLANDS), dask.dataframe.from_array(POINTS[:50], chunksize=20)
    assert distance_matrix(region, [], POINTS).compute().shape == (0, 2000)
    for b in (POINTS[:5], None):
        lazy = distance_matrix(region, table.to_dask_array(), b)
        assert_allclose(lazy.compute(), region.distance_matrix(POINTS[:50], b), rtol=1e-9)


@pytest.mark.usefixtures("client")
def test_a_matrix_names_what_is_wrong():
    region, points = Region(ISLANDS), POINTS[:30].copy()
    points[27] = -1
    with pytest.raises(ValueError, match=r"block \(0, 2\), row 7 of b: the point is outside"):
        distance_matrix(region, POINTS[:5], points, chunks=10).compute()
    with pytest.raises(TypeError, match="region must be"):
        distance_matrix(ISLANDS, POINTS)
    with pytest.raises(ValueError, match="b must have the shape"):
        distance_matrix(region, POINTS, (1, 1))
    with pytest.raises(ValueError, match="chunks must be"):
        distance_matrix(region, POINTS, chunks=0)


@pytest.fixture
def tally(client):
    """How many regions the workers have prepared from their rings, and opened in saved form."""

    def start():
        load, prepare = _core.originals = _core.load, _core.prepare
        prepared, loaded = _core.seen = set(), set()

        def counting_load(*arguments):
            handle = load(*arguments)
            loaded.add(handle)
            return handle

        def counting_prepare(handle):
            prepared.update({handle} - loaded)
            prepare(handle)

        _core.load, _core.prepare = counting_load, counting_prepare

    def stop():
        _core.load, _core.prepare = _core.originals

    client.run(start)
    yield lambda: np.sum([*client.run(lambda: [*map(len, _core.seen)]).values()], axis=0).tolist()
    client.run(stop)


@pytest.mark.parametrize("work", ["array", "frame", "matrix"])
@pytest.mark.parametrize("is_prepared", [False, True])
def test_the_workers_do_not_each_prepare(client, tally, work, is_prepared):
    # No worker has seen these rings.
    sea = shapely.affinity.translate(ISLANDS, 1 + is_prepared, "afm".index(work[0]))
    region, points = Region(sea), scatter(sea, 40_000)
    if is_prepared:
        region.prepare()
    array = dask.array.from_array(points, chunks=(10_000, 2))
    index = Index(region, points[:3])
    # Each worker gets the work in turn. Holding the region's node makes that one computation.
    held = client.compute(_region_node(region, rows=len(points), columns=3))
    for worker in client.nthreads():
        if work == "matrix":
            lazy = distance_matrix(region, array, points[:3]).min(axis=1)
        elif work == "array":
            lazy = query(index, array)[0]
        else:
            frame = dask.dataframe.from_dask_array(array, columns=["x", "y"])
            lazy = query(index, frame)["distance"]
        nearest = client.compute(lazy, workers=[worker]).result()
        assert_allclose(nearest, Index(sea, points[:3]).query(points)[0], rtol=1e-9)
        array = array.rechunk((array.chunksize[0] + 1, 2))  # so that nothing is remembered
    held.release()
    assert tally() == ([0, 2] if is_prepared else [1, 1])
    assert region._is_prepared == is_prepared


def test_a_few_questions_need_no_preparation(tally):
    sea = outline("baltic")
    assert distance_matrix(Region(sea), scatter(sea, 1)).compute() == 0
    assert tally() == [0, 0]


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize("crs", [4326, 3857, 4230])
@pytest.mark.parametrize("is_prepared", [False, True])
def test_the_workers_get_the_crs(crs, is_prepared):
    sea = in_crs(BAY - shapely.box(10.02, 54.02, 10.04, 54.05 + is_prepared / 100), crs)
    region, points = Region(sea, crs=crs), scatter(sea, 60)
    if is_prepared:
        region.prepare()
    index = Index(region, points[:5])
    nearest = query(index, dask.array.from_array(points, chunks=(20, 2)))[0]
    nearest, matrix = dask.compute(nearest, distance_matrix(region, points, chunks=25))
    assert_allclose(nearest, index.query(points)[0], rtol=1e-9)
    assert_allclose(matrix, region.distance_matrix(points), rtol=1e-9)
    assert 10e3 < matrix.max() < 30e3
