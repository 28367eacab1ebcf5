"""A sentence's gold and test trees as tables of spans, (nodes, 8), for the repair kernels.

The gold table has a root over all the words, then the phrases from the top down, then the words.
The test table has the scored phrases. Positions leave out punctuation.
"""

from engine.support.arrays import Longs
from engine.support.jit import kernel

# ROW is the phrase's row in its corpus. Only the gold table uses the last three columns.
START, END, STATE, ROW, IDENTITY, CATEGORY, IS_WORD, PARENT = range(8)
# The states. An UNMATCHED node is missed if it is gold's, and otherwise wrong.
SETTLED, UNMATCHED, REMOVED = range(3)


@kernel
def link_parents(gold: Longs) -> None:
    """Fill the PARENT column. gold: (nodes, 8)."""
    gold[0, PARENT] = -1
    for node in range(1, len(gold)):
        above = node - 1
        while gold[above, START] > gold[node, START] or gold[above, END] < gold[node, END]:
            above -= 1
        gold[node, PARENT] = above


@kernel
def find_parent(gold: Longs, start: int, end: int) -> int:
    """Find the lowest phrase that holds these words and more, or the root. gold: (nodes, 8)."""
    for node in range(len(gold) - 1, 0, -1):
        is_wider = gold[node, END] - gold[node, START] > end - start
        if is_wider and gold[node, START] <= start and end <= gold[node, END]:
            return node
    return 0


@kernel
def find_child(gold: Longs, parent: int, word: int) -> int:
    """Find the child that holds a word, or -1 if it is outside the parent. gold: (nodes, 8)."""
    for node in range(parent + 1, len(gold)):
        if gold[node, PARENT] == parent and gold[node, START] <= word < gold[node, END]:
            return node
    return -1


@kernel
def child_categories(gold: Longs, parent: int, start: int, end: int) -> int:
    """The bit set of the categories of the children that start in a span. gold: (nodes, 8)."""
    found = 0
    for node in range(parent + 1, len(gold)):
        if gold[node, PARENT] == parent and start <= gold[node, START] < end:
            found |= 1 << gold[node, CATEGORY]
    return found


@kernel
def fill_covers(nodes: Longs, covers: Longs) -> None:
    """Store, for each boundary between words, the bounds of the smallest node that spans it.

    nodes: (nodes, 8). covers: (words + 1, 2).
    """
    for boundary in range(len(covers)):
        covers[boundary, START], covers[boundary, END] = 0, len(covers) - 1
    for node in range(len(nodes)):
        start, end = nodes[node, START], nodes[node, END]
        for boundary in range(start + 1, end if nodes[node, STATE] != REMOVED else 0):
            covers[boundary, START] = max(covers[boundary, START], start)
            covers[boundary, END] = min(covers[boundary, END], end)


@kernel
def crosses_any(covers: Longs, start: int, end: int) -> bool:
    """Whether a span crosses any node. covers: (words + 1, 2), from ``fill_covers``."""
    return bool(covers[start, END] < end or covers[end, START] > start)
