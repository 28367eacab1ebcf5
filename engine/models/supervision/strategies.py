"""Building whole trees from a model's spans and the given chunks, under a chosen strategy.

Models parse without punctuation, which is put back here.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.data.corpus.spans import Origin, Spans, span_keys
from engine.data.corpus.text import Text
from engine.models.induction.base import Model
from engine.models.supervision.constraining import constrain
from engine.models.supervision.correcting import correct
from engine.models.supervision.units import base_chunk_constituents, parse_around_units
from engine.support.arrays import Ints, Longs, isin_sorted, run_starts
from engine.support.jit import kernel
from engine.support.parallel import parallel_map, share_with_workers
from engine.support.progress import Report, silent

# The most sentences that a worker takes at once, unless the model has its own ``batch_size``.
_BATCH = 4000


class ChunkStrategy(NamedTuple):
    """A way of making a model's trees agree with chunks.

    Attributes:
        parse: Takes chunks and returns spans that cross none, both in content positions.
        constituents: Runs first, and converts the chunks to the spans that go into the tree, in
            word positions.
    """

    title: str
    help: str
    parse: Callable[[Model, Text, Spans], Spans]
    constituents: Callable[[Text, Spans], Spans] = lambda text, chunks: chunks


STRATEGIES = {
    "correct": ChunkStrategy("Correct", "Parse first, then mend what crosses a chunk.", correct),
    "constrain": ChunkStrategy(
        "Constrain", "Parse inside and around the chunks separately.", constrain
    ),
    "units": ChunkStrategy(
        "Units",
        "For base chunks: each noun chunk counts as one word, and verb groups and prepositions "
        "open phrases instead of being phrases.",
        parse_around_units,
        base_chunk_constituents,
    ),
}


def parse_with_chunks(
    model: Model,
    text: Text,
    chunks: Spans,
    strategy: str,
    rejected: Spans | None = None,
    report: Report = silent,
) -> Spans:
    """Parse a text around chunks, in parallel batches. All spans are in word positions.

    Args:
        strategy: A key of ``STRATEGIES``.
        rejected: No induced span will cover the same content words as one of these.

    Returns:
        For each sentence: a span over all its words, the chunks, and the induced spans.
    """
    count = -(-len(text) // getattr(model, "batch_size", _BATCH))
    if count <= 1:
        return _parse_batch(model, strategy, (text, chunks, rejected))
    parts: list[Spans] = []

    def receive(part: Spans) -> None:
        parts.append(part)
        report(f"{len(text) * len(parts) // count:,} of {len(text):,} sentences")

    batches = (
        (text.take(some), chunks.take(some), rejected and rejected.take(some))
        for some in np.array_split(np.arange(len(text)), count)
    )
    with share_with_workers(model, text.vocabulary):
        parallel_map(partial(_parse_batch, model, strategy), batches, receive, report)
    return Spans.joined(parts)


def parses_as_units(model: Model, strategy: str) -> bool:
    """Whether the units strategy is chosen, and the model still needs it."""
    return strategy == "units" and not getattr(model, "outgrows_units", False)


def _parse_batch(model: Model, strategy: str, batch: tuple[Text, Spans, Spans | None]) -> Spans:
    text, chunks, rejected = batch
    chunks = drop_rejected(text, STRATEGIES[strategy].constituents(text, chunks), rejected)
    content_chunks = text.to_content(chunks)
    if (within := getattr(model, "parse_within", None)) and not parses_as_units(model, strategy):
        induced = within(text, content_chunks)
    else:
        induced = STRATEGIES[strategy].parse(model, text, content_chunks)
    keys, width = induced.keys(), induced.end - induced.start
    useful = (width > 1) & (width < text.content_lengths[induced.sentence]) & run_starts(keys)
    useful &= ~isin_sorted(keys, content_chunks.keys())
    if rejected is not None:
        useful &= ~isin_sorted(keys, text.to_content(rejected).keys())
    induced = induced.where(useful)
    return _add_roots(text, chunks.merged(_restore_punctuation(text, induced, chunks)))


def drop_rejected(text: Text, chunks: Spans, rejected: Spans | None) -> Spans:
    """Drop the supplied chunks that cover the same content words as a rejected span.

    This is needed because a strategy may have moved a chunk onto such words.
    """
    if rejected is None or not len(rejected.start):
        return chunks
    keys = span_keys(chunks.sentence, *text.content_bounds(chunks))
    refused = isin_sorted(keys, text.to_content(rejected).keys())
    return chunks.where(~refused | (chunks.origin == Origin.MANUAL))


def _restore_punctuation(text: Text, induced: Spans, chunks: Spans) -> Spans:
    """Convert induced spans to word positions, widened over inner chunks' edge punctuation."""
    placed = text.from_content(induced)
    if not len(chunks.start):
        return placed
    start, end = placed.start.copy(), placed.end.copy()
    inner = (chunks.offsets, *text.content_bounds(chunks), chunks.start, chunks.end)
    _widen(induced.offsets, induced.start, induced.end, start, end, *inner)
    return placed.moved(start, end)


@kernel
def _widen(
    offsets: Longs,
    content_start: Ints,
    content_end: Ints,
    start: Ints,
    end: Ints,
    chunk_offsets: Longs,
    chunk_content_start: Ints,
    chunk_content_end: Ints,
    chunk_start: Ints,
    chunk_end: Ints,
) -> None:
    """Widen ``start`` and ``end`` in place, so that each span covers the chunks inside it.

    Both arrays of offsets are (sentences + 1,). The spans' starts and ends are (spans,), and the
    chunks' are (chunks,). Each is given in content positions and in word positions.
    """
    for sentence in range(len(offsets) - 1):
        for span in range(offsets[sentence], offsets[sentence + 1]):
            for chunk in range(chunk_offsets[sentence], chunk_offsets[sentence + 1]):
                first, last = chunk_content_start[chunk], chunk_content_end[chunk]
                if content_start[span] <= first < last <= content_end[span]:
                    start[span] = min(start[span], chunk_start[chunk])
                    end[span] = max(end[span], chunk_end[chunk])


def _add_roots(text: Text, spans: Spans) -> Spans:
    sentences, zero = np.arange(len(text)), np.zeros(len(text), np.int64)
    bare = ~isin_sorted(span_keys(sentences, zero, text.lengths), spans.keys())
    return Spans.of(len(text), sentences[bare], zero[bare], text.lengths[bare]).merged(spans)
