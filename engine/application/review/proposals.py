"""Building the tree that the editor shows for a sentence: the stored one, or a proposal."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.application.analysis.induction import Induction
from engine.application.review.alternatives import Confidences
from engine.application.review.cross_validation import as_adaptive_learner
from engine.application.review.reparsing import tree_from_parse
from engine.data.corpus.labels import INDUCED_LABEL, PHRASE_KINDS
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.editing.nodes import chunks_of, origins, phrase_spans
from engine.data.editing.tree_edits import build_tree
from engine.models.induction.adaptive.learner import AdaptiveLearner
from engine.models.induction.learner import Marginals
from engine.models.supervision.annotation import (
    Annotation,
    Span,
    Status,
    spans_cross,
    strip_punctuation,
)

_MIN_CONFIDENCE = 0.4
Phrases = list[tuple[Chunk, Origin]]


class Proposal(NamedTuple):
    """A tree to show in the editor.

    Attributes:
        confidences: A probability or NaN for each phrase. It may be empty.
        marginals: The span parser's marginals, if it made the tree.
    """

    tree: Record
    confidences: Sequence[float] = ()
    marginals: Marginals | None = None


def propose(
    preview: Induction, said: Annotation, whole_trees: bool, suggests: bool = True
) -> Proposal:
    """Return the sentence's stored tree, or else build the method's proposal.

    Args:
        preview: An induction of this one sentence.
        said: The sentence's annotation.
        whole_trees: Whether the user is annotating whole trees. If so, word classes are not shown
            in place of missing tags.
        suggests: Whether to add the adaptive method's labelled phrases over one word or all words,
            which an induced tree lacks.
    """
    if said.tree:
        return Proposal(said.tree)
    if preview.tree_model:
        return _propose_tree(preview, said, whole_trees)
    spans = preview.spans
    phrases = list(zip(spans.chunks(0), map(Origin, spans.origin.tolist()), strict=True))
    if phrases[0][1] is Origin.INDUCED:
        del phrases[0]
    sentence = replace((preview.tagged if whole_trees else preview.words).record(0), fields={})
    if (adaptive := as_adaptive_learner(preview.model)) is None:
        return Proposal(build_tree(sentence, phrases))
    found, marks = (
        _predict_labelled_spans(adaptive, preview),
        preview.tagged.text.punctuation.tolist(),
    )
    # With base chunks, suggestions would distract from the chunks that are to be corrected.
    has_base_chunks = preview.settings.strategy == "units" and preview.settings.chunks
    if suggests and not has_base_chunks and said.status is not Status.DONE:
        phrases += _suggest_phrases(adaptive, preview, said, found, phrases, whole_trees)
    tree = build_tree(sentence, phrases)
    chances = {span: chance for span, (_, chance) in found.items()}
    cores = (strip_punctuation(chunk, marks) for chunk in phrase_spans(tree).values())
    confidences = [chances.get(span, math.nan) for span in cores]
    if tree.labels[0] == INDUCED_LABEL:
        confidences[0] = math.nan
    return Proposal(tree, confidences)


def _propose_tree(preview: Induction, said: Annotation, whole_trees: bool) -> Proposal:
    model, given = preview.tree_model, preview.given
    assert model
    (known,) = given.constraints()
    known = replace(known, rejected=(*known.rejected, *said.removed))
    parse = next(model.predict(given.text, [known]))
    marginals = next(model.marginals(given.text, [known]))
    origin = dict(
        zip(given.chunks.chunks(0), map(Origin, given.chunks.origin.tolist()), strict=True)
    )
    sentence = (preview.tagged if whole_trees else preview.words).record(0)
    tree = tree_from_parse(sentence, parse, [origin[c] for c in known.phrases], whole_trees)
    return Proposal(tree, Confidences(tree, marginals).phrases if marginals else (), marginals)


def suggested_chunks(tree: Record) -> dict[int, Chunk]:
    """The phrases that the model has proposed and labelled."""
    made_by = origins(tree)
    return {
        phrase: chunk
        for phrase, chunk in chunks_of(tree).items()
        if made_by[phrase] is Origin.INDUCED and chunk.label != INDUCED_LABEL
    }


def _predict_labelled_spans(
    adaptive: AdaptiveLearner, preview: Induction
) -> dict[Span, tuple[str, float]]:
    model, text = adaptive.inner, adaptive.apply_word_classes(preview.tagged.text)
    places, spans = np.flatnonzero(~text.punctuation).tolist(), preview.spans
    brackets = next(
        model.brackets(text, text.to_content(spans.where(spans.origin != Origin.INDUCED)))
    )
    return {(places[first], places[last - 1] + 1): each for (first, last), each in brackets.items()}


def _suggest_phrases(
    adaptive: AdaptiveLearner,
    preview: Induction,
    said: Annotation,
    found: dict[Span, tuple[str, float]],
    phrases: Phrases,
    whole_trees: bool,
) -> Phrases:
    model, text = adaptive.inner, preview.tagged.text
    marks, known = text.punctuation.tolist(), preview.chunks.chunks(0)
    taken = [*said.rejected, *said.removed, *(chunk[:2] for chunk, _ in phrases)]
    declined, everything = {strip_punctuation(span, marks) for span in taken}, (0, len(marks))
    suggestions = []
    for span, (label, confidence) in found.items():
        if label == INDUCED_LABEL or confidence < _MIN_CONFIDENCE or span in declined:
            continue
        start, end = span
        # A model trained only on outer chunks takes nearly every word inside them for a phrase.
        inside = any(chunk.start <= start and end <= chunk.end for chunk in known)
        if end - start == 1 and inside and not model.parser.is_well_trained:
            continue
        # A chunk inside may have taken in the punctuation at its edge.
        for chunk in (chunk for chunk in known if spans_cross(chunk, span)):
            start, end = min(start, chunk.start), max(end, chunk.end)
        if (
            whole_trees
            and label not in PHRASE_KINDS
            and span == strip_punctuation(everything, marks)
        ):
            start, end = everything
        if not any(spans_cross(chunk, (start, end)) for chunk, _ in phrases):
            suggestions.append((Chunk(start, end, label), Origin.INDUCED))
    return suggestions
