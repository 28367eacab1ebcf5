"""Simulated active learning: gold trees play an annotator who corrects the model in rounds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.analysis.scope import Scope
from engine.analysis.settings import Settings
from engine.arrays import Array
from engine.corpus.spans import Spans
from engine.errors import InputError
from engine.induction import span
from engine.induction.examples import Example
from engine.induction.learner import Learner
from engine.parallel import mapped, sharing
from engine.progress import Monitor, Report, silent
from engine.review.effort import Edits, replay_corrections
from engine.review.queue import review_queue
from engine.review.teaching import Course, Labelled, marked, predicted
from engine.supervision.examples import examples_from_treebank

ORDERS = ("queue", "random")
_TESTED_SHARE, _MOST_TESTED, _FEWEST = 1 / 3, 1000, 6


class Point(NamedTuple):
    """The effort so far, and the F1 on held-out sentences."""

    sentences: float
    words: float
    edits: float
    f1: float | None


def edits_between(shown: Labelled, wanted: Labelled) -> int:
    """Count one edit for each chunk to add, delete or relabel.

    >>> edits_between({(0, 2): "NP", (2, 4): "NP", (4, 6): "PP"}, {(0, 2): "NP", (2, 4): "VP"})
    2
    """
    return sum(shown.get(span) != wanted.get(span) for span in shown.keys() | wanted.keys())


class Replay(NamedTuple):
    """A simulation's curve. ``held_out`` counts the last model's edits on the test sentences."""

    points: list[Point]
    held_out: Edits


class _ChunkAnnotator:
    """Corrects the adaptive method's chunks, with the corpus's tags in view."""

    def __init__(self, course: Course) -> None:
        self._course = course

    def teach(self, read: Array, last: Learner | None) -> Learner:
        return self._course.taught(read)

    def correct(self, learner: Learner, batch: Array) -> Edits:
        gold = self._course.evidence
        text = gold.text.take(batch)
        wanted = marked(text, gold.chunks.take(batch))
        edits = sum(map(edits_between, predicted(learner, text), wanted))
        return Edits(len(batch), sum(map(len, wanted)), edits, 0)


class _TreeAnnotator:
    """Corrects the span parser's whole trees and tags, from the bare words."""

    def __init__(self, course: Course) -> None:
        self._course = course

    def _trees(self, rows: Array) -> list[Example]:
        return examples_from_treebank(self._course.scope.corpus, silent, rows)

    def teach(self, read: Array, last: Learner | None) -> Learner:
        evidence = replace(self._course.part(read), examples=self._trees(read))
        return (
            last.update(evidence)
            if last
            else span.learn(evidence, self._course.settings.method_options())
        )

    def correct(self, learner: Learner, batch: Array) -> Edits:
        wanted = [each.known for each in self._trees(batch)]
        return replay_corrections(learner, self._course.evidence.text.take(batch), wanted)


def simulated(
    scope: Scope, settings: Settings, sentences: int, order: str, report: Report = silent
) -> Replay:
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
    course = Course.of(scope, settings, report=report)
    annotator = _TreeAnnotator(course) if course.learns_trees else _ChunkAnnotator(course)
    text = course.evidence.text
    lengths, read, edits = text.content_lengths, pool[:0], 0.0
    learner = annotator.teach(read, None)
    points = [Point(0, 0, 0, course.gold_f1(learner, tested))]
    for size in _rounds(min(sentences, len(pool))):
        report(f"{order} order, seed {settings.seed}: {size} of {sentences} sentences")
        batch = pool[len(read) : size]
        if order == "queue" and (len(read) or course.learns_trees):
            nothing, finished = Spans.none(len(lengths)), read if course.learns_trees else None
            waiting = review_queue(
                learner, text, nothing, np.setdiff1d(pool, read), finished=finished
            )[0]
            allowance = lengths[pool[:size]].sum() - lengths[read].sum()
            batch = waiting[np.cumsum(lengths[waiting]) <= allowance]
        edits += sum(annotator.correct(learner, batch)[2:])
        read = np.append(read, batch)
        learner = annotator.teach(read, learner)
        score = course.gold_f1(learner, tested)
        points.append(Point(len(read), int(lengths[read].sum()), edits, score))
    return Replay(points, annotator.correct(learner, tested))


def mean_replays(
    scope: Scope,
    settings: Settings,
    sentences: int,
    orders: Sequence[str],
    runs: int,
    report: Report = silent,
) -> dict[str, Replay]:
    """Average several simulations for each order, running them in parallel.

    Args:
        sentences: How many sentences random order reads in all.
        orders: Some of ``ORDERS``.
        runs: The number of simulations per order. Their seeds count up from ``settings.seed``.
    """
    seeded = [replace(settings, seed=settings.seed + run) for run in range(runs)]
    replay = partial(_replayed, scope, sentences, Monitor(report))
    found: list[Replay] = []
    with sharing(scope):
        mapped(replay, product(orders, seeded), found.append, report)
    means = {}
    for at, order in enumerate(orders):
        curves, edits = zip(*found[at * runs :][:runs], strict=True)
        means[order] = Replay(averaged(curves), Edits(*np.mean(edits, axis=0).tolist()))
    return means


def _replayed(scope: Scope, sentences: int, report: Report, run: tuple[str, Settings]) -> Replay:
    order, settings = run
    return simulated(scope, settings, sentences, order, report)


def averaged(runs: Sequence[Sequence[Point]]) -> list[Point]:
    """Average several curves, round by round."""
    means = np.array(runs, float).mean(axis=0).tolist()
    return [Point(*row)._replace(f1=None) if np.isnan(row[-1]) else Point(*row) for row in means]


def _rounds(sentences: int) -> Iterator[int]:
    size = 0
    while size < sentences:
        size = min(sentences, size + (10 if size < 50 else 25 if size < 200 else size // 4))
        yield size
