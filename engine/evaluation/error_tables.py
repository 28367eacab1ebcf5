"""Where the errors are. The counts of every table add up to those of the score."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from engine.caching import cached
from engine.corpus.text import Text
from engine.evaluation.brackets import Brackets
from engine.evaluation.breakdown import WHOLE_SENTENCE, by_label, by_length
from engine.evaluation.comparison import Comparison
from engine.evaluation.error_kinds import KINDS, gold_sentences, kinds_of_errors
from engine.evaluation.marks import Mark
from engine.evaluation.score import Score, percent
from engine.wording import counted, shortened

COMMONEST = 200
_WIDTHS = ((1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 7), (8, 10), (11, 15), (16, 20), (21, None))
_SCORES = ("Gold", "Proposed", "Matched", "Precision", "Recall", "F1")


def _nothing() -> Array:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Row:
    """The errors behind a row are ``gold`` and ``test`` brackets. It is about gold ``sentences``
    where it is not about errors."""

    cells: tuple[str | float | None, ...]
    gold: Array = field(default_factory=_nothing)
    test: Array = field(default_factory=_nothing)
    sentences: Array = field(default_factory=_nothing)
    help: str = ""


@dataclass(frozen=True, eq=False)
class Errors:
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
    def test_sentences(self) -> Array:
        return gold_sentences(self.comparison)

    def sentences_of(self, row: Row) -> Array:
        gold = self.comparison.gold_brackets.sentence[row.gold]
        return np.unique(np.concatenate([gold, self.test_sentences[row.test], row.sentences]))

    def by_kind(self) -> list[Row]:
        missed, wrong = kinds_of_errors(self.comparison, self.missed, self.wrong)
        rows = []
        for kind, (title, help) in KINDS.items():
            gold, test = self.missed[missed == kind], self.wrong[wrong == kind]
            crossing = int((self.comparison.test_side.marks[test] == Mark.CROSSING).sum())
            if count := len(gold) + len(test):
                share = percent(count, len(missed) + len(wrong))
                cells = (title, len(gold), crossing, len(test) - crossing, share, help)
                rows.append(Row(cells, gold, test, help=help))
        return sorted(rows, key=lambda row: -len(row.gold) - len(row.test))

    def by_label(self) -> list[Row]:
        brackets, rows = self.comparison.gold_brackets, []
        for score in by_label(self.comparison):
            named = np.array([name == score.label for name in brackets.names], bool)[brackets.label]
            gold, missed = self.missed[named[self.missed]], score.gold - score.gold_matched
            cells = (score.label, score.gold, score.gold_matched, missed, score.recall)
            having = brackets.whole if score.label == WHOLE_SENTENCE else named
            if score.gold:
                found = _nothing() if missed else self._scored(brackets.sentence[having])
                rows.append(Row(cells, gold, sentences=found))
        return rows

    def by_sentence_length(self) -> list[Row]:
        text, scored = self.comparison.gold.text, self.comparison.scored
        return [
            Row(
                (band.title, band.sentences, *_cells(band.score)),
                sentences=np.flatnonzero(
                    scored & (text.content_lengths >= band.shortest) & text.within(band.longest)
                ),
            )
            for band in by_length(self.comparison)
        ]

    def by_span_length(self) -> list[Row]:
        comparison, rows = self.comparison, []
        gold, test = comparison.gold_brackets, comparison.test_brackets
        for low, high in _WIDTHS:
            ours, theirs = (
                side.counted
                & (each.end - each.start >= low)
                & (each.end - each.start <= (high or 1e9))
                for each, side in ((gold, comparison.gold_side), (test, comparison.test_side))
            )
            missed, wrong = self.missed[ours[self.missed]], self.wrong[theirs[self.wrong]]
            score = Score.of("", ours.sum() - len(missed), ours.sum(), theirs.sum())
            title = f"{low} or more" if not high else f"{low} to {high}" if low < high else str(low)
            if score.gold or score.test:
                found = _nothing() if len(missed) + len(wrong) else gold.sentence[ours]
                rows.append(Row((title, *_cells(score)), missed, wrong, found))
        if whole := comparison.score.gold - int(comparison.gold_side.counted.sum()):
            cells = (WHOLE_SENTENCE, *_cells(Score.of("", whole, whole, whole)))
            rows.append(Row(cells, sentences=self._scored(gold.sentence[gold.whole])))
        return rows

    def missed_sequences(self) -> list[Row]:
        comparison = self.comparison
        brackets, text = comparison.gold_brackets, comparison.pairing.gold_text
        found = _sequences(brackets, text, comparison.gold_side.counted, self.missed)
        return [Row(cells, gold=errors) for cells, errors in found]

    def wrong_sequences(self) -> list[Row]:
        comparison = self.comparison
        brackets, text = comparison.test_brackets, comparison.pairing.test_text
        found = _sequences(brackets, text, comparison.test_side.counted, self.wrong)
        return [Row(cells, test=errors) for cells, errors in found]

    def _scored(self, sentences: Array) -> Array:
        return np.asarray(sentences[self.comparison.scored[sentences]])


def _cells(score: Score) -> tuple[float | None, ...]:
    return score.gold, score.test, score.matched, score.precision, score.recall, score.f1


def _sequences(
    brackets: Brackets, text: Text, counts: Array, errors: Array
) -> list[tuple[tuple[str | float | None, ...], Array]]:
    """The commonest tag sequences among the errors, and one row for all the others."""
    content, rows = text.content, np.flatnonzero(counts)
    start, width = (
        content.offsets[brackets.sentence] + brackets.start,
        brackets.end - brackets.start,
    )
    sequence, known, widths = np.zeros(len(start), np.int64), 0, width[rows]
    for length in np.unique(widths).tolist():
        same = rows[widths == length]
        tags = np.ascontiguousarray(content.tags[start[same, None] + np.arange(length)])
        distinct, numbers = np.unique(tags.view(f"V{tags.strides[0]}").ravel(), return_inverse=True)
        sequence[same], known = known + numbers, known + len(distinct)
    ours = sequence[errors]
    tally, totals = (np.bincount(each, minlength=known) for each in (ours, sequence[rows]))
    order = np.argsort(-tally, kind="stable")[: np.count_nonzero(tally)]
    found: list[tuple[tuple[str | float | None, ...], Array]] = []
    for number in order[:COMMONEST].tolist():
        own, total = errors[ours == number], int(totals[number])
        span = slice(start[own[0]], start[own[0]] + width[own[0]])
        title = " ".join(content.tag_names[tag] or "?" for tag in content.tags[span])
        example = shortened(" ".join(content.vocabulary[word] for word in content.words[span]))
        found.append(((title, len(own), total, percent(len(own), total), example), own))
    if len(others := order[COMMONEST:]):
        own, total = errors[np.isin(ours, others)], int(totals[others].sum())
        title = f"({counted(len(others), 'other sequence')})"
        found.append(((title, len(own), total, percent(len(own), total), ""), own))
    return found


class Table(NamedTuple):
    title: str
    headings: tuple[str, ...]
    rows: Callable[[Errors], list[Row]]


TABLES = (
    Table("Kinds", ("Kind", "Missed", "Crossing", "Extra", "% of errors", "About"), Errors.by_kind),
    Table("Labels", ("Gold label", "Gold", "Found", "Missed", "Recall"), Errors.by_label),
    Table("Sentence length", ("Words", "Sentences", *_SCORES), Errors.by_sentence_length),
    Table("Span length", ("Words", *_SCORES), Errors.by_span_length),
    Table("Missed", ("Tags", "Missed", "In gold", "% missed", "Example"), Errors.missed_sequences),
    Table("Wrong", ("Tags", "Wrong", "Proposed", "% wrong", "Example"), Errors.wrong_sequences),
)
