"""Pair each gold tree with its test tree, and give a reason for every sentence left out."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine.data.corpus.alignment import Alignment, align, normalise_word
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.text import Text
from engine.evaluation.protocols import EvaluationProtocol
from engine.support.arrays import Flags, Longs
from engine.support.formatting import format_count, truncate


class Exclusion(NamedTuple):
    """A sentence that was not scored. ``sentence`` counts from 1 in the file that has it."""

    sentence: int
    file: str
    line: int
    reason: str
    words: str

    def __str__(self) -> str:
        place = f" ({self.file}, line {self.line})" if self.file else ""
        return f"sentence {self.sentence}{place} “{truncate(self.words, 40)}”: {self.reason}"


@dataclass(frozen=True, eq=False)
class Pairing:
    """A pairing of gold and test sentences.

    ``partner`` is each gold sentence's test sentence, or -1, for which ``reasons`` may have an
    explanation. ``strays`` are the test sentences that match no gold sentence.
    """

    test: Corpus
    gold_text: Text
    test_text: Text
    partner: Longs
    reasons: dict[int, str]
    strays: Longs

    def exclusions(self, gold: Corpus, wanted: Flags) -> list[Exclusion]:
        def exclusion(corpus: Corpus, index: int, reason: str) -> Exclusion:
            sentence = corpus[index]
            return Exclusion(index + 1, sentence.file, sentence.line, reason, str(sentence))

        def reason(index: int) -> str:
            if not gold.has_tree[index]:
                return "it has no gold tree"
            return self.reasons.get(index, "the test file has no tree with these words")

        missing = np.flatnonzero(wanted & (self.partner < 0)).tolist()
        return [exclusion(gold, index, reason(index)) for index in missing] + [
            exclusion(self.test, index, "this test sentence matches no gold sentence")
            for index in self.strays.tolist()
        ]


def pair_in_order(gold: Corpus, test: Corpus, protocol: EvaluationProtocol) -> Pairing:
    """Pair by position two corpora that are known to have the same words in the same order."""
    text = protocol.text_of(gold)
    partner = np.where(gold.has_tree & test.has_tree, np.arange(len(gold)), -1)
    return Pairing(test, text, text, partner, {}, partner[:0])


def pair_by_words(gold: Corpus, test: Corpus, protocol: EvaluationProtocol) -> Pairing:
    """Pair sentences by their words, or by line if the files correspond line by line.

    Pairing by line decides between repeated sentences.
    """
    equal_words = protocol.parameters.equal_words if protocol.parameters else {}
    gold_text = protocol.text_of(gold)
    alignment = align(gold_text, protocol.text_of(test), equal_words)
    pairing = _build_pairing(gold, test, alignment, {}, alignment.unpaired)
    complete = len(gold) == len(test) and (alignment.partner >= 0).all()
    if complete or not _has_one_tree_a_line(gold) or not _is_one_bracket_file(test):
        return pairing
    rows = _join_lines(test)
    at_line = {line: index for index, line in enumerate(_lines(rows))}
    opposite = np.array([at_line.get(line, -1) for line in _lines(gold)], np.int64)
    by_line = align(gold_text, protocol.text_of(rows), equal_words, opposite)
    if (by_line.partner >= 0).sum() < max((alignment.partner >= 0).sum(), 1):
        return pairing
    last_line = max(at_line)
    reasons = {
        index: _explain_difference(gold[index].words, rows[opposite[index]].words)
        if opposite[index] >= 0
        else "the test file has no tree on this line (a failed parse)"
        for index in np.flatnonzero(by_line.partner < 0).tolist()
        if gold[index].line <= last_line
    }
    return _build_pairing(
        gold, rows, by_line, reasons, np.setdiff1d(np.arange(len(rows)), opposite)
    )


def _build_pairing(
    gold: Corpus, test: Corpus, alignment: Alignment, reasons: dict[int, str], strays: Longs
) -> Pairing:
    paired = alignment.partner >= 0
    treeless = paired & ~test.has_tree[alignment.partner]
    reasons |= dict.fromkeys(np.flatnonzero(treeless).tolist(), "the test sentence has no tree")
    partner = np.where(gold.has_tree & ~treeless, alignment.partner, -1)
    return Pairing(test, alignment.ours, alignment.theirs, partner, reasons, strays)


def _lines(corpus: Corpus) -> list[int]:
    lines: list[int] = corpus.sentences.numbers["line"].tolist()
    return lines


def _is_one_bracket_file(corpus: Corpus) -> bool:
    return len(corpus.sources) == 1 and "bracket" in corpus.sources[0].format


def _has_one_tree_a_line(corpus: Corpus) -> bool:
    steps = np.diff(corpus.sentences.numbers["line"])
    return _is_one_bracket_file(corpus) and bool(
        (steps > 0).all() and 2 * (steps == 1).sum() >= len(steps)
    )


def _join_lines(corpus: Corpus) -> Corpus:
    """Join the trees that share a line. Parsers print such fragments when they find no parse."""
    if len(set(_lines(corpus))) == len(corpus) or not corpus.has_tree.all():
        return corpus
    lines = groupby(corpus.records(), key=lambda record: record.line)
    forests = (_join_fragments(list(fragments)) for _, fragments in lines)
    return build_corpus(forests, corpus.sources[0].file).with_tagset(corpus.tagset)


def _join_fragments(fragments: list[Record]) -> Record:
    if len(fragments) == 1:
        return fragments[0]
    whole = Record([], labels=[""], phrase_parents=[-1], line=fragments[0].line)
    for part in fragments:
        # A fragment's own blank wrapper merges into the common one.
        skipped = 0 if part.labels[0] else 1
        shift = len(whole.labels) - skipped
        new = {-1: 0} | {
            old: old + shift if old >= skipped else 0 for old in range(len(part.labels))
        }
        whole = replace(
            whole,
            words=whole.words + part.words,
            tags=whole.tags + part.tags,
            empty=whole.empty + part.empty,
            parents=whole.parents + [new[parent] for parent in part.parents],
            labels=whole.labels + part.labels[skipped:],
            phrase_parents=whole.phrase_parents + [new[p] for p in part.phrase_parents[skipped:]],
        )
    return whole


def _explain_difference(gold: tuple[str, ...], test: tuple[str, ...]) -> str:
    if len(gold) != len(test):
        return f"gold has {format_count(len(gold), 'word')} and the test tree has {len(test)}"
    ours, theirs = next(
        pair
        for pair in zip(gold, test, strict=True)
        if normalise_word(pair[0]) != normalise_word(pair[1])
    )
    return f"gold has “{ours}” where the test tree has “{theirs}”"
