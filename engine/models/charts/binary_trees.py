"""Inside-outside and CKY over unlabelled binary trees with a weight for each span.

Weights and results are flat arrays with one *cell* per span, laid out as in ``cells``.
"""

import math

import numpy as np

from engine.support.arrays import Floats, Ints, Longs
from engine.support.jit import kernel


@kernel
def span_posteriors(offsets: Longs, first: Longs, weights: Floats) -> tuple[float, Floats]:
    """Run inside-outside, where a tree's weight is the product of its spans' weights.

    Args:
        offsets: (sentences + 1,) where each sentence's words start.
        first: (words + 1,) each word's first cell, from ``Cells.first``.
        weights: (cells,).

    Returns:
        The log partition function summed over the sentences, and the (cells,) posteriors.
    """
    posteriors, log_total = np.zeros(len(weights)), 0.0
    for sentence in range(len(offsets) - 1):
        base, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        if length == 0:
            continue
        inside, outside = np.zeros((length, length + 1)), np.zeros((length, length + 1))
        for width in range(1, length + 1):
            largest = 0.0
            for start in range(length - width + 1):
                end, total = start + width, 1.0 if width == 1 else 0.0
                for split in range(start + 1, end):
                    total += inside[start, split] * inside[split, end]
                inside[start, end] = total * weights[first[base + start] + width - 1]
                largest = max(largest, inside[start, end])
            if largest > 0 and not 1e-30 < largest < 1e30:
                # Scaling every word alike keeps the sums in range and changes no posterior.
                shift = math.log(largest) / width
                log_total += shift * length
                for start in range(length):
                    for end in range(start + 1, min(start + width, length) + 1):
                        inside[start, end] *= math.exp(-shift * (end - start))
        log_total += math.log(inside[0, length])
        outside[0, length] = 1 / inside[0, length]
        for width in range(length, 0, -1):
            for start in range(length - width + 1):
                end, cell = start + width, first[base + start] + width - 1
                posteriors[cell] = inside[start, end] * outside[start, end]
                above = outside[start, end] * weights[cell]
                for split in range(start + 1, end):
                    outside[start, split] += above * inside[split, end]
                    outside[split, end] += above * inside[start, split]
    return log_total, posteriors


@kernel
def decode_cky(offsets: Longs, first: Longs, scores: Floats) -> Ints:
    """Find by CKY each sentence's binary tree with the highest sum of span scores.

    Ties go to the right-branching tree.

    Args:
        offsets: (sentences + 1,) where each sentence's words start.
        first: (words + 1,) each word's first cell, from ``Cells.first``.
        scores: (cells,).

    Returns:
        (spans, 3) the sentence, start and end of each span of two or more words.
    """
    rows, filled = np.empty((offsets[-1], 3), np.int32), 0
    for sentence in range(len(offsets) - 1):
        base, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        if length < 2:
            continue
        best, splits = np.zeros((length, length + 1)), np.zeros((length, length + 1))
        for width in range(2, length + 1):
            for start in range(length - width + 1):
                end, top = start + width, -math.inf
                splits[start, end] = start + 1
                for split in range(start + 1, end):
                    if best[start, split] + best[split, end] > top + 1e-9:
                        top, splits[start, end] = best[start, split] + best[split, end], split
                best[start, end] = top + scores[first[base + start] + width - 1]
        rows[filled, 0], rows[filled, 1], rows[filled, 2] = sentence, 0, length
        filled += 1
        for row in range(filled - 1, filled + length - 2):
            split = int(splits[rows[row, 1], rows[row, 2]])
            if split - rows[row, 1] > 1:
                rows[filled, 0], rows[filled, 1], rows[filled, 2] = sentence, rows[row, 1], split
                filled += 1
            if rows[row, 2] - split > 1:
                rows[filled, 0], rows[filled, 1], rows[filled, 2] = sentence, split, rows[row, 2]
                filled += 1
    return rows[:filled]
