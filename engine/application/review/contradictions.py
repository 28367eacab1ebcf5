"""Finding inconsistent annotation: the same words, between the same tags, annotated in two ways."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.application.review.cross_validation import LabelledSpans, as_labelled_spans
from engine.data.corpus.labels import INDUCED_LABEL, PHRASE_KINDS
from engine.data.corpus.text import Text
from engine.models.induction.adaptive.examples import user_annotated_mask
from engine.models.induction.base import EVERY_LEVEL, Evidence
from engine.models.supervision.annotation import Span, spans_cross

# The words, and the tags on either side.
WordsInContext = tuple[tuple[str, ...], int, int]


class Occurrence(NamedTuple):
    """An occurrence of the words, in word positions. ``said`` describes its annotation."""

    sentence: int
    start: int
    end: int
    said: str


class _Sentence:
    def __init__(
        self, text: Text, row: int, index: int, chunks: LabelledSpans, rejected: LabelledSpans
    ):
        rows = slice(text.offsets[row], text.offsets[row + 1])
        self.index, self.chunks, self.rejected = index, chunks, rejected
        self.places = np.flatnonzero(~text.punctuation[rows]).tolist()
        self.words = [text.vocabulary[word].lower() for word in text.words[rows].tolist()]
        self.tags = [*text.tags[rows].tolist(), -1]

    def in_words(self, span: Span) -> Span:
        return self.places[span[0]], self.places[span[1] - 1] + 1

    def setting(self, span: Span) -> WordsInContext:
        start, end = self.in_words(span)
        return tuple(self.words[start:end]), self.tags[start - 1], self.tags[end]

    def place(self, span: Span, said: str) -> Occurrence:
        return Occurrence(self.index, *self.in_words(span), said)

    def against(self, span: Span, label: str, is_done: bool) -> str | None:
        """Describe how this sentence contradicts a chunk with this span and label, if it does."""
        here = self.chunks.get(span)
        if span in self.rejected:
            return "not a constituent"
        if any(spans_cross(span, chunk) for chunk in self.chunks):
            return "cut by another chunk"
        if here is None:
            return "left unmarked" if is_done and label in PHRASE_KINDS else None
        return None if label == here or INDUCED_LABEL in (label, here) else here


def find_contradictions(evidence: Evidence) -> list[tuple[Occurrence, Occurrence]]:
    """Pair a chunk with each occurrence that contradicts it, within the user's own sentences."""
    is_done = evidence.complete.min(axis=1) >= EVERY_LEVEL
    rows = np.flatnonzero(
        user_annotated_mask(evidence) | (is_done & (np.diff(evidence.chunks.offsets) == 0))
    )
    text = evidence.text.take(rows)
    said = (
        as_labelled_spans(text, spans.take(rows)) for spans in (evidence.chunks, evidence.rejected)
    )
    sentences = [
        _Sentence(text, row, *parts)
        for row, parts in enumerate(zip(rows.tolist(), *said, strict=True))
    ]
    firsts: dict[WordsInContext, Occurrence] = {}
    widths: dict[tuple[int, str], set[int]] = {}
    for sentence in sentences:
        for span, label in sentence.chunks.items():
            words, before, _ = setting = sentence.setting(span)
            if setting not in firsts or firsts[setting].said == INDUCED_LABEL:
                firsts[setting] = sentence.place(span, label)
            widths.setdefault((before, words[0]), set()).add(span[1] - span[0])
    found = []
    for sentence in sentences:
        evidence.report("")
        for span in _candidates(sentence, widths):
            first = firsts.get(sentence.setting(span))
            if first and (other := sentence.against(span, first.said, is_done[sentence.index])):
                found.append((first, sentence.place(span, other)))
    return found


def _candidates(sentence: _Sentence, widths: dict[tuple[int, str], set[int]]) -> Iterator[Span]:
    for start, place in enumerate(sentence.places):
        for width in sorted(widths.get((sentence.tags[place - 1], sentence.words[place]), ())):
            if start + width <= len(sentence.places):
                yield start, start + width
