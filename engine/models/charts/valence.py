"""Inside-outside for the dependency model with valence (DMV), with a weight for each span.

A head takes its right dependents, nearest first, and then its left ones. Each attachment makes a
span, so a dependency tree is also one binary tree. The span weights rule out the cubic split-head
algorithm. Summing over a dependent's head before it is attached keeps the time at O(n⁴).
"""

import math
from typing import NamedTuple

import numpy as np

from engine.support.arrays import Floats, Ints, Longs
from engine.support.jit import kernel

LEFT, RIGHT = 0, 1
STOP, GO = 0, 1
# A chart is indexed [start, end, layer, word]. For a word inside the span, _OPEN is the span with
# that head, which may take more, and _DONE is the same once it has stopped on both sides. For a
# word outside, _DONE is the finished span with its head chosen as a dependent of that word.
_OPEN, _DONE = 0, 1


class DmvParameters(NamedTuple):
    """DMV's probabilities, or counts of the same shapes. The last axis is the outcome."""

    root: Floats  # [tag]
    decide: Floats  # [head, side, whether it has a dependent there yet, STOP or GO]
    choose: Floats  # [head, side, dependent]

    @staticmethod
    def zeros(tags: int) -> "DmvParameters":
        return DmvParameters(np.zeros(tags), np.zeros((tags, 2, 2, 2)), np.zeros((tags, 2, tags)))


def head_posteriors(
    offsets: Longs, first: Longs, tags: Ints, weights: Floats, model: DmvParameters
) -> tuple[float, Floats, DmvParameters]:
    """Run inside-outside over the dependency trees of each sentence.

    Args:
        offsets: (sentences + 1,) where each sentence's words start.
        first: (words + 1,) each word's first cell, from ``Cells.first``.
        tags: (words,) tag numbers.
        weights: (cells,) each span's weight.
        model: The probabilities.

    Returns:
        The log partition function summed over the sentences, the (cells,) posteriors, and the
        expected counts.
    """
    posteriors, counts = np.zeros(len(weights)), DmvParameters.zeros(len(model.root))
    log_total = _expect(offsets, first, tags, weights, model, posteriors, counts)
    return log_total, posteriors, counts


@kernel
def _expect(
    offsets: Longs,
    first: Longs,
    tags: Ints,
    weights: Floats,
    model: DmvParameters,
    posteriors: Floats,
    counts: DmvParameters,
) -> float:
    """Add to the (cells,) ``posteriors`` and to ``counts``, and return the log partition function.

    The other arguments are as for ``head_posteriors``.
    """
    log_total = 0.0
    for sentence in range(len(offsets) - 1):
        start, end = offsets[sentence], offsets[sentence + 1]
        if end > start:
            words, cells = tags[start:end], first[start:end]
            inside = np.zeros((end - start, end - start + 1, 2, end - start))
            log_total += _inside(words, cells, weights, model, inside)
            log_total += _outside(words, cells, weights, model, inside, posteriors, counts)
    return log_total


