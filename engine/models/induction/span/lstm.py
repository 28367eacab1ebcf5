"""Kernels for one direction of an LSTM over a batch of sentences: forward pass and gradients.

Tokens stay in their own order. ``steps`` is (time, sentences), with the longest sentences first:
``steps[t, b]`` is the token that sentence ``b`` reads at time ``t``, or -1 once it has ended. Row
-1 of the states is the zero start state. H is the size of a state.
"""

import numpy as np

from engine.support.arrays import Array, Longs
from engine.support.jit import vector_kernel

_ONE, _HALF, _LIMIT = np.float32(1), np.float32(0.5), np.float32(4.97)
# The continued fraction of tanh, cut after seven terms. It is within 0.0001, and vectorises.
_P0, _P1, _P2 = np.float32(135135), np.float32(17325), np.float32(378)
_Q1, _Q2, _Q3 = np.float32(62370), np.float32(3150), np.float32(28)


def time_steps(offsets: Longs, backward: bool) -> Longs:
    """The ``steps`` for sentences with these offsets.

    >>> time_steps(np.array([0, 1, 3]), backward=True).tolist()
    [[2, 0], [1, -1]]
    """
    order = np.argsort(-np.diff(offsets), kind="stable")
    first, lengths = offsets[order], np.diff(offsets)[order]
    time = np.arange(lengths[0])[:, None]
    return np.where(time < lengths, first + (lengths - 1 - time if backward else time), -1)


@vector_kernel
def _tanh(x: np.float32) -> np.float32:
    x = min(max(x, -_LIMIT), _LIMIT)
    square = x * x
    above = x * (_P0 + square * (_P1 + square * (_P2 + square)))
    return above / (_P0 + square * (_Q1 + square * (_Q2 + square * _Q3)))


@vector_kernel
def _add_products(out: Array, rows: Longs, left: Array, left_rows: Longs, right: Array) -> None:
    """``out[rows] += left[left_rows] @ right``.

    ``out`` is (any, N), ``left`` is (any, K) and ``right`` is (K, N), where K is a multiple of
    four. ``rows`` is (batch,), and ``left_rows`` is at least as long.
    """
    for first in range(0, len(rows), 2):
        second = min(first + 1, len(rows) - 1)
        a, b = left[left_rows[first]], left[left_rows[second]]
        x, y = out[rows[first]], out[rows[second]]
        for k in range(0, len(right), 4):
            w0, w1, w2, w3 = right[k], right[k + 1], right[k + 2], right[k + 3]
            a0, a1, a2, a3 = a[k], a[k + 1], a[k + 2], a[k + 3]
            b0, b1, b2, b3 = b[k], b[k + 1], b[k + 2], b[k + 3]
            if second > first:
                for j in range(len(x)):
                    v0, v1, v2, v3 = w0[j], w1[j], w2[j], w3[j]
                    x[j] += a0 * v0 + a1 * v1 + a2 * v2 + a3 * v3
                    y[j] += b0 * v0 + b1 * v1 + b2 * v2 + b3 * v3
            else:
                for j in range(len(x)):
                    x[j] += a0 * w0[j] + a1 * w1[j] + a2 * w2[j] + a3 * w3[j]


@vector_kernel
def run_forward(gates: Array, recurrent: Array, steps: Longs, states: Array, cells: Array) -> None:
    """Run the LSTM, and fill ``states`` and ``cells``.

    Args:
        gates: (tokens, 4H) the projected inputs. They are replaced by the activations of the input,
            forget and output gates and the candidate.
        recurrent: (H, 4H) weights.
        steps: (time, sentences) from ``time_steps``.
        states: (tokens + 1, H) zeros.
        cells: (tokens + 1, H) zeros.
    """
    size = len(recurrent)
    for time in range(len(steps)):
        rows = steps[time, : (steps[time] >= 0).sum()]
        if time:
            _add_products(gates, rows, states, steps[time - 1], recurrent)
        for sentence in range(len(rows)):
            row = rows[sentence]
            gate, cell, state = gates[row], cells[row], states[row]
            before = cells[steps[time - 1, sentence] if time else -1]
            for j in range(3 * size):
                gate[j] = _HALF + _HALF * _tanh(_HALF * gate[j])
            write, keep = gate[:size], gate[size : 2 * size]
            show, candidate = gate[2 * size : 3 * size], gate[3 * size :]
            for j in range(size):
                candidate[j] = _tanh(candidate[j])
            for j in range(size):
                cell[j] = keep[j] * before[j] + write[j] * candidate[j]
            for j in range(size):
                state[j] = show[j] * _tanh(cell[j])


@vector_kernel
def run_backward(
    gates: Array, transposed: Array, steps: Longs, cells: Array, state_gradients: Array
) -> None:
    """Backpropagate through time, and replace ``gates`` with the gradients of their inputs.

    Args:
        gates: (tokens, 4H) as ``run_forward`` left them.
        transposed: (4H, H) the recurrent weights, transposed.
        steps: (time, sentences) from ``time_steps``.
        cells: (tokens + 1, H) from ``run_forward``.
        state_gradients: (tokens, H), to which the recurrent gradients are added.
    """
    size = transposed.shape[1]
    carried = np.zeros((steps.shape[1], size), gates.dtype)
    for time in range(len(steps) - 1, -1, -1):
        rows = steps[time, : (steps[time] >= 0).sum()]
        for sentence in range(len(rows)):
            row = rows[sentence]
            gate, cell, gradient = gates[row], cells[row], state_gradients[row]
            before, total = cells[steps[time - 1, sentence] if time else -1], carried[sentence]
            write, keep = gate[:size], gate[size : 2 * size]
            show, candidate = gate[2 * size : 3 * size], gate[3 * size :]
            for j in range(size):
                squashed = _tanh(cell[j])
                total[j] += gradient[j] * show[j] * (_ONE - squashed * squashed)
                show[j] *= gradient[j] * squashed * (_ONE - show[j])
            for j in range(size):
                i, g = write[j], candidate[j]
                write[j] = total[j] * g * i * (_ONE - i)
                candidate[j] = total[j] * i * (_ONE - g * g)
            for j in range(size):
                total[j] *= keep[j]
                keep[j] = total[j] * before[j] * (_ONE - keep[j])
        if time:
            _add_products(state_gradients, steps[time - 1, : len(rows)], gates, rows, transposed)
