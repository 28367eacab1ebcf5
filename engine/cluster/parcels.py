"""Pickle tasks without their large shared objects, so that each is sent to a worker only once."""

import io
import pickle
from collections.abc import Container, Mapping
from typing import Any

from engine.caching import cached


class Parcel:
    """A pickled shared object, which a worker unpickles once and forwards still pickled."""

    def __init__(self, content: bytes) -> None:
        self._content = content

    @cached
    def value(self) -> Any:
        return pickle.loads(self._content)

    def __reduce__(self) -> tuple[Any, ...]:
        return Parcel, (self._content,)

    def __sizeof__(self) -> int:
        return len(self._content)


def pickled_without(value: object, shared: Container[int]) -> tuple[bytes, list[int]]:
    """Pickle a value without the objects whose ``id`` is in ``shared``; also return the ids met.

    >>> model = ["large"]
    >>> content, left_out = pickled_without((1, model), {id(model)})
    >>> b"large" in content, unpickled_with(content, {left_out[0]: Parcel(pickle.dumps(model))})
    (False, (1, ['large']))
    """
    met: dict[int, None] = {}

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if id(part) not in shared:
                return None
            met[id(part)] = None
            return id(part)

    buffer = io.BytesIO()
    Pickler(buffer).dump(value)
    return buffer.getvalue(), list(met)


def unpickled_with(content: bytes, parcels: Mapping[int, Parcel]) -> Any:
    """Unpickle the result of ``pickled_without``, taking the shared objects from ``parcels``."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, key: int) -> Any:
            return parcels[key].value

    return Unpickler(io.BytesIO(content)).load()
