"""Flat indexing of chart cells: every span of every sentence, by sentence, start and then end."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.data.corpus.spans import Spans
from engine.support.arrays import Array, Floats, Longs, offsets_from, segment_ids
from engine.support.caching import cached

# Not 0: a sentence must keep some binary tree, however many of its spans are rejected.
REJECTED_WEIGHT = 1e-6
_FEWEST_STEPS, _MOST_STEPS, _BATCHES = 100_000, 10_000_000, 8


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of the sentences with these word ``offsets``.

    The span of ``width`` words from word ``w`` of the text is cell ``first[w] + width - 1``.

    >>> cells = Cells(np.array([0, 2, 3]))
    >>> cells.word.tolist(), cells.width.tolist()
    ([0, 0, 1, 2], [1, 2, 1, 1])
    """

    offsets: Longs

    def __len__(self) -> int:
        return int(self.first[-1])

    @cached
    def remaining(self) -> Longs:
        """For each word, how many there are from it to the end of its sentence."""
        return self.offsets[1:][segment_ids(self.offsets)] - np.arange(self.offsets[-1])

    @cached
    def first(self) -> Longs:
        return offsets_from(self.remaining)

    @property
    def word(self) -> Array:
        """For each cell, the position in the text of its first word."""
        return segment_ids(self.first)

    @property
    def width(self) -> Longs:
        return np.arange(1, len(self) + 1) - self.first[self.word]

    def of(self, spans: Spans) -> Longs:
        """The cell of each span."""
        first: Longs = self.first[self.offsets[spans.sentence] + spans.start]
        return first + (spans.end - spans.start - 1)

    def allowed(self, chunks: Spans, rejected: Spans | None = None) -> Floats:
        """A weight for each cell: 0 if it crosses a chunk, tiny if it is rejected, else 1."""
        weights = np.ones(len(self))
        if rejected is not None:
            weights[self.of(rejected)] = REJECTED_WEIGHT
        if len(chunks.start):
            # For the gap before each word: the innermost chunk that has words on both sides of it.
            base = self.offsets[chunks.sentence]
            inner = offsets_from(chunks.end - chunks.start - 1)
            chunk = segment_ids(inner)
            gap = np.arange(len(chunk)) - inner[chunk] + (base + chunks.start + 1)[chunk]
            opens = np.zeros(self.offsets[-1] + 1, np.int64)
            closes = np.full(self.offsets[-1] + 1, self.offsets[-1])
            np.maximum.at(opens, gap, (base + chunks.start)[chunk])
            np.minimum.at(closes, gap, (base + chunks.end)[chunk])
            start = self.word
            end = start + self.width
            weights[(end > closes[start]) | (start < opens[end])] = 0
        return weights


def batch_by_work(lengths: Array) -> list[Longs]:
    """Divide sentences of these lengths into consecutive batches of about equal parsing work.

    The batches depend on the lengths alone, so results are the same on any number of cores.
    """
    steps = np.cumsum(lengths.astype(np.int64) ** 3)
    size = np.clip(steps[-1:].sum() // _BATCHES + 1, _FEWEST_STEPS, _MOST_STEPS)
    cuts = np.flatnonzero(np.diff(steps // size)) + 1
    return [np.arange(start, end) for start, end in pairwise([0, *cuts, len(lengths)])]
