"""A bottom-up chart parser that builds a packed forest (an and-or graph) of all parses.

Inside-outside and the decoders are passes over this forest.
"""

from typing import NamedTuple

import numpy as np

from engine.models.chunking.pcfg.binarisation import BinarisedGrammar
from engine.models.chunking.pcfg.lattice import Lattice
from engine.models.chunking.pcfg.robustness import TOP
from engine.support.arrays import Ints, Longs
from engine.support.errors import InputError
from engine.support.jit import kernel

MAX_EDGES = 1 << 23
_EDGES_A_WORD = 4096


class TooAmbiguous(InputError):
    """A sentence's forest would not fit in memory."""

    def __init__(self) -> None:
        super().__init__("This sentence has too many analyses under this grammar.")


class ParseForest(NamedTuple):
    """A packed parse forest. Nodes are constituents, and each edge is one way to build a node.

    Daughters come before their mothers, and the root is last.

    Attributes:
        symbol: (nodes,).
        start: (nodes,).
        end: (nodes,).
        offsets: (nodes + 1,). The first edge of each node.
        step: (edges,). A step of the binarised grammar, or the number of steps plus the number of a
            leaf of the lattice.
        left: (edges,). The left or only daughter node, or -1 for a leaf.
        right: (edges,). The right daughter node, or -1.
    """

    symbol: Ints
    start: Ints
    end: Ints
    offsets: Longs
    step: Ints
    left: Ints
    right: Ints


def parse(lattice: Lattice, steps: BinarisedGrammar) -> ParseForest | None:
    """Build the forest of a sentence, or return None if it has no parse."""
    room = min(_EDGES_A_WORD * len(lattice.words), MAX_EDGES)
    while True:
        nodes, edges = np.empty((room, 5), np.int32), np.empty((room, 4), np.int32)
        order = np.empty(room, np.int32)
        rules = steps.by_left, steps.right, steps.mother
        count = _fill(lattice.offsets, lattice.symbol, *rules, nodes, edges, order)
        if count >= 0:
            break
        if room >= MAX_EDGES:
            raise TooAmbiguous
        room = min(4 * room, MAX_EDGES)
    # TOP covers START and END, so it spans the whole input and is the last node to be finished.
    if nodes[order[count - 1], _SYMBOL] != steps.numbers[TOP]:
        return None
    kept, table = np.empty(count, np.int32), np.empty((3, room), np.int32)
    offsets, renumbered = np.zeros(count + 1, np.int64), np.full(count + 1, -1, np.int32)
    size = _keep_reachable(nodes, edges, order[:count], renumbered, kept, offsets, table)
    symbol, start, end = nodes[kept[:size], :3].T.copy()
    step, left, right = table[:, : offsets[size]].copy()
    return ParseForest(symbol, start, end, offsets[: size + 1], step, left, right)


# The columns of ``nodes`` and ``edges``. A node's edges form a linked list, and so do the nodes
# with the same symbol and start.
_SYMBOL, _START, _END, _LAST_EDGE, _SHORTER = range(5)
_STEP, _LEFT, _RIGHT, _EARLIER = range(4)


