"""Tasks as bytes, with their large parts packed apart so that those travel only once."""

import io
import pickle
from collections.abc import Container, Mapping
from typing import Any

from engine.caching import cached


class Parcel:
    """A pickled value, which a worker unpacks once and passes on to others still packed."""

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
    """The pickle, less each object whose ``id`` is in ``shared``; and the ids that were met.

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
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, key: int) -> Any:
            return parcels[key].value

    return Unpickler(io.BytesIO(content)).load()
