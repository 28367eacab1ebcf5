"""Splitting sentences that are too long for a chart parser, at punctuation where possible."""

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.support.arrays import Array, Longs, offsets_from


def split_long_sentences(text: Text, sizes: Array, limit: int) -> tuple[Longs, Spans]:
    """Split each sentence in two, recursively, until no piece exceeds the limit.

    A cut is at the punctuation nearest the middle, or at the middle if there is no punctuation away
    from the ends.

    Args:
        sizes: (content words,) how much each word counts towards the limit.
        limit: The greatest total size of a piece.

    Returns:
        The offsets of the pieces among the content words, and the spans that join them up again.
    """
    offsets, before = text.content.offsets, offsets_from(sizes)
    follows_pause = np.diff(np.flatnonzero(~text.punctuation), prepend=-1) > 1
    cuts, joins = [], []
    for sentence in np.flatnonzero(np.diff(before[offsets]) > limit):
        base = offsets[sentence]
        waiting = [(base, offsets[sentence + 1])]
        while waiting:
            start, end = waiting.pop()
            if end - start < 2 or before[end] - before[start] <= limit:
                continue
            joins.append((sentence, start - base, end - base))
            middle, margin = (start + end) // 2, max((end - start) // 10, 1)
            pauses = np.flatnonzero(follows_pause[start + margin : end - margin + 1])
            pauses += start + margin
            cuts.append(pauses[np.abs(pauses - middle).argmin()] if len(pauses) else middle)
            waiting += [(start, cuts[-1]), (cuts[-1], end)]
    sentences, starts, ends = np.array(joins, np.int64).reshape(-1, 3).T
    piece_offsets = np.union1d(offsets, np.array(cuts, np.int64))
    return piece_offsets, Spans.of(len(text), sentences, starts, ends)
