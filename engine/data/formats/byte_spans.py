"""Decode many ranges of UTF-8 bytes at once. data: (bytes,). starts, ends: (ranges,)."""

import numpy as np

from engine.data.corpus.table import StringPool
from engine.support.arrays import Array, Bytes, Ints, offsets_from
from engine.support.jit import kernel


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
    """Return the string number of each cell. ``data`` must go on after the last."""
    bounds, numbers = np.empty((len(starts), 2), np.int32), np.zeros(len(starts), np.int32)
    bounds[:, 0], bounds[:, 1] = starts, ends
    return strings.column(["", *number_spans(data, bounds, numbers)])[numbers]


def number_spans(data: Bytes, bounds: Ints, numbers: Ints) -> list[str]:
    """Number the distinct ranges from 1, and return their strings. Repeats are not decoded.

    Args:
        data: (bytes,).
        bounds: (ranges, 2). It is overwritten.
        numbers: Receives the number of each range in turn. Negative rows are skipped.
    """
    table = np.zeros(1 << (len(bounds) + len(bounds) // 4).bit_length(), np.int32)
    # numba would compile the kernel twice, for bytes that can and cannot be written.
    data = data.view()
    data.flags.writeable = False
    return decode_spans(data, *bounds[: _number_spans(data, numbers, bounds, table)].T)


@kernel
def _number_spans(data: Bytes, numbers: Ints, bounds: Ints, table: Ints) -> int:
    """Fill ``numbers``, move the distinct ranges to the top of ``bounds``, and return their count.

    data: (bytes,). numbers: (rows,). bounds: (ranges, 2). table: (a power of two above the number
    of ranges,), an empty open-addressed hash table.
    """
    span = distinct = 0
    for row in range(len(numbers)):
        if numbers[row] < 0:
            continue
        start, end = bounds[span, 0], bounds[span, 1]
        span += 1
        code = 2166136261
        for at in range(start, end):
            code = ((code ^ data[at]) * 16777619) & 0xFFFFFFFF
        slot = code & (len(table) - 1)
        while table[slot]:
            other, same = bounds[table[slot] - 1, 0], 0
            if bounds[table[slot] - 1, 1] - other == end - start:
                while same < end - start and data[other + same] == data[start + same]:
                    same += 1
                if same == end - start:
                    break
            slot = (slot + 1) & (len(table) - 1)
        if not table[slot]:
            bounds[distinct, 0], bounds[distinct, 1] = start, end
            distinct += 1
            table[slot] = distinct
        numbers[row] = table[slot]
    return distinct
