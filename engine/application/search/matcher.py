"""Match a Tregex pattern against a table of nodes, many nodes at a time.

A subpattern with no names is evaluated to one flag per node. Otherwise each way of matching is a
row in a table of bindings, which has a column for each name. Those tables are generated in pieces,
so that memory stays bounded.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from engine.application.search.fields import match_field
from engine.application.search.grammatical_functions import match_function
from engine.application.search.label_matching import LabelMatcher
from engine.application.search.node_table import WORD, NodeTable
from engine.application.search.pattern import (
    CompoundCondition,
    Condition,
    NodeDescription,
    PatternNode,
    RelationCondition,
    nodes_in,
)
from engine.application.search.relations import RELATIONS
from engine.support.arrays import Array, Flags, offsets_from
from engine.support.progress import Report

PAIRS_AT_ONCE = 1 << 18
# Batches of matches: indices into the nodes being tested, and a row of bindings for each index.
Bindings = Iterator[tuple[Array, Array]]


class Matcher:
    def __init__(
        self, root: PatternNode, forest: NodeTable, labels: LabelMatcher, report: Report
    ) -> None:
        self._root, self._forest, self._labels, self._report = root, forest, labels, report
        nodes = list(nodes_in(root))
        uses = Counter(
            name
            for node in nodes
            for name in (node.name, node.same_as, node.label_of, *node.variables)
            if name
        )
        self._column = {name: column for column, name in enumerate(uses)}
        self._reused = {name for name, count in uses.items() if count > 1}
        self._candidates: dict[PatternNode, Flags] = {}
        self._prepared: dict[RelationCondition, Any] = {}

    def matches(self) -> tuple[Array, dict[str, Array]]:
        """Each matching node once, and the named nodes of its first match, or -1."""
        nodes = np.flatnonzero(self._possible(self._root))
        found, named = self.test(nodes, {})
        return nodes[found], {name: bound[found] for name, bound in named.items()}

    def test(self, nodes: Array, given: Mapping[str, Array]) -> tuple[Flags, dict[str, Array]]:
        """Whether the pattern matches at each node, and the named nodes there, or -1.

        ``given`` fixes some names beforehand, with a node or -1 for each of ``nodes``.
        """
        bound = np.full((len(nodes), len(self._column)), -1, np.int32)
        for name in given.keys() & self._column.keys():
            bound[:, self._column[name]] = given[name]
        asked = np.flatnonzero(self._possible(self._root)[nodes])
        found = np.zeros(len(nodes), np.bool_)
        for rows, bindings in _first_binding(
            self._at(self._root, nodes[asked], bound[asked]), len(asked)
        ):
            found[asked[rows]], bound[asked[rows]] = True, bindings
        return found, {name: bound[:, at] for name, at in self._column.items() if name[0] != "%"}

    def allows(self, node: PatternNode, row: int) -> bool:
        """Whether a row meets those conditions of a pattern node that involve no name."""
        return bool(self._possible(node)[row])

    def _described(self, description: NodeDescription) -> Flags:
        forest = self._forest
        flags: Flags = self._labels.match(description, forest.labels)[forest.label]
        flags &= forest.visible
        if description.root and not description.anything:
            is_root: Flags = (forest.parent < 0) & (forest.source >= 0)
            return flags & ~is_root if description.negated else flags | is_root
        return flags

    def _possible(self, node: PatternNode) -> Flags:
        """Flag the nodes that meet every condition that does not depend on a name."""
        if node not in self._candidates:
            flags = self._described(node.description)
            if node.marks:
                flags &= np.isin(self._forest.marks, list(node.marks))
            if node.field:
                flags &= self._forest.kind == WORD
                flags[flags] = match_field(
                    self._forest.corpus, *node.field, self._forest.source[flags]
                )
            if node.function:
                flags[flags] = match_function(self._forest, node.function, np.flatnonzero(flags))
            for condition in node.conditions:
                if not _has_names(condition):
                    nodes = np.flatnonzero(flags)
                    unbound = np.zeros((len(nodes), 0), np.int32)
                    flags[nodes] = _any(self._every_way(condition, nodes, unbound), len(nodes))
            self._candidates[node] = flags
        return self._candidates[node]

    def _at(self, node: PatternNode, nodes: Array, bound: Array) -> Bindings:
        """Bind and match ``nodes``, which have passed ``_possible``. This overwrites ``bound``."""
        forest, column, keep = self._forest, self._column, np.ones(len(nodes), np.bool_)
        if node.same_as:
            keep &= bound[:, column[node.same_as]] == nodes
        if node.label_of:
            other = bound[:, column[node.label_of]]
            keep &= (other >= 0) & (forest.label[other] == forest.label[nodes])
        values = [(node.name, nodes)] if node.name else []
        for group, variable in node.description.groups:
            captured = self._labels.capture(node.description, group, forest.labels)
            values.append((variable, captured[forest.label[nodes]]))
        for name, value in values:
            keep &= (bound[:, column[name]] < 0) | (bound[:, column[name]] == value)
            bound[:, column[name]] = value
        rest = [condition for condition in node.conditions if _has_names(condition)]
        return self._all(rest, nodes, np.flatnonzero(keep), bound[keep])

    def _all(self, parts: Sequence[Condition], nodes: Array, rows: Array, bound: Array) -> Bindings:
        if not parts:
            yield rows, bound
        elif len(rows):
            for passed, bindings in self._ways(parts[0], nodes[rows], bound):
                yield from self._all(parts[1:], nodes, rows[passed], bindings)

    def _every_way(self, condition: Condition, nodes: Array, bound: Array) -> Bindings:
        if isinstance(condition, RelationCondition):
            return self._related(condition, nodes, bound)
        return self._combined(condition, nodes, bound)

    def _ways(self, condition: Condition, nodes: Array, bound: Array) -> Bindings:
        ways = self._every_way(condition, nodes, bound)
        binds = (name for node in nodes_in(condition) for name in (node.name, *node.variables))
        return _first_binding(ways, len(nodes)) if self._reused.isdisjoint(binds) else ways

    def _combined(self, condition: CompoundCondition, nodes: Array, bound: Array) -> Bindings:
        if condition.how == "&":
            yield from self._all(condition.parts, nodes, np.arange(len(nodes)), bound)
            return
        unmet = np.ones(len(nodes), np.bool_)
        for part in condition.parts:
            for rows, bindings in self._ways(part, nodes, bound):
                unmet[rows] = False
                if condition.how != "!":
                    yield rows, bindings
        if condition.how != "|":
            yield np.flatnonzero(unmet), bound[unmet]

    def _related(self, related: RelationCondition, nodes: Array, bound: Array) -> Bindings:
        forest, relation = self._forest, RELATIONS[related.symbol]
        if related not in self._prepared:
            chain = related.chain and self._described(related.chain)
            prepare = relation.prepare
            self._prepared[related] = prepare(forest, chain) if prepare else related.number
        possible = np.flatnonzero(self._possible(related.node))
        low, high = relation.window(forest, nodes)
        if related.node.same_as:
            only = bound[:, self._column[related.node.same_as]]
            low, high = np.maximum(low, only), np.minimum(high, only + 1)
        first = np.searchsorted(possible, low)
        counts = np.maximum(np.searchsorted(possible, high) - first, 0)
        before, start = offsets_from(counts), 0
        while start < len(nodes):
            self._report("")
            full = int(np.searchsorted(before, before[start] + PAIRS_AT_ONCE, "right")) - 1
            stop = max(full, start + 1)
            rows = np.repeat(np.arange(start, stop), counts[start:stop])
            others = possible[np.arange(before[start], before[stop]) - before[rows] + first[rows]]
            holds = relation.test(forest, nodes[rows], others, self._prepared[related])
            rows, start = rows[holds], stop
            for passed, bindings in self._at(related.node, others[holds], bound[rows]):
                yield rows[passed], bindings


def _has_names(condition: Condition) -> bool:
    return any(node.uses_names for node in nodes_in(condition))


def _any(ways: Bindings, count: int) -> Flags:
    found = np.zeros(count, np.bool_)
    for rows, _ in ways:
        found[rows] = True
    return found


def _first_binding(ways: Bindings, count: int) -> Bindings:
    """Keep only the first binding of each row, for when no later part depends on the choice."""
    seen = np.zeros(count, np.bool_)
    for rows, bindings in ways:
        rows, places = np.unique(rows, return_index=True)
        new = ~seen[rows]
        seen[rows] = True
        yield rows[new], bindings[places[new]]
