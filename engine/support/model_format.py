"""The file format of every trained model: NumPy's .npz, with a JSON header for non-array data."""

import io
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from zipfile import BadZipFile, ZipFile

import numpy as np

from engine.support import limits
from engine.support.arrays import Array
from engine.support.errors import InputError, Problem

Value = TypeVar("Value")
Restore = Callable[[dict[str, Any], dict[str, Array]], Value]
# The exceptions that unpacking a damaged file, or building a model from it, may raise.
_DAMAGE = (
    *(ValueError, KeyError, IndexError, TypeError, EOFError, MemoryError, RuntimeError),
    *(AttributeError, BadZipFile, zlib.error),
)
_HEADER = "header"
_TITLES = {"GI Desktop induction model": "induction model", "gi-pcfg": "PCFG chunker"}


@dataclass(frozen=True)
class ModelFormat:
    """Reads and writes one ``kind`` of model, up to a ``version``. The header records both."""

    kind: str
    version: int

    def pack(self, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> bytes:
        return pack_npz({"kind": self.kind, "version": self.version, **header}, arrays)

    def read(self, path: Path, restore: Restore[Value]) -> Value:
        try:
            return self.unpack(path.read_bytes(), str(path), restore)
        except OSError as error:
            cause = f"it cannot be read: {error.strerror or error}"
            raise InputError(Problem(str(path), None, cause)) from error

    def unpack(self, content: bytes, file: str, restore: Restore[Value]) -> Value:
        """Load a model from bytes, or raise an ``InputError`` that says why it cannot be.

        Args:
            file: The name to give in messages.
            restore: Builds the model from the header and arrays, and raises if they are unsound.
        """
        title = _TITLES.get(self.kind, self.kind)
        try:
            header, arrays = unpack_npz(content)
            # In the first release a PCFG gave its kind as "format", and a checkpoint gave none.
            kind = header.get("kind") or header.get("format") or "co-training checkpoint"
            if kind != self.kind:
                cause = f"this is a saved {_TITLES.get(kind, kind)}, not a {title}"
            elif header["version"] > self.version:
                cause = (
                    f"this {title} was saved by a newer version of GI Desktop (format "
                    f"version {header['version']}; this one reads up to {self.version})"
                )
            else:
                return restore(header, arrays)
        except _DAMAGE as error:
            cause = f"this is not a saved {title}, or it is damaged"
            raise InputError(Problem(file, None, cause)) from error
        raise InputError(Problem(file, None, cause))


def pack_npz(header: Mapping[str, Any], arrays: Mapping[str, Array]) -> bytes:
    buffer = io.BytesIO()
    parts: dict[str, Any] = {**arrays, _HEADER: np.frombuffer(json.dumps(header).encode(), "u1")}
    np.savez_compressed(buffer, **parts)
    return buffer.getvalue()


def unpack_npz(content: bytes) -> tuple[dict[str, Any], dict[str, Array]]:
    with ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise ValueError("too large")
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        arrays = dict(archive)
    return json.loads(arrays.pop(_HEADER).tobytes()), arrays
