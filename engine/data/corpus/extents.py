"""Compute the span of words that each phrase covers, and whether it is continuous."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.table import Table
from engine.support.arrays import Flags, Ints, Longs, segment_ids
from engine.support.jit import kernel

_FAR = 1 << 30
_WORDS, _CONTENT, _CORE = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Extents:
    """The span of each phrase of a corpus, in word positions. A phrase of traces is 0 to 0.

    A phrase is ``continuous`` when nothing but punctuation interrupts it, since some treebanks
    attach all punctuation to the root.
    """

    offsets: Longs
    start: Ints
    end: Ints
    continuous: Flags

    @property
    def sentence(self) -> Ints:
        return segment_ids(self.offsets)

    @property
    def usable(self) -> Flags:
        """The phrases that are a span of one word or more."""
        return self.continuous & (self.end > self.start)


def measure_extents(terminals: Table, phrases: Table, punctuation: Flags) -> Extents:
    """Compute the span of each phrase. ``punctuation`` has a flag for each overt terminal."""
    if not len(phrases):  # Loading the kernel would take longer than reading most files.
        none = np.zeros(0, np.int32)
        return Extents(phrases.offsets, none, none, np.zeros(0, np.bool_))
    start, end, continuous = _measure(
        terminals.offsets,
        terminals.numbers["parent"],
        terminals.numbers["empty"],
        punctuation,
        phrases.offsets,
        phrases.numbers["parent"],
    )
    return Extents(phrases.offsets, start, end, continuous)


@kernel
def _measure(
    terminal_offsets: Longs,
    terminal_parents: Ints,
    empty: Flags,
    punctuation: Flags,
    phrase_offsets: Longs,
    phrase_parents: Ints,
) -> tuple[Ints, Ints, Flags]:
    """Compute ``start``, ``end`` and ``continuous``, each (phrases,).

    terminal_offsets, phrase_offsets: (sentences + 1,). terminal_parents, empty: (terminals,).
    punctuation: (words,). phrase_parents: (phrases,).
    """
    start = np.zeros(len(phrase_parents), np.int32)
    end = np.zeros(len(phrase_parents), np.int32)
    continuous = np.ones(len(phrase_parents), np.bool_)
    spoken = 0
    for sentence in range(len(terminal_offsets) - 1):
        base = phrase_offsets[sentence]
        phrases = phrase_offsets[sentence + 1] - base
        # Three ranges a phrase: its words, its words in content positions, and its core, which
        # is its words less any punctuation at the edges that no unbroken phrase inside it holds.
        low = np.full((phrases, 3), _FAR)
        high = np.full((phrases, 3), 0)
        count = np.full((phrases, 3), 0)
        word = content = 0
        for terminal in range(terminal_offsets[sentence], terminal_offsets[sentence + 1]):
            if empty[terminal]:
                continue
            parent = terminal_parents[terminal]
            if parent >= 0:
                for measure in range(1 if punctuation[spoken] else 3):
                    position = content if measure == _CONTENT else word
                    low[parent, measure] = min(low[parent, measure], position)
                    high[parent, measure] = position + 1
                    count[parent, measure] += 1
            content += 0 if punctuation[spoken] else 1
            word += 1
            spoken += 1
        for phrase in range(phrases - 1, -1, -1):
            if count[phrase, _WORDS] == 0:
                continue
            unbroken = high[phrase, _WORDS] - low[phrase, _WORDS] == count[phrase, _WORDS]
            has_content = count[phrase, _CONTENT] > 0
            measure = _WORDS if unbroken or not has_content else _CORE
            start[base + phrase], end[base + phrase] = low[phrase, measure], high[phrase, measure]
            width = high[phrase, _CONTENT] - low[phrase, _CONTENT]
            continuous[base + phrase] = unbroken or width == count[phrase, _CONTENT]
            if has_content:
                low[phrase, _CORE], high[phrase, _CORE] = start[base + phrase], end[base + phrase]
            parent = phrase_parents[base + phrase]
            for measure in range(3 if parent >= 0 else 0):
                low[parent, measure] = min(low[parent, measure], low[phrase, measure])
                high[parent, measure] = max(high[parent, measure], high[phrase, measure])
                count[parent, measure] += count[phrase, measure]
    return start, end, continuous
