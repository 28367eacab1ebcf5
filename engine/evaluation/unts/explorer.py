"""Browse the conflict graph of the UNTS bound by connected component and by neighbourhood."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.evaluation.unts.bound import UntsBound
from engine.evaluation.unts.conflicts import connected_components, crossing_rows
from engine.support.arrays import Longs

_IN_A_COLUMN = 13


class ConflictComponent(NamedTuple):
    """A connected component. ``strings`` are heaviest first; ``lost`` weighs the unchosen ones."""

    strings: list[int]
    conflicts: int
    lost: int


class Neighbourhood(NamedTuple):
    """The strings nearest to ``centre``. ``names`` gives each one's text and weight."""

    centre: int
    kept: list[int]
    given_up: list[int]
    edges: list[tuple[int, int]]
    names: dict[int, tuple[str, int]]


class ConflictExplorer:
    """A bound's conflict graph, indexed for browsing. Strings with no conflict are left out."""

    def __init__(self, bound: UntsBound) -> None:
        self.bound, self.occurrences = bound, bound.problem.occurrences
        weight, chosen = self.occurrences.weight, bound.heaviest.chosen
        self.components = []
        for edges in connected_components(bound.graph.edges):
            nodes = np.unique(edges)
            nodes = nodes[np.argsort(-weight[nodes], kind="stable")]
            lost = int(weight[nodes[~chosen[nodes]]].sum())
            self.components.append(ConflictComponent(nodes.tolist(), len(edges), lost))
        self.rivals: dict[int, list[int]] = defaultdict(list)
        edges = bound.graph.edges
        for one, other in edges[np.argsort(-weight[edges].sum(axis=1), kind="stable")].tolist():
            self.rivals[one].append(other)
            self.rivals[other].append(one)
        self.names = {string: self.spell(string) for string in self.rivals}

    def spell(self, string: int) -> str:
        problem, spans = self.bound.problem, self.occurrences.spans
        row = self.occurrences.example[string]
        place = (int(column[row]) for column in (spans.sentence, spans.start, spans.end))
        return problem.alphabet.spell(problem.corpus.text.content, *place)

    def around(self, centre: int) -> Neighbourhood:
        """Collect neighbours breadth first, heaviest first, until the columns are full."""
        chosen, shown = self.bound.heaviest.chosen, [centre]
        columns: dict[bool, list[int]] = {True: [], False: []}
        columns[bool(chosen[centre])].append(centre)
        for string in shown:
            for rival in self.rivals[string]:
                column = columns[bool(chosen[rival])]
                if rival not in shown and len(column) < _IN_A_COLUMN:
                    column.append(rival)
                    shown.append(rival)
        edges = [(a, b) for a in shown for b in self.rivals[a] if a < b and b in shown]
        names = {s: (self.names[s], int(self.occurrences.weight[s])) for s in shown}
        return Neighbourhood(centre, columns[True], columns[False], edges, names)

    def sentences_with(self, string: int) -> Longs:
        spans = self.occurrences.spans
        return np.unique(spans.sentence[spans.label == string]).astype(np.int64)

    def sentences_in_conflict(self, string: int) -> Longs:
        """Find the sentences in which the string crosses one of its neighbours in the graph."""
        spans = self.occurrences.spans
        spans = spans.where(np.isin(spans.label, [string, *self.rivals[string]]))
        own = spans.label == string
        rows = [one[own[one] | own[other]] for one, other in crossing_rows(spans)]
        return np.unique(spans.sentence[np.concatenate(rows)]).astype(np.int64)
