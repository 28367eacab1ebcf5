"""The separator method's spans as a prior for the adaptive parser, filtered by the annotation."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.models.induction.adaptive.constraints import tag_pattern
from engine.models.induction.adaptive.encoding import GAP, TAG, AdaptiveSentence, Span
from engine.models.induction.adaptive.examples import TrainingExample
from engine.support.arrays import Longs

_MIN_OUTSIDE_COUNT, _MAX_OPENING_SHARE = 4, 0.15


@dataclass(frozen=True)
class SeparatorPrior:
    """Filters the separators' spans.

    Attributes:
        non_starters: The codes of tags with which no span may start.
        refused: The hashes of tag sequences that no span may have.
    """

    non_starters: frozenset[int] = frozenset()
    refused: frozenset[int] = frozenset()

    @staticmethod
    def fit(lessons: Sequence[TrainingExample], every_kind: bool) -> "SeparatorPrior":
        """Learn the filters from annotated sentences.

        Args:
            every_kind: Whether every label was annotated. If not, no ``non_starters`` are learned,
                since a tag outside all chunks may start a chunk of a missing kind.
        """
        return SeparatorPrior(
            _find_non_starters(lessons if every_kind else ()), _find_rejected_patterns(lessons)
        )

    def filter_spans(self, sentence: AdaptiveSentence, phrases: Iterable[Span]) -> dict[Span, int]:
        """The spans that pass, with their kinds. One that leaves a phrase is cut at its end."""
        n, tags = len(sentence.words), sentence.words[:, TAG].tolist()
        # The innermost phrase around each gap between two words.
        starts, ends = [0] * (n + 1), [n] * (n + 1)
        for start, end in sorted(phrases, key=lambda span: span[0] - span[1]):
            inside = end - start - 1
            starts[start + 1 : end], ends[start + 1 : end] = [start] * inside, [end] * inside
        found = {}
        for start, end, kind in sentence.guesses.tolist():
            span = start, min(end, ends[start])
            fits = starts[span[1]] <= start < span[1] - 1 and tags[start] not in self.non_starters
            if fits and not self.refuses(sentence.words, span):
                found[span] = kind
        return found

    def refuses(self, words: Longs, span: Span) -> bool:
        return bool(self.refused) and tag_pattern(words, span) in self.refused


def cut_at_punctuation(words: Longs, guesses: dict[Span, int]) -> dict[Span, int]:
    marks = [*np.flatnonzero(words[:, GAP]).tolist(), len(words)]
    return {
        (start, min(end, next(mark for mark in marks if mark > start))): kind
        for (start, end), kind in guesses.items()
    }


def _find_non_starters(lessons: Sequence[TrainingExample]) -> frozenset[int]:
    """Tags that often stand outside every chunk and hardly ever open one, as "and" does."""
    outside: Counter[int] = Counter()
    opening: Counter[int] = Counter()
    for lesson in (lesson for lesson in lessons if lesson.complete.all()):
        tags, covered = lesson.sentence.words[:, TAG].tolist(), 0
        for start, end in lesson.facts:
            opening[tags[start]] += 1
            outside.update(tags[covered:start])
            covered = max(covered, end)
        outside.update(tags[covered:])
    return frozenset(
        t
        for t, n in outside.items()
        if n >= _MIN_OUTSIDE_COUNT and opening[t] < _MAX_OPENING_SHARE * n
    )


def _find_rejected_patterns(lessons: Sequence[TrainingExample]) -> frozenset[int]:
    """The hashes of the tag sequences that are rejected somewhere, and are a chunk nowhere."""
    refused = {tag_pattern(each.sentence.words, span) for each in lessons for span in each.rejected}
    for lesson in lessons if refused else ():
        refused -= {tag_pattern(lesson.sentence.words, span) for span in lesson.facts}
    return frozenset(refused)
