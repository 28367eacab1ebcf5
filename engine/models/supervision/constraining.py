"""The constraining strategy for using chunks: parse inside and around each chunk separately."""

from dataclasses import replace

import numpy as np

from engine.data.corpus.punctuation import BREAKS, find_breaks
from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.models.induction.base import PLACEHOLDERS, Model
from engine.support.arrays import Ints, Longs
from engine.support.jit import kernel


def constrain(model: Model, text: Text, chunks: Spans) -> Spans:
    """Parse each sentence and each chunk as a sentence of its own, called a *piece*.

    A chunk inside a piece is replaced by one placeholder token. The chunks and the result are in
    content positions.
    """
    content = text.content
    offsets, items = _split_into_pieces(content.offsets, chunks.offsets, chunks.start, chunks.end)
    sentence, start, end, chunk = items[:, 0], items[:, 1], items[:, 2], items[:, 3]
    first_words = content.offsets[sentence] + start
    kinds = list(PLACEHOLDERS)
    placeholder = np.array([kinds.index(text.tagset.kind_of(name)) for name in chunks.names], "i4")
    tags = content.tags[first_words]
    tags[chunk >= 0] = len(content.tag_names) + placeholder[chunks.label[chunk[chunk >= 0]]]
    pieces = replace(
        content,
        offsets=offsets,
        words=content.words[first_words],
        tags=tags,
        punctuation=np.zeros(len(tags), np.bool_),
        fields={BREAKS: find_breaks(text)[first_words].astype(np.int32)},
        tag_names=[*content.tag_names, *PLACEHOLDERS.values()],
    )
    spans = model.parse(pieces)
    first, last = offsets[spans.sentence] + spans.start, offsets[spans.sentence] + spans.end - 1
    return Spans.of(
        len(text), sentence[first], start[first], end[last], spans.label, names=spans.names
    )


@kernel
def _split_into_pieces(
    word_offsets: Longs, chunk_offsets: Longs, start: Ints, end: Ints
) -> tuple[Longs, Ints]:
    """List the tokens of every piece. Each is an *item*: a word, or a whole inner chunk.

    Args:
        word_offsets: (sentences + 1,) where each sentence's words start.
        chunk_offsets: (sentences + 1,) where each sentence's chunks start.
        start: (chunks,).
        end: (chunks,).

    Returns:
        The (pieces + 1,) offsets, and (items, 4) each item's sentence, start, end and chunk or -1.
    """
    offsets = np.zeros(len(word_offsets) + len(start), np.int64)
    items = np.empty((word_offsets[-1] + len(start), 4), np.int32)
    piece = item = 0
    for sentence in range(len(word_offsets) - 1):
        first, last = chunk_offsets[sentence], chunk_offsets[sentence + 1]
        for owner in range(first - 1, last):
            at, stop = 0, word_offsets[sentence + 1] - word_offsets[sentence]
            if owner >= first:
                at, stop = start[owner], end[owner]
            inner = owner + 1
            while at < stop:
                while inner < last and start[inner] < at:
                    inner += 1
                is_chunk = inner < last and start[inner] == at
                items[item, 0], items[item, 1] = sentence, at
                at = end[inner] if is_chunk else at + 1
                items[item, 2], items[item, 3] = at, inner if is_chunk else -1
                item += 1
            piece += 1
            offsets[piece] = item
    return offsets, items[:item]
