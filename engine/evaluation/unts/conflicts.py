"""The conflict graph of the UNTS bound: strings that cross somewhere cannot both be phrases."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.data.corpus.spans import Spans
from engine.evaluation.unts.strings import Occurrences
from engine.support.arrays import Flags, Longs
from engine.support.progress import Report


@dataclass(frozen=True, eq=False)
class ConflictGraph:
    """``nodes`` flags strings. ``edges`` has a row for each pair, the smaller number first."""

    nodes: Flags
    edges: Longs

    def among(self, strings: Flags) -> "ConflictGraph":
        return ConflictGraph(self.nodes & strings, self.edges[strings[self.edges].all(axis=1)])


def crossing_rows(spans: Spans) -> Iterator[tuple[Longs, Longs]]:
    """Yield batches of the pairs of rows whose spans cross.

    Each span is compared with those that start inside it.
    """
    sentence, start, end = spans.sentence, spans.start, spans.end
    one, distance = np.arange(len(start)), 0
    while len(one):
        distance += 1
        one = one[one + distance < len(start)]
        one = one[(sentence[one + distance] == sentence[one]) & (start[one + distance] < end[one])]
        crossed = one[end[one + distance] > end[one]]
        yield crossed, crossed + distance


def find_self_overlapping(occurrences: Occurrences) -> Flags:
    """Flag the strings that overlap themselves, as NN NN does in NN NN NN. None can be chosen."""
    spans = occurrences.spans
    order = np.argsort(spans.label, kind="stable")
    one, other = order[:-1], order[1:]
    overlap = (spans.label[one] == spans.label[other]) & (spans.start[other] < spans.end[one])
    overlap &= spans.sentence[one] == spans.sentence[other]
    return np.bincount(spans.label[one[overlap]], minlength=len(occurrences.total)) > 0


def build_conflict_graph(occurrences: Occurrences, strings: Flags, report: Report) -> ConflictGraph:
    spans, pairs = occurrences.of(strings), [np.zeros(0, np.int64)]
    label = spans.label.astype(np.int64)
    for one, other in crossing_rows(spans):
        report("finding conflicts")
        low, high = np.minimum(label[one], label[other]), np.maximum(label[one], label[other])
        pairs.append(np.unique(low << 32 | high))
    keys = np.unique(np.concatenate(pairs))
    return ConflictGraph(strings, np.column_stack([keys >> 32, keys & 0xFFFFFFFF]))


def connected_components(edges: Longs) -> list[Longs]:
    """The edges of each connected component, the largest first."""
    import networkx

    graph: networkx.Graph[int] = networkx.Graph(edges.tolist())
    component = np.zeros(edges.max(initial=0) + 1, np.int64)
    for nodes in networkx.connected_components(graph):
        component[list(nodes)] = min(nodes)
    owner = component[edges[:, 0]]
    order = np.argsort(owner, kind="stable")
    parts = np.split(edges[order], np.flatnonzero(np.diff(owner[order])) + 1)
    return sorted((part for part in parts if len(part)), key=len, reverse=True)
