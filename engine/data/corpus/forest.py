"""Vectorised tree operations over many sentences: depths, yields and preorder numbering.

A *row* counts through all the sentences. The ``parent`` columns of a table count within each.
"""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.table import Table
from engine.support.arrays import Array, Longs, offsets_from, repeat_per_row, run_starts


class Yields(NamedTuple):
    """For each phrase: the rows of its first and last terminals, and how many it holds."""

    first: Longs
    last: Longs
    size: Longs


def parent_rows(children: Table, phrases: Table) -> Longs:
    """The row in ``phrases`` of each terminal's or phrase's parent, or -1."""
    parents = children.numbers["parent"]
    return np.where(
        parents < 0, -1, parents + repeat_per_row(phrases.offsets[:-1], children.offsets)
    )


def measure_depths(parents: Array) -> Longs:
    """A root has depth 1. A node that is in a cycle, or under one, has 0.

    >>> measure_depths(np.array([1, -1, 0, 4, 3])).tolist()
    [2, 1, 3, 0, 0]
    """
    # Pointer jumping: each round doubles the steps taken. The extra row is above every root, and is
    # its own parent.
    above, depths = np.append(parents, -1), np.append(np.ones(len(parents), np.int64), 0)
    for _ in range(len(parents).bit_length()):
        if above.max() < 0:
            break
        depths += depths[above]
        above = above[above]
    return np.where(above < 0, depths, 0)[:-1]


class ColumnForest:
    """The trees of many sentences, processed one level of depth at a time.

    ``word_parents``, (terminals,), and ``parents``, (phrases,), hold rows of phrases, or -1.
    """

    def __init__(self, terminals: Table, phrases: Table) -> None:
        self.word_parents = parent_rows(terminals, phrases)
        self.parents = parent_rows(phrases, phrases)
        self.depths = measure_depths(self.parents)
        by_depth = np.argsort(self.depths)
        self._below_roots = np.split(by_depth, np.cumsum(np.bincount(self.depths)))[2:]

    def measure_yields(self) -> Yields:
        count, words = len(self.parents), np.flatnonzero(self.word_parents >= 0)
        first = np.full(count, len(self.word_parents), np.int64)
        last = np.full(count, -1, np.int64)
        np.minimum.at(first, self.word_parents[words], words)
        np.maximum.at(last, self.word_parents[words], words)
        return Yields(
            self._pass_up(np.minimum, first),
            self._pass_up(np.maximum, last),
            self._pass_up(np.add, np.bincount(self.word_parents[words], minlength=count)),
        )

    def number_in_preorder(self, first_terminals: Longs) -> Longs:
        """Each phrase's place in its tree, with sisters in the order of their first terminals."""
        sizes = self._pass_up(np.add, np.ones(len(self.parents), np.int64))
        sisters = np.argsort(self.parents * (len(self.word_parents) + 1) + first_terminals)
        before = offsets_from(sizes[sisters])[:-1]
        eldest = np.maximum.accumulate(np.where(run_starts(self.parents[sisters]), before, 0))
        places = np.zeros(len(sisters), np.int64)
        places[sisters] = before - eldest + 1
        places[self.parents < 0] = 0
        for level in self._below_roots:
            places[level] += places[self.parents[level]]
        return places

    def _pass_up(self, combine: np.ufunc, values: Array) -> Longs:
        for level in reversed(self._below_roots):
            combine.at(values, self.parents[level], values[level])
        return values
