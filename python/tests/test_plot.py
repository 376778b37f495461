"""The picture, judged by its pixels."""

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from polynear import Index, Region, plot
from support import PIER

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
