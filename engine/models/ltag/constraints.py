"""Span constraints for the LTAG parser, from given chunks and rejected spans.

They are applied twice: to the chart during parsing, and to the resulting tree.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL, category
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.corpus.tagset import Tagset
from engine.models.ltag.chart import ANY_LABEL, CROSSING, FREE, NO_PHRASE
from engine.models.supervision.annotation import spans_cross, strip_punctuation
from engine.support.arrays import Longs


class ParseConstraints(NamedTuple):
    """The span constraints of one sentence, in word positions.

    Attributes:
        chunks: Spans that must be phrases.
        origins: Where each chunk came from.
        rejected: Spans that must not be phrases.
        punctuation: Whether each word is punctuation.
    """

    chunks: Sequence[Chunk] = ()
    origins: Sequence[Origin] = ()
    rejected: Sequence[Chunk] = ()
    punctuation: Sequence[bool] = ()

    def demands(self, start: int, end: int, labels: Mapping[object, int]) -> Longs | None:
        """Build the constraint matrix that ``fill_chart`` takes, for words ``start`` to ``end``.

        Args:
            labels: The grammar's number for each phrase label.

        Returns:
            An array (end - start + 1, end - start + 1), or None if there are no constraints.
        """
        if not self.chunks and not self.rejected:
            return None
        firsts, lasts = np.ogrid[start : end + 1, start : end + 1]
        demands = np.full((end - start + 1, end - start + 1), FREE)
        before = np.cumsum([0, *(not mark for mark in self.punctuation)])
        for span in self.rejected:
            same = (before[firsts] == before[span.start]) & (before[lasts] == before[span.end])
            demands[same] = NO_PHRASE
        demands[0, -1] = FREE
        for first, last, label in self.chunks:
            if start <= first and last <= end:
                demands[first - start, last - start] = labels.get(category(label), ANY_LABEL)
                demands[(firsts < first) & (first < lasts) & (lasts < last)] = CROSSING
                demands[(first < firsts) & (firsts < last) & (last < lasts)] = CROSSING
        return demands

    def impose(self, phrases: Sequence[Chunk], tagset: Tagset) -> list[tuple[Chunk, Origin]]:
        """Add missing chunks to a parse, and drop phrases that are rejected or cross a chunk.

        Returns:
            The phrases with their origins, root first.
        """
        refused = {strip_punctuation(span, self.punctuation) for span in self.rejected}
        kept = [(phrases[0], Origin.INDUCED)] + [
            (phrase, Origin.INDUCED)
            for phrase in phrases[1:]
            if not (refused and strip_punctuation(phrase, self.punctuation) in refused)
            and not any(spans_cross(phrase, chunk) for chunk in self.chunks)
        ]
        for chunk, origin in zip(self.chunks, self.origins, strict=True):
            for at, (phrase, source) in enumerate(kept):
                if source == Origin.INDUCED and _is_same(phrase, chunk, tagset):
                    kept[at] = chunk if phrase.label == INDUCED_LABEL else phrase, origin
                    break
            else:
                kept.append((chunk, origin))
        return sorted(kept, key=lambda pair: (pair[0].start, -pair[0].end))


def _is_same(phrase: Chunk, chunk: Chunk, tagset: Tagset) -> bool:
    names = (phrase.label, tagset.kind_of(phrase.label), INDUCED_LABEL)
    fits = category(chunk.label) in names or phrase.label == INDUCED_LABEL
    return phrase[:2] == chunk[:2] and fits


def phrases_of(record: Record) -> list[Chunk]:
    """Return the labelled spans of a tree without crossing branches, in the record's order."""
    starts, ends = [len(record.words)] * len(record.labels), [0] * len(record.labels)
    for at, parent in enumerate(record.parents):
        starts[parent], ends[parent] = min(starts[parent], at), at + 1
    for phrase in range(len(record.labels) - 1, 0, -1):
        parent = record.phrase_parents[phrase]
        starts[parent] = min(starts[parent], starts[phrase])
        ends[parent] = max(ends[parent], ends[phrase])
    return list(map(Chunk, starts, ends, record.labels))


NO_CONSTRAINTS = ParseConstraints()
