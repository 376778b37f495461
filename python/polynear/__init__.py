"""Nearest sites by the shortest path inside a polygon.

A `Region` is an immutable polygon, and an `Index` is a changing set of sites in it.
`polynear.dask` runs queries over the partitions of a Dask array or frame, and matrices in blocks.
"""

from polynear import _fork  # noqa: F401 (it registers its hooks)
from polynear._core import VERSION as _VERSION
from polynear._index import Index
from polynear._join import sjoin_nearest
from polynear._plot import plot
from polynear._region import Region

__all__ = ["Index", "Region", "plot", "sjoin_nearest"]
__version__: str = _VERSION

# Pickles name their class, and must not depend on how the package is laid out.
Index.__module__ = Region.__module__ = __name__
