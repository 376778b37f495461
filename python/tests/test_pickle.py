"""Pickles are a stored format. The samples must load for ever: never write them again."""

import copy
import io
import pickle
import types
from pathlib import Path

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from plans import PLANS
from polynear import Index, Region
from pyproj import CRS
from support import BAY, PIER, ROUND_THE_PIER, TRUE, in_crs, on_the_ellipsoid, scatter

SAMPLE = Path(__file__).with_name("format-1.pickle")
SAMPLE_WITH_CRS, SYSTEMS = SAMPLE.with_name("format-2.pickle"), (4326, 32632, 3857, 4230)
SAMPLE_WITH_LAND = SAMPLE.with_name("format-3.pickle")
ISLAND_WITH_LAKE = shapely.box(0, -30, 100, 30) - shapely.box(40, -10, 60, 10)


def sample():
    """What the stored file holds."""
    lake = Region(PIER)
    buoys = Index(lake, [(6, 8), (3, 3), (1, 1)], [-7, 2**40, 2**41], "groups")
    buoys.remove(2**41)
    plan = [("insert", 7, (1, 1)), ("move", 0, (8, 1)), ("insert", 8, (2, 2)), ("remove", 7)]
    planned = Index(lake, [(6, 8)], engine="offline", schedule=plan)
    planned.insert((1, 1), 7)
    island = Region([[(0, 0), (9, 0), (9, 9), (0, 9)], [(4, 2), (5, 2), (5, 8.5), (4, 8.5)]])
    return island, buoys, planned


def states_in(data):
    """Reads a pickle without the package."""

    class Stub(types.SimpleNamespace):
        pass

    class Reader(pickle.Unpickler):
        def find_class(self, module, name):
            assert (module, name) in {("polynear", "Region"), ("polynear", "Index")}
            return Stub

    return Reader(io.BytesIO(data)).load()


def test_the_stored_sample_of_format_1_loads():
    island, buoys, planned = pickle.loads(SAMPLE.read_bytes())
    assert island.distance((1, 4.5), (8, 4.5)) == pytest.approx(1 + 2 * np.hypot(3, 2.5))
    assert buoys.region is planned.region
    assert (buoys.engine, planned.engine) == ("groups", "offline")
    assert buoys.query((3, 8), 3)[1].tolist() == [2**40, -7, -1]
    assert buoys.insert((1, 1)) == 2**41 + 1
    with pytest.raises(ValueError, match="schedule"):
        planned.remove(7)
    planned.move(0, (8, 1))
    planned.insert((2, 2))
    planned.remove(7)
    assert [array.tolist() for array in planned.sites()] == [[[8, 1], [2, 2]], [0, 8]]


def test_what_is_written_without_a_crs_is_format_1():
    """A change to the state needs a new format number, and a new sample beside the old."""
    assert states_in(pickle.dumps(sample())) == states_in(SAMPLE.read_bytes())


def sample_with_crs():
    """What format-2.pickle holds."""
    return [
        Index(Region(in_crs(BAY, crs), crs=crs), in_crs(ROUND_THE_PIER[-1:], crs))
        for crs in SYSTEMS
    ]


def test_the_stored_sample_of_format_2_loads():
    stored = pickle.loads(SAMPLE_WITH_CRS.read_bytes())
    for crs, index, fresh in zip(SYSTEMS, stored, sample_with_crs(), strict=True):
        route = in_crs(ROUND_THE_PIER, crs)
        assert index.region.crs == CRS(crs)
        assert_allclose(index.region.rings, fresh.region.rings, rtol=1e-6)
        assert_allclose(index.sites()[0], route[-1:], rtol=1e-6)
        on_the_plane = np.hypot(*np.diff(route, axis=0).T).sum()
        length = on_the_plane if crs == 32632 else on_the_ellipsoid(*ROUND_THE_PIER)
        assert index.query(route[0])[0] == pytest.approx(length, rel=TRUE)


def layout(data):
    """The values depend on the release of PROJ, so only their types are compared."""
    regions = [vars(index.region) for index in states_in(data)]
    return [(r["format"], r["surface"], {key: type(r[key]) for key in r}) for r in regions]


def test_what_is_written_with_a_crs_is_format_2():
    assert layout(pickle.dumps(sample_with_crs())) == layout(SAMPLE_WITH_CRS.read_bytes())


def sample_with_land():
    """What format-3.pickle holds."""
    indexes = []
    for plan in PLANS.values():
        sea = plan.region(ISLAND_WITH_LAKE, land=True, largest_part=True)
        indexes.append(Index(sea, plan.at([(4100, 0)])))
    return indexes


def test_the_stored_sample_of_format_3_loads():
    for plan, index in zip(
        PLANS.values(), pickle.loads(SAMPLE_WITH_LAND.read_bytes()), strict=True
    ):
        assert index.region.crs == (plan.crs and CRS(plan.crs))
        length = np.hypot(4000, 30) + 100 + np.hypot(40_000, 30)
        assert index.query(plan.at((-40_000, 0)))[0] == plan.about(length)
        assert not index.region.contains(plan.at((50, 0)))


def test_what_is_written_with_a_default_frame_is_format_3():
    assert layout(pickle.dumps(sample_with_land())) == layout(SAMPLE_WITH_LAND.read_bytes())


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_round_trip_gives_the_same_answers(shape, protocol):
    index, points = Index(shape, scatter(shape, 50, 1)), scatter(shape, 100, 2)
    index.remove(range(0, 50, 3))
    loaded = pickle.loads(pickle.dumps(index, protocol))
    assert_allclose(loaded.query(points, 3)[0], index.query(points, 3)[0], rtol=1e-9)
    assert_array_equal(loaded.query(points, 3)[1], index.query(points, 3)[1])


def test_a_copy_has_its_own_sites(buoys):
    other = copy.copy(buoys)
    other.remove(0)
    assert (len(buoys), len(other)) == (2, 1)
    assert other.region is buoys.region


def test_a_later_format_is_refused(buoys):
    for original in (buoys, buoys.region):
        blank = object.__new__(type(original))
        with pytest.raises(ValueError, match=r"format 4.*upgrade"):
            blank.__setstate__({**original.__getstate__(), "format": 4})


@pytest.mark.parametrize("length", [9, -1, 7])
def test_damaged_rings_are_refused(lake, length):
    state = {**lake.__getstate__(), "ring_lengths": length.to_bytes(8, "little", signed=True)}
    with pytest.raises(ValueError, match="damaged"):
        object.__new__(Region).__setstate__(state)
