"""The package as a whole: its documentation, its metadata and what it imports."""

import ast
import graphlib
import importlib.metadata
import importlib.resources
import subprocess
import sys
from pathlib import Path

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


def imported_names(source):
    """The dotted names that a module imports anywhere, inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = ".".join(filter(None, ["polynear" if node.level else None, node.module]))
            yield from (f"{origin}.{alias.name}" for alias in node.names)


def test_the_modules_import_one_way():
    files = {file.stem: file for file in Path(polynear.__file__).parent.glob("*.py")}
    modules = {*files, "_core"}
    imports = {module: set() for module in files}
    for module, file in files.items():
        for name in imported_names(file.read_text(encoding="utf-8")):
            package, _, rest = name.partition(".")
            if package == "polynear":
                first = rest.partition(".")[0]
                imports[module].add(first if first in modules else "__init__")
    assert "_dissolve" in imports["_outline"]  # an import inside a function is seen
    graphlib.TopologicalSorter(imports).prepare()  # raises CycleError, which names the cycle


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
