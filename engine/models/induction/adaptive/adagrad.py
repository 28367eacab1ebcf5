"""The sparse AdaGrad update of the adaptive method's weights, for one sentence."""

import numpy as np

from engine.support.arrays import Array, Floats, Ints
from engine.support.jit import kernel

_NEGLIGIBLE = 2e-3
_SMOOTHING = 0.3


@kernel
def adagrad_step(
    weights: Array, squares: Array, found: Ints, change: Floats, link_change: Floats, rate: float
) -> None:
    """Take one AdaGrad step, in place.

    Args:
        weights: (``WEIGHT_ROWS``, scores).
        squares: (``WEIGHT_ROWS``, scores) sums of squared gradients.
        found: (pairs, 2) the active features, from ``extract_features``.
        change: (words + 1, words + 1, scores) the gradient of each cell's scores. It is modified.
        link_change: (labels + 1, scores) the gradient of the links.
        rate: The learning rate.
    """
    n, width = len(change) - 1, weights.shape[1]
    matters = np.zeros((n + 1) * (n + 1), np.bool_)
    for i in range(n):
        for j in range(i + 1, n + 1):
            size = 0.0
            for score in range(width):
                size += abs(change[i, j, score])
                if j - i > 1:
                    change[i, i, score] += change[i, j, score]
                    change[j, 0, score] += change[i, j, score]
            matters[i * (n + 1) + j] = size > _NEGLIGIBLE
        matters[i * (n + 2)] = matters[(i + 1) * (n + 1)] = True
    # A feature's gradient is summed over the sentence first, in the slot of its first use.
    slots, used = np.full(2 * (len(found) + len(link_change)), -1, np.int32), len(link_change)
    rows, sums = np.arange(len(slots) // 2), np.empty((len(slots) // 2, width), np.float32)
    for row in range(used):
        for score in range(width):
            sums[row, score] = link_change[row, score]
    for at in range(len(found)):
        site, row = found[at, 0], found[at, 1]
        if not matters[site]:
            continue
        place = row % len(slots)
        while slots[place] >= 0 and rows[slots[place]] != row:
            place = (place + 1) % len(slots)
        if slots[place] < 0:
            slots[place], rows[used] = used, row
            for score in range(width):
                sums[used, score] = 0
            used += 1
        i, j, slot = site // (n + 1), site % (n + 1), slots[place]
        for score in range(width):
            sums[slot, score] += change[i, j, score]
    for slot in range(used):
        row = rows[slot]
        for score in range(width):
            gradient = sums[slot, score]
            squares[row, score] += gradient * gradient
            weights[row, score] += rate * gradient / np.sqrt(_SMOOTHING + squares[row, score])
