"""Conditional distributions with interpolated Witten-Bell smoothing, stored in a hash table.

An event is a row of small integers. A back-off *level* selects some of its columns as the context.
The level has a random 64-bit multiplier for each selected column and 0 for the others, so the hash
key of a context is the dot product of the event and the multipliers.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Array, Floats, Longs
from engine.support.jit import kernel

_OUTCOME = 0x2545F4914F6CDD1D
_SPREAD = 0x5851F42D4C957F2D


class Backoff(NamedTuple):
    """A smoothed conditional distribution.

    The key of a context maps to 1 - λ. The key of a context and an outcome maps to λ times the
    outcome's relative frequency in that context.

    Attributes:
        levels: (levels, columns + 1). The multipliers. The last column is the level's salt.
        table: (rows, 2). A hash table of keys and the bits of their float values.
        values: (rows, 2). The same memory as ``table``, viewed as floats.
    """

    levels: Longs
    table: Longs
    values: Floats


def estimate_backoff(
    events: Array, outcomes: Array, levels: Sequence[Sequence[int]], diversity_weight: float
) -> Backoff:
    """Estimate P(outcome | context) from counts.

    Args:
        events: (events, columns). The context of each observation.
        outcomes: (events,).
        levels: The columns that each back-off level conditions on, broadest level first.
        diversity_weight: The weight in λ = count / (count + weight · distinct outcomes).
    """
    shape = len(levels), events.shape[1] + 1
    multipliers = np.random.default_rng(0).integers(1 << 63, size=shape, dtype=np.int64) | 1
    keys, values = [], []
    for row, columns in zip(multipliers, levels, strict=True):
        row[np.setdiff1d(np.arange(shape[1] - 1), columns)] = 0
        contexts = np.full(len(events), row[-1])
        for column in columns:
            contexts += events[:, column].astype(np.int64) * row[column]
        shifts = (outcomes.astype(np.int64) + 1) * _OUTCOME
        pairs, first, counts = np.unique(contexts + shifts, return_index=True, return_counts=True)
        distinct, owner, diversity = np.unique(
            contexts[first], return_inverse=True, return_counts=True
        )
        held_back = diversity_weight * diversity
        totals = np.bincount(owner, counts, len(distinct)) + held_back
        keys += [distinct, pairs]
        values += [held_back / totals, counts / totals[owner]]
    every_key = np.concatenate(keys)
    table = np.zeros((1 << (len(every_key) * 3 // 2 + 1).bit_length(), 2), np.int64)
    _fill(table, every_key, np.concatenate(values).view(np.int64))
    return Backoff(multipliers, table, table.view(np.float64))


@kernel
def _find_row(table: Longs, key: int) -> int:
    """Return the row of ``table`` (rows, 2) that holds a key, or the empty row where it belongs."""
    mask = len(table) - 1
    row = ((key ^ (key >> 29)) * _SPREAD >> 32) & mask
    while table[row, 0] != key and table[row, 0] != 0:
        row = (row + 1) & mask
    return row


@kernel
def _fill(table: Longs, keys: Longs, values: Longs) -> None:
    """Insert ``keys`` and ``values``, both (entries,), into the hash ``table`` (rows, 2)."""
    for at in range(len(keys)):
        row = _find_row(table, keys[at])
        table[row, 0], table[row, 1] = keys[at], values[at]


@kernel
def smoothed_probability(model: Backoff, event: Longs, outcome: int, base: float) -> float:
    """Return the smoothed probability of an outcome in the context of one event.

    Each level includes the columns of the level before, so the loop can stop at the first context
    that was never seen.

    Args:
        event: (columns,).
        base: The outcome's probability without any context.
    """
    levels, table, values = model
    for level in range(len(levels)):
        key = levels[level, len(event)]
        for column in range(len(event)):
            key += levels[level, column] * event[column]
        rest = values[_find_row(table, key), 1]
        if rest == 0:
            break
        base = base * rest + values[_find_row(table, key + (outcome + 1) * _OUTCOME), 1]
    return base


@kernel
def _smooth_each(model: Backoff, events: Longs, outcomes: Longs, results: Floats) -> None:
    """Apply ``smoothed_probability`` to each event.

    Args:
        events: (events, columns).
        outcomes: (events,).
        results: (events,). Holds the base probabilities, and is overwritten with the smoothed ones.
    """
    for at in range(len(events)):
        results[at] = smoothed_probability(model, events[at], outcomes[at], results[at])


def probabilities(model: Backoff, events: Array, outcomes: Array, base: Array | float) -> Floats:
    """Return the smoothed probability of each outcome, given its event and its ``base``."""
    results = np.full(len(events), base, np.float64)
    _smooth_each(model, np.ascontiguousarray(events, np.int64), outcomes.astype(np.int64), results)
    return results
