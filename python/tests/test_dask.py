"""polynear.dask, on a cluster of two worker processes on loopback."""

import dask.array
import dask.dataframe
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Index
from polynear.dask import query
from support import ISLANDS, scatter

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
