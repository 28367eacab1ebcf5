"""Flatten a batch of trees into one table of nodes in preorder, for vectorised matching."""

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.dependencies.column_heads import find_heads
from engine.data.dependencies.head_rules import head_rules_for_text
from engine.data.dependencies.heads import HeadFinder
from engine.support.arrays import (
    Array,
    Bytes,
    Flags,
    Ints,
    Longs,
    offsets_from,
    segment_ids,
)
from engine.support.caching import cached
from engine.support.jit import kernel

PHRASE, TAG, WORD = range(3)


class NodeTable:
    """The phrases, tags and words of some sentences, as columns with a row for each node.

    The subtree of node ``n`` is rows ``n:end[n]``, and covers terminals ``left[n]:right[n]``. A
    sentence with no tree gets a blank root. A blank root is not ``visible`` to patterns. ``source``
    is a node's row among the corpus's phrases or terminals, according to its ``kind``.

    Args:
        sentences: The indices of the sentences in ``corpus``.
        marks: How each phrase of ``corpus`` compares with the other tree, if that is known.
    """

    def __init__(self, corpus: Corpus, sentences: Array, marks: Bytes | None = None) -> None:
        self.corpus, self.sentences, self._marks = corpus, sentences, marks
        terminals, phrases = corpus.terminals, corpus.phrases
        sizes = [t.offsets[sentences + 1] - t.offsets[sentences] for t in (terminals, phrases)]
        table = np.zeros((9, int(2 * sizes[0].sum() + sizes[1].sum()) + len(sentences)), np.int32)
        self.offsets = _flatten(
            sentences.astype(np.int64),
            terminals.offsets,
            terminals.numbers["parent"],
            terminals.texts["tag"],
            terminals.texts["word"],
            phrases.offsets,
            phrases.numbers["parent"],
            phrases.texts["label"],
            table,
        )
        table = table[:, : self.offsets[-1]]
        self.label, self.kind, self.source, self.parent, self.end = table[:5]
        self.left, self.right, self.place, self.children = table[5:]
        self.visible: Flags = (self.label != 0) | (self.parent >= 0)

    def __len__(self) -> int:
        return len(self.label)

    @cached
    def sentence(self) -> Ints:
        return segment_ids(self.offsets)

    @cached
    def labels(self) -> Longs:
        """The distinct string numbers that occur as labels, tags or words."""
        return np.flatnonzero(np.bincount(self.label))

    @cached
    def marks(self) -> Array:
        """Each node's comparison mark. Tags and words are not scored, and have -1."""
        marks = np.full(len(self), -1, np.int8)
        if self._marks is not None:
            phrases = (self.kind == PHRASE) & self.visible
            marks[phrases] = self._marks[self.source[phrases]]
        return marks

    @cached
    def sisters(self) -> Ints:
        """How many children each node's parent has."""
        return np.where(self.parent < 0, 0, self.children[self.parent])

    @cached
    def words_before(self) -> Longs:
        return offsets_from(self.kind == WORD)

    @cached
    def head_children(self) -> Ints:
        """Each node's head child. A word is its own head, and so is a blank root with no tree."""
        corpus = self.corpus
        terminals, phrases = (
            each.take(self.sentences) for each in (corpus.terminals, corpus.phrases)
        )
        finder = HeadFinder(corpus.tagset, head_rules_for_text(corpus.text))
        children = find_heads(terminals, phrases, corpus.strings, finder).child
        # The row here of each node as ``find_heads`` numbers them.
        rows = np.zeros(len(children), np.int32)
        for nodes, own, whole, start in (
            (self.is_terminal, terminals, corpus.terminals, 0),
            ((self.kind == PHRASE) & (self.source >= 0), phrases, corpus.phrases, len(terminals)),
        ):
            shifts = start + own.offsets[:-1] - whole.offsets[self.sentences]
            rows[self.source[nodes] + shifts[self.sentence[nodes]]] = np.flatnonzero(nodes)
        heads: Ints = np.arange(len(self), dtype=np.int32) + (self.kind == TAG)
        heads[rows[len(terminals) :]] = rows[children[len(terminals) :]]
        return heads

    @cached
    def is_head(self) -> Flags:
        flags: Flags = self.head_children[self.parent] == np.arange(len(self))
        flags &= self.parent >= 0
        return flags

    @cached
    def head_words(self) -> Ints:
        """The word that each node's chain of heads ends in."""
        heads = self.head_children
        while not np.array_equal(lower := heads[heads], heads):
            heads = lower
        return heads

    @cached
    def edges(self) -> Ints:
        """The string number of the label on the edge above each phrase and terminal."""
        edges = np.zeros(len(self), np.int32)
        for table, chosen in (
            (self.corpus.phrases, (self.kind == PHRASE) & (self.source >= 0)),
            (self.corpus.terminals, self.is_terminal),
        ):
            if "edge" in table.texts:
                edges[chosen] = table.texts["edge"][self.source[chosen]]
        return edges

    @cached
    def is_terminal(self) -> Flags:
        """Which nodes stand for a terminal: its tag, or its word if it has no tag."""
        flags: Flags = (self.kind != PHRASE) & (self.kind[self.parent] == PHRASE)
        return flags

    @cached
    def is_spoken(self) -> Flags:
        """Which nodes are words and not empty elements."""
        flags: Flags = self.kind == WORD
        flags[flags] = ~self.corpus.terminals.numbers["empty"][self.source[flags]]
        return flags

    def node_of(self, sentence: int, reference: int) -> int:
        """Return the row of a node reference. ``sentence`` is an index within this table."""
        rows = np.arange(self.offsets[sentence], self.offsets[sentence + 1])
        rows = rows[(self.source[rows] >= 0) & (self.references(rows) == reference)]
        return int(rows[0])

    def references(self, nodes: Array) -> Array:
        """Convert rows to node references. A tag and its word are the same terminal."""
        sentences, source = self.sentences[self.sentence[nodes]], self.source[nodes]
        phrase = source - self.corpus.phrases.offsets[sentences]
        terminal = source - self.corpus.terminals.offsets[sentences]
        return np.asarray(np.where(self.kind[nodes] == PHRASE, phrase, ~terminal))

    def climb(self, passable: Flags) -> Array:
        """Return the highest node that each one reaches, going up only from ``passable`` nodes."""
        top: Array = np.where(passable & (self.parent >= 0), self.parent, np.arange(len(self)))
        while not np.array_equal(higher := top[top], top):
            top = higher
        return top


