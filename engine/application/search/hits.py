"""Search results: the places in a corpus that a search or an error table refers to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.notation import escape_brackets, penn_leaves
from engine.data.corpus.record import Record
from engine.evaluation.repairs.instructions import RepairMove
from engine.support.arrays import Array, gather, run_starts
from engine.support.caching import cached

NO_NODE = 1 << 30


class Hit(NamedTuple):
    """One match, or one named node of a match.

    Attributes:
        node: A node reference, or ``NO_NODE`` for a sequence of words.
        start: The position of the first word.
        end: The position after the last word.
        name: Empty for a match itself. Otherwise the name of a node of the preceding match.
    """

    sentence: int
    node: int
    start: int
    end: int
    name: str


@dataclass(frozen=True, eq=False)
class Hits:
    """The results of a search.

    Attributes:
        layer: The name of the layer that was searched.
        table: (hits, 5). A column for each field of ``Hit``, sorted by sentence.
        names: The node names, which the last column indexes.
        moves: If the hits are parse errors, a function from a sentence's index and tree to its
            repairs.
    """

    layer: str
    table: Array
    names: Sequence[str] = ("",)
    moves: Callable[[int, Record], Sequence[RepairMove]] | None = None

    @cached
    def count(self) -> int:
        return int((self.table[:, 4] == 0).sum())

    @cached
    def sentences(self) -> Array:
        """The indices, in the whole corpus, of the sentences that have a hit."""
        return self._owners[run_starts(self._owners)]

    @cached
    def _owners(self) -> Array:
        return self.table[:, 0].astype(np.int64)

    @cached
    def matches(self) -> Array:
        """For each match, the row of ``table`` at which it starts, and then the number of rows."""
        return np.append(np.flatnonzero(self.table[:, 4] == 0), len(self.table))

    def first_from(self, sentence: int) -> int:
        """The number of the first match in or after a sentence, or else of the last."""
        row = self._owners.searchsorted(sentence)
        return min(int(self.matches.searchsorted(row)), self.count - 1)

    def take(self, matches: Array) -> "Hits":
        """Return only these matches, with their named nodes. The numbers must be ascending."""
        return replace(self, table=self.table[gather(self.matches, matches)[1]])

    def nodes_of(self, match: int) -> dict[str, Hit]:
        """Return a match's nodes by name, with the match itself under ""."""
        hits = self._rows(self.matches[match], self.matches[match + 1])
        return {hit.name: hit for hit in hits}

    def within(self, sentence: int) -> list[Hit]:
        return self._rows(*np.searchsorted(self._owners, [sentence, sentence + 1]))

    def _rows(self, low: int, high: int) -> list[Hit]:
        return [
            Hit(sentence, node, start, end, self.names[name])
            for sentence, node, start, end, name in self.table[low:high].tolist()
        ]


def hit_table(
    sentence: Array, node: Array | int, start: Array, end: Array, name: Array | int = 0
) -> Array:
    """Stack columns into a ``Hits.table``. A scalar is repeated for every row."""
    return np.stack(np.broadcast_arrays(sentence, node, start, end, name), axis=1, dtype=np.int32)


def excerpt(record: Record, hit: Hit) -> str:
    """Format the matched node or words as brackets on one line."""
    leaves = penn_leaves(record)
    if hit.node == NO_NODE:
        return " ".join(leaves[at] for at in record.overt_terminals()[hit.start : hit.end])
    if hit.node < 0:
        return leaves[~hit.node]
    return "".join(
        ")"
        if at is None
        else f" {leaves[~at]}"
        if at < 0
        else f" ({escape_brackets(record.labels[at])}"
        for at in record.walk(hit.node)
    )[1:]
