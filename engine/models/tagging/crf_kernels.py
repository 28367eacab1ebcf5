"""The kernels of a linear-chain CRF: forward-backward, AdaGrad training and Viterbi decoding.

The kernels share these arrays. The weights are a sparse matrix in CSR form: feature f has
``weights[rows[f]:rows[f + 1]]``, for the labels in the same slice of ``targets``.

    offsets: (sentences + 1,) where each sentence's words start.
    features: (words, templates) feature numbers, or -1 for none.
    rows: (feature types + 1,).
    targets, weights: (weights,).
    factors: (labels + 1, labels + 1) the exponentiated score of the transition from each label to
        each other. The last row and column stand for the sentence boundary.
"""

import math

import numpy as np

from engine.support.arrays import Array, Floats, Ints, Longs
from engine.support.jit import kernel

# Paths and gradients smaller than these are skipped, which makes a large tagset affordable.
_NO_PATH, _NO_TRANSITION, _NO_GRADIENT = 1e-10, 1e-6, 1e-3
_LEAST_SCORE = -200.0


@kernel
def _potentials(features: Ints, rows: Longs, targets: Ints, weights: Array, labels: int) -> Floats:
    """Compute (words, labels) exponentiated emission scores, relative to each word's best."""
    table = np.zeros((len(features), labels))
    for word in range(len(features)):
        scores = table[word]
        for feature in features[word]:
            if feature < 0:
                continue
            first, last = rows[feature], rows[feature + 1]
            if last - first == labels:  # Every label in order: a loop that can be vectorised.
                row = weights[first:last]
                for label in range(labels):
                    scores[label] += row[label]
            else:
                for at in range(first, last):
                    scores[targets[at]] += weights[at]
        best = -math.inf
        for label in range(labels):
            best = max(best, table[word, label])
        for label in range(labels):
            table[word, label] = math.exp(max(table[word, label] - best, _LEAST_SCORE))
    return table


@kernel
def _forward_backward(table: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """Return the forward and backward tables of one sentence, each (words, labels).

    Their product is each label's marginal. For that, the (words, labels) potentials in ``table``
    are rescaled in place.
    """
    length, edge = table.shape
    forward, backward = np.zeros((length, edge)), np.zeros((length, edge))
    for label in range(edge):
        forward[0, label] = factors[edge, label]
        table[length - 1, label] *= factors[label, edge]
        backward[length - 1, label] = 1.0
    for word in range(length):
        for before in range(edge if word else 0):
            mass = forward[word - 1, before]
            if mass > _NO_PATH:
                for label in range(edge):
                    forward[word, label] += mass * factors[before, label]
        total = 1e-300
        for label in range(edge):
            total += forward[word, label] * table[word, label]
        for label in range(edge):
            table[word, label] /= total
            forward[word, label] *= table[word, label]
    for word in range(length - 1, 0, -1):
        for label in range(edge):
            onward = table[word, label] * backward[word, label]
            if forward[word, label] * backward[word, label] > _NO_PATH:
                for before in range(edge):
                    if forward[word - 1, before] > _NO_PATH:
                        backward[word - 1, before] += factors[before, label] * onward
    return forward, backward


@kernel
def train_batch(
    offsets: Longs,
    features: Ints,
    truth: Ints,
    rows: Longs,
    targets: Ints,
    weights: Array,
    squares: Array,
    factors: Floats,
    rate: float,
) -> Floats:
    """Take one AdaGrad step on ``weights`` for each word, in place.

    Args:
        truth: (words,) the gold labels.
        squares: (weights,) sums of squared gradients, also updated in place.

    Returns:
        The (labels + 1, labels + 1) gradient of the transition scores.
    """
    edge = len(factors) - 1
    gradient, errors = np.zeros((edge + 1, edge + 1)), np.zeros(edge)
    wrong = np.zeros(edge, np.int64)
    for sentence in range(len(offsets) - 1):
        first, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        table = _potentials(features[first : first + length], rows, targets, weights, edge)
        forward, backward = _forward_backward(table, factors)
        for word in range(length):
            count = 0
            for label in range(edge):
                expected = forward[word, label] * backward[word, label]
                error = (label == truth[first + word]) - expected
                errors[label] = error if abs(error) > _NO_GRADIENT else 0.0
                wrong[count] = label
                count += abs(error) > _NO_GRADIENT
                gradient[edge, label] += error * (word == 0)
                gradient[label, edge] += error * (word == length - 1)
            if word:
                gradient[truth[first + word - 1], truth[first + word]] += 1
                for before in range(edge):
                    mass = forward[word - 1, before]
                    for label in range(
                        edge if mass * backward[word - 1, before] > _NO_TRANSITION else 0
                    ):
                        onward = table[word, label] * backward[word, label]
                        gradient[before, label] -= mass * factors[before, label] * onward
            for feature in features[first + word]:
                if feature >= 0 and count:
                    size = rows[feature + 1] - rows[feature]
                    for step in range(count if size == edge else size):
                        at = rows[feature] + (wrong[step] if size == edge else step)
                        error = errors[wrong[step] if size == edge else targets[at]]
                        squares[at] += error * error
                        weights[at] += rate * error / math.sqrt(squares[at])
    return gradient


@kernel
def decode(
    offsets: Longs, features: Ints, rows: Longs, targets: Ints, weights: Array, factors: Floats
) -> tuple[Ints, Floats, Floats]:
    """Find the Viterbi labels, and return the three (words,) arrays of ``crf.Labelling``."""
    edge, count = len(factors) - 1, len(features)
    labels, alone, following = np.zeros(count, np.int32), np.zeros(count), np.zeros(count)
    for sentence in range(len(offsets) - 1):
        first, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        table = _potentials(features[first : first + length], rows, targets, weights, edge)
        forward, backward = _forward_backward(table, factors)
        best, origin = np.zeros((length, edge)), np.zeros((length, edge), np.int32)
        top, chosen = 1.0, 0
        for word in range(length):
            for before in range(edge if word else 0):
                mass = best[word - 1, before] / top
                for label in range(edge if forward[word - 1, before] > _NO_PATH else 0):
                    if mass * factors[before, label] > best[word, label]:
                        best[word, label] = mass * factors[before, label]
                        origin[word, label] = before
            top = 1e-300
            for label in range(edge):
                best[word, label] = (
                    best[word, label] * table[word, label] if word else forward[0, label]
                )
                if best[word, label] > top:
                    top, chosen = best[word, label], label
        for word in range(length - 1, -1, -1):
            before, at = origin[word, chosen], first + word
            labels[at], alone[at] = chosen, forward[word, chosen] * backward[word, chosen]
            if word:
                onward = factors[before, chosen] * table[word, chosen] * backward[word, chosen]
                following[at] = onward / max(backward[word - 1, before], 1e-300)
            chosen = before
    return labels, alone, following
