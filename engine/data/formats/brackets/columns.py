"""Build the terminal and phrase columns of a corpus from the tokens of balanced trees."""

from dataclasses import dataclass

import numpy as np

from engine.data.formats.brackets.tokens import CLOSE, OPEN
from engine.support.arrays import Flags, Ints, Longs
from engine.support.jit import kernel

WORD, TAG, LEMMA, PARENT = range(4)
LABEL, PHRASE_PARENT = range(2)


@dataclass(frozen=True, eq=False)
class TreeColumns:
    """The trees of a file as arrays, with atom numbers for strings.

    ``terminals`` is (4, terminals), indexed by WORD, TAG, LEMMA and PARENT. ``phrases`` is (2,
    phrases), indexed by LABEL and PHRASE_PARENT.
    """

    terminal_offsets: Longs
    phrase_offsets: Longs
    terminals: Ints
    phrases: Ints
    depths: Longs


def build_columns(
    kind: Ints, trees: Longs, is_phrase: Flags, labelled: bool = True, lemmas: bool = False
) -> TreeColumns:
    """Build the columns of some trees.

    Args:
        kind: (tokens,), as in ``BracketTokens``.
        trees: (trees, 2), the range of tokens of each tree.
        is_phrase: (atoms,), the labels that are never tags, even over a single word.
        labelled: Whether the first atom in a bracket is its label.
        lemmas: Whether a leaf may be ``(tag word lemma)``.
    """
    offsets = np.zeros((3, len(trees) + 1), np.int64)
    room = len(kind) + len(trees)
    terminals, phrases = np.empty((4, room), np.int32), np.empty((2, room), np.int32)
    _fill_columns(kind, trees, is_phrase, labelled, lemmas, terminals, phrases, offsets)
    terminals, phrases = terminals[:, : offsets[0, -1]], phrases[:, : offsets[1, -1]]
    return TreeColumns(offsets[0], offsets[1], terminals, phrases, offsets[2, 1:])


@kernel
def _fill_columns(
    kind: Ints,
    trees: Longs,
    is_phrase: Flags,
    labelled: bool,
    lemmas: bool,
    terminals: Ints,
    phrases: Ints,
    offsets: Longs,
) -> None:
    """Fill ``terminals``, ``phrases`` and ``offsets``.

    kind: (tokens,). trees: (trees, 2). is_phrase: (atoms,). terminals: (4, capacity). phrases: (2,
    capacity). offsets: (3, trees + 1), the terminal offsets, phrase offsets and depths.
    """
    terminal = phrase = 0
    for tree in range(len(trees)):
        at, base, parent, depth = trees[tree, 0], phrase, -1, 0
        while at < trees[tree, 1]:
            word = tag = lemma = 0
            if kind[at] == CLOSE:
                parent = phrases[PHRASE_PARENT, base + parent]
                depth -= 1
                at += 1
                continue
            if kind[at] == OPEN:
                tag = kind[at + 1] if labelled and kind[at + 1] >= 0 else 0
                at += 2 if tag else 1
                atoms = 0
                while atoms < 3 and kind[at + atoms] >= 0:
                    atoms += 1
                room = 0 if not tag or is_phrase[tag] else 2 if lemmas else 1
                is_leaf = atoms <= room and kind[at + atoms] == CLOSE
                # A leaf that stands alone gets a root with no label.
                if not is_leaf or parent < 0:
                    phrases[LABEL, phrase] = 0 if is_leaf else tag
                    phrases[PHRASE_PARENT, phrase] = parent
                    parent = phrase - base
                    phrase += 1
                    depth += 1
                    offsets[2, tree + 1] = max(offsets[2, tree + 1], depth)
                if not is_leaf:
                    continue
                word = kind[at] if atoms else 0
                lemma = kind[at + 1] if atoms == 2 else 0
                at += atoms + 1
            else:
                word = kind[at]
                at += 1
            terminals[WORD, terminal], terminals[TAG, terminal] = word, tag
            terminals[LEMMA, terminal], terminals[PARENT, terminal] = lemma, parent
            terminal += 1
        offsets[0, tree + 1], offsets[1, tree + 1] = terminal, phrase
