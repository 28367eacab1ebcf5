"""The inside-outside algorithm on a parse forest: sentence probability and expected counts."""

import math

import numpy as np

from engine.models.chunking.pcfg.forest import ParseForest
from engine.support.arrays import Floats, Ints, Longs
from engine.support.jit import kernel


def inside_outside(forest: ParseForest, log_weights: Floats) -> tuple[float, Floats]:
    """Return the sentence's log probability, and the expected count of each edge."""
    # Each array has an extra last entry, which a missing daughter (index -1) reads and writes.
    inside, reached = np.zeros((2, len(forest.symbol) + 1))
    counts = np.zeros(len(log_weights))
    _run_passes(forest.offsets, forest.left, forest.right, log_weights, inside, reached, counts)
    return float(inside[-2]), counts


@kernel
def _run_passes(
    offsets: Longs,
    left: Ints,
    right: Ints,
    log_weights: Floats,
    inside: Floats,
    reached: Floats,
    counts: Floats,
) -> None:
    """Run the inside pass, and then the outside pass.

    Args:
        offsets: (nodes + 1,). The first edge of each node.
        left: (edges,).
        right: (edges,).
        log_weights: (edges,).
        inside: (nodes + 1,). Zeroed, and receives the log inside probabilities.
        reached: (nodes + 1,). Zeroed, and receives each node's posterior probability.
        counts: (edges,). Receives each edge's expected count.
    """
    nodes = len(offsets) - 1
    for node in range(nodes):
        edges = range(offsets[node], offsets[node + 1])
        best, total = -math.inf, 0.0
        for edge in edges:
            counts[edge] = log_weights[edge] + inside[left[edge]] + inside[right[edge]]
            best = max(best, counts[edge])
        for edge in edges:
            counts[edge] = math.exp(counts[edge] - best) if best > -math.inf else 0.0
            total += counts[edge]
        inside[node] = best + math.log(total) if total else -math.inf
        for edge in edges:
            counts[edge] /= max(total, 1.0)
    # Each edge now holds its share of its node. ``reached`` is outside × inside / P(sentence),
    # which stays between 0 and 1 however long the sentence is.
    reached[nodes - 1] = 1.0
    for node in range(nodes - 1, -1, -1):
        for edge in range(offsets[node], offsets[node + 1]):
            counts[edge] *= reached[node]
            reached[left[edge]] += counts[edge]
            reached[right[edge]] += counts[edge]
