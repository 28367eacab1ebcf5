"""Selecting the annotated sentences and converting them to the adaptive method's examples."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.models.induction.adaptive.constraints import (
    SpanConstraints,
    build_span_constraints,
    label_bits,
)
from engine.models.induction.adaptive.encoding import (
    MAX_LENGTH,
    NP,
    AdaptiveSentence,
    Span,
    encode_text,
)
from engine.models.induction.base import EVERY_LEVEL, Evidence
from engine.models.induction.separators.model import SeparatorModel
from engine.models.induction.tag_masks import contains_tag
from engine.support.arrays import Flags, Ints

_SHORT, _RARE, _MANY = 3, 0.2, 100


class TrainingExample(NamedTuple):
    """An annotated sentence for training.

    Attributes:
        complete: For each label, the level down to which all its phrases are given.
        is_own: Whether the user made any of the annotation.
    """

    sentence: AdaptiveSentence
    facts: SpanConstraints
    rejected: list[Span]
    complete: Ints
    is_own: bool

    @property
    def is_whole(self) -> bool:
        return bool(max(self.complete.tolist()) >= EVERY_LEVEL)


def annotated_mask(evidence: Evidence) -> Flags:
    """Flag the sentences that have a chunk or a rejected span, or are complete for some kind."""
    counts = np.diff(evidence.chunks.offsets) + np.diff(evidence.rejected.offsets)
    known: Flags = (counts > 0) | evidence.complete.any(axis=1)
    return known


def user_annotated_mask(evidence: Evidence) -> Flags:
    """Flag the sentences in which the user has marked or rejected a span."""
    flags = np.diff(evidence.rejected.offsets) > 0
    flags[evidence.chunks.sentence[evidence.chunks.origin == Origin.MANUAL]] = True
    return flags


def build_training_examples(
    evidence: Evidence, labels: tuple[str, ...], separators: SeparatorModel
) -> list[TrainingExample]:
    text, lengths = evidence.text, evidence.text.content_lengths
    rows = np.flatnonzero(annotated_mask(evidence) & (lengths > 0) & (lengths <= MAX_LENGTH))
    chunks, rejected = text.to_content(evidence.chunks), text.to_content(evidence.rejected)
    bits, is_own = label_bits(chunks.names, labels, text.tagset), user_annotated_mask(evidence)
    complete = np.zeros((len(text), len(labels)), np.int32)
    complete[:, : len(PHRASE_KINDS)] = evidence.complete
    # Other labels count as complete wherever NP, VP and PP all are: a user who marks a sentence
    # done has used them wherever they belong.
    complete[:, len(PHRASE_KINDS) :] = evidence.complete.min(axis=1, keepdims=True)
    sentences = encode_text(text.take(rows), separators)
    lessons = []
    for at, sentence in zip(rows.tolist(), sentences, strict=True):
        evidence.report("")
        facts, refused = (
            build_span_constraints(chunks, bits, at),
            [chunk[:2] for chunk in rejected.chunks(at)],
        )
        lessons.append(TrainingExample(sentence, facts, refused, complete[at], bool(is_own[at])))
    return lessons


def drop_non_phrase_chunks(evidence: Evidence) -> Evidence:
    """Reduce any base chunks in the evidence to those that are real phrases: the NPs.

    Their sentences no longer count as complete, since the phrases above base chunks are unknown.
    """
    text, chunks, complete = evidence.text, evidence.chunks, evidence.complete.copy()
    nominal = np.array(
        [text.tagset.kind_of(name) == PHRASE_KINDS[NP] for name in chunks.names], bool
    )
    for origin in (Origin.SUPPLIED, Origin.MANUAL):
        theirs = chunks.origin == origin
        if _are_base_chunks(text, chunks.where(theirs), origin):
            partial = np.zeros(len(text), np.bool_)
            partial[chunks.sentence[theirs]] = True
            if origin is Origin.SUPPLIED:
                # In a sentence that the user has finished, the higher phrases have been added.
                partial &= ~(user_annotated_mask(evidence) & (complete.min(axis=1) >= EVERY_LEVEL))
                partial |= np.diff(chunks.offsets) == 0
            complete[partial] = 0
            chunks = chunks.where(~theirs | nominal[chunks.label])
    return replace(evidence, chunks=chunks, complete=complete)


def _are_base_chunks(text: Text, chunks: Spans, origin: Origin) -> bool:
    """Whether chunks are short and flat, with verb groups for VPs and bare prepositions for PPs."""
    if not len(chunks.start) or (origin is Origin.MANUAL and len(chunks.start) < _MANY):
        return False
    if (chunks.end - chunks.start).mean() >= _SHORT or (chunks.parents() >= 0).mean() >= _RARE:
        return False
    opens = np.array([text.tagset.kind_of(name) in PHRASE_KINDS[1:] for name in chunks.names], bool)
    with_nouns = contains_tag(text, chunks.where(opens[chunks.label]), text.tagset.nouns)
    return bool(with_nouns.sum() <= _RARE * len(with_nouns))
