"""The picture, judged by its pixels."""

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from polynear import Index, Region, plot
from support import PIER, in_crs

WHITE = (255, 255, 255)


def draw(*arguments, **options):
    """Returns a function from a place to its colour."""
    canvas = FigureCanvasAgg(Figure(dpi=200))
    ax = plot(*arguments, ax=canvas.figure.add_subplot(), **options)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]

    def colour(x, y):
        column, row = ax.transData.transform((x, y)).astype(int)
        return tuple(pixels[row, column, :3].tolist())

    return colour


@pytest.mark.parametrize("turn", [1, -1])
def test_nested_rings_are_water_and_land_in_turn(turn):
    rings = [shapely.box(-r, -r, r, r).exterior.coords[::turn] for r in (2, 6, 4)]
    colour = draw(Region(rings))
    assert colour(0, 0) == colour(5, 0) != WHITE
    assert colour(3, 0) == colour(6.3, 0) == WHITE


@pytest.mark.parametrize("turn", [1, -1])
def test_land_is_drawn_in_its_frame(turn):
    colour = draw(Region(shapely.box(-2, -2, 2, 2).exterior.coords[::turn], land=True))
    assert colour(0, 0) == colour(4.2, 0) == WHITE != colour(3, 0)


def test_cells_follow_the_water(buoys):
    colour = draw(buoys, cells=True, resolution=100)
    assert colour(3.5, 8) == colour(1, 1) != colour(8, 8)
    assert WHITE not in (colour(1, 1), colour(8, 8))
    assert colour(4.5, 6) == WHITE
    assert max(colour(3, 3)) < 60  # a site


def test_water_that_reaches_no_site_has_no_cell():
    region = Region([PIER, np.add(PIER, (10, 0))])
    colour = draw(Index(region, [(3, 3)]), cells=True, resolution=50)
    assert colour(11, 1) == draw(region)(11, 1) != colour(1, 1)


def test_one_path_or_many(lake):
    one = lake.path((1, 6), (8, 6))
    for paths in (one, [one], lake.path((1, 6), [(8, 6), (1, 1)])):
        red, green, _ = draw(lake, paths)(2.5, 4)
        assert red > 2 * green


def test_cells_need_an_index(lake):
    with pytest.raises(ValueError, match="pass an Index"):
        plot(lake, cells=True)


def is_route(colour):
    return colour[0] > 2 * colour[1]


@pytest.mark.parametrize("crs", [4326, 3857, "ESRI:54030"])
def test_a_path_across_the_antimeridian_leaves_no_streak(crs):
    world = in_crs(shapely.box(-180, -70, 180, 70).segmentize(2), crs)
    region = Region(world, crs=crs)
    a, b, west, east, middle = in_crs([(150, 0), (-150, 0), (-165, 0), (165, 0), (0, 0)], crs)
    colour = draw(Index(region, [a, b]), region.path(a, b), cells=True, resolution=60)
    assert [is_route(colour(*place)) for place in (west, middle, east)] == [True, False, True]
    assert WHITE != colour(west[0], east[0] / 20) != colour(east[0], east[0] / 20)


def test_sites_and_paths_are_drawn_in_the_turn_of_the_region():
    region = Region(shapely.box(120, -40, 280, 40), crs=4326)
    colour = draw(Index(region, [(-100, 20)]), region.path((-90, 0), (130, 0)))
    assert max(colour(260, 20)) < 60
    assert is_route(colour(200, 0))


def test_a_loaded_region_around_a_pole_is_filled(tmp_path):
    sea = shapely.Point(0, 0).buffer(4e6) - shapely.box(1e6, 1e6, 2e6, 2e6)
    Region(sea, crs=3413).save(tmp_path / "arctic.pnr")
    colour = draw(Region.load(tmp_path / "arctic.pnr"))
    assert colour(-2e6, 1e5) == colour(2e6, -1e5) != WHITE == colour(1.5e6, 1.5e6)