@kernel
def _flatten(
    sentences: Longs,
    terminal_offsets: Longs,
    terminal_parents: Ints,
    tags: Ints,
    words: Ints,
    phrase_offsets: Longs,
    phrase_parents: Ints,
    labels: Ints,
    table: Ints,
) -> Longs:
    """Write the nodes of some sentences into a table, in preorder.

    Args:
        sentences: (batch,). The indices of the sentences.
        terminal_offsets: (corpus sentences + 1,).
        terminal_parents: (corpus terminals,).
        tags: (corpus terminals,).
        words: (corpus terminals,).
        phrase_offsets: (corpus sentences + 1,).
        phrase_parents: (corpus phrases,).
        labels: (corpus phrases,).
        table: (9, capacity). Zeroed, and receives each node's label, kind, source, parent, end,
            left, right, place among its sisters and number of children.

    Returns:
        The first row of each sentence, (batch + 1,).
    """
    label, kind, source, parent, end = table[0], table[1], table[2], table[3], table[4]
    left, right, place, children = table[5], table[6], table[7], table[8]
    offsets = np.zeros(len(sentences) + 1, np.int64)
    for at in range(len(sentences)):
        first, last = terminal_offsets[sentences[at]], terminal_offsets[sentences[at] + 1]
        base, root = phrase_offsets[sentences[at]], offsets[at]
        phrases = phrase_offsets[sentences[at] + 1] - base
        # For each phrase: how many nodes it holds, its row, and a path upwards.
        work = np.zeros((3, phrases + 1), np.int64)
        size, row, path = work[0], work[1], work[2]
        for terminal in range(first, last):
            size[max(terminal_parents[terminal], 0)] += 2 if tags[terminal] else 1
        for phrase in range(phrases - 1, 0, -1):
            size[phrase_parents[base + phrase]] += size[phrase] + 1
        offsets[at + 1] = root + size[0] + 1
        row[0], parent[root], left[root], end[root] = root, -1, first, root + 1
        source[root], label[root] = (base, labels[base]) if phrases else (-1, 0)
        # Going through the words in order puts sisters in the order of their first words.
        # Until a node is full, its end is where its next child goes.
        for terminal in range(first, last):
            phrase, steps = max(terminal_parents[terminal], 0), 0
            while phrase and not row[phrase]:
                path[steps], phrase, steps = phrase, phrase_parents[base + phrase], steps + 1
            above = row[phrase]
            for step in range(steps - 1, -3, -1):
                if step == -1 and not tags[terminal]:
                    continue
                node = end[above]
                if step >= 0:
                    row[path[step]], held = node, size[path[step]]
                    label[node], source[node] = labels[base + path[step]], base + path[step]
                else:
                    held, kind[node], source[node] = step + 2, -step, terminal
                    label[node] = tags[terminal] if step == -1 else words[terminal]
                parent[node], place[node], end[node] = above, children[above], node + 1
                left[node], right[node] = terminal, terminal + 1
                end[above] += held + 1
                children[above] += 1
                above = node
        for node in range(offsets[at + 1] - 1, root, -1):
            right[parent[node]] = max(right[parent[node]], right[node])
    return offsets
