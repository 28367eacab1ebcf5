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
    """Yield the indices from 0 to ``count`` in batches. There is always at least one batch."""
    for first in range(0, max(count, 1), BATCH_SENTENCES):
        yield np.arange(first, min(first + BATCH_SENTENCES, count))


def offsets_from(counts: Array | list[int]) -> Longs:
    """Running totals that start at 0. For flags: how many are set before each position."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    # In steps, because a sum that changes the type holds the GIL.
    for first in range(0, len(counts), _BATCH_ROWS):
        some = offsets[first + 1 : first + 1 + _BATCH_ROWS]
        np.cumsum(counts[first : first + _BATCH_ROWS], out=some, dtype=np.int64)
        if first:
            some += offsets[first]
    return offsets


def count_flags_before(flags: Flags, offsets: Longs) -> Longs:
    """How many flags are set before each offset: the offsets once only flagged rows are kept.

    >>> count_flags_before(np.array([True, False, True, True]), np.array([0, 2, 4])).tolist()
    [0, 1, 3]
    """
    before, total = np.zeros(len(offsets), np.int64), 0
    for first in range(0, len(flags), _BATCH_ROWS):
        some = flags[first : first + _BATCH_ROWS]
        flagged = np.flatnonzero(some)
        low, high = np.searchsorted(offsets, [first, first + len(some) + 1])
        before[low:high] = total + np.searchsorted(flagged, offsets[low:high] - first)
        total += len(flagged)
    return before


def repeat_per_row(values: Array, offsets: Longs) -> Array:
    """Repeat each sentence's value once for each of its rows.

    ``np.repeat`` holds the GIL, which would stop the window if it did a whole corpus in one go.
    """
    if len(values) <= BATCH_SENTENCES:
        return np.repeat(values, np.diff(offsets))
    rows = np.empty(offsets[-1], values.dtype)
    for first in range(0, len(values), BATCH_SENTENCES):
        some, bounds = values[first:][:BATCH_SENTENCES], offsets[first:][: BATCH_SENTENCES + 1]
        rows[bounds[0] : bounds[-1]] = np.repeat(some, np.diff(bounds))
    return rows


def segment_ids(offsets: Longs) -> Ints:
    """The sentence that each row belongs to."""
    return repeat_per_row(np.arange(len(offsets) - 1, dtype=np.int32), offsets)


def segment_ids_of(offsets: Longs, rows: Array | np.integer[Any]) -> Longs:
    """The same as ``segment_ids(offsets)[rows]``, without allocating an array over all rows."""
    return np.searchsorted(offsets, rows, "right") - 1


def positions_in_segment(offsets: Longs) -> Longs:
    """Each row's place in its sentence, from 0."""
    places: Longs = np.arange(offsets[-1], dtype=np.int64) - repeat_per_row(offsets[:-1], offsets)
    return places


def segment_any(flags: Flags, offsets: Longs) -> Flags:
    """Which sentences have a flagged row."""
    return np.diff(count_flags_before(flags, offsets)) > 0


def find_keys(keys: Longs, wanted: Longs) -> Longs:
    """The first row of ``keys`` that has each wanted key, or -1.

    >>> find_keys(np.array([7, 5, 7]), np.array([5, 6, 7])).tolist()
    [1, -1, 0]
    """
    order = np.append(np.argsort(keys, kind="stable"), -1)
    rows = order[np.searchsorted(keys[order[:-1]], wanted)]
    return np.where(np.append(keys, 0)[rows] == wanted, rows, -1)


def gather(offsets: Longs, sentences: Array) -> tuple[Longs, Longs]:
    """The offsets of a selection of sentences, and the rows that they own."""
    selected = offsets_from(offsets[sentences + 1] - offsets[sentences])
    rows = repeat_per_row(offsets[sentences] - selected[:-1], selected)
    rows += np.arange(selected[-1])
    return selected, rows


def select(offsets: Longs, sentences: Array) -> tuple[Longs, Longs | slice]:
    """As ``gather``, but the rows of consecutive sentences are a slice."""
    if len(sentences) < 2 or sentences[0] < 0 or (np.diff(sentences) != 1).any():
        return gather(offsets, sentences)
    bounds = offsets[sentences[0] : sentences[-1] + 2]
    return bounds - bounds[0], slice(bounds[0], offsets[sentences[-1] + 1])


def copy_rows(column: Array, rows: Array | slice) -> Array:
    """Copy some rows. A view would keep the whole column in memory."""
    return column[rows].copy() if isinstance(rows, slice) else column[rows]


def isin_sorted(values: Longs, ordered: Longs) -> Flags:
    """Which values occur in an array that is already sorted."""
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    places = np.minimum(np.searchsorted(ordered, values), len(ordered) - 1)
    found: Flags = ordered[places] == values
    return found


def factorise(values: Longs) -> tuple[Longs, Ints]:
    """The sorted distinct values, and each value's index among them. For few distinct values."""
    steps = range(0, len(values), _BATCH_ROWS)
    parts = (np.unique(values[first : first + _BATCH_ROWS]) for first in steps)
    distinct = np.unique(np.concatenate([values[:0], *parts]))
    return distinct, np.searchsorted(distinct, values).astype(np.int32)


def run_starts(ordered: Array) -> Flags:
    """Which items of a sorted array differ from the one before."""
    first = np.ones(len(ordered), np.bool_)
    first[1:] = ordered[1:] != ordered[:-1]
    return first
