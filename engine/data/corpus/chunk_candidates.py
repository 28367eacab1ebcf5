"""Extracting NP, VP and PP chunks from a treebank or chunk file, selected by kind and level."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Final, Literal

import numpy as np

from engine.data.corpus.alignment import align
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.extents import measure_extents
from engine.data.corpus.labels import PHRASE_KINDS, category
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.tagset import Tagset
from engine.support.arrays import Array, Flags, Ints, Longs, factorise, repeat_per_row
from engine.support.jit import kernel

EACH_KIND: Final = "each"
Level = int | Literal["each"] | None
_NO_KIND = -1
_BITS = 12
MODIFIERS = ("ADJP",)
_CHUNKERS_KINDS = {"NC": "NP", "PNC": "PP", "PC": "PP", "VC": "VP"}


def chunk_kind(label: str, tagset: Tagset) -> str | None:
    """A label's kind (NP, VP or PP) by the tagset, or else by the labels of German chunkers.

    Those may have a case after a full stop, which is ignored.
    """
    return tagset.kind_of(label) or _CHUNKERS_KINDS.get(label.partition(".")[0])


def innermost(spans: Spans) -> Flags:
    """Flag the spans that contain no other span."""
    lowest = np.ones(len(spans.start), np.bool_)
    lowest[:-1] = (spans.sentence[1:] > spans.sentence[:-1]) | (spans.start[1:] >= spans.end[:-1])
    return lowest


@dataclass(frozen=True, eq=False)
class ChunkCandidates:
    """Every NP, VP and PP of a source, aligned to the words of the corpus being parsed.

    Phrases share a label number when they have the same label and the same numbers of NPs, VPs and
    PPs above them. That makes any choice of kinds and level a table look-up.

    Attributes:
        kind: (label numbers,) indices into ``PHRASE_KINDS``.
        above: (label numbers, 3) the numbers of NPs, VPs and PPs above such a phrase.
        covered: (sentences,) whether the source annotates each sentence.
        base: The base chunks, for the units strategy.
        base_kind: The index into ``PHRASE_KINDS`` for each label number of ``base``.
    """

    spans: Spans
    kind: Ints
    above: Longs
    covered: Flags
    base: Spans
    base_kind: Ints

    def take(self, sentences: Array) -> "ChunkCandidates":
        spans, base = self.spans.take(sentences), self.base.take(sentences)
        return replace(self, spans=spans, base=base, covered=self.covered[sentences])

    def select(self, kinds: Collection[str], level: Level) -> Spans:
        """The chunks of these kinds down to a level, or at every level for None.

        A chunk is at level k when k-1 phrases of the chosen kinds lie above it. With
        ``EACH_KIND``, a chunk is taken unless a phrase of its own kind lies above it.
        """
        columns = [PHRASE_KINDS.index(kind) for kind in PHRASE_KINDS if kind in kinds]
        wanted = np.isin(self.kind, columns)
        if level == EACH_KIND:
            wanted &= self.above[np.arange(len(self.kind)), self.kind] == 0
        elif level is not None:
            wanted &= self.above[:, columns].sum(axis=1) < level
        return self.spans.where(wanted[self.spans.label])

    def units(self, kinds: Collection[str]) -> Spans:
        """Select base chunks: all of a chunk file's, with ADJPs as NPs, or a tree's lowest NPs."""
        wanted = np.isin(self.base_kind, [PHRASE_KINDS.index(kind) for kind in kinds])
        return self.base.where(wanted[self.base.label])

    def kinds(self) -> list[str]:
        """The kinds that the source has at all."""
        return [PHRASE_KINDS[kind] for kind in np.unique(self.kind[self.spans.label])]


def extract_candidates(corpus: Corpus, punctuation: Flags | None = None) -> ChunkCandidates:
    """Extract a corpus's own phrases. For a sentence with no tree, its chunks are taken.

    Args:
        punctuation: (words,) flags to use in place of the corpus's own.
    """
    marks = corpus.text.punctuation if punctuation is None else punctuation
    extents = measure_extents(corpus.terminals, corpus.phrases, marks)
    chunks = corpus.chunk_spans.where(~corpus.has_tree[corpus.chunk_spans.sentence])
    labels, names = corpus.labels_of(corpus.phrases)
    labels = np.concatenate([labels, chunks.label + len(names)])
    names = [*names, *chunks.names]
    kinds = _kinds_of(names, corpus.tagset)
    phrase_parents = _absolute(corpus.phrases.numbers["parent"], corpus.phrases.offsets, 0)
    chunk_parents = _absolute(chunks.parents(), chunks.offsets, len(phrase_parents))
    above = _count_above(np.concatenate([phrase_parents, chunk_parents]), kinds[labels])
    keep = np.append(extents.usable, np.ones(len(chunks.start), bool)) & (kinds[labels] != _NO_KIND)
    codes, numbers = factorise((above[keep] << 24) | labels[keep])
    sentence, start, end = (
        np.concatenate([getattr(extents, column), getattr(chunks, column)])[keep]
        for column in ("sentence", "start", "end")
    )
    originals = codes & ((1 << 24) - 1)
    plain = [category(names[label]) for label in originals.tolist()]
    spans = Spans.of(len(corpus), sentence, start, end, numbers, Origin.SUPPLIED, plain)
    nominal = kinds[originals][spans.label] == PHRASE_KINDS.index("NP")
    base = spans.where(nominal & innermost(spans) & corpus.has_tree[spans.sentence]).merged(chunks)
    return ChunkCandidates(
        spans,
        kinds[originals],
        (codes[:, None] >> (24 + _BITS * np.arange(len(PHRASE_KINDS)))) & ((1 << _BITS) - 1),
        corpus.has_tree | corpus.has_chunks,
        base,
        _kinds_of(["NP" if name in MODIFIERS else name for name in base.names], corpus.tagset),
    )


def extract_aligned_candidates(source: Corpus, corpus: Corpus) -> ChunkCandidates:
    """Extract the phrases of ``source`` for the sentences of ``corpus`` with the same words."""
    alignment = align(corpus.text, source.text).with_repeats()
    theirs = extract_candidates(source, alignment.theirs.punctuation)
    covered = (alignment.partner >= 0) & theirs.covered[alignment.partner]
    spans, base = alignment.project_spans(theirs.spans), alignment.project_spans(theirs.base)
    return replace(theirs, spans=spans, base=base, covered=covered)


def _kinds_of(names: list[str], tagset: Tagset) -> Ints:
    kinds = (chunk_kind(name, tagset) for name in names)
    return np.array([PHRASE_KINDS.index(kind) if kind else _NO_KIND for kind in kinds], np.int32)


def _absolute(parents: Ints, offsets: Longs, shift: int) -> Longs:
    return np.where(parents < 0, -1, parents + repeat_per_row(offsets[:-1] + shift, offsets))


@kernel
def _count_above(parents: Longs, kinds: Ints) -> Longs:
    """Count the NPs, VPs and PPs above each phrase, packed into ``_BITS`` bits each.

    ``parents``, ``kinds`` and the result are (phrases,). A parent must come before its children.
    """
    above = np.zeros(len(parents), np.int64)
    for row, parent in enumerate(parents):
        if parent >= 0:
            above[row] = above[parent]
            shift = _BITS * max(kinds[parent], 0)
            full = (above[row] >> shift) & ((1 << _BITS) - 1) == (1 << _BITS) - 1
            if kinds[parent] != _NO_KIND and not full:
                above[row] += 1 << shift
    return above
