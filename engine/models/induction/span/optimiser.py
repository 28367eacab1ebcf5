"""The AdamW optimiser. In an embedding table, only the rows that a batch used are updated."""

import numpy as np

from engine.models.induction.span.network import Weights
from engine.support.arrays import Array, Longs
from engine.support.jit import vector_kernel

_SQUARES_KEPT, _DECAY = 0.99, 0.05
_MOMENTUM, _SMALL = 0.9, np.float32(1e-6)


class AdamW:
    def __init__(self, weights: Weights) -> None:
        self._weights, self._steps = weights, 0
        self._moments = {name: np.zeros((2, *w.shape), w.dtype) for name, w in weights.items()}

    def step(self, gradients: Weights, rate: float) -> None:
        self._steps += 1
        correction = np.sqrt(1 - _SQUARES_KEPT**self._steps) / (1 - _MOMENTUM**self._steps)
        for name, weights in self._weights.items():
            rows = gradients.get(f"{name} rows")
            decay = 0 if name.endswith("bias") else rate * _DECAY
            factors = np.array(
                [rate * correction, 1 - decay, 1 - _MOMENTUM, 1 - _SQUARES_KEPT], np.float32
            )
            rows = np.arange(len(weights)) if rows is None else rows.astype(np.int64)
            _update(weights, self._moments[name], rows, gradients[name], factors)


@vector_kernel
def _update(weights: Array, moments: Array, rows: Longs, gradients: Array, factors: Array) -> None:
    """Take one AdamW step on some rows of a matrix, in place.

    Args:
        weights: (R, D).
        moments: (2, R, D) the running means of the gradients and of their squares.
        rows: (N,) the rows to update.
        gradients: (N, D).
        factors: (4,) the corrected learning rate, 1 - weight decay, 1 - beta1 and 1 - beta2.
    """
    rate, kept, first_rate, second_rate = factors[0], factors[1], factors[2], factors[3]
    for at in range(len(rows)):
        weight, gradient = weights[rows[at]], gradients[at]
        mean, square = moments[0, rows[at]], moments[1, rows[at]]
        for j in range(len(weight)):
            # The small terms keep both moments from becoming denormal, which is slow.
            mean[j] += first_rate * (gradient[j] - mean[j] + _SMALL * _SMALL)
            square[j] += second_rate * (gradient[j] * gradient[j] - square[j] + _SMALL * _SMALL)
            weight[j] = weight[j] * kept - rate * mean[j] / (np.sqrt(square[j]) + _SMALL)
