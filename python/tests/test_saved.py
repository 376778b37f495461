"""Region.save and Region.load. The library's own tests cover the format in depth.

`polynear prepare` wrote metres.pnr and degrees.pnr, from a square with an island in EPSG:32632 and
in EPSG:4326; the rings of the second are in another projection. newer.pnr claims a
format that does not exist.
"""

import io
import os
import pickle
import resource
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from polynear import Index, Region, _core
from polynear._conversion import Operation
from pyproj import CRS
from support import (
    BAY,
    ISLANDS,
    PROGRAM,
    ROUND_THE_PIER,
    TRUE,
    in_crs,
    on_the_ellipsoid,
    scatter,
    true_distances,
)

HERE = Path(__file__).parent


@pytest.fixture
def saved(tmp_path):
    Region(ISLANDS).save(tmp_path / "sea.pnr")
    return tmp_path / "sea.pnr"


def test_a_loaded_region_is_the_saved_one(shape, tmp_path):
    region, a, b = Region(shape), scatter(shape, 20, 1), scatter(shape, 15, 2)
    region.save(str(tmp_path / "sea.pnr"))
    loaded, expected = Region.load(tmp_path / "sea.pnr"), true_distances(shape, a, b)
    assert (repr(loaded), loaded.bounds) == (repr(region), region.bounds)
    assert pickle.dumps(loaded) == pickle.dumps(region)
    assert_array_equal(loaded.distance_matrix(a, b), region.distance_matrix(a, b))
    assert_allclose(loaded.distance_matrix(a, b), expected, rtol=1e-9)
    assert_allclose(Index(loaded, b).query(a)[0], expected.min(axis=1), rtol=1e-9)


def test_the_file_holds_the_tables(saved):
    with saved.open("rb") as file:
        handle = _core.load(file, 1)
    size = _core.describe(handle)
    _core.prepare(handle)
    assert _core.describe(handle) == size


def test_a_file_without_tables_is_prepared_when_it_is_loaded(tmp_path):
    with (tmp_path / "bare.pnr").open("wb") as file:
        Region(ISLANDS)._write(file)
    loaded = Region.load(tmp_path / "bare.pnr", workers=1)
    assert not _core.should_prepare(loaded._handle, 10**9, 0, 0, 0, 0)


def test_a_file_of_the_command_line_opens_and_keeps_its_crs(tmp_path):
    region = Region.load(HERE / "metres.pnr")
    length = region.distance((500_100, 6_000_450), (500_800, 6_000_450))
    assert length == pytest.approx(100 + 2 * (300**2 + 250**2) ** 0.5)
    assert region.crs == CRS(32632)
    region.save(tmp_path / "again.pnr")
    assert b"UTM zone 32N" in (tmp_path / "again.pnr").read_bytes()


def test_a_file_that_was_projected_gives_metres(tmp_path):
    region = Region.load(HERE / "degrees.pnr")
    region.save(tmp_path / "again.pnr")
    for sea in (region, Region.load(tmp_path / "again.pnr"), pickle.loads(pickle.dumps(region))):
        assert sea.crs == CRS(4326)
        assert_allclose(sea.bounds, (9, 54, 9.009, 54.009), atol=1e-7, rtol=0)
        route = (9.001, 54.0045), (9.004, 54.002), (9.005, 54.002), (9.008, 54.0045)
        length = sea.distance(route[0], route[-1])
        assert length == pytest.approx(on_the_ellipsoid(*route), rel=TRUE)
        assert sea.contains([(9, 54), (9.004, 54), (9.009, 54.009)]).all()


@pytest.mark.parametrize("crs", [4326, 4807, 4230, 3857, 32632])
def test_a_saved_region_keeps_its_crs(crs, tmp_path):
    sea, (a, *_, b) = in_crs(BAY, crs), in_crs(ROUND_THE_PIER, crs)
    region = Region(sea, crs=crs)
    region.save(tmp_path / "bay.pnr")
    loaded = Region.load(tmp_path / "bay.pnr")
    for copy in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert copy.crs == CRS(crs)
        assert copy.distance(a, b) == region.distance(a, b)
        assert_allclose(copy.bounds, sea.bounds, rtol=1e-12)
        assert copy.contains(region.rings[0]).all()
    # What the command line reads.
    with (tmp_path / "bay.pnr").open("rb") as file:
        rings, is_earth, wkt, plane_crs, _ = _core.read_source(_core.load(file, 1))
    assert (is_earth, CRS(wkt.decode()), plane_crs) == (crs != 32632, CRS(crs), None)
    first = memoryview(rings[0]).cast("d")[:2].tolist()
    assert BAY.envelope.buffer(0.01).contains(shapely.Point(first)) == is_earth


