"""Dunning's (1993) log-likelihood ratio, for pairs that occur more often than chance."""

import numpy as np

from engine.support.arrays import Array, Floats, Longs

# Added to both sides of a ratio of significances, since a pair no commoner than chance scores 0.
SMOOTHING = 1.0


def significance(both: Array, first: Array, second: Array, total: int) -> Floats:
    """Compute the log-likelihood ratio of pairs, or 0 for those no commoner than chance.

    Args:
        both: The count of each pair.
        first: The count of its first part.
        second: The count of its second part.
        total: The number of all pairs.

    >>> significance(np.array([10, 1]), np.array([10, 10]), np.array([10, 10]), 20).round(2)
    array([27.73,  0.  ])
    """
    rest = total - first - second + both
    cells = _xlogx(both) + _xlogx(first - both) + _xlogx(second - both) + _xlogx(rest)
    margins = sum(_xlogx(part) + _xlogx(total - part) for part in (first, second))
    ratio = 2 * (cells - margins + _xlogx(np.array(total)))
    above_chance = both * float(total) > first * second.astype(np.float64)
    return np.where(above_chance, np.maximum(ratio, 0), 0.0)


def _xlogx(counts: Array) -> Floats:
    product: Floats = counts * np.log(np.maximum(counts, 1))
    return product


def pair_keys(first: Array, second: Array) -> Longs:
    keys: Longs = (first.astype(np.int64) << 32) + second
    return keys


def split_keys(keys: Longs) -> tuple[Longs, Longs]:
    return keys >> 32, keys & 0xFFFFFFFF


def score_bigrams(stream: Array) -> tuple[Longs, Longs, Floats]:
    """The sorted key, count and significance of each pair of neighbours in a stream."""
    keys, counts = np.unique(pair_keys(stream[:-1], stream[1:]), return_counts=True)
    first, second = split_keys(keys)
    frequency = np.bincount(stream[1:], minlength=1)
    return keys, counts, significance(counts, frequency[first], frequency[second], len(stream) - 1)
