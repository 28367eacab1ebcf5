"""Parsing and tagging a whole text with a ``Learner``, in parallel batches that are cached."""

import hashlib
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.layers import with_trees
from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.models.induction.examples import Constraints, non_crossing_indices
from engine.models.induction.learner import Learner, PredictedPhrase
from engine.models.supervision.examples import iter_constraints
from engine.support.arrays import Array, Ints, gather
from engine.support.parallel import parallel_map, prefer_inline, share_with_workers
from engine.support.progress import Report

_BATCH = 250


class ConstrainedText(NamedTuple):
    """A text with its constraints, as the arguments of ``iter_constraints``."""

    text: Text
    tags: Ints
    chunks: Spans
    rejected: Spans
    complete: Ints

    def take(self, rows: Array) -> "ConstrainedText":
        tags = self.tags[gather(self.text.offsets, rows)[1]]
        spans = self.chunks.take(rows), self.rejected.take(rows)
        return ConstrainedText(self.text.take(rows), tags, *spans, self.complete[rows])

    def constraints(self) -> list[Constraints]:
        return list(iter_constraints(*self))

    def digest(self) -> bytes:
        """A hash of the text and its constraints, as a cache key."""
        text, chunks = self.text, self.chunks
        columns = text.offsets, chunks.keys(), chunks.origin, self.rejected.keys(), self.complete
        digest = hashlib.blake2b(b"|".join(column.tobytes() for column in columns))
        numbers = np.concatenate([text.words, self.tags, *text.fields.values()]).tolist()
        names = [
            *map(text.vocabulary.__getitem__, numbers),
            *(chunks.names[n] for n in chunks.label),
        ]
        digest.update("\0".join(names).encode(errors="surrogatepass"))
        return digest.digest()


class Prediction(NamedTuple):
    """The predicted trees and tags of a text, as columns.

    Each sentence's first span is its root. The tags and the edge labels index ``names``.
    """

    spans: Spans
    phrase_edges: Ints
    tags: Ints
    word_edges: Ints
    names: list[str]

    @staticmethod
    def concatenate(parts: list["Prediction"]) -> "Prediction":
        names = StringPool()
        numbers = [names.column(part.names) for part in parts]
        rows = [
            (new[part.phrase_edges], new[part.tags], new[part.word_edges])
            for part, new in zip(parts, numbers, strict=True)
        ]
        phrase_edges, tags, word_edges = map(np.concatenate, zip(*rows, strict=True))
        spans = Spans.joined([part.spans for part in parts])
        return Prediction(spans, phrase_edges, tags, word_edges, names.listed())

    def as_treebank(self, words: Corpus, came_tagged: bool) -> Corpus:
        """Put these trees over the corpus ``words``. A word with no predicted tag keeps its own.

        Args:
            came_tagged: Whether the corpus was read with tags, so that its tagset still applies.
        """
        trees = with_trees(words, self.spans)
        strings = StringPool(trees.strings)
        new, terminals, phrases = strings.column(self.names), trees.terminals, trees.phrases
        texts = {"tag": np.where(self.tags, new[self.tags], terminals.texts["tag"])}
        if self.phrase_edges.any() or self.word_edges.any():
            texts["edge"] = new[self.word_edges]
            phrases = replace(phrases, texts={**phrases.texts, "edge": new[self.phrase_edges]})
        terminals = replace(terminals, texts={**terminals.texts, **texts})
        # A text that was read without tags has no profile for the new ones, so one is detected.
        tagset = words.tagset if came_tagged else None
        columns = {"terminals": terminals, "phrases": phrases}
        return replace(trees, strings=strings.listed(), chosen_tagset=tagset, **columns)  # type: ignore[arg-type]


class PredictionCache:
    """The batches that the newest model has parsed, so that an edit re-parses only one batch."""

    def __init__(self) -> None:
        self._kept: tuple[Learner | None, dict[bytes, Prediction]] = None, {}

    def __reduce__(self) -> tuple[object, ...]:
        return PredictionCache, ()

    def of(self, model: Learner) -> dict[bytes, Prediction]:
        kept = self._kept
        if kept[0] is not model:
            kept = self._kept = model, {}
        return kept[1]


def predict_trees(
    model: Learner, given: ConstrainedText, report: Report, cache: PredictionCache | None = None
) -> Prediction:
    """Parse and tag a text under its constraints, skipping the batches that are in ``cache``."""
    count = len(given.text)
    if count == 1:
        return _predict(model, given)
    known, keys, waiting = cache.of(model) if cache else {}, [], {}
    for first in range(0, count, _BATCH):
        report("")
        rows = np.arange(first, min(first + _BATCH, count))
        keys.append(given.take(rows).digest())
        if keys[-1] not in known:
            waiting[keys[-1]] = rows
    order = iter(enumerate(waiting, len(keys) - len(waiting) + 1))

    def receive(part: Prediction) -> None:
        done, key = next(order)
        known[key] = part
        report(f"{min(done * _BATCH, count):,} of {count:,} sentences")

    with (
        threadpool_limits(1, "blas"),
        prefer_inline(),
        share_with_workers(model, given.text.vocabulary),
    ):
        parallel_map(partial(_predict, model), map(given.take, waiting.values()), receive, report)
    for stale in known.keys() - set(keys):
        known.pop(stale, None)
    return Prediction.concatenate([known[key] for key in keys])


def _predict(model: Learner, given: ConstrainedText) -> Prediction:
    text, chunks, names = given.text, given.chunks, StringPool()
    rows, made_by, phrase_edges = [], [], []
    tags: list[str] = []
    word_edges: list[str] = []
    parses = model.predict(text, given.constraints())
    for at, (parse, length) in enumerate(zip(parses, text.lengths.tolist(), strict=True)):
        origins = chunks.origin[chunks.rows(at)][non_crossing_indices(chunks.chunks(at))].tolist()
        for phrase in with_root(parse.phrases, length):
            rows.append((at, phrase.chunk))
            made_by.append(Origin.INDUCED if phrase.given < 0 else origins[phrase.given])
            phrase_edges.append(phrase.edge)
        tags += parse.tags or [""] * length
        word_edges += parse.edges or [""] * length
    spans = Spans.from_chunks(len(text), rows, np.array(made_by, np.uint8))
    columns = [names.column(each) for each in (phrase_edges, tags, word_edges)]
    return Prediction(spans, columns[0], columns[1], columns[2], names.listed())


def with_root(phrases: list[PredictedPhrase], length: int) -> list[PredictedPhrase]:
    has_root = phrases and phrases[0].chunk[:2] == (0, length)
    return phrases if has_root else [PredictedPhrase(Chunk(0, length, INDUCED_LABEL)), *phrases]
