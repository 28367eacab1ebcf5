"""Automaton induction by red-blue merging of the states of a prefix tree.

The two tests for a merge are MDI (Thollard, Dupont and de la Higuera 2000) and ALERGIA (Carrasco
and Oncina 1994).
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.models.automata.automaton import Automaton, Symbols, Transition
from engine.support.arrays import Longs
from engine.support.jit import kernel

# The rows of a table. Column i is both state i of the prefix tree and the edge that first led to
# it. A state's edges are a linked list, so that a large tagset costs no memory.
_SYMBOL, _TARGET, _COUNT, _NEXT_EDGE, _FIRST_EDGE, _STOPS, _TOTAL = range(7)


class MergeResult(NamedTuple):
    """A merged automaton and its ``divergence`` from the prefix tree, in bits a string.

    The divergence is summed merge by merge.
    """

    automaton: Automaton
    divergence: float


class PrefixTree:
    """The prefix tree acceptor of a sample. States are numbered by length, then alphabetically."""

    def __init__(self, sample: Mapping[Symbols, int]) -> None:
        passing: Counter[Symbols] = Counter()
        for symbols, count in sample.items():
            for end in range(len(symbols) + 1):
                passing[symbols[:end]] += count
        prefixes = sorted(passing, key=lambda prefix: (len(prefix), prefix))
        state = {prefix: number for number, prefix in enumerate(prefixes)}
        self._alphabet = sorted({prefix[-1] for prefix in prefixes[1:]})
        numbers = {symbol: number for number, symbol in enumerate(self._alphabet)}
        first, following = [-1] * len(prefixes), [-1] * len(prefixes)
        for child in range(len(prefixes) - 1, 0, -1):
            parent = state[prefixes[child][:-1]]
            following[child], first[parent] = first[parent], child
        self._table = table = np.zeros((7, len(prefixes)), np.int64)
        table[_SYMBOL, 1:] = [numbers[prefix[-1]] for prefix in prefixes[1:]]
        table[_TARGET] = np.arange(len(prefixes))
        table[_COUNT] = table[_TOTAL] = [passing[prefix] for prefix in prefixes]
        table[_NEXT_EDGE], table[_FIRST_EDGE] = following, first
        table[_STOPS] = [sample.get(prefix, 0) for prefix in prefixes]

    def mdi(self, alpha: float) -> MergeResult:
        """Merge while the divergence grows by less than alpha for each state saved."""
        return self._merge_states(alpha, False)

    def alergia(self, alpha: float) -> MergeResult:
        """Merge states whose frequencies pass Hoeffding's test at the level alpha."""
        return self._merge_states(float(np.sqrt(np.log(2 / alpha) / 2)), True)

    def _merge_states(self, threshold: float, hoeffding: bool) -> MergeResult:
        table, size = self._table.copy(), self._table.shape[1]
        reds, pairs = np.zeros(size, np.int64), np.zeros((size, 2), np.int64)
        log = np.zeros((5 * size + 1, 3), np.int64)
        kept, divergence = _merge(table, float(threshold), hoeffding, reds, pairs, log)
        edges, stops = np.zeros((size, 4), np.int64), np.zeros(kept, np.int64)
        rows: list[dict[str, Transition]] = [{} for _ in range(kept)]
        for source, symbol, target, count in edges[: _list_edges(table, edges, stops)].tolist():
            rows[source][self._alphabet[symbol]] = Transition(target, count)
        return MergeResult(Automaton(rows, stops.tolist()), divergence)


@kernel
def _list_edges(table: Longs, edges: Longs, stops: Longs) -> int:
    """Write out the merged automaton, and return its number of edges.

    States are numbered breadth first from the start, along the most frequent edge first.

    Args:
        table: (7, prefixes)
        edges: (prefixes, 4), filled with rows of source, symbol, target and count.
        stops: (states,), filled with each state's count of endings.
    """
    numbers, queue = np.full(len(edges), -1, np.int64), np.zeros(len(stops), np.int64)
    numbers[0], known, used = 0, 1, 0
    for source in range(len(stops)):
        first, edge = used, table[_FIRST_EDGE, queue[source]]
        stops[source] = table[_STOPS, queue[source]]
        while edge >= 0:
            # An insertion sort. Until it is done, a row's first cell holds its edge.
            at, used = used, used + 1
            while at > first and _precedes(table, edge, edges[at - 1, 0]):
                edges[at, 0], at = edges[at - 1, 0], at - 1
            edges[at, 0], edge = edge, table[_NEXT_EDGE, edge]
        for at in range(first, used):
            edge = edges[at, 0]
            target = table[_TARGET, edge]
            if numbers[target] < 0:
                numbers[target], queue[known] = known, target
                known += 1
            edges[at, 0], edges[at, 1] = source, table[_SYMBOL, edge]
            edges[at, 2], edges[at, 3] = numbers[target], table[_COUNT, edge]
    return used


@kernel
def _precedes(table: Longs, one: int, other: int) -> bool:
    """Whether one edge sorts before another: by count, then symbol. ``table``: (7, prefixes)."""
    if table[_COUNT, one] != table[_COUNT, other]:
        return bool(table[_COUNT, one] > table[_COUNT, other])
    return bool(table[_SYMBOL, one] < table[_SYMBOL, other])


