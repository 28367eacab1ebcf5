"""Array types, and helpers for ragged data: one flat array, cut into sentences by offsets."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]
Array = NDArray[Any]

# Work on a whole corpus goes in batches, so that its temporary arrays stay small.
BATCH_SENTENCES = 20_000
_BATCH_ROWS = 1 << 20


def batches(count: int) -> Iterator[Longs]:
    """The indices of so many sentences, some at a time. There is always at least one batch."""
    for first in range(0, max(count, 1), BATCH_SENTENCES):
        yield np.arange(first, min(first + BATCH_SENTENCES, count))


def offsets_from(counts: Array | list[int]) -> Longs:
    """Running totals that start at 0. For flags: how many are set before each position."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:], dtype=np.int64)
    return offsets


def flags_before(flags: Flags, offsets: Longs) -> Longs:
    """How many flags are set before each offset: the offsets once only flagged rows are kept.

    >>> flags_before(np.array([True, False, True, True]), np.array([0, 2, 4])).tolist()
    [0, 1, 3]
    """
    before, total = np.zeros(len(offsets), np.int64), 0
    for first in range(0, len(flags), _BATCH_ROWS):
        running = offsets_from(flags[first : first + _BATCH_ROWS])
        low, high = np.searchsorted(offsets, [first, first + len(running)])
        before[low:high] = total + running[offsets[low:high] - first]
        total += running[-1]
    return before


def owners(offsets: Longs) -> Ints:
    """The sentence that each row belongs to."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def gather(offsets: Longs, sentences: Array) -> tuple[Longs, Longs]:
    """The offsets of a selection of sentences, and the rows that they own."""
    counts = offsets[sentences + 1] - offsets[sentences]
    selected = offsets_from(counts)
    rows = np.repeat(offsets[sentences] - selected[:-1], counts)
    rows += np.arange(selected[-1])
    return selected, rows


def among(values: Longs, ordered: Longs) -> Flags:
    """Which values occur in an array that is already sorted."""
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    places = np.minimum(np.searchsorted(ordered, values), len(ordered) - 1)
    found: Flags = ordered[places] == values
    return found


def first_of_each(ordered: Array) -> Flags:
    """Which items of a sorted array differ from the one before."""
    first = np.ones(len(ordered), np.bool_)
    first[1:] = ordered[1:] != ordered[:-1]
    return first
