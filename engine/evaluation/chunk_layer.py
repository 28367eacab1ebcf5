"""Convert chunks to shallow trees, so that they are paired and scored as any brackets are."""

from dataclasses import replace

import numpy as np

from engine.data.corpus.chunk_candidates import extract_candidates
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.layers import with_trees
from engine.data.corpus.spans import Spans
from engine.data.formats.conll import WRITTEN_TAG


def chunks_as_trees(corpus: Corpus) -> Corpus:
    """Convert chunks to trees. A sentence with a tree but no chunks gives its NPs, VPs and PPs."""
    spans = corpus.chunk_spans
    if (corpus.has_tree & ~corpus.has_chunks).any():
        phrases = extract_candidates(corpus).select(PHRASE_KINDS, None)
        spans = spans.merged(phrases.where(~corpus.has_chunks[phrases.sentence]))
    annotated = np.flatnonzero(corpus.has_chunks | corpus.has_tree)
    lengths = corpus.text.lengths[annotated]
    wrappers = Spans.of(len(corpus), annotated, 0 * lengths, lengths, names=[""])
    trees = with_trees(corpus, wrappers.merged(spans))
    if WRITTEN_TAG in corpus.terminals.texts:
        trees.terminals.texts[WRITTEN_TAG] = corpus.overt_column(WRITTEN_TAG)
    return replace(trees, sources=corpus.sources)


def has_only_chunks(corpus: Corpus) -> bool:
    return bool(corpus.has_chunks.any() and not corpus.has_tree.any())
