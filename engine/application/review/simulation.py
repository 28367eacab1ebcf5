"""Simulated active learning: gold trees play an annotator who corrects the model in rounds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.review.cross_validation import (
    LabelledSpans,
    TrainingSet,
    as_labelled_spans,
    predict_labelled_spans,
)
from engine.application.review.effort import EditCounts, replay_corrections
from engine.application.review.queue import rank_sentences
from engine.data.corpus.spans import Spans
from engine.models.induction import span
from engine.models.induction.examples import Example
from engine.models.induction.learner import Learner
from engine.models.supervision.examples import examples_from_treebank
from engine.support.arrays import Array
from engine.support.errors import InputError
from engine.support.parallel import parallel_map, share_with_workers
from engine.support.progress import Monitor, Report, silent

ORDERS = ("queue", "random")
_TESTED_SHARE, _MOST_TESTED, _FEWEST = 1 / 3, 1000, 6


class EffortPoint(NamedTuple):
    """The effort so far, and the F1 on held-out sentences."""

    sentences: float
    words: float
    edits: float
    f1: float | None


def count_edits(shown: LabelledSpans, wanted: LabelledSpans) -> int:
    """Count one edit for each chunk to add, delete or relabel.

    >>> count_edits({(0, 2): "NP", (2, 4): "NP", (4, 6): "PP"}, {(0, 2): "NP", (2, 4): "VP"})
    2
    """
    return sum(shown.get(span) != wanted.get(span) for span in shown.keys() | wanted.keys())


class SimulationResult(NamedTuple):
    """A simulation's curve. ``held_out`` counts the last model's edits on the test sentences."""

    points: list[EffortPoint]
    held_out: EditCounts


class _ChunkAnnotator:
    """Corrects the adaptive method's chunks, with the corpus's tags in view."""

    def __init__(self, course: TrainingSet) -> None:
        self._course = course

    def teach(self, read: Array, last: Learner | None) -> Learner:
        return self._course.train_on(read)

    def correct(self, learner: Learner, batch: Array) -> EditCounts:
        gold = self._course.evidence
        text = gold.text.take(batch)
        wanted = as_labelled_spans(text, gold.chunks.take(batch))
        edits = sum(map(count_edits, predict_labelled_spans(learner, text), wanted))
        return EditCounts(len(batch), sum(map(len, wanted)), edits, 0)


class _TreeAnnotator:
    """Corrects the span parser's whole trees and tags, from the bare words."""

    def __init__(self, course: TrainingSet) -> None:
        self._course = course

    def _trees(self, rows: Array) -> list[Example]:
        return examples_from_treebank(self._course.scope.corpus, silent, rows)

    def teach(self, read: Array, last: Learner | None) -> Learner:
        evidence = replace(self._course.subset(read), examples=self._trees(read))
        return (
            last.update(evidence)
            if last
            else span.learn(evidence, self._course.settings.method_options())
        )

    def correct(self, learner: Learner, batch: Array) -> EditCounts:
        wanted = [each.known for each in self._trees(batch)]
        return replay_corrections(learner, self._course.evidence.text.take(batch), wanted)


def simulate_annotator(
    scope: Scope, settings: Settings, sentences: int, order: str, report: Report = silent
) -> SimulationResult:
    """Run one simulation.

    In either order, a round reads as many words as it would in random order, so that the curves can
    be compared.

    Args:
        sentences: How many sentences random order reads in all.
        order: One of ``ORDERS``.
    """
    shuffled = np.random.default_rng(settings.seed).permutation(len(scope.indices))
    shuffled = shuffled[(scope.corpus.has_tree & (scope.corpus.text.lengths > 0))[shuffled]]
    if len(shuffled) < _FEWEST:
        raise InputError(
            f"Replaying an annotator needs at least {_FEWEST} sentences with gold trees; "
            f"there are {len(shuffled)}."
        )
    tested, pool = np.split(shuffled, [min(int(len(shuffled) * _TESTED_SHARE), _MOST_TESTED)])
    if settings.method == span.METHOD.name:
        settings = replace(settings, chunks=(), word_classes=True)
    course = TrainingSet.of(scope, settings, report=report)
    annotator = _TreeAnnotator(course) if course.learns_trees else _ChunkAnnotator(course)
    text = course.evidence.text
    lengths, read, edits = text.content_lengths, pool[:0], 0.0
    learner = annotator.teach(read, None)
    points = [EffortPoint(0, 0, 0, course.gold_f1(learner, tested))]
    for size in _rounds(min(sentences, len(pool))):
        report(f"{order} order, seed {settings.seed}: {size} of {sentences} sentences")
        batch = pool[len(read) : size]
        if order == "queue" and (len(read) or course.learns_trees):
            nothing, finished = Spans.none(len(lengths)), read if course.learns_trees else None
            waiting = rank_sentences(
                learner, text, nothing, np.setdiff1d(pool, read), finished=finished
            )[0]
            allowance = lengths[pool[:size]].sum() - lengths[read].sum()
            batch = waiting[np.cumsum(lengths[waiting]) <= allowance]
        edits += sum(annotator.correct(learner, batch)[2:])
        read = np.append(read, batch)
        learner = annotator.teach(read, learner)
        score = course.gold_f1(learner, tested)
        points.append(EffortPoint(len(read), int(lengths[read].sum()), edits, score))
    return SimulationResult(points, annotator.correct(learner, tested))


def run_simulations(
    scope: Scope,
    settings: Settings,
    sentences: int,
    orders: Sequence[str],
    runs: int,
    report: Report = silent,
) -> dict[str, SimulationResult]:
    """Average several simulations for each order, running them in parallel.

    Args:
        sentences: How many sentences random order reads in all.
        orders: Some of ``ORDERS``.
        runs: The number of simulations per order. Their seeds count up from ``settings.seed``.
    """
    seeded = [replace(settings, seed=settings.seed + run) for run in range(runs)]
    replay = partial(_run_one, scope, sentences, Monitor(report))
    found: list[SimulationResult] = []
    with share_with_workers(scope):
        parallel_map(replay, product(orders, seeded), found.append, report)
    means = {}
    for at, order in enumerate(orders):
        curves, edits = zip(*found[at * runs :][:runs], strict=True)
        means[order] = SimulationResult(
            average_curves(curves), EditCounts(*np.mean(edits, axis=0).tolist())
        )
    return means


def _run_one(
    scope: Scope, sentences: int, report: Report, run: tuple[str, Settings]
) -> SimulationResult:
    order, settings = run
    return simulate_annotator(scope, settings, sentences, order, report)


def average_curves(runs: Sequence[Sequence[EffortPoint]]) -> list[EffortPoint]:
    """Average several curves, round by round."""
    means = np.array(runs, float).mean(axis=0).tolist()
    return [
        EffortPoint(*row)._replace(f1=None) if np.isnan(row[-1]) else EffortPoint(*row)
        for row in means
    ]


def _rounds(sentences: int) -> Iterator[int]:
    size = 0
    while size < sentences:
        size = min(sentences, size + (10 if size < 50 else 25 if size < 200 else size // 4))
        yield size
