"""Absolute discounting (Ney, Essen and Kneser 1994), for counts that may be fractions."""

from typing import NamedTuple

import numpy as np

from engine.support.arrays import Array, Floats, Longs

# A key packs a context and an event. The event has the lowest BITS bits, and the context may have
# twice as many.
BITS = 21
_MERGE_AT = 2_000_000


def pack_keys(high: Array, low: Array) -> Longs:
    keys: Longs = high.astype(np.int64) << BITS | low
    return keys


class DiscountedDistribution(NamedTuple):
    """P(event | context), smoothed by absolute discounting.

    Each count is reduced by the discount, but not below zero. The mass that this frees in a context
    is distributed by a back-off distribution.

    Attributes:
        keys: The sorted keys of (context, event) pairs.
        kept: The discounted probability of each pair.
        contexts: The sorted contexts.
        released: The back-off weight of each context.
    """

    keys: Longs
    kept: Floats
    contexts: Longs
    released: Floats

    @staticmethod
    def empty() -> "DiscountedDistribution":
        return EventCounts().estimate(0)

    def probability(self, context: Array, event: Array, back_off: Floats | float) -> Floats:
        kept = _look_up(self.keys, self.kept, pack_keys(context, event), 0)
        return kept + _look_up(self.contexts, self.released, context, 1) * back_off


def _look_up(keys: Longs, values: Floats, wanted: Array, default: float) -> Floats:
    if not len(keys):
        return np.full(len(wanted), float(default))
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, values[places], default)


class EventCounts:
    """Adds up fractional counts of events in contexts."""

    def __init__(self) -> None:
        self._keys: list[Longs] = [np.zeros(0, np.int64)]
        self._counts: list[Floats] = [np.zeros(0)]
        self._unmerged = 0

    def add(self, context: Array, event: Array, counts: Floats) -> None:
        seen = counts > 0
        self._keys.append(pack_keys(context[seen], event[seen]))
        self._counts.append(counts[seen])
        self._unmerged += len(self._keys[-1])
        if self._unmerged > max(_MERGE_AT, len(self._keys[0])):
            self._merge()

    def _merge(self) -> None:
        keys, places = np.unique(np.concatenate(self._keys), return_inverse=True)
        counts = np.bincount(places, np.concatenate(self._counts)).astype(float)
        self._keys, self._counts, self._unmerged = [keys], [counts], 0

    def estimate(self, discount: float, prior: float = 0) -> DiscountedDistribution:
        """Estimate the distribution. ``prior`` is extra back-off mass in counts, per context."""
        self._merge()
        keys, counts = self._keys[0], self._counts[0]
        contexts, owner = np.unique(keys >> BITS, return_inverse=True)
        totals, taken = np.bincount(owner, counts) + prior, np.minimum(counts, discount)
        kept, released = (
            (counts - taken) / totals[owner],
            (np.bincount(owner, taken) + prior) / totals,
        )
        # A context whose whole mass backs off behaves like an unseen one, so it is not stored.
        return DiscountedDistribution(
            keys[kept > 0], kept[kept > 0], contexts[released < 1], released[released < 1]
        )
