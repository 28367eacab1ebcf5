"""``Scope``: the sentences within the length filter, with their chunk source, seeds and caches."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.application.analysis.settings import Settings
from engine.data.corpus.builder import extract_sentence
from engine.data.corpus.chunk_candidates import (
    ChunkCandidates,
    extract_aligned_candidates,
    extract_candidates,
)
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import strip_structure
from engine.data.corpus.spans import Spans
from engine.data.corpus.word_order import (
    RelativePosition,
    WordOrderSample,
    estimate_word_order,
    parts_of_speech_by_tag,
)
from engine.evaluation.counts import BracketCounts
from engine.models.induction.base import Model
from engine.models.induction.examples import Example
from engine.models.induction.storage import SavedModel
from engine.models.induction.word_classes import WordClasses
from engine.models.supervision.examples import ExampleCache
from engine.models.supervision.prediction import PredictionCache
from engine.models.supervision.units import close_postpositions
from engine.support.arrays import Array, Longs
from engine.support.caching import LruCache, cached

_TRAINING_SETTINGS = ("method", "options", "seed", "word_classes")


@dataclass(eq=False)
class LearnerState:
    """What the span parser keeps from one edit to the next, including edits to the text.

    ``working_on`` is the digest of the words of the sentence that the user is editing. It is not
    learned from until they finish it or leave it.
    """

    model: Model | None = None
    working_on: int | None = None
    examples: ExampleCache = field(default_factory=dict)
    seed_examples: LruCache[list[Example]] = field(default_factory=lambda: LruCache(1))
    predictions: PredictionCache = field(default_factory=PredictionCache)

    def __reduce__(self) -> tuple[object, ...]:
        return LearnerState, ()


@dataclass(frozen=True, eq=False)
class Scope:
    """The sentences of a corpus within a length, and caches that outlast changes to annotations.

    Attributes:
        whole: The whole corpus. ``corpus`` has only the sentences within ``max_length``.
        chunk_source: Where chunks come from, or None for the corpus's own trees.
        saved_model: A model to apply. With one, nothing is learned.
        corrected: How many gold trees the user's finished trees have replaced.
        latest: The model that was last used, with its settings.
        seed_trees: More trees for the span parser to learn from.
        seed_model: A model for the span parser to build on.
    """

    whole: Corpus
    max_length: int | None = None
    chunk_source: Corpus | None = None
    saved_model: SavedModel | None = None
    models: LruCache[Model] = field(default_factory=lambda: LruCache(6))
    retagged: LruCache[Corpus] = field(default_factory=lambda: LruCache(1))
    word_classes: LruCache[WordClasses] = field(default_factory=lambda: LruCache(1))
    offered: LruCache[ChunkCandidates] = field(default_factory=lambda: LruCache(1))
    baselines: LruCache[tuple[Model, BracketCounts]] = field(default_factory=lambda: LruCache(1))
    alone: LruCache[Corpus] = field(default_factory=lambda: LruCache(1))
    corrected: int = 0
    latest: list[tuple[Settings, Model]] = field(default_factory=list)
    # What the source offered before the text was edited, and each sentence's row there, or -1.
    offered_before: tuple[ChunkCandidates, Longs] | None = None
    seed_trees: Corpus | None = None
    seed_model: SavedModel | None = None
    learner: LearnerState = field(default_factory=LearnerState)

    def with_corpus(self, whole: Corpus, old_rows: Longs, corrected: int = 0) -> "Scope":
        """The scope for an edited corpus.

        Args:
            old_rows: Each sentence's position before the edit, or -1 where its words have changed.
        """
        source, before = self.chunk_source, None
        if source and (offered := self.offered.peek(None)):
            before = offered, old_rows
        elif source and self.offered_before:
            offered, rows = self.offered_before
            before = offered, np.where(old_rows < 0, -1, rows[old_rows])
        if source and source.tagset is not whole.tagset:
            source = source if source.tagset == whole.tagset else source.with_tagset(whole.tagset)
        scope = Scope(whole, self.max_length, source, self.saved_model, learner=self.learner)
        scope = scope.with_seeds(self.seed_trees, self.seed_model)
        return replace(scope, corrected=corrected, latest=self.latest, offered_before=before)

    def within(self, max_length: int | None) -> "Scope":
        if max_length == self.max_length:
            return self
        return replace(self, max_length=max_length, models=LruCache(6), retagged=LruCache(1))

    def for_settings(self, old: Settings, new: Settings) -> "Scope":
        """The scope for new settings. A change to how the model is learned drops a saved model."""
        same = all(getattr(old, name) == getattr(new, name) for name in _TRAINING_SETTINGS)
        return self.within(new.max_length).with_model(self.saved_model if same else None)

    def with_source(self, source: Corpus | None) -> "Scope":
        return replace(self, chunk_source=source, offered=LruCache(1), offered_before=None)

    def with_model(self, saved: SavedModel | None) -> "Scope":
        return self if saved is self.saved_model else replace(self, saved_model=saved)

    def with_seeds(self, trees: Corpus | None, model: SavedModel | None = None) -> "Scope":
        if trees is self.seed_trees and model is self.seed_model:
            return self
        return replace(self.without_cached_models(), seed_trees=trees, seed_model=model)

    def without_cached_models(self) -> "Scope":
        """The same scope with an empty cache of models."""
        return replace(self, models=LruCache(6))

    @cached
    def indices(self) -> Longs:
        """Where each sentence of the scope is in the whole corpus."""
        return np.flatnonzero(self.whole.text.within(self.max_length))

    @cached
    def corpus(self) -> Corpus:
        return self.whole if len(self.indices) == len(self.whole) else self.whole.take(self.indices)

    @property
    def candidates(self) -> ChunkCandidates:
        """All chunks that the source offers, for the whole corpus."""
        source, whole = self.chunk_source, self.whole
        return self.offered.get(
            None,
            lambda: (
                extract_candidates(whole)
                if source is None
                else extract_aligned_candidates(source, whole)
            ),
        )

    def supplied(self, settings: Settings, indices: Array) -> Spans:
        """The gold or automatic chunks that the settings select, at ``indices`` of the corpus."""
        if not settings.chunks:
            return Spans.none(len(indices))
        if len(indices) == 1 and self.offered.peek(None) is None:
            candidates = self._candidates_of(int(indices[0]))
        else:
            candidates = self.candidates
            if indices is not self.indices or len(indices) < len(self.whole):
                candidates = candidates.take(indices)
        if settings.strategy == "units":
            chunks = candidates.units(settings.chunks)
            if self._has_postpositions:
                return close_postpositions(self.whole.text.take(indices), chunks)
            return chunks
        return candidates.select(settings.chunks, settings.level)

    @cached
    def _has_postpositions(self) -> bool:
        # This is asked again after each edit to the text, so the sample is small.
        text = self.whole.text
        order = estimate_word_order(WordOrderSample.of(text, 500), parts_of_speech_by_tag(text))
        return order.adpositions.side is RelativePosition.AFTER

    def _candidates_of(self, index: int) -> ChunkCandidates:
        """One sentence's candidates, without recomputing those of a corpus just edited."""
        if self.chunk_source is None:
            return extract_candidates(self.sentence(index))
        if self.offered_before is None:
            return self.candidates.take(np.array([index]))
        offered, rows = self.offered_before
        if rows[index] < 0:
            return extract_candidates(strip_structure(self.sentence(index)))
        return offered.take(rows[index : index + 1])

    def sentence(self, index: int) -> Corpus:
        """One sentence of ``whole`` as a corpus. It is cached, as it is shown after every edit."""
        return self.alone.get(index, lambda: extract_sentence(self.whole, index))

    def row_of(self, index: int) -> int | None:
        """Where a sentence of the whole corpus is in the scope, if it is."""
        row = int(np.searchsorted(self.indices, index))
        return row if row < len(self.indices) and self.indices[row] == index else None
