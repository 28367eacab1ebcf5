"""Decode many ranges of UTF-8 bytes at once. data: (bytes,). starts, ends: (ranges,)."""

from functools import reduce

import numpy as np

from engine.data.corpus.table import StringPool
from engine.support.arrays import Array, Bytes, Ints, offsets_from

PADDING = 8
_SLOT_BITS, _WIDEST = 16, 8
_MASKS = np.array([256 ** (size + 1) - 1 for size in range(PADDING)], np.uint64)
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


def decode_spans(data: Bytes, starts: Array, ends: Array) -> list[str]:
    """Return the string of each range. ``data`` must go on after the last.

    >>> decode_spans(np.frombuffer("né à Pau.".encode(), np.uint8), *np.array([[0, 7], [3, 10]]))
    ['né', 'Pau']
    """
    sizes = ends - starts + 1
    offsets = offsets_from(sizes)
    packed = data[np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])]
    packed[offsets[1:] - 1] = ord("\n")
    strings = packed.tobytes().decode().split("\n")[:-1]
    if len(strings) > len(starts):  # A span holds a line break.
        return [data[start:end].tobytes().decode() for start, end in zip(starts, ends, strict=True)]
    return strings


def number_cells(data: Bytes, starts: Array, ends: Array, strings: StringPool) -> Ints:
    """Return the string number of each cell. Repeats, which most cells are, are not decoded.

    A separator, which no cell holds, must follow each cell, and ``PADDING`` bytes the last.
    """
    twins = _find_twins(data, starts, ends - starts)
    own, numbers = np.flatnonzero(twins == np.arange(len(twins))), np.zeros(len(twins), np.int32)
    numbers[own] = strings.column(decode_spans(data, starts[own], ends[own]))
    return numbers[twins]


def _find_twins(data: Bytes, starts: Array, sizes: Array) -> Array:
    """Map each cell to a representative with the same bytes. After a collision that is itself."""
    # Cells are hashed and compared as 8-byte numbers, up to and with their separator.
    numbers = np.ndarray(len(data) - PADDING, "<u8", data, strides=(1,))
    twins, table = np.arange(len(starts)), np.empty(1 << _SLOT_BITS, np.intp)
    widths = sizes >> 3
    for width in range(min(_WIDEST, widths.max(initial=0) + 1)):
        rows = np.flatnonzero(widths == width)
        first, places = starts[rows], np.arange(len(rows))
        keys = [numbers[first + 8 * at] for at in range(width + 1)]
        keys[-1] &= _MASKS[sizes[rows] & 7]
        code = reduce(lambda code, key: (code ^ key) * _GOLDEN_RATIO, keys, np.zeros(1, np.uint64))
        slots = (code >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
        table[slots] = places
        found = table[slots]
        is_same = np.logical_and.reduce([key[found] == key for key in keys])
        twins[rows] = rows[np.where(is_same, found, places)]
    return twins
