"""A nearest-neighbour graph of words, and Chinese Whispers (Biemann 2006) to cluster it."""

import numpy as np

from engine.support.arrays import Array, Longs
from engine.support.progress import Report

_BLOCK = 500
_SWEEPS = 20

Graph = list[dict[int, float]]


def build_neighbour_graph(vectors: Array, count: int, report: Report) -> Graph:
    """Link each unit vector to its ``count`` nearest others, with their cosine as the weight."""
    graph: Graph = [{} for _ in vectors]
    count = min(count, len(vectors) - 1)
    for first in range(0, len(vectors), _BLOCK):
        report("")
        cosines = vectors[first : first + _BLOCK] @ vectors.T
        np.fill_diagonal(cosines[:, first:], -1)
        nearest = np.argpartition(-cosines, count, axis=1)[:, :count]
        # Rounded, so that floating-point differences between machines do not change the clusters.
        weights = np.take_along_axis(cosines, nearest, axis=1).round(4)
        for node, row in enumerate(zip(nearest.tolist(), weights.tolist(), strict=True), first):
            for other, weight in zip(*row, strict=True):
                if weight > 0:
                    graph[node][other] = graph[other][node] = weight
    return graph


def cluster_graph(graph: Graph, seed: int, report: Report) -> Longs:
    """In random order, each node takes the class that is strongest among its neighbours."""
    classes, random = list(range(len(graph))), np.random.default_rng(abs(seed))
    for _ in range(_SWEEPS):
        report("")
        before = classes.copy()
        for node in random.permutation(len(graph)).tolist():
            votes = {classes[node]: 0.0}
            for other, weight in graph[node].items():
                votes[classes[other]] = votes.get(classes[other], 0.0) + weight
            classes[node] = max(votes, key=votes.__getitem__)
        if classes == before:
            break
    return np.array(classes, np.int64)
