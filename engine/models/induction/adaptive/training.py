"""Fitting the adaptive CRF by AdaGrad with feature dropout.

The objective is the marginal likelihood of the trees that agree with each sentence's annotation.
"""

import heapq
from collections.abc import Sequence

import numpy as np

from engine.data.corpus.labels import PHRASE_KINDS
from engine.models.induction.adaptive.adagrad import adagrad_step
from engine.models.induction.adaptive.chart import build_label_masks, inside_outside, score_count
from engine.models.induction.adaptive.constraints import as_table, fingerprint
from engine.models.induction.adaptive.examples import TrainingExample
from engine.models.induction.adaptive.features import (
    GUESS_ROW,
    TEMPLATES,
    WEIGHT_ROWS,
    compute_factors,
    extract_features,
)
from engine.support.arrays import Array, Ints
from engine.support.progress import Report

_DROPOUT = 0.5
_SEEDS = 1 << 40
# Keyed by whether a sentence is fully annotated. Partial ones get fewer and smaller steps: the
# model would otherwise conclude that phrases occur only where they were marked, or else everywhere.
_RATES = {True: 0.12, False: 0.03}
_MOST_STEPS = {True: 8000, False: 600}


def fit_weights(
    lessons: Sequence[TrainingExample], unused: Ints, passes: int, seed: int, report: Report
) -> Array:
    """Train and return the (``WEIGHT_ROWS``, scores) weights.

    Args:
        unused: For each label, ``EVERY_LEVEL`` if it was not taught and is ruled out, or else 0.
        passes: The number of epochs, subject to a limit on the steps.
    """
    labels = len(unused)
    weights = np.zeros((WEIGHT_ROWS, score_count(labels)), np.float32)
    squares = np.zeros(weights.shape, np.float32)
    for kind in range(len(PHRASE_KINDS)):
        weights[GUESS_ROW + 1 + kind, kind] = 1
    order = _schedule_steps(lessons, passes, seed, report)
    for done, (at, draw) in enumerate(order):
        report("" if done % 100 else f"learning from the annotation, {done / len(order):.0%}")
        lesson = lessons[at]
        words, guesses = lesson.sentence
        found = extract_features(words, guesses, TEMPLATES)
        chance = np.random.default_rng(draw).random(len(found), np.float32)
        found = found.compress(chance > _DROPOUT, axis=0)
        factors, links = compute_factors(len(words), labels, found, weights, 1.0)
        facts = as_table(dict.fromkeys(lesson.rejected, 1 << labels) | lesson.facts)
        fitting = build_label_masks(len(words), labels, facts, np.maximum(lesson.complete, unused))
        trees, wanted, wanted_links = inside_outside(factors, links, fitting)
        every = build_label_masks(len(words), labels, facts[:0], unused)
        all_trees, expected, expected_links = inside_outside(factors, links, every)
        if trees and all_trees:
            changes = wanted - expected, wanted_links - expected_links
            adagrad_step(weights, squares, found, *changes, _RATES[lesson.is_whole])
    weights[GUESS_ROW:] *= 1 - _DROPOUT
    return weights


def _schedule_steps(
    lessons: Sequence[TrainingExample], passes: int, seed: int, report: Report
) -> list[tuple[int, int]]:
    """Choose the sentence and the dropout seed for each training step.

    Both are derived from the sentence's words, so that adding a sentence changes little. Whole and
    partial annotation, the user's and supplied, each have their own limit on steps, so that a large
    chunk file cannot outweigh the user.
    """
    sorts: dict[tuple[bool, bool], list[tuple[float, int, int]]] = {}
    for at, lesson in enumerate(lessons):
        report("")
        random = np.random.default_rng([seed, fingerprint(lesson.sentence.words, {})])
        draws = enumerate(random.integers(_SEEDS, size=passes).tolist())
        steps = sorts.setdefault((lesson.is_whole, lesson.is_own), [])
        steps += [(done + draw / _SEEDS, at, draw) for done, draw in draws]
    timed = []
    for (is_whole, _), steps in sorts.items():
        allowed = heapq.nsmallest(_MOST_STEPS[is_whole], steps)
        timed += [(time / allowed[-1][0], at, draw) for time, at, draw in allowed]
    return [(at, draw) for _, at, draw in sorted(timed)]
