"""Iterative repeat replacement: make rules of the repeated substrings that save most symbols.

Repeats are found with a suffix array.
"""

import heapq

import numpy as np

from engine.models.induction.symbol_stream import BOUNDARY
from engine.support.arrays import Array, Flags, Ints, Longs
from engine.support.jit import kernel

# One suffix array is reused for all repeats that save at least this share of the best saving.
_SHARE_OF_BEST = 0.8


def saving(length: Array | int, uses: Array | int) -> Array:
    """How many symbols a rule saves. The rule itself costs its length plus one."""
    return np.asarray((length - 1) * (uses - 1) - 2)


def replace_best_repeats(stream: Ints, symbol: int) -> tuple[Ints, int]:
    """Replace the repeats that save most with new symbols, numbered from ``symbol``.

    Returns:
        The stream with the new rules' right sides appended, and the number of new rules.
    """
    order, rank = _build_suffix_array(stream)
    length, low, high = _find_repeats(stream, order, rank).T
    # Overlaps and earlier choices can only lower a saving, so each is checked when it comes up.
    bound = saving(length, np.minimum(high - low, len(stream) // length))
    useful = np.flatnonzero(bound > 0)
    queue = list(zip((-bound[useful]).tolist(), useful.tolist(), strict=True))
    heapq.heapify(queue)
    replaced, taken = stream.copy(), np.zeros(len(stream), np.bool_)
    kept, least = ~taken, 0.0
    sides: list[Ints] = []
    while queue and -queue[0][0] >= least:
        promised, repeat = heapq.heappop(queue)
        size = int(length[repeat])
        places = _select_non_overlapping(np.sort(order[low[repeat] : high[repeat]]), size, taken)
        saved = int(saving(size, len(places)))
        if saved == -promised:
            least = least or saved * _SHARE_OF_BEST
            covered = places[:, None] + np.arange(size)
            taken[covered], kept[covered[:, 1:]] = True, False
            replaced[places] = symbol + len(sides)
            sides.append(np.append(stream[covered[0]], BOUNDARY))
        elif saved > 0:
            heapq.heappush(queue, (-saved, repeat))
    return np.concatenate([replaced[kept], *sides], dtype=np.int32), len(sides)


def _build_suffix_array(stream: Ints) -> tuple[Longs, Longs]:
    """The suffix array and its inverse, by prefix doubling. No two edges count as equal."""
    rank, edges = stream.astype(np.int64), stream == BOUNDARY
    rank += edges.sum()
    rank[edges] = np.arange(edges.sum())
    width, top = 1, int(rank.max()) + 1
    while True:
        distinct, rank = np.unique(rank * top + np.roll(rank, -width), return_inverse=True)
        if len(distinct) == len(stream):
            return np.argsort(rank), rank
        width, top = 2 * width, len(distinct)


@kernel
def _find_repeats(stream: Ints, order: Longs, rank: Longs) -> Longs:
    """Find the repeats that cannot be extended to the right.

    Args:
        stream: (positions,) symbols.
        order: (positions,) the suffix array.
        rank: (positions,) its inverse.

    Returns:
        (repeats, 3) each repeat's length, and the start and end of its interval in ``order``.
    """
    shared = np.zeros(len(stream) + 1, np.int64)  # The LCP array (Kasai et al. 2001).
    size = 0
    for place in range(len(stream)):
        other = order[rank[place] - 1]
        while stream[place + size] != 0 and stream[place + size] == stream[other + size]:
            size += 1
        shared[rank[place]] = size
        size = max(size - 1, 0)
    found = np.empty((len(stream), 3), np.int64)
    lengths, lows = np.zeros(len(stream) + 1, np.int64), np.zeros(len(stream) + 1, np.int64)
    count = depth = 0
    for high in range(1, len(shared)):
        low = high - 1
        while lengths[depth] > shared[high]:
            low = lows[depth]
            found[count, 0], found[count, 1], found[count, 2] = lengths[depth], low, high
            count, depth = count + 1, depth - 1
        if lengths[depth] < shared[high]:
            depth += 1
            lengths[depth], lows[depth] = shared[high], low
    return found[:count]


@kernel
def _select_non_overlapping(places: Longs, length: int, taken: Flags) -> Longs:
    """Keep, from the left, the occurrences that overlap neither each other nor a taken position.

    ``places`` is (occurrences,) sorted starts, and is overwritten. ``taken`` is (positions,).
    Returns the kept starts.
    """
    count = reached = 0
    for place in places:
        at = place
        while at < place + length and not taken[at]:
            at += 1
        if place >= reached and at == place + length:
            places[count], reached = place, at
            count += 1
    return places[:count]
