"""The Python package beside the C call and beside its peers, as Markdown tables.

batch: a million queries among 10,000 sites. SciPy's KDTree ignores the shore.
peers: the distance to the nearest site in Lake Volta, by a visibility graph and by a raster.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polynear
import shapely
import skfmm
from extremitypathfinder import PolygonEnvironment
from numpy.typing import NDArray
from plain_c import NEIGHBOR, PlainIndex
from scipy.spatial import KDTree

DATA = Path(__file__).resolve().parents[2] / "data"
QUERIES, SITES, ALLOWED_RATIO = 1_000_000, 10_000, 1.15
PEER_QUERIES, PEER_SITES, GRAPH_QUERIES = 10_000, 20, 10
PEER_SIMPLIFICATION = 1500  # metres; leaves as many vertices as the visibility graph can take


def outline(name: str) -> shapely.Geometry:
    return shapely.from_wkt((DATA / f"{name}.wkt").read_text())


def scatter(region: polynear.Region, count: int, seed: int) -> NDArray:
    random, points = np.random.default_rng(seed), np.empty((0, 2))
    while len(points) < count:
        tried = random.uniform(region.bounds[:2], region.bounds[2:], (count, 2))
        points = np.concatenate([points, tried[region.contains(tried)]])
    return points[:count]


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def print_row(*cells: object) -> None:
    texts = (f"{float(f'{cell:.3g}'):,g}" if isinstance(cell, float) else cell for cell in cells)
    print("|", " | ".join(map(str, texts)), "|", flush=True)


def print_header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def compare_batches(library: str, name: str, k: int, rounds: int) -> None:
    region = polynear.Region(outline(name))
    sites, points = scatter(region, SITES, 1), scatter(region, QUERIES, 2)
    index, tree = polynear.Index(region, sites), KDTree(sites)
    plain = PlainIndex(library, region.rings, sites)
    region.prepare()
    for workers in (1, 2):
        neighbors, found = np.ones((QUERIES, k), NEIGHBOR), np.ones(QUERIES, np.uintp)
        in_c, in_python = np.empty((2, rounds))
        for turn in range(rounds):  # in turns, so that both meet the same noise
            in_c[turn], _ = timed(plain.query, points, workers, neighbors, found)
            in_python[turn], (distances, _) = timed(index.query, points, k, np.inf, workers)
        np.testing.assert_allclose(distances.reshape(-1, k), neighbors["distance"], rtol=1e-9)
        in_scipy, _ = timed(partial(tree.query, workers=workers), points, k)
        ratio = np.median(in_python / in_c)
        verdict = f"{ratio:.2f}{' MISSED' if ratio > ALLOWED_RATIO else ''}"
        print_row(name, k, workers, np.median(in_c), np.median(in_python), verdict, in_scipy)
    plain.close()


def visibility_graph(lake: shapely.Polygon, sites: NDArray) -> Callable[[NDArray], NDArray]:
    environment = PolygonEnvironment()
    environment.store(shapely.orient_polygons(lake).exterior.coords[:-1], [])

    def nearest(point: NDArray) -> float:
        """Tries the sites by their straight distance, until that alone is too long."""
        best, straight = np.inf, np.hypot(*(sites - point).T)
        for site in np.argsort(straight):
            if straight[site] < best:
                _, length = environment.find_shortest_path(point, sites[site], verify=False)
                best = min(best, np.inf if length is None else length)
        return best

    return lambda points: np.array([nearest(point) for point in points])


def raster(lake: shapely.Polygon, sites: NDArray, cells: int) -> Callable[[NDArray], NDArray]:
    """One second-order march from all the sites. A query reads its cell, which may be land."""
    low, high = np.reshape(lake.bounds, (2, 2))
    step = float((high - low).max() / cells)
    x, y = (np.arange(low[axis], high[axis] + step, step) for axis in (0, 1))
    shapely.prepare(lake)
    land = ~shapely.contains_xy(lake, x[:, np.newaxis], y)

    def cell_of(points: NDArray) -> tuple[NDArray, ...]:
        return tuple(np.rint((points - low) / step).astype(int).T)

    front = np.ones(land.shape)
    front[cell_of(sites)], land[cell_of(sites)] = 0, False
    field = skfmm.distance(np.ma.array(front, mask=land), dx=step).filled(np.nan)
    return lambda points: field[cell_of(points)]


def compare_peers() -> None:
    lake = shapely.get_geometry(outline("volta").simplify(PEER_SIMPLIFICATION), 0)
    region = polynear.Region(lake)
    sites, points = scatter(region, PEER_SITES, 1), scatter(region, PEER_QUERIES, 2)
    exact = polynear.Index(region, sites).query(points)[0]

    def distances_by(searcher: Any) -> Callable[[NDArray], NDArray]:
        return lambda points: searcher.query(points)[0]

    methods = {
        "polynear": (lambda: distances_by(polynear.Index(lake, sites)), PEER_QUERIES),
        "extremitypathfinder": (lambda: visibility_graph(lake, sites), GRAPH_QUERIES),
        "scikit-fmm, 500 cells across": (lambda: raster(lake, sites, 500), PEER_QUERIES),
        "scikit-fmm, 2,000 cells across": (lambda: raster(lake, sites, 2000), PEER_QUERIES),
        "scipy KDTree": (lambda: distances_by(KDTree(sites)), PEER_QUERIES),
    }
    print_header(
        f"Nearest of {PEER_SITES} sites in Lake Volta, simplified to "
        f"{len(lake.exterior.coords) - 1} vertices. Errors are against polynear, whose median "
        f"distance is {np.median(exact):,.0f} m.",
        *("method", "queries", "build, ms", "query, µs"),
        *("median error, m", "worst error, m", "no answer, %"),
    )
    for name, (build, count) in methods.items():
        building, search = timed(build)
        searching, distances = timed(search, points[:count])
        errors = np.abs(distances - exact[:count])[np.isfinite(distances)]
        speed = 1e3 * building, 1e6 * searching / count
        print_row(
            name, count, *speed, np.median(errors), errors.max(), 100 - 100 * len(errors) / count
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        "bench/python/run", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("library", help=argparse.SUPPRESS)
    parser.add_argument("--table", choices=["batch", "peers"], help="print only this one")
    parser.add_argument("--regions", default="britain,americas,baltic", help="outlines in data/")
    parser.add_argument("--rounds", type=int, default=7, help="figures are medians of this many")
    parser.add_argument("-k", type=int, default=1, help="the number of neighbours in the batch")
    options = parser.parse_args()
    if options.table != "peers":
        print_header(
            f"{QUERIES:,} queries among {SITES:,} sites, in seconds.",
            *("region", "k", "threads", "C call", "Index.query", "ratio", "scipy KDTree"),
        )
        for name in options.regions.split(","):
            compare_batches(options.library, name, options.k, options.rounds)
    if options.table != "batch":
        compare_peers()


if __name__ == "__main__":
    main()
