"""Read chunks off a parse forest: those of the Viterbi parse, or the most probable chunk set.

The chunk-set decoder is that of Schmid and Schulte im Walde (2000), section 3.
"""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.data.corpus.record import Chunk
from engine.models.chunking.pcfg.binarisation import BinarisedGrammar
from engine.models.chunking.pcfg.forest import ParseForest
from engine.support.arrays import Flags, Floats, Ints, Longs
from engine.support.jit import kernel


class Decoder(StrEnum):
    CHUNK_SET = "chunk-set"
    VITERBI = "viterbi"


class DecodedChunks(NamedTuple):
    """The chunks, outer ones first, and the log probability of the parses that were summed."""

    chunks: list[Chunk]
    log_probability: float


def decode(
    forest: ParseForest, log_weights: Floats, steps: BinarisedGrammar, decoder: Decoder
) -> DecodedChunks:
    """Choose the chunks of a forest, given the log probability of each of its edges."""
    labels = steps.chunk_labels[forest.symbol]
    size = len(labels)
    # Each array has an extra last entry, which a missing daughter (index -1) reads and writes.
    scores, used = np.zeros(size + 1), np.zeros(size + 1, np.bool_)
    marks = np.append(_fingerprints(labels, forest.start, forest.end), 0)
    summing = Decoder(decoder) is Decoder.CHUNK_SET
    _choose_edges(
        forest.offsets, forest.left, forest.right, log_weights, summing, marks, scores, used
    )
    nodes = np.flatnonzero(used[:size] & (labels >= 0))[::-1]
    names = (steps.grammar.chunks[label] for label in labels[nodes])
    # Positions in a forest count START.
    found = map(Chunk, (forest.start[nodes] - 1).tolist(), (forest.end[nodes] - 1).tolist(), names)
    chunks = sorted(dict.fromkeys(found), key=lambda chunk: (chunk.start, -chunk.end))
    return DecodedChunks(chunks, float(scores[size - 1]))


def _fingerprints(labels: Ints, start: Ints, end: Ints) -> Longs:
    """Return a 64-bit hash of each chunk node, and 0 for others. A set's hash is their sum."""
    bits = ((labels + 1).astype(np.int64) << 40 | start.astype(np.int64) << 20 | end).view(
        np.uint64
    )
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):  # From SplitMix64.
        bits *= np.uint64(multiplier)
        bits ^= bits >> np.uint64(31)
    return np.where(labels >= 0, bits.view(np.int64), 0)


@kernel
def _choose_edges(
    offsets: Longs,
    left: Ints,
    right: Ints,
    log_weights: Floats,
    summing: bool,
    marks: Longs,
    scores: Floats,
    used: Flags,
) -> None:
    """Choose the best edge of each node, and mark the nodes of the resulting parse.

    Args:
        offsets: (nodes + 1,). The first edge of each node.
        left: (edges,).
        right: (edges,).
        log_weights: (edges,).
        summing: Whether to add up the probabilities of edges that yield the same chunks.
        marks: (nodes + 1,). Holds each node's own hash, and receives that of its best chunk set.
        scores: (nodes + 1,). Zeroed, and receives each node's best log probability.
        used: (nodes + 1,). Zeroed, and receives whether each node is in the chosen parse.
    """
    nodes = len(offsets) - 1
    chosen = np.full(nodes, -1, np.int32)
    totals = np.empty(len(left), np.float64)
    for node in range(nodes):
        scores[node], chosen[node] = -math.inf, offsets[node]
        for edge in range(offsets[node], offsets[node + 1]):
            total = log_weights[edge] + scores[left[edge]] + scores[right[edge]]
            if summing and total > -math.inf:
                mark = marks[left[edge]] + marks[right[edge]]
                # The latest edge with the same chunks holds the sum of all before it.
                for other in range(edge - 1, offsets[node] - 1, -1):
                    if (
                        marks[left[other]] + marks[right[other]] == mark
                        and totals[other] > -math.inf
                    ):
                        gap = abs(total - totals[other])
                        total = max(total, totals[other]) + math.log1p(math.exp(-gap))
                        break
            totals[edge] = total
            if total > scores[node]:
                scores[node], chosen[node] = total, edge
        marks[node] += marks[left[chosen[node]]] + marks[right[chosen[node]]]
    used[nodes - 1] = True
    for node in range(nodes - 1, -1, -1):
        if used[node]:
            used[left[chosen[node]]] = used[right[chosen[node]]] = True
