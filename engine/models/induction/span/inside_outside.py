"""Inside-outside in log space over all sets of non-crossing spans: the span parser's CRF layer."""

import math

import numpy as np

from engine.support.arrays import Array, Floats, Longs
from engine.support.jit import kernel

# The log weight of a span that is ruled out. It is finite, so that its sums are too.
IMPOSSIBLE = -1e9
_NEGLIGIBLE = -25.0


@kernel
def _log_add(a: float, b: float) -> float:
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


@kernel
def bracket_marginals(offsets: Longs, scores: Array) -> tuple[Floats, Floats]:
    """Compute each span's marginal probability, and each sentence's log partition function.

    Args:
        offsets: (sentences + 1,) where each sentence's words start.
        scores: (spans,) log weights, by sentence, then start, then end.

    Returns:
        The (spans,) marginals and the (sentences,) log partition functions.
    """
    marginals, totals, row = np.zeros(len(scores)), np.zeros(len(offsets) - 1), 0
    for sentence in range(len(totals)):
        n = offsets[sentence + 1] - offsets[sentence]
        end = row + n * (n + 1) // 2
        totals[sentence] = _inside_outside(n, scores[row:end], marginals[row:end])
        row = end
    return marginals, totals


@kernel
def _inside_outside(n: int, scores: Array, marginals: Floats) -> float:
    """Fill ``marginals`` for a sentence of ``n`` words, and return its log partition function.

    ``scores`` and ``marginals`` are both (n * (n + 1) / 2,).
    """
    # Log inside weights of a span: as one word or phrase (child), as a sequence of one or more
    # children (row, indexed by end and then start), and as a sequence of two or more (split).
    child, row, split = np.zeros((n, n + 1)), np.zeros((n + 1, n + 1)), np.zeros((n, n + 1))
    for i in range(n - 1, -1, -1):
        base = i * (2 * n - i + 1) // 2 - i - 1
        child[i, i + 1] = row[i + 1, i] = _log_add(0.0, scores[base + i + 1])
        for j in range(i + 2, n + 1):
            best, total = -np.inf, 0.0
            for k in range(i + 1, j):
                best = max(best, child[i, k] + row[j, k])
            for k in range(i + 1, j):
                term = child[i, k] + row[j, k] - best
                total += math.exp(term) if term > _NEGLIGIBLE else 0.0
            split[i, j] = best + math.log(total)
            child[i, j] = split[i, j] + scores[base + j]
            row[j, i] = _log_add(split[i, j], child[i, j])
    as_child, as_row = np.zeros((n, n + 1)), np.zeros((n + 1, n + 1))
    as_row[n, 0] = 1
    for i in range(n):
        base = i * (2 * n - i + 1) // 2 - i - 1
        for j in range(n, i + 1, -1):
            marginals[base + j] = as_child[i, j] + as_row[j, i] * math.exp(child[i, j] - row[j, i])
            used = as_child[i, j] + as_row[j, i]
            for k in range(i + 1, j if used > 1e-12 else 0):
                term = child[i, k] + row[j, k] - split[i, j]
                if term > _NEGLIGIBLE:
                    share = used * math.exp(term)
                    as_child[i, k] += share
                    as_row[j, k] += share
        marginals[base + i + 1] = math.exp(scores[base + i + 1] - child[i, i + 1])
    return float(row[n, 0])
