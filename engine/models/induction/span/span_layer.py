"""Kernels for the span parser's span representations, and for their gradients.

A span's vector is made from vectors at its two ends and the mean of those inside. A sentence of n
words has n(n+1)/2 spans, in order of start and then end.
"""

import numpy as np

from engine.support.arrays import Array, Longs, offsets_from
from engine.support.jit import vector_kernel

_ZERO = np.float32(0)
# Span widths are bucketed, more coarsely as they grow, and each bucket has one embedding.
_BUCKET = np.searchsorted([1, 2, 3, 4, 5, 7, 10, 14, 20, 30], np.arange(32))
WIDTHS = int(_BUCKET[-1]) + 1


def span_offsets(offsets: Longs) -> Longs:
    """Convert the offsets of the sentences' words to the offsets of their spans."""
    lengths = np.diff(offsets)
    return offsets_from(lengths * (lengths + 1) // 2)


def span_rows(length: int, start: Array, end: Array) -> Array:
    """The index of each span among all spans of a sentence of this length.

    >>> span_rows(3, np.array([0, 0, 1, 2]), np.array([1, 3, 2, 3])).tolist()
    [0, 2, 3, 5]
    """
    rows: Array = start * (2 * length - start + 1) // 2 + end - start - 1
    return rows


@vector_kernel
def combine_edges(
    offsets: Longs, left: Array, right: Array, inner: Array, widths: Array, kept: Array, out: Array
) -> None:
    """Set ``out`` to ReLU(left[first] + right[last] + mean(inner) + widths[width]) * kept.

    Args:
        offsets: (sentences + 1,) where each sentence's tokens start.
        left: (tokens, D).
        right: (tokens, D).
        inner: (tokens, D).
        widths: (``WIDTHS``, D).
        kept: (sentences, D) a dropout mask.
        out: (spans, D).
    """
    row, total = 0, np.zeros(out.shape[1], out.dtype)
    for sentence in range(len(offsets) - 1):
        mask = kept[sentence]
        for first in range(offsets[sentence], offsets[sentence + 1]):
            total[:] = 0
            for last in range(first, offsets[sentence + 1]):
                width = last - first + 1
                a, b, c, hidden = left[first], right[last], inner[last], out[row]
                by_width, share = widths[_BUCKET[min(width, 31)]], np.float32(1 / width)
                for j in range(len(total)):
                    total[j] += c[j]
                    hidden[j] = max(a[j] + b[j] + total[j] * share + by_width[j], _ZERO) * mask[j]
                row += 1


@vector_kernel
def distribute_gradients(
    offsets: Longs,
    hidden: Array,
    gradients: Array,
    kept: Array,
    left: Array,
    right: Array,
    inner: Array,
    widths: Array,
) -> None:
    """Backpropagate through ``combine_edges``, adding to the last four arrays.

    ``hidden`` is that function's (spans, D) output. ``gradients`` has the same shape, and is
    overwritten. The other shapes are as for ``combine_edges``.
    """
    row, total = len(hidden), np.zeros(hidden.shape[1], hidden.dtype)
    for sentence in range(len(offsets) - 2, -1, -1):
        mask = kept[sentence]
        for first in range(offsets[sentence + 1] - 1, offsets[sentence] - 1, -1):
            total[:] = 0
            for last in range(offsets[sentence + 1] - 1, first - 1, -1):
                row -= 1
                width, gradient, value = last - first + 1, gradients[row], hidden[row]
                a, b, c = left[first], right[last], inner[last]
                by_width, share = widths[_BUCKET[min(width, 31)]], np.float32(1 / width)
                for j in range(len(total)):
                    gradient[j] = gradient[j] * mask[j] if value[j] > _ZERO else _ZERO
                for j in range(len(total)):
                    a[j] += gradient[j]
                    b[j] += gradient[j]
                for j in range(len(total)):
                    by_width[j] += gradient[j]
                    total[j] += gradient[j] * share
                    c[j] += total[j]
