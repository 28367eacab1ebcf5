"""Compare test trees with gold trees, giving counts for each sentence and marks for each phrase."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.evaluation.brackets import extract_brackets
from engine.evaluation.counts import BracketCounts
from engine.evaluation.marks import Mark
from engine.evaluation.matching import (
    BINARY,
    COLUMNS,
    GOLD,
    LEFT_MATCHED,
    MATCHED,
    RIGHT_MATCHED,
    TEST,
    BracketArrays,
    PhraseMarks,
    match_brackets,
)
from engine.evaluation.pairing import Exclusion, Pairing
from engine.evaluation.protocols import EvaluationProtocol
from engine.support.arrays import Array, Flags, Ints, Longs, batches, count_flags_before, gather
from engine.support.caching import cached


class SideBatch(NamedTuple):
    """The gold or test side of a batch. ``rows`` are its phrases' rows in the whole corpus."""

    corpus: Corpus
    text: Text
    rows: Longs

    @staticmethod
    def of(corpus: Corpus, text: Text, sentences: Array) -> "SideBatch":
        rows = gather(corpus.phrases.offsets, sentences)[1]
        return SideBatch(corpus.take(sentences), text.take(sentences), rows)


def _parts(
    gold: Corpus, pairing: Pairing, scored: Flags
) -> Iterator[tuple[Array, SideBatch, SideBatch]]:
    paired = np.flatnonzero(scored)
    for batch in batches(len(paired)):
        ours, theirs = paired[batch], pairing.partner[paired[batch]]
        test = SideBatch.of(pairing.test, pairing.test_text, theirs)
        yield ours, SideBatch.of(gold, pairing.gold_text, ours), test


@dataclass(frozen=True, eq=False)
class Comparison(BracketCounts):
    """The result of scoring test trees against gold.

    ``score`` has the totals, and ``exclusions`` the sentences that were not scored. ``wanted``
    flags the gold sentences within the length limit.
    """

    gold: Corpus
    pairing: Pairing
    wanted: Flags
    gold_side: PhraseMarks
    test_side: PhraseMarks

    @cached
    def exclusions(self) -> list[Exclusion]:
        return self.pairing.exclusions(self.gold, self.wanted)

    def parts(self) -> Iterator[tuple[SideBatch, SideBatch]]:
        """Yield the scored sentences in batches: gold, and the test trees in the same order."""
        return ((gold, test) for _, gold, test in _parts(self.gold, self.pairing, self.scored))

    def with_counts(self, sentence: int, counts: Array) -> "Comparison":
        """A copy with new counts for one sentence. That sentence's marks are not updated."""
        changed = self.counts.copy()
        changed[sentence] = counts
        patched = replace(self, counts=changed)
        totals = self.totals + counts - self.counts[sentence]
        vars(patched).update(exclusions=self.exclusions, totals=totals)
        return patched

    def marks(self, sentence: int) -> tuple[list[Mark], list[Mark]]:
        """The mark of each phrase in a gold tree and in the test tree paired with it."""

        def listed(side: PhraseMarks, index: int) -> list[Mark]:
            rows = slice(side.offsets[index], side.offsets[index + 1]) if index >= 0 else slice(0)
            return [Mark(mark) for mark in side.marks[rows].tolist()]

        partner = self.pairing.partner[sentence]
        return listed(self.gold_side, sentence), listed(self.test_side, partner)


def compare(
    gold: Corpus,
    pairing: Pairing,
    protocol: EvaluationProtocol,
    max_length: int | None = None,
    given: Flags | None = None,
) -> Comparison:
    """Match the brackets of paired trees.

    Args:
        max_length: Score only sentences of at most this many words, without punctuation.
        given: Flags the test phrases that came from supervision.
    """
    wanted = gold.text.within(max_length)
    scored = wanted & (pairing.partner >= 0)
    if given is None:
        given = np.zeros(len(pairing.test.phrases), np.bool_)
    counts = np.zeros((len(gold), COLUMNS), np.int32)
    outcomes = PhraseMarks.blank(gold), PhraseMarks.blank(pairing.test)
    for sentences, *parts in _parts(gold, pairing, scored):
        counts[sentences], sides = _match_batch(parts[0], parts[1], protocol, given[parts[1].rows])
        for outcome, side, part in zip(outcomes, sides, parts, strict=True):
            outcome.marks[part.rows], outcome.counted[part.rows] = side.marks, side.counted
    return Comparison(protocol, counts, scored, gold, pairing, wanted, *outcomes)


def _match_batch(
    gold: SideBatch, test: SideBatch, protocol: EvaluationProtocol, given: Flags
) -> tuple[Ints, list[BracketArrays]]:
    """Match a batch, in which the gold and test sentences are in the same order."""
    identities = StringPool()
    both = [extract_brackets(side.corpus, side.text, protocol, identities) for side in (gold, test)]
    sides = [BracketArrays.of(brackets) for brackets in both]
    counts = match_brackets(sides[0], sides[1], given, protocol.parameters is None)
    lengths, ours = gold.text.content_lengths, both[0]
    counts[:, BINARY] = np.maximum(lengths - 2, 0)
    edges = ours.start == 0, ours.end == lengths[ours.sentence]
    for column, at_edge in zip((LEFT_MATCHED, RIGHT_MATCHED), edges, strict=True):
        counts[:, column] = np.diff(count_flags_before(sides[0].counted & at_edge, ours.offsets))
    if protocol.counts_whole_sentence:
        columns = [MATCHED, GOLD, TEST, BINARY, LEFT_MATCHED, RIGHT_MATCHED]
        counts[:, columns] += (lengths > 1)[:, None]
        for side, brackets in zip(sides, both, strict=True):
            side.marks[brackets.whole] = Mark.MATCHED
    return counts, sides
