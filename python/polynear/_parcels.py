"""Regions and indexes on their way to other processes, where each is opened only once.

A parcel travels as bytes and is opened on first use, so a scheduler that only passes it on pays
nothing. What was opened lives while the process holds a parcel for it. The last one to be used
stays after that, for the next computation. Both ends run the same release, so nothing here is a
stored format.
"""

import hashlib
import io
import pickle
import weakref
from collections.abc import MutableMapping
from typing import Any, ClassVar

from polynear import _core, _fork
from polynear._index import Index
from polynear._region import Region


class RegionParcel:
    """A region that travels with its tables if it has any, and else as its pickle.

    `digest` names the rings and their CRS. In the process that made it, the parcel opens as the
    region itself.
    """

    _lock = _fork.Lock()
    _opened: ClassVar[MutableMapping[str, Region]] = weakref.WeakValueDictionary()
    _last_used: ClassVar[Region | None] = None

    def __init__(self, digest: str, has_tables: bool, contents: Region | bytes) -> None:
        self.digest, self.has_tables, self._contents = digest, has_tables, contents

    @classmethod
    def of(cls, region: Region) -> "RegionParcel":
        digest = hashlib.sha256(pickle.dumps(region)).hexdigest()
        return cls(digest, region._is_prepared and region._may_have_tables, region)

    def __reduce__(self) -> tuple[Any, ...]:
        contents = self._contents
        if isinstance(contents, Region):
            contents = _saved_form(contents) if self.has_tables else pickle.dumps(contents)
        return RegionParcel, (self.digest, self.has_tables, contents)

    def __dask_tokenize__(self) -> str:
        return f"{self.digest}-{'prepared' if self.has_tables else 'plain'}"

    def __sizeof__(self) -> int:
        contents = self._contents
        if isinstance(contents, bytes):
            return len(contents)
        if self.has_tables:
            return _core.describe(contents._handle)[3]
        return contents._source.rings.points.nbytes

    def open(self) -> Region:
        with self._lock.current:
            if isinstance(self._contents, bytes):
                self._contents = self._unpack(self._contents)
                RegionParcel._last_used = self._opened[self.digest] = self._contents
            return self._contents

    def _unpack(self, data: bytes) -> Region:
        region = self._opened.get(self.digest)
        if region is None or (self.has_tables and not region._is_prepared):
            region = _open_saved_form(data) if self.has_tables else pickle.loads(data)
        return region

    def prepared(self) -> "RegionParcel":
        region = self.open()
        region._prepare()
        return RegionParcel(self.digest, True, region)


def _saved_form(region: Region) -> bytes:
    """The land goes with it, since a file cannot tell of every frame that may grow."""
    file = io.BytesIO()
    pickle.dump(region._source.land, file)
    region._write(file)
    return file.getvalue()


def _open_saved_form(data: bytes) -> Region:
    file = io.BytesIO(data)
    return Region._read(file, land=pickle.load(file))


class IndexParcel:
    """The sites that an index has now: its pickle, with a gap where the region would be."""

    _lock = _fork.Lock()
    _opened: ClassVar[MutableMapping[tuple[str, Region], Index]] = weakref.WeakValueDictionary()
    _last_used: ClassVar[Index | None] = None

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._digest = hashlib.sha256(data).hexdigest()
        self._index: Index | None = None

    @classmethod
    def of(cls, index: Index) -> "IndexParcel":
        file = io.BytesIO()
        _PicklerWithoutRegion(file).dump(index)
        return cls(file.getvalue())

    def __reduce__(self) -> tuple[Any, ...]:
        return IndexParcel, (self._data,)

    def __dask_tokenize__(self) -> str:
        return self._digest

    def __sizeof__(self) -> int:
        return len(self._data)

    def open(self, region: Region) -> Index:
        with self._lock.current:
            key = self._digest, region
            index = self._opened.get(key)
            if index is None:
                index = self._opened[key] = _UnpicklerWithRegion(self._data, region).load()
            self._index = IndexParcel._last_used = index
            return index


class _PicklerWithoutRegion(pickle.Pickler):
    def persistent_id(self, value: Any) -> str | None:
        return "region" if isinstance(value, Region) else None


class _UnpicklerWithRegion(pickle.Unpickler):
    def __init__(self, data: bytes, region: Region) -> None:
        super().__init__(io.BytesIO(data))
        self._region = region

    def persistent_load(self, name: Any) -> Region:
        return self._region
