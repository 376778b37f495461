"""A fork leaves the child without the other threads, so it must not find their locks held."""

import os
import threading
import weakref

from polynear import _core


class Lock:
    """A reentrant lock that is free in a forked child. What it guards must change in one step."""

    def __init__(self) -> None:
        self.current = threading.RLock()
        _locks.add(self)


_locks: weakref.WeakSet[Lock] = weakref.WeakSet()


def _start_child() -> None:
    _core.after_fork_in_child()
    for lock in _locks:
        lock.current = threading.RLock()


os.register_at_fork(
    before=_core.before_fork,
    after_in_parent=_core.after_fork_in_parent,
    after_in_child=_start_child,
)
