"""An annotator replayed from gold, who corrects the model's chunks a few sentences at a time."""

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
from engine.induction.base import Evidence
from engine.parallel import TaskReport, mapped, sharing
from engine.progress import Report, silent
from engine.review.queue import review_queue
from engine.review.teaching import Course, Labelled, marked, predicted

ORDERS = ("queue", "random")
_TESTED_SHARE, _MOST_TESTED, _FEWEST = 1 / 3, 1000, 6


class Point(NamedTuple):
    """The effort so far, and the score on sentences that are never annotated."""

    sentences: float
    words: float
    edits: float
    f1: float | None


def edits_between(shown: Labelled, wanted: Labelled) -> int:
    """One for each chunk to add, delete or relabel.

    >>> edits_between({(0, 2): "NP", (2, 4): "NP", (4, 6): "PP"}, {(0, 2): "NP", (2, 4): "VP"})
    2
    """
    return sum(shown.get(span) != wanted.get(span) for span in shown.keys() | wanted.keys())


def simulated(
    scope: Scope, settings: Settings, sentences: int, order: str, report: Report = silent
) -> list[Point]:
    """Each round reads as many words as random order does, up to its first ``sentences``."""
    shuffled = np.random.default_rng(settings.seed).permutation(len(scope.indices))
    shuffled = shuffled[scope.corpus.has_tree[shuffled]]
    if len(shuffled) < _FEWEST:
        raise InputError(
            f"Replaying an annotator needs at least {_FEWEST} sentences with gold trees; "
            f"there are {len(shuffled)}."
        )
    tested, pool = np.split(shuffled, [min(int(len(shuffled) * _TESTED_SHARE), _MOST_TESTED)])
    course = Course.of(scope, settings, report=report)
    gold = course.evidence
    lengths, read, edits = gold.text.content_lengths, pool[:0], 0
    model = course.taught(read)
    points = [Point(0, 0, 0, course.gold_f1(model, tested))]
    for size in _rounds(min(sentences, len(pool))):
        report(f"{order} order, seed {settings.seed}: {size} of {sentences} sentences")
        batch = pool[len(read) : size]
        if order == "queue" and len(read):
            nothing = Spans.none(len(lengths))
            waiting = review_queue(model, gold.text, nothing, np.setdiff1d(pool, read))[0]
            allowance = lengths[pool[:size]].sum() - lengths[read].sum()
            batch = waiting[np.cumsum(lengths[waiting]) <= allowance]
        edits += _edits(gold, batch, predicted(model, gold.text.take(batch)))
        read = np.append(read, batch)
        model = course.taught(read)
        score = course.gold_f1(model, tested)
        points.append(Point(len(read), int(lengths[read].sum()), edits, score))
    return points


def mean_curves(
    scope: Scope,
    settings: Settings,
    sentences: int,
    orders: Sequence[str],
    runs: int,
    report: Report = silent,
) -> dict[str, list[Point]]:
    """For each order, the mean of so many runs, whose seeds count up from that of the settings."""
    seeded = [replace(settings, seed=settings.seed + run) for run in range(runs)]
    replay = partial(_replayed, scope, sentences, TaskReport(report))
    curves: list[list[Point]] = []
    with sharing(scope):
        mapped(replay, product(orders, seeded), curves.append, report)
    return {order: averaged(curves[at * runs :][:runs]) for at, order in enumerate(orders)}


def _replayed(
    scope: Scope, sentences: int, report: Report, run: tuple[str, Settings]
) -> list[Point]:
    order, settings = run
    return simulated(scope, settings, sentences, order, report)


def averaged(runs: Sequence[Sequence[Point]]) -> list[Point]:
    """Round by round."""
    means = np.array(runs, float).mean(axis=0).tolist()
    return [Point(*row)._replace(f1=None) if np.isnan(row[-1]) else Point(*row) for row in means]


def _edits(gold: Evidence, batch: Array, shown: list[Labelled]) -> int:
    wanted = marked(gold.text.take(batch), gold.chunks.take(batch))
    return sum(map(edits_between, shown, wanted))


def _rounds(sentences: int) -> Iterator[int]:
    size = 0
    while size < sentences:
        size = min(sentences, size + (10 if size < 50 else 25 if size < 200 else size // 4))
        yield size
