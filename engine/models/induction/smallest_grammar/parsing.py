"""Minimal grammar parsing: encode a sequence with as few terminals and rules as possible."""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from engine.models.induction.symbol_stream import BOUNDARY
from engine.support.arrays import Ints, Longs
from engine.support.jit import kernel

String = tuple[int, ...]


def join_stream(strings: Sequence[String]) -> Ints:
    """Concatenate strings into a stream, with ``BOUNDARY`` around each."""
    return np.fromiter(chain([BOUNDARY], *((*string, BOUNDARY) for string in strings)), np.int32)


def split_stream(stream: Ints) -> list[String]:
    """Split a stream at each ``BOUNDARY``."""
    symbols, edges = stream.tolist(), np.flatnonzero(stream == BOUNDARY).tolist()
    return [tuple(symbols[before + 1 : after]) for before, after in pairwise(edges)]


def expand_rules(sides: Sequence[String], first_rule: int) -> list[String]:
    """Expand each rule to its terminals. A rule may use any other, but there must be no cycle."""
    done: dict[int, String] = {}
    pending = list(range(len(sides)))
    while pending:
        side = [symbol - first_rule for symbol in sides[pending[-1]]]
        if missing := [rule for rule in side if rule >= 0 and rule not in done]:
            pending += missing
        else:
            parts = (done[rule] if rule >= 0 else (rule + first_rule,) for rule in side)
            done[pending.pop()] = tuple(chain(*parts))
    return [done[rule] for rule in range(len(sides))]


class MinimalParser:
    """Parses with a trie of repeats, which are strings of terminals.

    The repeats' symbols are numbered from ``first_rule``.
    """

    def __init__(self, repeats: Sequence[String], first_rule: int) -> None:
        arcs: dict[int, int] = {}
        ends = []
        for repeat in repeats:
            node = 0
            for terminal in repeat:
                node = arcs.setdefault(node << 32 | terminal, len(arcs) + 1)
            ends.append(node)
        keys = np.fromiter(arcs, np.int64, len(arcs))
        self._keys, self._targets = np.sort(keys), np.argsort(keys) + 1
        self._symbols = np.zeros(len(arcs) + 1, np.int32)
        self._symbols[ends] = first_rule + np.arange(len(repeats))
        self._repeats = repeats

    def parse(self, stream: Ints) -> Ints:
        return _encode_shortest(stream, self._keys, self._targets, self._symbols, True)

    def right_sides(self) -> Ints:
        """Encode each repeat with shorter ones, and return them as one stream."""
        return _encode_shortest(
            join_stream(self._repeats), self._keys, self._targets, self._symbols, False
        )


@kernel
def _encode_shortest(stream: Ints, keys: Longs, targets: Longs, symbols: Ints, whole: bool) -> Ints:
    """Find the shortest encoding by dynamic programming. In a tie the longest first part wins.

    Args:
        stream: (positions,) terminals and edges.
        keys: (arcs,) the trie's arcs, sorted, each as ``node << 32 | terminal``.
        targets: (arcs,) the node that each arc leads to.
        symbols: (arcs + 1,) the rule whose repeat ends at each node, or 0.
        whole: Whether one rule may cover a whole string.

    Returns:
        The encoded stream, of at most (positions,).
    """
    cost, after = np.zeros(len(stream) + 1, np.int64), np.zeros(len(stream), np.int64)
    chosen = stream.copy()
    for start in range(len(stream) - 1, -1, -1):
        cost[start], after[start] = cost[start + 1] + 1, start + 1
        node, end = 0, start
        while stream[end] != 0:
            key = (node << 32) + stream[end]
            arc = np.searchsorted(keys, key)
            if arc == len(keys) or keys[arc] != key:
                break
            node, end = targets[arc], end + 1
            allowed = whole or stream[start - 1] != 0 or stream[end] != 0
            if symbols[node] and allowed and cost[end] < cost[start]:
                cost[start], after[start], chosen[start] = cost[end] + 1, end, symbols[node]
    place = 0
    for count in range(cost[0]):
        chosen[count], place = chosen[place], after[place]
    return chosen[: cost[0]]