@kernel
def _fill(
    leaf_offsets: Longs,
    leaf_symbol: Ints,
    by_left: Longs,
    step_right: Ints,
    step_mother: Ints,
    nodes: Ints,
    edges: Ints,
    order: Ints,
) -> int:
    """Fill the chart bottom-up and from right to left, visiting only the nodes that exist.

    Args:
        leaf_offsets: (words + 1,). The first leaf of each word, including START and END.
        leaf_symbol: (leaves,).
        by_left: (symbols + 1,). The first step that has each symbol as its left daughter.
        step_right: (steps,).
        step_mother: (steps,).
        nodes: (capacity, 5). Receives the nodes.
        edges: (capacity, 4). Receives the edges.
        order: (capacity,). Receives the node numbers, daughters before mothers.

    Returns:
        The number of nodes, or -1 if the capacity is too small.
    """
    length, symbols = len(leaf_offsets) - 1, len(by_left) - 1
    ending = np.full((length + 1, symbols), -1, np.int32)  # Unfinished nodes at this start.
    longest = np.full((length + 1, symbols), -1, np.int32)  # Finished nodes, by start.
    pending = np.full(length + 1, 0, np.int32)
    made = finished = used = 0
    for start in range(length - 1, -1, -1):
        for leaf in range(leaf_offsets[start], leaf_offsets[start + 1]):
            if used == len(edges):
                return -1
            nodes[made, _END], nodes[made, _LAST_EDGE] = start + 1, used
            edges[used, _STEP] = len(step_right) + leaf
            edges[used, _LEFT] = edges[used, _RIGHT] = edges[used, _EARLIER] = -1
            ending[start + 1, leaf_symbol[leaf]] = made
            pending[start + 1] += 1
            made, used = made + 1, used + 1
        for end in range(start + 1, length + 1):
            for symbol in range(symbols):
                if not pending[end]:
                    break
                left = ending[end, symbol]
                if left < 0:
                    continue
                ending[end, symbol] = -1
                pending[end] -= 1
                nodes[left, _SYMBOL], nodes[left, _START] = symbol, start
                nodes[left, _SHORTER], longest[start, symbol] = longest[start, symbol], left
                order[finished] = left
                finished += 1
                for step in range(by_left[symbol], by_left[symbol + 1]):
                    alone = step_right[step] < 0
                    right = -1 if alone else longest[end, step_right[step]]
                    while alone or right >= 0:
                        if used == len(edges):
                            return -1
                        reach = end if alone else nodes[right, _END]
                        mother = ending[reach, step_mother[step]]
                        if mother < 0:
                            mother = ending[reach, step_mother[step]] = made
                            nodes[made, _END], nodes[made, _LAST_EDGE] = reach, -1
                            pending[reach] += 1
                            made += 1
                        edges[used, _STEP], edges[used, _LEFT] = step, left
                        edges[used, _RIGHT] = right
                        edges[used, _EARLIER] = nodes[mother, _LAST_EDGE]
                        nodes[mother, _LAST_EDGE] = used
                        used += 1
                        if alone:
                            break
                        right = nodes[right, _SHORTER]
    return finished


@kernel
def _keep_reachable(
    nodes: Ints, edges: Ints, order: Ints, renumbered: Ints, kept: Ints, offsets: Longs, table: Ints
) -> int:
    """Copy out the nodes and edges that are reachable from the root.

    Args:
        nodes: (capacity, 5). From ``_fill``.
        edges: (capacity, 4). From ``_fill``.
        order: (nodes,). The node numbers, with the root last.
        renumbered: (nodes + 1,). Filled with -1, and receives each kept node's new number. The
            extra last entry is for a missing daughter (index -1).
        kept: (nodes,). Receives each kept node's old number.
        offsets: (nodes + 1,). Receives the first edge of each kept node.
        table: (3, capacity). Receives the step, left daughter and right daughter of each edge.

    Returns:
        The number of nodes kept.
    """
    renumbered[order[-1]] = 0
    for at in range(len(order) - 1, -1, -1):
        edge = nodes[order[at], _LAST_EDGE] if renumbered[order[at]] == 0 else -1
        while edge >= 0:
            renumbered[edges[edge, _LEFT]] = renumbered[edges[edge, _RIGHT]] = 0
            edge = edges[edge, _EARLIER]
    renumbered[-1] = -1
    size = used = 0
    for node in order:
        if renumbered[node] < 0:
            continue
        edge = nodes[node, _LAST_EDGE]
        while edge >= 0:
            table[0, used] = edges[edge, _STEP]
            table[1, used] = renumbered[edges[edge, _LEFT]]
            table[2, used] = renumbered[edges[edge, _RIGHT]]
            used += 1
            edge = edges[edge, _EARLIER]
        renumbered[node], kept[size] = size, node
        size += 1
        offsets[size] = used
    return size
