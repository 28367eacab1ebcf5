"""Caches: a lock-free cached property, and a small least-recently-used cache.

``cached`` replaces ``functools.cached_property``. Before Python 3.12, that shares one lock among
all instances, so the window would wait for a background job that computes the same property of
another object.
"""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Generic, TypeVar

if TYPE_CHECKING:
    from functools import cached_property as cached
else:

    class cached:
        def __init__(self, compute):
            self._compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return instance.__dict__.setdefault(self._compute.__name__, self._compute(instance))


__all__ = ["LruCache", "cached", "precompute"]
Value = TypeVar("Value")


def precompute(owner: object, *names: str) -> None:
    """Evaluate the named ``cached`` properties in this thread, so that the UI thread need not."""
    for name in names:
        getattr(owner, name)


class LruCache(Generic[Value]):
    """A least-recently-used cache of ``size`` values, which threads can share without a lock."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: dict[Hashable, Value] = {}

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return the value for a key, calling ``compute`` if it is not cached."""
        known = dict(self._values)
        value = known.pop(key) if key in known else compute()
        # Replaced whole, so that another thread never sees it half changed.
        self._values = dict([*known.items(), (key, value)][-self._size :])
        return value

    def peek(self, key: Hashable) -> Value | None:
        """The cached value for a key, or None. Nothing is computed."""
        return self._values.get(key)
