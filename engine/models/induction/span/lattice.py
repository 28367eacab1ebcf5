"""Inside-outside with the sibling bigram grammar, over a pruned lattice of likely spans and tags.

An *item* is a tag over one word, or a label over a span. A *row* is the sequence of a node's
children. A tree is a root over a row of items, where each phrase has its own row: one tag, or two
items or more. Its weight is the product of its items' weights and of a weight for each pair of
neighbours in a row, under that row's parent.
"""

from collections.abc import Sequence

import numpy as np

from engine.support.arrays import Array, Floats, Longs
from engine.support.jit import kernel

# The columns of an item. SYMBOL is its number as a child in the grammar, and PARENT as a parent. An
# item can be a child only of a phrase whose INNER equals the item's OUTER.
START, END, SYMBOL, PARENT, OUTER, INNER = range(6)
# The symbol at both ends of a row, the PARENT of the root item, and the PARENT of a tag item.
EDGE, ROOT, NO_PARENT = 0, 0, -1


def require_spans(items: Longs, spans: Sequence[tuple[int, int]]) -> None:
    """Fill in OUTER and INNER, so that every tree has a phrase over each of these spans.

    The spans must come outermost first, and no item may cross one.
    """
    start, end = items[:, START], items[:, END]
    for region, (first, last) in enumerate(spans, 1):
        inside = (first <= start) & (end <= last)
        is_itself = (first == start) & (end == last) & (items[:, PARENT] != NO_PARENT)
        items[inside, INNER] = items[inside & ~is_itself, OUTER] = region


@kernel
def item_marginals(items: Longs, weights: Floats, pairs: Array) -> tuple[Floats, float]:
    """Compute each item's marginal probability.

    Args:
        items: (items, 6) sorted by end and then by descending start, with tags before phrases. The
            last is the root.
        weights: (items,).
        pairs: (parents, symbols, symbols) the weight of one child after another.

    Returns:
        The (items,) marginals and the partition function. Both are 0 if there is no tree, or if the
        partition function leaves the range of a float.
    """
    count, length = len(items), items[-1, END]
    ending = np.searchsorted(items[:, END], np.arange(length + 2))
    # Phrases with the same start and label share the weights of the rows that they begin.
    group, leaders, limits = (
        np.full(count, -1),
        np.empty(count, np.int64),
        np.zeros(count + 1, np.int64),
    )
    groups = 0
    for item in range(count - 1, -1, -1):
        if items[item, PARENT] != NO_PARENT:
            for known in range(groups + 1):
                if known == groups:
                    leaders[groups], groups = item, groups + 1
                    limits[groups] = limits[known] + item - ending[items[item, START] + 1]
                if _share_prefix(items, leaders[known], item):
                    group[item] = known
                    break
    inside, rows, reached = np.zeros(count), np.zeros(limits[groups]), np.zeros(groups, np.int64)
    for known in range(groups):
        reached[known] = ending[items[leaders[known], START] + 1]
    for item in range(count):
        inside[item] = weights[item]
        known = group[item]
        if known < 0:
            continue
        start, table = items[item, START], pairs[items[item, PARENT]]
        shift, total = limits[known] - ending[start + 1], 0.0
        for child in range(reached[known], item):
            if _can_be_child(items, child, item) and inside[child] > 0:
                first, symbol = items[child, START], items[child, SYMBOL]
                weight = table[EDGE, symbol] * 1.0 if first == start else 0.0
                for before in range(ending[max(first, start + 1)], ending[first + 1]):
                    weight += rows[shift + before] * table[items[before, SYMBOL], symbol]
                rows[shift + child] = weight * inside[child]
        reached[known] = item
        for child in range(ending[items[item, END]], item):
            if _can_be_last_child(items, child, item):
                total += rows[shift + child] * table[items[child, SYMBOL], EDGE]
        inside[item] *= total
    if not 1e-290 < inside[-1] < 1e290:
        return np.zeros(count), 0.0
    return _outside(items, weights, pairs, ending, group, limits, inside, rows), inside[-1]


@kernel
def _share_prefix(items: Longs, one: int, other: int) -> bool:
    """Whether two of the (items, 6) can share the weights of the rows that they begin."""
    return bool(
        items[one, START] == items[other, START]
        and items[one, PARENT] == items[other, PARENT]
        and items[one, INNER] == items[other, INNER]
    )


@kernel
def _can_be_child(items: Longs, child: int, parent: int) -> bool:
    """Whether one of the (items, 6) can be a child of another that comes later."""
    return bool(
        items[child, START] >= items[parent, START] and items[child, OUTER] == items[parent, INNER]
    )


@kernel
def _can_be_last_child(items: Longs, child: int, parent: int) -> bool:
    """Whether one of the (items, 6) can be the last child of another with the same end.

    A unary chain is one label, so only the root may have a phrase as its only child.
    """
    is_only = items[child, START] == items[parent, START] and items[child, PARENT] != NO_PARENT
    return bool(items[parent, PARENT] == ROOT or not is_only)


@kernel
def _outside(
    items: Longs,
    weights: Floats,
    pairs: Array,
    ending: Longs,
    group: Longs,
    limits: Longs,
    inside: Floats,
    rows: Floats,
) -> Floats:
    """Run the outside pass and return the (items,) marginals.

    It propagates probabilities and not weights, so nothing can overflow. The first three arguments
    are those of ``item_marginals``.

    Args:
        ending: (words + 2,) the first item that ends at or after each position.
        group: (items,) the group with which a phrase shares its rows, or -1 for a tag.
        limits: (items + 1,) where each group's part of ``rows`` starts.
        inside: (items,) inside weights.
        rows: (cells,) the inside weight of an unfinished row, by its group and last child.
    """
    count = len(items)
    marginals, used = np.zeros(count), np.zeros(len(rows))
    marginals[-1] = 1
    earlier, last_of = np.full(count, -1), np.full(count, -1)
    for item in range(count):
        if group[item] >= 0:
            earlier[item], last_of[group[item]] = last_of[group[item]], item
    for item in range(count - 1, -1, -1):
        known = group[item]
        if known < 0:
            continue
        start, table = items[item, START], pairs[items[item, PARENT]]
        shift = limits[known] - ending[start + 1]
        for child in range(ending[items[item, END]], item):
            if marginals[item] > 0 and _can_be_last_child(items, child, item):
                weight = rows[shift + child] * table[items[child, SYMBOL], EDGE] * weights[item]
                used[shift + child] += marginals[item] * (weight / inside[item])
        for child in range(item - 1, max(earlier[item], ending[start + 1]) - 1, -1):
            share = used[shift + child]
            if share > 1e-12:
                marginals[child] += share
                first, symbol = items[child, START], items[child, SYMBOL]
                scale = inside[child] / rows[shift + child]
                for before in range(ending[max(first, start + 1)], ending[first + 1]):
                    weight = rows[shift + before] * scale * table[items[before, SYMBOL], symbol]
                    used[shift + before] += share * weight
    return marginals