@kernel
def _inside(
    tags: Ints, first: Longs, weights: Floats, model: DmvParameters, inside: Floats
) -> float:
    """Fill one sentence's chart, and return the log of the factor by which it was scaled down.

    ``tags`` and ``first`` are (words,), ``weights`` is (cells,), and ``inside`` is
    (words, words + 1, 2, words).
    """
    _, decide, choose = model
    length, log_scale = len(tags), 0.0
    for width in range(1, length + 1):
        largest = 0.0
        for start in range(length - width + 1):
            end, weight = start + width, weights[first[start] + width - 1]
            if weight == 0:
                continue
            for head in range(start, end):
                tag, total = tags[head], 1.0 if width == 1 else 0.0
                if head == start:
                    for split in range(head + 1, end):
                        parts = inside[start, split, _OPEN, head] * inside[split, end, _DONE, head]
                        total += parts * decide[tag, RIGHT, int(split > head + 1), GO]
                for split in range(start + 1, head + 1):
                    parts = inside[start, split, _DONE, head] * inside[split, end, _OPEN, head]
                    total += parts * decide[tag, LEFT, int(split < head), GO]
                inside[start, end, _OPEN, head] = total * weight
                done = total * weight * decide[tag, LEFT, int(start < head), STOP]
                done *= decide[tag, RIGHT, int(end > head + 1), STOP]
                inside[start, end, _DONE, head], largest = done, max(largest, done)
                for parent in range(start):
                    inside[start, end, _DONE, parent] += done * choose[tags[parent], RIGHT, tag]
                for parent in range(end, length):
                    inside[start, end, _DONE, parent] += done * choose[tags[parent], LEFT, tag]
        if largest > 0 and not 1e-60 < largest < 1e60:
            # Scaling every word alike keeps the sums in range and changes no posterior.
            shift = math.log(largest) / width
            log_scale += shift * length
            for start in range(length):
                for end in range(start + 1, min(start + width, length) + 1):
                    factor = math.exp(-shift * (end - start))
                    for word in range(length):
                        inside[start, end, _OPEN, word] *= factor
                        inside[start, end, _DONE, word] *= factor
    return log_scale


@kernel
def _outside(
    tags: Ints,
    first: Longs,
    weights: Floats,
    model: DmvParameters,
    inside: Floats,
    posteriors: Floats,
    counts: DmvParameters,
) -> float:
    """Run the outside pass, adding to the (cells,) ``posteriors`` and to ``counts``.

    The other shapes are as for ``_inside``. Returns the log of the scaled chart's total.
    """
    root, decide, choose = model
    roots, decisions, choices = counts
    length, outside, total = len(tags), np.zeros(inside.shape), 0.0
    for head in range(length):
        total += inside[0, length, _DONE, head] * root[tags[head]]
    for width in range(length, 0, -1):
        for start in range(length - width + 1):
            end, cell = start + width, first[start] + width - 1
            if weights[cell] == 0:
                continue
            for head in range(start, end):
                tag, done, above = tags[head], inside[start, end, _DONE, head], 0.0
                if width == length:
                    above = root[tag] / total
                    roots[tag] += above * done
                for parent in range(start):
                    share = outside[start, end, _DONE, parent] * choose[tags[parent], RIGHT, tag]
                    choices[tags[parent], RIGHT, tag] += share * done
                    above += share
                for parent in range(end, length):
                    share = outside[start, end, _DONE, parent] * choose[tags[parent], LEFT, tag]
                    choices[tags[parent], LEFT, tag] += share * done
                    above += share
                has_left, has_right = int(start < head), int(end > head + 1)
                decisions[tag, LEFT, has_left, STOP] += above * done
                decisions[tag, RIGHT, has_right, STOP] += above * done
                above *= decide[tag, LEFT, has_left, STOP] * decide[tag, RIGHT, has_right, STOP]
                above += outside[start, end, _OPEN, head]
                posteriors[cell] += above * inside[start, end, _OPEN, head]
                above *= weights[cell]
                if head == start:
                    for split in range(head + 1, end):
                        step = above * decide[tag, RIGHT, int(split > head + 1), GO]
                        kept = inside[start, split, _OPEN, head]
                        taken = inside[split, end, _DONE, head]
                        outside[start, split, _OPEN, head] += step * taken
                        outside[split, end, _DONE, head] += step * kept
                        decisions[tag, RIGHT, int(split > head + 1), GO] += step * taken * kept
                for split in range(start + 1, head + 1):
                    step = above * decide[tag, LEFT, int(split < head), GO]
                    kept, taken = inside[split, end, _OPEN, head], inside[start, split, _DONE, head]
                    outside[split, end, _OPEN, head] += step * taken
                    outside[start, split, _DONE, head] += step * kept
                    decisions[tag, LEFT, int(split < head), GO] += step * taken * kept
    return math.log(total)
