"""The parameters of the constituent-context model (Klein and Manning 2002).

Every span has a *yield*, its tags, and a *context*, the tag on either side. Each is drawn from
one distribution if the span is a constituent and from another if it is not. Tags are numbered
from 0, and ``size``, their number, stands for the edge of the sentence.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.models.charts.cells import Cells
from engine.support.arrays import Array, Floats, Ints, Longs
from engine.support.caching import cached

# The last two rows of a table of yields: the empty span, and any yield not seen in training.
EMPTY, UNSEEN = -2, -1


def _widths(cells: Cells) -> Iterator[tuple[int, Longs]]:
    """Each width, and the words at which a span of that width starts."""
    width, words = 1, np.arange(len(cells.remaining))
    while len(words):
        yield width, words
        words = words[cells.remaining[words] > width]
        width += 1


def build_yield_trie(cells: Cells, tags: Ints, size: int) -> Longs:
    """Collect all yields into a trie, which is stored as a sorted array of keys.

    A key is (1 + the row of the yield without its last tag) * size + its last tag. Shorter yields
    come first, which leaves the keys sorted.
    """
    keys, filled, prefix = [np.zeros(0, np.int64)], 0, np.zeros(len(tags), np.int64)
    for width, words in _widths(cells):
        new, rows = np.unique(prefix[words] * size + tags[words + width - 1], return_inverse=True)
        prefix[words] = 1 + filled + rows
        filled += len(new)
        keys.append(new)
    return np.concatenate(keys)


def yield_rows(keys: Longs, cells: Cells, tags: Ints, size: int) -> Longs:
    """For each cell, the row of its yield, or ``UNSEEN``."""
    rows = np.full(len(cells), UNSEEN)
    words = np.arange(len(tags) if len(keys) else 0)
    width, prefix = 1, np.zeros(len(words), np.int64)
    while len(words):
        wanted = prefix * size + tags[words + width - 1]
        places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        found = keys[places] == wanted
        rows[cells.first[words[found]] + width - 1] = places[found]
        found &= cells.remaining[words] > width
        width, words, prefix = width + 1, words[found], places[found] + 1
    return rows


def _neighbours(cells: Cells, tags: Ints, size: int) -> tuple[Longs, Longs]:
    """The tag before and the tag after each word."""
    is_last = cells.remaining == 1
    before = np.where(np.roll(is_last, 1), size, np.roll(tags, 1))
    return before.astype(np.int64), np.where(is_last, size, np.roll(tags, -1)).astype(np.int64)


def context_rows(cells: Cells, tags: Ints, size: int) -> Longs:
    """For each cell, the row of its context: the tag before * (size + 1) + the tag after."""
    before, after = _neighbours(cells, tags, size)
    word = cells.word
    return before[word] * (size + 1) + after[word + cells.width - 1]


def empty_contexts(cells: Cells, tags: Ints, size: int) -> Longs:
    """The contexts of the spans of no words, which are never constituents."""
    before, _ = _neighbours(cells, tags, size)
    last = tags[cells.remaining == 1]
    return np.concatenate([before * (size + 1) + tags, last * (size + 1) + size])


def log_tree_count(lengths: Array) -> float:
    """The log of the number of ways to give each sentence a binary tree.

    >>> round(math.exp(log_tree_count(np.array([3, 4]))))
    10
    """
    return sum(
        int(times) * (math.lgamma(2 * length - 1) - math.lgamma(length) - math.lgamma(length + 1))
        for length, times in enumerate(np.bincount(lengths))
        if length
    )


@dataclass(frozen=True, eq=False)
class CcmCounts:
    """Counts of the yields, or of the contexts, and the distributions estimated from them.

    Attributes:
        seen: How often each one occurs.
        bracketed: Its expected count as a constituent.
        added: The pseudo-counts that each one gets as a constituent and as a distituent.
    """

    seen: Floats
    bracketed: Floats
    added: tuple[float, float]

    def _distribution(self, counts: Floats, added: float) -> Floats:
        total = counts.sum() + added * max(int(np.count_nonzero(self.seen)), 1)
        shares: Floats = (counts + added) / total
        return shares

    @cached
    def as_distituent(self) -> Floats:
        return self._distribution(np.maximum(self.seen - self.bracketed, 0), self.added[1])

    @cached
    def weights(self) -> Floats:
        """How many times likelier each is as a constituent than as a distituent."""
        return self._distribution(self.bracketed, self.added[0]) / self.as_distituent

    def log_unbracketed(self) -> float:
        """The log-likelihood of the counts if every span were a distituent."""
        return float((self.seen * np.log(self.as_distituent)).sum())


@dataclass(frozen=True, eq=False)
class Ccm:
    """A CCM over ``size`` tags. ``keys`` is the trie of yields from ``build_yield_trie``."""

    size: int
    keys: Longs
    yields: CcmCounts
    contexts: CcmCounts

    def span_weights(self, cells: Cells, tags: Ints) -> Floats:
        yields = self.yields.weights[yield_rows(self.keys, cells, tags, self.size)]
        return yields * self.contexts.weights[context_rows(cells, tags, self.size)]

    def tags_of(self, row: int) -> list[int]:
        """The tags of the yield in this row."""
        tags = []
        while row >= 0:
            prefix, tag = divmod(int(self.keys[row]), self.size)
            tags.append(tag)
            row = prefix - 1
        return tags[::-1]

    def commonest(self, counts: Floats, limit: int) -> Longs:
        """The rows of the yields of several tags that have the highest ``counts``."""
        rows = np.flatnonzero((self.keys >= self.size) & (counts[:EMPTY] >= 0.5))
        return rows[np.argsort(-counts[rows], kind="stable")[:limit]]
