"""The units strategy for using base chunks, which treats each chunk as one token.

Base chunks are not all phrases. A chunker's VP is a verb group and its PP a bare preposition. Each
opens a phrase whose end the method must find, so neither is put in the tree.
"""

from dataclasses import replace

import numpy as np

from engine.data.corpus.chunk_candidates import MODIFIERS, chunk_kind, innermost
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.base import Model
from engine.models.induction.tag_masks import contains_tag, has_tag
from engine.models.supervision.annotation import spans_cross
from engine.models.supervision.constraining import constrain
from engine.support.arrays import Flags, isin_sorted

_LONGEST_BASE_MEAN, _RARE = 3, 0.2


def has_base_chunks(corpus: Corpus) -> bool:
    """Whether a source has short, flat chunks rather than whole phrases."""
    chunks, text = corpus.chunk_spans, corpus.text
    if corpus.has_tree.any() or not len(chunks.start):
        return False
    verbal = _of_kind(chunks, text.tagset, "VP")
    return bool(
        (chunks.end - chunks.start).mean() < _LONGEST_BASE_MEAN
        and (~innermost(chunks)).mean() < _RARE
        and contains_tag(text, chunks, text.tagset.nouns)[verbal].sum() <= _RARE * verbal.sum()
    )


def choose_strategy(source: Corpus, present: str) -> str:
    """Choose the strategy for a source of chunks.

    That is units for base chunks. For whole phrases it is the ``present`` one, or "correct" if that
    is units.
    """
    if has_base_chunks(source):
        return "units"
    return "correct" if present == "units" else present


def base_chunk_constituents(text: Text, chunks: Spans) -> Spans:
    """Convert base chunks to the spans that go into the tree, in word positions.

    The user's own chunks all go in unchanged.
    """
    bare = _of_kind(chunks, text.tagset, "PP") & ~contains_tag(text, chunks, text.tagset.nouns)
    automatic = chunks.origin != Origin.MANUAL
    opens = automatic & (bare | _of_kind(chunks, text.tagset, "VP"))
    kept = _attach_possessors(text, chunks.where(~opens))
    return _close_pps_at_punctuation(text, chunks.where(automatic & bare), kept).merged(kept)


def close_postpositions(text: Text, chunks: Spans) -> Spans:
    """Adapt base chunks to a language with postpositions, where a bare PP must not open a phrase.

    A postposition is joined to its noun chunk if that starts the sentence or follows punctuation.
    Otherwise it is left out.
    """
    bare = _of_kind(chunks, text.tagset, "PP") & ~contains_tag(text, chunks, text.tagset.nouns)
    bare &= innermost(chunks)
    at = np.flatnonzero(bare[1:] & _of_kind(chunks, text.tagset, "NP")[:-1])
    sentence, start = chunks.sentence[at], chunks.start[at]
    is_whole = (sentence == chunks.sentence[at + 1]) & (chunks.end[at] == chunks.start[at + 1])
    is_whole &= (start == 0) | text.punctuation[text.offsets[sentence] + start - 1]
    at = at[is_whole & (chunks.parents()[at] < 0) & (chunks.parents()[at + 1] < 0)]
    rows = chunks.sentence[at], chunks.start[at], chunks.end[at + 1], chunks.label[at + 1]
    return Spans.of(len(text), *rows, Origin.SUPPLIED, chunks.names).merged(chunks.where(~bare))


def parse_around_units(model: Model, text: Text, chunks: Spans) -> Spans:
    """Parse around the chunks. An automatic chunk stays flat; the user's are parsed inside too."""
    # A pronoun's own tag says more about its place than "noun chunk" does.
    is_word = (chunks.end - chunks.start == 1) & (chunks.origin != Origin.MANUAL)
    chunks = chunks.where(~is_word | contains_tag(text.content, chunks, text.tagset.nouns))
    names = [chunk_kind(name, text.tagset) or "NP" * (name in MODIFIERS) for name in chunks.names]
    induced = constrain(model, text, replace(chunks, names=names))
    both = chunks.merged(induced)
    parents = both.parents()
    # The spare last row stands for the sentence, and is its own parent.
    around = np.append(np.where(parents < 0, -1, parents + both.offsets[both.sentence]), -1)
    origin = np.append(both.origin, Origin.MANUAL)
    while (passed := origin[around] == Origin.INDUCED).any():
        around[passed] = around[around[passed]]
    return both.where(((origin == Origin.INDUCED) & (origin[around] == Origin.MANUAL))[:-1])


def _of_kind(chunks: Spans, tagset: Tagset, kind: str) -> Flags:
    return np.array([chunk_kind(name, tagset) == kind for name in chunks.names], bool)[chunks.label]


def _close_pps_at_punctuation(text: Text, prepositions: Spans, chunks: Spans) -> Spans:
    """Join a preposition and its noun chunk into a PP if punctuation follows in mid-sentence."""
    both = chunks.merged(prepositions)
    top = both.where(both.parents() < 0)
    first = text.offsets[top.sentence]
    is_closed = text.punctuation.take(first + top.end, mode="clip")
    is_closed &= text.content_bounds(top)[1] < text.content_lengths[top.sentence]
    is_closed &= _of_kind(top, text.tagset, "NP")
    joins = (top.sentence[:-1] == top.sentence[1:]) & (top.end[:-1] == top.start[1:])
    at = np.flatnonzero(isin_sorted(top.keys(), prepositions.keys())[:-1] & joins & is_closed[1:])
    rows = (top.sentence[at], top.start[at], top.end[at + 1], top.label[at])
    return Spans.of(len(text), *rows, Origin.SUPPLIED, top.names)


def _attach_possessors(text: Text, chunks: Spans) -> Spans:
    """[the cat] ['s bowl] becomes [[the cat 's] bowl]."""
    marked = has_tag(text, text.tagset.possessives)[text.offsets[chunks.sentence] + chunks.start]
    marked &= chunks.origin != Origin.MANUAL
    keep, rows = np.ones(len(marked), bool), []
    for sentence in np.unique(chunks.sentence[marked]).tolist():
        first, before = int(chunks.offsets[sentence]), chunks.chunks(sentence)
        now = dict(enumerate(before, first))
        for row in (row for row in list(now) if marked[row]):
            owned = now[row]
            owner = next((at for at, chunk in now.items() if chunk.end == owned.start), None)
            if owner is None:
                continue
            possessor = Chunk(now[owner].start, owned.start + 1, owned.label)
            whole = possessor._replace(end=owned.end)
            others = (chunk for at, chunk in now.items() if at != row)
            if any(spans_cross(chunk, possessor) or spans_cross(chunk, whole) for chunk in others):
                continue
            if owner >= 0 and chunks.origin[owner] != Origin.MANUAL:
                keep[owner] = False
                del now[owner]
            keep[row], now[row] = False, whole
            if possessor != whole:
                now[~row] = possessor
        rows += [(sentence, chunk) for at, chunk in now.items() if at < 0 or not keep[at]]
    return Spans.from_chunks(len(text), rows, Origin.SUPPLIED).merged(chunks.where(keep))
