"""Converting annotation and treebanks to the examples and constraints of a labelled parser."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.data.editing.nodes import accept_all
from engine.models.induction.adaptive.examples import (
    annotated_mask,
    drop_non_phrase_chunks,
    user_annotated_mask,
)
from engine.models.induction.base import Evidence
from engine.models.induction.examples import (
    Constraints,
    Example,
    example_from_tree,
    iter_sentences,
    non_crossing_indices,
)
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Array, Ints, gather
from engine.support.progress import Report

# Supplied chunks on more sentences than this only slow training.
_MOST_SUPPLIED = 2000
# Examples by the ``id`` of their tree. The tree is kept too, so that its id cannot be reused.
ExampleCache = dict[int, tuple[Record, Example]]


def iter_constraints(
    text: Text, tags: Ints, chunks: Spans, rejected: Spans, complete: Ints
) -> Iterator[Constraints]:
    """Yield each sentence's constraints.

    Args:
        tags: (words,) the known tags as indices into the text's vocabulary, or 0 if unknown.
        chunks: Known constituents, in word positions.
        rejected: Known non-constituents, in word positions.
        complete: As ``Evidence.complete``.
    """
    bounds = zip(text.offsets.tolist(), text.offsets[1:].tolist(), strict=False)
    for at, ((start, end), levels) in enumerate(zip(bounds, complete.tolist(), strict=True)):
        phrases, given = chunks.chunks(at), enumerate(tags[start:end].tolist())
        kinds = zip(PHRASE_KINDS, levels, strict=True)
        yield Constraints(
            tuple(phrases[row] for row in non_crossing_indices(phrases)),
            tuple(span[:2] for span in rejected.chunks(at)),
            {word: text.vocabulary[tag] for word, tag in given if tag},
            {kind: level for kind, level in kinds if level},
        )


def build_examples(
    evidence: Evidence, tags: Ints, corrections: Corrections, cache: ExampleCache
) -> list[Example]:
    """Build examples from the finished trees and the other annotated sentences.

    Of the sentences with only supplied chunks, at most ``_MOST_SUPPLIED`` are sampled.

    Args:
        tags: The known tags, as for ``iter_constraints``.
        cache: The trees that the last call converted. It is updated in place.
    """
    text, evidence = evidence.text, drop_non_phrase_chunks(evidence)
    is_own = user_annotated_mask(evidence)
    is_own[[at for at, said in corrections.annotations.items() if said.tags or said.tree]] = True
    supplied = np.flatnonzero(annotated_mask(evidence) & ~is_own)
    supplied = np.random.default_rng(evidence.seed).permutation(supplied)[:_MOST_SUPPLIED]
    rows = np.union1d(np.flatnonzero(is_own), supplied)
    some, (_, words) = text.take(rows), gather(text.offsets, rows)
    spans = evidence.chunks.take(rows), evidence.rejected.take(rows)
    known = iter_constraints(some, tags[words], *spans, evidence.complete[rows])
    examples, trees = [], {}
    for at, sentence, constraints in zip(rows.tolist(), iter_sentences(some), known, strict=True):
        evidence.report("")
        if tree := corrections[at].finished_tree:
            trees[id(tree)] = cache.get(id(tree)) or (
                tree,
                example_from_tree(accept_all(tree), sentence),
            )
            examples.append(trees[id(tree)][1])
        else:
            examples.append(Example(sentence, constraints, is_own=bool(is_own[at])))
    cache.clear()
    cache.update(trees)
    return examples


def examples_from_treebank(
    corpus: Corpus, report: Report, rows: Array | None = None
) -> list[Example]:
    """Convert a corpus's trees, or those of the sentences in ``rows``, to supplied examples."""
    rows = np.flatnonzero(corpus.has_tree & (corpus.text.lengths > 0)) if rows is None else rows
    examples = []
    for at, sentence in zip(rows.tolist(), iter_sentences(corpus.text.take(rows)), strict=True):
        report("")
        examples.append(replace(example_from_tree(corpus.record(at), sentence), is_own=False))
    return examples