@kernel
def _merge(
    table: Longs, threshold: float, hoeffding: bool, reds: Longs, pairs: Longs, log: Longs
) -> tuple[int, float]:
    """Merge states in place, and return the number left and the divergence.

    Args:
        table: (7, prefixes)
        threshold: MDI's alpha, or the factor of Hoeffding's bound.
        hoeffding: Whether to use ALERGIA's test rather than MDI's.
        reds: (prefixes,), scratch space for the red states.
        pairs: (prefixes, 2), scratch space for a queue of pairs of states.
        log: (5 * prefixes + 1, 3), scratch space for undoing a fold.
    """
    strings, red_count, divergence = table[_TOTAL, 0], 1, 0.0
    is_red = np.zeros(len(reds), np.bool_)
    is_red[0] = True
    while True:
        # The busiest blue state goes first, so that red states rest on the most evidence.
        blue, entry, busiest = -1, -1, 0
        for at in range(red_count):
            edge = table[_FIRST_EDGE, reds[at]]
            while edge >= 0:
                if table[_COUNT, edge] > busiest and not is_red[table[_TARGET, edge]]:
                    blue, entry, busiest = table[_TARGET, edge], edge, table[_COUNT, edge]
                edge = table[_NEXT_EDGE, edge]
        if entry < 0:
            return red_count, divergence
        for at in range(red_count):
            pairs[0, 0], pairs[0, 1] = reds[at], blue
            if hoeffding and not _are_compatible(table, pairs, threshold):
                continue
            table[_TARGET, entry] = reds[at]
            loss, folded, changes = _fold(table, pairs, log)
            if hoeffding or loss / strings / folded < threshold:
                divergence += loss / strings
                break
            for change in range(changes - 1, -1, -1):
                table[log[change, 0], log[change, 1]] = log[change, 2]
            table[_TARGET, entry] = blue
        else:
            reds[red_count], is_red[blue] = blue, True
            red_count += 1


@kernel
def _fold(table: Longs, pairs: Longs, log: Longs) -> tuple[float, int, int]:
    """Fold the subtree of the first pair's second state into its first state.

    Args:
        table: (7, prefixes)
        pairs: (prefixes, 2), a queue that starts with that pair.
        log: (5 * prefixes + 1, 3), filled with the row, column and old value of each change.

    Returns:
        The log-likelihood lost, the number of states folded away and the length of the log.
    """
    loss, done, waiting, changes = 0.0, 0, 1, 0

    def put(row: int, column: int, value: int, changes: int) -> int:
        log[changes, 0], log[changes, 1], log[changes, 2] = row, column, table[row, column]
        table[row, column] = value
        return changes + 1

    while done < waiting:
        kept, gone = pairs[done, 0], pairs[done, 1]
        done += 1
        loss += _pooling_gain(table[_TOTAL, kept], table[_TOTAL, gone])
        loss -= _pooling_gain(table[_STOPS, kept], table[_STOPS, gone])
        changes = put(_TOTAL, kept, table[_TOTAL, kept] + table[_TOTAL, gone], changes)
        changes = put(_STOPS, kept, table[_STOPS, kept] + table[_STOPS, gone], changes)
        edge = table[_FIRST_EDGE, gone]
        while edge >= 0:
            following, twin = table[_NEXT_EDGE, edge], _find_edge(table, kept, table[_SYMBOL, edge])
            if twin < 0:
                changes = put(_NEXT_EDGE, edge, table[_FIRST_EDGE, kept], changes)
                changes = put(_FIRST_EDGE, kept, edge, changes)
            else:
                loss -= _pooling_gain(table[_COUNT, twin], table[_COUNT, edge])
                changes = put(_COUNT, twin, table[_COUNT, twin] + table[_COUNT, edge], changes)
                pairs[waiting, 0], pairs[waiting, 1] = table[_TARGET, twin], table[_TARGET, edge]
                waiting += 1
            edge = following
    return loss, done, changes


@kernel
def _are_compatible(table: Longs, pairs: Longs, width: float) -> bool:
    """Whether the first pair, and each pair reached by the same symbols, pass Hoeffding's test.

    Args:
        table: (7, prefixes)
        pairs: (prefixes, 2), a queue that starts with that pair.
        width: The factor of Hoeffding's bound.
    """
    done, waiting = 0, 1
    while done < waiting:
        one, other = pairs[done, 0], pairs[done, 1]
        bound = width * (1 / np.sqrt(table[_TOTAL, one]) + 1 / np.sqrt(table[_TOTAL, other]))
        for turn in range(2):
            ours, theirs = pairs[done, turn], pairs[done, 1 - turn]
            our_total, their_total = table[_TOTAL, ours], table[_TOTAL, theirs]
            if abs(table[_STOPS, ours] / our_total - table[_STOPS, theirs] / their_total) >= bound:
                return False
            edge = table[_FIRST_EDGE, ours]
            while edge >= 0:
                twin = _find_edge(table, theirs, table[_SYMBOL, edge])
                their_share = table[_COUNT, twin] / their_total if twin >= 0 else 0.0
                if abs(table[_COUNT, edge] / our_total - their_share) >= bound:
                    return False
                if turn == 0 and twin >= 0:
                    pairs[waiting, 0] = table[_TARGET, edge]
                    pairs[waiting, 1] = table[_TARGET, twin]
                    waiting += 1
                edge = table[_NEXT_EDGE, edge]
        done += 1
    return True


@kernel
def _find_edge(table: Longs, state: int, symbol: int) -> int:
    """Find a state's edge for a symbol, or -1. ``table``: (7, prefixes)."""
    edge: int = table[_FIRST_EDGE, state]
    while edge >= 0 and table[_SYMBOL, edge] != symbol:
        edge = table[_NEXT_EDGE, edge]
    return edge


@kernel
def _pooling_gain(one: int, other: int) -> float:
    """How much c log c grows when two counts become one."""
    if one == 0 or other == 0:
        return 0.0
    both = one + other
    return float(one * np.log2(both / one) + other * np.log2(both / other))
