"""The search for the next rule of unsuParse+: the most significant n-gram or gapped pair.

The paper defines no significance for more than two symbols, so the measure for longer n-grams is
this implementation's own. So is the way in which a gapped pair competes with the n-grams, by its
significance summed over the distances.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.models.induction.symbol_stream import BOUNDARY
from engine.models.induction.unsuparse.significance import SMOOTHING, significance
from engine.support.arrays import Array, Flags, Floats, Longs
from engine.support.caching import cached
from engine.support.jit import kernel
from engine.support.parallel import run_both

DEPENDENCY = 0.9
_DENSE_KEYS = 1 << 20


class PatternCandidate(NamedTuple):
    significance: float
    gap: int
    parts: tuple[int, ...]


NOTHING = PatternCandidate(0.0, 0, ())


def edge_preferences(stream: Longs, size: int) -> Floats:
    """For each symbol, its significance at the start of sentences over that at their end."""
    edges, frequency = np.flatnonzero(stream == BOUNDARY), np.bincount(stream[1:], minlength=size)
    starts, ends = (
        significance(np.bincount(beside, minlength=size), frequency, frequency[:1], len(stream) - 1)
        for beside in (stream[edges[:-1] + 1], stream[edges[1:] - 1])
    )
    return (starts + SMOOTHING) / (ends + SMOOTHING)


@dataclass(frozen=True, eq=False)
class PatternSearch:
    """A search of the corpus as the rules so far have rewritten it.

    A pattern must occur at least twice. Unless its first and last symbols are the same, the first
    needs a ``preference`` of at least ``phi``, and the last one of at most 1 / ``phi``.
    """

    stream: Longs
    preference: Floats
    phi: float

    def best(self, gap: int) -> PatternCandidate:
        if not gap:
            return self.best_ngram()
        ngram, pair = run_both(self.best_ngram, lambda: self.best_across_gap(gap))
        return ngram if ngram.significance > pair.significance else pair

    def best_ngram(self) -> PatternCandidate:
        """Find the most significant n-gram.

        Its significance is the mean over its two end symbols, each paired with all the rest.
        """
        stream, total, size = self.stream, len(self.stream) - 1, len(self.preference)
        places, best = np.flatnonzero(stream != BOUNDARY), NOTHING
        kinds, shorter, length = stream[places], self._frequency[stream], 1
        while len(places):
            goes_on = stream[places + length] != BOUNDARY
            places = places[goes_on]
            kinds, counts = _count_keys(kinds[goes_on] * size + stream[places + length])
            length += 1
            # An upper bound for an n-gram and its extensions: that its parts only occur together.
            limit = 2 * counts * (np.log(total / counts) + 1)
            hopeful = (counts > 1) & (limit > best.significance)
            example = np.empty(len(counts), np.int64)
            example[kinds] = places
            first, last = stream[example], stream[example + length - 1]
            tried = hopeful & self._valid(first, last)
            at, both = example[tried], counts[tried]
            if len(at):
                opening = significance(both, self._frequency[first[tried]], shorter[at + 1], total)
                closing = significance(both, shorter[at], self._frequency[last[tried]], total)
                scores = (opening + closing) / 2
                if scores.max() > best.significance:
                    parts = stream[at[scores.argmax()] :][:length]
                    best = PatternCandidate(float(scores.max()), 0, tuple(parts.tolist()))
            shorter[places] = counts[kinds]
            places, kinds = places[hopeful[kinds]], kinds[hopeful[kinds]]
        return best

    def best_across_gap(self, gap: int) -> PatternCandidate:
        """Find the best pair of neighbours that also co-occur with up to ``gap`` symbols between.

        Significance is summed over the distances, and counts only occurrences in which neither
        symbol recurs between the two.
        """
        stream, size, frequency = self.stream, len(self.preference), self._frequency
        places, found, nearest = np.flatnonzero(stream != BOUNDARY), [], []
        for distance in range(1, gap + 2):
            places = places[stream[places + distance] != BOUNDARY]
            first, last = stream[places], stream[places + distance]
            found.append(first * size + last)
            nearest.append(np.ones(len(places), np.bool_))
            for step in range(1, distance):
                between = stream[places + step]
                nearest[-1] &= (between != first) & (between != last)
        keys = np.concatenate(found)
        kinds, together = _count_keys(keys)
        pairs = np.empty(len(together), np.int64)
        pairs[kinds] = keys
        first, last = np.divmod(pairs, size)
        at_distance = np.split(kinds, np.cumsum([len(each) for each in found])[:-1])
        counts = np.array(
            [
                np.bincount(each[clear], minlength=len(pairs))
                for each, clear in zip(at_distance, nearest, strict=True)
            ]
        )
        scores = significance(counts, frequency[first], frequency[last], len(stream) - 1)
        allowed = together > DEPENDENCY * np.minimum(frequency[first], frequency[last])
        allowed &= (first != last) & self._valid(first, last) & (counts[0] > 1) & (scores[0] > 0)
        if not allowed.any():
            return NOTHING
        summed = np.where(allowed, scores.sum(axis=0), 0)
        best = summed.argmax()
        return PatternCandidate(float(summed[best]), gap, (int(first[best]), int(last[best])))

    def _valid(self, first: Array, last: Array) -> Flags:
        opens, closes = self.preference[first] >= self.phi, self.preference[last] <= 1 / self.phi
        valid: Flags = (first == last) | (opens & closes)
        return valid

    @cached
    def _frequency(self) -> Longs:
        return np.bincount(self.stream[1:], minlength=len(self.preference))


def _count_keys(keys: Longs) -> tuple[Longs, Longs]:
    """Return each key's rank among the distinct keys, and the count of each distinct key."""
    if (largest := int(keys.max(initial=0))) > _DENSE_KEYS:
        return np.unique(keys, return_inverse=True, return_counts=True)[1:]
    return _count_dense_keys(keys, largest)


@kernel
def _count_dense_keys(keys: Longs, largest: int) -> tuple[Longs, Longs]:
    """As ``_count_keys``, for keys up to ``largest``: (keys,) ranks and (distinct keys,) counts.

    This is a kernel because NumPy's counting holds the GIL, which would keep the two searches on
    one core.
    """
    table, counts, found = np.zeros(largest + 1, np.int32), np.empty(len(keys), np.int64), 0
    for key in keys:
        table[key] += 1
    for key in range(largest + 1):
        if table[key]:
            counts[found], table[key] = table[key], found
            found += 1
    return table[keys].astype(np.int64), counts[:found]
