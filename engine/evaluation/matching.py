"""Match the brackets of gold and test trees. Scores and highlighting both use the result."""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.spans import crosses, span_keys
from engine.evaluation.brackets import Brackets
from engine.evaluation.marks import Mark
from engine.support.arrays import Bytes, Flags, Ints, Longs
from engine.support.jit import kernel

# LEFT_OUT counts the discontinuous gold phrases that the protocol does not score.
MATCHED, GOLD, TEST, CROSSING, GIVEN, HANDED_OVER, LEFT_OUT = range(7)
# The brackets of a binary tree, and how many a left-branching and a right-branching one match.
BINARY, LEFT_MATCHED, RIGHT_MATCHED = range(7, 10)
COLUMNS = 10


class PhraseMarks(NamedTuple):
    """The ``Mark`` of each phrase of a corpus.

    Where brackets are a set, all phrases over the same words are marked, and the first is counted.
    """

    offsets: Longs
    marks: Bytes
    counted: Flags

    @staticmethod
    def blank(corpus: Corpus) -> "PhraseMarks":
        size = len(corpus.phrases)
        return PhraseMarks(
            corpus.phrases.offsets, np.zeros(size, np.uint8), np.zeros(size, np.bool_)
        )


class BracketArrays(NamedTuple):
    """The gold or test brackets as arrays for ``match_brackets``, which fills in the last two.

    ``offsets`` is (sentences + 1,), and the others are (phrases,). Brackets match when their keys
    are equal; -1 is not scored.
    """

    offsets: Longs
    start: Ints
    end: Ints
    key: Longs
    continuous: Flags
    marks: Bytes
    counted: Flags

    @staticmethod
    def of(brackets: Brackets) -> "BracketArrays":
        key = np.where(
            brackets.scored, span_keys(brackets.identity, brackets.start, brackets.end), -1
        )
        blank = np.zeros(len(key), np.uint8), np.zeros(len(key), np.bool_)
        return BracketArrays(
            brackets.offsets, brackets.start, brackets.end, key, brackets.continuous, *blank
        )


@kernel
def _initialise_marks(side: BracketArrays, sentence: int, mark: int, as_set: bool) -> int:
    """Mark and count a sentence's scored brackets. Shapes are in ``BracketArrays``."""
    offsets, _, _, key, _, marks, counted = side
    total = 0
    for row in range(offsets[sentence], offsets[sentence + 1]):
        if key[row] >= 0:
            marks[row], counted[row] = mark, True
            for earlier in range(offsets[sentence], row if as_set else 0):
                if key[earlier] == key[row]:
                    counted[row] = False
            total += counted[row]
    return total


@kernel
def match_brackets(gold: BracketArrays, test: BracketArrays, given: Flags, as_set: bool) -> Ints:
    """Mark the brackets of both sides, and return each sentence's counts, (sentences, COLUMNS).

    Only the columns MATCHED to LEFT_OUT are filled.

    Args:
        given: (test phrases,), flags those that came from supervision.
        as_set: Whether equal brackets in a tree count once.
    """
    gold_offsets, gold_start, gold_end, gold_key, gold_continuous, gold_marks, _ = gold
    offsets, start, end, key, continuous, marks, counted = test
    counts = np.zeros((len(offsets) - 1, COLUMNS), np.int32)
    for sentence in range(len(counts)):
        for row in range(gold_offsets[sentence], gold_offsets[sentence + 1]):
            if gold_key[row] < 0 and not gold_continuous[row] and gold_end[row] > gold_start[row]:
                counts[sentence, LEFT_OUT] += 1
        counts[sentence, GOLD] = _initialise_marks(gold, sentence, Mark.MISSING.value, as_set)
        counts[sentence, TEST] = _initialise_marks(test, sentence, Mark.EXTRA.value, as_set)
        rows = slice(gold_offsets[sentence], gold_offsets[sentence + 1])
        rivals, rival_marks, unbroken = gold_key[rows], gold_marks[rows], gold_continuous[rows]
        starts, ends = gold_start[rows], gold_end[rows]
        for row in range(offsets[sentence], offsets[sentence + 1]):
            if key[row] < 0:
                continue
            found = crossed = False
            for rival in range(len(rivals)):
                if rivals[rival] == key[row] and (
                    as_set or not (found or rival_marks[rival] == Mark.MATCHED.value)
                ):
                    rival_marks[rival], found = Mark.MATCHED.value, True
            # With no branch, this loop is several times as fast.
            left, right, own = start[row], end[row], key[row]
            for rival in range(len(rivals) if continuous[row] else 0):
                counts_as_rival = (rivals[rival] >= 0) & (rivals[rival] != own) & unbroken[rival]
                crossed |= counts_as_rival & crosses(left, right, starts[rival], ends[rival])
            if found or crossed:
                marks[row] = Mark.MATCHED.value if found else Mark.CROSSING.value
            if counted[row]:
                counts[sentence, MATCHED] += found
                counts[sentence, CROSSING] += crossed
                counts[sentence, GIVEN] += given[row]
                counts[sentence, HANDED_OVER] += found and given[row]
    return counts
