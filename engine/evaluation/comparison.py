"""Test trees set against gold trees, sentence by sentence."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, Flags, Ints, batches, gather
from engine.caching import cached
from engine.corpus.corpus import Corpus
from engine.corpus.table import Strings
from engine.corpus.text import Text
from engine.evaluation.brackets import Brackets, brackets_of
from engine.evaluation.marks import Mark
from engine.evaluation.matching import (
    COLUMNS,
    GOLD,
    MATCHED,
    TEST,
    Outcomes,
    Side,
    match,
)
from engine.evaluation.pairing import Exclusion, Pairing
from engine.evaluation.protocols import Protocol
from engine.evaluation.tally import Tally


@dataclass(frozen=True, eq=False)
class Comparison(Tally):
    """``wanted`` flags the gold sentences within the filter."""

    gold: Corpus
    pairing: Pairing
    wanted: Flags
    gold_side: Outcomes
    test_side: Outcomes

    @cached
    def gold_brackets(self) -> Brackets:
        """Large, and only an analysis of errors needs them. Identities hold within a side."""
        return brackets_of(self.gold, self.pairing.gold_text, self.protocol, Strings())

    @cached
    def test_brackets(self) -> Brackets:
        return brackets_of(self.pairing.test, self.pairing.test_text, self.protocol, Strings())

    @cached
    def exclusions(self) -> list[Exclusion]:
        return self.pairing.exclusions(self.gold, self.wanted)

    def with_counts(self, sentence: int, counts: Array) -> "Comparison":
        """The totals after one sentence has changed. That sentence's marks are not renewed."""
        changed = self.counts.copy()
        changed[sentence] = counts
        patched = replace(self, counts=changed)
        vars(patched).update(exclusions=self.exclusions)
        return patched

    def marks(self, sentence: int) -> tuple[list[Mark], list[Mark]]:
        """The mark of each phrase in a gold tree and in the test tree that answers it."""

        def listed(side: Outcomes, index: int) -> list[Mark]:
            rows = slice(side.offsets[index], side.offsets[index + 1]) if index >= 0 else slice(0)
            return [Mark(mark) for mark in side.marks[rows].tolist()]

        partner = self.pairing.partner[sentence]
        return listed(self.gold_side, sentence), listed(self.test_side, partner)


def compare(
    gold: Corpus,
    pairing: Pairing,
    protocol: Protocol,
    max_length: int | None = None,
    given: Flags | None = None,
) -> Comparison:
    """``given`` flags the test phrases that came from supervision."""
    wanted = gold.text.within(max_length)
    partner = np.where(wanted, pairing.partner, -1)
    if given is None:
        given = np.zeros(len(pairing.test.phrases), np.bool_)
    counts = np.zeros((len(gold), COLUMNS), np.int32)
    outcomes = Outcomes.blank(gold), Outcomes.blank(pairing.test)
    paired = np.flatnonzero(partner >= 0)
    for batch in batches(len(paired)):
        ours, theirs = paired[batch], partner[paired[batch]]
        rows = (
            gather(gold.phrases.offsets, ours)[1],
            gather(pairing.test.phrases.offsets, theirs)[1],
        )
        counts[ours], sides = _matched(
            (gold.take(ours), pairing.gold_text.take(ours)),
            (pairing.test.take(theirs), pairing.test_text.take(theirs)),
            protocol,
            given[rows[1]],
        )
        for outcome, side, places in zip(outcomes, sides, rows, strict=True):
            outcome.marks[places], outcome.counted[places] = side.marks, side.counted
    return Comparison(protocol, counts, partner >= 0, gold, pairing, wanted, *outcomes)


def _matched(
    gold: tuple[Corpus, Text], test: tuple[Corpus, Text], protocol: Protocol, given: Flags
) -> tuple[Ints, list[Side]]:
    """Each test sentence answers the gold sentence in the same place."""
    identities = Strings()
    both = [brackets_of(*side, protocol, identities) for side in (gold, test)]
    sides = [Side.of(brackets) for brackets in both]
    counts = match(sides[0], sides[1], given, protocol.parameters is None)
    if protocol.counts_whole_sentence:
        counts[:, [MATCHED, GOLD, TEST]] += (gold[1].content_lengths > 1)[:, None]
        for side, brackets in zip(sides, both, strict=True):
            side.marks[brackets.whole] = Mark.MATCHED
    return counts, sides