def test_another_shift_of_datum_than_the_writers_is_told(tmp_path, monkeypatch):
    """The writer's PROJ is one that does not shift ED50, which is some 100 m off here."""
    with monkeypatch.context() as patch:
        patch.setattr(Operation, "forward", lambda _, points: points.copy())
        region = Region(BAY, crs=4230)
        patch.setattr(Operation, "back", lambda _, points: points.copy())
        region.save(tmp_path / "bay.pnr")
    with pytest.warns(UserWarning, match=r"by 1?\d\d\.\d\d m at one vertex"):
        Region.load(tmp_path / "bay.pnr")
    state = region.__getstate__() | {"operation": "ED50 by a grid"}
    with pytest.warns(UserWarning, match="another conversion .* ED50 by a grid"):
        Region.__new__(Region).__setstate__(state)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "cut short"),
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"\0", "damaged"),
        (lambda data: data[:200] + bytes([data[200] ^ 1]) + data[201:], "damaged"),
        (lambda data: ISLANDS.wkt.encode(), "not a saved region"),
        (lambda data: (HERE / "newer.pnr").read_bytes(), "newer release"),
    ],
)
def test_a_bad_file_is_refused(saved, spoil, message):
    saved.write_bytes(spoil(saved.read_bytes()))
    with pytest.raises(ValueError, match=rf"sea\.pnr: .*{message}"):
        Region.load(saved)


def test_the_errors_of_the_system_name_the_file(lake, tmp_path):
    for attempt in (Region.load, lake.save):
        with pytest.raises(FileNotFoundError, match=r"nowhere/sea\.pnr"):
            attempt(tmp_path / "nowhere" / "sea.pnr")
        with pytest.raises(IsADirectoryError):
            attempt(tmp_path)


def test_a_write_that_fails_leaves_the_old_file(saved):
    old, limits = saved.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(old) // 2, limits[1]))
    try:
        with pytest.raises(OSError, match=r"too large.*sea\.pnr"):
            Region(ISLANDS).save(saved)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert saved.read_bytes() == old
    assert list(saved.parent.iterdir()) == [saved]


def test_ctrl_c_leaves_the_old_file(saved, lake, monkeypatch):
    class Interrupted(io.BytesIO):
        def write(self, data):
            if self.tell() > 100:
                signal.default_int_handler(signal.SIGINT, None)
            return super().write(data)

    old, save = saved.read_bytes(), _core.save
    monkeypatch.setattr(_core, "save", lambda *arguments: save(*arguments[:-1], Interrupted()))
    with pytest.raises(KeyboardInterrupt):
        lake.save(saved)
    assert saved.read_bytes() == old
    assert list(saved.parent.iterdir()) == [saved]


def test_a_read_that_fails_gives_its_own_exception(saved):
    class Failing(io.BytesIO):
        def read(self, count):
            if self.tell() > 500:
                raise TimeoutError
            return super().read(count)

    with pytest.raises(TimeoutError):
        Region._read(Failing(saved.read_bytes()))


def test_saving_again_keeps_links_and_permissions(saved, lake):
    link = saved.with_name("link.pnr")
    link.symlink_to(saved)
    saved.chmod(0o640)
    lake.save(link)
    assert link.is_symlink()
    assert saved.stat().st_mode & 0o777 == 0o640
    assert Region.load(saved).bounds == lake.bounds


def test_a_pipe_stays_a_pipe(lake, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(lake.save, pipe)
        assert Region.load(pipe).bounds == lake.bounds
    assert pipe.is_fifo()


@pytest.mark.skipif(not PROGRAM.exists(), reason="the command line is not built")
@pytest.mark.parametrize("crs", [4326, 4230, 3857, 32632])
def test_python_and_the_command_line_open_each_others_files(crs, tmp_path):
    def run(*arguments):
        return subprocess.check_output([PROGRAM, *arguments], cwd=tmp_path)

    sea, (a, *_, b) = in_crs(BAY, crs), in_crs(ROUND_THE_PIER, crs)
    for name, shape in (("sea", sea), ("a", shapely.Point(a)), ("b", shapely.Point(b))):
        geopandas.GeoSeries([shape], crs=crs).to_file(tmp_path / f"{name}.gpkg")
    region = Region(sea, crs=crs)
    region.save(tmp_path / "ours.pnr")
    table = pd.read_csv(io.BytesIO(run("nearest", "ours.pnr", "a.gpkg", "b.gpkg")))
    assert table.distance.item() == pytest.approx(region.distance(a, b), rel=1e-6)

    run("prepare", "sea.gpkg", "-o", "theirs.pnr")
    loaded = Region.load(tmp_path / "theirs.pnr")
    assert loaded.crs == CRS(crs)
    assert loaded.distance(a, b) == pytest.approx(region.distance(a, b), rel=1e-6)
