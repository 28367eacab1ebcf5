"""Find the heads of many trees at once. This is ``HeadFinder.heads``, vectorised.

A *node* is a terminal's row, or a phrase's row plus the number of terminals.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.data.corpus.forest import ColumnForest
from engine.data.corpus.labels import category
from engine.data.corpus.table import Table
from engine.data.dependencies.heads import HeadCandidate, HeadFinder, phrase_over
from engine.support.arrays import Array, Flags, Longs, run_starts


class ColumnHeads(NamedTuple):
    """The heads of some trees, with a row for each node. A terminal is its own head.

    Attributes:
        parent: The node's parent, or -1.
        child: Its head child.
        word: The terminal that is its head word.
        is_word: For the terminals alone, which are not punctuation.
    """

    parent: Longs
    child: Longs
    word: Longs
    is_word: Flags


def find_heads(
    terminals: Table, phrases: Table, strings: Sequence[str], finder: HeadFinder
) -> ColumnHeads:
    """Find the head of each phrase, deepest level first."""
    forest, count = ColumnForest(terminals, phrases), len(terminals)
    above = np.append(forest.word_parents, forest.parents)
    first = np.append(np.arange(count), forest.measure_yields().first)
    heads = ColumnHeads(
        parent=np.where(above < 0, -1, above + count),
        child=np.arange(len(above)),
        word=np.arange(len(above)),
        is_word=_flag_words(terminals, strings, finder),
    )
    labels, edges = phrases.texts["label"], phrases.column("edge")
    # ``known`` numbers the distinct descriptions of children, and ``seen`` has each node's number.
    known: dict[HeadCandidate, int] = {}
    seen = np.zeros(len(above), np.int64)

    def describe_terminal(tag: int, edge: int, weight: int) -> int:
        child = finder.describe_terminal(strings[tag], strings[edge])
        return known.setdefault(child._replace(weight=weight), len(known))

    def describe_phrase(label: int, edge: int, head: int) -> int:
        child = phrase_over(category(strings[label]), strings[edge], children[head])
        return known.setdefault(child, len(known))

    def rank(label: int, child: int) -> int:
        lightness, search, from_right = finder.rank(category(strings[label]), children[child])
        return ((lightness + 2) << 20 | (search + 1)) << 1 | from_right

    weights = (1 + heads.is_word) * ~terminals.numbers["empty"]
    columns = terminals.texts["tag"], terminals.column("edge"), weights
    seen[:count] = _map_distinct(describe_terminal, *columns)
    depths = np.append(forest.depths, 0)[above]
    levels = np.split(np.argsort(depths, kind="stable"), np.cumsum(np.bincount(depths)))[1:-1]
    for nodes in reversed(levels):
        children = list(known)
        ranks = _map_distinct(rank, labels[above[nodes]], seen[nodes])
        places = np.where(ranks & 1, -first[nodes], first[nodes])
        nodes = nodes[np.lexsort((places, ranks, above[nodes]))]
        nodes = nodes[run_starts(above[nodes])]
        rows, parents = above[nodes], heads.parent[nodes]
        heads.child[parents], heads.word[parents] = nodes, heads.word[nodes]
        seen[parents] = _map_distinct(describe_phrase, labels[rows], edges[rows], seen[nodes])
    return heads


def _flag_words(terminals: Table, strings: Sequence[str], finder: HeadFinder) -> Flags:
    """Which terminals are not punctuation."""
    tags = terminals.texts["tag"]
    # Elsewhere the tag decides.
    words = terminals.texts["word"] * ((tags == 0) | (not finder.tagset.punctuation))
    found = _map_distinct(
        lambda word, tag: finder.is_word(strings[word], strings[tag]), words, tags
    )
    return found.astype(np.bool_)


def _map_distinct(function: Callable[..., int], *columns: Array) -> Longs:
    """Apply a function to each row of the columns, calling it only once for equal rows."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        keys = keys * (int(column.max(initial=0)) + 1) + column
    _, first, places = np.unique(keys, return_index=True, return_inverse=True)
    values = map(function, *(column[first].tolist() for column in columns))
    return np.fromiter(values, np.int64, len(first))[places]
