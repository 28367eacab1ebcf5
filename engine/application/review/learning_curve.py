"""The learning curve: F1 on held-out sentences against the number of annotated sentences."""

from typing import NamedTuple

import numpy as np

from engine.application.review.cross_validation import (
    TrainingSet,
    as_labelled_spans,
    predict_labelled_spans,
    split_folds,
)
from engine.evaluation.score import percent
from engine.models.induction.adaptive.examples import annotated_mask
from engine.models.induction.base import EVERY_LEVEL
from engine.support.arrays import Array
from engine.support.formatting import format_count

FEWEST_DONE = 4
_FOLDS, _POINTS, _MOST_TESTED, _FEWEST_TESTED = 4, 5, 500, 20


class LearningCurve(NamedTuple):
    """A learning curve.

    Attributes:
        points: F1 by the number of training sentences.
        measure: The name of the score.
        basis: A description of the test data.
    """

    points: dict[int, float | None]
    measure: str
    basis: str


def measure_learning_curve(course: TrainingSet) -> LearningCurve | None:
    """Measure the curve on the gold trees of unannotated sentences, or else by cross-validation.

    Returns None if there are too few sentences for either.
    """
    scope, settings, evidence = course.scope, course.settings, course.evidence
    order = np.random.default_rng(evidence.seed).permutation(len(evidence.text))
    is_known = annotated_mask(evidence)[order]
    known, tested = order[is_known], order[~is_known & scope.corpus.has_tree[order]][:_MOST_TESTED]
    if len(known) and len(tested) >= _FEWEST_TESTED:
        points = {}
        for size in (0, *_sizes(len(known))):
            evidence.report(format_count(size, "sentence"))
            points[size] = course.gold_f1(course.train_on(known[:size]), tested)
        basis = f"Against the gold trees of {len(tested):,} sentences that were not annotated"
        return LearningCurve(points, f"F1 ({settings.protocol})", basis)
    done = order[(evidence.complete[order] >= EVERY_LEVEL).any(axis=1)][:_MOST_TESTED]
    return _cross_validate(course, done) if len(done) >= FEWEST_DONE else None


def _sizes(most: int) -> list[int]:
    return sorted({max(1, round(most / 2**step)) for step in range(_POINTS)})


def _cross_validate(course: TrainingSet, done: Array) -> LearningCurve:
    evidence, parts, points = course.evidence, split_folds(done, _FOLDS), {}
    # The span parser takes seconds to train, so use only enough folds for _FEWEST_TESTED sentences.
    if course.learns_trees:
        parts = parts[: -(-_FEWEST_TESTED // len(parts[0]))]
    for size in _sizes(len(done) - len(parts[0])):
        evidence.report(format_count(size, "sentence"))
        matched = total = 0
        for part in parts:
            model = course.train_on(done[~np.isin(done, part)][:size])
            text = evidence.text.take(part)
            wanted = as_labelled_spans(text, evidence.chunks.take(part))
            for ours, theirs in zip(predict_labelled_spans(model, text), wanted, strict=True):
                matched += len(ours.items() & theirs.items())
                total += len(ours) + len(theirs)
        points[size] = percent(2 * matched, total)
    if course.learns_trees:
        basis = (
            f"Quick models, on {sum(map(len, parts)):,} of your sentences that each had not seen"
        )
        return LearningCurve(points, "Labelled F1", basis)
    basis = f"Cross-validated in {_FOLDS} parts on {len(done):,} annotated sentences"
    return LearningCurve(points, "F1 of labelled chunks", basis)
