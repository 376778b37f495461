"""The package as a whole: its documentation, its metadata and what it imports."""

import importlib.metadata
import importlib.resources
import subprocess
import sys

import polynear
import pytest
from support import promised_output, python_blocks


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_they_say(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(python_blocks(page))
    exec(compile(code, page, "exec"), {})
    assert capsys.readouterr().out.splitlines() == promised_output(code) != []


def test_both_pages_open_with_the_same_example():
    assert python_blocks("README.md")[0] == python_blocks("docs/python.md")[0]


def test_the_version_and_types_are_shipped():
    assert polynear.__version__ == importlib.metadata.version("polynear")
    shipped = {file.name for file in importlib.resources.files("polynear").iterdir()}
    assert {"py.typed", "_core.pyi"} <= shipped


def test_only_numpy_is_needed():
    program = """
import sys
for name in ("dask", "geopandas", "matplotlib", "pandas", "pyproj", "scipy", "shapely"):
    sys.modules[name] = None
import polynear
triangle = {"type": "Polygon", "coordinates": [[(0, 0), (9, 0), (0, 9)]]}
print(polynear.Index(triangle, [(0, 0)]).query((3, 4)))
for attempt in ("polynear.plot(0)", "polynear.sjoin_nearest(0, 0, 0)", "import polynear.dask"):
    try:
        exec(attempt)
    except ImportError as error:
        print(str(error).split()[-1])
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.splitlines() == ["(5.0, 0)", "[plot]", "[geo]", "[dask]"]
