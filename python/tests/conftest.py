import matplotlib
import polynear
import pytest
from plans import PLANS
from support import PIER, SHAPES

matplotlib.use("agg")


@pytest.fixture
def lake():
    return polynear.Region(PIER)


@pytest.fixture
def buoys(lake):
    return polynear.Index(lake, [(6, 8), (3, 3)])


@pytest.fixture(params=SHAPES)
def shape(request):
    return SHAPES[request.param]


@pytest.fixture(params=PLANS)
def plan(request):
    return PLANS[request.param]
