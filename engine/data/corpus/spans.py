"""Labelled spans of words in many sentences, as arrays: chunks, induced phrases or brackets."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk
from engine.data.corpus.table import StringPool
from engine.support.arrays import (
    Array,
    Bytes,
    Flags,
    Ints,
    Longs,
    count_flags_before,
    gather,
    offsets_from,
    segment_ids,
)
from engine.support.caching import cached
from engine.support.jit import kernel

_LAST = 0xFFFF


class Origin(IntEnum):
    """Who proposed a span."""

    INDUCED = 0
    SUPPLIED = 1
    MANUAL = 2


def span_keys(sentence: Array, start: Array, end: Array) -> Longs:
    """Pack each span into one integer. Keys sort by sentence, then start, then widest first."""
    keys = sentence.astype(np.int64)
    keys <<= 16
    keys |= start
    keys <<= 16
    keys |= _LAST - end
    return keys


def unpack_span_keys(keys: Longs) -> tuple[Longs, Longs, Longs]:
    """The sentence, start and end of each key."""
    return keys >> 32, (keys >> 16) & _LAST, _LAST - (keys & _LAST)


@dataclass(frozen=True, eq=False)
class Spans:
    """Spans in key order, so that a span comes before those inside it.

    Positions count from the start of the sentence. ``label`` indexes ``names``.
    """

    offsets: Longs
    start: Ints
    end: Ints
    label: Ints
    origin: Bytes
    names: Sequence[str] = (INDUCED_LABEL,)

    @staticmethod
    def of(
        sentence_count: int,
        sentence: Array,
        start: Array,
        end: Array,
        label: Array | int = 0,
        origin: Array | int = Origin.INDUCED,
        names: Sequence[str] = (INDUCED_LABEL,),
    ) -> "Spans":
        """Build spans from rows in any order. Of equal spans, the first is outermost."""
        order = np.argsort(span_keys(sentence, start, end), kind="stable")
        return Spans(
            offsets_from(np.bincount(sentence, minlength=sentence_count)),
            start[order].astype(np.int32, copy=False),
            end[order].astype(np.int32, copy=False),
            np.broadcast_to(label, order.shape)[order].astype(np.int32, copy=False),
            np.broadcast_to(origin, order.shape)[order].astype(np.uint8, copy=False),
            names,
        )

    @staticmethod
    def none(sentence_count: int) -> "Spans":
        nothing = np.zeros(0, np.int32)
        return Spans.of(sentence_count, nothing, nothing, nothing)

    @staticmethod
    def from_chunks(
        sentence_count: int, rows: Sequence[tuple[int, Chunk]], origin: Origin | Bytes
    ) -> "Spans":
        """Build spans from (sentence, chunk) pairs."""
        names = StringPool()
        table = np.array(
            [(at, start, end, names.number(label)) for at, (start, end, label) in rows], np.int32
        ).reshape(-1, 4)
        sentence, start, end, label = table.T
        return Spans.of(sentence_count, sentence, start, end, label, origin, names.listed())

    @staticmethod
    def joined(parts: Sequence["Spans"]) -> "Spans":
        """Concatenate the sentences of several sets of spans."""
        names = StringPool(())
        labels = np.concatenate([names.column(part.names)[part.label] for part in parts])
        return Spans(
            offsets_from(np.concatenate([np.diff(part.offsets) for part in parts])),
            np.concatenate([part.start for part in parts]),
            np.concatenate([part.end for part in parts]),
            labels,
            np.concatenate([part.origin for part in parts]),
            names.listed(),
        )

    @property
    def sentence_count(self) -> int:
        return len(self.offsets) - 1

    @cached
    def sentence(self) -> Ints:
        return segment_ids(self.offsets)

    def keys(self) -> Longs:
        return span_keys(self.sentence, self.start, self.end)

    def rows(self, sentence: int) -> slice:
        return slice(int(self.offsets[sentence]), int(self.offsets[sentence + 1]))

    def chunks(self, sentence: int) -> list[Chunk]:
        rows = self.rows(sentence)
        labels = (self.names[label] for label in self.label[rows])
        return list(map(Chunk, self.start[rows].tolist(), self.end[rows].tolist(), labels))

    def take(self, sentences: Array) -> "Spans":
        return self._with_rows(*gather(self.offsets, sentences))

    def where(self, keep: Flags) -> "Spans":
        return self._with_rows(count_flags_before(keep, self.offsets), keep)

    def _with_rows(self, offsets: Longs, rows: Array) -> "Spans":
        columns = (self.start[rows], self.end[rows], self.label[rows], self.origin[rows])
        return Spans(offsets, *columns, self.names)

    def moved(self, start: Array, end: Array) -> "Spans":
        """The same spans with other boundaries."""
        return Spans.of(
            self.sentence_count, self.sentence, start, end, self.label, self.origin, self.names
        )

    def merged(self, inner: "Spans") -> "Spans":
        """The spans of both. Where two cover the same words, that of ``inner`` lies inside."""
        if not len(inner.start):
            return self
        shared = inner.names is self.names
        return Spans.of(
            self.sentence_count,
            np.concatenate([self.sentence, inner.sentence]),
            np.concatenate([self.start, inner.start]),
            np.concatenate([self.end, inner.end]),
            np.concatenate([self.label, inner.label + (0 if shared else len(self.names))]),
            np.concatenate([self.origin, inner.origin]),
            self.names if shared else [*self.names, *inner.names],
        )

    def parents(self) -> Ints:
        """The nearest span around each one, counted within its sentence, or -1."""
        return _find_parents(self.offsets, self.end, self.start)


@kernel
def crosses(start: int, end: int, other_start: int, other_end: int) -> bool:
    """Whether two spans overlap with neither containing the other."""
    starts_first = (start < other_start) & (other_start < end) & (end < other_end)
    return starts_first | ((other_start < start) & (start < other_end) & (other_end < end))


@kernel
def _find_parents(offsets: Longs, end: Ints, start: Ints) -> Ints:
    """Find the parent of each span, (spans,). offsets: (sentences + 1,). end, start: (spans,)."""
    parents = np.empty(len(start), np.int32)
    for sentence in range(len(offsets) - 1):
        first = offsets[sentence]
        for row in range(first, offsets[sentence + 1]):
            parent = row - first - 1
            while parent >= 0 and end[first + parent] <= start[row]:
                parent = parents[first + parent]
            parents[row] = parent
    return parents
