"""Tables of parse errors by kind, label, length and tag sequence. Each adds up to the score."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.evaluation.brackets import extract_brackets, normalise_labels
from engine.evaluation.breakdown import WHOLE_SENTENCE, score_by_label, score_by_length
from engine.evaluation.comparison import Comparison
from engine.evaluation.marks import Mark
from engine.evaluation.matching import PhraseMarks
from engine.evaluation.repairs.errors import Repairs, find_repairs
from engine.evaluation.repairs.kinds import ERROR_KINDS, ErrorKind
from engine.evaluation.score import Score, percent
from engine.support.arrays import Array, Flags, count_flags_before, segment_ids_of
from engine.support.caching import cached
from engine.support.formatting import format_count, truncate
from engine.support.progress import active_monitor

COMMONEST = 200
_WIDTHS = ((1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 7), (8, 10), (11, 15), (16, 20), (21, None))
_SCORES = ("Gold", "Proposed", "Matched", "Precision", "Recall", "F1")


def _nothing() -> Array:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class ErrorRow:
    """A row of an error table.

    ``gold`` and ``test`` are the missed and wrong brackets that it counts. A row that lists no
    errors refers to gold ``sentences`` instead. A row of the table of kinds has its ``kind``.
    """

    cells: tuple[str | float | None, ...]
    gold: Array = field(default_factory=_nothing)
    test: Array = field(default_factory=_nothing)
    sentences: Array = field(default_factory=_nothing)
    kind: ErrorKind | None = None


class _Measures(NamedTuple):
    """The position of each phrase in a scored sentence, as in ``Brackets``."""

    start: Array
    width: Array
    whole: Flags


@dataclass(frozen=True, eq=False)
class ErrorAnalysis:
    """The missed and wrong brackets of a comparison, from which each table is built."""

    comparison: Comparison

    @cached
    def missed(self) -> Array:
        side = self.comparison.gold_side
        return np.flatnonzero(side.counted & (side.marks == Mark.MISSING))

    @cached
    def wrong(self) -> Array:
        side = self.comparison.test_side
        return np.flatnonzero(side.counted & (side.marks != Mark.MATCHED))

    @cached
    def repairs(self) -> Repairs:
        return find_repairs(self.comparison, active_monitor())

    @cached
    def _measures(self) -> list[_Measures]:
        """The measures of the gold phrases, and those of the test phrases."""
        comparison, both = self.comparison, []
        for side in (comparison.gold_side, comparison.test_side):
            start, width = np.zeros((2, len(side.marks)), np.uint16)
            both.append(_Measures(start, width, np.zeros(len(start), np.bool_)))
        for parts in comparison.parts():
            for (corpus, text, rows), (start, width, whole) in zip(parts, both, strict=True):
                found = extract_brackets(corpus, text, comparison.protocol, StringPool())
                start[rows], width[rows] = found.start, found.end - found.start
                whole[rows] = found.whole
        return both

    def gold_sentences(self, phrases: Array) -> Array:
        return segment_ids_of(self.comparison.gold_side.offsets, phrases)

    def test_sentences(self, phrases: Array) -> Array:
        """The gold sentence that is paired with the sentence of each of these test phrases."""
        partner = self.comparison.pairing.partner
        gold = np.full(len(self.comparison.pairing.test), -1)
        gold[partner[partner >= 0]] = np.flatnonzero(partner >= 0)
        return np.asarray(gold[segment_ids_of(self.comparison.test_side.offsets, phrases)])

    def sentences_of(self, row: ErrorRow) -> Array:
        gold, test = self.gold_sentences(row.gold), self.test_sentences(row.test)
        return np.unique(np.concatenate([gold, test, row.sentences]))

    def by_kind(self) -> list[ErrorRow]:
        repairs, rows = self.repairs, []
        for kind, count in repairs.count_kinds().items():
            (title, help), (gold, test) = ERROR_KINDS[kind], repairs.find_brackets(kind)
            cells = (title, count, percent(count, len(repairs.steps)), len(gold), len(test), help)
            rows.append(ErrorRow(cells, gold, test, kind=kind))
        return rows

    def by_label(self) -> list[ErrorRow]:
        (labels, names), rows = normalise_labels(self.comparison.protocol, self.comparison.gold), []
        for score in score_by_label(self.comparison):
            named = np.array([name == score.label for name in names], bool)[labels]
            gold, missed = self.missed[named[self.missed]], score.gold - score.gold_matched
            cells = (score.label, score.gold, score.gold_matched, missed, score.recall)
            having = self._measures[0].whole if score.label == WHOLE_SENTENCE else named
            if score.gold:
                rows.append(
                    ErrorRow(cells, gold, sentences=_nothing() if missed else self._with(having))
                )
        return rows

    def by_sentence_length(self) -> list[ErrorRow]:
        text, scored = self.comparison.gold.text, self.comparison.scored
        return [
            ErrorRow(
                (band.title, band.sentences, *_cells(band.score)),
                sentences=np.flatnonzero(
                    scored & (text.content_lengths >= band.shortest) & text.within(band.longest)
                ),
            )
            for band in score_by_length(self.comparison)
        ]

    def by_span_length(self) -> list[ErrorRow]:
        comparison, rows = self.comparison, []
        gold, test = self._measures
        for low, high in _WIDTHS:
            ours, theirs = (
                side.counted & (each.width >= low) & (each.width <= (high or np.inf))
                for each, side in ((gold, comparison.gold_side), (test, comparison.test_side))
            )
            missed, wrong = self.missed[ours[self.missed]], self.wrong[theirs[self.wrong]]
            score = Score.of("", ours.sum() - len(missed), ours.sum(), theirs.sum())
            title = f"{low} or more" if not high else f"{low} to {high}" if low < high else str(low)
            if score.gold or score.test:
                found = _nothing() if len(missed) + len(wrong) else self._with(ours)
                rows.append(ErrorRow((title, *_cells(score)), missed, wrong, found))
        if whole := comparison.score.gold - int(comparison.gold_side.counted.sum()):
            cells = (WHOLE_SENTENCE, *_cells(Score.of("", whole, whole, whole)))
            rows.append(ErrorRow(cells, sentences=self._with(gold.whole)))
        return rows

    def missed_sequences(self) -> list[ErrorRow]:
        side, text = self.comparison.gold_side, self.comparison.pairing.gold_text
        found = _count_tag_sequences(self._measures[0], text, side, self.missed)
        return [ErrorRow(cells, gold=errors) for cells, errors in found]

    def wrong_sequences(self) -> list[ErrorRow]:
        side, text = self.comparison.test_side, self.comparison.pairing.test_text
        found = _count_tag_sequences(self._measures[1], text, side, self.wrong)
        return [ErrorRow(cells, test=errors) for cells, errors in found]

    def _with(self, phrases: Flags) -> Array:
        """The scored sentences that have any of these gold phrases."""
        has_any = np.diff(count_flags_before(phrases, self.comparison.gold_side.offsets)) > 0
        return np.flatnonzero(has_any & self.comparison.scored)


def _cells(score: Score) -> tuple[float | None, ...]:
    return score.gold, score.test, score.matched, score.precision, score.recall, score.f1


def _count_tag_sequences(
    measures: _Measures, text: Text, side: PhraseMarks, errors: Array
) -> list[tuple[tuple[str | float | None, ...], Array]]:
    """The commonest tag sequences among the errors, and one row for all the others."""
    content, width = text.content, measures.width

    def first_word(phrases: Array) -> Array:
        return np.asarray(
            content.offsets[segment_ids_of(side.offsets, phrases)] + measures.start[phrases]
        )

    # Numbered from 1, which leaves 0 for the phrases that do not count.
    sequence, known = np.zeros(len(width), np.int32), 0
    for length in np.unique(width[errors]).tolist():
        same = np.flatnonzero(side.counted & (width == length))
        tags = np.ascontiguousarray(content.tags[first_word(same)[:, None] + np.arange(length)])
        distinct, numbers = np.unique(tags.view(f"V{tags.strides[0]}").ravel(), return_inverse=True)
        sequence[same], known = known + 1 + numbers, known + len(distinct)
    ours = sequence[errors]
    tally, totals = (np.bincount(each, minlength=known + 1) for each in (ours, sequence))
    order = np.argsort(-tally, kind="stable")[: np.count_nonzero(tally)]
    found: list[tuple[tuple[str | float | None, ...], Array]] = []
    for number in order[:COMMONEST].tolist():
        own, total = errors[ours == number], int(totals[number])
        start = first_word(own[:1])[0]
        span = slice(start, start + int(width[own[0]]))
        title = " ".join(content.tag_names[tag] or "?" for tag in content.tags[span])
        example = truncate(" ".join(content.vocabulary[word] for word in content.words[span]))
        found.append(((title, len(own), total, percent(len(own), total), example), own))
    if len(others := order[COMMONEST:]):
        own, total = errors[np.isin(ours, others)], int(totals[others].sum())
        title = f"({format_count(len(others), 'other sequence')})"
        found.append(((title, len(own), total, percent(len(own), total), ""), own))
    return found


class ErrorTable(NamedTuple):
    title: str
    headings: tuple[str, ...]
    rows: Callable[[ErrorAnalysis], list[ErrorRow]]


KIND_TABLE = ErrorTable(
    "Kinds", ("Kind", "Errors", "% of errors", "Missed", "Wrong", "About"), ErrorAnalysis.by_kind
)
ERROR_TABLES = (
    KIND_TABLE,
    ErrorTable(
        "Labels", ("Gold label", "Gold", "Found", "Missed", "Recall"), ErrorAnalysis.by_label
    ),
    ErrorTable(
        "Sentence length", ("Words", "Sentences", *_SCORES), ErrorAnalysis.by_sentence_length
    ),
    ErrorTable("Span length", ("Words", *_SCORES), ErrorAnalysis.by_span_length),
    ErrorTable(
        "Missed",
        ("Tags", "Missed", "In gold", "% missed", "Example"),
        ErrorAnalysis.missed_sequences,
    ),
    ErrorTable(
        "Wrong", ("Tags", "Wrong", "Proposed", "% wrong", "Example"), ErrorAnalysis.wrong_sequences
    ),
)
