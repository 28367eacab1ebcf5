"""Pickle tasks without their large shared objects, so that each is sent to a worker only once."""

import io
import pickle
from collections.abc import Container, Mapping
from typing import Any

from engine.support.caching import cached


class PickledValue:
    """A pickled shared object, which a worker unpickles once and forwards still pickled."""

    def __init__(self, content: bytes) -> None:
        self._content = content

    @cached
    def value(self) -> Any:
        return pickle.loads(self._content)

    def __reduce__(self) -> tuple[Any, ...]:
        return PickledValue, (self._content,)

    def __sizeof__(self) -> int:
        return len(self._content)


def pickle_without(value: object, shared: Container[int]) -> tuple[bytes, list[int]]:
    """Pickle a value without the objects whose ``id`` is in ``shared``; also return the ids met.

    >>> model = ["large"]
    >>> content, left_out = pickle_without((1, model), {id(model)})
    >>> values = {left_out[0]: PickledValue(pickle.dumps(model))}
    >>> b"large" in content, unpickle_with(content, values)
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


def unpickle_with(content: bytes, parcels: Mapping[int, PickledValue]) -> Any:
    """Unpickle the result of ``pickle_without``, taking the shared objects from ``parcels``."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, key: int) -> Any:
            return parcels[key].value

    return Unpickler(io.BytesIO(content)).load()
